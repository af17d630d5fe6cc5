//! The program's expressions as they are shown: core forms, with `let`, `cond`, `and` and their
//! kin put back where the text has them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_evaluator::View;
use thunklab_syntax::{
    Call, Dialect, Expr, ExprId, ExprKind, Lambda, LambdaKind, Surface, Variable, descend,
    symbol_text,
};

use super::constants::written;
use super::streams::Unseen;

/// How each expression is written, with a gap for each of its parts.
#[derive(Default)]
pub(super) struct Templates {
    /// It decides which names need bars.
    pub dialect: Dialect,
    pieces: FxHashMap<ExprId, Piece>,
    /// The variables that a `letrec` or a body defines.
    pub blocks: FxHashMap<ExprId, Vec<Variable>>,
    /// The variable that an inner definition or a named `let` gives its value.
    pub defines: FxHashMap<ExprId, Variable>,
    /// The `lambda` that a named `let` stands for.
    pub loops: FxHashMap<ExprId, Piece>,
    /// The expression that makes the procedure with each body.
    pub makers: FxHashMap<ExprId, ExprId>,
    pub unseen: FxHashMap<ExprId, Unseen>,
    /// The global names that the program uses.
    pub globals: FxHashSet<Rc<str>>,
}

#[derive(Clone)]
pub(super) enum Piece {
    Word(Rc<str>),
    Node(ExprId),
    List(Vec<Piece>),
    /// The parts of a node after its keyword, if it has this keyword, and else the node.
    Spliced(&'static str, ExprId),
    /// A procedure's body, whose definitions need no `let` around them.
    Body(ExprId),
    /// A global's value, within which the local procedures that it uses are defined.
    Closed(ExprId),
    Definition(Variable, ExprId),
    Name(Variable),
    Binder(Variable),
    /// Within sight of the node's binders.
    Scope(Box<Piece>),
}

pub(super) fn word(text: &str) -> Piece {
    Piece::Word(text.into())
}

pub(super) fn form(keyword: &str, rest: impl IntoIterator<Item = Piece>) -> Piece {
    Piece::List([word(keyword)].into_iter().chain(rest).collect())
}

impl Templates {
    pub fn get(&self, expr: ExprId) -> Option<&Piece> {
        self.pieces.get(&expr)
    }

    pub fn add(&mut self, form: &Expr, view: &View) {
        Converter {
            templates: self,
            view,
        }
        .node(form);
    }
}

pub(super) struct Converter<'a> {
    pub templates: &'a mut Templates,
    view: &'a View<'a>,
}

impl Converter<'_> {
    pub fn node(&mut self, expr: &Expr) -> ExprId {
        let piece = descend(|| self.convert(expr));
        self.templates.pieces.insert(expr.id(), piece);
        let bodies = expr.lambdas().iter().map(|it| (it.body.id(), expr.id()));
        self.templates.makers.extend(bodies);
        expr.id()
    }

    pub fn part(&mut self, expr: &Expr) -> Piece {
        Piece::Node(self.node(expr))
    }

    fn global(&mut self, name: &str) -> Piece {
        self.templates.globals.insert(name.into());
        word(&symbol_text(name, self.templates.dialect))
    }

    fn keyword_and_children(&mut self, keyword: &str, expr: &Expr) -> Piece {
        form(keyword, expr.children().into_iter().map(|it| self.part(it)))
    }

    fn convert(&mut self, expr: &Expr) -> Piece {
        match &expr.kind {
            ExprKind::Constant(datum) => word(&written(datum, self.templates.dialect, self.view)),
            ExprKind::Unspecified => word("#!unspecific"),
            ExprKind::Library(name) => self.global(name.trim_start_matches('%')),
            ExprKind::Free(name) => self.global(name),
            ExprKind::Local(variable) => Piece::Name(variable.clone()),
            ExprKind::Define { name, value } => {
                let value = Piece::Closed(self.node(value));
                form("define", [self.global(name), value])
            }
            ExprKind::Initialize { variable, value } => {
                self.templates.defines.insert(expr.id(), variable.clone());
                Piece::Definition(variable.clone(), self.node(value))
            }
            ExprKind::Frame { variables, body } => self.block(expr, variables, body),
            ExprKind::If {
                test,
                consequent,
                alternative,
            } => self.conditional(expr, test, Some(consequent), alternative),
            ExprKind::Or(test, alternative) => self.conditional(expr, test, None, alternative),
            ExprKind::Temporary {
                variable,
                value,
                body,
            } => {
                let binding = Piece::List(vec![Piece::Binder(variable.clone()), self.part(value)]);
                form(
                    "let",
                    [
                        Piece::List(vec![binding]),
                        Piece::Scope(self.part(body).into()),
                    ],
                )
            }
            ExprKind::Lambda(lambda) => form("lambda", self.clause(lambda)),
            ExprKind::CaseLambda(clauses) => form(
                "case-lambda",
                clauses.iter().map(|it| Piece::List(self.clause(it).into())),
            ),
            ExprKind::Call(call) => self.even_stream(expr).unwrap_or_else(|| self.call(call)),
            ExprKind::NamedLet {
                variable,
                lambda,
                operands,
            } => {
                let [bindings, body] = self.bindings(lambda, operands);
                let formals = Piece::List(lambda.parameters.iter().map(binder).collect());
                let procedure = form("lambda", [formals, body.clone()]);
                self.templates.loops.insert(expr.id(), procedure);
                self.templates.defines.insert(expr.id(), variable.clone());
                form("let", [Piece::Binder(variable.clone()), bindings, body])
            }
            ExprKind::Set { .. } => self.keyword_and_children("set!", expr),
            ExprKind::Sequence(_) => self.keyword_and_children("begin", expr),
            ExprKind::Delay(_) => self.keyword_and_children("delay", expr),
            ExprKind::DelayForce(_) => self.keyword_and_children("delay-force", expr),
            ExprKind::ConsStream(..) => self.keyword_and_children("cons-stream", expr),
        }
    }

    /// A `letrec` is shown as it is written until it begins, and then as a body's definitions are.
    fn block(&mut self, whole: &Expr, variables: &[Variable], body: &Expr) -> Piece {
        let definitions = self.part(body);
        self.templates.blocks.insert(body.id(), variables.to_vec());
        let steps = body.children();
        let (Surface::Letrec, Some((last, steps))) = (whole.surface, steps.split_last()) else {
            return definitions;
        };
        self.templates.blocks.insert(whole.id(), variables.to_vec());
        let values = steps.iter().flat_map(|step| step.children());
        let bindings = variables.iter().zip(values).map(|(name, value)| {
            Piece::List(vec![Piece::Name(name.clone()), Piece::Node(value.id())])
        });
        form(
            "letrec",
            [Piece::List(bindings.collect()), Piece::Body(last.id())],
        )
    }

    fn call(&mut self, call: &Call) -> Piece {
        match &call.operator.kind {
            ExprKind::Lambda(lambda) if lambda.kind == LambdaKind::Let => {
                form("let", self.bindings(lambda, &call.operands))
            }
            // Its second operand is the expander's own.
            ExprKind::Library("%require") => {
                form("require", call.operands.first().map(|path| self.part(path)))
            }
            _ => {
                let parts = [&*call.operator].into_iter().chain(&call.operands);
                Piece::List(parts.map(|part| self.part(part)).collect())
            }
        }
    }

    fn body(&mut self, lambda: &Lambda) -> Piece {
        Piece::Scope(Piece::Body(self.node(&lambda.body)).into())
    }

    fn bindings(&mut self, lambda: &Lambda, operands: &[Expr]) -> [Piece; 2] {
        let pairs = lambda.parameters.iter().zip(operands);
        let bindings = pairs.map(|(name, value)| Piece::List(vec![binder(name), self.part(value)]));
        [Piece::List(bindings.collect()), self.body(lambda)]
    }

    fn clause(&mut self, lambda: &Lambda) -> [Piece; 2] {
        let mut formals: Vec<Piece> = lambda.parameters.iter().map(binder).collect();
        if lambda.optional > 0 {
            formals.insert(formals.len() - lambda.optional, word("#!optional"));
        }
        let formals = match &lambda.rest {
            Some(rest) if formals.is_empty() => binder(rest),
            Some(rest) => Piece::List(
                formals
                    .into_iter()
                    .chain([word("."), binder(rest)])
                    .collect(),
            ),
            None => Piece::List(formals),
        };
        [formals, self.body(lambda)]
    }

    /// A derived form gives each link of its chain the place of the whole.
    fn conditional(
        &mut self,
        whole: &Expr,
        test: &Expr,
        consequent: Option<&Expr>,
        alternative: &Expr,
    ) -> Piece {
        let is_link = |expr: &Expr| expr.span == whole.span && expr.surface == Surface::Clause;
        let is_missing = |expr: &Expr| matches!(expr.kind, ExprKind::Unspecified);
        let test = self.part(test);
        let yes = consequent.map(|consequent| self.node(consequent));
        let no = self.node(alternative);
        let body = |node| Piece::Spliced("begin", node);
        match (whole.surface, yes) {
            (Surface::Clause, _) => {
                let clause = Piece::List([test].into_iter().chain(yes.map(body)).collect());
                let later = match alternative {
                    link if is_link(link) => Some(Piece::Spliced("cond", no)),
                    missing if is_missing(missing) => None,
                    _ => Some(form("else", [body(no)])),
                };
                form("cond", [clause].into_iter().chain(later))
            }
            (_, None) => form("or", [test, Piece::Spliced("or", no)]),
            (Surface::And, Some(yes)) => form("and", [test, Piece::Spliced("and", yes)]),
            (Surface::When, Some(yes)) => form("when", [test, body(yes)]),
            (Surface::Unless, _) => form("unless", [test, body(no)]),
            (_, Some(yes)) if is_missing(alternative) => form("if", [test, Piece::Node(yes)]),
            (_, Some(yes)) => form("if", [test, Piece::Node(yes), Piece::Node(no)]),
        }
    }
}

fn binder(parameter: &thunklab_syntax::Parameter) -> Piece {
    let name = Piece::Binder(parameter.variable.clone());
    match parameter.declaration {
        Some(declaration) => Piece::List(vec![name, word(declaration.name())]),
        None => name,
    }
}
