//! Why a form reached a limit, where a run with one setting changed shows it.

use rustc_hash::FxHashMap;
use thunklab_evaluator::{
    Definitions, Detail, Diagnostic, Interpreter, Memo, NamedStrategy, Pairs, Passing, Sequence,
};
use thunklab_run::{Cause, Difference, FormRecord, Program, Variant};
use thunklab_syntax::Span;
use thunklab_text::counted;
use thunklab_text::quote::code;

use crate::{Prepare, StrategyRun, explain};

/// A loop that `sequence=forced` mends is looked for within so many steps.
const STEPS_TRIED: u64 = 1_000_000;

/// The operand that is evaluated again and again, if the form would end were values remembered.
pub(crate) fn reevaluation(
    program: &Program,
    runs: [StrategyRun; 2],
    form: usize,
    prepare: Prepare,
) -> Option<(Cause, Diagnostic)> {
    let side = runs
        .iter()
        .position(|run| run.forms[form].limit.is_some())?;
    let (slow, other) = (runs[side], runs[1 - side]);
    // The memory limit leaves a stored form without counts.
    let counts = slow.forms[form]
        .counts
        .filter(|it| 20 * it.reevaluations > it.calls + it.forces)?;
    let mut remembering =
        Variant::passing(slow.strategy, |it, parameter| match it.passing(parameter) {
            Passing::Name => Passing::Need,
            other => other,
        });
    let original = slow.strategy.strategy();
    remembering.promises = Some(Memo::Need);
    remembering.pairs = (original.pairs() != Pairs::Strict).then_some(Pairs::Lazy(Memo::Need));
    remembering.definitions =
        (original.definitions() != Definitions::Strict).then_some(Definitions::Lazy(Memo::Need));
    let remembering = NamedStrategy::new("", remembering);
    let run_to = |program: &Program, strategy| {
        let mut interpreter = program.interpreter(strategy);
        prepare(&mut interpreter);
        let last = std::iter::from_fn(|| program.next_form(&mut interpreter, &mut ())).nth(form)?;
        Some((interpreter, last))
    };
    run_to(program, &remembering).filter(|(_, last)| !last.is_unfinished())?;

    let profiled = program.in_detail(Detail::Tallies);
    let (interpreter, _) = run_to(&profiled, slow.strategy)?;
    let sites = forces_by_site(&interpreter);
    // A variable or a constant only passes the demand on, so a call is the better one to name.
    let weight = |(&span, &(_, again)): (&Span, &(u64, u64))| {
        let is_call = interpreter.place(span).text().starts_with(['(', '[']);
        (is_call && 50 * again > counts.reevaluations, again, span)
    };
    let (.., span) = sites.iter().map(weight).max()?;
    let theirs = match forces_by_site(&run_to(&profiled, other.strategy)?.0).get(&span) {
        Some(&(forces, 0)) => format!("remembers each value, and evaluates it {}", times(forces)),
        Some(&(forces, _)) => format!("evaluates it {}", times(forces)),
        None => "evaluates it once for each call, and passes the value".to_owned(),
    };
    let (place, [slow, other]) = (
        interpreter.place(span),
        [slow, other].map(|it| it.strategy.name()),
    );
    let text = format!(
        "{slow} keeps no value, and so evaluates {} again each time that it is needed: {} before the limit. {other} {theirs}.",
        code(place.text()),
        times(sites[&span].0),
    );
    Some((Cause::RepeatedOperand, Diagnostic::new(text, place)))
}

fn times(count: u64) -> String {
    if count == 1 {
        "once".to_owned()
    } else {
        counted(count, "time")
    }
}

/// The forces, and the re-evaluations among them.
fn forces_by_site(interpreter: &Interpreter) -> FxHashMap<Span, (u64, u64)> {
    let mut sites: FxHashMap<Span, (u64, u64)> = FxHashMap::default();
    for site in interpreter.view().tallies().sites {
        if let Some(sum) = site.span.map(|span| sites.entry(span).or_default()) {
            *sum = (sum.0 + site.forces, sum.1 + site.reevaluations);
        }
    }
    sites
}

/// Where no strategy finishes a form, they do not part. One that would finish it with
/// `sequence=forced` is then explained against that.
pub(crate) fn unforced_sequence(program: &Program, runs: &[StrategyRun]) -> Option<Difference> {
    let is_stopped =
        |run: &StrategyRun, at: usize| run.forms.get(at).is_some_and(FormRecord::is_unfinished);
    let form =
        (0..runs.first()?.forms.len()).find(|&at| runs.iter().all(|run| is_stopped(run, at)))?;
    let mut trial = program.clone();
    let steps = &mut trial.options.limits.steps;
    *steps = Some(steps.unwrap_or(u64::MAX).min(STEPS_TRIED));
    let delays = |run: &&StrategyRun| {
        run.forms[form]
            .counts
            .is_some_and(|it| it.thunks_created > 0)
    };
    runs.iter().filter(delays).find_map(|run| {
        let mut forcing = Variant::of(run.strategy);
        forcing.sequence = Some(Sequence::Forced);
        let strategy =
            &NamedStrategy::new(format!("{}+sequence=forced", run.strategy.name()), forcing);
        let place = run.forms[form].place()?;
        let forms = &trial
            .run_until(strategy, |it| it.place() == Some(place))
            .forms;
        forms.get(form).filter(|it| !it.is_unfinished())?;
        let found = explain(program, [*run, StrategyRun { strategy, forms }], &|_| {});
        found
            .into_iter()
            .find(|it| it.cause == Cause::UnusedOperand && it.forms.contains(&place.into()))
    })
}
