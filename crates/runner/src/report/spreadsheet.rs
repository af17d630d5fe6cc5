//! `table.csv`: a row for each cell and a plain number in each field, ready for pandas or R.

use std::collections::BTreeSet;
use std::io::{self, Write};

use thunklab_evaluator::Counts;
use thunklab_text::escape;

use super::Machines;
use super::cells::{baseline_of, measured_pair, ratio};
use super::numbers::rounded;
use crate::design::Cell;
use crate::metric::Metric;
use crate::results::Results;
use crate::row::Row;
use crate::statistics::Estimate;
use crate::sweep::Value;

const FIGURES: usize = 6;

/// A heading, and what stands under it for a cell. `None` is an empty field.
type CsvColumn<'a> = (String, Box<dyn Fn(Cell, &Row) -> Option<String> + 'a>);

pub(super) fn write(results: &Results, machines: &Machines, out: &mut dyn Write) -> io::Result<()> {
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
    }
    if !machines.0.is_empty() {
        fields.push(field("machine", |cell, _| {
            machines.number(&results.measurements.get(&cell)?.origin)
        }));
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
    if *metric != Metric::Time {
        fields.push(field(metric.to_string(), move |cell, row| {
            row.count(metric)
                .or_else(|| measurement(cell)?.peak(metric))
        }));
        let divided = field(format!("{metric}_ratio"), move |cell, _| {
            ratio(results, cell, metric).map(|it| rounded(it, FIGURES))
        });
        return fields.extend(has_ratio.then_some(divided));
    }
    fields.extend(estimate_fields("time", move |cell| {
        measurement(cell)?.time()
    }));
    fields.push(field("samples", move |cell, _| {
        measurement(cell)
            .map(|taken| taken.samples_ns.len())
            .filter(|&count| count > 0)
    }));
    if has_ratio {
        let divided = move |cell| {
            let (own, other) = measured_pair(results, cell)?;
            let one = Estimate {
                value: 1.0,
                low: 1.0,
                high: 1.0,
                confidence: 1.0,
            };
            own.time_over(other).map(|ratio| {
                if baseline_of(results, cell) == Some(cell) {
                    one
                } else {
                    ratio
                }
            })
        };
        fields.extend(estimate_fields("time_ratio", divided));
        fields.push(field("within_noise", move |cell, _| {
            divided(cell).map(|ratio| ratio.is_within_noise())
        }));
    }
}

fn estimate_fields<'a>(
    name: &str,
    estimate: impl Fn(Cell) -> Option<Estimate> + Copy + 'a,
) -> [CsvColumn<'a>; 3] {
    let bounded = move |cell| estimate(cell).filter(|estimate| estimate.confidence > 0.0);
    [
        field(name, move |cell, _| {
            Some(rounded(estimate(cell)?.value, FIGURES))
        }),
        field(format!("{name}_low"), move |cell, _| {
            Some(rounded(bounded(cell)?.low, FIGURES))
        }),
        field(format!("{name}_high"), move |cell, _| {
            Some(rounded(bounded(cell)?.high, FIGURES))
        }),
    ]
}
