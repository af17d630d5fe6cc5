//! Why two runs of one program disagree.
//!
//! Both are run again while a recorder watches. Each evaluation of an expression gets a name that
//! does not depend on when it happened, so the two histories can be laid side by side. The search
//! starts from the first difference that a user can see, and follows it back until it comes to a
//! choice that the strategies made differently. Where the trail ends, the cause is `unknown`.

mod finding;
mod history;
mod instants;
mod limits;
mod recorder;
mod replay;
mod search;
mod sharing;
mod wording;

use rustc_hash::FxHashMap;
use thunklab_evaluator::{Interpreter, Limit, NamedStrategy};
use thunklab_run::{Cause, Comparison, Difference, FormRecord, Program, parting, partings};

use finding::Finding;
use replay::Replays;
use search::Search;
pub use sharing::run_all;

/// With more groups than this, each is explained against the first alone.
const MOST_GROUPS: usize = 6;
/// How many of the forms on which two runs part are explained.
const MOST_FORMS: usize = 200;

/// A strategy, and what the program gave under it.
#[derive(Clone, Copy)]
pub struct StrategyRun<'a> {
    pub strategy: &'a NamedStrategy,
    pub forms: &'a [FormRecord],
}

/// Does to an interpreter what was done before the runs that are explained.
type Prepare<'a> = &'a dyn Fn(&mut Interpreter);

/// Runs a program under each strategy, and explains what differs.
pub fn compare(program: &Program, strategies: &[NamedStrategy]) -> Comparison {
    let mut comparison = Comparison::new(run_all(program, strategies).collect());
    comparison.differences = explain_all(program, strategies, &comparison);
    comparison
}

/// The causes, in the order of the forms that they first show in. There are none if a run reached
/// the time limit: a replay has no clock to stop it.
pub fn explain(program: &Program, runs: [StrategyRun; 2], prepare: Prepare) -> Vec<Difference> {
    let timed_out = |form: &FormRecord| form.limit == Some(Limit::Time);
    if runs.iter().any(|run| run.forms.iter().any(timed_out)) {
        return Vec::new();
    }
    let forms: Vec<usize> = partings(runs[0].forms, runs[1].forms)
        .take(MOST_FORMS)
        .collect();
    let mut replays = runs.map(|run| Replays::new(program, run, &forms, prepare));
    let mut differences: Vec<Difference> = Vec::new();
    let mut explained: FxHashMap<usize, usize> = FxHashMap::default();
    for &form in &forms {
        let Some(place) = runs[0].forms[form]
            .place()
            .filter(|_| !program.sandbox.interrupt.is_raised())
        else {
            break;
        };
        let replays = replays.each_mut().map(|replays| replays.of(form));
        let both = match &replays {
            [Ok(a), Ok(b)] => Some([a, b]),
            _ => None,
        };
        let finding = both.and_then(|both| Search::new(both).run());
        // Unless one output only stops short, it is the outputs' cause that the earlier form was given.
        if let Some(Finding::Earlier(earlier)) = finding
            && let [a, b] = runs.map(|run| &run.forms[earlier])
            && (a.output.starts_with(&b.output) || b.output.starts_with(&a.output))
            && let Some(&at) = explained.get(&earlier)
        {
            explained.insert(form, at);
            differences[at].forms.push(place.into());
            continue;
        }
        let found = both
            .zip(finding)
            .and_then(|(both, finding)| wording::say(both, finding));
        let instants = (both.zip(finding).filter(|_| found.is_some()))
            .map(|(both, finding)| instants::instants(both, finding));
        let (cause, said) = (found.or_else(|| limits::reevaluation(program, runs, form, prepare)))
            .unwrap_or_else(|| {
                (
                    Cause::Unknown,
                    wording::unknown(runs, form, place, &replays),
                )
            });
        let found = Difference::new(runs.map(|run| run.strategy.name()), cause, said)
            .at(instants.unwrap_or_default());
        let known = differences.iter().position(|it| it.has_cause_of(&found));
        let at = known.unwrap_or(differences.len());
        differences.extend(known.is_none().then_some(found));
        explained.insert(form, at);
        differences[at].forms.push(place.into());
    }
    differences
}

/// `strategies` are those of the comparison's runs, in order.
pub fn explain_all(
    program: &Program,
    strategies: &[NamedStrategy],
    comparison: &Comparison,
) -> Vec<Difference> {
    let groups = comparison.columns();
    let firsts = if groups.len() > MOST_GROUPS {
        1
    } else {
        groups.len()
    };
    let forms = comparison.runs.iter().map(|run| &run.forms[..]);
    let runs: Vec<StrategyRun> = strategies
        .iter()
        .zip(forms)
        .map(|(strategy, forms)| StrategyRun { strategy, forms })
        .collect();
    let pairs = (0..firsts).flat_map(|a| (a + 1..groups.len()).map(move |b| (a, b)));
    let between = |(a, b): (usize, usize)| {
        let candidates = groups[a]
            .iter()
            .flat_map(|&a| groups[b].iter().map(move |&b| [a, b]));
        let candidates = candidates.map(|both| both.map(|at| runs[at]));
        let apart = candidates.filter(|[a, b]| parting(a.forms, b.forms).is_some());
        Some(explain(program, apart.min_by_key(distance)?, &|_| {}))
    };
    let mut differences: Vec<Difference> = pairs.filter_map(between).flatten().collect();
    differences.extend(limits::unforced_sequence(program, &runs));
    differences
}

/// Of two groups, the members that are most alike show the cause most plainly.
fn distance(runs: &[StrategyRun; 2]) -> usize {
    let [a, b] = runs.map(|run| run.strategy.strategy());
    usize::from(a.scope() != b.scope())
        + usize::from(a.pairs() != b.pairs())
        + usize::from(a.definitions() != b.definitions())
        + usize::from(a.constructors() != b.constructors())
        + usize::from(a.order() != b.order())
        + usize::from(a.sequence() != b.sequence())
        + usize::from(a.promises() != b.promises())
}
