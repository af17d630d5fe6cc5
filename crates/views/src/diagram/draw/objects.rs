//! Procedures as double bubbles, thunks as pills, and pairs as boxes.
//!
//! An object's origin is the middle of its left side, where an arrow from the left ends.

use super::figure::{FieldArea, Figure, shift};
use super::geometry::{Point, Port, Side, grid_above, point, port, rect};
use super::svg::{self, DATA, EVALUATED, NOTE, PLAIN, PROCEDURE, RUNNING, WAITING};
use super::{Painter, label};
use crate::diagram::history::{During, Kind, Node, ProcedureText, Time, Value};
use crate::diagram::plan::{Tree, goes_right};
use crate::diagram::words::{cut, indented, more};

/// Half the height of a pill or a box.
const HALF: i32 = 14;

/// From one line of a procedure's text to the next.
const LINE: i32 = 17;

/// The columns of a procedure's text on a narrow page.
const NARROW_BODY: usize = 24;

/// How far from an object's left side an arrow from above ends.
pub(super) const INLET: i32 = 20;

/// The length of an arrow between neighbours.
pub(super) const REACH: i32 = 40;

impl Painter<'_> {
    /// The first figure is that of the root, at the origin.
    pub(super) fn tree(&self, tree: &Tree) -> Vec<Figure> {
        let node = &self.history.nodes[tree.node];
        let mut figure = Figure::new(Some(tree.node), node.born, node.dead);
        if let Some(counts) = &tree.elided {
            figure.node = None;
            let text = |&(during, count)| (during, more(count, "pair"));
            let mut texts: Vec<_> = counts.iter().map(text).collect();
            if texts.is_empty() {
                texts.push((During::ALWAYS, "…".to_owned()));
            }
            return vec![figure.note(&texts, false)];
        }
        let dots = match &node.kind {
            Kind::Procedure(text) => procedure(&mut figure, node, text, self.is_narrow),
            Kind::Thunk {
                expression, forces, ..
            } => self.pill(&mut figure, node, expression, forces),
            _ => self.boxes(&mut figure, node),
        };
        let (right, bottom) = (figure.bounds.right, figure.bounds.bottom);
        let mut figures = vec![figure];
        for (field, part) in &tree.parts {
            let mut others = self.part(tree.node, *field, part);
            if goes_right(node, *field) {
                shift(&mut others, grid_above(right) + REACH - 10, 0);
            } else {
                let below = grid_above(bottom + HALF + 30);
                shift(&mut others, dots[*field].x - INLET, below);
                while crowds(&others, &figures) {
                    shift(&mut others, 0, 10);
                }
            }
            figures.append(&mut others);
        }
        figures
    }

    /// As [`Painter::tree`], for what a field of `owner` holds.
    pub(super) fn part(&self, owner: usize, field: usize, tree: &Tree) -> Vec<Figure> {
        let mut figures = self.tree(tree);
        figures[0].stands_for = tree.elided.as_ref().map(|_| (tree.node, owner, field));
        figures
    }

    /// The expression is on the left. On the right is the environment, and later the value.
    fn pill(&self, figure: &mut Figure, node: &Node, text: &str, forces: &[During]) -> Vec<Point> {
        let text = cut(text, 26);
        let middle = grid_above(PLAIN.width(&text) + 20).max(40);
        let value = node.fields[0].within(self.window).last();
        let words = value.map_or(String::new(), |(_, value, _)| label(value, 16));
        let room = grid_above(PLAIN.width(&format!("= {words}")) + 18);
        let width = middle
            + if value.is_some() {
                room.max(50)
            } else if node.is_text() {
                50
            } else {
                40
            };
        let (body, dot) = (rect(0, -HALF, width, HALF), point(width - 20, 0));
        let evaluated = node.evaluated();
        let mut tags = 0;
        for (during, begun, is_running) in self.phases(forces, evaluated) {
            let (paint, state) = match (during.from >= evaluated, is_running, begun) {
                (true, ..) => (EVALUATED, ", evaluated".to_owned()),
                (_, true, _) => (RUNNING, ", running".to_owned()),
                (.., 0) => (WAITING, String::new()),
                _ => (WAITING, format!(", forced {begun}×")),
            };
            let tag = node.name() + &state;
            tags = tags.max(NOTE.width(&tag));
            let markup = svg::outlined(body, HALF, paint)
                + &svg::line(point(middle, -HALF), point(middle, HALF), paint.line)
                + &PLAIN.centred(middle / 2 + 2, 0, &text)
                + &NOTE.coloured(paint.line).text(2, HALF + 11, &tag);
            figure.marks.push((during, markup));
        }
        figure.bounds = rect(0, -HALF, width.max(tags + 2), HALF + 20);
        figure.entries = vec![port(0, 0, Side::Left)];
        let tops = (INLET..=middle - 10).step_by(10);
        figure
            .entries
            .extend(tops.map(|x| port(x, -HALF, Side::Top)));
        let bottoms = (grid_above(tags + 10)..=middle - 10).step_by(10);
        figure
            .entries
            .extend(bottoms.map(|x| port(x, HALF, Side::Bottom)));
        let mut sides = vec![Side::Right, Side::Top];
        if dot.x > tags + 10 {
            sides.push(Side::Bottom);
        }
        let waiting = During {
            from: 0,
            until: evaluated,
        };
        if let Some(frame) = node.environment {
            figure.marks.push((waiting, svg::dot(dot, WAITING.line)));
            let ports = sides.iter().map(|&side| port(dot.x, 0, side)).collect();
            figure.environment(waiting, ports, frame, WAITING);
        } else if node.is_text() {
            let word = NOTE.coloured(WAITING.line).centred(dot.x - 6, 0, "text");
            figure.marks.push((waiting, word));
        }
        let font = PLAIN.bold().coloured(EVALUATED.line);
        for (during, value, _) in node.fields[0].within(self.window) {
            let words = format!("= {}", label(value, 16));
            figure
                .marks
                .push((during, font.text(middle + 7, 0, &words)));
            if let Some(target) = value.node() {
                figure.pointer(during, dot, &sides, (0, target));
            }
        }
        if evaluated <= self.window.from
            && value.is_some_and(|(_, value, _)| value.node().is_none())
        {
            figure.entries.push(port(width, 0, Side::Right));
        }
        vec![dot]
    }

    /// The stretches in which a thunk looks the same: how many forces have begun, and if one is on.
    fn phases(&self, forces: &[During], evaluated: Time) -> Vec<(During, usize, bool)> {
        let turns = |force: &During| [(force.from, 1), (force.until, -1)];
        let mut changes: Vec<(Time, i64)> = forces.iter().flat_map(turns).collect();
        changes.extend([(evaluated, 0), (self.window.until, 0)]);
        changes.sort_unstable();
        let (mut from, mut begun, mut running) = (0, 0, 0);
        let mut phases = Vec::new();
        for (until, change) in changes {
            let during = During { from, until }.and(self.window);
            phases.extend(during.map(|during| (during, begun, running > 0)));
            (from, running) = (until, running + change);
            begun += usize::from(change > 0);
        }
        phases
    }

    /// A pair, a vector or a record. Gives the middle of each of its boxes.
    fn boxes(&self, figure: &mut Figure, node: &Node) -> Vec<Point> {
        let fields = &node.fields[..self.style.fields_shown(node)];
        let (title, hidden) = match &node.kind {
            Kind::Row { label, length } => (Some(cut(label, 16)), length - fields.len()),
            _ => (None, 0),
        };
        let is_pair = title.is_none();
        let mut left = 0;
        let mut add_box = |figure: &mut Figure, needed: i32| {
            // An even number of grid lines, so that its middle is on one.
            let area = rect(left, -HALF, left + ((needed + 27) / 20 * 20).max(40), HALF);
            figure.mark(svg::outlined(area, 0, DATA));
            left = area.right;
            (area, point((area.left + area.right) / 2, 0))
        };
        let add_note = |figure: &mut Figure, at: Point, text: &str| {
            figure.mark(NOTE.centred(at.x, 0, text));
        };
        if let Some(title) = &title {
            let (_, middle) = add_box(figure, NOTE.width(title));
            add_note(figure, middle, title);
        }
        let mut dots = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let versions = || field.within(self.window);
            let widths = versions().map(|(_, value, _)| PLAIN.width(&label(value, 14)));
            let (area, middle) = add_box(figure, widths.max().unwrap_or(0));
            let is_last = index + 1 == fields.len() && hidden == 0;
            let sides = [Side::Bottom, Side::Top, Side::Right];
            for (during, value, _) in versions() {
                let markup = match value {
                    &Value::Node(target) => {
                        let sides = &sides[..2 + usize::from(is_last)];
                        figure.pointer(during, middle, sides, (index, target));
                        continue;
                    }
                    Value::EmptyList if is_pair => {
                        svg::line(point(area.left, HALF), point(area.right, -HALF), DATA.line)
                    }
                    _ => PLAIN.centred(middle.x, 0, &label(value, 14)),
                };
                figure.marks.push((during, markup));
            }
            // An arrow of its own leaves by the middle.
            let x = middle.x - if self.has_arrow(field) { 10 } else { 0 };
            figure.fields.push(FieldArea {
                field: index,
                area,
                entries: above_and_below(x).into(),
            });
            dots.push(middle);
        }
        if hidden > 0 {
            let text = format!("… {hidden} more");
            let (_, middle) = add_box(figure, NOTE.width(&text));
            add_note(figure, middle, &text);
            figure.later_entries = above_and_below(middle.x).into();
        }
        figure.bounds = rect(0, -HALF, left, HALF);
        figure.entries = vec![port(0, 0, Side::Left)];
        for x in [10, INLET, 30] {
            figure.entries.extend(above_and_below(x));
        }
        dots
    }
}

fn above_and_below(x: i32) -> [Port; 2] {
    [port(x, -HALF, Side::Top), port(x, HALF, Side::Bottom)]
}

/// The left bubble leads to the text, and the right one to the environment.
fn procedure(
    figure: &mut Figure,
    node: &Node,
    text: &ProcedureText,
    is_narrow: bool,
) -> Vec<Point> {
    let (code, captured) = (point(INLET, 0), point(INLET + 30, 0));
    let parameters = match text.parameters.as_str() {
        "" => "none".to_owned(),
        names => cut(names, 22),
    };
    let mut markup = svg::circle(code, 15, PROCEDURE) + &svg::circle(captured, 15, PROCEDURE);
    markup += &svg::dot(code, PROCEDURE.line);
    markup += &svg::arrow(&[code, point(INLET, 29)], PROCEDURE.line);
    let (heading, mut y) = (PLAIN.coloured(PROCEDURE.line), 39);
    let indent = PLAIN.width("params: ");
    markup += &(heading.text(0, y, "params:") + &PLAIN.text(indent, y, &parameters));
    markup += &heading.text(0, y + LINE, "body:");
    let mut width = indent + PLAIN.width(&parameters);
    let mut lines = indented(text.body.text(), 34, 6);
    let mut margin = "body: ".len();
    if is_narrow
        && lines
            .iter()
            .any(|line| margin + line.chars().count() > NARROW_BODY)
    {
        (lines, margin) = (indented(text.body.text(), NARROW_BODY, 8), 0);
        y += LINE;
    }
    for line in lines {
        let (depth, line) = (line.len() - line.trim_start().len(), line.trim_start());
        y += LINE;
        let indent = PLAIN.width(&" ".repeat(margin + depth));
        markup += &PLAIN.text(indent, y, line);
        width = width.max(indent + PLAIN.width(line));
    }
    match node.environment {
        Some(frame) => {
            markup += &svg::dot(captured, PROCEDURE.line);
            let ports = vec![
                port(captured.x, 0, Side::Top),
                port(captured.x, 0, Side::Right),
            ];
            figure.environment(During::ALWAYS, ports, frame, PROCEDURE);
        }
        None => {
            markup += &svg::line(
                captured + point(-10, 10),
                captured + point(10, -10),
                PROCEDURE.line,
            )
        }
    }
    figure.mark(markup);
    figure.bounds = rect(0, -15, width, y + 8);
    figure.entries = vec![port(5, 0, Side::Left), port(INLET, -15, Side::Top)];
    Vec::new()
}

fn crowds(some: &[Figure], others: &[Figure]) -> bool {
    let is_near = |a: &Figure, b: &Figure| a.area().grown(25, 25).overlaps(b.area());
    some.iter().any(|a| others.iter().any(|b| is_near(a, b)))
}
