//! The sentences on parameters that take a location.

use thunklab_evaluator::{Order, Passing};
use thunklab_text::quote::code;

use super::{LONGEST_VALUE, Said, Wording};
use crate::Cause;
use crate::finding::{Reader, Side, other};
use crate::history::{Frame, Location, NodeId, Store, Write};

impl Wording<'_> {
    /// What a parameter is to its operand.
    fn relation(passing: Passing, operand: &str) -> String {
        match passing {
            Passing::Reference => format!("is another name for {operand}"),
            _ if passing.stands_for_operand() => format!("stands for {operand}"),
            Passing::Name | Passing::Need => "holds a thunk, and is a variable of its own".into(),
            _ => "is a variable of its own".into(),
        }
    }

    /// An operand's text, told from a parameter that is spelled as it is.
    fn operand_of(&self, parameter: &str, side: Side, operand: NodeId) -> String {
        match self.code(side, operand) {
            text if text == parameter => format!("the caller's {text}"),
            text => text,
        }
    }

    /// For a `set!` of a parameter that changed another variable: a clause that names that.
    pub(super) fn changing(&self, side: Side, assignment: NodeId) -> String {
        let mut stores = self.run(side).stores.iter();
        match stores.find(|it| it.write.node == assignment) {
            Some(Store {
                location: Location::Variable(_, name),
                parameter,
                ..
            }) if name != parameter => {
                format!(" has changed {}", code(name))
            }
            _ => String::new(),
        }
    }

    fn call(&self, side: Side, frame: &Frame) -> String {
        match self.place(side, frame.maker) {
            call if call.text().len() <= LONGEST_VALUE => code(call.text()),
            call => format!("the call on {}", self.line(&call)),
        }
    }

    pub(super) fn alias(
        &mut self,
        side: Side,
        uses: [NodeId; 2],
        operand: NodeId,
        write: Write,
        reader: Option<NodeId>,
    ) -> Option<Said> {
        let is_read = reader.is_none();
        let (run, them) = (self.run(side), other(side));
        let (_, mine) = run.parameter(uses[side])?;
        let (frame, theirs) = self.run(them).parameter(uses[them])?;
        let name = code(&mine.name);
        let target = self.operand_of(&name, side, operand);
        let (relation, change) = (
            Self::relation(mine.passing?, &target),
            self.code(side, write.node),
        );
        let (result, place) = if is_read {
            self.mark(self.place(side, write.node), "changed here");
            (format!("it sees what {change} put there"), uses[side])
        } else {
            if let Some(reader) = reader {
                self.mark(self.place(side, reader), "read here");
            }
            (format!("{change} changed {target}"), write.node)
        };
        self.mark(
            self.place(side, operand),
            format!("{name} {}", Self::relation(mine.passing?, "this")),
        );
        let call = self.call(them, frame);
        let copying = match theirs.passing? {
            Passing::ValueResult if is_read => format!(", copied in when {call} began"),
            way if way.copies_out() && !is_read => {
                format!(", and is copied out only when {call} returns")
            }
            _ => String::new(),
        };
        let text = format!(
            "Under {}, {name} {relation}, so {result}. Under {}, {name} {}{copying}.",
            self.name(side),
            self.name(them),
            Self::relation(theirs.passing?, &target),
        );
        Some((Cause::Aliasing, self.place(side, place), text))
    }

    pub(super) fn copied_out(
        &mut self,
        side: Side,
        copy: Write,
        overwritten: Option<Write>,
        theirs: Passing,
    ) -> Option<Said> {
        let (run, them) = (self.run(side), other(side));
        let store = run.store(copy)?;
        let frame = run.frame(store.frame)?;
        let operand = run.operand(frame, &store.parameter, copy.time)?;
        let name = code(&store.parameter);
        let target = self.operand_of(&name, side, operand);
        let call = self.call(side, frame);
        let mine = match overwritten.map(|it| (it, run.store(it).filter(|it| it.copies_out))) {
            Some((_, Some(earlier))) => format!(
                "copying {name} out at the end of {call} overwrote what copying {} out had put in {target}",
                code(&earlier.parameter)
            ),
            Some((write, None)) => {
                self.mark(self.place(side, write.node), "this is overwritten");
                let change = self.code(side, write.node);
                format!(
                    "copying {name} out at the end of {call} overwrote what {change} had assigned to {target}"
                )
            }
            None => {
                let last = run.writes(frame.id, &store.parameter, copy.time).last();
                if let Some(write) = last.filter(|&&it| run.store(it).is_none()) {
                    self.mark(self.place(side, write.node), "this is what is copied out");
                }
                format!("{name} is copied out to {target} when {call} returns")
            }
        };
        let order = match self.replays[them].strategy.strategy().order() {
            Order::RightToLeft => "right to left",
            _ => "left to right",
        };
        let is_reordered = self.replays[0].strategy.strategy().order()
            != self.replays[1].strategy.strategy().order()
            && overwritten.is_some_and(|it| it.node == copy.node);
        let theirs = match theirs {
            _ if theirs.copies_out() && is_reordered => {
                format!("the parameters are copied out from {order}")
            }
            Passing::Result => format!("{name} was never assigned, so it is not copied out"),
            _ => format!(
                "{name} {}, and nothing is copied out",
                Self::relation(theirs, &target)
            ),
        };
        let text = format!(
            "Under {}, {mine}. Under {}, {theirs}.",
            self.name(side),
            self.name(them)
        );
        Some((Cause::CopyOut, self.place(side, operand), text))
    }

    pub(super) fn relocated(
        &mut self,
        side: Side,
        operands: [NodeId; 2],
        reader: Reader,
        write: NodeId,
    ) -> Said {
        let them = other(side);
        let [late, early] = [side, them].map(|side| {
            match self.run(side).nodes[operands[side]].location.as_deref() {
                Some(Location::Field(_, index))
                    if self.run(side).nodes[operands[side]].primitive.as_deref()
                        == Some("vector-ref") =>
                {
                    format!(", and found element {index}")
                }
                _ => String::new(),
            }
        });
        let verb = match self.run(side).nodes[operands[side]].location {
            Some(_) => "located",
            None => "evaluated",
        };
        self.mark(self.place(side, write), "changed here");
        let (when, before) = (
            self.forcing(side, operands[side]),
            self.at_the_call(them, operands[them]),
        );
        let once = match self.run(them).nodes[operands[them]].demand {
            None => format!("once, {before}"),
            Some(_) => "before that".into(),
        };
        let text = format!(
            "{} {verb} {} again when {when}, after {} had changed {}{late}. {} located it {once}{early}.",
            self.name(side),
            self.code(side, operands[side]),
            self.code(side, write),
            self.code(side, reader.nodes[side]),
            self.name(them),
        );
        (
            Cause::RelocatedOperand,
            self.place(side, operands[side]),
            text,
        )
    }

    pub(super) fn refused(&mut self, side: Side, node: NodeId, theirs: Passing) -> Option<Said> {
        let run = self.run(side);
        let (frame, binder) = run.parameter(node)?;
        let span = run.code[run.operand_text(frame, &binder.name)?].span;
        let operand = self.replays[side].interpreter.place(span);
        let (name, text) = (code(&binder.name), code(operand.text()));
        let (mine, them) = (self.name(side), self.name(other(side)));
        self.mark(operand, format!("the operand of {name}"));
        let (cause, text) = if binder.passing? == Passing::Result {
            let theirs = match theirs {
                _ if theirs.takes_location() && !theirs.copies_out() => {
                    Self::relation(theirs, &text)
                }
                _ => format!("gets its value from {text}"),
            };
            let said = format!(
                "Under {mine}, nothing is copied in, so {name} has no value until it is assigned, and here it is read first. Under {them}, {name} {theirs}."
            );
            (Cause::UnassignedResult, said)
        } else {
            let said = format!(
                "Under {mine}, {name} stands for {text}, which is no location, so it cannot be assigned. Under {them}, the assignment changes only a variable of the procedure's own."
            );
            (Cause::NotAssignable, said)
        };
        Some((cause, self.place(side, node), text))
    }
}
