//! Whether the strategies of a case agree, and where they first do not.
//!
//! A report runs nothing, so all that it says of a difference must be in the stored rows.

use thunklab_run::{Verdict, forms_look_alike, gather, parting, runs_look_alike};
use thunklab_text::table::{Cell, Column, Table};
use thunklab_text::{escape, excerpt, shorten};

use super::causes::{self, Explanation};
use super::forms::result;
use crate::design;
use crate::results::Results;
use crate::row::{Row, verdict};
use crate::sweep::describe;

/// How many characters of a form are quoted.
const QUOTED: usize = 80;

/// The first form of a case that differs between strategies, or that only some of them finish.
pub(super) struct FirstDifference {
    /// As in `try.scm:4, at n = 5`.
    pub place: String,
    pub form: String,
    pub is_undecided: bool,
    /// What the form gave, and under which strategies.
    pub table: Table,
    /// Why the strategies differ at that point, on this form or a later one.
    pub causes: Vec<Explanation>,
}

pub(super) fn first(results: &Results, case: usize) -> Option<FirstDifference> {
    let cells: Vec<_> = results.design.cells_of(case).collect();
    cells
        .chunk_by(|a, b| a.point == b.point)
        .find_map(|at_point| {
            let rows: Vec<&Row> = at_point
                .iter()
                .filter_map(|&cell| results.current(cell).filter(|row| row.is_comparable()))
                .collect();
            let mut difference = between(&rows)?;
            difference.causes = causes::of(results, at_point);
            Some(difference)
        })
}

fn between(rows: &[&Row]) -> Option<FirstDifference> {
    let runs: Vec<_> = rows.iter().map(|row| &row.forms[..]).collect();
    let pairs = (0..runs.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let at = pairs.filter_map(|(a, b)| parting(runs[a], runs[b])).min()?;
    let there: Vec<&Row> = rows
        .iter()
        .copied()
        .filter(|it| at < it.forms.len())
        .collect();
    let groups = grouped(&there, |a, b| forms_look_alike(&a.forms[at], &b.forms[at]));
    let mut table = Table::new(["gives", "under"].map(Column::left));
    for group in &groups {
        let form = &group[0].forms[at];
        let message = form
            .error
            .as_ref()
            .map(|error| shorten(&error.message, QUOTED));
        let given = result(group[0], at, &[])
            .above(message.unwrap_or_default().into())
            .above(Cell::code(shorten(
                form.structure.as_deref().unwrap_or(""),
                QUOTED,
            )));
        table.push([given, names(group).into()]);
    }
    let (form, point) = (&groups[0][0].forms[at], &rows[0].parameters);
    let point = if point.is_empty() {
        String::new()
    } else {
        format!(", at {}", describe(point))
    };
    Some(FirstDifference {
        place: format!("{}:{}{point}", form.file, form.line),
        form: escape::visible(&excerpt(&form.source, QUOTED)).into_owned(),
        is_undecided: Verdict::among(&runs)[at] != Verdict::Differ,
        table,
        causes: Vec::new(),
    })
}

/// A sentence on the points of a case at which the strategies are not known to agree.
pub(super) fn note(results: &Results, cells: &[design::Cell]) -> Option<String> {
    let at_point = |cells: &[design::Cell]| {
        verdict(
            &cells
                .iter()
                .flat_map(|&it| results.observed(it))
                .collect::<Vec<_>>(),
        )
    };
    let verdicts: Vec<_> = cells
        .chunk_by(|a, b| a.point == b.point)
        .flat_map(at_point)
        .collect();
    let said = |(verdict, words): (Verdict, &str)| {
        let count = verdicts.iter().filter(|&&it| it == verdict).count();
        (count > 0).then(|| match verdicts.len() {
            1 => format!("{words}."),
            all => format!("{words} at {count} of {all} points."),
        })
    };
    let sentences = [
        (Verdict::Differ, "The results differ"),
        (
            Verdict::Undecided,
            "It is undecided whether the results agree",
        ),
    ];
    let sentences: Vec<String> = sentences.into_iter().filter_map(said).collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

/// The rows of one case and point, gathered so that one cell of a table can stand for each group.
pub(super) fn groups<'a>(rows: &[&'a Row]) -> Vec<Vec<&'a Row>> {
    grouped(rows, |a, b| {
        a.stale == b.stale && runs_look_alike(&a.forms, &b.forms)
    })
}

pub(super) fn names(group: &[&Row]) -> String {
    group
        .iter()
        .map(|row| row.strategy.as_str())
        .collect::<Vec<_>>()
        .join(", ")
}

fn grouped<'a>(rows: &[&'a Row], same: impl Fn(&Row, &Row) -> bool) -> Vec<Vec<&'a Row>> {
    let groups = gather(rows.len(), |a, b| same(rows[a], rows[b]));
    groups
        .into_iter()
        .map(|group| group.into_iter().map(|at| rows[at]).collect())
        .collect()
}
