//! Emits calls of known primitives, the commonest as instructions of their own.

use super::calls::Convention;
use super::{Dest, Emitter};
use crate::Pairs;
use crate::code::{Op, Reg};
use crate::compiler::tree::Call;
use crate::compiler::{NodeKind, Tree};
use crate::library::{self, Body, Control, Definition, Function};
use crate::value::{PrimitiveRef, Value};

impl Emitter<'_> {
    /// `false` if the call has to go the general way, and nothing was emitted.
    pub(super) fn primitive(
        &mut self,
        primitive: PrimitiveRef,
        call: &Call,
        convention: Convention,
        dest: Dest,
    ) -> bool {
        let PrimitiveRef { row, counter, .. } = primitive;
        let declared = library::row(row);
        let (body, lazy) = match declared.body {
            _ if !declared.arity.accepts(call.operands.len()) => return false,
            Body::Control(control) => return self.control(control, call, convention, dest),
            Body::Strict(body) => (body, false),
            Body::Selector(body) => (body, self.compiler.rules.pairs != Pairs::Strict),
            Body::Holder(body) => (body, true),
        };
        self.name_callee(counter);
        self.note.row = row;
        let to = self.target(dest);
        self.top = self.frame_start(to).into();
        let done = self.compiler.code.tally([counter, 0]).is_some_and(|count| {
            let site = Site {
                call,
                convention,
                count,
                to,
                lazy,
                dest,
            };
            self.arithmetic(declared.name, site)
                || self.test(row, site)
                || self.access(declared.name, site)
        });
        if !done {
            let movable = if call.operands.len() <= 3 { 3 } else { 0 };
            let registers = self.lay_out(call, self.top, movable, convention);
            let last = self.last_count().filter(|_| counter == 0);
            let counter = last.inspect(|_| self.take_back()).unwrap_or(counter);
            let op = self.primitive_op(body, counter, to, &registers);
            self.result(to, lazy, dest, op);
        }
        true
    }

    /// A generator does little but capture and resume, so these two have instructions.
    fn control(
        &mut self,
        control: Control,
        call: &Call,
        convention: Convention,
        dest: Dest,
    ) -> bool {
        match control {
            _ if !self.compiler.rules.is_unobserved() => return false,
            Control::Capture => {
                let to = self.target(dest);
                let at = self.frame_start(to);
                let link = self.link(at, to, false);
                self.result(to, false, dest, Op::Continuation { link });
            }
            Control::Resume => {
                let registers = self.lay_out(call, self.top, 2, convention);
                let (frames, value) = (registers[0], registers[1]);
                self.push(Op::Resume { frames, value });
            }
            _ => return false,
        }
        true
    }

    /// More than three operands must lie in a row.
    #[rustfmt::skip]
    pub(super) fn primitive_op(&mut self, body: Function, counter: u32, to: Reg, registers: &[Reg]) -> Op {
        let mut first = [0; 3];
        let Some(used) = first.get_mut(..registers.len()) else {
            let operands = self.register(registers.len());
            return Op::WidePrimitive { body, counter, to, from: registers[0], operands };
        };
        used.copy_from_slice(registers);
        Op::Primitive { body, counter, to, operands: registers.len() as u8, first }
    }

    /// The counter of the last instruction, if that only counts and the next can take its place.
    fn last_count(&self) -> Option<u32> {
        let code = &self.compiler.code;
        match code.ops.last()? {
            &Op::Count { counter } if self.barrier != code.next_pc() => Some(counter),
            _ => None,
        }
    }

    fn take_back(&mut self) {
        self.compiler.code.ops.pop();
        self.compiler.code.notes.pop();
    }

    /// The tally for the next instruction. If the last one only counts, it takes its place.
    pub(super) fn absorb_count(&mut self, count: u8) -> u8 {
        let last = self.last_count().filter(|_| count == 0);
        let tally = last.and_then(|counter| self.compiler.code.tally([counter, 0]));
        tally.inspect(|_| self.take_back()).unwrap_or(count)
    }

    /// A car or cdr. One that is not counted joins the last instruction, if that selects its operand.
    fn selection(&mut self, site: Site, field: u16) -> Op {
        let is_variable = matches!(site.call.operands[0].kind, NodeKind::Local(_));
        let (a, to) = (self.single(site, 0), site.to);
        let may_join = site.count == 0
            && !site.lazy
            && !is_variable
            && self.barrier != self.compiler.code.next_pc();
        let last = match self
            .compiler
            .code
            .ops
            .last()
            .filter(|last| may_join && last.result() == Some(a))
        {
            Some(&Op::Car { count, a, .. }) => Some((count, a, 0b10)),
            Some(&Op::Cdr { count, a, .. }) => Some((count, a, 0b11)),
            Some(&Op::Path {
                count, a, fields, ..
            }) if fields < 1 << 15 => Some((count, a, fields)),
            _ => None,
        };
        if let Some((count, a, fields)) = last {
            self.take_back();
            let fields = fields + ((1 + field) << fields.ilog2());
            return Op::Path {
                count,
                to,
                a,
                fields,
            };
        }
        let (count, skip) = (self.absorb_count(site.count), false);
        match field {
            0 => Op::Car { count, to, a, skip },
            _ => Op::Cdr { count, to, a, skip },
        }
    }

    pub(super) fn result(&mut self, to: Reg, lazy: bool, dest: Dest, op: Op) {
        self.top = self.top.max(usize::from(to) + 1);
        self.push(op);
        self.deliver_fresh(to, lazy, dest);
    }

    pub(super) fn registers<const N: usize>(&mut self, site: Site) -> [Reg; N] {
        let registers = self.lay_out(site.call, self.top, N, site.convention);
        std::array::from_fn(|position| registers[position])
    }

    pub(super) fn single(&mut self, site: Site, position: usize) -> Reg {
        self.operand(&site.call.operands[position], Some(site.convention.demand))
    }

    pub(super) fn constant(&self, node: &Tree) -> Option<Value> {
        match node.kind {
            NodeKind::Immediate(value) => Some(value),
            NodeKind::Constant(index) => Some(self.compiler.code.constants[index as usize]),
            NodeKind::Local(var) => self.known.get(&var).copied(),
            _ => None,
        }
    }

    pub(super) fn small_integer(&self, node: &Tree, sign: i64) -> Option<Value> {
        Value::fixnum(sign * self.constant(node)?.as_fixnum()?)
    }

    /// Has the slow path of the next instruction call another primitive than the program did.
    pub(super) fn falls_back_on(&mut self, name: &str) {
        if let Some(Definition::Row(row)) = library::find(name) {
            self.note.row = row;
        }
    }

    fn arithmetic(&mut self, name: &str, site: Site) -> bool {
        let Site {
            count, to, dest, ..
        } = site;
        let addend = match (name, &site.call.operands[..]) {
            ("+", [a, b]) => (self.small_integer(b, 1).map(|b| (0, b)))
                .or(self.small_integer(a, 1).map(|a| (1, a))),
            ("-", [_, b]) if self.constant(b) != Some(0.into()) => {
                self.small_integer(b, -1).map(|b| (0, b))
            }
            ("1+", _) => Some((0, 1.into())),
            ("-1+", _) => Some((0, (-1).into())),
            _ => None,
        };
        if let Some((position, b)) = addend {
            let a = self.single(site, position);
            self.falls_back_on("+");
            self.result(to, false, dest, Op::AddSmall { count, to, a, b });
            return true;
        }
        let folds = matches!(name, "+" | "*") && site.call.operands.len() == 3;
        let op: fn(u8, Reg, Reg, Reg) -> Op = match name {
            _ if site.call.operands.len() != 2 && !folds => return false,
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
        if folds {
            let [a, b, c] = self.registers(site);
            self.push(op(count, to, a, b));
            self.result(to, false, dest, op(0, to, to, c));
        } else {
            let [a, b] = self.registers(site);
            self.result(to, site.lazy, dest, op(count, to, a, b));
        }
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
            "car" => self.selection(site, 0),
            "cdr" => self.selection(site, 1),
            "%record-ref" | "%record-set!" => return self.record_field(site).is_some(),
            "%promised" => Op::Captured {
                to,
                index: 0,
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
}

/// A call of a primitive, and what its instruction needs.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub call: &'a Call,
    pub convention: Convention,
    pub count: u8,
    pub to: Reg,
    pub lazy: bool,
    pub dest: Dest,
}
