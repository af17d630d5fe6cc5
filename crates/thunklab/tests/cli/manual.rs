//! The README and the docs. Their `console` blocks are run from the repository's root.
//!
//! `TRYCMD=overwrite cargo test -p thunklab --test cli manual` writes today's output into them.

use std::path::Path;
use std::{env, fs};

use crate::support::{commands, repository, thunklab};

#[test]
fn the_commands_in_the_manual_give_the_output_shown() {
    // trycmd runs a page's commands in the working folder. No other test here depends on that.
    env::set_current_dir(repository()).unwrap();
    assert!(
        fs::read_to_string("docs/commands.md")
            .unwrap()
            .contains("```console")
    );
    trycmd::TestCases::new()
        .register_bin("thunklab", Path::new(env!("CARGO_BIN_EXE_thunklab")))
        .env("COLUMNS", "80")
        .case("*.md")
        .case("docs/*.md");
}

/// What stands in the `sh` blocks of every page.
fn shell_blocks() -> Vec<String> {
    let docs = fs::read_dir(repository().join("docs")).unwrap();
    let docs = docs.map(|entry| entry.unwrap().path());
    let mut blocks = Vec::new();
    for path in docs
        .chain([repository().join("README.md")])
        .filter(|it| it.is_file())
    {
        for rest in fs::read_to_string(path).unwrap().split("```sh").skip(1) {
            blocks.extend(rest.split("```").next().map(str::to_owned));
        }
    }
    blocks
}

/// Runs a line of the shell in an empty folder. It may lack only the files that the reader is to write.
fn is_well_formed(command: &str) -> Result<(), String> {
    // The one variable that the manual uses is the number of a shard.
    let words = shlex::split(&command.replace("$SLURM_ARRAY_TASK_ID", "1")).unwrap();
    let words = words.iter().map(String::as_str);
    let own = words.take_while(|word| !["|", ">"].contains(word));
    let ran = thunklab(&own.collect::<Vec<_>>());
    let absent = [
        "cannot read ",
        "there is no results.json",
        "there is no strategy file",
    ];
    let lacks_a_file = absent
        .iter()
        .any(|words| ran.stderr.starts_with(&format!("error: {words}")));
    if ran.status == 0 || lacks_a_file {
        Ok(())
    } else {
        Err(ran.stderr)
    }
}

#[test]
fn the_commands_that_show_no_output_are_well_formed() {
    for wrong in [
        "experiment e.toml --check --resume",
        "merge --out x",
        "run a.scm --frob",
    ] {
        assert!(is_well_formed(wrong).is_err(), "{wrong}");
    }
    let helps = commands().into_iter();
    let helps = helps.map(|command| thunklab(&[&command, "--help"]).stdout);
    let mut checked = 0;
    for page in helps.chain(shell_blocks()) {
        for line in page.lines() {
            if let Some(command) = line.trim_start().strip_prefix("thunklab ") {
                assert_eq!(is_well_formed(command), Ok(()), "{line}");
                checked += 1;
            }
        }
    }
    assert!(checked > 40, "{checked}");
}

#[test]
fn the_rust_in_the_manual_is_that_of_an_example() {
    let page = fs::read_to_string(repository().join("docs/library.md")).unwrap();
    let (_, rest) = page.split_once("```rust\n").unwrap();
    let (code, _) = rest.split_once("```").unwrap();
    assert!(include_str!("../../examples/own_command_line.rs").ends_with(code));
}
