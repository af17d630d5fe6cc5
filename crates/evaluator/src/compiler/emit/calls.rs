//! Emits calls.
//!
//! How operands are passed depends on the callee. Where that is known, the call is compiled
//! for it alone. Elsewhere a guard checks its signature, and each other signature that
//! turns up gets a variant of the call, so that no operand is compiled before it is needed.

use super::small::SMALL_BODY;
use super::{Dest, Emitter};
use crate::code::{BlockId, FIRST, Op, Reg};
use crate::compiler::tree::Call;
use crate::compiler::{NodeKind, Probe, Tree};
use crate::value::{Tag, Value};
use crate::{Demand, Detail, Order};

/// What a call's code is entered by.
#[derive(Clone, Copy)]
enum Callee {
    /// A block that captures nothing, and takes so many operands.
    Block(BlockId),
    /// The closure that is running.
    Itself,
    Register(Reg),
}

/// The calling convention: how a call passes its operands.
#[derive(Clone, Copy)]
pub(super) struct Convention {
    pub signature: u32,
    pub demand: Demand,
    pub order: Order,
}

impl Emitter<'_> {
    pub(super) fn call(&mut self, node: &Tree, call: &Call, dest: Dest) {
        // An observer of everything is told of primitive calls by the machine's general way.
        let shortcuts = self.compiler.rules.detail != Detail::Everything || node.span.is_none();
        match call.operator.kind {
            NodeKind::Constant(index) if shortcuts => {
                let callee = self.compiler.code.constants[index as usize];
                if let Some(convention) = self.convention_of(node, call, callee) {
                    return self.known_call(node, call, callee, convention, dest);
                }
            }
            NodeKind::Global(global) if shortcuts && self.speculates => {
                if let Some(callee) = self.compiler.globals.stable_value(global)
                    && let Some(convention) = self.convention_of(node, call, callee)
                {
                    let resume = self.open_resume(node, dest, None);
                    self.depend_on(global);
                    self.known_call(node, call, callee, convention, dest);
                    return self.close_resume(resume);
                }
            }
            NodeKind::Local(var) if !self.compiler.var(var).assigned => {
                if self.inline_callback(var, call, dest) {
                    return;
                }
                if let Some(block) = self.compiler.var(var).lambda {
                    let convention = self.convention(
                        node,
                        self.compiler.block(block).signature,
                        Demand::Parameter,
                    );
                    let loops = self.loops(block, call, dest).then_some(Callee::Itself);
                    return self.unguarded(call, loops, convention, dest);
                }
            }
            _ => {}
        }
        if self.suits_any_callee(node, call) {
            let convention = self.convention_for(self.compiler.strict_signature);
            return self.unguarded(call, None, convention, dest);
        }
        let (at, callee) = self.operator(call, None, dest);
        if let Callee::Register(callee) = callee {
            self.guarded(
                node,
                call,
                (at, callee),
                self.compiler.usual_signature,
                dest,
            );
        }
    }

    /// The library delays no operand, so a callee has no say in how it passes those that are no thunks.
    fn suits_any_callee(&self, node: &Tree, call: &Call) -> bool {
        let is_value = |operand| self.gives_no_thunk(operand, &mut { SMALL_BODY });
        node.span.is_none()
            && !self.compiler.rules.binds_deeply()
            && call.operands.iter().all(is_value)
    }

    /// For a callee that may be the program's, whoever calls it.
    pub(super) fn convention_for(&self, signature: u32) -> Convention {
        Convention {
            signature,
            demand: Demand::Parameter,
            order: self.compiler.rules.order,
        }
    }

    fn convention(&self, node: &Tree, signature: u32, demand: Demand) -> Convention {
        let order = if node.span.is_some() {
            self.compiler.rules.order
        } else {
            Order::LeftToRight
        };
        Convention {
            signature,
            demand,
            order,
        }
    }

    pub(super) fn convention_of(
        &self,
        node: &Tree,
        call: &Call,
        callee: Value,
    ) -> Option<Convention> {
        let signature =
            self.compiler
                .signature_of(&self.runtime.heap, callee, call.operands.len())?;
        let compound = self.runtime.procedure_name(callee)?.compound;
        Some(self.convention(
            node,
            signature,
            if compound {
                Demand::Parameter
            } else {
                Demand::Primitive
            },
        ))
    }

    fn fits(&self, block: BlockId, call: &Call) -> bool {
        self.compiler
            .block(block)
            .arity
            .accepts(call.operands.len())
    }

    /// The block of a closure that takes so many operands.
    fn fitting_block(&self, callee: Value, call: &Call) -> Option<BlockId> {
        let block = callee
            .is(Tag::Closure)
            .then(|| self.runtime.heap.header(callee).block());
        block.filter(|&block| self.fits(block, call))
    }

    fn loops(&self, block: BlockId, call: &Call, dest: Dest) -> bool {
        // A copy of a loop keeps the captures of its callback, which another closure may not share.
        let is_handed_on = |(var, _)| call.operands.iter().any(|it| it.is_variable(var));
        matches!(dest, Dest::Tail)
            && block == self.note.block
            && self.fits(block, call)
            && self.compiler.block(block).callback.is_none_or(is_handed_on)
    }

    fn known_call(
        &mut self,
        node: &Tree,
        call: &Call,
        callee: Value,
        convention: Convention,
        dest: Dest,
    ) {
        if let Some(primitive) = callee.as_primitive()
            && self.primitive(primitive, call, convention, dest)
        {
            return;
        }
        let Some(block) = self.fitting_block(callee, call) else {
            return self.unguarded(call, None, convention, dest);
        };
        let is_direct = self.runtime.heap.captures(callee).is_empty()
            && self.compiler.block(block).parameters.len() < u8::MAX.into();
        if self.inline((block, callee), call, convention, dest) {
            return;
        }
        let copy = is_direct.then(|| self.specialise((block, callee), call));
        let block = copy.flatten().unwrap_or(block);
        if is_direct && self.loops(block, call, dest) {
            return self.unguarded(call, Some(Callee::Itself), convention, dest);
        }
        self.name_callee(self.compiler.block(block).counter());
        let callee = is_direct.then_some(Callee::Block(block));
        if matches!(dest, Dest::Tail)
            && node.span.is_some()
            && self.compiler.block(block).keeps_caller()
        {
            let from = self.temporary();
            self.unguarded(call, callee, convention, Dest::Register(from, None));
            return self.push(Op::Return { from });
        }
        self.unguarded(call, callee, convention, dest);
    }

    /// Notes which library procedure the program has called here.
    pub(super) fn name_callee(&mut self, counter: u32) {
        if self.inlining == 0 {
            self.note.callee = counter;
        }
    }

    /// Sets aside the start of the callee's frame, and evaluates the operator unless it is known.
    fn operator(&mut self, call: &Call, known: Option<Callee>, dest: Dest) -> (Reg, Callee) {
        let at = match dest {
            Dest::Register(to, _) => self.frame_start(to),
            _ => self.register(self.top),
        };
        self.top = usize::from(at + FIRST);
        let demand = Some(Demand::Operator);
        let callee = known.unwrap_or_else(|| {
            Callee::Register(self.at_hand(&call.operator, demand).unwrap_or_else(|| {
                self.emit(&call.operator, Dest::Register(at + 1, demand));
                at + 1
            }))
        });
        (at, callee)
    }

    fn unguarded(
        &mut self,
        call: &Call,
        known: Option<Callee>,
        convention: Convention,
        dest: Dest,
    ) {
        let (at, callee) = self.operator(call, known, dest);
        self.enter(call, at, callee, convention, dest);
    }

    /// The rest of a call whose operator has been evaluated, for one signature.
    pub(super) fn guarded(
        &mut self,
        node: &Tree,
        call: &Call,
        (at, callee): (Reg, Reg),
        signature: u32,
        dest: Dest,
    ) {
        let (resume, miss) = (
            self.open_resume(node, dest, Some((at, callee))),
            self.label(),
        );
        let operands = self.register(call.operands.len());
        self.push(Op::Guard {
            callee,
            operands,
            signature,
            target: miss.0,
        });
        self.misses
            .push((miss, Op::Miss { callee, resume }, self.note));
        let convention = self.convention_for(signature);
        self.enter(call, at, Callee::Register(callee), convention, dest);
        self.close_resume(resume);
    }

    /// Passes the operands to a frame that begins at `at`. Up to `movable` of the first may stay
    /// in the registers that hold them, and the result says where each one is.
    pub(super) fn lay_out(
        &mut self,
        call: &Call,
        start: usize,
        movable: usize,
        convention: Convention,
    ) -> Vec<Reg> {
        let count = call.operands.len();
        let mut registers = vec![0; count];
        for step in 0..count {
            let position = match convention.order {
                Order::LeftToRight => step,
                Order::RightToLeft => count - 1 - step,
            };
            self.top = self.top.max(start + position + 1);
            let (operand, to) = (&call.operands[position], self.register(start + position));
            let passing = self
                .compiler
                .signatures
                .passing(convention.signature, position);
            let binds = (self.compiler.signatures).binds(convention.signature, position);
            let env = call.env.filter(|_| binds);
            let operand = &self.compiler.deeply_bound(operand.clone(), passing, env);
            let as_is = self
                .passed_as_is(operand, passing)
                .filter(|_| position < movable);
            registers[position] = as_is.unwrap_or_else(|| {
                self.pass_to(to, operand, passing, convention.demand);
                to
            });
        }
        registers
    }

    /// The same, and gives one register for each parameter of the block: those that got no operand
    /// are filled, and a rest list is made. So `(map f items)` need not go the general way.
    pub(super) fn lay_out_for(
        &mut self,
        block: BlockId,
        call: &Call,
        start: usize,
        movable: usize,
        convention: Convention,
    ) -> Vec<Reg> {
        let block = self.compiler.block(block);
        let has_rest = block.arity.most.is_none();
        let fixed =
            block.parameters.len() - usize::from(has_rest) - usize::from(call.env.is_some());
        let mut registers = self.lay_out(call, start, movable.min(fixed), convention);
        let rest = registers.split_off(fixed.min(registers.len()));
        for position in registers.len()..fixed + usize::from(has_rest) {
            self.top = self.top.max(start + position + 1);
            let to = self.register(start + position);
            let op = match position < fixed {
                true => Op::Load {
                    to,
                    value: Value::DEFAULT,
                },
                false if rest.is_empty() => Op::Load {
                    to,
                    value: Value::NIL,
                },
                false => {
                    self.primitive_op(|runtime, items| Ok(runtime.heap.list(items)), 0, to, &rest)
                }
            };
            self.push(op);
            registers.push(to);
        }
        registers
    }

    fn enter(&mut self, call: &Call, at: Reg, callee: Callee, convention: Convention, dest: Dest) {
        let env = call.env.map(|env| self.registers[&env]);
        let hidden = usize::from(env.is_some());
        let block = match callee {
            Callee::Block(block) => Some(block),
            Callee::Itself => Some(self.note.block),
            Callee::Register(_) => None,
        };
        let parameters = |block| self.compiler.block(block).parameters.len();
        let count = block.map_or(hidden + call.operands.len(), parameters);
        let tail = matches!(dest, Dest::Tail);
        let movable = if tail && count == 4 { 4 } else { 3 };
        let start = usize::from(at + FIRST) + hidden;
        let laid_out = match block {
            Some(block) => self.lay_out_for(block, call, start, movable - hidden, convention),
            None => self.lay_out(call, start, movable - hidden, convention),
        };
        let mut registers = env.into_iter().chain(laid_out);
        // A place that takes no operand is copied onto itself, which keeps a loop's captures.
        let mut own = if tail { FIRST.. } else { at + FIRST.. };
        let first: [Reg; 4] = std::array::from_fn(|_| {
            let own = own.next().unwrap_or_default();
            registers.next().unwrap_or(own)
        });
        let operands = self.register(count);
        if tail {
            return self.tail_call(callee, at, operands, first);
        }
        let (to, demanded) = match dest {
            Dest::Register(to, demand) => (to, demand.is_some()),
            _ => (at, matches!(dest, Dest::Branch(..))),
        };
        let force = demanded && self.compiler.rules.detail == Detail::Nothing;
        let first = [first[0], first[1], first[2]];
        let calls_back =
            self.compiler.rules.detail == Detail::Everything && call.operator.span.is_none();
        if calls_back {
            self.probe(Probe::Callback, at, 0);
        }
        if let Callee::Register(_) = callee {
            self.note_allocation();
        }
        let link = self.link(at, to, force);
        let op = match callee {
            Callee::Register(callee) => Op::CallValue {
                callee,
                operands,
                link,
                first,
            },
            Callee::Itself => Op::CallValue {
                callee: 1,
                operands,
                link,
                first,
            },
            Callee::Block(block) => {
                let (entry, operands) = (self.compiler.code.entry_for_call(block), operands as u8);
                if first.into_iter().eq((at + FIRST..).take(3)) {
                    Op::Enter {
                        block,
                        entry,
                        operands,
                        link,
                    }
                } else {
                    Op::Call {
                        block,
                        entry,
                        operands,
                        link,
                        first,
                    }
                }
            }
        };
        self.push(op);
        self.top = usize::from(at) + 1;
        if calls_back {
            self.probe(Probe::CallbackEnd, to, 1);
        }
        self.deliver(to, !force, dest);
    }

    fn tail_call(&mut self, callee: Callee, at: Reg, operands: u16, first: [Reg; 4]) {
        match callee {
            Callee::Block(block) => {
                let entry = self.compiler.code.entry_for_call(block);
                self.push(Op::TailCall {
                    block,
                    entry,
                    operands,
                    first,
                });
            }
            Callee::Register(callee) => {
                self.push(Op::TailCallValue {
                    callee,
                    operands,
                    at,
                    first,
                });
                self.push(Op::Return { from: at });
            }
            Callee::Itself => {
                let block = self.compiler.blocks[self.note.block.index()].clone();
                let own = self.compiler.own_register(&block).map(|_| 1);
                let end = self
                    .register(usize::from(FIRST + operands) + self.compiler.captures(&block).len());
                let pc = self.compiler.code.next_pc();
                self.compiler
                    .liveness
                    .pin(pc, own.into_iter().chain(FIRST + operands..end));
                let entry = self.entry;
                self.push(match block.is_step() || block.counter() != 0 {
                    true => Op::Loop {
                        entry,
                        operands,
                        first,
                    },
                    // It does the work of the block's first instruction. Register 0 is never a pair.
                    false => Op::Repeat {
                        entry: entry + 1,
                        operands,
                        first,
                        list: 0,
                        item: 0,
                        body: 0,
                    },
                });
            }
        }
    }
}
