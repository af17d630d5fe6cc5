//! What the library needs to know of the program's text. Few programs ask, so it is read on demand.

use rustc_hash::FxHashSet;
use thunklab_syntax::{Dialect, Expander, FileId, Reader};

/// No Scheme but Simply Scheme has these.
const SIMPLY_SCHEME: &str = "align appearances before? bf bl butfirst butlast children datum item \
    keep make-node member? se sentence sentence? show-line word word?";

pub(crate) struct Texts {
    texts: Vec<String>,
    memory: u64,
    /// It has seen the first `expanded` texts.
    expander: Expander,
    expanded: usize,
    loads_simply_scheme: bool,
    uses_simply_scheme: bool,
    /// The words that end in a digit, of the first `searched` texts.
    numbered_words: FxHashSet<String>,
    searched: usize,
}

impl Texts {
    pub fn new(memory: u64) -> Self {
        Self {
            texts: Vec::new(),
            memory,
            expander: Expander::new(Dialect::Mixed).within(memory),
            expanded: 0,
            loads_simply_scheme: false,
            uses_simply_scheme: false,
            numbered_words: FxHashSet::default(),
            searched: 0,
        }
    }

    pub fn add(&mut self, text: &str) {
        self.texts.push(text.to_owned());
    }

    /// The program loads that book's library, or uses one of its names without defining it.
    pub fn is_simply_scheme(&mut self) -> bool {
        for text in &self.texts[std::mem::replace(&mut self.expanded, self.texts.len())..] {
            let mut reader = Reader::new(FileId::default(), Dialect::Mixed).within(self.memory);
            for datum in std::iter::from_fn(|| reader.read(text)).flatten() {
                let form = &text[datum.span.start as usize..datum.span.end as usize];
                self.loads_simply_scheme |= loads_simply_scheme(form);
                drop(self.expander.expand(&datum));
            }
            let mut names = SIMPLY_SCHEME.split(' ');
            self.uses_simply_scheme = names.any(|name| self.expander.uses_undefined(name));
        }
        self.loads_simply_scheme || self.uses_simply_scheme
    }

    /// Whether the text holds a name that ends in a digit.
    pub fn has_numbered_name(&mut self, name: &str) -> bool {
        for text in &self.texts[std::mem::replace(&mut self.searched, self.texts.len())..] {
            let words = text.split(|c: char| c.is_whitespace() || "()[]{}'`,@\";|".contains(c));
            let is_digit = |c: char| c.is_ascii_digit();
            let names =
                words.filter(|word| word.ends_with(is_digit) && !word.starts_with(is_digit));
            self.numbered_words.extend(names.map(str::to_lowercase));
        }
        self.numbered_words.contains(&name.to_lowercase())
    }
}

fn loads_simply_scheme(form: &str) -> bool {
    let loads = ["(load ", "(require ", "(#%require "];
    let names = ["simply.scm", "simply-scheme", "berkeley"];
    loads.iter().any(|start| form.starts_with(start))
        && names.iter().any(|name| form.contains(name))
}
