//! Times thunklab beside other Schemes. Names given after `--` choose the programs.

mod footprint;
#[path = "../suite.rs"]
mod suite;
mod systems;

use std::collections::HashMap;

use suite::{PROGRAMS, Program};
use systems::System::{self, *};
use systems::{Script, is_installed};

const ROUNDS: usize = 4;

/// Each sample repeats its program for about this many seconds beyond start-up.
const SAMPLE: f64 = 0.15;

/// A preset of ours, what it is held against, and that one's name.
const CONTESTS: [(&str, System, &str); 11] = [
    ("call-by-need", RacketLazy, "Racket `#lang lazy`"),
    ("lazy-racket", RacketLazy, "Racket `#lang lazy`"),
    ("lazy-lists", RacketLazy, "Racket `#lang lazy`"),
    ("call-by-need", TextbookOnChez(true), "textbook, on Chez"),
    ("call-by-need", TextbookOnMit, "textbook, on MIT"),
    ("call-by-name", TextbookOnChez(false), "textbook, on Chez"),
    ("applicative", ChezInterpreter, "Chez `interpret`"),
    ("applicative", Guile, "Guile, JIT"),
    ("applicative", ChezNative, "Chez, native"),
    ("per-parameter", Thunklab("applicative"), "our applicative"),
    ("dynamic-scope", Thunklab("applicative"), "our applicative"),
];

struct Trial {
    script: Script,
    repeats: u32,
    /// The least seconds seen, with no repeats and with all.
    start_up: f64,
    whole: f64,
}

fn size(program: &Program, preset: &str, peer: System) -> Option<u32> {
    let size = program
        .size(preset)
        .filter(|_| is_installed(peer.executable()))?;
    match peer {
        TextbookOnMit => Some(program.simple?.tiny),
        TextbookOnChez(_) => program.simple.map(|_| size),
        _ => Some(size),
    }
}

/// Finds how often a script must repeat, and gives its answer too.
fn calibrate(script: Script) -> (Trial, String) {
    // The first run may compile.
    let start_up = script.run(0).0.min(script.run(0).0);
    let mut repeats = 1;
    loop {
        let (whole, answer) = script.run(repeats);
        let own = (whole - start_up).max(SAMPLE / 50.0);
        if own >= SAMPLE * 0.7 {
            return (
                Trial {
                    script,
                    repeats,
                    start_up,
                    whole,
                },
                answer,
            );
        }
        assert!(repeats < 1_000_000, "a script takes no time");
        repeats = (f64::from(repeats) * SAMPLE / own).ceil() as u32;
    }
}

/// The seconds of one `(main n)`, for each system and size that a contest needs.
fn time(program: &Program) -> HashMap<(System, u32), f64> {
    let (mut trials, mut answers, mut folders) = (Vec::new(), HashMap::new(), Vec::new());
    for (preset, peer, name) in CONTESTS {
        let Some(size) = size(program, preset, peer) else {
            continue;
        };
        for key in [(Thunklab(preset), size), (peer, size)] {
            if trials.iter().all(|(known, _)| *known != key) {
                let folder = tempfile::tempdir().expect("a temporary folder");
                let (trial, answer) = calibrate(key.0.prepare(program.text, size, folder.path()));
                let first: &String = answers.entry(size).or_insert_with(|| answer.clone());
                assert_eq!(
                    *first, answer,
                    "{}: {preset} and {name} must agree with the rest",
                    program.name
                );
                folders.push(folder);
                trials.push((key, trial));
            }
        }
    }
    for _ in 0..ROUNDS {
        for (_, trial) in &mut trials {
            trial.start_up = trial.start_up.min(trial.script.run(0).0);
            trial.whole = trial.whole.min(trial.script.run(trial.repeats).0);
        }
    }
    let seconds = |trial: &Trial| (trial.whole - trial.start_up) / f64::from(trial.repeats);
    trials
        .iter()
        .map(|(key, trial)| (*key, seconds(trial)))
        .collect()
}

fn figure(ratio: f64) -> String {
    let decimals = usize::from(ratio < 10.0) + usize::from(ratio < 2.0);
    format!("{ratio:.decimals$}")
}

fn main() {
    let chosen: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let is_chosen =
        |program: &&Program| chosen.is_empty() || chosen.iter().any(|name| name == program.name);
    for (_, peer, name) in CONTESTS
        .iter()
        .filter(|(_, peer, _)| !is_installed(peer.executable()))
    {
        eprintln!("{} is not installed: skipping {name}", peer.executable());
    }
    let programs = PROGRAMS
        .iter()
        .filter(is_chosen)
        .inspect(|program| eprintln!("timing {}", program.name));
    let timed: Vec<_> = programs.map(|program| (program, time(program))).collect();

    println!("How many times faster thunklab is. The mean is geometric.\n");
    let headings = CONTESTS.map(|(preset, _, name)| format!(" {preset} against {name} |"));
    println!(
        "| program |{}\n|---|{}",
        headings.concat(),
        "--:|".repeat(CONTESTS.len())
    );
    let mut columns = CONTESTS.map(|_| Vec::new());
    for (program, times) in &timed {
        print!("| {} |", program.name);
        for ((preset, peer, _), column) in CONTESTS.into_iter().zip(&mut columns) {
            let ratio = size(program, preset, peer)
                .map(|size| times[&(peer, size)] / times[&(Thunklab(preset), size)]);
            print!(" {} |", ratio.map(figure).unwrap_or_default());
            column.extend(ratio);
        }
        println!();
    }
    let summary = |name: &str, of: fn(&[f64]) -> f64| {
        let cell = |column: &Vec<f64>| match column.is_empty() {
            true => " |".to_owned(),
            false => format!(" **{}** |", figure(of(column))),
        };
        println!("| **{name}** |{}", columns.each_ref().map(cell).concat());
    };
    summary("mean", |all| {
        (all.iter().map(|it| it.ln()).sum::<f64>() / all.len() as f64).exp()
    });
    summary("worst", |all| {
        all.iter().copied().fold(f64::INFINITY, f64::min)
    });
    if chosen.is_empty() {
        footprint::report();
    }
}
