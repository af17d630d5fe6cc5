//! A manifest's cases and expectations, run on other people's programs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;
use thunklab_analysis::read_source;
use thunklab_analysis::table::{Cell, Column, Table};
use thunklab_analysis::text::Tone;

use crate::design::Text;
use crate::plan::Experiment;
use crate::trials::Session;
use crate::{Error, Miss};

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
    #[serde(skip_serializing_if = "Option::is_none")]
    unreadable: Option<String>,
}

impl Experiment {
    /// Puts each file in the place of every case's program. A file that cannot be read gets a row too.
    #[doc(hidden)]
    pub fn grade(&self, files: &[PathBuf], session: &Session) -> Result<Grades, Error> {
        let mut graded: Vec<usize> = self
            .select(&session.selection)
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
            (session.progress)(crate::Progress {
                phase: "grading",
                done,
                total: files.len(),
            });
            let mut grade = self.grade_one(file, &graded, session)?;
            grade.expectations = cases.iter().map(|(_, count)| count).sum();
            rows.push(grade);
        }
        Ok(Grades {
            schema: thunklab_analysis::SCHEMA,
            title: self.design.title.clone(),
            cases,
            rows,
        })
    }

    fn grade_one(&self, file: &Path, graded: &[usize], session: &Session) -> Result<Grade, Error> {
        let mut grade = Grade {
            program: file.to_string_lossy().into_owned(),
            ..Grade::default()
        };
        let program = match read_source(file, &grade.program) {
            Ok(source) => Text::from(&source),
            Err(why) => {
                return Ok(Grade {
                    unreadable: Some(why),
                    ..grade
                });
            }
        };
        // The file is named from the working folder, so every name has to be.
        let mut experiment = self.clone();
        experiment.is_grading = true;
        let folder = std::mem::take(&mut experiment.folder);
        for setup in experiment
            .design
            .cases
            .iter_mut()
            .map(|case| &mut case.setup)
        {
            setup.program = program.clone();
            if let Some(prelude) = &mut setup.prelude {
                prelude.file = folder.join(&prelude.file).to_string_lossy().into_owned();
            }
        }
        let results = experiment.run_in(&Session {
            progress: &|_| {},
            ..session.only_counting()
        })?;
        for &case in graded {
            let verdicts = results.verdicts_on([case]);
            grade.held += verdicts.held;
            grade.undecided += verdicts.undecided;
            grade
                .cases
                .insert(self.design.cases[case].name.clone(), verdicts.held);
            grade.misses.extend(verdicts.misses);
        }
        grade.passed = grade.misses.is_empty() && grade.undecided == 0;
        Ok(grade)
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
        let mut table = Table::new(
            columns
                .into_iter()
                .chain(scores)
                .chain([Column::left("first failure")]),
        )
        .titled(&self.title);
        for grade in &self.rows {
            let result = if grade.passed {
                Cell::from("pass").tone(Tone::Good)
            } else if grade.undecided > 0 && grade.misses.is_empty() {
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
            let failure = grade.unreadable.clone().or(miss).unwrap_or_default();
            table.push(
                [grade.program.as_str().into(), result]
                    .into_iter()
                    .chain(scores)
                    .chain([failure.into()]),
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
