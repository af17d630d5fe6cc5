//! Data to core expressions: keywords, hygienic macros and derived forms.
//!
//! A derived form is built straight as core expressions, so it never sees a program's
//! redefinitions. Macros rename what their templates introduce (see `form::Alias`).

mod binding;
mod body;
mod build;
mod conditionals;
mod control;
mod form;
mod keywords;
mod loops;
mod macros;
mod modules;
mod pattern;
mod procedures;
mod quotation;
mod records;
mod rules;
mod scope;
mod template;
mod transformers;

use std::rc::Rc;

pub use build::LIBRARY_NAMES;

use crate::error::{Result, left_out};
use crate::limits::{FUEL_PER_PIECE, MACRO_FUEL, macro_fuel};
use crate::{
    Datum, Dialect, Expr, ExprKind, MAX_NESTING, Name, Span, SyntaxError, Variable, Warning,
    descend,
};
use build::At;
use form::{Form, FormKind, Identifier};
use keywords::{Keyword, Role, Use};
use macros::Macro;
use scope::{Globals, Level, Meaning, Scopes};
use transformers::Suspensions;

/// Expands a program's top-level forms in order, and remembers the macros that they define.
#[derive(Clone)]
pub struct Expander {
    dialect: Dialect,
    globals: Globals,
    scopes: Scopes,
    variables_made: u32,
    warnings: Vec<Warning>,
    depth: usize,
    /// What the macros of the current form may still spend, and what those of each start with.
    fuel: usize,
    first_fuel: usize,
    /// The likely culprit if the current form nests too deep.
    last_macro: Option<Name>,
    suspensions: Suspensions,
}

/// What the first item of a form makes of it.
enum Head {
    Keyword(&'static Keyword),
    Macro(Rc<Macro>),
    Other,
}

impl Expander {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            globals: Globals::new(dialect),
            scopes: Scopes::default(),
            variables_made: 0,
            warnings: Vec::new(),
            depth: 0,
            fuel: 0,
            first_fuel: MACRO_FUEL,
            last_macro: None,
            suspensions: Suspensions::default(),
        }
    }

    /// The same expander, but it stops macros before what they build outgrows `memory` bytes.
    pub fn within(mut self, memory: u64) -> Self {
        self.first_fuel = macro_fuel(memory);
        self
    }

    /// Expands one top-level form. A malformed one defines and hides nothing.
    pub fn expand(&mut self, datum: &Datum) -> Result<Expr> {
        let form = Form::of(datum).within_nesting_limit()?;
        self.fuel = self
            .first_fuel
            .saturating_add(FUEL_PER_PIECE.saturating_mul(form.size as usize));
        self.last_macro = None;
        let form = self.resume(form);
        let warned = self.warnings.len();
        match self.top_level(&form) {
            Ok(expr) => {
                self.globals.keep_form();
                Ok(expr)
            }
            Err(error) => {
                self.globals.undo_form();
                self.warnings.truncate(warned);
                self.suspend(form).ok_or(error)
            }
        }
    }

    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    /// The keywords and global macros in force, sorted.
    pub fn keywords(&self) -> Vec<String> {
        self.globals.keywords()
    }

    pub fn is_keyword(&self, name: &str) -> bool {
        self.globals.meaning(&name.into()).is_syntax()
    }

    /// Takes back the latest definition of `name`, which did not complete, if it hid a keyword.
    pub fn restore_keyword(&mut self, name: &str) {
        self.globals.restore(name);
    }

    fn expression(&mut self, form: &Form) -> Result<Expr> {
        let (form, keyword) = self.expand_macros(form)?;
        match (&form.kind, keyword) {
            (_, Some(keyword)) => {
                self.nested(1, form.span, |x| x.special_form(&Use::new(keyword, &form)?))
            }
            (FormKind::Identifier(identifier), _) => self.reference(identifier, form.span),
            (FormKind::List(items), _) if !items.is_empty() => self.nested(1, form.span, |x| {
                Ok(At(form.span).call(x.expression(&items[0])?, x.expressions(&items[1..])?))
            }),
            (FormKind::Dotted(..), _) => {
                Err(
                    SyntaxError::new("a call cannot hold a dot", form.span).with_hint(
                        "quote a pair to use it as data, or use `apply` to pass a list of operands",
                    ),
                )
            }
            _ => quotation::literal(&form),
        }
    }

    fn expressions(&mut self, forms: &[Form]) -> Result<Vec<Expr>> {
        forms.iter().map(|form| self.expression(form)).collect()
    }

    fn sequence(&mut self, forms: &[Form], span: Span) -> Result<Expr> {
        Ok(At(span).sequence(self.expressions(forms)?))
    }

    fn special_form(&mut self, form: &Use) -> Result<Expr> {
        let name = form.keyword.name;
        match form.keyword.role {
            Role::Expression(expand) => expand(self, form),
            Role::Splice(select) => {
                let forms = select(self, form)?;
                self.sequence(forms, form.span)
            }
            Role::Definition(_) => {
                let message = format!("`{name}` stands where an expression is needed");
                Err(SyntaxError::new(message, form.span).with_hint(
                    "a definition belongs at the top level, or directly in the body of a `define`, \
                     `lambda` or `let`; check the parentheses before it, or wrap it in `(let () ...)`",
                ))
            }
            Role::Directive(_) if form.keyword.is_standard() => Err(left_out(
                &format!("`{name}` anywhere but at the top level is"),
                form.span,
            )),
            // Outside the top level such a name is the program's own, as `require` is with `amb`.
            Role::Directive(_) | Role::Auxiliary => {
                let operator = At(form.head.span).expr(ExprKind::Free(name.into()));
                Ok(form.at().call(operator, self.expressions(form.parts)?))
            }
        }
    }

    /// Expands a form until it is no macro use, and finds the keyword that heads it then.
    fn expand_macros(&mut self, form: &Form) -> Result<(Form, Option<&'static Keyword>)> {
        let mut form = form.clone();
        loop {
            match self.head(&form) {
                Head::Macro(used) => form = used.apply(self, &form)?,
                Head::Keyword(keyword) => return Ok((form, Some(keyword))),
                Head::Other => return Ok((form, None)),
            }
        }
    }

    fn head(&mut self, form: &Form) -> Head {
        let Some(identifier) = form.spine().0.first().and_then(Form::identifier) else {
            return Head::Other;
        };
        let head = match self.meaning(identifier) {
            Meaning::Macro(used) => Head::Macro(used),
            Meaning::Keyword(keyword) if keyword.claims(form, self.dialect) => {
                Head::Keyword(keyword)
            }
            _ => return Head::Other,
        };
        let directive = matches!(
            head,
            Head::Keyword(Keyword {
                role: Role::Directive(_),
                ..
            })
        );
        if !directive && self.scopes.find(identifier, Level::MAX).is_none() {
            self.globals.note_use(&identifier.name);
        }
        head
    }

    fn reference(&self, identifier: &Identifier, span: Span) -> Result<Expr> {
        let name = &identifier.name;
        let kind = match self.meaning(identifier) {
            Meaning::Local(variable) => ExprKind::Local(variable),
            // Racket's keyword arguments stand for themselves.
            Meaning::Free(name) if name.starts_with("#:") => return Ok(At(span).symbol(&name)),
            Meaning::Free(name) => ExprKind::Free(name),
            Meaning::Keyword(keyword) if keyword.may_be_variable(self.dialect) => {
                ExprKind::Free(name.clone())
            }
            Meaning::Keyword(_) | Meaning::Macro(_) => {
                let message = format!("`{name}` is a keyword, so it cannot be used as a value");
                return Err(SyntaxError::new(message, span).with_hint(format!(
                    "a special form is not a procedure: to pass it on, wrap it in a `lambda`; \
                     to use `{name}` as a variable, define it before this form"
                )));
            }
        };
        Ok(At(span).expr(kind))
    }

    fn meaning(&self, identifier: &Identifier) -> Meaning {
        self.meaning_at(identifier, Level::MAX)
    }

    fn meaning_at(&self, identifier: &Identifier, level: Level) -> Meaning {
        let local = self.scopes.find(identifier, level).cloned();
        local.unwrap_or_else(|| self.globals.meaning(&identifier.name))
    }

    /// Whether a form is the built-in keyword `name`, with nothing hiding it.
    fn means(&self, form: &Form, name: &str) -> bool {
        form.identifier().is_some_and(
            |identifier| matches!(self.meaning(identifier), Meaning::Keyword(keyword) if keyword.name == name),
        )
    }

    /// A variable that no text can name.
    fn fresh(&mut self, name: &str, span: Span) -> Variable {
        self.variable(name.into(), true, span)
    }

    fn variable(&mut self, name: Name, introduced: bool, span: Span) -> Variable {
        self.variables_made = self.variables_made.wrapping_add(1);
        Variable {
            id: self.variables_made,
            name,
            introduced,
            span,
        }
    }

    /// Binds a new variable in the innermost scope.
    fn bind(&mut self, identifier: &Identifier, span: Span) -> Result<Variable> {
        let name = &identifier.name;
        if self.scopes.innermost(identifier).is_some() {
            return Err(SyntaxError::new(
                format!("`{name}` is bound twice in the same form"),
                span,
            ));
        }
        let variable = self.variable(name.clone(), identifier.alias.is_some(), span);
        self.scopes
            .bind(identifier, Meaning::Local(variable.clone()));
        Ok(variable)
    }

    /// Runs `expand` in a new scope. Scopes that it enters itself end with that one.
    fn scoped<T>(&mut self, expand: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let level = self.scopes.level();
        self.scopes.enter();
        let result = expand(self);
        self.scopes.leave_to(level);
        result
    }

    /// Runs `expand` for a part that will lie `levels` deeper in the expression.
    fn nested<T>(
        &mut self,
        levels: usize,
        span: Span,
        expand: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.depth + levels > MAX_NESTING {
            let error = form::too_deep(span);
            return Err(match &self.last_macro {
                Some(name) => error.with_hint(rules::endless_hint(name)),
                None => error,
            });
        }
        self.depth += levels;
        let result = descend(|| expand(self));
        self.depth -= levels;
        result
    }

    fn warn(&mut self, message: String, span: Span) {
        self.warnings.push(Warning { message, span });
    }
}
