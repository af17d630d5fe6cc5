use std::fs;

use crate::support::{Folder, Ran, repository, thunklab};

pub fn lecture(name: &str) -> String {
    fs::read_to_string(repository().join(format!("experiments/programs/{name}.scm"))).unwrap()
}

fn draw(program: &str, flags: &str) -> Ran {
    let flags = flags.split_whitespace();
    let args: Vec<&str> = ["diagram", "p.scm"].into_iter().chain(flags).collect();
    Folder::with(&[("p.scm", program)]).run(&args)
}

pub fn text(program: &str, flags: &str) -> Ran {
    draw(program, &format!("--format text {flags}"))
}

#[test]
fn the_pictures_in_the_manual_are_current() {
    check_picture(
        "count-add",
        &draw(&lecture("count-add"), "-s call-by-need --step 5").stdout,
    );
    let page = fs::read_to_string(repository().join("docs/diagrams.md")).unwrap();
    let command = page
        .lines()
        .find_map(|line| line.strip_suffix(" > reference.svg"));
    let words = shlex::split(command.unwrap()).unwrap();
    let words: Vec<&str> = words[1..].iter().map(String::as_str).collect();
    check_picture("reference", &thunklab(&words).stdout);
}

fn check_picture(name: &str, drawn: &str) {
    let path = repository().join(format!("docs/images/{name}.svg"));
    if std::env::var_os("TRYCMD").is_some_and(|mode| mode == "overwrite") {
        fs::write(&path, drawn).unwrap();
    }
    assert!(drawn.starts_with("<svg "));
    assert!(
        fs::read_to_string(path).unwrap() == drawn,
        "run this test with TRYCMD=overwrite, and look at the picture"
    );
}

#[test]
fn a_frame_extends_the_procedures_environment_or_its_callers() {
    let program = lecture("which-x");
    text(&program, "-s value")
        .shows("E2 let -> E1")
        .shows("E3 f -> E1")
        .shows("E4 y -> Global");
    let dynamic = text(&program, "-s dynamic --step 4");
    dynamic
        .shows("E3 f -> E2")
        .shows("E4 y -> E3 (current)")
        .shows("y: procedure [() x | no environment]");
}

#[test]
fn a_thunk_changes_once_it_is_evaluated_unless_it_is_by_name() {
    let program = lecture("late-assignment");
    text(&program, "-s need --form 4")
        .shows("w: 50")
        .shows("q: thunk 3 [y | E1]");
    text(&program, "-s need")
        .shows("w: 10")
        .shows("q: thunk 3 [y | = 3]");
    let twice = "(define (twice x) (+ x x)) (twice (* 3 7))";
    text(twice, "-s name").shows("x: thunk 1 [(* 3 7) | Global, forced 2×]");
    text(twice, "-s name --step 2").shows("x: thunk 1 [(* 3 7) | Global, running]");
}

#[test]
fn a_frame_fades_only_when_nothing_needs_it() {
    let program = "(define (adder n) (lambda (x) (+ x n))) (define add1 (adder 1)) (add1 2)";
    text(program, "")
        .shows("E1 adder -> Global (returned, still needed)")
        .shows("E2 add1 -> E1 (returned)");
    let hidden = text(program, "--returned hidden");
    assert!(!hidden.shows("E1 adder").stdout.contains("E2"));
    let is_faded = |flags: &str, name: &str| {
        let svg = draw(program, flags).stdout;
        let (_, rest) = svg.split_once("<g opacity").unwrap();
        assert!(rest.contains(name));
        rest.split_once("\n</g>").unwrap().0.contains(name)
    };
    assert!(is_faded("", ">E2<") && !is_faded("", ">E1<") && !is_faded("--returned plain", ">E2<"));
}

#[test]
fn procedures_made_for_the_library_keep_their_own_frames() {
    let ran = text("(define fs (map (lambda (x) (lambda () x)) '(1 2)))", "");
    ran.shows("fs: (procedure [() x | E1] procedure [() x | E2])");
}

#[test]
fn a_bodys_definitions_share_its_frame_but_letrec_has_its_own() {
    let ran = text("(define (f a) (define b 2) (letrec ((c 3)) c)) (f 1)", "");
    assert!(
        ran.stdout
            .contains("E1 f -> Global (returned)\n  a: 1\n  b: 2\n"),
        "{}",
        ran.stdout
    );
    ran.shows("E2 letrec -> E1");
    text("(define (f a) (define a 2) a) (f 1)", "").shows("E2 body -> E1");
}

#[test]
fn an_escape_ends_the_calls_that_it_leaves() {
    let program = "(define (inner k) (+ 1 (k 0))) (define (last) 0) (list (call/cc inner) (last))";
    text(program, "--step 3")
        .shows("E1 inner -> Global (returned)")
        .shows("E2 last -> Global (current)");
}

#[test]
fn changes_to_pairs_and_sharing_are_shown() {
    let program = "(define a (list 1 2)) (define b (cdr a)) (set-car! b 9) (set-cdr! b a)";
    text(program, "--form 2")
        .shows("a: (1 . #0=(2))")
        .shows("b: #0#");
    text(program, "")
        .shows("a: #0=(1 . #1=(9 . #0#))")
        .shows("b: #1#");
}

#[test]
fn what_is_left_out_is_counted() {
    let data = "(define l (iota 1000)) (define v (make-vector 500 0))";
    text(data, "")
        .shows("l: (0 1 2 3 4 5 … 994 more pairs)")
        .shows("v: #(0 0 0 0 0 0 … 494 more items)");
    text(data, "--max-items 2 --max-bindings 1")
        .shows("l: (0 1 … 998 more pairs)")
        .shows("… 1 more binding");
    assert!(draw(data, "").stdout.contains(">… 994 more pairs<"));
    let deep = "(define (down n) (if (= n 0) 0 (+ 1 (down (- n 1))))) (down 999)";
    text(deep, "--step 900")
        .shows("… 888 more frames")
        .shows("E900 down -> Global (current)");
}

#[test]
fn a_failure_is_reported_and_drawn_where_it_happened() {
    let ran = text("(define (f x) (+ 1 (car x))) (f 5)", "");
    ran.says("wrong-type").shows("E1 f -> Global (current)");
    assert_eq!(ran.status, 0);
    let endless = text("(define (loop) (loop)) (loop)", "--max-steps 100");
    endless.says("--max-steps").shows("… 88 more frames");
}

#[test]
fn a_moment_beyond_the_end_is_refused() {
    let program = lecture("count-add");
    draw(&program, "-s value --step 3")
        .gives(2, "")
        .says("there is no step 3: the run has 2");
    draw(&program, "--form 7")
        .gives(2, "")
        .says("there is no form 7: the program has 6");
    text(&program, "--form 6").shows("w: 12");
    text(&program, "--step 0").shows("Nothing has run yet");
}

#[test]
fn text_cannot_become_markup() {
    let svg = thunklab(&["diagram", "-e", r#"(define |<a>| "</svg>&\x1b;")"#]).stdout;
    assert_eq!(svg.matches("</svg>").count(), 1);
    assert!(
        svg.contains("&lt;a&gt;") && svg.contains("&lt;/svg&gt;&amp;") && !svg.contains('\x1b')
    );
}

#[test]
fn a_file_is_written_but_never_the_program() {
    let folder = Folder::with(&[("p.scm", "(define x 1)")]);
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    folder
        .run(&["diagram", "p.scm", "-o", "p.txt"])
        .gives(0, "");
    assert!(read("p.txt").contains("x: 1"));
    folder
        .run(&["diagram", "p.scm", "-o", "./p.scm"])
        .gives(2, "")
        .says("is the program");
    assert_eq!(read("p.scm"), "(define x 1)");
    folder
        .run(&["diagram", "p.scm", "-o", "p.pdf"])
        .gives(2, "")
        .says("rsvg-convert -f pdf");
}

#[test]
fn a_form_can_be_chosen_by_its_line() {
    let program = "; two forms\n(define a\n  1)\n\n(define b 2)\n";
    assert!(
        !text(program, "--line 3")
            .shows("a: 1")
            .stdout
            .contains("b:")
    );
    text(program, "--line 5").shows("after form 2");
    text(program, "--form last").shows("after form 2");
    text(program, "--line 4")
        .gives(2, "")
        .says("no form is on line 4");
    let traced = thunklab(&["trace", "-e", program, "--line", "5"]);
    assert!(!traced.shows("define b = 2").stdout.contains("define a"));
}

#[test]
fn letrec_makes_a_frame_of_its_own_however_it_is_written() {
    for opening in ["(letrec", "[letrec", "( letrec", "(LETREC"] {
        let close = if opening.starts_with('[') { ']' } else { ')' };
        let program = format!("(define (f x) {opening} ((y 1)) y{close}) (f 2)");
        text(&program, "--dialect mit").shows("E2 letrec -> E1");
    }
}

#[test]
fn a_call_that_made_a_tail_call_returns_with_that() {
    let program = "(define (c) 1) (define (b) (c)) (define (a) (let ((x 1)) (b))) (a)";
    text(program, "--step 4")
        .shows("E1 a -> Global (made a tail call)")
        .shows("E2 let -> E1 (made a tail call)")
        .shows("E3 b -> Global (made a tail call)");
    assert_eq!(text(program, "").stdout.matches("(returned)").count(), 4);
}

#[test]
fn modules_keep_their_own_globals() {
    let module = |name: &str, n: u32| {
        format!("#lang racket\n(provide {name}) (define n {n}) (define ({name}) (set! n (+ n 1)))")
    };
    let folder = Folder::with(&[
        ("a.rkt", &module("a", 10)),
        ("b.rkt", &module("b", 20)),
        (
            "c.rkt",
            "#lang racket\n(require \"a.rkt\" \"b.rkt\") (define n 0) (a) (a) (b) (set! n 5)",
        ),
    ]);
    let ran = folder.run(&["diagram", "c.rkt", "--format", "text"]);
    ran.shows("n: 12").shows("n: 21").shows("n: 5");
}
