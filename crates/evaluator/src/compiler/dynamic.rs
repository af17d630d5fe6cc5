//! Which names need dynamic storage: under dynamic scope, or for a `mu` or a macro.
//!
//! Only one that some `lambda` binds and another uses does. A use inside the `lambda` that
//! binds it finds the same variable under either scope, and any other name is global.
//! With macros any use counts, since an operand's text may be evaluated anywhere.

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_syntax::Name;

/// The slot that holds the number of the caller's frame, for an observer.
pub(crate) const FRAME_SLOT: u32 = 0;

#[derive(Default)]
pub(crate) struct DynamicNames {
    slots: FxHashMap<Name, u32>,
    /// Code is yet to come, so any name may be one.
    open: bool,
    assigned: FxHashSet<Name>,
}

impl DynamicNames {
    pub(super) fn all() -> Self {
        Self {
            slots: [("".into(), FRAME_SLOT)].into_iter().collect(),
            open: true,
            assigned: FxHashSet::default(),
        }
    }

    pub(super) fn only(names: impl Iterator<Item = Name>, assigned: FxHashSet<Name>) -> Self {
        Self {
            slots: names.zip(0..).collect(),
            open: false,
            assigned,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub(super) fn slot(&mut self, name: &Name) -> Option<u32> {
        let next = self.slots.len() as u32;
        if self.open {
            return Some(*self.slots.entry(name.clone()).or_insert(next));
        }
        self.slots.get(name).copied()
    }

    pub(super) fn may_be_assigned(&self, name: &str) -> bool {
        self.open || self.assigned.contains(name)
    }
}
