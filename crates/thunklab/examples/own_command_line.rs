//! The whole command line, with one more strategy that every command knows by name.

use std::process::ExitCode;

use thunklab::{Catalog, NamedStrategy, Parameter, Passing, Strategy};

/// Laziness by naming convention.
struct Tilde;

impl Strategy for Tilde {
    fn passing(&self, parameter: &Parameter) -> Passing {
        if parameter.name.starts_with('~') {
            Passing::Need
        } else {
            Passing::Value
        }
    }
}

fn main() -> ExitCode {
    let tilde = NamedStrategy::new("tilde", Tilde).described("A parameter named ~x is lazy");
    thunklab::cli::main(Catalog::default().with(tilde))
}
