//! What becomes of thunks, and what is live in the heap. The figures are worked out by hand.

use thunklab_evaluator::{BandKind, Collection, Detail, HeapSample, Holder, Interpreter, Options};

use crate::harness::{describe, interpreter};

const FOLDL: &str = "(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))";

fn ran(source: &str, strategy: &str, change: impl Fn(&mut Options)) -> Interpreter {
    let mut options = Options::default();
    change(&mut options);
    let mut interpreter = interpreter(source, strategy, options, "");
    assert!(!describe(std::iter::from_fn(|| interpreter.next_form())).contains("error"));
    interpreter
}

fn peak(interpreter: &Interpreter) -> &HeapSample {
    let samples = interpreter.heap_samples().iter();
    samples.max_by_key(|it| it.words).unwrap()
}

#[test]
fn each_thunk_is_never_forced_used_once_or_shared() {
    for strategy in ["need", "name"] {
        let source = "(define (f a b c) (+ b c c c)) (f 1 2 3)";
        let run = ran(source, strategy, |it| it.detail = Detail::Tallies);
        let sites = run.view().tallies().sites;
        let classes: Vec<_> = sites
            .iter()
            .map(|it| (it.forced, it.shared, it.waited))
            .collect();
        // The call is one step, and the force of `b` another.
        assert_eq!(classes, [(0, 0, 0), (1, 0, 1), (1, 1, 2)]);
    }
}

#[test]
fn a_leak_is_found_at_the_place_that_makes_it() {
    let mean = "(define (upto a b) (if (> a b) '() (cons a (upto (+ a 1) b))))
        (define (sum l (t strict)) (if (null? l) t (sum (cdr l) (+ t (car l)))))
        (define (len l (n strict)) (if (null? l) n (len (cdr l) (+ n 1))))
        (define (mean l) (/ (sum l 0) (len l 0)))
        (mean (upto 1 5000))";
    let stream =
        "(define (from n) (cons-stream n (from (+ n 1)))) (define s (from 0)) (stream-ref s 5000)";
    let fold = format!("{FOLDL} (foldl + 0 (iota 5000))");
    for (source, strategy, place, holder) in [
        (&*fold, "need", "(f z (car l))", "a chain"),
        (
            mean,
            "lazy-lists+declarations=honor",
            "(cons a (upto (+ a 1) b))",
            "l for (len l 0)",
        ),
        (stream, "need", "(cons-stream n (from (+ n 1)))", "s"),
    ] {
        let run = ran(source, strategy, |it| it.heap_interval = Some(997));
        let band = &peak(&run).bands[0];
        assert_eq!(run.place(band.span.unwrap()).text(), place);
        let found = match &band.holder {
            _ if band.kind == BandKind::Thunks && band.chain > 1000 => "a chain".to_owned(),
            Holder::Global(name) => name.to_string(),
            Holder::Variable(name, Some(at)) => format!("{name} for {}", run.place(*at).text()),
            other => format!("{other:?}"),
        };
        assert_eq!(found, holder);
    }
}

#[test]
fn samples_do_not_depend_on_when_garbage_is_collected() {
    let source =
        format!("{FOLDL} (define kept (iota 30)) (foldl (lambda (a b) (cons b a)) '() kept)");
    let [usual, always] = [Collection::Normal, Collection::Always].map(|collection| {
        ran(&source, "need", |it| {
            (it.heap_interval, it.collection) = (Some(1), collection)
        })
    });
    let steps = usual.counts().calls + usual.counts().forces;
    assert_eq!(usual.heap_samples().len() as u64, steps - 1);
    assert_eq!(usual.heap_samples(), always.heap_samples());
    let kept = &peak(&usual).bands;
    let kept = kept
        .iter()
        .find(|it| it.holder == Holder::Global("kept".into()));
    assert_eq!(kept.unwrap().words, 60);
}
