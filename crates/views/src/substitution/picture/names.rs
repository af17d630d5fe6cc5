//! Spells the parameters of a finished picture, renaming those that would capture.

use std::collections::HashSet;

use thunklab_syntax::{Dialect, symbol_text};
use thunklab_text::escape;

use crate::layout::{Binding, Term};

pub(super) fn spell(whole: &Term, dialect: Dialect) {
    let spelled = |name: &str| escape::visible(&symbol_text(name, dialect)).into_owned();
    let (mut taken, mut bindings, mut left) = (HashSet::new(), Vec::<&Binding>::new(), vec![whole]);
    while let Some(term) = left.pop() {
        match term {
            Term::Atom(text) => {
                taken.insert(text.clone());
            }
            Term::Bound(binding) => {
                taken.insert(spelled(&binding.name));
                bindings.push(binding);
            }
            Term::List(items) => left.extend(items),
            Term::Prefixed(_, term) | Term::Marked(term) => left.push(term),
        }
    }
    for binding in bindings {
        binding.spelling.get_or_init(|| {
            let numbered = (1..).map(|number| spelled(&format!("{}_{number}", binding.name)));
            let mut unused = numbered.filter(|name| !taken.contains(name));
            // The first few belong to the parameters of that name around this one.
            let renamed = binding
                .would_capture
                .get()
                .then(|| unused.nth(binding.shadows));
            renamed.flatten().unwrap_or_else(|| spelled(&binding.name))
        });
    }
}
