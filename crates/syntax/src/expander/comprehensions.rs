//! Racket's `for` loops. The end of a loop's name says what it makes of its rounds' values.

use super::Expander;
use super::build::At;
use super::form::Form;
use super::keywords::Use;
use super::loops::{Inner, with_names};
use super::streams;
use crate::error::{Result, left_out};
use crate::{Expr, Surface, Variable};

/// Is given a round's value, and gives what the round does with it.
type Gather<'a> = &'a mut dyn FnMut(&mut Expander, Expr) -> Result<Expr>;

struct Loop<'a> {
    form: &'a Use<'a>,
    steps: Vec<Step<'a>>,
    /// What follows the last `#:break` or `#:final`.
    body: &'a [Form],
    /// The names of a `for/fold`'s accumulators, each with the variable that holds its value.
    accumulators: Vec<(&'a Form, Variable)>,
    /// A procedure that ends the loop.
    leave: Variable,
    /// Whether a `#:final` has held.
    is_last: Option<Variable>,
}

enum Step<'a> {
    /// Clauses that go through their sequences in step.
    Sequences(&'a [Form]),
    /// `#:when` or its kin, and its test.
    Guard(&'a str, &'a Form),
    Definitions(&'a [Form]),
}

/// The stream of all later rounds, in a `for/stream`.
type Rest<'a> = Option<&'a Variable>;

pub(super) fn for_loop(x: &mut Expander, form: &Use) -> Result<Expr> {
    Ok(gathered(x, form)?.standing_for(Surface::Strict))
}

fn gathered(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let gathering = form.keyword.name.split_once('/').map_or("", |it| it.1);
    if gathering == "vector" && form.parts[0].word() == Some("#:length") {
        return vector_of_length(x, form);
    }
    let rounds = Loop::new(x, form, form.parts)?;
    let total = x.fresh("result", form.span);
    let (initial, combine) = match gathering {
        "" => {
            let all = rounds.run(x, false, &mut |x, value| Ok(x.dropped(value)))?;
            return Ok(at.sequence(vec![all, at.unspecified()]));
        }
        "stream" => return rounds.stream(x),
        "and" | "or" | "first" | "last" => return search(x, &rounds, gathering),
        "sum" => (at.integer(0), "+"),
        "product" => (at.integer(1), "*"),
        _ => (at.empty_list(), "cons"),
    };
    let all = rounds.run(x, false, &mut |x, value| {
        let next = combined(x, combine, value, at.local(&total), at);
        Ok(at.set(at.local(&total), next))
    })?;
    let in_order = || at.library("reverse", vec![at.local(&total)]);
    let result = match gathering {
        "list" => in_order(),
        "vector" if x.is_lazy => at.library("lazy:list->vector", vec![in_order()]),
        "vector" => at.library("list->vector", vec![in_order()]),
        "hash" => at.library("%values->hash", vec![at.local(&total)]),
        _ => at.local(&total),
    };
    let steps = vec![at.initialize(&total, initial), all, result];
    Ok(at.frame(vec![total], steps))
}

/// A `for/vector` that stops when its vector is full.
fn vector_of_length(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let (fill, parts) = match &form.parts[2..] {
        [word, fill, parts @ ..] if word.word() == Some("#:fill") => (x.expression(fill)?, parts),
        parts => (at.integer(0), parts),
    };
    if parts.len() < 2 {
        return Err(form.malformed("the clauses or the body are missing", form.span));
    }
    let [length, count, items] = ["length", "count", "result"].map(|it| x.fresh(it, form.span));
    let rounds = Loop::new(x, form, parts)?;
    let is_full = || at.library("=", vec![at.local(&count), at.local(&length)]);
    let all = rounds.run(x, true, &mut |x, value| {
        let more = at.library("+", vec![at.local(&count), at.integer(1)]);
        Ok(at.sequence(vec![
            at.set(
                at.local(&items),
                combined(x, "cons", value, at.local(&items), at),
            ),
            at.set(at.local(&count), more),
            at.branch(is_full(), rounds.stop(None), at.unspecified()),
        ]))
    })?;
    let steps = vec![
        at.initialize(&length, x.expression(&form.parts[1])?),
        at.initialize(&count, at.integer(0)),
        at.initialize(&items, at.empty_list()),
        at.branch(is_full(), at.unspecified(), all),
        at.library(
            "%vector-of-length",
            vec![at.local(&length), fill, at.local(&items)],
        ),
    ];
    Ok(at.frame(vec![length, count, items], steps))
}

/// The loops that give one round's value. All but `for/last` leave as soon as that is settled.
fn search(x: &mut Expander, rounds: &Loop, gathering: &str) -> Result<Expr> {
    let (at, result) = (rounds.form.at(), x.fresh("result", rounds.form.span));
    let all = rounds.run(x, gathering != "last", &mut |x, value| {
        let held = x.fresh("value", at.0);
        let test = match matches!(gathering, "and" | "or") && x.check_test(&value) {
            true => at.library("%true-if-delayed", vec![at.local(&held)]),
            false => at.local(&held),
        };
        let (stop, go_on) = (rounds.stop(None), at.unspecified());
        let choice = match gathering {
            "and" => at.branch(test, go_on, stop),
            "or" => at.branch(test, stop, go_on),
            "first" => stop,
            _ => go_on,
        };
        let steps = vec![at.set(at.local(&result), at.local(&held)), choice];
        Ok(match x.is_lazy {
            true => at.call(
                at.body(vec![held], at.sequence(steps)),
                vec![x.unforced(value)],
            ),
            false => at.temporary(held, value, at.sequence(steps)),
        })
    })?;
    let initial = at.initialize(&result, at.boolean(gathering == "and"));
    let steps = vec![initial, all, at.local(&result)];
    Ok(at.frame(vec![result], steps))
}

/// Both operands are named first, since a lazy `cons` would read the total after it has changed.
fn combined(x: &mut Expander, procedure: &'static str, value: Expr, so_far: Expr, at: At) -> Expr {
    let (new, old) = (x.fresh("value", value.span), x.fresh("result", at.0));
    let call = at.library(procedure, vec![At(new.span).local(&new), at.local(&old)]);
    if x.is_lazy && procedure == "cons" {
        let receiver = at.body(vec![new], at.temporary(old, so_far, call));
        return at.call(receiver, vec![x.unforced(value)]);
    }
    at.temporary(new, value, at.temporary(old, so_far, call))
}

pub(super) fn for_fold(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let (bindings, result) = match form.list(&form.parts[0], "a list of bindings")? {
        [bindings @ .., option, result] if option.word() == Some("#:result") => {
            (bindings, Some(result))
        }
        bindings => (bindings, None),
    };
    let mut rounds = Loop::new(x, form, &form.parts[1..])?;
    let mut steps = Vec::new();
    for binding in bindings {
        let Some([name, initial]) = binding.list() else {
            return Err(form.expected("`[name initial]`", binding));
        };
        let total = x.fresh("accumulator", name.span);
        let initial = x.expression(initial)?;
        steps.push(at.initialize(&total, x.unforced(initial)));
        rounds.accumulators.push((name, total));
    }
    let totals: Vec<Variable> = rounds.accumulators.iter().map(|it| it.1.clone()).collect();
    steps.push(rounds.run(x, false, &mut |x, step| {
        let results: Vec<_> = (totals.iter().map(|it| x.fresh("accumulator", it.span))).collect();
        let store = |(total, result)| at.set(at.local(total), at.local(result));
        let stores = at.sequence(totals.iter().zip(&results).map(store).collect());
        Ok(match x.is_lazy && results.len() == 1 {
            true => at.call(at.body(results, stores), vec![step]),
            false => at.receive(step, at.body(results, stores)),
        })
    })?);
    steps.push(match result {
        Some(result) => rounds.seeing(x, &mut |x| x.expression(result))?,
        None if x.is_lazy && totals.len() == 1 => at.local(&totals[0]),
        None => at.library("values", totals.iter().map(|it| at.local(it)).collect()),
    });
    Ok(at.frame(totals, steps).standing_for(Surface::Strict))
}

impl<'a> Loop<'a> {
    /// `parts` are the clauses and the body.
    fn new(x: &mut Expander, form: &'a Use<'a>, parts: &'a [Form]) -> Result<Self> {
        let (mut clauses, mut body) = (form.list(&parts[0], "a list of clauses")?, &parts[1..]);
        let mut steps = Vec::new();
        while let Some(first) = clauses.first() {
            let in_step = clauses.iter().take_while(|it| it.list().is_some()).count();
            let is_nested = form.keyword.name.starts_with("for*");
            let (step, count) = match (first.racket_keyword(), clauses.get(1)) {
                (Some("#:do"), Some(forms)) => {
                    (Step::Definitions(form.list(forms, "a list of forms")?), 2)
                }
                (Some(word @ ("#:when" | "#:unless" | "#:break" | "#:final")), Some(test)) => {
                    (Step::Guard(word, test), 2)
                }
                (Some(word), Some(_)) => return Err(left_out(&format!("`{word}` is"), first.span)),
                _ if is_nested || in_step == 0 => (Step::Sequences(&clauses[..1]), 1),
                _ => (Step::Sequences(&clauses[..in_step]), in_step),
            };
            steps.push(step);
            clauses = &clauses[count..];
        }
        while let Some(at) = body.iter().position(|part| part.racket_keyword().is_some()) {
            let (Some(word @ ("#:break" | "#:final")), [_, test, _, ..]) =
                (body[at].word(), &body[at..])
            else {
                return Err(form.expected(
                    "`#:break` or `#:final`, a test, and more of the body",
                    &body[at],
                ));
            };
            steps.extend([Step::Definitions(&body[..at]), Step::Guard(word, test)]);
            body = &body[at + 2..];
        }
        let has_final = steps
            .iter()
            .any(|it| matches!(it, Step::Guard("#:final", _)));
        Ok(Self {
            form,
            steps,
            body,
            accumulators: Vec::new(),
            leave: x.fresh("leave", form.span),
            is_last: has_final.then(|| x.fresh("last", form.span)),
        })
    }

    /// All the rounds. `leaves` says that `gather` may [stop](Self::stop) them.
    fn run(&self, x: &mut Expander, leaves: bool, gather: Gather) -> Result<Expr> {
        let at = self.form.at();
        let all = self.with_flag(self.nest(x, 0, None, gather)?);
        let ends = |step: &Step| matches!(step, Step::Guard("#:break" | "#:final", _));
        Ok(match leaves || self.steps.iter().any(ends) {
            true => at.library("%with-exit", vec![at.body(vec![self.leave.clone()], all)]),
            false => all,
        })
    }

    fn stream(&self, x: &mut Expander) -> Result<Expr> {
        let (at, none) = (self.form.at(), x.fresh("rest", self.form.span));
        let all = self.with_flag(self.nest(x, 0, Some(&none), &mut |_, value| Ok(value))?);
        Ok(streams::delayed(
            at.temporary(none, streams::empty(at), all),
            at,
        ))
    }

    fn with_flag(&self, rounds: Expr) -> Expr {
        let at = self.form.at();
        match &self.is_last {
            Some(flag) => at.frame(
                vec![flag.clone()],
                vec![at.initialize(flag, at.boolean(false)), rounds],
            ),
            None => rounds,
        }
    }

    fn stop(&self, rest: Rest) -> Expr {
        let at = self.form.at();
        rest.map_or_else(
            || at.call(at.local(&self.leave), Vec::new()),
            |_| streams::empty(at),
        )
    }

    fn go_on(&self, rest: Rest) -> Expr {
        let at = self.form.at();
        rest.map_or_else(|| at.unspecified(), |rest| at.local(rest))
    }

    /// Text in which the accumulators' names have their present values.
    fn seeing(&self, x: &mut Expander, inner: Inner) -> Result<Expr> {
        if self.accumulators.is_empty() {
            return inner(x);
        }
        let (at, names) = (self.form.at(), self.accumulators.iter().map(|it| it.0));
        let values = self.accumulators.iter().map(|(_, total)| at.local(total));
        Ok(at.call(
            with_names(x, self.form, None, names, inner)?,
            values.collect(),
        ))
    }

    /// The steps from `index` on, and the body inside them.
    fn nest(&self, x: &mut Expander, index: usize, rest: Rest, gather: Gather) -> Result<Expr> {
        let at = self.form.at();
        let Some(step) = self.steps.get(index) else {
            return self.round(x, rest, gather);
        };
        let mut inner = |x: &mut Expander, rest: Rest| self.nest(x, index + 1, rest, gather);
        x.nested(1, at.0, |x| match *step {
            Step::Definitions(forms) => {
                self.seeing(x, &mut |x| x.body_around(forms, at.0, |x| inner(x, rest)))
            }
            Step::Guard(word, test) => {
                let test = self.seeing(x, &mut |x| x.strict_test(test))?;
                let inner = inner(x, rest)?;
                Ok(match (word, &self.is_last) {
                    ("#:when", _) => at.branch(test, inner, self.go_on(rest)),
                    ("#:final", Some(flag)) => {
                        let note = at.set(at.local(flag), at.boolean(true));
                        at.sequence(vec![at.branch(test, note, at.unspecified()), inner])
                    }
                    ("#:unless", _) => at.branch(test, self.go_on(rest), inner),
                    _ => at.branch(test, self.stop(rest), inner),
                })
            }
            Step::Sequences(clauses) => {
                let (mut names, mut operands) = (Vec::new(), Vec::new());
                for clause in clauses {
                    let Some([name, sequence]) = clause.list() else {
                        return Err(self.form.expected("`[name sequence]`", clause));
                    };
                    names.push(name);
                    // The sequences that the loop starts with do not see the accumulators.
                    let value = match index {
                        0 => x.expression(sequence)?,
                        _ => self.seeing(x, &mut |x| x.expression(sequence))?,
                    };
                    operands.push(At(sequence.span).library("%sequence", vec![value]));
                }
                let later = rest.map(|_| x.fresh("rest", at.0));
                let round =
                    self.receiver(x, later.as_ref(), &names, &mut |x| inner(x, later.as_ref()))?;
                let after = rest.map(|rest| at.local(rest));
                let operands = [round].into_iter().chain(after).chain(operands).collect();
                Ok(at.library(
                    if rest.is_some() {
                        "%for-stream"
                    } else {
                        "%for"
                    },
                    operands,
                ))
            }
        })
    }

    /// Takes an element for each name, or several values for each list of names.
    fn receiver(
        &self,
        x: &mut Expander,
        rest: Rest,
        names: &[&Form],
        inner: Inner,
    ) -> Result<Expr> {
        let (form, at) = (self.form, self.form.at());
        if names.iter().all(|name| name.list().is_none()) {
            return with_names(x, form, rest, names.iter().copied(), inner);
        }
        let elements: Vec<_> = names.iter().map(|it| x.fresh("element", it.span)).collect();
        let body = x.scoped(|x| {
            let mut bound = Vec::new();
            for name in names {
                let names = name.list().unwrap_or(std::slice::from_ref(name)).iter();
                let variables = names.map(|name| x.bind(form.name(name)?, name.span));
                bound.push(variables.collect::<Result<Vec<_>>>()?);
            }
            let receive =
                |body, (names, element)| at.receive(at.local(element), at.body(names, body));
            let inner = x.nested(2 * names.len(), at.0, inner)?;
            Ok(bound.into_iter().zip(&elements).rfold(inner, receive))
        })?;
        Ok(at.body(rest.cloned().into_iter().chain(elements).collect(), body))
    }

    fn round(&self, x: &mut Expander, rest: Rest, gather: Gather) -> Result<Expr> {
        let at = self.form.at();
        let value = self.seeing(x, &mut |x| {
            let body = x.body(self.body, at.0)?;
            Ok(match self.accumulators.len() {
                1 => x.unforced(body),
                _ => body,
            })
        })?;
        let next = match &self.is_last {
            Some(flag) => at.branch(at.local(flag), self.stop(rest), self.go_on(rest)),
            None => self.go_on(rest),
        };
        Ok(match (rest, &self.is_last) {
            (Some(_), _) => streams::pair(value, next, at),
            (None, Some(_)) => at.sequence(vec![gather(x, value)?, next]),
            (None, None) => gather(x, value)?,
        })
    }
}

pub(super) fn resembles_for(parts: &[Form]) -> bool {
    matches!(parts[0].list(), Some([first, ..]) if first.tagged().is_some_and(|(_, rest)| rest.len() == 1))
}
