//! Signatures: how a procedure takes each of its operands.
//!
//! They are numbered, so that a call checks in one comparison that it was compiled
//! for a callee like this one.

use rustc_hash::FxHashMap;

use super::Compiler;
use crate::Passing;
use crate::heap::{Heap, Kind};
use crate::value::{Tag, Value};

#[derive(Default)]
pub(crate) struct Signatures {
    all: Vec<Signature>,
    numbers: FxHashMap<Signature, u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Signature {
    /// The last holds for all further operands.
    ways: Vec<Passing>,
    /// Procedures among so many of the first operands are deeply bound.
    bound: usize,
}

impl Signatures {
    pub fn number(&mut self, mut ways: Vec<Passing>, further: Passing, bound: usize) -> u32 {
        while ways.last() == Some(&further) {
            ways.pop();
        }
        ways.push(further);
        let known = self.numbers.entry(Signature { ways, bound });
        *known.or_insert_with_key(|signature| {
            self.all.push(signature.clone());
            self.all.len() as u32 - 1
        })
    }

    pub fn passing(&self, signature: u32, position: usize) -> Passing {
        let ways = &self.all[signature as usize].ways;
        ways[position.min(ways.len() - 1)]
    }

    pub fn binds(&self, signature: u32, position: usize) -> bool {
        position < self.all[signature as usize].bound
    }
}

impl Compiler {
    /// `None` for a value that is no procedure.
    #[cold]
    #[inline(never)]
    pub fn signature_of(&self, heap: &Heap, callee: Value, operands: usize) -> Option<u32> {
        if let Some(primitive) = callee.as_primitive() {
            return Some(primitive.signature.into());
        }
        let callee = heap.original(callee);
        if callee.is(Tag::Closure) {
            return Some(self.block(heap.header(callee).block()).signature);
        }
        let clauses = heap.fields(callee, Kind::CaseLambda)?;
        match self.clause(heap, clauses, operands) {
            Some(clause) => self.signature_of(heap, clause, operands),
            None => Some(self.usual_signature),
        }
    }

    /// The first clause of a `case-lambda` that takes so many operands.
    pub fn clause(&self, heap: &Heap, clauses: &[Value], operands: usize) -> Option<Value> {
        let arity = |clause: Value| self.block(heap.header(clause).block()).arity;
        clauses
            .iter()
            .copied()
            .find(|&clause| arity(clause).accepts(operands))
    }
}
