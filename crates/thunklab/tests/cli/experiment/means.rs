//! Geometric means over cases.

use super::*;

/// By name, `long` makes 1, 2 and 46/9 times the calls, and `short` 4/3 times.
const MEANS: &str = r#"
strategies = ["value", "name"]
baseline = "value"
geometric_means = true
metrics = ["calls"]
limits = { steps = 1000 }
[[case]]
name = "long"
file = "doubling.scm"
run = "(power n)"
sweep = { n = [0, 2, 4] }
[[case]]
name = "short"
file = "doubling.scm"
run = "(power 1)"
"#;

/// The square root of 4/3 times the cube root of 92/9.
const MEAN: &str = "1.70109";

#[test]
fn each_case_weighs_the_same_and_every_output_has_the_mean() {
    let lab = lab(MEANS);
    let ran = lab.experiment("", 0);
    assert_eq!(lab.column("calls_geomean"), ["", MEAN].repeat(4));
    let files = lab.files_in("results/e");
    fs::remove_file(lab.path().join("e.toml")).unwrap();
    assert_eq!(lab.ends("report results/e", 0).stdout, ran.stdout);
    assert_eq!(lab.files_in("results/e"), files);
    let names = ["table.md", "table.tex", "report.html"];
    let texts = names.map(|name| lab.text_of(&format!("results/e/{name}")));
    for text in texts.iter().chain([&ran.stdout]) {
        for words in ["Geometric means", "1.70", "2.17", "2 of 2"] {
            assert!(text.contains(words), "{words}: {text}");
        }
        assert!(!text.contains("left out"), "{text}");
    }
}

#[test]
fn a_case_that_cannot_be_compared_is_left_out_with_its_reason() {
    let cases = [
        ("source = '1'", "the baseline has 0"),
        ("source = '(car 1)'", "call-by-name met an error"),
        (
            "source = '((lambda (x) 1) (car 1))'",
            "applicative met an error",
        ),
        (
            "source = '((lambda (x) 1) (display 1))'",
            "the results differ",
        ),
        ("source = '1'\nmetrics = []", "not among the case's metrics"),
        (
            "source = '1'\nbaseline = 'name'",
            "its baseline is call-by-name",
        ),
        (
            "source = '1'\nstrategies = ['name']",
            "not run under applicative",
        ),
        (
            "source = '1'\nstrategies = ['value']",
            "not run under call-by-name",
        ),
        (
            "file = 'doubling.scm'\nrun = '(power n)'\nsweep = { n = [3, 20] }",
            "call-by-name reached the steps limit at n = 20",
        ),
    ];
    let numbered = cases.iter().enumerate();
    let more: String = numbered
        .map(|(i, (case, _))| format!("[[case]]\nname = 'odd{i}'\n{case}\n"))
        .collect();
    let lab = lab(&format!("{MEANS}{more}"));
    lab.experiment("", 0);
    assert_eq!(lab.column("calls_geomean")[1], MEAN);
    let table = lab.text_of("results/e/table.md");
    assert!(table.contains("2 of 11"), "{table}");
    for (i, (_, why)) in cases.iter().enumerate() {
        let tells = |line: &str| line.contains(&format!("odd{i}")) && line.contains(why);
        assert!(table.lines().any(tells), "{why}: {table}");
    }
    assert_eq!(lab.column("calls_left_out").last().unwrap(), cases[8].1);
}

#[test]
fn a_ratio_of_zero_is_left_out_unless_all_are_zero() {
    let lab = lab(&MEANS
        .replace("baseline = \"value\"", "baseline = \"name\"")
        .replace("[\"calls\"]", "['thunks_created', '(calls - 3)^2']"));
    lab.experiment("", 0);
    assert_eq!(lab.column("thunks_created_geomean"), ["0", ""].repeat(4));
    // Of `long` alone: the cube root of 4/4 times 4/49 times 36/1849.
    assert_eq!(lab.column("(calls - 3)^2_geomean")[0], "0.116702");
    assert!(lab.column("(calls - 3)^2_left_out")[6].starts_with("a ratio of 0"));
}

#[test]
fn what_was_not_run_or_not_timed_gives_no_mean() {
    let lab = lab(&MEANS.replace("[\"calls\"]", "['calls', 'time']"));
    lab.experiment("--no-timing --only short", 0);
    assert_eq!(lab.column("calls_geomean"), ["", "1.33333"]);
    assert_eq!(lab.column("time_geomean"), ["", ""]);
    assert_eq!(lab.column("time_left_out"), ["", "not measured"]);
    let table = lab.text_of("results/e/table.md");
    assert!(
        table.contains("call-by-name has not been run at n = 0"),
        "{table}"
    );
    lab.experiment("", 0);
    let [low, mean, high] = ["_low", "", "_high"].map(|end| {
        let column = lab.column(&format!("time_geomean{end}"));
        column[1].parse::<f64>().unwrap()
    });
    assert!(0.0 < low && low <= mean && mean <= high);
}

#[test]
fn means_need_a_baseline_and_something_to_compare_with_it() {
    for (old, new, words) in [
        ("baseline = \"value\"", "", "need a `baseline`"),
        (", \"name\"]", "]", "a second strategy"),
    ] {
        let ran = lab(&MEANS.replace(old, new)).experiment("", 2);
        ran.says(words).says("e.toml:4:");
    }
}
