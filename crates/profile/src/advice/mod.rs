//! Chooses declarations, so that a program keeps its behaviour and does the least work.
//!
//! The *reference run* gives the results to keep. A *slot* is a parameter that can be declared, and
//! an *assignment* chooses a way of passing for each slot.
//!
//! One run says little about other inputs. So the search makes only the changes that the reference
//! run needs, delays only operands that are pure, and makes strict only what is sure to be forced.
//! Other savings are reported, but not made.
//!
//! Each assignment is tried as a strategy, without changing the text. Only the best is written
//! into the text, which is then run once more to verify it.
//!
//! The JSON of these records is a promise: fields may be added, but never changed.

mod effects;
mod flow;
mod library;
mod reasons;
mod repair;
mod rewrite;
mod search;
mod slots;
mod trials;

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use serde::Serialize;
use thunklab_evaluator::{Counts, NamedStrategy, Passing, Place};
use thunklab_run::{FormRecord, Program, Run, Verdict};

use crate::as_position;
use effects::Purity;
use repair::{Repairer, improved};
pub use rewrite::Rewritten;
use search::Search;
use slots::{Census, Slot, WAYS};
use trials::{Outcome, Trials, capped, ceiling, run_keeps};

/// What is asked of the adviser.
#[derive(Clone, Debug)]
pub struct Request<'a> {
    /// The strategy whose behaviour is to be kept. Without one it is the program's as written,
    /// but for the forms that only laziness lets end.
    pub like: Option<&'a NamedStrategy>,
    /// The inputs that are run stand for all others, so any change that keeps their results will do.
    pub trust_inputs: bool,
    /// What the advised program runs under. It honours declarations.
    pub under: &'a NamedStrategy,
    /// How `under` passes a plain parameter: by value, by need or by name.
    pub default: Passing,
    /// How many of the program's sources may change. The rest are its inputs.
    pub sources: usize,
    pub budget: Budget,
}

/// The search ends at whichever comes first.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub runs: u64,
    pub time: Duration,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// Each parameter that is not passed as a plain one is, or has changed, in the order of the text.
    pub declarations: Vec<Choice>,
    /// The changes that would save more work, but might break the program on other inputs.
    pub withheld: Vec<Choice>,
    /// The work with those changes too.
    pub withheld_work: Option<u64>,
    /// The forms that fail as written, and not under call-by-need. Empty with [`Request::like`].
    pub repairs: Vec<Repair>,
    /// A repair delays an operand that may have an effect, or depend on one.
    pub delays_effects: bool,
    /// A parameter was made strict because it is sure to be forced.
    pub uses_strictness: bool,
    /// The strategy of `before`.
    #[serde(skip)]
    pub like: String,
    /// Every set of declarations was tried or ruled out, and none does less work.
    #[serde(skip)]
    pub optimal: bool,
    /// Under [`Request::like`]. Without that it is by need if there are repairs, and else as written.
    pub before: Cost,
    /// The program as it was, under [`Request::under`].
    pub as_written: Cost,
    /// The new text, likewise.
    pub after: Cost,
    pub search: Effort,
    /// Each source that could have changed.
    pub files: Vec<Rewritten>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Choice {
    pub name: String,
    pub procedure: String,
    #[serde(flatten, serialize_with = "as_position")]
    pub place: Place,
    /// `plain`, or a declaration's word. So is `declaration`.
    pub was: &'static str,
    pub declaration: &'static str,
    pub reason: String,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Repair {
    pub file: String,
    pub line: usize,
    /// It no longer fails, or it now fails where it did not end.
    pub repaired: bool,
    /// It now has the result that it has under call-by-need.
    pub as_by_need: bool,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cost {
    pub work: u64,
    pub counts: Counts,
    /// No form was stopped at a limit.
    pub finished: bool,
    pub same_behaviour: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Effort {
    /// Those that could be declared.
    pub parameters: usize,
    /// Those that could not: in an input or a loaded file, or bound by a macro or `eval`.
    pub fixed_parameters: usize,
    /// Those that are declared to take a location, as by `by-reference`. They stay as they are.
    pub location_parameters: usize,
    pub runs: u64,
    pub ending: StopReason,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum StopReason {
    /// Every assignment was tried.
    Complete,
    /// None of the changes that it tries was better.
    Settled,
    Runs,
    Time,
    Interrupt,
}

#[derive(Clone, Debug)]
pub enum NoAdvice {
    /// The reference run stopped at a limit in this form, so its behaviour is unknown.
    Unfinished(Box<FormRecord>),
    /// Whether two runs agree on this form cannot be decided.
    Undecided(Box<FormRecord>),
    /// The strategy to be kept passes undeclared parameters in this way, which takes a location.
    Locations(Passing),
    /// Two runs under the strategy to be kept differ.
    Unrepeatable,
    NotFound {
        search: Effort,
        /// How many assignments were given up, and after how much work.
        given_up: (usize, u64),
        /// What goes wrong in the run that gets furthest.
        nearest: Option<String>,
        /// There is advice with [`Request::trust_inputs`].
        needs_trust: bool,
    },
    /// The new text does not do what its trial did.
    Unverified,
    Interrupted,
}

/// Gives the reference run as well. An interrupt during the search gives the best so far.
pub fn advise(program: &Program, request: &Request) -> (Run, Result<Advice, NoAdvice>) {
    let by_need = slots::by_need(request.under).renamed(BY_NEED);
    let adviser = Adviser {
        program,
        request,
        by_need: &by_need,
    };
    let goal = adviser.goal();
    let advice = adviser.advise(&goal);
    if program.sandbox.interrupt.is_raised() {
        return (goal.run, Err(NoAdvice::Interrupted));
    }
    (goal.run, advice)
}

const BY_NEED: &str = "call-by-need";

struct Adviser<'a> {
    program: &'a Program,
    request: &'a Request<'a>,
    /// [`Request::under`], but it delays every operand.
    by_need: &'a NamedStrategy,
}

/// The behaviour to be kept, and the parameters that can be declared for it.
struct Goal {
    strategy: NamedStrategy,
    run: Run,
    slots: Vec<Slot>,
    fixed_parameters: usize,
    location_parameters: usize,
    /// See [`NoAdvice::Locations`].
    unasked: Option<Passing>,
    repairs: Vec<Repair>,
    delays_effects: bool,
    /// Where forms fail as written: the costs by need and as written.
    costs: Option<(Cost, Cost)>,
}

impl Adviser<'_> {
    fn goal(&self) -> Goal {
        let (program, request) = (self.program, self.request);
        let strategy = request.like.unwrap_or(request.under);
        let own = &program.sources[..request.sources.min(program.sources.len())];
        let census = Arc::new(Mutex::new(Census::default()));
        let run = program.run(&slots::counting(strategy, request.default, own, &census));
        let census = std::mem::take(&mut *census.lock().unwrap_or_else(PoisonError::into_inner));
        let may_repair = request.like.is_none() && run.failure().is_some();
        let by_need = may_repair.then(|| program.run(self.by_need));
        let by_need = by_need.filter(|by_need| !improved(&run, by_need).is_empty());
        let mut goal = Goal {
            strategy: strategy.clone(),
            run,
            slots: Vec::new(),
            fixed_parameters: census.slots.len() + census.fixed.len(),
            location_parameters: census.located.len(),
            unasked: census.unasked,
            repairs: Vec::new(),
            delays_effects: false,
            costs: None,
        };
        if goal.unasked.is_some() {
            return goal;
        }
        let nearest = by_need.as_ref().unwrap_or(&goal.run);
        if by_need.is_some() || !goal.run.forms.iter().any(FormRecord::is_unfinished) {
            goal.slots = self.declarable(census.slots.into_values().collect(), ceiling(nearest));
            goal.fixed_parameters -= goal.slots.len();
        }
        if let Some(by_need) = by_need {
            self.repair(&mut goal, &by_need);
        }
        self.prove(&mut goal);
        goal
    }

    /// Marks the delayed parameters that can be made strict whatever the inputs.
    fn prove(&self, goal: &mut Goal) {
        if goal.slots.iter().all(|slot| slot.like == Passing::Value) {
            return;
        }
        let proved = slots::proved_strict(self.program, &goal.strategy, &goal.slots);
        let purity = self.purity(&goal.slots);
        for ((slot, is_forced), purity) in goal.slots.iter_mut().zip(proved).zip(purity) {
            slot.may_be_strict = is_forced
                && match slot.like {
                    Passing::Need => purity.may_hasten,
                    Passing::Name => purity.may_share,
                    _ => false,
                };
        }
    }

    /// `goal` is the program as written.
    fn repair(&self, goal: &mut Goal, by_need: &Run) {
        let (program, under) = (self.program, self.request.under);
        let pure = self.pure_operands(&goal.slots);
        let repairer = Repairer {
            program,
            under,
            slots: &goal.slots,
            pure: &pure,
            as_written: &goal.run,
            by_need,
        };
        let repaired = repairer.repair().map(|assignment| {
            goal.strategy = slots::assigned(program, under, &goal.slots, &assignment);
            for ((slot, passing), is_pure) in goal.slots.iter_mut().zip(assignment).zip(pure) {
                goal.delays_effects |= slot.like != passing && !is_pure;
                slot.like = passing;
            }
            program.run(&goal.strategy)
        });
        let (as_written, now) = (&goal.run, repaired.as_ref().unwrap_or(&goal.run));
        let better = improved(as_written, now);
        let repair = |at: usize| Repair {
            file: as_written.forms[at].file.clone(),
            line: as_written.forms[at].line,
            repaired: better.binary_search(&at).is_ok(),
            as_by_need: (now.forms.get(at))
                .is_some_and(|form| Verdict::of_forms(form, &by_need.forms[at]) == Verdict::Agree),
        };
        goal.repairs = (improved(as_written, by_need).into_iter().map(repair)).collect();
        goal.costs = Some((Cost::of(by_need, now), Cost::of(as_written, now)));
        if let Some(repaired) = repaired {
            goal.run = repaired;
        }
    }

    fn purity(&self, slots: &[Slot]) -> Vec<Purity> {
        let under = self.request.under.strategy();
        effects::purity(self.program, &*under, self.request.default, slots)
    }

    fn pure_operands(&self, slots: &[Slot]) -> Vec<bool> {
        self.purity(slots).iter().map(|it| it.may_delay).collect()
    }

    /// Refuses a reference run that did not finish, or whose results change when it is repeated.
    fn check(&self, goal: &Goal) -> Result<(), NoAdvice> {
        if let Some(passing) = goal.unasked {
            return Err(NoAdvice::Locations(passing));
        }
        let forms = &goal.run.forms;
        if let Some(form) = forms.iter().find(|form| form.is_unfinished()) {
            return Err(NoAdvice::Unfinished(Box::new(form.clone())));
        }
        let again = self.program.run(&goal.strategy);
        let mut verdicts = forms.iter().zip(Verdict::by_form(forms, &again.forms));
        match verdicts.find(|(_, verdict)| *verdict != Verdict::Agree) {
            None => Ok(()),
            Some((form, Verdict::Undecided)) => Err(NoAdvice::Undecided(Box::new(form.clone()))),
            Some(_) => Err(NoAdvice::Unrepeatable),
        }
    }

    fn advise(&self, goal: &Goal) -> Result<Advice, NoAdvice> {
        self.check(goal)?;
        let (program, request) = (self.program, self.request);
        let (reference, slots) = (&goal.run, &goal.slots);
        let mut trials = Trials::new(program, reference, request.under, slots);
        trials.allow(request.budget);
        let (ways, are_limited) = self.ways(slots);
        let mut search = Search::new(&mut trials);
        let (best, mut ending) = search.run(ways.clone());
        let (mut bolder, mut last_ending) = (None, ending);
        if are_limited && ending != StopReason::Interrupt {
            (bolder, last_ending) = search.run(vec![WAYS.to_vec(); slots.len()]);
        }
        if last_ending == StopReason::Interrupt {
            ending = last_ending;
        }
        let search = Effort {
            parameters: slots.len(),
            fixed_parameters: goal.fixed_parameters,
            location_parameters: goal.location_parameters,
            runs: trials.runs,
            ending,
        };
        let Some((assignment, work)) = best else {
            return Err(not_found(&trials, search, bolder.is_some()));
        };
        // The best so far must still be verified, which a second interrupt can stop.
        if ending == StopReason::Interrupt {
            program.sandbox.interrupt.clear();
        }
        let changes = slots.iter().zip(assignment.iter().copied());
        let changes: Vec<_> = changes.filter(|(slot, to)| slot.written() != *to).collect();
        let cost = |program: &Program| Cost::of(&program.run(request.under), reference);
        let after = cost(&rewrite::rewritten(program, &changes));
        if !after.same_behaviour || after.work != work {
            return Err(NoAdvice::Unverified);
        }
        trials.allow(Budget {
            runs: match ending {
                StopReason::Interrupt => 0,
                _ => 2 * slots.len() as u64,
            },
            time: request.budget.time / 4,
        });
        let bolder = bolder.filter(|&(_, least)| least < work);
        let bold_ways = bolder.iter().flat_map(|(it, _)| it).enumerate();
        let withheld: Vec<Choice> = bold_ways
            .filter(|&(slot, way)| !ways[slot].contains(way))
            .map(|(slot, &way)| reasons::withheld(&slots[slot], way))
            .collect();
        let (before, as_written) = goal.costs.clone().unwrap_or_else(|| {
            let as_written = cost(&capped(program, ceiling(reference)));
            (Cost::of(reference, reference), as_written)
        });
        let like = goal
            .costs
            .as_ref()
            .map_or(goal.strategy.name(), |_| BY_NEED);
        let own = program.sources.iter().take(request.sources);
        Ok(Advice {
            declarations: reasons::choices(&mut trials, &assignment, work),
            optimal: last_ending == StopReason::Complete && bolder.is_none(),
            withheld_work: bolder.map(|it| it.1).filter(|_| !withheld.is_empty()),
            withheld,
            repairs: goal.repairs.clone(),
            delays_effects: goal.delays_effects,
            uses_strictness: changes
                .iter()
                .any(|&(slot, to)| slot.may_be_strict && to == Passing::Value),
            like: like.to_owned(),
            before,
            as_written,
            after,
            search,
            files: own.map(|source| Rewritten::new(source, &changes)).collect(),
        })
    }

    /// How each slot may be passed, and whether some other way could do less work.
    fn ways(&self, slots: &[Slot]) -> (Vec<Vec<Passing>>, bool) {
        if self.request.trust_inputs {
            return (vec![WAYS.to_vec(); slots.len()], false);
        }
        let mut are_limited = false;
        let ways = slots.iter().zip(self.pure_operands(slots));
        let ways = ways.map(|(slot, is_pure)| {
            let ways = slot.safe_ways(is_pure);
            // To evaluate a pure operand again never saves work.
            are_limited |= !ways.starts_with(&WAYS[..if is_pure { 2 } else { 3 }]);
            ways
        });
        (ways.collect(), are_limited)
    }

    /// Drops the slots that a macro also uses as an expression, where `(x lazy)` would be a call.
    /// To find them it changes declarations under a strategy that ignores them, and compares runs.
    fn declarable(&self, slots: Vec<Slot>, cap: u64) -> Vec<Slot> {
        let program = capped(self.program, cap);
        let ignoring = slots::ignoring_declarations(self.request.like.unwrap_or(self.by_need));
        let untouched = program.run(&ignoring);
        let (mut declarable, mut pending) = (Vec::new(), vec![&slots[..]]);
        while let Some(group) = pending.pop()
            && !program.sandbox.interrupt.is_raised()
        {
            let changes = group.iter().map(|slot| match slot.declaration {
                Some(_) => (slot, slot.default),
                None if slot.default == Passing::Value => (slot, Passing::Need),
                None => (slot, Passing::Value),
            });
            let run = rewrite::rewritten(&program, &changes.collect::<Vec<_>>()).run(&ignoring);
            let differs = Verdict::of_runs(&run.forms, &untouched.forms) == Verdict::Differ;
            if !differs && run.counts == untouched.counts {
                declarable.extend_from_slice(group);
            } else if group.len() > 1 {
                let (first, second) = group.split_at(group.len() / 2);
                pending.extend([second, first]);
            }
        }
        declarable
    }
}

fn not_found(trials: &Trials, search: Effort, needs_trust: bool) -> NoAdvice {
    let differences = trials.outcomes().filter_map(|outcome| match outcome {
        Outcome::Differs { form, how } => Some((form, how)),
        _ => None,
    });
    let given_up = trials.outcomes();
    let given_up = given_up.filter(|it| matches!(it, Outcome::Exceeds { .. }));
    NoAdvice::NotFound {
        search,
        given_up: (given_up.count(), ceiling(trials.reference)),
        nearest: differences.max().map(|(_, how)| how.clone()),
        needs_trust,
    }
}

impl Advice {
    /// In the unified format.
    pub fn diff(&self) -> String {
        self.files.iter().map(Rewritten::diff).collect()
    }
}

impl Cost {
    fn of(run: &Run, reference: &Run) -> Self {
        Self {
            work: run.counts.work(),
            counts: run.counts,
            finished: run.forms.iter().all(|form| form.limit.is_none()),
            same_behaviour: run_keeps(run, reference),
        }
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            runs: 2000,
            time: Duration::from_secs(60),
        }
    }
}
