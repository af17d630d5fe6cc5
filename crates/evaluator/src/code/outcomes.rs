//! The outcomes of a numeric comparison on which its instruction jumps.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcomes {
    less: bool,
    equal: bool,
    greater: bool,
    /// Equal numbers go the way of lesser ones.
    or_equal: bool,
    /// The truth of the comparison on which it jumps.
    pub sense: bool,
}

impl Outcomes {
    pub fn new(holds: fn(Ordering) -> bool, sense: bool) -> Self {
        let all = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        let [less, equal, greater] = all.map(|ordering| holds(ordering) == sense);
        Self {
            less,
            equal,
            greater,
            or_equal: less == equal,
            sense,
        }
    }

    pub fn contains(self, ordering: Ordering) -> bool {
        match ordering {
            Ordering::Less => self.less,
            Ordering::Equal => self.equal,
            Ordering::Greater => self.greater,
        }
    }

    pub fn is_equality(self) -> bool {
        self.less == self.greater
    }

    /// This and the next take two even numbers, which is how small integers are held.
    #[inline(always)]
    pub fn by_equality(&self, a: i64, b: i64) -> bool {
        (a == b) == self.equal
    }

    #[inline(always)]
    pub fn by_order(&self, a: i64, b: i64) -> bool {
        (a < b | i64::from(self.or_equal)) == self.less
    }
}
