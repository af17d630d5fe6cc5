//! The arithmetic that has instructions. Whatever is no small integer or float goes to the primitive.

use super::floats::{combine_floats, compare_floats};
use super::{Running, Step, Trap};
use crate::code::{Outcomes, Pc, Reg};
use crate::value::Value;

impl Running<'_> {
    #[inline(always)]
    pub(super) fn arithmetic(
        &mut self,
        count: u8,
        to: Reg,
        (a, b): (Reg, Value),
        exact: impl Fn(Value, Value) -> Option<Value>,
        inexact: impl Fn(f64, f64) -> f64,
    ) -> Step {
        let a = self.stack.frame.get(a);
        let result = match exact(a, b) {
            Some(result) => result,
            None => combine_floats(&mut self.runtime.heap, a, b, inexact).ok_or(Trap::Slow)?,
        };
        self.result(count, to, result)
    }

    #[inline(always)]
    pub(super) fn division(
        &mut self,
        count: u8,
        to: Reg,
        a: Reg,
        b: Reg,
        exact: impl Fn(Value, Value) -> Option<Value>,
    ) -> Step {
        let result = exact(self.stack.frame.get(a), self.stack.frame.get(b));
        self.result(count, to, result.ok_or(Trap::Slow)?)
    }

    #[inline(always)]
    pub(super) fn compare(
        &mut self,
        count: u8,
        when: &Outcomes,
        exact: impl Fn(&Outcomes, i64, i64) -> bool,
        (a, b): (Reg, Value),
        target: Pc,
    ) -> Step {
        let a = self.stack.frame.get(a);
        let jumps = match a.fixnums(b) {
            Some((a, b)) => exact(when, a, b),
            None => compare_floats(&self.runtime.heap, a, b, when).ok_or(Trap::Slow)?,
        };
        self.test(count, jumps, target);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn is_odd(&self, a: Reg) -> Result<bool, Trap> {
        Ok(self.stack.frame.get(a).as_fixnum().ok_or(Trap::Slow)? & 1 == 1)
    }
}
