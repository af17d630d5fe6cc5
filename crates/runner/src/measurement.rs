//! What depends on the machine or the build, and where it was measured.

use std::fmt;
use std::sync::Arc;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, RefreshKind, System};

use crate::format::Stored;
use crate::metric::Metric;
use crate::row::Row;
use crate::statistics::Estimate;
use crate::sweep::Point;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Measurement {
    pub case: String,
    pub parameters: Point,
    pub strategy: String,
    /// That of the row which this belongs to.
    pub fingerprint: String,
    /// A file holds each origin once, beside its measurements.
    #[serde(skip)]
    pub origin: Arc<Origin>,
    /// Nanoseconds for one run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub samples_ns: Vec<u64>,
    /// How many runs each sample is the mean of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub repeats: Vec<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak_memory: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak_stack: Option<u64>,
    /// The whole row of a program that read a clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<Stored<Box<Row>>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub machine: Machine,
    pub version: String,
    /// `release` or `debug`.
    pub build: String,
    pub date: String,
}

/// It has no host name: results are published, and the like nodes of a cluster may be compared.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub cpu: String,
    pub cores: usize,
    pub arch: String,
    pub os: String,
}

impl Measurement {
    pub fn of(row: &Row, origin: &Arc<Origin>) -> Self {
        Self {
            case: row.case.clone(),
            parameters: row.parameters.clone(),
            strategy: row.strategy.clone(),
            fingerprint: row.fingerprint.clone(),
            origin: origin.clone(),
            ..Self::default()
        }
    }

    /// In seconds.
    pub fn time(&self) -> Option<Estimate> {
        Estimate::median(&self.seconds().collect::<Vec<_>>())
    }

    /// Each sample.
    pub fn seconds(&self) -> impl Iterator<Item = f64> {
        self.samples_ns.iter().map(|&ns| ns as f64 / 1e9)
    }

    /// In bytes.
    pub fn peak(&self, metric: &Metric) -> Option<u64> {
        match metric {
            Metric::PeakMemory => self.peak_memory,
            Metric::PeakStack => self.peak_stack,
            _ => None,
        }
    }
}

impl Origin {
    pub fn here() -> Self {
        let system =
            System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
        let brand = system.cpus().first().map(|cpu| cpu.brand().trim());
        Self {
            machine: Machine {
                cpu: brand
                    .filter(|brand| !brand.is_empty())
                    .unwrap_or("unknown processor")
                    .to_owned(),
                cores: system.cpus().len(),
                arch: std::env::consts::ARCH.to_owned(),
                os: System::long_os_version().unwrap_or_else(|| std::env::consts::OS.to_owned()),
            },
            version: crate::VERSION.to_owned(),
            build: if cfg!(debug_assertions) {
                "debug"
            } else {
                "release"
            }
            .to_owned(),
            date: humantime::format_rfc3339_seconds(SystemTime::now().max(SystemTime::UNIX_EPOCH))
                .to_string(),
        }
    }

    /// Whether measurements from the two may be compared.
    pub fn is_like(&self, other: &Origin) -> bool {
        (&self.machine, &self.version, &self.build)
            == (&other.machine, &other.version, &other.build)
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Machine {
            cpu,
            cores,
            arch,
            os,
        } = &self.machine;
        let day = self.date.split('T').next().unwrap_or_default();
        write!(
            f,
            "{cpu}, {cores} cores, {arch}, {os}; thunklab {}, {} build; {day}",
            self.version, self.build
        )
    }
}
