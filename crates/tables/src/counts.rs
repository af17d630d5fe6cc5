//! The counters.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use thunklab_evaluator::Counts;
use thunklab_run::{Comparison, FormRecord, Run};
use thunklab_text::table::{Cell, Column, Table};
use thunklab_text::{Screen, Tone};

/// One column wide, and in no primitive's name.
const TIE: char = '·';

/// One run's counters under their own names, a line each, for people and for `grep`.
pub fn listed(counts: Counts, primitives: &BTreeMap<String, u64>, screen: Screen) -> String {
    let digits = counts.values().map(|count| count.to_string().len());
    let digits = digits.into_iter().max().unwrap_or(1);
    let line = |(name, count): (&str, u64)| format!("{name:<16} {count:>digits$}\n");
    let mut text: String = counts.named().map(line).collect();
    if !primitives.is_empty() {
        let mut called: Vec<(&String, &u64)> = primitives.iter().collect();
        called.sort_by_key(|&(_, count)| Reverse(count));
        // Lines are broken at spaces, and a name belongs with its count.
        let pair = |(name, count): (&String, &u64)| format!("{name}{TIE}{count}");
        let called: Vec<String> = called.into_iter().map(pair).collect();
        let line = format!("by primitive: {}", called.join(", "));
        text += &screen.paragraph(&line, Tone::Plain).replace(TIE, " ");
    }
    text
}

/// A row for each strategy.
pub fn side_by_side<'a>(rows: impl IntoIterator<Item = (&'a str, Counts)>) -> Table {
    let counters = Counts::NAMES.map(column);
    let mut table = Table::new([Column::left("strategy")].into_iter().chain(counters));
    for (strategy, counts) in rows {
        let numbers = counts.values().map(number);
        table.push([strategy.into()].into_iter().chain(numbers));
    }
    table
}

/// A row for each strategy, and a column for each primitive that any of them called.
pub fn primitives(runs: &[Run]) -> Table {
    let names = called(runs);
    let columns = names.iter().map(Column::right);
    let mut table = Table::new([Column::left("calls of")].into_iter().chain(columns));
    for run in runs {
        let counts = names.iter().map(|name| number(calls_of(run, name)));
        table.push([run.strategy.as_str().into()].into_iter().chain(counts));
    }
    table
}

/// All of a comparison in one table, with a row for each strategy. Runs that agree share a group.
/// It takes the runs, so that their output is never held twice.
pub fn spreadsheet(comparison: Comparison, with_primitives: bool) -> Table {
    let mut names = called(&comparison.runs);
    names.retain(|_| with_primitives);
    let mut columns = Vec::from(["strategy", "group", "results", "output"].map(Column::left));
    columns.extend(Counts::NAMES.map(Column::right));
    columns.extend(
        names
            .iter()
            .map(|name| Column::right(format!("primitives.{name}"))),
    );
    let mut table = Table::new(columns);
    let groups = comparison.groups();
    for (index, run) in comparison.runs.into_iter().enumerate() {
        let group = groups.iter().take_while(|group| !group.contains(&index));
        let mut results: Vec<String> = run.forms.iter().map(FormRecord::summary).collect();
        results.retain(|result| !result.is_empty());
        let mut row: Vec<Cell> = vec![
            run.strategy.as_str().into(),
            (group.count() as u64 + 1).into(),
            results.join("; ").into(),
            run.output().into(),
        ];
        row.extend(run.counts.values().map(Cell::from));
        row.extend(names.iter().map(|name| calls_of(&run, name).into()));
        table.push(row);
    }
    table
}

/// The most called first.
fn called(runs: &[Run]) -> Vec<String> {
    let mut most: BTreeMap<&String, u64> = BTreeMap::new();
    for (name, &count) in runs.iter().flat_map(|run| &run.primitives) {
        let known = most.entry(name).or_default();
        *known = count.max(*known);
    }
    let mut names: Vec<String> = most.keys().copied().cloned().collect();
    names.sort_by_key(|name| Reverse(most[name]));
    names
}

fn calls_of(run: &Run, primitive: &str) -> u64 {
    run.primitives.get(primitive).copied().unwrap_or(0)
}

/// Two short lines leave room at 80 columns for counts in the millions.
pub fn column(counter: &str) -> Column {
    Column::right(counter.replace('_', "\n").replace("reeval", "re-\neval"))
}

pub fn number(count: u64) -> Cell {
    Cell::from(count).tone(if count == 0 { Tone::Faint } else { Tone::Plain })
}
