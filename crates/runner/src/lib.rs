//! Experiments: manifest, plan, trials, statistics, reports.
