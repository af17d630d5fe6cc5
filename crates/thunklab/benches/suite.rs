//! The benchmark programs. Each defines `(main n)`, which gives an integer.

// Each benchmark uses its own part of this.
#![allow(dead_code)]

use std::sync::Arc;

use thunklab_evaluator::{Interpreter, Options, Source, Status};
use thunklab_strategies::Catalog;

pub struct Program {
    pub name: &'static str,
    pub text: &'static str,
    pub usual: u32,
    /// A size with about ten times the steps.
    pub tenfold: u32,
    /// For an evaluator that runs inside an interpreter.
    pub tiny: u32,
    /// `None` if by name it takes too long at any size worth timing.
    pub by_name: Option<u32>,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    General,
    NeedsLazyPairs,
    /// Floats or big integers dominate it.
    Numeric,
    /// The list library does, which the textbook's evaluator lacks.
    Library,
}

macro_rules! program {
    ($name:literal, $usual:expr, $tenfold:expr, $tiny:expr, $by_name:expr, $kind:ident) => {
        Program {
            name: $name,
            text: include_str!(concat!("programs/", $name, ".scm")),
            usual: $usual,
            tenfold: $tenfold,
            tiny: $tiny,
            by_name: $by_name,
            kind: Kind::$kind,
        }
    };
}

pub const PROGRAMS: [Program; 15] = [
    program!("fib", 27, 32, 16, Some(22), General),
    program!("tak", 7, 9, 4, Some(3), General),
    program!("queens", 9, 11, 6, Some(5), General),
    program!("chain", 500_000, 5_000_000, 5_000, Some(2_000), General),
    program!("sieve", 800, 2_500, 50, None, NeedsLazyPairs),
    program!("closures", 3_000, 30_000, 10, None, General),
    program!("accounts", 200_000, 2_000_000, 1_000, None, General),
    program!("streams", 50_000, 500_000, 300, None, General),
    program!("strings", 100_000, 1_000_000, 1_000, Some(60), General),
    program!("mergesort", 20_000, 160_000, 200, None, General),
    program!("primes", 30_000, 160_000, 300, Some(100), General),
    program!("symbolic", 2_000, 20_000, 20, None, General),
    program!("mandelbrot", 120, 380, 12, None, Numeric),
    program!("bignums", 5_000, 50_000, 500, None, Numeric),
    program!("library", 10_000, 80_000, 100, None, Library),
];

impl Program {
    /// The size at which it runs under a preset, if it ends there.
    pub fn size(&self, preset: &str) -> Option<u32> {
        match preset {
            "call-by-name" => self.by_name,
            "lazy-lists" => Some(self.usual),
            _ if self.kind == Kind::NeedsLazyPairs => None,
            // These return closures, whose variables dynamic scope loses.
            "dynamic-scope" if ["closures", "accounts"].contains(&self.name) => None,
            _ => Some(self.usual),
        }
    }

    /// Whether it tells more of a library than of an evaluator, and so stays out of the means.
    pub fn is_apart(&self) -> bool {
        matches!(self.kind, Kind::Numeric | Kind::Library)
    }

    pub fn at(&self, size: u32) -> String {
        format!("{}\n(main {size})", self.text)
    }
}

/// Runs a program that must succeed, and gives the steps that it took.
pub fn run(text: &str, strategy: &str) -> u64 {
    let strategy = Catalog::default().resolve(strategy).expect("a preset");
    let mut options = Options::default();
    options.limits.steps = None;
    let source = Arc::new(Source::new("benchmark", text));
    let mut interpreter = Interpreter::new(strategy.strategy(), Box::new(()), options, &[source]);
    while let Some(form) = interpreter.next_form() {
        assert_eq!(form.status, Status::Ok);
    }
    interpreter.counts().steps()
}

pub const PRESETS: [&str; 6] = [
    "applicative",
    "call-by-name",
    "call-by-need",
    "dynamic-scope",
    "per-parameter",
    "lazy-lists",
];

/// Definitions that are each read, compiled and run once.
pub fn definitions(count: u32) -> String {
    let one = |i: u32| {
        format!(
            "(define (f{i} x y) (let ((z (+ x {i}))) (cond ((< z y) (list z 'a)) (else (* z y)))))\n(f{i} 1 2)\n"
        )
    };
    (0..count).map(one).collect()
}
