//! Samples of the cells that will be compared, taken in turn so that drift touches all alike.

use std::time::{Duration, Instant};

use thunklab_run::Program;

use super::cell::CellRunner;
use crate::design::{Cell, Timing};

/// Hundreds of ticks of any clock that `Instant` uses.
const MEASURABLE: Duration = Duration::from_micros(20);
/// A longer sample evens out more noise, so short cells share about this much time between them.
const SHARED: Duration = Duration::from_secs(1);
const MOST_PER_SAMPLE: Duration = Duration::from_millis(5);
/// Bounds a sample whose measured part is empty.
const MOST_REPEATS: u32 = 1000;

/// The mean time of one run, and how many runs there were.
pub(super) type Sample = (Duration, u32);

/// How long to keep repeating a short cell for one sample.
pub(super) fn least_time(cells: usize, timing: Timing) -> Duration {
    let samples = cells.max(1) as f64 * f64::from(timing.runs + timing.warmup);
    SHARED.div_f64(samples).min(MOST_PER_SAMPLE)
}

/// The samples of each cell. One that reaches a limit this time has none.
pub(super) fn interleaved(
    cell_runner: &CellRunner,
    cells: &[Cell],
    timing: Timing,
    least_time: Duration,
) -> Vec<Option<Vec<Sample>>> {
    let programs: Vec<Program> = cells
        .iter()
        .map(|&cell| cell_runner.program_to_measure(cell))
        .collect();
    rounds(cells.len(), timing, |index| {
        sample(least_time, || {
            cell_runner.time(cells[index], &programs[index])
        })
    })
}

/// Each round begins with the next cell, so that none is always the first.
fn rounds(
    cells: usize,
    timing: Timing,
    mut take: impl FnMut(usize) -> Option<Sample>,
) -> Vec<Option<Vec<Sample>>> {
    let mut taken = vec![Some(Vec::new()); cells];
    for round in 0..timing.warmup + timing.runs {
        for index in (0..cells).map(|turn| (turn + round as usize) % cells) {
            let Some(samples) = &mut taken[index] else {
                continue;
            };
            match take(index) {
                Some(sample) if round >= timing.warmup => samples.push(sample),
                Some(_) => {}
                None => taken[index] = None,
            }
        }
    }
    taken
}

fn sample(least_time: Duration, mut run: impl FnMut() -> Option<Duration>) -> Option<Sample> {
    let started = Instant::now();
    let (mut total, mut repeats) = (run()?, 1);
    while repeats < MOST_REPEATS
        && !total.is_zero()
        && (total < MEASURABLE || started.elapsed() < least_time)
    {
        total += run()?;
        repeats += 1;
    }
    Some((total / repeats, repeats))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_take_turns_and_warm_up_first() {
        let mut order = Vec::new();
        let taken = rounds(3, Timing { runs: 2, warmup: 1 }, |index| {
            order.push(index);
            (order.len() != 5).then_some((Duration::ZERO, order.len() as u32))
        });
        assert_eq!(order, [0, 1, 2, 1, 2, 0, 0, 1]);
        let turns = |index: usize| {
            Some(
                taken[index]
                    .as_ref()?
                    .iter()
                    .map(|sample| sample.1)
                    .collect::<Vec<_>>(),
            )
        };
        assert_eq!(
            [turns(0), turns(1), turns(2)],
            [Some(vec![6, 7]), Some(vec![4, 8]), None]
        );
    }

    #[test]
    fn a_short_cell_is_repeated_until_the_clock_can_see_it() {
        let (short, long) = (Duration::from_micros(2), Duration::from_secs(3));
        assert_eq!(sample(Duration::ZERO, || Some(short)), Some((short, 10)));
        assert_eq!(sample(Duration::ZERO, || Some(long)), Some((long, 1)));
    }
}
