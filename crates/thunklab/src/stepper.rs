//! Runs of a program side by side, event by event, with the causes of their differences.
//!
//! ```
//! use thunklab::{Catalog, Program, stepper};
//!
//! let catalog = Catalog::default();
//! let strategies = [catalog.resolve("value")?, catalog.resolve("need")?];
//! let program = Program::new("((lambda (a b) a) 1 (/ 1 0))");
//! let page = program.stepper(&strategies, &stepper::Options::default()).html();
//! assert!(page.contains("unused-operand"));
//! # Ok::<(), thunklab::Error>(())
//! ```

use std::cell::Cell;

use thunklab_evaluator::NamedStrategy;
use thunklab_explain::{StrategyRun, explain, explain_all};
use thunklab_run::{Comparison, Difference, Program, Run};
pub use thunklab_views::stepper::{Omission, Options, Stepper};

/// Among so many strategies every two are explained, so that each pane has its own way to a cause.
const ALL_PAIRS: usize = 4;

/// As [`crate::Program::stepper`].
#[doc(hidden)]
pub fn build(program: &Program, strategies: &[NamedStrategy], options: &Options) -> Stepper {
    let differences = match strategies {
        [] | [_] => Vec::new(),
        _ => differences(program, strategies, options.forms.iter().max().copied()),
    };
    Stepper::new(program, strategies, &differences, options)
}

/// In the forms up to the one numbered `last`.
fn differences(
    program: &Program,
    strategies: &[NamedStrategy],
    last: Option<usize>,
) -> Vec<Difference> {
    let run = |strategy| {
        let ended = Cell::new(0);
        program.run_until(strategy, |_| {
            Some(ended.replace(ended.get() + 1) + 1) == last
        })
    };
    let runs: Vec<Run> = strategies.iter().map(run).collect();
    if runs.len() > ALL_PAIRS {
        return explain_all(program, strategies, &Comparison::new(runs));
    }
    let side = |at: usize| StrategyRun {
        strategy: &strategies[at],
        forms: &runs[at].forms,
    };
    let pairs = (0..runs.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    pairs
        .flat_map(|pair| explain(program, pair.map(side), &|_| {}))
        .collect()
}
