//! Which operands can be evaluated at another time without changing a result, whatever the inputs.
//!
//! That needs every operand of the parameter to be *pure*: to have no effect, and to read nothing
//! that an effect can change. This is decided from the text, so code that never ran counts too.
//! Each piece of code is a node, and impurity spreads along edges to the code that may run it.
//! A call of a procedure that the text does not name may run any that is used as a value.

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_evaluator::{Declaration, Dialect, Pairs, Passing, Scope, Strategy};
use thunklab_run::Program;
use thunklab_syntax::{Expander, Expr, ExprKind, FileId, Lambda, LambdaKind, Name, Span, descend};

use super::library::{Reach, reach};
use super::slots::Slot;

type Node = usize;

/// Impure from the start.
const EFFECT: Node = 0;
/// Reading a pair, a vector or other data. It is impure if the program can change any.
const DATA: Node = 1;
/// Calling a procedure that is not known, or forcing a promise.
const UNKNOWN: Node = 2;
/// If this is impure, every operand is taken to be: the text does not show what runs when.
const EVERYTHING: Node = 3;
/// An error that the program asks for.
const RAISES: Node = 4;
/// Making an object, which `eq?` can tell from the one that a second evaluation makes.
const MAKES: Node = 5;

/// What is known of all the operands of a parameter. Each field says that they have no effect.
#[derive(Clone, Copy)]
pub(super) struct Purity {
    /// They call no `error` either, so they need not be evaluated at all.
    pub may_delay: bool,
    /// If they are evaluated anyway, it does not matter when.
    pub may_hasten: bool,
    /// They make no object, so it does not matter how often.
    pub may_share: bool,
}

/// Each file is expanded by itself, so these leave it unknown what an imported name stands for.
const HIDES_CODE: [&str; 4] = ["(only-in", "(prefix", "(rename", "(submod"];

#[derive(Clone, PartialEq, Eq, Hash)]
enum Variable {
    Local(u32),
    Global(Name),
    Library(&'static str),
}

struct Procedure {
    body: Node,
    /// For each parameter, and then the rest parameter, a node for all its operands.
    parameters: Vec<Node>,
    has_rest: bool,
}

/// A variable is read, or called with these operands.
struct Mention {
    variable: Variable,
    operands: Option<Vec<Node>>,
    within: Node,
}

#[derive(Default)]
struct Graph {
    nodes: usize,
    /// From a node to those that are impure if it is.
    edges: FxHashMap<Node, Vec<Node>>,
    procedures: Vec<Procedure>,
    /// For each defined variable, its position in `procedures` if its value is a `lambda`.
    definitions: FxHashMap<Variable, Option<usize>>,
    assigned: FxHashSet<Variable>,
    mentions: Vec<Mention>,
    reaches: FxHashMap<Name, Reach>,
    /// The procedures that are used as values.
    escaping: FxHashSet<usize>,
    /// By position, the operands of all calls of unknown procedures.
    unknown_operands: Vec<Node>,
    /// Each parameter's text, its node, and its declaration.
    parameters: Vec<(Span, Node, Option<Declaration>)>,
}

/// For each slot. `default` is how `under` passes a plain parameter.
/// The files that the program loads are known only once it has run.
pub(super) fn purity(
    program: &Program,
    under: &dyn Strategy,
    default: Passing,
    slots: &[Slot],
) -> Vec<Purity> {
    let loaded = program.sandbox.files.loaded();
    let own = program.sources.iter().map(|it| (it.name(), it.text()));
    let texts = loaded.iter().map(|(name, text)| (&**name, &**text));
    let (names, texts): (Vec<&str>, Vec<&str>) = texts.chain(own).unzip();
    let mut graph = Graph::of(program, &texts, under);
    let place = |(at, slot): (usize, &'_ Slot)| {
        let file = names.iter().rposition(|&name| name == slot.place.file());
        ((file, slot.name_range.start), at)
    };
    let positions: FxHashMap<_, _> = slots.iter().enumerate().map(place).collect();
    let mut nodes = vec![Vec::new(); slots.len()];
    for (span, node, declaration) in std::mem::take(&mut graph.parameters) {
        let slot = positions.get(&(Some(span.file.0 as usize), span.start as usize));
        // A thunk can be kept in any variable, and so be forced by any code.
        if declaration.map_or(default, Passing::from) != Passing::Value
            || slot.is_some_and(|&slot| slots[slot].like != Passing::Value)
        {
            graph.edge(node, EVERYTHING);
        }
        slot.inspect(|&&slot| nodes[slot].push(node));
    }
    let [raising, acting, making] = [RAISES, EFFECT, MAKES].map(|it| graph.impure([EFFECT, it]));
    let purity = |nodes: &Vec<Node>| {
        let is_clear =
            |of: &[bool]| !nodes.is_empty() && !nodes.iter().chain([&EVERYTHING]).any(|&it| of[it]);
        Purity {
            may_delay: is_clear(&raising),
            may_hasten: is_clear(&acting),
            may_share: is_clear(&making),
        }
    };
    nodes.iter().map(purity).collect()
}

impl Graph {
    fn of(program: &Program, texts: &[&str], under: &dyn Strategy) -> Self {
        let declared = || program.sources.iter().find_map(|it| Dialect::of(it.text()));
        let dialect = (program.options.dialect.or_else(declared)).unwrap_or_default();
        let memory = program.options.limits.memory;
        let mut expander = Expander::new(dialect).within(memory);
        let mut graph = Self {
            nodes: MAKES + 1,
            ..Self::default()
        };
        graph.edge(DATA, UNKNOWN);
        graph.edge(MAKES, UNKNOWN);
        if under.scope() != Scope::Lexical {
            graph.edge(EFFECT, EVERYTHING);
        }
        let (top_level, keywords) = (graph.node(), expander.keywords());
        for (text, file) in texts.iter().zip((0..).map(FileId)) {
            if HIDES_CODE.iter().any(|form| text.contains(form)) {
                graph.edge(EFFECT, EVERYTHING);
            }
            expander.open_program(file, text);
            while let Some(datum) = expander.read(file, text) {
                match datum.and_then(|datum| expander.expand(&datum)) {
                    Ok(expr) => graph.walk(&expr, top_level),
                    Err(_) => graph.edge(EFFECT, EVERYTHING),
                }
            }
        }
        for mention in std::mem::take(&mut graph.mentions) {
            // The files were not expanded in the order that they run, so a macro may be missed.
            if let Variable::Global(name) = &mention.variable
                && expander.is_keyword(name)
                && !keywords.iter().any(|it| **it == **name)
            {
                graph.edge(EFFECT, EVERYTHING);
            }
            graph.resolve(mention, under.pairs() != Pairs::Strict);
        }
        for procedure in std::mem::take(&mut graph.escaping) {
            graph.call(procedure, &graph.unknown_operands.clone(), UNKNOWN);
        }
        graph
    }

    fn node(&mut self) -> Node {
        self.nodes += 1;
        self.nodes - 1
    }

    fn edge(&mut self, from: Node, to: Node) {
        self.edges.entry(from).or_default().push(to);
    }

    fn impure(&self, causes: [Node; 2]) -> Vec<bool> {
        let (mut impure, mut pending) = (vec![false; self.nodes], causes.to_vec());
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut impure[node], true) {
                pending.extend(self.edges.get(&node).into_iter().flatten());
            }
        }
        impure
    }

    fn walk(&mut self, expr: &Expr, within: Node) {
        use ExprKind::{CaseLambda, Delay, DelayForce};
        if let ExprKind::Lambda(_) | CaseLambda(_) | Delay(_) | DelayForce(_) = expr.kind {
            self.edge(MAKES, within);
        }
        descend(|| match &expr.kind {
            ExprKind::Local(_) | ExprKind::Free(_) | ExprKind::Library(_) => {
                self.mention(variable(expr), None, within);
            }
            ExprKind::Set { target, value } => {
                self.edge(EFFECT, within);
                self.assigned.extend(variable(target));
                self.walk(value, within);
            }
            ExprKind::Define { name, value } => {
                self.define(Variable::Global(name.clone()), value, within);
            }
            ExprKind::Initialize { variable, value } => {
                self.define(Variable::Local(variable.id), value, within);
            }
            ExprKind::Lambda(lambda) => self.escape(lambda),
            ExprKind::CaseLambda(clauses) => clauses.iter().for_each(|it| self.escape(it)),
            ExprKind::Call(call) => {
                let operands = self.operands(&call.operands, within);
                if let ExprKind::Lambda(lambda) = &call.operator.kind {
                    let procedure = self.procedure(lambda);
                    self.call(procedure, &operands, within);
                } else if let Some(variable) = variable(&call.operator) {
                    self.mention(Some(variable), Some(operands), within);
                } else {
                    self.walk(&call.operator, within);
                    self.call_unknown(&operands, within);
                }
            }
            ExprKind::NamedLet {
                variable,
                lambda,
                operands,
            } => {
                let (procedure, operands) =
                    (self.procedure(lambda), self.operands(operands, within));
                self.call(procedure, &operands, within);
                (self.definitions).insert(Variable::Local(variable.id), Some(procedure));
            }
            ExprKind::Delay(body) | ExprKind::DelayForce(body) => self.walk(body, UNKNOWN),
            ExprKind::ConsStream(head, tail) => {
                let head = self.operands(std::slice::from_ref(head), within);
                self.mention(Some(Variable::Library("cons")), Some(head), within);
                self.walk(tail, UNKNOWN);
            }
            _ => (expr.children().into_iter()).for_each(|child| self.walk(child, within)),
        });
    }

    fn mention(&mut self, variable: Option<Variable>, operands: Option<Vec<Node>>, within: Node) {
        self.mentions.extend(variable.map(|variable| Mention {
            variable,
            operands,
            within,
        }));
    }

    fn operands(&mut self, operands: &[Expr], within: Node) -> Vec<Node> {
        let walk = |operand| {
            let node = self.node();
            self.edge(node, within);
            self.walk(operand, node);
            node
        };
        operands.iter().map(walk).collect()
    }

    fn define(&mut self, variable: Variable, value: &Expr, within: Node) {
        let procedure = match &value.kind {
            ExprKind::Lambda(lambda) => Some(self.procedure(lambda)),
            _ => {
                self.walk(value, within);
                None
            }
        };
        // A second definition is an assignment.
        if let Some(earlier) = self.definitions.insert(variable.clone(), procedure) {
            self.escaping.extend(earlier);
            self.assigned.insert(variable);
        }
    }

    fn procedure(&mut self, lambda: &Lambda) -> usize {
        let (body, mut parameters) = (self.node(), Vec::new());
        self.walk(&lambda.body, body);
        // Then the text does not say which variable a name reads, or which a `set!` changes.
        let mut ways = lambda
            .parameters
            .iter()
            .filter_map(|it| it.declaration.map(Passing::from));
        if lambda.kind == LambdaKind::Mu || ways.any(Passing::takes_location) {
            self.edge(EFFECT, EVERYTHING);
        }
        for parameter in lambda.parameters.iter().chain(&lambda.rest) {
            let node = self.node();
            (self.parameters).push((parameter.variable.span, node, parameter.declaration));
            parameters.push(node);
        }
        self.procedures.push(Procedure {
            body,
            parameters,
            has_rest: lambda.rest.is_some(),
        });
        if lambda.rest.is_some() {
            self.edge(MAKES, body);
        }
        self.procedures.len() - 1
    }

    fn escape(&mut self, lambda: &Lambda) {
        let procedure = self.procedure(lambda);
        self.escaping.insert(procedure);
    }

    fn call(&mut self, procedure: usize, operands: &[Node], within: Node) {
        self.edge(self.procedures[procedure].body, within);
        for (position, &operand) in operands.iter().enumerate() {
            let called = &self.procedures[procedure];
            let rest = called.parameters.last().filter(|_| called.has_rest);
            match called.parameters.get(position).or(rest) {
                Some(&parameter) => self.edge(operand, parameter),
                None => break,
            }
        }
    }

    fn call_unknown(&mut self, operands: &[Node], within: Node) {
        self.edge(UNKNOWN, within);
        for (position, &operand) in operands.iter().enumerate() {
            if position == self.unknown_operands.len() {
                let node = self.node();
                self.unknown_operands.push(node);
            }
            self.edge(operand, self.unknown_operands[position]);
        }
    }

    /// Only once every definition and assignment is known.
    fn resolve(&mut self, mention: Mention, pairs_are_lazy: bool) {
        let (variable, within) = (&mention.variable, mention.within);
        let is_assigned = self.assigned.contains(variable);
        if is_assigned {
            self.edge(EFFECT, within);
        }
        let defined = self.definitions.get(variable).copied();
        let library = match variable {
            Variable::Global(name) if defined.is_none() => Some(&**name),
            Variable::Library(name) => Some(*name),
            _ => None,
        };
        if let Some(name) = library {
            let user = mention.operands.as_ref().map_or(UNKNOWN, |_| within);
            match *self
                .reaches
                .entry(name.into())
                .or_insert_with(|| reach(name))
            {
                Reach::Nothing => {}
                Reach::MakesPairs => self.edge(MAKES, user),
                Reach::Raises => self.edge(RAISES, user),
                Reach::ReadsPairs => self.edge(DATA, user),
                Reach::Calls => self.edge(UNKNOWN, user),
                Reach::Effect => self.edge(EFFECT, user),
                Reach::ChangesData => [DATA, user]
                    .into_iter()
                    .for_each(|it| self.edge(EFFECT, it)),
                Reach::Control => self.edge(EFFECT, EVERYTHING),
            }
        }
        match (defined.flatten(), &mention.operands) {
            (Some(procedure), Some(operands)) if !is_assigned => {
                self.call(procedure, operands, within);
            }
            (None, Some(operands)) if library.is_some() && !is_assigned => {
                let delayed = operands.iter().filter(|_| pairs_are_lazy);
                delayed.for_each(|&operand| self.edge(operand, EVERYTHING));
            }
            (procedure, operands) => {
                self.escaping.extend(procedure);
                // An inner procedure is made anew by each call of the one around it.
                if procedure.is_some() && matches!(variable, Variable::Local(_)) {
                    self.edge(MAKES, within);
                }
                operands
                    .as_ref()
                    .inspect(|it| self.call_unknown(it, within));
            }
        }
    }
}

fn variable(expr: &Expr) -> Option<Variable> {
    match &expr.kind {
        ExprKind::Local(variable) => Some(Variable::Local(variable.id)),
        ExprKind::Free(name) => Some(Variable::Global(name.clone())),
        ExprKind::Library(name) => Some(Variable::Library(name)),
        _ => None,
    }
}
