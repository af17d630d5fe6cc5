//! The tables of one case, with a row for each of its cells.

use thunklab_text::Tone;
use thunklab_text::table::{self, Column, Table};

use super::text::flowed;
use super::{Machines, differences, forms, numbers, outcomes};
use crate::design::{Case, Cell};
use crate::formula::NoValue;
use crate::metric::Metric;
use crate::quantity::Quantity;
use crate::results::Results;
use crate::row::Row;
use crate::statistics::Estimate;

/// With more, a table is too wide for a page.
const MOST_FIELDS: usize = 6;
/// A derived column's heading of this length stays on one line.
const SHORT_HEADING: usize = 12;

/// A column, and what it shows of a cell.
type TableColumn<'a> = (Column, Box<dyn Fn(Cell) -> Option<table::Cell> + 'a>);

/// The results of several forms, times, peaks and derived columns get tables of their own, unless they fit beside the counts.
pub(super) fn tables(results: &Results, index: usize, machines: &Machines) -> Vec<Table> {
    let case = &results.design.cases[index];
    let cells: Vec<Cell> = results
        .design
        .cells_of(index)
        .filter(|cell| results.rows.contains_key(cell))
        .collect();
    let is_filled = |field: &TableColumn| cells.iter().any(|&cell| field.1(cell).is_some());
    let fields_where = |is_wanted: &dyn Fn(&Quantity) -> bool| -> Vec<TableColumn> {
        Quantity::of_case(case)
            .filter(is_wanted)
            .flat_map(|it| [value_field(results, it), ratio_field(results, it)])
            .filter(is_filled)
            .collect()
    };
    let fields = |is_wanted: fn(&Metric) -> bool| {
        fields_where(&|it| matches!(it, Quantity::Metric(metric) if is_wanted(metric)))
    };
    let [mut of_counts, mut of_measurements] = [false, true].map(|is_measured| {
        fields_where(&|it| matches!(it, Quantity::Derived(_)) && it.is_measured() == is_measured)
    });
    let mut exact = fields(Metric::is_count);
    let has_counts = !exact.is_empty();
    let rows_at = |point| -> Vec<&Row> {
        let later = &cells[cells.partition_point(|cell| cell.point < point)..];
        let there = later.iter().take_while(|cell| cell.point == point);
        there.filter_map(|&cell| results.observed(cell)).collect()
    };
    let by_form = case.sweep.is_empty().then(|| forms::table(&rows_at(0)));
    let by_form = by_form.flatten();
    if by_form.is_none() {
        let result = |cell: Cell| {
            Some(outcomes::cell(
                results.observed(cell)?,
                &rows_at(cell.point),
            ))
        };
        exact.insert(0, (Column::left("result"), Box::new(result)));
    }
    if !has_counts || exact.len() + of_counts.len() <= MOST_FIELDS {
        exact.append(&mut of_counts);
    }
    let [mut times, mut peaks] = [
        fields(|metric| *metric == Metric::Time),
        fields(Metric::is_peak),
    ];
    for measured in [&mut times, &mut peaks, &mut of_measurements] {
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
    let parts = [exact, of_counts, times, peaks, of_measurements]
        .into_iter()
        .filter(|fields| !fields.is_empty());
    let parts = parts.map(|fields| filled(results, case, &cells, fields));
    let mut tables: Vec<Table> = by_form.into_iter().chain(parts).collect();
    if let Some(note) = differences::note(results, &cells) {
        tables[0].note(note);
    }
    for derived in &case.derived {
        let formula = flowed(&derived.formula.to_string());
        let heading = stacked(Quantity::Derived(derived));
        let shows_it = |it: &&mut Table| it.columns().iter().any(|it| it.heading() == heading);
        if derived.name != formula
            && let Some(table) = tables.iter_mut().find(shows_it)
        {
            table.note(format!("{} = {formula}", derived.name));
        }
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

pub(super) fn ratio(results: &Results, cell: Cell, quantity: Quantity) -> Option<Estimate> {
    let baseline = baseline_of(results, cell)?;
    quantity.ratio(results, cell, baseline).ok()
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

fn value_field<'a>(results: &'a Results, quantity: Quantity<'a>) -> TableColumn<'a> {
    let show = move |cell: Cell| {
        let measurement = results.measurements.get(&cell);
        Some(match quantity {
            Quantity::Metric(Metric::Time) => numbers::time(&measurement?.time()?).into(),
            Quantity::Metric(metric) if metric.is_peak() => {
                numbers::bytes(measurement?.peak(metric)?).into()
            }
            Quantity::Metric(metric) => results.observed(cell)?.count(metric)?.into(),
            Quantity::Derived(_) => match quantity.at(results, cell) {
                Ok(value) => numbers::derived(quantity, &value).into(),
                Err(NoValue::Undefined) => table::Cell::from(numbers::NO_VALUE).tone(Tone::Faint),
                Err(NoValue::Unknown) => return None,
            },
        })
    };
    (Column::right(stacked(quantity)), Box::new(show))
}

fn ratio_field<'a>(results: &'a Results, quantity: Quantity<'a>) -> TableColumn<'a> {
    let show = move |cell: Cell| {
        baseline_of(results, cell).filter(|&baseline| baseline != cell)?;
        Some(numbers::ratio_of(quantity, &ratio(results, cell, quantity)?).into())
    };
    // A wide table comes in parts, so the heading has to say what the ratio is of.
    let heading = format!("{}\nratio", stacked(quantity));
    (Column::right(heading), Box::new(show))
}

/// A heading on at most two lines. A formula's are as even as they can be.
fn stacked(quantity: Quantity) -> String {
    let mut heading = quantity.heading();
    let mut spaces = heading.match_indices(' ').map(|(at, _)| at);
    let space = match quantity {
        Quantity::Metric(_) => spaces.next(),
        Quantity::Derived(_) if heading.len() <= SHORT_HEADING => None,
        Quantity::Derived(_) => spaces.min_by_key(|at| at.abs_diff(heading.len() / 2)),
    };
    if let Some(at) = space {
        heading.replace_range(at..=at, "\n");
    }
    heading
}
