//! Why two runs of one program disagree.
//!
//! Both are run again while a recorder watches. Each evaluation of an expression gets a name that
//! does not depend on when it happened, so the two histories can be laid side by side. The search
//! starts from the first difference that a user can see, and follows it back until it comes to a
//! choice that the strategies made differently. Where the trail ends, the cause is `unknown`.

mod finding;
mod history;
mod recorder;
mod replay;
mod search;
mod wording;

use thunklab_evaluator::{Interpreter, Limit, NamedStrategy};

use crate::{Cause, Comparison, Difference, FormRecord, Program, parting};
use replay::Replay;
use search::Search;

/// With more groups than this, each is explained against the first alone.
const MOST_GROUPS: usize = 6;

/// A strategy, and what the program gave under it.
#[derive(Clone, Copy)]
pub struct Rival<'a> {
    pub strategy: &'a NamedStrategy,
    pub forms: &'a [FormRecord],
}

impl Program {
    /// Runs it under each strategy, and explains what differs.
    pub fn compare(&self, strategies: &[NamedStrategy]) -> Comparison {
        let runs = strategies.iter().map(|strategy| self.run(strategy));
        let mut comparison = Comparison::new(runs.collect());
        comparison.differences = explain_all(self, strategies, &comparison);
        comparison
    }
}

/// `None` if the runs agree, or if one reached the time limit: a replay has no clock to stop it.
/// `prepare` does to an interpreter what was done before those runs.
pub fn explain(
    program: &Program,
    rivals: [Rival; 2],
    prepare: &dyn Fn(&mut Interpreter),
) -> Option<Difference> {
    let timed_out = |form: &FormRecord| form.limit == Some(Limit::Time);
    if rivals.iter().any(|rival| rival.forms.iter().any(timed_out)) {
        return None;
    }
    let form = parting(rivals[0].forms, rivals[1].forms)?;
    let replays = rivals.map(|rival| Replay::new(program, rival, form, prepare));
    let found = match &replays {
        [Ok(a), Ok(b)] => Search::new([a, b]).run().map(|it| wording::say([a, b], it)),
        _ => None,
    };
    let (cause, said) = match found {
        Some(found) => found,
        None => (Cause::Unknown, wording::unknown(rivals, form, &replays)?),
    };
    let names = rivals.map(|rival| rival.strategy.name());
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
    let rival = |run: usize| Rival {
        strategy: &strategies[run],
        forms: &comparison.runs[run].forms,
    };
    let pairs = (0..firsts).flat_map(|a| (a + 1..groups.len()).map(move |b| (a, b)));
    let between = |(a, b): (usize, usize)| {
        let with_each = |&a: &usize| groups[b].iter().map(move |&b| [a, b].map(rival));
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
fn distance(rivals: &[Rival; 2]) -> usize {
    let [a, b] = rivals.map(|rival| rival.strategy.strategy());
    usize::from(a.scope() != b.scope())
        + usize::from(a.pairs() != b.pairs())
        + usize::from(a.order() != b.order())
        + usize::from(a.sequence() != b.sequence())
        + usize::from(a.promises() != b.promises())
}
