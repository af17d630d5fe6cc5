//! Shards, put together again.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::budget::Budget;
use crate::results::Results;
use crate::store::Folder;

/// How many missing shards a message lists.
const LISTED: usize = 20;

/// The whole results of each experiment whose shards lie in `outs`, the folders given as `--out`.
///
/// Each measurement keeps its origin, so times from unlike machines are never compared.
pub fn merge(outs: &[PathBuf], max_results: Option<u64>) -> Result<Vec<Results>, Error> {
    let mut by_name: BTreeMap<String, Vec<(Folder, Results)>> = BTreeMap::new();
    for out in outs {
        for folder in folders_in(out)? {
            let outline = folder.outline()?.ok_or_else(|| folder.missing())?;
            let alike = by_name.entry(outline.name().to_owned()).or_default();
            alike.push((folder, outline));
        }
    }
    let experiments = by_name.into_values().flat_map(by_manifest);
    experiments
        .map(|shards| join(&shards, max_results))
        .collect()
}

/// Each machine may have its own copy of a manifest. So shards of one name are of several
/// experiments only if a share comes twice, and then their manifests tell them apart.
fn by_manifest(shards: Vec<(Folder, Results)>) -> Vec<Vec<(Folder, Results)>> {
    let shares: BTreeSet<_> = shards
        .iter()
        .map(|it| it.1.shard.map(|it| it.index))
        .collect();
    let has_repeats = shares.len() < shards.len();
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for shard in shards {
        let manifest = has_repeats.then(|| shard.0.manifest_as_recorded());
        groups.entry(manifest).or_default().push(shard);
    }
    groups.into_values().collect()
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

/// `shards` is not empty. Their rows are read only here, one shard at a time.
fn join(shards: &[(Folder, Results)], max_results: Option<u64>) -> Result<Results, Error> {
    check_match(shards).map_err(Error::refused)?;
    let mut whole = shards[0].1.clone();
    whole.shard = None;
    (whole.manifest_path).take_if(|it| {
        shards
            .iter()
            .any(|(_, other)| other.manifest_path.as_ref() != Some(it))
    });
    let (mut budget, mut loaded) = (Budget::new(&whole.design, max_results), BTreeMap::new());
    for (folder, _) in shards {
        let (mut part, path) = (folder.load_within(Some(&budget))?, folder.path().display());
        if part.design != whole.design {
            return Err(Error::refused(format!("{path} changed while it was read")));
        }
        for cell in part
            .shard
            .iter()
            .flat_map(|shard| shard.cells(&part.design))
        {
            let Some(row) = part.rows.remove(&cell).filter(|row| !row.stale) else {
                let cell = part.design.label(cell);
                let message =
                    format!("{path} lacks the cell {cell}; finish that shard with --resume");
                return Err(Error::refused(message));
            };
            for (file, digest) in &row.loaded {
                if loaded.entry(file.clone()).or_insert_with(|| digest.clone()) != digest {
                    return Err(Error::refused(format!(
                        "the shards do not match: {path} loaded another version of {file}"
                    )));
                }
            }
            (whole.measurements).extend(part.measurements.remove_entry(&cell));
            whole.rows.insert(cell, row);
            budget.update(&whole, cell)?;
        }
    }
    Ok(whole)
}

fn check_match(shards: &[(Folder, Results)]) -> Result<(), String> {
    let (first_path, first) = (shards[0].0.path().display(), &shards[0].1);
    let (count, mut seen) = (first.shard.map_or(0, |it| it.count), BTreeMap::new());
    for (folder, part) in shards {
        let path = folder.path().display();
        let shard =
            (part.shard).ok_or(format!("{path} is no shard: it was not run with --shard"))?;
        let mismatch = if part.version != first.version {
            format!(
                "thunklab {} made one, and {} the other",
                part.version, first.version
            )
        } else if shard.count != count {
            format!(
                "one is a share of {}, and the other of {count}",
                shard.count
            )
        } else if part.design != first.design {
            "their manifests, programs, strategies or limits differ".to_owned()
        } else if let Some(other) = seen.insert(shard.index, folder.path()) {
            return Err(format!(
                "{path} and {} are both shard {shard}",
                other.display()
            ));
        } else {
            continue;
        };
        return Err(format!("{path} and {first_path} do not match: {mismatch}"));
    }
    let absent = (1..=count).filter(|index| !seen.contains_key(index));
    let missing: Vec<String> = absent
        .take(LISTED)
        .map(|it| format!("{it}/{count}"))
        .collect();
    let more = if count - seen.len() > LISTED {
        " and more"
    } else {
        ""
    };
    match missing.join(", ") {
        none if none.is_empty() => Ok(()),
        missing => Err(format!(
            "shards that go with {first_path} are missing: {missing}{more}"
        )),
    }
}
