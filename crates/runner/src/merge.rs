//! Shards, put together again.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::results::Results;
use crate::store::Folder;

/// How many missing shards a message lists.
const LISTED: usize = 20;

/// The whole results of each experiment whose shards lie in `outs`, the folders given as `--out`.
///
/// Each measurement keeps its origin, so times from unlike machines are never compared.
pub fn merge(outs: &[PathBuf]) -> Result<Vec<Results>, Error> {
    let mut by_name: BTreeMap<String, Vec<(Folder, Results)>> = BTreeMap::new();
    for out in outs {
        for folder in folders_in(out)? {
            let results = folder.load()?;
            by_name
                .entry(results.name().to_owned())
                .or_default()
                .push((folder, results));
        }
    }
    by_name
        .into_values()
        .map(|shards| join(shards).map_err(Error::refused))
        .collect()
}

fn folders_in(out: &Path) -> Result<Vec<Folder>, Error> {
    // The folders within one of results hold what was set aside.
    if Folder::at(out).is_used() {
        return Ok(vec![Folder::at(out)]);
    }
    let entries = fs::read_dir(out).map_err(Error::io("read", out))?;
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let folders: Vec<Folder> = paths
        .into_iter()
        .map(Folder::at)
        .filter(Folder::is_used)
        .collect();
    if folders.is_empty() {
        return Err(Error::refused(format!(
            "{} holds no results; give the --out folder of each shard",
            out.display()
        )));
    }
    Ok(folders)
}

/// `shards` is not empty.
fn join(shards: Vec<(Folder, Results)>) -> Result<Results, String> {
    let (first_folder, first) = &shards[0];
    let (first_path, count) = (
        first_folder.path().to_owned(),
        first.shard.map_or(0, |shard| shard.count),
    );
    let mut whole = Results {
        version: first.version.clone(),
        ..Results::empty(first.design.clone())
    };
    let (mut seen, mut loaded) = (BTreeMap::new(), BTreeMap::new());
    for (folder, part) in shards {
        let path = folder.path().display();
        let mismatch =
            |what: &str| format!("{path} and {} do not match: {what}", first_path.display());
        let shard = part
            .shard
            .ok_or_else(|| format!("{path} is no shard: it was not run with --shard"))?;
        if part.version != whole.version {
            return Err(mismatch(&format!(
                "thunklab {} made one, and {} the other",
                part.version, whole.version
            )));
        } else if shard.count != count {
            return Err(mismatch(&format!(
                "one is a share of {}, and the other of {count}",
                shard.count
            )));
        } else if part.design != whole.design {
            return Err(mismatch(
                "their manifests, programs, strategies or limits differ",
            ));
        } else if let Some(other) = seen.insert(shard.index, folder.path().to_owned()) {
            return Err(format!(
                "{path} and {} are both shard {shard}",
                other.display()
            ));
        }
        let mut rows = part.rows;
        for cell in shard.cells(&whole.design) {
            let row = rows.remove(&cell).filter(|row| !row.stale).ok_or_else(|| {
                format!(
                    "{path} lacks the cell {}; finish shard {shard} with --resume",
                    whole.design.label(cell)
                )
            })?;
            for (file, digest) in &row.loaded {
                if loaded.entry(file.clone()).or_insert_with(|| digest.clone()) != digest {
                    return Err(format!(
                        "the shards do not match: {path} loaded another version of {file}"
                    ));
                }
            }
            whole.measurements.extend(
                part.measurements
                    .get(&cell)
                    .map(|taken| (cell, taken.clone())),
            );
            whole.rows.insert(cell, row);
        }
    }
    let absent = (1..=count).filter(|index| !seen.contains_key(index));
    let missing: Vec<String> = absent
        .take(LISTED)
        .map(|index| format!("{index}/{count}"))
        .collect();
    if !missing.is_empty() {
        let more = if count - seen.len() > LISTED {
            " and more"
        } else {
            ""
        };
        return Err(format!(
            "shards of {} are missing: {}{more}",
            whole.name(),
            missing.join(", ")
        ));
    }
    Ok(whole)
}
