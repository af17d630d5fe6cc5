//! Emission: a tree becomes instructions.
//!
//! Registers are given out as a stack. A variable's register is written once, so an
//! operand that is a variable needs no copy.

mod calls;
mod inline;
mod operands;
mod predicates;
mod primitives;
mod resume;

use std::mem;

use rustc_hash::FxHashMap;
use thunklab_syntax::descend;

pub(super) use resume::Resumes;

use super::tree::{ByName, Let};
use super::{
    BlockKind, Compiler, Home, Node, NodeKind, Probe, ThunkProbe, Tree, VarId, tallied, watched,
};
use crate::code::{BlockId, Code, FIRST, Link, MAX_REGISTERS, Note, Op, Pc, Reg, Tally};
use crate::fault::{Cause, Fault};
use crate::heap::{Header, Kind};
use crate::runtime::Runtime;
use crate::value::{Tag, Value};
use crate::{Demand, Detail, Diagnostic, ErrorKind, Limit, Memo};

/// What is to become of an expression's value.
#[derive(Clone, Copy)]
enum Dest {
    /// The register holds nothing else meanwhile. With a demand, the value is forced.
    Register(Reg, Option<Demand>),
    Effect,
    Tail,
    /// Force it, and jump if its truth is this. Otherwise go on.
    Branch(Label, bool),
}

#[derive(Clone, Copy)]
struct Label(u32);

struct Emitter<'a> {
    compiler: &'a mut Compiler,
    runtime: &'a mut Runtime,
    registers: FxHashMap<VarId, Reg>,
    /// The first free register.
    top: usize,
    overflowed: bool,
    /// What the next instruction is noted with.
    note: Note,
    /// Where this stretch of code began, and where the block did.
    start: Pc,
    entry: Pc,
    /// The last place that a label was given, which no peephole may look across.
    barrier: Pc,
    /// Instructions for failed guards, which go after the rest.
    misses: Vec<(Label, Op, Note)>,
    /// Whether calls may count on what globals hold.
    speculates: bool,
    /// How many library procedures are being inlined, one within another.
    inlining: usize,
}

impl Compiler {
    /// Where a block's code begins, which is emitted now if there is none.
    #[inline]
    pub fn entry(&mut self, runtime: &mut Runtime, id: BlockId) -> Result<Pc, Fault> {
        match self.code.entries[id.index()].pc {
            Code::COMPILE => self.emit_block(runtime, id),
            pc => Ok(pc),
        }
    }

    #[cold]
    fn emit_block(&mut self, runtime: &mut Runtime, id: BlockId) -> Result<Pc, Fault> {
        let mut emitter = Emitter::new(self, runtime, id);
        emitter.block(id);
        let pc = emitter.finish()?;
        self.code.set_entry(id, pc);
        Ok(pc)
    }
}

impl<'a> Emitter<'a> {
    fn new(compiler: &'a mut Compiler, runtime: &'a mut Runtime, block: BlockId) -> Self {
        let start = compiler.code.next_pc();
        Self {
            note: Note {
                span: compiler.block(block).span,
                block,
                ..Note::default()
            },
            compiler,
            runtime,
            registers: FxHashMap::default(),
            top: FIRST.into(),
            overflowed: false,
            start,
            entry: start,
            barrier: start,
            misses: Vec::new(),
            speculates: true,
            inlining: 0,
        }
    }

    fn finish(mut self) -> Result<Pc, Fault> {
        for (label, op, note) in mem::take(&mut self.misses) {
            self.place(label);
            self.note = note;
            self.push(op);
        }
        let compiler = self.compiler;
        for op in &mut compiler.code.ops[self.start as usize..] {
            if let Some(target) = op.target_mut() {
                *target = compiler.resumes.labels[*target as usize];
            }
        }
        if self.overflowed {
            let span = compiler.block(self.note.block).span.unwrap_or_default();
            let message =
                format!("this has more than {MAX_REGISTERS} variables and operands in use at once");
            let diagnostic = Diagnostic::new(message, compiler.sources.place(span));
            return Err(Cause::Placed(ErrorKind::Syntax, diagnostic).into());
        }
        if compiler.code.ops.len() > Link::MAX_PC
            || compiler.bytes() as u64 > self.runtime.options.limits.memory
        {
            return Err(Limit::Memory.into());
        }
        Ok(self.start)
    }

    fn push(&mut self, op: Op) {
        self.compiler.code.ops.push(op);
        self.compiler.code.notes.push(self.note);
    }

    fn label(&mut self) -> Label {
        self.compiler.resumes.labels.push(0);
        Label(self.compiler.resumes.labels.len() as u32 - 1)
    }

    fn place(&mut self, label: Label) {
        self.barrier = self.compiler.code.next_pc();
        self.compiler.resumes.labels[label.0 as usize] = self.barrier;
    }

    /// Jumps on from one arm of a conditional, unless the arm has returned.
    fn join(&mut self, end: Label, dest: Dest) {
        if !matches!(dest, Dest::Tail) {
            self.push(Op::Jump { target: end.0 });
        }
    }

    /// A register by its number, which may be too high. Code that asks for one such never runs.
    fn register(&mut self, number: usize) -> Reg {
        self.overflowed |= number > MAX_REGISTERS;
        number.min(MAX_REGISTERS) as Reg
    }

    fn temporary(&mut self) -> Reg {
        self.top += 1;
        self.register(self.top - 1)
    }

    fn is_watched(&self) -> bool {
        self.compiler.rules.detail >= Detail::Thunks
    }

    fn is_tallied(&self) -> bool {
        self.compiler.rules.detail == Detail::Tallies
    }

    fn tally(&mut self, what: Tally, a: Reg) {
        if self.is_tallied() {
            self.push(Op::Tally { what, a });
        }
    }

    /// How many words a thunk has before its captures.
    fn own_words(&self) -> usize {
        match self.compiler.rules.detail {
            Detail::Nothing => 0,
            Detail::Tallies => tallied::SIZE,
            Detail::Thunks | Detail::Everything => watched::SIZE,
        }
    }

    fn probe(&mut self, probe: Probe, from: Reg, size: u16) {
        let (probe, to) = (
            self.compiler.add_probe(probe),
            self.register(self.top.max(usize::from(from + size))),
        );
        self.push(Op::Probe {
            probe,
            to,
            from,
            size,
        });
    }

    fn block(&mut self, id: BlockId) {
        let block = self.compiler.blocks[id.index()].clone();
        if !block.is_step() {
            self.push(Op::Work {
                counter: block.counter(),
            });
        }
        self.registers
            .extend(self.compiler.own_register(&block).map(|own| (own, 1)));
        if matches!(block.kind, BlockKind::Thunk(_)) {
            self.top += self.own_words();
        }
        for var in block
            .parameters
            .iter()
            .copied()
            .chain(self.compiler.captures(&block))
        {
            let register = self.temporary();
            self.registers.insert(var, register);
        }
        for parameter in &block.parameters {
            if self.compiler.var(*parameter).boxed {
                let register = self.registers[parameter];
                self.make_cell(register, register);
            }
        }
        let BlockKind::Thunk(kind) = block.kind else {
            return self.emit(&block.body, Dest::Tail);
        };
        if self.is_watched() {
            self.probe(Probe::Thunk(ThunkProbe::Force), 1, 1);
        }
        self.tally(Tally::Force, 1);
        let from = self.operand(&block.body, Some(Demand::Thunk));
        self.tally(Tally::Evaluated, FIRST + tallied::NUMBER as Reg);
        if self.is_watched() {
            self.compiler
                .liveness
                .pin(self.compiler.code.next_pc(), [1]);
            self.probe(Probe::Thunk(ThunkProbe::Evaluated), from, 1);
        }
        let keep = self.own_words().max(1) as u16;
        self.push(match kind.memo {
            Memo::Need => Op::Remember {
                from,
                header: Header::thunk(id, keep).with_value(),
                first_wins: kind.is_promise,
            },
            Memo::Name => Op::ReturnValue { from },
        });
    }

    fn make_cell(&mut self, to: Reg, a: Reg) {
        self.push(Op::Cons {
            count: 0,
            to,
            a,
            b: 0,
        });
    }

    fn emit(&mut self, node: &Tree, dest: Dest) {
        let (top, note) = (self.top, self.note);
        // An inlined body's errors belong to the call that it stands for.
        if self.inlining == 0 {
            (self.note.span, self.note.callee) = (node.span, 0);
        }
        descend(|| self.emit_kind(node, dest));
        (self.top, self.note) = (top, note);
    }

    fn emit_kind(&mut self, node: &Tree, dest: Dest) {
        match &node.kind {
            NodeKind::Immediate(value) => self.immediate(*value, dest),
            NodeKind::Constant(index) => match self.compiler.code.constants[*index as usize] {
                value if value.is_reference() => {
                    self.produce(dest, false, |to| Op::Constant { to, index: *index })
                }
                value => self.immediate(value, dest),
            },
            NodeKind::Local(var) if self.compiler.var(*var).boxed => {
                let (cell, variable, lazy) = (self.registers[var], var.0, self.may_be_thunk(*var));
                self.produce(dest, lazy, |to| Op::Unbox {
                    to,
                    cell,
                    variable,
                    skip: false,
                });
            }
            NodeKind::Local(var) => {
                self.deliver(self.registers[var], self.may_be_thunk(*var), dest)
            }
            NodeKind::Cell(var) => self.deliver(self.registers[var], false, dest),
            &NodeKind::Global(global) => self.produce(dest, true, |to| Op::Global {
                to,
                global,
                skip: false,
            }),
            &NodeKind::Lookup(ByName { env, slot, global }) => {
                let env = self.registers[&env];
                self.produce(dest, true, |to| Op::Lookup {
                    to,
                    env,
                    slot,
                    global,
                    skip: false,
                });
            }
            NodeKind::Initialize(var, value) if !self.compiler.var(*var).boxed => {
                self.emit(value, Dest::Register(self.registers[var], None));
                self.immediate(Value::UNSPECIFIED, dest);
            }
            NodeKind::SetLocal(var, value) | NodeKind::Initialize(var, value) => {
                let a = self.registers[var];
                self.store(value, dest, |b| Op::SetCar { count: 0, a, b });
            }
            &NodeKind::SetGlobal(global, ref value) => {
                self.store(value, dest, |from| Op::SetGlobal { from, global })
            }
            &NodeKind::Define(global, ref value) => {
                self.store(value, dest, |from| Op::Define { from, global })
            }
            &NodeKind::Assign(ByName { env, slot, global }, ref value) => {
                let env = self.registers[&env];
                self.store(value, dest, |from| Op::Assign {
                    from,
                    env,
                    slot,
                    global,
                });
            }
            NodeKind::Bind {
                inner,
                outer,
                cells,
                body,
            } => {
                let (to, mut env) = (self.temporary(), self.registers[outer]);
                for &(slot, var) in cells {
                    self.push(Op::Bind {
                        to,
                        env,
                        cell: self.registers[&var],
                        slot,
                    });
                    env = to;
                }
                self.registers.insert(*inner, to);
                self.emit(body, dest);
            }
            NodeKind::Frame(variables, body) => self.frame(variables, body, dest),
            NodeKind::Let(form) => self.bind(form, dest),
            NodeKind::If(test, consequent, alternative) => {
                self.conditional(test, consequent, alternative, dest)
            }
            NodeKind::Or(first, second) => self.or(first, second, dest),
            NodeKind::Sequence(nodes) => {
                for (index, node) in nodes.iter().enumerate() {
                    self.emit(
                        node,
                        if index + 1 == nodes.len() {
                            dest
                        } else {
                            Dest::Effect
                        },
                    );
                }
            }
            NodeKind::Force(demand, value) => {
                let to = self.target(dest);
                self.emit(value, Dest::Register(to, Some(*demand)));
                self.deliver(to, false, dest);
            }
            NodeKind::Delay(kind, delayed) => {
                let to = self.target(dest);
                self.delay(delayed, *kind, to);
                self.deliver(to, true, dest);
            }
            NodeKind::Lambda(block, _) => {
                let to = self.target(dest);
                self.capture(Tag::Closure, *block, to);
                self.deliver(to, false, dest);
            }
            NodeKind::Build(Kind::Promise, parts) if parts.len() == 1 => {
                let from = self.operand(&parts[0], None);
                self.produce(dest, false, |to| Op::Promise { to, from });
            }
            &NodeKind::Build(kind, ref parts) => {
                let to = self.target(dest);
                let (from, size) = self.in_a_row(parts);
                self.push(Op::Build {
                    to,
                    kind,
                    from,
                    size,
                });
                self.deliver(to, false, dest);
            }
            NodeKind::Cons(car, cdr) => {
                let (a, b) = (self.operand(car, None), self.operand(cdr, None));
                self.produce(dest, false, |to| Op::Cons { count: 0, to, a, b });
            }
            NodeKind::Call(call) => self.call(node, call, dest),
            &NodeKind::Probe(probe, ref operands) => {
                if let (Probe::Read(Home::Cell), [cell]) =
                    (&self.compiler.probes[probe as usize], &operands[..])
                {
                    let lazy = !matches!(cell.kind, NodeKind::Cell(var) if !self.may_be_thunk(var));
                    let cell = self.operand(cell, None);
                    return self.produce(dest, lazy, |to| Op::Read { to, cell });
                }
                if let (&Probe::Tally(what), [operand]) =
                    (&self.compiler.probes[probe as usize], &operands[..])
                {
                    let a = self.operand(operand, None);
                    self.tally(what, a);
                    return self.immediate(Value::UNSPECIFIED, dest);
                }
                let (from, size) = self.in_a_row(operands);
                self.produce(dest, true, |to| Op::Probe {
                    probe,
                    to,
                    from,
                    size,
                });
            }
            NodeKind::Watch(..) => self.watch(node, dest),
        }
    }

    fn may_be_thunk(&self, var: VarId) -> bool {
        let var = self.compiler.var(var);
        var.assigned || !var.forced
    }

    fn store(&mut self, value: &Tree, dest: Dest, op: impl FnOnce(Reg) -> Op) {
        let from = self.operand(value, None);
        self.push(op(from));
        self.immediate(Value::UNSPECIFIED, dest);
    }

    fn frame(&mut self, variables: &[VarId], body: &Tree, dest: Dest) {
        for &var in variables {
            let to = self.temporary();
            self.registers.insert(var, to);
            if self.compiler.var(var).boxed {
                self.push(Op::Load {
                    to,
                    value: Value::ABSENT,
                });
                self.make_cell(to, to);
            }
        }
        self.emit(body, dest);
    }

    fn bind(&mut self, form: &Let, dest: Dest) {
        let demand = if self.note.span.is_some() && self.inlining == 0 {
            Demand::Parameter
        } else {
            Demand::Primitive
        };
        for (var, passing, operand) in &form.bindings {
            let register = self.pass(operand, *passing, demand);
            self.registers.insert(*var, register);
        }
        if form.counts_as_call {
            self.push(Op::Step);
        }
        for (var, ..) in &form.bindings {
            if self.compiler.var(*var).boxed {
                let cell = self.temporary();
                self.make_cell(cell, self.registers[var]);
                self.registers.insert(*var, cell);
            }
        }
        self.emit(&form.body, dest);
    }

    fn conditional(&mut self, test: &Tree, consequent: &Tree, alternative: &Tree, dest: Dest) {
        let end = self.label();
        // As in `and`: an arm that decides a jump needs no code, since the test can make that jump.
        let decided = |arm: &Tree| match (&arm.kind, dest) {
            (NodeKind::Immediate(value), Dest::Branch(label, sense)) => {
                Some(if value.is_true() == sense { label } else { end })
            }
            _ => None,
        };
        if let Some(target) = decided(alternative) {
            self.emit(test, Dest::Branch(target, false));
            self.emit(consequent, dest);
        } else if let Some(target) = decided(consequent) {
            self.emit(test, Dest::Branch(target, true));
            self.emit(alternative, dest);
        } else {
            let otherwise = self.label();
            self.emit(test, Dest::Branch(otherwise, false));
            self.emit(consequent, dest);
            self.join(end, dest);
            self.place(otherwise);
            self.emit(alternative, dest);
        }
        self.place(end);
    }

    fn or(&mut self, first: &Tree, second: &Tree, dest: Dest) {
        let end = self.label();
        match dest {
            Dest::Branch(_, true) => self.emit(first, dest),
            Dest::Branch(_, false) | Dest::Effect => self.emit(first, Dest::Branch(end, true)),
            Dest::Register(a, _) => {
                self.emit(first, Dest::Register(a, Some(Demand::Test)));
                self.push(Op::Test {
                    a,
                    sense: true,
                    target: end.0,
                });
            }
            Dest::Tail => {
                let (a, otherwise) = (self.operand(first, Some(Demand::Test)), self.label());
                self.push(Op::Test {
                    a,
                    sense: false,
                    target: otherwise.0,
                });
                self.push(Op::ReturnValue { from: a });
                self.place(otherwise);
            }
        }
        self.emit(second, dest);
        self.place(end);
    }

    fn watch(&mut self, node: &Node, dest: Dest) {
        let (&NodeKind::Watch(expr, ref frame, ref body), Some(span)) = (&node.kind, node.span)
        else {
            return;
        };
        let (top, tail) = (self.top, matches!(dest, Dest::Tail));
        let frame = self.operand(frame, None);
        self.probe(Probe::Begin { expr, span, tail }, frame, 1);
        self.top = top;
        if tail {
            return self.emit(body, dest);
        }
        let to = self.target(dest);
        self.emit(body, Dest::Register(to, None));
        self.probe(Probe::End { expr, span }, to, 1);
        self.deliver(to, true, dest);
    }
}
