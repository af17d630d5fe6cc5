//! Sums the machine's tallies by place, since a macro, `load` or `eval` may compile one many times.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use thunklab_evaluator::{Passing, Place, Tallies, View};
use thunklab_run::Run;

use super::{
    Census, Chain, KindCensus, Needed, Origin, ParameterUse, Profile, Site, ThunkCounts, Waits,
};

pub(super) fn profile(run: Run, view: &View) -> Profile {
    // Files come in the order in which they ran, and loaded ones after them.
    let mut files: Vec<&str> = run.forms.iter().map(|form| &*form.file).collect();
    files.dedup();
    let tallies = view.tallies();
    let (sites, longest_chain) = sites(&tallies, &files, view);
    Profile {
        sites,
        longest_chain,
        parameters: parameters(&tallies, &files, view),
        census: Census::of_run(&tallies),
        census_by_kind: KindCensus::all(&tallies),
        waits: Waits::of(&tallies),
        most_unforced: None,
        heap: None,
        run,
    }
}

fn sites(tallies: &Tallies, files: &[&str], view: &View) -> (Vec<Site>, Option<Chain>) {
    let mut merged: BTreeMap<Key, (Site, u64)> = BTreeMap::new();
    for tally in &tallies.sites {
        let library = known_as(tally.library.unwrap_or_default()).to_owned();
        let (key, origin) = match tally.span.map(|span| view.place(span)) {
            Some(place) => (key(&place, files), Origin::Program(place)),
            None => (
                (usize::MAX, library.clone(), 0, 0),
                Origin::Library(library),
            ),
        };
        let empty = Site {
            origin,
            counts: ThunkCounts::default(),
            kind: tally.kind,
            census: Census::default(),
            waited: 0,
        };
        let (site, in_chain) = merged.entry(key).or_insert((empty, 0));
        site.census += Census::of(tally);
        site.waited += tally.waited;
        site.counts += ThunkCounts {
            thunks_created: tally.thunks_created,
            forces: tally.forces,
            memo_hits: tally.memo_hits,
            never_forced: tally.thunks_created - (tally.forces - tally.reevaluations),
            reevaluations: tally.reevaluations,
        };
        *in_chain += tally.in_chain;
    }
    let builders = merged.values().filter(|(_, in_chain)| *in_chain > 0);
    let builder = builders.min_by_key(|(_, in_chain)| Reverse(*in_chain));
    let chain = builder.map(|(site, in_chain)| Chain {
        length: merged.values().map(|(_, in_chain)| in_chain).sum(),
        origin: site.origin.clone(),
        from_site: *in_chain,
        sampled: false,
    });
    let mut sites: Vec<Site> = merged.into_values().map(|(site, _)| site).collect();
    sites.sort_by_key(|site| Reverse(site.counts.cost()));
    (sites, chain)
}

fn parameters(tallies: &Tallies, files: &[&str], view: &View) -> Vec<ParameterUse> {
    let mut merged: BTreeMap<(Key, &str), ParameterUse> = BTreeMap::new();
    for (procedure, uses) in &tallies.procedures {
        let unnamed = if procedure.is_let { "let" } else { "lambda" };
        for (binder, uses) in procedure.parameters.iter().zip(uses) {
            let place = view.place(binder.span);
            let entry = merged.entry((key(&place, files), &binder.name));
            let sum = entry.or_insert_with(|| ParameterUse {
                name: binder.name.to_string(),
                procedure: procedure.name.as_deref().unwrap_or(unnamed).to_owned(),
                place,
                passing: binder.passing.unwrap_or(Passing::Value),
                needed: None,
                calls: 0,
                judged: 0,
                at_least_once: 0,
                more_than_once: 0,
            });
            sum.calls += uses.calls;
            sum.judged += uses.followed;
            sum.at_least_once += uses.at_least_once;
            sum.more_than_once += uses.more_than_once;
            sum.needed = Needed::of(sum.at_least_once, sum.judged);
        }
    }
    merged.into_values().collect()
}

/// The name by which a program calls a part of the library: `map` for `%map` and `%map-many`.
pub(crate) fn known_as(helper: &str) -> &str {
    let name = helper.trim_start_matches('%').trim_start_matches("racket:");
    name.trim_end_matches("-many").trim_end_matches("-lazily")
}

/// Sorts places in the order of the text.
type Key = (usize, String, usize, usize);

fn key(place: &Place, files: &[&str]) -> Key {
    let file = files.iter().position(|&file| file == place.file());
    let range = place.range();
    let file = file.unwrap_or(files.len());
    (file, place.file().to_owned(), range.start, range.end)
}
