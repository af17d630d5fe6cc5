//! Why each declaration is as it is: how its argument was used, and what another choice does.

use thunklab_evaluator::{Declaration, Passing};

use super::slots::{Slot, finder};
use super::trials::{Outcome, Trials, ceiling};
use super::{Choice, StopReason, rewrite};
use crate::ParameterUse;

/// An alternative is followed to this many times the advice's work,
const PATIENCE: u64 = 10;
/// or this far.
const LEAST_CAP: u64 = 1_000_000;

/// For each slot that is not passed by default, or has changed.
pub(super) fn choices(trials: &mut Trials, advice: &[Passing], work: u64) -> Vec<Choice> {
    let profile = crate::profile(trials.program, &trials.strategy(advice));
    let cap = work.saturating_mul(PATIENCE).max(LEAST_CAP);
    let cap = cap.min(ceiling(trials.reference));
    let (find, mut uses) = (finder(trials.slots), vec![None; advice.len()]);
    for used in &profile.parameters {
        if let Some(slot) = find(&used.place) {
            uses[slot].get_or_insert(used);
        }
    }
    let (mut choices, mut has_time) = (Vec::new(), true);
    for (index, (slot, &passing)) in trials.slots.iter().zip(advice).enumerate() {
        let used = uses[index];
        let alternatives = match passing {
            _ if passing == slot.default && passing == slot.written() => continue,
            Passing::Name => vec![Passing::Value, Passing::Need],
            Passing::Need => vec![Passing::Value, Passing::Name],
            _ if slot.written() != passing => vec![slot.written()],
            _ => vec![slot.default],
        };
        let mut parts = vec![used.map_or("never called".to_owned(), ParameterUse::summary)];
        if passing == Passing::Value && slot.may_be_strict {
            parts[0] += ", and sure to be forced on any input";
        }
        for other in alternatives {
            if !has_time {
                break;
            }
            let mut assignment = advice.to_vec();
            assignment[index] = other;
            let consequence = match trials.judge(&assignment, cap) {
                Ok(Outcome::Keeps(counts)) if counts.work() != work => {
                    format!("the work is {}", counts.work())
                }
                Ok(Outcome::Differs { how, .. }) => how,
                Ok(Outcome::Exceeds { cap, .. }) => format!("the work is over {cap}"),
                Ok(Outcome::Keeps(_)) => continue,
                Err(ending) => {
                    has_time = ending != StopReason::Time;
                    continue;
                }
            };
            parts.push(format!("if {}, {consequence}", word(slot, other)));
        }
        let procedure = used.map(|it| &it.procedure).or(slot.procedure.as_ref());
        let declaration = match slot.written() == passing {
            true => slot.declared(),
            false => rewrite::declaration(slot, passing),
        };
        choices.push(Choice {
            name: slot.name.clone(),
            procedure: procedure.map_or("lambda", String::as_str).to_owned(),
            place: slot.place.clone(),
            was: slot.declared().map_or(PLAIN, |it| slot.word(it)),
            declaration: declaration.map_or(PLAIN, |it| slot.word(it)),
            reason: parts.join("; "),
        });
    }
    choices
}

/// A change that would save work in this run, and why it is not made.
pub(super) fn withheld(slot: &Slot, passing: Passing) -> Choice {
    let reason = match (slot.written(), passing) {
        (_, Passing::Value) => "another input may need its operand to be delayed",
        (Passing::Name, _) => "another input may need its operand to be evaluated again",
        _ if slot.declared() == Some(Declaration::Strict) => match slot.says_by() {
            true => "it is declared by-value",
            false => "it is declared strict",
        },
        _ => "its operand may have an effect, or depend on one",
    };
    Choice {
        name: slot.name.clone(),
        procedure: slot.procedure.as_deref().unwrap_or("lambda").to_owned(),
        place: slot.place.clone(),
        was: slot.declared().map_or(PLAIN, |it| slot.word(it)),
        declaration: word(slot, passing),
        reason: reason.to_owned(),
    }
}

const PLAIN: &str = "plain";

fn word(slot: &Slot, passing: Passing) -> &'static str {
    match passing {
        _ if passing == slot.default && !slot.says_by() => PLAIN,
        Passing::Name => slot.word(Declaration::Lazy),
        Passing::Need => slot.word(Declaration::LazyMemo),
        _ => slot.word(Declaration::Strict),
    }
}
