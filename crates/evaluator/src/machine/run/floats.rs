//! The floats that the loop works on by itself. The primitives do all other cases.

use crate::code::Outcomes;
use crate::heap::Heap;
use crate::value::{Value, seldom};

#[inline(always)]
pub(super) fn combine_floats(
    heap: &mut Heap,
    a: Value,
    b: Value,
    operation: impl Fn(f64, f64) -> f64,
) -> Option<Value> {
    seldom();
    let (a, b) = match heap.as_float(a).zip(heap.as_float(b)) {
        Some(both) => both,
        None => mixed(heap, a, b)?,
    };
    // The primitive knows what each dialect makes of a division by zero.
    heap.try_float(Some(operation(a, b)).filter(|result| result.is_finite())?)
}

#[cold]
#[inline(never)]
pub(super) fn compare_floats(heap: &Heap, a: Value, b: Value, when: &Outcomes) -> Option<bool> {
    let zero_as_float = |value: Value| {
        if value == Value::index(0) {
            Some(0.0)
        } else {
            heap.as_float(value)
        }
    };
    let (a, b) = (zero_as_float(a).zip(zero_as_float(b))).or_else(|| mixed(heap, a, b))?;
    Some(when.contains(a.partial_cmp(&b)?))
}

/// Two operands as floats, if one is a float and the other converts exactly.
/// An exact zero does not, because it can make the result exact.
#[cold]
#[inline(never)]
fn mixed(heap: &Heap, a: Value, b: Value) -> Option<(f64, f64)> {
    let exact = |value: Value| {
        i32::try_from(value.as_fixnum()?)
            .ok()
            .filter(|&n| n != 0)
            .map(f64::from)
    };
    match heap.as_float(a) {
        Some(a) => Some((a, exact(b)?)),
        None => exact(a).zip(heap.as_float(b)),
    }
}
