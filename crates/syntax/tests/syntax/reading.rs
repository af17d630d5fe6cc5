//! R7RS's lexical syntax.

use thunklab_syntax::{Dialect, FileId, Number, Reader, character_name, symbol_needs_bars};

use crate::{assert_each, data, read_in, render};

#[test]
fn lists_vectors_and_abbreviations() {
    assert_each(
        data,
        &[
            ("(a (b) () . c)", "(a (b) () . c)"),
            (
                "(a . (b . (c))) (a . (b . c)) (a . ())",
                "(a b c) (a b . c) (a)",
            ),
            (
                "(a . 'b) (a . #(b)) (a . #;(x) (b) #;c)",
                "(a quote b) (a . #(b)) (a b)",
            ),
            (
                "'a`(b,c,@d)",
                "(quote a) (quasiquote (b (unquote c) (unquote-splicing d)))",
            ),
            ("#0=(a . #0#)", "#0=(a . #0#)"),
            ("#;(a b) c #; #; d e f '#;g h", "c f (quote h)"),
            ("#t #false #!default", "#t #f Marker(Default)"),
        ],
    );
}

#[test]
fn a_misplaced_dot_or_label_spoils_only_its_datum() {
    for text in [
        "(. a)",
        "(a .)",
        "(a . b c)",
        "(a . b . c)",
        "#(a . b)",
        "(a . (b) c)",
        "(a . (b) . c)",
        "(a . (. b))",
        "(a . (b . c) d)",
        "(a . (b . c) (d))",
        "(a . (b . c d))",
        ".",
        "(a ')",
        "#0#",
        "#0=#0#",
        "(#;#0=a #0#)",
    ] {
        assert_eq!(data(&format!("{text} next")), "! next", "for {text}");
    }
}

#[test]
fn characters_strings_and_symbols() {
    assert_each(
        data,
        &[
            (
                r"#\a #\A #\( #\x #\x3bb #\Space #\altmode (#\))",
                r"'a' 'A' '(' 'x' 'λ' ' ' '\u{1b}' (')')",
            ),
            (r#""a\tb\x41;\\\"""#, r#""a\tbA\\\"""#),
            ("\"one \\  \n   two\"", r#""one two""#),
            (r#"#lang racket "\x41;\u3bb\101\e""#, r#""A;λA\u{1b}""#),
            (
                r"|a b| a|B|c |\x41;| |1| ... 1+ -> +.a",
                "a b aBc A 1 ... 1+ -> +.a",
            ),
            (r#""\q" #\nothing #\xd800 next"#, "! ! ! next"),
        ],
    );
}

#[test]
fn numbers() {
    let number = |text: &str| Number::parse(text, 10).map_or("none".into(), |n| render::number(&n));
    assert_each(
        number,
        &[
            ("-17", "-17"),
            (
                "+123456789012345678901234567890",
                "123456789012345678901234567890",
            ),
            ("-6/4", "-3/2"),
            ("6/3", "2"),
            ("1.", "1.0"),
            ("-.5e1", "-5.0"),
            ("1D2", "100.0"),
            ("-0.0", "-0.0"),
            ("1e400", "inf"),
            ("-inf.0", "-inf"),
            ("+nan.0", "NaN"),
            ("#e1.25", "5/4"),
            ("#e12e-1", "6/5"),
            ("#i1/4", "0.25"),
            ("#x-fF", "-255"),
            ("#e#b101", "5"),
            ("#x1.8", "1.5"),
        ],
    );
    for text in [
        "",
        "+",
        ".",
        "1/0",
        "1/-2",
        "1_0",
        "--1",
        "inf.0",
        "1e",
        "e1",
        "1.2.3",
        "#x#x1",
        "#é",
        "#e+inf.0",
        "#e1e99999999",
    ] {
        assert_eq!(number(text), "none", "for {text}");
    }
    assert_eq!(
        Number::parse("1e2", 16),
        Some(Number::Integer(0x1e2.into()))
    );
    assert_eq!(Number::parse("1", 99), None);
}

#[test]
fn what_is_written_reads_back() {
    for name in [
        "", ".", "a b", "1", "1e3", "+i", "#t", "a;b", "a|b", "a,b", "(", "\u{3000}",
    ] {
        assert!(symbol_needs_bars(name, Dialect::Mixed), "{name}");
    }
    for name in ["a", "Ab", "1+", "...", "a#", "a.b", "λ", "-"] {
        assert!(!symbol_needs_bars(name, Dialect::Mixed), "{name}");
    }
    assert!(symbol_needs_bars("Ab", Dialect::Mit));
    assert_eq!(
        [' ', '\0', 'a'].map(character_name),
        [Some("space"), Some("null"), None]
    );
}

#[test]
fn the_reader_stops_just_after_a_datum() {
    let text = "(a b) rest\n";
    let mut reader = Reader::for_data(FileId(3), Dialect::Mixed);
    let span = reader.read(text).unwrap().unwrap().span;
    assert_eq!(
        (span.file, span.start, span.end, reader.offset()),
        (FileId(3), 0, 5, 5)
    );
    assert_eq!(render::datum(&reader.read(text).unwrap().unwrap()), "rest");
    assert!(reader.read(text).is_none());
}

#[test]
fn data_get_no_repairs() {
    let text = "> ’a −1";
    let mut reader = Reader::for_data(FileId(0), Dialect::Mixed);
    let read: Vec<_> = std::iter::from_fn(|| reader.read(text))
        .map(|d| render::datum(&d.unwrap()))
        .collect();
    assert_eq!(read, [">", "’a", "−1"]);
}

#[test]
fn only_text_that_more_input_could_mend_is_incomplete() {
    let incomplete = |text| {
        read_in(Dialect::Mixed, text)
            .remove(0)
            .unwrap_err()
            .incomplete
    };
    for text in [
        "(a", "(a\n(b)", "\"a", "\"a\\", "#| a", "'", "#;", "|a", "(a . ", "#\\",
    ] {
        assert!(incomplete(text), "{text}");
    }
    for text in [")", "(a]", "#z", "(a #z"] {
        assert!(!incomplete(text), "{text}");
    }
}

#[test]
fn a_datum_is_written_as_it_is_read() {
    let writer = thunklab_syntax::Writer {
        dialect: Dialect::Mit,
        enough: 200,
        source: &|_| None,
    };
    for text in [
        r"(|a;b| |x y| || |1| |a\|b| |Big| plain . |.|)",
        r#"#("a\"b\\c\n\x1b;" #\space #\a #\x1 #t)"#,
        "(1 -2/3 1.5 +inf.0 -inf.0 +nan.0 #!default)",
        "#0=(a . #0#)",
    ] {
        let datum = read_in(Dialect::Mit, text).remove(0).unwrap();
        assert_eq!(writer.datum(&datum), text);
    }
}
