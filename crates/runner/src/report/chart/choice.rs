//! Which charts a case gets, and the lines in them.

use super::{CHART_PREFIX, COLOURS, Chart, DataPoint, Series};
use crate::design::{Cell, Design};
use crate::quantity::Quantity;
use crate::results::Results;
use crate::sweep::{Point, Value, describe};

/// A sweep over several variables could otherwise make thousands.
const MOST_CHARTS: usize = 24;

/// A sweep is narrow if its values are this many times its range.
const NARROW: f64 = 500.0;

/// One strategy of one case.
struct SeriesSource {
    case: usize,
    strategy: usize,
    label: String,
    style: usize,
}

/// With a word on those that could not be drawn. The first case of a group has the group's charts.
pub(in crate::report) fn of_case(results: &Results, index: usize) -> (Vec<Chart>, Vec<String>) {
    let (case, lines) = (
        &results.design.cases[index],
        lines_of(&results.design, index),
    );
    let (mut charts, mut notes) = (Vec::new(), Vec::new());
    let is_drawn = results.shard.is_none() && !lines.is_empty();
    let Some(axis) = case.sweep.axis(&Point::new()).filter(|_| is_drawn) else {
        return (charts, notes);
    };
    let start = offset(&case.sweep.0[axis]);
    let x_label = match start.map(Value::to_string) {
        Some(start) if start.starts_with('-') => format!("{axis} + {}", &start[1..]),
        Some(start) => format!("{axis} − {start}"),
        None => axis.to_owned(),
    };
    let name = case.group.as_ref().unwrap_or(&case.name);
    let quantities: Vec<Quantity> = Quantity::of_case(case).collect();
    let settings = case.sweep.positions().lines(axis, &Point::new());
    for (setting, (others, points)) in settings.iter().enumerate() {
        let held = if others.is_empty() {
            String::new()
        } else {
            format!(" ({})", describe(others))
        };
        let suffix = if others.is_empty() {
            String::new()
        } else {
            format!("-at{}", setting + 1)
        };
        let is_comparable =
            is_one_machine(results, lines.iter().flat_map(|line| line.cells(points)));
        if !is_comparable {
            notes.push(format!(
                "What was measured{held} has no chart, since it comes from unlike machines."
            ));
        }
        for (&quantity, word) in quantities.iter().zip(file_words(&quantities)) {
            if charts.len() == MOST_CHARTS {
                notes.push(format!(
                    "Only the first {MOST_CHARTS} charts are drawn; table.csv has every cell."
                ));
                return (charts, notes);
            }
            let series = |line: &SeriesSource| Series {
                label: line.label.clone(),
                style: line.style,
                dots: line
                    .cells(points)
                    .filter_map(|cell| dot(results, cell, axis, start, quantity))
                    .collect(),
            };
            let stem = format!(
                "{CHART_PREFIX}{}-{word}{suffix}",
                slug(&format!("{} {name}", index + 1))
            );
            let title = format!("{name}{held}: {}", quantity.heading());
            let series: Vec<Series> = lines.iter().map(series).collect();
            if series.iter().flat_map(|it| &it.dots).any(|it| it.low < 0.0) {
                let heading = quantity.heading();
                notes.push(format!(
                    "“{heading}”{held} has no chart, since it has negative values."
                ));
                continue;
            }
            let chart = Chart::new(stem, title, &x_label, quantity, series);
            charts.extend(chart.filter(|_| !quantity.is_measured() || is_comparable));
        }
    }
    (charts, notes)
}

impl SeriesSource {
    fn cells(&self, points: &[usize]) -> impl Iterator<Item = Cell> {
        points.iter().map(|&point| Cell {
            case: self.case,
            point,
            strategy: self.strategy,
        })
    }
}

fn lines_of(design: &Design, index: usize) -> Vec<SeriesSource> {
    let own = &design.cases[index];
    let is_member = |&other: &usize| {
        other == index || own.group.is_some() && design.cases[other].group == own.group
    };
    let members: Vec<usize> = (0..design.cases.len()).filter(is_member).collect();
    let mut lines = Vec::new();
    for &case in members.iter().filter(|_| members[0] == index) {
        for (strategy, name) in design.cases[case].strategies.iter().enumerate() {
            let (label, style) = match members.len() {
                1 => (name.clone(), style_of(design, index, name)),
                _ => (format!("{}, {name}", design.cases[case].name), lines.len()),
            };
            lines.push(SeriesSource {
                case,
                strategy,
                label,
                style,
            });
        }
    }
    lines
}

/// A strategy looks the same in every chart of an experiment, while there are colours enough.
fn style_of(design: &Design, index: usize, name: &str) -> usize {
    let first = if design.strategies.len() <= COLOURS.len() {
        0
    } else {
        index
    };
    let all = design.cases[first..]
        .iter()
        .flat_map(|case| &case.strategies);
    all.take_while(|other| *other != name)
        .collect::<std::collections::BTreeSet<_>>()
        .len()
}

fn is_one_machine(results: &Results, cells: impl Iterator<Item = Cell>) -> bool {
    let origins: Vec<_> = cells
        .filter_map(|cell| Some(&results.measurements.get(&cell)?.origin))
        .collect();
    origins.iter().all(|origin| origin.is_like(origins[0]))
}

/// A word for each metric. `primitives.+` and `primitives.*` would have the same, so they are numbered.
fn file_words(quantities: &[Quantity]) -> Vec<String> {
    let words: Vec<String> = quantities.iter().map(|it| slug(&it.name())).collect();
    let unique = |(position, word): (usize, &String)| match words[..position].contains(word) {
        true => format!("{word}_{}", position + 1),
        false => word.clone(),
    };
    words.iter().enumerate().map(unique).collect()
}

/// The least value, if all are so near it that ticks and TeX's arithmetic could not tell them apart.
fn offset(values: &[Value]) -> Option<&Value> {
    let order = |a: &&Value, b: &&Value| distance(a, b).unwrap_or(0.0).total_cmp(&0.0);
    let (least, most) = (values.iter().min_by(order)?, values.iter().max_by(order)?);
    (least.number()?.abs() > NARROW * distance(most, least)?).then_some(least)
}

/// Whole numbers are subtracted exactly, since as floats two large ones may be equal.
fn distance(value: &Value, from: &Value) -> Option<f64> {
    match (value, from) {
        (&Value::Integer(a), &Value::Integer(b)) => Some((i128::from(a) - i128::from(b)) as f64),
        _ => Some(value.number()? - from.number()?),
    }
}

/// A cell that hit a limit has none.
fn dot(
    results: &Results,
    cell: Cell,
    axis: &str,
    start: Option<&Value>,
    quantity: Quantity,
) -> Option<DataPoint> {
    let row = results.current(cell).filter(|row| row.limit().is_none())?;
    let start = start.unwrap_or(&Value::Integer(0));
    let y = quantity.at(results, cell).ok()?;
    Some(DataPoint {
        x: distance(row.parameters.get(axis)?, start)?,
        y: y.value,
        low: y.low,
        high: y.high,
    })
}

fn slug(text: &str) -> String {
    let words = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    words
        .collect::<Vec<_>>()
        .join("-")
        .to_ascii_lowercase()
        .chars()
        .take(40)
        .collect()
}
