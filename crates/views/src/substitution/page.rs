//! Writes derivations: each step with its marks and a note, then the result.

use std::io::{self, Write};

use thunklab_evaluator::Place;
use thunklab_run::FormRecord;
use thunklab_text::{Screen, Tone, escape};
use unicode_width::UnicodeWidthStr;

use super::state::Root;
use crate::layout::{Line, Overflow, Term, lay_out};
use crate::trace::{TopForm, failure, quoted};

/// Derivations that interrupt more others than this are indented no further.
const LEVELS: usize = 8;

/// Why substitution is no true picture of a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Caveat {
    Assignment,
    DynamicScope,
    Mu,
    Locations,
    Continuation,
    Identity,
}

pub(super) struct Page<'a> {
    out: &'a mut dyn Write,
    screen: Screen,
    max_steps: Option<u64>,
    /// The form that is running, if it is shown.
    form: Option<Place>,
    /// Something of it has been written.
    has_begun: bool,
    /// Whether the last form took more than its own line. `None` before the first.
    was_long: Option<bool>,
    /// Each waits for a form that is shown.
    due: Vec<Caveat>,
    has_warned_of_assignment: bool,
    pub steps: u64,
    pub cut: bool,
    pub error: Option<io::Error>,
}

impl Caveat {
    fn text(self) -> &'static str {
        match self {
            Self::Assignment => {
                "Substitution is no true picture of assignment. A variable that is assigned \
                 stays a name here, and what it holds is not in the expression."
            }
            Self::DynamicScope => {
                "Substitution is no true picture of dynamic scope, where a name's meaning \
                 depends on the calls under way. Only the results are shown."
            }
            Self::Mu => {
                "Substitution is no true picture of `mu`, or of any procedure with dynamic scope. \
                 In its body, a name's meaning depends on the calls under way. Only the \
                 results are shown."
            }
            Self::Locations => {
                "Substitution is no true picture of passing by reference, value-result, result, \
                 Algol's name or text. A parameter can then change its caller's variable, so a \
                 value cannot take the place of either. Only the results are shown."
            }
            Self::Identity => {
                "Substitution is no true picture of identity. These two copies stand for one \
                 object, which the expression does not show."
            }
            Self::Continuation => {
                "Substitution is no true picture of a continuation or a caught error, which \
                 drops the expression around it. This form's steps end here."
            }
        }
    }
}

impl<'a> Page<'a> {
    pub fn new(out: &'a mut dyn Write, screen: Screen, max_steps: Option<u64>) -> Self {
        Self {
            out,
            screen,
            max_steps,
            form: None,
            has_begun: false,
            was_long: None,
            due: Vec::new(),
            has_warned_of_assignment: false,
            steps: 0,
            cut: false,
            error: None,
        }
    }

    pub fn is_shown(&self) -> bool {
        self.form.is_some() && !self.has_stopped()
    }

    pub fn has_stopped(&self) -> bool {
        self.cut || self.error.is_some()
    }

    pub fn begin_form(&mut self, form: &TopForm) {
        self.form = form.shown.then(|| form.place.clone());
        self.has_begun = false;
        if form.shown {
            for caveat in std::mem::take(&mut self.due) {
                self.separate(true);
                self.caveat(caveat);
            }
        }
    }

    /// `tally` says what it called.
    pub fn end_form(&mut self, form: &FormRecord, tally: &str) {
        if self.is_shown() {
            let failure = failure(form);
            self.begin_with_source(
                form.value.is_some() || failure.is_some() || !form.output.is_empty(),
            );
            if let Some(value) = &form.value {
                self.line(0, &format!("=> {}", escape::visible(value)));
            } else if let Some(failure) = failure {
                let arrow = self.screen.paint("=>", Tone::Bad);
                self.line(0, &format!("{arrow} {}", escape::visible(&failure)));
            }
            self.comment(0, tally, Tone::Faint);
        }
        self.form = None;
        self.flush();
    }

    pub fn warn(&mut self, caveat: Caveat) {
        if caveat == Caveat::Assignment
            && std::mem::replace(&mut self.has_warned_of_assignment, true)
        {
            return;
        }
        if self.is_shown() {
            self.begin_with_source(true);
            self.caveat(caveat);
        } else if !matches!(caveat, Caveat::Continuation | Caveat::Identity) {
            self.due.push(caveat);
        }
    }

    fn caveat(&mut self, caveat: Caveat) {
        self.comment(0, caveat.text(), Tone::Notice);
        self.comment(0, "`thunklab diagram` draws the frames.", Tone::Notice);
    }

    /// A blank line goes before and after a form that takes more than its own line.
    fn separate(&mut self, is_long: bool) {
        if self
            .was_long
            .replace(is_long)
            .is_some_and(|was| was || is_long)
        {
            self.line(0, "");
        }
    }

    /// A form that has no first step is shown as it was written.
    fn begin_with_source(&mut self, is_long: bool) {
        if let Some(place) = self.form.clone().filter(|_| !self.has_begun) {
            self.has_begun = true;
            self.separate(is_long);
            for (index, text) in escape::visible_lines(place.text()).lines().enumerate() {
                let lead = if index == 0 { "» " } else { "  " };
                self.line(0, format!("{lead}{text}").trim_end());
            }
        }
    }

    pub fn step(&mut self, root: &Root, term: &Term, note: &str) {
        self.cut |= self.max_steps == Some(self.steps);
        if !self.is_shown() {
            return;
        }
        self.steps += 1;
        let lead = match root.level {
            0 if !self.has_begun => {
                self.has_begun = true;
                self.separate(true);
                "» "
            }
            0 => "→ ",
            _ if root.has_steps => "→ ",
            level => {
                self.begin_with_source(true);
                self.comment(level, &title(root), Tone::Faint);
                "  "
            }
        };
        self.expression(root.level, lead, term, note);
    }

    /// Ends a derivation that interrupted another.
    pub fn result(&mut self, level: usize, value: &Term) {
        self.expression(level, "=> ", value, "");
    }

    pub fn output(&mut self, level: usize, text: &str) {
        self.begin_with_source(true);
        if self.is_shown() {
            let comment = format!("; prints {}", escape::visible(&quoted(text)));
            self.line(
                level,
                &format!("  {}", self.screen.paint(&comment, Tone::Faint)),
            );
        }
    }

    fn room(&self, level: usize) -> usize {
        self.screen.width.saturating_sub(2 + 2 * level.min(LEVELS))
    }

    fn expression(&mut self, level: usize, first: &str, term: &Term, mut note: &str) {
        let later = " ".repeat(first.width());
        let mut lead = first;
        for line in lay_out(term, self.room(level), Overflow::RunOn) {
            self.line(level, &format!("{lead}{}", self.painted(&line)));
            lead = &later;
            if !line.marks.is_empty() {
                for under in self.underline(&line, std::mem::take(&mut note), self.room(level)) {
                    self.line(level, &format!("{lead}{under}"));
                }
            }
        }
    }

    fn painted(&self, line: &Line) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for mark in &line.marks {
            text += &line.text[done..mark.start];
            text += &self.screen.paint(&line.text[mark.clone()], Tone::Notice);
            done = mark.end;
        }
        text + &line.text[done..]
    }

    /// The note follows the marks, or else stands before them or below them.
    fn underline(&self, line: &Line, note: &str, room: usize) -> Vec<String> {
        let mut carets = String::new();
        for mark in &line.marks {
            let start = line.text[..mark.start].width();
            carets += &" ".repeat(start.saturating_sub(carets.len()));
            carets += &"^".repeat(line.text[mark.clone()].width());
        }
        let note = escape::visible(note);
        let (length, marks) = (note.width() + 1, carets.trim_start());
        let before = carets.len() - marks.len();
        let painted = self.screen.paint(marks, Tone::Notice);
        let comment = self.screen.paint(&note, Tone::Faint);
        match before.checked_sub(length) {
            _ if note.is_empty() => vec![format!("{:before$}{painted}", "")],
            _ if carets.len() + length <= room => {
                vec![format!("{:before$}{painted} {comment}", "")]
            }
            Some(gap) => vec![format!("{:gap$}{comment} {painted}", "")],
            None => vec![
                format!("{:before$}{painted}", ""),
                format!("{:before$}{comment}", ""),
            ],
        }
    }

    fn comment(&mut self, level: usize, text: &str, tone: Tone) {
        let narrower = Screen {
            width: self.room(level),
            colour: false,
            ..self.screen
        };
        let paragraph = narrower.paragraph(text, Tone::Plain);
        for line in paragraph.lines().filter(|line| !line.is_empty()) {
            self.line(level, &self.screen.paint(&format!("; {line}"), tone));
        }
    }

    fn line(&mut self, level: usize, text: &str) {
        if !self.has_stopped() {
            let indent = self
                .screen
                .paint(&"│ ".repeat(level.min(LEVELS)), Tone::Faint);
            self.error = writeln!(self.out, "{indent}{text}").err();
        }
    }

    pub fn flush(&mut self) {
        if self.error.is_none() {
            self.error = self.out.flush().err();
        }
    }
}

fn title(root: &Root) -> String {
    let client = root.client.as_deref().unwrap_or("printing");
    match root.thunk {
        Some(thunk) => format!("{client} forces #{thunk}"),
        None => format!("inside {client}"),
    }
}
