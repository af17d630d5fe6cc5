//! The primitives written in Rust, by subject.

use super::Primitive;

pub(super) const TABLES: &[(&str, &[Primitive])] = &[];
