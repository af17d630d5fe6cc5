use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

pub const TRY: &str = "(define (try a b) (if (> a 0) a b))\n(try 5 (/ 1 0))\n(try 0 (/ 1 0))\n";

/// A fresh working folder.
pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_thunklab"));
        command
            .args(args)
            .current_dir(self.path())
            .env_remove("COLUMNS");
        command
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        self.feed(args, "")
    }

    pub fn feed(&self, args: &[&str], input: impl AsRef<[u8]>) -> Ran {
        finish(self.command(args), input)
    }
}

pub fn finish(command: Command, input: impl AsRef<[u8]>) -> Ran {
    let output = assert_cmd::Command::from_std(command)
        .write_stdin(input.as_ref())
        .timeout(Duration::from_secs(300))
        .output()
        .unwrap();
    Ran {
        status: output.status.code().expect("no signal ended it"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Runs in an empty folder.
pub fn thunklab(args: &[&str]) -> Ran {
    Folder::with(&[]).run(args)
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn lectures() -> PathBuf {
    repository().join("experiments/programs")
}

/// The commands that `--help` lists.
pub fn commands() -> Vec<String> {
    let help = thunklab(&["--help"]).stdout;
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands: Vec<String> = listed
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|&name| !name.is_empty() && name != "help")
        .map(str::to_owned)
        .collect();
    assert!(commands.iter().any(|it| it == "compare"), "{help}");
    commands
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON: {self:#?}"))
    }

    #[track_caller]
    pub fn gives(&self, status: i32, stdout: &str) -> &Self {
        assert_eq!(
            (self.status, &*self.stdout),
            (status, stdout),
            "{}",
            self.stderr
        );
        self
    }

    /// Some line of standard output has these words together, however they are spaced.
    #[track_caller]
    pub fn shows(&self, words: &str) -> &Self {
        assert!(
            has_line(&self.stdout, words),
            "no `{words}` in:\n{}{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// As [`Ran::shows`], on standard error.
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(
            has_line(&self.stderr, words),
            "no `{words}` in:\n{}",
            self.stderr
        );
        self
    }
}

fn has_line(text: &str, words: &str) -> bool {
    let spaced = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    text.lines().any(|line| spaced(line).contains(words))
}
