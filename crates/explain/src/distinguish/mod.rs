//! Looks for a small program on which two strategies give different results.
//!
//! Programs are drawn from a grammar and run under both. One that differs is shrunk for as long as
//! it still does. Nothing here asks a strategy what it is, so any strategy can take part.

mod grammar;
mod random;
mod shrink;
mod term;

use std::sync::Arc;

use thunklab_evaluator::{NamedStrategy, Source};
use thunklab_run::{Cause, Difference, FormRecord, FormStatus, Interrupt, Program, Run, parting};
use thunklab_text::{escape, wrap};

use crate::{StrategyRun, explain};
use random::Random;
use term::Term;

/// The whole file has at most this many lines, and comments need two of them.
const LINES: usize = 6;
const CODE_LINES: usize = LINES - 2;
const CODE_WIDTH: usize = 80;
/// An explanation is wrapped at the first of these widths at which it fits the lines left.
const COMMENT_WIDTHS: [usize; 4] = [80, 90, 100, 115];
/// The grammar has no loops, so this is only reached by accident.
const STEPS: u64 = 2000;
/// After a difference of a lesser kind, how many more programs are tried for a better one.
const PATIENCE: u64 = 3000;

/// How to look.
#[derive(Clone, Debug, Default)]
pub struct Search {
    pub seed: u64,
    /// The most programs to try.
    pub tries: u64,
    /// For parameters and procedures, besides the usual ones. A strategy may go by names.
    pub names: Vec<String>,
    pub interrupt: Interrupt,
}

/// A program that tells two strategies apart.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// Without comments, a form to a line.
    pub code: String,
    pub runs: [Run; 2],
    pub difference: Difference,
}

/// What a search came to.
#[derive(Clone, Debug)]
pub struct Found {
    /// Those that shrinking tried are not counted.
    pub tried: u64,
    pub example: Option<Counterexample>,
}

/// How two runs differ, from the least convincing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Contrast {
    /// One did not finish, which proves nothing.
    Limit,
    /// Some form fails, or has no plain value.
    Error,
    Output,
    Value,
}

impl Search {
    pub fn run(&self, strategies: [&NamedStrategy; 2]) -> Found {
        let mut random = Random::new(self.seed);
        let mut best: Option<((Contrast, bool), Counterexample)> = None;
        let (mut tried, mut most) = (0, self.tries);
        while tried < most && !self.interrupt.is_raised() {
            tried += 1;
            let program = grammar::program(&mut random, &self.names);
            let is_promising =
                |&found: &Contrast| best.as_ref().is_none_or(|it| (found, true) > it.0);
            let Some(found) = contrast(&program, strategies).filter(is_promising) else {
                continue;
            };
            let still_differs = |smaller: &Term| contrast(smaller, strategies) >= Some(found);
            let small = shrink::shrink(program, &mut random, still_differs, fits);
            let Some(example) = Counterexample::new(&small, strategies) else {
                continue;
            };
            let merit = (found, example.difference.cause != Cause::Unknown);
            if best.as_ref().is_none_or(|it| merit > it.0) {
                best = Some((merit, example));
            }
            most = most.min(match merit {
                (Contrast::Value, true) => tried,
                _ => tried.saturating_add(PATIENCE),
            });
        }
        let example = best.map(|(_, example)| example);
        Found { tried, example }
    }
}

/// Whether a program of the grammar could use this name for a variable and keep its meaning.
pub fn is_usable_name(name: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || "!$%&*/:<=>?^_~+-".contains(c);
    let starts_well = |c: char| !c.is_numeric() && !"+-".contains(c);
    name.starts_with(starts_well) && name.chars().all(is_plain) && !grammar::WORDS.contains(&name)
}

fn fits(program: &Term) -> bool {
    let code = program.to_string();
    let is_narrow = |line: &str| line.chars().count() <= CODE_WIDTH;
    code.lines().count() <= CODE_LINES && code.lines().all(is_narrow)
}

fn runnable(code: String) -> Program {
    let mut program = Program::new([Arc::new(Source::new("<program>", code))]);
    program.options.limits.steps = Some(STEPS);
    program
}

fn contrast(program: &Term, strategies: [&NamedStrategy; 2]) -> Option<Contrast> {
    let program = runnable(program.to_string());
    let [a, b] = strategies.map(|strategy| program.run(strategy).forms);
    let (one, other) = parting(&a, &b).map(|form| (&a[form], &b[form]))?;
    let is_plain = |form: &FormRecord| form.value.as_ref().is_some_and(|it| !it.contains('#'));
    let any = |status| a.iter().chain(&b).any(|form| form.status == status);
    Some(match () {
        _ if any(FormStatus::Limit) => Contrast::Limit,
        _ if any(FormStatus::Error) => Contrast::Error,
        _ if one.output != other.output => Contrast::Output,
        _ if is_plain(one) && is_plain(other) => Contrast::Value,
        _ => Contrast::Error,
    })
}

impl Counterexample {
    /// `None` if it is too large to show.
    fn new(program: &Term, strategies: [&NamedStrategy; 2]) -> Option<Self> {
        let code = fits(program).then(|| program.to_string())?;
        let program = runnable(code.clone());
        let runs = strategies.map(|strategy| program.run(strategy));
        let both = [0, 1].map(|side| StrategyRun {
            strategy: strategies[side],
            forms: &runs[side].forms,
        });
        let difference = explain(&program, both, &|_| {}).into_iter().next()?;
        Some(Self {
            code,
            runs,
            difference,
        })
    }

    /// The program, then comments with both results and the cause.
    pub fn file(&self) -> String {
        let results = self
            .runs
            .each_ref()
            .map(|run| format!("{} {}", run.strategy, result(run)));
        let cause = self.difference.cause.name();
        let why = format!("{cause}: {}", self.difference.explanation);
        let why = escape::visible(&why);
        let room = LINES - 1 - self.code.lines().count();
        let wrapped = COMMENT_WIDTHS.map(|width| wrap(&why, width - "; ".len()));
        let why = wrapped.into_iter().find(|lines| lines.len() <= room);
        let why = why.unwrap_or_else(|| {
            let marked = self
                .difference
                .diagnostic()
                .map_or("", |it| it.place.text());
            let line = self.difference.line;
            vec![format!(
                "{cause}: `{marked}` on line {line}; `thunklab compare` says more."
            )]
        });
        let results = escape::visible(&format!("{}.", results.join("; "))).into_owned();
        let comments = std::iter::once(results).chain(why);
        comments.fold(self.code.clone(), |file, line| file + "; " + &line + "\n")
    }
}

fn result(run: &Run) -> String {
    let said = |form: &FormRecord| {
        let prints = (!form.output.is_empty()).then(|| format!("prints {}", form.output));
        let ends = match (&form.error, form.limit, &form.value) {
            (Some(error), ..) => Some(format!("fails ({})", error.kind.name())),
            (_, Some(_), _) => Some("does not finish".to_owned()),
            (_, _, value) => value.as_ref().map(|value| format!("gives {value}")),
        };
        prints.into_iter().chain(ends)
    };
    let all: Vec<String> = run.forms.iter().flat_map(said).collect();
    if all.is_empty() {
        return "gives no value".to_owned();
    }
    all.join(", then ")
}
