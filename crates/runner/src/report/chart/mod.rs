//! Charts of a metric against the swept value, with a line for each strategy.
//!
//! One description of a chart is written both as SVG and as pgfplots source, so the two have the
//! same axes, ticks and styles. No plotting crate writes both, which is why these are templates.

mod axis;
mod pgfplots;
mod svg;

use crate::design::Cell;
use crate::metric::Metric;
use crate::results::Results;
use crate::sweep::{Point, describe};
use axis::Axis;

use super::numbers::{SIZE_UNITS, TIME_UNITS, unit_for};

pub(crate) const CHART_PREFIX: &str = "chart-";
/// Tells our charts from a user's own files of a like name.
pub(crate) const CHART_MARK: &str = "Made by thunklab";

/// A sweep over several variables could otherwise make thousands.
const MOST_CHARTS_OF_A_CASE: usize = 24;
/// More points than this would run together, so only some are marked.
const MOST_MARKS: usize = 30;
/// Okabe and Ito's colours, which the colour-blind can tell apart. Their yellow is too pale for a line.
const COLOURS: [&str; 7] = [
    "0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9", "000000",
];

pub(super) struct Chart {
    /// Its files' name, which has nothing of a user's text but letters and digits.
    pub stem: String,
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

struct Series {
    label: String,
    /// Picks the colour, the mark and the dashes, so that lines differ in print too.
    style: usize,
    dots: Vec<Dot>,
}

#[derive(Clone, Copy)]
struct Dot {
    x: f64,
    y: f64,
    /// The confidence interval, or `y` twice.
    low: f64,
    high: f64,
}

/// With a word on those that could not be drawn.
pub(super) fn of_case(results: &Results, index: usize) -> (Vec<Chart>, Vec<String>) {
    let case = &results.design.cases[index];
    let (mut charts, mut notes) = (Vec::new(), Vec::new());
    let Some(axis) = case
        .sweep
        .axis(&Point::new())
        .filter(|_| results.shard.is_none())
    else {
        return (charts, notes);
    };
    let lines = case.sweep.lines(axis);
    for (line, (others, points)) in lines.iter().enumerate() {
        let cells = |strategy| {
            points.iter().map(move |&point| Cell {
                case: index,
                point,
                strategy,
            })
        };
        let measurements = (0..case.strategies.len())
            .flat_map(cells)
            .filter_map(|cell| results.measurements.get(&cell));
        let origins: Vec<_> = measurements.map(|taken| &taken.origin).collect();
        let is_one_machine = origins.iter().all(|origin| origin.is_like(origins[0]));
        let held = if others.is_empty() {
            String::new()
        } else {
            format!(" ({})", describe(others))
        };
        if !is_one_machine {
            notes.push(format!(
                "What was measured{held} has no chart, since it comes from unlike machines."
            ));
        }
        for (position, metric) in case
            .metrics
            .iter()
            .enumerate()
            .filter(|(_, metric)| metric.is_count() || is_one_machine)
        {
            if charts.len() == MOST_CHARTS_OF_A_CASE {
                notes.push(format!("Only the first {MOST_CHARTS_OF_A_CASE} charts are drawn; table.csv has every cell."));
                return (charts, notes);
            }
            let series = case
                .strategies
                .iter()
                .enumerate()
                .map(|(strategy, name)| Series {
                    label: name.clone(),
                    style: style_of(results, index, name),
                    dots: cells(strategy)
                        .filter_map(|cell| dot(results, cell, axis, metric))
                        .collect(),
                });
            let is_alike = |other: &Metric| slug(&other.to_string()) == slug(&metric.to_string());
            let twin = case.metrics[..position]
                .iter()
                .any(is_alike)
                .then(|| (position + 1).to_string());
            let parts = [
                Some((index + 1).to_string()),
                Some(slug(&case.name)),
                Some(slug(&metric.to_string())),
                twin,
                (lines.len() > 1).then(|| format!("at{}", line + 1)),
            ];
            let stem = parts
                .into_iter()
                .flatten()
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join("-");
            let title = format!("{}{held}: {}", case.name, metric.heading());
            charts.extend(Chart::new(
                format!("{CHART_PREFIX}{stem}"),
                title,
                axis,
                metric,
                series.collect(),
            ));
        }
    }
    (charts, notes)
}

/// A strategy looks the same in every chart of an experiment, while there are colours enough.
fn style_of(results: &Results, index: usize, name: &str) -> usize {
    let design = &results.design;
    let cases = if design.strategies.len() <= COLOURS.len() {
        &design.cases[..]
    } else {
        &design.cases[index..]
    };
    let mut seen = Vec::new();
    for earlier in cases
        .iter()
        .flat_map(|case| &case.strategies)
        .take_while(|other| *other != name)
    {
        if !seen.contains(&earlier) {
            seen.push(earlier);
        }
    }
    seen.len()
}

/// A cell that hit a limit has none.
fn dot(results: &Results, cell: Cell, axis: &str, metric: &Metric) -> Option<Dot> {
    let row = results.current(cell).filter(|row| row.limit().is_none())?;
    let (x, measurement) = (
        row.parameters.get(axis)?.number()?,
        results.measurements.get(&cell),
    );
    if *metric == Metric::Time {
        return measurement?.time().map(|time| Dot {
            x,
            y: time.value,
            low: time.low,
            high: time.high,
        });
    }
    let y = row.count(metric).or_else(|| measurement?.peak(metric))? as f64;
    Some(Dot {
        x,
        y,
        low: y,
        high: y,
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

impl Chart {
    /// `None` if there is no line to draw, or only zeros.
    fn new(
        stem: String,
        title: String,
        variable: &str,
        metric: &Metric,
        mut series: Vec<Series>,
    ) -> Option<Chart> {
        let all = |series: &[Series], part: fn(&Dot) -> f64| -> Vec<f64> {
            series
                .iter()
                .flat_map(|line| &line.dots)
                .map(part)
                .collect()
        };
        let highest = all(&series, |dot| dot.y).into_iter().fold(0.0, f64::max);
        if highest == 0.0 || series.iter().all(|line| line.dots.len() < 2) {
            return None;
        }
        let unit = match metric {
            Metric::Time => Some(unit_for(highest / 10.0, &TIME_UNITS)),
            _ => metric
                .is_peak()
                .then(|| unit_for(highest / 10.0, &SIZE_UNITS)),
        };
        let (size, label) = unit.map_or((1.0, metric.heading()), |(size, name)| {
            (size, format!("{} ({name})", metric.heading()))
        });
        for line in &mut series {
            line.dots.sort_by(|a, b| a.x.total_cmp(&b.x));
            line.dots.iter_mut().for_each(|dot| {
                *dot = Dot {
                    x: dot.x,
                    y: dot.y / size,
                    low: dot.low / size,
                    high: dot.high / size,
                }
            });
        }
        let x = Axis::of_sweep(variable, all(&series, |dot| dot.x))?;
        let bounds = [all(&series, |dot| dot.low), all(&series, |dot| dot.high)].concat();
        let y = Axis::of_metric(&label, bounds, x.is_log, metric.is_count())?;
        for line in &mut series {
            let had = line.dots.len();
            line.dots.retain(|dot| !y.is_log || dot.low > 0.0);
            line.label += match (had, line.dots.len()) {
                (0, _) => " (no points)",
                (_, 0) => " (always 0)",
                (had, has) if has < had => " (0 not shown)",
                _ => "",
            };
        }
        Some(Chart {
            stem,
            title,
            x,
            y,
            series,
        })
    }
}

impl Series {
    fn colour(&self) -> &'static str {
        COLOURS[self.style % COLOURS.len()]
    }

    /// Every so manyth dot is marked.
    fn mark_spacing(&self) -> usize {
        self.dots.len().div_ceil(MOST_MARKS).max(1)
    }

    fn has_intervals(&self) -> bool {
        self.dots.iter().any(|dot| dot.low < dot.high)
    }
}
