//! What a run gave, in one cell, and the table of all cases side by side.

use thunklab_run::{Verdict, forms_look_alike, gather};
use thunklab_text::table::{Cell, Column, Table};
use thunklab_text::{Tone, excerpt};

use super::differences::names;
use super::forms::{Form, Forms, result, warnings};
use crate::design;
use crate::results::Results;
use crate::row::{Row, verdict};

/// How many forms one cell shows, and how many of a case the table of all cases does.
const IN_A_CELL: usize = 4;
const OF_A_CASE: usize = 6;
/// How many characters of a form name it inside a cell.
const LABEL: usize = 24;

/// `rows` are those of its case and point. Where several forms show something, each is named.
pub(super) fn cell(row: &Row, rows: &[&Row]) -> Cell {
    let forms = Forms::of(rows, IN_A_CELL);
    let named = |form: &Form| {
        let given = result(row, form.index, rows);
        let label = excerpt(&form.record.source, LABEL);
        let lines: Vec<_> = given.lines().collect();
        match lines[..] {
            _ if forms.shown.len() == 1 => given.clone(),
            [(value, true, _)] if row.forms[form.index].output.is_empty() => {
                Cell::code(format!("{label} => {value}"))
            }
            _ => Cell::code(format!("{label} =>")).above(given.clone()),
        }
    };
    let lines = forms.shown.iter().map(named).chain(forms.more());
    warned(lines.fold(Cell::default(), Cell::above), row)
}

fn warned(cell: Cell, row: &Row) -> Cell {
    let warnings = warnings(row).map(|it| Cell::from(it).tone(Tone::Notice));
    warnings.fold(cell, Cell::above)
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

/// Where a case's name stands among its forms.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Name {
    Beside,
    /// That saves a column.
    Above,
}

fn overview<'a>(name: Name, headings: impl IntoIterator<Item = &'a str>) -> Table {
    let [mark, line, form] = Form::columns();
    let keys = match name {
        Name::Beside => vec![Column::left("case"), mark, line, form],
        Name::Above => vec![mark, line, Column::left("case and form")],
    };
    let count = keys.len();
    Table::new(
        keys.into_iter()
            .chain(headings.into_iter().map(Column::left)),
    )
    .keys(count)
}

/// `results` gives the cells of each row that a form takes.
fn add_case(
    table: &mut Table,
    (case, place): (&str, Name),
    rows: &[&Row],
    results: impl Fn(&Form) -> Vec<Vec<Cell>>,
) {
    let (forms, mut name) = (Forms::of(rows, OF_A_CASE), judged(case, rows));
    let unused = usize::from(place == Name::Above);
    table.rule();
    if place == Name::Above {
        let name = std::mem::take(&mut name).tone(Tone::Strong);
        table.push([Cell::default(), Cell::default(), name]);
    }
    for form in &forms.shown {
        let mut labels = form.cells();
        for cells in results(form) {
            let keys = [&mut name].into_iter().chain(&mut labels);
            table.push(keys.skip(unused).map(std::mem::take).chain(cells));
        }
    }
    let nothing = forms.shown.is_empty().then(|| "no value or output".into());
    if let Some(words) = forms.more().or(nothing) {
        let cells = [name, Cell::default(), Cell::default(), words];
        table.push(cells.into_iter().skip(unused));
    }
}

/// A column for each strategy that most cases have, if that shows each case under two or more.
pub(super) fn by_strategy(results: &Results) -> Option<Table> {
    let cases = unswept(results)?;
    let mut names: Vec<&str> = Vec::new();
    let all_rows = || cases.iter().flat_map(|(_, rows)| rows);
    for name in all_rows().map(|row| row.strategy.as_str()) {
        let uses = || all_rows().filter(|row| row.strategy == name).count();
        if !names.contains(&name) && 2 * uses() > cases.len() {
            names.push(name);
        }
    }
    let mut table = overview(Name::Beside, names.iter().copied());
    for (case, rows) in &cases {
        let under = |name: &&str| rows.iter().copied().find(|row| row.strategy == *name);
        let found: Vec<Option<&Row>> = names.iter().map(under).collect();
        let shown: Vec<&Row> = found.iter().flatten().copied().collect();
        if shown.len() < 2 {
            return None;
        }
        add_case(&mut table, (case, Name::Beside), &shown, |form| {
            let cell = |row: &Row| warned(result(row, form.index, &shown), row);
            vec![
                found
                    .iter()
                    .map(|row| row.map(cell).unwrap_or_default())
                    .collect(),
            ]
        });
    }
    if all_rows().any(|row| !names.contains(&row.strategy.as_str())) {
        table.note("Some cases have more strategies, which their own tables show.");
    }
    Some(table)
}

/// A row for each result of each form, with the strategies that gave it. It suits a narrow page.
pub(super) fn by_result(results: &Results, name: Name) -> Option<Table> {
    let mut table = overview(name, ["result", "under"]).keys(usize::MAX);
    for (case, rows) in unswept(results)? {
        add_case(&mut table, (case, name), &rows, |form| {
            let are_alike = |a: usize, b: usize| {
                rows[a].stale == rows[b].stale
                    && match [a, b].map(|at| rows[at].forms.get(form.index)) {
                        [Some(a), Some(b)] => forms_look_alike(a, b),
                        [a, b] => a.is_none() && b.is_none(),
                    }
            };
            let cells = |group: Vec<usize>| {
                let group: Vec<&Row> = group.into_iter().map(|at| rows[at]).collect();
                let under = match rows.len() {
                    all if all == group.len() && all > 2 => format!("all {all}"),
                    _ => names(&group),
                };
                let given = warned(result(group[0], form.index, &rows), group[0]);
                vec![given, under.into()]
            };
            gather(rows.len(), are_alike)
                .into_iter()
                .map(cells)
                .collect()
        });
    }
    Some(table)
}
