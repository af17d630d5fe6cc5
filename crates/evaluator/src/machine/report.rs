//! Puts a fault into words, at the place in the program that the stack points to.

use rustc_hash::FxHashMap;
use thunklab_syntax::{Span, nearest};

use super::Machine;
use crate::code::Note;
use crate::compiler::{Block, BlockKind};
use crate::fault::{Cause, Fault};
use crate::value::{Tag, Value};
use crate::{Diagnostic, ErrorKind, Label, Limit, Place, Status, library, print};

/// How many frames are searched for a thunk or a recursion, so that an error caught deep down stays cheap.
const SEARCHED: usize = 2000;

/// Finding a near name looks at every name, so only this many errors of a run get one.
pub(super) const SUGGESTIONS: u32 = 100;

impl Machine {
    fn notes_outwards(&self) -> impl Iterator<Item = Note> {
        self.frames_outwards()
            .map(|(pc, _)| self.compiler.code.notes[pc])
    }

    /// The innermost place in the program's own text.
    pub(super) fn program_span(&self) -> Span {
        self.notes_outwards()
            .find_map(|note| note.span)
            .unwrap_or(self.form)
    }

    fn label(&self, span: Span, text: &str) -> Label {
        Label {
            place: self.compiler.sources.place(span),
            text: text.into(),
        }
    }

    pub(super) fn diagnose(&self, message: String) -> Diagnostic {
        let span = self.program_span();
        let mut diagnostic = Diagnostic::new(message, self.compiler.sources.place(span));
        let mut notes = self.notes_outwards().take(SEARCHED);
        let thunk = notes.find_map(|note| match (self.compiler.block(note.block), note.span) {
            (
                &Block {
                    kind: BlockKind::Thunk(kind),
                    span,
                    ..
                },
                Some(_),
            ) => Some((span?, kind)),
            _ => None,
        });
        if let Some((written, kind)) = thunk {
            let forced_at = self.label(
                notes
                    .filter(|note| !self.compiler.block(note.block).hands_on())
                    .find_map(|note| note.span)
                    .unwrap_or(self.form),
                "forced here",
            );
            let what = if kind.is_promise || kind.is_definition {
                "this expression was delayed"
            } else {
                "this operand was delayed"
            };
            diagnostic.forced_at = Some(forced_at.place.clone());
            diagnostic
                .labels
                .extend([self.label(written, what), forced_at]);
        }
        diagnostic
    }

    /// For a failure inside the library: names the procedure that the program called.
    pub(super) fn diagnose_in_primitive(&self, message: String) -> Diagnostic {
        let mut name = None;
        for note in self.notes_outwards() {
            if note.span.is_some() {
                let called =
                    (note.callee != 0).then(|| &*self.runtime.counter_names[note.callee as usize]);
                name = called.or(name);
                break;
            }
            let block = self.compiler.block(note.block);
            let own = block
                .name
                .as_deref()
                .map(|name| library::split_dialect(name).1);
            name = own.filter(|name| library::is_public(name)).or(name);
            if matches!(block.kind, BlockKind::Thunk(_)) {
                break;
            }
        }
        self.diagnose(match name {
            Some(name) => format!("{name}: {message}"),
            None => message,
        })
    }

    /// Names the primitive that failed, if it was one that the program had handed over or called.
    pub(super) fn blame(&self, fault: Fault, counter: u32) -> Fault {
        match *fault.0 {
            Cause::Error(kind, message) if counter != 0 => self.placed(
                kind,
                format!(
                    "{}: {message}",
                    self.runtime.counter_names[counter as usize]
                ),
            ),
            _ => fault,
        }
    }

    pub(super) fn placed(&self, kind: ErrorKind, message: String) -> Fault {
        Cause::Placed(kind, self.diagnose(message)).into()
    }

    pub(super) fn unbound(&self, global: u32) -> Fault {
        let (name, span) = (self.compiler.globals.name(global), self.program_span());
        let mut diagnostic = self.diagnose(format!("unbound variable: {name}"));
        if let Some(&binder) = self.compiler.lexical_binders.get(&span) {
            diagnostic
                .labels
                .push(self.label(binder, "lexical scope would find this binding"));
            diagnostic.hints.push(format!(
                "under dynamic scope a procedure sees only its callers' frames, and the frame that bound `{name}` has returned"
            ));
        }
        diagnostic.subject = Some(name.to_string());
        let kind = library::explain_unbound(name, &self.expander, &mut diagnostic);
        Cause::Placed(kind, diagnostic).into()
    }

    /// Every keyword, library name and defined global, sorted.
    pub fn names(&self) -> Vec<String> {
        let defined = self.compiler.globals.defined().map(|(name, _)| name);
        let mut names = self.expander.keywords();
        names.extend(defined.map(String::from));
        names.extend(library::public_names(self.runtime.dialect).map(String::from));
        names.sort_unstable();
        names.dedup();
        names
    }

    pub(super) fn unassigned(&self, name: &str) -> Fault {
        let message = format!("unassigned variable: {name} is used before its definition has run");
        let mut diagnostic = self.diagnose(message);
        diagnostic.subject = Some(name.into());
        Cause::Placed(ErrorKind::UnassignedVariable, diagnostic).into()
    }

    pub(super) fn not_a_procedure(&self, value: Value) -> Fault {
        let message = format!(
            "{} is not a procedure, so it cannot be called",
            print::brief(&self.runtime, value)
        );
        self.placed(ErrorKind::NotAProcedure, message)
    }

    pub(super) fn wrong_arity(&self, procedure: Value, count: usize) -> Fault {
        let name = self
            .runtime
            .procedure_name(procedure)
            .and_then(|procedure| procedure.name);
        let name = name.map_or("this procedure".into(), |name| format!("`{name}`"));
        let arities: Vec<_> = self
            .arities(procedure)
            .iter()
            .map(ToString::to_string)
            .collect();
        let takes = if arities.is_empty() {
            "no call".into()
        } else {
            arities.join(" or ")
        };
        let mut diagnostic = self.diagnose(format!("{name} takes {takes}, but got {count}"));
        let block = || {
            self.compiler
                .block(self.runtime.heap.header(procedure).block())
        };
        if let Some(span) = procedure
            .is(Tag::Closure)
            .then(block)
            .and_then(|block| block.span)
        {
            let mut label = self.label(span, "defined here");
            let (start, line) = (
                span.start as usize,
                label.place.text().lines().next().map_or(0, str::len),
            );
            label.place = Place::new(label.place.source().clone(), start..start + line);
            diagnostic.labels.push(label);
        }
        Cause::Placed(ErrorKind::Arity, diagnostic).into()
    }

    /// What a fault makes of its form. The stack must be as the fault left it.
    pub fn status(&mut self, fault: Fault) -> Status {
        match *fault.0 {
            Cause::Error(kind, message) => self.failure(kind, self.diagnose(message)),
            Cause::Placed(kind, diagnostic) => self.failure(kind, diagnostic),
            Cause::Uncaught(kind, message, diagnostic, raised) => {
                let mut diagnostic = diagnostic.unwrap_or_else(|| self.diagnose(message));
                if kind == ErrorKind::User {
                    diagnostic.subject = Some(print::structure(&self.runtime, raised));
                }
                self.failure(kind, diagnostic)
            }
            Cause::Limit(limit) => Status::Limit(limit, Box::new(self.limit_reached(limit))),
            Cause::Oversized(message) => {
                Status::Limit(Limit::Memory, Box::new(self.diagnose_in_primitive(message)))
            }
            Cause::Endless => {
                let mut diagnostic = self.diagnose_in_primitive(
                    "did not finish: too much work that takes no steps".into(),
                );
                diagnostic.hints.push("a list may be circular; work inside the library is bounded too, in part by --max-steps".into());
                Status::Limit(Limit::Steps, Box::new(diagnostic))
            }
            Cause::Exit(code) => Status::Exit(code),
            Cause::Interrupted => Status::Interrupted,
        }
    }

    fn failure(&mut self, kind: ErrorKind, mut diagnostic: Diagnostic) -> Status {
        if kind == ErrorKind::UnboundVariable && diagnostic.hints.is_empty() {
            diagnostic.hints.extend(self.suggestion(&diagnostic));
        }
        Status::Error(kind, Box::new(diagnostic))
    }

    fn suggestion(&mut self, unbound: &Diagnostic) -> Option<String> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        let names = self.names();
        let around = self.compiler.names_around(&unbound.place);
        let names = names.iter().map(String::as_str).chain(around);
        let near = nearest(unbound.subject.as_deref()?, names);
        (!near.is_empty()).then(|| format!("did you mean `{}`?", near.join("` or `")))
    }

    fn limit_reached(&mut self, limit: Limit) -> Diagnostic {
        let limits = self.runtime.options.limits;
        let reached = match limit {
            Limit::Steps => format!("{} steps", limits.steps.unwrap_or(0)),
            Limit::Memory => format!("{} of memory", size(limits.memory)),
            Limit::Time => format!("{} seconds", limits.time.unwrap_or_default().as_secs_f64()),
            Limit::Output => format!("{} of output", size(limits.output)),
        };
        let flag = limit.flag();
        let message = format!("did not finish within {reached}; {flag} raises the limit");
        let mut diagnostic =
            Diagnostic::new(message, self.compiler.sources.place(self.program_span()));
        let is_deep = matches!(limit, Limit::Steps | Limit::Memory);
        if let Some(span) = self.self_forcing().filter(|_| is_deep) {
            diagnostic.place = self.compiler.sources.place(span);
            diagnostic
                .labels
                .push(self.label(span, "this needs its own value"));
            diagnostic.hints.push("self-forcing: while this thunk was being forced, it was forced again, and again. A variable or a pair that it reads holds the thunk itself".into());
        } else if let Some((span, depth)) = self.recursion().filter(|_| is_deep) {
            diagnostic.place = self.compiler.sources.place(span);
            diagnostic
                .labels
                .push(self.label(span, "the recursion goes through here"));
            diagnostic.hints.push(format!(
                "{depth} calls and forces were waiting for a result"
            ));
        }
        // One request that is too large finds the heap nearly empty.
        let is_full = self.runtime.heap.footprint() as u64 >= limits.memory / 8;
        if let Some((span, text)) = (limit == Limit::Memory && is_full)
            .then(|| self.largest_holder())
            .flatten()
        {
            let label =
                span.map(|span| self.label(span, "the largest share of the memory was made here"));
            diagnostic.labels.extend(label);
            diagnostic.hints.push(text);
        }
        diagnostic
    }

    /// The expression of a thunk that many of the top frames are forcing at once.
    fn self_forcing(&self) -> Option<Span> {
        const NESTED_FORCES: usize = 10;
        let mut forces: FxHashMap<_, usize> = FxHashMap::default();
        self.frames_outwards()
            .take(SEARCHED)
            .find_map(|(pc, running)| {
                let id = self.compiler.code.notes[pc].block;
                let block = self.compiler.block(id);
                let is_thunk = matches!(block.kind, BlockKind::Thunk(_))
                    && running.is_thunk()
                    && !block.hands_on();
                let count = is_thunk.then(|| forces.entry((id, running)).or_default())?;
                *count += 1;
                block.span.filter(|_| *count == NESTED_FORCES)
            })
    }

    /// If the stack is deep: the place that most of its top frames wait at, and its depth.
    fn recursion(&self) -> Option<(Span, usize)> {
        let depth = self.frames_outwards().count();
        let mut frames: FxHashMap<Span, usize> = FxHashMap::default();
        for span in self
            .notes_outwards()
            .take(SEARCHED)
            .filter_map(|note| note.span)
        {
            *frames.entry(span).or_default() += 1;
        }
        let (span, _) = frames
            .into_iter()
            .max_by_key(|&(span, count)| (count, span))?;
        (depth >= SEARCHED).then_some((span, depth))
    }
}

/// As the flags take it: `512M`.
fn size(bytes: u64) -> String {
    let units = [(30, "G"), (20, "M"), (10, "K")];
    match units
        .into_iter()
        .find(|(shift, _)| bytes > 0 && bytes.trailing_zeros() >= *shift)
    {
        Some((shift, unit)) => format!("{}{unit}", bytes >> shift),
        None => format!("{bytes} bytes"),
    }
}
