//! Brings library definitions into a run, each when it is first mentioned.
//!
//! A procedure comes in two copies. The library calls the inner one, which counts nothing.
//! A program gets an exported one, whose calls add to the counter of its name.

use rustc_hash::FxHashMap;
use thunklab_syntax::{Dialect, Expander, Expr, ExprKind, FileId, Name, Reader, descend};

use super::lower::Lowerer;
use super::{Block, BlockKind, Compiler, NodeKind};
use crate::Pairs;
use crate::code::BlockId;
use crate::heap::Kind;
use crate::library::{self, Definition, Operands, Primitive};
use crate::runtime::Runtime;
use crate::value::{PrimitiveRef, Value};

/// Marks the name of a row itself, in the wrapper that stands for it.
const BARE: &str = "%bare:";

#[derive(Default)]
pub(super) struct Linked {
    constants: FxHashMap<Name, u32>,
    /// Strict modules in a lazy program have a library of their own. This is the one not in use.
    set_aside: FxHashMap<Name, u32>,
    counters: FxHashMap<Name, u32>,
    exports: FxHashMap<(BlockId, u32), BlockId>,
}

impl Compiler {
    /// Says which kind of module the forms to be lowered are from.
    pub fn set_strict_module(&mut self, is_strict: bool) {
        if std::mem::replace(&mut self.rules.in_strict_module, is_strict) != is_strict {
            std::mem::swap(&mut self.linked.constants, &mut self.linked.set_aside);
        }
    }

    /// What a name means to a program that has not defined it.
    pub(super) fn public_value(&mut self, runtime: &mut Runtime, name: &str) -> Option<Value> {
        if !library::is_public(name) {
            return None;
        }
        let in_dialect = format!("{}:{name}", runtime.dialect.name());
        let is_lazy = self.rules.needs.lazy_racket && !self.rules.in_strict_module;
        let constant = (is_lazy
            .then(|| self.link(runtime, &format!("lazy:{name}")))
            .flatten())
        .or_else(|| self.link(runtime, &in_dialect))
        .or_else(|| self.link(runtime, name))?;
        Some(self.export(runtime, name, self.code.constants[constant as usize]))
    }

    pub(super) fn imported_value(&mut self, runtime: &mut Runtime, name: &str) -> Option<Value> {
        let constant = self.link(runtime, name)?;
        let value = self.code.constants[constant as usize];
        Some(self.export(runtime, library::split_dialect(name).1, value))
    }

    pub fn library_value(&mut self, runtime: &mut Runtime, name: &str) -> Value {
        let constant = self.link(runtime, name);
        constant.map_or(Value::FALSE, |index| self.code.constants[index as usize])
    }

    /// The constant that holds a library name's value, or will once its definition is lowered.
    pub(super) fn link(&mut self, runtime: &mut Runtime, name: &str) -> Option<u32> {
        if let Some(&constant) = self.linked.constants.get(name) {
            return Some(constant);
        }
        runtime.while_compiling(|runtime| self.link_anew(runtime, name))
    }

    fn link_anew(&mut self, runtime: &mut Runtime, name: &str) -> Option<u32> {
        let bare = name.strip_prefix(BARE);
        let text = match library::find(bare.unwrap_or(name))? {
            Definition::Scheme(text) => text,
            Definition::Row(row) => match self.wrapper(library::row(row)) {
                Some(text) if bare.is_none() => return self.link_text(runtime, name, &text),
                _ => return Some(self.reserve(name, self.bare(row).into())),
            },
        };
        descend(|| self.link_text(runtime, name, text))
    }

    fn bare(&self, row: u16) -> PrimitiveRef {
        // These two are the first signatures, so they fit a byte.
        let signature = match library::row(row).operands {
            Operands::Fields => self.field_signature,
            Operands::Parts if self.rules.lazy_constructors => self.field_signature,
            _ => self.strict_signature,
        };
        PrimitiveRef {
            row,
            counter: 0,
            signature: signature as u8,
        }
    }

    fn reserve(&mut self, name: &str, value: Value) -> u32 {
        let constant = self.code.add_constant(value);
        self.linked.constants.insert(name.into(), constant);
        constant
    }

    fn link_text(&mut self, runtime: &mut Runtime, name: &str, text: &str) -> Option<u32> {
        let definition = expand_definition(text)?;
        let ExprKind::Define { value, .. } = &definition.kind else {
            return None;
        };
        if let ExprKind::Free(other) = &value.kind
            && let Some(constant) = self.link(runtime, other)
        {
            self.linked.constants.insert(name.into(), constant);
            return Some(constant);
        }
        let constant = self.reserve(name, Value::ABSENT);
        let tree = Lowerer::for_library(self, runtime, name).lower(value);
        self.code.constants[constant as usize] = self.static_value(runtime, &tree.kind)?;
        Some(constant)
    }

    fn static_value(&self, runtime: &mut Runtime, node: &NodeKind) -> Option<Value> {
        Some(match node {
            NodeKind::Immediate(value) => *value,
            NodeKind::Constant(index) => self.code.constants[*index as usize],
            NodeKind::Lambda(block, _) => self.closure(&mut runtime.heap, *block, &[]),
            NodeKind::Build(kind, parts) => {
                let values = parts
                    .iter()
                    .map(|part| self.static_value(runtime, &part.kind));
                let values: Vec<Value> = values.collect::<Option<_>>()?;
                runtime.heap.object(*kind, &values)
            }
            _ => return None,
        })
    }

    /// With lazy pairs, a definition that forces what a primitive will look at, and then calls it.
    fn wrapper(&self, primitive: &Primitive) -> Option<String> {
        let force = match primitive.operands {
            _ if self.rules.pairs == Pairs::Strict => return None,
            Operands::Values | Operands::Fields | Operands::Parts => return None,
            Operands::Elements => "%elements",
            Operands::Trees => "%tree",
        };
        let bare = format!("{BARE}{}", primitive.name);
        let parameters = |count| (0..count).map(|i| format!(" a{i}")).collect::<String>();
        let forced = |count| {
            (0..count)
                .map(|i| format!(" ({force} a{i})"))
                .collect::<String>()
        };
        let effect = primitive
            .effect
            .map_or(String::new(), |it| format!("(%effect '{})", it.name()));
        let clause = |count| {
            format!(
                "(({}) {effect} ({bare}{}))",
                parameters(count),
                forced(count)
            )
        };
        let least = primitive.arity.least;
        let clauses = match primitive.arity.most {
            Some(most) => (least..=most).map(clause).collect(),
            None => format!(
                "(({} #!rest more) {effect} (apply {bare}{} (%map-now {force} more)))",
                parameters(least),
                forced(least)
            ),
        };
        Some(format!(
            "(define {} (case-lambda {clauses}))",
            primitive.name
        ))
    }

    /// A copy of a procedure whose calls count under `name`. Any other value is itself.
    pub fn export(&mut self, runtime: &mut Runtime, name: &str, value: Value) -> Value {
        if !runtime.is_procedure(value) {
            return value;
        }
        let counter = *self.linked.counters.entry(name.into()).or_insert_with(|| {
            runtime.counter_names.push(name.into());
            runtime.counter_names.len() as u32 - 1
        });
        if let Some(primitive) = value.as_primitive() {
            return PrimitiveRef {
                counter,
                ..primitive
            }
            .into();
        }
        if let Some(clauses) = runtime.heap.fields(value, Kind::CaseLambda) {
            let mut clauses = clauses.to_vec();
            for clause in &mut clauses {
                *clause = self.export(runtime, name, *clause);
            }
            return runtime.heap.object(Kind::CaseLambda, &clauses);
        }
        let inner = runtime.heap.header(value).block();
        let BlockKind::Library { tail, .. } = self.block(inner).kind else {
            return value;
        };
        let exported = self.linked.exports.get(&(inner, counter)).copied();
        let exported = exported.unwrap_or_else(|| {
            let block = Block {
                kind: BlockKind::Library { counter, tail },
                name: Some(name.into()),
                ..self.block(inner).clone()
            };
            self.add_block(runtime, block)
        });
        self.linked.exports.insert((inner, counter), exported);
        let captures = runtime.heap.captures(value).to_vec();
        self.closure(&mut runtime.heap, exported, &captures)
    }
}

fn expand_definition(text: &str) -> Option<Expr> {
    let datum = Reader::new(FileId(u32::MAX), Dialect::Mixed)
        .read(text)?
        .ok()?;
    Expander::new(Dialect::Mixed).expand(&datum).ok()
}
