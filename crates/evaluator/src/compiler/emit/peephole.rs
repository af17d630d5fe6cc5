//! Shortens finished code, whose labels have their places. No instruction moves.

use crate::code::{Op, Pc, Reg};
use crate::value::Type;

pub(super) fn shorten(ops: &mut [Op], start: Pc) {
    for pc in (start as usize..ops.len()).rev() {
        match ops[pc] {
            // A jump to a return might as well be that return.
            Op::Jump { target } => {
                if let Some(&end @ (Op::Remember { .. } | Op::ReturnValue { .. })) =
                    ops.get(target as usize)
                {
                    ops[pc] = end;
                }
            }
            Op::Repeat {
                entry,
                operands,
                first,
                ..
            } => {
                if let Some((list, item, body)) = first_item(ops, entry) {
                    ops[pc] = Op::Repeat {
                        entry,
                        operands,
                        first,
                        list,
                        item,
                        body,
                    };
                }
            }
            _ => {}
        }
    }
}

/// If the code begins by taking the car of a list that is a pair: the two registers, and what follows.
fn first_item(ops: &[Op], entry: Pc) -> Option<(Reg, Reg, Pc)> {
    let &Op::IsA {
        count: 0,
        sense,
        kind: Type::PAIR,
        a: list,
        target,
    } = ops.get(entry as usize)?
    else {
        return None;
    };
    let next = if sense { target } else { entry + 1 };
    match *ops.get(next as usize)? {
        Op::Car {
            count: 0,
            to,
            a,
            skip: false,
        } if a == list => Some((list, to, next + 1)),
        _ => None,
    }
}
