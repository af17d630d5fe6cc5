//! The primitives that need the stack or the compiler.

use std::sync::Arc;

use thunklab_syntax::{Datum, Expr, FileId, SyntaxError};

use super::Machine;
use crate::code::Link;
use crate::fault::{Cause, Fault};
use crate::heap::{External, Kind};
use crate::library::{self, Arity, Control};
use crate::value::{Tag, Value};
use crate::{Demand, Detail, Diagnostic, ErrorKind, Event, Observer, Passing, data};

/// How many files may be loading one another at once.
const LOAD_DEPTH: usize = 100;

impl Machine {
    pub(super) fn control(
        &mut self,
        control: Control,
        link: Link,
        tail: bool,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let first = self.first_operand();
        let operand = |position: usize| {
            self.arguments
                .get(first + position)
                .copied()
                .unwrap_or_default()
        };
        let (a, b, c) = (operand(0), operand(1), operand(2));
        let number = |value: Value| value.as_fixnum().unwrap_or(0) as usize;
        let value = match control {
            Control::Apply => {
                self.runtime.expect_length(b)?;
                self.arguments[0] = a;
                self.arguments.truncate(first);
                self.arguments.extend(self.runtime.heap.items(b));
                return self.apply(link, tail, observer);
            }
            Control::Capture => return self.give_continuation(link, observer),
            Control::Throw => {
                self.escape(a, observer)?;
                self.arguments.truncate(first);
                return self.enter(b, None, observer);
            }
            Control::Resume => return self.resume(a, b, observer),
            Control::Compile => {
                let span = self.program_span();
                let form = data::datum_of(&mut self.runtime, a, span)?;
                self.compile(&form, None, observer)?
            }
            Control::Export => {
                let name = self.runtime.expect_symbol(a)?.to_owned();
                self.compiler.export(&mut self.runtime, &name, b)
            }
            Control::IsStrict => {
                let signature = self.compiler.signature_of(&self.runtime.heap, a, number(c));
                let passing = |signature| self.compiler.signatures.passing(signature, number(b));
                let is_strict = |it: Passing| it == Passing::Value || it.takes_location();
                signature.map(passing).is_some_and(is_strict).into()
            }
            Control::Open => self.open(a, b.is_true())?,
            Control::CompileNext => self.compile_next(FileId(number(a) as u32), observer)?,
            Control::Locate => self.locate(a, b)?,
            Control::IsBound => {
                let name = self.runtime.expect_symbol(a)?.to_owned();
                let global = self.compiler.global(&mut self.runtime, &name);
                (self.compiler.globals.values[global as usize].get() != Value::ABSENT).into()
            }
            Control::Arity => self.arities_as_list(a)?,
            Control::RunningThunks => self.running_thunks(),
            Control::PrintingShows => self.compiler.printing_shows(&self.runtime.heap, a).into(),
            Control::DelaysBody => self.delays_body(a).into(),
            Control::Warn => self.warn(a)?,
        };
        self.give(value, link)
    }

    /// For each clause, a pair of the least and the most operands, or `#f` for no most.
    fn arities_as_list(&mut self, procedure: Value) -> Result<Value, Fault> {
        if !self.runtime.is_procedure(procedure) {
            return Err(self.runtime.wrong_type("a procedure", procedure));
        }
        let (arities, heap) = (self.arities(procedure), &mut self.runtime.heap);
        let pair = |it: Arity| {
            heap.cons(
                Value::index(it.least),
                it.most.map_or(Value::FALSE, Value::index),
            )
        };
        let pairs: Vec<Value> = arities.into_iter().map(pair).collect();
        Ok(heap.list(&pairs))
    }

    /// The numbers of operands that a procedure takes: one range, or one for each clause.
    pub(super) fn arities(&self, procedure: Value) -> Vec<Arity> {
        let heap = &self.runtime.heap;
        if let Some(primitive) = procedure.as_primitive() {
            return vec![library::row(primitive.row).arity];
        }
        let procedure = heap.original(procedure);
        let alone = [procedure];
        let closures = heap
            .fields(procedure, Kind::CaseLambda)
            .unwrap_or(&alone)
            .iter();
        let closures = closures.filter(|closure| closure.is(Tag::Closure));
        closures
            .map(|&closure| self.compiler.block(heap.header(closure).block()).arity)
            .collect()
    }

    /// Gives an error object the present place, with a message for the report.
    fn locate(&mut self, object: Value, message: Value) -> Result<Value, Fault> {
        let message = self.runtime.expect_text(message)?;
        let diagnostic = self.diagnose(message);
        if let Some(External::Condition(condition)) = self.runtime.heap.external_mut(object) {
            condition.diagnostic = Some(diagnostic);
        }
        Ok(object)
    }

    /// Gives a list: the file's number, its name as the host knows it, and its module's number or `#f`.
    fn open(&mut self, path: Value, required: bool) -> Result<Value, Fault> {
        let path = self.runtime.expect_text(path)?;
        let from = self.program_span().file;
        let depth = self.compiler.sources.depth(from) + 1;
        if depth > LOAD_DEPTH {
            let message =
                format!("\"{path}\" is more than {LOAD_DEPTH} loads deep; does it load itself?");
            return Err(Fault::error(ErrorKind::File, message));
        }
        let source = self
            .runtime
            .host
            .load(&path, self.compiler.sources.get(from).name());
        let source = source.map_err(|reason| self.placed(ErrorKind::File, reason))?;
        self.check_laziness(&source, &path, required)?;
        self.count_other_bytes();
        self.runtime.reserve(source.text().len())?;
        self.runtime.charge(1000 + source.text().len() as u64)?;
        let name = self.runtime.symbol(source.name());
        self.runtime.state.note_source(source.text());
        let file = self.compiler.sources.add(Arc::new(source), depth);
        let text = self.compiler.sources.get(file).text();
        let module = self.expander.open(file, text, from, required);
        let (file, module) = (
            Value::index(file.0 as usize),
            module.map_or(Value::FALSE, Value::index),
        );
        Ok(self.runtime.heap.list(&[file, name, module]))
    }

    fn compile_next(&mut self, file: FileId, observer: &mut dyn Observer) -> Result<Value, Fault> {
        match self
            .expander
            .read(file, self.compiler.sources.get(file).text())
        {
            None => Ok(Value::FALSE),
            Some(Ok(form)) => self.compile(&form, Some(Demand::Printing), observer),
            Some(Err(error)) => Err(self.syntax_error(error)),
        }
    }

    fn compile(
        &mut self,
        form: &Datum,
        demand: Option<Demand>,
        observer: &mut dyn Observer,
    ) -> Result<Value, Fault> {
        let expr = match demand {
            Some(_) => self.expander.expand(form),
            None => self.expander.expand_for_eval(form),
        };
        let expr = expr.map_err(|error| self.syntax_error(error))?;
        self.add_private_globals();
        let before = self.compiler.bytes();
        let shared = demand
            .is_none()
            .then(|| self.compiler.compile_again(&mut self.runtime, &expr));
        let procedure = match shared.flatten() {
            Some(procedure) => procedure,
            None => self.compile_expr(&expr, demand, observer)?,
        };
        self.runtime
            .charge((self.compiler.bytes() - before) as u64 / 8)?;
        Ok(procedure)
    }

    /// A procedure of no operands that evaluates a top-level form.
    pub fn compile_expr(
        &mut self,
        expr: &Expr,
        demand: Option<Demand>,
        observer: &mut dyn Observer,
    ) -> Result<Value, Fault> {
        self.add_private_globals();
        // Code is never freed, so a form that is bound to fail must not add to it.
        if self.compiler.bytes() as u64 > self.runtime.options.limits.memory {
            return Err(crate::Limit::Memory.into());
        }
        let is_strict = self.expander.is_strict_module(expr.span.file);
        self.compiler.set_strict_module(is_strict);
        let procedure = self.compiler.compile_form(&mut self.runtime, expr, demand);
        self.compiler.set_strict_module(false);
        if self.compiler.rules.detail == Detail::Everything {
            self.tell(&Event::Code { expr }, observer)?;
        }
        Ok(procedure)
    }

    fn add_private_globals(&mut self) {
        for name in self.expander.take_private_names() {
            self.compiler.globals.add_private(name);
        }
        for (name, definition) in self.expander.take_imports() {
            self.compiler.import(&mut self.runtime, &name, definition);
        }
    }

    pub fn syntax_error(&self, error: SyntaxError) -> Fault {
        let mut diagnostic =
            Diagnostic::new(error.message, self.compiler.sources.place(error.span));
        diagnostic.hints.extend(error.hint);
        Cause::Placed(ErrorKind::Syntax, diagnostic).into()
    }
}
