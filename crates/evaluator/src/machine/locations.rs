//! Carries out [accesses](Access): finds, reads and assigns locations, and binds procedures deeply.

use super::Machine;
use crate::compiler::{Access, Assignable, Compiler, Mention, VarId};
use crate::fault::{Cause, Fault};
use crate::heap::{External, Heap, Kind, Location};
use crate::value::{Tag, Value};
use crate::{ErrorKind, Label, Passing};

pub(super) struct Answer {
    pub value: Value,
    /// It is a thunk that has to be forced.
    pub is_pending: bool,
}

/// Why an access has done nothing.
pub(super) enum Obstacle {
    Unbound(u32),
    Unassigned(Location),
    /// With the thunk of the operand.
    NotAssignable(Value),
    /// Calls have been compiled for the value of the global that is to be assigned.
    Stable(u32),
    Unforeseen,
}

/// The variables of a run, for reading.
#[derive(Clone, Copy)]
pub(crate) struct Variables<'a> {
    pub compiler: &'a Compiler,
    pub heap: &'a Heap,
}

impl<'a> Variables<'a> {
    /// The variable that a name means. `access` is the number of one that has this mention.
    #[inline]
    pub fn find(self, access: usize, name: &Mention, cell: Value, env: Value) -> Location {
        let is_own = || name.global.is_none() || self.assignable(self.heap.car(cell)).is_some();
        if name.cell.is_some() && is_own() {
            return Location::Cell(cell, access);
        }
        match (name.by_name).and_then(|it| self.heap.binding(env, it.slot as usize)) {
            Some(cell) => Location::Cell(cell, access),
            None => Location::Global(name.global.unwrap_or(0) as usize),
        }
    }

    #[inline]
    pub fn content(self, location: Location) -> Value {
        match location {
            Location::Cell(cell, _) | Location::Field(cell, 0) => self.heap.car(cell),
            Location::Field(pair, _) => self.heap.cdr(pair),
            Location::Global(global) => self.compiler.globals.values[global].get(),
            Location::Element(vector, index) => self.heap.captured(vector, index),
        }
    }

    /// What a variable is another name for, or else the variable itself.
    #[inline]
    pub fn follow(self, variable: Location) -> Location {
        (self.heap.as_location(self.content(variable))).unwrap_or(variable)
    }

    /// `None` unless the value is a thunk that a parameter stands for.
    #[inline]
    pub fn assignable(self, value: Value) -> Option<&'a Assignable> {
        let block = self.heap.thunk_header(value)?.block();
        self.compiler.block(block).assignable.as_deref()
    }

    /// Where a thunk keeps one of its variables, if it uses that.
    fn capture(self, thunk: Value, var: Option<VarId>) -> Option<usize> {
        let block = self.compiler.block(self.heap.header(thunk).block());
        let position = block.uses.iter().position(|&it| Some(it) == var)?;
        Some(self.compiler.rules.own_words() + position)
    }

    /// Whether the operand that a parameter stands for is a location. It forces nothing.
    fn is_location(self, mut thunk: Value, mut env: Value) -> bool {
        while let Some(operand) = self.assignable(thunk) {
            let Some(head) = &operand.head else {
                return false;
            };
            let captured = |var| {
                let position = self.capture(thunk, var);
                position.map_or(Value::NIL, |it| self.heap.captured(thunk, it))
            };
            if !operand.is_text {
                env = captured(operand.env);
            }
            let variable = self.find(0, &head.variable, captured(head.variable.cell), env);
            thunk = self.content(self.follow(variable));
            if let Some(selector) = head.selector {
                return thunk == selector;
            }
        }
        true
    }

    fn bound(self, location: Location) -> Result<Location, Obstacle> {
        match location {
            Location::Global(global) if self.content(location) == Value::ABSENT => {
                Err(Obstacle::Unbound(global as u32))
            }
            _ => Ok(location),
        }
    }

    #[inline]
    fn value_at(self, location: Location) -> Result<Value, Obstacle> {
        match self.content(location) {
            Value::ABSENT => Err(Obstacle::Unassigned(self.bound(location)?)),
            value => Ok(value),
        }
    }

    /// What a `Store` or a `CopyOut` of this variable would put where. `None` if it has nothing to do.
    pub fn storing(
        self,
        access: &Access,
        variable: Location,
        operands: &[Value],
    ) -> Option<(Location, Value)> {
        let value = (operands.get(3).copied()).unwrap_or_else(|| self.content(variable));
        let own = matches!(access, Access::Store(_)).then(|| self.follow(variable));
        let location = self.heap.as_location(operands[2]).or(own)?;
        (value != Value::ABSENT).then_some((location, value))
    }
}

#[cold]
#[inline(never)]
pub(super) fn carry_out(
    compiler: &Compiler,
    heap: &mut Heap,
    number: usize,
    operands: &[Value],
) -> Result<Answer, Obstacle> {
    let (access, variables) = (&compiler.accesses[number], Variables { compiler, heap });
    let Some(name) = access.mention() else {
        return on_values(compiler, heap, access, operands);
    };
    let env = operands[1];
    let variable = variables.find(number, name, operands[0], env);
    let held = variables.content(variable);
    let stands_for = variables.assignable(held).is_some();
    let value = match *access {
        Access::Read(_) if stands_for => return Ok(ask(compiler, heap, held, env, false)),
        Access::Read(_) => variables.value_at(variables.follow(variable))?,
        Access::Locate { is_checked, .. } if stands_for => {
            let locates = is_checked || variables.is_location(held, env);
            return Ok(ask(compiler, heap, held, env, locates));
        }
        Access::Locate { .. } if heap.as_location(held).is_some() => held,
        Access::Locate { .. } => {
            let location = variables.bound(variable)?;
            heap.location(location, Value::ABSENT)
        }
        Access::Target(_) if stands_for && variables.is_location(held, env) => {
            return Ok(ask(compiler, heap, held, env, true));
        }
        Access::Target(_) if stands_for => return Err(Obstacle::NotAssignable(held)),
        Access::Peek(_) if stands_for => Value::ABSENT,
        Access::Peek(_) => variables.content(variables.follow(variable)),
        Access::Store(_) | Access::CopyOut(_) => {
            match variables.storing(access, variable, operands) {
                Some((location, value)) if location.is_in_data() && value.is_thunk() => {
                    Value::FALSE
                }
                Some((location, value)) => {
                    let location = variables.bound(location)?;
                    store(compiler, heap, location, value)?
                }
                None => Value::TRUE,
            }
        }
        _ => stands_for.into(),
    };
    Ok(value.into())
}

fn on_values(
    compiler: &Compiler,
    heap: &mut Heap,
    access: &Access,
    operands: &[Value],
) -> Result<Answer, Obstacle> {
    let &first = operands.first().ok_or(Obstacle::Unforeseen)?;
    Ok(match (access, heap.as_location(first)) {
        (Access::Content, Some(location)) => {
            let value = Variables { compiler, heap }.value_at(location)?;
            let is_pending = value.is_thunk();
            return Ok(Answer { value, is_pending });
        }
        (Access::Pass(..), Some(location)) => heap.location(location, operands[1]),
        (Access::CopyIn, _) => heap.copied_in(first).unwrap_or(first),
        (Access::IsLocation, location) => location.is_some().into(),
        (Access::Bind, _) if can_be_bound(compiler, heap, first) => {
            let (procedure, env) = (first, operands[1]);
            heap.add_external(External::Bound { procedure, env })
        }
        _ => first,
    }
    .into())
}

fn can_be_bound(compiler: &Compiler, heap: &Heap, value: Value) -> bool {
    let clauses = heap.fields(value, Kind::CaseLambda);
    let closure = clauses.and_then(<[_]>::first).copied().unwrap_or(value);
    closure.is(Tag::Closure) && {
        let block = compiler.block(heap.header(closure).block());
        block.span.is_some() && !block.extends_caller
    }
}

/// Makes an operand's thunk ready for one force. Its frame copies the captures, so forces may nest.
fn ask(compiler: &Compiler, heap: &mut Heap, thunk: Value, env: Value, locates: bool) -> Answer {
    let variables = Variables { compiler, heap };
    if let Some(operand) = variables.assignable(thunk) {
        let has_head = operand.head.is_some();
        if let Some(position) = variables.capture(thunk, operand.env.filter(|_| operand.is_text)) {
            heap.set_captured(thunk, position, env);
        }
        if has_head {
            heap.set_captured(thunk, compiler.rules.own_words(), locates.into());
        }
    }
    Answer {
        value: thunk,
        is_pending: true,
    }
}

fn store(
    compiler: &Compiler,
    heap: &mut Heap,
    location: Location,
    value: Value,
) -> Result<Value, Obstacle> {
    match location {
        Location::Cell(cell, _) | Location::Field(cell, 0) => heap.set_car(cell, value),
        Location::Field(pair, _) => heap.set_cdr(pair, value),
        Location::Element(vector, index) => heap.set_captured(vector, index, value),
        Location::Global(global) if compiler.globals.stable_value(global as u32).is_some() => {
            return Err(Obstacle::Stable(global as u32));
        }
        Location::Global(global) => compiler.globals.values[global].set(value),
    }
    Ok(Value::TRUE)
}

impl From<Value> for Answer {
    fn from(value: Value) -> Self {
        let is_pending = false;
        Self { value, is_pending }
    }
}

impl Machine {
    pub(crate) fn variables(&self) -> Variables<'_> {
        Variables {
            compiler: &self.compiler,
            heap: &self.runtime.heap,
        }
    }

    /// Reports what kept the present access from being done, or clears the way for another try.
    pub(super) fn overcome(&mut self, access: usize, operands: &[Value]) -> Result<(), Fault> {
        let obstacle = carry_out(&self.compiler, &mut self.runtime.heap, access, operands);
        let name = self.compiler.accesses[access].mention();
        Err(match obstacle {
            Ok(_) => return Ok(()),
            Err(Obstacle::Stable(global)) => {
                self.compiler.unsettle_now(&mut self.runtime, global);
                return Ok(());
            }
            Err(Obstacle::Unbound(global)) => self.unbound(global),
            Err(Obstacle::Unassigned(location)) => self.has_no_value(location),
            Err(Obstacle::NotAssignable(thunk)) => {
                self.not_assignable(name.map_or("", |it| &it.name), thunk)
            }
            Err(Obstacle::Unforeseen) => {
                let message = "a `mu`, or a parameter that takes a location, has to be known before the program starts: \
                    write it in a file that is named on the command line, or in a `(load \"file\")`";
                self.placed(ErrorKind::Unsupported, message.into())
            }
        })
    }

    fn has_no_value(&self, location: Location) -> Fault {
        let Location::Cell(_, access) = location else {
            return self.unassigned("it");
        };
        let variable = self.compiler.accesses[access].mention();
        let name = variable.map_or("", |it| &it.name);
        if variable.is_none_or(|it| it.passing != Some(Passing::Result)) {
            return self.unassigned(name);
        }
        let mut diagnostic = self.diagnose(format!(
            "unassigned variable: {name} is passed by result, so it has no value until it is assigned"
        ));
        diagnostic.subject = Some(name.into());
        Cause::Placed(ErrorKind::UnassignedVariable, diagnostic).into()
    }

    fn not_assignable(&self, name: &str, thunk: Value) -> Fault {
        let message = format!("`{name}` cannot be assigned, because its operand is no location");
        let mut diagnostic = self.diagnose(message);
        let block = self.compiler.block(self.runtime.heap.header(thunk).block());
        diagnostic.labels.extend(block.span.map(|span| Label {
            place: self.compiler.sources.place(span),
            text: format!("`{name}` stands for this"),
        }));
        let hint = "a location is a variable, or a call of `vector-ref`, `car` or `cdr`";
        diagnostic.hints.push(hint.into());
        diagnostic.subject = Some(name.into());
        Cause::Placed(ErrorKind::NotAssignable, diagnostic).into()
    }
}
