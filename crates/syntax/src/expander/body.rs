//! Bodies and the top level, where definitions may stand.
//!
//! A first pass finds the names that are defined, and a second expands the rest,
//! so that every part of a body sees all of its names.

use rustc_hash::FxHashSet;

use super::Expander;
use super::build::At;
use super::form::{Form, Identifier};
use super::keywords::{Role, Use};
use super::procedures;
use super::scope::Meaning;
use crate::error::Result;
use crate::{Dialect, Expr, ExprKind, Name, Span, Surface, Variable};

type Step = Box<dyn FnOnce(&mut Expander) -> Result<Expr>>;

#[derive(Default)]
pub(super) struct Body {
    /// The top level of a file or of a submodule, where directives hold.
    pub top_level: bool,
    /// Each expression's value is to be written, as in Racket's `main` submodule.
    pub prints_values: bool,
    steps: Vec<Step>,
    variables: Vec<Variable>,
    initialized: FxHashSet<u32>,
}

/// What a definition fills.
#[derive(Clone)]
pub(super) enum Target {
    Global(Name),
    First(Variable),
    /// The body has defined this name already.
    Again(Variable),
}

impl Body {
    pub fn top_level(prints_values: bool) -> Body {
        Body {
            top_level: true,
            prints_values,
            ..Body::default()
        }
    }

    /// Adds a step that is expanded once all the body's names are known.
    pub fn later(&mut self, step: impl FnOnce(&mut Expander) -> Result<Expr> + 'static) {
        self.steps.push(Box::new(step));
    }

    pub fn push(&mut self, expr: Expr) {
        self.later(|_| Ok(expr));
    }
}

impl Target {
    pub fn fill(&self, value: Expr, at: At) -> Expr {
        let filling = match self {
            Target::Global(name) => at.expr(ExprKind::Define {
                name: name.clone(),
                value: value.into(),
            }),
            Target::First(variable) => at.initialize(variable, value),
            Target::Again(variable) => at.set(at.local(variable), value),
        };
        filling.standing_for(Surface::Definition)
    }

    pub fn reference(&self, at: At) -> Expr {
        match self {
            Target::Global(name) => at.expr(ExprKind::Free(name.clone())),
            Target::First(variable) | Target::Again(variable) => at.local(variable),
        }
    }
}

impl Expander {
    pub(super) fn top_level(&mut self, form: &Form) -> Result<Expr> {
        let mut body = Body::top_level(false);
        self.scan(form, &mut body)?;
        self.finish(body, form.span)
    }

    /// The body of a `lambda`, a `let` or their kin.
    pub(super) fn body(&mut self, forms: &[Form], span: Span) -> Result<Expr> {
        self.fill_body(Body::default(), forms, span)
    }

    pub(super) fn fill_body(&mut self, mut body: Body, forms: &[Form], span: Span) -> Result<Expr> {
        self.scoped(|x| {
            x.scan_all(forms, &mut body)?;
            x.finish(body, span)
        })
    }

    fn finish(&mut self, body: Body, span: Span) -> Result<Expr> {
        let steps = body
            .steps
            .into_iter()
            .map(|step| self.nested(0, span, step));
        Ok(At(span).frame(body.variables, steps.collect::<Result<_>>()?))
    }

    pub(super) fn scan_all(&mut self, forms: &[Form], body: &mut Body) -> Result<()> {
        // The first pass must not take a call of such a name for a macro use or a definition.
        for form in forms {
            if let Some(name) = self.syntax_hidden_by(form)
                && let Some(identifier) = name.identifier()
            {
                self.reserve(identifier, name.span, body)?;
            }
        }
        forms.iter().try_for_each(|form| self.scan(form, body))
    }

    /// The name that `form` defines, if the first pass would otherwise act on that name.
    fn syntax_hidden_by<'a>(&self, form: &'a Form) -> Option<&'a Form> {
        let [head, target, ..] = form.list()? else {
            return None;
        };
        let name = self
            .means(head, "define")
            .then(|| procedures::defined_name(target))?;
        match self.meaning(name.identifier()?) {
            Meaning::Macro(_) => Some(name),
            Meaning::Keyword(keyword) if keyword.name != "define" => Some(name),
            _ => None,
        }
    }

    fn scan(&mut self, form: &Form, body: &mut Body) -> Result<()> {
        let (form, keyword) = self.expand_macros(form)?;
        let steps_before = body.steps.len();
        match keyword.map(|keyword| (keyword, keyword.role)) {
            Some((keyword, Role::Definition(scan))) => {
                scan(self, &Use::new(keyword, &form)?, body)?
            }
            Some((keyword, Role::Directive(scan))) if body.top_level => {
                self.nested(1, form.span, |x| scan(x, &Use::new(keyword, &form)?, body))?;
            }
            Some((keyword, Role::Splice(select))) => {
                let forms = select(self, &Use::new(keyword, &form)?)?;
                self.nested(1, form.span, |x| x.scan_all(forms, body))?;
            }
            _ if body.prints_values => {
                let (at, form) = (At(form.span), form.clone());
                body.later(move |x| Ok(at.library("%print-values", vec![x.expression(&form)?])));
            }
            _ => {
                let form = form.clone();
                body.later(move |x| x.expression(&form));
            }
        }
        // A form that leaves nothing to run still keeps the one before it from being the last.
        if body.steps.len() == steps_before {
            body.push(At(form.span).unspecified());
        }
        Ok(())
    }

    /// Makes a name one of the body's variables, or a global one at the top level.
    pub(super) fn declare(
        &mut self,
        identifier: &Identifier,
        span: Span,
        body: &mut Body,
    ) -> Result<Target> {
        Ok(match self.reserve(identifier, span, body)? {
            None => Target::Global(identifier.name.clone()),
            Some(variable) if body.initialized.insert(variable.id) => Target::First(variable),
            Some(variable) => Target::Again(variable),
        })
    }

    fn reserve(
        &mut self,
        identifier: &Identifier,
        span: Span,
        body: &mut Body,
    ) -> Result<Option<Variable>> {
        let name = &identifier.name;
        if self.scopes.level() == 0 {
            if self.globals.define_variable(name) {
                let message = format!(
                    "earlier forms used `{name}` as a keyword, and this definition does not change them"
                );
                self.warn(message, span);
            }
            return Ok(None);
        }
        if let Some(Meaning::Local(variable)) = self.scopes.innermost(identifier) {
            return Ok(Some(variable.clone()));
        }
        let variable = self.bind(identifier, span)?;
        body.variables.push(variable.clone());
        Ok(Some(variable))
    }
}

pub(super) fn begin<'a>(_: &mut Expander, form: &Use<'a>) -> Result<&'a [Form]> {
    Ok(form.parts)
}

pub(super) fn define(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let (header, rest) = (&form.parts[0], &form.parts[1..]);
    let name = procedures::defined_name(header);
    let identifier = form.name(name)?;
    match (header.identifier(), rest) {
        (Some(_), []) if x.dialect == Dialect::Mit => {}
        (Some(_), []) => return Err(form.malformed("the value is missing", form.span)),
        (Some(_), [_, surplus, ..]) => {
            return Err(form.malformed(
                "a variable takes one value, and this is a second",
                surplus.span,
            ));
        }
        (None, []) => return Err(form.malformed("the body is missing", form.span)),
        _ => {}
    }
    let target = x.declare(identifier, name.span, body)?;
    let (keyword, head, parts, span) = (
        form.keyword,
        form.head.clone(),
        form.parts.to_vec(),
        form.span,
    );
    let name = identifier.name.clone();
    body.later(move |x| {
        let form = Use {
            keyword,
            head: &head,
            parts: &parts,
            span,
        };
        let value = match parts[0].identifier() {
            Some(_) => x.sequence(&parts[1..], span)?,
            None => procedures::defined_procedure(x, &form)?,
        };
        Ok(target.fill(procedures::named(value, &name), form.at()))
    });
    Ok(())
}

pub(super) fn define_values(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let at = form.at();
    let mut consumer = x.scoped(|x| procedures::receiver(x, form, &form.parts[0]))?;
    let (names, rest) = form.parts[0].spine();
    let mut fills = Vec::new();
    for (name, held) in names
        .iter()
        .chain(rest)
        .zip(procedures::hide_variables(x, &mut consumer))
    {
        let target = match x.declare(form.name(name)?, name.span, body)? {
            // Only the frame's own text initializes it, and this is the consumer's.
            Target::First(variable) => Target::Again(variable),
            other => other,
        };
        fills.push(target.fill(at.local(&held.0), at));
    }
    consumer.body = at.sequence(fills);
    let producer = form.parts[1].clone();
    body.later(move |x| Ok(at.receive(x.expression(&producer)?, consumer.into())));
    Ok(())
}

pub(super) fn local(x: &mut Expander, form: &Use) -> Result<Expr> {
    let definitions = form.list(&form.parts[0], "a list of definitions")?;
    x.body(&[definitions, &form.parts[1..]].concat(), form.span)
}

pub(super) fn resembles_local(parts: &[Form]) -> bool {
    let defines = |form: &Form| {
        form.tagged()
            .is_some_and(|(word, _)| word.starts_with("define"))
    };
    parts[0]
        .list()
        .is_some_and(|forms| forms.iter().all(defines))
}
