//! Charts of a metric against the swept value, with a line for each strategy.
//!
//! One description of a chart is written both as SVG and as pgfplots source, so the two have the
//! same axes, ticks and styles. No plotting crate writes both, which is why these are templates.

mod axis;
mod choice;
mod pgfplots;
mod svg;

use crate::metric::Metric;
use crate::quantity::Quantity;
use axis::Axis;
pub(super) use choice::of_case;

use super::numbers::{SIZE_UNITS, TIME_UNITS, unit_for};

pub(crate) const CHART_PREFIX: &str = "chart-";

/// More points than this would run together, so only some are marked.
const MOST_MARKS: usize = 30;
/// Okabe and Ito's colours, which the colour-blind can tell apart. Their yellow is too pale for a
/// line, and their orange and sky blue are darkened to a contrast of 3 on white.
const COLOURS: [&str; 7] = [
    "0072B2", "D55E00", "009E73", "CC79A7", "BF8400", "3A9AD0", "000000",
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
    dots: Vec<DataPoint>,
}

#[derive(Clone, Copy)]
struct DataPoint {
    x: f64,
    y: f64,
    /// The confidence interval, or `y` twice.
    low: f64,
    high: f64,
}

/// Stands near the start of a chart's file. It holds the file's name, so a user's copy is told apart.
pub(crate) fn chart_mark(file: &str) -> String {
    format!("Made by thunklab ({file})")
}

impl Chart {
    fn mark(&self, extension: &str) -> String {
        chart_mark(&format!("{}.{extension}", self.stem))
    }

    /// `None` if there is no line to draw, or only zeros.
    fn new(
        stem: String,
        title: String,
        variable: &str,
        quantity: Quantity,
        mut series: Vec<Series>,
    ) -> Option<Chart> {
        let all = |series: &[Series], part: fn(&DataPoint) -> f64| -> Vec<f64> {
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
        let unit = match quantity {
            Quantity::Metric(Metric::Time) => Some(unit_for(highest, &TIME_UNITS)),
            Quantity::Metric(metric) if metric.is_peak() => Some(unit_for(highest, &SIZE_UNITS)),
            _ => None,
        };
        let (size, label) = unit.map_or((1.0, quantity.heading()), |(size, name)| {
            (size, format!("{} ({name})", quantity.heading()))
        });
        for line in &mut series {
            line.dots.sort_by(|a, b| a.x.total_cmp(&b.x));
            line.dots.iter_mut().for_each(|dot| {
                *dot = DataPoint {
                    x: dot.x,
                    y: dot.y / size,
                    low: dot.low / size,
                    high: dot.high / size,
                }
            });
        }
        let x = Axis::of_sweep(variable, all(&series, |dot| dot.x))?;
        let bounds = [all(&series, |dot| dot.low), all(&series, |dot| dot.high)].concat();
        let is_whole = matches!(quantity, Quantity::Metric(metric) if metric.is_count());
        let y = Axis::of_metric(&label, bounds, x.is_log, is_whole)?;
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
