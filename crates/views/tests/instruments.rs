//! Each instrument, on programs that are awkward to show.

use std::sync::Arc;

use thunklab_evaluator::{NamedStrategy, Source};
use thunklab_run::{Cause, Program};
use thunklab_strategies::Catalog;
use thunklab_text::{Screen, escape};
use thunklab_views::diagram::{Diagram, Stop, Style};
use thunklab_views::stepper::Stepper;
use thunklab_views::substitution::substitute;
use thunklab_views::trace::{self, Filter, FormChoice, TraceError};

fn program(name: &str, text: &str) -> Program {
    Program::new([Arc::new(Source::new(name, text))])
}

fn strategy(name: &str) -> NamedStrategy {
    Catalog::default().resolve(name).unwrap()
}

fn traced(program: &Program, style: trace::Style) -> String {
    let (mut out, all) = (Vec::new(), Filter::default());
    trace::trace(program, &strategy("need"), &all, style, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn substituted(program: &Program) -> String {
    let (mut out, screen) = (Vec::new(), Screen::default());
    substitute(
        program,
        &strategy("need"),
        &[],
        None,
        false,
        screen,
        &mut out,
    )
    .unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn no_instrument_passes_a_control_character_on() {
    let controls = "\x1b[2J\x07\x7f\u{9b}\u{202e}";
    let text = "(define (|f@| |a@| b) (set! |a@| \"@\") (display |a@|) (lambda () '|@|))
                (define |g@| (|f@| (display \"@\") \"@\"))
                (list (|g@|) \"@\") (error \"@\" '|@|)";
    let program = program(controls, &text.replace('@', controls));
    let both = ["value", "need"].map(strategy);
    let diagram = Diagram::new(&program, &both[1], Stop::End);
    let json = traced(&program, trace::Style::Json);
    let first: serde_json::Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
    assert_eq!(first["file"], controls);
    for page in [
        traced(&program, trace::Style::Text(Screen::default())),
        json,
        substituted(&program),
        diagram.svg(&Style::DEFAULT),
        diagram.text(&Style::DEFAULT),
        Stepper::new(
            &program,
            &both,
            &thunklab_explain::compare(&program, &both).differences,
            &Default::default(),
        )
        .html(),
        thunklab_explain::compare(&program, &both)
            .differences
            .remove(0)
            .explanation,
    ] {
        assert!(page.contains("[2J"), "{page:?}");
        assert_eq!(escape::visible_lines(&page), page);
    }
}

#[test]
fn a_diagram_shows_the_start_of_a_long_chain_of_promises() {
    let text = "(define p 0)
                (do ((i 0 (+ i 1))) ((= i 20000)) (let ((q p)) (set! p (delay q)) (force p)))";
    let diagram = Diagram::new(&program("p", text), &strategy("value"), Stop::End);
    let page = diagram.text(&Style::DEFAULT);
    assert!(
        page.contains("p: promise 20000 [q | = promise 19999"),
        "{page}"
    );
    assert!(diagram.svg(&Style::DEFAULT).len() < 200_000);
}

#[test]
fn substitution_abridges_a_long_chain_of_thunks() {
    let text = "(define (f x) x) (define (g n) (if (= n 0) 0 (f (g (- n 1))))) (g 150)";
    let page = substituted(&program("p", text));
    assert!(page.contains("\n=> 0\n"));
    assert!(page.lines().all(|line| line.matches(':').count() < 100));
}

#[test]
fn eval_may_be_given_other_code_in_each_run() {
    let text = "(define code '(list 1))
                (define (f x) (eval code system-global-environment))
                (f (set! code '(list 1 2 (display 3))))";
    let comparison =
        thunklab_explain::compare(&program("p", text), &["value", "need"].map(strategy));
    assert_eq!(comparison.runs[0].output(), "3");
    assert_eq!(comparison.differences[0].cause, Cause::UnusedOperand);
}

#[test]
fn a_form_is_chosen_by_its_line_in_the_last_source_that_has_one_there() {
    let texts = ["1\n(+ 1\n2) 3\n\n", "4"];
    let program = Program::new(texts.map(|text| Arc::new(Source::new("p", text))));
    let number = |choice: FormChoice| choice.number(&program, &strategy("value"));
    assert_eq!(
        [1, 2, 3].map(|line| number(FormChoice::Line(line)).unwrap()),
        [4, 2, 2]
    );
    assert_eq!(number(FormChoice::Last).unwrap(), 4);
    assert!(matches!(
        number(FormChoice::Line(4)),
        Err(TraceError::NoSuchLine(4))
    ));
}
