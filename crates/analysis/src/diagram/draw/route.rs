//! Finds each arrow a way along the grid, by A*.
//!
//! A figure is never crossed. Bends and crossings cost a little, and running along an arrow that
//! goes elsewhere costs a great deal. Arrows of one colour to one figure join.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::geometry::{GRID, Point, Port, Rect, Side, grid_above, grid_below, point};
use super::svg::Paint;
use crate::diagram::history::{During, Time};

const STEP: u32 = 10;
const STEP_JOINED: u32 = 7;
/// For each step that passes close by a figure or another arrow.
const CLOSE: u32 = 5;
const BEND: u32 = 40;
const CROSSING: u32 = 100;
const OVERLAP: u32 = 600;

/// Further than this many steps from its end, the search heads for it rather than weigh every way,
/// and follows the first arrow to the same end that it meets.
const FAR: u32 = 70;

/// On a page of more cells than this, which nobody sees whole, even this many steps are far.
const VAST: (usize, u32) = (60_000, 3);

/// An arrow that needs a way. Its ports are on the page, each with the point outside it.
pub(super) struct Request {
    pub during: During,
    pub starts: Vec<(Port, Point)>,
    pub ends: Vec<(Port, Point)>,
    pub target: Rect,
    pub bundle: Bundle,
}

/// The figure that arrows go to, and their colour.
pub(super) type Bundle = (usize, Paint);

pub(super) struct Router {
    corner: Point,
    columns: i32,
    rows: i32,
    cells: Vec<Cell>,
    /// For each cell and heading: the search that came by last, and where it came from.
    visits: Vec<(u32, u32)>,
    search: u32,
    /// The arrows so far.
    ways: Vec<(During, Vec<Point>)>,
    /// What the ways so far have cost.
    pub spent: u64,
    /// No later request begins before this.
    horizon: Time,
}

#[derive(Clone, Default)]
struct Cell {
    /// In order, and apart.
    covered: Vec<During>,
    claims: Vec<Claim>,
}

/// The arrows of one bundle that pass a cell along one axis.
#[derive(Clone)]
struct Claim {
    bundle: Bundle,
    axis: usize,
    during: During,
    /// The one that stays longest, once it has its way.
    way: Option<usize>,
}

/// Marks a visit that came from the start with this number.
const FROM_START: u32 = 1 << 31;

impl Router {
    /// `page` leaves room all round the figures, so there is always a way.
    pub fn new(page: Rect, figures: impl Iterator<Item = (Rect, During)>) -> Self {
        let corner = point(grid_below(page.left), grid_below(page.top));
        let (columns, rows) = (page.width() / GRID + 2, page.height() / GRID + 2);
        let count = columns as usize * rows as usize;
        let mut router = Self {
            corner,
            columns,
            rows,
            cells: vec![Cell::default(); count],
            visits: vec![(0, 0); count * 4],
            search: 0,
            ways: Vec::new(),
            spent: 0,
            horizon: 0,
        };
        let mut figures: Vec<(Rect, During)> = figures.collect();
        figures.sort_by_key(|&(_, during)| during);
        for (area, during) in figures {
            let area = area.grown(GRID - 1, GRID - 1);
            for y in (grid_above(area.top)..=area.bottom).step_by(GRID as usize) {
                for x in (grid_above(area.left)..=area.right).step_by(GRID as usize) {
                    router.cover(point(x, y), during);
                }
            }
        }
        router
    }

    fn cover(&mut self, at: Point, during: During) {
        let Some(cell) = self.cell(at) else { return };
        let covered = &mut self.cells[cell].covered;
        match covered.last_mut() {
            Some(last) if last.until >= during.from => last.until = last.until.max(during.until),
            _ => covered.push(during),
        }
    }

    pub fn forget_before(&mut self, time: Time) {
        self.horizon = time;
    }

    /// Keeps other arrows off the only way out that this one has.
    pub fn reserve(&mut self, request: &Request) {
        if let [(start, outside)] = request.starts[..] {
            self.claim(outside, start.side.axis(), request, None);
        }
    }

    /// The start, the bends and the end.
    pub fn route(&mut self, request: &Request) -> Option<Vec<Point>> {
        let (mut visit, rest) = self.find(request)?;
        let mut points = vec![rest[0]];
        let start = loop {
            points.push(self.point(visit / 4));
            match self.visits[visit].1 {
                from if from >= FROM_START => break request.starts[(from - FROM_START) as usize].0,
                from => visit = from as usize,
            }
        };
        points.push(start.at);
        points.reverse();
        let axis = |a: Point, b: Point| usize::from(a.x == b.x);
        let (mut bends, way) = (vec![start.at], Some(self.ways.len()));
        for three in points.windows(3) {
            let (before, after) = (axis(three[0], three[1]), axis(three[1], three[2]));
            self.claim(three[1], before, request, way);
            if before != after {
                self.claim(three[1], after, request, way);
                bends.push(three[1]);
            }
        }
        bends.extend(rest);
        self.ways.push((request.during, bends.clone()));
        Some(bends)
    }

    /// Gives the last visit, and the points that follow it.
    fn find(&mut self, request: &Request) -> Option<(usize, Vec<Point>)> {
        self.search += 1;
        let near = request.target.grown(2 * GRID, 2 * GRID);
        let far = if self.cells.len() > VAST.0 {
            VAST.1
        } else {
            FAR
        };
        let guess = |at: Point| {
            let steps = (near.distance(at) / GRID) as u32;
            steps * STEP_JOINED + steps.saturating_sub(far) * 2 * STEP
        };
        // Each entry is a guess at the whole cost, the cost so far, a visit and where it came from.
        let mut queue = BinaryHeap::new();
        for (index, &(start, outside)) in request.starts.iter().enumerate() {
            let Some(cell) = self.cell(outside) else {
                continue;
            };
            let Some(cost) = self.step(outside, start.side, request) else {
                continue;
            };
            let cost =
                cost + (start.at.distance(outside) as u32) * STEP / GRID as u32 + index as u32;
            let (visit, from) = (cell * 4 + start.side as usize, FROM_START + index as u32);
            queue.push(Reverse((cost + guess(outside), cost, visit, from)));
        }
        let mut best: Option<(u32, usize, Port)> = None;
        while let Some(Reverse((whole, cost, visit, from))) = queue.pop() {
            if best.is_some_and(|(least, ..)| least <= whole) {
                break;
            }
            if self.visits[visit].0 == self.search {
                continue;
            }
            self.visits[visit] = (self.search, from);
            let (at, heading) = (self.point(visit / 4), Side::ALL[visit % 4]);
            if near.distance(at) > far as i32 * GRID
                && let Some(rest) = self.rest_of_way(visit, request)
            {
                self.spent += u64::from(whole);
                return Some((visit, rest));
            }
            let ends = request.ends.iter().take_while(|_| near.distance(at) == 0);
            for &(end, _) in ends.filter(|&&(end, outside)| outside == at && end.side != heading) {
                // A bend just behind the head looks cramped.
                let total = cost + 2 * self.turn(visit, end.side.opposite(), request);
                if best.is_none_or(|(least, ..)| total < least) {
                    best = Some((total, visit, end));
                }
            }
            for side in Side::ALL
                .into_iter()
                .filter(|&side| side != heading.opposite())
            {
                let next = at + side.outwards().times(GRID);
                let Some(cell) = self.cell(next) else {
                    continue;
                };
                let onwards = cell * 4 + side as usize;
                if self.visits[onwards].0 != self.search
                    && let Some(step) = self.step(next, side, request)
                {
                    let cost = cost + step + self.turn(visit, side, request);
                    queue.push(Reverse((cost + guess(next), cost, onwards, visit as u32)));
                }
            }
        }
        let (cost, visit, end) = best?;
        self.spent += u64::from(cost);
        Some((visit, vec![end.at]))
    }

    /// What is left of an arrow that passes here to the same end, and is there all the while.
    fn rest_of_way(&self, visit: usize, request: &Request) -> Option<Vec<Point>> {
        let (at, back) = (self.point(visit / 4), Side::ALL[visit % 4].opposite());
        let claims = self.cells[visit / 4].claims.iter();
        let mut own = claims.filter(|claim| claim.bundle == request.bundle);
        own.find_map(|claim| {
            let (during, points) = self.ways.get(claim.way?)?;
            let is_on = |two: &[Point]| {
                at != two[1] && two[0].distance(at) + at.distance(two[1]) == two[0].distance(two[1])
            };
            let rest = &points[points.windows(2).position(is_on)? + 1..];
            let lasts = during.and(request.during) == Some(request.during);
            (lasts && at.towards(rest[0]) != back.outwards()).then(|| rest.to_vec())
        })
    }

    fn turn(&self, visit: usize, side: Side, request: &Request) -> u32 {
        match self.passing(visit / 4, request)[side.axis()] {
            _ if side as usize == visit % 4 => 0,
            Passing::Other => BEND + OVERLAP,
            _ => BEND,
        }
    }

    /// The cost of coming to `at`. `None` if a figure is there.
    fn step(&self, at: Point, heading: Side, request: &Request) -> Option<u32> {
        let cell = self
            .cell(at)
            .filter(|&cell| !self.is_covered(cell, request.during))?;
        let (passing, axis) = (self.passing(cell, request), heading.axis());
        let along = match passing[axis] {
            Passing::Own => return Some(STEP_JOINED),
            Passing::Other => OVERLAP,
            Passing::None => STEP,
        };
        let across = point(axis as i32, 1 - axis as i32);
        let beside = [GRID, -GRID].map(|by| self.cell(at + across.times(by)));
        let beside = || beside.into_iter().flatten();
        let by_figure = beside().any(|cell| self.is_covered(cell, request.during));
        let by_arrow = || beside().any(|cell| self.passing(cell, request)[axis] != Passing::None);
        let crossing = match passing[1 - axis] {
            // It may well pass through the other's head.
            Passing::Other if by_figure => CROSSING + BEND,
            Passing::Other => CROSSING,
            _ => 0,
        };
        Some(along + crossing + u32::from(by_figure || by_arrow()) * CLOSE)
    }

    fn is_covered(&self, cell: usize, during: During) -> bool {
        let covered = &self.cells[cell].covered;
        let first = covered.partition_point(|earlier| earlier.until <= during.from);
        covered
            .get(first)
            .is_some_and(|next| next.from < during.until)
    }

    /// For each axis.
    fn passing(&self, cell: usize, request: &Request) -> [Passing; 2] {
        let mut passing = [Passing::None; 2];
        for claim in &self.cells[cell].claims {
            if claim.during.and(request.during).is_some() {
                let is_own = claim.bundle == request.bundle;
                let kind = if is_own { Passing::Own } else { Passing::Other };
                passing[claim.axis] = passing[claim.axis].max(kind);
            }
        }
        passing
    }

    fn claim(&mut self, at: Point, axis: usize, request: &Request, way: Option<usize>) {
        let Some(cell) = self.cell(at) else { return };
        let (claims, horizon) = (&mut self.cells[cell].claims, self.horizon);
        claims.retain(|claim| claim.during.until > horizon);
        let Request { bundle, during, .. } = *request;
        let is_own = |claim: &&mut Claim| (claim.bundle, claim.axis) == (bundle, axis);
        let Some(own) = claims.iter_mut().find(is_own) else {
            return claims.push(Claim {
                bundle,
                axis,
                during,
                way,
            });
        };
        if own.way.is_none() || during.until > own.during.until {
            own.way = way;
        }
        own.during.from = own.during.from.min(during.from);
        own.during.until = own.during.until.max(during.until);
    }

    fn cell(&self, at: Point) -> Option<usize> {
        let (column, row) = ((at.x - self.corner.x) / GRID, (at.y - self.corner.y) / GRID);
        let is_inside = (0..self.columns).contains(&column) && (0..self.rows).contains(&row);
        is_inside.then(|| row as usize * self.columns as usize + column as usize)
    }

    fn point(&self, cell: usize) -> Point {
        let columns = self.columns as usize;
        self.corner + point((cell % columns) as i32, (cell / columns) as i32).times(GRID)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Passing {
    None,
    Own,
    Other,
}
