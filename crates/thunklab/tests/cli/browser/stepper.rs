use serde_json::{Value, json};

use super::{LIGHT, check_colours, seen};
use crate::diagram::lecture;
use crate::stepper::{HOSTILE, stepper};

const DRIVER: &str = include_str!("stepper.js");

fn in_chromium(page: &str, scenario: &str) -> Value {
    seen(page, DRIVER, scenario, LIGHT)
}

#[test]
#[ignore = "needs chromium on PATH"]
fn it_steps_by_keys_buttons_and_slider() {
    let seen = in_chromium(
        &stepper(HOSTILE, &["-s", "value,need"]).stdout,
        "controls()",
    );
    assert_eq!(seen["title"], "p.scm · thunklab stepper");
    assert_eq!(seen["strayElements"], 0);
    assert_eq!(seen["source"], HOSTILE);
    assert_eq!(seen["positions"], json!([0, 1, 2, 1, 3, 4, 3, 5, 0]));
    assert_eq!(seen["firstMark"], "(define (first a b) a)");
    assert_eq!(seen["causeMark"], r#"(display "</SCRIPT> & <b>")"#);
    assert_eq!(seen["pendingInCall"], r#"E1 (first [thunk 1] [thunk 2])"#);
    assert_eq!(
        seen["results"],
        json!([
            HOSTILE.lines().last(),
            r#"</SCRIPT> & <b>"</script>""#,
            r#""</script>""#
        ])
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
fn it_never_moves_a_frame_or_overlaps_text() {
    for (name, strategies, frames) in [
        ("late-assignment", "value,need", 4),
        ("which-x", "name,dynamic", 8),
        ("lazy-lists", "lazy-lists", 7),
    ] {
        let seen = in_chromium(
            &stepper(&lecture(name), &["-s", strategies]).stdout,
            "geometry()",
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
fn it_draws_only_what_is_visible_of_a_long_run() {
    let program = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 14)";
    let seen = in_chromium(
        &stepper(program, &["--max-events", "10000"]).stdout,
        "size()",
    );
    assert!(seen["events"].as_u64().unwrap() > 5_000, "{seen}");
    assert!(seen["elements"].as_u64().unwrap() < 1_000, "{seen}");
    assert_eq!(seen["output"], "377");
}

#[test]
#[ignore = "needs chromium on PATH"]
fn it_seeks_and_leaves_an_editor_its_keys() {
    let program = "(define (f x y)\n  (if x\n    (* x 2)))\n(f (+ 1 2) (/ 1 0))\n(car 1)";
    let seen = in_chromium(&stepper(program, &["-s", "name,value"]).stdout, "seeking()");
    let again = "Force thunk 1 again, because * needs x on line 3.";
    assert_eq!(
        seen["force"],
        "Force thunk 1, because a test needs x on line 2."
    );
    assert_eq!([&seen["again"], &seen["earlierForce"]], [again; 2]);
    assert!(
        seen["error"]
            .as_str()
            .unwrap()
            .starts_with("The form ends: car"),
        "{seen}"
    );
    assert_eq!(seen["form"], "Evaluate (f (+ 1 2) (/ 1 0))");
    assert_eq!(seen["line"], "Find x in E1: it is thunk 1.");
    assert_eq!([&seen["nextLine"], &seen["typing"]], [&seen["line"]; 2]);
    assert_eq!(seen["cause"][0], "(/ 1 0)");
    assert_eq!(
        seen["cause"][1],
        "Delay (/ 1 0) as thunk 2, to be evaluated in Global."
    );
    assert_eq!(seen["cause"][2], "Apply (/ 1 0).");
    assert!(
        seen["cause"][3]
            .as_str()
            .unwrap()
            .starts_with("The operand (/ 1 0) fails")
    );
}

#[test]
#[ignore = "needs chromium on PATH"]
fn fifteen_lines_fit_each_screen() {
    let program = lecture("count-id") + "(define (twice y)\n  (+ y y))\n(twice (id 1))\ncount\n";
    assert_eq!(program.lines().count(), 15);
    for (strategies, screens) in [
        ("name,need", "[[1280, 720], [1920, 1080], [390, 844]]"),
        ("value,name,need", "[[1280, 720]]"),
        ("value,name,need,lazy-lists", "[[1280, 720]]"),
    ] {
        let page = stepper(&program, &["-s", strategies]).stdout;
        let scenario = format!(
            "{screens}.flatMap((it) => faults(...it).map((fault) => `${{it}}: ${{fault}}`))"
        );
        assert_eq!(in_chromium(&page, &scenario), json!([]), "{strategies}");
    }
}

#[test]
#[ignore = "needs chromium on PATH"]
fn it_has_enough_contrast() {
    let program = "(define v (vector 1)) (define (f x y) (set! y 2) (display x) (cons x x))
                   (f (+ 1 2) (vector-ref v 0)) (car 1)";
    let strategies = "reference,value-result,need,macro";
    check_colours(&stepper(program, &["-s", strategies]).stdout, DRIVER);
}
