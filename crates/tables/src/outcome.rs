//! One form's outcome as a cell: what it printed, above its value or why it has none.

use thunklab_run::{FormRecord, FormStatus};
use thunklab_text::table::Cell;
use thunklab_text::{Tone, cut, cut_start, escape};

/// How many lines of output are shown of a form, unless all are asked for.
pub const OUTPUT_LINES: usize = 8;
/// Lines that start alike for longer than this may look the same once they are cut.
const ALIKE: usize = 40;
/// How much is shown on each side of the place where such texts part.
const BEFORE: usize = 8;
const AFTER: usize = 16;

pub fn outcome(form: &FormRecord, full: bool) -> Cell {
    let result = match form.status {
        _ if is_silent(form) => Cell::from("no value").tone(Tone::Faint),
        FormStatus::Ok => Cell::code(form.summary()),
        FormStatus::Error => Cell::from(form.summary()).tone(Tone::Bad),
        _ => Cell::from(form.summary()).tone(Tone::Notice),
    };
    let total = lines(&form.output).count();
    let shown = if full || total <= OUTPUT_LINES + 1 {
        total
    } else {
        OUTPUT_LINES
    };
    let printed = lines(&form.output).take(shown).map(Cell::output);
    let rest = (shown < total).then(|| Cell::from(format!("… {} more lines", total - shown)));
    printed
        .chain(rest)
        .chain([result])
        .fold(Cell::default(), Cell::above)
}

/// As [`outcome`], and where it differs from one of `others` in a way that would not show.
pub fn contrasted(form: &FormRecord, others: &[&FormRecord], full: bool) -> Cell {
    let is_hidden = |text: &str, other: &str| {
        let alike = &text[..alike(text, other)];
        let last_line = alike.rsplit('\n').next().unwrap_or_default();
        let is_cut =
            last_line.chars().count() > ALIKE || alike.matches('\n').count() >= OUTPUT_LINES;
        text != other && ((is_cut && !full) || text.split_whitespace().eq(other.split_whitespace()))
    };
    let parting = |what: &str, part: fn(&FormRecord) -> Option<&str>| {
        let text = part(form)?;
        let others = others.iter().filter_map(|other| part(other));
        let hidden = others.filter(|other| is_hidden(text, other));
        let at = hidden.map(|other| alike(text, other)).max()?;
        Some(excerpt(what, text, at))
    };
    // What a limit cut short agrees as far as it goes, so its end is no difference.
    let output = parting("output", |form| {
        form.limit.is_none().then_some(&form.output)
    });
    let value = parting("value", |form| {
        form.value.as_deref().filter(|_| !form.value_cut)
    });
    // Two records or errors may differ and print alike.
    let looks_same =
        |other: &&FormRecord| other.summary() == form.summary() && other.output == form.output;
    let inside = others
        .iter()
        .copied()
        .find(looks_same)
        .and_then(|other| inside(form, other));
    output
        .into_iter()
        .chain(value)
        .chain(inside)
        .fold(outcome(form, full), Cell::above)
}

/// What tells a form from another whose cell would be the same.
fn inside(form: &FormRecord, other: &FormRecord) -> Option<Cell> {
    match (&form.error, &other.error) {
        (Some(error), Some(other)) if error.message != other.message => {
            Some(Cell::code(error.message.clone()))
        }
        (Some(error), _) => error.subject.clone().map(Cell::code),
        _ => form.structure.clone().map(Cell::code),
    }
}

pub fn is_silent(form: &FormRecord) -> bool {
    form.status == FormStatus::Ok && form.value.is_none() && form.output.is_empty()
}

fn lines(output: &str) -> impl Iterator<Item = &str> {
    output.split_terminator('\n')
}

/// How many bytes two texts start with alike.
fn alike(a: &str, b: &str) -> usize {
    let same = a.chars().zip(b.chars()).take_while(|(a, b)| a == b);
    same.map(|(c, _)| c.len_utf8()).sum()
}

fn excerpt(what: &str, text: &str, at: usize) -> Cell {
    let position = text[..at].chars().count();
    let near = cut_start(&text[..at], BEFORE + 1) + &cut(&text[at..], AFTER + 1);
    let place = Cell::from(format!("{what} differs at character {}:", position + 1));
    let near = Cell::code(format!("\"{}\"", escape::visible(&near)));
    place.tone(Tone::Notice).above(near)
}
