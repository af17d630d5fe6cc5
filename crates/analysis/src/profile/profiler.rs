//! The observer. It keeps counters by site and by parameter, and nothing for a thunk that is
//! not running, so its memory does not grow with the length of a run.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use thunklab_evaluator::{Binder, Event, Observer, Passing, Place, Procedure, Thunk, View};

use super::chain::Chains;
use super::{Chain, FormObserver, Needed, Origin, ParameterUse, Profile, Site, ThunkCounts};
use crate::Run;

#[derive(Default)]
pub(super) struct Profiler {
    /// By [`Thunk::site`].
    sites: Vec<ThunkCounts>,
    origins: Vec<(usize, Origin)>,
    /// By [`Binder::id`].
    parameters: Vec<Tally>,
    procedures: Vec<Procedure>,
    chains: Chains,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// Kept only at a procedure's first parameter.
    calls: u64,
    demanded: u64,
    demanded_again: u64,
}

impl Observer for Profiler {
    #[inline]
    fn event(&mut self, event: &Event, view: &View) -> ControlFlow<()> {
        match event {
            Event::Call { procedure, .. } => self.call(procedure),
            Event::Delay { thunk, .. } => self.delay(thunk, view),
            Event::Force { thunk, .. } => {
                let site = &mut self.sites[thunk.site];
                site.forces += 1;
                site.reevaluations += u64::from(thunk.demands > 1);
                self.demand(thunk);
                self.chains.begin(thunk.number, thunk.site);
            }
            Event::MemoHit { thunk, .. } => {
                self.sites[thunk.site].memo_hits += 1;
                self.demand(thunk);
            }
            Event::Evaluated { thunk, .. } => self.chains.end(thunk.number),
            Event::Escape => self.chains.abandon(),
            _ => {}
        }
        ControlFlow::Continue(())
    }
}

impl FormObserver for Profiler {
    fn form_ended(&mut self) {
        self.chains.abandon();
    }
}

impl Profiler {
    #[inline]
    fn call(&mut self, procedure: &Procedure) {
        let Some(first) = procedure.parameters.first() else {
            return;
        };
        match self.parameters.get_mut(first.id) {
            Some(tally) if tally.calls > 0 => tally.calls += 1,
            _ => self.first_call(procedure),
        }
    }

    #[cold]
    fn first_call(&mut self, procedure: &Procedure) {
        let ids = procedure.parameters.iter().map(|binder| binder.id + 1);
        let size = ids.fold(self.parameters.len(), usize::max);
        self.parameters.resize(size, Tally::default());
        self.parameters[procedure.parameters[0].id].calls = 1;
        self.procedures.push(procedure.clone());
    }

    #[inline]
    fn delay(&mut self, thunk: &Thunk, view: &View) {
        match self.sites.get_mut(thunk.site) {
            Some(site) if site.thunks_created > 0 => site.thunks_created += 1,
            _ => self.first_delay(thunk, view),
        }
    }

    #[cold]
    fn first_delay(&mut self, thunk: &Thunk, view: &View) {
        let size = self.sites.len().max(thunk.site + 1);
        self.sites.resize(size, ThunkCounts::default());
        self.sites[thunk.site].thunks_created = 1;
        let origin = match thunk.span {
            Some(span) => Origin::Program(view.place(span)),
            None => Origin::Library(known_as(thunk.library.unwrap_or_default()).to_owned()),
        };
        self.origins.push((thunk.site, origin));
    }

    #[inline]
    fn demand(&mut self, thunk: &Thunk) {
        if let Some(tally) = thunk.parameter.and_then(|id| self.parameters.get_mut(id)) {
            tally.demanded += u64::from(thunk.demands == 1);
            tally.demanded_again += u64::from(thunk.demands == 2);
        }
    }

    pub fn finish(self, run: Run, view: &View) -> Profile {
        // Files come in the order in which they ran, and loaded ones after them.
        let mut files: Vec<&str> = run.forms.iter().map(|form| &*form.file).collect();
        files.dedup();
        let (sites, longest_chain) = self.sites(&files);
        Profile {
            sites,
            longest_chain,
            parameters: self.parameters(&files, view),
            run,
        }
    }

    /// One place may have been compiled several times: by a macro, by `load` or by `eval`.
    fn sites(&self, files: &[&str]) -> (Vec<Site>, Option<Chain>) {
        let mut links = vec![0; self.sites.len()];
        self.chains.longest().for_each(|site| links[site] += 1);
        let mut merged: BTreeMap<(Key, &str), (Site, u64)> = BTreeMap::new();
        for (index, origin) in &self.origins {
            let key = match origin {
                Origin::Program(place) => (key(place, files), ""),
                Origin::Library(name) => ((usize::MAX, String::new(), 0, 0), name.as_str()),
            };
            let (site, in_chain) = merged.entry(key).or_insert_with(|| {
                let (origin, counts) = (origin.clone(), ThunkCounts::default());
                (Site { origin, counts }, 0)
            });
            let mut counts = self.sites[*index];
            counts.never_forced = counts.thunks_created - (counts.forces - counts.reevaluations);
            site.counts += counts;
            *in_chain += links[*index];
        }
        let builders = merged.values().filter(|(_, in_chain)| *in_chain > 0);
        let builder = builders.min_by_key(|(_, in_chain)| Reverse(*in_chain));
        let chain = builder.map(|(site, in_chain)| Chain {
            length: self.chains.longest().len() as u64,
            origin: site.origin.clone(),
            from_site: *in_chain,
        });
        let mut sites: Vec<Site> = merged.into_values().map(|(site, _)| site).collect();
        sites.sort_by_key(|site| Reverse(site.counts.cost()));
        (sites, chain)
    }

    fn parameters(&self, files: &[&str], view: &View) -> Vec<ParameterUse> {
        let mut merged: BTreeMap<(Key, &str), ParameterUse> = BTreeMap::new();
        for procedure in &self.procedures {
            for binder in &procedure.parameters {
                let new = self.parameter(procedure, binder, view);
                merged
                    .entry((key(&new.place, files), &binder.name))
                    .and_modify(|known| {
                        known.calls += new.calls;
                        known.judged += new.judged;
                        known.at_least_once += new.at_least_once;
                        known.more_than_once += new.more_than_once;
                        known.needed = Needed::of(known.at_least_once, known.judged);
                    })
                    .or_insert(new);
            }
        }
        merged.into_values().collect()
    }

    fn parameter(&self, procedure: &Procedure, binder: &Binder, view: &View) -> ParameterUse {
        let calls = self.parameters[procedure.parameters[0].id].calls;
        let (tally, uses) = (self.parameters[binder.id], view.uses(binder.id));
        let passing = binder.passing.unwrap_or(Passing::Value);
        let (judged, at_least_once, more_than_once) = match passing {
            Passing::Name | Passing::Need => (uses.thunks, tally.demanded, tally.demanded_again),
            Passing::Value | Passing::EvalOnly => (calls, uses.read, uses.read_again),
        };
        let unnamed = if procedure.is_let { "let" } else { "lambda" };
        ParameterUse {
            name: binder.name.to_string(),
            procedure: procedure.name.as_deref().unwrap_or(unnamed).to_owned(),
            place: view.place(binder.span),
            passing,
            needed: Needed::of(at_least_once, judged),
            calls,
            judged,
            at_least_once,
            more_than_once,
        }
    }
}

/// The name by which a program calls a part of the library: `map` for `%map` and `%map-many`.
fn known_as(helper: &str) -> &str {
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
