//! Racket's `match` and its kin.
//!
//! A pattern becomes a datum for the library to follow, as `matching.scm` describes.

use super::Expander;
use super::body::{Body, Target};
use super::build::{At, undeclared};
use super::conditionals::chain;
use super::form::{Form, FormKind};
use super::keywords::Use;
use super::loops::{Inner, with_names};
use super::procedures;
use crate::error::{Result, left_out};
use crate::{Datum, DatumKind, Expr, LambdaKind, Number, Span, Surface, Variable};

/// What the patterns of one clause bind, and the expressions inside them.
#[derive(Default)]
struct Patterns {
    names: Vec<Form>,
    expressions: Vec<Expr>,
}

/// Turns one kind of part into a pattern's datum.
type Part = fn(&mut Patterns, &mut Expander, &Use, &Form) -> Result<Datum>;

fn node(word: &str, parts: impl IntoIterator<Item = Datum>, span: Span) -> Datum {
    let kind = DatumKind::Symbol(word.into());
    list([Datum { kind, span }].into_iter().chain(parts), span)
}

fn list(items: impl IntoIterator<Item = Datum>, span: Span) -> Datum {
    let kind = DatumKind::List(items.into_iter().collect());
    Datum { kind, span }
}

fn number(value: usize, span: Span) -> Datum {
    let kind = DatumKind::Number(Number::Integer(value.into()).into());
    Datum { kind, span }
}

fn empty_list(span: Span) -> Datum {
    node("quote", [list([], span)], span)
}

/// The fewest repeats that `...` or `..2` allows.
fn least_repeats(form: &Form) -> Option<usize> {
    match form.word()? {
        "..." | "___" => Some(0),
        word => (word.strip_prefix("..").or(word.strip_prefix("__"))?.parse()).ok(),
    }
}

impl Patterns {
    /// The library evaluates it when it needs to.
    fn embed(&mut self, expression: Expr) -> Datum {
        let span = expression.span;
        self.expressions.push(At(span).body(Vec::new(), expression));
        number(self.expressions.len() - 1, span)
    }

    fn variable(&mut self, name: &Form) -> Datum {
        let known = self
            .names
            .iter()
            .position(|it| it.identifier() == name.identifier());
        let index = known.unwrap_or(self.names.len());
        self.names.extend(known.is_none().then(|| name.clone()));
        node("variable", [number(index, name.span)], name.span)
    }

    fn each(&mut self, x: &mut Expander, form: &Use, patterns: &[Form]) -> Result<Vec<Datum>> {
        patterns
            .iter()
            .map(|it| self.pattern(x, form, it))
            .collect()
    }

    fn pattern(&mut self, x: &mut Expander, form: &Use, pattern: &Form) -> Result<Datum> {
        let span = pattern.span;
        match (&pattern.kind, pattern.list()) {
            _ if pattern.word() == Some("_") => Ok(node("and", [], span)),
            _ if least_repeats(pattern).is_some() => Err(form.expected("a pattern", pattern)),
            (FormKind::Identifier(_), _) => Ok(self.variable(pattern)),
            (FormKind::Vector(_) | FormKind::Atom(_), _) => self.quoted(x, form, pattern),
            (_, Some([head, parts @ ..])) if head.word().is_some() => {
                x.nested(1, span, |x| self.compound(x, form, head, parts, span))
            }
            _ => Err(form.expected("a pattern", pattern)),
        }
    }

    fn compound(
        &mut self,
        x: &mut Expander,
        form: &Use,
        head: &Form,
        parts: &[Form],
        span: Span,
    ) -> Result<Datum> {
        let word = head.word().unwrap_or_default();
        Ok(match (word, parts) {
            ("quote", [datum]) => node("quote", [datum.datum()], span),
            ("quasiquote", [template]) => self.quoted(x, form, template)?,
            ("var", [name]) => form.name(name).map(|_| self.variable(name))?,
            ("and" | "or" | "not", _) | ("cons" | "mcons", [_, _]) | ("box", [_]) => {
                node(word, self.each(x, form, parts)?, span)
            }
            ("list", _) => self.sequence(x, form, parts, None, Self::pattern, span)?,
            ("list*" | "list-rest", [items @ .., rest]) => {
                self.sequence(x, form, items, Some(rest), Self::pattern, span)?
            }
            ("vector", _) => node(
                word,
                [self.sequence(x, form, parts, None, Self::pattern, span)?],
                span,
            ),
            ("stream", _) | ("stream*", [_, ..]) => {
                let mut items = self.each(x, form, parts)?;
                let rest = (word == "stream*").then(|| items.pop()).flatten();
                let end = rest.unwrap_or_else(|| node("stream", [], span));
                let before = |rest, first| node("stream", [first, rest], span);
                x.nested(items.len(), span, |_| {
                    Ok(items.into_iter().rfold(end, before))
                })?
            }
            ("?" | "app", [procedure, patterns @ ..]) => {
                let procedure = self.embed(x.expression(procedure)?);
                node(
                    word,
                    [procedure].into_iter().chain(self.each(x, form, patterns)?),
                    span,
                )
            }
            ("==", [value]) => node(word, [self.embed(x.expression(value)?)], span),
            ("struct", [name, fields]) => {
                self.structure(x, form, name, form.list(fields, "a list of patterns")?)?
            }
            ("regexp" | "pregexp" | "hash-table" | "list-no-order" | "struct*", _) => {
                return Err(left_out(&format!("the pattern `{word}` is"), head.span));
            }
            _ => self.structure(x, form, head, parts)?,
        })
    }

    fn structure(
        &mut self,
        x: &mut Expander,
        form: &Use,
        name: &Form,
        fields: &[Form],
    ) -> Result<Datum> {
        let type_name = form.name(name)?;
        let predicate = type_name.derived(&format!("{}?", type_name.name));
        let predicate = self.embed(x.reference(&predicate, name.span)?);
        let parts = [predicate].into_iter().chain(self.each(x, form, fields)?);
        Ok(node("struct", parts, name.span))
    }

    /// A part of a quasiquoted pattern.
    fn quoted(&mut self, x: &mut Expander, form: &Use, part: &Form) -> Result<Datum> {
        let span = part.span;
        x.nested(1, span, |x| {
            match (&part.kind, part.tagged(), part.spine()) {
                (_, Some(("unquote", [pattern])), _) => self.pattern(x, form, pattern),
                (_, Some(("unquote-splicing", _)), _) => {
                    Err(left_out("`,@` in a pattern is", span))
                }
                (FormKind::Vector(items), ..) => Ok(node(
                    "vector",
                    [self.sequence(x, form, items, None, Self::quoted, span)?],
                    span,
                )),
                (_, _, ([items @ .., mark, rest], None)) if mark.word() == Some("unquote") => {
                    let rest = Form::joined(vec![mark.clone(), rest.clone()], None, span);
                    self.sequence(x, form, items, Some(&rest), Self::quoted, span)
                }
                (_, _, (items @ [_, ..], rest)) => {
                    self.sequence(x, form, items, rest, Self::quoted, span)
                }
                _ => Ok(node("quote", [part.datum()], span)),
            }
        })
    }

    /// A list's items, any of which may be repeated, and what follows them.
    fn sequence(
        &mut self,
        x: &mut Expander,
        form: &Use,
        items: &[Form],
        rest: Option<&Form>,
        part: Part,
        span: Span,
    ) -> Result<Datum> {
        let Some((first, mut items)) = items.split_first() else {
            return rest.map_or(Ok(empty_list(span)), |rest| part(self, x, form, rest));
        };
        let before = self.names.len();
        let mut parts = vec![part(self, x, form, first)?];
        let least = items.first().and_then(least_repeats);
        if let Some(least) = least {
            let own = (before..self.names.len()).map(|index| number(index, span));
            parts.extend([list(own, span), number(least, span)]);
            items = &items[1..];
        }
        parts.push(x.nested(1, span, |x| self.sequence(x, form, items, rest, part, span))?);
        Ok(node(
            if least.is_some() { "repeat" } else { "cons" },
            parts,
            span,
        ))
    }
}

/// The matching of some values: a vector of what the names are bound to, or `#f`.
struct Attempt {
    names: Vec<Form>,
    search: Expr,
}

impl Attempt {
    fn new(x: &mut Expander, form: &Use, patterns: &[Form], values: &[Variable]) -> Result<Self> {
        let (at, mut all) = (form.at(), Patterns::default());
        let data = all.each(x, form, patterns)?;
        let mut operands = vec![
            at.constant(DatumKind::List(data.into())),
            at.integer(all.names.len()),
        ];
        operands.extend(values.iter().map(|it| at.local(it)));
        operands.append(&mut all.expressions);
        Ok(Self {
            names: all.names,
            search: at.library("%match", operands),
        })
    }

    /// Text that sees the names, given the variable that holds the vector.
    fn seeing(&self, x: &mut Expander, form: &Use, found: &Variable, inner: Inner) -> Result<Expr> {
        let at = form.at();
        let values = (0..self.names.len()).map(|index| element(found, index, at));
        Ok(at.call(
            with_names(x, form, None, &self.names, inner)?,
            values.collect(),
        ))
    }
}

fn element(vector: &Variable, index: usize, at: At) -> Expr {
    at.library("vector-ref", vec![at.local(vector), at.integer(index)])
}

fn failure(values: &[Variable], at: At) -> Expr {
    at.library(
        "%no-clause-matches",
        values.iter().map(|it| at.local(it)).collect(),
    )
}

/// With `is_starred`, each clause has a list of patterns, one for each value.
fn choice(
    x: &mut Expander,
    form: &Use,
    values: &[Variable],
    clauses: &[Form],
    is_starred: bool,
) -> Result<Expr> {
    let clauses = chain(x, clauses, |x, clause| {
        let (at, (head, body)) = (At(clause.span), form.clause(clause)?);
        let patterns = match is_starred {
            true => head.list().filter(|it| it.len() == values.len()),
            false => Some(std::slice::from_ref(head)),
        };
        let patterns = patterns.ok_or_else(|| form.expected("a pattern for each value", head))?;
        let (attempt, found) = (
            Attempt::new(x, form, patterns, values)?,
            x.fresh("found", head.span),
        );
        let (test, body) = match body {
            [word, test, body @ ..] if word.word() == Some("#:when") => {
                let test = attempt.seeing(x, form, &found, &mut |x| x.strict_test(test))?;
                (at.branch(at.local(&found), test, at.boolean(false)), body)
            }
            _ => (at.local(&found), body),
        };
        let result = attempt.seeing(x, form, &found, &mut |x| {
            let body = x.body(body, clause.span)?;
            Ok(x.unforced(body))
        })?;
        Ok((found, attempt.search, test, result))
    })?;
    let at = form.at();
    let before = |next, (found, search, test, result)| {
        at.temporary(found, search, at.branch(test, result, next))
    };
    Ok(clauses.into_iter().rfold(failure(values, at), before))
}

/// Names the values of `subjects`, for the text that `inner` gives.
fn holding<'a>(
    x: &mut Expander,
    form: &Use,
    subjects: impl IntoIterator<Item = &'a Form>,
    inner: impl FnOnce(&mut Expander, &[Variable]) -> Result<Expr>,
) -> Result<Expr> {
    let values: Vec<Expr> = subjects
        .into_iter()
        .map(|it| x.expression(it))
        .collect::<Result<_>>()?;
    values.iter().for_each(|it| x.check_subject(it));
    let variables: Vec<_> = values.iter().map(|it| x.fresh("value", it.span)).collect();
    let body = x.nested(values.len(), form.span, |x| inner(x, &variables))?;
    let hold = |body, (variable, value)| form.at().temporary(variable, value, body);
    Ok(variables.into_iter().zip(values).rfold(body, hold))
}

/// `match` and `match*`.
pub(super) fn match_form(x: &mut Expander, form: &Use) -> Result<Expr> {
    let is_starred = form.keyword.name == "match*";
    let subjects = match is_starred {
        true => form.list(&form.parts[0], "a list of expressions")?,
        false => &form.parts[..1],
    };
    let whole = holding(x, form, subjects, |x, values| {
        choice(x, form, values, &form.parts[1..], is_starred)
    })?;
    Ok(whole.standing_for(Surface::Strict))
}

/// `match-lambda`, and `match-lambda*`, which matches the list of its operands.
pub(super) fn match_lambda(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, value) = (form.at(), x.fresh("value", form.head.span));
    let body = x.scoped(|x| choice(x, form, std::slice::from_ref(&value), form.parts, false))?;
    let mut lambda = at.lambda(LambdaKind::Procedure, Vec::new(), body);
    match form.keyword.name {
        "match-lambda" => lambda.parameters.push(undeclared(value)),
        _ => lambda.rest = Some(undeclared(value)),
    }
    Ok(lambda.into())
}

/// `match-lambda**` and `match/values`, whose first clause tells how many values there are.
pub(super) fn match_several(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let (producer, clauses) = form
        .parts
        .split_at(usize::from(form.keyword.name == "match/values"));
    let patterns = form.list(form.clause(&clauses[0])?.0, "a list of patterns")?;
    let values: Vec<_> = patterns
        .iter()
        .map(|it| x.fresh("value", it.span))
        .collect();
    let body = x.scoped(|x| choice(x, form, &values, clauses, true))?;
    Ok(match producer {
        [producer] => at.receive(x.expression(producer)?, at.body(values, body)),
        _ => {
            let parameters = values.into_iter().map(undeclared).collect();
            at.lambda(LambdaKind::Procedure, parameters, body).into()
        }
    })
}

pub(super) fn define_match(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let (name, _) = form.clause(&form.parts[0])?;
    let target = x.declare(form.name(name)?, name.span, body)?;
    let (name, form) = (form.name(name)?.name.clone(), form.owned());
    body.later(move |x| {
        let form = form.borrow();
        let (at, (_, parameters)) = (form.at(), form.clause(&form.parts[0])?);
        let lambda = x.scoped(|x| {
            let bind = |name: &Form| x.bind(form.name(name)?, name.span);
            let values: Vec<_> = parameters.iter().map(bind).collect::<Result<_>>()?;
            let body = choice(x, &form, &values, &form.parts[1..], true)?;
            Ok(at.lambda(
                LambdaKind::Procedure,
                values.into_iter().map(undeclared).collect(),
                body,
            ))
        })?;
        Ok(target.fill(procedures::named(lambda.into(), &name), at))
    });
    Ok(())
}

/// `match-let`, and `match-let*`, which binds one pattern at a time.
pub(super) fn match_let(x: &mut Expander, form: &Use) -> Result<Expr> {
    let_groups(x, form, &form.bindings(&form.parts[0])?)
}

fn let_groups(x: &mut Expander, form: &Use, bindings: &[(&Form, &Form)]) -> Result<Expr> {
    if bindings.is_empty() {
        return x.body(&form.parts[1..], form.span);
    }
    let count = if form.keyword.name == "match-let" {
        bindings.len()
    } else {
        1
    };
    let (at, (group, later)) = (form.at(), bindings.split_at(count));
    let patterns: Vec<Form> = group.iter().map(|it| it.0.clone()).collect();
    holding(x, form, group.iter().map(|it| it.1), |x, values| {
        let (attempt, found) = (
            Attempt::new(x, form, &patterns, values)?,
            x.fresh("found", form.span),
        );
        let inner = attempt.seeing(x, form, &found, &mut |x| let_groups(x, form, later))?;
        let choice = at.branch(at.local(&found), inner, failure(values, at));
        Ok(at.temporary(found, attempt.search, choice))
    })
}

pub(super) fn match_define(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    // The names must be declared before the body's other forms are expanded, so this reads the pattern twice.
    let mut first_reading = Patterns::default();
    first_reading.pattern(x, form, &form.parts[0])?;
    let declare = |name: &Form| x.declare(form.name(name)?, name.span, body);
    let targets: Vec<Target> = first_reading
        .names
        .iter()
        .map(declare)
        .collect::<Result<_>>()?;
    let form = form.owned();
    body.later(move |x| {
        let (form, at) = (form.borrow(), form.borrow().at());
        holding(x, &form, &form.parts[1..], |x, values| {
            let attempt = Attempt::new(x, &form, &form.parts[..1], values)?;
            let found = x.fresh("found", form.span);
            let fill = |(index, target): (usize, Target)| match target {
                // Only the frame's own text initializes it.
                Target::First(variable) => {
                    Target::Again(variable).fill(element(&found, index, at), at)
                }
                other => other.fill(element(&found, index, at), at),
            };
            let fills = at.sequence(targets.into_iter().enumerate().map(fill).collect());
            let choice = at.branch(at.local(&found), fills, failure(values, at));
            Ok(at.temporary(found, attempt.search, choice))
        })
    });
    Ok(())
}
