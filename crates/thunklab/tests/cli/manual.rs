//! The `console` blocks of the README and the docs, run from the repository's root.
//!
//! `TRYCMD=overwrite cargo test -p thunklab manual` writes today's output into them.

use std::path::Path;
use std::{env, fs};

#[test]
fn the_commands_in_the_manual_give_the_output_shown() {
    // trycmd runs a page's commands in the working folder. No other test here depends on that.
    env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")).unwrap();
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
