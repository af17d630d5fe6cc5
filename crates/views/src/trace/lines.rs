//! Lets through the records that a trace is narrowed to, until there have been enough.

use std::io;

use thunklab_evaluator::Place;
use thunklab_run::FormRecord;

use super::Filter;
use super::record::{PrimitiveCall, Record, Writer};
use super::selection::TopForm;

/// How far a line is indented. `None` outside the procedures that the trace is narrowed to.
pub(super) type Depth = Option<u32>;

pub(super) struct Lines<'a> {
    writer: &'a mut dyn Writer,
    filter: &'a Filter,
    form_is_shown: bool,
    /// A form's heading waits for its first event, where most forms will have none.
    heading: Option<(usize, Place)>,
    /// A primitive's line waits for one event, since that is mostly its result.
    held: Option<(usize, PrimitiveCall)>,
    pub shown: u64,
    pub cut: bool,
    pub error: Option<io::Error>,
}

impl<'a> Lines<'a> {
    pub fn new(writer: &'a mut dyn Writer, filter: &'a Filter) -> Self {
        Self {
            writer,
            filter,
            form_is_shown: false,
            heading: None,
            held: None,
            shown: 0,
            cut: false,
            error: None,
        }
    }

    pub fn has_stopped(&self) -> bool {
        self.cut || self.error.is_some()
    }

    pub fn begin_form(&mut self, form: &TopForm) {
        self.form_is_shown = form.shown;
        self.heading = form.shown.then(|| (form.number, form.place.clone()));
        if self.filter.procedures.is_empty() {
            self.release();
        }
    }

    pub fn end_form(&mut self, result: &FormRecord) {
        // These are shown in any case, since they may be why a procedure was never called.
        let ended_early = result.diagnostic().is_some() || result.exit_code.is_some();
        if self.form_is_shown && (self.heading.is_none() || ended_early) {
            self.release();
            self.write(0, &Record::Result(result));
        }
        self.flush();
    }

    fn depth(&self, level: Depth) -> Option<usize> {
        let depth = level.filter(|_| self.form_is_shown)? as usize;
        let fits = self.filter.depth.is_none_or(|most| depth <= most);
        fits.then_some(depth)
    }

    pub fn shows(&self, level: Depth) -> bool {
        self.depth(level).is_some()
    }

    /// The record is only made if it is shown.
    pub fn add<'r>(&mut self, level: Depth, record: impl FnOnce() -> Record<'r>) {
        if let Some(depth) = self.depth(level) {
            self.release();
            self.write(depth, &record());
        }
    }

    pub fn hold(&mut self, level: Depth, call: impl FnOnce() -> PrimitiveCall) {
        if let Some(depth) = self.depth(level) {
            self.release();
            self.held = Some((depth, call()));
        }
    }

    /// The primitive at this level, if nothing has been shown since it was called.
    pub fn held(&mut self, level: Depth) -> Option<&mut PrimitiveCall> {
        let (depth, call) = self.held.as_mut()?;
        (level? as usize == *depth).then_some(call)
    }

    /// Writes what has been waiting.
    pub fn release(&mut self) {
        if let Some((number, place)) = &self.heading.take() {
            let number = *number;
            self.write(0, &Record::Form { number, place });
        }
        if let Some((depth, call)) = self.held.take() {
            self.write(depth, &Record::Primitive(&call));
        }
    }

    fn write(&mut self, depth: usize, record: &Record) {
        self.cut |= self.filter.max_events == Some(self.shown);
        if !self.has_stopped() {
            self.shown += 1;
            self.error = self.writer.write(depth, record).err();
        }
    }

    pub fn flush(&mut self) {
        if self.error.is_none() {
            self.error = self.writer.flush().err();
        }
    }
}
