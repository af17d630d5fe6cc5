//! Symbols: each name is stored once, and never freed.

use std::rc::Rc;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(pub u32);

#[derive(Default)]
pub(crate) struct Symbols {
    names: Vec<Rc<str>>,
    by_name: FxHashMap<Rc<str>, Symbol>,
    bytes: usize,
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.by_name.get(name) {
            return symbol;
        }
        let symbol = self.uninterned(name);
        self.by_name.insert(self.name(symbol).clone(), symbol);
        symbol
    }

    /// A symbol that is `eq?` to no other.
    pub fn uninterned(&mut self, name: &str) -> Symbol {
        const OVERHEAD: usize = 96;
        self.bytes += name.len() + OVERHEAD;
        self.names.push(name.into());
        Symbol(self.names.len() as u32 - 1)
    }

    pub fn name(&self, symbol: Symbol) -> &Rc<str> {
        &self.names[symbol.0 as usize]
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
