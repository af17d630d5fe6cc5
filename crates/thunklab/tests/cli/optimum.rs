//! The adviser against exhaustive search, which writes out and runs every set of declarations.

use std::fs;
use std::sync::Arc;

use thunklab::{Catalog, Counts, Run};
use thunklab_evaluator::Source;
use thunklab_run::{Program, agree};

use crate::advise::advise;
use crate::support::repository;

const SLOW: &str = "(define (slow) (+ (* 1 2) (* 3 4) (* 5 6) (* 7 8) (* 9 10)))\n(define n 0)\n";

fn run(text: &str, strategy: &str) -> Run {
    let program = Program::new([Arc::new(Source::new("p.scm", text))]);
    program.run(&Catalog::default().resolve(strategy).unwrap())
}

fn work(counts: Counts) -> u64 {
    counts.calls + counts.primitive_calls + counts.thunks_created + counts.forces
}

/// A template has each parameter between bars. The digits of `choice` declare them.
fn declared(template: &str, mut choice: u32) -> String {
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 0 {
            return part.to_owned();
        }
        let digit = choice % 3;
        choice /= 3;
        match digit {
            0 => part.to_owned(),
            1 => format!("({part} lazy)"),
            _ => format!("({part} lazy-memo)"),
        }
    };
    template.split('|').enumerate().map(part).collect()
}

fn least_work(template: &str, like: &str) -> Option<u64> {
    let reference = run(&declared(template, 0), like);
    let choices = 0..3u32.pow(template.matches('|').count() as u32 / 2);
    let runs = choices.map(|choice| run(&declared(template, choice), "per-parameter"));
    let keeping = runs.filter(|run| agree(&run.forms, &reference.forms));
    keeping.map(|run| work(run.counts)).min()
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = (self.0.wrapping_mul(6_364_136_223_846_793_005)).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    /// Procedures have two parameters, and call only those before them.
    fn expression(&mut self, procedures: usize, leaves: &[&str], depth: u32) -> String {
        let kind = if depth == 0 { 0 } else { self.below(7) };
        let mut part = || self.expression(procedures, leaves, depth - 1);
        match kind {
            0 | 1 => leaves[self.below(leaves.len())].to_owned(),
            2 => format!("(if (even? {}) {} {})", part(), part(), part()),
            _ if kind == 3 || procedures == 0 => format!("(+ {} {})", part(), part()),
            _ => {
                let operands = format!("{} {}", part(), part());
                format!("(f{} {operands})", self.below(procedures))
            }
        }
    }

    fn template(&mut self, procedures: usize) -> String {
        let inputs = [
            "1",
            "2",
            "n",
            "(slow)",
            "(slow)",
            "(/ 1 0)",
            "(begin (display n) 3)",
            "(begin (set! n (+ n 1)) n)",
        ];
        let mut text = SLOW.to_owned();
        for index in 0..procedures {
            let body = self.expression(index, &["a", "b", "a", "b", "1", "(slow)"], 2);
            text += &format!("(define (f{index} |a| |b|) {body})\n");
        }
        for index in (0..procedures).chain([procedures - 1]) {
            let [a, b] = [(); 2].map(|()| inputs[self.below(inputs.len())]);
            text += &format!("(f{index} {a} {b})\n");
        }
        text
    }
}

#[test]
fn with_up_to_six_parameters_the_advice_is_the_optimum() {
    let mut random = Random(1);
    for round in 0..12 {
        let template = random.template(if round < 4 { 3 } else { 2 });
        let like = ["need", "name", "need", "value+order=right-to-left"][round % 4];
        let advice = advise(
            &declared(&template, round as u32),
            &["--like", like, "--trust-inputs"],
        );
        let least = least_work(&template, like);
        assert_eq!(advice["after"]["work"].as_u64(), least, "{template}");
        assert_eq!(advice["optimal"], least.is_some());
        if let Some(text) = advice["files"][0]["text"].as_str() {
            let after = run(text, "per-parameter");
            assert!(agree(&after.forms, &run(text, like).forms), "{text}");
            assert_eq!(Some(work(after.counts)), least);
        }
    }
}

/// The advice sees only the first call, and must keep the results of them all.
#[test]
fn advice_holds_for_inputs_that_were_not_run() {
    let (mut random, mut changed) = (Random(2), 0);
    for round in 0..60 {
        let template = random.template(2).replace("(/ 1 0)", "(slow)");
        let lines: Vec<&str> = template.lines().collect();
        let (definitions, calls) = lines.split_at(lines.len() - 3);
        let calls: String = calls.iter().map(|it| format!("(lambda () {it})")).collect();
        let template = format!("{}\n(define calls (list {calls}))", definitions.join("\n"));
        let before = declared(&template, if round % 3 == 0 { round } else { 0 });
        let advice = advise(&before, &["-e", "((car calls))"]);
        let after = advice["files"][0]["text"].as_str().unwrap();
        changed += usize::from(after != before);
        let all = |text: &str| {
            let run = run(
                &format!("{text} (map (lambda (call) (+ (call))) calls) n"),
                "declared",
            );
            (run.values().join(" "), run.output())
        };
        assert_eq!(all(after), all(&before), "{after}");
    }
    assert!(changed > 0);
}

/// No single declaration helps, since the next procedure would force the operand.
#[test]
fn a_relay_of_a_hundred_parameters_is_declared_as_a_whole() {
    let mut text = "(define (slow n) (if (= n 0) 0 (slow (- n 1))))\n".to_owned();
    text += "(define (f0 use? x) (if use? x 0))\n";
    for index in 1..50 {
        text += &format!("(define (f{index} use? x) (f{} use? x))\n", index - 1);
    }
    text += "(f49 #f (slow 200))\n";
    let advice = advise(&text, &["--like", "applicative"]);
    // Fifty calls, and a thunk for each x.
    assert_eq!(advice["after"]["work"], 100);
    assert_eq!(advice["search"]["parameters"], 101);
    assert!(advice["search"]["runs"].as_u64().unwrap() <= 2000);
    assert_eq!(advice["optimal"], false);
}

#[test]
fn an_operand_that_is_cheaper_than_its_thunks_stays_plain() {
    let relay = "(define (h z) 0) (define (g y) (h y)) (define (f x) (g x)) (f (+ 1 2))";
    let advice = advise(relay, &[]);
    assert_eq!(advice["files"][0]["text"], relay);
    assert_eq!(advice["after"]["work"], 4);
}

#[test]
fn the_programs_of_the_experiment_are_declared_as_advised() {
    let folder = repository().join("experiments");
    let manifest = fs::read_to_string(folder.join("advice.toml")).unwrap();
    let values = |key: &'static str| {
        let lines = manifest.lines();
        lines.filter_map(move |line| Some(line.strip_prefix(key)?.trim_matches('"')))
    };
    assert!(values("file = ").count() >= 5);
    for (file, form) in values("file = ").zip(values("run = ")) {
        let text = fs::read_to_string(folder.join(file)).unwrap();
        let words = text.split_inclusive('(').collect::<Vec<_>>();
        let mut plain = String::new();
        for word in words {
            match word.split_once(" lazy-memo)") {
                Some((name, rest)) => {
                    plain.pop();
                    plain.extend([name, rest]);
                }
                None => plain += word,
            }
        }
        assert_ne!(plain, text);
        // The interpreter's lazy operand can reach `error`, so delaying it needs trust.
        let flags = ["-e", form, "--trust-inputs"];
        let flags = &flags[..2 + usize::from(file.contains("interpreter"))];
        assert_eq!(advise(&plain, flags)["files"][0]["text"], text);
    }
}
