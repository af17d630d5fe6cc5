//! Where the strategies of a case part ways.
//!
//! A report runs nothing, so all that it says of a difference must be in the stored rows.

use thunklab_analysis::table::{Cell, Column, Table};
use thunklab_analysis::text::{escape, excerpt, shorten};
use thunklab_analysis::{agree, forms_agree};

use super::causes::{self, Cause};
use super::outcomes;
use crate::results::Results;
use crate::row::Row;
use crate::sweep::describe;

/// How many characters of a form are quoted.
const QUOTED: usize = 80;

/// The first form on which the strategies of one case disagree, at the first point where they do.
pub(super) struct Difference {
    /// As in `try.scm:4, at n = 5`.
    pub place: String,
    pub form: String,
    /// What the form gave, and under which strategies.
    pub table: Table,
    /// Why the strategies differ at that point, on this form or a later one.
    pub causes: Vec<Cause>,
}

pub(super) fn first(results: &Results, case: usize) -> Option<Difference> {
    let cells: Vec<_> = results.design.cells_of(case).collect();
    cells
        .chunk_by(|a, b| a.point == b.point)
        .find_map(|rivals| {
            let rows: Vec<&Row> = rivals
                .iter()
                .filter_map(|&cell| results.current(cell))
                .collect();
            let mut difference = between(&rows)?;
            difference.causes = causes::of(results, rivals);
            Some(difference)
        })
}

fn between(rows: &[&Row]) -> Option<Difference> {
    let shortest = rows.iter().map(|row| row.forms.len()).min()?;
    let groups_at = |at: usize| gather(rows, |a, b| forms_agree(&a.forms[at], &b.forms[at]));
    let (at, groups) = (0..shortest)
        .map(|at| (at, groups_at(at)))
        .find(|(_, groups)| groups.len() > 1)?;
    let mut table = Table::new(["gives", "under"].map(Column::left));
    for group in &groups {
        let form = &group[0].forms[at];
        let message = form
            .error
            .as_ref()
            .map(|error| shorten(&error.message, QUOTED));
        let given = outcomes::of_forms(std::slice::from_ref(form))
            .above(message.unwrap_or_default().into());
        let given = if given.lines().next().is_some() {
            given
        } else {
            Cell::from("no value")
        };
        table.push([given, names(group).into()]);
    }
    let (form, point) = (&rows[0].forms[at], &rows[0].parameters);
    let point = if point.is_empty() {
        String::new()
    } else {
        format!(", at {}", describe(point))
    };
    Some(Difference {
        place: format!("{}:{}{point}", form.file, form.line),
        form: escape::visible(&excerpt(&form.source, QUOTED)).into_owned(),
        table,
        causes: Vec::new(),
    })
}

/// The rows of one case and point, gathered so that those of a group agree on every form.
pub(super) fn groups<'a>(rows: &[&'a Row]) -> Vec<Vec<&'a Row>> {
    gather(rows, |a, b| a.stale == b.stale && agree(&a.forms, &b.forms))
}

pub(super) fn names(group: &[&Row]) -> String {
    group
        .iter()
        .map(|row| row.strategy.as_str())
        .collect::<Vec<_>>()
        .join(", ")
}

fn gather<'a>(rows: &[&'a Row], same: impl Fn(&Row, &Row) -> bool) -> Vec<Vec<&'a Row>> {
    let groups = thunklab_analysis::gather(rows.len(), |a, b| same(rows[a], rows[b]));
    groups
        .into_iter()
        .map(|group| group.into_iter().map(|at| rows[at]).collect())
        .collect()
}
