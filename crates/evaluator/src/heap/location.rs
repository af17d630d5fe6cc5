//! Locations, as they are passed by reference, by value-result and by result.

use super::{Heap, Kind};
use crate::value::Value;

#[derive(Clone, Copy)]
pub(crate) enum Location {
    /// With the number of the access that found it, which knows its name.
    Cell(Value, usize),
    Global(usize),
    /// A pair's car at 0, and its cdr at 1.
    Field(Value, usize),
    Element(Value, usize),
}

impl Heap {
    /// `copied` is the value that a parameter starts with, where that is a copy.
    pub fn location(&mut self, location: Location, copied: Value) -> Value {
        let (kind, holder, index) = match location {
            Location::Cell(cell, access) => (0, cell, access),
            Location::Global(global) => (1, Value::NIL, global),
            Location::Field(pair, index) => (2, pair, index),
            Location::Element(vector, index) => (3, vector, index),
        };
        let fields = [kind.into(), holder, Value::index(index), copied];
        self.object(Kind::Location, &fields)
    }

    #[inline]
    pub fn as_location(&self, value: Value) -> Option<Location> {
        let &[kind, holder, index, _] = self.fields(value, Kind::Location)? else {
            return None;
        };
        let index = index.as_fixnum()? as usize;
        Some(match kind.as_fixnum()? {
            0 => Location::Cell(holder, index),
            1 => Location::Global(index),
            2 => Location::Field(holder, index),
            _ => Location::Element(holder, index),
        })
    }

    pub fn copied_in(&self, location: Value) -> Option<Value> {
        self.fields(location, Kind::Location)?.last().copied()
    }
}

impl Location {
    /// Data hold only forced values, where a variable may hold a thunk.
    pub fn is_in_data(self) -> bool {
        matches!(self, Self::Field(..) | Self::Element(..))
    }
}
