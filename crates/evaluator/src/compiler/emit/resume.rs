//! Compiles a call again, in the middle of code that may be running.
//!
//! The new code goes at the end, and jumps back. The old is left whole but for one jump
//! at its start, so a frame that is suspended inside it finishes the call that it began.

use std::mem;

use rustc_hash::FxHashMap;

use super::{Dest, Emitter, Label};
use crate::code::{Code, Note, Op, Pc, Reg};
use crate::compiler::{Compiler, NodeKind, Tree};
use crate::fault::Fault;
use crate::runtime::Runtime;
use crate::value::Value;

#[derive(Default)]
pub(in crate::compiler) struct Resumes {
    points: Vec<Resume>,
    /// Where each label of any block is.
    pub(super) labels: Vec<Pc>,
    /// Nested calls can start at one instruction. This is the outermost that has been redirected.
    redirected: FxHashMap<Pc, u32>,
}

/// All that the emitter knew when it came to a call.
#[derive(Clone)]
struct Resume {
    node: Tree,
    /// Those of the node's free variables.
    registers: Box<[Reg]>,
    top: usize,
    dest: Dest,
    note: Note,
    entry: Pc,
    start: Pc,
    end: Label,
    /// For a guard: where the callee's frame begins, and the register that holds the callee.
    operator: Option<(Reg, Reg)>,
}

impl Emitter<'_> {
    pub(super) fn open_resume(
        &mut self,
        node: &Tree,
        dest: Dest,
        operator: Option<(Reg, Reg)>,
    ) -> u32 {
        let start = self.compiler.code.next_pc();
        let resume = Resume {
            node: node.clone(),
            registers: node.free.iter().map(|var| self.registers[var]).collect(),
            top: self.top,
            dest,
            note: self.note,
            entry: self.entry,
            start,
            end: self.label(),
            operator,
        };
        self.barrier = start;
        if !resume.registers.is_empty() {
            self.compiler
                .liveness
                .pin(start, resume.registers.iter().copied());
        }
        self.compiler.resumes.points.push(resume);
        self.compiler.resumes.points.len() as u32 - 1
    }

    /// Has the call that was opened last count on one more global.
    pub(super) fn depend_on(&mut self, global: u32) {
        let resume = self.compiler.resumes.points.len() as u32 - 1;
        self.compiler.globals.facts[global as usize]
            .dependents
            .push(resume);
    }

    pub(super) fn close_resume(&mut self, resume: u32) {
        let Resume { start, end, .. } = self.compiler.resumes.points[resume as usize];
        if start == self.compiler.code.next_pc() {
            // There must be an instruction for the jump to replace.
            self.push(Op::Count { counter: 0 });
        }
        self.place(end);
    }
}

impl Compiler {
    fn resume(
        &mut self,
        runtime: &mut Runtime,
        resume: &Resume,
        emit: impl FnOnce(&mut Emitter),
    ) -> Result<Pc, Fault> {
        runtime.while_compiling(|runtime| {
            let mut emitter = Emitter::new(self, runtime, resume.note.block);
            let variables = resume.node.free.iter().copied();
            emitter.registers = variables.zip(resume.registers.iter().copied()).collect();
            (emitter.top, emitter.note, emitter.entry) = (resume.top, resume.note, resume.entry);
            emit(&mut emitter);
            emitter.join(resume.end, resume.dest);
            emitter.finish()
        })
    }

    /// Replaces the `Miss` at `pc` by a variant of its call for one more signature.
    pub fn add_variant(
        &mut self,
        runtime: &mut Runtime,
        pc: Pc,
        resume: u32,
        callee: Value,
    ) -> Result<bool, Fault> {
        let resume = self.resumes.points[resume as usize].clone();
        let (NodeKind::Call(call), Some(operator)) = (&resume.node.kind, resume.operator) else {
            return Ok(false);
        };
        let Some(signature) = self.signature_of(&runtime.heap, callee, call.operands.len()) else {
            return Ok(false);
        };
        let target = self.resume(runtime, &resume, |emitter| {
            emitter.guarded(&resume.node, call, operator, signature, resume.dest);
        })?;
        self.code.ops[pc as usize] = Op::Jump { target };
        if let Op::Guard { target: missed, .. } = &mut self.code.ops[resume.start as usize] {
            *missed = target;
        }
        Ok(true)
    }

    /// Redirects the calls whose operator has changed, each to a `Stale`.
    /// Their blocks start afresh at the next entry, and so are fast again.
    pub(in crate::compiler) fn redirect_stale(&mut self, runtime: &mut Runtime) {
        let mut stale = mem::take(&mut self.stale);
        stale.sort_unstable();
        for number in stale {
            let resume = self.resumes.points[number as usize].clone();
            self.code.set_entry(resume.note.block, Code::COMPILE);
            let outermost = self
                .resumes
                .redirected
                .entry(resume.start)
                .or_insert(u32::MAX);
            if *outermost <= number {
                continue;
            }
            *outermost = number;
            let target = self.code.next_pc();
            // So few instructions may pass the memory limit, which the next block then reports.
            self.resume(runtime, &resume, |emitter| {
                emitter.push(Op::Stale { resume: number });
                // This never runs. It shows liveness where the call's result goes.
                emitter.produce(resume.dest, false, |to| Op::Load {
                    to,
                    value: Value::FALSE,
                });
            })
            .ok();
            self.code.ops[resume.start as usize] = Op::Jump { target };
        }
    }

    /// Replaces the `Stale` at `pc` by code for its call that counts on no global.
    pub fn renew(&mut self, runtime: &mut Runtime, pc: Pc, resume: u32) -> Result<(), Fault> {
        let resume = self.resumes.points[resume as usize].clone();
        let target = self.resume(runtime, &resume, |emitter| {
            emitter.speculates = false;
            emitter.emit(&resume.node, resume.dest);
        })?;
        self.code.ops[pc as usize] = Op::Jump { target };
        Ok(())
    }
}
