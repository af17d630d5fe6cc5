//! Records the thunks that are made, and each demand for one.

use thunklab_evaluator::{self as evaluator, Object};
use thunklab_watch::Demander;

use super::{Recorder, Running};
use crate::history::{Demand, NodeId, Thunk, Time};

impl Recorder {
    pub(super) fn delay(&mut self, thunk: &evaluator::Thunk) -> Option<()> {
        let (maker, history) = (self.here()?.node, &self.history);
        // Each element is delayed by the thunk for the rest of the list or stream before it.
        let is_element = matches!(thunk.library, Some("%map" | "%map-many"))
            || (thunk.library.is_some() && thunk.is_promise);
        let force = self.running().and_then(|running| running.force);
        let force = force
            .map(|force| &history.demands[force])
            .filter(|_| is_element);
        let before = force.and_then(|force| history.thunks[force.thunk].element);
        let element = is_element.then(|| before.map_or(0, |before| before + 1));
        let repetition = force
            .filter(|_| thunk.is_promise)
            .map_or(0, |force| history.repetition(force));
        if let Some(span) = thunk.span {
            self.history.sites.entry(span).or_default().made += 1;
        }
        self.history.thunks.push(Thunk {
            object: thunk.object,
            number: thunk.number,
            maker,
            made: self.now(),
            expression: thunk.expr,
            element,
            repetition,
            is_promise: thunk.is_promise,
            memo: thunk.memo,
            forces: 0,
            latest: None,
        });
        Some(())
    }

    /// `remembered` is the value of a memo hit.
    pub(super) fn demand(
        &mut self,
        shown: &evaluator::Thunk,
        demander: &Demander,
        remembered: Option<Object>,
    ) -> Option<()> {
        let (at, here) = (self.find(shown)?, self.here()?.node);
        let (now, outer) = (self.now(), self.running().and_then(|running| running.force));
        let history = &mut self.history;
        let gave_it = |&(node, time): &(NodeId, Time)| {
            time + 1 == now && history.nodes[node].value() == Some(shown.object)
        };
        let by = self.ended.filter(gave_it).map_or(here, |(node, _)| node);
        let origin = outer.map_or((demander.clone(), by), |outer| {
            history.demands[outer].origin.clone()
        });
        if let Some(span) = shown.span.filter(|_| shown.demands == 1) {
            history.sites.entry(span).or_default().forced += 1;
        }
        let (thunk, demand) = (&mut history.thunks[at], history.demands.len());
        let shared = |force: usize| history.demands[force].evaluation;
        history.demands.push(Demand {
            thunk: at,
            time: now,
            ended: now,
            touched: thunk.made,
            by,
            origin,
            repeat: remembered.is_none().then_some(thunk.forces),
            evaluation: remembered.and(thunk.latest).and_then(shared),
            value: remembered,
            bodies: 0,
        });
        if remembered.is_none() {
            (thunk.forces, thunk.latest) = (thunk.forces + 1, Some(demand));
            *self.watch.stack.data_mut(0) = Some(Running {
                node: thunk.maker,
                begun: history.nodes[thunk.maker].begun,
                force: Some(demand),
                outermost: None,
            });
        }
        Some(())
    }

    pub(super) fn evaluated(&mut self, force: Running, value: Object) -> Option<()> {
        let is_printing = self.running().is_none();
        let demand = self.history.demands.get_mut(force.force?)?;
        demand.value = Some(value);
        if is_printing {
            self.ended = Some((demand.origin.1, 0));
        }
        Some(())
    }

    fn find(&self, thunk: &evaluator::Thunk) -> Option<usize> {
        let thunks = &self.history.thunks;
        (thunks.binary_search_by_key(&thunk.number, |it| it.number)).ok()
    }
}
