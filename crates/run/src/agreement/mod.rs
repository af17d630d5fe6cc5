//! Whether runs of one program agree. Every command asks here.
//!
//! Forms agree when their status, error, output and value match. Nothing is forced to find out, so
//! where a limit or laziness has hidden a part, and the rest matches, the verdict is undecided.

mod structure;

use serde::{Deserialize, Serialize};
use thunklab_evaluator::ErrorKind;

use crate::{ErrorRecord, FormRecord};

/// Whether results agree. The verdict on several forms is the greatest of their verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// Status, error, output and value all match.
    Agree,
    /// Nothing is seen to differ, but something was cut short.
    #[default]
    Undecided,
    /// Something is seen to differ.
    Differ,
}

impl Verdict {
    /// On one form, taken alone.
    #[doc(hidden)]
    pub fn of_forms(a: &FormRecord, b: &FormRecord) -> Self {
        let ending = match (&a.error, &b.error) {
            _ if a.is_unfinished() || b.is_unfinished() => Self::Undecided,
            _ if (a.status, a.exit_code) != (b.status, b.exit_code) => Self::Differ,
            (Some(a), Some(b)) => errors(a, b),
            _ => values(a, b),
        };
        ending.max(outputs(a, b))
    }

    /// On each form that either run has.
    #[doc(hidden)]
    pub fn by_form<'a>(
        a: &'a [FormRecord],
        b: &'a [FormRecord],
    ) -> impl Iterator<Item = Self> + 'a {
        let (mut last, mut is_affected) = (Self::Undecided, false);
        (0..a.len().max(b.len())).map(move |form| {
            // If one run ended early, the forms that it missed differ only if its last one did.
            let (Some(a), Some(b)) = (a.get(form), b.get(form)) else {
                return last.max(Self::Undecided);
            };
            last = Self::of_forms(a, b);
            if is_affected {
                last = last.min(Self::Undecided);
            }
            is_affected |= a.may_affect_later_forms() || b.may_affect_later_forms();
            last
        })
    }

    #[doc(hidden)]
    pub fn of_runs(a: &[FormRecord], b: &[FormRecord]) -> Self {
        Self::by_form(a, b).max().unwrap_or(Self::Agree)
    }

    /// On each form of the longest run, among them all.
    #[doc(hidden)]
    pub fn among(runs: &[&[FormRecord]]) -> Vec<Self> {
        let longest = runs.iter().map(|forms| forms.len()).max();
        let mut verdicts = vec![Self::Agree; longest.unwrap_or(0)];
        for (position, a) in runs.iter().enumerate() {
            for b in &runs[position + 1..] {
                let both = verdicts.iter_mut().zip(Self::by_form(a, b));
                both.for_each(|(all, two)| *all = two.max(*all));
            }
        }
        verdicts
    }

    fn from_match(matches: bool) -> Self {
        if matches { Self::Agree } else { Self::Differ }
    }
}

pub fn agree(a: &[FormRecord], b: &[FormRecord]) -> bool {
    Verdict::of_runs(a, b) == Verdict::Agree
}

pub fn forms_agree(a: &FormRecord, b: &FormRecord) -> bool {
    Verdict::of_forms(a, b) == Verdict::Agree
}

/// Whether there is something to explain: the forms differ, or only one of them finished.
pub fn forms_part(a: &FormRecord, b: &FormRecord) -> bool {
    a.is_unfinished() != b.is_unfinished() || Verdict::of_forms(a, b) == Verdict::Differ
}

/// The positions of the forms on which two runs [part](forms_part).
pub fn partings<'a>(a: &'a [FormRecord], b: &'a [FormRecord]) -> impl Iterator<Item = usize> + 'a {
    let parts = move |&(at, verdict): &(usize, Verdict)| {
        verdict == Verdict::Differ || a[at].is_unfinished() != b[at].is_unfinished()
    };
    (0..a.len().min(b.len()))
        .zip(Verdict::by_form(a, b))
        .filter(parts)
        .map(|(at, _)| at)
}

pub fn parting(a: &[FormRecord], b: &[FormRecord]) -> Option<usize> {
    partings(a, b).next()
}

/// Whether one cell of a table can stand for both: they agree, or are undecided in the same way.
pub fn forms_look_alike(a: &FormRecord, b: &FormRecord) -> bool {
    match Verdict::of_forms(a, b) {
        Verdict::Undecided => (a.status, a.limit, &a.value) == (b.status, b.limit, &b.value),
        verdict => verdict == Verdict::Agree,
    }
}

pub fn runs_look_alike(a: &[FormRecord], b: &[FormRecord]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| forms_look_alike(a, b))
}

fn values(a: &FormRecord, b: &FormRecord) -> Verdict {
    let [a, b] = [a, b].map(|form| match &form.structure {
        Some(structure) => Some((structure.as_str(), false)),
        None => Some((form.value.as_deref()?, form.value_cut)),
    });
    match (a, b) {
        (Some(a), Some(b)) => structure::compare(a, b),
        _ => Verdict::from_match(a == b),
    }
}

fn errors(a: &ErrorRecord, b: &ErrorRecord) -> Verdict {
    use ErrorKind::{UnassignedVariable, UnboundVariable, User};
    match (a.kind, &a.subject, &b.subject) {
        (kind, ..) if kind != b.kind => Verdict::Differ,
        (User, Some(a), Some(b)) => structure::compare((a, false), (b, false)),
        (_, Some(a), Some(b)) => Verdict::from_match(a == b),
        // The first release stored only the message.
        (User, ..) if [a, b].iter().any(|it| structure::may_hide(&it.message)) => {
            Verdict::Undecided
        }
        (User | UnboundVariable | UnassignedVariable, ..) => {
            Verdict::from_match(a.message == b.message)
        }
        _ => Verdict::Agree,
    }
}

/// Output that a limit cut short is compared as far as it goes.
pub fn outputs(a: &FormRecord, b: &FormRecord) -> Verdict {
    let matches = |x: &str, y: &str| {
        x == y || (a.is_unfinished() && y.starts_with(x)) || (b.is_unfinished() && x.starts_with(y))
    };
    if matches(&a.output, &b.output) {
        return Verdict::Agree;
    }
    let [x, y] = [a, b].map(|form| without_object_numbers(&form.output));
    match a.object_numbers.or(b.object_numbers) {
        Some(true) => Verdict::from_match(matches(&x, &y)),
        // The first release did not store whether such numbers are the fields of a record.
        None if matches(&x, &y) => Verdict::Undecided,
        _ => Verdict::Differ,
    }
}

/// Drops the 12 from `#[compound-procedure 12 f]`.
fn without_object_numbers(text: &str) -> String {
    let mut pieces = text.split("#[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for object in pieces {
        let (kind, rest) = object.split_at(object.find([' ', ']']).unwrap_or(0));
        let number = rest.strip_prefix(' ').unwrap_or(rest);
        plain.extend([
            "#[",
            kind,
            " ",
            number.trim_start_matches(|c: char| c.is_ascii_digit()),
        ]);
    }
    plain
}

/// Groups `0..count` so that `same` holds for every two members of a group. One member is not
/// enough to ask, since a stream that was not forced agrees with two streams that differ.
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
