//! Lowering: a core expression becomes a tree, by the program's rules or the library's.

mod lazy_racket;
mod locations;
mod operands;
mod procedures;
mod variables;

use rustc_hash::FxHashMap;
use thunklab_syntax::{Call, Dialect, Expr, ExprKind, Name, Span, descend};

use super::forms::applied_lambda;
use super::tree::{self, Let};
use super::{Compiler, Node, NodeKind, Probe, ThunkKind, Tree, VarId};
use crate::heap::Kind;
use crate::runtime::Runtime;
use crate::value::Value;
use crate::{Demand, Detail, ExprId, Memo, Order, Pairs, Passing, Procedure, Sequence, data};

pub(super) struct Lowerer<'a> {
    compiler: &'a mut Compiler,
    runtime: &'a mut Runtime,
    /// The library definition that is being lowered. `None` for a program.
    library: Option<Name>,
    /// By the expander's numbers for variables.
    bindings: FxHashMap<u32, variables::Binding>,
    captured_constants: FxHashMap<ExprId, VarId>,
    /// For each parameter that is a copy, the variable that holds its argument.
    arguments: FxHashMap<VarId, VarId>,
    /// The variables that hold the dynamic environment, and the number of the watched frame.
    env: Option<VarId>,
    frame: Option<VarId>,
    /// How many procedures enclose the text whose calls may not see the variables around them.
    level: u32,
    /// How many `lambda`s have been lowered.
    lambdas: u32,
    lazy: lazy_racket::Marks,
    span: Span,
}

impl<'a> Lowerer<'a> {
    pub fn for_program(compiler: &'a mut Compiler, runtime: &'a mut Runtime) -> Self {
        Self {
            compiler,
            runtime,
            library: None,
            bindings: FxHashMap::default(),
            captured_constants: FxHashMap::default(),
            arguments: FxHashMap::default(),
            env: None,
            frame: None,
            level: 0,
            lambdas: 0,
            lazy: lazy_racket::Marks::default(),
            span: Span::default(),
        }
    }

    pub fn for_library(compiler: &'a mut Compiler, runtime: &'a mut Runtime, name: &str) -> Self {
        Self {
            library: Some(name.into()),
            ..Self::for_program(compiler, runtime)
        }
    }

    fn node(&mut self, kind: NodeKind) -> Tree {
        self.compiler.nodes += 1;
        Node::new(kind, self.program_span(self.span))
    }

    fn program_span(&self, span: Span) -> Option<Span> {
        self.library.is_none().then_some(span)
    }

    fn immediate(&mut self, value: Value) -> Tree {
        self.node(NodeKind::Immediate(value))
    }

    fn watches_everything(&self) -> bool {
        self.compiler.rules.detail == Detail::Everything && self.library.is_none()
    }

    fn probe(&mut self, probe: Probe, operands: Vec<Tree>) -> Tree {
        let probe = self.compiler.add_probe(probe);
        self.node(NodeKind::Probe(probe, operands))
    }

    pub fn lower(&mut self, expr: &Expr) -> Tree {
        self.lower_with(expr, |this| this.lower_kind(expr))
    }

    /// Gives the nodes that `lower` makes the place of `expr`.
    fn lower_with(&mut self, expr: &Expr, lower: impl FnOnce(&mut Self) -> Tree) -> Tree {
        let outer = std::mem::replace(&mut self.span, expr.span);
        let mut tree = descend(|| lower(self));
        if self.watches_everything() {
            let frame = self.frame_number();
            tree = self.node(NodeKind::Watch(expr.id(), frame, tree));
        }
        tree = self.delayed_if_marked(expr, tree);
        self.span = outer;
        tree
    }

    fn lower_all(&mut self, exprs: &[Expr]) -> Vec<Tree> {
        exprs.iter().map(|expr| self.lower(expr)).collect()
    }

    fn forced(&mut self, demand: Demand, expr: &Expr) -> Tree {
        let tree = self.lower(expr);
        self.node(NodeKind::Force(demand, tree))
    }

    fn lower_kind(&mut self, expr: &Expr) -> Tree {
        if let Some(&var) = self.captured_constants.get(&expr.id()) {
            return self.node(NodeKind::Local(var));
        }
        let kind = match &expr.kind {
            ExprKind::Constant(datum) => {
                let value = data::literal(self.runtime, datum);
                if value.is_reference() {
                    NodeKind::Constant(self.compiler.code.add_constant(value))
                } else {
                    NodeKind::Immediate(value)
                }
            }
            ExprKind::Unspecified => NodeKind::Immediate(Value::UNSPECIFIED),
            ExprKind::Local(_) | ExprKind::Free(_) => return self.reference(expr),
            ExprKind::Library(name) => self.library_name(name),
            ExprKind::Set { target, value } => return self.assignment(target, value, expr.surface),
            ExprKind::Define { name, value } => return self.definition(name, value),
            ExprKind::Frame { variables, body } => return self.frame(variables, body),
            ExprKind::Initialize { variable, value } => {
                return self.initialize(variable, value, expr.surface, false);
            }
            ExprKind::If {
                test,
                consequent,
                alternative,
            } => {
                let test = self.lower(test);
                if let (NodeKind::Immediate(known), Some(_)) = (&test.kind, &self.library) {
                    return self.lower(if known.is_true() {
                        consequent
                    } else {
                        alternative
                    });
                }
                NodeKind::If(test, self.lower(consequent), self.lower(alternative))
            }
            ExprKind::Or(first, second) => NodeKind::Or(self.lower(first), self.lower(second)),
            ExprKind::Sequence(exprs) => {
                let trees = self.lower_all(exprs);
                return self.steps(expr, trees);
            }
            ExprKind::Temporary {
                variable,
                value,
                body,
            } => {
                let value = self.forced(Demand::Test, value);
                let var = self.declare_hidden(variable);
                NodeKind::Let(Let {
                    bindings: vec![(var, Passing::Value, value)],
                    counts_as_call: false,
                    body: self.lower(body),
                })
            }
            ExprKind::Lambda(lambda) => return self.lambda(lambda, None, false),
            ExprKind::CaseLambda(clauses) => {
                let clauses = clauses
                    .iter()
                    .map(|clause| self.lambda(clause, None, false));
                NodeKind::Build(Kind::CaseLambda, clauses.collect())
            }
            ExprKind::Call(call) => return self.call(call),
            ExprKind::NamedLet {
                variable,
                lambda,
                operands,
            } => {
                let trees = self.operands(None, operands);
                return self.entering_loop(expr, trees, |this, trees| {
                    this.named_let(variable, lambda, trees)
                });
            }
            ExprKind::Delay(delayed) => NodeKind::Build(
                Kind::Promise,
                vec![self.promised(self.compiler.rules.promises, delayed)],
            ),
            // Whoever forces it takes over the promise that it gives, so it need not remember that.
            ExprKind::DelayForce(delayed) => NodeKind::Build(
                Kind::ChainedPromise,
                vec![self.promised(Memo::Name, delayed)],
            ),
            ExprKind::ConsStream(head, rest) => NodeKind::Stream(
                self.forced(Demand::Primitive, head),
                self.promised(self.compiler.rules.promises, rest),
            ),
        };
        self.node(kind)
    }

    fn sequence(&mut self, mut trees: Vec<Tree>) -> Tree {
        // A declaration of an effect must not keep a small procedure from being inlined.
        if let ([first, rest], Some(_)) = (&trees[..], &self.library)
            && matches!(first.kind, NodeKind::Immediate(_))
        {
            return rest.clone();
        }
        if self.compiler.rules.sequence == Sequence::Forced && self.library.is_none() {
            for tree in trees.iter_mut().rev().skip(1) {
                *tree = self.node(NodeKind::Force(Demand::Sequence, tree.clone()));
            }
        }
        self.node(NodeKind::Sequence(trees))
    }

    /// The thunk of a promise.
    fn promised(&mut self, memo: Memo, delayed: &Expr) -> Tree {
        let delayed = self.lower(delayed);
        self.node(NodeKind::Delay(
            ThunkKind {
                is_promise: true,
                ..ThunkKind::operand(memo)
            },
            delayed,
        ))
    }

    fn library_name(&mut self, name: &str) -> NodeKind {
        let rules = self.compiler.rules;
        NodeKind::Immediate(match name {
            "%lazy-pairs?" => (rules.pairs != Pairs::Strict).into(),
            "%lazy-constructors?" => rules.lazy_constructors.into(),
            "%lazy-racket?" => rules.needs.lazy_racket.into(),
            "%left-to-right?" => (rules.order == Order::LeftToRight).into(),
            "%promises-remember?" => (rules.promises == Memo::Need).into(),
            "%racket?" => (self.runtime.dialect == Dialect::Racket).into(),
            "%environment" => Value::ENVIRONMENT,
            "%cut" => Value::CUT,
            "%empty-stream" => Value::EMPTY_STREAM,
            "%fields-remember?" => (rules.pairs == Pairs::Lazy(Memo::Need)).into(),
            _ => {
                return match self.compiler.link(self.runtime, name) {
                    Some(constant) => NodeKind::Constant(constant),
                    // No program can define this name, so the slip shows as an unbound variable.
                    None => NodeKind::Global(
                        self.compiler
                            .global(self.runtime, &format!("library {name}")),
                    ),
                };
            }
        })
    }

    fn call(&mut self, call: &Call) -> Tree {
        if let Some(lambda) = applied_lambda(call) {
            return self.applied_lambda(lambda, &call.operands);
        }
        if let (ExprKind::Free(name), Some(_)) = (&call.operator.kind, &self.library)
            && let Some(tree) = self.intrinsic(name, &call.operands)
        {
            return tree;
        }
        if let Some(tree) = self.case_test(call) {
            return tree;
        }
        let operator = self.lower(&call.operator);
        let operands = match call.operator.kind {
            ExprKind::Library("%print-values") if self.lazy_forms().is_some() => {
                return self.printing(&call.operands[0]);
            }
            ExprKind::Library("%delayed" | "%dropped" | "%true-if-delayed") => {
                self.operands(None, &call.operands)
            }
            ExprKind::Library(_) => self.lower_all(&call.operands),
            _ => self.operands(Some(&call.operator), &call.operands),
        };
        match self.compiler.rules.needs.lazy_racket {
            true => self.racket_call(call, operator, operands),
            false => self.call_node(operator, operands),
        }
    }

    /// A clause of `case` whose data are plain is a few comparisons, and needs no `memv`.
    fn case_test(&mut self, call: &Call) -> Option<Tree> {
        let (ExprKind::Library("memv"), [key, data]) = (&call.operator.kind, &call.operands[..])
        else {
            return None;
        };
        let (ExprKind::Local(_), ExprKind::Constant(data)) = (&key.kind, &data.kind) else {
            return None;
        };
        self.captured_constants.is_empty().then_some(())?;
        let list = data::value_of(self.runtime, data);
        let data: Vec<Value> = self.runtime.heap.items(list).collect();
        if self.watches_everything() || data.iter().any(|datum| datum.is_reference()) {
            return None;
        }
        let mut tests = data
            .into_iter()
            .map(|datum| {
                let same = self.library_name("eq?");
                let (same, operands) = (
                    self.node(same),
                    vec![self.lower(key), self.immediate(datum)],
                );
                self.call_node(same, operands)
            })
            .collect::<Vec<_>>()
            .into_iter()
            .rev();
        let last = tests.next()?;
        Some(tests.fold(last, |rest, test| self.node(NodeKind::Or(test, rest))))
    }

    fn call_node(&mut self, operator: Tree, operands: Vec<Tree>) -> Tree {
        let env = self.env;
        self.node(NodeKind::Call(tree::Call {
            operator,
            env,
            operands,
        }))
    }

    /// The forms that only the library has.
    fn intrinsic(&mut self, name: &str, operands: &[Expr]) -> Option<Tree> {
        let pairs = match self.compiler.rules.in_strict_module {
            true => Pairs::Strict,
            false => self.compiler.rules.pairs,
        };
        let kind = match (name, operands, pairs) {
            ("%force", [value], _) | ("%field", [value], Pairs::Strict) => {
                NodeKind::Force(Demand::Primitive, self.lower(value))
            }
            ("%effect", [_], _) => NodeKind::Immediate(Value::UNSPECIFIED),
            ("%field", [value], Pairs::Lazy(memo)) => {
                NodeKind::Delay(ThunkKind::operand(memo), self.lower(value))
            }
            ("%count-call", [], _) => {
                let continuation = Procedure {
                    name: Some("continuation".into()),
                    span: None,
                    is_let: false,
                    parameters: Vec::new(),
                };
                let nothing = self.immediate(Value::UNSPECIFIED);
                NodeKind::Let(Let {
                    bindings: Vec::new(),
                    counts_as_call: true,
                    body: self.announced(continuation, &[], nothing),
                })
            }
            (
                "%export",
                [
                    name,
                    Expr {
                        kind: ExprKind::Lambda(lambda),
                        ..
                    },
                ],
                _,
            ) => {
                let operator = self.library_name("%export");
                let operator = self.node(operator);
                let operands = vec![self.lower(name), self.lambda(lambda, None, true)];
                return Some(self.call_node(operator, operands));
            }
            _ => return None,
        };
        Some(self.node(kind))
    }
}
