//! The experiments and results that come with the project.

use std::path::PathBuf;

use super::*;
use crate::support::repository;

#[test]
fn every_committed_result_is_what_its_manifest_gives() {
    let paths = fs::read_dir(repository().join("experiments"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let manifests: Vec<PathBuf> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "toml"))
        .collect();
    assert!(manifests.len() >= 7);
    let out = repository().join("results");
    let mut words = vec!["experiment", "--check", "--out", out.to_str().unwrap()];
    words.extend(manifests.iter().map(|path| path.to_str().unwrap()));
    let ran = Folder::with(&[]).run(&words);
    assert!(
        ran.status == 0
            && !["verifiable", "lack"]
                .iter()
                .any(|it| ran.stdout.contains(it)),
        "{}{}",
        ran.stdout,
        ran.stderr
    );
}

#[test]
fn the_committed_schema_is_the_one_that_the_types_give() {
    let committed =
        fs::read_to_string(repository().join("experiments/manifest.schema.json")).unwrap();
    Folder::with(&[])
        .ends("experiment --schema", 0)
        .gives(0, &committed);
}
