//! The table of geometric means, and that of the cases which they leave out.

use thunklab_text::table::{Cell, Column, Table};

use super::numbers;
use crate::design::Design;
use crate::means::Mean;
use crate::statistics::Estimate;

pub(super) const TITLE: &str = "Geometric means";

pub(super) fn tables(design: &Design, means: &[Mean]) -> Vec<Table> {
    let Some(baseline) = design.means_against.as_ref().filter(|_| !means.is_empty()) else {
        return Vec::new();
    };
    let (mut of_means, left_out) = (of_means(design, means), left_out(design, means));
    of_means.note(format!(
        "Ratios are to {baseline}, and each case weighs the same."
    ));
    if design.cases.iter().any(|case| case.sweep.size() > 1) {
        of_means.note("A case's ratio is the geometric mean over its sweep.");
    }
    [of_means].into_iter().chain(left_out).collect()
}

fn of_means(design: &Design, means: &[Mean]) -> Table {
    let words = ["metric", "strategy"].map(Column::left);
    let figures = ["mean ratio", "lowest", "highest", "cases"].map(Column::right);
    let mut table = Table::new(words.into_iter().chain(figures)).keys(2);
    for of_quantity in means.chunk_by(|a, b| a.quantity == b.quantity) {
        if of_quantity.len() > 1 {
            table.rule();
        }
        for mean in of_quantity {
            let shown = |ratio: Estimate| numbers::ratio_of(mean.quantity, &ratio);
            let ratios = || mean.ratios.iter().map(|(_, ratio)| ratio.value);
            let extreme = |pick| ratios().reduce(pick).map(numbers::ratio);
            let texts = [
                mean.quantity.heading(),
                mean.strategy.to_owned(),
                mean.value().map_or(numbers::NO_VALUE.to_owned(), shown),
                extreme(f64::min as fn(f64, f64) -> f64).unwrap_or_default(),
                extreme(f64::max).unwrap_or_default(),
                format!("{} of {}", mean.ratios.len(), design.cases.len()),
            ];
            table.push(texts.map(Cell::from));
        }
    }
    table
}

/// A row for each strategy and reason, with the cases and the metrics that share it.
fn left_out(design: &Design, means: &[Mean]) -> Option<Table> {
    let mut by_reason = Vec::new();
    for mean in means {
        let mut cases = Vec::new();
        for (case, why) in &mean.left_out {
            add(&mut cases, why, design.cases[*case].name.clone());
        }
        for (why, cases) in cases {
            let key = (mean.strategy, why, cases);
            add(&mut by_reason, key, mean.quantity.heading());
        }
    }
    by_reason
        .sort_by_key(|((strategy, ..), _)| means.iter().position(|it| it.strategy == *strategy));
    let mut table =
        Table::new(["strategy", "cases left out", "of metrics", "why"].map(Column::left));
    for ((strategy, why, cases), metrics) in by_reason {
        let all_metrics = means.iter().filter(|it| it.strategy == strategy).count();
        let texts = [
            strategy.to_owned(),
            listed(&cases, design.cases.len()),
            listed(&metrics, all_metrics),
            why.clone(),
        ];
        table.push(texts.map(Cell::from));
    }
    table.note("Two means can be compared only if they are over the same cases.");
    (!table.is_empty()).then_some(table)
}

/// Groups stay in the order of their first members.
fn add<K: PartialEq>(groups: &mut Vec<(K, Vec<String>)>, key: K, member: String) {
    match groups.iter_mut().find(|(known, _)| *known == key) {
        Some((_, members)) => members.push(member),
        None => groups.push((key, vec![member])),
    }
}

fn listed(names: &[String], all: usize) -> String {
    match names.len() == all && all > 1 {
        true => format!("all {all}"),
        false => names.join(", "),
    }
}
