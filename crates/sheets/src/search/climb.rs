//! Finds a program, of any size, on which every two strategies differ.
//!
//! A program is drawn, and changed for as long as that tells more strategies apart. Where no one
//! program gets there, the best is kept, and another is sought for the pairs that it leaves.

use super::feature::Feature;
use super::graft::graft;
use super::judge::{Judge, Pairs, Score};
use super::plan::Plan;
use super::random::Random;
use super::shrink::shrink;
use super::term::{Name, Term};
use super::{grammar, naming};

/// Changes in vain before a plan is given up: if it has told nothing apart, and if it has.
const BARREN: u64 = 4;
const STUCK: u64 = 50;
/// Tries without progress before the best so far is kept as a part.
const PART_AFTER: u64 = 600;
/// Tries before unusual features are used, for two strategies that differ on no other program.
const UNUSUAL_AFTER: u64 = 250;
/// Tries without progress before an error counts as an answer.
const ERRORS_AFTER: u64 = 3000;

pub(super) struct Climber<'a> {
    pub judge: Judge<'a>,
    pub random: Random,
    pub names: Vec<Name>,
    pub tried: u64,
    /// The most tries for one problem.
    pub tries: u64,
}

/// When to give up: at so many tries, or so many runs.
#[derive(Clone, Copy)]
pub(super) struct Until {
    pub tried: u64,
    pub runs: u64,
}

impl Climber<'_> {
    fn may_go_on(&self, until: Until) -> bool {
        self.tried < until.tried
            && self.judge.runs < until.runs
            && !self.judge.interrupt.is_raised()
    }

    /// If it gives up, it says which pairs were left.
    pub fn program(&mut self, theme: Feature, until: Until) -> Result<Term, Pairs> {
        let all = self.judge.all_pairs();
        let (mut wanted, mut parts) = (all.clone(), None);
        let (mut best, mut improved): (Option<(Term, Pairs)>, _) = (None, self.tried);
        let errors_after = ERRORS_AFTER.min(self.tries / 2);
        while self.may_go_on(until) {
            let Some((program, score)) = self.climb(theme, &wanted, until) else {
                continue;
            };
            let fewest = best.as_ref().map_or(wanted.len(), |(_, left)| left.len());
            if score.spoilt == 0 && score.alike.len() < fewest {
                (best, improved) = (Some((program, score.alike)), self.tried);
            }
            let waited = self.tried - improved;
            if let Some((part, left)) = best.take_if(|it| it.1.is_empty() || waited >= PART_AFTER) {
                if parts.is_none() && left.is_empty() {
                    return Ok(part);
                }
                let Some(whole) = self.add(
                    parts.as_ref(),
                    part,
                    theme,
                    &(&wanted - &left),
                    &(&all - &left),
                ) else {
                    continue;
                };
                if left.is_empty() {
                    return Ok(whole);
                }
                (wanted, parts, improved) = (left, Some(whole), self.tried);
            } else if waited >= errors_after {
                self.judge.allows_errors = true;
            }
        }
        let never = &all - &self.judge.ever_apart;
        Err(if never.is_empty() {
            best.map_or(wanted, |(_, left)| left)
        } else {
            never
        })
    }

    /// The parts so far with one more. It tells the `new` pairs apart, and the whole `all` of them.
    fn add(
        &mut self,
        parts: Option<&Term>,
        part: Term,
        theme: Feature,
        new: &Pairs,
        all: &Pairs,
    ) -> Option<Term> {
        let part = shrink(part, theme, &mut self.random, |it| {
            self.judge.tells_apart(it, new)
        });
        let Some(parts) = parts else {
            return Some(part);
        };
        Some(naming::joined(parts, &part, &self.names)).filter(|it| self.judge.tells_apart(it, all))
    }

    /// The best program that one plan leads to.
    fn climb(&mut self, theme: Feature, wanted: &Pairs, until: Until) -> Option<(Term, Score)> {
        let is_late = self.tried >= UNUSUAL_AFTER.min(self.tries / 4);
        let unusual = is_late && !wanted.is_subset(&self.judge.usually_apart);
        let plan = Plan::draw(&mut self.random, theme, unusual, &self.names);
        let mut program = grammar::program(&mut self.random, &plan);
        self.tried += 1;
        let mut score = self.judge.score(&program, wanted, usize::MAX)?;
        let mut in_vain = 0;
        while score.loss() > 0 && self.may_go_on(until) {
            let is_barren = score.alike.len() == wanted.len();
            if in_vain >= if is_barren { BARREN } else { STUCK } {
                break;
            }
            let mut changed = grammar::program(&mut self.random, &plan);
            in_vain += 1;
            if !is_barren {
                let donor = std::mem::replace(&mut changed, program.clone());
                graft(&mut changed, &donor, &mut self.random);
            }
            if changed == program {
                continue;
            }
            self.tried += 1;
            if let Some(new) = self.judge.score(&changed, wanted, score.loss()) {
                in_vain = if new.loss() < score.loss() {
                    0
                } else {
                    in_vain
                };
                (program, score) = (changed, new);
            }
        }
        Some((program, score))
    }
}
