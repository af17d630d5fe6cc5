//! The geometry that every picture must have, as a still and through time.

use std::sync::Arc;

use thunklab_evaluator::{NamedStrategy, Source};
use thunklab_run::Program;
use thunklab_strategies::Catalog;

use super::geometry::rect;
use super::*;
use crate::diagram::Stop;
use crate::diagram::record::{Keep, record};

const AWKWARD: [&str; 9] = [
    "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 5)",
    "(define ring (list 1 2 3)) (set-cdr! (cddr ring) ring) (set-car! ring ring) (define b (cdr ring))",
    "(define tree '((1 (2 3)) ((4) 5) (((((6))))) 7 8 9 10 11)) (define v (vector tree '(a) car 1 2 3 4 5))",
    "(define (from n) (cons-stream n (from (+ n 1)))) (define s (from 0)) (stream-ref s 9)",
    "(define (counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n))) (define a (counter)) (define b (counter)) (a) (a) (b)",
    "(define all '()) (do ((i 0 (+ i 1))) ((= i 9)) (set! all (cons (lambda () i) all)))",
    "(define-record-type point (make x y) point? (x px set-px!) (y py)) (define p (make '(1) \"惰性求值\")) (set-px! p p)",
    "(define (f . rest) (map (lambda (x) (lambda () x)) rest)) (define fs (f 1 '(2) f)) ((car fs))",
    "(define k #f) (define (f n) (+ n (call/cc (lambda (c) (set! k c) 1)))) (f 1) (k 2) (guard (e (#t e)) (f (raise 1)))",
];

const LECTURES: [&str; 6] = [
    "(define w 100)
     (define (foo x y) (x y))
     (define q (foo (lambda (z) (set! w 50) z)
                    (begin (set! w 10) 3)))
     w
     q
     w",
    "(define count 0)
     (define (add x y)
       (set! count (+ count 1))
       (+ x y))
     (define w (add 3 (add 4 5)))
     count
     w
     count",
    "(define x 10)
     (define (foo y)
       (let ((x 20)
             (f (lambda (z) (y))))
         (f 14)))
     (foo (lambda () x))",
    "(define (A x) (B x))
     (define (B y) (C y))
     (define (C z) (D z))
     (define (D w) (1+ w))
     (A 10)",
    "(define (map f items)
       (if (null? items) '() (cons (f (car items)) (map f (cdr items)))))
     (define (length items)
       (if (null? items) 0 (+ 1 (length (cdr items)))))
     (define (scale-list items factor) (map (lambda (x) (* x factor)) items))
     (length (list (/ 1 0) (/ 2 0)))
     (define ones (cons 1 ones))
     (car (cdr (scale-list ones 7)))",
    "(define pie 'pie)
     (define (pie-maker pie) (word pie n))
     (define (yum n) (word (pie-maker n) pie))
     (yum 'apple)",
];

/// A reference to each kind of location, two to one variable, and one to an item that is left out.
const REFERENCES: &str = "
    (define x 1) (define v (vector 1 2 3 4 5 6 7 8)) (define p (list 1 2))
    (define (g c d e f) (set! c 7) (set! d '(9)))
    (define (f a b far again) (let ((y 5)) (g y (cdr p) (car (list 3)) b)))
    (f x (vector-ref v 1) (vector-ref v 7) x)";

const EVERY_FRAME: Style = Style {
    max_frames: usize::MAX,
    ..Style::DEFAULT
};

fn strategy(name: &str) -> NamedStrategy {
    Catalog::default().resolve(name).unwrap()
}

fn history(text: &str, name: &str, stop: Stop) -> History {
    let program = Program::new([Arc::new(Source::new("test", text))]);
    record(&program, &strategy(name), stop, Keep::Last, u64::MAX).history
}

fn still(history: &History) -> Picture {
    Picture::new(
        history,
        During::at(history.end),
        &Style::DEFAULT,
        Page::SLIDE,
    )
}

fn segments(arrow: &Arrow) -> impl Iterator<Item = Rect> {
    let segment = |two: &[Point]| {
        let (a, b) = (two[0], two[1]);
        assert!(a.x == b.x || a.y == b.y, "a slanting arrow");
        rect(a.x.min(b.x), a.y.min(b.y), a.x.max(b.x), a.y.max(b.y))
    };
    arrow.points.windows(2).map(segment)
}

/// At its figure, or on an earlier arrow to that figure which is there all the while.
fn arrives(picture: &Picture, arrow: &Arrow) -> bool {
    let end = arrow.points[arrow.points.len() - 1];
    if arrow.course != Course::Joined {
        return picture.figures[arrow.bundle.0].area().distance(end) == 0;
    }
    let mut earlier = picture
        .arrows
        .iter()
        .take_while(|&other| !std::ptr::eq(other, arrow));
    earlier.any(|other| {
        other.bundle == arrow.bundle
            && other.during.and(arrow.during) == Some(arrow.during)
            && other.points.contains(&end)
    })
}

fn check(picture: &Picture, what: &str) {
    for (index, figure) in picture.figures.iter().enumerate() {
        assert_eq!(
            picture.area.around(figure.area()),
            picture.area,
            "off the page: {what}"
        );
        for other in &picture.figures[..index] {
            let together = figure.shown.and(other.shown).is_some();
            assert!(
                !together || !figure.area().grown(4, 4).overlaps(other.area()),
                "figures overlap: {what}"
            );
        }
    }
    for arrow in &picture.arrows {
        assert_ne!(
            arrow.course,
            Course::Beeline,
            "an arrow found no way: {what}"
        );
        let (from, to, last) = (arrow.from, arrow.bundle.0, arrow.points.len() - 2);
        assert_eq!(
            picture.figures[from].area().distance(arrow.points[0]),
            0,
            "a loose tail: {what}"
        );
        assert!(arrives(picture, arrow), "a loose head: {what}");
        for (at, segment) in segments(arrow).enumerate() {
            assert_eq!(
                picture.area.around(segment),
                picture.area,
                "off the page: {what}"
            );
            for (index, figure) in picture.figures.iter().enumerate() {
                let is_own = (at, index) == (0, from) || (at, index) == (last, to);
                let is_hit = figure.shown.and(arrow.during).is_some()
                    && segment.grown(4, 4).overlaps(figure.area());
                assert!(is_own || !is_hit, "an arrow crosses a figure: {what}");
            }
        }
    }
}

/// Crossing is allowed. Running along one another would leave it open which goes where.
fn check_arrows_apart(picture: &Picture, what: &str) {
    for (index, a) in picture.arrows.iter().enumerate() {
        let is_rival = |b: &&Arrow| {
            (a.bundle.0, a.bundle.2) != (b.bundle.0, b.bundle.2) && a.during.and(b.during).is_some()
        };
        for b in picture.arrows[..index].iter().filter(is_rival) {
            for (s, t) in segments(a).flat_map(|s| segments(b).map(move |t| (s, t))) {
                let across = s.right.min(t.right) - s.left.max(t.left);
                let down = s.bottom.min(t.bottom) - s.top.max(t.top);
                assert!(
                    across.min(down) < 0 || across.max(down) == 0,
                    "arrows run together: {what}"
                );
            }
        }
    }
}

#[test]
fn stills_of_the_lectures_are_clean_and_show_every_arrow() {
    for text in LECTURES {
        for name in ["value", "name", "dynamic", "lazy-lists"] {
            for stop in [Stop::Step(3), Stop::End] {
                let picture = still(&history(text, name, stop));
                let what = format!("{text} under {name} at {stop:?}");
                check(&picture, &what);
                check_arrows_apart(&picture, &what);
                let exits = picture.figures.iter().map(|figure| figure.exits.len());
                assert_eq!(picture.arrows.len(), exits.sum::<usize>(), "{what}");
            }
        }
    }
}

#[test]
fn the_arrow_of_a_reference_ends_at_its_location() {
    let history = history(REFERENCES, "reference", Stop::End);
    let moving = Picture::new(&history, During::ALWAYS, &EVERY_FRAME, Page::SLIDE);
    for picture in [still(&history), moving] {
        check(&picture, REFERENCES);
        check_arrows_apart(&picture, REFERENCES);
        let mut fields = Vec::new();
        for arrow in picture
            .arrows
            .iter()
            .filter(|it| it.bundle.1 == svg::REFERENCE)
        {
            let (figure, field) = (&picture.figures[arrow.bundle.0], arrow.bundle.2.unwrap());
            let end = arrow.points[arrow.points.len() - 1];
            if let Some(shown) = figure.field(field) {
                assert!(
                    shown.area.moved(figure.origin).distance(end) < 10,
                    "{field}"
                );
            }
            fields.push(field);
        }
        fields.sort_unstable();
        assert_eq!(fields, [0, 0, 0, 0, 1, 1, 1, 7]);
    }
}

#[test]
fn with_no_memory_for_a_grid_every_arrow_is_a_beeline() {
    let history = history(LECTURES[1], "need", Stop::End);
    let page = Page {
        memory: 100_000,
        ..Page::SLIDE
    };
    let picture = Picture::new(&history, During::at(history.end), &Style::DEFAULT, page);
    assert_eq!(picture.arrows.len(), still(&history).arrows.len());
    assert!(picture.arrows.iter().all(|it| it.course == Course::Beeline));
}

#[test]
fn stills_of_awkward_programs_are_clean() {
    for text in AWKWARD {
        for name in ["value", "lazy-lists"] {
            let picture = still(&history(text, name, Stop::Event(400)));
            let what = format!("{text} under {name}");
            check(&picture, &what);
            check_arrows_apart(&picture, &what);
        }
    }
}

#[test]
fn every_moment_of_a_stepper_is_clean() {
    for text in LECTURES.into_iter().chain(AWKWARD) {
        for name in ["dynamic", "lazy-lists"] {
            let history = history(text, name, Stop::Event(300));
            let picture = Picture::new(&history, During::ALWAYS, &EVERY_FRAME, Page::SLIDE);
            let what = format!("{text} under {name}");
            check(&picture, &what);
            for (id, node) in history
                .nodes
                .iter()
                .enumerate()
                .filter(|(_, node)| node.is_frame())
            {
                let shown = picture.figures[picture.drawn[&id]].shown;
                assert!(
                    shown.from == node.born && shown.until >= node.dead,
                    "a frame in use is gone: {what}"
                );
            }
        }
    }
}

#[test]
fn a_long_run_reuses_the_places_of_faded_frames() {
    let area = |turns: usize| {
        let text = format!(
            "(define (loop n) (if (> n 100) (loop (- n 1)))) (loop {})",
            100 + turns
        );
        let history = history(&text, "value", Stop::End);
        let picture = Picture::new(&history, During::ALWAYS, &EVERY_FRAME, Page::SLIDE);
        check(&picture, &text);
        picture.area.width() * picture.area.height()
    };
    assert!(area(400) < 2 * area(20));
}

#[test]
fn arrows_from_deep_in_a_recursion_join_on_their_way_up() {
    let text = "(define (down n) (if (= n 0) 0 (+ 1 (down (- n 1))))) (down 150)";
    let picture = Picture::new(
        &history(text, "need", Stop::End),
        During::ALWAYS,
        &EVERY_FRAME,
        Page::SLIDE,
    );
    assert!(picture.area.height() > 1000);
    check(&picture, text);
}

#[test]
fn the_lectures_fit_a_slide() {
    for text in LECTURES {
        let area = still(&history(text, "lazy-lists", Stop::End)).area;
        assert!(
            area.width() <= 1600 && area.height() <= 900,
            "{text} is {area:?}"
        );
    }
}

#[test]
fn an_arrow_that_is_too_hard_to_route_still_joins_its_figures() {
    let text =
        "(define (len l) (if (null? l) 0 (+ 1 (len (cdr l))))) (define l (iota 400)) (len l)";
    let history = history(text, "need", Stop::Event(900));
    let picture = Picture::new(&history, During::ALWAYS, &EVERY_FRAME, Page::SLIDE);
    assert!(
        picture
            .arrows
            .iter()
            .any(|arrow| arrow.course == Course::Beeline)
    );
    for arrow in &picture.arrows {
        assert_eq!(
            picture.figures[arrow.from].area().distance(arrow.points[0]),
            0
        );
        assert!(arrives(&picture, arrow));
    }
}

#[test]
fn arrows_do_not_grow_with_the_length_of_a_run() {
    let text = "(define (loop n) (loop (+ n 1))) (loop 0)";
    let history = history(text, "need", Stop::Event(800));
    let picture = Picture::new(&history, During::ALWAYS, &EVERY_FRAME, Page::SLIDE);
    assert!(
        picture
            .arrows
            .iter()
            .any(|arrow| arrow.course == Course::Joined)
    );
    assert!(picture.arrows.iter().all(|arrow| arrow.points.len() < 40));
    check(&picture, text);
}
