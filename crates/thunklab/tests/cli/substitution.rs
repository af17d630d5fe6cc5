mod random;

use crate::support::{Folder, finish, thunklab};
use crate::trace::{THROUGH_THE_LIBRARY, events, lecture, trace};

const LEXICAL: [&str; 5] = ["value", "name", "need", "declared", "lazy-lists"];

/// On a page so wide that each step is one line.
fn page(program: &str, strategy: &str, more: &[&str]) -> String {
    let call = ["trace", "--substitution", "-e", program, "-s", strategy];
    let folder = Folder::with(&[]);
    let mut command = folder.command(&[&call, more].concat());
    command.env("COLUMNS", "60000");
    let ran = finish(command, "");
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.stdout
}

/// Those of the last form.
fn steps(program: &str, strategy: &str) -> Vec<String> {
    steps_with(program, strategy, &[])
}

fn steps_with(program: &str, strategy: &str, flags: &[&str]) -> Vec<String> {
    let page = page(program, strategy, &[flags, &["--form", "last"]].concat());
    let lines = page.lines();
    let steps = lines.filter_map(|line| line.strip_prefix("» ").or(line.strip_prefix("→ ")));
    steps.map(str::to_owned).collect()
}

fn without_labels(step: &str) -> String {
    let mut parts = step.split('#');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| match part.split_once(':') {
        Some((number, rest)) if number.parse::<u64>().is_ok() => text + rest,
        _ => text + "#" + part,
    })
}

#[test]
fn a_procedure_that_is_the_result_is_written_out() {
    let program = "(define (adder n) (lambda (x) (+ x n))) (adder (* 2 3))";
    let last = |strategy| steps(program, strategy).pop().unwrap();
    assert_eq!(last("value"), "(lambda (x) (+ x 6))");
    assert_eq!(last("name"), "(lambda (x) (+ x (* 2 3)))");
}

const SQUARES: &str = "
(define (square x) (* x x))
(define (sum-of-squares x y) (+ (square x) (square y)))
(define (f a) (sum-of-squares (+ a 1) (* a 2)))
(f 5)";

#[test]
fn by_value_operands_are_reduced_first() {
    let expected = [
        "(f 5)",
        "(sum-of-squares (+ 5 1) (* 5 2))",
        "(sum-of-squares 6 (* 5 2))",
        "(sum-of-squares 6 10)",
        "(+ (square 6) (square 10))",
        "(+ (* 6 6) (square 10))",
        "(+ 36 (square 10))",
        "(+ 36 (* 10 10))",
        "(+ 36 100)",
    ];
    assert_eq!(steps(SQUARES, "value"), expected);
    assert_eq!(
        steps(SQUARES, "value+order=right-to-left")[2],
        "(sum-of-squares (+ 5 1) 10)"
    );
}

/// Those of the last form, in the book's order.
fn expanded_first(program: &str) -> Vec<String> {
    steps_with(program, "name", &["--expand-first"])
}

#[test]
fn the_books_order_expands_fully_and_then_reduces() {
    let expected = [
        "(f 5)",
        "(sum-of-squares (+ 5 1) (* 5 2))",
        "(+ (square (+ 5 1)) (square (* 5 2)))",
        "(+ (* (+ 5 1) (+ 5 1)) (square (* 5 2)))",
        "(+ (* (+ 5 1) (+ 5 1)) (* (* 5 2) (* 5 2)))",
        "(+ (* 6 (+ 5 1)) (* (* 5 2) (* 5 2)))",
        "(+ (* 6 6) (* (* 5 2) (* 5 2)))",
        "(+ 36 (* (* 5 2) (* 5 2)))",
        "(+ 36 (* 10 (* 5 2)))",
        "(+ 36 (* 10 10))",
        "(+ 36 100)",
    ];
    assert_eq!(expanded_first(SQUARES), expected);
    for strategy in ["value", "need", "declared"] {
        let ran = trace(SQUARES, strategy, &["--substitution", "--expand-first"]);
        ran.gives(2, "").says("does not pass them by name");
    }
}

#[test]
fn in_the_books_order_a_test_or_an_effect_does_not_wait() {
    assert_eq!(
        expanded_first("(define (f n) (if (= n 1) n 0)) (+ (* 2 3) (f (- 2 1)))")[1..],
        [
            "(+ (* 2 3) (if (= (- 2 1) 1) (- 2 1) 0))",
            "(+ (* 2 3) (if (= 1 1) (- 2 1) 0))",
            "(+ (* 2 3) (if #t (- 2 1) 0))",
            "(+ (* 2 3) (- 2 1))",
            "(+ 6 (- 2 1))",
            "(+ 6 1)",
        ]
    );
    let gcd = page(&lecture("gcd"), "name", &["--expand-first"]);
    assert!(gcd.contains("18 of remainder"), "{gcd}");
    let writes = "(define p (list 1)) (+ (car p) (begin (set-car! p 5) 1))";
    assert_eq!(
        expanded_first(writes)[3],
        "(+ 1 (begin (set-car! '(1) 5) 1))"
    );
}

#[test]
fn a_step_defines_the_local_procedures_that_it_uses() {
    let program = "(define (make n) (define (get) n) get)
                   (define (add a b) (+ (a) (b))) (add (make 1) (make 2))";
    assert_eq!(
        steps(program, "value")[2..],
        [
            "(let () (define (get) 1) (define (get_1) 2) (add get get_1))",
            "(let () (define (get) 1) (define (get_1) 2) (+ (get) (get_1)))",
            "(let () (define (get_1) 2) (+ 1 (get_1)))",
            "(+ 1 2)",
        ]
    );
}

#[test]
fn a_local_name_captures_nothing() {
    for program in [
        "(define y 10) (define (f x) (define y 1) (+ x y)) (f (* y 2))",
        "(define y 10) (define (f x) (letrec ((y 1)) (+ x y))) (f (* y 2))",
        "(define (y) 10) (define (f x) (let y ((i 1)) (if (= i 0) x (y 0)))) (f (y))",
        "(define (go f n) (define (go g n) n) (if (= n 0) 1 (+ 1 (f go (- n 1))))) (go go 1)",
        "(define k 100) (define (scale k l) (map (lambda (x) (* k x)) l)) (car (scale 2 (list 1)))",
        "(define (f x) (define (list a) a) (list x)) (f (car (list 1)))",
        "(define (id x) x) (define (f) (define s (id (cons-stream 1 s))) (stream-ref s 2)) (f)",
        "(define (list . a) 5) (define (f) (cons - '())) ((car (f)) 1)",
        "(define (f) 1) (define g f) (define (f) 2) (+ (g) (f))",
    ] {
        for strategy in LEXICAL {
            random::check(program, strategy, &[]);
        }
    }
}

#[test]
fn a_requirement_is_shown_as_it_is_written() {
    let folder = Folder::with(&[
        ("a.rkt", "#lang racket\n(provide n) (define n (+ 1 2))"),
        ("b.rkt", "#lang racket\n(require \"a.rkt\") n"),
    ]);
    let ran = folder.run(&["trace", "--substitution", "b.rkt"]);
    ran.shows("» (require \"a.rkt\")");
}

#[test]
fn by_name_copies_change_apart_and_by_need_together() {
    let program = "(define (square x) (* x x)) (square (+ 5 1))";
    assert_eq!(
        steps(program, "name")[1..],
        ["(* (+ 5 1) (+ 5 1))", "(* 6 (+ 5 1))", "(* 6 6)"]
    );
    assert_eq!(
        steps(program, "need")[1..],
        ["(* #1:(+ 5 1) #1:(+ 5 1))", "(* 6 6)"]
    );
}

#[test]
fn the_calls_of_remainder_can_be_counted() {
    for (strategy, calls) in [("name", 18), ("need", 4), ("value", 4)] {
        let page = page(&lecture("gcd"), strategy, &[]);
        let lines: Vec<&str> = page.lines().collect();
        let marked = lines.windows(2).filter(|pair| {
            let column = pair[1].find('^').unwrap_or(usize::MAX);
            String::from_iter(pair[0].chars().skip(column)).starts_with("(remainder ")
        });
        assert_eq!(marked.count(), calls, "{page}");
        assert!(page.contains(&format!("{calls}th call of remainder\n")));
    }
}

#[test]
fn twice_shows_its_operand_twice() {
    let operand = r#"(begin (write-line "eval arg") 222)"#;
    assert_eq!(
        steps(&lecture("twice"), "name")[1],
        format!(r#"(begin (write-line "inside foo") (+ {operand} {operand}))"#)
    );
}

#[test]
fn every_step_is_an_expression_with_the_same_value() {
    let mut programs = ["gcd", "relay", "which-x", "thunk-as-operator"]
        .map(lecture)
        .to_vec();
    programs.extend(
        [
            SQUARES,
            "(define y 1) (define (k x) (lambda (y) (+ x y))) ((k y) 10)",
            "(define y 1) (define y_1 5) (define (k a) (lambda (y) (+ a y y_1))) ((k y) 10)",
            "(define y 1) (define (k a) (lambda (y) (lambda (y_1) (+ a y y_1)))) (((k y) 10) 100)",
            "(define (k a) (lambda (list) ((car a) list))) ((k (list -)) 3)",
            "(define (k a) (lambda (if) (+ a if))) ((k (if #t 1 2)) 3)",
            "(define |x y| 1) (define (k a) (lambda (|x y|) (+ a |x y|))) ((k |x y|) 10)",
            "(vector '|a;b| '(|x y| |1|) (+ 1 2))",
            "(define (k f) (let ((car 2)) (f (list car)))) (k car)",
            "(define (sign n) (cond ((< n 0) 'minus) ((and (number? n) (= n 0)) 'zero)
               ((or #f (assv n '((1 . one)))) => cdr) (else (when #t (unless #f 'many)))))
             (vector (sign -1) (sign 0) (sign 1) (sign (+ 1 1)))",
            "(define (f . rest) (let* ((a (car rest)) (a (+ a a))) (case a ((2) `(,a \"s\" #\\x)) (else 0))))
             (f 1 2)",
            "(define-syntax either (syntax-rules () ((_ a b) (let ((t a)) (if t t b)))))
             (let ((t 5)) (either #f t))",
            "(define (from n) (cons-stream n (from (+ n 1)))) (stream-car (stream-cdr (from 1)))",
            "(define (compose f g) (lambda (x) (f (g x))))
             ((car (list (compose - (lambda (x) (* x x))))) (apply + '(1 2)))",
        ]
        .map(str::to_owned),
    );
    for (program, strategy) in programs.iter().flat_map(|p| LEXICAL.map(|s| (p, s))) {
        let steps = steps(program, strategy);
        assert!(steps.len() > 1, "{strategy}: {program}");
        let all = without_labels(&steps.join("\n"));
        let ran = thunklab(&["run", "-s", strategy, "-e", program, "-e", &all]);
        let values: Vec<&str> = ran.stdout.lines().collect();
        let expected = vec![values[0]; steps.len() + 1];
        assert_eq!(values, expected, "{strategy}:\n{all}\n{}", ran.stderr);
    }
}

#[test]
fn every_call_is_a_step_even_inside_the_library() {
    for strategy in LEXICAL {
        let events = events(THROUGH_THE_LIBRARY, strategy, &[]);
        let count = |name: &str| events.last().unwrap()["counts"][name].as_u64().unwrap();
        let page = page(THROUGH_THE_LIBRARY, strategy, &[]);
        let steps = page.matches(" call of ").count() + page.matches("into the body").count();
        assert_eq!(
            steps as u64,
            count("calls") + count("primitive_calls"),
            "{page}"
        );
    }
}

#[test]
fn it_says_where_it_is_no_true_picture() {
    let cases = [
        (lecture("count-add"), "need", "of assignment"),
        (
            "(begin (set-car! (list 1) 2) 3)".to_owned(),
            "value",
            "of assignment",
        ),
        (
            "(let ((p (list 1))) (eq? p p))".to_owned(),
            "value",
            "of identity",
        ),
        (lecture("which-x"), "dynamic", "of dynamic scope"),
        (
            "(+ 1 (call/cc (lambda (k) (k 1))))".to_owned(),
            "value",
            "of a continuation",
        ),
        (
            "(guard (e (#t 1)) (car 0))".to_owned(),
            "name",
            "a caught error",
        ),
    ];
    for (program, strategy, reason) in cases {
        let ran = trace(&program, strategy, &["--substitution", "--form", "last"]);
        ran.shows(reason).shows("`thunklab diagram`").shows("=> ");
    }
    assert!(!page(&lecture("twice"), "name", &[]).contains("diagram"));
}

#[test]
fn an_assigned_parameter_stays_a_name() {
    let program = "(define (f x) (set! x 2) x) (f 1)";
    assert_eq!(
        steps(program, "value"),
        ["(f 1)", "(begin (set! x 2) x)", "x"]
    );
}

#[test]
fn an_expression_that_doubles_at_each_call_is_abridged() {
    let program = "(define (grow x) (grow (+ x x))) (grow 1)";
    for strategy in ["name", "need"] {
        let page = page(program, strategy, &["--max-events", "100"]);
        assert!(page.contains("100th call of grow") && !page.contains("101st"));
        assert!(page.lines().all(|line| line.len() < 6_000));
    }
}

#[test]
fn it_takes_no_flag_that_it_would_ignore() {
    for flags in [["--depth", "1"], ["--procedure", "f"], ["--format", "json"]] {
        let ran = trace("1", "value", &[&["--substitution"], &flags[..]].concat());
        ran.gives(2, "").says("--substitution");
    }
}

#[test]
fn a_conditional_keeps_its_keyword_however_it_is_written() {
    let cond = "(cond (#f 1) (#f 2) (else 3))";
    for (program, expected) in [
        ("(define (f x) (COND (x 1) (x 2) (ELSE 3)))", cond),
        ("(define (f x) {cond[x 1][x 2][else 3]})", cond),
        ("(define (f x) (#|why|# and x 1))", "(and #f 1)"),
        ("(define (f x) (WHEN x 1))", "(when #f 1)"),
        ("(define (f x) (UNLESS x 1))", "(unless #f 1)"),
        (
            "(define-syntax and (syntax-rules () ((_ a b) (if a b 7)))) (define (f x) (and x 1))",
            "(if #f 1 7)",
        ),
    ] {
        let flags = ["--dialect", "mit", "--form", "last"];
        let page = page(&format!("{program} (f #f)"), "value", &flags);
        assert!(page.contains(&format!("→ {expected}\n")), "{page}");
    }
}

#[test]
fn a_renamed_parameter_takes_a_name_that_is_not_in_use() {
    let program = "(define y 1) (define y_1 5) (define (k a) (lambda (y) (+ a y y_1))) ((k y) 10)";
    assert_eq!(
        steps(program, "name")[1],
        "((lambda (y_2) (+ y y_2 y_1)) 10)"
    );
}

#[test]
fn a_symbol_keeps_its_bars() {
    let program = "(list '|a;b| '|x y| #xff)";
    assert_eq!(steps(program, "value")[0], program);
}

#[test]
fn an_even_stream_is_written_with_stream_cons() {
    let program = "(import (srfi 41))
                   (define-stream (from n) (stream-cons n (from (+ n 1))))
                   (stream-car (stream-cdr (from 1)))";
    let ran = Folder::with(&[("p.scm", program)]).ends("trace p.scm --substitution -s value", 0);
    ran.shows("→ (stream-car (stream-cdr (stream-cons 1 (from (+ 1 1)))))");
    assert!(
        !ran.stdout.contains("stream-pair") && !ran.stdout.contains("delay"),
        "{}",
        ran.stdout
    );
}
