//! Chooses names that no other variable has.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use thunklab_evaluator::Object;
use thunklab_syntax::{Dialect, symbol_text};
use thunklab_text::escape;

use crate::layout::{Binding, Term};

/// What a picture may write although the program does not, with the keywords of the templates.
const WRITTEN: &str = "and begin case-lambda cond cons cons-stream define delay delay-force else \
                       if lambda let letrec list or quote set! unless vector when";

/// The names of local procedures. Each keeps its own through the steps of a form.
#[derive(Default)]
pub(in crate::substitution) struct LocalNames {
    given: HashMap<Object, Rc<str>>,
    taken: HashSet<Rc<str>>,
    /// How many spellings of each name have been tried.
    tried: HashMap<Rc<str>, usize>,
}

impl LocalNames {
    pub fn of(&mut self, object: Object, own: &str, globals: impl Fn(&str) -> bool) -> Rc<str> {
        while !self.given.contains_key(&object) {
            let tried = self.tried.entry(own.into()).or_default();
            let name: Rc<str> = match std::mem::replace(tried, *tried + 1) {
                0 => own.into(),
                number => format!("{own}_{number}").into(),
            };
            let is_used = globals(&name) || WRITTEN.split(' ').any(|word| *word == *name);
            if !is_used && self.taken.insert(name.clone()) {
                self.given.insert(object, name);
            }
        }
        self.given[&object].clone()
    }
}

/// Spells the variables of a finished picture, renaming those that would capture.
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
