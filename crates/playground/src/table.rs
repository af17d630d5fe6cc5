//! A table for the page to lay out, with its text for the clipboard.

use serde::Serialize;
use thunklab_text::table::{Cell, Table};
use thunklab_text::{Tone, counted, cut};

use crate::wording::{Prose, prose, reworded, shown};

/// More would make the page slow.
const MOST_ROWS: usize = 200;
/// The characters in one line of a cell.
pub const LONGEST_LINE: usize = 400;

#[derive(Serialize)]
pub struct TableData {
    title: Option<String>,
    columns: Vec<Column>,
    rows: Vec<Row>,
    notes: Vec<Prose>,
    pub markdown: String,
    pub latex: String,
}

#[derive(Serialize)]
struct Column {
    heading: String,
    right: bool,
}

#[derive(Serialize)]
struct Row {
    cells: Vec<Vec<Line>>,
    rule: bool,
}

#[derive(Serialize)]
pub struct Line {
    pub text: String,
    pub code: bool,
    pub tone: &'static str,
}

impl From<&Table> for TableData {
    fn from(table: &Table) -> Self {
        let columns = table.columns().iter().map(|it| Column {
            heading: it.heading().to_owned(),
            right: it.is_right(),
        });
        let rows = table.rows().take(MOST_ROWS).map(|(cells, rule)| Row {
            cells: cells.iter().map(lines).collect(),
            rule,
        });
        let more = table.rows().skip(MOST_ROWS).count() as u64;
        let more = (more > 0).then(|| {
            let more = counted(more, "more row");
            format!("… and {more}. A copy of the table has them all.")
        });
        let notes = more.iter().chain(table.notes());
        Self {
            title: table.title().map(str::to_owned),
            columns: columns.collect(),
            rows: rows.collect(),
            notes: notes.map(|note| prose(note)).collect(),
            markdown: table.markdown(),
            latex: table.latex(),
        }
    }
}

fn lines(cell: &Cell) -> Vec<Line> {
    let line = |(text, code, tone): (&str, bool, Tone)| Line {
        text: match (code, tone) {
            (true, _) => shown(&cut(text, LONGEST_LINE)),
            // An error's kind reads better as words, and wraps better.
            (_, Tone::Bad) => text.replace('-', " "),
            _ => shown(&reworded(text)),
        },
        code,
        tone: tone_name(tone),
    };
    cell.lines().map(line).collect()
}

pub fn tone_name(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "plain",
        Tone::Faint => "faint",
        Tone::Strong => "strong",
        Tone::Good => "good",
        Tone::Bad => "bad",
        Tone::Notice => "notice",
    }
}
