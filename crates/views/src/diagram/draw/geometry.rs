//! Points and boxes, in pixels. Arrows run along the lines of a grid.

use std::ops::Add;

pub(super) const GRID: i32 = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Point {
    pub x: i32,
    pub y: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Top,
    Right,
    Bottom,
}

/// Where an arrow may start or end, and the side of the figure that it passes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Port {
    pub at: Point,
    pub side: Side,
}

pub(super) const fn point(x: i32, y: i32) -> Point {
    Point { x, y }
}

pub(super) const fn rect(left: i32, top: i32, right: i32, bottom: i32) -> Rect {
    Rect {
        left,
        top,
        right,
        bottom,
    }
}

pub(super) const fn port(x: i32, y: i32, side: Side) -> Port {
    let at = point(x, y);
    Port { at, side }
}

pub(super) fn grid_below(length: i32) -> i32 {
    length.div_euclid(GRID) * GRID
}

pub(super) fn grid_above(length: i32) -> i32 {
    -grid_below(-length)
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Point {
    pub(super) fn times(self, factor: i32) -> Self {
        point(self.x * factor, self.y * factor)
    }

    /// One pixel in the direction of `other`, which is level or plumb with it.
    pub(super) fn towards(self, other: Self) -> Self {
        point((other.x - self.x).signum(), (other.y - self.y).signum())
    }

    pub(super) fn distance(self, other: Self) -> i32 {
        (other.x - self.x).abs() + (other.y - self.y).abs()
    }
}

impl Rect {
    pub(crate) fn width(self) -> i32 {
        self.right - self.left
    }

    pub(crate) fn height(self) -> i32 {
        self.bottom - self.top
    }

    pub(super) fn moved(self, by: Point) -> Self {
        let Point { x, y } = by;
        rect(self.left + x, self.top + y, self.right + x, self.bottom + y)
    }

    pub(super) fn grown(self, x: i32, y: i32) -> Self {
        rect(self.left - x, self.top - y, self.right + x, self.bottom + y)
    }

    pub(super) fn around(self, other: Self) -> Self {
        rect(
            self.left.min(other.left),
            self.top.min(other.top),
            self.right.max(other.right),
            self.bottom.max(other.bottom),
        )
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub(super) fn distance(self, to: Point) -> i32 {
        let nearest = point(
            to.x.clamp(self.left, self.right),
            to.y.clamp(self.top, self.bottom),
        );
        nearest.distance(to)
    }
}

impl Side {
    pub const ALL: [Self; 4] = [Self::Left, Self::Top, Self::Right, Self::Bottom];

    pub fn outwards(self) -> Point {
        match self {
            Self::Left => point(-1, 0),
            Self::Top => point(0, -1),
            Self::Right => point(1, 0),
            Self::Bottom => point(0, 1),
        }
    }

    pub fn opposite(self) -> Self {
        Self::ALL[(self as usize + 2) % 4]
    }

    /// 0 for level, and 1 for plumb.
    pub fn axis(self) -> usize {
        self as usize % 2
    }
}

impl Port {
    /// The first point of the grid that is clear of the figure, whose box is `bounds`.
    pub fn outside(self, bounds: Rect) -> Point {
        let (at, clear) = (self.at, bounds.grown(GRID, GRID));
        match self.side {
            Side::Left => point(grid_below(clear.left), at.y),
            Side::Top => point(at.x, grid_below(clear.top)),
            Side::Right => point(grid_above(clear.right), at.y),
            Side::Bottom => point(at.x, grid_above(clear.bottom)),
        }
    }
}
