//! Looks for declarations that remove the largest band. Each guess is tried in a run.

use std::sync::{Arc, Mutex, PoisonError};

use serde::{Serialize, Serializer};
use thunklab_evaluator::study::{Expression, Lambda, Syntax, WholeProgram};
use thunklab_evaluator::{
    BandKind, Declaration, Limit, Limits, NamedStrategy, Parameter, Passing, Place, Strategy,
};
use thunklab_run::{FormRecord, Program, Run, Variant, Verdict};

use super::{Band, Heap, Keeper, sampling};
use crate::{Origin, as_position};

/// A smaller band is no leak.
const SMALLEST: u64 = 200;
/// Thunks of a place that holds this many times less than the largest are left alone.
const NEGLIGIBLE: u64 = 8;
/// A trial is given up after this many times the steps of the run.
const PATIENCE: u64 = 3;

/// Declarations under which the results stay, most of a band goes, and the peak falls.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cure {
    pub declarations: Vec<Declared>,
    /// The largest band, or else a chain that is not much smaller.
    pub removes: Band,
    pub peak_words: u64,
    pub steps: u64,
    /// `false` if a form that reached a limit still does, though not that of memory.
    pub finishes: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Declared {
    pub name: String,
    pub procedure: Option<String>,
    #[serde(flatten, serialize_with = "as_position")]
    pub place: Place,
    #[serde(rename = "declaration", serialize_with = "as_declaration")]
    pub passing: Passing,
    /// Whether the strategy would obey the declaration.
    pub honored: bool,
}

impl Declared {
    pub fn word(&self) -> &'static str {
        word(self.passing)
    }
}

fn word(passing: Passing) -> &'static str {
    match passing {
        Passing::Value => "strict",
        _ => "lazy",
    }
}

fn as_declaration<S: Serializer>(passing: &Passing, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(word(*passing))
}

/// With the number of guesses that were tried.
pub(super) fn search(
    program: &Program,
    strategy: &NamedStrategy,
    run: &Run,
    heap: &Heap,
) -> (Option<Cure>, usize) {
    let Some(largest) = heap.largest.as_ref().filter(|it| it.words >= SMALLEST) else {
        return (None, 0);
    };
    let piles_up = |it: &&Band| {
        // A deep stack may be forcing thunks that make each other only as it goes.
        it.kind == BandKind::Thunks
            && NEGLIGIBLE * it.words >= largest.words
            && (it.chain().is_some()
                || it.origin == largest.origin
                || largest.kind == BandKind::Stack)
    };
    let piles: Vec<&Band> = heap.bands.iter().filter(piles_up).collect();
    let (mut best, mut tried) = (None::<Cure>, 0);
    for guess in guesses(program, strategy, largest, &piles) {
        let is_strict = guess.iter().all(|it| it.passing == Passing::Value);
        if program.sandbox.interrupt.is_raised() || (best.is_some() && !is_strict) {
            break;
        }
        tried += 1;
        let leak = piles.first().filter(|_| is_strict).unwrap_or(&largest);
        if let Some((cure, after)) = trial(program, strategy, (run, heap), leak, guess) {
            best = Some(cure);
            // With two accumulators, declaring one leaves the other's chain.
            if after.largest.is_none_or(|it| it.chain().is_none()) {
                break;
            }
        }
    }
    (best, tried)
}

/// With the heap that is left.
fn trial(
    program: &Program,
    strategy: &NamedStrategy,
    (run, heap): (&Run, &Heap),
    leak: &Band,
    declarations: Vec<Declared>,
) -> Option<(Cure, Heap)> {
    let changed = declarations.clone();
    let variant = Variant::passing(strategy, move |original, parameter| {
        let declared = changed.iter().find(|it| it.place == parameter.place);
        declared.map_or_else(|| original.passing(parameter), |it| it.passing)
    });
    let variant = NamedStrategy::new(strategy.name(), variant);
    let mut program = program.clone();
    let (steps, enough) = (
        &mut program.options.limits.steps,
        PATIENCE * run.counts.steps(),
    );
    let (new_run, new_heap) = if reached_memory_limit(run) {
        // Nobody knows how long the whole run is.
        *steps = steps.or(Limits::default().steps.max(Some(enough)));
        let (run, heap) = sampling::measured(&program, &variant);
        (run, heap?)
    } else {
        *steps = Some(steps.map_or(enough, |limit| limit.min(enough)));
        sampling::sampled(&program, &variant, heap.interval)
    };
    let left = new_heap.bands.iter().find(|it| it.is_same(leak));
    let finishes = !new_run.forms.iter().any(FormRecord::is_unfinished);
    let is_lower = new_heap.peak_words + leak.words / 2 <= heap.peak_words;
    let helps = 4 * left.map_or(0, |it| it.words) <= leak.words
        && (is_lower || finishes && reached_memory_limit(run))
        && !reached_memory_limit(&new_run)
        && !program.sandbox.interrupt.is_raised();
    let cure = Cure {
        declarations,
        removes: leak.clone(),
        peak_words: new_heap.peak_words,
        steps: new_run.counts.steps(),
        finishes,
    };
    (helps && keeps_results(&run.forms, &new_run.forms)).then_some((cure, new_heap))
}

pub(crate) fn reached_memory_limit(run: &Run) -> bool {
    run.forms.iter().any(|it| it.limit == Some(Limit::Memory))
}

/// A form that did not finish has no result to keep, but it must not fail instead.
fn keeps_results(old: &[FormRecord], new: &[FormRecord]) -> bool {
    let mut forms = old.iter().zip(new).zip(Verdict::by_form(old, new));
    old.len() == new.len()
        && forms.all(|((old, new), verdict)| match old.is_unfinished() {
            true => new.error.is_none(),
            false => verdict != Verdict::Differ && !new.is_unfinished(),
        })
}

/// Asks another strategy about the program's parameters. Nothing is run under it.
struct Guessing {
    strategy: Arc<dyn Strategy>,
    /// The operands whose thunks pile up, the largest first.
    operands: Vec<Place>,
    /// The variable that holds the largest band, and its next use.
    holder: Option<(String, Place)>,
    guesses: Arc<Mutex<Vec<Vec<Declared>>>>,
}

fn guesses(
    program: &Program,
    strategy: &NamedStrategy,
    largest: &Band,
    piles: &[&Band],
) -> Vec<Vec<Declared>> {
    let guesses = Arc::default();
    let guessing = Guessing {
        strategy: strategy.strategy(),
        operands: piles.iter().filter_map(|it| it.place()).cloned().collect(),
        holder: match &largest.kept_by {
            Keeper::Variable {
                name,
                needed_by: Some(Origin::Program(place)),
            } => Some((name.clone(), place.clone())),
            _ => None,
        },
        guesses: Arc::clone(&guesses),
    };
    program.interpreter(&NamedStrategy::new("", guessing));
    std::mem::take(&mut *guesses.lock().unwrap_or_else(PoisonError::into_inner))
}

impl Strategy for Guessing {
    fn passing(&self, parameter: &Parameter) -> Passing {
        self.strategy.passing(parameter)
    }

    fn study(&self, program: &WholeProgram) -> Option<Arc<dyn Strategy>> {
        let all: Vec<Expression> = program.forms().flat_map(Expression::descendants).collect();
        let strict = |operands: &[Place]| {
            let parameters = operands.iter().flat_map(|it| receivers(&all, it));
            self.declared(parameters, Declaration::Strict)
        };
        // By name, each use makes the data anew, so none has to be kept for the next.
        let holder = self.holder.iter();
        let holder = holder.filter_map(|(name, place)| binding(&all, name, place));
        let mut guesses = vec![
            strict(self.operands.get(..1).unwrap_or_default()),
            strict(&self.operands),
            self.declared(holder, Declaration::Lazy),
        ];
        guesses.retain(|it| !it.is_empty());
        guesses.dedup();
        *self.guesses.lock().unwrap_or_else(PoisonError::into_inner) = guesses;
        None
    }
}

impl Guessing {
    /// Leaves out the parameters that are passed that way already.
    fn declared<'a>(
        &self,
        parameters: impl Iterator<Item = Parameter<'a>>,
        declaration: Declaration,
    ) -> Vec<Declared> {
        let (passing, mut found) = (Passing::from(declaration), Vec::<Declared>::new());
        for mut parameter in parameters {
            let now = self.strategy.passing(&parameter);
            let is_new = found.iter().all(|it| it.place != parameter.place);
            if is_new && now != passing && !now.takes_location() {
                parameter.declaration = Some(declaration);
                found.push(Declared {
                    name: parameter.name.to_owned(),
                    procedure: parameter.procedure.map(str::to_owned),
                    honored: self.strategy.passing(&parameter) == passing,
                    place: parameter.place,
                    passing,
                });
            }
        }
        found
    }
}

/// The parameters that an operand is passed to, where the text shows the procedure.
fn receivers<'a>(all: &[Expression<'a>], operand: &Place) -> Vec<Parameter<'a>> {
    let position = |operands: &[Expression]| operands.iter().position(|it| it.place() == *operand);
    let call = all.iter().find_map(|it| match it.syntax() {
        Syntax::Call(operator, operands) => Some((position(&operands)?, callees(all, operator))),
        Syntax::NamedLet(_, lambda, operands) => Some((position(&operands)?, vec![lambda])),
        _ => None,
    });
    let (position, callees) = call.unwrap_or_default();
    let parameter = |lambda: Lambda<'a>| Some(lambda.parameters().into_iter().nth(position)?.1);
    callees.into_iter().filter_map(parameter).collect()
}

fn callees<'a>(all: &[Expression<'a>], operator: Expression<'a>) -> Vec<Lambda<'a>> {
    let Syntax::Variable(name) = operator.syntax() else {
        return procedures(operator);
    };
    let defined = |it: &Expression<'a>| match it.syntax() {
        Syntax::Define(variable, value) if variable == name => procedures(value),
        Syntax::NamedLet(variable, lambda, _) if variable == name => vec![lambda],
        _ => Vec::new(),
    };
    all.iter().flat_map(defined).collect()
}

fn procedures(expression: Expression<'_>) -> Vec<Lambda<'_>> {
    match expression.syntax() {
        Syntax::Lambda(lambda) => vec![lambda],
        Syntax::CaseLambda(clauses) => clauses,
        _ => Vec::new(),
    }
}

/// The innermost parameter of this name around a place.
fn binding<'a>(all: &[Expression<'a>], name: &str, inner: &Place) -> Option<Parameter<'a>> {
    let surrounds = |lambda: &Lambda| {
        let outer = lambda.place();
        outer.file() == inner.file() && outer.range().contains(&inner.range().start)
    };
    let lambdas = all.iter().flat_map(|it| it.lambdas()).filter(surrounds);
    let parameters = lambdas.flat_map(Lambda::parameters).map(|it| it.1);
    parameters.filter(|it| it.name == name).last()
}
