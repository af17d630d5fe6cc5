//! The answers that the page is given. The `.ts` files beside this one test the page itself.

use serde_json::{Value, json};

fn ask(mut request: Value, program: &str, strategies: &[&str]) -> Value {
    request["subject"] = json!({
        "program": program, "strategies": strategies, "steps": 5000, "megabytes": 64,
    });
    serde_json::from_str(&thunklab_playground::answer(&request.to_string())).unwrap()
}

fn answer(job: &str, program: &str, strategies: &[&str]) -> Value {
    ask(json!({ "job": job }), program, strategies)["answer"].take()
}

#[test]
fn places_count_as_javascript_does() {
    let compared = answer(
        "compare",
        "\"é😀\"\n((lambda (x) 1) (/ 1 0))",
        &["value", "need"],
    );
    let operand = json!({ "from": 22, "to": 29, "line": 2 });
    assert_eq!(compared["causes"][0]["span"], operand);
    assert_eq!(compared["failures"][0]["span"], operand);
    assert_eq!(
        compared["failures"][0]["strategies"],
        json!(["applicative"])
    );
}

#[test]
fn a_mystery_names_no_strategy_and_says_which_fit() {
    let program = "((lambda (x y) (+ x (car y))) (begin (display 1) 2) (/ 1 0))";
    let mystery = |program, hidden| {
        let request = json!({ "job": "mystery", "hidden": hidden });
        ask(request, program, &["value", "name", "need"])
    };
    let clue = mystery(program, 2).to_string();
    for word in ["need", "thunk", "force"] {
        assert!(!clue.contains(word), "{word} is in {clue}");
    }
    let fits = |program, hidden| mystery(program, hidden)["answer"]["fits"].take();
    let (unused, twice) = (
        "((lambda (x) 1) (/ 1 0))",
        "((lambda (x) (list x x)) (begin (display 1) 2))",
    );
    assert_eq!(fits(unused, 2), json!([false, true, true]));
    assert_eq!(fits(twice, 2), json!([true, false, true]));
    assert_eq!(mystery("1", 3)["refusal"], "no strategy is hidden");
}

#[test]
fn no_answer_names_a_flag() {
    let program = "(define (p) (p)) (p) (define (f) (display (make-string 999 #\\a)) (f)) (f)
                   (make-vector 100000000 0) (load \"other.scm\")";
    for job in ["compare", "profile"] {
        let mut answer = answer(job, program, &["need"]);
        // A copy of a table is the command line's.
        if let Some(results) = answer.get_mut("results") {
            (results["markdown"], results["latex"]) = Default::default();
        }
        let answer = answer.to_string();
        assert!(answer.contains("raise the limit in Settings"), "{answer}");
        assert!(
            !answer.contains("--max") && !answer.contains("--allow"),
            "{answer}"
        );
    }
}

#[test]
fn a_programs_own_words_are_not_reworded() {
    let program = "\"--max-steps raises the limit\"";
    let cells = &answer("compare", program, &["need"])["results"]["rows"][0]["cells"];
    assert_eq!(cells[2][0]["text"], program);
    assert_eq!(
        answer("stepper", program, &["need"])["sources"][0]["text"],
        program
    );
}

#[test]
fn a_diagram_shortens_only_a_form_that_does_not_end() {
    let is_cut = |call: &str| {
        let program = format!("(define (down n) (if (= n 0) 0 (down (- n 1)))) {call}");
        let request = json!({ "job": "diagram", "stop": "end" });
        ask(request, &program, &["value"])["answer"][0]["cut"].take()
    };
    assert_eq!(is_cut("(down 3000)"), false);
    assert_eq!(is_cut("(down -1)"), true);
}

#[test]
fn a_bad_request_is_refused_with_its_cause() {
    let refusal =
        |strategies| ask(json!({ "job": "compare" }), "1", strategies)["refusal"].to_string();
    assert!(refusal(&["nede"]).contains("did you mean `need`"));
    assert!(refusal(&[]).contains("at least one strategy"));
    assert!(thunklab_playground::answer("{").starts_with(r#"{"refusal":"#));
}
