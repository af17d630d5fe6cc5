//! When the heap is sampled.

use thunklab_evaluator::{Detail, NamedStrategy};
use thunklab_run::{Program, Run};

use super::Heap;

/// A run of no more steps is sampled at each.
const SHORT: u64 = 1000;
/// A sample walks all that is live, and that can grow with each step. So a longer run has fewer.
const SAMPLES_TIMES_STEPS: u64 = 2_000_000;
const FEWEST_SAMPLES: u64 = 16;
const MOST_SAMPLES: u64 = 100;

/// The steps between samples, for a run of so many.
pub fn interval(steps: u64) -> u64 {
    if steps <= SHORT {
        return 1;
    }
    let samples = (SAMPLES_TIMES_STEPS / steps).clamp(FEWEST_SAMPLES, MOST_SAMPLES);
    let least = steps.div_ceil(samples);
    // A multiple of a loop's length would always find the loop at the same point.
    let is_prime = |n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    (least..).find(is_prime).unwrap_or(least)
}

pub(crate) fn sampled(program: &Program, strategy: &NamedStrategy, interval: u64) -> (Run, Heap) {
    let mut program = program.in_detail(Detail::Nothing);
    program.options.heap_interval = Some(interval);
    let (run, mut interpreter) = program.run_and_keep(strategy, &mut (), |_| false);
    (run, Heap::of(&mut interpreter, interval))
}

/// Runs the program twice: the first run tells how long it is.
pub(crate) fn measured(program: &Program, strategy: &NamedStrategy) -> (Run, Option<Heap>) {
    let first = program.run(strategy);
    if program.sandbox.interrupt.is_raised() {
        return (first, None);
    }
    let (run, heap) = sampled(program, strategy, interval(first.counts.steps()));
    (run, Some(heap))
}
