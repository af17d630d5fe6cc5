//! `thunklab advise`: what it says and what it writes.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, TRY, thunklab};

pub fn advise(source: &str, more: &[&str]) -> Value {
    // A slow machine must not change the result.
    let args = ["advise", "p.scm", "--format=json", "--max-seconds=3600"];
    let folder = Folder::with(&[("p.scm", source)]);
    folder.run(&[&args, more].concat()).json()
}

#[track_caller]
fn advised(source: &str, more: &[&str]) -> String {
    let advice = advise(source, more);
    let text = advice["files"][0]["text"].as_str();
    text.unwrap_or_else(|| panic!("{advice:#}")).to_owned()
}

#[test]
fn it_prints_a_diff_a_reason_the_counts_and_a_caveat() {
    let folder = Folder::with(&[("try.scm", TRY)]);
    let ran = folder.run(&["advise", "try.scm"]);
    let diff = "--- try.scm\n+++ try.scm\n@@ -1,3 +1,3 @@\n\
                -(define (try a b) (if (> a 0) a b))\n\
                +(define (try a (b lazy-memo)) (if (> a 0) a b))\n \
                (try 5 (/ 1 0))\n (try 0 (/ 1 0))\n";
    assert!(ran.stdout.starts_with(diff), "{}", ran.stdout);
    // By need: 2 calls, 3 primitive calls, 4 thunks and 3 forces. Two thunks and forces go.
    ran.shows("b try 1:16 lazy-memo never used in 1 of 2 calls")
        .shows("if plain, line 2 fails with")
        .shows("work 12 2 8")
        .shows("behaviour same differs same");
    let words = ran.stdout.replace('\n', " ");
    assert!(words.contains("What failed at line 2 now ends as it does under call-by-need"));
    assert!(words.contains("calls from other files were not seen"));
    assert_eq!(ran.status, 0);
    let on_disk = fs::read_to_string(folder.path().join("try.scm"));
    assert_eq!(on_disk.unwrap(), TRY);
}

#[test]
fn like_chooses_the_behaviour_to_keep() {
    let twice = |x: &str| format!("(define (twice {x}) (+ x x)) (twice (begin (display 1) 2))");
    assert_eq!(advised(&twice("(x lazy)"), &[]), twice("(x lazy)"));
    assert_eq!(
        advised(&twice("(x lazy)"), &["--like", "value"]),
        twice("x")
    );
    assert_eq!(advised(&twice("x"), &["--like", "name"]), twice("(x lazy)"));
    assert_eq!(advised(TRY, &["--like", "applicative"]), TRY);
}

#[test]
fn the_message_of_a_programs_own_error_is_kept() {
    let source = |a: &str| format!(r#"(define (f {a} b) (+ b a)) (f (error "a") (error "b"))"#);
    assert_eq!(advised(&source("a"), &[]), source("a"));
    let by_need = advised(&source("a"), &["--like", "need"]);
    assert_eq!(by_need, source("(a lazy-memo)"));
}

#[test]
fn it_says_when_no_declarations_give_the_behaviour() {
    let scope = "(define x 1) (define (g) x) (define (f x) (g)) (f 2)";
    let endless = "(define (from n) (cons n (from (+ n 1)))) (car (from 1))";
    for (source, like) in [(scope, "dynamic-scope"), (endless, "lazy-lists")] {
        let folder = Folder::with(&[("p.scm", source)]);
        let ran = folder.run(&["advise", "p.scm", "--like", like, "-o", "out.scm"]);
        assert_eq!(ran.shows("No declarations give this program").status, 1);
        assert!(!folder.path().join("out.scm").exists());
    }
    let endless = [
        "advise",
        "-e",
        endless,
        "-e",
        "(from 1)",
        "--like=lazy-lists",
    ];
    let ran = thunklab(&[&endless[..], &["--under=per-parameter+pairs=lazy"]].concat());
    assert_eq!(ran.shows("cannot be compared").status, 1);
    let ran = thunklab(&["advise", "-e", "(let go () (go))", "--max-steps", "99"]);
    assert_eq!(ran.shows("does not finish").status, 1);
}

#[test]
fn only_declarations_change() {
    let before = ";; x stays\n(define (f(x lazy)[y  lazy] ; why\n  (z #|cheap|# lazy) (u strict) \
                  (v  lazy ))\n  (let ((w (/ 1 0))) (+ x y z u v v)))\n\
                  (define (uncalled (q lazy)) q)\n(f 1 2 3 4 5)";
    let after = ";; x stays\n(define (f x y ; why\n  (z #|cheap|# strict) (u strict) \
                 v)\n  (let (((w lazy-memo) (/ 1 0))) (+ x y z u v v)))\n\
                 (define (uncalled (q lazy)) q)\n(f 1 2 3 4 5)";
    assert_eq!(advised(before, &["--trust-inputs"]), after);
}

#[test]
fn a_name_that_a_macro_also_uses_is_left_alone() {
    let source = |declared: &str| {
        format!(
            "(define-syntax fn (syntax-rules () ((_ name body) (lambda (name) body))))
             (define-syntax show (syntax-rules () ((_ name value) (let ((name value)) 'name))))
             (define (slow n) (if (= n 0) 0 (slow (- n 1))))
             (show a (slow 50))
             ((fn {declared} 1) (slow 50))"
        )
    };
    let advice = advise(&source("b"), &[]);
    assert_eq!(advice["files"][0]["text"], source("(b lazy-memo)"));
    assert_eq!(advice["search"]["fixed_parameters"], 1);
}

#[test]
fn inputs_and_loaded_files_keep_their_declarations() {
    let folder = Folder::with(&[
        ("p.scm", "(load \"lib.scm\") (define (f x) (g x))"),
        ("lib.scm", "(define (g (y lazy)) 1)"),
    ]);
    let args = ["advise", "p.scm", "-e", "(let ((z 1)) (f (/ z 0)))"];
    let advice = folder.run(&[&args[..], &["--format=json"]].concat()).json();
    assert_eq!(advice["declarations"].as_array().unwrap().len(), 1);
    assert_eq!(advice["declarations"][0]["name"], "x");
    assert_eq!(advice["search"]["fixed_parameters"], 2);
    let ran = folder.run(&[&args[..], &["-o", "lib.scm"]].concat());
    assert_eq!(ran.says("the program loads lib.scm").status, 2);
}

#[test]
fn the_input_is_overwritten_only_by_in_place() {
    let folder = Folder::with(&[("try.scm", TRY), ("more.scm", "(try 1 (car '()))")]);
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let expected = TRY.replacen("a b", "a (b lazy-memo)", 1);
    for (args, why) in [
        (&["try.scm", "-o", "./try.scm"][..], "is the program itself"),
        (&["try.scm", "more.scm", "-o", "x"], "writes one file"),
        (&["try.scm", "-o", "none/x"], "no such folder"),
        (&["-e", "1", "--in-place"], "a program that is in files"),
    ] {
        let ran = folder.run(&[&["advise"], args].concat());
        assert_eq!(ran.says(why).status, 2);
    }
    folder.run(&["advise", "try.scm", "--output", "out.scm"]);
    assert_eq!(
        (&*read("try.scm"), read("out.scm")),
        (TRY, expected.clone())
    );
    folder
        .feed(&["advise", "-", "-o", "-"], TRY)
        .gives(0, &expected);
    folder.run(&["advise", "try.scm", "more.scm", "--in-place"]);
    assert_eq!(read("try.scm"), expected);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn encodings_and_line_ends_stay() {
    let program = |comment: &[u8], x: &str| {
        let rest = format!(" |# (define (f {x}) 1)\r\n(f (/ 1 0))\r; end\n");
        [b"; one\r\n#| ", comment, rest.as_bytes()].concat()
    };
    let utf16 = |x: &str| {
        let text = String::from_utf8(program("λ𝄞".as_bytes(), x)).unwrap();
        let units = [0xfeff].into_iter().chain(text.encode_utf16());
        units.flat_map(u16::to_le_bytes).collect()
    };
    type Saved<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let files: [Saved; 4] = [
        &|x| [&b"\xef\xbb\xbf"[..], &program("λ".as_bytes(), x)].concat(),
        &|x| program(b"d\xe9j\xe0 vu", x),
        &|x| program(b"\xb6\xe8\xd0\xd4\xc7\xf3\xd6\xb5", x),
        &utf16,
    ];
    for file in files {
        let folder = Folder::with(&[]);
        fs::write(folder.path().join("p.scm"), file("x")).unwrap();
        let printed = folder.command(&["advise", "p.scm", "-o", "-"]).output();
        assert_eq!(printed.unwrap().stdout, file("(x lazy-memo)"));
        folder.feed(&["advise", "-", "-o", "q.scm"], file("x"));
        let copy = fs::read(folder.path().join("q.scm")).unwrap();
        assert_eq!(copy, file("(x lazy-memo)"));
        folder.run(&["advise", "p.scm", "--in-place"]).says("wrote");
        let written = fs::read(folder.path().join("p.scm")).unwrap();
        assert_eq!(written, file("(x lazy-memo)"));
    }
}

#[test]
fn a_budget_that_runs_out_still_gives_verified_advice() {
    let advice = advise(TRY, &["--max-runs", "1", "--like", "need"]);
    assert_eq!(
        advice["search"],
        json!({"parameters": 2, "fixed_parameters": 0, "location_parameters": 0, "runs": 1, "ending": "runs"})
    );
    assert_eq!(advice["optimal"], false);
    assert_eq!(advice["after"]["work"], 12);
    assert!(advice["message"].to_string().contains("not be the best"));
}

#[test]
fn a_program_with_infinite_lists_is_advised_under_lazy_pairs() {
    let source = "(define (from n) (cons n (from (+ n 1))))\n\
                  (define (pick items unused) (car (cdr items)))\n\
                  (pick (from 1) (car '()))\n";
    let under = ["--like=lazy-lists", "--under=per-parameter+pairs=lazy"];
    let expected = source.replace("unused", "(unused lazy-memo)");
    assert_eq!(advised(source, &under), expected);

    let folder = Folder::with(&[("p.scm", source)]);
    let strict = folder.run(&["advise", "p.scm", under[0], "--max-runs=1"]);
    assert!(strict.stderr.contains("--under per-parameter+pairs=lazy"));
    assert_eq!(strict.status, 1);
    let ignoring = folder.run(&["advise", "p.scm", "--under=lazy-lists"]);
    assert!(ignoring.stderr.contains("honours declarations"));
    assert_eq!(ignoring.status, 2);
}

const STACK: &str = "(define stack (list 3 2 1))
(define (pop!) (let ((top (car stack))) (set! stack (cdr stack)) top))\n";
const SLOW: &str = "(define (slow n) (if (= n 0) 0 (slow (- n 1))))\n";

#[test]
fn call_by_need_is_followed_only_where_the_program_fails() {
    let popping = format!("{STACK}(pop!)\n");
    let advice = advise(&popping, &[]);
    assert_eq!(advice["files"][0]["text"], popping);
    assert_eq!(advice["like"], "per-parameter");
    for (rest, as_by_need) in [
        ("(try 5 (/ 1 0)) (pop!)", true),
        ("(define x (try 5 (error \"no\"))) (pop!) x", true),
        ("(try 5 (let go () (go))) (pop!)", true),
        ("(define r 0) (set! r (try 5 (/ 1 0))) r", true),
        ("(try (pop!) (/ 1 0))", false),
    ] {
        let source = format!("{STACK}(define (try a b) (if (> a 0) a b))\n{rest}");
        let advice = advise(&source, &["--max-steps=9999"]);
        let expected = source.replacen("a b", "a (b lazy-memo)", 1);
        assert_eq!(advice["files"][0]["text"], expected, "{advice:#}");
        assert_eq!(advice["repairs"][0]["as_by_need"], as_by_need);
    }
}

#[test]
fn a_repair_does_not_change_a_form_that_works() {
    let source = "(define (f x) 0)\n(f (display 1))\n(f (/ 1 0))";
    let advice = advise(source, &[]);
    assert_eq!(advice["files"][0]["text"], source);
    assert_eq!(advice["repairs"][0]["repaired"], false);
    let by_need = advised(source, &["--like=need"]);
    assert_eq!(by_need, source.replace("x)", "(x lazy-memo))"));
}

#[test]
fn no_parameter_is_made_stricter_unasked() {
    let guard = "(define (my-unless c (usual lazy) (rare lazy-memo)) (if c rare usual))
                 (define (safe-div a b) (my-unless (= b 0) (/ a b) 0)) (safe-div 6 3)";
    let plain = guard.replace("(usual lazy) (rare lazy-memo)", "usual rare");
    let twice =
        format!("{SLOW}(define (f c (x lazy)) (if c (+ x x) 0)) (f #t (slow 9)) (f #f (slow 99))");
    let memo = twice.replace("lazy", "lazy-memo");
    for (source, bolder, changes) in [(guard, plain, 2), (&twice, memo, 1)] {
        let advice = advise(source, &[]);
        assert_eq!(advice["files"][0]["text"], source);
        assert_eq!(advice["withheld"].as_array().unwrap().len(), changes);
        assert_eq!(advice["optimal"], false);
        assert_eq!(advised(source, &["--trust-inputs"]), bolder);
    }
    assert_eq!(advised(guard, &["--like=need"]), guard);
    thunklab(&["advise", "-e", guard])
        .shows("--trust-inputs")
        .shows("usual my-unless 1:22 plain another input may need");
}

/// In the run, `x` is never needed and its operand does nothing but work.
#[test]
fn an_operand_is_delayed_only_if_no_input_can_tell() {
    let source = |operand: &str, more: &str| {
        format!(
            "{SLOW}(define (f x use?) (if use? x 0)) (define n 0) (define p (list 0))\n{more}
             (define (main k) (f (begin (slow 50) {operand}) (> k 0))) (display (main 0))"
        )
    };
    let record = "(define-record-type box (make v) box? (v get change)) (define b (make 0))";
    for (operand, more) in [
        ("(if (> k 0) (display k))", ""),
        ("(if (> k 0) (random 9))", ""),
        ("(if (< k 0) (error \"negative\"))", ""),
        ("(g k)", "(define (g k) (if (> k 0) (set! n k)))"),
        ("n", "(define (unused) (set! n 1))"),
        ("n", "(define n 1)"),
        ("(car p)", "(define (unused) (set-car! p 1))"),
        ("(get b)", record),
        (
            "((car g) k)",
            "(define g (list (lambda (k) (if (> k 0) (newline)))))",
        ),
        ("(map display '())", ""),
        ("(if (> k 0) (force d))", "(define d (delay (newline)))"),
        ("0", "(define (unused) (f (read) #f))"),
        (
            "0",
            "(define (use h) (h (read) #f)) (define (unused) (use f))",
        ),
        (
            "(/ 1 (+ k 1))",
            "(define (unused) (guard (e (#t 0)) (main -1)))",
        ),
        ("0", "(define (unused code) (eval code (the-environment)))"),
    ] {
        let source = source(operand, more);
        let advice = advise(&source, &[]);
        assert_eq!(advice["files"][0]["text"], source);
        assert_eq!(advice["withheld"][0]["name"], "x", "{source}");
    }
    for (operand, more) in [
        ("(car p)", "(define (unused) (set! n 1))"),
        ("(+ n k)", "(define (unused) (set-car! p 1))"),
        ("(map (lambda (y) (* y k)) p)", ""),
    ] {
        let source = source(operand, more);
        let expected = source.replace("(f x ", "(f (x lazy-memo) ");
        assert_eq!(advised(&source, &[]), expected);
    }
}

#[test]
fn in_place_changes_all_files_or_none() {
    let first = "(define (g y) 0)";
    let folder = Folder::with(&[
        ("a.scm", first),
        ("b.scm", "(define (f x) (g x)) (f (car 0))"),
    ]);
    let locked = folder.path().join("b.scm");
    let mut permissions = fs::metadata(&locked).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(locked, permissions).unwrap();
    let ran = folder.run(&["advise", "a.scm", "b.scm", "--in-place"]);
    assert_eq!(ran.says("cannot write b.scm").status, 2);
    assert_eq!(
        fs::read_to_string(folder.path().join("a.scm")).unwrap(),
        first
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

const OVER_NEED: &str = "--under=need+declarations=honor";

#[test]
fn over_a_lazy_default_it_declares_strict_what_is_sure_to_be_forced() {
    // These inputs force `y` too, but (pick #f 1 (/ 1 0)) would not.
    let source = |c: &str, x: &str| {
        format!(
            "(define (pick {c} {x} y) (if c (+ x y) (if (< x 0) (error \"no\") x))) (pick #t 1 2)"
        )
    };
    let advice = advise(&source("c", "x"), &[OVER_NEED]);
    assert_eq!(
        advice["files"][0]["text"],
        source("(c strict)", "(x strict)")
    );
    assert_eq!(advice["uses_strictness"], true);
    assert_eq!(advice["withheld"][0]["name"], "y");
    assert_eq!(advice["withheld"][0]["declaration"], "strict");
    // One call, one addition, and the thunk of `y` with its force.
    assert_eq!(advice["after"]["work"], 4);
}

#[test]
fn over_a_lazy_default_a_repair_takes_strict_away() {
    let source =
        |b: &str| format!("(define (try (a strict) {b}) (if (> a 0) a b)) (try 5 (/ 1 0))");
    assert_eq!(advised(&source("(b strict)"), &[OVER_NEED]), source("b"));
}

#[test]
fn a_lazy_that_is_sure_to_be_forced_goes_unless_its_operand_could_tell() {
    let source =
        |x: &str, body: &str, operand: &str| format!("(define (f {x}) {body}) (f {operand})");
    for word in ["(x lazy)", "(x lazy-memo)"] {
        let before = source(word, "(+ x x)", "(* 2 3)");
        assert_eq!(advised(&before, &[]), source("x", "(+ x x)", "(* 2 3)"));
    }
    // These runs cannot tell, but others could: by the order of output, or by `eq?`.
    let printing = source("(x lazy-memo)", "(+ x x)", "(begin (display 1) 2)");
    assert_eq!(advised(&printing, &[]), printing);
    let making = source("(x lazy)", "(and (null? x) (eq? x x))", "(list 1)");
    assert_eq!(advised(&making, &[]), making);
}
