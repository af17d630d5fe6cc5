use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::diagram::lecture;
use crate::support::{Folder, Ran, finish};

const HOSTILE: &str = r#"; 惰性 🙂 </script><script>document.title = "broken"</script>
(define (first a b) a)
(define |<img src=x onerror=document.title=1>| "</script><!--<script>")
(first "</script>" (display "</SCRIPT> & <b>"))
"#;

pub fn stepper(program: &str, flags: &[&str]) -> Ran {
    let args = [&["trace", "p.scm", "--format", "html"], flags].concat();
    Folder::with(&[("p.scm", program)]).run(&args)
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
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
    let events = data["timeline"]["positions"][position].as_array().unwrap();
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

#[test]
fn an_endless_run_is_stopped_with_a_notice() {
    let ran = stepper("(define (loop) (loop)) (loop)", &["--max-events", "50"]);
    ran.says("stopped after 50 events; --max-events raises the limit");
    assert_eq!(
        data(&ran)["runs"][0]["events"].as_array().unwrap().len(),
        51
    );
}

#[test]
fn a_program_cannot_end_the_pages_scripts() {
    let ran = stepper(HOSTILE, &[]);
    assert_eq!(ran.stdout.to_lowercase().matches("</script").count(), 2);
    assert!(!ran.stdout.contains("<!--"));
    assert_eq!(data(&ran)["sources"][0]["text"], HOSTILE);
}

/// Opens the page with `driver.js` added to it, and gives what `scenario` returns there.
fn in_chromium(page: &str, scenario: &str) -> Value {
    let driver = include_str!("driver.js");
    let page = page.replace(
        "</body>",
        &format!("<script>{driver}\nreport({scenario});</script></body>"),
    );
    let folder = Folder::with(&[("page.html", &page)]);
    let mut command = Command::new("chromium");
    command.current_dir(folder.path()).args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--window-size=1440,900",
        "--dump-dom",
    ]);
    // Chromium does not start as root with its sandbox on.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&fs::metadata(folder.path()).unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    let path = folder.path().display();
    command.args([
        format!("--user-data-dir={path}/profile"),
        format!("file://{path}/page.html"),
    ]);
    let dom = finish(command, "").stdout;
    serde_json::from_str(between(
        &dom,
        r#"<script type="application/json" id="report">"#,
        "</script>",
    ))
    .unwrap()
}

#[test]
#[ignore = "needs chromium on PATH"]
fn browser_steps_by_keys_buttons_and_slider() {
    let seen = in_chromium(&stepper(HOSTILE, &["-s", "value,need"]).stdout, "controls");
    assert_eq!(seen["title"], "p.scm · thunklab stepper");
    assert_eq!(seen["strayElements"], 0);
    assert_eq!(seen["source"], HOSTILE);
    assert_eq!(seen["positions"], json!([0, 1, 2, 1, 3, 4, 3, 5, 0]));
    assert_eq!(seen["firstMark"], "(define (first a b) a)");
    assert_eq!(
        seen["partingMarks"],
        json!([r#"(display "</SCRIPT> & <b>")"#, r#""</script>""#])
    );
    assert_eq!(seen["pendingInCall"], r#"E1 (first [thunk 1] [thunk 2])"#);
    assert_eq!(
        seen["lastOutput"],
        json!([r#"</SCRIPT> & <b>"</script>""#, r#""</script>""#])
    );
    assert_eq!(
        seen["lastCounters"],
        json!(["1 1 0 0 0 0 0", "1 0 2 1 0 1 0"])
    );
    assert!(
        seen["lastDiagram"]
            .as_str()
            .unwrap()
            .contains(r#""</script><!--<script>""#)
    );
}

#[test]
#[ignore = "needs chromium on PATH"]
fn browser_never_moves_a_frame_or_overlaps_text() {
    for (name, strategies, frames) in [
        ("late-assignment", "value,need", 4),
        ("which-x", "name,dynamic", 8),
        ("lazy-lists", "lazy-lists", 7),
    ] {
        let seen = in_chromium(
            &stepper(&lecture(name), &["-s", strategies]).stdout,
            "geometry",
        );
        assert_eq!(
            seen,
            json!({"frames": frames, "moved": [], "overlapping": []}),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs chromium on PATH"]
fn browser_draws_only_what_is_visible_of_a_long_run() {
    let program = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 14)";
    let seen = in_chromium(&stepper(program, &[]).stdout, "size");
    assert!(seen["events"].as_u64().unwrap() > 5_000, "{seen}");
    assert!(seen["elements"].as_u64().unwrap() < 1_000, "{seen}");
    assert_eq!(seen["output"], "377");
}
