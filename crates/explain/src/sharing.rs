//! Runs a program under several strategies, and only once for those that compile it alike.
//!
//! Most programs have no declarations and bind no name dynamically, so three presets are one run.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use thunklab_evaluator::{NamedStrategy, Scope};
use thunklab_run::{Program, Run, Variant};

/// One run for each strategy, made when it is asked for.
pub fn run_all<'a>(
    program: &'a Program,
    strategies: &'a [NamedStrategy],
) -> impl Iterator<Item = Run> + 'a {
    // Only how they pass each parameter is compared, so nothing else may depend on the program's text.
    let settings = |named: &NamedStrategy| {
        let it = named.strategy();
        let binds = |&scope: &Scope| {
            scope != Scope::Lexical && program.interpreter(named).binds_dynamically()
        };
        named.is_uniform().then(|| {
            let data = (
                it.pairs(),
                it.constructors(),
                it.definitions(),
                it.promises(),
            );
            (
                Some(it.scope()).filter(binds),
                it.order(),
                it.sequence(),
                data,
            )
        })
    };
    let settings: Vec<_> = strategies.iter().map(settings).collect();
    let mut copies: Vec<Option<Rc<Run>>> = vec![None; strategies.len()];
    strategies.iter().enumerate().map(move |(at, strategy)| {
        if let Some(copy) = copies[at].take() {
            let mut copy = Rc::unwrap_or_clone(copy);
            copy.strategy = strategy.name().to_owned();
            return copy;
        }
        let is_alike = |&it: &usize| settings[at].is_some() && settings[it] == settings[at];
        let later = (at + 1..strategies.len()).filter(is_alike);
        let later = later.map(|it| (it, strategies[it].strategy(), AtomicBool::new(true)));
        let later: Arc<[_]> = later.collect();
        let others = later.clone();
        let asking = Variant::passing(strategy, move |original, parameter| {
            let passing = original.passing(parameter);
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
