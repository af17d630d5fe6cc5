//! Which manifest a folder belongs to.
//!
//! A manifest may be edited, and two may have the same name and even the same text. So only its
//! path tells them apart. That is kept beside `results.json`, which must not depend on it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use thunklab_run::{read_bytes, read_source};
use thunklab_strategies::decode_toml;

use super::draft::is_draft;
use super::lock::LOCK;
use super::{Folder, Locked, User};
use crate::Error;
use crate::design::{Design, SourceFile};
use crate::results::Results;

const INFO: &str = ".thunklab.json";

/// What thunklab knows of a folder. The first release kept none.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct FolderInfo {
    /// The folder's own name, so that a user's copy is not taken for it.
    folder: String,
    /// From the folder, so that the two can move together.
    manifest: Option<String>,
    /// The digest of each table, chart and page, as it was written.
    pub files: BTreeMap<String, String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    ThisManifest,
    AnotherManifest,
    /// There is no record, or the manifest that it names has moved or gone.
    Unknown,
}

/// With links followed up to the file itself, whose folder and name are those that it was given by.
pub(crate) fn real_path(manifest: &Path) -> Option<PathBuf> {
    let folder = Path::new(".").join(manifest.parent()?).canonicalize();
    Some(folder.ok()?.join(manifest.file_name()?)).filter(|path| path.is_file())
}

impl Folder {
    /// The folder in `out` for these results: `NAME`, or a longer name if another manifest has that.
    /// Those in `taken` are known to be another's.
    pub(crate) fn find(out: &Path, results: &Results, taken: &[Folder]) -> Folder {
        let (name, mine) = (results.name(), results.manifest_path.as_deref());
        let plain = Folder::at(out.join(name));
        // After a move, the path that ends most alike is the likeliest.
        let rank = |folder: &Folder| {
            let owner = folder.owner(results);
            let then = folder.info().manifest.unwrap_or_default();
            let now = mine.into_iter().flat_map(|path| path.iter().rev());
            let alike = now.zip(then.rsplit('/')).take_while(|(a, b)| a == b);
            let (alike, is_plain) = (alike.count().max(1), folder.0 == plain.0);
            let is_same = owner == Owner::Unknown && folder.has_sources_of(results);
            let is_mine = owner == Owner::ThisManifest;
            (is_mine || (owner == Owner::Unknown && (alike > 1 || is_same || is_plain)))
                .then_some((is_mine, alike, is_same, is_plain))
        };
        let free =
            Self::all_named(out, name).filter(|it| taken.iter().all(|other| other.0 != it.0));
        let ranked = free.filter_map(|it| Some((rank(&it)?, it)));
        if let Some((_, found)) = ranked.max_by_key(|(rank, _)| *rank) {
            return found;
        }
        let parent = mine.and_then(|path| path.parent()?.file_name()?.to_str());
        let longer = format!("{name}-{}", parent.unwrap_or("merged"));
        let (mut path, mut number) = (out.join(&longer), 1);
        // One that holds only its lock is being claimed, perhaps by this very process.
        while path.symlink_metadata().is_ok() && !Folder::at(&path).is_blank() {
            number += 1;
            path = out.join(format!("{longer}-{number}"));
        }
        Folder::at(path)
    }

    /// As [`Folder::find`], but the results of an exact copy of the manifest will do, if it has none.
    pub(crate) fn find_to_read(out: &Path, results: &Results) -> Folder {
        let own = Self::find(out, results, &[]);
        let is_copy = |it: &Folder| !own.is_used() && it.has_sources_of(results);
        Self::all_named(out, results.name())
            .find(is_copy)
            .unwrap_or(own)
    }

    /// Finds and locks. Another manifest may claim the folder in between.
    pub(crate) fn claim(
        out: &Path,
        results: &Results,
        taken: &[Folder],
        user: &User,
    ) -> Result<Locked, Error> {
        loop {
            let locked = Self::find(out, results, taken).lock(user)?;
            if Self::find(out, results, taken).0 == locked.folder.0 {
                return Ok(locked);
            }
        }
    }

    /// `NAME`, whether or not it is there, and those that were made in its place.
    fn all_named(out: &Path, name: &str) -> impl Iterator<Item = Folder> {
        let mut longer = Folder::at(out).names().unwrap_or_default();
        longer.retain(|it| {
            it.starts_with(&format!("{name}-")) && Folder::at(out.join(it)).info().folder == *it
        });
        let names = std::iter::once(name.to_owned()).chain(longer);
        names.map(|it| Folder::at(out.join(it)))
    }

    fn is_blank(&self) -> bool {
        (self.names()).is_ok_and(|names| names.iter().all(|it| it == LOCK || is_draft(it)))
    }

    fn has_sources_of(&self, results: &Results) -> bool {
        let stored = self.outline().ok().flatten();
        stored.is_some_and(|stored| stored.design.has_sources_of(&results.design))
    }

    pub(super) fn owner(&self, results: &Results) -> Owner {
        match (&self.manifest_path(), &results.manifest_path) {
            (None, _) => Owner::Unknown,
            (then, now) if then == now => Owner::ThisManifest,
            // Shards that came from another machine do not say where their manifest is here.
            (Some(then), None) if gives(then, &results.design) => Owner::ThisManifest,
            _ => Owner::AnotherManifest,
        }
    }

    /// `None` if there is none any more.
    pub(super) fn manifest_path(&self) -> Option<PathBuf> {
        real_path(&self.0.join(self.info().manifest?))
    }

    /// The manifest's path, even if that is on another machine.
    pub(crate) fn manifest_as_recorded(&self) -> Option<PathBuf> {
        self.manifest_path()
            .or_else(|| self.info().manifest.map(PathBuf::from))
    }

    /// A record that cannot be read is as none, which makes every later step more careful.
    pub(super) fn info(&self) -> FolderInfo {
        let bytes = fs::read(self.0.join(INFO)).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }
}

impl Locked {
    /// With no manifest, the folder keeps the one that it has.
    pub(super) fn set_owner(&self, manifest: Option<&Path>) -> Result<(), Error> {
        let path = self.folder.path();
        let real = path.canonicalize().map_err(Error::io("find", path))?;
        self.change_info(|info| {
            info.folder = path.file_name().unwrap_or_default().display().to_string();
            let way = manifest.map(|manifest| relative(&real, manifest));
            info.manifest = way.or(info.manifest.take());
        })
    }

    pub(super) fn change_info(&self, change: impl FnOnce(&mut FolderInfo)) -> Result<(), Error> {
        let mut info = self.folder.info();
        change(&mut info);
        self.commit(self.draft(INFO, |file| super::json::write(&info, file))?)
    }
}

/// Whether a manifest and its programs have the texts that `design` was made from.
fn gives(manifest: &Path, design: &Design) -> bool {
    let differs = |it: &SourceFile| {
        let path = manifest.with_file_name(&it.file);
        path.is_file() && read_source(&path, "").is_ok_and(|source| source.text() != it.text)
    };
    let text = read_bytes(manifest, "").and_then(|bytes| decode_toml("", &bytes));
    text.is_ok_and(|source| source.text() == design.manifest.text)
        && !(design.cases.iter()).any(|case| case.setup.texts().iter().any(differs))
}

/// The way from one absolute path to another, with `/` on every system.
fn relative(from: &Path, to: &Path) -> String {
    let pairs = from.components().zip(to.components());
    let shared = pairs.take_while(|(a, b)| a == b).count();
    // To another drive of Windows, only the whole path leads.
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(to.components().skip(shared)).collect();
    let text = way.to_string_lossy();
    match shared {
        0 => text.into_owned(),
        _ => text.replace(std::path::MAIN_SEPARATOR, "/"),
    }
}
