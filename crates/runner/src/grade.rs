//! A manifest's cases and expectations, run on other people's programs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;
use thunklab_evaluator::Source;
use thunklab_text::Tone;
use thunklab_text::table::{Cell, Column, Table};

use crate::design::{Measure, SourceFile};
use crate::plan::Experiment;
use crate::results::Results;
use crate::trials::RunOptions;
use crate::verdicts::summary;
use crate::{Error, Miss, Verdicts, submission};

/// How each of several programs fares against one manifest.
#[derive(Debug, Serialize)]
pub struct Grades {
    schema: u32,
    title: String,
    /// The cases that have expectations, with how many.
    #[serde(skip)]
    cases: Vec<(String, usize)>,
    rows: Vec<Grade>,
}

#[derive(Debug, Default, Serialize)]
struct Grade {
    program: String,
    passed: bool,
    held: usize,
    /// How many are about cells that were left out.
    undecided: usize,
    expectations: usize,
    /// How many held in each case.
    cases: BTreeMap<String, usize>,
    misses: Vec<Miss>,
    /// Why it fails, whatever the expectations say.
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<String>,
    /// The first failure of one of its own top-level forms, if that is not a reason to fail.
    #[serde(skip_serializing_if = "Option::is_none")]
    remark: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unreadable: Option<String>,
}

impl Experiment {
    /// Puts each file in the place of every case's program. A file that cannot be read gets a row too.
    #[doc(hidden)]
    pub fn grade(&self, files: &[PathBuf], options: &RunOptions) -> Result<Grades, Error> {
        let mut graded: Vec<usize> = self
            .select(&options.selection)
            .iter()
            .map(|cell| cell.case)
            .collect();
        graded.dedup();
        graded.retain(|&case| !self.design.cases[case].expect.is_empty());
        if graded.is_empty() {
            return Err(Error::refused(format!(
                "{} has no expectations to grade by",
                self.design.manifest.file
            )));
        }
        let cases = graded.iter().map(|&case| &self.design.cases[case]);
        let cases: Vec<(String, usize)> = cases
            .map(|case| (case.name.clone(), case.expect.len()))
            .collect();
        let mut rows = Vec::new();
        for (done, file) in files.iter().enumerate() {
            options.show("grading", done, files.len());
            let mut grade = self.grade_one(file, &graded, options)?;
            grade.expectations = cases.iter().map(|(_, count)| count).sum();
            rows.push(grade);
        }
        Ok(Grades {
            schema: thunklab_run::SCHEMA,
            title: self.design.title.clone(),
            cases,
            rows,
        })
    }

    fn grade_one(
        &self,
        file: &Path,
        graded: &[usize],
        options: &RunOptions,
    ) -> Result<Grade, Error> {
        let mut grade = Grade {
            program: file.to_string_lossy().into_owned(),
            ..Grade::default()
        };
        let experiment = match self.with_program(file, &grade.program) {
            Ok(experiment) => experiment,
            Err(why) => {
                grade.unreadable = Some(why);
                return Ok(grade);
            }
        };
        let mut options = options.only_counting();
        options.progress = &|_| {};
        let results = match experiment.run_in(&options) {
            Err(error) if error.is_too_large() => {
                grade.stopped = Some(error.to_string());
                return Ok(grade);
            }
            results => results?,
        };
        let mut verdicts = Verdicts::default();
        for &case in graded {
            let (name, before) = (self.design.cases[case].name.clone(), verdicts.held);
            results.judge(case, true, &mut verdicts);
            grade.cases.insert(name, verdicts.held - before);
            grade.note_own_failures(&results, case);
        }
        (grade.held, grade.undecided) = (verdicts.held, verdicts.undecided);
        grade.misses = verdicts.misses;
        grade.passed = grade.misses.is_empty() && grade.undecided == 0 && grade.stopped.is_none();
        Ok(grade)
    }

    fn with_program(&self, file: &Path, name: &str) -> Result<Experiment, String> {
        let bytes = submission::read(file, name)?;
        let mut experiment = self.clone();
        experiment.is_grading = true;
        // The file is named from the working folder, so every name has to be.
        let folder = std::mem::take(&mut experiment.folder);
        for (case, &encoding) in experiment.design.cases.iter_mut().zip(&self.encodings) {
            case.setup.program = SourceFile::from(&Source::decode_as(name, &bytes, encoding)?);
            if let Some(prelude) = &mut case.setup.prelude {
                prelude.file = folder.join(&prelude.file).to_string_lossy().into_owned();
            }
        }
        Ok(experiment)
    }
}

impl Grade {
    /// A cell goes on after a limit, but no other Scheme would ever get past such a form to `run`.
    fn note_own_failures(&mut self, results: &Results, index: usize) {
        let case = &results.design.cases[index];
        let is_whole = case.setup.measure == Measure::All;
        let may_stop = is_whole && case.expect.iter().any(|it| it.limit.is_some());
        let may_fail = is_whole && case.expect.iter().any(|it| it.error.is_some());
        let rows = results
            .design
            .cells_of(index)
            .flat_map(|it| results.current(it));
        for form in rows
            .flat_map(|row| &row.forms)
            .filter(|it| it.file == self.program)
        {
            let stops = (form.limit.is_some() && !may_stop)
                || (form.exit_code.is_some() && case.setup.run.is_some());
            let said = || format!("its form on line {} ends in {}", form.line, summary(form));
            if stops && case.setup.run.is_some() {
                self.stopped.get_or_insert_with(said);
            } else if stops || (form.error.is_some() && !may_fail) {
                self.remark.get_or_insert_with(said);
            }
        }
    }
}

impl Grades {
    pub fn all_pass(&self) -> bool {
        self.rows.iter().all(|grade| grade.passed)
    }

    /// Why some of the files could not be read.
    pub fn unreadable(&self) -> impl Iterator<Item = &str> {
        self.rows
            .iter()
            .filter_map(|grade| grade.unreadable.as_deref())
    }

    /// A row for each program. Scores are plain numbers, which a spreadsheet cannot take for dates.
    pub fn table(&self) -> Table {
        let by_case = if self.cases.len() > 1 {
            &self.cases[..]
        } else {
            &[]
        };
        let all: usize = self.cases.iter().map(|(_, count)| count).sum();
        let scores = by_case
            .iter()
            .map(|(name, count)| Column::right(format!("{name}\n(of {count})")));
        let columns = [
            Column::left("program"),
            Column::left("result"),
            Column::right(format!("held\n(of {all})")),
        ];
        let has_remarks = self.rows.iter().any(|grade| grade.remark.is_some());
        let mut table = Table::new(
            columns
                .into_iter()
                .chain(scores)
                .chain([Column::left("first failure")])
                .chain(has_remarks.then(|| Column::left("remark"))),
        )
        .titled(&self.title);
        for grade in &self.rows {
            let result = if grade.passed {
                Cell::from("pass").tone(Tone::Good)
            } else if grade.undecided > 0 && grade.misses.is_empty() && grade.stopped.is_none() {
                Cell::from("undecided").tone(Tone::Notice)
            } else {
                Cell::from("fail").tone(Tone::Bad)
            };
            let scores = by_case
                .iter()
                .map(|(name, _)| grade.cases.get(name).copied().unwrap_or(0));
            let scores = [grade.held]
                .into_iter()
                .chain(scores)
                .map(|held| Cell::from(held as u64));
            let miss = grade
                .misses
                .first()
                .map(|miss| format!("{}: {}", miss.cell, miss.message));
            let failures = [grade.unreadable.clone(), miss, grade.stopped.clone()];
            let failure = failures.into_iter().flatten().next().unwrap_or_default();
            let remark = grade.remark.clone().unwrap_or_default();
            table.push(
                [grade.program.as_str().into(), result]
                    .into_iter()
                    .chain(scores)
                    .chain([failure.into(), remark.into()]),
            );
        }
        let passed = self.rows.iter().filter(|grade| grade.passed).count();
        table.note(format!(
            "Programs that pass: {passed} of {}.",
            self.rows.len()
        ));
        table
    }
}
