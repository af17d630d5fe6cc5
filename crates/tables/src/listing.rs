//! Source text with a note under each marked place.
//!
//! A line may have many marks, nested in each other, so each gets a row of its own.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use thunklab_evaluator::{Place, Source};
use thunklab_text::{Screen, Tone, escape};
use unicode_width::UnicodeWidthChar;

/// Of a file with more lines, only those near a mark are shown without `--full`.
const WHOLE_FILE: usize = 40;
const TAB: usize = 8;

pub struct Mark<'a> {
    pub place: &'a Place,
    pub label: String,
    pub tone: Tone,
}

/// The files come in the order of their first marks.
pub fn annotated(mut marks: Vec<Mark>, screen: Screen) -> String {
    let mut pages = Vec::new();
    while let Some(source) = marks.first().map(|mark| mark.place.source()) {
        let here = marks.extract_if(.., |mark| mark.place.file() == source.name());
        let mut here: Vec<Mark> = here.collect();
        here.sort_by_key(|mark| mark.place.range().start);
        pages.push(file(source, &here, screen));
    }
    pages.join("\n")
}

fn file(source: &Source, marks: &[Mark], screen: Screen) -> String {
    let mut by_line: BTreeMap<usize, Vec<&Mark>> = BTreeMap::new();
    for mark in marks {
        by_line.entry(mark.place.line()).or_default().push(mark);
    }
    let count = source.text().lines().count();
    let near: BTreeSet<usize> = by_line.keys().flat_map(|&at| [at - 1, at]).collect();
    let digits = count.to_string().len();
    let room = screen.width.saturating_sub(digits + 3).max(TAB);
    let row = |margin: &str, text: &str| {
        let margin = screen.paint(&format!("{margin:>digits$} │"), Tone::Faint);
        format!("{margin} {text}").trim_end().to_owned() + "\n"
    };
    let mut page = screen.paragraph(source.name(), Tone::Strong);
    let (mut offset, mut skipping) = (0, false);
    for (line, number) in source.text().lines().zip(1..) {
        let start = offset;
        offset += line.len() + 1;
        if !(screen.full || count <= WHOLE_FILE || near.contains(&number)) {
            if !std::mem::replace(&mut skipping, true) {
                page += &screen.paint(&format!("{:>digits$}", "⋮"), Tone::Faint);
                page += "\n";
            }
            continue;
        }
        skipping = false;
        let mut marks = by_line.get(&number).into_iter().flatten().peekable();
        for (index, piece) in pieces(line, start, room).iter().enumerate() {
            let is_here = |mark: &&&Mark| mark.place.range().start < piece.end;
            let here: Vec<_> = std::iter::from_fn(|| marks.next_if(is_here)).collect();
            // The rest of a very long line is shown only where it has marks.
            if index > 1 && here.is_empty() && !screen.full {
                continue;
            }
            let margin = (index == 0).then(|| number.to_string());
            page += &row(margin.as_deref().unwrap_or("…"), &piece.text);
            for mark in here {
                for note in notes(mark, piece.columns(mark.place.range()), room) {
                    page += &row("", &screen.paint(&note, mark.tone));
                }
            }
        }
    }
    page
}

/// As much of a line as fits on the screen.
#[derive(Default)]
struct Piece {
    text: String,
    /// The offset in the source and the column on the screen of each character.
    starts: Vec<(usize, usize)>,
    end: usize,
    width: usize,
}

impl Piece {
    fn columns(&self, range: Range<usize>) -> Range<usize> {
        let column = |offset: usize| {
            let at = self.starts.partition_point(|start| start.0 < offset);
            self.starts.get(at).map_or(self.width, |start| start.1)
        };
        column(range.start)..column(range.end)
    }
}

fn pieces(line: &str, start: usize, room: usize) -> Vec<Piece> {
    let (mut pieces, mut piece) = (Vec::new(), Piece::default());
    for (at, c) in line.char_indices() {
        let (c, repeats) = match c {
            '\t' => (' ', TAB - piece.width % TAB),
            _ if escape::is_control(c) => ('\u{fffd}', 1),
            _ => (c, 1),
        };
        let width = c.width().unwrap_or(0) * repeats;
        if piece.width + width > room {
            pieces.push(std::mem::take(&mut piece));
        }
        piece.starts.push((start + at, piece.width));
        piece.text.extend(std::iter::repeat_n(c, repeats));
        piece.width += width;
        piece.end = start + at + 1;
    }
    pieces.push(piece);
    pieces
}

/// The label goes after the underline, or else before it, or else below.
fn notes(mark: &Mark, columns: Range<usize>, room: usize) -> Vec<String> {
    let (label, indent) = (&mark.label, columns.start);
    let underline = "^".repeat(columns.len().max(1));
    if indent + underline.len() + 1 + label.len() <= room {
        vec![format!("{:indent$}{underline} {label}", "")]
    } else if label.len() < indent {
        vec![format!("{:>indent$}{underline}", format!("{label} "))]
    } else {
        let below = indent.min(room.saturating_sub(label.len()));
        let label = format!("{:below$}{label}", "");
        vec![format!("{:indent$}{underline}", ""), label]
    }
}
