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
        ("\"unused-operand", "\"moved-effect", true),
    ] {
        lab.experiment("", 0);
        lab.edit(results, old, new);
        lab.experiment("--check", 1);
        lab.edit(results, &version, r#""version": "0.0.1""#);
        lab.experiment("--check", i32::from(!is_prose));
    }
}
