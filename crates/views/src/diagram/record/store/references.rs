//! Locations, as places in the copied frames and objects.

use thunklab_evaluator::{Location, View};

use super::Store;
use crate::diagram::history::{Part, Reference};
use crate::diagram::words::cut;

impl Store {
    /// `None` if there is no room for what holds it.
    pub fn reference(&mut self, location: Location, view: &View) -> Option<Reference> {
        let reference = self.unread_reference(location, view);
        self.read_new(view);
        reference
    }

    /// The fields of a holder that is new have yet to be read.
    pub(super) fn unread_reference(
        &mut self,
        location: Location,
        view: &View,
    ) -> Option<Reference> {
        let (holder, field, part) = match location {
            Location::Variable(name, frame) => {
                let holder = self.frame(frame);
                let field = self.variable(holder, name);
                // So that it is not the first to be left out.
                field.inspect(|&field| self.nodes[holder].fields[field].was_read = true);
                (holder, field, Part::Variable(name.into()))
            }
            Location::Element(vector, index) => {
                (self.known(vector, view)?, Some(index), Part::Element(index))
            }
            Location::Car(pair) => (self.known(pair, view)?, Some(0), Part::Car),
            Location::Cdr(pair) => (self.known(pair, view)?, Some(1), Part::Cdr),
        };
        Some(Reference {
            holder,
            field,
            part,
        })
    }

    /// A location in a sentence.
    pub fn location(&self, location: Location, view: &View) -> String {
        match location {
            Location::Variable(name, frame) => {
                format!(
                    "{} in {}",
                    cut(name, 40),
                    self.nodes[self.frame(frame)].name()
                )
            }
            _ => cut(&view.location_text(location), 60),
        }
    }
}
