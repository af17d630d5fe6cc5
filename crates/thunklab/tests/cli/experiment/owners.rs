//! Results belong to their manifest, and one process writes them at a time.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use super::*;

/// Two manifests with one name and one text, whose programs give 1 and 2.
fn alice_and_bob() -> Folder {
    let manifest = "strategies = ['value', 'need']\nmetrics = []\n[[case]]\nfile = 'p.scm'";
    Folder::with(&[
        ("alice/e.toml", manifest),
        ("alice/p.scm", "1"),
        ("bob/e.toml", manifest),
        ("bob/p.scm", "2"),
    ])
}

impl Folder {
    /// The name of each folder in `out`, with its first value. None may hold anything set aside.
    fn values_in(&self, out: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path().join(out)).unwrap();
        let described = |entry: std::io::Result<fs::DirEntry>| {
            let name = entry.unwrap().file_name().into_string().unwrap();
            assert!(
                !self
                    .path()
                    .join(out)
                    .join(&name)
                    .join("set-aside-1")
                    .exists()
            );
            let results = self.json_of(&format!("{out}/{name}/results.json"));
            let value = results["rows"][0]["forms"][0]["value"].as_str().unwrap();
            format!("{name}: {value}")
        };
        let mut found: Vec<String> = entries.map(described).collect();
        found.sort();
        found
    }

    fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path().join(from), self.path().join(to)).unwrap();
    }
}

#[test]
fn manifests_of_one_name_each_have_their_folder() {
    let lab = alice_and_bob();
    lab.ends("experiment alice/e.toml", 0);
    lab.ends("experiment bob/e.toml --check", 2)
        .says("no results.json");
    lab.ends("experiment bob/e.toml --only need", 0)
        .says("e-bob");
    lab.ends("experiment bob/e.toml --resume", 0)
        .says("cells run: 1; kept: 1");
    assert_eq!(lab.values_in("results"), ["e-bob: 2", "e: 1"]);
    lab.ends("experiment bob/e.toml alice/e.toml --check", 0);
    lab.put("bob/p.scm", "3");
    lab.put("alice/p.scm", "4");
    lab.ends("experiment ./bob/../bob/e.toml alice/e.toml", 0);
    assert_eq!(lab.values_in("results"), ["e-bob: 3", "e: 4"]);
    lab.ends("experiment bob/e.toml --out alone", 0);
    assert_eq!(lab.files_in("alone/e"), lab.files_in("results/e-bob"));
}

#[test]
fn results_follow_a_project_that_moves() {
    let lab = alice_and_bob();
    lab.ends("experiment alice/e.toml bob/e.toml", 0);
    fs::create_dir(lab.path().join("new")).unwrap();
    for folder in ["alice", "bob", "results"] {
        lab.rename(folder, &format!("new/{folder}"));
    }
    lab.put("new/bob/p.scm", "3");
    lab.ends("experiment new/bob/e.toml --out new/results", 0);
    assert_eq!(lab.values_in("new/results"), ["e-bob: 3", "e: 1"]);
    // The manifests move, and their results stay behind.
    lab.rename("new/bob", "carol");
    lab.rename("new/alice", "dan");
    lab.ends("experiment carol/e.toml dan/e.toml --out new/results", 0);
    lab.put("carol/p.scm", "4");
    lab.ends("experiment carol/e.toml --out new/results", 0);
    assert_eq!(lab.values_in("new/results"), ["e-bob: 4", "e: 1"]);
}

#[test]
fn results_whose_manifest_is_not_known_are_replaced_only_by_their_like() {
    for gone in ["alice/e.toml", "results/e/.thunklab.json"] {
        let lab = alice_and_bob();
        lab.ends("experiment alice/e.toml", 0);
        let before = lab.files_in("results/e");
        fs::remove_file(lab.path().join(gone)).unwrap();
        lab.ends("experiment bob/e.toml", 0)
            .says("may be those of another");
        assert_eq!(lab.files_in("results/e/set-aside-1"), before);
    }
    let lab = alice_and_bob();
    lab.ends("experiment alice/e.toml", 0);
    fs::remove_file(lab.path().join("results/e/.thunklab.json")).unwrap();
    lab.ends("experiment alice/e.toml", 0);
    assert_eq!(lab.values_in("results"), ["e: 1"]);
}

#[test]
fn a_renamed_folder_of_results_is_left_alone() {
    let lab = alice_and_bob();
    lab.ends("experiment alice/e.toml", 0);
    lab.rename("results/e", "results/e-old");
    lab.put("alice/p.scm", "3");
    lab.ends("experiment alice/e.toml", 0);
    assert_eq!(lab.values_in("results"), ["e-old: 1", "e: 3"]);
}

#[test]
fn merge_tells_the_shards_of_two_manifests_apart() {
    let lab = alice_and_bob();
    lab.ends("experiment alice/e.toml bob/e.toml --shard 1/2 --out s1", 0);
    lab.ends("experiment bob/e.toml alice/e.toml --shard 2/2 --out s2", 0);
    lab.ends("experiment bob/e.toml", 0);
    lab.ends("merge s1 s2", 0);
    assert_eq!(lab.values_in("results"), ["e-alice: 1", "e: 2"]);
    // Moved, the shards no longer lead to their manifests, as if they came from another machine.
    fs::create_dir(lab.path().join("far")).unwrap();
    lab.rename("s1", "far/s1");
    lab.rename("s2", "far/s2");
    lab.ends("merge far/s1 far/s2", 0);
    assert_eq!(lab.values_in("results"), ["e-alice: 1", "e: 2"]);
    lab.ends("merge far/s1 far/s2 --out fresh", 0);
    lab.ends("experiment alice/e.toml bob/e.toml --check --out fresh", 0);
}

#[test]
fn runs_into_one_folder_take_turns_and_lose_no_row() {
    let lab = lab(SWEEP);
    lab.put("results/e/.thunklab.lock", "");
    let lock = fs::File::open(lab.path().join("results/e/.thunklab.lock")).unwrap();
    lock.lock().unwrap();
    let waiting = ["sum", "doubling"].map(|only| {
        let mut command = lab.command(&["experiment", "e.toml", "--only", only]);
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut note = String::new();
        BufReader::new(child.stderr.as_mut().unwrap())
            .read_line(&mut note)
            .unwrap();
        assert!(note.contains("waiting for it to finish"), "{note}");
        child
    });
    drop(lock);
    for mut child in waiting {
        assert!(child.wait().unwrap().success());
    }
    assert_eq!(lab.rows().len(), 14);
}
