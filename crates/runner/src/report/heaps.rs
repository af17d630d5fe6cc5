//! The heap over time, at the last point of a case's sweep.

use thunklab_text::table::{Cell, Column, Table};

use super::{CHART_PREFIX, chart_mark};
use crate::design;
use crate::results::Results;
use crate::row::HeapRecord;
use crate::sweep::describe;

fn records(results: &Results, case: usize) -> impl Iterator<Item = (design::Cell, &HeapRecord)> {
    let cells = results.design.cells_of(case);
    cells.filter_map(|cell| Some((cell, results.current(cell)?.heap.as_ref()?)))
}

/// The point that a cell is at, if there are several.
fn at_point(results: &Results, cell: design::Cell) -> String {
    match results.design.cases[cell.case].sweep.size() {
        1 => String::new(),
        _ => format!(" at {}", describe(&results.design.point(cell))),
    }
}

pub(super) fn table(results: &Results, case: usize) -> Option<Table> {
    let (first, _) = records(results, case).next()?;
    let largest = format!("largest part of the heap{}", at_point(results, first));
    let mut table = Table::new(["strategy", &largest, "kept alive by"].map(Column::left));
    for (cell, heap) in records(results, case) {
        table.push([results.design.strategy(cell), &heap.largest, &heap.kept_by].map(Cell::from));
    }
    Some(table)
}

/// The name and the text of an SVG file for each strategy.
pub(super) fn pictures(results: &Results, case: usize) -> Vec<(String, String)> {
    let picture = |(cell, heap): (design::Cell, &HeapRecord)| {
        let file = format!("{CHART_PREFIX}{}-heap-{}.svg", case + 1, cell.strategy + 1);
        let (name, strategy) = (
            &results.design.cases[case].name,
            results.design.strategy(cell),
        );
        let title = format!("{name}{}: {strategy}", at_point(results, cell));
        let svg = heap.chart.svg(&title, &chart_mark(&file));
        (file, svg)
    };
    records(results, case).map(picture).collect()
}
