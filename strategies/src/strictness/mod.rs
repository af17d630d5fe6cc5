//! Inferred strictness (Mycroft 1980): which parameters are sure to be forced, unless the call
//! fails or never ends. They can be passed by value.
//!
//! [`calls`] finds the procedures, the callees that are known, and the results that may be left
//! unforced. [`forces`] then assumes that each procedure forces everything, and takes back what
//! its body does not bear out, until nothing changes.

mod calls;
mod forces;

use rustc_hash::FxHashMap;
use thunklab_evaluator::study::WholeProgram;
use thunklab_evaluator::{Parameter, Strategy};

/// By a parameter's file, line, column, name and position.
type Key = (String, usize, usize, String, usize);

/// The parameters of one program that are strict.
pub struct Strictness(FxHashMap<Key, bool>);

fn key(parameter: &Parameter) -> Key {
    let (place, name) = (&parameter.place, parameter.name.to_owned());
    (
        place.file().to_owned(),
        place.line(),
        place.column(),
        name,
        parameter.position,
    )
}

impl Strictness {
    /// `strategy` says how the program would run without what is inferred.
    pub fn infer(program: &WholeProgram, strategy: &dyn Strategy) -> Self {
        let calls = calls::Calls::of(program, strategy);
        let mut strict = FxHashMap::default();
        for (procedure, forced) in calls.procedures.iter().zip(forces::solve(&calls)) {
            for (variable, parameter) in &procedure.parameters {
                let is_strict = forced.has(variable) && calls.is_followed(variable);
                // A macro may put one piece of text in several procedures.
                *strict.entry(key(parameter)).or_insert(true) &= is_strict;
            }
        }
        Self(strict)
    }

    pub fn is_strict(&self, parameter: &Parameter) -> bool {
        self.0.get(&key(parameter)) == Some(&true)
    }
}
