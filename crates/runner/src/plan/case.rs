//! Checks one `[[case]]`.

use std::path::Path;

use thunklab_evaluator::{Diagnostic, Dialect, Options, Place, Source};
use thunklab_run::{Files, read_source_as};
use thunklab_strategies::Preset;
use thunklab_syntax::{Datum, DatumKind, Encoding, FileId, Reader};

use super::{Defaults, Planner};
use crate::design::{Case, Measure, Setup, SourceFile};
use crate::manifest::{self, KeyPath};
use crate::metric::Metric;
use crate::submission::below;
use crate::sweep::Sweep;

impl Planner<'_> {
    pub(super) fn case(
        &mut self,
        written: &manifest::Case,
        defaults: &Defaults,
        at: &KeyPath,
    ) -> Case {
        let stem =
            |file: &String| Some(Path::new(file).file_stem()?.to_string_lossy().into_owned());
        let name = written
            .name
            .clone()
            .or_else(|| written.file.as_ref().and_then(stem))
            .unwrap_or_default();
        if name.trim().is_empty() {
            self.document
                .lack(&at.key("name"), at, "this case needs a `name`");
        }
        let setup = self.setup(written, defaults, at);
        let mut strategies = match &written.strategies {
            Some(texts) => self.strategy_list(texts, &at.key("strategies")),
            None if self.manifest.strategies.is_none() && is_lazy_racket(&setup) => {
                let texts = [&defaults.strategies[..], &[Preset::LAZY_RACKET.into()]].concat();
                self.name_strategies(&texts);
                self.strategy_list(&texts, &at.key("strategies"))
            }
            None => defaults.strategies.clone(),
        };
        self.add_strategies(&mut strategies);
        let columns = match &written.metrics {
            Some(list) => self.columns(list, &at.key("metrics")),
            None => defaults.columns.clone(),
        };
        let mut metrics = columns.metrics.clone();
        if self.manifest.timing.is_some()
            && written.metrics.is_none()
            && !metrics.contains(&Metric::Time)
        {
            metrics.push(Metric::Time);
        }
        let baseline = match &written.baseline {
            Some(text) => self.member(text, &strategies, &at.key("baseline")),
            None => defaults
                .baseline
                .clone()
                .filter(|name| strategies.contains(name)),
        };
        let sweep = self.sweep(written, at);
        self.warn_of_redefinitions(&setup, &sweep);
        let description = written.description.clone();
        let mut case = Case {
            name,
            description,
            group: written.group.clone(),
            setup,
            sweep,
            strategies,
            baseline,
            metrics,
            derived: columns.derived.iter().map(|it| it.0.clone()).collect(),
            expect: Vec::new(),
        };
        self.check_variables(&case, at, &columns);
        let positions = case.sweep.positions();
        let checked = |(index, expect)| self.expectation(expect, &case, &positions, at, index);
        case.expect = written.expect.iter().enumerate().map(checked).collect();
        case
    }

    pub(super) fn check_group(&mut self, case: &Case, earlier: &[Case], at: &KeyPath) {
        let Some(group) = &case.group else { return };
        let first = earlier
            .iter()
            .find(|other| other.group.as_ref() == Some(group));
        if let Some(first) = first.filter(|first| first.sweep != case.sweep) {
            let message = format!(
                "cases of one group share their charts, so this needs the sweep of `{}`",
                first.name
            );
            self.document
                .lack(&at.key("sweep"), &KeyPath::top("case"), message);
        }
    }

    /// One of a case's `strategies`, by any of its names.
    pub(super) fn member(
        &mut self,
        text: &str,
        strategies: &[String],
        at: &KeyPath,
    ) -> Option<String> {
        let name = self.strategy_name(text, at)?;
        if !strategies.contains(&name) && !self.lacks_strategy {
            let message = format!("`{name}` matches no cell: this case does not run under it");
            self.document.fault(at, message).hints =
                vec![format!("it runs under: {}", strategies.join(", "))];
        }
        Some(name)
    }

    fn setup(&mut self, written: &manifest::Case, defaults: &Defaults, at: &KeyPath) -> Setup {
        let own = self
            .encoding(&written.encoding, at)
            .unwrap_or(defaults.encoding);
        let encoding = self.overrides.encoding.unwrap_or(own);
        self.encodings.push(encoding);
        let of_prelude = if self.overrides.other_programs {
            own
        } else {
            encoding
        };
        let program = match (&written.file, &written.source) {
            (Some(_), Some(_)) => {
                self.document
                    .fault(&at.key("source"), "give `file` or `source`, not both");
                None
            }
            _ if self.overrides.other_programs => None,
            (Some(file), None) => self.file(file, encoding, &at.key("file")),
            (None, Some(text)) => Some(SourceFile::from(&Source::new("<source>", text))),
            (None, None) if written.run.is_some() && written.prelude.is_some() => None,
            (None, None) => {
                self.document
                    .lack(at, at, "this case needs a `file` or a `source`");
                None
            }
        };
        if written.measure == Measure::Run && written.run.is_none() {
            self.document.lack(
                &at.key("measure"),
                at,
                "`measure = \"run\"` needs a `run` to measure",
            );
        }
        let limits = self.limits(&written.limits, defaults.limits, &at.key("limits"));
        Setup {
            prelude: written
                .prelude
                .as_ref()
                .and_then(|file| self.file(file, of_prelude, &at.key("prelude"))),
            program: program.unwrap_or_default(),
            run: written.run.clone(),
            measure: written.measure,
            limits: self
                .overrides
                .limits
                .map_or(limits, |over| over(limits.into()).into()),
            seed: self.manifest.seed.unwrap_or(Options::default().seed),
            dialect: self.manifest.dialect.clone(),
            print_limit: self
                .manifest
                .print_limit
                .unwrap_or(Options::default().print_limit),
        }
    }

    fn file(&mut self, name: &str, encoding: Encoding, at: &KeyPath) -> Option<SourceFile> {
        let path = self.folder.join(name);
        // The text goes into the results, so somebody else's manifest must not name just any file.
        if path.is_file()
            && Files::check_source(&path).is_err()
            && below(self.folder, &path).is_none()
        {
            let message = format!(
                "cannot read {name}: a file that is hidden or outside the manifest's folder must be \
                 Scheme source, with a name such as program.scm"
            );
            self.document.fault(at, message);
            return None;
        }
        match read_source_as(&path, name, encoding) {
            Ok(source) => Some(SourceFile::from(&source)),
            Err(why) => {
                let hint = match why.contains("--encoding") {
                    true => {
                        "a manifest or a case can name it too: encoding = \"windows-1252\"".into()
                    }
                    false => format!(
                        "paths are relative to the manifest, so this is {}",
                        path.display()
                    ),
                };
                let hints = &mut self.document.fault(at, why).hints;
                hints.push(hint);
                // In "lib\fib.scm", TOML takes `\f` for a control character.
                if name.contains(|c: char| c == '\\' || c.is_control()) {
                    hints.push("write `/` between folders, which works on every system".into());
                }
                None
            }
        }
    }

    fn sweep(&mut self, written: &manifest::Case, at: &KeyPath) -> Sweep {
        let mut sweep = Sweep::default();
        for (name, values) in &written.sweep {
            let at = at.key("sweep").key(name);
            if !data_in(name)
                .next()
                .is_some_and(|datum| is_symbol(&datum, name))
            {
                self.document
                    .fault(&at, format!("`{name}` cannot be the name of a variable"));
            }
            // An empty variable stays, so that what speaks of it is not taken for a second fault.
            let values = values
                .expand()
                .map_err(|why| _ = self.document.fault(&at, why));
            sweep.0.insert(name.clone(), values.unwrap_or_default());
            if sweep.size() > crate::MAX_CELLS {
                break;
            }
        }
        sweep
    }

    /// Such a program would give the same result at every point.
    fn warn_of_redefinitions(&mut self, setup: &Setup, sweep: &Sweep) {
        for source in setup.sources().iter().filter(|_| !sweep.is_empty()) {
            for datum in data_in(source.text()) {
                if let DatumKind::List(items) = &datum.kind
                    && let [keyword, variable, ..] = &items[..]
                    && is_symbol(keyword, "define")
                    && let Some(name) = sweep.0.keys().find(|name| is_symbol(variable, name))
                {
                    let place = Place::new(
                        source.clone(),
                        variable.span.start as usize..variable.span.end as usize,
                    );
                    let message =
                        format!("this definition replaces the value that the sweep gives `{name}`");
                    self.warnings.push(Diagnostic::new(message, place));
                }
            }
        }
    }
}

/// As far as the text can be read.
fn data_in(text: &str) -> impl Iterator<Item = Datum> {
    let mut reader = Reader::new(FileId(0), Dialect::Mixed);
    std::iter::from_fn(move || reader.read(text)?.ok())
}

fn is_symbol(datum: &Datum, name: &str) -> bool {
    matches!(&datum.kind, DatumKind::Symbol(symbol) if **symbol == *name)
}

fn is_lazy_racket(setup: &Setup) -> bool {
    let texts = setup.prelude.iter().chain([&setup.program]);
    let chosen = setup.dialect.as_deref().and_then(Dialect::named);
    Dialect::is_lazy_program(chosen, texts.map(|it| &*it.text))
}
