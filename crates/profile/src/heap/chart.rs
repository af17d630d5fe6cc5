//! The heap over time as stacked bands, in SVG.

use serde::{Deserialize, Serialize};
use thunklab_text::escape::markup;
use thunklab_text::{cut, cut_start, excerpt};

use super::{Band, FOLLOWED, Heap, Sample};

const WIDTH: f64 = 560.0;
/// The frame of the plot.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 536.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = 270.0;
const LEGEND_TOP: f64 = 328.0;
const LEGEND_LINE: f64 = 19.0;
const LONGEST_TITLE: usize = 60;
/// Okabe and Ito's colours, which the colour-blind can tell apart, and grey for all other bands.
const COLOURS: [&str; FOLLOWED + 1] = [
    "D55E00", "0072B2", "009E73", "E69F00", "CC79A7", "56B4E9", "F0E442", "b8bfc7",
];

/// All that the picture needs. An experiment stores it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    /// The lowest band first.
    labels: Vec<String>,
    /// Each has its step, all its words, and then those of each band.
    samples: Vec<Vec<u64>>,
}

impl Heap {
    pub fn chart(&self) -> Chart {
        let bands = self.visible_bands();
        let figures = |it: &Sample| [&[it.step, it.words], &it.bands[..bands.len()]].concat();
        Chart {
            labels: bands.iter().map(label).collect(),
            samples: self.samples.iter().map(figures).collect(),
        }
    }
}

fn label(band: &Band) -> String {
    let place = band.place().map_or("in the library".to_owned(), |place| {
        let file = place.file().rsplit(['/', '\\']).next().unwrap_or_default();
        format!(
            "at {}:{}:{}",
            cut_start(file, 16),
            place.line(),
            place.column()
        )
    });
    let text = excerpt(band.origin.text(), 36);
    format!("{}: {text} {place}", band.kind_name())
}

impl Chart {
    /// `metadata` is text that is not shown.
    pub fn svg(&self, title: &str, metadata: &str) -> String {
        let field = |sample: &[u64], at: usize| sample.get(at).map_or(0.0, |&it| it as f64);
        let most = |at| (self.samples.iter().map(|it| field(it, at))).fold(1.0, f64::max);
        let (last_step, words_per_tick) = (most(0), tick(most(1)));
        let highest = (most(1) / words_per_tick).ceil() * words_per_tick;
        let x = |step: f64| LEFT + (RIGHT - LEFT) * step / last_step;
        let y = |words: f64| BOTTOM - (BOTTOM - TOP) * words / highest;
        let mut body = String::new();
        for words in multiples(words_per_tick, highest) {
            let (y, left, text) = (y(words), LEFT - 8.0, abbreviated(words));
            body += &format!(
                "<path stroke=\"#e3e7eb\" d=\"M{LEFT} {y:.1}H{RIGHT}\"/>\
                 <text x=\"{left}\" y=\"{y:.1}\" dy=\"4\" text-anchor=\"end\">{text}</text>\n"
            );
        }
        let followed = self.labels.len().min(FOLLOWED);
        let height_of = |sample: &[u64], band: usize| match band {
            FOLLOWED => field(sample, 1),
            _ => (0..=band).map(|it| field(sample, 2 + it)).sum(),
        };
        let has_others = |it: &Vec<u64>| height_of(it, FOLLOWED) > height_of(it, FOLLOWED - 1);
        let others = (self.samples.iter().any(has_others)).then_some((FOLLOWED, "all others"));
        let labels = self.labels[..followed].iter().map(String::as_str);
        let bands: Vec<(usize, &str)> = labels.enumerate().chain(others).collect();
        let first = x(self.samples.first().map_or(0.0, |it| field(it, 0)));
        // Each band is drawn down to the axis, and the one below it covers all but its own part.
        for (line, &(band, label)) in bands.iter().rev().enumerate() {
            let point =
                |it: &Vec<u64>| format!("L{:.1} {:.1}", x(field(it, 0)), y(height_of(it, band)));
            let outline: String = self.samples.iter().map(point).collect();
            let (row, indent) = (LEGEND_TOP + LEGEND_LINE * line as f64, LEFT - 20.0);
            body += &format!(
                "<path fill=\"#{}\" d=\"M{first:.1} {BOTTOM}{outline}V{BOTTOM}Z M{indent} {row}h13v-13h-13Z\"/>\
                 <text x=\"{LEFT}\" y=\"{row}\" dy=\"-2\" font-size=\"12\">{}</text>\n",
                COLOURS[band],
                markup(label)
            );
        }
        for step in multiples(tick(last_step), last_step) {
            let (x, text) = (x(step), abbreviated(step));
            body += &format!(
                "<path stroke=\"#56616d\" d=\"M{x:.1} {BOTTOM}v4\"/>\
                 <text x=\"{x:.1}\" y=\"{BOTTOM}\" dy=\"19\" text-anchor=\"middle\">{text}</text>\n"
            );
        }
        let height = LEGEND_TOP + LEGEND_LINE * bands.len() as f64;
        let (title, metadata) = (markup(&cut(title, LONGEST_TITLE)), markup(metadata));
        let (centre, middle) = ((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" role="img" xml:space="preserve" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1c2127">
<metadata>{metadata}</metadata>
<title>{title}</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="{LEFT}" y="22" font-size="14" font-weight="bold">{title}</text>
{body}<path stroke="#56616d" fill="none" d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}"/>
<text x="{centre}" y="{BOTTOM}" dy="37" text-anchor="middle">steps</text>
<text transform="translate(16 {middle}) rotate(-90)" text-anchor="middle">live words</text>
</svg>
"##
        )
    }
}

/// A round distance that gives at most six ticks after 0.
fn tick(range: f64) -> f64 {
    let round = (0..20).flat_map(|power| [1.0, 2.0, 5.0].map(|it| it * 10f64.powi(power)));
    round
        .into_iter()
        .find(|it| 6.0 * it >= range)
        .unwrap_or(range)
}

fn multiples(tick: f64, highest: f64) -> impl Iterator<Item = f64> {
    let all = (0..).map(move |count| f64::from(count) * tick);
    all.take_while(move |&it| it <= highest)
}

fn abbreviated(number: f64) -> String {
    let units = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (size, unit) = (units.into_iter().find(|it| number >= it.0)).unwrap_or((1.0, ""));
    format!("{}{unit}", number / size)
}
