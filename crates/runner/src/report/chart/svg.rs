//! A chart as SVG.

use askama::Template;
use thunklab_text::escape::visible;

use super::axis::tick_label;
use super::{Chart, DataPoint, Series};

const WIDTH: f64 = 560.0;
/// The frame of the plot.
const LEFT: f64 = 72.0;
const RIGHT: f64 = 544.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = 290.0;
/// Keeps the first and the last marks inside the frame.
const INSET: f64 = 16.0;
const LEGEND_TOP: f64 = 352.0;
const LEGEND_LINE: f64 = 20.0;
/// A generous mean width of a character, since the font is the reader's.
const CHARACTER: f64 = 7.0;
const LONGEST_TEXT: usize = 60;

/// Hollow, so that lines which coincide can all be seen.
const MARKS: [&str; 6] = [
    "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
    "m-4.5-4.5h9v9h-9z",
    "m0-6l5.5 10h-11z",
    "m0-6l6 6l-6 6l-6-6z",
    "m-4.5-4.5l9 9m0-9l-9 9",
    "m-6 0h12m-6-6v12",
];
const DASHES: [&str; 5] = ["none", "8 4", "2 3", "8 3 2 3", "12 5"];

#[derive(Template)]
#[template(path = "chart.svg", escape = "html")]
struct Drawing<'a> {
    chart: &'a Chart,
    /// Where each series stands in the legend.
    legend: Vec<(f64, f64)>,
    height: f64,
}

impl Chart {
    pub fn svg(&self) -> String {
        let (mut x, mut y, mut legend) = (LEFT, LEGEND_TOP, Vec::new());
        for series in &self.series {
            let width = 52.0 + CHARACTER * text(&series.label).chars().count() as f64;
            if x > LEFT && x + width > WIDTH {
                (x, y) = (LEFT, y + LEGEND_LINE);
            }
            legend.push((x, y));
            x += width;
        }
        format!(
            "{}\n",
            Drawing {
                chart: self,
                legend,
                height: y + LEGEND_LINE
            }
        )
    }
}

impl Drawing<'_> {
    fn x(&self, value: &f64) -> f64 {
        tenths(LEFT + INSET + self.chart.x.share(*value) * (RIGHT - LEFT - 2.0 * INSET))
    }

    fn y(&self, value: &f64) -> f64 {
        tenths(BOTTOM - self.chart.y.share(*value) * (BOTTOM - TOP))
    }

    fn line(&self, series: &Series) -> String {
        let mut points: Vec<String> = series
            .dots
            .iter()
            .map(|dot| format!("{},{}", self.x(&dot.x), self.y(&dot.y)))
            .collect();
        points.dedup();
        points.join(" ")
    }

    /// The marks, and the intervals as bars.
    fn marks(&self, series: &Series) -> String {
        let drawn = |dot: &DataPoint| {
            let (x, low, high) = (self.x(&dot.x), self.y(&dot.low), self.y(&dot.high));
            let bar = if low - high > 1.0 {
                format!("M{x} {low}h3h-6h3V{high}h3h-6")
            } else {
                String::new()
            };
            format!("M{x} {}{}{bar}", self.y(&dot.y), self.mark(series))
        };
        series
            .dots
            .iter()
            .step_by(series.mark_spacing())
            .map(drawn)
            .collect()
    }

    fn mark(&self, series: &Series) -> &'static str {
        MARKS[series.style % MARKS.len()]
    }

    fn dashes(&self, series: &Series) -> &'static str {
        DASHES[series.style % DASHES.len()]
    }
}

/// XML has no way to hold a control character, or U+FFFE and U+FFFF.
fn text(text: &str) -> String {
    let shown = visible(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    thunklab_text::cut(&shown, LONGEST_TEXT)
}

fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}
