//! The cells of a run that has not ended: a line of JSON for each, appended as it finishes.
//!
//! A kill or a full disk can tear only the last line, which is then passed over.

use std::borrow::Cow;
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use thunklab_run::SCHEMA;

use super::if_found;
use super::json::Header;
use crate::format::Stored;
use crate::measurement::{Measurement, Origin};
use crate::row::Row;
use crate::{Error, VERSION};

pub(crate) struct Journal {
    path: PathBuf,
    file: File,
}

/// A new row replaces all that was known of its cell. A measurement alone adds to it.
pub(crate) struct Entry {
    pub version: String,
    pub row: Option<Row>,
    pub measurement: Option<Measurement>,
}

#[derive(Serialize, Deserialize)]
struct Line<'a> {
    schema: u32,
    version: Cow<'a, str>,
    row: Option<Stored<Cow<'a, Row>>>,
    measurement: Option<Cow<'a, Measurement>>,
    /// That of the measurement.
    origin: Option<Cow<'a, Origin>>,
}

impl Journal {
    pub fn open(path: PathBuf) -> Result<Journal, Error> {
        let opened = OpenOptions::new()
            .append(true)
            .create(true)
            .open(&path)
            .and_then(|mut file| {
                // Ends a torn line, so that it does not spoil the next.
                if file.metadata()?.len() > 0 {
                    file.write_all(b"\n")?;
                }
                Ok(file)
            });
        let file = opened.map_err(Error::io("write", &path))?;
        Ok(Journal { path, file })
    }

    pub fn append(
        &mut self,
        row: Option<&Row>,
        measurement: Option<&Measurement>,
    ) -> Result<(), Error> {
        let line = Line {
            schema: SCHEMA,
            version: VERSION.into(),
            row: row.map(|row| Stored(Cow::Borrowed(row))),
            measurement: measurement.map(Cow::Borrowed),
            origin: measurement.map(|taken| Cow::Borrowed(&*taken.origin)),
        };
        let written = serde_json::to_string(&line).map_err(io::Error::from);
        let written = written.and_then(|text| self.file.write_all((text + "\n").as_bytes()));
        written.map_err(Error::io("write", &self.path))
    }
}

pub(super) fn replay(
    path: &Path,
    mut take: impl FnMut(Entry) -> Result<(), Error>,
) -> Result<(), Error> {
    each_line(path, |bytes| {
        if let Ok(Line {
            version,
            row,
            measurement,
            origin,
            ..
        }) = serde_json::from_slice(bytes)
        {
            let measurement = measurement.zip(origin).map(|(taken, origin)| Measurement {
                origin: Arc::new(origin.into_owned()),
                ..taken.into_owned()
            });
            take(Entry {
                version: version.into_owned(),
                row: row.map(|row| row.0.into_owned()),
                measurement,
            })?;
        }
        Ok(())
    })
}

pub(super) fn check_schema(path: &Path) -> Result<(), Error> {
    let header = |bytes: &[u8]| serde_json::from_slice::<Header>(bytes).ok();
    each_line(path, |bytes| {
        header(bytes).map_or(Ok(()), |it| it.check(path))
    })
}

fn each_line(path: &Path, mut take: impl FnMut(&[u8]) -> Result<(), Error>) -> Result<(), Error> {
    let Some(file) = if_found(File::open(path)).map_err(Error::io("read", path))? else {
        return Ok(());
    };
    BufReader::new(file)
        .split(b'\n')
        .try_for_each(|line| take(&line.map_err(Error::io("read", path))?))
}
