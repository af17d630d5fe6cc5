use crate::support::{Folder, thunklab};

#[test]
fn a_wrong_call_gives_2_and_names_the_cause() {
    for (args, cause) in [
        ("run", "<FILE>"),
        (
            "run absent.scm",
            "cannot read absent.scm: there is no such file",
        ),
        ("compare .", "cannot read ."),
        ("run (exit)", "put -e before it"),
        ("run -e 1 -s call-by-ned", "did you mean `call-by-need`"),
        ("run -e 1 -s name,need", "takes one strategy"),
        ("compare -e 1 -s need+scope=x", "lexical, dynamic"),
        ("run -e 1 --max-memory lots", "512M"),
        ("run -e 1 --max-steps 1.5", "whole number"),
        ("run -e 1 --timeout 0", "above zero"),
        ("run -e 1 --dialect guile", "simply-scheme"),
        ("run -e 1 --allow-load absent", "--allow-load absent"),
        ("run -e 1 --format csv", "text, json"),
    ] {
        thunklab(&args.split(' ').collect::<Vec<_>>())
            .gives(2, "")
            .says(cause);
    }
}

#[test]
fn every_command_has_an_example_a_man_page_and_a_place_in_the_manual() {
    let folder = Folder::with(&[]);
    folder.run(&["man", "--out", "."]).gives(0, "");
    let manual = include_str!("../../../../docs/commands.md");
    let help = thunklab(&["--help"]).stdout;
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands: Vec<&str> = listed
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|&name| !name.is_empty() && name != "help")
        .collect();
    assert!(commands.contains(&"compare"), "{help}");
    for command in commands {
        let help = thunklab(&[command, "--help"]).stdout;
        let examples = help.split_once("Example").map_or("", |(_, rest)| rest);
        assert!(examples.contains(&format!("thunklab {command}")), "{help}");
        assert!(
            folder
                .path()
                .join(format!("thunklab-{command}.1"))
                .is_file()
        );
        assert!(
            manual.contains(&format!("`{command}")),
            "docs/commands.md lacks {command}"
        );
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        thunklab(&["completions", shell]).shows("max-steps");
    }
}

#[test]
fn strategies_are_listed_with_their_settings() {
    thunklab(&["strategies"]).shows("call-by-need need passing=need");
    let listed = thunklab(&["strategies", "--format", "json"]).json();
    assert_eq!(listed["strategies"][5]["name"], "lazy-lists");
    assert_eq!(listed["strategies"][5]["settings"]["pairs"], "lazy");
}
