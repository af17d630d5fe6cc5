use serde_json::{Value, json};
use thunklab_evaluator::Counts;
use thunklab_run::{Comparison, Run, Verdict};

/// One run of one form for each of `forms`, which give the fields that are not the usual ones.
fn compare(forms: &[Value]) -> Comparison {
    let run = |fields: &Value| -> Run {
        let mut form = json!({"file": "f", "line": 1, "source": "x", "status": "ok", "value": null, "output": ""});
        form.as_object_mut()
            .unwrap()
            .extend(fields.as_object().unwrap().clone());
        let run = json!({"schema": 1, "strategy": "s", "forms": [form], "counts": Counts::default(), "primitives": {}});
        let read: Run = serde_json::from_value(run.clone()).unwrap();
        assert_eq!(serde_json::to_value(&read).unwrap(), run);
        read
    };
    Comparison::new(forms.iter().map(run).collect())
}

fn error(kind: &str, message: &str) -> Value {
    json!({"status": "error", "error": {"kind": kind, "message": message, "file": "f", "line": 1, "column": 1}})
}

fn limit(output: &str) -> Value {
    json!({"status": "limit", "limit": "steps", "output": output})
}

#[test]
fn errors_agree_by_kind() {
    let comparison = compare(&[error("arity", "a"), error("user", "a"), error("arity", "b")]);
    assert_eq!(comparison.groups(), [vec![0, 2], vec![1]]);
    assert_eq!(comparison.verdict, Verdict::Differ);
}

#[test]
fn output_must_match_as_well_as_value() {
    let form = |output| json!({"value": "1", "output": output});
    assert!(compare(&[form("a"), form("a")]).agree);
    assert!(!compare(&[form("a"), form("aa")]).agree);
}

#[test]
fn a_limit_is_no_proof_of_a_difference() {
    let comparison = compare(&[limit(""), json!({"value": "1"})]);
    assert!(!comparison.agree);
    assert_eq!(comparison.verdict, Verdict::Undecided);
    assert_eq!(
        compare(&[limit("abab"), limit("ab")]).verdict,
        Verdict::Undecided
    );
    assert_eq!(
        compare(&[limit("abab"), limit("ba")]).verdict,
        Verdict::Differ
    );
}

#[test]
fn an_unforced_promise_does_not_join_two_that_differ() {
    let promise = |of: &str| json!({"value": "#[promise]", "structure": format!("#promise({of})")});
    let comparison = compare(&["#unforced", "2", "3"].map(promise));
    assert_eq!(comparison.groups(), [vec![0, 1], vec![2]]);
}

#[test]
fn a_record_of_the_first_release_is_judged_only_by_what_its_text_shows() {
    for (forms, verdict) in [
        (
            [json!({"value": "#<p>"}), json!({"value": "#<p>"})],
            Verdict::Undecided,
        ),
        (
            [json!({"output": "#[p 12]"}), json!({"output": "#[p 13]"})],
            Verdict::Undecided,
        ),
        (
            [error("user", "bad #<p>"), error("user", "bad #<p>")],
            Verdict::Undecided,
        ),
        (
            [error("user", "first"), error("user", "second")],
            Verdict::Differ,
        ),
        (
            [error("user", "first"), error("user", "first")],
            Verdict::Agree,
        ),
    ] {
        assert_eq!(compare(&forms).verdict, verdict, "{forms:?}");
    }
}
