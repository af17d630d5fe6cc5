//! `thunklab init`

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use thunklab_runner::manifest_schema;
use thunklab_text::Tone;

use crate::cli::{Context, Exit, Failure, Outcome};

/// Start an experiment: write a commented manifest and a program, which run as they are
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// It is made if it is not there. No file in it is replaced
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

const EXAMPLES: &str = "\
Examples:
  thunklab init mine
  thunklab experiment mine/experiment.toml";

const MANIFEST: &str = "experiment.toml";

pub fn execute(args: Args, context: &Context) -> Outcome {
    let schema = format!("{:#}\n", manifest_schema());
    let files = [
        (MANIFEST, include_str!("experiment.toml")),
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
    let manifest = args.folder.join(MANIFEST);
    let command = format!("thunklab experiment {}", manifest.display());
    context.say_as("run it with", Tone::Plain, &command);
    Ok(Exit::SUCCESS)
}
