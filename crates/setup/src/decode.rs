//! From the bytes of a file, as editors on any system save it, to a TOML table.

use crate::text::{folded, quoted};
use crate::{MAX_BYTES, SetupError};
use toml::{Table, Value};

/// The newest format that this release reads. Each version only adds to the one before, so one reader serves all.
pub(crate) const VERSION: i64 = 3;

/// The characters of the bytes 0x80 to 0x9F in Windows-1252; elsewhere it is Latin-1. A library for this would add
/// the tables of every encoding to the page.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

fn check_size(bytes: usize) -> Result<(), SetupError> {
    if bytes > MAX_BYTES { Err(SetupError::new("the file is larger than the limit of 1 MB")) } else { Ok(()) }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, _) = bytes.as_chunks::<2>();
    let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
    String::from_utf16_lossy(&units)
}

fn windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9f => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or(byte.into()),
        _ => byte.into(),
    }
}

/// The text of a file in UTF-8, UTF-16 or Windows-1252. Serves the other crates of Layerlab only.
#[doc(hidden)]
pub fn decoded(bytes: &[u8]) -> Result<String, SetupError> {
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes),
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => bytes.iter().copied().map(windows_1252).collect(),
        },
    };
    if text.trim_end_matches('\0').contains('\0') {
        return Err(SetupError::new("this is no text file; save it as plain text in UTF-8"));
    }
    Ok(text)
}

/// As [`table`], from the bytes of a file.
pub(crate) fn file(bytes: &[u8]) -> Result<Table, SetupError> {
    let is_guessed = str::from_utf8(bytes).is_err() && !bytes.contains(&0);
    let hint =
        if is_guessed { ". The file is not in UTF-8, and was read as Windows-1252; save it as UTF-8" } else { "" };
    check_size(bytes.len())?;
    let text = decoded(bytes)?;
    if text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}').is_empty() {
        return Err(SetupError::new("the file is empty"));
    }
    table(&text).map_err(|error| SetupError::new(format!("{error}{hint}")))
}

/// The table that `text` holds. Its version is checked, and stays only if it changes how names are read.
pub(crate) fn table(text: &str) -> Result<Table, SetupError> {
    check_size(text.len())?;
    let text =
        text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']).replace("\r\n", "\n").replace('\r', "\n");
    // Text copied from a web page has no-break spaces, which TOML allows inside strings only.
    let parsed = text.parse().or_else(|_| text.replace(['\u{a0}', '\u{202f}'], " ").parse());
    let mut table: Table = parsed.map_err(|error| syntax_error(&text, &error))?;
    let versions: Vec<String> = table.keys().filter(|key| folded(key) == "version").cloned().collect();
    for key in &versions {
        if let Some(version) = table.remove(key)
            && checked_version(&version)? == 3
        {
            table.insert("version".into(), 3.into());
        }
    }
    Ok(table)
}

fn checked_version(value: &Value) -> Result<i64, SetupError> {
    let text = match value.as_str() {
        Some(text) => text.trim().into(),
        None => value.to_string(),
    };
    match text.parse::<f64>() {
        Ok(version) if (1..=VERSION).any(|known| version == known as f64) => Ok(version as i64),
        Ok(version) if version > VERSION as f64 => Err(SetupError::new(format!(
            "this is of format version {version}, from a newer Layerlab; this one reads up to version {VERSION}"
        ))),
        _ => Err(SetupError::new(format!("version must be 1, 2 or {VERSION}, not {}", quoted(&text)))),
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> SetupError {
    let start = error.span().map_or(0, |span| span.start);
    let before = text.get(..text.floor_char_boundary(start)).unwrap_or("");
    let number = before.matches('\n').count();
    let line = text.split('\n').nth(number).unwrap_or("").trim();
    let value = line.split_once('=').map_or("", |(_, value)| value.trim());
    // A key that is given twice is no fault of its line.
    let is_faulty_alone = line.parse::<Table>().is_err();
    let hint = if line.starts_with("```") {
        "remove the lines of backticks around the file"
    } else if line.contains(['“', '”', '‘', '’', '„']) {
        "use straight quotes (\")"
    } else if value.starts_with('"') && value.contains('\\') {
        "put a formula with backslashes in 'single quotes'"
    } else if value.contains(',') && value.chars().all(|c| c.is_ascii_digit() || "+-,eE".contains(c)) {
        "write a number with a decimal point, and a list in [brackets]"
    } else if !value.is_empty() && !value.starts_with(['"', '\'', '[', '{']) && is_faulty_alone {
        "put a formula or a word in \"quotes\""
    } else {
        error.message()
    };
    SetupError::new(format!("line {} cannot be read, {}: {hint}", number + 1, quoted(line)))
}
