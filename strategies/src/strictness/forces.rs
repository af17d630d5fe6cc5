//! Which parameters an expression is sure to force.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_evaluator::study::{Expression, Syntax, Variable};
use thunklab_evaluator::{Definitions, Passing, Sequence};
use thunklab_syntax::descend;

use super::calls::Calls;

/// The library's procedures that never return.
const FAILING: [&str; 2] = ["error", "raise"];

#[derive(Clone, PartialEq)]
pub(super) enum Forced {
    /// It fails or never ends, so no harm comes of forcing any.
    All,
    These(FxHashSet<Variable>),
}

/// What is forced by evaluating an expression, and by forcing its result too.
#[derive(Clone, PartialEq)]
struct Forces {
    running: Forced,
    result: Forced,
}

struct Solver<'a, 'c> {
    calls: &'c Calls<'a>,
    /// For each procedure: its own parameters, and those of the procedures around it.
    known: Vec<Forces>,
    /// For each, the procedures whose bodies call it. The forms come after the procedures.
    callers: Vec<FxHashSet<usize>>,
    body: usize,
    /// What forcing each of that body's inner variables forces, and which parameters are its own.
    definitions: FxHashMap<Variable, Forced>,
    own: FxHashSet<Variable>,
}

impl Forced {
    fn none() -> Self {
        Self::These(FxHashSet::default())
    }

    pub fn has(&self, variable: &Variable) -> bool {
        match self {
            Self::All => true,
            Self::These(these) => these.contains(variable),
        }
    }

    fn add(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::These(these), Self::These(more)) => these.extend(more.iter().cloned()),
            _ => *self = Self::All,
        }
    }

    fn common(self, other: Self) -> Self {
        match (self, other) {
            (Self::These(mut these), Self::These(others)) => {
                these.retain(|it| others.contains(it));
                Self::These(these)
            }
            (Self::All, only) | (only, Self::All) => only,
        }
    }

    fn remove(&mut self, variable: &Variable) {
        if let Self::These(these) = self {
            these.remove(variable);
        }
    }
}

impl Forces {
    fn both(forced: Forced) -> Self {
        Self {
            running: forced.clone(),
            result: forced,
        }
    }

    fn after(mut self, earlier: &Forced) -> Self {
        self.running.add(earlier);
        self.result.add(earlier);
        self
    }
}

/// For each procedure, what every one of its calls is sure to force.
pub(super) fn solve(calls: &Calls) -> Vec<Forced> {
    let count = calls.procedures.len();
    let mut solver = Solver {
        calls,
        known: vec![Forces::both(Forced::All); count],
        callers: vec![FxHashSet::default(); count],
        body: 0,
        definitions: FxHashMap::default(),
        own: FxHashSet::default(),
    };
    let is_body = |&it: &usize| calls.procedures.get(it).is_none_or(|it| !it.is_applied);
    let mut pending: BTreeSet<usize> = (0..count + calls.forms.len()).filter(is_body).collect();
    while let Some(body) = pending.pop_first() {
        (solver.body, solver.definitions, solver.own) =
            (body, Default::default(), Default::default());
        if body >= count {
            solver.forces(calls.forms[body - count]);
        } else if solver.update(body) {
            pending.extend(&solver.callers[body]);
        }
    }
    let all = solver.known.into_iter().zip(&calls.procedures);
    all.map(|(forces, it)| {
        if it.is_unforced {
            forces.running
        } else {
            forces.result
        }
    })
    .collect()
}

impl<'a> Solver<'a, '_> {
    /// Says whether what is known of the procedure has changed.
    fn update(&mut self, number: usize) -> bool {
        let procedure = &self.calls.procedures[number];
        self.own
            .extend(procedure.parameters.iter().map(|it| it.0.clone()));
        let forces = self.forces(procedure.lambda.body());
        std::mem::replace(&mut self.known[number], forces) != self.known[number]
    }

    fn forces(&mut self, expression: Expression<'a>) -> Forces {
        descend(|| self.forces_of(expression))
    }

    fn forces_of(&mut self, expression: Expression<'a>) -> Forces {
        let (nothing, strategy) = (Forces::both(Forced::none()), self.calls.strategy);
        match expression.syntax() {
            Syntax::Variable(variable) => Forces {
                running: Forced::none(),
                result: self.variable(variable),
            },
            Syntax::Define(variable, value) => {
                let forces = self.forces(value);
                self.definitions.insert(variable, forces.result);
                match strategy.definitions() {
                    Definitions::Strict => Forces::both(forces.running),
                    _ => nothing,
                }
            }
            Syntax::Set(_, value) => Forces::both(self.forces(value).running),
            Syntax::If(test, consequent, alternative) => {
                let test = self.forces(test).result;
                let (a, b) = (self.forces(consequent), self.forces(alternative));
                let (running, result) = (a.running.common(b.running), a.result.common(b.result));
                Forces { running, result }.after(&test)
            }
            Syntax::Case(_, value, body) => {
                let value = self.forces(value).result;
                self.forces(body).after(&value)
            }
            Syntax::Or(first, second) | Syntax::ConsStream(first, second) => {
                let first = self.forces(first).result;
                self.forces(second);
                Forces::both(first)
            }
            Syntax::Sequence(steps) => {
                let (mut earlier, mut last) = (Forced::none(), nothing);
                for step in steps {
                    let is_forced = strategy.sequence() == Sequence::Forced;
                    earlier.add(if is_forced {
                        &last.result
                    } else {
                        &last.running
                    });
                    last = self.forces(step);
                }
                last.after(&earlier)
            }
            Syntax::NamedLet(_, lambda, operands) => {
                self.call(self.calls.number(lambda), &operands)
            }
            Syntax::Call(operator, operands) => match self.calls.callee(operator) {
                Some(callee) => self.call(callee, &operands),
                None => Forces::both(self.other_call(operator, &operands)),
            },
            Syntax::Lambda(_) | Syntax::CaseLambda(_) => nothing,
            _ => {
                // They may hold a `let`.
                expression
                    .children()
                    .into_iter()
                    .for_each(|it| drop(self.forces(it)));
                nothing
            }
        }
    }

    fn variable(&self, variable: Variable) -> Forced {
        // Under dynamic scope, another procedure's variable may not be the one that its text shows.
        let is_sure = !self.calls.is_dynamic || self.own.contains(&variable);
        if variable.is_global() || !is_sure || !self.calls.is_followed(&variable) {
            return Forced::none();
        }
        match self.definitions.get(&variable) {
            Some(forced) => forced.clone(),
            None => Forced::These([variable].into_iter().collect()),
        }
    }

    fn call(&mut self, callee: usize, operands: &[Expression<'a>]) -> Forces {
        let procedure = &self.calls.procedures[callee];
        let operands: Vec<Forces> = operands.iter().map(|&it| self.forces(it)).collect();
        if procedure.is_applied {
            self.update(callee);
        } else {
            self.callers[callee].insert(self.body);
        }
        if !procedure.lambda.accepts(operands.len()) {
            return Forces::both(Forced::none());
        }
        let Forces { running, result } = self.known[callee].clone();
        let [running, result] = [running, result].map(|inside| {
            let mut outside = inside.clone();
            // Those variables belong to that call, though this be the same procedure.
            procedure
                .parameters
                .iter()
                .for_each(|it| outside.remove(&it.0));
            for ((variable, parameter), operand) in procedure.parameters.iter().zip(&operands) {
                match self.calls.strategy.passing(parameter) {
                    Passing::Value => outside.add(&operand.result),
                    _ if inside.has(variable) => outside.add(&operand.result),
                    Passing::EvalOnly => outside.add(&operand.running),
                    _ => {}
                }
            }
            outside
        });
        Forces { running, result }
    }

    fn other_call(&mut self, operator: Expression<'a>, operands: &[Expression<'a>]) -> Forced {
        let mut forced = self.forces(operator).result;
        let name = self.calls.built_in(operator);
        let ways = (name.as_ref()).and_then(|it| {
            self.calls
                .program
                .library_passing(it.name(), operands.len())
        });
        for (position, &operand) in operands.iter().enumerate() {
            let operand = self.forces(operand).result;
            if ways
                .as_ref()
                .is_some_and(|ways| ways[position] == Passing::Value)
            {
                forced.add(&operand);
            }
        }
        if name.is_some_and(|it| FAILING.contains(&it.name())) {
            return Forced::All;
        }
        forced
    }
}
