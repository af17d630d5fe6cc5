//! What has begun and not ended, and the same for each continuation.
//!
//! A continuation shares its entries with those captured before it, so capturing costs only what is new.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_evaluator::{Demand, FrameId, View};
use thunklab_syntax::{ExprId, Span};

use crate::Demander;

/// The outermost entry is always that of the top-level form.
pub struct Stack<T> {
    entries: Vec<Entry<T>>,
    pushes: u64,
    continuations: FxHashMap<u64, Rc<Saved<T>>>,
    /// Continuations that the program has let go of are forgotten when there are this many.
    sweep_at: usize,
    /// Each saved entry holds a share, which counts them.
    saved: Rc<()>,
    memory: u64,
}

#[derive(Clone)]
pub struct Entry<T> {
    pub work: Work,
    /// The frame in which evaluation stands.
    pub frame: FrameId,
    /// The innermost of the program's text, here or further out.
    pub span: Option<Span>,
    /// A tail call has taken its place, through a primitive such as `apply`. It stays on the stack,
    /// with that primitive, only so that both are seen to return. Any other leaves at the tail call.
    pub is_replaced: bool,
    pub data: T,
    number: u64,
    saved: Option<Rc<Saved<T>>>,
}

#[derive(Clone)]
pub enum Work {
    Form,
    Expression {
        id: ExprId,
        tail: bool,
        /// Of a call whose operator has been evaluated: who its operands are forced for.
        callee: Option<Demander>,
    },
    /// Of a procedure, or a named `let`.
    Call(Rc<str>),
    /// A plain `let` counts as a call too, but reads as a part of the procedure around it.
    Let,
    Frame,
    Primitive(Rc<str>),
    /// A call that the library makes, for this client.
    Callback(Demander),
    /// Of the thunk with this number.
    Force(u64, Demand),
}

struct Saved<T> {
    entry: Entry<T>,
    depth: usize,
    outer: Option<Rc<Saved<T>>>,
    _share: Rc<()>,
}

impl<T: Clone + Default> Stack<T> {
    pub(crate) fn new(memory: u64) -> Self {
        let form = Entry {
            work: Work::Form,
            frame: FrameId::GLOBAL,
            span: None,
            is_replaced: false,
            data: T::default(),
            number: 0,
            saved: None,
        };
        Self {
            entries: vec![form],
            pushes: 0,
            continuations: FxHashMap::default(),
            sweep_at: 0,
            saved: Rc::new(()),
            memory,
        }
    }

    pub fn entries(&self) -> &[Entry<T>] {
        &self.entries
    }

    pub fn top(&self) -> &Entry<T> {
        &self.entries[self.entries.len() - 1]
    }

    /// The one below the top, or the form's if that is alone.
    pub fn outer(&self) -> &Entry<T> {
        &self.entries[self.entries.len().saturating_sub(2)]
    }

    /// The data of the entry that has so many above it.
    pub fn data_mut(&mut self, above: usize) -> &mut T {
        let depth = self.entries.len().saturating_sub(1 + above);
        self.entries[depth..]
            .iter_mut()
            .for_each(|entry| entry.saved = None);
        &mut self.entries[depth].data
    }

    /// That of each entry, from the outermost.
    pub fn all_data_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.iter_mut().map(|entry| {
            entry.saved = None;
            &mut entry.data
        })
    }

    /// On whose behalf the library is running, if it is.
    pub fn client(&self) -> Demander {
        match &self.top().work {
            Work::Form => Demander::Printing,
            Work::Primitive(name) => Demander::Primitive(Some(name.clone())),
            Work::Callback(client) => client.clone(),
            Work::Force(thunk, _) => Demander::Thunk(*thunk),
            _ => Demander::Primitive(None),
        }
    }

    /// Takes off what an error or a limit has left, so that another form can begin.
    pub fn clear(&mut self) -> Vec<Entry<T>> {
        let left = self.entries.split_off(1);
        self.entries.shrink_to(1024);
        left
    }

    pub(crate) fn is_full(&self) -> bool {
        let saved = Rc::strong_count(&self.saved) * size_of::<Saved<T>>();
        (self.entries.len() * size_of::<Entry<T>>() + saved) as u64 > self.memory
    }

    /// The expression that is running, unless the library is.
    pub(crate) fn site(&self) -> Option<Span> {
        let is_program = matches!(self.top().work, Work::Expression { .. } | Work::Frame);
        self.top().span.filter(|_| is_program)
    }

    pub(crate) fn work_mut(&mut self) -> &mut Work {
        let depth = self.entries.len() - 1;
        self.entries[depth].saved = None;
        &mut self.entries[depth].work
    }

    /// With no frame or span of its own, it has those of the entry below.
    pub(crate) fn push(&mut self, work: Work, frame: Option<FrameId>, span: Option<Span>) {
        self.pushes += 1;
        self.entries.push(Entry {
            work,
            frame: frame.unwrap_or(self.top().frame),
            span: span.or(self.top().span),
            is_replaced: false,
            data: T::default(),
            number: self.pushes,
            saved: None,
        });
    }

    /// Takes off the innermost entry that `is_it`, and all above it.
    pub(crate) fn end(&mut self, is_it: impl Fn(&Work) -> bool) -> Vec<Entry<T>> {
        let depth = self.entries.iter().rposition(|entry| is_it(&entry.work));
        self.entries.split_off(depth.unwrap_or(self.entries.len()))
    }

    /// Gives what a procedure that is entered now takes the place of.
    pub(crate) fn replace(&mut self) -> Vec<Entry<T>> {
        let waits = |entry: &Entry<T>| match entry.work {
            Work::Form | Work::Force(..) | Work::Callback(_) => true,
            Work::Expression { tail: false, .. } => true,
            _ => entry.is_replaced,
        };
        let depth = 1 + self.entries.iter().rposition(waits).unwrap_or(0);
        let above = &mut self.entries[depth..];
        if !above
            .iter()
            .any(|entry| matches!(entry.work, Work::Primitive(_)))
        {
            return self.entries.split_off(depth);
        }
        for entry in above.iter_mut() {
            // To a continuation that was captured before, it is another entry now.
            self.pushes += 1;
            (entry.is_replaced, entry.number, entry.saved) = (true, self.pushes, None);
        }
        above.to_vec()
    }

    pub(crate) fn capture(&mut self, continuation: u64, view: &View) {
        // The library's call of the primitive that captures is no part of the continuation.
        let own = usize::from(matches!(self.top().work, Work::Callback(_)));
        let end = self.entries.len() - own;
        let known = self.entries[..end]
            .iter()
            .rposition(|entry| entry.saved.is_some());
        let mut outer = known.and_then(|depth| self.entries[depth].saved.clone());
        for depth in known.map_or(0, |depth| depth + 1)..end {
            let (entry, _share) = (self.entries[depth].clone(), self.saved.clone());
            outer = Some(Rc::new(Saved {
                entry,
                depth,
                outer,
                _share,
            }));
            self.entries[depth].saved = outer.clone();
        }
        self.continuations
            .extend(outer.map(|saved| (continuation, saved)));
        if self.continuations.len() > self.sweep_at {
            let held: FxHashSet<u64> = view.continuations().collect();
            self.continuations.retain(|number, _| held.contains(number));
            self.sweep_at = 2 * held.len() + 1024;
        }
    }

    /// Gives the entries that are left, and how many are put back.
    pub(crate) fn jump(&mut self, continuation: u64) -> (Vec<Entry<T>>, usize) {
        let innermost = self.continuations.get(&continuation);
        let is_gone = |saved: &&Rc<Saved<T>>| {
            self.entries
                .get(saved.depth)
                .is_none_or(|entry| entry.number != saved.entry.number)
        };
        let outwards = std::iter::successors(innermost, |saved| saved.outer.as_ref());
        let gone: Vec<&Rc<Saved<T>>> = outwards.take_while(is_gone).collect();
        let shared = innermost.map_or(1, |saved| saved.depth + 1) - gone.len();
        let unwound = self.entries.split_off(shared);
        self.entries.extend(gone.iter().rev().map(|&saved| Entry {
            saved: Some(saved.clone()),
            ..saved.entry.clone()
        }));
        (unwound, gone.len())
    }
}

/// A deep recursion makes a long chain, which must not be dropped by recursion.
impl<T> Drop for Saved<T> {
    fn drop(&mut self) {
        let mut outer = self.outer.take();
        while let Some(mut saved) = outer.and_then(Rc::into_inner) {
            outer = saved.outer.take();
        }
    }
}
