//! The points that arrows can pass, and what is at each of them at which times.

use super::geometry::{GRID, Point, Rect, grid_above, grid_below, point};
use super::svg::Paint;
use crate::diagram::history::{During, Time};

/// The figure that arrows go to, their colour, and the field if they go to only one.
pub(super) type Bundle = (usize, Paint, Option<usize>);

/// With what the router keeps for each.
const BYTES_A_CELL: u64 = 48;
const BYTES_A_CLAIM: u64 = 140;

pub(super) struct Grid {
    corner: Point,
    columns: i32,
    rows: i32,
    cells: Vec<Cell>,
    /// No later claim begins before this.
    pub horizon: Time,
    /// How many more claims fit in memory.
    room: u64,
}

/// A long run has millions, of which most have one figure at most, and no arrow.
#[derive(Clone, Default)]
struct Cell {
    /// The last time that a figure covers it.
    covered: During,
    more: Option<Box<More>>,
}

#[derive(Clone, Default)]
struct More {
    /// In order, and apart.
    covered_earlier: Vec<During>,
    claims: Vec<Claim>,
}

/// The arrows of one bundle that pass a cell along one axis.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub bundle: Bundle,
    pub axis: usize,
    pub during: During,
    /// The one that stays longest, once it has its way.
    pub way: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Passing {
    None,
    Own,
    Other,
}

impl Grid {
    /// It has no cells if they would take more than `memory` bytes.
    pub fn new(page: Rect, figures: impl Iterator<Item = (Rect, During)>, memory: u64) -> Self {
        let (columns, rows) = (page.width() / GRID + 2, page.height() / GRID + 2);
        let left = memory.checked_sub(columns as u64 * rows as u64 * BYTES_A_CELL);
        let rows = left.map_or(0, |_| rows);
        let mut grid = Self {
            corner: point(grid_below(page.left), grid_below(page.top)),
            columns,
            rows,
            cells: vec![Cell::default(); columns as usize * rows as usize],
            horizon: 0,
            room: left.unwrap_or(0) / BYTES_A_CLAIM,
        };
        let mut figures: Vec<(Rect, During)> = figures.collect();
        figures.sort_by_key(|&(_, during)| during);
        for (area, during) in figures {
            let area = area.grown(GRID - 1, GRID - 1);
            for y in (grid_above(area.top)..=area.bottom).step_by(GRID as usize) {
                for x in (grid_above(area.left)..=area.right).step_by(GRID as usize) {
                    grid.cover(point(x, y), during);
                }
            }
        }
        grid
    }

    fn cover(&mut self, at: Point, during: During) {
        let Some(cell) = self.cell(at) else { return };
        let Cell { covered, more } = &mut self.cells[cell];
        if covered.until >= during.from {
            covered.until = covered.until.max(during.until);
            return;
        }
        if covered.from < covered.until {
            more.get_or_insert_default().covered_earlier.push(*covered);
        }
        *covered = during;
    }

    pub fn is_full(&self) -> bool {
        self.room == 0
    }

    /// How many cells it has.
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub fn cell(&self, at: Point) -> Option<usize> {
        let (column, row) = ((at.x - self.corner.x) / GRID, (at.y - self.corner.y) / GRID);
        let is_inside = (0..self.columns).contains(&column) && (0..self.rows).contains(&row);
        is_inside.then(|| row as usize * self.columns as usize + column as usize)
    }

    pub fn point(&self, cell: usize) -> Point {
        let columns = self.columns as usize;
        self.corner + point((cell % columns) as i32, (cell / columns) as i32).times(GRID)
    }

    pub fn is_covered(&self, cell: usize, during: During) -> bool {
        let Cell { covered, more } = &self.cells[cell];
        let earlier = more.as_ref().map_or(&[][..], |more| &more.covered_earlier);
        let first = earlier.partition_point(|it| it.until <= during.from);
        earlier.get(first).unwrap_or(covered).and(during).is_some()
    }

    pub fn claims(&self, cell: usize) -> &[Claim] {
        self.cells[cell]
            .more
            .as_ref()
            .map_or(&[], |more| &more.claims)
    }

    /// For each axis.
    pub fn passing(&self, cell: usize, bundle: Bundle, during: During) -> [Passing; 2] {
        let mut passing = [Passing::None; 2];
        for claim in self.claims(cell) {
            if claim.during.and(during).is_some() {
                let is_own = claim.bundle == bundle;
                let kind = if is_own { Passing::Own } else { Passing::Other };
                passing[claim.axis] = passing[claim.axis].max(kind);
            }
        }
        passing
    }

    pub fn claim(&mut self, at: Point, new: Claim) {
        let Some(cell) = self.cell(at) else { return };
        let claims = &mut self.cells[cell].more.get_or_insert_default().claims;
        claims.retain(|claim| claim.during.until > self.horizon);
        let is_own = |claim: &&mut Claim| (claim.bundle, claim.axis) == (new.bundle, new.axis);
        let Some(own) = claims.iter_mut().find(is_own) else {
            let is_new = claims.len() == claims.capacity();
            self.room = self.room.saturating_sub(is_new.into());
            claims.reserve_exact(1);
            return claims.push(new);
        };
        if own.way.is_none() || new.during.until > own.during.until {
            own.way = new.way;
        }
        own.during.from = own.during.from.min(new.during.from);
        own.during.until = own.during.until.max(new.during.until);
    }
}
