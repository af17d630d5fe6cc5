//! One table, written as text, Markdown, CSV or LaTeX.
//!
//! Cells hold users' text as it is. Each writer escapes it, so it stays text in every format.

mod documents;
mod terminal;
mod view;

use crate::{Screen, Tone};

/// Starts each line of what a program printed.
pub const GUTTER: &str = "│ ";

#[derive(Clone, Debug, Default)]
pub struct Table {
    title: Option<String>,
    columns: Vec<Column>,
    rows: Vec<Row>,
    notes: Vec<String>,
    keys: usize,
    rule_next: bool,
}

#[derive(Clone, Debug)]
pub struct Column {
    heading: String,
    right: bool,
}

#[derive(Clone, Debug)]
struct Row {
    cells: Vec<Cell>,
    rule_above: bool,
}

/// Lines of text, one below the other.
#[derive(Clone, Debug, Default)]
pub struct Cell(Vec<Line>);

#[derive(Clone, Debug)]
struct Line {
    text: String,
    code: bool,
    tone: Tone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Markdown,
    Csv,
    Latex,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        Self {
            columns: columns.into_iter().collect(),
            keys: 1,
            ..Self::default()
        }
    }

    pub fn titled(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// A text table too wide for its screen comes in parts, and each repeats the first `count`
    /// columns. The default is one.
    pub fn keys(mut self, count: usize) -> Self {
        self.keys = count;
        self
    }

    /// Missing cells are empty.
    pub fn push(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let mut cells: Vec<Cell> = cells.into_iter().collect();
        cells.resize(self.columns.len(), Cell::default());
        let rule_above = std::mem::take(&mut self.rule_next) && !self.rows.is_empty();
        self.rows.push(Row { cells, rule_above });
    }

    /// Sets the next row apart from those before it.
    pub fn rule(&mut self) {
        self.rule_next = true;
    }

    /// A line below the table. CSV leaves it out, and the title too.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn render(&self, format: Format, screen: Screen) -> String {
        match format {
            Format::Text => self.text(screen),
            Format::Markdown => self.markdown(),
            Format::Csv => self.csv(),
            Format::Latex => self.latex(),
        }
    }
}

impl Column {
    /// A line end in the heading starts a new line of it.
    pub fn left(heading: impl Into<String>) -> Self {
        Self {
            heading: heading.into(),
            right: false,
        }
    }

    /// For numbers, which are never broken across lines.
    pub fn right(heading: impl Into<String>) -> Self {
        Self {
            right: true,
            ..Self::left(heading)
        }
    }
}

impl Cell {
    /// Program text or a value: in a typewriter face, and cut in a text table when it is long.
    pub fn code(text: impl Into<String>) -> Self {
        Self::line(text.into(), true)
    }

    /// One line of what a program printed.
    pub fn output(line: &str) -> Self {
        Self::code(format!("{GUTTER}{line}"))
    }

    pub fn tone(mut self, tone: Tone) -> Self {
        self.0.iter_mut().for_each(|line| line.tone = tone);
        self
    }

    /// Puts the lines of `below` under this cell's.
    pub fn above(mut self, below: Cell) -> Self {
        self.0.extend(below.0);
        self
    }

    fn line(text: String, code: bool) -> Self {
        let tone = Tone::Plain;
        let line = (!text.is_empty()).then_some(Line { text, code, tone });
        Self(line.into_iter().collect())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::line(text, false)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<u64> for Cell {
    fn from(number: u64) -> Self {
        number.to_string().into()
    }
}
