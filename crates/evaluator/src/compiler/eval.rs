//! Compiles the forms that `eval` is given, and keeps the code of those that come again.
//!
//! Code is never freed, so a loop through `eval` must not make more in each round. Its forms mostly
//! differ only in their constants. They share one block, whose closure captures the constants.

use std::hash::{BuildHasher, Hash, Hasher};
use std::mem::discriminant;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use thunklab_syntax::{Expr, ExprId, ExprKind, Variable};

use super::Compiler;
use super::globals::Globals;
use super::lower::Lowerer;
use crate::code::BlockId;
use crate::runtime::Runtime;
use crate::value::Value;
use crate::{Detail, data};

/// Each constant takes a register, in every procedure of the form that uses it.
const MOST_CONSTANTS: usize = 10_000;

#[derive(Default)]
pub(super) struct Evaluated {
    /// The hashes of forms that have come once. Those are compiled as any other, which is faster code.
    seen: FxHashSet<u64>,
    shared: FxHashMap<Key, BlockId>,
}

/// All that there is to a form, but for its constants and the numbers of its variables.
#[derive(Default, PartialEq, Eq, Hash)]
struct Key(Vec<u8>);

impl Compiler {
    /// A procedure of no operands that evaluates a form, unless the form needs code of its own.
    pub fn compile_again(&mut self, runtime: &mut Runtime, form: &Expr) -> Option<Value> {
        let is_constant = |expr: &&Expr| matches!(expr.kind, ExprKind::Constant(_));
        let constants: Vec<&Expr> = form.descendants().filter(is_constant).collect();
        // An observer of everything is shown each form, and follows its very expressions.
        if self.rules.detail == Detail::Everything || constants.len() > MOST_CONSTANTS {
            return None;
        }
        let key = Key::of(form, &self.globals);
        if self.evaluated.seen.insert(FxBuildHasher.hash_one(&key)) {
            return None;
        }
        let block = self.evaluated.shared.get(&key).copied().unwrap_or_else(|| {
            form.number_from(ExprId(0));
            let block = Lowerer::for_program(self, runtime).form(form, None, &constants);
            self.redirect_stale(runtime);
            self.evaluated.shared.insert(key, block);
            block
        });
        let value = |expr: &&Expr| match &expr.kind {
            ExprKind::Constant(datum) => data::value_of(runtime, datum),
            _ => Value::UNSPECIFIED,
        };
        let values: Vec<Value> = constants.iter().map(value).collect();
        Some(self.closure(&mut runtime.heap, block, &values))
    }
}

impl Key {
    fn of(form: &Expr, globals: &Globals) -> Self {
        let (mut key, mut first) = (Self::default(), None);
        let mut bind = |key: &mut Self, it: &Variable| {
            let number = it.id.wrapping_sub(*first.get_or_insert(it.id));
            (number, &it.name, it.introduced, it.span).hash(key);
        };
        for expr in form.descendants() {
            (discriminant(&expr.kind), expr.span, expr.children().len()).hash(&mut key);
            match &expr.kind {
                ExprKind::Free(name) | ExprKind::Define { name, .. } => {
                    (name, globals.private_number(name)).hash(&mut key)
                }
                ExprKind::Library(name) => name.hash(&mut key),
                ExprKind::Local(variable)
                | ExprKind::Initialize { variable, .. }
                | ExprKind::Temporary { variable, .. }
                | ExprKind::NamedLet { variable, .. } => bind(&mut key, variable),
                ExprKind::Frame { variables, .. } => {
                    variables.len().hash(&mut key);
                    variables.iter().for_each(|it| bind(&mut key, it));
                }
                _ => {}
            }
            for it in expr.lambdas() {
                (it.kind, &it.name, it.span).hash(&mut key);
                (it.parameters.len(), it.optional, it.rest.is_some()).hash(&mut key);
                for parameter in it.parameters.iter().chain(&it.rest) {
                    parameter.declaration.hash(&mut key);
                    bind(&mut key, &parameter.variable);
                }
            }
        }
        key
    }
}

/// Keeps the bytes themselves, so that equal keys are of equal forms.
impl Hasher for Key {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
    }

    fn finish(&self) -> u64 {
        FxBuildHasher.hash_one(&self.0)
    }
}
