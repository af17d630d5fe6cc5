//! Whether a location could change after it has been passed.
//!
//! Variables go by their names, which errs on the safe side and holds under any scope.

use rustc_hash::FxHashSet;
use thunklab_syntax::Name;

use super::Survey;
use crate::{Effect, library};

#[derive(Default)]
pub(super) struct Changes {
    /// Each operand that may be a location, after the name of its call's operator if that is free.
    /// An operand with no name is an element or a field.
    operands: FxHashSet<(Option<Name>, Option<Name>)>,
    operand_names: FxHashSet<Name>,
    pub globals: FxHashSet<Name>,
    /// The parameters that take a location.
    pub parameters: FxHashSet<Name>,
    /// Variables that may get a value from a definition after they have been passed.
    pub defined_late: FxHashSet<Name>,
    /// Inner variables whose definition follows some call, and globals that are no procedures.
    pub computed: FxHashSet<Name>,
}

impl Changes {
    pub fn pass(&mut self, operator: Option<&Name>, operand: Option<&Name>) {
        self.operand_names.extend(operand.cloned());
        self.operands.insert((operator.cloned(), operand.cloned()));
    }

    /// `may_be_bound` says that the name may have a value already, from outside the program.
    pub fn define(&mut self, name: &Name, may_be_bound: bool) {
        let is_again = !self.globals.insert(name.clone());
        if (is_again || may_be_bound) && self.operand_names.contains(name) {
            self.defined_late.insert(name.clone());
        }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.globals.contains(name)
    }
}

impl Survey<'_> {
    /// Under `callers` or `reentry`, the order of the text does not say which definitions have run.
    pub(super) fn may_change_a_location(&self, callers: bool, reentry: bool) -> bool {
        let changes = &self.changes;
        let is_library = |name: &Name| {
            let is_rebound = changes.defines(name)
                || self.assigned.contains(name)
                || (callers && self.bound.contains(name));
            library::has(name, self.dialect) && !is_rebound
        };
        let writes = self.mentions(Effect::Writes);
        let may_change = |operand: &Option<Name>| match operand {
            None => writes,
            Some(name) => {
                self.assigned.contains(name)
                    || changes.defined_late.contains(name)
                    || ((callers || reentry) && changes.computed.contains(name))
            }
        };
        !self.assigned.is_disjoint(&changes.parameters)
            || changes.operands.iter().any(|(operator, operand)| {
                may_change(operand) && !operator.as_ref().is_some_and(is_library)
            })
    }
}
