//! Emits the commonest primitives as instructions, and small library procedures in place.
//!
//! Either way the call is counted after its operands are passed, as any other is.

use std::cmp::Ordering;

use super::calls::Manner;
use super::{Dest, Emitter, Label};
use crate::Pairs;
use crate::code::{BlockId, Op, Outcomes, Reg};
use crate::compiler::tree::Call;
use crate::compiler::{NodeKind, Tree};
use crate::library::{self, Body, Definition};
use crate::value::{PrimitiveRef, Small, Value};

/// The most nodes in a body that is inlined, and how deep that goes.
const SMALL_BODY: usize = 24;
const DEEPEST: usize = 3;

impl Emitter<'_> {
    /// `false` if the call has to go the general way, and nothing was emitted.
    pub(super) fn primitive(
        &mut self,
        primitive: PrimitiveRef,
        call: &Call,
        manner: Manner,
        dest: Dest,
    ) -> bool {
        let PrimitiveRef { row, counter } = primitive;
        let declared = library::row(row);
        let lazy = match declared.body {
            _ if !declared.arity.accepts(call.operands.len()) => return false,
            Body::Control(_) => return false,
            Body::Strict(_) => false,
            Body::Selector(_) => self.compiler.rules.pairs != Pairs::Strict,
            Body::Holder(_) => true,
        };
        self.name_callee(counter);
        self.note.row = row;
        let to = self.target(dest);
        self.top = self.frame_start(to).into();
        let done = u8::try_from(counter).is_ok_and(|count| {
            let site = Site {
                call,
                manner,
                count,
                to,
                lazy,
                dest,
            };
            self.arithmetic(declared.name, site)
                || self.test(declared.name, site)
                || self.access(declared.name, site)
        });
        if !done {
            let from = self.register(self.top);
            self.lay_out(call, self.top, 0, manner);
            let operands = self.register(self.top) - from;
            self.result(
                to,
                lazy,
                dest,
                Op::Primitive {
                    row,
                    counter,
                    to,
                    from,
                    operands,
                },
            );
        }
        true
    }

    fn result(&mut self, to: Reg, lazy: bool, dest: Dest, op: Op) {
        self.top = self.top.max(usize::from(to) + 1);
        self.push(op);
        match dest {
            Dest::Branch(..) if lazy => {
                self.deliver(to, true, Dest::Register(to, Some(crate::Demand::Test)));
                self.deliver(to, false, dest);
            }
            _ => self.deliver(to, lazy, dest),
        }
    }

    fn registers<const N: usize>(&mut self, site: Site) -> [Reg; N] {
        let registers = self.lay_out(site.call, self.top, N, site.manner);
        std::array::from_fn(|position| registers[position])
    }

    fn single(&mut self, site: Site, position: usize) -> Reg {
        self.operand(&site.call.operands[position], Some(site.manner.demand))
    }

    fn constant(&self, node: &Tree) -> Option<Value> {
        match node.kind {
            NodeKind::Immediate(value) => Some(value),
            NodeKind::Constant(index) => Some(self.compiler.code.constants[index as usize]),
            _ => None,
        }
    }

    fn small_integer(&self, node: &Tree, sign: i64) -> Option<Small> {
        Small::new(Value::fixnum(sign * self.constant(node)?.as_fixnum()?)?)
    }

    /// Has the slow path of the next instruction call another primitive than the program did.
    fn falls_back_on(&mut self, name: &str) {
        if let Some(Definition::Row(row)) = library::find(name) {
            self.note.row = row;
        }
    }

    fn arithmetic(&mut self, name: &str, site: Site) -> bool {
        let Site {
            count, to, dest, ..
        } = site;
        let step = |n: i32| Small::new(n.into()).map(|small| (0, small));
        let addend = match (name, &site.call.operands[..]) {
            ("+", [a, b]) => (self.small_integer(b, 1).map(|b| (0, b)))
                .or(self.small_integer(a, 1).map(|a| (1, a))),
            ("-", [_, b]) if self.constant(b) != Some(0.into()) => {
                self.small_integer(b, -1).map(|b| (0, b))
            }
            ("1+", _) => step(1),
            ("-1+", _) => step(-1),
            _ => None,
        };
        if let Some((position, b)) = addend {
            let a = self.single(site, position);
            self.falls_back_on("+");
            self.result(to, false, dest, Op::AddSmall { count, to, a, b });
            return true;
        }
        let op: fn(u8, Reg, Reg, Reg) -> Op = match name {
            _ if site.call.operands.len() != 2 => return false,
            "+" => |count, to, a, b| Op::Add { count, to, a, b },
            "-" => |count, to, a, b| Op::Subtract { count, to, a, b },
            "*" => |count, to, a, b| Op::Multiply { count, to, a, b },
            "/" => |count, to, a, b| Op::Divide { count, to, a, b },
            "quotient" => |count, to, a, b| Op::Quotient { count, to, a, b },
            "remainder" => |count, to, a, b| Op::Remainder { count, to, a, b },
            "modulo" => |count, to, a, b| Op::Modulo { count, to, a, b },
            "cons" => |count, to, a, b| Op::Cons { count, to, a, b },
            "vector-ref" => |count, to, a, b| Op::VectorRef { count, to, a, b },
            _ => return false,
        };
        let [a, b] = self.registers(site);
        self.result(to, false, dest, op(count, to, a, b));
        true
    }

    fn access(&mut self, name: &str, site: Site) -> bool {
        let Site {
            count,
            to,
            lazy,
            dest,
            ..
        } = site;
        let op = match name {
            "car" => Op::Car {
                count,
                to,
                a: self.single(site, 0),
                skip: false,
            },
            "cdr" => Op::Cdr {
                count,
                to,
                a: self.single(site, 0),
                skip: false,
            },
            "%promised" => Op::Promised {
                to,
                a: self.single(site, 0),
            },
            "set-car!" | "set-cdr!" => match self.registers(site) {
                [a, b] if name == "set-car!" => Op::SetCar { count, a, b },
                [a, b] => Op::SetCdr { count, a, b },
            },
            "vector-set!" => {
                let [a, b, c] = self.registers(site);
                Op::VectorSet { count, a, b, c }
            }
            _ => return false,
        };
        if op.result().is_some() {
            self.result(to, lazy, dest, op);
        } else {
            self.push(op);
            self.immediate(Value::UNSPECIFIED, dest);
        }
        true
    }

    fn test(&mut self, name: &str, site: Site) -> bool {
        let test = match (name, site.call.operands.len()) {
            ("=", 2) | ("zero?", 1) => Test::Compare(Ordering::is_eq),
            ("<", 2) => Test::Compare(Ordering::is_lt),
            (">", 2) => Test::Compare(Ordering::is_gt),
            ("<=", 2) => Test::Compare(Ordering::is_le),
            (">=", 2) => Test::Compare(Ordering::is_ge),
            ("eq?", 2) | ("null?", 1) => Test::Same,
            ("pair?", 1) => Test::Pair,
            ("%plain-promise?", 1) => Test::Promise,
            ("not", 1) => Test::Not,
            _ => return false,
        };
        if let Dest::Branch(label, sense) = site.dest {
            self.branch(test, site, label, sense);
            return true;
        }
        let (otherwise, end) = (self.label(), self.label());
        self.branch(test, site, otherwise, false);
        self.immediate(Value::TRUE, site.dest);
        self.join(end, site.dest);
        self.place(otherwise);
        self.immediate(Value::FALSE, site.dest);
        self.place(end);
        true
    }

    fn branch(&mut self, test: Test, site: Site, label: Label, sense: bool) {
        let (count, target, second) = (site.count, label.0, site.call.operands.get(1));
        let op = match test {
            Test::Compare(holds) => {
                let when = Outcomes::new(holds, sense);
                if second.is_none() {
                    self.falls_back_on("=");
                }
                match second.map_or(Small::new(0.into()), |b| self.small_integer(b, 1)) {
                    Some(b) => Op::CompareSmall {
                        count,
                        when,
                        a: self.single(site, 0),
                        b,
                        target,
                    },
                    None => {
                        let [a, b] = self.registers(site);
                        Op::Compare {
                            count,
                            when,
                            a,
                            b,
                            target,
                        }
                    }
                }
            }
            Test::Same => match second
                .map_or(Some(Value::NIL), |b| self.constant(b))
                .and_then(Small::new)
            {
                Some(b) => Op::SameSmall {
                    count,
                    sense,
                    a: self.single(site, 0),
                    b,
                    target,
                },
                None => {
                    let [a, b] = self.registers(site);
                    Op::Same {
                        count,
                        sense,
                        a,
                        b,
                        target,
                    }
                }
            },
            Test::Pair => Op::IsPair {
                count,
                sense,
                a: self.single(site, 0),
                target,
            },
            Test::Promise => Op::IsPromise {
                sense,
                a: self.single(site, 0),
                target,
            },
            Test::Not => return self.negation(site, label, sense),
        };
        self.push(op);
    }

    fn negation(&mut self, site: Site, label: Label, sense: bool) {
        let (operand, count) = (&site.call.operands[0], site.count);
        if count == 0 {
            return self.emit(operand, Dest::Branch(label, !sense));
        }
        if let (false, Some(b)) = (self.is_test(operand), Small::new(Value::FALSE)) {
            let a = self.single(site, 0);
            return self.push(Op::SameSmall {
                count,
                sense,
                a,
                b,
                target: label.0,
            });
        }
        let onwards = self.label();
        self.emit(operand, Dest::Branch(onwards, sense));
        self.push(Op::Count {
            counter: count.into(),
        });
        self.push(Op::Jump { target: label.0 });
        self.place(onwards);
        self.push(Op::Count {
            counter: count.into(),
        });
    }

    /// Whether a node is likely to compile to a jump, so that its value need never be made.
    fn is_test(&self, node: &Tree) -> bool {
        let NodeKind::Call(Call { operator, .. }) = &node.kind else {
            return false;
        };
        let is_primitive = |global: u32| {
            self.compiler.globals.values[global as usize]
                .as_primitive()
                .is_some()
        };
        !self.is_watched()
            && matches!(operator.kind, NodeKind::Global(global) if is_primitive(global))
    }

    /// `false` if the procedure is not one to inline, and nothing was emitted.
    pub(super) fn inline_library(
        &mut self,
        id: BlockId,
        call: &Call,
        manner: Manner,
        dest: Dest,
    ) -> bool {
        let block = self.compiler.blocks[id.index()].clone();
        let mut budget = SMALL_BODY;
        if !block.keeps_caller()
            || self.inlining == DEEPEST
            || id == self.note.block
            || !self.is_small(&block.body, &mut budget)
        {
            return false;
        }
        // Within the library a tail call stays one, for the sake of loops.
        let in_library = self.note.span.is_none();
        let inner = match dest {
            Dest::Tail if !in_library => Dest::Register(self.temporary(), None),
            _ => dest,
        };
        let env = call.env.map(|env| self.registers[&env]);
        let operands = self.lay_out(call, self.top, usize::MAX, manner);
        let arguments = block
            .parameters
            .iter()
            .copied()
            .zip(env.into_iter().chain(operands));
        let outer = std::mem::replace(&mut self.registers, arguments.collect());
        self.name_callee(block.counter());
        if block.counter() != 0 {
            self.push(Op::Count {
                counter: block.counter(),
            });
        }
        self.inlining += 1;
        self.emit(&block.body, inner);
        self.inlining -= 1;
        self.registers = outer;
        if let (Dest::Tail, Dest::Register(from, _)) = (dest, inner) {
            self.push(Op::Return { from });
        }
        true
    }

    /// Whether a body is short, and calls only the library.
    fn is_small(&self, node: &Tree, budget: &mut usize) -> bool {
        let simple = match &node.kind {
            NodeKind::Call(call) => self.constant(&call.operator).is_some_and(|callee| {
                let is_control = |primitive: PrimitiveRef| {
                    matches!(library::row(primitive.row).body, Body::Control(_))
                };
                !callee.as_primitive().is_some_and(is_control)
                    && self.runtime.procedure_name(callee).is_some()
            }),
            NodeKind::Let(form) => !form.counts_as_call,
            kind => matches!(
                kind,
                NodeKind::Immediate(_)
                    | NodeKind::Constant(_)
                    | NodeKind::Local(_)
                    | NodeKind::If(..)
                    | NodeKind::Or(..)
                    | NodeKind::Force(..)
            ),
        };
        *budget = budget.saturating_sub(1);
        simple
            && *budget > 0
            && node
                .kind
                .children()
                .into_iter()
                .all(|child| self.is_small(child, budget))
    }
}

/// A call of a primitive, and what its instruction needs.
#[derive(Clone, Copy)]
struct Site<'a> {
    call: &'a Call,
    manner: Manner,
    count: u8,
    to: Reg,
    lazy: bool,
    dest: Dest,
}

#[derive(Clone, Copy)]
enum Test {
    Compare(fn(Ordering) -> bool),
    Same,
    Pair,
    Promise,
    Not,
}
