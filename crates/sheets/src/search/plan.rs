//! The outline of an exercise: its globals and its procedures, without their code.
//!
//! Each plan has a few features. A difference that takes three constructs at once turns up far
//! sooner that way than when every program has a little of everything.

use thunklab_syntax::Declaration;

use super::feature::{Feature, Features};
use super::random::Random;
use super::term::{Name, Parameter};

/// The names of the parameters that hold a procedure, and the depth of a recursion.
pub(super) const PASSED: &str = "proc";
pub(super) const DEPTH: &str = "n";

pub(super) struct Plan {
    pub features: Features,
    /// In the order of the text. The last is the main procedure.
    pub globals: Vec<(Name, Sort)>,
    /// How many times the main procedure is called.
    pub calls: usize,
}

/// What a name holds.
#[derive(Clone, PartialEq)]
pub(super) enum Sort {
    Number,
    /// A number that is meant to stay within the vector.
    Index,
    /// A number that a recursion counts down.
    Depth,
    Vector,
    List,
    Pair,
    Promise,
    Procedure(Signature),
}

#[derive(Clone, PartialEq)]
pub(super) struct Signature {
    pub role: Role,
    pub parameters: Vec<(Parameter, Sort)>,
    /// Otherwise it is called only for its effects.
    pub gives_value: bool,
}

/// What a procedure's body is like.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It changes a global, and gives it.
    Counter,
    /// It displays its operand, and gives it.
    Echo,
    /// One expression.
    Function,
    /// It returns a procedure.
    Maker,
    /// What the maker returned.
    Made,
    /// A statement or two.
    Helper,
    Main,
}

struct Planner<'a> {
    random: &'a mut Random,
    features: &'a Features,
    /// The user's, for a strategy that goes by names.
    names: &'a [Name],
    globals: Vec<(Name, Sort)>,
}

impl Plan {
    /// The `theme` is always among its features.
    pub fn draw(random: &mut Random, theme: Feature, unusual: bool, names: &[Name]) -> Self {
        let mut features = Features::from([theme]);
        for _ in 0..random.pick(&[1, 2, 2, 3, 4]) {
            features.insert(random.pick(&Feature::USUAL));
        }
        // Which environment a procedure takes along shows only where one name is bound in several.
        if features.contains(&Feature::Funarg) && !random.one_in(4) {
            features.extend([Feature::Shadow, Feature::Block]);
        }
        for feature in Feature::UNUSUAL.into_iter().filter(|_| unusual) {
            let odds = if feature == Feature::Surplus { 8 } else { 3 };
            features.extend(random.one_in(odds).then_some(feature));
        }
        let calls = random.pick(&[1, 1, 1, 2]);
        let planner = Planner {
            random,
            features: &features,
            names,
            globals: Vec::new(),
        };
        let globals = planner.globals();
        Self {
            features,
            globals,
            calls,
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }
}

impl Planner<'_> {
    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    fn add_if(&mut self, is_wanted: bool, name: &str, sort: Sort) {
        self.globals.extend(is_wanted.then(|| (name.into(), sort)));
    }

    fn globals(mut self) -> Vec<(Name, Sort)> {
        use Feature::*;
        let has_data = self.has(Vector) || self.has(List);
        let (first, second) = (self.random.one_in(2), self.random.one_in(2));
        self.add_if(!self.has(Vector) || first, "x", Sort::Number);
        self.add_if(!has_data && second, "y", Sort::Number);
        self.add_if(self.has(Vector), "i", Sort::Index);
        self.add_if(self.has(Vector), "v", Sort::Vector);
        if self.has(Counter) || self.random.one_in(4) {
            self.procedure("next", Role::Counter, Vec::new());
        }
        if self.has(Output) && self.random.one_in(2) {
            self.procedure("echo", Role::Echo, vec![Sort::Number]);
        }
        self.add_if(self.has(List), "items", Sort::List);
        self.add_if(self.has(Pair), "p", Sort::Pair);
        self.add_if(self.has(Promise), "later", Sort::Promise);
        let operands = vec![Sort::Number; self.random.below(2)];
        if self.has(Closure) {
            self.procedure("make", Role::Maker, vec![Sort::Number]);
            self.procedure("made", Role::Made, operands.clone());
        }
        if self.has(Funarg) || (self.has(Shadow) && !self.has(Closure)) || self.random.one_in(8) {
            self.procedure("h", Role::Function, operands.clone());
        }
        let passed = Sort::Procedure(self.signature(Role::Function, operands));
        let passed = self.has(Funarg).then_some(passed);
        let helper_takes_it = self.has(Helper) && self.random.one_in(2);
        if self.has(Helper) {
            let mut sorts = vec![Sort::Number; 1 + self.random.below(2)];
            sorts.extend(passed.clone().filter(|_| helper_takes_it));
            self.procedure("g", Role::Helper, sorts);
        }
        let count = match () {
            _ if self.has(Wide) => 4 + self.random.below(3),
            _ if self.has(Alias) => self.random.pick(&[2, 2, 3]),
            _ => self.random.pick(&[1, 2, 2, 2, 3]),
        };
        let mut sorts = vec![Sort::Number; count];
        if self.has(Vector) && count > 1 && self.random.one_in(2) {
            sorts[self.random.below(count)] = Sort::Index;
        }
        sorts.extend(passed.filter(|_| !helper_takes_it));
        sorts.extend(self.has(Recursion).then_some(Sort::Depth));
        self.procedure("f", Role::Main, sorts);
        self.globals
    }

    fn procedure(&mut self, name: &str, role: Role, sorts: Vec<Sort>) {
        let is_free = |it: &Name| self.globals.iter().all(|(name, _)| name != it);
        let own: Vec<Name> = self
            .names
            .iter()
            .filter(|it| is_free(it))
            .cloned()
            .collect();
        let name = match !own.is_empty() && self.random.one_in(4) {
            true => self.random.pick(&own),
            false => name.into(),
        };
        let signature = self.signature(role, sorts);
        self.globals.push((name, Sort::Procedure(signature)));
    }

    /// Those of SICP are the best known, so the others are rare.
    fn declaration(&mut self) -> Declaration {
        match self.random.one_in(20) {
            true => self.random.pick(&Declaration::WORDS).1,
            false => self.random.pick(&[
                Declaration::Strict,
                Declaration::Lazy,
                Declaration::LazyMemo,
            ]),
        }
    }

    fn signature(&mut self, role: Role, sorts: Vec<Sort>) -> Signature {
        let mut others = self.names.to_vec();
        if self.has(Feature::Shadow) {
            let is_number = |it: &&(Name, Sort)| matches!(it.1, Sort::Number | Sort::Index);
            others.extend(self.globals.iter().filter(is_number).map(|it| it.0.clone()));
        }
        self.random.shuffle(&mut others);
        let mut parameters = Vec::new();
        for (sort, usual) in sorts.into_iter().zip("abcdejlm".chars()) {
            let name = match sort {
                Sort::Procedure(_) => PASSED.into(),
                Sort::Depth => DEPTH.into(),
                _ => (self.random.one_in(2).then(|| others.pop()).flatten())
                    .unwrap_or_else(|| usual.to_string().into()),
            };
            let is_declared = self.has(Feature::Declaration) && self.random.one_in(2);
            let declaration = is_declared.then(|| self.declaration());
            parameters.push((Parameter { name, declaration }, sort));
        }
        let gives_value = !matches!(role, Role::Helper | Role::Main) || self.random.one_in(2);
        Signature {
            role,
            parameters,
            gives_value,
        }
    }
}
