//! The program's expressions as they are shown: core forms, with `let`, `cond`, `and` and their
//! kin put back where the text has them.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use thunklab_evaluator::{ExprId, View};
use thunklab_syntax::{
    Call, Dialect, Expr, ExprKind, Lambda, LambdaKind, Name, Surface, Variable, descend,
    symbol_text,
};

use super::constants::written;

#[derive(Default)]
pub(super) struct Code {
    /// It decides which names need bars.
    pub dialect: Dialect,
    nodes: Vec<Node>,
    by_expr: HashMap<ExprId, NodeId>,
    /// The variables that some `set!` assigns.
    assigned: HashSet<u32>,
    /// An [`ExprId`] is an address, so the code has to stay.
    kept: Vec<Rc<Expr>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId(usize);

pub(super) struct Node {
    pub kind: Kind,
    pub role: Role,
    pub look: Piece,
}

pub(super) enum Kind {
    Constant,
    /// With its variable's number, if the text binds it.
    Name(Name, Option<u32>),
    Lambda,
    Call,
    /// With the branch that a true test leads to. `or` has none.
    Conditional(Option<NodeId>),
    Sequence(Vec<NodeId>),
    /// A `set!` or a definition.
    Assignment,
    /// Names a value without a frame.
    Temporary(u32),
    Other,
}

/// What becomes of the expression around it when it begins.
pub(super) enum Role {
    /// That waits for its value.
    Part,
    /// It takes the place of that, as a branch does.
    Successor,
    /// It takes the place of a call, in a frame with these parameters.
    Body(Vec<Variable>),
}

pub(super) enum Piece {
    Word(Rc<str>),
    Node(NodeId),
    List(Vec<Piece>),
    /// The parts of a node after its keyword, if it has this keyword, and else the node.
    Spliced(&'static str, NodeId),
    Binder(Variable),
    /// Within sight of the node's binders.
    Scope(Box<Piece>),
}

fn word(text: &str) -> Piece {
    Piece::Word(text.into())
}

fn form(keyword: &str, rest: impl IntoIterator<Item = Piece>) -> Piece {
    Piece::List([word(keyword)].into_iter().chain(rest).collect())
}

impl std::ops::Index<NodeId> for Code {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}

impl Code {
    pub fn find(&self, expr: ExprId) -> Option<NodeId> {
        self.by_expr.get(&expr).copied()
    }

    pub fn is_assigned(&self, variable: &Variable) -> bool {
        self.assigned.contains(&variable.id)
    }

    pub fn learn(&mut self, expr: &Rc<Expr>, view: &View) {
        self.kept.push(expr.clone());
        Converter { code: self, view }.node(expr, Role::Body(Vec::new()));
    }
}

struct Converter<'a> {
    code: &'a mut Code,
    view: &'a View<'a>,
}

impl Converter<'_> {
    fn node(&mut self, expr: &Expr, role: Role) -> NodeId {
        let (kind, look) = descend(|| self.convert(expr));
        let id = NodeId(self.code.nodes.len());
        self.code.nodes.push(Node { kind, role, look });
        self.code.by_expr.insert(ExprId::of(expr), id);
        id
    }

    fn part(&mut self, expr: &Expr) -> Piece {
        Piece::Node(self.node(expr, Role::Part))
    }

    fn name(&self, name: &str) -> Piece {
        word(&symbol_text(name, self.code.dialect))
    }

    fn convert(&mut self, expr: &Expr) -> (Kind, Piece) {
        match &expr.kind {
            ExprKind::Constant(datum) => (
                Kind::Constant,
                word(&written(datum, self.code.dialect, self.view)),
            ),
            ExprKind::Unspecified => (Kind::Constant, word("#!unspecific")),
            ExprKind::Library(name) => (Kind::Constant, word(name.trim_start_matches('%'))),
            ExprKind::Local(Variable { name, id, .. }) => {
                (Kind::Name(name.clone(), Some(*id)), word(name))
            }
            ExprKind::Free(name) => (Kind::Name(name.clone(), None), word(name)),
            ExprKind::Set { target, value } => {
                if let ExprKind::Local(variable) = &target.kind {
                    self.code.assigned.insert(variable.id);
                }
                let parts = [self.part(target), self.part(value)];
                (Kind::Assignment, form("set!", parts))
            }
            ExprKind::Define { name, value }
            | ExprKind::Initialize {
                variable: Variable { name, .. },
                value,
            } => {
                let parts = [self.name(name), self.part(value)];
                (Kind::Assignment, form("define", parts))
            }
            ExprKind::Frame { body, .. } => {
                (Kind::Other, Piece::Node(self.node(body, Role::Successor)))
            }
            ExprKind::If {
                test,
                consequent,
                alternative,
            } => self.conditional(expr, test, Some(consequent), alternative),
            ExprKind::Or(test, alternative) => self.conditional(expr, test, None, alternative),
            ExprKind::Sequence(exprs) => {
                let role = |index| match exprs.len() - index {
                    1 => Role::Successor,
                    _ => Role::Part,
                };
                let steps = exprs.iter().enumerate();
                let steps = steps.map(|(index, step)| self.node(step, role(index)));
                (Kind::Sequence(steps.collect()), word("begin"))
            }
            ExprKind::Temporary {
                variable,
                value,
                body,
            } => {
                let binding = Piece::List(vec![Piece::Binder(variable.clone()), self.part(value)]);
                let body = Piece::Node(self.node(body, Role::Successor));
                let parts = [Piece::List(vec![binding]), Piece::Scope(body.into())];
                (Kind::Temporary(variable.id), form("let", parts))
            }
            ExprKind::Lambda(lambda) => (Kind::Lambda, form("lambda", self.clause(lambda))),
            ExprKind::CaseLambda(clauses) => {
                let clauses = clauses.iter();
                let clauses = clauses.map(|clause| Piece::List(self.clause(clause).into()));
                (Kind::Lambda, form("case-lambda", clauses))
            }
            ExprKind::Call(call) => (Kind::Call, self.call(call)),
            ExprKind::NamedLet {
                variable,
                lambda,
                operands,
            } => {
                let [bindings, body] = self.bindings(lambda, operands);
                let parts = [self.name(&variable.name), bindings, body];
                (Kind::Call, form("let", parts))
            }
            ExprKind::Delay(part) => (Kind::Other, form("delay", [self.part(part)])),
            ExprKind::DelayForce(part) => (Kind::Other, form("delay-force", [self.part(part)])),
            ExprKind::ConsStream(first, rest) => {
                let parts = [self.part(first), self.part(rest)];
                (Kind::Other, form("cons-stream", parts))
            }
        }
    }

    fn call(&mut self, call: &Call) -> Piece {
        match &call.operator.kind {
            ExprKind::Lambda(lambda) if lambda.kind == LambdaKind::Let => {
                form("let", self.bindings(lambda, &call.operands))
            }
            _ => {
                let parts = [&*call.operator].into_iter().chain(&call.operands);
                Piece::List(parts.map(|part| self.part(part)).collect())
            }
        }
    }

    fn body(&mut self, lambda: &Lambda) -> Piece {
        let parameters = lambda.parameters.iter().chain(&lambda.rest);
        let variables = parameters.map(|parameter| parameter.variable.clone());
        let body = self.node(&lambda.body, Role::Body(variables.collect()));
        Piece::Scope(Piece::Spliced("begin", body).into())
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
    ) -> (Kind, Piece) {
        let is_link = |expr: &Expr| expr.span == whole.span && expr.surface == Surface::Clause;
        let is_missing = |expr: &Expr| matches!(expr.kind, ExprKind::Unspecified);
        let test = self.part(test);
        let yes = consequent.map(|consequent| self.node(consequent, Role::Successor));
        let no = self.node(alternative, Role::Successor);
        let body = |node| Piece::Spliced("begin", node);
        let look = match (whole.surface, yes) {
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
        };
        (Kind::Conditional(yes), look)
    }
}

fn binder(parameter: &thunklab_syntax::Parameter) -> Piece {
    let name = Piece::Binder(parameter.variable.clone());
    match parameter.declaration {
        Some(declaration) => Piece::List(vec![name, word(declaration.name())]),
        None => name,
    }
}
