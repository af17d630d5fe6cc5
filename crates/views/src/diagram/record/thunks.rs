//! The moments in the life of a thunk.

use std::ops::ControlFlow::{self};

use thunklab_evaluator::{Forcer, Memo, Object, Shape, Thunk, View};
use thunklab_watch::Demander;

use super::phrases::expression;
use super::{Recorder, room};
use crate::diagram::history::{Kind, NEVER, NodeId};
use crate::trace::needs;

impl Recorder {
    pub(super) fn delay(&mut self, thunk: &Thunk, view: &View) -> ControlFlow<()> {
        self.counts.thunks_created += 1;
        let node = self.store.thunk(thunk, Some(self.top().frame), view);
        self.hold(Some(node));
        let place = thunk.span.map(|span| view.place(span)).or(self.here(view));
        self.moment("delay", place, Some((node, None)), |store| {
            let thunk = &store.nodes[node];
            let (name, expression) = (thunk.name(), expression(thunk));
            match thunk.environment.map(|frame| store.nodes[frame].name()) {
                Some(frame) => format!("Delay {expression} as {name}, to be evaluated in {frame}."),
                None if thunk.is_text() => {
                    format!(
                        "Pass the text {expression} as {name}, to be evaluated where it is used."
                    )
                }
                None => format!("Make {name}, {expression}."),
            }
        })
    }

    pub(super) fn force(
        &mut self,
        thunk: &Thunk,
        by: Forcer,
        demander: &Demander,
        view: &View,
    ) -> ControlFlow<()> {
        self.counts.forces += 1;
        let reason = self.demand(by, demander, view);
        let node = self.store.thunk(thunk, None, view);
        let is_again = self.store.nodes[node].begin_force(self.store.now) > 1;
        self.store.room.take(room::FORCE);
        self.counts.reevaluations += u64::from(is_again);
        self.is_repeat = is_again;
        self.add_pending(Some(node), |store| {
            let thunk = &store.nodes[node];
            format!("force {}: {}", thunk.name(), expression(thunk))
        });
        let held = self.watch.stack.data_mut(0);
        held.frame = self.store.nodes[node].environment.unwrap_or(held.frame);
        held.thunk = Some(node);
        self.hold(Some(node));
        self.moment("force", self.here(view), Some((node, None)), |store| {
            let again = if is_again { " again" } else { "" };
            let name = store.nodes[node].name();
            format!("Force {name}{again}, because {reason}.")
        })
    }

    pub(super) fn memo_hit(
        &mut self,
        thunk: &Thunk,
        by: Forcer,
        demander: &Demander,
        value: Object,
        view: &View,
    ) -> ControlFlow<()> {
        self.counts.memo_hits += 1;
        let node = self.store.thunk(thunk, None, view);
        let held = self.store.node(value, view);
        self.hold(held);
        let reason = self.demand(by, demander, view);
        let place = thunk.span.map(|span| view.place(span)).or(self.here(view));
        self.moment("memo-hit", place, Some((node, None)), |store| {
            let (name, value) = (store.nodes[node].name(), store.describe(value, view));
            format!("Use {value}, which {name} remembers, because {reason}.")
        })
    }

    /// Notes the use that needs a value, and says who has it.
    fn demand(&mut self, by: Forcer, demander: &Demander, view: &View) -> String {
        if !self.keep.includes(self.events) && !self.is_at_last_event() {
            return String::new();
        }
        let place = by.span.map(|span| view.place(span));
        let mut forced = self
            .watch
            .stack
            .entries()
            .iter()
            .rev()
            .filter_map(|it| it.data.thunk);
        let is_promise = |node: NodeId| {
            matches!(
                self.store.nodes[node].kind,
                Kind::Thunk {
                    is_promise: true,
                    ..
                }
            )
        };
        let label = match demander {
            Demander::Thunk(_) if forced.next().is_some_and(is_promise) => "promise ",
            _ => "thunk ",
        };
        let mut reason = needs(demander, place.as_ref(), label);
        if let Some(place) = &place {
            reason += &format!(" on line {}", place.line());
        }
        self.demand = place;
        reason
    }

    pub(super) fn evaluated(
        &mut self,
        thunk: &Thunk,
        value: Object,
        view: &View,
    ) -> ControlFlow<()> {
        let node = self.store.thunk(thunk, None, view);
        let remembers = thunk.memo == Memo::Need;
        // A promise that was forced again while it ran keeps the first value to be finished.
        if remembers && !(thunk.is_promise && self.store.nodes[node].evaluated() != NEVER) {
            self.store.set(node, 0, Some(value), view);
        }
        let held = self.store.node(value, view);
        self.hold(held);
        let place = thunk.span.map(|span| view.place(span)).or(self.here(view));
        if let Shape::Location(location) = view.shape(value) {
            let subject = self.subject(location, view);
            return self.moment("locate", place, subject, |store| {
                let (name, location) = (store.nodes[node].name(), store.location(location, view));
                format!("This time, {name} stands for {location}.")
            });
        }
        self.moment("evaluated", place, Some((node, None)), |store| {
            let (name, value) = (store.nodes[node].name(), store.describe(value, view));
            let fate = if remembers { "remembers" } else { "forgets" };
            format!("The value of {name} is {value}, and it {fate} that.")
        })
    }
}
