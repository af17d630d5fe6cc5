//! Geometric means, over the cases, of the ratios to the baseline.

use thunklab_run::Verdict;

use crate::design::Cell;
use crate::formula::NoValue;
use crate::quantity::{NoRatio, Quantity};
use crate::results::Results;
use crate::row::{Row, verdict};
use crate::statistics::Estimate;
use crate::sweep::describe;

/// Of one quantity under one strategy. Each case is in `ratios` or in `left_out`, by its position.
pub(crate) struct Mean<'a> {
    pub quantity: Quantity<'a>,
    pub strategy: &'a str,
    pub ratios: Vec<(usize, Estimate)>,
    /// With the reason.
    pub left_out: Vec<(usize, String)>,
}

impl Mean<'_> {
    pub fn value(&self) -> Option<Estimate> {
        Estimate::geometric_mean(self.ratios.iter().map(|&(_, ratio)| ratio))
    }
}

/// Quantity by quantity, then strategy by strategy. There are none unless the manifest asks.
pub(crate) fn means(results: &Results) -> Vec<Mean<'_>> {
    let Some(baseline) = &results.design.means_against else {
        return Vec::new();
    };
    let cases = &results.design.cases;
    let quantities = distinct(cases.iter().flat_map(Quantity::of_case));
    let strategies = distinct(cases.iter().flat_map(|case| &case.strategies));
    let mut means = Vec::new();
    for strategy in strategies.into_iter().filter(|&it| it != baseline) {
        let pairs = |case| comparable_cells(results, case, strategy, baseline);
        let pairs: Vec<_> = (0..cases.len()).map(pairs).collect();
        for (position, &quantity) in quantities.iter().enumerate() {
            means.push((position, mean(results, quantity, strategy, &pairs)));
        }
    }
    means.sort_by_key(|&(position, _)| position);
    means.into_iter().map(|(_, mean)| mean).collect()
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if !found.contains(&item) {
            found.push(item);
        }
    }
    found
}

/// A strategy's cell and the baseline's at each point of a case, or why the case has none.
type Pairs = Result<Vec<(Cell, Cell)>, String>;

fn mean<'a>(
    results: &Results,
    quantity: Quantity<'a>,
    strategy: &'a str,
    pairs: &[Pairs],
) -> Mean<'a> {
    let (mut ratios, mut left_out) = (Vec::new(), Vec::new());
    for (case, pairs) in pairs.iter().enumerate() {
        let ratio = match pairs {
            Err(why) => Err(why.clone()),
            Ok(_) if !Quantity::of_case(&results.design.cases[case]).any(|it| it == quantity) => {
                Err("not among the case's metrics".to_owned())
            }
            Ok(pairs) => case_ratio(results, quantity, pairs),
        };
        match ratio {
            Ok(ratio) => ratios.push((case, ratio)),
            Err(why) => left_out.push((case, why)),
        }
    }
    // One zero would hide all the other cases, but if all are zero then that is the finding.
    if ratios.iter().any(|(_, ratio)| ratio.value > 0.0) {
        let zeros = ratios.extract_if(.., |(_, ratio)| ratio.value == 0.0);
        let why = "a ratio of 0, which would make the mean 0";
        left_out.extend(zeros.map(|(case, _)| (case, why.to_owned())));
        left_out.sort();
    }
    Mean {
        quantity,
        strategy,
        ratios,
        left_out,
    }
}

/// A case counts whole or not at all: without its largest points, a slow strategy would look better.
fn comparable_cells(results: &Results, index: usize, strategy: &str, baseline: &str) -> Pairs {
    let case = &results.design.cases[index];
    let position = |name| (case.position_of(name)).ok_or(format!("not run under {name}"));
    let positions = [position(strategy)?, position(baseline)?];
    if let Some(own) = case.baseline.as_ref().filter(|&it| it != baseline) {
        return Err(format!("its baseline is {own}"));
    }
    let pair = |point| {
        let [own, other] = positions.map(|strategy| Cell {
            case: index,
            point,
            strategy,
        });
        let rows = [finished(results, own)?, finished(results, other)?];
        match verdict(&rows) {
            Some(Verdict::Differ) => Err(located(results, own, "the results differ")),
            _ => Ok((own, other)),
        }
    };
    (0..case.sweep.size()).map(pair).collect()
}

fn finished(results: &Results, cell: Cell) -> Result<&Row, String> {
    let what = match results.observed(cell) {
        None => "has not been run".to_owned(),
        Some(row) if row.stale => "is stale".to_owned(),
        Some(row) => match row.limit() {
            Some(limit) => format!("reached the {} limit", limit.name()),
            None if row.forms.iter().any(|it| it.error.is_some()) => "met an error".to_owned(),
            None => return Ok(row),
        },
    };
    let strategy = results.design.strategy(cell);
    Err(located(results, cell, &format!("{strategy} {what}")))
}

/// The mean over its points, so that a long sweep weighs no more than a short one.
fn case_ratio(
    results: &Results,
    quantity: Quantity,
    pairs: &[(Cell, Cell)],
) -> Result<Estimate, String> {
    let ratios: Vec<_> = pairs
        .iter()
        .map(|&(own, other)| quantity.ratio(results, own, other))
        .collect();
    let first_gap = (ratios.iter().zip(pairs)).find_map(|(it, pair)| Some((it.err()?, pair.0)));
    match first_gap {
        Some((gap, _)) if ratios.iter().all(|it| *it == Err(gap)) => Err(reason(gap).to_owned()),
        Some((gap, cell)) => Err(located(results, cell, reason(gap))),
        None => Estimate::geometric_mean(ratios.into_iter().flatten())
            .ok_or_else(|| "its sweep is empty".to_owned()),
    }
}

fn reason(gap: NoRatio) -> &'static str {
    match gap {
        NoRatio::Own(NoValue::Unknown) | NoRatio::Baseline(NoValue::Unknown) => "not measured",
        NoRatio::Own(NoValue::Undefined) => "the formula has no value",
        NoRatio::Baseline(NoValue::Undefined) => "the baseline has no value",
        NoRatio::UnlikeMachines => "measured on unlike machines",
        NoRatio::Negative => "a negative value",
        NoRatio::ZeroBaseline => "the baseline has 0",
    }
}

fn located(results: &Results, cell: Cell, what: &str) -> String {
    let point = results.design.point(cell);
    match point.is_empty() {
        true => what.to_owned(),
        false => format!("{what} at {}", describe(&point)),
    }
}
