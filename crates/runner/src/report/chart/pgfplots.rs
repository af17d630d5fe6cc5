//! A chart as a `tikzpicture`, since pdflatex takes no SVG.

use thunklab_text::escape::latex;
use thunklab_text::shorten;

use super::axis::{Axis, tick_label};
use super::{Chart, DataPoint, Series};

/// TeX's memory holds some thousands of points, and a page shows fewer.
const MOST_DOTS: usize = 300;
const LONGEST_TEXT: usize = 60;
const MARKS: [&str; 6] = ["o", "square", "triangle", "diamond", "x", "+"];
const DASHES: [&str; 5] = [
    "solid",
    "dashed",
    "densely dotted",
    "dashdotted",
    "loosely dashed",
];

impl Chart {
    pub fn pgfplots(&self) -> String {
        let colour = |series: &Series| {
            format!(
                "\\definecolor{{line{}}}{{HTML}}{{{}}}\n",
                series.style,
                series.colour()
            )
        };
        let colours: String = self.series.iter().map(colour).collect();
        let plots: String = self.series.iter().map(plot).collect();
        let (title, x, y) = (text(&self.title), axis('x', &self.x), axis('y', &self.y));
        let is_short = |series: &Series| series.label.len() <= LONGEST_TEXT / 2;
        let columns = if self.series.iter().all(is_short) {
            2
        } else {
            1
        };
        let mark = self.mark("tex");
        format!(
            r"% {mark}. Needs \usepackage{{pgfplots}}.
\begin{{tikzpicture}}
{colours}\begin{{axis}}[
  width=0.9\linewidth, height=0.55\linewidth, title={{{title}}},
  {x}, enlarge x limits=0.04,
  {y},
  scaled ticks=false, grid=major, grid style={{black!10}},
  legend style={{at={{(0.5,0)}}, yshift=-3.2em, anchor=north, draw=none, column sep=0.4em}},
  legend columns={columns}, legend cell align=left,
]
{plots}\end{{axis}}
\end{{tikzpicture}}
"
        )
    }
}

fn axis(name: char, axis: &Axis) -> String {
    let mode = if axis.is_log { "log" } else { "normal" };
    let listed = |show: fn(f64) -> String| {
        axis.ticks
            .iter()
            .map(|&tick| show(tick))
            .collect::<Vec<_>>()
            .join(",")
    };
    let (label, low, high) = (text(&axis.label), number(axis.low), number(axis.high));
    let (ticks, labels) = (listed(number), listed(tick_label));
    format!(
        "{name}label={{{label}}}, {name}mode={mode}, {name}min={low}, {name}max={high},\n  {name}tick={{{ticks}}}, {name}ticklabels={{{labels}}}"
    )
}

fn plot(series: &Series) -> String {
    let (style, label) = (series.style, text(&series.label));
    let (mark, dashes) = (MARKS[style % MARKS.len()], DASHES[style % DASHES.len()]);
    let looks = format!("line{style}, thick, {dashes}, mark={mark}, mark options={{solid}}");
    // pgfplots drops an empty plot, and would then give its name to the next.
    if series.dots.is_empty() {
        return format!("\\addlegendimage{{{looks}}}\n\\addlegendentry{{{label}}}\n");
    }
    let thinning = series.dots.len().div_ceil(MOST_DOTS);
    let has_bars = series.has_intervals() && series.mark_spacing() == 1;
    let coordinate = |dot: &DataPoint| {
        let bar = format!(
            " += (0,{}) -= (0,{})",
            number(dot.high - dot.y),
            number(dot.y - dot.low)
        );
        format!(
            "  ({},{}){}\n",
            number(dot.x),
            number(dot.y),
            if has_bars { &bar } else { "" }
        )
    };
    let coordinates: String = series
        .dots
        .iter()
        .step_by(thinning)
        .map(coordinate)
        .collect();
    let bars = if has_bars {
        ",\n  error bars/.cd, y dir=both, y explicit, error bar style={solid}"
    } else {
        ""
    };
    let repeat = series.mark_spacing().div_ceil(thinning);
    format!(
        "\\addplot[{looks}, mark repeat={repeat}{bars}] coordinates {{\n{coordinates}}};\n\\addlegendentry{{{label}}}\n"
    )
}

/// A whole number as it is, and any other to six figures.
fn number(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        value.to_string()
    } else {
        format!("{value:.5e}")
    }
}

fn text(text: &str) -> String {
    latex(&shorten(text, LONGEST_TEXT))
}
