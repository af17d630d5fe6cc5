//! Records where a continuation leads.

use rustc_hash::FxHashMap;
use thunklab_watch::Work;

use super::{Entries, Recorder, Running};
use crate::history::{NEVER, Node, NodeId, Outcome, mix, name_of};

impl Recorder {
    pub(super) fn jump(&mut self, unwound: &Entries, rewound: usize) -> Option<()> {
        let jumper = unwound.last().and_then(|entry| entry.data);
        self.leave(unwound);
        let (now, entries) = (self.now(), self.watch.stack.entries());
        let (kept, rewound) = entries.split_at(entries.len() - rewound);
        let back = self.evaluations(rewound)?;
        let is_force = |entry: &thunklab_watch::Entry<_>| matches!(entry.work, Work::Force(..));
        if rewound.iter().any(is_force)
            || back.iter().any(|&id| self.history.nodes[id].ended != now)
        {
            let (kept, all) = (kept.to_vec(), self.evaluations(entries)?);
            self.leave(&kept);
            self.resume(&all, jumper?.node);
            return Some(());
        }
        // A jump outwards puts back only calls that a tail call had taken the place of.
        for id in back {
            let node = &mut self.history.nodes[id];
            (node.ended, node.ending) = (NEVER, Outcome::Left(id));
        }
        Some(())
    }

    /// Those that end with some entries, from the outermost. `None` if one has been folded away.
    fn evaluations(&self, entries: &Entries) -> Option<Vec<NodeId>> {
        let mut nodes = Vec::new();
        for entry in entries.iter().rev().filter(|entry| !entry.is_replaced) {
            let Some(Running {
                node,
                begun,
                outermost,
                ..
            }) = entry.data
            else {
                continue;
            };
            self.history
                .nodes
                .get(node)
                .filter(|it| it.begun == begun && !it.folded)?;
            let chain = self.history.ancestors(node);
            nodes
                .extend(chain.take_while(|&it| outermost.is_some_and(|outermost| it >= outermost)));
        }
        nodes.reverse();
        Some(nodes)
    }

    /// An evaluation ends only once. So what a continuation goes back into is recorded anew,
    /// as a part of the evaluation that jumped.
    fn resume(&mut self, originals: &[NodeId], jumper: NodeId) {
        let (now, history) = (self.now(), &mut self.history);
        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        self.root = history.nodes.len();
        for (position, &original) in originals.iter().enumerate() {
            let (copy, old) = (history.nodes.len(), history.nodes[original].clone());
            let (from, text) = (&history.nodes[jumper], &self.watch.code[old.expression]);
            let parent = old.parent.and_then(|parent| copies.get(&parent).copied());
            let (id, path) = match parent.map(|parent| &history.nodes[parent]) {
                Some(parent) => (
                    name_of(parent.id, text, 0, 0),
                    name_of(parent.path, text, 0, 0),
                ),
                None => (mix((old.id, from.id)), mix((old.path, from.path))),
            };
            let until = originals
                .get(position + 1)
                .map_or(NEVER, |&it| history.nodes[it].begun);
            if let Some(force) = old.demand {
                history.demands[force].evaluation = Some(copy);
            }
            history.nodes.push(Node {
                id,
                path,
                parent: parent
                    .or(old.parent.filter(|_| position > 0))
                    .or(Some(jumper)),
                begun: now,
                ended: NEVER,
                ending: Outcome::Left(copy),
                resumes: Some((original, until)),
                // It must not be folded, and the form is not harmless.
                touched: 0,
                ..old
            });
            copies.insert(original, copy);
        }
        for running in self.watch.stack.all_data_mut().flatten() {
            if let Some(&copy) = copies
                .get(&running.node)
                .filter(|_| running.force.is_none())
            {
                (running.node, running.begun) = (copy, now);
                running.outermost = running.outermost.and_then(|it| copies.get(&it).copied());
            }
        }
    }
}
