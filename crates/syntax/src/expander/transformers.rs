//! Macros that are procedures: `define-macro`, and MIT Scheme's macro transformers.
//!
//! A use [waits](super::suspension) while `(eval (list '#%resume TICKET (TRANSFORMER 'USE)))` runs.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Expander;
use super::build::At;
use super::form::{Alias, Form, FormKind, Identifier};
use super::quotation::constant;
use super::rules::endless_hint;
use super::scope::Site;
use super::suspension::RESUME;
use crate::error::{Result, left_out};
use crate::{ExprKind, MAX_NESTING, Name, Span, SyntaxError, descend};

/// What running a procedure costs beside the syntax that it makes, since each run is compiled.
const FUEL_PER_USE: usize = 32;

/// The library's `close-syntax` makes `#(%syntactic-closure ENVIRONMENT FORM)`.
const CLOSURE: &str = "%syntactic-closure";
const USE: &str = "use";
const DEFINITION: &str = "definition";

pub(super) struct Transformer {
    name: Name,
    protocol: Protocol,
    /// An expression for the procedure. It is evaluated at the first use, at its module's top level.
    procedure: Form,
    /// What the library keeps the procedure under.
    number: usize,
    site: Site,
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

impl Transformer {
    pub fn new(
        x: &mut Expander,
        name: &Identifier,
        protocol: Protocol,
        procedure: &Form,
        site: Site,
    ) -> Self {
        x.transformers_made += 1;
        Self {
            name: name.name.clone(),
            protocol,
            procedure: procedure.clone(),
            number: x.transformers_made,
            site,
        }
    }

    fn ask(&self, x: &mut Expander, form: &Form) -> Result<()> {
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
        let (number, module) = (at.integer(self.number), at.integer(self.site.module));
        let procedure = at.library(
            "%transformer",
            vec![number, module, quote(&self.procedure)?],
        );
        x.ask(|ticket| {
            let answer = at.call(procedure, operands);
            let parts = vec![at.symbol(&RESUME.into()), at.integer(ticket), answer];
            let environment = at.library("interaction-environment", Vec::new());
            at.library("eval", vec![at.library("list", parts), environment])
        });
        Ok(())
    }

    /// Asks the procedure and gives `None`, unless this use has its answer.
    pub fn apply(&self, x: &mut Expander, form: &Form) -> Result<Option<Form>> {
        x.last_macro = Some(self.name.clone());
        if form.list().is_none() {
            let message = format!("a use of the macro `{}` cannot hold a dot", self.name);
            return Err(SyntaxError::new(message, form.span));
        }
        let Some(answer) = x.suspensions.answer.take() else {
            return self.ask(x, form).map(|()| None);
        };
        x.suspensions.repeats += 1;
        if x.suspensions.repeats >= MAX_NESTING {
            let message = format!("macro expansion did not end within {MAX_NESTING} uses in a row");
            return Err(SyntaxError::new(message, form.span).with_hint(endless_hint(&self.name)));
        }
        // The use was copied for the procedure, and the answer may have grown beyond it.
        let cost = FUEL_PER_USE + (form.size / 2 + answer.size.saturating_sub(form.size)) as usize;
        x.fuel = x
            .fuel
            .checked_sub(cost)
            .ok_or_else(|| x.out_of_fuel(&self.name, form.span))?;
        let of_definition = Rc::new(Alias {
            earlier: None,
            site: self.site,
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
            .map(Some)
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
