//! Records the thunks that are made, and each demand for one.

use thunklab_evaluator::{self as evaluator, Forcer, Object};

use super::{Recorder, Running};
use crate::history::{Demand, NodeId, Thunk, Time};

impl Recorder {
    pub(super) fn delay(&mut self, thunk: &evaluator::Thunk) -> Option<()> {
        let (maker, history) = (self.here()?.node, &self.history);
        // Each element of a lazy `map` is delayed by the thunk for the rest of the list before it.
        let element = matches!(thunk.library, Some("%map" | "%map-many")).then(|| {
            let force = self.running().and_then(|running| running.force);
            let before = force.and_then(|it| history.thunks[history.demands[it].thunk].element);
            before.map_or(0, |before| before + 1)
        });
        self.history.thunks.push(Thunk {
            object: thunk.object,
            number: thunk.number,
            maker,
            made: self.now(),
            expression: thunk.expr,
            element,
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
        forcer: Forcer,
        remembered: Option<Object>,
    ) -> Option<()> {
        let (at, here) = (self.find(shown)?, self.here()?.node);
        let (now, outer) = (self.now(), self.running().and_then(|running| running.force));
        let history = &mut self.history;
        let gave_it = |&(node, time): &(NodeId, Time)| {
            time + 1 == now && history.nodes[node].value() == Some(shown.object)
        };
        let by = self.ended.filter(gave_it).map_or(here, |(node, _)| node);
        let origin = outer.map_or((forcer, by), |outer| history.demands[outer].origin);
        let (thunk, demand) = (&mut history.thunks[at], history.demands.len());
        let shared = |force: usize| history.demands[force].evaluation;
        history.demands.push(Demand {
            thunk: at,
            time: now,
            touched: thunk.made,
            by,
            origin,
            repeat: remembered.is_none().then_some(thunk.forces),
            evaluation: remembered.and(thunk.latest).and_then(shared),
            value: remembered,
        });
        if remembered.is_none() {
            (thunk.forces, thunk.latest) = (thunk.forces + 1, Some(demand));
            *self.watch.stack.data_mut(0) = Some(Running {
                node: thunk.maker,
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
