//! Checks the settings that are plain values: timing, dialect, encoding and limits.

use std::time::Duration;

use thunklab_evaluator::Dialect;
use thunklab_syntax::Encoding;
use thunklab_text::parse_size;

use super::Planner;
use crate::design::Limits;
use crate::manifest::{self, KeyPath, Size};

const MOST_SAMPLES: u32 = 100_000;

impl Planner<'_> {
    pub(super) fn check_settings(&mut self) {
        let timing = self.manifest.timing.unwrap_or_default();
        for (key, count, least) in [("runs", timing.runs, 1), ("warmup", timing.warmup, 0)] {
            if !(least..=MOST_SAMPLES).contains(&count) {
                self.document.fault(
                    &KeyPath::top("timing").key(key),
                    format!("`{key}` must be from {least} to {MOST_SAMPLES}"),
                );
            }
        }
        if let Some(dialect) = self
            .manifest
            .dialect
            .as_ref()
            .filter(|name| Dialect::named(name).is_none())
        {
            self.document.unknown(
                &KeyPath::top("dialect"),
                "dialect",
                dialect,
                &Dialect::NAMED.map(Dialect::name),
            );
        }
    }

    pub(super) fn encoding(&mut self, label: &Option<String>, at: &KeyPath) -> Option<Encoding> {
        let parsed = label.as_ref()?.parse();
        (parsed.map_err(|why: String| _ = self.document.fault(&at.key("encoding"), why))).ok()
    }

    pub(super) fn limits(
        &mut self,
        written: &manifest::Limits,
        outer: Limits,
        at: &KeyPath,
    ) -> Limits {
        let mut size = |key: &str, size: &Option<Size>| {
            let parsed = match size.as_ref()? {
                Size::Bytes(bytes) => parse_size(&bytes.to_string()),
                Size::Text(text) => parse_size(text),
            };
            parsed
                .map_err(|why| _ = self.document.fault(&at.key(key), why))
                .ok()
        };
        let (memory, output) = (
            size("memory", &written.memory),
            size("output", &written.output),
        );
        if written.steps == Some(0) {
            self.document
                .fault(&at.key("steps"), "`steps` must be at least 1");
        }
        if written
            .seconds
            .is_some_and(|seconds| seconds == 0.0 || Duration::try_from_secs_f64(seconds).is_err())
        {
            self.document.fault(
                &at.key("seconds"),
                "`seconds` must be a finite number above 0",
            );
        }
        Limits {
            steps: written.steps.or(outer.steps),
            memory: memory.unwrap_or(outer.memory),
            seconds: written.seconds.or(outer.seconds),
            output: output.unwrap_or(outer.output),
        }
    }
}
