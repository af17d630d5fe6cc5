//! Files as people save and paste them.

use thunklab_syntax::{Dialect, Encoding, Source};

use crate::{assert_each, assert_faults, core, data, read_in, render};

fn decoded(bytes: &[u8]) -> String {
    Source::decode("a.scm", bytes).map_or_else(|message| message, |source| source.text().to_owned())
}

#[test]
fn line_ends_and_byte_order_marks() {
    assert_eq!(decoded(b"; a\r\n1\r2\n"), "; a\n1\n2\n");
    assert_eq!(decoded(b"\xef\xbb\xbf(a)"), "(a)");
    assert_eq!(decoded(b"\xff\xfe(\0\xbb\x03)\0"), "(λ)");
    assert_eq!(decoded(b"\xfe\xff\0(\x03\xbb\0)"), "(λ)");
}

/// The bytes are those that `iconv` gives.
#[test]
fn a_label_names_the_encoding_and_nothing_is_guessed() {
    let rows: [(&str, &[u8], &str); 7] = [
        ("latin1", b"caf\xe9", "café"),
        ("cp1250", b"\xa3\xf3d\x9f", "Łódź"),
        ("CP1251", b"\xec\xe8\xf0", "мир"),
        ("euc-kr", b"\xc7\xd1\xb1\xdb", "한글"),
        // In each of these, the second byte of a character is a backslash.
        ("gbk", b"\xd6\xd0\xd5\x5c", "中誠"),
        ("shift_jis", b"\x95\x5c", "表"),
        ("big5", b"\xb3\x5c", "許"),
    ];
    for (label, inside, text) in rows {
        let bytes = [b"1\r\n\"", inside, b"\" next"].concat();
        let source = Source::decode_as("a.scm", &bytes, label.parse().unwrap()).unwrap();
        assert_eq!(data(source.text()), format!("1 \"{text}\" next"));
        let refusal = decoded(&bytes);
        assert!(refusal.starts_with("a.scm:2: "), "{refusal}");
        assert!(refusal.contains("as UTF-8") && refusal.contains("--encoding"));
    }
    let marked = Source::decode_as("", "\u{feff}é".as_bytes(), "gbk".parse().unwrap());
    assert_eq!(marked.unwrap().text(), "é");
    for label in ["klingon", "", "iso-2022-kr"] {
        assert!(label.parse::<Encoding>().is_err(), "{label}");
    }
}

#[test]
fn invalid_bytes_may_stand_only_in_comments() {
    let with_invalid = |text: &str| {
        let bytes = text.bytes().map(|it| if it == b'?' { 0xe9 } else { it });
        decoded(&bytes.collect::<Vec<u8>>())
    };
    for text in [
        "; ?\n(a b)",
        "(a ;?\r b);?",
        "#| ? #| ? |# ?|#(a b)",
        "(a #;\"?\" #;(? '? #\\? #;?) b)",
        "#;#;? '(?)(a b)",
        "#!/bin/?\n(a b)",
    ] {
        assert_eq!(data(&with_invalid(text)), "(a b)", "{text}");
    }
    for text in [
        ";?\n\"?\"",
        "\ncaf?",
        "\n#\\?",
        "\n|;?|",
        "\n\"; ?\"",
        "\n#\\; ?",
        "#;? #|?|#\n?",
        "#;(a #;b)\n?",
        "#;(a\n(display \"?\")",
        "\"a\n?",
    ] {
        assert!(with_invalid(text).starts_with("a.scm:2: "), "{text}");
    }
    assert_eq!(decoded("\"\u{fffd}\"".as_bytes()), "\"\u{fffd}\"");
}

#[test]
fn what_is_not_plain_text_is_refused() {
    let wxme = decoded(b"#reader(lib\"read.ss\"\"wxme\")WXME0108 ## \n\0");
    assert!(
        wxme.starts_with("a.scm ") && wxme.contains("save it as plain text"),
        "{wxme}"
    );
    assert!(decoded(b"{\\rtf1\\ansi").contains("Rich Text"));
    assert!(decoded(b"(\0a\0)\0").contains("UTF-16 without a byte order mark"));
    assert!(decoded(b"\xff\xfe(\0a").contains("a.scm:1: this line is not valid UTF-16LE"));
}

#[test]
fn other_alphabets_and_spaces() {
    assert_eq!(
        data("(平方\u{3000}x\u{a0}y)\x0c\u{200b}z\x1a"),
        "(平方 x y) z"
    );
}

#[test]
fn a_language_line_chooses_the_dialect() {
    for (text, dialect) in [
        ("#lang racket", Some(Dialect::Racket)),
        ("#lang scheme\n1", Some(Dialect::Racket)),
        ("#lang racket/base ; why", Some(Dialect::Racket)),
        (
            "; 1.3\n#| by\nme |#\n#;(old)\n\n#lang sicp\n",
            Some(Dialect::Sicp),
        ),
        (
            "#!/usr/bin/racket\n#lang planet neil/sicp\n",
            Some(Dialect::Sicp),
        ),
        (
            "#lang planet dyoo/simply-scheme:2",
            Some(Dialect::SimplyScheme),
        ),
        (
            ";; DrRacket\n#reader(lib \"htdp-beginner-reader.ss\" \"lang\")((modname a))",
            Some(Dialect::Racket),
        ),
        ("; #lang racket", None),
    ] {
        assert_eq!(Dialect::of(text), dialect, "for {text}");
        assert!(
            data(&format!("{text}\nnext")).trim_start_matches("1 ") == "next",
            "for {text}"
        );
    }
    assert_faults(&[("#lang typed/racket\n1", "#lang typed/racket", "left out")]);
}

#[test]
fn block_comments_shebangs_and_brackets() {
    assert_each(
        data,
        &[
            ("#| a #| b |# c |# d", "d"),
            ("#! /usr/bin/env scheme\n1", "1"),
            ("(let ([x 1]) {f x})", "(let ((x 1)) (f x))"),
            ("```scheme\n(f)\n```\n", "(f)"),
        ],
    );
}

#[test]
fn a_session_with_one_of_the_books_evaluators_gives_its_inputs() {
    assert_each(
        data,
        &[
            (
                ";;; L-Eval input:\n(f 4)\n;;; L-Eval value:\n8\n(g)",
                "(f 4) (g)",
            ),
            (
                ";;; M-Eval input:\nf\n\n;;; M-Eval value:\n(compound-procedure (x)\n (x) <env>)\ng",
                "f g",
            ),
            (
                ";;; L-Eval input:\n(f)\n(g)\n57\n(1 2)\n;;; L-Eval value:\ndone",
                "(f) (g)",
            ),
            (";;; L-Eval input:\nx\n;;; L-Eval value: 1\ny", "x y"),
            (
                ";;; L-Eval value:\n; 1\ny\n;;; L-Eval value:\n\n(g)",
                "y (g)",
            ),
            (";;; L-Eval value:\n(1 2 ...\n;;; L-Eval input:\n(f)", "(f)"),
        ],
    );
}

#[test]
fn files_are_named_to_the_library() {
    for (text, name) in [
        ("(require \"a.scm\")", "a.scm"),
        ("(require (submod \"a.scm\" part))", "a.scm"),
        ("(use-modules ((my tools) #:select (f)))", "my/tools"),
        (
            "(require (planet \"sicp.ss\" (\"soegaard\" \"sicp.plt\" 2 1)))",
            "planet/soegaard/sicp.plt/sicp.ss",
        ),
    ] {
        assert_eq!(core(text), format!("(begin (#%require \"{name}\") ?)"));
    }
    assert_each(
        core,
        &[
            ("(load-option 'format)", "?"),
            ("(#%require (only racket/base time))", "?"),
            ("(require (planet neil/sicp))", "?"),
            ("(use srfi-1)", "?"),
            ("(import (only (srfi 1) fold))", "?"),
            ("(include \"a.scm\")", "(#load \"a.scm\")"),
            ("(provide (all-defined-out))", "?"),
            ("(declare (usual-integrations))", "?"),
        ],
    );
}

#[test]
fn forms_that_only_some_schemes_accept() {
    assert_each(
        core,
        &[
            ("(cons 1 ())", "(cons 1 '())"),
            (
                "(lambda () (f) (define a 1) a)",
                "(lambda () (frame (a.1) (begin (f) (init a.1 1) a.1)))",
            ),
            (
                "(define ((add a) b) (+ a b))",
                "(define add (lambda:add (a.1) (lambda (b.1) (+ a.1 b.1))))",
            ),
        ],
    );
}

#[test]
fn the_dialect_decides_letter_case() {
    let mit = read_in(Dialect::Mit, r#"(Ab |Ab| "Ab" #\A)"#)
        .remove(0)
        .unwrap();
    assert_eq!(render::datum(&mit), r#"(ab Ab "Ab" 'A')"#);
    assert_each(
        data,
        &[
            ("Ab #!fold-case Ab #!no-fold-case Ab", "Ab ab Ab"),
            ("#lang sicp\nAb", "Ab"),
            ("#lang r5rs\nAb", "ab"),
        ],
    );
}

#[test]
fn forms_around_an_unbalanced_one_are_read() {
    assert_eq!(
        data("(a)\n(define (f x)\n  (g x)\n\n(b\n(c)\n"),
        "(a) ! ! (c)"
    );
    assert_eq!(data("(a))\n(b)"), "(a) ! (b)");
    assert_eq!(data("(a\n(b)\n(c #z)\n(d)"), "! (b) ! (d)");
    assert!(read_in(Dialect::Mit, "(a))\n(b)").iter().all(Result::is_ok));
}

#[test]
fn indentation_shows_where_a_parenthesis_is_missing_or_surplus() {
    let form = "(define (f x)\n  (let ((a 1)\n    (+ a x)))";
    assert_faults(&[
        (
            &format!("1\n{form}\n\n(f 1)"),
            form,
            "`((a 1)` on line 3 should be closed before line 4",
        ),
        ("(f (g 1", "(f (g 1", "lacks 2 closing"),
        (
            "(define (f x)\n  (g x))\n  (h x))",
            ")",
            "already ends on line 2",
        ),
        ("(let ([x 1)) x)", ")", "needs `]`"),
        (
            "(begin (display \"a)\n(display \"b\"))",
            "\"",
            "never closed",
        ),
    ]);
    assert_eq!(
        crate::fault("(begin (display \"a)\n(display \"b\"))")
            .span
            .start,
        16
    );
}

#[test]
fn a_transcript_gives_its_forms_without_the_answers() {
    assert_each(
        data,
        &[
            ("> (f 1)\n> (g\n   2)\n> ", "(f 1) (g 2)"),
            ("1 ]=> (f)\n;Value: 3\n\n2 error> x\n", "(f) x"),
            (
                "> ; why\n> (f)\neval arg\n=> 444\n> (g)\n(16 25)\n#<procedure>",
                "(f) (g)",
            ),
            ("> (define x 1)\n(f x)", "(define x 1) (f x)"),
            ("> (f)\n1\n\n(g)\nx", "(f) (g) x"),
            (">\n(f\n> 1)", "> (f > 1)"),
        ],
    );
    assert_faults(&[
        ("> (f)\n(a b)", "(a b)", "looks like a transcript"),
        (
            "> (f)\n\ninside foo",
            "inside foo",
            "looks like a transcript",
        ),
    ]);
}

#[test]
fn typeset_marks_are_read_as_meant() {
    assert_each(
        data,
        &[
            ("’(1 2) ‘a", "(quote (1 2)) (quote a)"),
            ("‘(a ,b)", "(quasiquote (a (unquote b)))"),
            ("(display“a b”)", "(display \"a b\")"),
            ("(− n −1 a–b)", "(- n -1 a-b)"),
            ("\"“−’”\" don’t", "\"“−’”\" don’t"),
        ],
    );
    assert_eq!(core("−1"), "-1");
}

#[test]
fn other_stray_characters_are_named() {
    assert_faults(&[
        ("(f x）", "x）", "U+FF09"),
        ("(f x) ；why", "；why", "type `;`"),
        ("(f a\u{1}b)", "a\u{1}b", "U+0001"),
        ("(display \"a”)", "\"", "curly quote"),
    ]);
}
