//! From the text of `-s` to a strategy: a name or a file, and then any `+setting=value`.

use std::path::{Path, PathBuf};

use thunklab_evaluator::NamedStrategy;
use thunklab_syntax::Source;

use crate::file::StrategyFile;
use crate::presets::{Group, PRESETS, Preset};
use crate::{Policy, StrategyError};

/// How many files a chain of `extends` may pass through.
const MAX_CHAIN: usize = 64;

/// The strategies that can be asked for by name: the presets, and any of your own.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    added: Vec<NamedStrategy>,
}

impl Catalog {
    /// Adds a strategy. It hides any earlier one of the same name.
    #[must_use]
    pub fn with(mut self, strategy: NamedStrategy) -> Self {
        self.added.retain(|known| known.name() != strategy.name());
        self.added.push(strategy);
        self
    }

    /// The six presets that are compared when no strategy is named.
    pub fn presets(&self) -> Vec<NamedStrategy> {
        let compared = PRESETS.iter().filter(|it| it.group == Group::Sicp);
        compared.map(built_in).collect()
    }

    /// Those six, and then the strategies that were added.
    pub fn all(&self) -> Vec<NamedStrategy> {
        self.with_added(self.presets())
    }

    /// Every strategy that has a name: all that are built in, and then those that were added.
    pub fn listed(&self) -> Vec<NamedStrategy> {
        self.with_added(PRESETS.iter().map(built_in).collect())
    }

    fn with_added(&self, mut all: Vec<NamedStrategy>) -> Vec<NamedStrategy> {
        all.retain(|preset| self.find_added(preset.name()).is_none());
        all.extend_from_slice(&self.added);
        all
    }

    /// Takes a name, an alias or the path of a strategy file, and then any settings, as in
    /// `call-by-need+scope=dynamic`.
    pub fn resolve(&self, text: &str) -> Result<NamedStrategy, StrategyError> {
        self.resolve_in(text, Path::new(""))
    }

    /// As [`Catalog::resolve`], with a path taken from `folder`.
    #[doc(hidden)]
    pub fn resolve_in(&self, text: &str, folder: &Path) -> Result<NamedStrategy, StrategyError> {
        self.resolve_from(text.trim(), folder, &mut Vec::new())
    }

    /// Takes texts that may each hold several strategies, with commas between.
    #[doc(hidden)]
    pub fn resolve_all(
        &self,
        texts: &[impl AsRef<str>],
    ) -> Result<Vec<NamedStrategy>, StrategyError> {
        let mut singles: Vec<&str> = Vec::new();
        for text in texts.iter().map(AsRef::as_ref) {
            if split_file(text, Path::new("")).is_some_and(|(path, _)| path.contains(',')) {
                singles.push(text);
            } else {
                singles.extend(text.split(',').map(str::trim));
            }
        }
        let found = singles.iter().map(|&text| Ok((text, self.resolve(text)?)));
        Ok(told_apart(
            &found.collect::<Result<Vec<_>, StrategyError>>()?,
        ))
    }

    /// `chain` holds the files whose `extends` led here.
    fn resolve_from(
        &self,
        text: &str,
        folder: &Path,
        chain: &mut Vec<PathBuf>,
    ) -> Result<NamedStrategy, StrategyError> {
        if let Some(whole) = self.find(text) {
            return Ok(whole);
        }
        let (first, rest) = text.split_at(text.find('+').unwrap_or(text.len()));
        let (base, assignments) = if let Some(known) = self.find(first.trim()) {
            (known, rest)
        } else if let Some((path, rest)) = split_file(text, folder) {
            (self.read(&folder.join(path), chain)?, rest)
        } else {
            return Err(self.unknown(first.trim(), folder));
        };
        if assignments.is_empty() {
            return Ok(base);
        }
        let mut settings = settings_of(&base)?;
        let mut name = base.name().to_owned();
        for assignment in assignments.split('+').skip(1) {
            settings.assign(assignment)?;
            name.push('+');
            name.extend(assignment.split_whitespace());
        }
        Ok(settings.named(name))
    }

    fn read(&self, path: &Path, chain: &mut Vec<PathBuf>) -> Result<NamedStrategy, StrategyError> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if chain.contains(&identity) {
            let path = path.display();
            return Err(StrategyError::new(format!(
                "{path} extends itself; `extends` must not go round in a cycle"
            )));
        }
        if chain.len() == MAX_CHAIN {
            return Err(StrategyError::new(format!(
                "`extends` passes through more than {MAX_CHAIN} files"
            )));
        }
        chain.push(identity);
        let file = StrategyFile::read(path)?;
        let inherited = match &file.extends {
            None => Policy::default(),
            Some(extends) => {
                let folder = path.parent().unwrap_or(Path::new(""));
                self.resolve_from(extends.value.trim(), folder, chain)
                    .and_then(|base| settings_of(&base))
                    .map_err(|error| error.at(&extends.place))?
            }
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let strategy = file.apply(inherited)?.named(stem);
        Ok(strategy.described(file.description))
    }

    fn find(&self, name: &str) -> Option<NamedStrategy> {
        let added = self.find_added(name).cloned();
        added.or_else(|| Preset::find(name).map(built_in))
    }

    fn find_added(&self, name: &str) -> Option<&NamedStrategy> {
        self.added.iter().find(|added| added.name() == name)
    }

    fn unknown(&self, typed: &str, folder: &Path) -> StrategyError {
        if typed.ends_with(".toml") || typed.contains(std::path::is_separator) {
            let path = folder.join(typed);
            return StrategyError::new(format!("there is no strategy file {}", path.display()));
        }
        if typed == "lazy" {
            return StrategyError::new(
                "`lazy` could mean several strategies\n\
                 call-by-need delays operands and remembers them, as in SICP 4.2; call-by-name forgets them\n\
                 lazy-lists delays the parts of pairs too; lazy-racket is Racket's #lang lazy",
            );
        }
        let all = self.listed();
        let names: Vec<&str> = all.iter().map(NamedStrategy::name).collect();
        let valid = format!(
            "the strategies are {}, or the path of a strategy file",
            names.join(", ")
        );
        let problem = match typed {
            "" => "a strategy's name is missing".to_owned(),
            _ if typed.contains('=') => {
                format!("a setting comes after a strategy, as in `applicative+{typed}`")
            }
            _ => format!("unknown strategy `{typed}`"),
        };
        // Tables call a strategy file by its stem.
        if folder.join(format!("{typed}.toml")).is_file() {
            return StrategyError::new(format!("{problem}; did you mean `{typed}.toml`?\n{valid}"));
        }
        let aliases = PRESETS.iter().flat_map(|preset| preset.aliases).copied();
        StrategyError::mistyped(problem, typed, aliases.chain(names), valid)
    }
}

/// Takes strategies with the texts that gave them. Two files may have one stem, so all those that
/// share a name but not their settings go by their texts instead.
pub fn told_apart(found: &[(&str, NamedStrategy)]) -> Vec<NamedStrategy> {
    let distinct = |(text, strategy): &(&str, NamedStrategy)| {
        let clashes = |(_, other): &(&str, NamedStrategy)| {
            other.name() == strategy.name() && other.settings() != strategy.settings()
        };
        if found.iter().any(clashes) {
            strategy.clone().renamed(text.trim())
        } else {
            strategy.clone()
        }
    };
    found.iter().map(distinct).collect()
}

fn built_in(preset: &Preset) -> NamedStrategy {
    StrategyFile::parse(&Source::new(preset.name, preset.text))
        .and_then(|file| {
            let strategy = file.apply(Policy::default())?.named(preset.name);
            Ok(strategy.described(file.description))
        })
        .expect("the presets are valid strategy files")
}

fn settings_of(strategy: &NamedStrategy) -> Result<Policy, StrategyError> {
    Policy::of(strategy).ok_or_else(|| {
        StrategyError::new(format!(
            "`{}` is written in Rust, so it has no settings to change or extend",
            strategy.name()
        ))
    })
}

/// The longest start of `text` that names a file, and the rest. A path may itself hold a `+`.
fn split_file<'a>(text: &'a str, folder: &Path) -> Option<(&'a str, &'a str)> {
    let ends = text.rmatch_indices('+').map(|(at, _)| at);
    std::iter::once(text.len())
        .chain(ends)
        .map(|end| text.split_at(end))
        .find(|(path, _)| folder.join(path).metadata().is_ok_and(|it| !it.is_dir()))
}
