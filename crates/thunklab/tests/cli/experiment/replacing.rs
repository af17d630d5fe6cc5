//! What is in a folder before a run is either an earlier run of the same experiment, or is kept.

use super::*;

#[test]
fn results_that_cannot_be_read_are_set_aside_by_a_whole_run() {
    for (file, old, new) in [
        (
            "results.json",
            "\"schema\": 1,",
            "<<<<<<< ours\n\"schema\": 2,",
        ),
        ("results.json", "\"rows\"", "\"mine\""),
        ("timings.json", "{", ""),
    ] {
        let lab = lab(SWEEP);
        lab.experiment("", 0);
        lab.edit(&format!("results/e/{file}"), old, new);
        let before = lab.files_in("results/e");
        for words in [
            "experiment e.toml --only sum",
            "experiment e.toml --resume",
            "report results/e",
        ] {
            lab.ends(words, 2).says("no results that thunklab can read");
        }
        lab.experiment("", 0).says("is now in results");
        assert_eq!(lab.files_in("results/e/set-aside-1"), before);
        assert_eq!(lab.rows().len(), 14);
    }
}

#[test]
fn files_of_a_users_own_are_set_aside() {
    for file in [
        "results.json",
        "timings.json",
        "journal.jsonl",
        "table.tex",
        "report.html",
    ] {
        for words in ["experiment e.toml", "merge shard"] {
            let lab = lab(SWEEP);
            lab.experiment("--shard 1/1 --out shard", 0);
            lab.put(&format!("results/e/{file}"), "null");
            lab.put("results/e/notes.txt", "stay");
            lab.ends(words, 0).says(file);
            let moved = lab.files_in("results/e/set-aside-1");
            assert_eq!(moved, [(file.to_owned(), "null".to_owned())]);
            assert_eq!(lab.text_of("results/e/notes.txt"), "stay");
        }
    }
}

#[test]
fn another_experiment_in_the_same_file_is_set_aside() {
    let lab = lab(SWEEP);
    lab.experiment("", 0);
    let before = lab.files_in("results/e");
    lab.put("e.toml", "metrics = []\n[[case]]\nname = 'b'\nsource = '1'");
    lab.experiment("", 0).says("share no case");
    assert_eq!(lab.files_in("results/e/set-aside-1"), before);
}

#[test]
fn a_table_or_chart_that_was_edited_is_set_aside() {
    for file in ["table.tex", "chart-1-doubling-calls.tex"] {
        for words in ["experiment e.toml", "report results/e"] {
            let lab = lab(SWEEP);
            lab.experiment("", 0);
            let path = format!("results/e/{file}");
            let edited = lab.text_of(&path) + "% mine";
            lab.put(&path, &edited);
            lab.ends(words, 0).says("was edited");
            assert_eq!(
                lab.files_in("results/e/set-aside-1"),
                [(file.to_owned(), edited)]
            );
            assert!(!lab.ends(words, 0).stderr.contains("note"));
        }
    }
}

#[test]
fn an_edited_manifest_replaces_its_results_without_a_word() {
    let lab = lab(SWEEP);
    lab.experiment("", 0);
    lab.edit("e.toml", "name = \"sum\"", "name = \"total\"");
    lab.edit("doubling.scm", "(+ x x)", "(* 2 x)");
    assert!(!lab.experiment("", 0).stderr.contains("note"));
    assert!(!lab.path().join("results/e/set-aside-1").exists());
}
