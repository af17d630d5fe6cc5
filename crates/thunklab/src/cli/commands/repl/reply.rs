//! What the REPL says of one form: a single answer where the strategies agree, else one for each.

use thunklab_run::{FormRecord, FormStatus, Verdict};
use thunklab_text::table::Cell;
use thunklab_text::{Screen, Tone, escape};

use super::session::{Answer, Step};
use crate::cli::diagnostics;
use crate::cli::views::outcome::contrasted;
use crate::cli::views::words::gist;

const GAP: &str = "  ";

/// For standard output. `name_form` is for an input of several forms, where an answer that differs
/// must say which form it is about.
pub fn results(step: &Step, name_form: bool, screen: Screen) -> String {
    match agreed(step) {
        Some(form) => plainly(form),
        None if name_form => replayed(step, screen),
        None => side_by_side(step, "", screen),
    }
}

/// A form's text, and its answers below.
pub fn replayed(step: &Step, screen: Screen) -> String {
    let source = step.forms().next().map_or("", |form| &form.source);
    screen.paragraph(&gist(source), Tone::Strong) + &side_by_side(step, GAP, screen)
}

/// For standard error: warnings, and each different failure at its source.
pub fn messages(step: &Step, screen: Screen) -> String {
    let warnings = step.warnings.iter();
    let mut messages: Vec<String> = warnings
        .map(|warning| diagnostics::render_warning(warning, screen))
        .collect();
    for form in step.forms() {
        let failure = diagnostics::render_failure(form, screen);
        messages.extend(failure.filter(|failure| !messages.contains(failure)));
    }
    if agreed(step).is_some_and(|form| form.status == FormStatus::Interrupted) {
        messages.push(screen.paragraph("interrupted", Tone::Notice));
    }
    messages.concat()
}

/// The fullest of the answers, if they all agree.
fn agreed(step: &Step) -> Option<&FormRecord> {
    let fullest = step.forms().min_by_key(|form| form.value_cut);
    fullest.filter(|_| verdict(step) == Verdict::Agree)
}

/// A lone strategy agrees, even if its form did not finish.
pub fn verdict(step: &Step) -> Verdict {
    let later = |at: usize| &step.answers[at + 1..];
    let answers = step.answers.iter().enumerate();
    let pairs = answers.flat_map(|(at, a)| later(at).iter().map(move |b| (&a.form, &b.form)));
    let verdicts = pairs.map(|pair| match pair {
        (Some(a), Some(b)) => Verdict::of_forms(a, b),
        _ => Verdict::Differ,
    });
    verdicts.max().unwrap_or(Verdict::Agree)
}

fn plainly(form: &FormRecord) -> String {
    let mut text = escape::visible_lines(&form.output).into_owned();
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    if let Some(value) = &form.value {
        text.extend([&*escape::visible_lines(value), "\n"]);
    }
    text
}

fn side_by_side(step: &Step, indent: &str, screen: Screen) -> String {
    let name = |answer: &Answer| escape::visible(&answer.strategy).into_owned();
    let lengths = step.answers.iter().map(|it| name(it).chars().count());
    let name_width = lengths.max().unwrap_or(0);
    let margin = indent.len() + name_width + GAP.len();
    let room = screen.width.saturating_sub(margin).max(screen.width / 2);
    let mut text = String::new();
    for answer in &step.answers {
        let exited = || Cell::from("has exited; :reset starts it again").tone(Tone::Faint);
        let cell = answer.form.as_ref().map_or_else(exited, |form| {
            let others = step
                .forms()
                .filter(|other| Verdict::of_forms(form, other) == Verdict::Differ);
            contrasted(form, &others.collect::<Vec<_>>(), screen.full)
        });
        let name = screen.paint(&format!("{:name_width$}", name(answer)), Tone::Faint);
        let lines = screen.lines(&cell, room);
        let result = lines.join(&format!("\n{:margin$}", ""));
        text += &format!("{indent}{name}{GAP}{result}\n");
    }
    if verdict(step) == Verdict::Undecided && !step.interrupted {
        let remark = screen.paint("undecided: a result was cut short", Tone::Notice);
        text += &format!("{indent}{remark}\n");
    }
    text
}
