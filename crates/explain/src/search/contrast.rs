//! Where two values differ. Nothing is forced: a thunk stands for what it gave in its run.

use rustc_hash::FxHashSet;
use thunklab_evaluator::{Object, Shape};

use super::Search;
use crate::finding::{Side, both};
use crate::history::Time;

/// Parts of two values that stand at the same place, and are unlike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Leaf {
    pub values: [Object; 2],
    /// What holds them in the first run, and in which field. It tells equal leaves apart.
    pub slot: Option<(Object, usize)>,
}

impl Leaf {
    pub fn whole(values: [Object; 2]) -> Self {
        Self { values, slot: None }
    }
}

/// How many parts of a value are looked at, and how many unlike ones are kept.
pub(super) const PARTS: usize = 100_000;
const LEAVES: usize = 32;

impl Search<'_> {
    /// In the order of printing, up to `goal` if that is among them.
    pub(super) fn leaves(
        &mut self,
        values: [Object; 2],
        when: [Time; 2],
        goal: Option<Leaf>,
    ) -> Vec<Leaf> {
        let mut pending = vec![Leaf::whole(values)];
        let (mut seen, mut leaves) = (FxHashSet::default(), Vec::new());
        while let Some(held) = pending.pop() {
            if seen.len() > PARTS || self.spend(1).is_none() {
                break;
            }
            let forced = [0, 1].map(|side| self.runs[side].forced(held.values[side], when[side]));
            let Some(values) = both(forced) else { continue };
            let leaf = Leaf { values, ..held };
            if let Some(goal) = goal.filter(|goal| goal.values == values) {
                leaves.push(leaf);
                if goal.slot.is_none() || goal == leaf {
                    break;
                }
            } else if !self.look_alike(values) {
                leaves.extend((leaves.len() < LEAVES).then_some(leaf));
            } else if seen.insert(values) {
                let [a, b] = [0, 1].map(|side| self.fields(side, values[side]));
                let fields = a.into_iter().zip(b).enumerate().rev();
                pending.extend(fields.map(|(field, (a, b))| Leaf {
                    values: [a, b],
                    slot: Some((values[0], field)),
                }));
            }
        }
        leaves
    }

    /// Apart from what they hold.
    pub(super) fn look_alike(&self, leaf: [Object; 2]) -> bool {
        match [0, 1].map(|side| self.views[side].shape(leaf[side])) {
            [Shape::Pair(..), Shape::Pair(..)] | [Shape::Promise(_), Shape::Promise(_)] => true,
            [Shape::Vector(a), Shape::Vector(b)] => a.len() == b.len(),
            [Shape::Table(a), Shape::Table(b)] => a.len() == b.len(),
            [Shape::Record(a, _), Shape::Record(b, _)] => a == b,
            [Shape::Procedure(_, a), Shape::Procedure(_, b)] => a == b,
            [Shape::Primitive(a), Shape::Primitive(b)] => a == b,
            [Shape::EmptyList, Shape::EmptyList] | [Shape::Unspecified, Shape::Unspecified] => true,
            [Shape::Atom, Shape::Atom] => {
                self.views[0].text(leaf[0]) == self.views[1].text(leaf[1])
            }
            _ => false,
        }
    }

    /// Whether one list ends here and the other goes on.
    pub(super) fn is_end_of_list(&self, leaf: Leaf) -> bool {
        (0..2).any(|side| matches!(self.views[side].shape(leaf.values[side]), Shape::EmptyList))
    }

    pub(super) fn is_true(&self, side: Side, value: Object) -> bool {
        !value.is_immediate() || self.views[side].text(value) != "#f"
    }

    pub(super) fn fields(&self, side: Side, value: Object) -> Vec<Object> {
        thunklab_watch::fields(&self.views[side], value, PARTS)
    }

    /// The data that can be reached from `roots`, themselves included.
    pub(super) fn reachable(
        &mut self,
        side: Side,
        roots: Vec<Object>,
        when: Time,
    ) -> FxHashSet<Object> {
        let (mut pending, mut seen) = (roots, FxHashSet::default());
        while let Some(held) = pending.pop() {
            if seen.len() > PARTS || self.spend(1).is_none() {
                break;
            }
            let value = self.runs[side].forced(held, when);
            if let Some(value) = value.filter(|&it| !it.is_immediate() && seen.insert(it)) {
                pending.extend(self.fields(side, value));
            }
        }
        seen
    }
}
