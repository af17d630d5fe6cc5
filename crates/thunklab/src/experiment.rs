//! Running a manifest, as `thunklab experiment` does.
//!
//! The manifest may name any strategy of the [`Catalog`](crate::Catalog) that it is loaded with.
//!
//! ```no_run
//! use thunklab::Catalog;
//! use thunklab::experiment::{Experiment, Folder, Report};
//!
//! let results = Experiment::load("experiments/sharing.toml", &Catalog::default())?.run()?;
//! for row in results.rows() {
//!     println!("{} under {}: {:?}", row.case, row.strategy, row.values());
//! }
//! assert_eq!(results.verdicts().failed, 0);
//! print!("{}", Report::new(&results).markdown());
//! Folder::at("results/sharing").save(&results)?;
//! # Ok::<(), thunklab::Error>(())
//! ```

pub use thunklab_runner::{
    Experiment, Folder, Miss, Report, Results, Row, SetAside, Value, Verdicts,
};
