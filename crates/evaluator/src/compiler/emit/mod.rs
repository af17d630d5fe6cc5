//! Emission: a tree becomes instructions.
//!
//! Registers are given out as a stack. A variable's register is written once, so an
//! operand that is a variable needs no copy.

mod callbacks;
mod calls;
mod early;
mod expressions;
mod frames;
mod inline;
mod locations;
mod operands;
mod peephole;
mod predicates;
mod primitives;
mod records;
mod resume;
mod second_try;
mod small;
mod watching;

use std::mem;

use rustc_hash::FxHashMap;

pub(super) use resume::Resumes;

use super::{Compiler, VarId};
use crate::code::{BlockId, Code, FIRST, Link, MAX_REGISTERS, Note, Op, Pc, Reg};
use crate::fault::{Cause, Fault};
use crate::runtime::Runtime;
use crate::value::Value;
use crate::{Demand, Diagnostic, ErrorKind, Limit};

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
    /// The variables of an inlined library procedure whose values are known, and have no register.
    known: FxHashMap<VarId, Value>,
    /// The library's variables that are known to hold a closure of a block.
    lambdas: FxHashMap<VarId, BlockId>,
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
            Code::COMPILE => runtime.while_compiling(|runtime| self.emit_block(runtime, id)),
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
            known: FxHashMap::default(),
            lambdas: FxHashMap::default(),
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
        peephole::shorten(&mut compiler.code.ops, self.start);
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
        if self.compiler.rules.samples_heap {
            self.prepare_for_samples(op);
        }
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
}
