//! The parameters that can be given a declaration.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use thunklab_evaluator::{
    Declaration, Dialect, NamedStrategy, Parameter, Passing, Place, Source, Strategy,
};
use thunklab_run::{Program, Variant};
use thunklab_syntax::{Datum, DatumKind, FileId, Reader};

/// From the strictest to the laziest.
pub(super) const WAYS: [Passing; 3] = [Passing::Value, Passing::Need, Passing::Name];

/// A parameter as it stands in the text.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub name: String,
    pub procedure: Option<String>,
    /// The name with its declaration.
    pub place: Place,
    pub name_range: Range<usize>,
    /// With the range of its word.
    pub declaration: Option<(Declaration, Range<usize>)>,
    /// How the reference run passes it, as nearly as a declaration can say.
    pub like: Passing,
    /// How the advised program passes it if it is plain.
    pub default: Passing,
    /// It is sure to be forced, and evaluating its operand at the call changes no value.
    pub may_be_strict: bool,
}

impl Slot {
    /// `None` unless the text at its place is the parameter, which it is not for one
    /// that a macro or `eval` made. One that is declared to take a location is no slot either.
    fn read(parameter: &Parameter, like: Passing, default: Passing) -> Option<Self> {
        if asks_for_location(parameter) {
            return None;
        }
        let (place, start) = (&parameter.place, parameter.place.range().start);
        let mut reader = Reader::for_data(FileId(0), Dialect::default());
        let datum = reader.read(place.text())?.ok()?;
        let range = |it: &Datum| start + it.span.start as usize..start + it.span.end as usize;
        let spells = |datum: &Datum, word: &str| match &datum.kind {
            DatumKind::Symbol(name) => name.to_lowercase() == word.to_lowercase(),
            _ => false,
        };
        let words = |declaration| {
            Declaration::WORDS
                .into_iter()
                .filter(move |it| it.1 == declaration)
        };
        let (name, declaration) = match (&datum.kind, parameter.declaration) {
            (_, None) => (&datum, None),
            (DatumKind::List(items), Some(declaration)) => match &items[..] {
                [name, word] if words(declaration).any(|it| spells(word, it.0)) => {
                    (name, Some((declaration, range(word))))
                }
                _ => return None,
            },
            _ => return None,
        };
        spells(name, parameter.name).then(|| Self {
            name: parameter.name.to_owned(),
            procedure: parameter.procedure.map(str::to_owned),
            place: place.clone(),
            name_range: range(name),
            declaration,
            like: match like {
                Passing::EvalOnly => Passing::Value,
                _ => like,
            },
            default,
            may_be_strict: false,
        })
    }

    pub fn declared(&self) -> Option<Declaration> {
        self.declaration.as_ref().map(|(it, _)| *it)
    }

    /// Whether it is declared as the textbooks would, as in `by-name`, so that a change should be too.
    pub fn says_by(&self) -> bool {
        let text = self.place.source().text();
        let start = self
            .declaration
            .as_ref()
            .and_then(|(_, word)| text[word.clone()].get(..3));
        start.is_some_and(|it| it.eq_ignore_ascii_case("by-"))
    }

    /// How it would spell a declaration.
    pub fn word(&self, declaration: Declaration) -> &'static str {
        let mut words = Declaration::WORDS.into_iter();
        let own = words
            .find(|&(word, it)| it == declaration && word.starts_with("by-") == self.says_by());
        own.map_or(declaration.name(), |(word, _)| word)
    }

    /// How its declaration, or the lack of one, passes it now.
    pub fn written(&self) -> Passing {
        self.declared().map_or(self.default, Passing::from)
    }

    /// The ways of passing that are allowed without `--trust-inputs`: as it is written, as the
    /// reference run passes it, any between those, by need if its operands are pure, and by
    /// value if that is proved safe.
    pub fn safe_ways(&self, is_pure: bool) -> Vec<Passing> {
        let rank = |way| WAYS.iter().position(|&it| it == way).unwrap_or(0);
        let (written, like) = (rank(self.written()), rank(self.like));
        let may_delay = is_pure && self.declaration.is_none();
        let strictest = if self.may_be_strict {
            0
        } else {
            written.min(like)
        };
        WAYS[strictest..=written.max(like).max(usize::from(may_delay))].to_vec()
    }
}

/// Such a declaration is part of what the program means, so it is never changed or ignored.
pub(super) fn asks_for_location(parameter: &Parameter) -> bool {
    parameter
        .declaration
        .is_some_and(|it| Passing::from(it).takes_location())
}

/// Finds a slot's position by the place of its name, which is what a run tells of a parameter.
pub(super) fn finder(slots: &[Slot]) -> impl Fn(&Place) -> Option<usize> {
    let key =
        |(at, slot): (usize, &Slot)| ((slot.place.file().to_owned(), slot.name_range.clone()), at);
    let positions: HashMap<_, _> = slots.iter().enumerate().map(key).collect();
    move |name| {
        positions
            .get(&(name.file().to_owned(), name.range()))
            .copied()
    }
}

/// The position of a place's source among `sources`, and its start. A source that is given
/// twice is one text, but a loaded file is not among them, whatever its name.
fn key(place: &Place, sources: &[Arc<Source>]) -> Option<(usize, usize)> {
    let is_given = sources.iter().any(|it| Arc::ptr_eq(it, place.source()));
    let source = sources.iter().position(|it| it.name() == place.file());
    Some((source.filter(|_| is_given)?, place.range().start))
}

/// What a run showed of the program's parameters.
#[derive(Default)]
pub(super) struct Census {
    pub slots: BTreeMap<(usize, usize), Slot>,
    /// The place and name of each that cannot be rewritten.
    pub fixed: BTreeSet<(String, String)>,
    /// The places of those that are declared to take a location.
    pub located: BTreeSet<String>,
    /// How one takes a location without being declared to, which no advice could imitate.
    pub unasked: Option<Passing>,
}

/// `like`, which notes in `census` each parameter that it is asked about.
pub(super) fn counting(
    like: &NamedStrategy,
    default: Passing,
    sources: &[Arc<Source>],
    census: &Arc<Mutex<Census>>,
) -> NamedStrategy {
    let (sources, census) = (sources.to_vec(), Arc::clone(census));
    with_passing(like, move |like, parameter| {
        let passing = like.passing(parameter);
        let mut census = census.lock().unwrap_or_else(PoisonError::into_inner);
        if passing.takes_location() && !asks_for_location(parameter) {
            census.unasked = Some(passing);
        }
        let key = key(&parameter.place, &sources);
        match key.and_then(|key| Some((key, Slot::read(parameter, passing, default)?))) {
            Some((key, slot)) => _ = census.slots.entry(key).or_insert(slot),
            None if parameter.name.is_empty() => {}
            None if asks_for_location(parameter) => {
                _ = census.located.insert(parameter.place.to_string())
            }
            None => {
                let name = parameter.name.to_owned();
                census.fixed.insert((parameter.place.to_string(), name));
            }
        }
        passing
    })
}

/// For each slot, whether every call is sure to force it under `like`.
pub(super) fn proved_strict(program: &Program, like: &NamedStrategy, slots: &[Slot]) -> Vec<bool> {
    let strict = crate::inferred::strict_places(program, like);
    let strict: HashSet<_> = strict.iter().map(|it| key(it, &program.sources)).collect();
    let is_strict = |slot: &Slot| strict.contains(&key(&slot.place, &program.sources));
    slots.iter().map(is_strict).collect()
}

/// `under`, as if the slots were declared as in `assignment`.
pub(super) fn assigned(
    program: &Program,
    under: &NamedStrategy,
    slots: &[Slot],
    assignment: &[Passing],
) -> NamedStrategy {
    let sources = program.sources.clone();
    let keyed = |(slot, &passing): (&Slot, _)| Some((key(&slot.place, &sources)?, passing));
    let chosen: FxHashMap<_, _> = slots.iter().zip(assignment).filter_map(keyed).collect();
    with_passing(under, move |under, parameter| {
        let key = key(&parameter.place, &sources).filter(|_| !parameter.name.is_empty());
        let chosen = key.and_then(|key| chosen.get(&key).copied());
        chosen.unwrap_or_else(|| under.passing(parameter))
    })
}

/// `like`, to which no slot's declaration makes a difference.
pub(super) fn ignoring_declarations(like: &NamedStrategy) -> NamedStrategy {
    with_passing(like, |like, parameter| {
        let mut plain = parameter.clone();
        plain.declaration.take_if(|_| !asks_for_location(parameter));
        like.passing(&plain)
    })
}

/// `under`, but it delays every operand that is not to be located.
pub(super) fn by_need(under: &NamedStrategy) -> NamedStrategy {
    with_passing(under, |under, parameter| {
        match asks_for_location(parameter) {
            true => under.passing(parameter),
            false => Passing::Need,
        }
    })
}

fn with_passing(
    strategy: &NamedStrategy,
    passing: impl Fn(&dyn Strategy, &Parameter) -> Passing + Send + Sync + 'static,
) -> NamedStrategy {
    NamedStrategy::new(strategy.name(), Variant::passing(strategy, passing))
}
