//! Malformed forms: what is blamed, and what is said.

use thunklab_syntax::{Dialect, Expander};

use crate::{assert_faults, expand_in};

#[test]
fn malformed_forms() {
    assert_faults(&[
        (
            "(define (f) (if))",
            "(if)",
            "it has 0 parts, and takes 2 or 3 write `(if test consequent alternative)`",
        ),
        ("(let (x 1) x)", "x", "in its own parentheses"),
        ("(let ((x)) x)", "(x)", "`(name value)`"),
        ("(let loop ())", "(let loop ())", "body is missing"),
        ("(define (f))", "(define (f))", "body is missing"),
        ("(define x)", "(define x)", "value is missing"),
        ("(define x 1 2)", "2", "one value"),
        ("(define () 1)", "()", "expected a name"),
        ("(lambda (x 1) x)", "1", "expected a name"),
        ("(lambda (x y . x) x)", "x", "bound twice"),
        ("(set! (car x) 1)", "(car x)", "expected a name"),
        ("(cond else 1)", "else", "a clause in parentheses"),
        ("(case 1 (1 2))", "1", "a list of data"),
        (
            "(if a (define b 1))",
            "(define b 1)",
            "where an expression is needed",
        ),
        (
            "(when a (begin (define b 1)))",
            "(define b 1)",
            "where an expression is needed",
        ),
        ("(f a . b)", "(f a . b)", "cannot hold a dot"),
        ("(f a, b)", ", b", "not commas"),
        ("`(a . ,@b)", ",@b", "among the items"),
        ("(f '#0=(a) '#0#)", "#0#", "same quoted datum"),
        (
            "(define-record-type t (make b) t? (a get))",
            "b",
            "not one of the fields",
        ),
    ]);
}

#[test]
fn a_keyword_is_not_a_value() {
    assert_faults(&[
        ("(map quote '(4 5 6))", "quote", "is a keyword"),
        ("(set! if 1)", "if", "is a keyword"),
    ]);
}

#[test]
fn a_mistyped_declaration_is_named_with_the_choices() {
    assert_faults(&[
        (
            "(define (f (x lazy-mem)) x)",
            "lazy-mem",
            "`by-algol-name`, `by-text` did you mean `lazy-memo`?",
        ),
        (
            "(let (((x eager) 1)) x)",
            "eager",
            "`eager` is not a declaration",
        ),
        ("(lambda ((x 'lazy)) x)", "'lazy", "not a declaration"),
        (
            "#lang racket (lambda ((x lzay)) x)",
            "lzay",
            "did you mean `lazy`?",
        ),
    ]);
}

#[test]
fn what_is_left_out_says_so() {
    assert_faults(&[
        ("(f 1+2i)", "1+2i", "complex numbers are left out"),
        ("(f #u8(1 2))", "#u8", "bytevectors are left out"),
        (
            "(define-library (a))",
            "(define-library (a))",
            "`define-library` is left out",
        ),
        ("(lambda () (include \"a\"))", "(include \"a\")", "left out"),
        (
            "(import (prefix (my tools) s:))",
            "(prefix (my tools) s:)",
            "left out",
        ),
    ]);
}

#[test]
fn every_keyword_survives_any_parts_and_blames_a_part_of_its_text() {
    let parts = [
        "a",
        "1",
        "\"s\"",
        "()",
        "(a)",
        "(())",
        "(a . b)",
        "((a 1))",
        "((a) (a))",
    ];
    let mut lists = vec![String::new()];
    for length in 0..3 {
        let longest = lists[lists.len() - parts.len().pow(length)..].to_vec();
        lists.extend(
            longest
                .iter()
                .flat_map(|list| parts.map(|part| format!("{list} {part}"))),
        );
    }
    for dialect in [Dialect::Mixed, Dialect::Mit, Dialect::Racket] {
        for keyword in Expander::new(dialect).keywords() {
            for list in &lists {
                let text = format!("({keyword}{list})");
                if let Err(error) = &expand_in(dialect, &text)[0] {
                    assert!(
                        error.span.start < error.span.end && error.span.end as usize <= text.len(),
                        "{text}"
                    );
                }
            }
        }
    }
}
