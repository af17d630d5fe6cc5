//! What a folder already holds of an experiment that may have changed since.

use std::collections::BTreeMap;

use super::Runner;
use crate::results::Results;
use crate::store::{Entry, Folder};
use crate::{Error, VERSION};

impl Runner<'_> {
    /// Takes the stored rows of the cells that the experiment still has, and then those of an
    /// unfinished run. A row that is no longer right is marked stale.
    pub(super) fn recover(
        &mut self,
        stored: Option<Results>,
        folder: &Folder,
    ) -> Result<(), Error> {
        let (design, results) = (&self.cell_runner.experiment.design, &mut self.results);
        let (index, mut files) = (design.index(), BTreeMap::new());
        let share = results.shard.map(|shard| shard.cells(design));
        let is_mine = |cell: &_| {
            share
                .as_ref()
                .is_none_or(|it| it.binary_search(cell).is_ok())
        };
        let mut take = |entry: Entry| {
            if let Some(mut row) = entry.row
                && let Some(cell) = index.cell_of(&row).filter(is_mine)
            {
                row.stale = entry.version != VERSION
                    || !self.cell_runner.is_current(cell, &row, &mut files);
                if row.stale && results.current(cell).is_some() {
                    return Ok(());
                }
                results.measurements.remove(&cell);
                results.rows.insert(cell, row);
                self.budget.update(results, cell)?;
            }
            if let Some(measurement) = entry.measurement
                && let Some(cell) = index.measured(&measurement, &results.rows)
            {
                results.measurements.insert(cell, measurement);
                self.budget.update(results, cell)?;
            }
            Ok(())
        };
        if let Some(mut stored) = stored {
            for (cell, row) in stored.rows {
                take(Entry {
                    version: stored.version.clone(),
                    row: Some(row),
                    measurement: stored.measurements.remove(&cell),
                })?;
            }
        }
        folder.replay_journal(take)
    }
}
