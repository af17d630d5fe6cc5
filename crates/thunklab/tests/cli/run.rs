use serde_json::json;

use crate::support::{Folder, TRY, finish, thunklab};

#[test]
fn each_value_stands_alone_on_a_line() {
    let program = r#"(define x 1) (display "a") "b" (begin (display "c") x) (display "d")"#;
    thunklab(&["run", "-e", program]).gives(0, "a\n\"b\"\nc\n1\nd");
    thunklab(&["run", "--quiet", "-e", program]).gives(0, "acd");
}

#[test]
fn files_standard_input_and_expressions_share_one_environment() {
    Folder::with(&[("a.scm", "(define a 1)")])
        .feed(
            &["run", "-e", "(+ a b)", "a.scm", "-", "-e", "-5"],
            "(define b (+ a 1))",
        )
        .gives(0, "3\n-5\n");
}

#[test]
fn the_default_strategy_honours_declarations() {
    thunklab(&["run", "-e", "((lambda ((x lazy)) 1) (car '()))"]).gives(0, "1\n");
}

#[test]
fn an_error_ends_the_run_unless_it_is_to_keep_going() {
    thunklab(&["run", "-e", "1 (car 0) 2"])
        .gives(1, "1\n")
        .says("error[wrong-type]");
    thunklab(&["run", "--keep-going", "-e", "1 (car 0) 2"]).gives(1, "1\n2\n");
    thunklab(&["run", "-e", "1 (+ 1"])
        .gives(1, "1\n")
        .says("error[syntax]");
}

#[test]
fn exit_gives_its_status() {
    thunklab(&["run", "--keep-going", "-e", "1 (exit 7) 2"]).gives(7, "1\n");
    thunklab(&["run", "-e", "(exit) (car 0)"]).gives(0, "");
}

#[test]
fn an_error_in_a_thunk_shows_its_operand_and_where_it_was_forced() {
    Folder::with(&[("f.scm", "(define (f x)\n  (+ x 1))\n(f (/ 1 0))\n")])
        .run(&["run", "f.scm", "-s", "need"])
        .gives(1, "")
        .says("--> f.scm:3:4")
        .says("3 | (f (/ 1 0))")
        .says("| ^^^^^^^")
        .says("2 | (+ x 1))")
        .says("forced");
}

#[test]
fn a_limit_names_the_flag_that_raises_it() {
    let looping = "(define (f) (f)) (f)";
    for (flag, amount, program) in [
        ("--max-steps", "1e3", looping),
        ("--timeout", "0.05", looping),
        ("--max-memory", "8M", "(define (f) (+ 1 (f))) (f)"),
    ] {
        thunklab(&["run", flag, amount, "-e", program])
            .gives(1, "")
            .says(flag);
    }
}

#[test]
fn counts_go_to_standard_error() {
    thunklab(&[
        "run",
        "-s",
        "name",
        "--counts",
        "-e",
        "((lambda (x) (+ x x)) 2)",
    ])
    .gives(0, "4\n")
    .says("forces 2")
    .says("reevaluations 1");
}

#[test]
fn json_has_the_promised_shape() {
    let ran = Folder::with(&[("try.scm", TRY)])
        .run(&["run", "try.scm", "-s", "need", "--format", "json"]);
    let run = ran.json();
    assert_eq!((ran.status, &run["schema"]), (1, &json!(1)));
    assert_eq!(run["strategy"], "call-by-need");
    assert_eq!(
        run["counts"],
        json!({"calls": 2, "primitive_calls": 3, "thunks_created": 4, "forces": 3,
               "memo_hits": 1, "never_forced": 1, "reevaluations": 0})
    );
    assert_eq!(run["primitives"], json!({">": 2, "/": 1}));
    assert_eq!(
        run["forms"][1],
        json!({"file": "try.scm", "line": 2, "source": "(try 5 (/ 1 0))", "status": "ok",
               "value": "5", "output": "",
               "counts": {"calls": 1, "primitive_calls": 1, "thunks_created": 2, "forces": 1,
                          "memo_hits": 1, "reevaluations": 0}})
    );
    let error = &run["forms"][2]["error"];
    assert_eq!(
        json!([error["kind"], error["file"], error["line"], error["column"]]),
        json!(["division-by-zero", "try.scm", 3, 8])
    );
}

#[test]
fn a_strategy_file_works_as_a_preset_does() {
    let program = "(define (get) x) (define (f x y) (get)) (f 1 (/ 1 0))";
    Folder::with(&[("mine.toml", "extends = 'call-by-need'\nscope = 'dynamic'")])
        .run(&["run", "-s", "mine.toml", "-e", program])
        .gives(0, "1\n");
}

#[test]
fn load_needs_leave_to_go_outside_the_programs_folder_and_the_working_folder() {
    let folder = Folder::with(&[
        ("work/here.scm", "(display 1)"),
        (
            "class/main.scm",
            r#"(load "here") (load "beside") (load "../lib/far.scm")"#,
        ),
        ("class/beside.scm", "(display 2)"),
        ("lib/far.scm", "(display 3)"),
    ]);
    let run = |more: &[&str]| {
        let mut command = folder.command(&["run", "--quiet", "../class/main.scm"]);
        command.args(more).current_dir(folder.path().join("work"));
        finish(command, "")
    };
    run(&[]).gives(1, "12").says("--allow-load");
    run(&["--allow-load", "../lib"]).gives(0, "123");
}

#[test]
fn a_message_cannot_steer_the_terminal() {
    let ran = thunklab(&["run", "-e", "(error \"\x1b[2J\u{9b}\")"]);
    assert!(
        !ran.says("error[user]").stderr.contains(['\x1b', '\u{9b}']),
        "{ran:?}"
    );
}

#[test]
fn a_primitive_and_its_count_stay_on_one_line() {
    let calls =
        "(list (+) (*) (- 1) (/ 1) (abs 1) (max 1) (min 1) (not 1) (odd? 1) (even? 1) (zero? 1))";
    let ran = thunklab(&["run", "-c", "-e", calls]);
    let (_, called) = ran.stderr.split_once("by primitive:").unwrap();
    assert!(called.lines().count() > 1, "{called}");
    for line in called.lines() {
        assert!(line.trim_end_matches(',').ends_with(" 1"), "{called}");
    }
}

#[test]
fn json_escapes_the_control_characters_that_it_need_not() {
    let ran = thunklab(&["run", "--format", "json", "-e", r#"(display "\x9b;\x7f;")"#]);
    assert!(!ran.stdout.contains(['\u{9b}', '\x7f']), "{}", ran.stdout);
    assert_eq!(ran.json()["forms"][0]["output"], "\u{9b}\x7f");
}
