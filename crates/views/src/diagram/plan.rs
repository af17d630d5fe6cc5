//! What is drawn, what is left out, and beside which binding each object stands.
//!
//! An object stands beside the first field that is found to hold it. Others point to it there.

use rustc_hash::FxHashSet;

use super::history::{During, GLOBAL, History, Kind, NEVER, Node, NodeId};
use super::{Returned, Style};

/// How deep a list may be nested in the cars of others.
const DEEPEST: usize = 4;

/// Each frame of a recursion may hold the rest of one long list. So the pairs that are left out
/// are counted up to this many in all, and this many more for each frame and object.
const LEAST_COUNTED: usize = 1_000_000;
const COUNTED_EACH: usize = 20;

pub(super) struct Plan {
    /// The global frame is first. The others are in the order in which they were made.
    pub blocks: Vec<Block>,
}

/// Figures that are placed together.
pub(super) enum Block {
    Frame {
        node: NodeId,
        rows: Vec<Row>,
        hidden_rows: usize,
    },
    /// An object that no variable holds.
    Loose(Tree),
    /// All the frames that are left out.
    MoreFrames { first: NodeId, count: usize },
}

pub(super) struct Row {
    pub field: usize,
    pub object: Option<Tree>,
}

pub(super) struct Tree {
    pub node: NodeId,
    /// If it only stands for the node, how many pairs it hides at each time, where that is known.
    pub elided: Option<Vec<(During, usize)>>,
    /// The objects that stand beside it, by the fields that hold them.
    pub parts: Vec<(usize, Tree)>,
}

struct Planner<'a> {
    history: &'a History,
    window: During,
    style: &'a Style,
    is_placed: Vec<bool>,
    /// What a field that is drawn held earlier in the window.
    former: Vec<NodeId>,
    /// How many more objects may stand beside the present binding.
    room: usize,
    /// How many more bindings and objects the whole may have.
    left: u64,
    /// How many more pairs may be counted.
    counting: usize,
}

impl Plan {
    /// It shows about `most` bindings and objects at most, whatever `style` allows.
    pub fn new(history: &History, window: During, style: &Style, most: u64) -> Self {
        let mut planner = Planner {
            history,
            window,
            style,
            is_placed: vec![false; history.nodes.len()],
            former: Vec::new(),
            room: 0,
            left: most,
            counting: LEAST_COUNTED + COUNTED_EACH * history.nodes.len(),
        };
        let (mut frames, more) = planner.frames();
        frames.sort_by_key(|&frame| (!history.is_live(frame), frame));
        let mut blocks: Vec<Block> = frames.iter().map(|&frame| planner.frame(frame)).collect();
        blocks.extend(more);
        for node in planner.unheld(&frames) {
            blocks.extend(planner.loose(node));
        }
        while let Some(node) = planner.former.pop() {
            blocks.extend(planner.loose(node));
        }
        blocks.sort_by_key(Block::first);
        Self { blocks }
    }
}

impl Block {
    fn first(&self) -> NodeId {
        match self {
            Self::Frame { node, .. } | Self::Loose(Tree { node, .. }) => *node,
            Self::MoreFrames { first, .. } => *first,
        }
    }
}

impl Planner<'_> {
    fn is_wanted(&self, node: NodeId) -> bool {
        !self.history.nodes[node].is_passed_over
            && (self.style.returned != Returned::Hidden || self.history.is_live(node))
    }

    /// Of too many frames, the first few and the last few are kept, and live ones before others.
    fn frames(&self) -> (Vec<NodeId>, Option<Block>) {
        let nodes = &self.history.nodes;
        let is_frame = |&node: &NodeId| nodes[node].is_frame() && self.is_wanted(node);
        let all: Vec<NodeId> = (1..nodes.len()).filter(is_frame).collect();
        let (live, dead): (Vec<_>, Vec<_>) = all.iter().partition(|&&f| self.history.is_live(f));
        let mut kept = ends(&live, self.style.max_frames);
        if let Some(current) = self.history.current
            && current != GLOBAL
            && !kept.contains(&current)
            && kept.pop().is_some()
        {
            kept.push(current);
        }
        kept.extend(ends(&dead, self.style.max_frames - kept.len()));
        kept.sort_unstable();
        let first = all.iter().find(|frame| kept.binary_search(frame).is_err());
        let more = first.map(|&first| Block::MoreFrames {
            first,
            count: all.len() - kept.len(),
        });
        kept.push(GLOBAL);
        (kept, more)
    }

    /// Of too many bindings, those that were never read are the first to go.
    fn frame(&mut self, node: NodeId) -> Block {
        let fields = &self.history.nodes[node].fields;
        let mut shown: Vec<usize> = (0..fields.len()).collect();
        shown.sort_by_key(|&field| !fields[field].was_read && fields[field].versions.len() < 2);
        shown.truncate(self.style.max_bindings);
        shown.truncate(usize::try_from(self.left).unwrap_or(usize::MAX));
        self.left -= shown.len() as u64;
        shown.sort_unstable();
        let row = |field| {
            self.room = 4 * self.style.max_items;
            let object = self.part(node, field, 0, 0);
            Row { field, object }
        };
        let rows: Vec<Row> = shown.into_iter().map(row).collect();
        Block::Frame {
            node,
            hidden_rows: fields.len() - rows.len(),
            rows,
        }
    }

    /// Procedures, thunks and results that no field has ever held, as they would be on paper.
    fn unheld(&self, frames: &[NodeId]) -> Vec<NodeId> {
        let nodes = &self.history.nodes;
        let mut is_held = vec![false; nodes.len()];
        let fields = nodes.iter().flat_map(|node| &node.fields);
        for version in fields.flat_map(|field| &field.versions) {
            if let Some(node) = version.value.target() {
                is_held[node] = true;
            }
        }
        let frames: FxHashSet<&NodeId> = frames.iter().collect();
        let is_telling = |node: &Node| match node.kind {
            Kind::Frame { .. } => false,
            Kind::Procedure(_) | Kind::Thunk { .. } => {
                !node.has_copy && node.environment.is_none_or(|frame| frames.contains(&frame))
            }
            Kind::Pair | Kind::Row { .. } => {
                let mut parts = node.fields.iter().filter_map(|field| field.last()?.node());
                node.is_result || parts.any(|part| nodes[part].is_thunk())
            }
        };
        let is_shown = |&id: &NodeId| !is_held[id] && self.is_wanted(id) && is_telling(&nodes[id]);
        let mut unheld: Vec<NodeId> = (0..nodes.len()).filter(is_shown).collect();
        unheld.sort_by_key(|&node| (!self.history.is_live(node), node));
        unheld.truncate(self.style.max_frames.div_ceil(3));
        unheld
    }

    fn loose(&mut self, node: NodeId) -> Option<Block> {
        self.room = 4 * self.style.max_items;
        (!self.is_placed[node]).then(|| Block::Loose(self.tree(node, 0, 0)))
    }

    /// What a field holds last, unless that stands elsewhere.
    fn part(&mut self, owner: NodeId, field: usize, along: usize, depth: usize) -> Option<Tree> {
        let versions = self.history.nodes[owner].fields[field].within(self.window);
        let targets = versions.filter_map(|(_, value, _)| value.target());
        let mut held: Vec<NodeId> = targets
            .filter(|&it| !self.history.nodes[it].is_frame())
            .collect();
        let last = held.pop()?;
        self.former.extend(held);
        (!self.is_placed[last]).then(|| self.tree(last, along, depth))
    }

    /// `along` counts the objects to its left, and `depth` those above it.
    fn tree(&mut self, node: NodeId, along: usize, depth: usize) -> Tree {
        let object = &self.history.nodes[node];
        let is_data = matches!(object.kind, Kind::Pair | Kind::Row { .. });
        let has_room = self.room > 0 && self.left > 0;
        let is_full = along >= self.style.max_items || depth >= DEEPEST || !has_room;
        // The last pair keeps its promise, but promises of promises must end too.
        if (is_data && is_full) || (object.is_thunk() && along > self.style.max_items) {
            return Tree {
                node,
                elided: Some(self.spine(node)),
                parts: Vec::new(),
            };
        }
        self.is_placed[node] = true;
        self.room = self.room.saturating_sub(1);
        self.left = self.left.saturating_sub(1);
        let fields = self.style.fields_shown(object);
        // The cdr goes first, so that a list is not cut short for the sake of its elements.
        let part = |field| {
            let tree = match goes_right(object, field) {
                true => self.part(node, field, along + 1, depth),
                false => self.part(node, field, along, depth + 1),
            };
            Some((field, tree?))
        };
        Tree {
            node,
            elided: None,
            parts: (0..fields).rev().filter_map(part).collect(),
        }
    }

    /// How many pairs follow one another from `first`, through thunks that have been evaluated.
    fn spine(&mut self, first: NodeId) -> Vec<(During, usize)> {
        let mut counts: Vec<(During, usize)> = Vec::new();
        let mut seen = FxHashSet::default();
        let (mut next, mut since, mut count) = (Some(first), self.window.from, 0);
        while let Some(id) = next.filter(|&id| !self.is_placed[id] && seen.insert(id)) {
            let Some(left) = self.counting.checked_sub(1) else {
                return Vec::new();
            };
            self.counting = left;
            let node = &self.history.nodes[id];
            let link = match node.kind {
                Kind::Pair | Kind::Thunk { .. } => node.fields.last(),
                _ => break,
            };
            if !node.is_thunk() {
                count += 1;
                counts.pop_if(|(during, _)| during.from == since);
                counts.push((During::since(since), count));
            }
            let mut versions = link.into_iter().flat_map(|link| link.within(self.window));
            next = versions.next().and_then(|(during, value, _)| {
                since = since.max(during.from);
                value.node()
            });
            if versions.next().is_some() {
                return Vec::new();
            }
        }
        let mut until = NEVER;
        for (during, _) in counts.iter_mut().rev() {
            (during.until, until) = (until, during.from);
        }
        counts
    }
}

/// A cdr and a thunk's value stand to the right. Other parts stand below.
pub(super) fn goes_right(node: &Node, field: usize) -> bool {
    matches!(
        (&node.kind, field),
        (Kind::Pair, 1) | (Kind::Thunk { .. }, _)
    )
}

fn ends(all: &[NodeId], most: usize) -> Vec<NodeId> {
    if all.len() <= most {
        return all.to_vec();
    }
    let last = &all[all.len() - most / 2..];
    [&all[..most.div_ceil(2)], last].concat()
}
