//! Looks for small programs on which every two of some strategies give different answers.
//!
//! A program that tells them apart is found (`climb`), cut down until nothing more can go
//! (`shrink`), and given names (`naming`). Of a few such, the one most fit for a sheet is taken.

mod climb;
mod coincidence;
mod feature;
mod flaws;
mod graft;
mod grammar;
mod judge;
mod layout;
mod merit;
mod naming;
mod plan;
mod random;
mod shrink;
mod term;

use thunklab_evaluator::NamedStrategy;
use thunklab_run::Interrupt;

use crate::Problem;
use climb::{Climber, Until};
use feature::{Feature, Features, features};
use judge::{Judge, Pairs, runnable};
use merit::Merit;
use random::Random;
use term::Term;

/// How many finished programs are weighed for one problem, unless one leaves nothing to wish for.
const CANDIDATES: usize = 12;
/// And how many, if each only repeats an earlier problem.
const REPEATS: usize = 60;
/// With a candidate in hand, the search for a better one ends after this many runs for each strategy
/// up to the fourth, or twice as many if the candidate is a poor one.
const PATIENCE: u64 = 700;

/// How to look.
#[derive(Clone, Debug, Default)]
pub struct Search {
    pub seed: u64,
    /// The most programs to try for each problem.
    pub tries: u64,
    /// For parameters and procedures, besides the usual ones. A strategy may go by names.
    pub names: Vec<String>,
    pub interrupt: Interrupt,
}

/// What a search came to.
#[derive(Clone, Debug)]
pub struct Found {
    /// Those that shrinking tried are not counted.
    pub tried: u64,
    /// No two differ only in names, numbers and operators. There may be fewer than were asked for.
    pub problems: Vec<Problem>,
    /// If there is none: the positions of each two strategies that were not told apart.
    pub alike: Vec<[usize; 2]>,
}

struct Candidate {
    problem: Problem,
    shape: Term,
    features: Features,
    merit: Merit,
}

impl Search {
    /// The first problems are the same whatever the `count`.
    pub fn run(&self, strategies: &[NamedStrategy], count: usize) -> Found {
        let mut climber = Climber {
            judge: Judge::new(strategies, &self.interrupt),
            random: Random::new(self.seed),
            names: self.names.iter().map(|it| it.as_str().into()).collect(),
            tried: 0,
            tries: self.tries,
        };
        let mut themes = [&Feature::USUAL[..], &Feature::CLASSIC].concat();
        climber.random.shuffle(&mut themes);
        let mut themes = themes.into_iter().cycle();
        let (mut chosen, mut alike) = (Vec::new(), Vec::new());
        while chosen.len() < count {
            match self.choose(&mut climber, &mut themes, &chosen) {
                Ok(candidate) => chosen.push(candidate),
                Err(pairs) => {
                    alike.extend(pairs.into_iter().filter(|_| chosen.is_empty()));
                    break;
                }
            }
        }
        Found {
            tried: climber.tried,
            problems: chosen.into_iter().map(|it| it.problem).collect(),
            alike,
        }
    }

    fn choose(
        &self,
        climber: &mut Climber,
        themes: &mut impl Iterator<Item = Feature>,
        earlier: &[Candidate],
    ) -> Result<Candidate, Pairs> {
        let (tried, start) = (climber.tried.saturating_add(self.tries), climber.judge.runs);
        let patience = PATIENCE * climber.judge.strategies.len().min(4) as u64;
        climber.judge.allows_errors = false;
        let (mut best, mut weighed): (Option<Candidate>, _) = (None, 0);
        for theme in themes.take(REPEATS) {
            let runs = match &best {
                Some(it) if it.merit.is_fit() => start + patience,
                Some(_) => start + 2 * patience,
                None => u64::MAX,
            };
            let until = Until { tried, runs };
            let program = match climber.program(theme, until) {
                Ok(program) => program,
                Err(pairs) => return best.ok_or(pairs),
            };
            let new = candidate(climber, program, theme, earlier);
            if earlier.iter().any(|it| it.shape == new.shape) {
                continue;
            }
            let is_ideal = new
                .merit
                .is_ideal(climber.judge.usually_apart == climber.judge.all_pairs());
            best = best.into_iter().chain([new]).max_by_key(|it| it.merit);
            weighed += 1;
            if is_ideal || weighed == CANDIDATES {
                break;
            }
        }
        best.ok_or_else(Pairs::new)
    }
}

fn candidate(
    climber: &mut Climber,
    program: Term,
    theme: Feature,
    earlier: &[Candidate],
) -> Candidate {
    let Climber {
        judge,
        random,
        names,
        ..
    } = climber;
    let all = judge.all_pairs();
    let mut holds = |it: &Term| judge.tells_apart(it, &all);
    let small = shrink::shrink(program, theme, random, &mut holds);
    let small = match coincidence::without_coincidences(&small, &mut holds) {
        same if same == small => same,
        plainer => shrink::shrink(plainer, theme, random, &mut holds),
    };
    let named = naming::named(&small, names, random);
    let program = if holds(&named) { named } else { small };
    let runnable = runnable(&program);
    let runs = judge.strategies.iter().map(|it| runnable.run(it)).collect();
    let problem = Problem::new(&runnable, judge.strategies, runs);
    let features = features(&program);
    let is_new_kind = earlier.iter().all(|it| it.features != features);
    let merit = Merit::of(&program, &problem, theme, is_new_kind);
    let shape = naming::shape(&program);
    Candidate {
        problem,
        shape,
        features,
        merit,
    }
}

/// Whether a program of the grammar could use this name for a variable and keep its meaning.
pub fn is_usable_name(name: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || "!$%&*/:<=>?^_~+-".contains(c);
    let starts_well = |c: char| !c.is_numeric() && !"+-".contains(c);
    name.starts_with(starts_well) && name.chars().all(is_plain) && !grammar::WORDS.contains(&name)
}
