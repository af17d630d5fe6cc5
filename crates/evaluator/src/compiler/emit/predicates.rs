//! Emits the commonest predicates as jumps, so that a conditional never makes their value.

use std::cmp::Ordering;

use super::primitives::Site;
use super::{Dest, Emitter, Label};
use crate::code::{Op, Outcomes, Pc};
use crate::compiler::tree::Call;
use crate::compiler::{NodeKind, Tree};
use crate::library::{self, Function};
use crate::value::{Tag, Tags, Type, Value};

#[derive(Clone, Copy)]
enum Test {
    Compare(fn(Ordering) -> bool),
    Same,
    SameCharacter,
    Alike(Function),
    Record,
    Tags(Tags, Function),
    Is(Value),
    Odd(bool),
    Type(Type),
    Promise,
    Not,
}

impl Emitter<'_> {
    fn test_of(&self, row: u16, call: &Call) -> Option<Test> {
        let name = library::row(row).name;
        let by_tags = |tags| Some(Test::Tags(tags, library::row(row).function()?));
        Some(match (name, call.operands.len()) {
            ("=", 2) | ("zero?", 1) => Test::Compare(Ordering::is_eq),
            ("<", 2) | ("negative?", 1) => Test::Compare(Ordering::is_lt),
            (">", 2) | ("positive?", 1) => Test::Compare(Ordering::is_gt),
            ("<=", 2) => Test::Compare(Ordering::is_le),
            (">=", 2) => Test::Compare(Ordering::is_ge),
            // A procedure that has been bound deeply is still `eq?` to the original.
            ("eq?", 2) if !self.compiler.rules.binds_deeply() => Test::Same,
            ("eqv?" | "%equal?", 2) => match self.plain_constant(&call.operands[1]) {
                Some(constant) => Test::Is(constant),
                // A deeply bound procedure is an object, as its original is.
                None => Test::Alike(library::row(row).function()?),
            },
            ("char=?", 2) => Test::SameCharacter,
            ("%record-is?", 2) if self.constant(&call.operands[1]).is_some() => Test::Record,
            ("number?" | "integer?" | "exact-integer?", 1) => by_tags(Tags::NUMBER)?,
            ("string?" | "%racket-table?", 1) => by_tags(Tags::among(Tag::External))?,
            ("vector?" | "record?" | "%values?", 1) => by_tags(Tags::among(Tag::Object))?,
            ("%primitive?", 1) => Test::Type(Type::PRIMITIVE),
            ("null?", 1) => Test::Is(Value::NIL),
            ("default-object?", 1) => Test::Is(Value::DEFAULT),
            ("odd?" | "even?", 1) => Test::Odd(name == "odd?"),
            ("pair?", 1) => Test::Type(Type::PAIR),
            ("symbol?", 1) => Test::Type(Type::SYMBOL),
            ("char?", 1) => Test::Type(Type::CHARACTER),
            ("%plain-promise?", 1) => Test::Promise,
            ("not", 1) => Test::Not,
            _ => return None,
        })
    }

    /// A constant that is the same as another value only if their words are.
    fn plain_constant(&self, node: &Tree) -> Option<Value> {
        self.constant(node).filter(|value| !value.is_reference())
    }

    /// The truth of an uncounted test of a known value, such as whether an operand was left out.
    pub(super) fn decided(&self, node: &Tree) -> Option<bool> {
        let NodeKind::Call(call) = &node.kind else {
            return None;
        };
        let primitive = self.constant(&call.operator)?.as_primitive()?;
        let value = self
            .constant(call.operands.first()?)
            .filter(|_| primitive.counter == 0)?;
        match self.test_of(primitive.row, call)? {
            Test::Is(other) => Some(value == other),
            _ => None,
        }
    }

    pub(super) fn test(&mut self, row: u16, site: Site) -> bool {
        let Some(test) = self.test_of(row, site.call) else {
            return false;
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
                    let signs = [
                        ("=", Ordering::Equal),
                        ("<", Ordering::Less),
                        (">", Ordering::Greater),
                    ];
                    let found = signs.into_iter().find(|&(_, sign)| holds(sign));
                    self.falls_back_on(found.map_or("=", |(name, _)| name));
                }
                self.comparison(site, when, target)
            }
            Test::Same => match second.and_then(|b| self.plain_constant(b)) {
                Some(b) => return self.branch(Test::Is(b), site, label, sense),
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
            Test::SameCharacter => {
                let [a, b] = self.registers(site);
                Op::SameCharacter {
                    count,
                    sense,
                    a,
                    b,
                    target,
                }
            }
            Test::Alike(body) => {
                let ([a, b], count) = (self.registers(site), self.absorb_count(count));
                Op::Alike {
                    count,
                    sense,
                    a,
                    b,
                    body,
                    target,
                }
            }
            Test::Tags(tags, body) => {
                let a = self.single(site, 0);
                Op::HasTag {
                    count,
                    sense,
                    a,
                    tags,
                    body,
                    target,
                }
            }
            Test::Record => {
                let (a, kind) = (
                    self.single(site, 0),
                    self.record_type(site).unwrap_or_default(),
                );
                let count = self.absorb_count(count);
                Op::IsRecord {
                    count,
                    sense,
                    a,
                    kind,
                    target,
                }
            }
            Test::Is(b) => {
                let (a, count) = (self.single(site, 0), self.absorb_count(count));
                Op::SameSmall {
                    count,
                    sense,
                    a,
                    b,
                    target,
                }
            }
            Test::Odd(is_odd) => Op::IsOdd {
                count,
                sense,
                is_odd,
                a: self.single(site, 0),
                target,
            },
            Test::Type(kind) => Op::IsA {
                count,
                sense,
                kind,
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

    #[rustfmt::skip]
    fn comparison(&mut self, site: Site, when: Outcomes, target: Pc) -> Op {
        let (count, second) = (site.count, site.call.operands.get(1));
        if let Some(b) = second.map_or(Some(0.into()), |b| self.small_integer(b, 1)) {
            let a = self.single(site, 0);
            return match when.is_equality() {
                true => Op::EqualSmall { count, when, a, b, target },
                false => Op::CompareSmall { count, when, a, b, target },
            };
        }
        let [a, b] = self.registers(site);
        match when.is_equality() {
            true => Op::Equal { count, when, a, b, target },
            false => Op::Compare { count, when, a, b, target },
        }
    }

    fn negation(&mut self, site: Site, label: Label, sense: bool) {
        let (operand, count) = (&site.call.operands[0], site.count);
        if count == 0 {
            return self.emit(operand, Dest::Branch(label, !sense));
        }
        if self.negated_test(site, label, sense).is_none() {
            let (a, b) = (self.single(site, 0), Value::FALSE);
            self.push(Op::SameSmall {
                count,
                sense,
                a,
                b,
                target: label.0,
            });
        }
    }

    /// `(not (< a b))` is one instruction, whose tally counts both calls.
    fn negated_test(&mut self, outer: Site, label: Label, sense: bool) -> Option<()> {
        let node = &outer.call.operands[0];
        let NodeKind::Call(call) = &node.kind else {
            return None;
        };
        let NodeKind::Global(global) = call.operator.kind else {
            return None;
        };
        let callee = self.compiler.globals.stable_value(global)?;
        let primitive = callee.as_primitive()?;
        let test = self
            .test_of(primitive.row, call)
            .filter(|test| !matches!(test, Test::Not))?;
        let convention = self.convention_of(node, call, callee)?;
        let [not, _] = self.compiler.code.tallies[usize::from(outer.count)];
        let count = self.compiler.code.tally([primitive.counter, not])?;
        self.depend_on(global);
        (self.note.span, self.note.callee, self.note.row) =
            (node.span, primitive.counter, primitive.row);
        self.branch(
            test,
            Site {
                call,
                convention,
                count,
                ..outer
            },
            label,
            !sense,
        );
        Some(())
    }
}
