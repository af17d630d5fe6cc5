use serde_json::json;

use super::*;

#[test]
fn each_cell_is_a_run_record() {
    let lab = lab(SWEEP);
    lab.experiment("", 0)
        .shows("calls = 2n + 1")
        .shows("call-by-name exponential base 2.00");
    let rows = lab.rows();
    assert_eq!(rows.len(), 14);
    let row = &rows[5];
    assert_eq!(
        (&row["case"], &row["parameters"], &row["strategy"]),
        (&json!("doubling"), &json!({"n": 3}), &json!("call-by-name"))
    );
    assert_eq!(
        (
            &row["schema"],
            &row["counts"]["calls"],
            &row["primitives"]["+"]
        ),
        (&json!(1), &json!(22), &json!(7))
    );
    assert_eq!(row["forms"][2]["value"], "8");
}

#[test]
fn swept_values_are_data() {
    let lab = lab(r#"
        strategies = ["dynamic"]
        metrics = []
        [[case]]
        name = "a"
        source = "(define (f) v) (f)"
        sweep = { v = [-1, 0.5, true, '") (exit 3) ("', [1, [2], "b"]] }"#);
    lab.experiment("", 0);
    let values: Vec<Value> = lab
        .rows()
        .iter()
        .map(|row| row["forms"][1]["value"].clone())
        .collect();
    assert_eq!(values[0], "-1");
    assert_eq!(values[1].as_str().unwrap().parse(), Ok(0.5));
    assert_eq!(
        values[2..],
        ["#t", r#""\") (exit 3) (\"""#, r#"(1 (2) "b")"#]
    );
}

#[test]
fn measure_run_counts_only_the_last_form() {
    let case = |name| {
        format!(
            "[[case]]\nname = '{name}'\nprelude = 'doubling.scm'\nsource = '(power 5)'\nrun = '(power 1)'\nmeasure = '{name}'\n"
        )
    };
    let lab = lab(&format!(
        "strategies = ['value']\nmetrics = []\n{}{}",
        case("all"),
        case("run")
    ));
    lab.put(
        "e.toml",
        &(lab.text_of("e.toml") + "[[case.expect]]\ncounts = { steps = 3, work = 7 }"),
    );
    lab.experiment("", 0);
    let rows = lab.rows();
    assert_eq!(
        [&rows[0]["counts"]["calls"], &rows[1]["counts"]["calls"]],
        [14, 3]
    );
}

#[test]
fn each_kind_of_expectation_can_hold_and_can_fail() {
    let manifest = |expectations: [&str; 8]| {
        let tables: String = expectations
            .map(|line| format!("[[case.expect]]\n{line}\n"))
            .concat();
        lab(&format!(
            "strategies = ['value']\nmetrics = []\nlimits = {{ steps = 50 }}\n[[case]]\nname = 'a'\nprelude = 'doubling.scm'\n\
             source = '(display 7) 8 (car 1) (power 99)'\nrun = '(* 0 (power n))'\nmeasure = 'all'\nsweep = {{ n = [1] }}\n{tables}"
        ))
    };
    let right = [
        "values = ['8', '0']",
        "value = '0'",
        "output = '7'",
        "error = 'wrong-type'",
        "limit = 'steps'",
        "counts = { calls = 53 }",
        "counts = { primitives.car = 1, 'primitives.cdr' = 0 }",
        "where = { n = 1 }\nstrategy = 'call-by-value'\ncounts = { steps = 53 }",
    ];
    manifest(right)
        .experiment("", 0)
        .shows("All 8 expectations hold");
    let wrong = [
        "values = ['8']",
        "value = '8'",
        "output = ''",
        "error = 'arity'",
        "limit = 'memory'",
        "counts = { calls = 52 }",
        "counts = { primitives.car = 2 }",
        "counts = { steps = 0 }",
    ];
    let lab = manifest(wrong);
    lab.experiment("", 1)
        .shows("8 of 8 failed")
        .says("e.toml:21: a/n=1/applicative: expected calls = 52, but found 53");
    assert_eq!(lab.rows().len(), 1);
}

#[test]
fn a_law_leaves_out_cells_that_hit_a_limit_and_says_so() {
    let lab = lab(r#"
        strategies = ["value", "name"]
        metrics = ["calls"]
        limits = { steps = 2000 }
        [[case]]
        file = "doubling.scm"
        run = "(power n)"
        sweep = { n = [2, 3, 4, 5, 20] }
        [[case.expect]]
        growth = { calls = "linear" }"#);
    let ran = lab.experiment("", 1);
    ran.shows("hit a limit, left out: n = 20");
    ran.says("doubling/call-by-name: expected calls to be linear in n, but found it exponential (base 2.00)");
    assert_eq!(ran.stderr.matches("failed:").count(), 1);
}

#[test]
fn a_law_does_not_hold_of_runs_that_fail() {
    let judged = |source: &str, class: &str, more: &str, status| {
        lab(&format!(
            "strategies = ['value']\nmetrics = []\nlimits = {{ steps = 2000 }}\n[[case]]\nname = 'a'\n\
             source = '{source}'\nrun = '(f n)'\nmeasure = 'run'\nsweep = {{ n = [2, 3, 4, 5, 20] }}\n\
             [[case.expect]]\ngrowth = {{ calls = '{class}' }}\n{more}"
        ))
        .experiment("", status)
    };
    judged("", "constant", "", 1).says("found the error unbound-variable");
    judged("(exit 0)", "constant", "", 1).says("found exit 0 at n = 2");
    judged("(define (f n) n) (car 0)", "constant", "", 0);
    let loops = "(define (f n) (if (= n 20) (f n) n))";
    judged(loops, "constant", "", 1).says("the steps limit (--max-steps) at n = 20");
    let foreseen = |what| format!("[[case.expect]]\nwhere = {{ n = 20 }}\n{what}");
    judged(loops, "constant", &foreseen("limit = 'steps'"), 0);
    judged(loops, "constant", &foreseen("values = []"), 1);
    let (divides, error) = (
        "(define (f n) (/ 1 (- n 20)))",
        "error = 'division-by-zero'",
    );
    judged(divides, "constant", "", 1);
    judged(divides, "constant", &foreseen(error), 0);
    let doubles = "(define (f n) (if (= n 0) 1 (+ (f (- n 1)) (f (- n 1)))))";
    judged(doubles, "exponential", "", 0);
}

#[test]
fn what_cannot_repeat_stays_out_of_the_results() {
    let lab = lab(r#"
        strategies = ["value"]
        metrics = ["calls"]
        [[case]]
        name = "clock"
        source = "(display (real-time)) (real-time) (error (real-time))"
        [[case]]
        name = "memory"
        source = "(define (f) (display 1) (+ 1 (f))) (f) 5"
        limits = { memory = "1M" }
        [[case]]
        name = "time"
        source = "(let loop () (loop))"
        limits = { seconds = 0.01, steps = 1_000_000_000_000 }"#);
    lab.experiment("", 0).shows("read a clock");
    lab.experiment("--out again", 0);
    assert_eq!(
        lab.text_of("results/e/results.json"),
        lab.text_of("again/e/results.json")
    );
    let rows = lab.rows();
    assert_eq!(
        (&rows[0]["repeatable"], &rows[0]["forms"][1]["value"]),
        (&json!(false), &Value::Null)
    );
    assert!(
        lab.json_of("results/e/timings.json")["rows"][0]["run"]["forms"][1]["value"].is_string()
    );
    assert_eq!(
        (
            &rows[1]["forms"][1]["limit"],
            &rows[1]["forms"][1]["output"]
        ),
        (&json!("memory"), &json!(""))
    );
    assert_eq!(
        (&rows[1]["forms"][2]["value"], &rows[2]["forms"][0]["limit"]),
        (&json!("5"), &json!("time"))
    );
    assert!(rows.iter().all(|row| row["counts"].is_null()));
    lab.experiment("--check", 0).shows("3 not verifiable");
}

#[test]
fn times_and_peaks_are_kept_apart_from_the_counts() {
    let lab = lab(r#"
        strategies = ["value", "need"]
        baseline = "value"
        metrics = ["time", "peak_memory", "peak_stack"]
        timing = { runs = 6, warmup = 1 }
        limits = { steps = 100_000 }
        [[case]]
        name = "chain"
        source = "(define (loop i sum) (if (= i 0) sum (loop (- i 1) (+ sum i)))) (loop n 0)"
        sweep = { n = [20_000, 200_000] }"#);
    let ran = lab.experiment("", 0);
    ran.shows("median of 6 samples");
    assert_eq!(ran.stderr.contains("debug build"), cfg!(debug_assertions));
    let timings = lab.json_of("results/e/timings.json");
    let rows = timings["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 2, "cells that hit a limit are not timed");
    assert!(
        rows.iter()
            .all(|row| row["samples_ns"].as_array().unwrap().len() == 6)
    );
    for peak in ["peak_memory", "peak_stack"] {
        // The chain has a thunk, and then a frame, for each step, and neither is less than a word.
        assert!(
            rows[1][peak].as_u64() > Some(rows[0][peak].as_u64().unwrap() + 8 * 20_000),
            "{rows:?}"
        );
    }
    assert_eq!(timings["origins"][0]["version"], env!("CARGO_PKG_VERSION"));
    let before = lab.files_in("results/e");
    lab.experiment("--no-timing", 0);
    assert_eq!(lab.files_in("results/e"), before);
}

#[test]
fn flags_replace_the_limits_of_a_manifest() {
    let lab = lab(SWEEP);
    lab.experiment("--max-steps 3 --only n=2", 0)
        .shows("did not finish (--max-steps)");
    assert_eq!(lab.rows()[0]["counts"]["calls"], 3);
}
