//! Reads a student's file, and nothing else that it might point to.

use std::path::{Path, PathBuf};

use thunklab_run::read_bytes;

/// A link anywhere in the path may be the student's, and an error message would quote its target.
pub(crate) fn read(path: &Path, name: &str) -> Result<Vec<u8>, String> {
    let is_unsafe = |part: &&Path| part.is_symlink() && !leads_to_its_like(part);
    // With a slash or a dot at its end, a path would name what the link leads to.
    let plain: PathBuf = path.components().collect();
    if let Some(link) = plain.ancestors().filter(is_unsafe).last() {
        return Err(format!(
            "cannot read {name}: {} is a link that leads out of its folder, or to another kind of \
             file; if the link is your own, give the path that it leads to",
            link.display()
        ));
    }
    // To read a pipe could take for ever.
    if path.exists() && !path.is_file() && !path.is_dir() {
        return Err(format!("cannot read {name}: it is not a regular file"));
    }
    read_bytes(path, name)
}

fn leads_to_its_like(link: &Path) -> bool {
    let folder = link.parent().unwrap_or(link);
    below(folder, link).is_some_and(|real| link.is_dir() || real.extension() == link.extension())
}

/// Where `path` leads from `folder`, if that is below it and nothing on the way is hidden.
pub(crate) fn below(folder: &Path, path: &Path) -> Option<PathBuf> {
    let [folder, real] = [folder, path].map(|it| Path::new(".").join(it).canonicalize().ok());
    let rest = real?.strip_prefix(folder?).ok()?.to_owned();
    let is_hidden = rest
        .iter()
        .any(|it| it.as_encoded_bytes().starts_with(b"."));
    (!is_hidden && rest.file_name().is_some()).then_some(rest)
}
