//! The Scheme that a file was written for.

/// Settles the names that clash, letter case and printing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// No dialect was chosen: an ordinary file from any of the courses works.
    #[default]
    Mixed,
    Mit,
    Sicp,
    Racket,
    SimplyScheme,
}

impl Dialect {
    /// Those that can be chosen by name.
    pub const NAMED: [Dialect; 4] = [Self::Mit, Self::Sicp, Self::Racket, Self::SimplyScheme];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mixed => "mixed",
            Self::Mit => "mit",
            Self::Sicp => "sicp",
            Self::Racket => "racket",
            Self::SimplyScheme => "simply-scheme",
        }
    }

    pub fn named(name: &str) -> Option<Dialect> {
        Self::NAMED
            .into_iter()
            .find(|dialect| dialect.name() == name)
    }

    /// The dialect that a `#lang` line chooses. It may stand below comments.
    pub fn of(text: &str) -> Option<Dialect> {
        match crate::reader::language(text) {
            Some(language) => Self::of_language(language),
            None => Self::is_lazy_racket(text).then_some(Self::Racket),
        }
    }

    /// Whether the text is in `#lang lazy`, which is the racket dialect with some meanings of its own.
    /// So is one that starts with `(module name lazy`.
    pub fn is_lazy_racket(text: &str) -> bool {
        let language =
            crate::reader::language(text).or_else(|| crate::reader::module_language(text));
        language.is_some_and(|it| it.split(['/', ' ']).next() == Some("lazy"))
    }

    /// The same, for a program of several texts, which may have a `chosen` dialect.
    #[doc(hidden)]
    pub fn is_lazy_program<'a>(
        chosen: Option<Dialect>,
        mut texts: impl Iterator<Item = &'a str> + Clone,
    ) -> bool {
        chosen.or_else(|| texts.clone().find_map(Self::of)) == Some(Self::Racket)
            && texts.any(Self::is_lazy_racket)
    }

    /// `language` is what follows `#lang`.
    pub(crate) fn of_language(language: &str) -> Option<Dialect> {
        match language.split(['/', ' ']).next()? {
            "planet" if language.contains("sicp") => Some(Self::Sicp),
            "planet" if language.contains("simply-scheme") => Some(Self::SimplyScheme),
            "sicp" | "r5rs" => Some(Self::Sicp),
            "simply-scheme" | "berkeley" => Some(Self::SimplyScheme),
            "racket" | "scheme" | "mzscheme" | "lazy" | "htdp" => Some(Self::Racket),
            "r7rs" => Some(Self::Mixed),
            _ => None,
        }
    }

    /// Whether `Name` and `name` are one symbol.
    pub(crate) fn folds_case(self) -> bool {
        matches!(self, Self::Mit | Self::SimplyScheme)
    }
}
