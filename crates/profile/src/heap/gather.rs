//! Follows each band through the machine's samples, and picks the one to blame.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use thunklab_evaluator::{self as machine, BandKind, HeapSample, Holder, Interpreter};

use super::{Band, FOLLOWED, Heap, Keeper, Sample};
use crate::Origin;
use crate::gather::known_as;

/// Fewer thunks in a row are in every lazy program.
const SHORTEST_CHAIN: u64 = 4;
/// A band with more words for each thunk of its longest chain is mostly something else.
const WORDS_PER_LINK: u64 = 64;

/// A collection also keeps the code's constants, which are fewer words than this.
const NOTICEABLE: u64 = 10_000;

/// One band through the run.
struct History<'a> {
    /// At its largest.
    band: &'a machine::Band,
    /// By sample.
    words: Vec<u64>,
    /// Its holder and its words, each time that it was larger than ever.
    growth: Vec<(&'a Holder, u64)>,
}

impl History<'_> {
    /// What held it while it grew. At its largest, it may just have been handed to its last user.
    fn holder(&self) -> &Holder {
        let mut held: FxHashMap<&Holder, u64> = FxHashMap::default();
        for &(holder, words) in &self.growth {
            *held.entry(holder).or_default() += words;
        }
        let holders = self.growth.iter().map(|it| it.0);
        holders
            .max_by_key(|it| held[it])
            .unwrap_or(&self.band.holder)
    }
}

impl Heap {
    /// Of a run that has ended, and was sampled at this interval.
    pub fn of(interpreter: &mut Interpreter, interval: u64) -> Self {
        let last = interpreter.sample_heap();
        let samples: Vec<&HeapSample> = interpreter.heap_samples().iter().chain([&last]).collect();
        let peak = (0..samples.len()).min_by_key(|&at| Reverse(samples[at].words));
        let peak = peak.unwrap_or(0);
        let mut histories = histories(&samples);
        histories.sort_by_key(|it| Reverse(it.band.words));
        if let Some(largest) = largest(&histories, peak) {
            histories[..=largest].rotate_right(1);
        }
        let sample = |(at, sample): (usize, &&HeapSample)| Sample {
            step: sample.step,
            words: sample.words,
            unforced_thunks: sample.unforced_thunks,
            bands: (histories.iter().take(FOLLOWED).map(|it| it.words[at])).collect(),
        };
        let band = |it: &History| band(it, peak, interpreter);
        let bands: Vec<Band> = histories.iter().map(band).collect();
        let collected = interpreter.peak_memory() / 8;
        Self {
            interval,
            missed_words: (collected > 2 * samples[peak].words + NOTICEABLE).then_some(collected),
            peak_words: samples[peak].words,
            peak_step: samples[peak].step,
            largest: bands.first().cloned(),
            cure: None,
            cures_tried: 0,
            bands,
            samples: samples.iter().enumerate().map(sample).collect(),
        }
    }
}

fn histories<'a>(samples: &[&'a HeapSample]) -> Vec<History<'a>> {
    let (mut histories, mut positions) = (Vec::new(), FxHashMap::default());
    for (at, sample) in samples.iter().enumerate() {
        for band in &sample.bands {
            let key = (band.kind, band.span, band.library.as_deref().map(known_as));
            let position = *positions.entry(key).or_insert_with(|| {
                let words = vec![0; samples.len()];
                histories.push(History {
                    band,
                    words,
                    growth: Vec::new(),
                });
                histories.len() - 1
            });
            let history = &mut histories[position];
            history.words[at] += band.words;
            if band.words > history.band.words || history.growth.is_empty() {
                history.band = band;
                history.growth.push((&band.holder, band.words));
            }
        }
    }
    histories
}

/// Forcing a chain turns it into a stack as deep, so a chain of comparable size is blamed for that.
fn largest(histories: &[History], peak: usize) -> Option<usize> {
    let first = (0..histories.len()).min_by_key(|&it| Reverse(histories[it].words[peak]))?;
    let History { band, words, .. } = &histories[first];
    let is_blamed = |it: &History| {
        let before_peak = it.words[..=peak].iter().max().copied().unwrap_or(0);
        band.kind == BandKind::Stack && is_chain(it.band) && 4 * before_peak >= words[peak]
    };
    Some(histories.iter().position(is_blamed).unwrap_or(first))
}

fn is_chain(band: &machine::Band) -> bool {
    band.kind == BandKind::Thunks
        && band.chain >= SHORTEST_CHAIN
        && band.chain * WORDS_PER_LINK >= band.words
}

fn band(history: &History, peak: usize, interpreter: &Interpreter) -> Band {
    let (band, at_peak) = (history.band, history.words[peak]);
    let origin = |span| Origin::Program(interpreter.place(span));
    let kept_by = match history.holder() {
        _ if is_chain(band) => Keeper::Chain { length: band.chain },
        Holder::Global(name) => Keeper::Global {
            name: name.to_string(),
        },
        Holder::Variable(name, next_use) => Keeper::Variable {
            name: name.to_string(),
            needed_by: next_use.map(origin),
        },
        Holder::Call(at) => Keeper::Call { at: at.map(origin) },
        Holder::Other => Keeper::Other,
    };
    let library = || Origin::Library(known_as(band.library.as_deref().unwrap_or("")).to_owned());
    Band {
        kind: band.kind,
        origin: band.span.map_or_else(library, origin),
        words: band.words,
        at_peak,
        kept_by,
    }
}
