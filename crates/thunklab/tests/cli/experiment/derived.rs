//! Derived columns.

use super::*;

const CASE: &str = r#"
[[case]]
name = "doubling"
file = "doubling.scm"
run = "(power n)"
sweep = { n = [0, 1, 2, 4] }
"#;

fn with_metrics(metrics: &str) -> Folder {
    lab(&format!(
        "strategies = ['value', 'name']\nbaseline = 'value'\nmetrics = [{metrics}]\n{CASE}"
    ))
}

#[test]
fn a_formula_is_worked_out_for_each_cell_and_division_by_zero_has_no_value() {
    let lab = with_metrics("'calls / n', { name = 'extra', formula = 'primitives.+ - 2*n' }");
    let ran = lab.experiment("", 0);
    // By value and by name in turn. The calls are 1, 1, 3, 4, 5, 10, 9 and 46.
    let per_n = ["", "", "3", "4", "2.5", "5", "2.25", "11.5"];
    assert_eq!(lab.column("calls / n"), per_n);
    let ratios = ["", "", "1", "1.33333", "1", "2", "1", "5.11111"];
    assert_eq!(lab.column("calls / n_ratio"), ratios);
    // It adds n times by value, and 2^n - 1 times by name.
    assert_eq!(
        lab.column("extra"),
        ["0", "0", "-1", "-1", "-2", "-1", "-4", "7"]
    );
    assert_eq!(lab.column("extra_ratio"), [""; 8]);
    let files = ["table.md", "table.tex", "report.html"];
    let texts = files.map(|name| lab.text_of(&format!("results/e/{name}")));
    for text in texts.iter().chain([&ran.stdout]) {
        for words in ["no value", "11.5", "5.11", "extra = primitives.+ - 2"] {
            assert!(text.replace('\\', "").contains(words), "{words}: {text}");
        }
    }
    let chart = lab.text_of("results/e/chart-1-doubling-calls-n.tex");
    assert!(chart.contains("(4,1.15000e1)"), "{chart}");
    assert!(texts[2].contains("has no chart, since it has negative values"));
}

#[test]
fn report_works_them_out_from_stored_results() {
    let lab = with_metrics("'calls', 'forces / (n + 1)'");
    let ran = lab.experiment("", 0);
    let files = lab.files_in("results/e");
    for name in ["e.toml", "results/e/table.csv", "results/e/table.md"] {
        fs::remove_file(lab.path().join(name)).unwrap();
    }
    assert_eq!(lab.ends("report results/e", 0).stdout, ran.stdout);
    assert_eq!(lab.files_in("results/e"), files);
    for (formula, words) in [
        ("forces /", "at its end"),
        ("novel", "unknown metric `novel`"),
    ] {
        let stored = &files.iter().find(|it| it.0 == "results.json").unwrap().1;
        let mut stored: Value = serde_json::from_str(stored).unwrap();
        stored["cases"][0]["derived"][0]["formula"] = formula.into();
        lab.put("results/e/results.json", &stored.to_string());
        lab.ends("report results/e", 2).says(words);
    }
}

#[test]
fn what_a_formula_uses_is_measured_though_it_is_not_listed() {
    let lab = with_metrics("{ name = 'ns', formula = '1e9 * time' }, 'peak_memory / 8'");
    lab.experiment("--no-timing", 0);
    assert_eq!(lab.column("ns"), [""; 8]);
    lab.experiment("", 0);
    let timings = lab.json_of("results/e/timings.json");
    let first = &timings["rows"][0];
    let samples = first["samples_ns"].as_array().unwrap().iter();
    let mut samples: Vec<f64> = samples.map(|it| it.as_f64().unwrap()).collect();
    samples.sort_by(f64::total_cmp);
    for (heading, expected) in [
        ("ns", samples[4].midpoint(samples[5])),
        ("ns_low", samples[1]),
        ("ns_high", samples[8]),
        (
            "peak_memory / 8",
            first["peak_memory"].as_f64().unwrap() / 8.0,
        ),
    ] {
        let found: f64 = lab.column(heading)[0].parse().unwrap();
        assert!((found - expected).abs() <= 1e-5 * expected, "{heading}");
    }
}

#[test]
fn a_name_is_text_and_takes_no_other_columns_heading() {
    let named = |name: &str| format!("{{ name = '{name}', formula = 'n + 7' }}");
    let names = ["status", "n", "calls_ratio", r"=<img \input{x}"].map(named);
    let lab = with_metrics(&format!("'calls', {}", names.join(", ")));
    lab.edit("e.toml", "metrics", "geometric_means = true\nmetrics");
    lab.experiment("", 0);
    for (heading, first) in [
        ("status", "ok"),
        ("derived.status", "7"),
        ("n", "7"),
        ("parameters.n", "0"),
        ("calls_ratio", "1"),
        ("derived.calls_ratio", "7"),
        (r"'=<img \input{x}", "7"),
    ] {
        assert_eq!(lab.column(heading)[0], first, "{heading}");
    }
    for (name, text) in lab.files_in("results/e") {
        match name.rsplit('.').next().unwrap() {
            "html" | "svg" => assert!(!text.contains("<img"), "{name}"),
            "tex" => assert!(!text.contains(r"\input"), "{name}"),
            _ => {}
        }
    }
}

#[test]
fn each_bad_formula_is_shown_once_at_its_line_and_nothing_runs() {
    let lab = lab(r#"metrics = [
  "forces / (n",
  "forcs / nn",
  "calls-forces",
  "primitives.car/n",
  { name = "calls", formula = "n" },
  { name = "a", formla = "n" },
  { name = " ", formula = "n" },
  "calls / k",
  "calls / word",
  "steps + 1",
  { name = "b", formula = "|steps|" },
  { name = "b", formula = "n" },
]
[[case]]
name = "one"
source = "1"
sweep = { n = [1], k = [1], word = ["a"], steps = [1] }
[[case]]
name = "two"
source = "1"
sweep = { n = [1], word = [1], steps = [1] }
[[case]]
name = "three"
source = "1"
metrics = [{ name = "b", formula = "calls" }]
"#);
    let unreadable = "  { name = \"a\", formla = \"n\" },";
    let ran = lab.experiment("", 2);
    ran.says("did you mean `formula`?").says("e.toml:7:");
    lab.edit("e.toml", unreadable, "");
    let ran = lab.experiment("", 2);
    let faults: Vec<&str> = ran.stderr.split("error: ").skip(1).collect();
    let expected = [
        (2, "a `(` is never closed"),
        (3, "did you mean `forces`?"),
        (3, "did you mean `n`?"),
        (4, "spaces around a minus sign"),
        (5, "a space after a primitive's name"),
        (6, "`calls` is a metric"),
        (8, "name is empty"),
        (9, "the case `two` does not sweep `k`"),
        (10, "the case `one` gives `word` other values"),
        (11, "write `|steps|`"),
        (13, "listed twice"),
        (26, "the name of another formula"),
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
