//! The whole command line, with a strategy that decides operand by operand.
//!
//! It is call-by-need, but a step of a counter such as `(+ n 1)` gets no thunk once `n` is known.

use std::process::ExitCode;

use thunklab::study::Syntax::{Call, Number, Variable};
use thunklab::{Catalog, Holds, NamedStrategy, Operand, Parameter, Passing, Strategy, Timing};

struct Counters;

impl Strategy for Counters {
    fn passing(&self, _: &Parameter) -> Passing {
        Passing::Need
    }

    fn timing(&self, operand: &Operand) -> Timing {
        let Call(operator, operands) = operand.expression.syntax() else {
            return Timing::Delayed;
        };
        let operands: Vec<_> = operands.iter().map(|it| it.syntax()).collect();
        match (operator.syntax(), &operands[..]) {
            (Variable(sign), [Variable(n), Number]) if matches!(sign.name(), "+" | "-") => {
                Timing::EagerIf(vec![
                    (sign, Holds::ItsPrimitive),
                    (n.clone(), Holds::Number),
                ])
            }
            _ => Timing::Delayed,
        }
    }
}

fn main() -> ExitCode {
    thunklab::cli::main(Catalog::default().with(NamedStrategy::new("counters", Counters)))
}
