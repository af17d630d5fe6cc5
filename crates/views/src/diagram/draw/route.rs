//! Finds each arrow a way along the grid, by A*.
//!
//! A figure is never crossed. Bends and crossings cost a little, and running along an arrow that
//! goes elsewhere costs a great deal. Arrows of one colour to one figure join.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::geometry::{GRID, Point, Port, Rect, Side, point};
use super::grid::{Bundle, Claim, Grid, Passing};
use crate::diagram::history::During;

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

/// A search can visit the whole page. So that time follows the number of arrows, each arrow earns
/// this many visits, and may spend half of what has been saved.
const EARNINGS: usize = 1500;
const FIRST_SAVINGS: usize = 1_000_000;

/// An arrow follows the one that it joins round this many bends, and leaves the rest to that one.
const SHARED_BENDS: usize = 12;

/// Where an arrow goes.
#[derive(Clone)]
pub(super) struct Way {
    /// The start, the bends and the end.
    pub points: Vec<Point>,
    pub course: Course,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Course {
    Whole,
    /// It ends on another arrow to the same figure.
    Joined,
    /// It found no way round the figures, and passes behind them.
    Beeline,
}

/// An arrow that needs a way. Its ports are on the page, each with the point outside it.
pub(super) struct Request {
    pub during: During,
    pub starts: Vec<(Port, Point)>,
    pub ends: Vec<(Port, Point)>,
    pub target: Rect,
    pub bundle: Bundle,
}

pub(super) struct Router {
    pub grid: Grid,
    /// For each cell and heading: the search that came by last, and where it came from.
    visits: Vec<(u32, u32)>,
    search: u32,
    /// The arrows so far.
    ways: Vec<(During, Way)>,
    /// What the ways so far have cost.
    pub spent: u64,
    /// The visits that earlier searches have left over.
    savings: usize,
}

/// Marks a visit that came from the start with this number.
const FROM_START: u32 = 1 << 31;

impl Router {
    pub fn new(grid: Grid) -> Self {
        Self {
            visits: vec![(0, 0); grid.size() * 4],
            grid,
            search: 0,
            ways: Vec::new(),
            spent: 0,
            savings: FIRST_SAVINGS,
        }
    }

    /// Keeps other arrows off the only way out that this one has.
    pub fn reserve(&mut self, request: &Request) {
        if let [(start, outside)] = request.starts[..] {
            self.claim(outside, start.side.axis(), request, None);
        }
    }

    /// `None` if a way would take too long to find, or too much memory.
    pub fn route(&mut self, request: &Request) -> Option<Way> {
        if self.grid.is_full() {
            return None;
        }
        let (mut visit, rest) = self.find(request)?;
        let mut points = vec![rest.points[0]];
        let start = loop {
            points.push(self.grid.point(visit / 4));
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
        bends.extend(rest.points);
        let way = Way {
            points: bends,
            ..rest
        };
        self.ways.push((request.during, way.clone()));
        Some(way)
    }

    /// Gives the last visit, and what follows it.
    fn find(&mut self, request: &Request) -> Option<(usize, Way)> {
        self.search += 1;
        self.savings += EARNINGS;
        let reserve = self.savings / 2;
        let near = request.target.grown(2 * GRID, 2 * GRID);
        let far = if self.grid.size() > VAST.0 {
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
            let Some(cell) = self.grid.cell(outside) else {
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
            if best.is_some_and(|(least, ..)| least <= whole) || self.savings == reserve {
                break;
            }
            if self.visits[visit].0 == self.search {
                continue;
            }
            self.savings -= 1;
            self.visits[visit] = (self.search, from);
            let (at, heading) = (self.grid.point(visit / 4), Side::ALL[visit % 4]);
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
                let Some(cell) = self.grid.cell(next) else {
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
        let (points, course) = (vec![end.at], Course::Whole);
        Some((visit, Way { points, course }))
    }

    /// What is left of an arrow that passes here to the same end, and is there all the while.
    fn rest_of_way(&self, visit: usize, request: &Request) -> Option<Way> {
        let (at, back) = (self.grid.point(visit / 4), Side::ALL[visit % 4].opposite());
        let claims = self.grid.claims(visit / 4).iter();
        let mut own = claims.filter(|claim| claim.bundle == request.bundle);
        own.find_map(|claim| {
            let (during, Way { points, course }) = self.ways.get(claim.way?)?;
            let is_on = |two: &[Point]| {
                at != two[1] && two[0].distance(at) + at.distance(two[1]) == two[0].distance(two[1])
            };
            let rest = &points[points.windows(2).position(is_on)? + 1..];
            let lasts = during.and(request.during) == Some(request.during);
            (lasts && at.towards(rest[0]) != back.outwards()).then(|| Way {
                points: rest[..rest.len().min(SHARED_BENDS)].to_vec(),
                course: if rest.len() > SHARED_BENDS {
                    Course::Joined
                } else {
                    *course
                },
            })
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
            .grid
            .cell(at)
            .filter(|&cell| !self.grid.is_covered(cell, request.during))?;
        let (passing, axis) = (self.passing(cell, request), heading.axis());
        let along = match passing[axis] {
            Passing::Own => return Some(STEP_JOINED),
            Passing::Other => OVERLAP,
            Passing::None => STEP,
        };
        let across = point(axis as i32, 1 - axis as i32);
        let beside = [GRID, -GRID].map(|by| self.grid.cell(at + across.times(by)));
        let beside = || beside.into_iter().flatten();
        let by_figure = beside().any(|cell| self.grid.is_covered(cell, request.during));
        let by_arrow = || beside().any(|cell| self.passing(cell, request)[axis] != Passing::None);
        let crossing = match passing[1 - axis] {
            // It may well pass through the other's head.
            Passing::Other if by_figure => CROSSING + BEND,
            Passing::Other => CROSSING,
            _ => 0,
        };
        Some(along + crossing + u32::from(by_figure || by_arrow()) * CLOSE)
    }

    fn passing(&self, cell: usize, request: &Request) -> [Passing; 2] {
        self.grid.passing(cell, request.bundle, request.during)
    }

    fn claim(&mut self, at: Point, axis: usize, request: &Request, way: Option<usize>) {
        let Request { bundle, during, .. } = *request;
        self.grid.claim(
            at,
            Claim {
                bundle,
                axis,
                during,
                way,
            },
        );
    }
}

impl Request {
    /// Out of its figure, and then straight to the nearest end, whatever lies between.
    pub fn beeline(&self) -> Option<Way> {
        let &(start, outside) = self.starts.first()?;
        let &(end, before) = self.ends.iter().min_by_key(|end| end.1.distance(outside))?;
        Some(Way {
            points: vec![start.at, outside, before, end.at],
            course: Course::Beeline,
        })
    }
}
