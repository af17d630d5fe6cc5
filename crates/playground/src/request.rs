//! What the page may ask for.

use std::sync::Arc;

use serde::Deserialize;
use thunklab_evaluator::{Dialect, NamedStrategy, Source};
use thunklab_run::Program;

use crate::catalog::strategy;
use crate::watching::Moment;

/// The name that messages give the program.
pub const FILE: &str = "program.scm";
/// The bytes that one form may print.
const OUTPUT: u64 = 64 << 10;

#[derive(Deserialize)]
#[serde(tag = "job", rename_all = "lowercase", rename_all_fields = "camelCase")]
pub enum Request {
    Catalog,
    Resolve {
        strategy: String,
    },
    Compare {
        subject: Given,
    },
    Record {
        subject: Given,
    },
    Mystery {
        subject: Given,
        hidden: usize,
    },
    Profile {
        subject: Given,
    },
    Stepper {
        subject: Given,
    },
    Diagram {
        subject: Given,
        stop: Moment,
    },
    Substitution {
        subject: Given,
        width: usize,
        expand_first: bool,
    },
}

#[derive(Deserialize)]
pub struct Given {
    program: String,
    strategies: Vec<String>,
    steps: u64,
    megabytes: u16,
    dialect: Option<String>,
}

/// A program, and at least one strategy to run it under.
pub struct Subject {
    pub program: Program,
    pub strategies: Vec<NamedStrategy>,
}

impl Given {
    pub fn load(self) -> Result<Subject, String> {
        if self.strategies.is_empty() {
            return Err("choose at least one strategy".to_owned());
        }
        let strategies = self.strategies.iter().map(|text| strategy(text));
        let strategies = strategies.collect::<Result<_, _>>()?;
        let named = |name: String| Dialect::named(&name).ok_or(format!("unknown dialect `{name}`"));
        let mut program = Program::new([Arc::new(Source::new(FILE, self.program))]);
        program.options.dialect = self.dialect.map(named).transpose()?;
        let limits = &mut program.options.limits;
        limits.steps = Some(self.steps);
        limits.memory = u64::from(self.megabytes) << 20;
        limits.output = OUTPUT;
        Ok(Subject {
            program,
            strategies,
        })
    }
}
