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
    lab.experiment("bad.toml", 2).says("bad.toml:1:");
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

#[test]
fn a_number_that_would_be_changed_is_refused() {
    let lab = |sweep: &str| {
        lab(&format!(
            "strategies = ['value']\nmetrics = []\n[[case]]\nname = 'a'\nsource = 'n'\nsweep = {{ n = {sweep} }}"
        ))
    };
    for (sweep, words) in [
        ("[18446744073709551557]", "is too large"),
        ("[[1, [0x8000000000000000]]]", "is too large"),
        ("[-9223372036854775809]", "is too large"),
        (
            "{ from = 1, to = 18446744073709551557, factor = 9 }",
            "is too large",
        ),
        (
            "[1]}\n[[case.expect]]\nvalue = '1'\nwhere = { n = 9223372036854775808",
            "is too large",
        ),
        (
            "[9007199254740993.0]",
            "would be rounded to 9007199254740992.0",
        ),
        ("[1e-400]", "would be rounded to 0.0"),
    ] {
        lab(sweep).experiment("", 2).says(words);
    }
    let lab = lab("[9223372036854775807, 1e23, 0.0, 3.14159265358979323846]");
    lab.experiment("", 0)
        .shows("9223372036854775807 applicative 9223372036854775807");
    lab.experiment("--check", 0);
}

#[test]
fn a_whole_float_will_do_wherever_the_schema_takes_an_integer() {
    let lab = lab(
        "strategies = ['value']\nseed = 7.0\nlimits = { steps = 1e9, memory = 1e8 }\ntiming = { runs = 1e1 }\n\
         [[case]]\nname = 'a'\nsource = '(list m n)'\nsweep = { m = [1e1], n = { from = 1e2, to = 1e3, factor = 1e1 } }\n\
         [[case.expect]]\ncounts = { calls = 0.0, primitives.car = 0e0 }",
    );
    lab.experiment("--no-timing", 0);
    let case = &lab.json_of("results/e/results.json")["cases"][0];
    assert_eq!(case["limits"]["steps"], 1_000_000_000);
    assert_eq!(case["sweep"].to_string(), r#"{"m":[10.0],"n":[100,1000]}"#);
    lab.edit("e.toml", "1e9", "1.5");
    lab.experiment("", 2).says("expected a whole number");
}

#[test]
fn a_file_of_another_kind_gets_the_command_that_takes_it() {
    let lab = lab(SWEEP);
    lab.experiment("", 0);
    for (path, words) in [
        ("results/e/results.json", "`thunklab report DIR`"),
        ("results/e", "`thunklab report`"),
        ("doubling.scm", "`thunklab compare`"),
    ] {
        lab.ends(&format!("experiment {path}"), 2)
            .says("is not a manifest")
            .says(words);
    }
}

#[test]
fn a_manifest_puts_no_secret_into_its_results() {
    let lab = Folder::with(&[
        ("key.txt", "1"),
        ("p.scm", "1"),
        ("a/.env", "1"),
        ("a/p.txt", "1"),
    ]);
    for (file, status) in [
        (".env", 2),
        ("../key.txt", 2),
        ("../p.scm", 0),
        ("p.txt", 0),
    ] {
        lab.put("a/e.toml", &format!("[[case]]\nfile = '{file}'"));
        lab.ends("experiment a/e.toml --dry-run", status);
    }
}

#[test]
fn programs_are_read_in_the_encoding_that_is_named() {
    let lab = lab(
        "strategies = ['value']\nmetrics = []\n[[case]]\nname = 'a'\nfile = 'p.scm'\n[[case.expect]]\noutput = 'да'",
    );
    let write = |name, bytes: &[u8]| fs::write(lab.path().join(name), bytes).unwrap();
    write("p.scm", b"(display \"\xe4\") (load \"q.scm\")");
    write("q.scm", b"(display \"\xe0\")");
    lab.experiment("", 2)
        .says("p.scm:1: this line is not valid UTF-8");
    lab.experiment("--encoding cp1251", 0);
    lab.experiment("--encoding cp1251 --resume", 0)
        .says("cells run: 0");
    lab.experiment("--program p.scm --allow-load .", 2);
    lab.experiment("--program p.scm --allow-load . --encoding cp1251", 0);
    lab.edit("e.toml", "metrics", "encoding = 'cp1251'\nmetrics");
    lab.experiment("--check", 0);
    lab.experiment("--program p.scm --allow-load .", 0);
    lab.experiment("--encoding latin1", 1).says("äà");
    lab.edit("e.toml", "file", "encoding = 'latin1'\nfile");
    lab.experiment("", 1).says("äà");
    lab.edit("e.toml", "latin1", "klingon");
    lab.experiment("", 2).says("unknown encoding `klingon`");
}
