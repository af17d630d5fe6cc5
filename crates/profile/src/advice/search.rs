//! The search for the assignment that keeps the behaviour with the least work.
//!
//! It descends from what the profile suggests, changing one parameter, a group that hands an
//! argument on, or a pair. Then, if the budget allows, it tries every assignment. A run is
//! stopped once it has done more work than the one that it must beat.

use thunklab_evaluator::Passing::{self, Name, Need, Value};

use super::StopReason;
use super::flow::{Flow, reach};
use super::slots::{Slot, WAYS, finder};
use super::trials::{Assignment, Outcome, Trials, capped, ceiling};
use crate::Needed;

/// A start with more than this many times the least work so far is not followed.
const WORST_START: u64 = 20;

/// The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Score {
    Keeps {
        work: u64,
        changes: usize,
        declarations: usize,
        /// Passing as the strategy to be kept does is the likeliest to hold for other inputs.
        unlike: usize,
        /// Remembering can only save work on other inputs.
        by_name: usize,
    },
    /// So that a search can mend one form after another.
    Fails { forms_left: usize },
}

#[derive(Clone)]
struct Candidate {
    assignment: Assignment,
    score: Score,
}

pub(super) struct Search<'a, 'b> {
    trials: &'b mut Trials<'a>,
    flow: Flow,
    /// The slots of the procedures that were called by need, the most called first.
    active: Vec<usize>,
    suggested: Assignment,
    /// For each slot, those that the search may choose.
    ways: Vec<Vec<Passing>>,
    best: Option<Candidate>,
}

impl Score {
    fn work(self) -> Option<u64> {
        match self {
            Self::Keeps { work, .. } => Some(work),
            Self::Fails { .. } => None,
        }
    }
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(trials: &'b mut Trials<'a>) -> Self {
        let slots = trials.slots;
        let mut program = capped(trials.program, ceiling(trials.reference));
        // Part of a profile is a guide too, and most of the time belongs to the trials.
        let (own, share) = (
            program.options.limits.time,
            trials.time_left().map(|it| it / 8),
        );
        program.options.limits.time = own.into_iter().chain(share).min();
        let by_need = trials.strategy(&vec![Need; slots.len()]);
        let mut suggested: Assignment = slots.iter().map(Slot::written).collect();
        let (mut active, find) = (Vec::new(), finder(slots));
        for parameter in crate::profile(&program, &by_need).parameters {
            if let Some(slot) = find(&parameter.place) {
                active.push((std::cmp::Reverse(parameter.calls), slot));
                suggested[slot] = match parameter.needed {
                    Some(Needed::Always) | None => Value,
                    Some(_) => Need,
                };
            }
        }
        active.sort_unstable();
        Self {
            flow: Flow::of(&program, &by_need, slots),
            active: active.into_iter().map(|(_, slot)| slot).collect(),
            suggested,
            ways: Vec::new(),
            best: None,
            trials,
        }
    }

    /// The best assignment that keeps the behaviour, if any was found, with its work.
    /// A second run, with more ways, goes on from there.
    pub fn run(&mut self, ways: Vec<Vec<Passing>>) -> (Option<(Assignment, u64)>, StopReason) {
        self.ways = ways;
        let ending = self.explore().unwrap_or_else(|ending| ending);
        let kept = |best: Candidate| Some((best.assignment, best.score.work()?));
        (self.best.clone().and_then(kept), ending)
    }

    fn explore(&mut self) -> Result<StopReason, StopReason> {
        let slots = self.trials.slots;
        let all: Vec<usize> = (0..slots.len()).collect();
        let written: Assignment = slots.iter().map(Slot::written).collect();
        let like: Assignment = slots.iter().map(|slot| slot.like).collect();
        let mut like_where_called = written.clone();
        for &slot in &self.active {
            like_where_called[slot] = like[slot];
        }
        // The first is the likeliest to keep the behaviour, and then it bounds the others.
        let starts = [
            like_where_called,
            self.suggested.clone(),
            written,
            vec![Value; slots.len()],
            like,
        ];
        let mut tried: Vec<Candidate> = Vec::new();
        for mut start in starts {
            for (slot, way) in start.iter_mut().enumerate() {
                if !self.ways[slot].contains(way) {
                    *way = slots[slot].like;
                }
            }
            let cap = self.cap(self.best.as_ref()).saturating_mul(WORST_START);
            tried.push(self.attempt(start, cap.min(ceiling(self.trials.reference)))?);
        }
        tried.extend(self.best.clone());
        tried.sort_by_key(|start| start.score);
        self.descend(tried.remove(0))?;
        if self.can_exhaust(&all) {
            self.exhaust(&all)?;
            return Ok(StopReason::Complete);
        }
        let active = self.active.clone();
        if self.can_exhaust(&active) {
            self.exhaust(&active)?;
        }
        for start in tried {
            if start.score.work().is_some() || !self.has_found() {
                self.descend(start)?;
            }
        }
        Ok(StopReason::Settled)
    }

    fn has_found(&self) -> bool {
        self.best
            .as_ref()
            .is_some_and(|it| it.score.work().is_some())
    }

    fn cap(&self, to_beat: Option<&Candidate>) -> u64 {
        let work = to_beat.and_then(|it| it.score.work());
        work.unwrap_or_else(|| ceiling(self.trials.reference))
    }

    fn attempt(&mut self, assignment: Assignment, cap: u64) -> Result<Candidate, StopReason> {
        let slots = self.trials.slots;
        let differing = |other: fn(&Slot) -> Passing| {
            let pairs = slots.iter().zip(&assignment);
            pairs.filter(|&(slot, &way)| way != other(slot)).count()
        };
        let score = match self.trials.judge(&assignment, cap)? {
            Outcome::Keeps(counts) => Score::Keeps {
                work: counts.work(),
                changes: differing(Slot::written),
                declarations: differing(|slot| slot.default),
                unlike: differing(|slot| slot.like),
                by_name: assignment.iter().filter(|&&way| way == Name).count(),
            },
            Outcome::Differs { form, .. } | Outcome::Exceeds { form, .. } => Score::Fails {
                forms_left: self.trials.reference.forms.len() - form,
            },
        };
        let candidate = Candidate { assignment, score };
        if self.best.as_ref().is_none_or(|best| score < best.score) {
            self.best = Some(candidate.clone());
        }
        Ok(candidate)
    }

    /// Makes the changes, if that is better.
    fn consider(
        &mut self,
        current: &mut Candidate,
        changes: impl IntoIterator<Item = (usize, Passing)>,
    ) -> Result<(), StopReason> {
        let mut assignment = current.assignment.clone();
        for (slot, way) in changes {
            if self.ways[slot].contains(&way) {
                assignment[slot] = way;
            }
        }
        let next = self.attempt(assignment, self.cap(Some(current)))?;
        if next.score < current.score {
            *current = next;
        }
        Ok(())
    }

    fn descend(&mut self, mut current: Candidate) -> Result<(), StopReason> {
        loop {
            let before = current.score;
            self.change_singly(&mut current, &self.active.clone())?;
            self.change_groups(&mut current)?;
            if current.score == before {
                self.change_pairs(&mut current)?;
            }
            if current.score == before {
                // A plain operand may call what was never called by need.
                let all: Vec<usize> = (0..self.trials.slots.len()).collect();
                self.change_singly(&mut current, &all)?;
            }
            if current.score == before {
                return Ok(());
            }
        }
    }

    fn change_singly(
        &mut self,
        current: &mut Candidate,
        slots: &[usize],
    ) -> Result<(), StopReason> {
        for &slot in slots {
            for way in WAYS {
                self.consider(current, [(slot, way)])?;
            }
        }
        Ok(())
    }

    /// Delaying saves work only if all that lie onward delay too. Likewise, a parameter that is
    /// plain forces those behind it, whose thunks are then wasted.
    fn change_groups(&mut self, current: &mut Candidate) -> Result<(), StopReason> {
        for slot in self.active.clone() {
            let Flow { onward, back, .. } = &self.flow;
            let (ahead, behind) = (reach(slot, &[onward]), reach(slot, &[back]));
            let connected = reach(slot, &[onward, back]);
            let as_suggested = ahead.iter().map(|&slot| (slot, self.suggested[slot]));
            let as_suggested: Vec<_> = as_suggested.collect();
            let all = |group: &[usize], way| group.iter().map(|&slot| (slot, way)).collect();
            let moves: [Vec<_>; 7] = [
                as_suggested,
                all(&ahead, Need),
                all(&ahead, Value),
                all(&behind, Value),
                all(&behind, Need),
                all(&connected, Value),
                all(&connected, Name),
            ];
            for changes in moves {
                self.consider(current, changes)?;
            }
        }
        Ok(())
    }

    /// Neighbours in the flow or in a procedure, or any two while nothing keeps the behaviour.
    fn change_pairs(&mut self, current: &mut Candidate) -> Result<(), StopReason> {
        for first in self.active.clone() {
            let partners: Vec<usize> = if self.has_found() {
                let procedures = self.flow.procedures.iter();
                let beside = procedures.filter(|slots| slots.contains(&first)).flatten();
                beside.chain(&self.flow.onward[first]).copied().collect()
            } else {
                self.active.clone()
            };
            for second in partners.into_iter().filter(|&second| second != first) {
                for ways in WAYS.into_iter().flat_map(|a| WAYS.map(|b| [a, b])) {
                    self.consider(current, [first, second].into_iter().zip(ways))?;
                }
            }
        }
        Ok(())
    }

    /// What has been run already need not be run again, and so counts as budget.
    fn can_exhaust(&self, slots: &[usize]) -> bool {
        self.assignments(slots) <= self.trials.runs + self.trials.runs_left()
    }

    fn assignments(&self, slots: &[usize]) -> u64 {
        let ways = slots.iter().map(|&slot| self.ways[slot].len() as u64);
        ways.fold(1, u64::saturating_mul)
    }

    fn exhaust(&mut self, slots: &[usize]) -> Result<(), StopReason> {
        let Some(mut best) = self.best.clone() else {
            return Ok(());
        };
        for mut number in 0..self.assignments(slots) {
            let digits = slots.iter().map(|&slot| {
                let ways = &self.ways[slot];
                let way = ways[(number % ways.len() as u64) as usize];
                number /= ways.len() as u64;
                (slot, way)
            });
            let changes: Vec<_> = digits.collect();
            self.consider(&mut best, changes)?;
        }
        Ok(())
    }
}
