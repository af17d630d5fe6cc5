//! `thunklab profile`. The expected counts are worked out from the rules of the semantics.

use serde_json::{Value, json};

use crate::support::{Folder, TRY, thunklab};

const COUNTERS: [&str; 5] = [
    "thunks_created",
    "forces",
    "memo_hits",
    "never_forced",
    "reevaluations",
];
const CHAIN: &str = "(define (loop i acc) (if (= i 0) acc (loop (- i 1) (+ acc i))))\n";

fn profile(source: &str, strategy: &str, more: &[&str]) -> Value {
    let args = ["profile", "p.scm", "-s", strategy, "--format", "json"];
    let ran = Folder::with(&[("p.scm", source)]).run(&[&args, more].concat());
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.json()
}

fn rows(list: &Value, keys: &[&str]) -> Value {
    let row = |item: &Value| Value::from_iter(keys.iter().map(|&key| item[key].clone()));
    list.as_array().unwrap().iter().map(row).collect()
}

fn sites(profile: &Value) -> Value {
    rows(
        &profile["sites"],
        &[&["line", "column"][..], &COUNTERS].concat(),
    )
}

fn uses(source: &str, strategy: &str) -> Value {
    let keys = ["name", "needed", "calls", "at_least_once", "more_than_once"];
    rows(&profile(source, strategy, &[])["parameters"], &keys)
}

#[test]
fn each_site_has_its_counters_with_the_costliest_first() {
    assert_eq!(
        sites(&profile(TRY, "need", &[])),
        json!([
            [2, 6, 1, 1, 1, 0, 0],
            [3, 6, 1, 1, 0, 0, 0],
            [3, 8, 1, 1, 0, 0, 0],
            [2, 8, 1, 0, 0, 1, 0]
        ])
    );
    let thrice = "(define (f x y) (+ x x y y y))\n(f 1 2)";
    assert_eq!(
        sites(&profile(thrice, "name", &[])),
        json!([[2, 6, 1, 3, 0, 0, 2], [2, 4, 1, 2, 0, 0, 1]])
    );
}

#[test]
fn the_census_is_given_for_the_run_each_place_and_each_kind() {
    let source = "(define (f a b c) (+ b c c)) (define x 1) (f (f 1 2 3) x (+ 1 2))";
    let classes = |never, once, shared| json!({"never": never, "once": once, "shared": shared});
    for strategy in ["need", "name"] {
        let profile = profile(source, strategy, &[]);
        assert_eq!(profile["census"], classes(1, 1, 1));
        assert_eq!(
            rows(&profile["census_by_kind"], &["kind", "census", "waited"]),
            json!([
                ["variable", classes(0, 1, 0), 1],
                ["primitive-call", classes(0, 0, 1), 2],
                ["procedure-call", classes(1, 0, 0), 0]
            ])
        );
        let sites = rows(&profile["sites"], &["source", "census"]);
        assert_eq!(sites[2], json!(["(f 1 2 3)", classes(1, 0, 0)]));
        assert_eq!(profile["waits"]["longest"], 2);
    }
    let most = |last: &str| profile(&format!("{CHAIN}{last}"), "need", &[])["most_unforced"].take();
    // Nine sums, the first 0, and the last `(- i 1)`.
    assert_eq!(most("(loop 9 0)"), json!({"thunks": 11, "interval": 1}));
    assert!(most("(loop 9000 0)")["interval"].as_u64().unwrap() > 1);
}

#[test]
fn sites_add_up_to_the_counters_of_an_unwatched_run() {
    let source = "
        (define (from n) (cons-stream n (from (+ n 1))))
        (stream-head (stream-map + (from 1) (from 2)) 3)
        (define (twice x) (list x x))
        (car (filter pair? (map twice (append '(1 2) '(3)))))
        (define later (delay (twice (/ 1 0))))
        (display (force later))
        (guard (e (#t 'caught)) (display (force later)))
        (+ 1 (call/cc (lambda (k) (length (twice (k 1))))))
        (do ((i 0 (+ i 1))) ((= i 3)) (eval '(twice 1) (the-environment)))
        (define (spin n) (spin (+ n 1)))
        (spin 0)";
    let folder = Folder::with(&[("p.scm", source)]);
    for strategy in [
        "applicative",
        "name",
        "need",
        "lazy-lists",
        "need+scope=dynamic",
        "dynamic",
        "name+pairs=lazy+promises=name",
    ] {
        for steps in ["1", "6", "500"] {
            let args = [
                "p.scm",
                "-s",
                strategy,
                "--max-steps",
                steps,
                "--format=json",
            ];
            let profile = folder.run(&[&["profile"], &args[..]].concat()).json();
            let plain = folder.run(&[&["run", "-k"], &args[..]].concat()).json();
            assert_eq!(profile["forms"], plain["forms"], "{args:?}");
            for counter in COUNTERS {
                let sites = profile["sites"].as_array().unwrap().iter();
                let sum: u64 = sites.map(|site| site[counter].as_u64().unwrap()).sum();
                assert_eq!(plain["counts"][counter], sum, "{counter} of {args:?}");
            }
        }
    }
}

#[test]
fn a_force_that_the_step_limit_refuses_is_not_the_first() {
    let source = "(define p (delay 1))\n(define (f) (force p))\n(f)\n(force p)";
    let profile = profile(source, "need", &["--max-steps", "1"]);
    assert_eq!(profile["forms"][2]["limit"], "steps");
    assert_eq!(sites(&profile), json!([[1, 18, 1, 1, 0, 0, 0]]));
}

#[test]
fn the_library_has_sites_of_its_own() {
    let profile = profile("(car (map - '(1 2)))", "lazy-lists", &[]);
    let keys = ["file", "line", "source", "thunks_created", "forces"];
    let found = rows(&profile["sites"], &keys);
    assert_eq!(found, json!([["<library>", 0, "map", 2, 1]]));
}

#[test]
fn a_parameter_is_needed_always_sometimes_or_never_however_it_is_passed() {
    let source = "(define (f a b c) (if (> a 0) (+ a b) 0)) (f 1 2 3) (f 0 2 3) (f 0 2 3)";
    let expected = json!([
        ["a", "always", 3, 3, 1],
        ["b", "sometimes", 3, 1, 0],
        ["c", "never", 3, 0, 0]
    ]);
    for strategy in [
        "need",
        "name",
        "value",
        "dynamic",
        "value+passing=eval-only",
    ] {
        assert_eq!(uses(source, strategy), expected, "{strategy}");
    }
}

#[test]
fn a_read_belongs_to_the_call_that_passed_the_argument() {
    let closures = "(define (k x) (lambda () x)) (define a (k 1)) (define b (k 2)) (a) (a) (a)";
    assert_eq!(
        uses(closures, "value"),
        json!([["x", "sometimes", 2, 1, 1]])
    );
    let assigned = "(define (f x) (set! x 2) (+ x x)) (f 1)";
    for strategy in ["value", "need", "dynamic"] {
        assert_eq!(uses(assigned, strategy), json!([["x", "never", 1, 0, 0]]));
    }
    let by_callee = "(define x 0) (define (g) x) (define (f x) (g)) (f 1)";
    assert_eq!(
        uses(by_callee, "dynamic"),
        json!([["x", "always", 1, 1, 0]])
    );
    assert_eq!(uses(by_callee, "value"), json!([["x", "never", 1, 0, 0]]));
}

#[test]
fn what_the_library_hands_on_is_judged_only_if_it_is_a_new_thunk() {
    let source = "(define (f x) x) (define items (list 1 2)) (map f items) (map f items)";
    let keys = ["needed", "calls", "judged", "at_least_once"];
    let judged = |strategy| rows(&profile(source, strategy, &[])["parameters"], &keys);
    assert_eq!(judged("need"), json!([[null, 4, 0, 0]]));
    assert_eq!(judged("lazy-lists"), json!([["always", 4, 2, 2]]));
    assert_eq!(judged("value"), json!([["always", 4, 4, 4]]));
}

#[test]
fn the_longest_chain_is_named_with_the_place_that_built_it() {
    let chain = |source: &str| profile(source, "need", &[])["longest_chain"].clone();
    // The thunk of the first 0 ends the chain.
    assert_eq!(
        chain(&format!("{CHAIN}(loop 5000 0)")),
        json!({"length": 5001, "file": "p.scm", "line": 1, "column": 52,
               "source": "(+ acc i)", "from_site": 5000})
    );
    let helped = "(define (add a b) (+ a b))
        (define (loop i acc) (if (= i 0) acc (loop (- i 1) (add acc 1))))
        (loop 100 0)";
    assert_eq!(chain(helped)["source"], "(add acc 1)");
    assert_eq!(chain(helped)["from_site"], 100);
    // Here a hundred thunks run at once too, but none was waiting before the last began.
    let recursion = "(define (id x) x) (define n 100)
        (define (down) (set! n (- n 1)) (if (= n 0) 0 (id (down)))) (down)";
    assert_eq!(chain(recursion)["length"], 1);
    assert_eq!(chain("(+ 1 2)"), Value::Null);
}

#[test]
fn a_long_run_with_little_live_data_fits_in_little_memory() {
    let source = "(define (count i) (if (= i 0) 'done (count (- i 1)))) (count 300000)";
    for strategy in ["need", "value"] {
        let profile = profile(source, strategy, &["--max-memory", "4M"]);
        assert_eq!(profile["forms"][1]["value"], "done");
    }
}

#[test]
fn the_text_has_both_tables_and_the_source() {
    let folder = Folder::with(&[("try.scm", TRY), ("chain.scm", CHAIN)]);
    let ran = folder.run(&["profile", "try.scm", "-s", "need"]);
    assert_eq!(ran.status, 0);
    ran.shows("2:8 (/ 1 0) 1 0 0 1 0")
        .shows("all 4 3 1 1 0")
        .shows("b try 1:16 need sometimes 2 1 0")
        .says("error[division-by-zero]");
    let marked = "2 │ (try 5 (/ 1 0))\n  │      ^ 1 thunk, 1 force, 1 hit\n  \
                  │        ^^^^^^^ 1 thunk, 1 never forced\n";
    assert!(ran.stdout.contains(marked), "{}", ran.stdout);
    folder
        .run(&["profile", "chain.scm", "-e", "(loop 9 0)", "-s", "need"])
        .shows("Longest chain: 10 thunks, 9 of them from (+ acc i) at chain.scm:1:52");
    folder
        .run(&["profile", "try.scm", "-s", "need", "--format", "csv"])
        .shows("try.scm,2,8,(/ 1 0),1,0,0,1,0,0,0");
}

#[test]
fn a_mark_stands_under_its_place_after_tabs_and_wide_characters() {
    let source = "(define (名 x) x)\n\t(名 42)";
    let ran = thunklab(&["profile", "-e", source, "-s", "need", "--only", "source"]);
    let marked = "2 │         (名 42)\n  │             ^^ 1 thunk, 1 force\n";
    assert!(ran.stdout.ends_with(marked), "{}", ran.stdout);
}

#[test]
fn the_source_leaves_out_what_costs_next_to_nothing() {
    let args = ["profile", "-e", CHAIN, "-e", "(loop 1000 0)", "-s", "need"];
    let ran = thunklab(&args);
    ran.shows("1000 thunks, 1000 forces")
        .shows("`thunklab advise`");
    assert!(!ran.stdout.contains("1 thunk, 1 force"), "{}", ran.stdout);
    thunklab(&[&args[..], &["--full"]].concat()).shows("1 thunk, 1 force");
}

#[test]
fn a_declaration_that_the_strategy_ignores_is_pointed_out() {
    let under = |strategy| {
        thunklab(&[
            "profile",
            "-e",
            "((lambda ((x strict)) x) 1)",
            "-s",
            strategy,
        ])
    };
    under("need").says("call-by-need ignores the declaration (x strict) at <-e>:1:11");
    for strategy in ["need+declarations=honor", "value"] {
        assert_eq!(under(strategy).stderr, "");
    }
}
