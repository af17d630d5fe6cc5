//! Runs a program again to record it, and checks that it does again what is to be explained.
//!
//! The bounds count events and not seconds, so an explanation is the same on every machine.

use std::ops::Range;

use rustc_hash::FxHashMap;
use thunklab_evaluator::{FrameId, Interpreter, NamedStrategy, Place};
use thunklab_run::{FormRecord, FormStatus, Program, forms_part};
use thunklab_watch::Watching;

use super::history::{History, NodeId, Time};
use super::recorder::Recorder;
use super::{Prepare, StrategyRun};

/// How many events one form may take, and all the forms up to the last that differs.
const EVENTS_A_FORM: Time = 12_000_000;
const EVENTS_IN_ALL: Time = 24_000_000;
/// The forms after that are watched only to learn whether a thunk is ever forced.
const EVENTS_AFTER: Time = 2_000_000;
/// Nothing is collected, so that the history's objects stay good.
const MEMORY: usize = 256 << 20;
/// How many evaluations, thunks and demands are kept, and about what each takes.
const MOST_KEPT: usize = 500_000;
const BYTES_EACH: u64 = 300;
/// A form that is cut short ends a recording, so later ones need another. There are at most so many.
const MOST_RECORDINGS: usize = 8;
/// Two replays are held at once, and each has a heap and a history.
const SHARES: u64 = 4;

/// The replays of one run, for the forms that are to be explained.
pub(super) struct Replays<'a> {
    program: &'a Program,
    run: StrategyRun<'a>,
    wanted: &'a [usize],
    prepare: Prepare<'a>,
    latest: Option<Recording>,
    recordings: usize,
}

struct Recording {
    interpreter: Interpreter,
    history: History,
    /// By position, the wanted forms that it came to.
    forms: FxHashMap<usize, Result<Extent, Obstacle>>,
    /// What ended it before a wanted form, if that was not another wanted form.
    obstacle: Option<Obstacle>,
    /// Every form from the first wanted one on was watched to its end, and so was every form at all.
    saw_the_rest: bool,
    saw_all: bool,
}

/// Where one form lies in a history.
#[derive(Clone)]
pub(super) struct Extent {
    /// Its evaluations.
    pub nodes: Range<NodeId>,
    /// The outermost of them that gave its value. After a continuation is re-entered, that is not the first.
    pub root: NodeId,
    /// Its time, with that of printing its value.
    pub during: Range<Time>,
    /// How many steps of it were seen, if that was not all.
    pub cut_after: Option<u64>,
}

/// One form of a recorded run.
pub(super) struct Replay<'a> {
    pub strategy: &'a NamedStrategy,
    /// What the form gave in the run that is being explained.
    pub form: &'a FormRecord,
    pub interpreter: &'a Interpreter,
    pub history: &'a History,
    pub nodes: Range<NodeId>,
    pub root: NodeId,
    pub during: Range<Time>,
    pub cut_after: Option<u64>,
    saw_the_rest: bool,
    /// So the history's counts are those of a profile.
    pub saw_all: bool,
}

/// Why a run could not be recorded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacle {
    TooLong,
    /// It went another way the second time, or the form never began.
    Other,
}

impl<'a> Replays<'a> {
    pub fn new(
        program: &'a Program,
        run: StrategyRun<'a>,
        wanted: &'a [usize],
        prepare: Prepare<'a>,
    ) -> Self {
        Self {
            program,
            run,
            wanted,
            prepare,
            latest: None,
            recordings: 0,
        }
    }

    /// The wanted forms are asked for in order.
    pub fn of(&mut self, form: usize) -> Result<Replay<'_>, Obstacle> {
        let is_good = |it: &Recording| it.forms.contains_key(&form) || it.obstacle.is_some();
        if !self.latest.as_ref().is_some_and(is_good) && self.recordings < MOST_RECORDINGS {
            (self.latest, self.recordings) = (None, self.recordings + 1);
            self.latest = Some(self.record(form));
        }
        let recording = self.latest.as_ref().ok_or(Obstacle::TooLong)?;
        let missing = Err(recording.obstacle.unwrap_or(Obstacle::TooLong));
        let Extent {
            nodes,
            root,
            during,
            cut_after,
        } = recording.forms.get(&form).cloned().unwrap_or(missing)?;
        Ok(Replay {
            strategy: self.run.strategy,
            form: &self.run.forms[form],
            interpreter: &recording.interpreter,
            history: &recording.history,
            nodes,
            root,
            during,
            cut_after,
            saw_the_rest: recording.saw_the_rest,
            saw_all: recording.saw_all,
        })
    }

    fn record(&self, first: usize) -> Recording {
        let room = self.program.room_for(MOST_KEPT, SHARES * BYTES_EACH);
        let mut recorder = Recorder::new(self.program.room() / SHARES, room);
        let program = &watched(self.program);
        let mut interpreter = program.interpreter(self.run.strategy);
        (self.prepare)(&mut interpreter);
        let (mut forms, mut obstacle, mut end) = (FxHashMap::default(), None, EVENTS_IN_ALL);
        let (mut saw_the_rest, mut saw_all) = (true, true);
        for (at, form) in self.run.forms.iter().enumerate() {
            let seen = match watch(program, &mut interpreter, &mut recorder, end) {
                Ok(seen) => seen,
                Err(met) => {
                    (obstacle, saw_the_rest) = (Some(met), false);
                    break;
                }
            };
            let is_wanted = at >= first && self.wanted.binary_search(&at).is_ok();
            forms.extend(is_wanted.then(|| (at, seen.repeats(form))));
            if self.wanted.last() == Some(&at) {
                end = recorder.now() + EVENTS_AFTER;
            }
            if seen.extent.cut_after.is_some() {
                (saw_the_rest, saw_all) = (saw_the_rest && at < first, false);
                if is_wanted || !seen.harmless || self.wanted.last() < Some(&at) {
                    obstacle = (!is_wanted).then_some(Obstacle::TooLong);
                    break;
                }
                recorder.fold(seen.extent.nodes.start);
            }
        }
        let mut history = recorder.history;
        history.close(recorder.watch.code);
        Recording {
            interpreter,
            history,
            forms,
            obstacle,
            saw_the_rest,
            saw_all: saw_all && saw_the_rest,
        }
    }
}

impl Replay<'_> {
    pub fn place(&self, node: NodeId) -> Place {
        self.interpreter.place(self.history.expression(node).span)
    }

    pub fn reached_a_limit(&self) -> bool {
        self.form.status == FormStatus::Limit
    }

    /// Whether a thunk that was made at this time, and was not seen to be forced, never is.
    pub fn saw_the_last_of(&self, made: Time) -> bool {
        self.saw_the_rest
            || (self.cut_after.is_none() && self.during.contains(&made) && self.is_sealed())
    }

    /// Whether the form left nothing where a later form could find it.
    fn is_sealed(&self) -> bool {
        let (history, during) = (self.history, &self.during);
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
    extent: Extent,
    /// It was stopped before it had changed anything.
    harmless: bool,
}

impl Seen {
    /// Its extent, if it did what the form to be explained had done.
    fn repeats(&self, form: &FormRecord) -> Result<Extent, Obstacle> {
        let (first, again) = (&form.output, &self.form.output);
        let repeats = match self.extent.cut_after {
            Some(_) => first.starts_with(again) || again.starts_with(first),
            None => !forms_part(form, &self.form),
        };
        let is_good = repeats && !self.extent.nodes.is_empty();
        is_good.then(|| self.extent.clone()).ok_or(Obstacle::Other)
    }
}

fn watch(
    program: &Program,
    interpreter: &mut Interpreter,
    recorder: &mut Recorder,
    end: Time,
) -> Result<Seen, Obstacle> {
    let (first, start) = (recorder.history.nodes.len(), recorder.now());
    if start >= end {
        return Err(Obstacle::TooLong);
    }
    (recorder.deadline, recorder.root) = (end.min(start + EVENTS_A_FORM), first);
    let form = interpreter.next_form_watched(&mut Watching(recorder));
    let harmless = recorder.end_form();
    recorder.form += 1;
    let form = program.record(form.filter(|_| !recorder.lost).ok_or(Obstacle::Other)?);
    let steps = form.counts.map_or(0, |counts| counts.calls + counts.forces);
    let extent = Extent {
        nodes: first..recorder.history.nodes.len(),
        root: recorder.root,
        during: start..recorder.now() + 1,
        cut_after: is_cut(&form).then_some(steps),
    };
    Ok(Seen {
        form,
        extent,
        harmless,
    })
}

/// Whether it was the recorder's bounds that ended a form, and not the user's.
fn is_cut(form: &FormRecord) -> bool {
    form.status == FormStatus::Interrupted || form.limit == Some(thunklab_evaluator::Limit::Memory)
}
