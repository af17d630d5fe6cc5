//! The stored explanations of a case's differences, each with its place marked in the program.

use thunklab_run::{Difference, parting};
use thunklab_text::escape::visible_lines;

use crate::design::{Cell, Setup};
use crate::results::Results;

/// How many characters are shown of the marked text, and on each side of it.
const SHOWN: usize = 400;

pub(super) struct Explanation {
    pub name: &'static str,
    pub place: String,
    /// The forms that it explains.
    pub lines: String,
    /// The lines that hold the place: the text before it, in it and after it.
    pub source: Option<[String; 3]>,
    /// In pieces, each with whether it is code.
    pub explanation: Vec<(String, bool)>,
    pub others: Option<String>,
}

/// `cells` are those of one case and point.
pub(super) fn of(results: &Results, cells: &[Cell]) -> Vec<Explanation> {
    let design = &results.design;
    let differences = cells.iter().filter_map(|&cell| {
        // `--only` keeps a row although the strategy that it was compared with has changed.
        let row = results.current(cell)?;
        // The first release also explained what only seemed to differ.
        parting(&results.current(design.reference(cell)?)?.forms, &row.forms)?;
        let all = row.difference.iter().chain(&row.later_differences);
        (row.compared_with == design.compared_with(cell)).then_some(all)
    });
    let cause = |alike: Vec<&Difference>| {
        let (difference, pieces) = (alike[0], alike[0].pieces());
        Explanation {
            name: difference.cause.name(),
            place: format!(
                "{}:{}:{}",
                difference.file, difference.line, difference.column
            ),
            lines: difference.lines(),
            source: marked(&design.cases[cells[0].case].setup, difference),
            explanation: pieces
                .map(|(text, is_code)| (text.to_owned(), is_code))
                .collect(),
            others: Difference::others(&alike),
        }
    };
    Difference::gather(differences.flatten())
        .into_iter()
        .map(cause)
        .collect()
}

/// `None` for a file that the program loaded, whose text is not stored.
fn marked(setup: &Setup, difference: &Difference) -> Option<[String; 3]> {
    let sources = setup.sources();
    let text = sources
        .iter()
        .find(|it| it.name() == difference.file)?
        .text();
    let offset = |line: usize, column: usize| {
        let lines = text.split_inclusive('\n').take(line.checked_sub(1)?);
        let start: usize = lines.map(str::len).sum();
        let before = text[start..].chars().take(column.checked_sub(1)?);
        Some(start + before.map(char::len_utf8).sum::<usize>())
    };
    let start = offset(difference.line, difference.column)?;
    let end = offset(difference.end_line, difference.end_column)?;
    let before = text[..start].rsplit('\n').next()?;
    let after = text[end..].split('\n').next()?;
    let parts = [
        thunklab_text::cut_start(before, SHOWN),
        thunklab_text::cut(text.get(start..end)?, SHOWN),
        thunklab_text::cut(after, SHOWN),
    ];
    Some(parts.map(|part| visible_lines(&part).into_owned()))
}
