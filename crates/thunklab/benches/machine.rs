//! Criterion benchmarks: each program under the presets in which it ends, and the machine's parts.

mod suite;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};

fn programs(criterion: &mut Criterion) {
    for program in &suite::PROGRAMS {
        let mut group = criterion.benchmark_group(program.name);
        for preset in suite::PRESETS {
            if let Some(text) = program.size(preset).map(|size| program.at(size)) {
                group.bench_function(preset, |bencher| bencher.iter(|| suite::run(&text, preset)));
            }
        }
    }
}

fn parts(criterion: &mut Criterion) {
    let repeated = |setup: &str, body: &str| {
        format!(
            "{setup} (define (again n x) (if (> n 0) (begin {body} (again (- n 1) x)))) (again 1000000 1)"
        )
    };
    let parts = [
        ("start-up", "applicative", "1".to_owned()),
        (
            "reading and compiling",
            "applicative",
            suite::definitions(1000),
        ),
        (
            "known calls",
            "applicative",
            repeated("(define (f x) x)", "(f x)"),
        ),
        (
            "unknown calls",
            "applicative",
            repeated("(define f (list (lambda (x) x)))", "((car f) x)"),
        ),
        (
            "forcing",
            "per-parameter",
            repeated("(define (f (x lazy-memo)) (+ x x))", "(f (+ x 1))"),
        ),
        (
            "collecting",
            "applicative",
            repeated("(define live (iota 100000))", "(cons x (cons x x))"),
        ),
        (
            "continuations",
            "applicative",
            repeated("", "(call/cc (lambda (k) (k x)))"),
        ),
    ];
    let mut group = criterion.benchmark_group("parts");
    for (name, strategy, text) in parts {
        group.bench_function(name, |bencher| bencher.iter(|| suite::run(&text, strategy)));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = programs, parts
}
criterion_main!(benches);
