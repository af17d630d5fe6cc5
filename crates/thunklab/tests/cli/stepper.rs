use serde_json::{Value, json};

use crate::diagram::lecture;
use crate::support::{Folder, Ran};

pub const HOSTILE: &str = r#"; 惰性 🙂 </script><script>document.title = "broken"</script>
(define (first a b) a)
(define |<img src=x onerror=document.title=1>| "</script><!--<script>")
(first "</script>" (display "</SCRIPT> & <b>"))
"#;

pub fn stepper(program: &str, flags: &[&str]) -> Ran {
    let args = [&["trace", "p.scm", "--format", "html"], flags].concat();
    Folder::with(&[("p.scm", program)]).run(&args)
}

pub fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text
        .rsplit_once(start)
        .unwrap_or_else(|| panic!("no {start} in {text:.2000}"));
    rest.split_once(end).unwrap().0
}

pub fn data(ran: &Ran) -> Value {
    serde_json::from_str(between(&ran.stdout, r#"id="data">"#, "</script>")).unwrap()
}

/// What each run says at the position that the timeline has under `name`.
fn said_at(data: &Value, name: &str) -> Vec<String> {
    let position = data["timeline"][name].as_u64().unwrap() as usize;
    let events = data["timeline"]["steps"][position].as_array().unwrap();
    let text = |(run, event): (usize, &Value)| {
        let event = &data["runs"][run]["events"][event.as_u64().unwrap() as usize];
        event["text"].as_str().unwrap().to_owned()
    };
    events.iter().enumerate().map(text).collect()
}

#[test]
fn the_last_counters_are_those_of_an_unwatched_run() {
    let strategies = "value,name,need,dynamic,lazy-lists";
    let library =
        "(define (f x) (call/cc (lambda (k) (for-each k (map - (list x x)))))) (f 1) (car 1)";
    let lectures = ["count-id", "lazy-lists", "relay", "try-fry", "twice"].map(lecture);
    for program in lectures.iter().map(String::as_str).chain([library]) {
        let data = data(&stepper(program, &["-s", strategies]));
        let compared = Folder::with(&[("p.scm", program)])
            .run(&["compare", "p.scm", "-s", strategies, "--format", "json"])
            .json();
        for (run, unwatched) in compared["runs"].as_array().unwrap().iter().enumerate() {
            let names = data["counters"].as_array().unwrap().iter();
            let counts: Vec<_> = names
                .map(|name| &unwatched["counts"][name.as_str().unwrap()])
                .collect();
            let last = data["runs"][run]["events"]
                .as_array()
                .unwrap()
                .last()
                .unwrap();
            assert_eq!(
                last["counts"],
                json!(counts),
                "{program} under {}",
                unwatched["strategy"]
            );
        }
    }
}

#[test]
fn a_force_names_the_promise_that_needs_it() {
    let page = stepper(
        "(define (f x) (force (delay x))) (f (+ 1 2))",
        &["-s", "name"],
    )
    .stdout;
    assert!(page.contains("Force thunk 1, because promise 2 needs x on line 1."));
}

#[test]
fn it_finds_where_strategies_part() {
    let scopes = data(&stepper(&lecture("which-x"), &["-s", "value,dynamic"]));
    assert_eq!(
        said_at(&scopes, "parting"),
        [
            "Call (f 14): frame E3 extends E1.",
            "Call (f 14): frame E3 extends E2."
        ]
    );
    assert_eq!(
        said_at(&scopes, "difference"),
        ["Its value is 10", "Its value is 20"]
    );
    let same = data(&stepper(
        &lecture("count-add"),
        &["-s", "value,per-parameter"],
    ));
    assert!(same["timeline"]["parting"].is_null() && same["timeline"]["difference"].is_null());
}

#[test]
fn an_event_has_the_same_number_in_a_diagram() {
    let program = lecture("late-assignment");
    let data = data(&stepper(&program, &["-s", "need"]));
    let folder = Folder::with(&[("p.scm", &program)]);
    for (number, event) in data["runs"][0]["events"]
        .as_array()
        .unwrap()
        .iter()
        .enumerate()
        .step_by(5)
    {
        let flags = [
            "diagram",
            "p.scm",
            "-s",
            "need",
            "--format",
            "text",
            "--event",
            &number.to_string(),
        ];
        folder.run(&flags).shows(event["text"].as_str().unwrap());
    }
}

#[test]
fn a_force_says_who_needs_the_value() {
    let program = "(define (f x)\n  (if x\n    (* x 2)))\n(f (+ 1 2))";
    for (strategy, second) in [
        ("name", "Force thunk 1 again"),
        ("need", "Use 3, which thunk 1 remembers"),
    ] {
        let data = data(&stepper(program, &["-s", strategy]));
        let events = data["runs"][0]["events"].as_array().unwrap().iter();
        let demands: Vec<Value> = events
            .filter(|event| !event["demand"].is_null())
            .map(|event| json!([event["text"], event["demand"][1]]))
            .collect();
        let expected = [
            json!([
                "Force thunk 1, because a test needs x on line 2.",
                program.find("x\n")
            ]),
            json!([
                format!("{second}, because * needs x on line 3."),
                program.find("x 2")
            ]),
        ];
        assert_eq!(demands, expected);
    }
}

/// The text that a cause marks, and what each run says there.
fn at_cause(data: &Value, cause: usize) -> Vec<&str> {
    let cause = &data["causes"][cause];
    let number = |it: &Value| it.as_u64().unwrap() as usize;
    let [source, start, end] = [0, 1, 2].map(|at| number(&cause["place"][at]));
    let events = cause["events"].as_array().unwrap().iter().enumerate();
    let said = events.map(|(run, at)| data["runs"][run]["events"][number(at)]["text"].as_str());
    let marked = &data["sources"][source]["text"].as_str().unwrap()[start..end];
    [marked].into_iter().chain(said.flatten()).collect()
}

#[test]
fn every_run_comes_to_a_cause_at_the_same_step() {
    let data = data(&stepper(&lecture("try-fry"), &["-s", "value,name,need"]));
    let delay = "Delay (/ 1 0) as thunk 2, to be evaluated in Global.";
    assert_eq!(
        at_cause(&data, 0),
        ["(/ 1 0)", "Apply (/ 1 0).", delay, delay]
    );
    assert_eq!(at_cause(&data, 1)[..2], ["(/ 3 0)", "Apply (/ 3 0)."]);
    for cause in data["causes"].as_array().unwrap() {
        let step = cause["step"].as_u64().unwrap() as usize;
        assert_eq!(data["timeline"]["steps"][step], cause["events"]);
    }
}

#[test]
fn each_kind_of_cause_has_its_moment() {
    let copying = "(define k 0) (define (f x) (set! x 1)) (f k) k";
    let ordered = "(list (display 1) (display 2))";
    for (program, strategies, expected) in [
        (
            &*lecture("count-id"),
            "name,need",
            ["Force thunk 1 again", "Use 10"],
        ),
        (
            &lecture("which-x"),
            "value,dynamic",
            ["Find x in Global", "Find x in E2"],
        ),
        (
            copying,
            "value,value-result",
            ["Return from f", "Copy x out of E1"],
        ),
        (
            ordered,
            "value,value+order=right-to-left",
            ["Apply (display 1)", "Apply (display 2)"],
        ),
    ] {
        let data = data(&stepper(program, &["-s", strategies]));
        let said = at_cause(&data, 0);
        assert!(
            said[1].starts_with(expected[0]) && said[2].starts_with(expected[1]),
            "{said:?}"
        );
    }
}

#[test]
fn a_cause_is_the_one_evaluation_that_matters_even_among_events_that_are_left_out() {
    let program = "(define (first a b) a)
                   (define (f n) (first 0 (/ 1 n)) (if (> n -200) (f (- n 1))))
                   (f 200)";
    let data = data(&stepper(
        program,
        &["-s", "value,need", "--max-events", "200"],
    ));
    // Each of the 200 rounds before it makes two frames, and three thunks.
    let delay = "Delay (/ 1 n) as thunk 603, to be evaluated in E401.";
    assert_eq!(
        at_cause(&data, 0),
        ["(/ 1 n)", "Find n in E401: it is 0.", delay]
    );
}

#[test]
fn a_late_form_is_reached_in_a_small_page() {
    let program = "(define n 0) (define (count) (set! n (+ n 1)) (count))\n(count)\n(- n)";
    let flags = ["--max-steps", "5000", "--max-events", "50"];
    let ran = stepper(program, &flags);
    ran.says("--form or --line chooses forms, and --max-events raises");
    let chosen = stepper(program, &[&flags[..], &["--line", "3"]].concat());
    assert_eq!(chosen.stderr, "");
    let folder = Folder::with(&[("p.scm", program)]);
    for (ran, events, forms) in [(ran, 51, 4), (chosen, 5, 1)] {
        let data = data(&ran);
        let shown = data["runs"][0]["events"].as_array().unwrap();
        assert!(ran.stdout.len() < 150_000, "{}", ran.stdout.len());
        assert_eq!(shown.len(), events);
        assert_eq!(data["timeline"]["forms"].as_array().unwrap().len(), forms);
        let last = &shown[events - 1];
        assert_eq!(last["text"], "Its value is -5000");
        let drawing = format!(
            "diagram p.scm --max-steps 5000 --format text --event {}",
            last["number"]
        );
        folder.ends(&drawing, 0).shows("Its value is -5000");
    }
}

#[test]
fn a_program_cannot_end_the_pages_scripts() {
    let ran = stepper(HOSTILE, &[]);
    assert_eq!(ran.stdout.to_lowercase().matches("</script").count(), 2);
    assert!(!ran.stdout.contains("<!--"));
    assert_eq!(data(&ran)["sources"][0]["text"], HOSTILE);
}
