//! Macros that are procedures: `define-macro`, and MIT Scheme's macro transformers.
//!
//! This crate runs no code. A top-level form that uses such a macro is put aside, and expands
//! to `(eval (list '#%resume TICKET (TRANSFORMER 'USE)))`. When that comes back, the form is
//! expanded again from its start, with the answers so far in place of its first uses.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Expander;
use super::build::At;
use super::form::{Alias, Form, FormKind, Identifier};
use super::quotation::constant;
use super::rules::endless_hint;
use super::scope::Level;
use crate::error::{Result, left_out};
use crate::{Expr, ExprKind, Name, Span, SyntaxError, descend};

const RESUME: &str = "#%resume";

/// The library's `close-syntax` makes `#(%syntactic-closure ENVIRONMENT FORM)`.
const CLOSURE: &str = "%syntactic-closure";
const USE: &str = "use";
const DEFINITION: &str = "definition";

pub(super) struct Transformer {
    pub name: Name,
    pub protocol: Protocol,
    /// An expression for the procedure. It is evaluated for each use, in the global environment.
    pub procedure: Form,
    pub level: Level,
}

/// What a transformer is given, and where the names in its answer have their meaning.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Protocol {
    /// The use's operands. Names are the use's.
    Operands,
    /// The use and its environment. Names are the definition's.
    SyntacticClosure,
    /// The use and the definition's environment. Names are the use's.
    ReverseClosure,
    /// The use, `rename` and `compare`. Names are the use's.
    ExplicitRenaming,
}

/// The top-level forms that wait for a transformer.
#[derive(Clone, Default)]
pub(super) struct Suspensions {
    waiting: FxHashMap<usize, Suspended>,
    tickets: usize,
    /// For the current form: what transformers have answered, and how many answers are used.
    answers: Vec<Form>,
    used: usize,
    /// The call that will answer the first use that has no answer yet.
    question: Option<Rc<Expr>>,
}

#[derive(Clone)]
struct Suspended {
    form: Form,
    answers: Vec<Form>,
    fuel: usize,
}

/// Gives the symbols of an answer their meaning.
struct Reading {
    of_use: FxHashMap<Name, Identifier>,
    of_definition: Rc<Alias>,
    span: Span,
}

impl Protocol {
    pub fn named(word: &str) -> Option<Protocol> {
        match word {
            "sc-macro-transformer" => Some(Self::SyntacticClosure),
            "rsc-macro-transformer" => Some(Self::ReverseClosure),
            "er-macro-transformer" => Some(Self::ExplicitRenaming),
            _ => None,
        }
    }
}

impl Expander {
    /// The form that `form` brings an answer for, or else `form` itself.
    pub(super) fn resume(&mut self, form: Form) -> Form {
        let suspensions = &mut self.suspensions;
        (suspensions.answers, suspensions.used) = (Vec::new(), 0);
        if let Some((RESUME, [ticket, answer])) = form.tagged()
            && let Ok(ticket) = ticket.brief().parse()
            && let Some(suspended) = suspensions.waiting.remove(&ticket)
        {
            suspensions.answers = suspended.answers;
            suspensions.answers.push(answer.clone());
            self.fuel = suspended.fuel.saturating_sub(suspended.form.size as usize);
            return suspended.form;
        }
        form
    }

    /// Puts `form` aside if it stopped for want of an answer, and gives what will fetch that.
    pub(super) fn suspend(&mut self, form: Form) -> Option<Expr> {
        let suspensions = &mut self.suspensions;
        let question = Rc::into_inner(suspensions.question.take()?)?;
        let (at, ticket) = (At(form.span), suspensions.tickets);
        let answers = std::mem::take(&mut suspensions.answers);
        suspensions.tickets += 1;
        suspensions.waiting.insert(
            ticket,
            Suspended {
                form,
                answers,
                fuel: self.fuel,
            },
        );
        Some(evaluate(
            at.library(
                "list",
                vec![at.symbol(&RESUME.into()), at.integer(ticket), question],
            ),
            at,
        ))
    }
}

fn evaluate(datum: Expr, at: At) -> Expr {
    at.library(
        "eval",
        vec![datum, at.library("interaction-environment", Vec::new())],
    )
}

impl Transformer {
    fn ask(&self, form: &Form) -> Result<Expr> {
        let at = At(form.span);
        let quote = |form: &Form| constant(form, form.span);
        let library = |name| at.expr(ExprKind::Library(name));
        let operands = match self.protocol {
            Protocol::Operands => form.spine().0[1..]
                .iter()
                .map(quote)
                .collect::<Result<_>>()?,
            Protocol::SyntacticClosure => vec![quote(form)?, at.symbol(&USE.into())],
            Protocol::ReverseClosure => vec![quote(form)?, at.symbol(&DEFINITION.into())],
            Protocol::ExplicitRenaming => vec![
                quote(form)?,
                library("%rename"),
                library("%same-identifier?"),
            ],
        };
        Ok(at.call(evaluate(quote(&self.procedure)?, at), operands))
    }

    /// Fails, with the question noted, unless this use has its answer already.
    pub fn apply(&self, x: &mut Expander, form: &Form) -> Result<Form> {
        x.last_macro = Some(self.name.clone());
        if form.list().is_none() {
            let message = format!("a use of the macro `{}` cannot hold a dot", self.name);
            return Err(SyntaxError::new(message, form.span));
        }
        let answer = x.suspensions.answers.get(x.suspensions.used).cloned();
        let cost = form.size as usize + answer.as_ref().map_or(0, |answer| answer.size as usize);
        x.fuel = x
            .fuel
            .checked_sub(cost)
            .ok_or_else(|| x.out_of_fuel(&self.name, form.span))?;
        let Some(answer) = answer else {
            x.suspensions.question = Some(Rc::new(self.ask(form)?));
            return Err(SyntaxError::new(
                "this macro's transformer has not run yet",
                form.span,
            ));
        };
        x.suspensions.used += 1;
        let of_definition = Rc::new(Alias {
            earlier: None,
            level: self.level,
            generation: 1,
        });
        let mut reading = Reading {
            of_use: FxHashMap::default(),
            of_definition,
            span: form.span,
        };
        reading.learn(x, form)?;
        let expansion = reading.form(&answer, self.protocol == Protocol::SyntacticClosure);
        expansion
            .within_nesting_limit()
            .map_err(|error| error.with_hint(endless_hint(&self.name)))
    }
}

impl Reading {
    /// A transformer sees only spellings, so each must have one meaning in the use.
    fn learn(&mut self, x: &Expander, form: &Form) -> Result<()> {
        if let Some(identifier) = form.identifier() {
            let name = &identifier.name;
            let first = self
                .of_use
                .entry(name.clone())
                .or_insert_with(|| identifier.clone());
            if !x.meaning(first).is(&x.meaning(identifier)) {
                let what = format!(
                    "handing two variables that are both named `{name}` to a macro's procedure is"
                );
                return Err(left_out(&what, self.span));
            }
        }
        descend(|| form.children().try_for_each(|child| self.learn(x, child)))
    }

    fn form(&self, answer: &Form, renamed: bool) -> Form {
        let each = |items: &[Form]| {
            items
                .iter()
                .map(|item| self.form(item, renamed))
                .collect::<Vec<_>>()
        };
        descend(|| match &answer.kind {
            FormKind::Identifier(identifier) => {
                let identifier = match self.of_use.get(&identifier.name) {
                    _ if renamed => Identifier {
                        name: identifier.name.clone(),
                        alias: Some(self.of_definition.clone()),
                    },
                    known => known.unwrap_or(identifier).clone(),
                };
                Form::new(FormKind::Identifier(identifier), self.span)
            }
            FormKind::Vector(items) => match &items[..] {
                [tag, environment, form] if tag.word() == Some(CLOSURE) => {
                    self.form(form, environment.word() != Some(USE))
                }
                _ => Form::new(FormKind::Vector(each(items).into()), self.span),
            },
            FormKind::Atom(_) => answer.moved_to(self.span),
            _ => {
                let (items, tail) = answer.spine();
                Form::joined(
                    each(items),
                    tail.map(|tail| self.form(tail, renamed)),
                    self.span,
                )
            }
        })
    }
}
