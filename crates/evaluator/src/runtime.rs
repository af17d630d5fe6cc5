//! What a primitive can reach: the heap, the host and the limits, but no code or stack.

use std::rc::Rc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use thunklab_syntax::Dialect;

use crate::fault::{Cause, Fault};
use crate::heap::{Heap, Kind};
use crate::library::State;
use crate::symbols::Symbols;
use crate::value::{Tag, Value};
use crate::{ErrorKind, Host, Limit, Options, Place, print};

pub(crate) struct Runtime {
    pub heap: Heap,
    pub symbols: Symbols,
    pub host: Box<dyn Host>,
    pub options: Options,
    pub dialect: Dialect,
    /// What this form has written, where output is captured.
    pub output: String,
    /// What an observer has yet to be told of, when one is told of output.
    pub echo: Option<String>,
    /// Indexed by [`Dynamic`]. A continuation restores these, and each form starts them as `()`.
    pub dynamic: [Value; Dynamic::COUNT],
    /// What the library's Scheme code keeps from form to form, by symbol.
    pub kept: FxHashMap<Value, Value>,
    /// Values inside forms given to `eval` that no text could stand for.
    pub opaque: Vec<Value>,
    /// What the library's Rust code keeps.
    pub state: State,
    /// Set by each primitive that reads a clock.
    pub read_clock: bool,
    /// By block, for printing procedures.
    pub block_names: Vec<ProcedureName>,
    /// By counter.
    pub counter_names: Vec<Rc<str>>,
    /// By counter: the calls of primitives that the library's Rust code has made.
    pub handed_calls: Vec<u64>,
    /// Those that primitives have counted, beside the machine's.
    pub memo_hits: u64,
    pub budget: Budget,
    /// What [`Runtime::while_compiling`] has measured.
    pub compiling: Duration,
}

/// The parts of the dynamic state.
#[derive(Clone, Copy)]
pub(crate) enum Dynamic {
    Winders,
    Handlers,
    Parameters,
    OutputPort,
    InputPort,
}

impl Dynamic {
    pub const COUNT: usize = 5;
    pub const NAMES: [(&'static str, Dynamic); Self::COUNT] = [
        ("winders", Self::Winders),
        ("handlers", Self::Handlers),
        ("parameters", Self::Parameters),
        ("output-port", Self::OutputPort),
        ("input-port", Self::InputPort),
    ];
}

#[derive(Clone, Default)]
pub(crate) struct ProcedureName {
    pub name: Option<Rc<str>>,
    /// Written by the program, and not part of the library.
    pub compound: bool,
    pub origin: Option<Origin>,
}

/// Which of the program's `lambda`s made a procedure. Adding a declaration changes no line or number.
#[derive(Clone)]
pub(crate) struct Origin {
    pub place: Place,
    /// Among those of its top-level form.
    pub number: u32,
}

/// What the running form may still use. The machine keeps it up to date.
#[derive(Default)]
pub(crate) struct Budget {
    /// Bytes outside the heap that count as memory: the stack and the code.
    pub other_bytes: usize,
    /// Units of work that took no step.
    pub work: u64,
    pub work_limit: u64,
    /// The machine reviews `work_limit` when `work` passes this.
    pub work_mark: u64,
    /// It looks at the memory limit when symbols, which are never collected, pass this many bytes.
    pub symbol_mark: usize,
    pub deadline: Option<Duration>,
}

impl Runtime {
    pub fn new(host: Box<dyn Host>, options: Options, dialect: Dialect) -> Self {
        Self {
            heap: Heap::new(),
            symbols: Symbols::default(),
            host,
            dialect,
            output: String::new(),
            echo: None,
            dynamic: [Value::NIL; Dynamic::COUNT],
            kept: FxHashMap::default(),
            opaque: Vec::new(),
            state: State::new(&options),
            options,
            read_clock: false,
            compiling: Duration::ZERO,
            block_names: Vec::new(),
            counter_names: vec!["".into()],
            handed_calls: Vec::new(),
            memo_hits: 0,
            budget: Budget {
                symbol_mark: 1 << 20,
                ..Budget::default()
            },
        }
    }

    /// Adds the time that `compile` takes to `compiling`, once even if such calls nest.
    pub fn while_compiling<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        if !self.options.time_compiling {
            return compile(self);
        }
        let (before, start) = (self.compiling, self.host.elapsed());
        let result = compile(self);
        self.compiling = before + self.host.elapsed().saturating_sub(start);
        result
    }

    pub fn count_handed(&mut self, counter: u32, calls: u64) {
        if self.handed_calls.len() <= counter as usize {
            self.handed_calls.resize(counter as usize + 1, 0);
        }
        self.handed_calls[counter as usize] += calls;
    }

    /// As a small integer, for the library.
    pub fn print_limit(&self) -> Value {
        Value::index(self.options.print_limit.min(usize::MAX >> 4))
    }

    pub fn symbol(&mut self, name: &str) -> Value {
        self.symbols.intern(name).into()
    }

    pub fn is_procedure(&self, value: Value) -> bool {
        value.is(Tag::Closure)
            || value.is(Tag::Primitive)
            || self.heap.kind(value) == Some(Kind::CaseLambda)
            || self.heap.bound_env(value).is_some()
    }

    /// `None` for a value that is no procedure.
    pub fn procedure_name(&self, value: Value) -> Option<ProcedureName> {
        if let Some(primitive) = value.as_primitive() {
            let name = match primitive.counter {
                0 => crate::library::row(primitive.row).name.into(),
                counter => self.counter_names[counter as usize].clone(),
            };
            return Some(ProcedureName {
                name: Some(name),
                ..ProcedureName::default()
            });
        }
        let value = self.heap.original(value);
        let closure = match self.heap.fields(value, Kind::CaseLambda) {
            Some([]) => return Some(ProcedureName::default()),
            Some([first, ..]) => *first,
            None => value,
        };
        let name = || self.block_names[self.heap.header(closure).block().index()].clone();
        closure.is(Tag::Closure).then(name)
    }

    #[inline(always)]
    pub fn wants_collection(&self) -> bool {
        self.heap.wants_collection() || self.symbols.bytes() > self.budget.symbol_mark
    }

    #[inline(always)]
    pub fn wants_review(&self) -> bool {
        self.wants_collection() || self.budget.work > self.budget.work_mark
    }

    /// The bytes that the memory limit still allows.
    pub fn free_bytes(&self) -> usize {
        let limit = usize::try_from(self.options.limits.memory).unwrap_or(usize::MAX);
        limit.saturating_sub(self.heap.footprint() + self.symbols.bytes() + self.budget.other_bytes)
    }

    /// Asks before an allocation that the operands do not bound. A primitive does so before
    /// it has any effect, because on a refusal the machine collects and calls it once more.
    pub fn reserve(&self, bytes: usize) -> Result<(), Fault> {
        if bytes.saturating_mul(2) > self.free_bytes() {
            return Err(Limit::Memory.into());
        }
        Ok(())
    }

    /// Accounts for work that takes no steps. A unit is about one pair visited.
    #[inline]
    pub fn charge(&mut self, units: u64) -> Result<(), Fault> {
        let before = self.budget.work;
        self.budget.work = before.saturating_add(units);
        if self.budget.work > self.budget.work_limit {
            return Err(Cause::Endless.into());
        }
        if before >> 16 != self.budget.work >> 16 {
            self.ask_host()?;
        }
        Ok(())
    }

    /// Stops the form if its time is up or the user has interrupted it.
    pub fn ask_host(&mut self) -> Result<(), Fault> {
        if self.host.interrupted() {
            return Err(Cause::Interrupted.into());
        }
        match self.budget.deadline {
            Some(deadline) if self.host.elapsed() > deadline => Err(Limit::Time.into()),
            _ => Ok(()),
        }
    }

    /// Writes to the console. Captured output keeps what fits its limit.
    pub fn write(&mut self, text: &str) -> Result<(), Fault> {
        if let Some(echo) = &mut self.echo {
            echo.push_str(text);
        }
        if !self.options.capture_output {
            return self.host.write(text).map_err(|_| Cause::Interrupted.into());
        }
        let limit = usize::try_from(self.options.limits.output).unwrap_or(usize::MAX);
        let mut fits = text.len().min(limit.saturating_sub(self.output.len()));
        while !text.is_char_boundary(fits) {
            fits -= 1;
        }
        self.output.push_str(&text[..fits]);
        if fits < text.len() {
            return Err(Limit::Output.into());
        }
        Ok(())
    }

    /// `expected` is a noun with its article, such as "a pair".
    #[cold]
    pub fn wrong_type(&self, expected: &str, found: Value) -> Fault {
        let found = print::brief(self, found);
        let message = format!("expected {expected}, but got {found}");
        Fault::error(ErrorKind::WrongType, message)
    }
}
