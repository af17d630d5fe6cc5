//! `table.csv`: a row for each cell and a plain number in each field, ready for pandas or R.

use std::collections::BTreeSet;
use std::io::{self, Write};

use thunklab_evaluator::Counts;
use thunklab_text::escape;

use super::Report;
use super::cells::ratio;
use super::numbers::rounded;
use crate::design::{Cell, Derived};
use crate::means::Mean;
use crate::metric::Metric;
use crate::quantity::Quantity;
use crate::results::Results;
use crate::row::Row;
use crate::statistics::Estimate;
use crate::sweep::Value;

const FIGURES: usize = 6;

/// A heading, and what stands under it for a cell. `None` is an empty field.
type CsvColumn<'a> = (String, Box<dyn Fn(Cell, &Row) -> Option<String> + 'a>);

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (results, machines, means) = (report.results, &report.machines, &report.means);
    let cases = &results.design.cases;
    let asked: BTreeSet<Metric> = cases
        .iter()
        .flat_map(|case| case.metrics.iter().cloned())
        .collect();
    let counters: BTreeSet<Metric> = (0..Counts::NAMES.len()).map(Metric::Counter).collect();
    let has_baseline = cases.iter().any(|case| case.baseline.is_some());
    let mut fields = outcome_fields();
    for metric in counters.union(&asked) {
        metric_fields(
            results,
            metric,
            has_baseline && asked.contains(metric),
            &mut fields,
        );
        let quantity = Quantity::Metric(metric);
        fields.extend(mean_fields(means, quantity, &quantity.name()));
    }
    if !machines.0.is_empty() {
        fields.push(field("machine", |cell, _| {
            machines.number(&results.measurements.get(&cell)?.origin)
        }));
    }
    let mut named = BTreeSet::new();
    let all_derived = cases.iter().flat_map(|case| &case.derived);
    for derived in all_derived.filter(|it| named.insert(&it.name)) {
        let mut name = derived.name.clone();
        loop {
            let mut own = derived_fields(results, derived, &name, has_baseline);
            own.extend(mean_fields(means, Quantity::Derived(derived), &name));
            let is_taken = |it: &CsvColumn| fields.iter().any(|other| other.0 == it.0);
            if name != "case" && !name.starts_with("parameters.") && !own.iter().any(is_taken) {
                fields.extend(own);
                break;
            }
            name.insert_str(0, "derived.");
        }
    }
    let variables: BTreeSet<&String> = cases.iter().flat_map(|case| case.sweep.0.keys()).collect();
    let mut keys = vec![field("case", |_, row| Some(row.case.clone()))];
    for name in variables {
        let is_taken = name == "case"
            || name.starts_with("parameters.")
            || fields.iter().any(|(heading, _)| heading == name);
        let heading = if is_taken {
            format!("parameters.{name}")
        } else {
            name.clone()
        };
        keys.push(field(heading, move |_, row| {
            row.parameters.get(name).map(plain)
        }));
    }
    let (headings, shows): (Vec<String>, Vec<_>) = keys.into_iter().chain(fields).unzip();
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(
        headings
            .iter()
            .map(|it| escape::csv(&it.replace('\n', " "))),
    )?;
    for (&cell, row) in results.rows.keys().zip(results.rows()) {
        let texts = shows.iter().map(|show| show(cell, row).unwrap_or_default());
        writer.write_record(texts.map(|text| escape::csv(&text)))?;
    }
    writer.flush()
}

fn field<'a, T: ToString>(
    heading: impl Into<String>,
    show: impl Fn(Cell, &Row) -> Option<T> + 'a,
) -> CsvColumn<'a> {
    (
        heading.into(),
        Box::new(move |cell, row| show(cell, row).map(|shown| shown.to_string())),
    )
}

fn plain(value: &Value) -> String {
    match value {
        Value::Boolean(truth) => truth.to_string(),
        other => other.bare(),
    }
}

fn outcome_fields<'a>() -> Vec<CsvColumn<'a>> {
    vec![
        field("strategy", |_, row| Some(row.strategy.clone())),
        field("status", |_, row| {
            Some(if row.stale { "stale" } else { row.status() })
        }),
        field("values", |_, row| Some(row.values().join("; "))),
        field("output", |_, row| Some(row.output())),
        field("error", |_, row| {
            row.forms
                .iter()
                .find_map(|form| Some(form.error.as_ref()?.kind.name()))
        }),
        field("limit", |_, row| row.limit().map(|limit| limit.name())),
    ]
}

fn metric_fields<'a>(
    results: &'a Results,
    metric: &'a Metric,
    has_ratio: bool,
    fields: &mut Vec<CsvColumn<'a>>,
) {
    let measurement = |cell: Cell| results.measurements.get(&cell);
    let (quantity, name) = (Quantity::Metric(metric), metric.to_string());
    if *metric == Metric::Time {
        fields.extend(estimate_fields("time", move |cell, _| {
            measurement(cell)?.time()
        }));
        fields.push(field("samples", move |cell, _| {
            measurement(cell)
                .map(|taken| taken.samples_ns.len())
                .filter(|&count| count > 0)
        }));
    } else {
        fields.push(field(&name, move |cell, row| {
            row.count(metric)
                .or_else(|| measurement(cell)?.peak(metric))
        }));
    }
    if has_ratio {
        fields.extend(ratio_fields(results, quantity, &name));
    }
    if has_ratio && *metric == Metric::Time {
        fields.push(field("within_noise", move |cell, _| {
            ratio(results, cell, quantity).map(|ratio| ratio.is_within_noise())
        }));
    }
}

/// They are empty for a case that does not list the formula.
fn derived_fields<'a>(
    results: &'a Results,
    derived: &'a Derived,
    name: &str,
    has_ratio: bool,
) -> Vec<CsvColumn<'a>> {
    let quantity = Quantity::Derived(derived);
    let value = move |cell, _: &Row| quantity.at(results, cell).ok();
    let mut fields = match quantity.is_timed() {
        true => estimate_fields(name, value).into(),
        false => vec![field(name, move |cell, row| Some(value(cell, row)?.value))],
    };
    if has_ratio {
        fields.extend(ratio_fields(results, quantity, name));
    }
    let only_if_listed = |(heading, show): CsvColumn<'a>| {
        field(heading, move |cell, row| {
            let is_listed = results.design.cases[cell.case].derived.contains(derived);
            show(cell, row).filter(|_| is_listed)
        })
    };
    fields.into_iter().map(only_if_listed).collect()
}

fn ratio_fields<'a>(
    results: &'a Results,
    quantity: Quantity<'a>,
    name: &str,
) -> Vec<CsvColumn<'a>> {
    let divided = move |cell, _: &Row| ratio(results, cell, quantity);
    fields_of_ratio(quantity, &format!("{name}_ratio"), divided)
}

/// Each row has the mean of its strategy, and why its case is not in that mean, if it is not.
fn mean_fields<'a>(means: &'a [Mean], quantity: Quantity, name: &str) -> Vec<CsvColumn<'a>> {
    let mut by_quantity = means.chunk_by(|a, b| a.quantity == b.quantity);
    let Some(means) = by_quantity.find(|it| it[0].quantity == quantity) else {
        return Vec::new();
    };
    let of = |row: &Row| means.iter().find(|mean| mean.strategy == row.strategy);
    let value = move |_, row: &Row| of(row)?.value();
    let mut fields = fields_of_ratio(quantity, &format!("{name}_geomean"), value);
    fields.push(field(format!("{name}_left_out"), move |cell, row| {
        let found = of(row)?.left_out.iter().find(|it| it.0 == cell.case);
        found.map(|(_, why)| why)
    }));
    fields
}

/// Only a time has an interval.
fn fields_of_ratio<'a>(
    quantity: Quantity,
    name: &str,
    ratio: impl Fn(Cell, &Row) -> Option<Estimate> + Copy + 'a,
) -> Vec<CsvColumn<'a>> {
    let shown = if quantity.is_timed() { 3 } else { 1 };
    estimate_fields(name, ratio)
        .into_iter()
        .take(shown)
        .collect()
}

fn estimate_fields<'a>(
    name: &str,
    estimate: impl Fn(Cell, &Row) -> Option<Estimate> + Copy + 'a,
) -> [CsvColumn<'a>; 3] {
    let bounded =
        move |cell, row: &Row| estimate(cell, row).filter(|estimate| estimate.confidence > 0.0);
    [
        field(name, move |cell, row| {
            Some(rounded(estimate(cell, row)?.value, FIGURES))
        }),
        field(format!("{name}_low"), move |cell, row| {
            Some(rounded(bounded(cell, row)?.low, FIGURES))
        }),
        field(format!("{name}_high"), move |cell, row| {
            Some(rounded(bounded(cell, row)?.high, FIGURES))
        }),
    ]
}
