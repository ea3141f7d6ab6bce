//! The problem file: between a [`Setup`] and TOML.

use crate::decode;
use crate::setup::is_same_name;
use crate::text::{folded, nearest, number_text, quoted, split_list};
use crate::{Key, Parameter, Setup, SetupError, keys};
use toml::{Table, Value};

const MAX_PARAMETERS: usize = 32;
pub(crate) const MAX_UNKNOWNS: usize = 8;
pub(crate) const CLASH: &str = "is both a parameter and an unknown constant; keep one";

pub(crate) fn too_many_unknowns() -> SetupError {
    SetupError::new(format!("a problem may have at most {MAX_UNKNOWNS} unknown constants"))
}

impl Setup {
    /// Reads a file in UTF-8, UTF-16 or Windows-1252.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SetupError> {
        Self::from_table(&decode::file(bytes)?)
    }

    /// Checks the syntax and the keys. The values are checked by [`Self::resolve`].
    pub fn from_toml(text: &str) -> Result<Self, SetupError> {
        Self::from_table(&decode::table(text)?)
    }

    pub(crate) fn from_table(file: &Table) -> Result<Self, SetupError> {
        let mut setup = Self::default();
        setup.read(file)?;
        Ok(setup)
    }

    /// The problem file, in the oldest format that can hold it. It reads back as this very setup.
    pub fn to_toml(&self) -> String {
        format!("version = {}\n{}", self.version(), self.written(""))
    }

    /// Takes over what `file` sets, and keeps the rest.
    pub(crate) fn read(&mut self, file: &Table) -> Result<(), SetupError> {
        let mut seen = Vec::new();
        for (name, value) in file {
            match (folded(name).as_str(), value) {
                ("version", Value::Integer(3)) => self.is_of_version_3 = true,
                ("unknowns", Value::Table(table)) => self.read_unknowns(table, file)?,
                ("parameters", Value::Table(table)) => self.read_parameters(table)?,
                (place @ ("problem" | "method"), Value::Table(table)) => {
                    for (key, value) in table {
                        self.read_key(place, key, value, &mut seen)?;
                    }
                }
                (_, Value::Table(_)) | ("parameters" | "unknowns" | "problem" | "method", _) => {
                    let nearest = nearest(name, ["problem", "method", "parameters", "unknowns"]);
                    return Err(SetupError::new(format!(
                        "{} is no known table; the nearest is [{nearest}]",
                        quoted(name)
                    )));
                }
                _ => self.read_key("", name, value, &mut seen)?,
            }
        }
        Ok(())
    }

    fn read_key(&mut self, place: &str, typed: &str, value: &Value, seen: &mut Vec<Key>) -> Result<(), SetupError> {
        let key = keys::find(typed)?;
        let (table, name) = (keys::table_of(key), key.name());
        if table != place {
            let home = if table.is_empty() { "at the top of the file".into() } else { format!("under [{table}]") };
            return Err(SetupError::about(name, format!("belongs {home}")));
        }
        if seen.contains(&key) {
            return Err(SetupError::about(name, "is given twice"));
        }
        seen.push(key);
        let text = match value {
            Value::Array(items) if key == Key::Conditions || keys::FOR_EACH_UNKNOWN.contains(&key) => {
                items.iter().map(|item| scalar(name, item)).collect::<Result<Vec<_>, _>>()?.join(", ")
            }
            Value::Array(items) if keys::LISTS.contains(&key) => {
                // The brackets keep "0,5" one item, which is then refused as ambiguous.
                let whole = |text: String| if split_list(&text).len() > 1 { format!("({text})") } else { text };
                items.iter().map(|item| scalar(name, item).map(whole)).collect::<Result<Vec<_>, _>>()?.join(", ")
            }
            _ => scalar(name, value)?,
        };
        self.put(key, &text);
        Ok(())
    }

    fn read_parameters(&mut self, table: &Table) -> Result<(), SetupError> {
        if table.len() > MAX_PARAMETERS {
            return Err(SetupError::new(format!("[parameters] may hold at most {MAX_PARAMETERS} names")));
        }
        for (name, value) in table {
            let parameter = match value {
                Value::Table(fields) => parameter_with_range(name, fields)?,
                Value::Array(rows) => Parameter::new(name, &table_text(name, rows)?),
                _ => {
                    let earlier = self.parameters().iter().find(|known| known.name == *name);
                    let range = earlier.and_then(|known| known.range);
                    Parameter { range, ..Parameter::new(name, &scalar(name, value)?) }
                }
            };
            if table.keys().filter(|other| parameter.is_named(other)).count() > 1 {
                return Err(SetupError::about(parameter.bare_name(), "is given twice"));
            }
            self.set_parameter(parameter);
        }
        Ok(())
    }

    fn read_unknowns(&mut self, table: &Table, file: &Table) -> Result<(), SetupError> {
        if table.len() > MAX_UNKNOWNS {
            return Err(too_many_unknowns());
        }
        let parameters = file.iter().filter(|(name, _)| folded(name) == "parameters");
        let parameters: Vec<&String> = parameters.filter_map(|(_, own)| own.as_table()).flat_map(Table::keys).collect();
        for (name, value) in table {
            let is_same = |other: &&String| is_same_name(Parameter::new(other, "").bare_name(), name);
            if parameters.iter().any(is_same) {
                return Err(SetupError::about(name, CLASH));
            }
            if table.keys().filter(is_same).count() > 1 {
                return Err(SetupError::about(name, "is given twice"));
            }
            // A lesson's step may free a parameter of the step before.
            self.parameters.retain(|own| !is_same(&&own.name));
            self.set_unknown(match value {
                Value::Table(fields) => parameter_with_range(name, fields)?,
                _ => Parameter::new(name, &scalar(name, value)?),
            });
        }
        Ok(())
    }

    fn is_system(&self) -> bool {
        self.text(Key::Equation).is_some_and(|text| split_list(text).len() > 1)
    }

    /// The keys and tables, with `prefix` before the name of each table.
    pub(crate) fn written(&self, prefix: &str) -> String {
        let mut out = String::new();
        for (table, table_keys) in keys::SECTIONS {
            let mut lines = String::new();
            for key in table_keys {
                if let Some(text) = self.text(*key) {
                    let is_list = keys::LISTS.contains(key)
                        || (keys::FOR_EACH_UNKNOWN.contains(key) && self.is_system() && split_list(text).len() > 1);
                    let value = if is_list { list(text) } else { literal(text) };
                    lines += &format!("{key} = {value}\n");
                }
            }
            out += &under_heading(prefix, table, lines);
        }
        for (table, names) in [("parameters", &self.parameters), ("unknowns", &self.unknowns)] {
            out += &under_heading(prefix, table, names.iter().map(parameter_line).collect());
        }
        out
    }
}

/// The top of the file has no heading, and neither has an empty table.
fn under_heading(prefix: &str, table: &str, lines: String) -> String {
    if table.is_empty() || lines.is_empty() { lines } else { format!("\n[{prefix}{table}]\n{lines}") }
}

fn parameter_line(parameter: &Parameter) -> String {
    let name = key(&parameter.name);
    let value = match rows(&parameter.value).filter(|_| parameter.range.is_none()) {
        Some(rows) if rows_text(&rows) == parameter.value => parameter.value.clone(),
        _ => literal(&parameter.value),
    };
    match parameter.range {
        Some([min, max]) => {
            format!("{name} = {{ value = {value}, min = {}, max = {} }}\n", number_text(min), number_text(max))
        }
        None => format!("{name} = {value}\n"),
    }
}

/// The rows of a table such as `[[0, 1], [2, 5]]`.
pub(crate) fn rows(text: &str) -> Option<Vec<[f64; 2]>> {
    fn items(text: &str) -> Option<Vec<&str>> {
        Some(split_list(text.trim().strip_prefix('[')?.strip_suffix(']')?.trim_end().trim_end_matches(',')))
    }
    let number = |text: &str| text.replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite());
    let row = |text| if let [x, y] = items(text)?[..] { Some([number(x)?, number(y)?]) } else { None };
    items(text)?.into_iter().map(row).collect()
}

fn rows_text(rows: &[[f64; 2]]) -> String {
    // TOML would read a whole number as an integer, which has no −0.
    let rows: Vec<String> =
        rows.iter().map(|row| format!("[{}]", row.map(|entry| number_text(entry + 0.0)).join(", "))).collect();
    format!("[{}]", rows.join(", "))
}

fn table_text(name: &str, rows: &[Value]) -> Result<String, SetupError> {
    let number = |value: &Value| scalar(name, value).ok()?.trim().parse().ok().filter(|value: &f64| value.is_finite());
    let row = |(index, row): (usize, &Value)| {
        let pair =
            row.as_array().and_then(|row| if let [x, y] = &row[..] { Some([number(x)?, number(y)?]) } else { None });
        pair.ok_or_else(|| {
            SetupError::about(
                name,
                format!(
                    "is a table, so each row must be two numbers, as in [[0, 1], [2, 5]]; row {} is not",
                    index + 1
                ),
            )
        })
    };
    if rows.is_empty() {
        return Err(SetupError::about(name, "is a table with no rows"));
    }
    Ok(rows_text(&rows.iter().enumerate().map(row).collect::<Result<Vec<_>, _>>()?))
}

fn parameter_with_range(name: &str, fields: &Table) -> Result<Parameter, SetupError> {
    let mut value = None;
    let mut min = None;
    let mut max = None;
    for (field, given) in fields {
        match folded(field).as_str() {
            "value" => value = Some(scalar(name, given)?),
            "min" => min = Some(scalar(name, given)?),
            "max" => max = Some(scalar(name, given)?),
            _ => return Err(keys::unknown(field, nearest(field, ["value", "min", "max"]))),
        }
    }
    let is_ranged = min.is_some() || max.is_some();
    let finite = |text: Option<String>| text?.trim().parse::<f64>().ok().filter(|end| end.is_finite());
    let range = match (finite(min), finite(max)) {
        (Some(min), Some(max)) if min < max => Some([min, max]),
        _ if is_ranged => {
            return Err(SetupError::about(name, "needs two numbers as its min and max, the smaller first"));
        }
        _ => None,
    };
    let value = value.ok_or_else(|| SetupError::about(name, "has no value"))?;
    Ok(Parameter { range, ..Parameter::new(name, &value) })
}

/// The text of a single value. An error calls it `key`.
pub(crate) fn scalar(key: &str, value: &Value) -> Result<String, SetupError> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number_text(*number as f64)),
        Value::Float(number) => Ok(number_text(*number)),
        Value::Boolean(flag) => Ok(flag.to_string()),
        Value::Datetime(date) if keys::is_description(key) => Ok(date.to_string()),
        _ => Err(SetupError::about(key, format!("must be one number, word or formula, not this {}", value.type_str()))),
    }
}

/// A TOML value that reads back as `text`: bare where that is so, else a string on one line.
pub(crate) fn literal(text: &str) -> String {
    let is_number = text.parse().is_ok_and(|number: f64| number.is_finite() && number_text(number) == text);
    if (is_number && text != "-0") || matches!(text, "true" | "false") { text.into() } else { string(text) }
}

fn string(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".into(),
        _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}') => {
            format!("\\u{:04X}", c as u32)
        }
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

/// `name` as a TOML key.
pub(crate) fn key(name: &str) -> String {
    let is_bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_bare { name.into() } else { string(name) }
}

/// A TOML array where that reads back as `text`, else a string.
fn list(text: &str) -> String {
    let items = split_list(text);
    if items.join(", ") != text || items.iter().any(|item| split_list(item).len() > 1) {
        return string(text);
    }
    format!("[{}]", items.into_iter().map(literal).collect::<Vec<_>>().join(", "))
}
