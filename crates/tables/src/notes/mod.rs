//! Notes for a program that may not do what its author expects.

mod assigned;
mod ignored;

pub use assigned::assigned_by_name;
pub use ignored::IgnoredDeclarations;
