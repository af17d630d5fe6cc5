//! The table of how each count of a case grows.

use thunklab_text::table::{self, Column, Table};

use crate::design::Cell;
use crate::growth::FEWEST_POINTS;
use crate::results::{Growth, Results};
use crate::sweep::{Point, describe};

/// How many left-out values a note lists.
const LISTED: usize = 4;

/// `None` for a case with no sweep long enough for a law, and for a shard, which has only part of one.
pub(super) fn table(results: &Results, index: usize) -> Option<Table> {
    let case = &results.design.cases[index];
    if results.shard.is_some() {
        return None;
    }
    let axes = case
        .sweep
        .0
        .iter()
        .filter(|(_, values)| values.len() >= FEWEST_POINTS);
    let mut rows = Vec::new();
    for axis in axes
        .map(|(name, _)| name)
        .filter(|name| case.sweep.is_whole(name))
    {
        for (others, points) in case.sweep.positions().lines(axis, &Point::new()) {
            for metric in case.metrics.iter().filter(|metric| metric.is_count()) {
                for (strategy, name) in case.strategies.iter().enumerate() {
                    let cells = points.iter().map(|&point| Cell {
                        case: index,
                        point,
                        strategy,
                    });
                    let growth = results.growth(cells, axis, metric);
                    let law = growth.law.formula(&metric.to_string(), axis);
                    let law = remarks(&growth, axis)
                        .map(table::Cell::from)
                        .fold(law.into(), table::Cell::above);
                    let held = (case.sweep.0.len() > 1)
                        .then(|| format!("{axis}, with {}", describe(&others)));
                    let words =
                        [metric.heading(), name.clone(), growth.law.name()].map(table::Cell::from);
                    rows.push((
                        strategy == 0,
                        held.map(table::Cell::from)
                            .into_iter()
                            .chain(words)
                            .chain([law]),
                    ));
                }
            }
        }
    }
    let over = (case.sweep.0.len() > 1).then_some("over");
    let mut table = Table::new(
        over.into_iter()
            .chain(["count", "strategy", "growth", "law"])
            .map(Column::left),
    );
    for (is_first, cells) in rows {
        if is_first && case.strategies.len() > 1 {
            table.rule();
        }
        table.push(cells);
    }
    (!table.is_empty()).then(|| table.keys(2 + usize::from(over.is_some())))
}

fn remarks(growth: &Growth, axis: &str) -> impl Iterator<Item = String> {
    let limited = match &growth.limited[..] {
        [] => None,
        values if values.len() <= LISTED => {
            let values: Vec<String> = values.iter().map(i64::to_string).collect();
            Some(format!(
                "(hit a limit, left out: {axis} = {})",
                values.join(", ")
            ))
        }
        values => Some(format!("(hit a limit, left out: {} cells)", values.len())),
    };
    let missing = (growth.missing > 0)
        .then(|| format!("(not run or stale, left out: {} cells)", growth.missing));
    let errors = growth
        .has_errors
        .then(|| "(with runs that met an error)".to_owned());
    [limited, missing, errors].into_iter().flatten()
}
