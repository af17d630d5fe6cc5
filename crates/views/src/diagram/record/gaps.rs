//! Events that are not kept may make any number of frames and objects. Only a few are drawn.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Pending;
use crate::diagram::history::{History, Moment, NodeId};

/// Of those that outlive one gap, besides any that a moment is about.
const SURVIVORS: usize = 12;

/// How many of the frames around one that a moment is about are drawn with it.
const ENCLOSING: usize = 6;

pub(super) fn pass_over(history: &mut History, moments: &[Moment], pending: &[Pending]) {
    let mut mentioned: FxHashSet<NodeId> = FxHashSet::default();
    for moment in moments {
        let thunk = moment.pending.and_then(|at| pending[at].thunk);
        for node in [Some(moment.frame), moment.subject.map(|it| it.0), thunk] {
            let around = std::iter::successors(node, |&it| history.nodes[it].environment);
            mentioned.extend(around.take(1 + ENCLOSING));
        }
    }
    let follows_gap = |time: usize| {
        let two = moments.get(time.saturating_sub(1)..=time);
        matches!(two, Some([before, after]) if before.number + 1 < after.number)
    };
    let mut survivors = FxHashMap::default();
    for (id, node) in history.nodes.iter_mut().enumerate() {
        if follows_gap(node.born as usize) && !mentioned.contains(&id) {
            let count = survivors.entry(node.born).or_insert(0);
            let survives = node.dead > node.born && node.is_frame();
            *count += usize::from(survives);
            node.is_passed_over = !survives || *count > SURVIVORS;
        }
    }
}
