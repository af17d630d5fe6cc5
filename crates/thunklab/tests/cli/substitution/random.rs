//! Every step of a random pure program is a program with the same result.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{page, without_labels};
use crate::support::Folder;

/// Every name is also global, so any capture changes a result instead of failing.
const PRELUDE: &str = "(define a 1) (define b 20) (define c 300) (define a_1 4000)
(define (f a) (+ a 7)) (define (g b) (* b 2)) (define (f_1 c) (- c))
(define (twice f) (lambda (a) (f (f a))))
(define (adder a) (define (f b) (+ a b)) f)
(define (both f g c) (define a 2) (- (f c) (g a)))
(define (scale a l) (map (lambda (b) (* a b)) l))";

const VARIABLES: [&str; 4] = ["a", "b", "c", "a_1"];
const PROCEDURES: [&str; 3] = ["f", "g", "f_1"];

/// `N` is a number, `F` a procedure and `L` a list. `V` and `P` are each one name throughout,
/// and `M` and `G` are a number and a procedure that use neither.
const NUMBERS: &[&str] = &[
    "(+ N N)",
    "(- N (* 2 N))",
    "(F N)",
    "(F N)",
    "(both F F N)",
    "(if (< N N) N N)",
    "(cond ((odd? N) N) ((and (> N 2) (or (< N 9) #f)) N) (else N))",
    "(let ((V N)) N)",
    "(let* ((V N) (b N)) N)",
    "(let ((P F)) (P N))",
    "(let () (define V M) (+ V N))",
    "((lambda (c) (define (P b) (+ V M)) (define V M) (+ (P N) N)) N)",
    "(let () (define P G) (define V (P M)) (P N))",
    "(let () (define (P V) M) (define t (P M)) (+ t (P N)))",
    "(letrec ((P (lambda (i) (if (= i 0) M (h (- i 1))))) (h (lambda (i) (+ 1 (P i))))) (+ N (P 1)))",
    "(letrec ((V M) (P G)) N)",
    "(let P ((i 2) (V N)) (if (= i 0) V (P (- i 1) (+ V M))))",
    "(let P ((i 1)) (define V (if (= i 0) M (P 0))) (+ V i))",
    "(do ((i 0 (+ i 1)) (V N N)) ((= i 1) V))",
    "(case (modulo N 2) ((0) N) (else N))",
    "(car L)",
    "(apply + L)",
    "(apply (lambda (V . l) (+ N (car l))) N L)",
    "(fold-left (lambda (V i) (+ i N)) N L)",
    "(let () (define s (cons-stream N s)) (stream-car (stream-cdr (stream-cdr s))))",
];

const FUNCTIONS: &[&str] = &[
    "(lambda (V) N)",
    "(lambda (b) (define V M) N)",
    "(adder N)",
    "(twice F)",
    "(let ((V N)) F)",
    "(let () (define (P V) M) P)",
    "(letrec ((P (lambda (i) (if (odd? i) (P (+ i 1)) (+ i M))))) P)",
    "(car (list F F))",
    "(vector-ref (vector F N) 0)",
    "(car (map (lambda (V) F) L))",
];

const LISTS: &[&str] = &[
    "(list N N)",
    "(cons N L)",
    "(map F L)",
    "(scale N L)",
    "(map (lambda (P) (P N)) (list F F))",
];

/// Spends the choices one by one, so that shrinking them shrinks the program.
fn fill(shape: &str, hidden: &[&str], depth: usize, choose: &mut dyn FnMut() -> usize) -> String {
    let own = [VARIABLES[choose() % 4], PROCEDURES[choose() % 3]];
    let without_own = [hidden, &own].concat();
    let part = |character: char| {
        let (shapes, names, simplest) = match character {
            'V' => return own[0].to_owned(),
            'P' => return own[1].to_owned(),
            'N' | 'M' => (NUMBERS, &VARIABLES[..], "3"),
            'F' | 'G' => (FUNCTIONS, &PROCEDURES[..], "abs"),
            'L' => (LISTS, &[][..], "'(5 6)"),
            other => return other.to_string(),
        };
        let is_apart = matches!(character, 'M' | 'G');
        let hidden = if is_apart { &without_own } else { hidden };
        if depth > 0 && choose() % 4 < depth {
            return fill(shapes[choose() % shapes.len()], hidden, depth - 1, choose);
        }
        let name = names.get(choose() % (names.len() + 1));
        let name = name.filter(|name| !hidden.contains(name));
        name.unwrap_or(&simplest).to_string()
    };
    shape.chars().map(part).collect()
}

/// The expressions of each derivation, with its result last. Those that are abridged are left out.
fn derivations(page: &str) -> Vec<Vec<String>> {
    let (mut open, mut ended) = (Vec::<Vec<String>>::new(), Vec::new());
    for line in page.lines() {
        let text = line.trim_start_matches("│ ");
        let level = (line.len() - text.len()) / "│ ".len();
        let expression = text.trim_start_matches(['»', '→', ' ']);
        if expression.starts_with(';') || text.contains('^') || text.is_empty() {
            continue;
        }
        open.resize(level + 1, Vec::new());
        let result = expression.strip_prefix("=> ");
        if !expression.contains('…') {
            open[level].push(without_labels(result.unwrap_or(expression)));
        }
        ended.extend(result.and_then(|_| open.pop()));
    }
    ended.extend(open.into_iter().rev());
    ended
}

/// Runs the first 300 steps after the program, which must end in a number. By name there may be millions.
pub fn check(program: &str, strategy: &str, flags: &[&str]) {
    let flags = [flags, &["--form", "last", "--max-events", "300"]].concat();
    let page = page(program, strategy, &flags);
    let derivations = derivations(&page);
    let steps = derivations.concat().join("\n");
    let folder = Folder::with(&[("p.scm", &format!("{program}\n{steps}"))]);
    let ran = folder.run(&["run", "-s", strategy, "p.scm"]);
    assert_eq!(ran.status, 0, "{strategy}: {program}\n{}", ran.stderr);
    // A procedure prints with its name, which a step may have changed.
    let nameless = |line: &str| line.split("#[").next().unwrap().to_owned();
    let mut values = ran.stdout.lines().map(nameless);
    let result = values.next();
    let mut last = None;
    for steps in &derivations {
        let values: Vec<String> = values.by_ref().take(steps.len()).collect();
        for (step, value) in steps.iter().zip(&values) {
            assert_eq!(Some(value), values.last(), "{strategy}: {step}\n{page}");
        }
        assert_eq!(values.len(), steps.len());
        last = values.last().cloned();
    }
    assert_eq!(last, result, "{strategy}: {page}");
}

proptest! {
    #![proptest_config(Config {
        // `PROPTEST_CASES=2000` tries more.
        cases: std::env::var("PROPTEST_CASES").map_or(20, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    })]

    #[test]
    fn every_step_gives_the_result(choices in prop::collection::vec(0..10_000usize, 150)) {
        let mut choices = choices.into_iter();
        let program = fill("(+ N N)", &[], 3, &mut || choices.next().unwrap_or(3));
        let program = format!("{PRELUDE}\n{program}");
        for strategy in ["value", "name", "need"] {
            check(&program, strategy, &[]);
        }
        check(&program, "name", &["--expand-first"]);
    }
}
