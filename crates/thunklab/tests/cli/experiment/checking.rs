use super::*;

#[test]
fn check_names_the_cells_that_differ_and_writes_nothing() {
    let lab = lab(SWEEP);
    lab.experiment("--check", 2)
        .says("there is no results.json");
    lab.experiment("", 0);
    lab.experiment("--check --jobs 3", 0)
        .shows("all 14 cells are as stored");
    lab.edit(
        "results/e/results.json",
        r#""counts":{"calls":22"#,
        r#""counts":{"calls":23"#,
    );
    let before = lab.files_in("results/e");
    lab.experiment("--check", 1)
        .shows("doubling/n=3/call-by-name differs counts.calls was 23, and is 22")
        .shows("1 different");
    lab.experiment("--check --only sum", 0);
    assert_eq!(lab.files_in("results/e"), before);
}

#[test]
fn check_sees_cells_that_came_or_went_or_changed() {
    let lab = lab(SWEEP);
    lab.experiment("", 0);
    lab.edit("e.toml", "6]", "7]");
    lab.edit("e.toml", "(+ 1 2)", "(+ 2 1)");
    let found = lab.experiment("--check --format json", 1).json();
    let why: Vec<&str> = found["different"]
        .as_array()
        .unwrap()
        .iter()
        .map(|cell| cell["why"].as_str().unwrap())
        .collect();
    assert_eq!(why.len(), 6);
    assert!(
        why[0].contains("not stored")
            && why[2].contains("its program")
            && why[4].contains("no longer has it"),
        "{why:?}"
    );
}

#[test]
fn a_stored_row_cannot_excuse_itself_from_the_check() {
    let lab = lab(SWEEP);
    lab.experiment("", 0);
    lab.edit(
        "results/e/results.json",
        r#""counts":{"calls":22"#,
        r#""repeatable":false,"counts":{"calls":23"#,
    );
    lab.experiment("--check", 1).shows("1 different");
}

#[test]
fn the_wording_of_another_version_is_not_checked() {
    let lab = lab(&SWEEP.replace("(+ 1 2)", "((lambda (a) 1) (/ 1 0))"));
    let results = "results/e/results.json";
    let version = format!(r#""version": "{}""#, env!("CARGO_PKG_VERSION"));
    for (old, new, is_prose) in [
        (
            r#""message":""#,
            r#""hints":["once"],"message":"once "#,
            true,
        ),
        (r#""explanation":""#, r#""explanation":"once "#, true),
        ("\"kind\":\"division-by-zero", "\"kind\":\"arity", false),
        ("\"unused-operand", "\"moved-effect", false),
    ] {
        lab.experiment("", 0);
        lab.edit(results, old, new);
        lab.experiment("--check", 1);
        lab.edit(results, &version, r#""version": "0.0.1""#);
        lab.experiment("--check", i32::from(!is_prose));
    }
}

const HOMEWORK: &str = r#"
strategies = ["value"]
limits = { steps = 1000 }
[[case]]
name = "power"
run = "(power n)"
sweep = { n = [0, 3] }
[[case.expect]]
where = { n = 0 }
value = "1"
[[case.expect]]
where = { n = 3 }
value = "8"
"#;

#[test]
fn each_program_of_a_class_gets_a_row() {
    let lab = lab(HOMEWORK);
    lab.put("half.scm", "(define (power n) 1) (power 5)");
    lab.put("endless.scm", "(define (power n) (power n))");
    lab.put("open.scm", "(define (power n)");
    lab.experiment("--format csv --program open.scm", 1)
        .shows("with the error syntax (open.scm:1:");
    lab.put("early.scm", "1 (exit 0)");
    lab.experiment("--program doubling.scm", 0)
        .shows("doubling.scm pass 2");
    let ran = lab.experiment(
        "--format csv --program half.scm endless.scm early.scm doubling.scm",
        1,
    );
    ran.shows(r#"half.scm,fail,1,"power/n=3/applicative: expected 8, but found 1""#);
    ran.shows("endless.scm,fail,0,")
        .shows("early.scm,fail,0,")
        .shows("doubling.scm,pass,2,");
    lab.experiment("--program absent.scm doubling.scm", 2)
        .shows("doubling.scm pass")
        .says("cannot read absent.scm");
    assert!(!lab.path().join("results").exists());
}

#[test]
fn a_graded_program_loads_only_what_is_allowed() {
    let lab = lab(HOMEWORK);
    lab.put("copier.scm", r#"(load "doubling.scm")"#);
    lab.experiment("--program copier.scm", 1);
    lab.experiment("--program copier.scm --allow-load .", 0);
}

#[test]
fn a_program_does_not_pass_on_cells_that_were_not_run() {
    let lab = lab(HOMEWORK);
    lab.experiment("--program doubling.scm --only n=3", 1)
        .shows("doubling.scm undecided 1")
        .shows("pass: 0 of 1");
    lab.experiment("--program doubling.scm --only power", 0);
}

#[test]
fn a_graded_program_cannot_replace_a_swept_variable() {
    for measure in ["all", "run"] {
        let lab = lab(&HOMEWORK.replace("sweep =", &format!("measure = '{measure}'\nsweep =")));
        lab.put("tested.scm", &format!("{DOUBLING}(define n 5) (power n)"));
        lab.put("named.scm", &format!("{DOUBLING}(define (n) 5) (n)"));
        lab.put(
            "global.scm",
            "(define n 5) (define (power k) (expt 2 n)) (power 0)",
        );
        lab.experiment("--program tested.scm named.scm global.scm", 0);
    }
}
