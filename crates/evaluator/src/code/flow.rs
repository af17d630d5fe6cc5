//! What each instruction reads and writes, and where it leads.

use super::{FIRST, Link, Op, Reg};

impl Op {
    /// Whether the next instruction can follow it.
    pub fn falls_through(self) -> bool {
        !matches!(
            self,
            Op::Jump { .. }
                | Op::Miss { .. }
                | Op::TailCall { .. }
                | Op::Loop { .. }
                | Op::Repeat { .. }
                | Op::Return { .. }
                | Op::ReturnValue { .. }
                | Op::ReturnConstant { .. }
                | Op::Remember { .. }
                | Op::Resume { .. }
                | Op::Compile
                | Op::Underflow
        )
    }

    /// The register that it writes.
    pub fn result(self) -> Option<Reg> {
        match self {
            Op::Move { to, .. }
            | Op::Load { to, .. }
            | Op::Constant { to, .. }
            | Op::Global { to, .. }
            | Op::Unbox { to, .. }
            | Op::Lookup { to, .. }
            | Op::Bind { to, .. }
            | Op::Access { to, .. }
            | Op::Closure { to, .. }
            | Op::Delay { to, .. }
            | Op::DelayOne { to, .. }
            | Op::DelayConstant { to, .. }
            | Op::Capture { to, .. }
            | Op::Build { to, .. }
            | Op::Promise { to, .. }
            | Op::Stream { to, .. }
            | Op::TailCallValue { at: to, .. }
            | Op::Primitive { to, .. }
            | Op::WidePrimitive { to, .. }
            | Op::Add { to, .. }
            | Op::AddSmall { to, .. }
            | Op::Subtract { to, .. }
            | Op::Multiply { to, .. }
            | Op::Divide { to, .. }
            | Op::Quotient { to, .. }
            | Op::Remainder { to, .. }
            | Op::Modulo { to, .. }
            | Op::Captured { to, .. }
            | Op::Cons { to, .. }
            | Op::Car { to, .. }
            | Op::Cdr { to, .. }
            | Op::VectorRef { to, .. }
            | Op::Path { to, .. }
            | Op::RecordRef { to, .. }
            | Op::Hold { to, .. }
            | Op::Read { to, .. }
            | Op::Probe { to, .. } => Some(to),
            Op::Force { link, .. }
            | Op::Continuation { link }
            | Op::Call { link, .. }
            | Op::Enter { link, .. }
            | Op::CallValue { link, .. } => Some(link.to()),
            _ => None,
        }
    }

    /// Visits the registers that it reads, in order. A call's callee comes before its operands.
    pub fn reads(self, mut read: impl FnMut(Reg)) {
        match self {
            Op::Load { .. }
            | Op::DelayConstant { .. }
            | Op::ReturnConstant { .. }
            | Op::Constant { .. }
            | Op::Global { .. }
            | Op::Jump { .. }
            | Op::Step
            | Op::Continuation { .. }
            | Op::Stale { .. }
            | Op::Work { .. }
            | Op::Count { .. }
            | Op::Compile
            | Op::Underflow => {}
            Op::Move { from: a, .. }
            | Op::SetGlobal { from: a, .. }
            | Op::Define { from: a, .. }
            | Op::Unbox { cell: a, .. }
            | Op::Lookup { env: a, .. }
            | Op::Force { from: a, .. }
            | Op::Test { a, .. }
            | Op::Guard { callee: a, .. }
            | Op::Miss { callee: a, .. }
            | Op::Return { from: a }
            | Op::ReturnValue { from: a }
            | Op::Promise { from: a, .. }
            | Op::DelayOne { from: a, .. }
            | Op::AddSmall { a, .. }
            | Op::EqualSmall { a, .. }
            | Op::CompareSmall { a, .. }
            | Op::SameSmall { a, .. }
            | Op::HasTag { a, .. }
            | Op::IsA { a, .. }
            | Op::IsOdd { a, .. }
            | Op::IsPromise { a, .. }
            | Op::Captured { a, .. }
            | Op::IfEvaluated { a }
            | Op::Hold { a, .. }
            | Op::Read { cell: a, .. }
            | Op::Tally { a, .. }
            | Op::Path { a, .. }
            | Op::IsRecord { a, .. }
            | Op::RecordRef { a, .. }
            | Op::Car { a, .. }
            | Op::Cdr { a, .. } => read(a),
            Op::Assign {
                from: a, env: b, ..
            }
            | Op::Bind {
                env: a, cell: b, ..
            }
            | Op::Resume {
                frames: a,
                value: b,
            }
            | Op::Add { a, b, .. }
            | Op::Subtract { a, b, .. }
            | Op::Multiply { a, b, .. }
            | Op::Divide { a, b, .. }
            | Op::Quotient { a, b, .. }
            | Op::Remainder { a, b, .. }
            | Op::Modulo { a, b, .. }
            | Op::Equal { a, b, .. }
            | Op::Compare { a, b, .. }
            | Op::Same { a, b, .. }
            | Op::SameCharacter { a, b, .. }
            | Op::Alike { a, b, .. }
            | Op::RecordSet { a, b, .. }
            | Op::Cons { a, b, .. }
            | Op::Stream { a, b, .. }
            | Op::SetCar { a, b, .. }
            | Op::SetCdr { a, b, .. }
            | Op::VectorRef { a, b, .. } => [a, b].into_iter().for_each(read),
            Op::VectorSet { a, b, c, .. } => [a, b, c].into_iter().for_each(read),
            Op::FirstTry { .. } | Op::Recapture => read(1),
            Op::Remember { from, .. } => [1, from].into_iter().for_each(read),
            Op::Closure {
                header, captures, ..
            }
            | Op::Delay {
                header, captures, ..
            } => {
                captures.into_iter().take(header.size()).for_each(read);
            }
            Op::Primitive {
                first, operands, ..
            } => first.into_iter().take(operands.into()).for_each(read),
            Op::Access {
                first, operands, ..
            } => first.into_iter().take(operands.into()).for_each(read),
            Op::Capture { from, header, .. } => (from..).take(header.size()).for_each(read),
            Op::Build { from, size, .. }
            | Op::Probe { from, size, .. }
            | Op::WidePrimitive {
                from,
                operands: size,
                ..
            } => (from..from + size).for_each(read),
            Op::Call { .. }
            | Op::Enter { .. }
            | Op::CallValue { .. }
            | Op::TailCall { .. }
            | Op::TailCallValue { .. }
            | Op::Loop { .. }
            | Op::Repeat { .. } => self.call_reads(read),
        }
    }

    #[rustfmt::skip]
    fn call_reads(self, read: impl FnMut(Reg)) {
        let in_place = |link: Link| [0, 1, 2, 3].map(|position| link.at() + FIRST + position);
        let copied = |[a, b, c]: [Reg; 3], link: Link| [a, b, c, in_place(link)[3]];
        let (callee, operands, first) = match self {
            Op::Call { operands, link, first, .. } => (None, operands.into(), copied(first, link)),
            Op::Enter { operands, link, .. } => (None, operands.into(), in_place(link)),
            Op::CallValue { callee, operands, link, first } => (Some(callee), operands, copied(first, link)),
            Op::TailCall { operands, first, .. }
            | Op::Loop { operands, first, .. }
            | Op::Repeat { operands, first, .. } => (None, operands, first),
            Op::TailCallValue { callee, operands, first, .. } => (Some(callee), operands, first),
            _ => return,
        };
        let operand = |i: u16| first.get(usize::from(i)).copied().unwrap_or_else(|| first[3] + i - 3);
        callee.into_iter().chain((0..operands).map(operand)).for_each(read);
    }
}
