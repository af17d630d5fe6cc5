//! What a primitive's name tells of its effects. A program names its records' modifiers itself,
//! so no list of mutators could be whole.

/// Whether a call may change the data that it is given.
pub fn mutates(name: &str, operands: usize) -> bool {
    // A record named `set` has accessors such as `set-items`, which take one operand.
    let is_modifier = || operands == 2 && name.split('-').any(|word| word == "set");
    (operands > 0 && name.contains('!')) || (is_modifier() && !name.starts_with("char-set"))
}

/// Whether it reads from a port, and so may wait for the keyboard.
pub fn reads_input(name: &str) -> bool {
    matches!(
        name,
        "peek-char" | "read" | "read-char" | "read-line" | "read-string"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mutator_is_known_by_its_name_and_operands() {
        for (name, operands) in [
            ("set-car!", 2),
            ("hash-table-update!/default", 4),
            ("set-x", 2),
        ] {
            assert!(mutates(name, operands), "{name}");
        }
        for (name, operands) in [("set-items", 1), ("char-set-contains?", 2), ("lset-xor", 2)] {
            assert!(!mutates(name, operands), "{name}");
        }
    }

    #[test]
    fn a_name_that_starts_with_read_need_not_read() {
        assert!(reads_input("peek-char") && !reads_input("read-error?"));
    }
}
