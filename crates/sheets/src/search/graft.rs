//! Changes a program a little, with a piece of another of the same plan.
//!
//! The two are walked together only while their heads are equal. So the same names are in scope
//! where the piece comes from and where it goes.

use super::random::Random;
use super::term::{Head, Term};

/// No body grows longer than this.
const MOST_FORMS: usize = 6;

pub(super) fn graft(term: &mut Term, donor: &Term, random: &mut Random) {
    let is_whole = term.head == Head::Program;
    if term.head != donor.head || term.parts.is_empty() || (!is_whole && random.one_in(6)) {
        *term = donor.clone();
        return;
    }
    if let Some(start) = term.head.body().filter(|_| !is_whole && random.one_in(2)) {
        // The last form may be the body's value, so it stays last.
        let (last, donors_last) = (term.parts.len() - 1, donor.parts.len() - 1);
        if last > start && (last - start + 1 >= MOST_FORMS || random.one_in(3)) {
            term.parts.remove(start + random.below(last - start));
        }
        if donors_last > start {
            let statement = random.pick(&donor.parts[start..donors_last]);
            let at = start + random.below(term.parts.len() - start);
            term.parts.insert(at, statement);
            return;
        }
    }
    // Parts are matched from the end, and a larger one is changed more often.
    let pairs = term.parts.len().min(donor.parts.len());
    let weight = |back: usize| match &term.parts[term.parts.len() - 1 - back] {
        part if matches!(part.head, Head::Call(_)) => 3 * part.size(),
        part => part.size(),
    };
    let choices = (0..pairs).flat_map(|back| std::iter::repeat_n(back, weight(back)));
    let choices: Vec<usize> = choices.collect();
    if choices.is_empty() {
        *term = donor.clone();
        return;
    }
    let back = random.pick(&choices);
    let (mine, theirs) = (term.parts.len() - 1 - back, donor.parts.len() - 1 - back);
    // What stands before a body is not one of its forms.
    let is_in_body = |at| term.head.body().is_some_and(|start| at >= start);
    if is_in_body(mine) == is_in_body(theirs) {
        graft(&mut term.parts[mine], &donor.parts[theirs], random);
    }
}
