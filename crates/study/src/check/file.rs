//! A file of values, with what its owner says about it.

use super::table::NumberTable;
use layerlab_setup::{SetupError, decoded};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

/// So many bytes are read at once.
const BLOCK: usize = 1 << 20;
/// NumPy writes a vector of 2049² numbers as a line of 105 MB.
const MAX_LINE: usize = 120_000_000;
/// So many bytes tell whether a file is a table.
const TELLING_BYTES: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Content {
    /// Shared, since the page copies and compares its tasks at each change. A worker reads it.
    Text(Arc<str>),
    #[serde(skip)]
    Read(Arc<Result<NumberTable, String>>),
}

/// A table of x, t if there is time, and u; or a matrix of u with x and t along its edges.
///
/// Only one from [`Self::new`] can be serialised.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ValuesFile {
    name: String,
    content: Content,
    columns: Option<String>,
    pub(super) eps: Option<f64>,
}

fn check_size(bytes: u64) -> Result<(), String> {
    if bytes > ValuesFile::MAX_BYTES as u64 {
        return Err(format!("the file is larger than the limit of {} MB", ValuesFile::MAX_BYTES / 1_000_000));
    }
    Ok(())
}

fn unreadable(error: std::io::Error) -> String {
    format!("it cannot be read: {error}")
}

/// Where the last line break starts, at `from` or later. A character of ASCII takes `unit` bytes.
fn last_break(bytes: &[u8], from: usize, unit: usize) -> Option<usize> {
    let is_at = |at: usize, sign: u8| bytes[at..at + unit].iter().copied().filter(|&byte| byte != 0).eq([sign]);
    let mut places = (from.div_ceil(unit).max(1)..bytes.len() / unit).rev().map(|index| index * unit);
    let at = places.find(|&at| is_at(at, b'\n') || is_at(at, b'\r'))?;
    Some(if is_at(at, b'\n') && is_at(at - unit, b'\r') { at - unit } else { at }).filter(|&at| at > 0)
}

/// Each block but the first starts with a line break, by which UTF-16 is told in it too.
fn stream(source: &mut dyn Read) -> Result<NumberTable, String> {
    let mut table = NumberTable::default();
    let mut bytes = Vec::new();
    let (mut total, mut is_first) = (0, true);
    loop {
        let kept = bytes.len();
        let count = source.take(BLOCK as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        total += count as u64;
        check_size(total)?;
        let is_utf16 = matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, ..] | [0, _, ..]);
        let is_last = count < BLOCK;
        let end = if is_last { Some(bytes.len()) } else { last_break(&bytes, kept, 1 + usize::from(is_utf16)) };
        match end {
            Some(end) => {
                let text = decoded(&bytes[..end]).map_err(|error| error.message)?;
                let lines = text.strip_prefix("\r\n").or(text.strip_prefix(['\n', '\r'])).filter(|_| !is_first);
                table.add_lines(lines.unwrap_or(&text))?;
                bytes.drain(..end);
                is_first = false;
            }
            None if bytes.len() > MAX_LINE => {
                return Err(format!("a line is longer than the limit of {} MB", MAX_LINE / 1_000_000));
            }
            None => {}
        }
        if is_last {
            return Ok(table);
        }
    }
}

impl ValuesFile {
    /// The size limit of a file.
    pub const MAX_BYTES: usize = 500_000_000;

    /// Refuses what is too large, or no text.
    pub fn new(name: &str, bytes: &[u8]) -> Result<Self, SetupError> {
        let text = check_size(bytes.len() as u64).map_err(SetupError::new).and_then(|()| decoded(bytes));
        let text = text.map_err(|error| SetupError::new(format!("{name}: {error}")))?;
        Ok(Self::with_content(name, Content::Text(text.into())))
    }

    /// Keeps the numbers and not the text. If the source cannot be read, the check says so among its failures.
    pub fn read(name: &str, mut source: impl Read) -> Self {
        Self::with_content(name, Content::Read(stream(&mut source).into()))
    }

    /// As [`Self::read`]. A file that is too large is not read at all.
    pub fn open(path: &Path) -> Self {
        let table = std::fs::File::open(path).map_err(unreadable).and_then(|mut file| {
            check_size(file.metadata().map_err(unreadable)?.len())?;
            stream(&mut file)
        });
        Self::with_content(&path.display().to_string(), Content::Read(table.into()))
    }

    /// From columns of equal length, each with the name that a header would give it.
    pub fn from_arrays(name: &str, columns: &[(String, Vec<f64>)]) -> Self {
        Self::with_content(name, Content::Read(NumberTable::from_arrays(columns).into()))
    }

    fn with_content(name: &str, content: Content) -> Self {
        Self { name: name.into(), content, columns: None, eps: None }
    }

    /// Whether, after any titles and comments, a file has more lines of numbers than of words.
    pub fn is_in(bytes: &[u8]) -> bool {
        let table =
            decoded(&bytes[..bytes.len().min(TELLING_BYTES)]).ok().and_then(|text| NumberTable::from_text(&text).ok());
        table.is_some_and(|table| table.height() > 1 + table.remarks.len() - table.head().count())
    }

    /// Names the columns in their order, such as `x,-,u`, with `-` for one to skip. A matrix with x down its first
    /// column and t along its first row is `x,t...`. With `auto` or a blank text, the file must tell.
    #[must_use]
    pub fn with_columns(self, columns: &str) -> Self {
        Self { columns: Some(columns.trim()).filter(|own| !["", "auto"].contains(own)).map(Into::into), ..self }
    }

    /// Gives the ε of its values, which wins over the problem's and over one that the file states.
    #[must_use]
    pub fn with_eps(self, eps: f64) -> Self {
        Self { eps: Some(eps), ..self }
    }

    /// As it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What [`Self::with_columns`] was given.
    pub fn columns(&self) -> Option<&str> {
        self.columns.as_deref()
    }

    pub(super) fn is_of_arrays(&self) -> bool {
        matches!(&self.content, Content::Read(table) if matches!(&**table, Ok(table) if table.is_of_arrays))
    }

    pub(super) fn table(&self) -> Result<Cow<'_, NumberTable>, String> {
        match &self.content {
            Content::Text(text) => NumberTable::from_text(text).map(Cow::Owned),
            Content::Read(table) => (**table).as_ref().map(Cow::Borrowed).map_err(Clone::clone),
        }
    }
}
