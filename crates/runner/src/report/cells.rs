//! The tables of one case, with a row for each of its cells.

use thunklab_text::table::{self, Column, Table};

use super::{Machines, differences, numbers, outcomes};
use crate::design::{Case, Cell};
use crate::measurement::Measurement;
use crate::metric::Metric;
use crate::results::Results;

/// With more, a table is too wide for a page.
const MOST_FIELDS: usize = 6;

/// A column, and what it shows of a cell.
type TableColumn<'a> = (Column, Box<dyn Fn(Cell) -> Option<table::Cell> + 'a>);

/// Times and peaks get tables of their own, unless they are just one more column.
pub(super) fn tables(results: &Results, index: usize, machines: &Machines) -> Vec<Table> {
    let case = &results.design.cases[index];
    let cells: Vec<Cell> = results
        .design
        .cells_of(index)
        .filter(|cell| results.rows.contains_key(cell))
        .collect();
    let is_filled = |field: &TableColumn| cells.iter().any(|&cell| field.1(cell).is_some());
    let fields = |is_wanted: fn(&Metric) -> bool| -> Vec<TableColumn> {
        let metrics = case.metrics.iter().filter(|metric| is_wanted(metric));
        metrics
            .flat_map(|metric| [value_field(results, metric), ratio_field(results, metric)])
            .filter(is_filled)
            .collect()
    };
    let mut exact = fields(Metric::is_count);
    let result = |cell| results.observed(cell).map(outcomes::cell);
    exact.insert(0, (Column::left("result"), Box::new(result)));
    let [mut times, mut peaks] = [
        fields(|metric| *metric == Metric::Time),
        fields(Metric::is_peak),
    ];
    for measured in [&mut times, &mut peaks] {
        let number = |cell| {
            machines
                .number(&results.measurements.get(&cell)?.origin)
                .map(Into::into)
        };
        if machines.are_unlike() && !measured.is_empty() {
            measured.push((Column::right("machine"), Box::new(number)));
        }
        if measured.len() == 1 && exact.len() < MOST_FIELDS {
            exact.append(measured);
        }
    }
    let parts = [exact, times, peaks]
        .into_iter()
        .filter(|fields| !fields.is_empty());
    let mut tables: Vec<Table> = parts
        .map(|fields| filled(results, case, &cells, fields))
        .collect();
    if let Some(note) = differences::note(results, &cells) {
        tables[0].note(note);
    }
    if let (Some(baseline), Some(last)) = (&case.baseline, tables.last_mut())
        && case.strategies.len() > 1
    {
        last.note(format!("Ratios are to {baseline}."));
    }
    tables
}

/// The cell that this one is divided by. There is none if either did not finish.
pub(super) fn baseline_of(results: &Results, cell: Cell) -> Option<Cell> {
    let case = &results.design.cases[cell.case];
    let baseline = Cell {
        strategy: case.position_of(case.baseline.as_ref()?)?,
        ..cell
    };
    let is_finished = |cell| {
        results
            .current(cell)
            .is_some_and(|row| row.limit().is_none())
    };
    (is_finished(cell) && is_finished(baseline)).then_some(baseline)
}

/// Of a count or a peak.
pub(super) fn ratio(results: &Results, cell: Cell, metric: &Metric) -> Option<f64> {
    let baseline = baseline_of(results, cell)?;
    let (own, other) = if metric.is_count() {
        (
            results.current(cell)?.count(metric)?,
            results.current(baseline)?.count(metric)?,
        )
    } else {
        let (own, other) = measured_pair(results, cell)
            .filter(|(own, other)| own.origin.is_like(&other.origin))?;
        (own.peak(metric)?, other.peak(metric)?)
    };
    (other > 0).then(|| own as f64 / other as f64)
}

/// The measurements of a cell and of its baseline.
pub(super) fn measured_pair(results: &Results, cell: Cell) -> Option<(&Measurement, &Measurement)> {
    results
        .measurements
        .get(&cell)
        .zip(results.measurements.get(&baseline_of(results, cell)?))
}

fn filled(results: &Results, case: &Case, cells: &[Cell], fields: Vec<TableColumn>) -> Table {
    let (columns, shows): (Vec<Column>, Vec<_>) = fields.into_iter().unzip();
    let variables = case.sweep.0.iter().map(|(name, values)| {
        match values.iter().all(|value| value.number().is_some()) {
            true => Column::right(name),
            false => Column::left(name),
        }
    });
    let mut table = Table::new(variables.chain([Column::left("strategy")]).chain(columns))
        .keys(case.sweep.0.len() + 1);
    for at_point in cells.chunk_by(|a, b| a.point == b.point) {
        if case.strategies.len() > 1 {
            table.rule();
        }
        for &cell in at_point {
            let point = results
                .design
                .point(cell)
                .into_values()
                .map(|value| value.to_string().into());
            let shown = shows.iter().map(|show| show(cell).unwrap_or_default());
            table.push(
                point
                    .chain([results.design.strategy(cell).into()])
                    .chain(shown),
            );
        }
    }
    table
}

fn value_field<'a>(results: &'a Results, metric: &'a Metric) -> TableColumn<'a> {
    let show = move |cell: Cell| {
        let measurement = results.measurements.get(&cell);
        Some(match metric {
            Metric::Time => numbers::time(&measurement?.time()?).into(),
            _ if metric.is_peak() => numbers::bytes(measurement?.peak(metric)?).into(),
            _ => results.observed(cell)?.count(metric)?.into(),
        })
    };
    (Column::right(stacked(metric)), Box::new(show))
}

fn ratio_field<'a>(results: &'a Results, metric: &'a Metric) -> TableColumn<'a> {
    let show = move |cell: Cell| {
        baseline_of(results, cell).filter(|&baseline| baseline != cell)?;
        Some(match metric {
            Metric::Time => measured_pair(results, cell)
                .and_then(|(own, other)| own.time_over(other))
                .map(|ratio| numbers::time_ratio(&ratio))?
                .into(),
            _ => numbers::ratio(ratio(results, cell, metric)?).into(),
        })
    };
    // A wide table comes in parts, so the heading has to say what the ratio is of.
    let heading = format!("{}\nratio", stacked(metric));
    (Column::right(heading), Box::new(show))
}

/// A heading on at most two lines.
fn stacked(metric: &Metric) -> String {
    let heading = metric.heading();
    match heading.split_once(' ') {
        Some((first, rest)) => format!("{first}\n{rest}"),
        None => heading,
    }
}
