//! Keeps the stack in step with what the evaluator reports, and tells the instrument.

use std::ops::ControlFlow::{self, Continue};
use std::rc::Rc;

use thunklab_evaluator::{Demand, Event as Report, Forcer, Object, Observer, Shape, Thunk, View};

use crate::{Demander, Event, Frame, Instrument, NewFrame, Role, Work};

/// An instrument, as the evaluator's observer. The run must be at `Detail::Everything`.
pub struct Watching<'a, I>(pub &'a mut I);

impl<I: Instrument> Observer for Watching<'_, I> {
    fn event(&mut self, report: &Report, view: &View) -> ControlFlow<()> {
        let watch = self.0.watch();
        watch.time += 1;
        let (site, stack) = (watch.stack.site(), &mut watch.stack);
        let unwound;
        let event = match *report {
            Report::Code { expr, .. } => {
                watch.code.add(expr);
                Event::Code(expr)
            }
            Report::Begin {
                expr: id,
                span,
                frame,
                tail,
                ..
            } => {
                let callee = None;
                stack.push(
                    Work::Expression { id, tail, callee },
                    Some(frame),
                    Some(span),
                );
                Event::Begin(id)
            }
            Report::End { expr, value, .. } => {
                let is_it = |work: &Work| matches!(*work, Work::Expression { id, tail: false, .. } if id == expr);
                return self.end(is_it, value, None, view);
            }
            Report::Call { procedure, .. } if procedure.span.is_none() => {
                Event::ContinuationCall { site }
            }
            Report::Call { procedure, .. } => {
                watch.entering = Some(procedure.clone());
                return Continue(());
            }
            Report::Frame {
                frame: id,
                parent,
                variables,
                values,
                ..
            } => {
                return self.frame(
                    NewFrame {
                        id,
                        parent,
                        variables,
                        values,
                    },
                    view,
                );
            }
            Report::Primitive {
                name,
                arguments,
                effect,
                ..
            } => {
                stack.push(Work::Primitive(name.into()), None, None);
                Event::Primitive {
                    name,
                    arguments,
                    effect,
                    site,
                }
            }
            Report::Callback => {
                stack.push(Work::Callback(stack.client()), None, None);
                Event::Callback
            }
            Report::CallbackEnd { value, .. } => {
                return self.end(|work| matches!(work, Work::Callback(_)), value, None, view);
            }
            Report::Delay { ref thunk, .. } => Event::Delay(thunk),
            Report::Force { ref thunk, by, .. } => {
                let demander = self.demander(by);
                let work = Work::Force(thunk.number, by.demand);
                self.0.watch().stack.push(work, None, thunk.span);
                Event::Force {
                    thunk,
                    by,
                    demander,
                }
            }
            Report::MemoHit {
                ref thunk,
                by,
                value,
                ..
            } => {
                let demander = self.demander(by);
                if by.demand == Demand::Operator {
                    self.note_callee(value, view);
                }
                Event::MemoHit {
                    thunk,
                    by,
                    demander,
                    value,
                }
            }
            Report::Evaluated {
                ref thunk, value, ..
            } => {
                let is_it =
                    |work: &Work| matches!(*work, Work::Force(number, _) if number == thunk.number);
                return self.end(is_it, value, Some(thunk), view);
            }
            Report::Capture { continuation, .. } => {
                stack.capture(continuation, view);
                return Continue(());
            }
            Report::Escape { continuation, .. } => {
                let rewound;
                (unwound, rewound) = stack.jump(continuation);
                Event::Jump {
                    unwound: &unwound,
                    rewound,
                }
            }
            Report::Lookup {
                name,
                span,
                frame,
                location,
                value,
                ..
            } => Event::Lookup {
                name,
                span,
                frame,
                location,
                value,
            },
            Report::Locate {
                span,
                passing,
                location,
                copied,
                ..
            } => Event::Locate {
                span,
                passing,
                location,
                copied,
            },
            Report::Store {
                name,
                span,
                frame,
                location,
                value,
                copies_out,
                ..
            } => Event::Store {
                name,
                span,
                frame,
                location,
                value,
                copies_out,
            },
            Report::Assign {
                name,
                span,
                frame,
                value,
                defines,
                ..
            } => Event::Assign {
                name,
                span,
                frame,
                value,
                defines,
            },
            Report::Output { text, .. } => Event::Output(text),
            _ => return Continue(()),
        };
        self.0.event(&event, view)
    }

    fn is_full(&mut self) -> bool {
        self.0.watch().stack.is_full()
    }
}

impl<I: Instrument> Watching<'_, I> {
    fn frame(&mut self, frame: NewFrame, view: &View) -> ControlFlow<()> {
        let watch = self.0.watch();
        let (entered, site) = (watch.entering.take(), watch.stack.site());
        let name = entered.as_ref().map(|procedure| -> Rc<str> {
            let unnamed = if procedure.is_let { "let" } else { "lambda" };
            procedure.name.clone().unwrap_or_else(|| unnamed.into())
        });
        let (parent, procedure) = (frame.parent, name.clone());
        watch.frames.add(frame.id, Frame { parent, procedure });
        let Some((procedure, name)) = entered.as_ref().zip(name) else {
            watch.stack.push(Work::Frame, Some(frame.id), None);
            return self.0.event(&Event::Frame(frame), view);
        };
        let (work, replaced) = match procedure.is_let && procedure.name.is_none() {
            true => (Work::Let, Vec::new()),
            false => (Work::Call(name), watch.stack.replace()),
        };
        watch.stack.push(work, Some(frame.id), None);
        let replaced = &replaced;
        self.0.event(
            &Event::Call {
                procedure,
                frame,
                site,
                replaced,
            },
            view,
        )
    }

    fn end(
        &mut self,
        is_it: impl Fn(&Work) -> bool,
        value: Object,
        thunk: Option<&Thunk>,
        view: &View,
    ) -> ControlFlow<()> {
        let watch = self.0.watch();
        let ended = &watch.stack.end(is_it);
        let was_operator = ended.first().is_some_and(|entry| match entry.work {
            Work::Expression { id, .. } => matches!(watch.code[id].role, Role::Operator),
            Work::Force(_, demand) => demand == Demand::Operator,
            _ => false,
        });
        if was_operator {
            self.note_callee(value, view);
        }
        self.0.event(
            &Event::Return {
                ended,
                value,
                thunk,
            },
            view,
        )
    }

    fn note_callee(&mut self, value: Object, view: &View) {
        if let Work::Expression { callee, .. } = self.0.watch().stack.work_mut() {
            *callee = match view.shape(value) {
                Shape::Procedure(name, _) => Some(Demander::Parameter(name)),
                Shape::Primitive(name) => Some(Demander::Primitive(name)),
                _ => None,
            };
        }
    }

    /// The machine passes operands to primitives and to strict procedures by the same code.
    fn demander(&mut self, by: Forcer) -> Demander {
        let stack = &self.0.watch().stack;
        match (by.demand, &stack.top().work) {
            (Demand::Operator, _) => Demander::Operator,
            (Demand::Test, _) => Demander::Test,
            (Demand::Sequence, _) => Demander::Sequence,
            (Demand::Printing, _) => Demander::Printing,
            (Demand::Reading, _) => Demander::Reading,
            (Demand::Locating, _) => Demander::Locating,
            (Demand::Storing, _) => Demander::Storing,
            (Demand::Thunk, _) => stack.client(),
            (
                _,
                Work::Expression {
                    callee: Some(callee),
                    ..
                },
            ) => callee.clone(),
            (Demand::Parameter, _) => Demander::Parameter(None),
            _ => stack.client(),
        }
    }
}
