//! The table of what became of the thunks under each strategy, over all the cases.

use thunklab_text::table::{Cell, Column, Table};

use crate::results::Results;

/// `None` unless the manifest asks for means and for the census.
pub(super) fn table(results: &Results) -> Option<Table> {
    let design = &results.design;
    design.means_against.as_ref()?;
    let figures = [
        "never\nforced",
        "used\nonce",
        "shared",
        "used once,\nby case",
        "cases",
    ];
    let columns = [Column::left("thunks under")].into_iter();
    let mut table = Table::new(columns.chain(figures.map(Column::right)));
    let mut seen = Vec::new();
    for strategy in design.cases.iter().flat_map(|case| &case.strategies) {
        if seen.contains(&strategy) {
            continue;
        }
        seen.push(strategy);
        let cases = (0..design.cases.len()).filter_map(|case| shares(results, case, strategy));
        let cases: Vec<[f64; 3]> = cases.collect();
        let once = || cases.iter().map(|it| it[1]);
        let Some((lowest, highest)) = once().reduce(f64::min).zip(once().reduce(f64::max)) else {
            continue;
        };
        let mut texts = vec![strategy.clone()];
        texts.extend(mean(&cases).map(|share| format!("{share:.1}%")));
        texts.push(format!("{lowest:.0}% to {highest:.0}%"));
        texts.push(format!("{} of {}", cases.len(), design.cases.len()));
        table.push(texts.into_iter().map(Cell::from));
    }
    table.note(
        "Shares are arithmetic means, so that they add up. A case counts if it made thunks and \
         finished without an error at every point.",
    );
    (!table.is_empty()).then_some(table)
}

/// The mean percentages over a case's sweep.
fn shares(results: &Results, case: usize, strategy: &str) -> Option<[f64; 3]> {
    let cells = results.design.cells_of(case);
    let cells = cells.filter(|&cell| results.design.strategy(cell) == strategy);
    let points = cells.map(|cell| {
        let row = results.current(cell)?;
        let has_failed = row.limit().is_some() || row.forms.iter().any(|it| it.error.is_some());
        row.census.filter(|_| !has_failed)?.percentages()
    });
    let points: Vec<_> = points.collect::<Option<_>>()?;
    (!points.is_empty()).then(|| mean(&points))
}

fn mean(shares: &[[f64; 3]]) -> [f64; 3] {
    [0, 1, 2].map(|class| shares.iter().map(|it| it[class]).sum::<f64>() / shares.len() as f64)
}
