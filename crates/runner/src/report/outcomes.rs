//! What programs gave, in a few words, and the table of all cases side by side.

use thunklab_run::{FormRecord, Verdict};
use thunklab_text::table::{Cell, Column, Table};
use thunklab_text::{Tone, shorten};

use crate::design;
use crate::results::Results;
use crate::row::{Row, output, values, verdict};

/// How many characters of values, or of output, a table shows. The JSON and the CSV have all.
const SHOWN: usize = 48;
/// How many lines of values and failures a table shows of one run.
const LINES: usize = 4;

pub(super) fn cell(row: &Row) -> Cell {
    let marks = [(row.stale, "stale"), (!row.repeatable, "read a clock")];
    let marks = marks
        .into_iter()
        .filter(|mark| mark.0)
        .map(|(_, mark)| Cell::from(format!("({mark})")).tone(Tone::Notice));
    marks.fold(of_forms(&row.forms), Cell::above)
}

/// The output, then the values and the failures in their order.
pub(super) fn of_forms(forms: &[FormRecord]) -> Cell {
    let output = output(forms);
    let printed = if output.is_empty() {
        Cell::default()
    } else {
        Cell::code(format!("prints {}", shorten(&output, SHOWN)))
    };
    let telling: Vec<&FormRecord> = forms
        .iter()
        .filter(|form| !form.summary().is_empty())
        .collect();
    let belong_together = |a: &&FormRecord, b: &&FormRecord| {
        a.value.is_some() && b.value.is_some() || a.summary() == b.summary()
    };
    let mut lines: Vec<Cell> = telling.chunk_by(belong_together).map(line).collect();
    if lines.len() > LINES + 1 {
        let more = lines.split_off(LINES).len();
        lines.push(Cell::from(format!("and {more} more lines")).tone(Tone::Faint));
    }
    lines.into_iter().fold(printed, Cell::above)
}

/// Several values, or one failure that may have happened several times.
fn line(forms: &[&FormRecord]) -> Cell {
    let values = values(forms.iter().copied());
    if !values.is_empty() {
        return Cell::code(shorten(&values.join("; "), SHOWN));
    }
    let times = if forms.len() > 1 {
        format!(" ×{}", forms.len())
    } else {
        String::new()
    };
    let tone = if forms[0].error.is_some() {
        Tone::Bad
    } else {
        Tone::Notice
    };
    Cell::from(forms[0].summary() + &times).tone(tone)
}

/// A case's name. Results that print alike may differ, so it says unless they are known to agree.
fn judged(case: &str, rows: &[&Row]) -> Cell {
    Cell::from(case).above(match verdict(rows) {
        Some(Verdict::Differ) => Cell::from("(differ)").tone(Tone::Notice),
        Some(Verdict::Undecided) => Cell::from("(undecided)").tone(Tone::Notice),
        _ => Cell::default(),
    })
}

/// The cases without a sweep, each with its cells. With fewer than two, their own tables say it all.
fn unswept<'a>(results: &'a Results) -> Option<Vec<(&'a str, Vec<&'a Row>)>> {
    let cases = results.design.cases.iter().enumerate();
    let with_rows = |(index, case): (_, &'a design::Case)| {
        let cells = results
            .design
            .cells_of(index)
            .filter(|_| case.sweep.is_empty());
        let rows: Vec<&Row> = cells.flat_map(|cell| results.observed(cell)).collect();
        (!rows.is_empty()).then_some((&*case.name, rows))
    };
    Some(cases.filter_map(with_rows).collect::<Vec<_>>()).filter(|cases| cases.len() > 1)
}

/// A column for each strategy that most cases have, if that shows each case under two or more.
pub(super) fn by_strategy(results: &Results) -> Option<Table> {
    let cases = unswept(results)?;
    let under = |rows: &[&'_ Row], name: &str| rows.iter().position(|row| row.strategy == name);
    let mut names: Vec<&str> = Vec::new();
    let all_rows = || cases.iter().flat_map(|(_, rows)| rows);
    for name in all_rows().map(|row| row.strategy.as_str()) {
        let uses = || all_rows().filter(|row| row.strategy == name).count();
        if !names.contains(&name) && 2 * uses() > cases.len() {
            names.push(name);
        }
    }
    let mut table = Table::new(["case"].iter().chain(&names).copied().map(Column::left));
    for (case, rows) in &cases {
        let found: Vec<Option<usize>> = names.iter().map(|name| under(rows, name)).collect();
        let shown: Vec<&Row> = found.iter().flatten().map(|&at| rows[at]).collect();
        if shown.len() < 2 {
            return None;
        }
        let outcomes = found
            .into_iter()
            .map(|at| at.map(|at| cell(rows[at])).unwrap_or_default());
        table.push([judged(case, &shown)].into_iter().chain(outcomes));
    }
    if all_rows().any(|row| !names.contains(&row.strategy.as_str())) {
        table.note("Some cases have more strategies, which their own tables show.");
    }
    Some(table)
}

/// A row for each result of each case, with the strategies that gave it. It suits a narrow page.
pub(super) fn by_result(results: &Results) -> Option<Table> {
    let mut table = Table::new(["case", "result", "under"].map(Column::left));
    for (case, rows) in unswept(results)? {
        let groups = super::differences::groups(&rows);
        table.rule();
        for (position, group) in groups.iter().enumerate() {
            let under = if groups.len() == 1 && rows.len() > 2 {
                format!("all {}", rows.len())
            } else {
                super::differences::names(group)
            };
            table.push([
                if position == 0 {
                    judged(case, &rows)
                } else {
                    Cell::default()
                },
                cell(group[0]),
                under.into(),
            ]);
        }
    }
    Some(table)
}
