//! Leaves: the blocks of thunks such as `(- n 1)` and `(cdr items)`, which are the commonest.
//!
//! A leaf is recognised from its finished code, so whatever makes that code stale ends it too.

use super::{FIRST, Op, Pc, Reg};

/// What a thunk by need does to its first capture, if that is all that it does.
#[derive(Clone, Copy)]
pub(crate) enum Leaf {
    Add {
        count: u8,
        addend: i16,
    },
    /// The car at 0, and the cdr at 1.
    Field {
        count: u8,
        index: u8,
    },
}

impl Leaf {
    pub fn of(ops: &[Op], entry: Pc) -> Option<Self> {
        let start = match ops.get(entry as usize) {
            // A leaf that can be forced without a frame has not failed before.
            Some(&Op::FirstTry { target }) => target,
            _ => entry,
        };
        Self::recognise(&ops[start as usize..])
    }

    fn recognise(code: &[Op]) -> Option<Self> {
        let (operand, code) = forced(FIRST, code);
        let field = |count, index| Self::Field { count, index };
        let (leaf, to, a) = match *code.first()? {
            Op::AddSmall { count, to, a, b } => {
                let addend = b.as_fixnum()?.try_into().ok()?;
                (Self::Add { count, addend }, to, a)
            }
            Op::Car { count, to, a, .. } => (field(count, 0), to, a),
            Op::Cdr { count, to, a, .. } => (field(count, 1), to, a),
            _ => return None,
        };
        let (result, code) = forced(to, &code[1..]);
        let ends = matches!(code, [Op::Remember { from, .. }, ..] if *from == result);
        (a == operand && ends).then_some(leaf)
    }
}

/// Passes over a force of this register, if the code begins with one.
fn forced(register: Reg, code: &[Op]) -> (Reg, &[Op]) {
    match code {
        [Op::Force { from, link }, rest @ ..] if *from == register => (link.to(), rest),
        _ => (register, code),
    }
}
