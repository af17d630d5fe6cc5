//! Locations and frames, as a trace names them.

use std::fmt;
use std::rc::Rc;

use thunklab_evaluator::{FrameId, Location, View};
use thunklab_watch::Frames;

use super::values::show;

/// A variable, or a part of the data that is shown here.
pub(super) enum Target {
    Variable(String, Owner),
    Element(String, usize),
    Car(String),
    Cdr(String),
}

/// What made a frame.
pub(super) enum Owner {
    Global,
    Procedure(Rc<str>),
    /// A `let` in the body of this procedure.
    Let(Rc<str>),
    /// The frame is too old to be remembered.
    Unknown,
}

impl Target {
    pub fn new(location: Location, frames: &Frames, view: &View) -> Self {
        match location {
            Location::Variable(name, frame) => {
                Self::Variable(name.into(), Owner::of(frame, frames))
            }
            Location::Element(vector, index) => Self::Element(show(view, vector), index),
            Location::Car(pair) => Self::Car(show(view, pair)),
            Location::Cdr(pair) => Self::Cdr(show(view, pair)),
        }
    }
}

impl Owner {
    /// A frame of inner definitions belongs to the call around it.
    pub fn of(mut id: FrameId, frames: &Frames) -> Self {
        if id == FrameId::GLOBAL {
            return Self::Global;
        }
        let mut is_let = false;
        while let Some(frame) = frames.get(id) {
            match &frame.procedure {
                Some(name) if &**name == "let" => is_let = true,
                Some(name) if is_let => return Self::Let(name.clone()),
                Some(name) => return Self::Procedure(name.clone()),
                None => {}
            }
            id = frame.parent;
        }
        match id {
            _ if is_let => Self::Procedure("let".into()),
            FrameId::GLOBAL => Self::Procedure("letrec".into()),
            _ => Self::Unknown,
        }
    }

    pub fn procedure(&self) -> Option<&str> {
        match self {
            Self::Procedure(name) => Some(name),
            Self::Let(_) => Some("let"),
            _ => None,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Variable(name, Owner::Global) => write!(out, "the global {name}"),
            Self::Variable(name, owner) => write!(out, "{name} in {owner}"),
            Self::Element(vector, index) => write!(out, "element {index} of {vector}"),
            Self::Car(pair) => write!(out, "the car of {pair}"),
            Self::Cdr(pair) => write!(out, "the cdr of {pair}"),
        }
    }
}

impl fmt::Display for Owner {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Global => write!(out, "the global frame"),
            Self::Procedure(name) => write!(out, "the frame of {name}"),
            Self::Let(name) => write!(out, "the frame of let in {name}"),
            Self::Unknown => write!(out, "an early frame"),
        }
    }
}
