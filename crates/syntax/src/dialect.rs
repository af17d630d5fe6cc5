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
}
