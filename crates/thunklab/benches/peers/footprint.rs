//! Peak memory and start-up of the whole command.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::suite::PROGRAMS;
use crate::systems::{THUNKLAB, is_installed};

const GNU_TIME: &str = "/usr/bin/time";

fn peak_megabytes(text: &str, strategy: &str) -> f64 {
    let mut command = Command::new(GNU_TIME);
    command.args(["-f", "%M", THUNKLAB, "run", "-s", strategy, "-"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .expect("GNU time");
    child
        .stdin
        .take()
        .expect("a pipe")
        .write_all(text.as_bytes())
        .expect("an open pipe");
    let report =
        String::from_utf8(child.wait_with_output().expect("a child").stderr).expect("text");
    report.trim().parse::<f64>().expect("only the kibibytes") * 1024.0 / 1e6
}

pub fn report() {
    println!("\n| peak memory and start-up | measured |\n|---|--:|");
    let runs = [
        ("chain", 3_000_000, "call-by-need"),
        ("sieve", 1_500, "lazy-lists"),
        ("chain", 100_000_000, "applicative"),
    ];
    for (name, size, strategy) in runs {
        if !is_installed(GNU_TIME) {
            eprintln!("GNU time is not installed: skipping peak memory");
            break;
        }
        let program = PROGRAMS
            .iter()
            .find(|program| program.name == name)
            .expect("a program");
        println!(
            "| {name}, n = {size}, {strategy} | {:.0} MB |",
            peak_megabytes(&program.at(size), strategy)
        );
    }
    let start_up = |_| {
        let start = Instant::now();
        let output = Command::new(THUNKLAB)
            .args(["run", "-e", "1"])
            .output()
            .expect("the binary");
        assert_eq!(output.stdout, b"1\n");
        start.elapsed()
    };
    let mut times: Vec<_> = (0..101).map(start_up).collect();
    times.sort_unstable();
    println!(
        "| `thunklab run -e 1`, median of 101 | {:.1} ms |",
        times[50].as_secs_f64() * 1000.0
    );
}
