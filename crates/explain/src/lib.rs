//! Why two runs of one program disagree.
//!
//! Both are run again while a recorder watches. Each evaluation of an expression gets a name that
//! does not depend on when it happened, so the two histories can be laid side by side. The search
//! starts from the first difference that a user can see, and follows it back until it comes to a
//! choice that the strategies made differently. Where the trail ends, the cause is `unknown`.

pub mod distinguish;
mod finding;
mod history;
mod recorder;
mod replay;
mod search;
mod wording;

use thunklab_evaluator::{Interpreter, Limit, NamedStrategy};
use thunklab_run::{Cause, Comparison, Difference, FormRecord, Program, parting};

use replay::Replay;
use search::Search;

/// With more groups than this, each is explained against the first alone.
const MOST_GROUPS: usize = 6;

/// A strategy, and what the program gave under it.
#[derive(Clone, Copy)]
pub struct StrategyRun<'a> {
    pub strategy: &'a NamedStrategy,
    pub forms: &'a [FormRecord],
}

/// Runs a program under each strategy, and explains what differs.
pub fn compare(program: &Program, strategies: &[NamedStrategy]) -> Comparison {
    let runs = strategies.iter().map(|strategy| program.run(strategy));
    let mut comparison = Comparison::new(runs.collect());
    comparison.differences = explain_all(program, strategies, &comparison);
    comparison
}

/// `None` if the runs agree, or if one reached the time limit: a replay has no clock to stop it.
/// `prepare` does to an interpreter what was done before those runs.
pub fn explain(
    program: &Program,
    runs: [StrategyRun; 2],
    prepare: &dyn Fn(&mut Interpreter),
) -> Option<Difference> {
    let timed_out = |form: &FormRecord| form.limit == Some(Limit::Time);
    if runs.iter().any(|run| run.forms.iter().any(timed_out)) {
        return None;
    }
    let form = parting(runs[0].forms, runs[1].forms)?;
    let replays = runs.map(|run| Replay::new(program, run, form, prepare));
    let found = match &replays {
        [Ok(a), Ok(b)] => Search::new([a, b]).run().map(|it| wording::say([a, b], it)),
        _ => None,
    };
    let (cause, said) = match found {
        Some(found) => found,
        None => (Cause::Unknown, wording::unknown(runs, form, &replays)?),
    };
    let names = runs.map(|run| run.strategy.name());
    Some(Difference::new(names, cause, said))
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
    let run_at = |run: usize| StrategyRun {
        strategy: &strategies[run],
        forms: &comparison.runs[run].forms,
    };
    let pairs = (0..firsts).flat_map(|a| (a + 1..groups.len()).map(move |b| (a, b)));
    let between = |(a, b): (usize, usize)| {
        let with_each = |&a: &usize| groups[b].iter().map(move |&b| [a, b].map(run_at));
        let candidates = groups[a].iter().flat_map(with_each);
        let apart = candidates.filter(|[a, b]| parting(a.forms, b.forms).is_some());
        explain(program, apart.min_by_key(distance)?, &|_| {})
    };
    pairs
        .take_while(|_| !program.sandbox.interrupt.is_raised())
        .filter_map(between)
        .collect()
}

/// Of two groups, the members that are most alike show the cause most plainly.
fn distance(runs: &[StrategyRun; 2]) -> usize {
    let [a, b] = runs.map(|run| run.strategy.strategy());
    usize::from(a.scope() != b.scope())
        + usize::from(a.pairs() != b.pairs())
        + usize::from(a.order() != b.order())
        + usize::from(a.sequence() != b.sequence())
        + usize::from(a.promises() != b.promises())
}
