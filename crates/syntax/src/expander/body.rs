//! Bodies and the top level, where definitions may stand.
//!
//! A first pass finds the names that are defined, and a second expands the rest,
//! so that every part of a body sees all of its names. The first pass works through a list
//! of tasks, so it can stop where it has to wait, and go on later.

use rustc_hash::FxHashSet;

use super::Expander;
use super::build::At;
use super::form::{Form, Identifier};
use super::globals::ModuleId;
use super::keywords::{Role, Use};
use super::procedures;
use super::scope::Meaning;
use crate::error::Result;
use crate::{Dialect, Expr, ExprKind, Name, Span, Surface, Variable};

type Step = Box<dyn FnOnce(&mut Expander) -> Result<Expr>>;

type Task = Box<dyn FnOnce(&mut Expander, &mut Body) -> Result<()>>;

pub(super) struct Body {
    /// Directives hold here.
    top_level: bool,
    /// That of the task in hand.
    context: Context,
    /// The next is the last.
    tasks: Vec<(Context, Task)>,
    steps: Vec<(ModuleId, Step)>,
    variables: Vec<Variable>,
    initialized: FxHashSet<u32>,
}

#[derive(Clone, Copy)]
struct Context {
    module: ModuleId,
    printing: Printing,
    /// How many forms such as `begin` lie between the body and the task's form.
    depth: usize,
}

/// Racket writes the value of each expression at a module's top level, even inside a `begin`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Printing {
    None,
    /// The last is the value of the whole form, which the driver writes.
    AllButLast,
    All,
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
    fn new(module: ModuleId, top_level: bool, printing: Printing) -> Body {
        Body {
            top_level,
            context: Context {
                module,
                printing,
                depth: 0,
            },
            tasks: Vec::new(),
            steps: Vec::new(),
            variables: Vec::new(),
            initialized: FxHashSet::default(),
        }
    }

    /// Adds a task to the first pass, ahead of all that are left.
    pub fn next(&mut self, task: impl FnOnce(&mut Expander, &mut Body) -> Result<()> + 'static) {
        self.tasks.push((self.context, Box::new(task)));
    }

    /// Takes `forms` as the next forms of the body.
    pub fn splice(&mut self, forms: Vec<Form>) {
        let depth = self.context.depth + 1;
        self.splice_in(
            Context {
                depth,
                ..self.context
            },
            forms,
        );
    }

    /// The same, for the forms of a submodule.
    pub fn run_module(&mut self, module: ModuleId, forms: Vec<Form>) {
        let context = Context {
            module,
            printing: Printing::All,
            depth: self.context.depth + 1,
        };
        self.splice_in(context, forms);
    }

    fn splice_in(&mut self, context: Context, forms: Vec<Form>) {
        let task = move |x: &mut Expander, body: &mut Body| x.scan_all(forms, body);
        self.tasks.push((context, Box::new(task)));
    }

    /// Adds a step that is expanded once all the body's names are known.
    pub fn later(&mut self, step: impl FnOnce(&mut Expander) -> Result<Expr> + 'static) {
        self.steps.push((self.context.module, Box::new(step)));
    }

    /// The same for an expression, whose value may have to be written.
    fn evaluate(&mut self, span: Span, step: impl FnOnce(&mut Expander) -> Result<Expr> + 'static) {
        let prints = match self.context.printing {
            Printing::None => false,
            Printing::AllButLast => !self.tasks.is_empty(),
            Printing::All => true,
        };
        match prints {
            true => self.later(move |x| Ok(At(span).library("%print-values", vec![step(x)?]))),
            false => self.later(step),
        }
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
    pub(super) fn top_level(&mut self, form: &Form, printing: Printing) -> Result<Expr> {
        let mut body = Body::new(self.module, true, printing);
        self.scan(form, &mut body)?;
        self.finish(body, form.span)
    }

    /// The body of a `lambda`, a `let` or their kin.
    pub(super) fn body(&mut self, forms: &[Form], span: Span) -> Result<Expr> {
        self.scoped(|x| {
            let mut body = Body::new(x.module, false, Printing::None);
            x.scan_all(forms.to_vec(), &mut body)?;
            x.finish(body, span)
        })
    }

    /// CS 61A lets a clause or a `begin` define names in the frame around it. That is as good as
    /// a body of its own, if it is in a procedure, ends with an expression, and redefines nothing.
    pub(super) fn sequence_or_body(&mut self, forms: &[Form], span: Span) -> Result<Expr> {
        let defined = |form: &'_ Form| match form.list()? {
            [head, target, ..] if self.means(head, "define") => {
                procedures::defined_name(target).identifier().cloned()
            }
            _ => None,
        };
        let is_new = |name: Identifier| match self.meaning(&name) {
            Meaning::Free(_) => !self.is_defined(&name),
            _ => false,
        };
        let is_body = self.dialect == Dialect::Mixed
            && self.scopes.level() > 0
            && forms.iter().any(|it| defined(it).is_some())
            && forms.last().and_then(defined).is_none()
            && forms.iter().filter_map(defined).all(is_new);
        match is_body {
            true => self.body(forms, span),
            false => self.sequence(forms, span),
        }
    }

    /// A body of `forms`, and then of what `inner` gives, which sees their definitions.
    pub(super) fn body_around(
        &mut self,
        forms: &[Form],
        span: Span,
        inner: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        self.scoped(|x| {
            let mut body = Body::new(x.module, false, Printing::None);
            x.scan_all(forms.to_vec(), &mut body)?;
            let (at, mut whole) = (At(span), x.finish(body, span)?);
            let start = match &mut whole.kind {
                ExprKind::Frame { body, .. } => &mut **body,
                _ => &mut whole,
            };
            let first = std::mem::replace(start, at.unspecified());
            *start = at.sequence(vec![first, inner(x)?]);
            Ok(whole)
        })
    }

    fn finish(&mut self, mut body: Body, span: Span) -> Result<Expr> {
        while !self.waits()
            && let Some((context, task)) = body.tasks.pop()
        {
            (body.context, self.module) = (context, context.module);
            self.nested(context.depth, span, |x| task(x, &mut body))?;
        }
        if self.waits() {
            return self.hole(span, move |x| x.finish(body, span));
        }
        let steps = body.steps.into_iter().map(|(module, step)| {
            self.module = module;
            self.nested(0, span, step)
        });
        Ok(At(span).frame(body.variables, steps.collect::<Result<_>>()?))
    }

    fn scan_all(&mut self, forms: Vec<Form>, body: &mut Body) -> Result<()> {
        // The first pass must not take a call of such a name for a macro use or a definition.
        for form in &forms {
            if let Some(name) = self.syntax_hidden_by(form)
                && let Some(identifier) = name.identifier()
            {
                self.reserve(identifier, name.span, body)?;
            }
        }
        for form in forms.into_iter().rev() {
            body.next(move |x, body| x.scan(&form, body));
        }
        Ok(())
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
        if self.waits() {
            body.next(move |x, body| x.scan(&form, body));
            return Ok(());
        }
        let before = (body.steps.len(), body.tasks.len());
        match keyword.map(|keyword| (keyword, keyword.role)) {
            Some((keyword, Role::Definition(scan))) => {
                scan(self, &Use::new(keyword, &form)?, body)?
            }
            Some((keyword, Role::Directive(scan))) if body.top_level => {
                self.nested(1, form.span, |x| scan(x, &Use::new(keyword, &form)?, body))?;
            }
            Some((keyword, Role::Splice(select))) => {
                let forms = select(self, &Use::new(keyword, &form)?)?;
                self.splice(forms, form.span, body);
            }
            _ => {
                let (span, form) = (form.span, form.clone());
                body.evaluate(span, move |x| x.expression(&form));
            }
        }
        // A form that leaves nothing to run still keeps the one before it from being the last.
        if (body.steps.len(), body.tasks.len()) == before {
            body.push(At(form.span).unspecified());
        }
        Ok(())
    }

    fn splice(&mut self, mut forms: &[Form], span: Span, body: &mut Body) {
        if self.is_lazy {
            let (definitions, rest) = forms.split_at(self.leading_definitions(forms));
            if rest.len() > 1 {
                let rest = rest.to_vec();
                let whole =
                    move |x: &mut Self| Ok(x.sequence(&rest, span)?.standing_for(Surface::Begin));
                body.next(move |_, body| {
                    body.evaluate(span, whole);
                    Ok(())
                });
                forms = definitions;
            }
        }
        if !forms.is_empty() {
            body.splice(forms.to_vec());
        }
    }

    /// Makes a name one of the body's variables, or a global one at the top level.
    pub(super) fn declare(
        &mut self,
        identifier: &Identifier,
        span: Span,
        body: &mut Body,
    ) -> Result<Target> {
        Ok(match self.reserve(identifier, span, body)? {
            Target::First(variable) if !body.initialized.insert(variable.id) => {
                Target::Again(variable)
            }
            target => target,
        })
    }

    fn reserve(&mut self, identifier: &Identifier, span: Span, body: &mut Body) -> Result<Target> {
        let name = &identifier.name;
        if self.scopes.level() == 0 {
            let (variable, hides_used) = self.globals.define_variable(identifier, self.module);
            if hides_used {
                let message = format!(
                    "earlier forms used `{name}` as a keyword, and this definition does not change them"
                );
                self.warn(message, span);
            }
            return Ok(Target::Global(variable));
        }
        if let Some(Meaning::Local(variable)) = self.scopes.innermost(identifier) {
            return Ok(Target::First(variable.clone()));
        }
        let variable = self.bind(identifier, span)?;
        body.variables.push(variable.clone());
        Ok(Target::First(variable))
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
    let (form, name) = (form.owned(), identifier.name.clone());
    body.later(move |x| {
        let form = form.borrow();
        let value = match form.parts[0].identifier() {
            Some(_) => x.sequence(&form.parts[1..], form.span)?,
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
