//! Each instrument, on the ways of passing that take a location, on deep binding and on `mu`.

use serde_json::{Value, json};

use crate::advise::advise;
use crate::diagram::text;
use crate::stepper::{data, stepper};
use crate::support::thunklab;
use crate::trace::{THROUGH_THE_LIBRARY, events, pick, trace};

const WAYS: [&str; 6] = [
    "reference",
    "value-result",
    "result",
    "algol-name",
    "macro",
    "deep",
];

/// The second operand depends on the first.
const ELEMENT: &str = "(define i 0) (define v (vector 10 20))
(define (put a b) (set! a 1) (set! b 7))
(put i (vector-ref v i))";

const CAPTURE: &str = "(define (clear! a) (let ((t 5)) (set! a 0) t))
(define (main) (let ((t 1)) (list (clear! t) t)))
(main)";

const FUNARG: &str =
    "(define (get) n) (define (use f n) (list (f))) (define (pass n) (list (use get 2)))
(pass 1)";

/// The sentences of the last form.
fn narrated(program: &str, strategy: &str) -> Vec<String> {
    let data = data(&stepper(program, &["-s", strategy]));
    let events = data["runs"][0]["events"].as_array().unwrap();
    let form = events.iter().rposition(|it| it["kind"] == "form").unwrap();
    let text = |event: &Value| event["text"].as_str().unwrap().to_owned();
    events[form..].iter().map(text).collect()
}

#[test]
fn watching_changes_no_result_and_no_count() {
    let program = [ELEMENT, "v", CAPTURE, FUNARG, THROUGH_THE_LIBRARY].join("\n");
    for way in WAYS {
        let json = |command| {
            thunklab(
                &[
                    command,
                    &["-e", &program, "-s", way, "--format", "json"][..],
                ]
                .concat(),
            )
            .json()
        };
        let (run, profile) = (json(&["run", "-k"]), json(&["profile"]));
        assert_eq!(
            (&profile["forms"], &profile["counts"]),
            (&run["forms"], &run["counts"]),
            "{way}"
        );
        let events = events(&program, way, &[]);
        let values = run["forms"]
            .as_array()
            .unwrap()
            .iter()
            .map(|form| &form["value"]);
        let traced = events
            .iter()
            .filter(|it| it["event"] == "result")
            .map(|it| &it["value"]);
        assert!(traced.eq(values), "{way}");
        for (kind, counter) in [
            ("call", "calls"),
            ("primitive", "primitive_calls"),
            ("force", "forces"),
        ] {
            let lines = events.iter().filter(|it| it["event"] == kind).count();
            assert_eq!(run["counts"][counter], lines, "{way}: {kind}");
        }
    }
}

#[test]
fn a_trace_says_when_an_operand_is_located_and_copied() {
    let kinds = ["locate", "copy-in", "assign", "store", "copy-out"];
    let order = |way| {
        let events = events(ELEMENT, way, &["--form", "last"]);
        let told = events.iter().filter_map(|event| {
            let kind = event["event"].as_str().filter(|it| kinds.contains(it))?;
            let location = &event["location"];
            let own = [&location["name"], &location["index"], &event["name"]]
                .into_iter()
                .find(|it| !it.is_null())?;
            Some(format!("{kind} {}", own.to_string().trim_matches('"')))
        });
        told.collect::<Vec<_>>().join(", ")
    };
    assert_eq!(order("reference"), "locate i, locate 0, store i, store 0");
    assert_eq!(
        order("value-result"),
        "locate i, copy-in i, locate 0, copy-in 0, assign a, assign b, copy-out i, copy-out 0"
    );
    assert_eq!(
        order("result"),
        "locate i, locate 0, assign a, assign b, copy-out i, copy-out 0"
    );
    assert_eq!(order("algol-name"), "store i, store 1");

    trace(ELEMENT, "value-result", &[])
        .shows("copy in 10 ; from element 0 of #(10 20)")
        .shows("copy out a = 1 ; to the global i");
    trace(ELEMENT, "algol-name", &[])
        .shows("force #2: (vector-ref v i) ; set! needs its location")
        .shows("set! b = 7 ; changes element 1 of #(10 20)");
}

#[test]
fn a_parameter_with_no_value_keeps_its_place_in_a_call() {
    let program = "(define x 0) (define (f (out by-result) in) (set! out in)) (f x 5)";
    let calls = pick(
        &events(program, "declared", &[]),
        &["call"],
        &["parameters", "arguments"],
    );
    assert_eq!(calls, json!([[["out", "in"], ["#!unassigned", "5"]]]));
    assert!(
        narrated(program, "declared")
            .contains(&"Call (f [unassigned] 5): frame E1 extends Global.".into())
    );
}

#[test]
fn a_trace_says_whose_variable_is_meant() {
    trace(CAPTURE, "algol-name", &[]).shows("set! a = 0 ; changes t in the frame of let in main");
    trace(CAPTURE, "macro", &[]).shows("set! a = 0 ; changes t in the frame of let in clear!");
    trace(FUNARG, "deep", &[])
        .shows("; f keeps the frame of pass")
        .shows("find n = 1 ; in the frame of pass");
    let mu = "(define get (mu () n)) (define (f) (define n 4) (list (get))) (f)";
    trace(mu, "value", &[]).shows("find n = 4 ; in the frame of f");
}

#[test]
fn a_diagram_shows_references_and_what_was_stored_through_them() {
    text(ELEMENT, "-s reference")
        .shows("i: 1")
        .shows("v: #0=#(7 20)")
        .shows("a: ref to i in Global")
        .shows("b: ref to element 0 of #0#");
    text(ELEMENT, "-s value-result")
        .shows("v: #(7 20)")
        .shows("b: 7");
    text(ELEMENT, "-s algol-name").shows("v: #(10 7)");
    let kept =
        "(define (hold a) (lambda () a)) (define (make) (let ((n 1)) (hold n))) (define h (make))";
    text(kept, "-s reference").shows("E2 let -> E1 (returned, still needed)");
    text(kept, "-s value").shows("E2 let -> E1 (returned)");
}

#[test]
fn a_diagram_that_stops_at_a_store_shows_the_new_value() {
    let data = data(&stepper(ELEMENT, &["-s", "reference"]));
    let mut events = data["runs"][0]["events"].as_array().unwrap().iter();
    let store = events.rposition(|it| it["kind"] == "assign").unwrap();
    let at = |event| text(ELEMENT, &format!("-s reference --event {event}"));
    at(store - 1).shows("v: #0=#(10 20)");
    at(store).shows("v: #0=#(7 20)");
}

#[test]
fn a_procedure_is_drawn_with_the_environment_that_its_calls_extend() {
    text(FUNARG, "-s deep")
        .shows("get: procedure [() n | no environment]")
        .shows("f: procedure [() n | E1]")
        .shows("E3 get -> E1");
    let program = "(define m (mu () 1)) (define (t (a by-text)) a) (define (f) 2)";
    text(program, "-s declared")
        .shows("m: procedure [() 1 | no environment]")
        .shows("t: procedure [((a by-text)) a | no environment]")
        .shows("f: procedure [() 2 | Global]");
}

#[test]
fn a_macros_operand_is_evaluated_where_it_is_used() {
    let program = "(define (m e) (let ((z 5)) (+ e 1))) (m (let ((w 1)) (+ w z)))";
    text(program, "-s macro")
        .shows("e: thunk 1 [(let ((w 1)) (+ w z)) | as text, forced 1×]")
        .shows("E3 let -> E2");
}

#[test]
fn the_stepper_narrates_locations() {
    for (program, way, sentence) in [
        (
            ELEMENT,
            "reference",
            "Locate (vector-ref v i): it is element 0 of #(10 20).",
        ),
        (
            ELEMENT,
            "reference",
            "Set a to 1, which changes i in Global.",
        ),
        (
            ELEMENT,
            "value-result",
            "Copy in 0, the value of i in Global.",
        ),
        (
            ELEMENT,
            "value-result",
            "Copy b out of E1: element 0 of #(10 20) becomes 7.",
        ),
        (
            ELEMENT,
            "algol-name",
            "This time, thunk 2 stands for element 1 of #(10 20).",
        ),
        (CAPTURE, "macro", "Set a to 0, which changes t in E4."),
        (FUNARG, "deep", "Calls of f will extend E1."),
    ] {
        let said = narrated(program, way);
        assert!(
            said.iter().any(|it| it.ends_with(sentence)),
            "{way}: {said:#?}"
        );
    }
}

#[test]
fn substitution_gives_only_results_and_says_why() {
    let declared = "(define (inc! (a by-reference)) (set! a (+ a 1))) (let ((x 1)) (inc! x) x)";
    let mu = "(define get (mu () n)) (let ((n 2)) (get))";
    for (program, way, reason, value) in [
        (declared, "declared", "passing by reference", "=> 2"),
        (CAPTURE, "value-result", "passing by reference", "=> (5 0)"),
        (CAPTURE, "macro", "passing by reference", "=> (0 1)"),
        (FUNARG, "deep", "dynamic scope", "=> ((1))"),
        (mu, "value", "`mu`", "=> 2"),
    ] {
        let ran = trace(program, way, &["--substitution", "--form", "last"]);
        ran.shows(&format!("no true picture of {reason}"))
            .shows(value);
        assert!(!ran.stdout.contains('→'), "{}", ran.stdout);
    }
    trace(declared, "need", &["--substitution"]).shows("1st call of inc!");
}

#[test]
fn a_profile_does_not_call_a_result_unused() {
    let profile = |way| thunklab(&["profile", "-e", ELEMENT, "-s", way]);
    profile("reference").shows("reference always 1 1 0");
    profile("algol-name").shows("algol-name always 1 1 0");
    profile("value-result").shows("first value never used");
    assert!(!profile("result").stdout.contains("never used"));
}

#[test]
fn advice_delays_nothing_that_a_reference_or_a_mu_could_change() {
    let slow = "(define (slow n v) (if (= n 0) v (slow (- n 1) v)))";
    for rest in [
        "(define x 1) (define (inc! (a by-reference)) (set! a 2))
         (define (f t u) (inc! x) (if t u 0)) (f #f (slow 50 x))",
        "(define m (mu () 1)) (define (f t u) (if t u 0)) (f #f (slow 50 (m)))",
    ] {
        let program = format!("{slow} {rest}");
        let advice = advise(&program, &[]);
        assert_eq!(advice["files"][0]["text"], program);
        assert_eq!(advice["withheld"][0]["name"], "u");
        let trusting = advise(&program, &["--trust-inputs"]);
        assert_eq!(
            trusting["files"][0]["text"],
            program.replace("(f t u)", "(f t (u lazy-memo))")
        );
    }
}

#[test]
fn advice_keeps_the_textbooks_words() {
    let program =
        |a: &str, b: &str| format!("(define (f (a {a}) (b {b})) (+ a a)) (f (* 2 3) (/ 1 0))");
    let advice = advise(&program("by-name", "by-value"), &["--trust-inputs"]);
    assert_eq!(advice["files"][0]["text"], program("by-value", "by-need"));
    assert_eq!(advice["declarations"][0]["was"], "by-name");
}

#[test]
fn there_is_no_advice_to_be_like_a_strategy_that_locates() {
    for way in &WAYS[..5] {
        let advice = advise(ELEMENT, &["--like", way]);
        let message = advice["message"].as_str().unwrap();
        assert!(
            advice["found"] == false && message.contains("its caller's variable"),
            "{message}"
        );
    }
}

#[test]
fn assigning_to_a_parameter_by_name_gets_a_note() {
    let program = format!("{ELEMENT} i");
    let run = |program: &str, way| thunklab(&["run", "-e", program, "-s", way]);
    run(&program, "name")
        .gives(0, "0\n")
        .says("only the parameter `a`")
        .says("-s algol-name");
    thunklab(&["compare", "-e", &program]).says("-s algol-name");
    run("(define (f (a by-name)) (set! a 1))", "declared").says("by-algol-name");
    for (program, way) in [
        (&*program, "need"),
        (&program, "algol-name"),
        (
            "#lang racket\n(define n 0) (define (f [a 1]) (set! n a))",
            "name",
        ),
        (
            "(define n 0) (define (f a) (let ((b a)) (set! b 1) (set! n 1)))",
            "name",
        ),
        (
            "(define (f (a by-reference)) (set! a 1))",
            "name+declarations=honor",
        ),
    ] {
        assert_eq!(run(program, way).stderr, "", "{way}: {program}");
    }
}

#[test]
fn run_notes_a_declaration_that_is_ignored() {
    let program = "(define x 0) (define (f (a by-reference)) (set! a 1)) (f x) x";
    let run = |program, flags: &[&str]| thunklab(&[&["run", "-e", program], flags].concat());
    let note = "call-by-need ignores the declaration (a by-reference)";
    run(program, &["-s", "need"]).gives(0, "0\n").says(note);
    run(program, &["-s", "need", "--format", "json"]).says(note);
    assert_eq!(run(program, &[]).gives(0, "1\n").stderr, "");
    let lazily = run("(define x (/ 1 0)) 1", &["-s", "need+definitions=lazy"]);
    assert_eq!(lazily.gives(0, "1\n").stderr, "");
    let unseen = "(eval ''lazy system-global-environment)";
    assert_eq!(run(unseen, &["-s", "value"]).stderr, "");
}

#[test]
fn a_diagram_shows_where_a_parameter_will_be_copied_out() {
    let program =
        "(define k 0) (define v (vector 4 5)) (define (f a b c) a) (f (+ k 1) k (vector-ref v 1))";
    let folder = crate::support::Folder::with(&[("p.scm", program)]);
    let drawn = |flags: &str| folder.ends(&format!("diagram p.scm {flags}"), 0);
    drawn("-s value-result --step 1 --format text")
        .shows("b: 0, to be copied out to k in Global")
        .shows("c: 5, to be copied out to element 1 of #0#");
    let text = drawn("-s value-result --step 1 --format text").stdout;
    assert!(text.contains("  a: 1\n"), "{text}");
    drawn("-s result --step 1")
        .shows(">out to k<")
        .shows(">out to [1]<");
    for flags in ["-s value-result", "-s reference --step 1"] {
        assert!(!drawn(flags).stdout.contains("out to"), "{flags}");
    }
}
