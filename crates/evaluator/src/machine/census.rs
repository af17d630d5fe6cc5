//! Samples the heap: walks all that is live, without moving or changing any of it.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use thunklab_syntax::Span;

use super::Machine;
use super::memory::Waiting;
use crate::code::{BlockId, Code, Link, Pc, Reg};
use crate::heap::{Heap, Kind, WORD};
use crate::value::{Tag, Value};
use crate::{Band, BandKind, HeapSample, Holder, library};

/// How many instructions are searched for the next use of a variable.
const SEARCHED: usize = 200;

const RECENT: usize = 256;

/// Where an object comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Maker {
    Thunk(u32),
    Closure(u32),
    /// The instruction, or 0 if that is not known.
    Data(Pc),
    Frame(Pc),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Root {
    Global(usize),
    /// A register of the frames that go on at this instruction.
    Register(Pc, Reg),
    Frame(Pc),
    Other,
}

#[derive(Default)]
struct Sum {
    words: u64,
    chain: u64,
}

struct Walk<'a> {
    heap: &'a Heap,
    /// One bit for each word, and then for each external.
    seen: Vec<u64>,
    /// With the place of its holder's sum, and the thunks in a row that led to it.
    pending: Vec<(Value, u32, u32)>,
    sums: Vec<((Maker, Root), Sum)>,
    places: FxHashMap<(Maker, Root), u32>,
    /// The latest place of each few makers. A walk meets the same few again and again.
    recent: [u32; RECENT],
    unforced: u64,
}

impl Walk<'_> {
    #[inline(always)]
    fn place(&mut self, key: (Maker, Root)) -> u32 {
        let slot = match key {
            (Maker::Data(0), Root::Register(pc, register)) => pc + 61 * u32::from(register),
            (Maker::Thunk(id) | Maker::Closure(id), _) => !id,
            (Maker::Data(pc) | Maker::Frame(pc), _) => pc,
        } as usize
            % RECENT;
        match self.sums.get(self.recent[slot] as usize) {
            Some((known, _)) if *known == key => {}
            _ => self.recent[slot] = self.look_up(key),
        }
        self.recent[slot]
    }

    #[cold]
    fn look_up(&mut self, key: (Maker, Root)) -> u32 {
        *self.places.entry(key).or_insert_with(|| {
            self.sums.push((key, Sum::default()));
            self.sums.len() as u32 - 1
        })
    }

    #[inline(always)]
    fn reach(&mut self, value: Value, holder: u32, chain: u32) {
        if self.is_new(value) {
            self.pending.push((value, holder, chain));
        }
    }

    /// Marks the object as seen.
    #[inline(always)]
    fn is_new(&mut self, value: Value) -> bool {
        if !value.is_reference() {
            return false;
        }
        let bit = value.address()
            + if value.is(Tag::External) {
                self.heap.words()
            } else {
                0
            };
        let (Some(bits), mask) = (self.seen.get_mut(bit / 64), 1 << (bit % 64)) else {
            return false;
        };
        let was_seen = *bits & mask != 0;
        *bits |= mask;
        !was_seen
    }

    fn from(&mut self, root: Root, value: Value) {
        if !self.is_new(value) {
            return;
        }
        let heap = self.heap;
        let first = self.place((Maker::Data(0), root));
        self.pending.push((value, first, 0));
        while let Some((value, holder, mut chain)) = self.pending.pop() {
            let block = || heap.header(value).block().0;
            let maker = match heap.thunk_header(value) {
                Some(header) if header.is_evaluated() => None,
                Some(header) => {
                    self.unforced += u64::from(!header.has_started());
                    chain += 1;
                    Some(Maker::Thunk(block()))
                }
                None if value.is(Tag::Closure) => Some(Maker::Closure(block())),
                None if heap.kind(value) == Some(Kind::Promise) => None,
                None if value.is_pair() || value.is(Tag::Object) => {
                    Some(Maker::Data(heap.maker(value)))
                }
                None => None,
            };
            let place = maker.map_or(holder, |maker| self.place((maker, root)));
            let chain = if matches!(maker, Some(Maker::Thunk(_))) {
                chain
            } else {
                0
            };
            let sum = &mut self.sums[place as usize].1;
            sum.chain = sum.chain.max(chain.into());
            match heap.external(value) {
                Some(external) => {
                    sum.words += (external.bytes() / WORD) as u64;
                    heap.held_outside(value)
                        .for_each(|it| self.reach(it, place, 0));
                }
                None => {
                    let (size, fields) = heap.extent(value);
                    sum.words += size as u64;
                    fields.iter().for_each(|&it| self.reach(it, place, chain));
                }
            }
        }
    }
}

impl Machine {
    /// Never fewer than the fuel may last, if the next sample is to be on time.
    pub(super) fn steps_to_sample(&self) -> u64 {
        let Some(interval) = self.runtime.options.heap_interval else {
            return u64::MAX;
        };
        let due = interval
            .max(1)
            .saturating_mul(self.heap_samples.len() as u64 + 1);
        due.saturating_sub(self.steps_taken())
    }

    /// Only between instructions, where the code says which registers are live.
    #[inline]
    pub(super) fn sample_if_due(&mut self) {
        if self.compiler.rules.samples_heap && self.steps_to_sample() == 0 {
            let sample = self.census();
            self.heap_samples.push(sample);
        }
    }

    #[cold]
    pub fn census(&mut self) -> HeapSample {
        let (heap, code) = (&self.runtime.heap, &self.compiler.code);
        let mut walk = Walk {
            heap,
            seen: vec![0; (heap.words() + heap.externals()) / 64 + 1],
            pending: Vec::new(),
            sums: Vec::new(),
            places: FxHashMap::default(),
            recent: [0; RECENT],
            unforced: 0,
        };
        for (number, global) in self.compiler.globals.values.iter().enumerate() {
            walk.from(Root::Global(number), global.get());
        }
        walk.from(Root::Other, self.frames);
        let mut bases = Vec::new();
        let mut base = self.registers.base;
        while base > 0 && Link::unpack(self.stack[base]).pc() != Code::UNDERFLOW {
            bases.push(base as u32);
            base -= usize::from(Link::unpack(self.stack[base]).at());
        }
        let mut waiting = Waiting::new(&mut self.compiler.liveness, &code.ops);
        for &above in bases.iter().rev() {
            let link = Link::unpack(self.stack[above as usize]);
            let place = walk.place((Maker::Frame(link.pc() - 1), Root::Frame(link.pc() - 1)));
            walk.sums[place as usize].1.words += u64::from(link.at());
            let base = above as usize - usize::from(link.at());
            for register in waiting.live(link) {
                walk.from(
                    Root::Register(link.pc(), register as Reg),
                    self.stack[base + register],
                );
            }
        }
        let pc = self.registers.pc as Pc;
        if self.registers.base > 0 {
            for &register in self.compiler.liveness.at(&code.ops, pc).iter() {
                walk.from(
                    Root::Frame(pc),
                    self.stack[self.registers.base + usize::from(register)],
                );
            }
        }
        let runtime = &self.runtime;
        let others = (self.arguments.iter().chain(&runtime.dynamic))
            .chain(&runtime.opaque)
            .chain(code.constants.iter().filter(|it| !it.is(Tag::Closure)));
        others
            .chain(runtime.kept.values())
            .for_each(|&it| walk.from(Root::Other, it));
        let (sums, unforced_thunks) = (walk.sums, walk.unforced);
        let bands = self.bands(sums);
        HeapSample {
            step: self.steps_taken(),
            words: bands.iter().map(|band| band.words).sum(),
            unforced_thunks,
            bands,
        }
    }

    /// One place may have several blocks or instructions, and each band many roots.
    fn bands(&self, mut sums: Vec<((Maker, Root), Sum)>) -> Vec<Band> {
        sums.retain(|(_, sum)| sum.words > 0);
        sums.sort_by_key(|(key, sum)| (Reverse(sum.words), *key));
        let (mut bands, mut places) = (Vec::<Band>::new(), FxHashMap::default());
        for ((maker, root), sum) in sums {
            let (kind, span, library) = self.place_of(maker);
            let at = *places
                .entry((kind, span, library.clone()))
                .or_insert_with(|| {
                    let (holder, words, chain) = (self.holder(root), 0, 0);
                    bands.push(Band {
                        kind,
                        span,
                        library,
                        words,
                        holder,
                        chain,
                    });
                    bands.len() - 1
                });
            bands[at].words += sum.words;
            bands[at].chain = bands[at].chain.max(sum.chain);
        }
        bands.sort_by_key(|band| Reverse(band.words));
        bands
    }

    fn place_of(&self, maker: Maker) -> (BandKind, Option<Span>, Option<Rc<str>>) {
        let note = |pc: Pc| self.compiler.code.notes[pc as usize];
        let of_block = |id| (self.compiler.block(BlockId(id)).span, BlockId(id));
        let (kind, (span, block)) = match maker {
            Maker::Data(0) => return (BandKind::Data, None, None),
            Maker::Thunk(id) => (BandKind::Thunks, of_block(id)),
            Maker::Closure(id) => (BandKind::Closures, of_block(id)),
            Maker::Data(pc) => (BandKind::Data, (note(pc).span, note(pc).block)),
            Maker::Frame(pc) => (BandKind::Stack, (note(pc).span, note(pc).block)),
        };
        let name = self
            .compiler
            .block(block)
            .name
            .as_deref()
            .filter(|_| span.is_none());
        let name = name.map(|name| {
            library::split_dialect(name)
                .1
                .trim_start_matches('%')
                .into()
        });
        (kind, span, name)
    }

    fn holder(&self, root: Root) -> Holder {
        let code = &self.compiler.code;
        let (pc, register) = match root {
            Root::Global(number) => {
                return Holder::Global(self.compiler.globals.name(number as u32).clone());
            }
            Root::Frame(pc) => return Holder::Call(code.notes[pc as usize].span),
            Root::Other => return Holder::Other,
            Root::Register(pc, register) => (pc as usize, register),
        };
        let mut variables = self.compiler.waiting.get(&(pc as Pc)).into_iter().flatten();
        let Some(&(_, var)) = variables.find(|it| it.0 == register) else {
            return Holder::Call(code.notes[pc - 1].span);
        };
        let next_use = (pc..code.ops.len()).take(SEARCHED).find(|&at| {
            let mut is_read = false;
            code.ops[at].reads(|it| is_read |= it == register);
            is_read
        });
        let name = self.compiler.variable_name(var.0).into();
        Holder::Variable(name, next_use.and_then(|at| code.notes[at].span))
    }

    /// For the report of a run that has reached the memory limit.
    pub(super) fn largest_holder(&mut self) -> Option<(Option<Span>, String)> {
        let sample = self.census();
        // The report says more of a deep stack by itself.
        let band = (sample.bands.first()).filter(|it| it.kind != BandKind::Stack)?;
        let what = match (band.kind, band.chain) {
            (BandKind::Thunks, 100..) => "a chain of thunks",
            (BandKind::Thunks, _) => "thunks",
            (BandKind::Closures, _) => "procedures",
            _ => "data",
        };
        let line = |span| self.compiler.sources.place(span).line();
        let holder = match &band.holder {
            Holder::Global(name) => format!(", which the global `{name}` keeps alive"),
            Holder::Variable(name, _) => format!(", which `{name}` keeps alive"),
            &Holder::Call(Some(span)) => {
                format!(", which a call on line {} still needs", line(span))
            }
            _ => String::new(),
        };
        let share = 100 * band.words / sample.words;
        let text = format!(
            "{share}% of the live memory is {what}{holder}; `thunklab profile --heap` shows more"
        );
        Some((band.span, text))
    }
}
