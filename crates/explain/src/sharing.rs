//! Runs a program under several strategies, and only once for those that compile it alike.
//!
//! Most programs have no declarations and bind no name dynamically, so three presets are one run.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use thunklab_evaluator::{NamedStrategy, Scope};
use thunklab_run::{Program, Run};

use crate::variant::Variant;

/// One run for each strategy, made when it is asked for.
pub fn run_all<'a>(
    program: &'a Program,
    strategies: &'a [NamedStrategy],
) -> impl Iterator<Item = Run> + 'a {
    let settings = |it: &NamedStrategy| {
        let binds =
            |&scope: &Scope| scope != Scope::Lexical && program.interpreter(it).binds_dynamically();
        let (scope, it) = (Some(it.strategy().scope()).filter(binds), it.strategy());
        (scope, it.pairs(), it.order(), it.sequence(), it.promises())
    };
    let settings: Vec<_> = strategies.iter().map(settings).collect();
    let mut copies: Vec<Option<Rc<Run>>> = vec![None; strategies.len()];
    strategies.iter().enumerate().map(move |(at, strategy)| {
        if let Some(copy) = copies[at].take() {
            let mut copy = Rc::unwrap_or_clone(copy);
            copy.strategy = strategy.name().to_owned();
            return copy;
        }
        let later = (at + 1..strategies.len()).filter(|&it| settings[it] == settings[at]);
        let later = later.map(|it| (it, strategies[it].strategy(), AtomicBool::new(true)));
        let later: Arc<[_]> = later.collect();
        let (mut asking, others) = (Variant::of(strategy), later.clone());
        asking.passing = Box::new(move |parameter, passing| {
            for (_, other, is_alike) in others.iter().filter(|it| it.2.load(Relaxed)) {
                is_alike.store(other.passing(parameter) == passing, Relaxed);
            }
            passing
        });
        let asking = NamedStrategy::new(strategy.name(), asking);
        let (run, interpreter) = program.run_and_keep(&asking, &mut (), |_| false);
        let run = Rc::new(run);
        for &(other, ..) in later
            .iter()
            .filter(|it| it.2.load(Relaxed) && !interpreter.read_clock())
        {
            copies[other] = Some(run.clone());
        }
        Rc::unwrap_or_clone(run)
    })
}
