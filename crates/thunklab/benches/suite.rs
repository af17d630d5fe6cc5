//! The benchmark programs. Each defines `(main n)`.

// Each benchmark uses its own part of this.
#![allow(dead_code)]

use std::sync::Arc;

use thunklab_evaluator::{Interpreter, Options, Source, Status};
use thunklab_strategies::Catalog;

pub struct Program {
    pub name: &'static str,
    pub text: &'static str,
    pub usual: u32,
    /// `None` for one that uses more of Scheme than the textbook's evaluator has.
    pub simple: Option<Sizes>,
    pub needs_lazy_pairs: bool,
}

#[derive(Clone, Copy)]
pub struct Sizes {
    /// With about ten times the steps.
    pub tenfold: u32,
    /// For an evaluator that runs inside an interpreter.
    pub tiny: u32,
    /// `None` if by name it takes too long at any size worth timing.
    pub by_name: Option<u32>,
}

macro_rules! program {
    ($folder:literal, $name:literal, $usual:expr) => {
        Program {
            name: $name,
            text: include_str!(concat!($folder, $name, ".scm")),
            usual: $usual,
            simple: None,
            needs_lazy_pairs: false,
        }
    };
}

macro_rules! simple {
    ($name:literal, $usual:expr, $tenfold:expr, $tiny:expr, $by_name:expr) => {
        Program {
            simple: Some(Sizes {
                tenfold: $tenfold,
                tiny: $tiny,
                by_name: $by_name,
            }),
            ..program!("programs/", $name, $usual)
        }
    };
}

macro_rules! real {
    ($name:literal, $usual:expr) => {
        program!("../../../experiments/programs/suite/", $name, $usual)
    };
}

pub const PROGRAMS: [Program; 33] = [
    simple!("fib", 27, 32, 16, Some(22)),
    simple!("tak", 7, 9, 4, Some(3)),
    simple!("queens", 9, 11, 6, Some(5)),
    simple!("chain", 500_000, 5_000_000, 5_000, Some(2_000)),
    simple!("sieve", 800, 2_500, 50, None).on_lazy_pairs(),
    simple!("closures", 3_000, 30_000, 10, None),
    simple!("accounts", 200_000, 2_000_000, 1_000, None),
    simple!("streams", 50_000, 500_000, 300, None),
    simple!("strings", 100_000, 1_000_000, 1_000, Some(60)),
    simple!("mergesort", 20_000, 160_000, 200, None),
    simple!("primes", 30_000, 160_000, 300, Some(100)),
    simple!("symbolic", 2_000, 20_000, 20, None),
    simple!("mandelbrot", 120, 380, 12, None),
    simple!("bignums", 5_000, 50_000, 500, None),
    program!("programs/", "library", 10_000),
    program!("programs/", "alists", 2_000),
    program!("programs/", "pipelines", 200),
    program!("programs/", "characters", 1_000),
    program!("programs/", "tables", 20_000),
    program!("programs/", "records", 5_000),
    program!("programs/", "generators", 100),
    real!("parser", 300),
    real!("infer", 400),
    real!("circuit", 50),
    real!("pretty", 25),
    real!("bank", 5_000),
    real!("solver", 8),
    real!("interpreter", 200),
    real!("compress", 100),
    real!("regex", 5),
    real!("kalah", 4).on_lazy_pairs(),
    real!("align", 80).on_lazy_pairs(),
    real!("series", 100).on_lazy_pairs(),
];

impl Program {
    const fn on_lazy_pairs(self) -> Self {
        Self {
            needs_lazy_pairs: true,
            ..self
        }
    }

    /// The size at which it runs under a preset, if it ends there.
    pub fn size(&self, preset: &str) -> Option<u32> {
        match preset {
            "call-by-name" => self.simple?.by_name,
            "lazy-lists" | "lazy-racket" => Some(self.usual),
            _ if self.needs_lazy_pairs => None,
            // These and most larger ones return closures, whose variables dynamic scope loses.
            "dynamic-scope" if ["closures", "accounts"].contains(&self.name) => None,
            "dynamic-scope" => self.simple.map(|_| self.usual),
            _ => Some(self.usual),
        }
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
