//! The checks hold of their own seeds, so that a fuzzer can start.

use thunklab_fuzz::{TARGETS, mutate};

#[test]
fn each_target_passes_a_sample_of_its_seeds() {
    for target in TARGETS {
        let seeds = (target.seeds)();
        assert!(seeds.len() > 20 && (target.words)().len() > 20);
        for seed in seeds.iter().step_by(seeds.len() / 20) {
            (target.check)(seed.as_bytes());
        }
    }
}

#[test]
fn a_mutation_keeps_parentheses_balanced() {
    let mutated = (0..200).filter_map(|seed| {
        let mut bytes = format!("{:200}", "(f (g 1) 2)").into_bytes();
        let size = mutate(&mut bytes, 11, 200, seed)?;
        let count = |byte| bytes[..size].iter().filter(|&&it| it == byte).count();
        Some((count(b'('), count(b')')))
    });
    let (opened, closed): (Vec<_>, Vec<_>) = mutated.unzip();
    assert!(opened.len() > 100 && opened == closed);
}
