//! The problem file: between a [`Setup`] and TOML.

use crate::decode::{self, VERSION};
use crate::text::{folded, nearest, number_text, quoted, split_list};
use crate::{Error, Parameter, Setup, keys};
use toml::{Table, Value};

const MAX_PARAMETERS: usize = 32;

impl Setup {
    /// Reads a file in UTF-8, UTF-16 or Windows-1252.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_table(&decode::file(bytes)?)
    }

    /// Checks the syntax and the keys. The values are checked by [`Self::resolve`].
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::from_table(&decode::table(text)?)
    }

    fn from_table(file: &Table) -> Result<Self, Error> {
        let mut setup = Self::default();
        setup.read(file)?;
        Ok(setup)
    }

    pub fn to_toml(&self) -> String {
        format!("version = {VERSION}\n{}", self.written(""))
    }

    /// Takes over what `file` sets, and keeps the rest.
    pub(crate) fn read(&mut self, file: &Table) -> Result<(), Error> {
        let mut seen = Vec::new();
        for (name, value) in file {
            match (folded(name).as_str(), value) {
                ("parameters", Value::Table(table)) => self.read_parameters(table)?,
                (place @ ("problem" | "method"), Value::Table(table)) => {
                    table.iter().try_for_each(|(key, value)| self.read_key(place, key, value, &mut seen))?;
                }
                (_, Value::Table(_)) | ("parameters" | "problem" | "method", _) => {
                    let nearest = nearest(name, ["problem", "method", "parameters"]);
                    return Err(Error::new(format!("{} is no known table; the nearest is [{nearest}]", quoted(name))));
                }
                _ => self.read_key("", name, value, &mut seen)?,
            }
        }
        Ok(())
    }

    fn read_key(&mut self, place: &str, typed: &str, value: &Value, seen: &mut Vec<&str>) -> Result<(), Error> {
        let (table, key) = keys::find(typed)?;
        if table != place {
            let home = if table.is_empty() { "at the top of the file".into() } else { format!("under [{table}]") };
            return Err(Error::about(key, format!("belongs {home}")));
        }
        if seen.contains(&key) {
            return Err(Error::about(key, "is given twice"));
        }
        seen.push(key);
        let text = match value {
            Value::Array(items) if keys::LISTS.contains(&key) => {
                // The brackets keep "0,5" one item, which is then refused as ambiguous.
                let whole = |text: String| if split_list(&text).len() > 1 { format!("({text})") } else { text };
                items.iter().map(|item| scalar(key, item).map(whole)).collect::<Result<Vec<_>, _>>()?.join(", ")
            }
            _ => scalar(key, value)?,
        };
        self.set(key, &text)
    }

    fn read_parameters(&mut self, table: &Table) -> Result<(), Error> {
        if table.len() > MAX_PARAMETERS {
            return Err(Error::new(format!("[parameters] may hold at most {MAX_PARAMETERS} names")));
        }
        for (name, value) in table {
            let parameter = match value {
                Value::Table(fields) => parameter_with_range(name, fields)?,
                _ => {
                    let range =
                        self.parameters().iter().find(|known| known.name == *name).and_then(|known| known.range);
                    Parameter { range, ..Parameter::new(name, &scalar(name, value)?) }
                }
            };
            self.set_parameter(parameter);
        }
        Ok(())
    }

    /// The keys and tables, with `prefix` before the name of each table.
    pub(crate) fn written(&self, prefix: &str) -> String {
        let mut out = String::new();
        let mut add = |table: &str, lines: String| match (table, lines.is_empty()) {
            ("", _) | (_, true) => out += &lines,
            _ => out += &format!("\n[{prefix}{table}]\n{lines}"),
        };
        for (table, keys) in keys::TABLES {
            let line = |key: &&str| {
                let text = self.get(key)?;
                Some(format!("{key} = {}\n", if keys::LISTS.contains(key) { list(text) } else { literal(text) }))
            };
            add(table, keys.iter().filter_map(line).collect());
        }
        let line = |Parameter { name, value, range }: &Parameter| match range.map(|ends| ends.map(number_text)) {
            Some([min, max]) => format!("{} = {{ value = {}, min = {min}, max = {max} }}\n", key(name), literal(value)),
            None => format!("{} = {}\n", key(name), literal(value)),
        };
        add("parameters", self.parameters().iter().map(line).collect());
        out
    }
}

fn parameter_with_range(name: &str, fields: &Table) -> Result<Parameter, Error> {
    const FIELDS: [&str; 3] = ["value", "min", "max"];
    let mut texts = [None, None, None];
    for (field, value) in fields {
        let index = FIELDS.iter().position(|known| *known == folded(field));
        texts[index.ok_or_else(|| keys::unknown(field, nearest(field, FIELDS)))?] = Some(scalar(name, value)?);
    }
    let end = |text: &str| text.trim().parse::<f64>().ok().filter(|end| end.is_finite());
    let range = match (texts[1].as_deref().map(end), texts[2].as_deref().map(end)) {
        (None, None) => None,
        (Some(Some(min)), Some(Some(max))) if min < max => Some([min, max]),
        _ => return Err(Error::about(name, "needs two numbers as its min and max, the smaller first")),
    };
    Ok(Parameter {
        range,
        ..Parameter::new(name, texts[0].as_ref().ok_or_else(|| Error::about(name, "has no value"))?)
    })
}

pub(crate) fn scalar(key: &str, value: &Value) -> Result<String, Error> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number_text(*number as f64)),
        Value::Float(number) => Ok(number_text(*number)),
        Value::Boolean(flag) => Ok(flag.to_string()),
        Value::Datetime(date) if keys::TABLES[0].1.contains(&key) => Ok(date.to_string()),
        _ => Err(Error::about(key, format!("must be one number, word or formula, not this {}", value.type_str()))),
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

pub(crate) fn key(name: &str) -> String {
    let is_bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_bare { name.into() } else { string(name) }
}

fn list(text: &str) -> String {
    let items = split_list(text);
    if items.join(", ") != text || items.iter().any(|item| split_list(item).len() > 1) {
        return string(text);
    }
    format!("[{}]", items.into_iter().map(literal).collect::<Vec<_>>().join(", "))
}
