//! Runs a program again to record it, and checks that it does again what is to be explained.
//!
//! The bounds count events and not seconds, so an explanation is the same on every machine.

use std::ops::Range;

use thunklab_evaluator::{FrameId, Interpreter, NamedStrategy, Place};
use thunklab_run::{FormRecord, FormStatus, Program, forms_part};
use thunklab_watch::Watching;

use super::StrategyRun;
use super::history::{History, NodeId, Time};
use super::recorder::Recorder;

/// How many events one form may take, and all the forms up to the one that differs.
const EVENTS_A_FORM: Time = 12_000_000;
const EVENTS_IN_ALL: Time = 24_000_000;
/// The forms after it are watched only to learn whether a thunk is ever forced.
const EVENTS_AFTER: Time = 2_000_000;
/// Nothing is collected, so that the history's objects stay good.
const MEMORY: usize = 256 << 20;
/// How many evaluations, thunks and demands are kept, and about what each takes.
const MOST_KEPT: usize = 500_000;
const BYTES_EACH: u64 = 300;
/// Two replays are held at once, and each has a heap and a history.
const SHARES: u64 = 4;

pub(super) struct Replay<'a> {
    pub strategy: &'a NamedStrategy,
    /// What the form that differs gave in the run that is being explained.
    pub form: &'a FormRecord,
    pub interpreter: Interpreter,
    pub history: History,
    /// That form's outermost evaluation, and its time with that of printing its value.
    pub root: NodeId,
    pub during: Range<Time>,
    /// How many steps of it were seen, if that was not all.
    pub cut_after: Option<u64>,
    /// Every later form was watched to its end.
    complete: bool,
}

/// Why a run could not be recorded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacle {
    TooLong,
    Continuation,
    /// It went another way the second time, or the form never began.
    Other,
}

impl<'a> Replay<'a> {
    /// `differing` is the position of the form to explain.
    pub fn new(
        program: &Program,
        run: StrategyRun<'a>,
        differing: usize,
        prepare: &dyn Fn(&mut Interpreter),
    ) -> Result<Self, Obstacle> {
        let mut recorder = Recorder::new(
            program.room() / SHARES,
            program.room_for(MOST_KEPT, SHARES * BYTES_EACH),
        );
        let program = &watched(program);
        let mut interpreter = program.interpreter(run.strategy);
        prepare(&mut interpreter);
        for _ in 0..differing {
            let root = recorder.history.nodes.len();
            let seen = watch(program, &mut interpreter, &mut recorder, EVENTS_IN_ALL)?;
            match (is_cut(&seen.form), seen.harmless) {
                (false, _) => {}
                (true, true) => recorder.fold(root),
                (true, false) => return Err(Obstacle::TooLong),
            }
        }
        let (root, start) = (recorder.history.nodes.len(), recorder.now());
        let form = &run.forms[differing];
        let seen = watch(program, &mut interpreter, &mut recorder, EVENTS_IN_ALL)?.form;
        let during = start..recorder.now() + 1;
        let repeats = if is_cut(&seen) {
            form.output.starts_with(&seen.output) || seen.output.starts_with(&form.output)
        } else {
            !forms_part(form, &seen)
        };
        if !repeats || recorder.history.nodes.len() == root {
            return Err(Obstacle::Other);
        }
        let steps = seen.counts.map_or(0, |counts| counts.calls + counts.forces);
        let cut_after = is_cut(&seen).then_some(steps);
        let end = recorder.now() + EVENTS_AFTER;
        let complete = cut_after.is_none()
            && (differing + 1..run.forms.len()).all(|_| {
                watch(program, &mut interpreter, &mut recorder, end)
                    .is_ok_and(|seen| !is_cut(&seen.form))
            });
        let mut history = recorder.history;
        history.close(recorder.watch.code);
        Ok(Self {
            strategy: run.strategy,
            form,
            interpreter,
            history,
            root,
            during,
            cut_after,
            complete,
        })
    }

    pub fn place(&self, node: NodeId) -> Place {
        self.interpreter.place(self.history.expression(node).span)
    }

    pub fn reached_a_limit(&self) -> bool {
        self.form.status == FormStatus::Limit
    }

    /// Whether a thunk that was made at this time, and was not seen to be forced, never is.
    pub fn saw_the_last_of(&self, made: Time) -> bool {
        self.complete
            || (self.cut_after.is_none() && self.during.contains(&made) && self.is_sealed())
    }

    /// Whether the form left nothing where a later form could find it.
    fn is_sealed(&self) -> bool {
        let (history, during) = (&self.history, &self.during);
        let is_new = |id: FrameId| {
            history
                .frame(id)
                .is_some_and(|it| during.contains(&it.made))
        };
        let mut assignments = history.assignments.iter();
        let mut forces = history.demands.iter().filter(|it| it.repeat.is_some());
        assignments.all(|(frame, _, write)| !during.contains(&write.time) || is_new(*frame))
            && (history.mutations.iter()).all(|(_, write)| !during.contains(&write.time))
            && forces.all(|force| {
                !during.contains(&force.time) || during.contains(&history.thunks[force.thunk].made)
            })
    }
}

fn watched(program: &Program) -> Program {
    let memory = program.room_for(MEMORY, SHARES) as u64;
    let mut program = program.for_keeping();
    let options = &mut program.options;
    options.capture_output = true;
    (options.limits.memory, options.limits.time) = (memory, None);
    program
}

struct Seen {
    form: FormRecord,
    /// It was stopped before it had changed anything.
    harmless: bool,
}

fn watch(
    program: &Program,
    interpreter: &mut Interpreter,
    recorder: &mut Recorder,
    end: Time,
) -> Result<Seen, Obstacle> {
    if recorder.now() >= end {
        return Err(Obstacle::TooLong);
    }
    recorder.deadline = end.min(recorder.now() + EVENTS_A_FORM);
    let form = interpreter.next_form_watched(&mut Watching(recorder));
    let harmless = recorder.end_form();
    recorder.form += 1;
    if recorder.lost {
        return Err(Obstacle::Continuation);
    }
    let form = program.record(form.ok_or(Obstacle::Other)?);
    Ok(Seen { form, harmless })
}

/// Whether it was the recorder's bounds that ended a form, and not the user's.
fn is_cut(form: &FormRecord) -> bool {
    form.status == FormStatus::Interrupted || form.limit == Some(thunklab_evaluator::Limit::Memory)
}
