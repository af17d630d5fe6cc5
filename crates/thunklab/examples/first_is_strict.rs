use thunklab::{Catalog, NamedStrategy, Parameter, Passing, Program, Strategy};

/// No settings can say this: the first operand is passed by value, and the others by need.
struct FirstIsStrict;

impl Strategy for FirstIsStrict {
    fn passing(&self, parameter: &Parameter) -> Passing {
        match parameter.position {
            0 => Passing::Value,
            _ => Passing::Need,
        }
    }
}

fn main() {
    let catalog = Catalog::default().with(NamedStrategy::new("first-is-strict", FirstIsStrict));
    let program = Program::new("(define (try a b) (if (> a 0) a b))").then("(try 5 (/ 1 0))");
    for run in program.compare(&catalog.all()).runs {
        let (result, thunks) = (run.forms[1].summary(), run.counts.thunks_created);
        println!("{:16} {result:24} {thunks} thunks", run.strategy);
    }
}
