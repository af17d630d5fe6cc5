//! `thunklab init`

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use thunklab_analysis::table::Tone;
use thunklab_runner::manifest_schema;

use crate::cli::{Context, Exit, Failure, Outcome};

/// Start an experiment: write a commented manifest and a program, which run as they are
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// It is made if it is not there, and names the manifest. No file in it is replaced
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

const EXAMPLES: &str = "\
Examples:
  thunklab init mine
  thunklab experiment mine/mine.toml";

/// The stem of a manifest names its results, so two folders must not get the same one.
fn manifest_name(folder: &Path) -> String {
    let name = folder.file_name().and_then(OsStr::to_str);
    let stem = name.filter(|name| !name.starts_with('.'));
    format!("{}.toml", stem.unwrap_or("experiment"))
}

pub fn execute(args: Args, context: &Context) -> Outcome {
    let schema = format!("{:#}\n", manifest_schema());
    let name = manifest_name(&args.folder);
    let files = [
        (name.as_str(), include_str!("experiment.toml")),
        ("program.scm", include_str!("program.scm")),
        ("manifest.schema.json", &schema),
    ];
    let files = files.map(|(name, text)| (args.folder.join(name), text));
    if let Some((taken, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        return Err(Failure::usage(format!(
            "{} already exists, so nothing was written",
            taken.display()
        )));
    }
    for (path, text) in &files {
        let written = fs::create_dir_all(&args.folder)
            .and_then(|()| File::create_new(path)?.write_all(text.as_bytes()));
        written.map_err(|error| Failure::unwritable(path, error))?;
        context.say_written(path, "");
    }
    let manifest = args.folder.join(name);
    let command = format!("thunklab experiment {}", manifest.display());
    context.say_as("run it with", Tone::Plain, &command);
    Ok(Exit::SUCCESS)
}
