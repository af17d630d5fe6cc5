//! What a folder already holds of an experiment that may have changed since.

use std::collections::BTreeMap;

use super::Session;
use super::cell::Bench;
use crate::results::Results;
use crate::store::{Entry, Folder};
use crate::{Error, VERSION};

/// The stored rows of the cells that the experiment still has, and then those of an unfinished run.
/// A row that is no longer right is marked stale.
pub(super) fn recover(
    bench: &Bench,
    stored: Option<Results>,
    folder: &Folder,
    session: &Session,
) -> Result<Results, Error> {
    let design = &bench.experiment.design;
    let (index, mut files) = (design.index(), BTreeMap::new());
    let mut results = Results::empty(design.clone());
    let mut take = |Entry {
                        version,
                        row,
                        measurement,
                    }| {
        if let Some(mut row) = row
            && let Some(cell) = index.cell_of(&row)
        {
            row.stale = version != VERSION || !bench.is_current(cell, &row, &mut files);
            if row.stale && results.current(cell).is_some() {
                return;
            }
            results.measurements.remove(&cell);
            results.rows.insert(cell, row);
        }
        if let Some(measurement) = measurement
            && let Some(cell) = index.measured(&measurement, &results.rows)
        {
            results.measurements.insert(cell, measurement);
        }
    };
    if let Some(mut stored) = stored {
        for (cell, row) in stored.rows {
            take(Entry {
                version: stored.version.clone(),
                row: Some(row),
                measurement: stored.measurements.remove(&cell),
            });
        }
    }
    folder.replay_journal(take)?;
    if let Some(mine) = session.selection.shard.map(|shard| shard.cells(design)) {
        results
            .rows
            .retain(|cell, _| mine.binary_search(cell).is_ok());
        results
            .measurements
            .retain(|cell, _| mine.binary_search(cell).is_ok());
    }
    Ok(results)
}
