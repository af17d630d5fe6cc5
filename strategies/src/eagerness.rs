//! Cheap eagerness (Mycroft; Faxén 2000): an operand that can neither fail nor loop needs no thunk.

use thunklab_evaluator::study::{Expression, Syntax};
use thunklab_evaluator::{Holds, Timing};

const ARITHMETIC: [&str; 7] = ["+", "-", "=", "<", ">", "<=", ">="];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Eagerness {
    None,
    Atoms,
    Cheap,
}

impl Eagerness {
    pub fn timing(self, operand: Expression) -> Timing {
        if self == Self::None || operand.is_enclosed() {
            return Timing::Delayed;
        }
        match operand.syntax() {
            Syntax::Number | Syntax::Constant | Syntax::Lambda(_) => Timing::Eager,
            Syntax::Variable(variable) => Timing::EagerIf(vec![(variable, Holds::Anything)]),
            Syntax::Call(operator, operands) if self == Self::Cheap => {
                cheap_call(operator, &operands).unwrap_or(Timing::Delayed)
            }
            _ => Timing::Delayed,
        }
    }
}

fn cheap_call(operator: Expression, operands: &[Expression]) -> Option<Timing> {
    let (Syntax::Variable(operator), false) = (operator.syntax(), operator.is_enclosed()) else {
        return None;
    };
    let kind = match (operator.name(), operands.len()) {
        ("car" | "cdr", 1) => Holds::Pair,
        (name, 1..) if ARITHMETIC.contains(&name) => Holds::Number,
        _ => return None,
    };
    let mut tests = vec![(operator, Holds::ItsPrimitive)];
    for operand in operands {
        match operand.syntax() {
            Syntax::Number if kind == Holds::Number => {}
            Syntax::Variable(variable) if !operand.is_enclosed() => tests.push((variable, kind)),
            _ => return None,
        }
    }
    Some(Timing::EagerIf(tests))
}
