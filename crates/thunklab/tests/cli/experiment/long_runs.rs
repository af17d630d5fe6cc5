use super::*;

const RESULTS: &str = "results/e/results.json";

#[test]
fn the_bytes_depend_neither_on_jobs_nor_on_the_folder() {
    let (lab, elsewhere) = (
        lab(SWEEP),
        Folder::with(&[("deep/e.toml", SWEEP), ("deep/doubling.scm", DOUBLING)]),
    );
    lab.experiment("", 0);
    elsewhere.ends("experiment ./deep/e.toml --jobs 5", 0);
    assert_eq!(lab.files_in("results/e"), elsewhere.files_in("results/e"));
}

#[test]
fn only_keeps_the_rest_and_marks_what_has_gone_stale() {
    let lab = lab(SWEEP);
    lab.experiment("--only sum", 0).shows("Only 2 of 14 cells");
    lab.experiment("--only doubling", 0);
    lab.experiment("--out whole", 0);
    assert_eq!(lab.text_of(RESULTS), lab.text_of("whole/e/results.json"));
    lab.edit("e.toml", "(+ 1 2)", "(+ 1 3)");
    lab.experiment("--only doubling", 0).shows("(stale)");
    let kept = &lab.rows()[13];
    assert!(kept["stale"] == true && kept["forms"][0]["value"] == "3");
    lab.experiment("--check", 1);
    lab.experiment("--resume", 0).says("cells run: 2; kept: 12");
    lab.experiment("--check", 0);
}

#[test]
fn resume_runs_just_what_has_changed() {
    let lab = lab(&SWEEP
        .replace(r#""name"]"#, r#""mine.toml"]"#)
        .replace("(+ 1 2)", r#"(load \"helper.scm\")"#));
    lab.put("mine.toml", "extends = 'name'");
    lab.put("helper.scm", "1");
    lab.experiment("--resume", 0).says("cells run: 14;");
    lab.experiment("--resume", 0).says("cells run: 0;");
    let version = format!(r#""version": "{}""#, env!("CARGO_PKG_VERSION"));
    for (file, old, new, cells) in [
        ("doubling.scm", "(+ x x)", "(* 2 x)", 12),
        ("helper.scm", "1", "2", 2),
        ("mine.toml", "name", "need", 7),
        ("e.toml", "6]", "6, 7]", 2),
        (
            "e.toml",
            "name = \"sum\"",
            "name = \"sum\"\nlimits = { steps = 9 }",
            2,
        ),
        ("e.toml", "[\"calls\"]", "[\"forces\"]", 0),
        (RESULTS, &version, r#""version": "0.0.1""#, 16),
    ] {
        lab.edit(file, old, new);
        lab.experiment("--resume", 0)
            .says(&format!("cells run: {cells};"));
        lab.experiment("--out fresh", 0);
        assert_eq!(
            lab.text_of(RESULTS),
            lab.text_of("fresh/e/results.json"),
            "{new}"
        );
    }
}

#[test]
fn counting_again_under_a_new_version_keeps_the_times_of_unchanged_cells() {
    let lab = lab(&format!("timing = {{ runs = 1, warmup = 0 }}{SWEEP}"));
    lab.experiment("", 0);
    let timings = || {
        lab.json_of("results/e/timings.json")["rows"]
            .as_array()
            .unwrap()
            .clone()
    };
    let before = timings();
    let version = format!(r#""version": "{}""#, env!("CARGO_PKG_VERSION"));
    lab.edit(RESULTS, &version, r#""version": "0.0.1""#);
    lab.edit("e.toml", "(+ 1 2)", "(+ 2 1)");
    lab.experiment("--no-timing", 0);
    assert_eq!(timings(), before[..12]);
}

#[test]
fn a_kill_loses_neither_earlier_results_nor_finished_cells() {
    let lab = lab("strategies = ['value']\nmetrics = []\n[[case]]\nname = 'sum'\nsource = '1'");
    lab.experiment("", 0);
    let earlier = lab.text_of(RESULTS);
    let endless = "[[case]]\nname = 'endless'\nsource = '(let loop () (loop))'\nlimits = { steps = 1_000_000_000_000 }";
    lab.put("e.toml", &format!("{SWEEP}{endless}"));
    let mut child = lab.command(&["experiment", "e.toml"]).spawn().unwrap();
    let journal = lab.path().join("results/e/journal.jsonl");
    while fs::read_to_string(&journal)
        .unwrap_or_default()
        .matches('\n')
        .count()
        < 14
    {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(lab.text_of(RESULTS), earlier);
    let whole = fs::read_to_string(&journal).unwrap();
    fs::write(&journal, &whole[..whole.len() - 10]).unwrap();
    lab.edit("e.toml", "1_000_000_000_000", "10");
    lab.experiment("--resume", 0).says("cells run: 3; kept: 13");
    lab.experiment("--check", 0);
    assert!(!journal.exists());
}

#[test]
fn merged_shards_are_the_single_run() {
    let lab = lab(SWEEP);
    lab.experiment("", 0);
    for count in [1, 3, 9, 15] {
        let outs: Vec<String> = (1..=count)
            .rev()
            .map(|index| format!("of{count}/{index}"))
            .collect();
        (1..=count).for_each(|index| {
            _ = lab.experiment(
                &format!("--shard {index}/{count} --out of{count}/{index}"),
                0,
            )
        });
        lab.ends(&format!("merge {} --out merged", outs.join(" ")), 0);
        assert_eq!(
            lab.files_in("merged/e"),
            lab.files_in("results/e"),
            "{count}"
        );
    }
}

#[test]
fn merge_refuses_missing_and_mismatched_shards() {
    let lab = lab(SWEEP);
    for flags in [
        "--out whole",
        "--shard 1/2 --out a",
        "--shard 2/2 --out b",
        "--shard 2/3 --out third",
        "--shard 2/2 --only name --out part",
    ] {
        lab.experiment(flags, 0);
    }
    lab.experiment("--shard 2/2 --out limited --max-steps 999", 0);
    lab.experiment("--shard 2/2 --out a", 2)
        .says("holds shard 1/2");
    lab.experiment("--shard 1/2 --out whole", 2)
        .says("holds whole results");
    lab.experiment("--shard 0/2", 2).says("K from 1");
    for (shards, words) in [
        ("a", "missing: 2/2"),
        ("a a b", "both shard 1/2"),
        ("a third", "a share of 3"),
        ("a limited", "limits differ"),
        ("a part", "lacks the cell"),
        ("a whole", "is no shard"),
        ("a b absent", "cannot read absent"),
    ] {
        lab.ends(&format!("merge {shards} --out merged"), 2)
            .says(words);
    }
    assert!(!lab.path().join("merged").exists());
}

#[test]
fn times_from_unlike_machines_are_never_compared() {
    let lab = lab(
        "strategies = ['value', 'need']\nbaseline = 'value'\nmetrics = ['time']\ntiming = { runs = 2 }\n[[case]]\nfile = 'doubling.scm'",
    );
    lab.experiment("--shard 1/2 --out a", 0);
    lab.experiment("--shard 2/2 --out b", 0);
    lab.ends("merge a b", 0).shows("×");
    lab.edit("b/e/timings.json", r#""cpu":""#, r#""cpu":"another "#);
    let ran = lab.ends("merge a b", 0);
    assert!(!ran.shows("Machine 2: another").stdout.contains('×'));
}

#[test]
fn a_newer_schema_is_refused_and_never_overwritten() {
    for file in ["results.json", "timings.json", "journal.jsonl"] {
        let lab = lab(SWEEP);
        lab.experiment("--shard 1/1 --out shard", 0);
        lab.experiment("", 0);
        lab.put(
            &format!("results/e/{file}"),
            r#"{"rows": "of a new kind", "shard": {}, "schema": 2}"#,
        );
        let before = lab.files_in("results/e");
        let writers = [
            "experiment e.toml",
            "experiment e.toml --resume",
            "experiment e.toml --only sum",
            "merge shard",
        ];
        let readers = ["experiment e.toml --check", "report results/e"]
            .into_iter()
            .filter(|_| file != "journal.jsonl");
        for words in writers.into_iter().chain(readers) {
            lab.ends(words, 2).says("has schema 2");
        }
        assert_eq!(lab.files_in("results/e"), before);
    }
}
