//! The results of a comparison, side by side.
//!
//! Strategies that agree throughout share a column, which is how six fit into 80 columns. Where
//! even the groups do not fit, each form gets a row for each of its results instead.

use std::path::Path;

use thunklab_analysis::table::{Cell, Column, Format, Screen, Table, Tone};
use thunklab_analysis::{Comparison, FormRecord, FormStatus, Verdict};

/// How much of a form's text is enough to know it by.
const FORM_LENGTH: usize = 48;
/// Texts that start alike for longer than this may look the same once they are cut.
const ALIKE: usize = 40;
/// How much is shown on each side of the place where such texts part.
const BEFORE: usize = 8;
const AFTER: usize = 16;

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
    let cut = format != Format::Markdown && !screen.full;
    let mut table = by_group(comparison, &rows, cut);
    if format == Format::Text && !table.fits(screen) {
        table = by_form(comparison, &rows, cut);
    }
    notes.into_iter().for_each(|note| table.note(note));
    table.render(format, screen)
}

/// What a form printed, above its value or why it has none.
pub fn outcome(form: &FormRecord) -> Cell {
    let result = match form.status {
        FormStatus::Ok => Cell::code(form.summary()),
        FormStatus::Error => Cell::from(form.summary()).tone(Tone::Bad),
        _ => Cell::from(form.summary()).tone(Tone::Notice),
    };
    match form.output.as_str() {
        "" if is_silent(form) => Cell::from("no value").tone(Tone::Faint),
        "" => result,
        output => Cell::code(format!("prints {}", quoted(output))).above(result),
    }
}

pub fn is_silent(form: &FormRecord) -> bool {
    form.status == FormStatus::Ok && form.value.is_none() && form.output.is_empty()
}

/// A form that shows something in some run.
struct Row<'a> {
    index: usize,
    form: &'a FormRecord,
    verdict: Verdict,
}

fn rows(comparison: &Comparison) -> Vec<Row<'_>> {
    let row = |index: usize| {
        let form = forms_at(comparison, index).find(|form| !is_silent(form))?;
        let verdict = comparison.verdict(index);
        Some(Row {
            index,
            form,
            verdict,
        })
    };
    (0..comparison.form_count()).filter_map(row).collect()
}

fn forms_at(comparison: &Comparison, index: usize) -> impl Iterator<Item = &FormRecord> {
    let runs = comparison.runs.iter();
    runs.filter_map(move |run| run.forms.get(index))
}

fn by_group(comparison: &Comparison, rows: &[Row], cut: bool) -> Table {
    let groups = comparison.groups();
    let headings = groups
        .iter()
        .map(|group| names(comparison, group).join("\n"));
    let labels = Labels::of(comparison, rows);
    let mut table = Table::new(labels.columns().chain(headings.map(Column::left)));
    for row in rows {
        let results = groups.iter();
        let results = results.map(|group| result(comparison, group[0], row, cut));
        table.push(labels.cells(row).chain(results));
    }
    table.keys(labels.columns().count())
}

fn by_form(comparison: &Comparison, rows: &[Row], cut: bool) -> Table {
    let labels = Labels::of(comparison, rows);
    let headings = ["strategies", "result"].map(Column::left);
    let mut table = Table::new(labels.columns().chain(headings));
    for row in rows {
        table.rule();
        let mut lead: Vec<Cell> = labels.cells(row).collect();
        for group in comparison.groups_at(row.index) {
            let names = names(comparison, &group).join(", ");
            let cells = [names.into(), result(comparison, group[0], row, cut)];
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

fn result(comparison: &Comparison, run: usize, row: &Row, cut: bool) -> Cell {
    let Some(form) = comparison.runs[run].forms.get(row.index) else {
        return Cell::from("not reached").tone(Tone::Faint);
    };
    if !cut || row.verdict != Verdict::Different {
        return outcome(form);
    }
    let others = || forms_at(comparison, row.index).filter(|other| !other.value_cut);
    let output = parting(
        "output",
        &form.output,
        others().map(|it| it.output.as_str()),
    );
    let values = others().filter_map(|other| other.value.as_deref());
    let value = form.value.as_deref().filter(|_| !form.value_cut);
    let value = value.and_then(|value| parting("value", value, values));
    output
        .into_iter()
        .chain(value)
        .fold(outcome(form), Cell::above)
}

/// Where `text` parts from the one that is most like it, if that is too far in to be seen.
fn parting<'a>(what: &str, text: &str, others: impl Iterator<Item = &'a str>) -> Option<Cell> {
    let alike = |other: &str| {
        text.chars()
            .zip(other.chars())
            .take_while(|(a, b)| a == b)
            .count()
    };
    let alike = others.filter(|&other| other != text).map(alike).max();
    let alike = alike.filter(|&alike| alike > ALIKE)?;
    let mut rest = text.chars().skip(alike - BEFORE);
    let near: String = rest.by_ref().take(BEFORE + AFTER).collect();
    let more = if rest.next().is_some() { "…" } else { "" };
    let place = Cell::from(format!("{what} differs at character {}:", alike + 1));
    Some(
        place
            .tone(Tone::Notice)
            .above(Cell::code(format!("…{near}{more}"))),
    )
}

fn notes(comparison: &Comparison, rows: &[Row]) -> Vec<String> {
    let count = |verdict: Verdict| rows.iter().filter(|row| row.verdict == verdict).count();
    let forms = |count: usize| format!("{count} form{}", if count == 1 { "" } else { "s" });
    let mut notes = Vec::new();
    if let different @ 1.. = count(Verdict::Different) {
        notes.push(format!("≠ The strategies differ on {}.", forms(different)));
    }
    if let undecided @ 1.. = count(Verdict::Undecided) {
        let forms = forms(undecided);
        notes.push(format!(
            "? Not all finished {forms}, which is no proof of a different answer."
        ));
    }
    let mut all_forms = comparison.runs.iter().flat_map(|run| &run.forms);
    if comparison.agree && comparison.runs.len() > 1 {
        let cut = all_forms.any(|form| form.value_cut || form.limit.is_some());
        let extent = if cut { ", as far as they got" } else { "" };
        notes.push(format!("The strategies agree{extent}."));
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
            Verdict::Same => Cell::default(),
            Verdict::Undecided => Cell::from("?").tone(Tone::Notice),
            Verdict::Different => Cell::from("≠").tone(Tone::Notice),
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

fn is_expression(file: &str) -> bool {
    file.starts_with("<-e")
}

/// The start of a form's text, on one line.
pub fn gist(source: &str) -> String {
    let lines: Vec<&str> = source.lines().map(str::trim).take(FORM_LENGTH).collect();
    let text = lines.join(" ");
    match text.char_indices().nth(FORM_LENGTH) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// As a Scheme string. The table spells out control characters.
fn quoted(output: &str) -> String {
    format!("\"{}\"", output.replace('\\', "\\\\").replace('"', "\\\""))
}
