//! Notes for a program that may not do what its author expects. They go to standard error.

mod assigned;
mod ignored;

pub use assigned::assigned_by_name;
pub use ignored::IgnoredDeclarations;
