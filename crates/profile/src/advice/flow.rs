//! Which parameters hand their arguments on to which others.
//!
//! Such parameters pay off only together: one that is plain forces all that lead to it.
//! This only guides the search, so a name that is shadowed may count as a mention.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use thunklab_evaluator::{Detail, Event, NamedStrategy, Observer, Passing, Place, Shape, View};
use thunklab_run::Program;
use thunklab_syntax::Span;

use super::slots::{Slot, finder};

/// By the positions of slots.
pub(super) struct Flow {
    /// Those whose operands mention this one.
    pub onward: Vec<Vec<usize>>,
    /// Those that this one's operands mention.
    pub back: Vec<Vec<usize>>,
    /// The slots of each procedure that was called.
    pub procedures: Vec<Vec<usize>>,
}

#[derive(Default)]
struct Operands {
    /// By the name of each parameter, the text of its procedure and its delayed operands.
    seen: BTreeMap<Span, (Span, BTreeSet<Span>)>,
}

impl Observer for Operands {
    fn event(&mut self, event: &Event, view: &View) -> ControlFlow<()> {
        if let Event::Call {
            procedure,
            arguments,
            ..
        } = event
            && let Some(text) = procedure.span
        {
            for (binder, &argument) in procedure.parameters.iter().zip(*arguments) {
                let entry = self.seen.entry(binder.span);
                let (_, operands) = entry.or_insert_with(|| (text, BTreeSet::new()));
                if binder.passing == Some(Passing::Need)
                    && let Shape::Thunk(thunk, _) = view.shape(argument)
                {
                    operands.extend(thunk.span);
                }
            }
        }
        ControlFlow::Continue(())
    }
}

impl Flow {
    /// `by_need` must delay every slot.
    pub fn of(program: &Program, by_need: &NamedStrategy, slots: &[Slot]) -> Self {
        let mut operands = Operands::default();
        let program = program.in_detail(Detail::Thunks);
        let (_, interpreter) = program.run_and_keep(by_need, &mut operands, |_| false);
        let find = finder(slots);
        let called = operands
            .seen
            .iter()
            .filter_map(|(&name, (text, operands))| {
                Some((find(&interpreter.place(name))?, *text, operands))
            });
        let called: Vec<(usize, Span, &BTreeSet<Span>)> = called.collect();
        // Each operand, with the slots that it is given to.
        let mut given: BTreeMap<Span, Vec<usize>> = BTreeMap::new();
        for &(to, _, operands) in &called {
            for &operand in operands {
                given.entry(operand).or_default().push(to);
            }
        }
        let mut procedures: BTreeMap<Span, Vec<usize>> = BTreeMap::new();
        let mut onward = vec![Vec::new(); slots.len()];
        let mut back = onward.clone();
        for &(from, text, _) in &called {
            procedures.entry(text).or_default().push(from);
            let later = given.range(
                Span {
                    end: text.start,
                    ..text
                }..,
            );
            let inside = later.take_while(|(it, _)| it.file == text.file && it.start < text.end);
            let handing = inside.filter(|&(&it, _)| mentions(&interpreter.place(it), &slots[from]));
            let takers: BTreeSet<usize> = handing.flat_map(|(_, to)| to).copied().collect();
            for to in takers.into_iter().filter(|&to| to != from) {
                onward[from].push(to);
                back[to].push(from);
            }
        }
        Self {
            onward,
            back,
            procedures: procedures.into_values().collect(),
        }
    }
}

fn mentions(operand: &Place, slot: &Slot) -> bool {
    let is_apart = |c: char| c.is_whitespace() || "()[]{}'`,\"".contains(c);
    let mut words = operand.text().split(is_apart);
    words.any(|word| word.eq_ignore_ascii_case(&slot.name))
}

/// `start`, and all that any of the kinds of `edges` lead to from there.
pub(super) fn reach(start: usize, edges: &[&[Vec<usize>]]) -> Vec<usize> {
    let (mut seen, mut pending) = (BTreeSet::from([start]), vec![start]);
    while let Some(slot) = pending.pop() {
        let next = edges.iter().flat_map(|edges| &edges[slot]);
        pending.extend(next.filter(|&&next| seen.insert(next)));
    }
    seen.into_iter().collect()
}
