//! Removes the coincidences that a program does not depend on: equal names, and equal numbers.

use super::term::{Head, Name, Term, number};

pub(super) fn without_coincidences(program: &Term, mut holds: impl FnMut(&Term) -> bool) -> Term {
    let plainer = unshadowed(program, &mut holds);
    renumbered(plainer, &mut holds)
}

/// With a name of its own for each variable that hides a global to no purpose.
fn unshadowed(program: &Term, holds: &mut impl FnMut(&Term) -> bool) -> Term {
    let mut plainer = program.clone();
    for global in program.parts.iter().filter_map(|form| form.head.defined()) {
        let binds = |term: &Term| {
            term.head == Head::Let(global.clone())
                || term.head.parameters().iter().any(|it| it.name == *global)
        };
        // Each that is renamed no longer counts, so the last goes first.
        for at in (0..program.all().filter(|it| binds(it)).count()).rev() {
            let (mut changed, mut seen) = (plainer.clone(), 0);
            changed.rewrite(&mut |term| {
                seen += usize::from(binds(term));
                if binds(term) && seen == at + 1 {
                    let outside = term.parts[..term.head.body().unwrap_or(0)].to_vec();
                    let own = |name: &Name| (name == global).then(|| format!("{name}-{at}").into());
                    *term = term.clone().renamed(own);
                    term.parts.splice(..outside.len(), outside);
                }
            });
            if holds(&changed) {
                plainer = changed;
            }
        }
    }
    plainer
}

/// With first values that occur nowhere else, so that an answer shows where it came from.
fn renumbered(mut program: Term, holds: &mut impl FnMut(&Term) -> bool) -> Term {
    let count = |program: &Term, number: &Term| program.all().filter(|it| *it == number).count();
    for form in 0..program.parts.len() {
        if !matches!(program.parts[form].head, Head::Define(_)) {
            continue;
        }
        for field in 0..program.parts[form].parts[0].parts.len().max(1) {
            let unused = (2..=12).map(number).find(|it| count(&program, it) == 0);
            let mut changed = program.clone();
            let mut value = &mut changed.parts[form].parts[0];
            if !value.parts.is_empty() {
                value = &mut value.parts[field];
            }
            // 0 and 1 may be indices.
            if let (Head::Number(2..), Some(unused)) = (&value.head, unused)
                && count(&program, value) > 1
            {
                *value = unused;
                if holds(&changed) {
                    program = changed;
                }
            }
        }
    }
    program
}
