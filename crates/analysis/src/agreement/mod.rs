//! Whether runs of one program agree.
//!
//! They do when each form's status, error kind, output and value match. What was cut short, by the
//! print limit or by a limit on the run, is compared as far as it goes.

mod printed;

use crate::{FormRecord, FormStatus};

/// Whether two runs agree.
pub fn agree(a: &[FormRecord], b: &[FormRecord]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| forms_agree(a, b))
}

pub fn forms_agree(a: &FormRecord, b: &FormRecord) -> bool {
    let kind = |form: &FormRecord| form.error.as_ref().map(|error| error.kind);
    let values_agree = || match (&a.value, &b.value) {
        (Some(x), Some(y)) => printed::same_value((x, a.value_cut), (y, b.value_cut)),
        (x, y) => x == y,
    };
    (a.status, kind(a), a.exit_code) == (b.status, kind(b), b.exit_code)
        && outputs_agree(a, b)
        && values_agree()
}

pub(crate) fn outputs_agree(a: &FormRecord, b: &FormRecord) -> bool {
    printed::same_output((&a.output, unfinished(a)), (&b.output, unfinished(b)))
}

pub(crate) fn unfinished(form: &FormRecord) -> bool {
    matches!(form.status, FormStatus::Limit | FormStatus::Interrupted)
}

/// A value that was cut may agree with two that differ, so a newcomer must suit every member.
#[doc(hidden)]
pub fn gather(count: usize, same: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for next in 0..count {
        let suits = |group: &&mut Vec<usize>| group.iter().all(|&member| same(member, next));
        match groups.iter_mut().find(suits) {
            Some(group) => group.push(next),
            None => groups.push(vec![next]),
        }
    }
    groups
}
