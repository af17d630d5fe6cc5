//! The compiler: core expressions to register code, for one strategy.
//!
//! A form is first [lowered](lower) to a [tree], which is where the strategy is asked its
//! questions. Each block of that tree is [emitted](emit) when it is first entered, so that
//! calls can be compiled for the procedures that the globals hold by then.

mod access;
mod block;
mod chains;
mod dynamic;
mod effects;
mod emit;
mod eval;
mod forms;
mod globals;
mod linking;
mod lower;
mod noticing;
mod probe;
mod signature;
mod survey;
mod tree;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_syntax::{Expr, ExprId, Span};

pub(crate) use access::{Access, Assignable, Mention};
pub(crate) use block::{Block, BlockKind, ThunkKind, tallied, watched};
use dynamic::DynamicNames;
pub(crate) use dynamic::FRAME_SLOT;
pub(crate) use probe::{Home, Probe, ThunkProbe};
pub(crate) use survey::Survey;
use survey::{ChangingNames, Locations, Needs};
pub(crate) use tree::VarId;
use tree::{Node, NodeKind, Tree, Var};

use crate::code::{BlockId, Code, Liveness, Note, Op, Pc, Reg};
use crate::runtime::Runtime;
use crate::sources::Sources;
use crate::value::Value;
use crate::{
    Constructors, Definitions, Demand, Detail, Memo, Order, Pairs, Passing, Place, Scope, Sequence,
    Strategy,
};

pub(crate) struct Compiler {
    pub code: Code,
    pub liveness: Liveness,
    pub globals: globals::Globals,
    pub sources: Sources,
    pub rules: Rules,
    pub signatures: signature::Signatures,
    pub probes: Vec<Probe>,
    pub accesses: Vec<Access>,
    /// Under dynamic scope: for the use of a name, where the text around it binds that name.
    pub lexical_binders: FxHashMap<Span, Span>,
    /// Where the heap is sampled: for each place that a call returns to, the variables in its registers.
    pub waiting: FxHashMap<Pc, Vec<(Reg, VarId)>>,
    pub strategy: Arc<dyn Strategy>,
    /// The one that gave way to it, by studying the program.
    pub unstudied: Option<Arc<dyn Strategy>>,
    /// The procedures that give a thunk in Racket's Lazy Racket, unless their caller forces it.
    pub delayed_bodies: FxHashSet<BlockId>,
    /// For each library procedure that [`noticing`] has met, whether it has an effect that shows.
    showing: RefCell<FxHashMap<BlockId, bool>>,
    dynamic_names: DynamicNames,
    changing: ChangingNames,
    evaluated: eval::Evaluated,
    blocks: Vec<Rc<Block>>,
    vars: Vec<Var>,
    linked: linking::Linked,
    /// The copies of library loops, by the loop, its parameter and the `lambda` that this holds.
    specialised: FxHashMap<(BlockId, VarId, BlockId), BlockId>,
    resumes: emit::Resumes,
    /// Calls whose operator has changed.
    stale: Vec<u32>,
    /// For the next expression that an observer is shown.
    next_id: ExprId,
    nodes: usize,
    strict_signature: u32,
    field_signature: u32,
    /// What a call of an unknown procedure is first compiled for.
    usual_signature: u32,
}

/// The answers that hold for a whole run.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    pub scope: Scope,
    pub pairs: Pairs,
    pub lazy_constructors: bool,
    pub definitions: Definitions,
    /// Code says which place makes each pair and object, and where variables are kept.
    pub samples_heap: bool,
    pub order: Order,
    pub sequence: Sequence,
    pub promises: Memo,
    pub detail: Detail,
    pub needs: Needs,
    /// Some name needs dynamic storage, so every call passes an environment first.
    pub passes_env: bool,
    /// It holds while a form is lowered that is from a strict module in a program of Lazy Racket.
    pub in_strict_module: bool,
}

impl Rules {
    /// How Lazy Racket's own forms delay, if the code is in that and the strategy lets them.
    pub fn lazy_forms(self) -> Option<Memo> {
        match self.pairs {
            Pairs::Lazy(memo) if self.needs.lazy_racket && !self.in_strict_module => Some(memo),
            _ => None,
        }
    }

    /// How many words a thunk has before its captures.
    pub fn own_words(self) -> usize {
        match self.detail {
            Detail::Nothing => 0,
            Detail::Tallies => tallied::SIZE,
            Detail::Thunks | Detail::Everything => watched::SIZE,
        }
    }

    /// Nothing looks at the run while it goes on, so code need not keep to the program's shape.
    pub fn is_unobserved(self) -> bool {
        self.detail == Detail::Nothing && !self.samples_heap
    }

    pub fn passes_locations(self) -> bool {
        self.needs.locations == Locations::Passed
    }

    fn binds_deeply(self) -> bool {
        self.scope == Scope::Deep && self.passes_env
    }

    /// How a parameter is passed, given how the strategy would.
    fn passing(self, asked: Passing) -> Passing {
        if asked.takes_location() && !self.passes_locations() {
            return Passing::Value;
        }
        asked
    }

    fn field_passing(self) -> Passing {
        match self.pairs {
            Pairs::Strict => Passing::Value,
            Pairs::Lazy(memo) => memo.into(),
        }
    }
}

impl Compiler {
    pub fn new(strategy: Arc<dyn Strategy>, survey: Survey, detail: Detail) -> Self {
        let needs = survey.needs(detail);
        let changing = survey.changing_names();
        let lazy_constructors = strategy.constructors() == Constructors::Lazy;
        let dynamic_names = survey.dynamic_names(needs, detail);
        let rules = Rules {
            scope: strategy.scope(),
            pairs: match strategy.pairs() {
                Pairs::Strict if lazy_constructors => Pairs::Lazy(Memo::Need),
                pairs => pairs,
            },
            lazy_constructors,
            definitions: strategy.definitions(),
            samples_heap: false,
            order: strategy.order(),
            sequence: strategy.sequence(),
            promises: strategy.promises(),
            detail,
            needs,
            passes_env: !dynamic_names.is_empty(),
            in_strict_module: false,
        };
        let usual = rules.passing(forms::usual_passing(&*strategy, None));
        let mut signatures = signature::Signatures::default();
        Self {
            strict_signature: signatures.number(Vec::new(), Passing::Value, 0),
            field_signature: signatures.number(Vec::new(), rules.field_passing(), 0),
            usual_signature: signatures.number(Vec::new(), usual, 0),
            code: Code::new(),
            liveness: Liveness::default(),
            globals: globals::Globals::default(),
            sources: Sources::default(),
            rules,
            signatures,
            probes: Vec::new(),
            accesses: Vec::new(),
            lexical_binders: FxHashMap::default(),
            strategy,
            unstudied: None,
            delayed_bodies: FxHashSet::default(),
            showing: RefCell::default(),
            dynamic_names,
            changing,
            waiting: FxHashMap::default(),
            evaluated: eval::Evaluated::default(),
            blocks: Vec::new(),
            vars: Vec::new(),
            linked: linking::Linked::default(),
            specialised: FxHashMap::default(),
            resumes: emit::Resumes::default(),
            stale: Vec::new(),
            next_id: ExprId(0),
            nodes: 0,
        }
    }

    /// A procedure of no operands that evaluates a form, and forces the result if there is a demand.
    pub fn compile_form(
        &mut self,
        runtime: &mut Runtime,
        form: &Expr,
        demand: Option<Demand>,
    ) -> Value {
        if self.rules.detail == Detail::Everything {
            self.next_id = form.number_from(self.next_id);
        }
        let block = lower::Lowerer::for_program(self, runtime).form(form, demand, &[]);
        self.redirect_stale(runtime);
        self.closure(&mut runtime.heap, block, &[])
    }

    /// Roughly what the code and its sources take, none of which is ever freed.
    pub fn bytes(&self) -> usize {
        const NODE: usize = size_of::<Node>() + 96;
        const BLOCK: usize = size_of::<Block>() + 128;
        const OP: usize = size_of::<Op>() + size_of::<Note>() + 96;
        self.nodes * NODE
            + self.blocks.len() * BLOCK
            + self.code.ops.len() * OP
            + self.sources.bytes()
    }

    pub fn variable_name(&self, variable: u32) -> &str {
        self.var(VarId(variable))
            .name
            .as_deref()
            .unwrap_or_default()
    }

    /// The names of the variables that the text around a place binds.
    pub fn names_around(&self, place: &Place) -> impl Iterator<Item = &str> {
        let holds = move |scope: Span| {
            let (start, end) = (scope.start as usize, scope.end as usize);
            (start..end).contains(&place.range().start)
                && Arc::ptr_eq(self.sources.get(scope.file), place.source())
        };
        let around = self
            .vars
            .iter()
            .filter(move |var| var.scope.is_some_and(holds));
        around.filter_map(|var| var.name.as_deref())
    }

    fn new_var(&mut self, var: Var) -> VarId {
        self.vars.push(var);
        VarId(self.vars.len() as u32 - 1)
    }

    /// A variable of the compiler's own, which holds no thunk.
    fn plain_var(&mut self) -> VarId {
        self.new_var(Var {
            forced: true,
            ..Var::default()
        })
    }

    fn var(&self, id: VarId) -> &Var {
        &self.vars[id.0 as usize]
    }
}
