//! Lays an expression out in lines, as a Scheme programmer would indent it.
//!
//! Where that would make a staircase to the margin, the expression runs on like a paragraph.

mod term;

use std::ops::Range;

use thunklab_syntax::descend;
use unicode_width::UnicodeWidthStr;

pub(crate) use term::{Binding, Term};

/// Their later parts are a body, which is indented a little and not under the first.
const WITH_BODY: [&str; 8] = [
    "lambda", "case", "let", "let*", "letrec", "define", "when", "unless",
];

/// A part this narrow is never the reason for a list's length.
const SMALL: usize = 24;

#[derive(Default)]
pub(crate) struct Line {
    pub text: String,
    /// In bytes. A marked part that takes several lines is marked on its first.
    pub marks: Vec<Range<usize>>,
}

/// What gives way when an expression is too deep for its width.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overflow {
    RunOn,
    /// The margin does, and the caller cuts the lines.
    PassMargin,
}

pub(crate) fn lay_out(term: &Term, width: usize, overflow: Overflow) -> Vec<Line> {
    let mut layout = Layout {
        done: Vec::new(),
        line: Line::default(),
        width,
        overflow,
        running_on: None,
    };
    layout.term(term, 0);
    layout.done.push(layout.line);
    layout.done
}

struct Layout {
    done: Vec<Line>,
    line: Line,
    width: usize,
    overflow: Overflow,
    /// The indentation, within a list that runs on.
    running_on: Option<usize>,
}

fn flat_width(term: &Term) -> usize {
    match term {
        Term::Atom(text) => text.width(),
        Term::Bound(binding) => binding.text().width(),
        Term::List(items) => {
            let inside: usize = descend(|| items.iter().map(flat_width).sum());
            inside + items.len().max(1) + 1
        }
        Term::Prefixed(prefix, term) => prefix.width() + flat_width(term),
        Term::Marked(term) => flat_width(term),
    }
}

/// The width that it takes with every operand under the first.
fn least_width(term: &Term) -> usize {
    match term {
        Term::List(items) => {
            let (lead, parts) = match &items[..] {
                [head, rest @ ..] if has_body(head) => (2, rest),
                [head, rest @ ..] if is_atom(head) => (flat_width(head) + 2, rest),
                all => (1, all),
            };
            lead + descend(|| parts.iter().map(least_width).max()).unwrap_or(0)
        }
        Term::Prefixed(prefix, term) => prefix.width() + least_width(term),
        Term::Marked(term) => least_width(term),
        atom => flat_width(atom),
    }
}

fn has_body(head: &Term) -> bool {
    WITH_BODY.iter().any(|word| head.is_word(word))
}

fn is_atom(term: &Term) -> bool {
    matches!(term, Term::Atom(_) | Term::Bound(_))
}

impl Layout {
    fn column(&self) -> usize {
        self.line.text.width()
    }

    fn break_line(&mut self, indent: usize) {
        self.done.push(std::mem::take(&mut self.line));
        self.line.text = " ".repeat(indent);
    }

    /// `closing` parentheses will follow it on its last line.
    fn term(&mut self, term: &Term, closing: usize) {
        match term {
            Term::Atom(text) => self.line.text.push_str(text),
            Term::Bound(binding) => self.line.text.push_str(binding.text()),
            Term::Prefixed(prefix, term) => {
                self.line.text.push_str(prefix);
                self.term(term, closing);
            }
            Term::Marked(term) => {
                let (row, start) = (self.done.len(), self.line.text.len());
                self.term(term, closing);
                let line = self.done.get_mut(row).unwrap_or(&mut self.line);
                line.marks.retain(|inner| inner.start < start);
                line.marks.push(start..line.text.len());
            }
            Term::List(items) => {
                let (width, may_run_on) = (flat_width(term), self.overflow == Overflow::RunOn);
                let fits = self.fits(width, closing) || (!may_run_on && width <= SMALL);
                let outer = self.running_on;
                if !fits && may_run_on && outer.is_none() && self.must_run_on(term, items) {
                    self.running_on = Some((self.column() + 1).min(self.width * 3 / 4));
                }
                descend(|| self.list(items, fits, closing));
                self.running_on = outer;
            }
        }
    }

    /// A long run of parentheses may pass the margin, rather than break up what stands before it.
    fn fits(&self, width: usize, closing: usize) -> bool {
        self.column() + width + closing.min(8) <= self.width
    }

    /// A large list is going to be broken anyway, so only its start has to fit.
    fn starts_here(&self, item: &Term, closing: usize) -> bool {
        match flat_width(item) {
            width if width > self.width / 2 && !is_atom(item) => self.fits(SMALL / 2, 0),
            width => self.fits(width + 1, closing),
        }
    }

    fn must_run_on(&self, list: &Term, items: &[Term]) -> bool {
        if items.first().is_some_and(has_body) && self.column() <= self.width / 4 {
            return false;
        }
        let is_chain = items.iter().filter(|item| flat_width(item) > SMALL).count() <= 1;
        let slack = if is_chain { 0 } else { SMALL / 2 };
        self.column() > self.width * 3 / 4 || self.column() + least_width(list) > self.width + slack
    }

    fn list(&mut self, items: &[Term], fits: bool, closing: usize) {
        let start = self.column();
        // How many items share the first line, and where the others go.
        let (first_line, indent) = match items {
            _ if fits => (items.len(), 0),
            _ if self.running_on.is_some() => (1, self.running_on.unwrap_or(start)),
            [head, name, ..] if head.is_word("let") && is_atom(name) => (3, start + 2),
            [head, ..] if has_body(head) => (2, start + 2),
            [head, ..] if is_atom(head) => match start + flat_width(head) + 2 {
                aligned if aligned <= self.width * 3 / 5 => (2, aligned),
                _ => (1, start + 1),
            },
            _ => (1, start + 1),
        };
        let fills = self.running_on.is_some() || items.iter().all(is_atom);
        self.line.text.push('(');
        for (index, item) in items.iter().enumerate() {
            let closing = if index + 1 == items.len() {
                closing + 1
            } else {
                0
            };
            match index {
                0 => {}
                _ if index < first_line => self.line.text.push(' '),
                _ if fills && self.starts_here(item, closing) => self.line.text.push(' '),
                _ => self.break_line(indent),
            }
            self.term(item, closing);
        }
        self.line.text.push(')');
    }
}
