//! `results.json` and `timings.json`. Their form is a promise: fields may be added, never changed.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::sync::Arc;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::ser::{Formatter, Serializer};
use thunklab_run::SCHEMA;

use super::if_found;
use crate::design::Design;
use crate::format::Stored;
use crate::measurement::{Measurement, Origin};
use crate::results::Results;
use crate::row::Row;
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
struct ResultsFile<'a, R> {
    schema: u32,
    version: Cow<'a, str>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shard: Option<Shard>,
    #[serde(flatten)]
    design: Cow<'a, Design>,
    rows: Vec<R>,
}

#[derive(Serialize, Deserialize)]
struct TimingsFile<R> {
    schema: u32,
    origins: Vec<Origin>,
    rows: Vec<R>,
}

#[derive(Serialize, Deserialize)]
struct TimingRow<'a> {
    #[serde(flatten)]
    measurement: Cow<'a, Measurement>,
    /// A position in `origins`.
    origin: usize,
}

impl Header {
    /// Fails if the schema is newer.
    pub fn check(&self, path: &Path) -> Result<(), Error> {
        match self.schema > u64::from(SCHEMA) {
            true => Err(Error::newer_schema(path, self.schema)),
            false => Ok(()),
        }
    }
}

/// Fails if the schema is newer. `None` if there is no such file, or if it is damaged.
pub(super) fn header(path: &Path) -> Result<Option<Header>, Error> {
    match parse::<Header>(path) {
        Ok(Some(header)) => header.check(path).map(|()| Some(header)),
        Err(error) if error.is_damage() => Ok(None),
        other => other,
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Error> {
    header(path)?;
    parse(path)
}

/// The text is never held whole, since it may be as large as the memory allows.
fn parse<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Error> {
    // An editor may have added this.
    const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
    let Some(file) = if_found(File::open(path)).map_err(Error::io("read", path))? else {
        return Ok(None);
    };
    let mut file = BufReader::new(file);
    if (file.fill_buf()).is_ok_and(|start| start.starts_with(BYTE_ORDER_MARK)) {
        file.consume(BYTE_ORDER_MARK.len());
    }
    serde_json::from_reader(file)
        .map(Some)
        .map_err(|error| match error.is_io() {
            true => Error::io("read", path)(error.into()),
            false => Error::damaged(path, error),
        })
}

/// The results without their rows, and how many rows there are.
pub(super) fn read_outline(path: &Path) -> Result<Option<(Results, usize)>, Error> {
    Ok(read_parts::<IgnoredAny>(path)?.map(|(results, rows)| (results, rows.len())))
}

fn read_parts<R: DeserializeOwned>(path: &Path) -> Result<Option<(Results, Vec<R>)>, Error> {
    let Some(file) = read::<ResultsFile<R>>(path)? else {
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
    // A formula takes the name of a later release's metric for that of a variable.
    for case in &results.design.cases {
        let mut names = case.derived.iter().flat_map(|it| it.formula.variables());
        if let Some(name) = names.find(|name| !case.sweep.0.contains_key(*name)) {
            return Err(Error::damaged(path, format!("unknown metric `{name}`")));
        }
    }
    // `merge` makes a folder of this name.
    if Path::new(results.name()).file_name() != Some(results.name().as_ref()) {
        return Err(Error::damaged(path, "its name is a path"));
    }
    Ok(Some((results, file.rows)))
}

pub(super) fn read_results(path: &Path) -> Result<Option<Results>, Error> {
    let Some((mut results, rows)) = read_parts::<Stored<Row>>(path)? else {
        return Ok(None);
    };
    let index = results.design.index();
    for Stored(mut row) in rows {
        row.forms.shrink_to_fit();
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

pub(super) fn has_timings(path: &Path) -> bool {
    matches!(parse::<TimingsFile<IgnoredAny>>(path), Ok(Some(file)) if !file.rows.is_empty())
}

/// Passes over measurements of other rows, which a run that was killed between the two files leaves.
pub(super) fn read_timings(path: &Path, results: &mut Results) -> Result<(), Error> {
    let Some(file) = read::<TimingsFile<TimingRow>>(path)? else {
        return Ok(());
    };
    let origins: Vec<Arc<Origin>> = file.origins.into_iter().map(Arc::new).collect();
    let index = results.design.index();
    for row in file.rows {
        let mut measurement = row.measurement.into_owned();
        let lacking = || Error::damaged(path, format!("it has no origin {}", row.origin));
        measurement.origin = origins.get(row.origin).ok_or_else(lacking)?.clone();
        if let Some(cell) = index.measured(&measurement, &results.rows) {
            results.measurements.insert(cell, measurement);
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
        rows: results.rows.values().map(Stored).collect(),
    };
    write(&file, out)
}

pub(super) fn write_timings(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut origins: Vec<Origin> = Vec::new();
    let rows = results.measurements.values().map(|it| {
        let known = origins.iter().position(|known| *known == *it.origin);
        let origin = known.unwrap_or(origins.len());
        origins.extend(known.is_none().then(|| Origin::clone(&it.origin)));
        let measurement = Cow::Borrowed(it);
        TimingRow {
            measurement,
            origin,
        }
    });
    let file = TimingsFile {
        schema: SCHEMA,
        rows: rows.collect(),
        origins,
    };
    write(&file, out)
}

pub(super) fn write(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(
        &mut *out,
        OneRowPerLine::default(),
    ))?;
    out.write_all(b"\n")
}

/// Breaks lines in the two outer levels only, so that a diff shows which rows changed.
#[derive(Default)]
struct OneRowPerLine {
    depth: usize,
}

impl OneRowPerLine {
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

impl Formatter for OneRowPerLine {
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
