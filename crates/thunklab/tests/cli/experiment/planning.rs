use super::*;

#[test]
fn every_fault_is_shown_at_its_line_and_nothing_runs() {
    let lab = lab(r#"titel = "x"
strategies = ["value", "call-by-nead"]
metrics = ["call", "primitives.remaindr"]
limits = { step = 5, memory = "lots" }
timing = { runs = "ten" }
[[case]]
name = "a"
file = "absent.scm"
sweep = { n = [] }
[[case]]
name = "a"
source = "1"
sweep = { n = [1, 2] }
[[case.expect]]
where = { n = 3 }
growth = { calls = "linear" }
[[case.expect]]
[[case]]
name = "b"
source = "1"
measure = "run"
"#);
    let ran = lab.experiment("", 2);
    let faults: Vec<&str> = ran.stderr.split("error: ").skip(1).collect();
    let expected = [
        (1, "did you mean `title`?"),
        (2, "did you mean `call-by-need`?"),
        (3, "did you mean `calls`?"),
        (3, "did you mean `remainder`?"),
        (4, "did you mean `steps`?"),
        (4, "`lots` is not a size"),
        (5, "expected a whole number"),
        (8, "cannot read absent.scm"),
        (9, "no values"),
        (11, "duplicate case `a`"),
        (15, "matches no cell"),
        (16, "at least 4 whole numbers"),
        (17, "expects nothing"),
        (21, "needs a `run`"),
    ];
    assert_eq!(faults.len(), expected.len(), "{}", ran.stderr);
    for (fault, (line, words)) in faults.iter().zip(expected) {
        assert!(
            fault.contains(&format!("e.toml:{line}:")) && fault.contains(words),
            "{fault}"
        );
    }
    assert!(!lab.path().join("results").exists());
}

#[test]
fn names_that_match_no_cell_are_refused() {
    for (addition, words) in [
        (
            "[[case.expect]]\nstrategy = \"need\"\nvalues = []",
            "`call-by-need` matches no cell",
        ),
        ("baseline = \"need\"", "`call-by-need` matches no cell"),
        (
            "[[case.expect]]\ncounts = { time = 1 }",
            "depends on the machine",
        ),
    ] {
        lab(&format!("{SWEEP}{addition}"))
            .experiment("", 2)
            .says(words);
    }
    lab(&format!("baseline = \"need\"{SWEEP}"))
        .experiment("", 2)
        .says("not among the strategies");
    lab(SWEEP)
        .experiment("--only sum --only n=7", 2)
        .says("--only n=7 matches no cell");
    lab(SWEEP)
        .experiment("--only name,typo", 2)
        .says("--only typo matches no cell");
    let lab = lab(SWEEP);
    lab.put("f.toml", &SWEEP.replace("sum", "a,b"));
    lab.experiment("f.toml --dry-run --only a,b --only sum,n=1", 0);
}

#[test]
fn a_sweep_may_not_pass_the_limit_on_cells() {
    let thousand = "{ from = 1, to = 1000 }";
    let sweep = |text: &str| {
        lab(&format!(
            "[[case]]\nname = \"a\"\nsource = \"1\"\nsweep = {{ {text} }}"
        ))
    };
    sweep("n = { from = 1, to = 1000000000000 }")
        .experiment("", 2)
        .says("may have 250000 cells");
    sweep(&format!("a = {thousand}, b = {thousand}"))
        .experiment("", 2)
        .says("6000000 cells");
}

#[test]
fn a_bad_manifest_stops_the_good_one_before_it() {
    let lab = lab(SWEEP);
    lab.put("bad.toml", "[[case]");
    lab.put("other/e.toml", "[[case]]\nname = \"a\"\nsource = \"1\"");
    lab.experiment("bad.toml", 2).says("bad.toml:1:");
    lab.experiment("other/e.toml", 2).says("would share");
    assert!(!lab.path().join("results").exists());
}

#[test]
fn a_dry_run_lists_the_cells_that_only_picks() {
    let lab = lab(SWEEP);
    lab.experiment("--dry-run", 0)
        .shows("doubling call-by-name n = 6")
        .shows("14 of 14");
    for (only, cells) in [
        ("sum", 2),
        ("name", 7),
        ("n=2", 2),
        ("doubling/n=2/applicative", 1),
        ("n=1,sum", 4),
    ] {
        let listed = lab
            .experiment(&format!("--dry-run --format json --only {only}"), 0)
            .json();
        assert_eq!(listed["cells"].as_array().unwrap().len(), cells, "{only}");
    }
    assert!(!lab.path().join("results").exists());
}

#[test]
fn a_program_that_redefines_a_swept_variable_is_warned_of() {
    let lab = lab("[[case]]\nname = \"a\"\nsource = \"(define n 3) n\"\nsweep = { n = [1, 2] }");
    lab.experiment("--dry-run", 0)
        .says("replaces the value that the sweep gives `n`");
}

#[test]
fn what_init_writes_runs_and_is_never_replaced() {
    let folder = Folder::with(&[]);
    folder.ends("init my/lab", 0);
    folder
        .ends("experiment my/lab/experiment.toml --no-timing", 0)
        .shows("All 5 expectations hold");
    assert_eq!(
        folder.json_of("my/lab/manifest.schema.json"),
        folder.ends("experiment --schema", 0).json()
    );
    folder.put("mine/program.scm", "mine");
    folder.ends("init mine", 2).says("already exists");
    assert_eq!(
        folder.files_in("mine"),
        [("program.scm".to_owned(), "mine".to_owned())]
    );
}

#[test]
fn strategy_files_are_named_as_on_the_command_line() {
    let case = |list: &str| {
        format!("metrics = []\n[[case]]\nname = 'a'\nsource = '1'\nstrategies = [{list}]\n")
    };
    let lab = lab(&format!("baseline = 's'\n{}", case("'value', 'x/s.toml'")));
    lab.put("x/s.toml", "extends = 'need'");
    lab.put("y/s.toml", "extends = 'name'");
    lab.experiment("", 0);
    assert_eq!(
        lab.json_of("results/e/results.json")["cases"][0]["baseline"],
        "s"
    );

    let other = "[[case.expect]]\nstrategy = 'y/s.toml'\nvalue = '1'";
    lab.put("e.toml", &(case("'x/s.toml'") + other));
    lab.experiment("", 2).says("`y/s.toml` matches no cell");

    lab.put(
        "e.toml",
        &format!(
            "baseline = './y/s.toml'\n{}",
            case("'x/s.toml', 'y/s.toml'")
        ),
    );
    lab.experiment("--only x/s.toml,y/s.toml", 0);
    let compared = lab
        .ends("compare -e 1 -s x/s.toml,y/s.toml --format json", 0)
        .json();
    for (index, name) in ["x/s.toml", "y/s.toml"].into_iter().enumerate() {
        assert_eq!(lab.rows()[index]["strategy"], name);
        assert_eq!(compared["runs"][index]["strategy"], name);
    }
}
