//! Frames, with the objects that stand beside their bindings.

use super::figure::{FieldArea, Figure, extent, shift};
use super::geometry::{Point, Rect, Side, grid_above, point, port, rect};
use super::objects::{INLET, REACH};
use super::svg::{self, FRAME, MUTED, NOTE, PAPER, PLAIN, REFERENCE};
use super::{Painter, label, part_name};
use crate::diagram::history::{
    During, Field, GLOBAL, Kind, NEVER, NodeId, Reference, Value, Version,
};
use crate::diagram::plan::Row;
use crate::diagram::words::{cut, more};

const HEADER: i32 = 24;
const PADDING: i32 = 10;
const BAR_HEIGHT: i32 = 40;

/// The bar reaches this far past the frames, for the arrows that go round them.
pub(super) const OVERHANG: i32 = 30;

/// How many of a variable's earlier values are shown, crossed out.
const CROSSED_OUT: usize = 2;

/// The global frame as a wide bar, with its objects below. It is drawn once its width is known.
#[derive(Clone)]
pub(super) struct Bar {
    pub frame: Figure,
    pub objects: Vec<Figure>,
    /// The stretches of its lower side at which only references end.
    reserved: Vec<(i32, i32)>,
}

impl Painter<'_> {
    /// A box with one binding on each line, and objects on its right. The frame comes first.
    pub(super) fn frame(&self, id: NodeId, rows: &[Row], hidden_rows: usize) -> Vec<Figure> {
        let node = &self.history.nodes[id];
        let mut figure = Figure::new(Some(id), node.born, node.dead);
        let purpose = match &node.kind {
            Kind::Frame { label, .. } => cut(label, 24),
            _ => String::new(),
        };
        let (name, footer) = (node.name(), more(hidden_rows, "binding"));
        let indent = PADDING + PLAIN.width(&name) + 8;
        let widths = rows
            .iter()
            .map(|row| self.binding_width(&node.fields[row.field]));
        let widest = widths
            .chain((hidden_rows > 0).then(|| NOTE.width(&footer)))
            .max();
        let inner = (indent + PLAIN.width(&purpose)).max(PADDING + widest.unwrap_or(0));
        let width = grid_above(inner + PADDING).max(80);

        let mut objects: Vec<Figure> = Vec::new();
        let mut y = 20;
        for row in rows {
            y += 20;
            if let Some(tree) = &row.object {
                let mut figures = self.part(id, row.field, tree);
                if !objects.is_empty() {
                    // On a narrow page, an arrow passes between two objects and not round them.
                    let gap = if self.is_narrow { 40 } else { 26 };
                    y = y.max(grid_above(extent(&objects).bottom + gap));
                }
                shift(&mut figures, width + REACH, y);
                objects.append(&mut figures);
            }
            let dot = point(width - 20, y);
            let destination = node.fields[row.field].destination(self.window);
            let is_lowest = hidden_rows == 0
                && destination.is_none()
                && rows.last().is_some_and(|last| last.field == row.field);
            let sides = &[Side::Right, Side::Bottom][..1 + usize::from(is_lowest)];
            self.binding(&mut figure, row.field, point(PADDING, y), dot, sides);
            let mut entries = vec![port(0, y, Side::Left)];
            if !self.has_arrow(&node.fields[row.field]) {
                entries.push(port(width, y, Side::Right));
            }
            figure.fields.push(FieldArea {
                field: row.field,
                area: rect(3, y - 10, width - 3, y + 10),
                entries,
            });
            if let Some((during, to)) = destination {
                y += 20;
                let words = PLAIN
                    .coloured(REFERENCE.line)
                    .text(2 * PADDING, y, &out_to(to));
                figure.marks.push((during, words));
                figure.reference(
                    during,
                    point(width - 20, y),
                    &[Side::Right],
                    (row.field, to),
                );
            }
        }
        if hidden_rows > 0 {
            y += 20;
            figure.mark(NOTE.text(PADDING, y, &footer));
        }
        figure.bounds = rect(0, 0, width, y + 20);
        let heading = format!(
            "M0 {HEADER}V5Q0 0 5 0H{}Q{width} 0 {width} 5V{HEADER}Z",
            width - 5
        );
        let background = background(figure.bounds, &heading, HEADER, &name)
            + &PLAIN.text(indent, HEADER / 2, &purpose);
        figure.marks.insert(0, (During::ALWAYS, background));
        if let Some(parent) = node.environment {
            let mut ports: Vec<_> = (1..width / 10)
                .map(|x| port(x * 10, 0, Side::Top))
                .collect();
            ports.sort_by_key(|port| (port.at.x - width / 2).abs());
            ports.extend([port(0, 10, Side::Left), port(width, 10, Side::Right)]);
            figure.environment(During::ALWAYS, ports, parent, FRAME);
        }
        figure.open_all_round();
        objects.insert(0, figure);
        objects
    }

    pub(super) fn bar(&self, rows: &[Row], hidden_rows: usize) -> Bar {
        let mut frame = Figure::new(Some(GLOBAL), 0, NEVER);
        let mut objects: Vec<Figure> = Vec::new();
        let (mut x, y) = (PLAIN.width("Global") + 3 * PADDING + 4, BAR_HEIGHT / 2);
        // Those with no object come last, where they fill the bar above the frames. If references
        // lead to one it comes first, where no object is in their way.
        let (fields, mut rows) = (&self.history.nodes[GLOBAL].fields, Vec::from_iter(rows));
        rows.sort_by_key(|row| match row.object {
            Some(_) => 1,
            None if fields[row.field].is_referenced => 0,
            None => 2,
        });
        let mut reserved = Vec::new();
        for row in rows {
            let field = &fields[row.field];
            let before_dot = PLAIN.width(&name_of(field)) + 12;
            let mut dot = point(grid_above(x + before_dot), y);
            if let Some(tree) = &row.object {
                let mut figures = self.part(GLOBAL, row.field, tree);
                if !objects.is_empty() {
                    dot.x = dot.x.max(grid_above(extent(&objects).right + 40) + INLET);
                }
                shift(&mut figures, dot.x - INLET, BAR_HEIGHT + 50);
                objects.append(&mut figures);
                x = dot.x - before_dot;
            }
            self.binding(&mut frame, row.field, point(x, y), dot, &[Side::Bottom]);
            let right = x + self.binding_width(field);
            frame.fields.push(FieldArea {
                field: row.field,
                area: rect(x - 5, y - 12, right + 5, y + 12),
                entries: vec![port(grid_above(x), BAR_HEIGHT, Side::Bottom)],
            });
            reserved.extend(field.is_referenced.then_some((x - 10, right + 10)));
            x = right + 24;
        }
        if hidden_rows > 0 {
            let text = more(hidden_rows, "binding");
            frame.mark(NOTE.text(x, y, &text));
            x += NOTE.width(&text) + PADDING;
        }
        frame.bounds = rect(0, 0, grid_above(x), BAR_HEIGHT);
        Bar {
            frame,
            objects,
            reserved,
        }
    }

    pub(super) fn has_arrow(&self, field: &Field) -> bool {
        field
            .within(self.window)
            .any(|(_, value, _)| value.target().is_some())
    }

    fn binding_width(&self, field: &Field) -> i32 {
        let width = |(_, value, earlier): (During, &Value, &[Version])| match value {
            Value::Node(_) => 26,
            Value::Reference(_) => PLAIN.width(&label(value, 24)) + 8 + 22,
            _ => {
                let texts = crossed_out(earlier).into_iter().chain([label(value, 24)]);
                texts.map(|text| PLAIN.width(&text) + 8).sum()
            }
        };
        let widest = field.within(self.window).map(width).max();
        let destination = field.destination(self.window);
        let below = destination.map_or(0, |(_, to)| PADDING + PLAIN.width(&out_to(to)) + 22);
        below.max(PLAIN.width(&name_of(field)) + widest.unwrap_or(0))
    }

    /// A name at `at`, and each of its values: as text after it, or as an arrow from `dot`.
    fn binding(&self, figure: &mut Figure, index: usize, at: Point, dot: Point, sides: &[Side]) {
        let frame = figure.node.unwrap_or(GLOBAL);
        let field = &self.history.nodes[frame].fields[index];
        let name = name_of(field);
        // A global variable is not there until it has been defined.
        let defined = field.versions.first().filter(|_| frame == GLOBAL);
        let during = During::since(defined.map_or(0, |first| first.since));
        figure.marks.push((during, PLAIN.text(at.x, at.y, &name)));
        for (during, value, earlier) in field.within(self.window) {
            if let Some(target) = value.node() {
                figure.pointer(during, dot, sides, (index, target));
                continue;
            }
            let (mut x, mut markup) = (at.x + PLAIN.width(&name) + 8, String::new());
            if let Value::Reference(reference) = value {
                let font = PLAIN.coloured(REFERENCE.line);
                figure
                    .marks
                    .push((during, font.text(x, at.y, &label(value, 24))));
                figure.reference(during, dot, sides, (index, reference));
                continue;
            }
            for text in crossed_out(earlier) {
                let right = x + PLAIN.width(&text);
                markup += &PLAIN.coloured(MUTED).text(x, at.y, &text);
                markup += &svg::line(point(x - 1, at.y + 4), point(right + 1, at.y - 4), MUTED);
                x = right + 8;
            }
            markup += &PLAIN.bold().text(x, at.y, &label(value, 24));
            figure.marks.push((during, markup));
        }
    }
}

impl Bar {
    pub fn right(&self) -> i32 {
        self.frame.bounds.right.max(extent(&self.objects).right)
    }

    pub fn stretched(self, width: i32) -> Vec<Figure> {
        let width = grid_above((width + OVERHANG).max(self.right()));
        let Self {
            mut frame,
            mut objects,
            reserved,
        } = self;
        frame.bounds.right = width;
        let edge = PLAIN.width("Global") + 2 * PADDING;
        let heading = format!(
            "M{edge} 0H5Q0 0 0 5V{}Q0 {BAR_HEIGHT} 5 {BAR_HEIGHT}H{edge}Z",
            BAR_HEIGHT - 5
        );
        let background = background(frame.bounds, &heading, BAR_HEIGHT, "Global");
        frame.marks.insert(0, (During::ALWAYS, background));
        frame.open_all_round();
        // An arrow that ended right below a dot would seem to be that binding's.
        let dots: Vec<i32> = frame.exits.iter().map(|exit| exit.ports[0].at.x).collect();
        frame
            .entries
            .retain(|entry| entry.side == Side::Bottom && !dots.contains(&entry.at.x));
        let is_reserved = |x| {
            reserved
                .iter()
                .any(|&(left, right)| (left..=right).contains(&x))
        };
        frame.entries.retain(|entry| !is_reserved(entry.at.x));
        objects.insert(0, frame);
        objects
    }
}

/// A frame's box, with its name on a tinted `heading`, which is a path of this height.
fn background(bounds: Rect, heading: &str, height: i32, name: &str) -> String {
    let font = PLAIN.bold().coloured(FRAME.line);
    svg::rounded(bounds, 5, PAPER, FRAME.line, "")
        + &svg::path(heading, FRAME.fill, FRAME.line)
        + &font.text(PADDING, height / 2, name)
}

fn out_to(location: &Reference) -> String {
    format!("out to {}", part_name(&location.part, 12))
}

fn name_of(field: &Field) -> String {
    cut(field.name.as_deref().unwrap_or_default(), 28) + ":"
}

/// The last few values that were written as text, as they would be crossed out on paper.
fn crossed_out(earlier: &[Version]) -> Vec<String> {
    let is_text = |version: &&Version| matches!(version.value, Value::Atom(_) | Value::EmptyList);
    let last = earlier.iter().rev().take_while(is_text).take(CROSSED_OUT);
    let mut texts: Vec<String> = last.map(|version| label(&version.value, 8)).collect();
    texts.reverse();
    texts
}
