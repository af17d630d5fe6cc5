//! `experiment`, `init`, `report` and `merge`. Counts are those that the semantics gives.

mod agreement;
mod census;
mod checking;
mod committed;
mod derived;
mod grading;
mod long_runs;
mod means;
mod memory;
mod outputs;
mod owners;
mod planning;
mod replacing;
mod running;

use std::fs;

use serde_json::Value;

use crate::support::{Folder, Ran};

/// By value it makes 2n + 1 calls, and by name 2^(n + 1) + 2^n - 2.
const DOUBLING: &str = "\
(define (double x) (+ x x))
(define (power n) (if (= n 0) 1 (double (power (- n 1)))))
";

const SWEEP: &str = r#"
strategies = ["value", "name"]
metrics = ["calls"]
[[case]]
name = "doubling"
file = "doubling.scm"
run = "(power n)"
sweep = { n = [1, 2, 3, 4, 5, 6] }
[[case]]
name = "sum"
source = "(+ 1 2)"
"#;

/// With the manifest as `e.toml`.
fn lab(manifest: &str) -> Folder {
    Folder::with(&[("e.toml", manifest), ("doubling.scm", DOUBLING)])
}

impl Folder {
    #[track_caller]
    fn experiment(&self, flags: &str, status: i32) -> Ran {
        self.ends(&format!("experiment e.toml {flags}"), status)
    }

    #[track_caller]
    pub fn ends(&self, words: &str, status: i32) -> Ran {
        let ran = self.run(&words.split_whitespace().collect::<Vec<_>>());
        assert_eq!(ran.status, status, "{}{}", ran.stdout, ran.stderr);
        ran
    }

    #[track_caller]
    pub fn text_of(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn json_of(&self, name: &str) -> Value {
        serde_json::from_str(&self.text_of(name)).unwrap()
    }

    fn rows(&self) -> Vec<Value> {
        self.json_of("results/e/results.json")["rows"]
            .as_array()
            .unwrap()
            .clone()
    }

    /// What stands under a heading of `table.csv`.
    #[track_caller]
    fn column(&self, heading: &str) -> Vec<String> {
        let text = self.text_of("results/e/table.csv");
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let position = reader
            .headers()
            .unwrap()
            .iter()
            .position(|it| it == heading);
        let position = position.unwrap_or_else(|| panic!("no `{heading}` in:\n{text}"));
        let records = reader.records();
        records.map(|it| it.unwrap()[position].to_owned()).collect()
    }

    fn put(&self, name: &str, text: &str) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    #[track_caller]
    fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.text_of(name);
        assert!(text.contains(old), "no `{old}` in {name}:\n{text}");
        self.put(name, &text.replacen(old, new, 1));
    }

    /// The name and text of each file in a folder, but for the lock and the record of its owner.
    fn files_in(&self, folder: &str) -> Vec<(String, String)> {
        let names = fs::read_dir(self.path().join(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut files: Vec<_> = names
            .filter(|name| !name.starts_with(".thunklab."))
            .map(|name| (name.clone(), self.text_of(&format!("{folder}/{name}"))))
            .collect();
        files.sort();
        files
    }
}
