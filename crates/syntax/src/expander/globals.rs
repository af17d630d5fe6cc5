//! What each identifier means at the top level of each module.
//!
//! A variable of the program's own top level is known by its spelling. One that belongs to
//! another module, or to one use of a macro, is *private*: like an uninterned symbol, its
//! [`Name`] is spelled as it was written, and only that allocation stands for it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::form::Identifier;
use super::keywords::{self, Keyword};
use super::scope::Meaning;
use crate::{Dialect, Name};

pub(super) type ModuleId = usize;

/// The top level of the files that the user named.
pub(super) const PROGRAM: ModuleId = 0;

pub(super) struct Globals {
    dialect: Dialect,
    pub is_library_name: fn(&str, Dialect) -> bool,
    /// Whether the library has a definition such as `srfi-41:stream-car`.
    pub is_definition: fn(&str) -> bool,
    /// The variables that imports have given such a definition, until the evaluator is told.
    pub new_imports: Vec<(Name, Name)>,
    namespaces: Vec<Namespace>,
    /// The private names that the evaluator has not been told of.
    pub new_names: Vec<Name>,
    /// What a name of the program meant until its latest definition hid that.
    hidden: FxHashMap<Name, Meaning>,
    used_earlier: FxHashSet<Name>,
    pub changes: Changes,
}

/// What the current form has done, in case it turns out to be malformed.
#[derive(Default)]
pub(super) struct Changes {
    used: FxHashSet<Name>,
    imports: Vec<(Name, Name)>,
    replaced: FxHashMap<(ModuleId, Identifier), Option<Binding>>,
}

#[derive(Default)]
struct Namespace {
    /// The module whose names a `module+` sees too.
    around: Option<ModuleId>,
    bindings: FxHashMap<Identifier, Binding>,
    /// The names that were used as variables while the module's text had not bound them.
    mentioned: FxHashMap<Name, Name>,
}

#[derive(Clone)]
pub(super) struct Binding {
    pub meaning: Meaning,
    pub origin: Origin,
    /// For a structure's name, all the names that `struct-out` exports.
    pub structure: Option<Rc<[Name]>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Defined,
    Imported,
    /// From a built-in library. A definition or another import replaces it.
    Library,
    /// A template defined the name for itself, and nothing else has it.
    /// R7RS lets the program reach it, and files for some Schemes count on that.
    Template,
}

impl Binding {
    pub fn new(meaning: Meaning, origin: Origin) -> Self {
        Self {
            meaning,
            origin,
            structure: None,
        }
    }
}

impl Globals {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            is_library_name: |_, _| false,
            is_definition: |_| false,
            new_imports: Vec::new(),
            namespaces: vec![Namespace::default()],
            new_names: Vec::new(),
            hidden: FxHashMap::default(),
            used_earlier: FxHashSet::default(),
            changes: Changes::default(),
        }
    }

    pub fn add_namespace(&mut self, around: Option<ModuleId>) {
        self.namespaces.push(Namespace {
            around,
            ..Namespace::default()
        });
    }

    /// An identifier's binding, and the module that has it or else would have to define it.
    fn resolve(
        &self,
        identifier: &Identifier,
        mut module: ModuleId,
    ) -> (ModuleId, Option<&Binding>) {
        let mut identifier = identifier.clone();
        loop {
            let namespace = &self.namespaces[module];
            if let Some(binding) = namespace.bindings.get(&identifier) {
                return (module, Some(binding));
            } else if let Some(around) = namespace.around {
                module = around;
            } else if let Some(alias) = identifier.alias.take() {
                (identifier.alias, module) = (alias.earlier.clone(), alias.site.module);
            } else {
                return (module, None);
            }
        }
    }

    pub fn binding(&self, identifier: &Identifier, module: ModuleId) -> Option<&Binding> {
        self.resolve(identifier, module).1
    }

    pub fn meaning(&self, identifier: &Identifier, module: ModuleId) -> Meaning {
        let name = &identifier.name;
        match self.binding(identifier, module) {
            Some(binding) => binding.meaning.clone(),
            None => keywords::find(name, self.dialect)
                .map_or_else(|| Meaning::Free(name.clone()), Meaning::Keyword),
        }
    }

    /// The variable that an identifier refers to, which its module may have yet to define.
    pub fn variable(&mut self, identifier: &Identifier, module: ModuleId) -> Name {
        let name = &identifier.name;
        let (module, binding) = self.resolve(identifier, module);
        match binding.map(|binding| (binding.meaning.clone(), binding.origin)) {
            Some((Meaning::Free(variable), origin)) => {
                if origin == Origin::Template {
                    let mentioned = &mut self.namespaces[module].mentioned;
                    mentioned.insert(name.clone(), variable.clone());
                }
                variable
            }
            _ => {
                let variable = self.own_variable(name, module);
                let mentioned = &mut self.namespaces[module].mentioned;
                mentioned.insert(name.clone(), variable.clone());
                variable
            }
        }
    }

    fn own_variable(&mut self, name: &Name, module: ModuleId) -> Name {
        match self.namespaces[module].mentioned.get(name) {
            Some(variable) => variable.clone(),
            None if module == PROGRAM => name.clone(),
            None => self.private(name),
        }
    }

    /// A new variable, which has the library's value for that spelling until it is defined.
    pub fn private(&mut self, spelling: &str) -> Name {
        let name = Name::from(spelling);
        self.new_names.push(name.clone());
        name
    }

    /// The names that a module's own text defines, sorted.
    pub fn defined(&self, module: ModuleId) -> Vec<Name> {
        let bindings = self.namespaces[module].bindings.iter();
        let mut names: Vec<Name> = bindings
            .filter(|(name, binding)| name.alias.is_none() && binding.origin == Origin::Defined)
            .map(|(identifier, _)| identifier.name.clone())
            .collect();
        names.sort_unstable();
        names
    }

    /// Whether the program uses a variable that it does not define.
    pub fn lacks(&self, name: &str) -> bool {
        self.namespaces[PROGRAM].mentioned.contains_key(name)
            && self.binding(&Identifier::plain(name), PROGRAM).is_none()
    }

    /// The names that head special forms in the program now, sorted.
    pub fn keywords(&self) -> Vec<String> {
        let built_in = keywords::all().map(|keyword| Identifier::plain(keyword.name));
        let bindings = self.namespaces[PROGRAM].bindings.iter();
        let bound = bindings
            .filter(|(name, binding)| name.alias.is_none() && binding.meaning.is_syntax())
            .map(|(name, _)| name.clone());
        let mut names: Vec<String> = built_in
            .filter(|name| self.meaning(name, PROGRAM).is_syntax())
            .chain(bound)
            .map(|identifier| identifier.name.to_string())
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    pub fn note_use(&mut self, name: &Name) {
        if !self.used_earlier.contains(name) {
            self.changes.used.insert(name.clone());
        }
    }

    /// Whether a template's definition is also reached by its plain name.
    fn is_reached_plainly(&self, identifier: &Identifier, module: ModuleId) -> bool {
        let name = &identifier.name;
        identifier.alias.is_some()
            && self.dialect != Dialect::Racket
            && match self.binding(&identifier.unmarked(), module) {
                Some(binding) => binding.origin == Origin::Template,
                None => {
                    keywords::find(name, self.dialect).is_none()
                        && !(self.is_library_name)(name, self.dialect)
                }
            }
    }

    /// Makes an identifier a variable. Also tells if that hides a keyword that an earlier form used.
    pub fn define_variable(&mut self, identifier: &Identifier, module: ModuleId) -> (Name, bool) {
        let name = &identifier.name;
        let is_shared = identifier.alias.is_none()
            || (self.is_reached_plainly(identifier, module)
                && self.namespaces[module].mentioned.contains_key(name));
        let variable = match self.namespaces[module].bindings.get(identifier) {
            Some(Binding {
                meaning: Meaning::Free(variable),
                origin: Origin::Defined,
                ..
            }) => variable.clone(),
            _ if is_shared => self.own_variable(name, module),
            _ => self.private(name),
        };
        let (mut hides_used, before) = (false, self.meaning(identifier, module));
        if module == PROGRAM && identifier.alias.is_none() {
            let key = (module, identifier.clone());
            if !matches!(before, Meaning::Free(_)) {
                self.hidden.insert(name.clone(), before);
                hides_used = self.used_earlier.contains(name);
            } else if !self.changes.replaced.contains_key(&key) {
                // A form may define a name twice, and must still be able to take it back.
                self.hidden.remove(name);
            }
        }
        self.define(identifier, module, Meaning::Free(variable.clone()));
        (variable, hides_used)
    }

    pub fn define_syntax(&mut self, identifier: &Identifier, module: ModuleId, meaning: Meaning) {
        self.hidden.remove(&identifier.name);
        self.define(identifier, module, meaning);
    }

    fn define(&mut self, identifier: &Identifier, module: ModuleId, meaning: Meaning) {
        if self.is_reached_plainly(identifier, module) {
            let binding = Binding::new(meaning.clone(), Origin::Template);
            self.bind(identifier.unmarked(), module, binding);
        }
        let binding = Binding::new(meaning, Origin::Defined);
        self.bind(identifier.clone(), module, binding);
    }

    pub fn note_structure(&mut self, name: &Identifier, module: ModuleId, names: Rc<[Name]>) {
        if let Some(binding) = self.namespaces[module].bindings.get_mut(name) {
            binding.structure = Some(names);
        }
    }

    /// A module's own definition hides an import. `false` if another import has the name.
    pub fn import(&mut self, name: &Name, module: ModuleId, mut binding: Binding) -> bool {
        let identifier = Identifier::plain(name);
        let present = self.namespaces[module].bindings.get(&identifier);
        match present.map(|present| (present.origin, &present.meaning)) {
            Some((Origin::Defined, _)) => true,
            // Two modules may both hand on one of the library's procedures.
            Some((Origin::Imported, other)) if !(self.is_library_name)(name, self.dialect) => {
                match (other, &binding.meaning) {
                    (Meaning::Free(a), Meaning::Free(b)) => Rc::ptr_eq(a, b),
                    (a, b) => a.is(b),
                }
            }
            _ => {
                binding.origin = Origin::Imported;
                self.bind(identifier, module, binding);
                true
            }
        }
    }

    /// Whether the module's own text or another module has given the name its meaning.
    fn is_taken(&self, name: &Name, module: ModuleId) -> bool {
        let present = self.namespaces[module]
            .bindings
            .get(&Identifier::plain(name));
        present.is_some_and(|it| matches!(it.origin, Origin::Defined | Origin::Imported))
    }

    pub fn import_keyword(&mut self, name: &Name, module: ModuleId, keyword: &'static Keyword) {
        if !self.is_taken(name, module) {
            let binding = Binding::new(Meaning::Keyword(keyword), Origin::Library);
            self.bind(Identifier::plain(name), module, binding);
        }
    }

    /// The variable is the one that the module would define, so that it still can.
    pub fn import_definition(&mut self, name: &Name, module: ModuleId, definition: Name) {
        if !self.is_taken(name, module) {
            let variable = self.own_variable(name, module);
            let mentioned = &mut self.namespaces[module].mentioned;
            mentioned.insert(name.clone(), variable.clone());
            self.changes.imports.push((variable.clone(), definition));
            let binding = Binding::new(Meaning::Free(variable), Origin::Library);
            self.bind(Identifier::plain(name), module, binding);
        }
    }

    /// The library's definition of a name under a prefix, if it has one.
    pub fn definition(&self, prefix: &str, name: &str) -> Option<Name> {
        let definition = format!("{prefix}:{name}");
        (self.is_definition)(&definition).then(|| definition.into())
    }

    /// A new variable with the value that a library gives a name.
    pub fn library_variable(&mut self, prefix: &str, name: &str) -> Name {
        let variable = self.private(name);
        let definition = self.definition(prefix, name);
        let import = definition.map(|definition| (variable.clone(), definition));
        self.changes.imports.extend(import);
        variable
    }

    fn bind(&mut self, identifier: Identifier, module: ModuleId, binding: Binding) {
        let bindings = &mut self.namespaces[module].bindings;
        let before = bindings.insert(identifier.clone(), binding);
        let key = (module, identifier);
        self.changes.replaced.entry(key).or_insert(before);
    }

    pub fn restore(&mut self, name: &str) {
        if let Some(meaning) = self.hidden.remove(name) {
            let (bindings, name) = (
                &mut self.namespaces[PROGRAM].bindings,
                Identifier::plain(name),
            );
            bindings.insert(name, Binding::new(meaning, Origin::Defined));
        }
    }

    pub fn keep_form(&mut self) {
        let changes = std::mem::take(&mut self.changes);
        self.used_earlier.extend(changes.used);
        self.new_imports.extend(changes.imports);
    }

    pub fn undo_form(&mut self) {
        for ((module, identifier), before) in std::mem::take(&mut self.changes).replaced {
            self.hidden.remove(&identifier.name);
            let bindings = &mut self.namespaces[module].bindings;
            match before {
                Some(binding) => bindings.insert(identifier, binding),
                None => bindings.remove(&identifier),
            };
        }
    }
}
