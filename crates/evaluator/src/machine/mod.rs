//! The machine: runs compiled code on a control stack of its own.
//!
//! The loop in [`run`] does what is common, and leaves by a [`Trap`] for all else.
//! Pending work is data, so endless recursion is an ordinary outcome.

mod call;
mod census;
mod continuation;
mod control;
mod counters;
mod lazy_racket;
mod locations;
mod memory;
mod primitives;
mod report;
mod run;
mod trap;
mod watch;

use thunklab_syntax::{Expander, Span};

use counters::{Counters, Steps};
use run::Registers;

use crate::code::{Code, Link, Op, Reg};
use crate::compiler::Compiler;
use crate::fault::{Cause, Fault};
use crate::heap::{Condition, External};
use crate::runtime::{Dynamic, Runtime};
use crate::value::Value;
use crate::{HeapSample, Observer};

pub(crate) struct Machine {
    pub compiler: Compiler,
    pub runtime: Runtime,
    pub expander: Expander,
    /// The top-level form that is running, which is the place of an error that has no better.
    pub form: Span,
    pub collections: u64,
    pub peak_memory: usize,
    pub heap_samples: Vec<HeapSample>,
    stack: Vec<Value>,
    registers: Registers,
    /// The frames below the stack, which a continuation has moved to the heap.
    frames: Value,
    /// The callee and operands of a call that is being made outside the loop.
    arguments: Vec<Value>,
    counters: Counters,
    steps: Steps,
    peak_stack: usize,
    watch: watch::Watch,
    suggestions_left: u32,
}

impl Machine {
    pub fn new(compiler: Compiler, runtime: Runtime, expander: Expander) -> Self {
        Self {
            compiler,
            runtime,
            expander,
            form: Span::default(),
            collections: 0,
            peak_memory: 0,
            heap_samples: Vec::new(),
            stack: memory::first_stack(),
            registers: Registers::default(),
            frames: Value::NIL,
            arguments: Vec::new(),
            counters: Counters::default(),
            steps: Steps::default(),
            peak_stack: 0,
            watch: watch::Watch::default(),
            suggestions_left: report::SUGGESTIONS,
        }
    }

    /// Starts the limits afresh.
    pub fn begin_form(&mut self, form: Span) {
        self.form = form;
        self.watch.tallier.chains.abandon();
        self.clear_stack();
        let time = self.runtime.options.limits.time;
        self.runtime.budget.deadline =
            time.and_then(|time| self.runtime.host.elapsed().checked_add(time));
        self.begin_steps();
    }

    fn clear_stack(&mut self) {
        (self.registers.pc, self.registers.base) = (Code::UNDERFLOW as usize, 0);
        self.frames = Value::NIL;
        self.arguments.clear();
    }

    /// Calls a procedure on an empty stack. After a fault the stack stays, to be reported on.
    pub fn evaluate(
        &mut self,
        procedure: Value,
        operands: &[Value],
        observer: &mut dyn Observer,
    ) -> Result<Value, Fault> {
        self.clear_stack();
        self.prepare_call(procedure, operands);
        self.apply(Link::bottom(false), false, observer)?;
        loop {
            let trap = run::run(self, observer);
            if self.registers.base == 0 && self.frames == Value::NIL {
                return Ok(self.stack[0]);
            }
            if let Err(fault) = trap.and_then(|trap| self.handle(trap, observer)) {
                self.raise(fault, observer)?;
            }
        }
    }

    fn op(&self) -> Op {
        self.compiler.code.ops[self.registers.pc]
    }

    fn register(&self, register: Reg) -> Value {
        self.stack[self.registers.base + usize::from(register)]
    }

    fn set_register(&mut self, register: Reg, value: Value) {
        self.stack[self.registers.base + usize::from(register)] = value;
    }

    /// Hands an error to the program's handler, if it has one. Any other fault ends the form.
    fn raise(&mut self, fault: Fault, observer: &mut dyn Observer) -> Result<(), Fault> {
        let (kind, diagnostic) = match *fault.0 {
            Cause::Error(kind, message) => (kind, self.diagnose_in_primitive(message)),
            Cause::Placed(kind, diagnostic) => (kind, diagnostic),
            _ => return Err(fault),
        };
        if self.runtime.dynamic[Dynamic::Handlers as usize] == Value::NIL {
            return Err(Cause::Placed(kind, diagnostic).into());
        }
        let condition = Condition {
            kind,
            message: self.runtime.heap.string(&diagnostic.message),
            irritants: Value::NIL,
            diagnostic: Some(diagnostic),
        };
        let condition = self
            .runtime
            .heap
            .add_external(External::Condition(Box::new(condition)));
        let raise = self.compiler.library_value(&mut self.runtime, "raise");
        self.prepare_call(raise, &[condition]);
        // `raise` never returns, so it can have the frame that failed.
        self.enter(raise, None, observer)
    }
}
