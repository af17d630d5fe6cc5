//! The last moment as text: the same frames and objects, with names in place of arrows.

use std::collections::HashMap;
use std::fmt::Write;

use super::history::{During, History, Kind, NEVER, NodeId, Value};
use super::plan::{Block, Plan, Tree};
use super::words::{cut, more};
use super::{Returned, Style};

const WIDTH: usize = 60;

struct Writer<'a> {
    history: &'a History,
    style: &'a Style,
    /// The objects that are held in a second place too, with their labels.
    shared: HashMap<NodeId, usize>,
}

pub(super) fn text(history: &History, style: &Style) -> String {
    let plan = Plan::new(history, During::at(history.end), style, u64::MAX);
    let mut writer = Writer {
        history,
        style,
        shared: HashMap::new(),
    };
    // The first writing finds out what is shared.
    writer.blocks(&plan);
    writer.blocks(&plan)
}

impl Writer<'_> {
    fn blocks(&mut self, plan: &Plan) -> String {
        let mut text = String::new();
        for block in &plan.blocks {
            match *block {
                Block::Frame {
                    node,
                    ref rows,
                    hidden_rows,
                } => {
                    _ = writeln!(text, "\n{}", self.heading(node));
                    for row in rows {
                        let name = self.history.nodes[node].fields[row.field].name.as_deref();
                        let value = self.field(node, row.field, row.object.as_ref());
                        let value = value + &self.destination(node, row.field);
                        _ = writeln!(text, "  {}: {value}", cut(name.unwrap_or_default(), WIDTH));
                    }
                    if hidden_rows > 0 {
                        _ = writeln!(text, "  {}", more(hidden_rows, "binding"));
                    }
                }
                Block::Loose(ref tree) => {
                    _ = writeln!(text, "\nIn no variable: {}", self.tree(tree))
                }
                Block::MoreFrames { count, .. } => _ = writeln!(text, "\n{}", more(count, "frame")),
            }
        }
        text
    }

    fn heading(&self, id: NodeId) -> String {
        let node = &self.history.nodes[id];
        let mut heading = node.name();
        if let (Kind::Frame { label, .. }, Some(parent)) = (&node.kind, node.environment) {
            let (label, parent) = (cut(label, WIDTH), self.history.nodes[parent].name());
            _ = write!(heading, " {label} -> {parent}");
        }
        let state = match (self.history.is_live(id), node.released == NEVER) {
            _ if self.history.current == Some(id) => " (current)",
            (_, true) => "",
            _ if self.style.returned == Returned::Plain => "",
            (true, _) if node.made_tail_call => " (made a tail call, still needed)",
            (false, _) if node.made_tail_call => " (made a tail call)",
            (true, _) => " (returned, still needed)",
            (false, _) => " (returned)",
        };
        heading + state
    }

    fn field(&mut self, owner: NodeId, field: usize, object: Option<&Tree>) -> String {
        match (self.history.nodes[owner].fields[field].last(), object) {
            (Some(Value::Reference(reference)), _) => {
                let holder = match object {
                    Some(tree) => self.tree(tree),
                    None => self.elsewhere(reference.holder),
                };
                format!("ref to {}", reference.in_words(&holder))
            }
            (_, Some(tree)) => self.tree(tree),
            (None | Some(Value::Unassigned), _) => "unassigned".to_owned(),
            (Some(Value::EmptyList), _) => "()".to_owned(),
            (Some(Value::Atom(text)), _) => cut(text, WIDTH),
            (Some(&Value::Node(node)), _) => self.elsewhere(node),
        }
    }

    fn destination(&mut self, frame: NodeId, field: usize) -> String {
        let (history, now) = (self.history, During::at(self.history.end));
        match history.nodes[frame].fields[field].destination(now) {
            Some((_, to)) => format!(
                ", to be copied out to {}",
                to.in_words(&self.elsewhere(to.holder))
            ),
            None => String::new(),
        }
    }

    /// Stands for a node that is written out in another place.
    fn elsewhere(&mut self, id: NodeId) -> String {
        let (node, next) = (&self.history.nodes[id], self.shared.len());
        match node.is_thunk() || node.is_frame() {
            true => node.name(),
            false => format!("#{}#", self.shared.entry(id).or_insert(next)),
        }
    }

    fn part(&mut self, tree: &Tree, field: usize) -> String {
        self.field(tree.node, field, part(tree, field))
    }

    fn tree(&mut self, tree: &Tree) -> String {
        if let Some(counts) = &tree.elided {
            return counts
                .last()
                .map_or("…".to_owned(), |&(_, count)| more(count, "pair"));
        }
        let node = &self.history.nodes[tree.node];
        let label = self.shared.get(&tree.node);
        let label = label.map_or(String::new(), |label| format!("#{label}="));
        let environment = node
            .environment
            .map(|frame| self.history.nodes[frame].name());
        let environment = match &environment {
            Some(frame) => frame,
            None if node.is_text() => "as text",
            None => "no environment",
        };
        let text = match &node.kind {
            Kind::Procedure(text) => {
                let code = format!(
                    "({}) {}",
                    text.parameters,
                    super::words::one_line(text.body.text())
                );
                format!("procedure [{} | {environment}]", cut(&code, WIDTH))
            }
            Kind::Thunk {
                expression, forces, ..
            } => {
                let (name, expression) = (node.name(), cut(expression, WIDTH));
                let state = match forces.len() {
                    _ if forces.iter().any(|force| force.until == NEVER) => ", running".to_owned(),
                    0 => String::new(),
                    times => format!(", forced {times}×"),
                };
                match node.evaluated() {
                    NEVER => format!("{name} [{expression} | {environment}{state}]"),
                    _ => format!("{name} [{expression} | = {}]", self.part(tree, 0)),
                }
            }
            Kind::Row { label, length } => {
                let shown = self.style.fields_shown(node);
                let mut items: Vec<_> = (0..shown).map(|field| self.part(tree, field)).collect();
                items.extend((*length > shown).then(|| more(length - shown, "item")));
                match &**label {
                    "vector" => format!("#({})", items.join(" ")),
                    name => format!("#[{} {}]", cut(name, WIDTH), items.join(" ")),
                }
            }
            Kind::Pair | Kind::Frame { .. } => self.list(tree),
        };
        label + &text
    }

    fn list(&mut self, mut tree: &Tree) -> String {
        let mut items = vec![self.part(tree, 0)];
        while let Some(rest) = part(tree, 1).filter(|rest| self.continues_list(rest)) {
            if rest.elided.is_some() {
                return format!("({} {})", items.join(" "), self.tree(rest));
            }
            items.push(self.part(rest, 0));
            tree = rest;
        }
        if self.history.nodes[tree.node].fields[1].last() != Some(&Value::EmptyList) {
            items.extend([".".to_owned(), self.part(tree, 1)]);
        }
        format!("({})", items.join(" "))
    }

    fn continues_list(&self, rest: &Tree) -> bool {
        matches!(self.history.nodes[rest.node].kind, Kind::Pair)
            && (rest.elided.is_some() || !self.shared.contains_key(&rest.node))
    }
}

fn part(tree: &Tree, field: usize) -> Option<&Tree> {
    let found = tree.parts.iter().find(|(held_in, _)| *held_in == field);
    found.map(|(_, part)| part)
}
