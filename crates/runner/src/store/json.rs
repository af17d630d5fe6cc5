//! `results.json` and `timings.json`. Their form is a promise: fields may be added, never changed.

use std::borrow::Cow;
use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::ser::{Formatter, Serializer};
use thunklab_analysis::SCHEMA;

use super::if_found;
use crate::design::Design;
use crate::measurement::{Measurement, Origin};
use crate::results::{Results, Row};
use crate::shard::Shard;
use crate::{Error, MAX_CELLS};

/// What can be read of a file of any schema.
#[derive(Deserialize)]
pub(super) struct Header {
    schema: u64,
    /// Read loosely, since only `schema` is sure to keep its form.
    #[serde(default)]
    pub shard: serde_json::Value,
}

#[derive(Serialize, Deserialize)]
struct ResultsFile<'a> {
    schema: u32,
    version: Cow<'a, str>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shard: Option<Shard>,
    #[serde(flatten)]
    design: Cow<'a, Design>,
    rows: Vec<Cow<'a, Row>>,
}

#[derive(Serialize, Deserialize)]
struct TimingsFile<'a> {
    schema: u32,
    origins: Vec<Cow<'a, Origin>>,
    rows: Vec<Taken<'a>>,
}

#[derive(Serialize, Deserialize)]
struct Taken<'a> {
    #[serde(flatten)]
    measurement: Cow<'a, Measurement>,
    /// A position in `origins`.
    origin: usize,
}

impl Header {
    /// Fails if the schema is newer. `None` if `bytes`, which are from `path`, have no header.
    pub fn of(bytes: &[u8], path: &Path) -> Result<Option<Header>, Error> {
        match serde_json::from_slice(bytes).ok() {
            Some(Header { schema, .. }) if schema > u64::from(SCHEMA) => {
                Err(Error::newer_schema(path, schema))
            }
            header => Ok(header),
        }
    }
}

/// Fails if the schema is newer. `None` if there is no such file, or if it is damaged.
pub(super) fn header(path: &Path) -> Result<Option<Header>, Error> {
    contents(path)?.map_or(Ok(None), |bytes| Header::of(&bytes, path))
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Error> {
    let Some(bytes) = contents(path)? else {
        return Ok(None);
    };
    Header::of(&bytes, path)?;
    serde_json::from_slice(&bytes)
        .map(Some)
        .map_err(|error| Error::damaged(path, error))
}

/// Without the byte order mark that an editor may have added.
fn contents(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    const MARK: &[u8] = "\u{feff}".as_bytes();
    let mut bytes = if_found(fs::read(path)).map_err(Error::io("read", path))?;
    if let Some(bytes) = bytes.as_mut().filter(|bytes| bytes.starts_with(MARK)) {
        bytes.drain(..MARK.len());
    }
    Ok(bytes)
}

pub(super) fn read_results(path: &Path) -> Result<Option<Results>, Error> {
    let Some(file) = read::<ResultsFile>(path)? else {
        return Ok(None);
    };
    let mut results = Results::empty(file.design.into_owned());
    (results.version, results.shard) = (file.version.into_owned(), file.shard);
    if results.design.size() > MAX_CELLS || results.design.cases.iter().any(|case| case.size() == 0)
    {
        return Err(Error::damaged(
            path,
            format!("each case must have cells, and all at most {MAX_CELLS}"),
        ));
    }
    // `merge` makes a folder of this name.
    if Path::new(results.name()).file_name() != Some(results.name().as_ref()) {
        return Err(Error::damaged(path, "its name is a path"));
    }
    let index = results.design.index();
    for row in file.rows.into_iter().map(Cow::into_owned) {
        let cell = index.cell_of(&row);
        let cell = cell.ok_or_else(|| {
            Error::damaged(
                path,
                format!("the row {} belongs to none of its cases", row.label()),
            )
        })?;
        if let Some(twice) = results.rows.insert(cell, row) {
            return Err(Error::damaged(
                path,
                format!("it has the row {} twice", twice.label()),
            ));
        }
    }
    Ok(Some(results))
}

/// Passes over measurements of other rows, which a run that was killed between the two files leaves.
pub(super) fn read_timings(path: &Path, results: &mut Results) -> Result<(), Error> {
    let Some(file) = read::<TimingsFile>(path)? else {
        return Ok(());
    };
    let origins: Vec<Arc<Origin>> = file
        .origins
        .into_iter()
        .map(|origin| Arc::new(origin.into_owned()))
        .collect();
    let index = results.design.index();
    for Taken {
        measurement,
        origin,
    } in file.rows
    {
        let origin = origins
            .get(origin)
            .ok_or_else(|| Error::damaged(path, format!("it has no origin {origin}")))?;
        if let Some(cell) = index.measured(&measurement, &results.rows) {
            results.measurements.insert(
                cell,
                Measurement {
                    origin: origin.clone(),
                    ..measurement.into_owned()
                },
            );
        }
    }
    Ok(())
}

pub(super) fn write_results(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let file = ResultsFile {
        schema: SCHEMA,
        version: Cow::Borrowed(&results.version),
        shard: results.shard,
        design: Cow::Borrowed(&results.design),
        rows: results.rows.values().map(Cow::Borrowed).collect(),
    };
    write(&file, out)
}

pub(super) fn write_timings(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut file = TimingsFile {
        schema: SCHEMA,
        origins: Vec::new(),
        rows: Vec::new(),
    };
    for measurement in results.measurements.values() {
        let origin = file
            .origins
            .iter()
            .position(|known| **known == *measurement.origin)
            .unwrap_or_else(|| {
                file.origins.push(Cow::Borrowed(&measurement.origin));
                file.origins.len() - 1
            });
        file.rows.push(Taken {
            measurement: Cow::Borrowed(measurement),
            origin,
        });
    }
    write(&file, out)
}

fn write(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(
        &mut *out,
        RowALine::default(),
    ))?;
    out.write_all(b"\n")
}

/// Breaks lines in the two outer levels only, so that a diff shows which rows changed.
#[derive(Default)]
struct RowALine {
    depth: usize,
}

impl RowALine {
    fn open<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        out.write_all(bracket)
    }

    fn item<W: ?Sized + Write>(&self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"" } else { b"," })?;
        self.break_line(out, self.depth)
    }

    fn close<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.break_line(out, self.depth - 1)?;
        self.depth -= 1;
        out.write_all(bracket)
    }

    fn break_line<W: ?Sized + Write>(&self, out: &mut W, indent: usize) -> io::Result<()> {
        if self.depth <= 2 {
            write!(out, "\n{}", "  ".repeat(indent))
        } else {
            Ok(())
        }
    }
}

impl Formatter for RowALine {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.depth <= 2 { b": " } else { b":" })
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}
