//! One layout for a still diagram and for the stepper.
//!
//! Everything that is ever shown within a window of time is laid out once. Each piece of the
//! picture knows when it is visible, so a moment is drawn by choosing pieces, and nothing moves.

mod arrows;
mod figure;
mod frames;
mod geometry;
mod grid;
mod objects;
mod route;
mod shelves;
mod svg;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use thunklab_text::escape;

use super::history::{During, GLOBAL, History, NEVER, NodeId, Part, Time, Value};
use super::plan::{Block, Plan};
use super::words::{cut, more};
use super::{Returned, Style};
use figure::{Figure, extent, shift};
use frames::Bar;
pub(crate) use geometry::Rect;
use geometry::{Point, grid_above, point};
use grid::Bundle;
use route::Course;
pub(crate) use shelves::Page;
use shelves::{Arrangement, Room};
pub(crate) use svg::FONTS;

/// How much of a faded figure is left.
const FADED: f32 = 0.58;

const BYTES_A_FIGURE: u64 = 1500;

pub(crate) struct Picture {
    pub area: Rect,
    figures: Vec<Figure>,
    arrows: Vec<Arrow>,
    /// The position of each node's figure.
    drawn: HashMap<NodeId, usize>,
}

struct Arrow {
    /// The figure that it leaves.
    from: usize,
    bundle: Bundle,
    during: During,
    points: Vec<Point>,
    course: Course,
}

/// Some SVG, and when it is seen.
pub(crate) struct Piece {
    pub during: During,
    pub fades: Time,
    pub markup: String,
}

struct Painter<'a> {
    history: &'a History,
    window: During,
    style: &'a Style,
    is_narrow: bool,
}

impl Picture {
    pub fn new(history: &History, window: During, style: &Style, page: Page) -> Self {
        let painter = Painter {
            history,
            window,
            style,
            is_narrow: page.is_narrow(),
        };
        let plan = Plan::new(history, window, style, page.memory / BYTES_A_FIGURE);
        let mut blocks: Vec<_> = plan.blocks.iter().map(|b| painter.block(b)).collect();
        let global = blocks.remove(0);
        let bar = painter
            .bar_of(&plan)
            .filter(|bar| bar.right() <= page.widest_bar());
        let room = room(bar.as_ref(), &global);
        let arrangements = shelves::arrangements(&mut blocks, room, page);
        // Frames that all extend the global one read best in a row. Others do below their parents.
        let mut frames = blocks
            .iter()
            .filter_map(|block| block[0].node)
            .map(|id| &history.nodes[id]);
        let is_flat = frames.all(|node| !node.is_frame() || node.environment == Some(GLOBAL));
        let row_cost = if is_flat { 500.0 } else { 0.0 };
        let draw = |arrangement: Arrangement| {
            let stretched = |bar: Bar| bar.stretched(arrangement.size.x);
            let mut figures = bar.clone().map_or_else(|| global.clone(), stretched);
            for (block, by) in blocks.iter().zip(&arrangement.moves) {
                let first = figures.len();
                figures.extend_from_slice(block);
                shift(&mut figures[first..], by.x, by.y);
            }
            let (picture, effort) = Self::connect(figures, history, window, page);
            let size = point(picture.area.width(), picture.area.height());
            // A tenth less to shrink is worth about a fifth more of arrows, paper and rows.
            let shrinking = page.shrinking(size) as f64;
            let paper = f64::from(size.x) * f64::from(size.y) / 200.0;
            let breaks = row_cost * arrangement.rows as f64;
            (
                picture,
                shrinking * shrinking * (effort as f64 + paper + breaks),
            )
        };
        let best = arrangements
            .into_iter()
            .map(draw)
            .min_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or_else(
            || Self::connect(global.clone(), history, window, page).0,
            |(picture, _)| picture,
        )
    }

    /// Also gives what its arrows cost.
    fn connect(
        mut figures: Vec<Figure>,
        history: &History,
        window: During,
        page: Page,
    ) -> (Self, u64) {
        for figure in &mut figures {
            figure.shown.from = figure.shown.from.max(window.from);
            figure
                .marks
                .retain(|(during, _)| during.and(window).is_some());
            figure
                .exits
                .retain(|exit| exit.during.and(window).is_some());
        }
        let numbered = figures.iter().enumerate();
        let mut picture = Self {
            area: extent(&figures),
            drawn: numbered.filter_map(|(at, f)| Some((f.node?, at))).collect(),
            figures,
            arrows: Vec::new(),
        };
        let effort = picture.add_arrows(history, page.memory);
        picture.area = picture.area.grown(16, 16);
        (picture, effort)
    }

    /// In the order in which they are painted.
    pub fn pieces(&self) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = self.arrow_pieces(true).collect();
        for figure in &self.figures {
            let Point { x, y } = figure.origin;
            let visible = |(during, markup): &(During, String)| {
                Some((during.and(figure.shown)?, markup.clone()))
            };
            let marks: Vec<_> = figure.marks.iter().filter_map(visible).collect();
            for together in marks.chunk_by(|a, b| a.0 == b.0) {
                let markup: String = together.iter().map(|(_, markup)| markup.as_str()).collect();
                pieces.push(Piece {
                    during: together[0].0,
                    fades: figure.fades,
                    markup: format!(r#"<g transform="translate({x} {y})">{markup}</g>"#),
                });
            }
        }
        pieces.extend(self.arrow_pieces(false));
        pieces
    }

    fn arrow_pieces(&self, beelines: bool) -> impl Iterator<Item = Piece> {
        let arrows = self
            .arrows
            .iter()
            .filter(move |it| (it.course == Course::Beeline) == beelines);
        arrows.map(move |arrow| Piece {
            during: arrow.during,
            fades: self.figures[arrow.from].fades,
            markup: arrow.markup(),
        })
    }

    /// Where a node, or one of its fields, is at `time`.
    pub fn area_of(&self, node: NodeId, binding: Option<usize>, time: Time) -> Option<Rect> {
        let figure = &self.figures[*self.drawn.get(&node)?];
        let area = match binding {
            Some(field) => figure.field(field)?.area,
            None => figure.bounds,
        };
        figure
            .shown
            .contains(time)
            .then(|| area.moved(figure.origin))
    }

    /// The last moment, as a document. It has its own white ground, to be read on a dark page too.
    pub fn still(&self, history: &History, style: &Style, title: &str) -> String {
        let (mut faded, mut solid) = (String::new(), String::new());
        for piece in self.pieces() {
            let is_faded = style.returned == Returned::Faded && piece.fades <= history.end;
            let layer = if is_faded { &mut faded } else { &mut solid };
            layer.extend([&piece.markup, "\n"]);
        }
        let mut ground = svg::rounded(self.area, 8, svg::PAPER, "none", "");
        if let Some(area) = history
            .current
            .and_then(|frame| self.area_of(frame, None, history.end))
        {
            ground += &svg::rounded(area.grown(5, 5), 9, svg::GLOW, "none", "");
        }
        let (Rect { left, top, .. }, width, height) =
            (self.area, self.area.width(), self.area.height());
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} {top} {width} {height}" width="{width}" height="{height}" role="img" font-family="{FONTS}" stroke-width="1.5">
<title>{}</title>
{ground}
<g opacity="{FADED}">
{faded}</g>
{solid}</svg>
"#,
            escape::markup(title)
        )
    }
}

impl Arrow {
    fn markup(&self) -> String {
        let draw = match self.course {
            Course::Whole => svg::arrow,
            Course::Joined => svg::shaft,
            Course::Beeline => svg::beeline,
        };
        draw(&self.points, self.bundle.1.line)
    }
}

impl Painter<'_> {
    fn bar_of(&self, plan: &Plan) -> Option<Bar> {
        match plan.blocks.first()? {
            Block::Frame {
                rows, hidden_rows, ..
            } => Some(self.bar(rows, *hidden_rows)),
            _ => None,
        }
    }

    fn block(&self, block: &Block) -> Vec<Figure> {
        let mut figures = match *block {
            Block::Frame {
                node,
                ref rows,
                hidden_rows,
            } => self.frame(node, rows, hidden_rows),
            Block::Loose(ref tree) => self.tree(tree),
            Block::MoreFrames { count, .. } => {
                let text = (During::ALWAYS, more(count, "frame"));
                vec![Figure::new(None, 0, NEVER).note(&[text], true)]
            }
        };
        // In a still, no block comes after another, and so none takes another's place.
        for figure in &mut figures {
            figure.shown.from = figure.shown.from.max(self.window.from);
        }
        figures
    }
}

/// The global frame is a bar, or else a box like any other frame.
fn room(bar: Option<&Bar>, global: &[Figure]) -> Room {
    let (taken, top) = match bar {
        Some(bar) => (extent(&bar.objects), bar.frame.bounds.bottom + 40),
        None => (extent(global), 0),
    };
    let left = if taken.right > 0 { taken.right + 40 } else { 0 };
    Room {
        beside: point(grid_above(left), top),
        below: grid_above(taken.bottom),
        least_width: bar.map_or(taken.right, Bar::right),
    }
}

/// A value in at most `limit` columns. One that has a figure has no text.
fn label(value: &Value, limit: usize) -> String {
    match value {
        Value::Unassigned => "unassigned".to_owned(),
        Value::EmptyList => "()".to_owned(),
        Value::Atom(text) => cut(text, limit),
        Value::Node(_) => String::new(),
        Value::Reference(reference) => format!("ref {}", part_name(&reference.part, limit / 2)),
    }
}

fn part_name(part: &Part, limit: usize) -> String {
    match part {
        Part::Variable(name) => cut(name, limit),
        Part::Element(index) => format!("[{index}]"),
        Part::Car => "car".to_owned(),
        Part::Cdr => "cdr".to_owned(),
    }
}
