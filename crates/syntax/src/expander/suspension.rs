//! Forms that wait for code to run: a macro's procedure, or a file that is required.
//!
//! This crate runs no code. A part of a form that needs an answer leaves a hole, and the rest
//! is expanded. The form is then put aside, and expands to a question, which ends by evaluating
//! `(#%resume TICKET ANSWER)`. That fills one hole, so no part is expanded twice.

use rustc_hash::FxHashMap;

use super::build::At;
use super::form::Form;
use super::globals::{Changes, ModuleId};
use super::scope::{ScopeId, Scopes};
use super::{Expander, procedures};
use crate::error::Result;
use crate::{Expr, ExprKind, LambdaKind, Span, descend};

pub(super) const RESUME: &str = "#%resume";

/// The body of the `lambda` that stands in a hole. A `lambda` can take the name that it is defined
/// under, for the filling to have. Its number of optional parameters is the hole's ticket.
const HOLE: &str = "#%hole";

#[derive(Default)]
pub(super) struct Suspensions {
    /// By the ticket of the question that is being answered.
    waiting: FxHashMap<usize, Suspended>,
    tickets: usize,
    /// Asked by the part that is being expanded, which must now leave a hole.
    question: Option<(usize, Expr)>,
    /// For the part that is being resumed.
    pub answer: Option<Form>,
    new_holes: Vec<Hole>,
    /// How many answers in a row have each been one more use of a macro's procedure.
    pub repeats: usize,
}

/// What expands the part that belongs in a hole.
type Rest = Box<dyn FnOnce(&mut Expander) -> Result<Expr>>;

struct Hole {
    ticket: usize,
    question: Expr,
    rest: Rest,
    scope: Option<ScopeId>,
    module: ModuleId,
    depth: usize,
    repeats: usize,
}

/// A top-level form's expansion, with holes.
pub(super) struct Draft {
    whole: Expr,
    /// The next is the last.
    holes: Vec<Hole>,
    fillings: FxHashMap<usize, Expr>,
}

struct Suspended {
    draft: Draft,
    scopes: Scopes,
    changes: Changes,
    fuel: usize,
}

impl From<Expr> for Draft {
    fn from(whole: Expr) -> Draft {
        Draft {
            whole,
            holes: Vec::new(),
            fillings: FxHashMap::default(),
        }
    }
}

impl Suspensions {
    /// Forgets what a form that failed has left.
    pub fn begin_form(&mut self) {
        (self.question, self.answer, self.repeats) = (None, None, 0);
        self.new_holes.clear();
    }
}

impl Expander {
    /// `question` is given the ticket. Whoever finds that the expander [waits](Self::waits)
    /// leaves a [hole](Self::hole).
    pub(super) fn ask(&mut self, question: impl FnOnce(usize) -> Expr) {
        let ticket = self.suspensions.tickets;
        self.suspensions.tickets += 1;
        self.suspensions.question = Some((ticket, question(ticket)));
    }

    pub(super) fn waits(&self) -> bool {
        self.suspensions.question.is_some()
    }

    /// Stands for what `rest` will give, in the present scope, once the answer has come.
    pub(super) fn hole(
        &mut self,
        span: Span,
        rest: impl FnOnce(&mut Expander) -> Result<Expr> + 'static,
    ) -> Result<Expr> {
        let Some((ticket, question)) = self.suspensions.question.take() else {
            return rest(self);
        };
        self.suspensions.new_holes.push(Hole {
            ticket,
            question,
            rest: Box::new(rest),
            scope: self.scopes.current(),
            module: self.module,
            depth: self.depth,
            repeats: std::mem::take(&mut self.suspensions.repeats),
        });
        let at = At(span);
        let mark = at.expr(ExprKind::Library(HOLE));
        let mut lambda = at.lambda(LambdaKind::Body, Vec::new(), mark);
        lambda.optional = ticket;
        Ok(lambda.into())
    }

    /// Goes on with the form that `form` brings an answer for, if it does.
    pub(super) fn resume(&mut self, form: &Form) -> Option<Result<Draft>> {
        let (RESUME, [ticket, answer]) = form.tagged()? else {
            return None;
        };
        let suspended = self.suspensions.waiting.remove(&ticket.index()?)?;
        let mut draft = suspended.draft;
        let hole = draft.holes.pop()?;
        (self.scopes, self.fuel) = (suspended.scopes, suspended.fuel);
        self.globals.changes = suspended.changes;
        self.scopes.return_to(hole.scope);
        (self.module, self.depth) = (hole.module, hole.depth);
        self.suspensions.answer = Some(answer.clone());
        self.suspensions.repeats = hole.repeats;
        Some((hole.rest)(self).map(|filling| {
            draft.fillings.insert(hole.ticket, filling);
            draft
        }))
    }

    /// The whole expansion, or else the next question.
    pub(super) fn complete(&mut self, mut draft: Draft) -> Expr {
        let new_holes = self.suspensions.new_holes.drain(..);
        draft.holes.extend(new_holes.rev());
        let Some(next) = draft.holes.last_mut() else {
            self.globals.keep_form();
            fill(&mut draft.whole, &mut draft.fillings);
            return draft.whole;
        };
        let nothing = At(next.question.span).unspecified();
        let (ticket, question) = (next.ticket, std::mem::replace(&mut next.question, nothing));
        let suspended = Suspended {
            draft,
            scopes: std::mem::take(&mut self.scopes),
            changes: std::mem::take(&mut self.globals.changes),
            fuel: self.fuel,
        };
        self.suspensions.waiting.insert(ticket, suspended);
        question
    }
}

fn fill(expr: &mut Expr, fillings: &mut FxHashMap<usize, Expr>) {
    while let ExprKind::Lambda(lambda) = &expr.kind
        && matches!(lambda.body.kind, ExprKind::Library(HOLE))
        && let Some(filling) = fillings.remove(&lambda.optional)
    {
        *expr = match &lambda.name {
            Some(name) => procedures::named(filling, name),
            None => filling,
        };
    }
    if !fillings.is_empty() {
        descend(|| {
            parts(expr)
                .into_iter()
                .for_each(|part| fill(part, fillings))
        });
    }
}

fn parts(expr: &mut Expr) -> Vec<&mut Expr> {
    use ExprKind::*;
    match &mut expr.kind {
        Constant(_) | Unspecified | Local(_) | Free(_) | Library(_) => Vec::new(),
        Set { value, .. }
        | Define { value, .. }
        | Initialize { value, .. }
        | Frame { body: value, .. }
        | Delay(value)
        | DelayForce(value) => vec![value],
        Or(a, b)
        | ConsStream(a, b)
        | Temporary {
            value: a, body: b, ..
        } => vec![a, b],
        If {
            test,
            consequent,
            alternative,
        } => vec![test, consequent, alternative],
        Sequence(steps) => steps.iter_mut().collect(),
        Lambda(lambda) => vec![&mut lambda.body],
        CaseLambda(clauses) => clauses.iter_mut().map(|clause| &mut clause.body).collect(),
        Call(call) => [&mut *call.operator]
            .into_iter()
            .chain(&mut call.operands)
            .collect(),
        NamedLet {
            lambda, operands, ..
        } => [&mut lambda.body].into_iter().chain(operands).collect(),
    }
}
