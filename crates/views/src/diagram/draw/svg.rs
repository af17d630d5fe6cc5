//! The few SVG elements that a diagram is made of.
//!
//! They use no style sheet, markers or embedded fonts, which converters and slide editors drop.

use std::fmt::Write;

use thunklab_text::escape;
use unicode_width::UnicodeWidthStr;

use super::geometry::{Point, Rect, point};

/// Each of these is at most 0.61 of its size wide.
pub(crate) const FONTS: &str = "'DejaVu Sans Mono',Menlo,Consolas,'Liberation Mono',monospace";

pub(super) const INK: &str = "#1f2933";
pub(super) const MUTED: &str = "#56616e";
pub(super) const PAPER: &str = "#ffffff";
/// Around the frame in which evaluation stands.
pub(super) const GLOW: &str = "#9cc3f7";

/// The outline and the filling of a kind of figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Paint {
    pub line: &'static str,
    pub fill: &'static str,
}

const fn paint(line: &'static str, fill: &'static str) -> Paint {
    Paint { line, fill }
}

pub(super) const FRAME: Paint = paint("#1d5fb8", "#e8f0fc");
pub(super) const PROCEDURE: Paint = paint("#7440b8", "#f1eafb");
pub(super) const DATA: Paint = paint(INK, "#f3f4f6");
pub(super) const REFERENCE: Paint = paint("#c0165f", PAPER);
pub(super) const WAITING: Paint = paint("#b85400", "#ffe9cc");
pub(super) const RUNNING: Paint = paint("#b85400", "#ffc670");
pub(super) const EVALUATED: Paint = paint("#17753a", "#dcf4e2");

#[derive(Clone, Copy)]
pub(super) struct Font {
    size: i32,
    colour: &'static str,
    bold: bool,
}

pub(super) const PLAIN: Font = font(14, INK);
pub(super) const NOTE: Font = font(14, MUTED);

const fn font(size: i32, colour: &'static str) -> Font {
    Font {
        size,
        colour,
        bold: false,
    }
}

impl Font {
    pub const fn coloured(self, colour: &'static str) -> Self {
        Self { colour, ..self }
    }

    pub const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub fn width(self, text: &str) -> i32 {
        (text.width() as i32 * self.size * 61 + 99) / 100
    }

    /// `y` is the middle of the line.
    pub fn text(self, x: i32, y: i32, text: &str) -> String {
        let Self { size, colour, .. } = self;
        let weight = if self.bold {
            r#" font-weight="bold""#
        } else {
            ""
        };
        let (y, text) = (y + (size * 35 + 50) / 100, escape::markup(text));
        format!(r#"<text x="{x}" y="{y}" font-size="{size}" fill="{colour}"{weight}>{text}</text>"#)
    }

    pub fn centred(self, x: i32, y: i32, text: &str) -> String {
        self.text(x - self.width(text) / 2, y, text)
    }
}

pub(super) fn rounded(area: Rect, radius: i32, fill: &str, line: &str, more: &str) -> String {
    let (Rect { left, top, .. }, width, height) = (area, area.width(), area.height());
    format!(
        r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="{radius}" fill="{fill}" stroke="{line}"{more}/>"#
    )
}

pub(super) fn outlined(area: Rect, radius: i32, paint: Paint) -> String {
    rounded(area, radius, paint.fill, paint.line, "")
}

pub(super) fn circle(Point { x, y }: Point, radius: i32, Paint { line, fill }: Paint) -> String {
    format!(r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="{line}"/>"#)
}

pub(super) fn dot(Point { x, y }: Point, colour: &str) -> String {
    format!(r#"<circle cx="{x}" cy="{y}" r="3.5" fill="{colour}"/>"#)
}

pub(super) fn line(from: Point, to: Point, colour: &str) -> String {
    path(
        &format!("M{} {}L{} {}", from.x, from.y, to.x, to.y),
        "none",
        colour,
    )
}

pub(super) fn path(steps: &str, fill: &str, line: &str) -> String {
    format!(r#"<path d="{steps}" fill="{fill}" stroke="{line}"/>"#)
}

/// How far the head of an arrow reaches back.
const HEAD: i32 = 9;

/// Along `points`, with round corners, and a head at the last.
pub(super) fn arrow(points: &[Point], colour: &str) -> String {
    let [.., before, tip] = *points else {
        return String::new();
    };
    let back = tip.towards(before);
    let (base, across) = (tip + back.times(HEAD), point(back.y, back.x).times(4));
    let (a, b) = (base + across, base + across.times(-1));
    let head = format!("M{} {}L{} {}L{} {}Z", tip.x, tip.y, a.x, a.y, b.x, b.y);
    shaft(points, colour) + &path(&head, colour, "none")
}

/// An arrow without its head.
pub(super) fn shaft(points: &[Point], colour: &str) -> String {
    let [first, .., tip] = *points else {
        return String::new();
    };
    let mut steps = format!("M{} {}", first.x, first.y);
    for (index, bend) in points.windows(3).enumerate() {
        let room = if index + 3 == points.len() { HEAD } else { 0 };
        let radius = (bend[1].distance(bend[0]) / 2).min((bend[1].distance(bend[2]) - room) / 2);
        let near = |other| bend[1] + bend[1].towards(other).times(radius.clamp(0, 7));
        let (a, b, c) = (near(bend[0]), bend[1], near(bend[2]));
        _ = write!(steps, "L{} {}Q{} {} {} {}", a.x, a.y, b.x, b.y, c.x, c.y);
    }
    let base = tip + tip.towards(points[points.len() - 2]).times(HEAD);
    _ = write!(steps, "L{} {}", base.x, base.y);
    path(&steps, "none", colour)
}

/// A thin arrow, of which only the two ends are level or plumb.
pub(super) fn beeline(points: &[Point], colour: &str) -> String {
    let [start, outside, before, tip] = *points else {
        return String::new();
    };
    let thin = line(start, outside, colour) + &line(outside, before, colour);
    format!(r#"<g stroke-width="0.4">{thin}</g>"#) + &arrow(&[before, tip], colour)
}
