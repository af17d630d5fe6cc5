//! What the machine counts by itself at [`Detail::Tallies`](crate::Detail::Tallies).

use thunklab_syntax::Span;

use crate::Procedure;

/// Since the run began. One place in the text may have several sites, or procedures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tallies<'a> {
    /// Those that made a thunk.
    pub sites: Vec<SiteTally<'a>>,
    /// Those that were called, with the uses of each parameter.
    pub procedures: Vec<(&'a Procedure, Vec<Uses>)>,
    /// How many thunks waited 0 steps for their first force, then 1, 2 to 3, 4 to 7, and so on.
    pub waits: Vec<u64>,
    pub longest_wait: u64,
}

/// What a thunk's expression is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum OperandKind {
    Constant,
    Variable,
    Lambda,
    /// Of a name that means a primitive or a library procedure when the run ends.
    PrimitiveCall,
    ProcedureCall,
    #[default]
    Other,
}

/// What became of the thunks of one piece of code.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SiteTally<'a> {
    /// `None` in the library.
    pub span: Option<Span>,
    /// The library procedure that made them, if one did.
    pub library: Option<&'a str>,
    pub thunks_created: u64,
    pub forces: u64,
    pub memo_hits: u64,
    pub reevaluations: u64,
    /// How many were forced at all, and how many were demanded more than once.
    pub forced: u64,
    pub shared: u64,
    /// The steps that passed between the making of each and its first force.
    pub waited: u64,
    pub kind: OperandKind,
    /// How many of them are in the longest chain.
    pub in_chain: u64,
}

/// What became of one parameter's arguments. Each field counts calls.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Uses {
    pub calls: u64,
    /// Those whose argument was followed: a value by the reads of its variable, and a thunk by
    /// its forces and memo hits, if nothing had demanded it and no other parameter had it first.
    pub followed: u64,
    pub at_least_once: u64,
    pub more_than_once: u64,
}
