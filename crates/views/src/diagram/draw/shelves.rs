//! Puts blocks of figures on the page: in rows below the global frame, in the order of their making.
//!
//! A block never moves. In a long run, a later block takes the place of one that has faded.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::figure::{Figure, extent};
use super::frames::OVERHANG;
use super::geometry::{Point, Rect, grid_above, grid_below, point};
use crate::diagram::history::{NEVER, Time};

/// There are this many places before any is used again.
const PLACES: usize = 12;

const GAP: Point = point(50, 40);

/// How many ways to break the rows are drawn in full, to see which has the best arrows.
const TRIES: usize = 8;

/// The size to fit into.
#[derive(Clone, Copy)]
pub(crate) struct Page {
    pub width: i32,
    pub height: i32,
    /// The bytes that the figures may take, and as many for finding the arrows their ways.
    pub memory: u64,
}

/// One way to break the rows.
#[derive(PartialEq)]
pub(super) struct Arrangement {
    /// How far each block is moved.
    pub moves: Vec<Point>,
    pub size: Point,
    pub rows: usize,
}

/// What the global frame leaves free.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// Where the rows may start.
    pub beside: Point,
    /// Or else they start below this.
    pub below: i32,
    pub least_width: i32,
}

impl Page {
    /// A wide slide, less its title.
    pub const SLIDE: Self = Self {
        width: 1250,
        height: 620,
        memory: u64::MAX,
    };

    /// Such a page is scrolled through downwards, so figures are kept narrow.
    pub(super) fn is_narrow(self) -> bool {
        self.width < self.height
    }

    /// A global frame that needs more is a box like any other.
    pub(super) fn widest_bar(self) -> i32 {
        match self.is_narrow() {
            true => self.width - OVERHANG,
            false => self.width.max(1000) * 6 / 5,
        }
    }

    /// How much too large something is, in thousandths. Being far smaller gains nothing.
    pub(super) fn shrinking(self, size: Point) -> i64 {
        let ratio = |length: i32, room: i32| i64::from(length) * 1000 / i64::from(room);
        let height = if self.is_narrow() { 0 } else { size.y };
        ratio(size.x + OVERHANG * i32::from(self.is_narrow()), self.width)
            .max(ratio(height, self.height))
            .max(900)
    }
}

/// The few that fit the page best.
pub(super) fn arrangements(blocks: &mut [Vec<Figure>], room: Room, page: Page) -> Vec<Arrangement> {
    let (places, sizes) = share_places(blocks);
    let areas: Vec<Rect> = blocks.iter().map(|block| snapped(block)).collect();
    let is_small = blocks.len() <= 2 * PLACES;
    let widest = sizes.iter().map(|size| size.x).max().unwrap_or(0);
    let least = room.least_width.max(widest);
    // A long run is scrolled through, which is easier downwards.
    let widths = (least..least.max(page.width * if is_small { 3 } else { 1 }) + 1).step_by(50);
    let mut all: Vec<Arrangement> = Vec::new();
    for width in widths {
        for start in [
            room.beside,
            point(OVERHANG, room.beside.y.max(room.below + GAP.y)),
        ] {
            let (corners, size) = rows(&sizes, start, room, width);
            let to_place =
                |(area, &place): (&Rect, &usize)| corners[place] + point(-area.left, -area.top);
            let moves = areas.iter().zip(&places).map(to_place).collect();
            let rows = corners.iter().filter(|corner| corner.x == start.x).count();
            let arrangement = Arrangement { moves, size, rows };
            if !all.contains(&arrangement) {
                all.push(arrangement);
            }
        }
    }
    all.sort_by_key(|arrangement| (page.shrinking(arrangement.size), arrangement.rows));
    all.truncate(if is_small { TRIES } else { 1 });
    all
}

fn snapped(block: &[Figure]) -> Rect {
    let area = extent(block);
    Rect {
        left: grid_below(area.left),
        top: grid_below(area.top),
        right: grid_above(area.right),
        bottom: grid_above(area.bottom),
    }
}

/// Gives each block's place, and each place's size. Ends the showing of a block that is replaced.
fn share_places(blocks: &mut [Vec<Figure>]) -> (Vec<usize>, Vec<Point>) {
    let born = |block: &[Figure]| block.iter().map(|f| f.shown.from).min().unwrap_or(0);
    let mut order: Vec<usize> = (0..blocks.len()).collect();
    order.sort_by_key(|&block| born(&blocks[block]));
    let (mut places, mut sizes) = (vec![0; blocks.len()], Vec::<Point>::new());
    let mut busy: BinaryHeap<Reverse<(Time, usize)>> = BinaryHeap::new();
    let mut faded: BinaryHeap<Reverse<(usize, usize)>> = BinaryHeap::new();
    for block in order {
        let now = born(&blocks[block]);
        while let Some(&Reverse((_, old))) = busy.peek().filter(|first| first.0.0 <= now) {
            busy.pop();
            faded.push(Reverse((places[old], old)));
        }
        let freed = (sizes.len() >= PLACES).then(|| faded.pop()).flatten();
        places[block] = match freed {
            Some(Reverse((place, old))) => {
                blocks[old]
                    .iter_mut()
                    .for_each(|figure| figure.shown.until = now);
                place
            }
            None => {
                sizes.push(Point::default());
                sizes.len() - 1
            }
        };
        let (area, size) = (snapped(&blocks[block]), &mut sizes[places[block]]);
        *size = point(size.x.max(area.width()), size.y.max(area.height()));
        // Each figure is shown for a moment at least.
        let ends = blocks[block].iter().map(|f| f.fades.max(f.shown.from + 1));
        busy.push(Reverse((ends.max().unwrap_or(NEVER), block)));
    }
    (places, sizes)
}

/// Gives the corner of each place, and the size of the whole.
fn rows(sizes: &[Point], start: Point, room: Room, width: i32) -> (Vec<Point>, Point) {
    let (mut next, mut bottom) = (start, 0);
    let mut whole = point(room.least_width, room.below);
    let mut corners = Vec::new();
    for size in sizes {
        if next.x > start.x && next.x + size.x > width {
            next = point(start.x, bottom + GAP.y);
        }
        corners.push(next);
        bottom = bottom.max(next.y + size.y);
        whole = point(whole.x.max(next.x + size.x), whole.y.max(next.y + size.y));
        next.x += size.x + GAP.x;
    }
    (corners, whole)
}
