//! The names of the sources that `-e` gives.

/// `index` counts from 0.
pub fn source_name(index: usize, of: usize) -> String {
    match of {
        1 => "<-e>".to_owned(),
        _ => format!("<-e {}>", index + 1),
    }
}

/// Whether a source of this name came from `-e`.
pub fn is_expression(name: &str) -> bool {
    name.starts_with("<-e")
}
