//! Whether time follows the counts: the time of a step at the usual size, and at ten times the steps.

mod suite;

use std::time::Instant;

use suite::{PRESETS, PROGRAMS};

/// The best of three runs in nanoseconds, and the steps.
fn measure(text: &str, preset: &str) -> (f64, f64) {
    let once = |_| {
        let start = Instant::now();
        let steps = suite::run(text, preset);
        (start.elapsed().as_nanos() as f64, steps as f64)
    };
    (0..3)
        .map(once)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .expect("three runs")
}

fn main() {
    println!("Nanoseconds a step, at the usual size → at about ten times the steps.\n");
    println!(
        "| program | {} |\n|---|{}",
        PRESETS.join(" | "),
        "--:|".repeat(PRESETS.len())
    );
    for program in &PROGRAMS {
        let Some(sizes) = program.simple else {
            continue;
        };
        let cell = |preset: &str| {
            let size = program.size(preset)?;
            let (time, steps) = measure(&program.at(size), preset);
            let larger = match preset {
                // By name the steps grow much faster, so the size is searched for.
                "call-by-name" => {
                    std::iter::successors(Some(size), |size| Some(size + (size / 8).max(1)))
                        .find(|&size| suite::run(&program.at(size), preset) as f64 >= 8.0 * steps)?
                }
                _ => sizes.tenfold,
            };
            let (more_time, more_steps) = measure(&program.at(larger), preset);
            Some(format!(
                "{:.0} → {:.0}",
                time / steps,
                more_time / more_steps
            ))
        };
        println!(
            "| {} | {} |",
            program.name,
            PRESETS
                .map(|preset| cell(preset).unwrap_or_default())
                .join(" | ")
        );
    }
    println!("\n| definitions read, compiled and called | microseconds each |\n|--:|--:|");
    for count in [1_000, 10_000, 100_000] {
        let (time, _) = measure(&suite::definitions(count), "call-by-need");
        println!("| {count} | {:.0} |", time / f64::from(count) / 1000.0);
    }
}
