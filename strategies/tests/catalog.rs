use std::fs;

use tempfile::TempDir;
use thunklab_evaluator::{Memo, NamedStrategy, Pairs, Parameter, Passing, Strategy};
use thunklab_strategies::Catalog;

struct Lazy;

impl Strategy for Lazy {
    fn passing(&self, _: &Parameter) -> Passing {
        Passing::Need
    }
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn resolve(text: &str, files: &[(&str, &str)]) -> Result<NamedStrategy, String> {
    Catalog::default()
        .resolve_in(text, folder(files).path())
        .map_err(|error| error.to_string())
}

#[test]
fn presets_and_their_aliases_have_their_settings() {
    for (names, changes) in [
        ("applicative value call-by-value", ""),
        ("call-by-name name normal-order", "+passing=name"),
        ("call-by-need need", "+passing=need"),
        ("dynamic-scope dynamic", "+scope=dynamic"),
        ("per-parameter declared", "+declarations=honor"),
        ("lazy-lists", "+passing=need+pairs=lazy"),
    ] {
        for name in names.split(' ') {
            let strategy = resolve(name, &[]).unwrap();
            assert_eq!(Some(strategy.name()), names.split(' ').next());
            assert_eq!(
                strategy.settings().unwrap(),
                format!("applicative{changes}")
            );
        }
    }
}

#[test]
fn later_settings_win() {
    let strategy = resolve("need+scope=dynamic+passing=name", &[]).unwrap();
    assert_eq!(strategy.name(), "call-by-need+scope=dynamic+passing=name");
    assert_eq!(
        strategy.settings(),
        Some("applicative+passing=name+scope=dynamic")
    );
}

#[test]
fn lazy_pairs_forget_only_by_name() {
    let pairs = |text| resolve(text, &[]).unwrap().strategy().pairs();
    assert_eq!(pairs("name+pairs=lazy"), Pairs::Lazy(Memo::Name));
    assert_eq!(pairs("value+pairs=lazy"), Pairs::Lazy(Memo::Need));
    assert_eq!(pairs("name"), Pairs::Strict);
}

#[test]
fn a_file_extends_a_file_beside_it() {
    let files = [
        (
            "c++/mine.toml",
            "description = 'Mine'\nextends = 'base.toml'\nscope = 'dynamic'",
        ),
        (
            "c++/base.toml",
            "\u{feff}extends = 'need'\r\npairs = 'lazy'\r\n",
        ),
    ];
    let strategy = resolve("c++/mine.toml", &files).unwrap();
    assert_eq!((strategy.name(), strategy.description()), ("mine", "Mine"));
    let changed = resolve("c++/mine.toml+pairs=strict", &files).unwrap();
    assert_eq!(
        changed.settings(),
        Some("applicative+passing=need+scope=dynamic")
    );
}

#[test]
fn a_cycle_of_extends_is_refused() {
    let files = [
        ("self.toml", "extends = './self.toml'"),
        ("a.toml", "extends = 'b.toml'"),
        ("b.toml", "extends = 'a.toml+scope=dynamic'"),
    ];
    for text in ["self.toml", "a.toml"] {
        let error = resolve(text, &files).unwrap_err();
        assert!(error.contains("extends itself"), "{error}");
    }
}

#[test]
fn a_mistake_is_named_with_the_valid_choices() {
    let files = [
        ("key.toml", "\nscop = 'dynamic'"),
        ("value.toml", "scope = 'dinamic'"),
        ("type.toml", "pairs = true"),
        ("bare.toml", "scope = dynamic"),
    ];
    for (text, said) in [
        ("call-by-ned", ["did you mean `call-by-need`", "lazy-lists"]),
        ("need+scop=dynamic", ["did you mean `scope`", "promises"]),
        ("need+order=up", ["`up`", "left-to-right, right-to-left"]),
        ("need+dynamic", ["+dynamic", "+scope=dynamic"]),
        (
            "scope=dynamic",
            ["applicative+scope=dynamic", "call-by-name"],
        ),
        (
            "key.toml",
            ["key.toml:2: unknown key `scop`", "extends, rule, passing"],
        ),
        ("value.toml", ["value.toml:1", "did you mean `dynamic`"]),
        ("type.toml", ["`pairs`", "string"]),
        ("bare.toml", ["bare.toml:1", "not valid TOML"]),
        ("absent.toml", ["no strategy file", "absent.toml"]),
    ] {
        let error = resolve(text, &files).unwrap_err();
        assert!(said.iter().all(|part| error.contains(part)), "{error}");
    }
}

#[test]
fn an_added_strategy_is_found_but_has_no_settings() {
    let catalog = Catalog::default().with(NamedStrategy::new("mine", Lazy));
    assert_eq!(catalog.resolve("mine").unwrap().settings(), None);
    assert_eq!((catalog.presets().len(), catalog.all().len()), (6, 7));
    let error = catalog.resolve("mine+scope=dynamic").unwrap_err();
    assert!(error.to_string().contains("no settings"));
}

#[test]
fn files_with_one_stem_are_told_apart() {
    let folder = folder(&[("a/s.toml", ""), ("b,c/s.toml", "pairs = 'lazy'")]);
    let [a, b] =
        ["a/s.toml", "b,c/s.toml"].map(|name| folder.path().join(name).display().to_string());
    let all = Catalog::default()
        .resolve_all(&[&format!("need, {a}"), &b])
        .unwrap();
    let names: Vec<&str> = all.iter().map(NamedStrategy::name).collect();
    assert_eq!(names, ["call-by-need", &a, &b]);
}

#[test]
fn a_file_that_was_pasted_or_is_too_new_is_refused_with_the_cause() {
    let folder = tempfile::TempDir::new().unwrap();
    let resolve = |text: &str, name| {
        std::fs::write(folder.path().join("mine.toml"), text).unwrap();
        Catalog::default().resolve_in(name, folder.path())
    };
    assert!(resolve("schema = 1\nscope = 'dynamic'", "mine.toml").is_ok());
    for (text, cause) in [
        ("```toml\nscope = 'dynamic'\n```", "Markdown"),
        ("scope =\u{a0}'dynamic'", "U+00A0"),
        ("scope = “dynamic”", "curly quotes"),
        ("extends = \"lib\\parent.toml\"", "write a path with `/`"),
        (
            "novelty = [1]\nschema = 2",
            "mine.toml:2: this file has schema 2",
        ),
        ("schema = 'one'", "a whole number"),
    ] {
        let error = resolve(text, "mine.toml").unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let error = resolve("", "mine").unwrap_err().to_string();
    assert!(error.contains("did you mean `mine.toml`?"), "{error}");
}
