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

/// Neither end of `words` may fall inside a word or a number, so `w: 10` is not in `w: 100`.
fn has_line(text: &str, words: &str) -> bool {
    assert!(!words.trim().is_empty(), "every line has no words");
    text.lines().any(|line| {
        let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut starts = (0..line.len()).filter(|&at| line.is_char_boundary(at));
        starts.any(|at| {
            line[at..].starts_with(words) && can_cut(&line, at) && can_cut(&line, at + words.len())
        })
    })
}

fn can_cut(line: &str, at: usize) -> bool {
    let (mut before, mut after) = (line[..at].chars().rev(), line[at..].chars());
    let [b2, b1, a1, a2] = match (before.next(), after.next()) {
        (Some(b1), Some(a1)) => [before.next(), Some(b1), Some(a1), after.next()],
        _ => return true,
    }
    .map(|c| c.unwrap_or(' '));
    // As in `lazy-memo`, `1.5`, `1,000` and `1/2`.
    let joins = |left: char, mark: char, right: char| match mark {
        '-' | '_' => left.is_alphanumeric() && right.is_alphanumeric(),
        '.' | ',' | '/' => left.is_ascii_digit() && right.is_ascii_digit(),
        _ => false,
    };
    let is_sign = b1 == '-' && a1.is_ascii_digit();
    !((b1.is_alphanumeric() && a1.is_alphanumeric())
        || is_sign
        || joins(b1, a1, a2)
        || joins(b2, b1, a1))
}

#[test]
fn words_match_only_as_a_whole() {
    for line in [
        "w: 100", "w: 10.5", "w: 10/3", "new: 10", "a-w: 10", "w:\n10",
    ] {
        assert!(!has_line(line, "w: 10"), "{line}");
    }
    assert!(!has_line("-10", "10") && !has_line("lazy-memo", "lazy"));
    for line in ["w: 10", "(w:   10)", "w: 100, w: 10.", "│w: 10, x"] {
        assert!(has_line(line, "w: 10"), "{line}");
    }
}
