//! A figure: one frame or object, with all the looks that it has over time.

use super::geometry::{GRID, Point, Port, Rect, Side, grid_above, point, port};
use super::svg::{self, FRAME, Paint};
use crate::diagram::history::{During, NodeId, Reference, Time};

/// All its coordinates count from `origin`, which is on the grid.
#[derive(Clone)]
pub(super) struct Figure {
    /// `None` if it only says what is left out.
    pub node: Option<NodeId>,
    pub origin: Point,
    /// Nothing else is drawn in here.
    pub bounds: Rect,
    pub shown: During,
    pub fades: Time,
    pub marks: Vec<(During, String)>,
    pub exits: Vec<Exit>,
    pub entries: Vec<Port>,
    /// Those of its bindings, items or fields that are shown.
    pub fields: Vec<FieldArea>,
    /// Where an arrow ends that leads to an item which is left out.
    pub later_entries: Vec<Port>,
    /// The node that it stands for, and the field that leads to it.
    pub stands_for: Option<(NodeId, NodeId, usize)>,
}

#[derive(Clone)]
pub(super) struct FieldArea {
    pub field: usize,
    pub area: Rect,
    /// Where the arrow of a reference ends.
    pub entries: Vec<Port>,
}

/// The start of an arrow.
#[derive(Clone)]
pub(super) struct Exit {
    pub during: During,
    /// Any one of these will do, the first ones best.
    pub ports: Vec<Port>,
    pub target: NodeId,
    /// The one field of it that a reference leads to.
    pub target_field: Option<usize>,
    /// `None` for an arrow to an environment.
    pub field: Option<usize>,
    pub paint: Paint,
}

impl Figure {
    pub fn new(node: Option<NodeId>, born: Time, fades: Time) -> Self {
        Self {
            node,
            origin: Point::default(),
            bounds: Rect::default(),
            shown: During::since(born),
            fades,
            marks: Vec::new(),
            exits: Vec::new(),
            entries: Vec::new(),
            fields: Vec::new(),
            later_entries: Vec::new(),
            stands_for: None,
        }
    }

    /// Its bounds on the page.
    pub fn area(&self) -> Rect {
        self.bounds.moved(self.origin)
    }

    pub fn mark(&mut self, markup: String) {
        self.marks.push((During::ALWAYS, markup));
    }

    /// A dot, from which an arrow leaves by one of `sides` for the object that `field` holds.
    pub fn pointer(&mut self, during: During, at: Point, sides: &[Side], to: (usize, NodeId)) {
        self.marks.push((during, svg::dot(at, svg::INK)));
        self.exits.push(Exit {
            during,
            ports: sides.iter().map(|&side| Port { at, side }).collect(),
            target: to.1,
            target_field: None,
            field: Some(to.0),
            paint: svg::DATA,
        });
    }

    /// As [`Figure::pointer`], for a field that holds a reference.
    pub fn reference(
        &mut self,
        during: During,
        at: Point,
        sides: &[Side],
        (field, to): (usize, &Reference),
    ) {
        self.marks.push((during, svg::dot(at, svg::REFERENCE.line)));
        self.exits.push(Exit {
            during,
            ports: sides.iter().map(|&side| Port { at, side }).collect(),
            target: to.holder,
            target_field: to.field,
            field: Some(field),
            paint: svg::REFERENCE,
        });
    }

    pub fn field(&self, field: usize) -> Option<&FieldArea> {
        self.fields.iter().find(|it| it.field == field)
    }

    pub fn environment(&mut self, during: During, ports: Vec<Port>, frame: NodeId, paint: Paint) {
        self.exits.push(Exit {
            during,
            ports,
            target: frame,
            target_field: None,
            field: None,
            paint,
        });
    }

    /// Where an arrow may end that leads to the whole, or to one field.
    pub fn entries_to(&self, field: Option<usize>) -> &[Port] {
        match field.map(|field| self.field(field)) {
            Some(Some(shown)) => &shown.entries,
            Some(None) if !self.later_entries.is_empty() => &self.later_entries,
            _ => &self.entries,
        }
    }

    /// Lets arrows end anywhere along its sides, but for the corners.
    pub fn open_all_round(&mut self) {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.bounds;
        let along = |from, to| (grid_above(from + GRID)..=to - GRID).step_by(GRID as usize);
        let level =
            along(left, right).map(|x| [port(x, top, Side::Top), port(x, bottom, Side::Bottom)]);
        let plumb =
            along(top, bottom).map(|y| [port(left, y, Side::Left), port(right, y, Side::Right)]);
        self.entries = level.chain(plumb).flatten().collect();
    }

    /// A dashed box with a few words in it.
    pub fn note(mut self, texts: &[(During, String)], is_frames: bool) -> Self {
        let paint = if is_frames { FRAME } else { svg::DATA };
        let font = svg::PLAIN.coloured(paint.line);
        let widths = texts.iter().map(|(_, text)| font.width(text));
        let width = grid_above(widths.max().unwrap_or(0) + 16).max(40);
        let half = if is_frames { 20 } else { 14 };
        self.bounds = super::geometry::rect(0, -half, width, half);
        let dashed = r#" stroke-dasharray="4 3""#;
        self.mark(svg::rounded(self.bounds, 4, svg::PAPER, paint.line, dashed));
        for (during, text) in texts {
            self.marks.push((*during, font.centred(width / 2, 0, text)));
        }
        self.open_all_round();
        self
    }
}

pub(super) fn shift(figures: &mut [Figure], x: i32, y: i32) {
    for figure in figures {
        figure.origin = figure.origin + point(x, y);
    }
}

pub(super) fn extent(figures: &[Figure]) -> Rect {
    let areas = figures.iter().map(Figure::area);
    areas.reduce(Rect::around).unwrap_or_default()
}
