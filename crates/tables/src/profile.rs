//! A profile as tables, and as notes in the source.

use std::cmp::Reverse;

use thunklab_evaluator::{Counts, Passing, Place};
use thunklab_profile::{LONG_CHAIN, Needed, Origin, ParameterUse, Profile, ThunkCounts};
use thunklab_run::Position;
use thunklab_text::table::{Cell, Column, Format, Table};
use thunklab_text::{Screen, Tone, counted, excerpt};

use super::counts::{column, number};
use super::listing::{self, Mark};
use super::words::{more, sentence};
use crate::expressions::is_expression;

/// How many rows a text table has without `--full`.
const SHOWN: usize = 20;
/// How much of an expression stands for it.
const EXPRESSION: usize = 28;
/// Without `--full`, the source leaves out a site that costs this many times less than the first.
const NEGLIGIBLE: u64 = 100;

/// Those after the two kinds of call.
const THUNK_COUNTERS: &[&str] = Counts::NAMES.split_at(2).1;

fn shown(screen: Screen) -> usize {
    if screen.full { usize::MAX } else { SHOWN }
}

/// Names a file only where there are several to choose from.
pub(super) struct Places<'a> {
    only_file: Option<&'a str>,
}

impl<'a> Places<'a> {
    pub fn of(profile: &'a Profile) -> Self {
        let sites = profile.sites.iter().filter_map(|site| site.origin.place());
        let parameters = profile.parameters.iter().map(|it| &it.place);
        Self::among(sites.chain(parameters))
    }

    pub fn among(places: impl Iterator<Item = &'a Place> + Clone) -> Self {
        let mut files = places.map(Place::file);
        // The forms of -e are named, and leave the choice of the file as it was.
        let first = files.clone().find(|file| !is_expression(file));
        let first = first.or_else(|| files.clone().next());
        let is_alone = files.all(|file| Some(file) == first || is_expression(file));
        Self {
            only_file: first.filter(|_| is_alone),
        }
    }

    pub fn site(&self, origin: &Origin) -> String {
        origin
            .place()
            .map_or("library".to_owned(), |it| self.name(it))
    }

    fn name(&self, place: &Place) -> String {
        match self.only_file {
            Some(file) if file == place.file() => format!("{}:{}", place.line(), place.column()),
            _ => place.to_string(),
        }
    }
}

fn numbers(counts: ThunkCounts) -> [Cell; 5] {
    counts.values().map(number)
}

fn title(profile: &Profile) -> String {
    let run = &profile.run;
    format!(
        "Under {}: {}, {}",
        run.strategy,
        counted(run.counts.calls, "call"),
        counted(run.counts.primitive_calls, "primitive call")
    )
}

pub fn sites(profile: &Profile, format: Format, screen: Screen) -> String {
    match site_table(profile, format, screen) {
        Some(table) => table.render(format, screen),
        None => sentence(&format!("{}, no thunks.", title(profile)), format, screen),
    }
}

/// `None` if there were no thunks.
pub fn site_table(profile: &Profile, format: Format, screen: Screen) -> Option<Table> {
    if profile.sites.is_empty() {
        return None;
    }
    let (title, places) = (title(profile), Places::of(profile));
    let counters = THUNK_COUNTERS.iter().copied().map(column);
    let keys = [Column::left("site"), Column::left("delays")];
    let mut table = Table::new(keys.into_iter().chain(counters)).titled(title);
    let (mut total, mut rest) = (ThunkCounts::default(), ThunkCounts::default());
    for (index, site) in profile.sites.iter().enumerate() {
        total += site.counts;
        if index >= shown(screen) {
            rest += site.counts;
            continue;
        }
        let name = places.site(&site.origin);
        let keys = [
            name.into(),
            Cell::code(excerpt(site.origin.text(), EXPRESSION)),
        ];
        table.push(keys.into_iter().chain(numbers(site.counts)));
    }
    if rest.thunks_created > 0 {
        let more = format!("{} more (--full)", profile.sites.len() - shown(screen));
        table.push(["".into(), more.into()].into_iter().chain(numbers(rest)));
    }
    table.rule();
    table.push(["all".into(), "".into()].into_iter().chain(numbers(total)));
    match &profile.longest_chain {
        Some(chain) if chain.length > 1 => {
            let text = excerpt(chain.origin.text(), 2 * EXPRESSION);
            let builder = match chain.origin.place() {
                Some(place) => format!("{text} at {place}"),
                None => format!("the library's {text}"),
            };
            let (length, made) = (chain.length, chain.from_site);
            table.note(match chain.sampled {
                true => format!("Longest chain: at least {length} thunks, from {builder}."),
                false => format!("Longest chain: {length} thunks, {made} of them from {builder}."),
            });
            if length >= LONG_CHAIN && format == Format::Text && profile.heap.is_none() {
                table.note("They were all in memory at once. --heap looks for a cure, and `thunklab advise` finds what need not be lazy.");
            }
        }
        Some(_) if profile.heap.is_none() => table.note("No chain: no thunk forced an older one."),
        _ => {}
    }
    Some(table)
}

/// Where not all fit, those that went unused most often, and then those called most often.
fn notable(profile: &Profile, screen: Screen) -> Vec<&ParameterUse> {
    let mut ranked: Vec<_> = profile.parameters.iter().enumerate().collect();
    ranked.sort_by_key(|(_, it)| Reverse((it.judged - it.at_least_once, it.calls)));
    ranked.truncate(shown(screen));
    ranked.sort_by_key(|&(index, _)| index);
    ranked.into_iter().map(|(_, it)| it).collect()
}

pub fn parameters(profile: &Profile, format: Format, screen: Screen) -> String {
    match parameter_table(profile, screen) {
        Some(table) => table.render(format, screen),
        None => sentence("No procedure with parameters was called.", format, screen),
    }
}

/// `None` if no procedure with parameters was called.
pub fn parameter_table(profile: &Profile, screen: Screen) -> Option<Table> {
    let (listed, places) = (notable(profile, screen), Places::of(profile));
    if listed.is_empty() {
        return None;
    }
    let words = ["parameter", "of", "at", "passed\nby", "needed"].map(Column::left);
    let counts = ["calls", "at least\nonce", "more than\nonce"].map(Column::right);
    let mut table = Table::new(words.into_iter().chain(counts));
    for parameter in &listed {
        let calls = match (parameter.judged, parameter.calls) {
            (judged, calls) if judged == calls => calls.to_string(),
            (judged, calls) => format!("{judged} of {calls}"),
        };
        let needed = Cell::from(parameter.needed.map_or("unknown", Needed::name));
        table.push([
            Cell::code(&parameter.name),
            Cell::code(&parameter.procedure),
            places.name(&parameter.place).into(),
            parameter.passing.name().into(),
            needed.tone(tone(parameter)),
            calls.into(),
            parameter.at_least_once.into(),
            parameter.more_than_once.into(),
        ]);
    }
    if listed.len() < profile.parameters.len() {
        table.note(more(profile.parameters.len() - listed.len()));
    }
    let has = |is_it: fn(&ParameterUse) -> bool| listed.iter().any(|it| is_it(it));
    if has(|it| !it.is_delayed() && !it.passing.takes_location()) {
        table.note("An argument that is not delayed counts as needed when its parameter is read.");
    }
    if has(|it| it.passing == Passing::Reference) {
        table.note("A reference counts as needed when it is read, assigned or passed on.");
    }
    if has(|it| it.passing.copies_out()) {
        table.note(
            "By value-result or by result, only the value that comes in is counted. \
             Assigning the parameter and copying it out are not.",
        );
    }
    if has(|it| it.passing.stands_for_operand()) {
        table.note("By Algol's name or as text, reading and assigning each need the operand.");
    }
    if listed.iter().any(|it| it.judged < it.calls) {
        table.note("Calls in which the library handed on what it already held are left out.");
    }
    Some(table)
}

fn tone(parameter: &ParameterUse) -> Tone {
    match parameter.needed {
        _ if parameter.passing == Passing::Result => Tone::Plain,
        Some(Needed::Always) => Tone::Plain,
        Some(_) => Tone::Notice,
        None => Tone::Faint,
    }
}

pub fn source(profile: &Profile, screen: Screen) -> String {
    listing::annotated(marks(profile, screen), screen)
}

/// The costly sites, and the parameters that were not always needed.
pub fn marks(profile: &Profile, screen: Screen) -> Vec<Mark<'_>> {
    let chain = profile.longest_chain.as_ref().filter(|it| it.length > 1);
    let cost = |counts: ThunkCounts| counts.thunks_created + counts.forces;
    let most = profile.sites.first().map_or(0, |site| cost(site.counts));
    let sites = profile.sites.iter().take(shown(screen)).filter_map(|site| {
        let counts = site.counts;
        let chain = chain.filter(|chain| chain.origin == site.origin);
        if cost(counts) < most / NEGLIGIBLE && chain.is_none() && !screen.full {
            return None;
        }
        let mut parts = vec![counted(counts.thunks_created, "thunk")];
        let mut add = |count: u64, text: String| parts.extend((count > 0).then_some(text));
        add(counts.forces, counted(counts.forces, "force"));
        add(counts.memo_hits, counted(counts.memo_hits, "hit"));
        let (unforced, again) = (counts.never_forced, counts.reevaluations);
        add(unforced, format!("{unforced} never forced"));
        add(again, counted(again, "re-evaluation"));
        parts.extend(chain.map(|chain| format!("a chain of {}", chain.length)));
        Some(Mark {
            place: site.origin.place()?,
            label: parts.join(", "),
            tone: Tone::Good,
        })
    });
    let unused = notable(profile, screen).into_iter();
    // By result, no value is meant to come in.
    let unused = unused.filter(|it| it.at_least_once < it.judged && it.passing != Passing::Result);
    let parameters = unused.map(|parameter| Mark {
        place: &parameter.place,
        label: parameter.summary(),
        tone: Tone::Notice,
    });
    sites.chain(parameters).collect()
}

fn position_cells(position: Position) -> [Cell; 3] {
    let (line, column) = (position.line as u64, position.column as u64);
    [position.file.into(), line.into(), column.into()]
}

pub fn site_sheet(profile: &Profile) -> Table {
    let keys = ["file", "line", "column", "source"].iter();
    let mut table = Table::new(
        keys.chain(THUNK_COUNTERS)
            .chain(&["once", "shared"])
            .copied()
            .map(Column::left),
    );
    for site in &profile.sites {
        let keys = position_cells(site.origin.position()).into_iter();
        let keys = keys.chain([excerpt(site.origin.text(), 200).into()]);
        let census = [site.census.once, site.census.shared].map(number);
        table.push(keys.chain(numbers(site.counts)).chain(census));
    }
    table
}

pub fn parameter_sheet(profile: &Profile) -> Table {
    let headings = "file line column name procedure passing needed calls judged at_least_once \
                    more_than_once";
    let mut table = Table::new(headings.split(' ').map(Column::left));
    for it in &profile.parameters {
        let needed = it.needed.map_or("", Needed::name);
        let words = [&it.name, &it.procedure, it.passing.name(), needed];
        let counts = [it.calls, it.judged, it.at_least_once, it.more_than_once];
        let cells = position_cells((&it.place).into()).into_iter();
        let cells = cells.chain(words.map(Cell::from));
        table.push(cells.chain(counts.map(Cell::from)));
    }
    table
}
