//! The fewest parameters to delay, so that the forms which fail only for want of laziness end.
//!
//! Call-by-need shows which forms those are. Its other results are not followed, since it also
//! delays operands that a working part of the program needs at once.

use thunklab_evaluator::{NamedStrategy, Passing};
use thunklab_run::{FormRecord, Program, Run, Verdict};

use super::slots::{Slot, assigned};
use super::trials::{Assignment, capped, ceiling};

pub(super) struct Repairer<'a> {
    pub program: &'a Program,
    pub under: &'a NamedStrategy,
    pub slots: &'a [Slot],
    /// For each slot, whether delaying it can change no result.
    pub pure: &'a [bool],
    pub as_written: &'a Run,
    pub by_need: &'a Run,
}

/// The positions of the forms that fail in `before` and not in `after`. An error is better than
/// no end.
pub(super) fn improved(before: &Run, after: &Run) -> Vec<usize> {
    let badness = |form: &FormRecord| (form.is_unfinished(), form.error.is_some());
    let pairs = before.forms.iter().zip(&after.forms).enumerate();
    let better = pairs.filter(|(_, (before, after))| badness(after) < badness(before));
    better.map(|(at, _)| at).collect()
}

impl Repairer<'_> {
    /// `None` if no form can be repaired without changing one that works.
    pub fn repair(&self) -> Option<Assignment> {
        let wanted = improved(self.as_written, self.by_need);
        let plain = (0..self.slots.len()).filter(|&it| self.slots[it].written() == Passing::Value);
        let (pure, impure): (Vec<usize>, Vec<usize>) = plain.partition(|&it| self.pure[it]);
        let (mut best, mut most) = (None, 0);
        for groups in [[&[][..], &pure], [&impure, &pure]] {
            if most == wanted.len() {
                break;
            }
            let mut assignment: Assignment = self.slots.iter().map(Slot::written).collect();
            for slot in groups.concat() {
                assignment[slot] = Passing::Need;
            }
            let mut repaired = improved(self.as_written, &self.run(&assignment));
            repaired.retain(|form| wanted.binary_search(form).is_ok());
            if repaired.len() > most {
                self.undo_needless(&mut assignment, groups, &repaired);
                let is_pure = impure.iter().all(|&it| assignment[it] == Passing::Value);
                if self.keeps_working_forms(&self.run(&assignment), is_pure) {
                    (best, most) = (Some(assignment), repaired.len());
                }
            }
        }
        best
    }

    fn run(&self, assignment: &[Passing]) -> Run {
        let strategy = assigned(self.program, self.under, self.slots, assignment);
        capped(self.program, ceiling(self.by_need)).run(&strategy)
    }

    /// Makes slots plain again, a whole group or else by halves, while the forms stay repaired.
    fn undo_needless(&self, assignment: &mut Assignment, groups: [&[usize]; 2], forms: &[usize]) {
        let mut pending: Vec<&[usize]> = groups.into_iter().rev().collect();
        pending.retain(|group| !group.is_empty());
        while let Some(group) = pending.pop()
            && !self.program.sandbox.interrupt.is_raised()
        {
            let mut fewer = assignment.clone();
            group.iter().for_each(|&slot| fewer[slot] = Passing::Value);
            let repaired = improved(self.as_written, &self.run(&fewer));
            if forms.iter().all(|it| repaired.binary_search(it).is_ok()) {
                *assignment = fewer;
            } else if group.len() > 1 {
                let (first, second) = group.split_at(group.len() / 2);
                pending.extend([second, first]);
            }
        }
    }

    /// If only pure operands are delayed, a later form can change only because a repaired one now
    /// gets further. It may then do what it does by need.
    fn keeps_working_forms(&self, run: &Run, is_pure: bool) -> bool {
        let forms = self.as_written.forms.iter().enumerate();
        let mut working = forms.filter(|(_, form)| form.error.is_none() && !form.is_unfinished());
        working.all(|(at, written)| {
            let is_like = |other: &FormRecord| {
                let form = run.forms.get(at);
                form.is_some_and(|form| Verdict::of_forms(form, other) == Verdict::Agree)
            };
            is_like(written) || (is_pure && self.by_need.forms.get(at).is_some_and(is_like))
        })
    }
}
