//! The results of a comparison, side by side.
//!
//! Strategies that agree throughout share a column, which is how six fit into 80 columns. Where
//! even the groups do not fit, each form gets a row for each of its results instead.

use std::path::Path;

use thunklab_run::{Comparison, FormRecord, Verdict, forms_look_alike};
use thunklab_text::table::{Cell, Column, Format, GUTTER, Table};
use thunklab_text::{Screen, Tone, counted};

use super::outcome::{contrasted, is_silent};
use super::words::gist;
use crate::expressions::is_expression;

/// The typewriter characters in a line of LaTeX's `article`.
const PAGE_WIDTH: usize = 64;

pub fn section(comparison: &Comparison, format: Format, screen: Screen) -> String {
    let rows = rows(comparison);
    let notes = notes(comparison, &rows);
    if rows.is_empty() {
        let note = "No form has a value or prints anything. To add one that does, use -e EXPR.";
        return match format {
            Format::Latex => format!("% {note}\n"),
            _ => screen.paragraph(note, Tone::Plain),
        };
    }
    let width = if format == Format::Latex {
        PAGE_WIDTH
    } else {
        screen.width
    };
    let mut table = by_group(comparison, &comparison.columns(), &rows, screen.full);
    if format != Format::Markdown && !table.fits(Screen { width, ..screen }) {
        table = by_form(comparison, &rows, screen.full);
    }
    notes.into_iter().for_each(|note| table.note(note));
    match format {
        Format::Latex => table.latex_within(width),
        _ => table.render(format, screen),
    }
}

/// For a page of any width. Its last columns are those of `groups`, which hold positions of runs.
pub fn table(comparison: &Comparison, groups: &[Vec<usize>]) -> Table {
    let rows = rows(comparison);
    let mut table = by_group(comparison, groups, &rows, false);
    for note in notes(comparison, &rows) {
        table.note(note);
    }
    table
}

/// A form that shows something in some run.
struct Row<'a> {
    index: usize,
    form: &'a FormRecord,
    verdict: Verdict,
}

fn rows(comparison: &Comparison) -> Vec<Row<'_>> {
    let row = |(index, verdict): (usize, Verdict)| {
        let form = forms_at(comparison, index).find(|form| !is_silent(form))?;
        Some(Row {
            index,
            form,
            verdict,
        })
    };
    comparison
        .verdicts()
        .into_iter()
        .enumerate()
        .filter_map(row)
        .collect()
}

fn forms_at(comparison: &Comparison, index: usize) -> impl Iterator<Item = &FormRecord> {
    let runs = comparison.runs.iter();
    runs.filter_map(move |run| run.forms.get(index))
}

fn by_group(comparison: &Comparison, groups: &[Vec<usize>], rows: &[Row], full: bool) -> Table {
    let headings = groups
        .iter()
        .map(|group| names(comparison, group).join("\n"));
    let labels = Labels::of(comparison, rows);
    let mut table = Table::new(labels.columns().chain(headings.map(Column::left)));
    for row in rows {
        let results = groups.iter();
        let results = results.map(|group| result(comparison, group[0], row, full));
        table.push(labels.cells(row).chain(results));
    }
    table.keys(labels.columns().count())
}

fn by_form(comparison: &Comparison, rows: &[Row], full: bool) -> Table {
    let labels = Labels::of(comparison, rows);
    let headings = ["strategies", "result"].map(Column::left);
    let mut table = Table::new(labels.columns().chain(headings));
    for row in rows {
        table.rule();
        let mut lead: Vec<Cell> = labels.cells(row).collect();
        let is_tall = forms_at(comparison, row.index).any(|form| !form.output.is_empty());
        for group in comparison.columns_at(row.index) {
            if is_tall {
                table.rule();
            }
            let names = names(comparison, &group).join(", ");
            let cells = [names.into(), result(comparison, group[0], row, full)];
            table.push(lead.iter_mut().map(std::mem::take).chain(cells));
        }
    }
    table.keys(usize::MAX)
}

fn names(comparison: &Comparison, group: &[usize]) -> Vec<String> {
    match comparison.runs.len() {
        all if all == group.len() && all > 2 => vec![format!("all {all} strategies")],
        _ => (group.iter())
            .map(|&run| comparison.runs[run].strategy.clone())
            .collect(),
    }
}

fn result(comparison: &Comparison, run: usize, row: &Row, full: bool) -> Cell {
    let Some(form) = comparison.runs[run].forms.get(row.index) else {
        return Cell::from("not reached").tone(Tone::Faint);
    };
    let mut others: Vec<&FormRecord> = forms_at(comparison, row.index).collect();
    others.retain(|other| !forms_look_alike(form, other));
    contrasted(form, &others, full)
}

fn notes(comparison: &Comparison, rows: &[Row]) -> Vec<String> {
    let count = |verdict: Verdict| rows.iter().filter(|row| row.verdict == verdict).count();
    let forms = |count: usize| counted(count as u64, "form");
    let all_forms = || comparison.runs.iter().flat_map(|run| &run.forms);
    let mut notes = Vec::new();
    if all_forms().any(|form| !form.output.is_empty()) {
        notes.push(format!("{GUTTER}marks what a form printed."));
    }
    if let different @ 1.. = count(Verdict::Differ) {
        notes.push(format!("≠ The strategies differ on {}.", forms(different)));
    }
    let is_stopped = |row: &&Row| forms_at(comparison, row.index).any(FormRecord::is_unfinished);
    let undecided = rows.iter().filter(|row| row.verdict == Verdict::Undecided);
    let (stopped, others): (Vec<&Row>, Vec<&Row>) = undecided.partition(is_stopped);
    let is_apart = |row: &&Row| {
        let mut forms = forms_at(comparison, row.index);
        forms.any(|form| Verdict::of_forms(form, row.form) == Verdict::Differ)
            || forms_at(comparison, row.index).count() < comparison.runs.len()
    };
    let (later, hidden): (Vec<&Row>, Vec<&Row>) = others.into_iter().partition(is_apart);
    for (rows, reason) in [
        (
            stopped,
            "a limit stopped it, which is no proof of a different answer",
        ),
        (
            later,
            "it may depend on an earlier form that a limit stopped",
        ),
        (hidden, "a part is not computed, or is past --print-limit"),
    ] {
        if !rows.is_empty() {
            notes.push(format!("? Undecided on {}: {reason}.", forms(rows.len())));
        }
    }
    if comparison.agree && comparison.runs.len() > 1 {
        notes.push("The strategies agree.".to_owned());
        let holds = |word: &str| {
            all_forms().any(|it| it.structure.as_ref().is_some_and(|it| it.contains(word)))
        };
        if holds("#procedure(") {
            notes.push("Procedures match if the same `lambda` made them; what they would do is not compared.".to_owned());
        }
        if holds("#unforced") {
            notes.push("Streams and promises are compared as far as they were forced.".to_owned());
        }
    }
    notes
}

/// The columns that say which form a row is about.
struct Labels {
    marked: bool,
    with_file: bool,
}

impl Labels {
    fn of(comparison: &Comparison, rows: &[Row]) -> Self {
        let files = rows.iter().map(|row| &row.form.file);
        let mut files = files.filter(|file| !is_expression(file));
        let first = files.next();
        Self {
            marked: !comparison.agree,
            with_file: files.any(|file| Some(file) != first),
        }
    }

    fn columns(&self) -> impl Iterator<Item = Column> {
        let mark = self.marked.then(|| Column::left(""));
        mark.into_iter()
            .chain([Column::right("line"), Column::left("form")])
    }

    fn cells(&self, Row { form, verdict, .. }: &Row) -> impl Iterator<Item = Cell> {
        let mark = match verdict {
            Verdict::Agree => Cell::default(),
            Verdict::Undecided => Cell::from("?").tone(Tone::Notice),
            Verdict::Differ => Cell::from("≠").tone(Tone::Notice),
        };
        let line = if is_expression(&form.file) {
            "-e".to_owned()
        } else if self.with_file {
            let file = Path::new(&form.file).file_name().unwrap_or_default();
            format!("{}:{}", file.display(), form.line)
        } else {
            form.line.to_string()
        };
        let cells = [
            Cell::from(line).tone(Tone::Faint),
            Cell::code(gist(&form.source)),
        ];
        self.marked.then_some(mark).into_iter().chain(cells)
    }
}
