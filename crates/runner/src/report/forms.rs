//! The results of one case, form by form.

use thunklab_run::{FormRecord, Verdict, forms_look_alike};
use thunklab_tables::outcome::{contrasted, is_silent};
use thunklab_tables::words::gist;
use thunklab_text::table::{Cell, Column, GUTTER, Table};
use thunklab_text::{Tone, counted, shorten};

use super::differences::groups;
use crate::design::RUN;
use crate::row::Row;

/// How many characters of a value, or of a line of output, a table shows. The JSON has all.
const SHOWN: usize = 48;
/// How many forms a case's own table shows.
const MOST_FORMS: usize = 40;

/// A form that shows something under some strategy.
pub(super) struct Form<'a> {
    pub index: usize,
    pub record: &'a FormRecord,
    verdict: Verdict,
}

/// The forms of some rows, which are those of one case and point.
pub(super) struct Forms<'a> {
    pub shown: Vec<Form<'a>>,
    pub left_out: usize,
}

impl<'a> Forms<'a> {
    /// Of more than `most`, those that differ are kept first, and then the last.
    pub fn of(rows: &[&'a Row], most: usize) -> Self {
        let comparable = rows.iter().filter(|row| row.is_comparable());
        let verdicts = Verdict::among(&comparable.map(|row| &row.forms[..]).collect::<Vec<_>>());
        let form = |index: usize| {
            let mut records = rows.iter().filter_map(|row| row.forms.get(index));
            Some(Form {
                index,
                record: records.find(|form| !is_silent(form))?,
                verdict: verdicts.get(index).copied().unwrap_or(Verdict::Agree),
            })
        };
        let longest = rows.iter().map(|row| row.forms.len()).max().unwrap_or(0);
        let mut shown: Vec<Form> = (0..longest).filter_map(form).collect();
        let last = shown.last().map(|form| form.index);
        shown.sort_by_key(|it| (std::cmp::Reverse(it.verdict), Some(it.index) != last));
        let left_out = shown.split_off(most.min(shown.len())).len();
        shown.sort_by_key(|form| form.index);
        Self { shown, left_out }
    }

    pub fn more(&self) -> Option<Cell> {
        let more = format!("… {}", counted(self.left_out as u64, "more form"));
        (self.left_out > 0).then(|| Cell::from(more).tone(Tone::Faint))
    }
}

impl Form<'_> {
    pub fn columns() -> [Column; 3] {
        [
            Column::left(""),
            Column::right("line"),
            Column::left("form"),
        ]
    }

    /// Its mark, its line and its text.
    pub fn cells(&self) -> [Cell; 3] {
        let mark = match self.verdict {
            Verdict::Agree => "",
            Verdict::Undecided => "?",
            Verdict::Differ => "≠",
        };
        let line = match self.record.file == RUN {
            true => "run".to_owned(),
            false => self.record.line.to_string(),
        };
        [
            Cell::from(mark).tone(Tone::Notice),
            Cell::from(line).tone(Tone::Faint),
            Cell::code(gist(&self.record.source)),
        ]
    }
}

/// What a form printed, line by line, and then its value or its failure. It also shows how it
/// differs from the same form in `rows`, where that would not be seen.
pub(super) fn result(row: &Row, index: usize, rows: &[&Row]) -> Cell {
    let Some(form) = row.forms.get(index) else {
        return Cell::from("not reached").tone(Tone::Faint);
    };
    let others = rows.iter().filter_map(|row| row.forms.get(index));
    let others: Vec<&FormRecord> = others.filter(|it| !forms_look_alike(form, it)).collect();
    let whole = contrasted(form, &others, false);
    let short = whole.lines().map(|(text, is_code, tone)| match is_code {
        true => Cell::code(shorten(text, SHOWN)).tone(tone),
        false => Cell::from(text).tone(tone),
    });
    short.fold(Cell::default(), Cell::above)
}

/// Why a row may not be what a new run would give.
pub(super) fn warnings(row: &Row) -> impl Iterator<Item = &'static str> {
    let all = [(row.stale, "(stale)"), (!row.repeatable, "(read a clock)")];
    all.into_iter().filter(|it| it.0).map(|it| it.1)
}

/// A row for each form, and a column for the strategies that agree throughout. `None` if at most
/// one form shows anything, so that one cell can hold a run's result.
pub(super) fn table(rows: &[&Row]) -> Option<Table> {
    let forms = Some(Forms::of(rows, MOST_FORMS)).filter(|it| it.shown.len() > 1)?;
    let groups = groups(rows);
    let heading = |group: &Vec<&Row>| {
        let names = group.iter().map(|row| row.strategy.as_str());
        let lines: Vec<&str> = names
            .chain(warnings(group[0]).map(|it| it as &str))
            .collect();
        Column::left(lines.join("\n"))
    };
    // The marks have no column if there are none.
    let unmarked = usize::from(forms.shown.iter().all(|it| it.verdict == Verdict::Agree));
    let labels = Form::columns().into_iter().skip(unmarked);
    let mut table = Table::new(labels.chain(groups.iter().map(heading))).keys(3 - unmarked);
    for form in &forms.shown {
        let results = groups.iter().map(|it| result(it[0], form.index, rows));
        table.push(form.cells().into_iter().skip(unmarked).chain(results));
    }
    if forms.left_out > 0 {
        let more = counted(forms.left_out as u64, "more form");
        table.note(format!("results.json has {more}."));
    }
    Some(table)
}

/// What the signs in some tables mean.
pub(super) fn legend<'a>(tables: impl IntoIterator<Item = &'a Table>) -> Option<String> {
    let mut meanings = [
        ("≠", "marks a form whose results differ", false),
        ("?", "marks one on which that is undecided", false),
        (GUTTER, "starts a line that a form printed", false),
    ];
    let cells = tables.into_iter().flat_map(Table::rows).flat_map(|it| it.0);
    for (text, is_code, tone) in cells.flat_map(Cell::lines) {
        for (sign, _, is_used) in &mut meanings {
            *is_used |= match *sign {
                GUTTER => is_code && text.starts_with(GUTTER),
                _ => tone == Tone::Notice && text == *sign,
            };
        }
    }
    if !meanings[0].2 {
        meanings[1].1 = "marks a form on which it is undecided whether the results agree";
    }
    let used = meanings.iter().filter(|it| it.2);
    let used: Vec<String> = used
        .map(|it| format!("{} {}.", it.0.trim(), it.1))
        .collect();
    (!used.is_empty()).then(|| used.join(" "))
}
