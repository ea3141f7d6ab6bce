//! A run as a few lines of Python, of JavaScript, and for a shell. Its texts stay texts in each.

use layerlab_setup::{Key, Parameter, Setup};
use layerlab_study::Record;

/// The flags of a study that take one word, and no list.
const SINGLE_FLAGS: [&str; 2] = ["refine", "against"];

/// What a script does.
pub enum Script<'a> {
    /// Prints u at a place, such as `0.5` or `0.5, 0.37`.
    Value(&'a Setup, String),
    Table(&'a Record),
}

impl Script<'_> {
    fn setup(&self) -> &Setup {
        match self {
            Self::Value(setup, _) => setup,
            Self::Table(record) => record.setup(),
        }
    }

    /// Each with its value as a literal.
    fn flags(&self) -> Vec<(&str, String)> {
        let Self::Table(record) = self else { return Vec::new() };
        let list = |value: &str| format!("[{}]", value.split(',').map(literal).collect::<Vec<_>>().join(", "));
        record
            .flags()
            .map(|(flag, value)| (flag, if SINGLE_FLAGS.contains(&flag) { quoted(value) } else { list(value) }))
            .collect()
    }
}

/// A string literal that means the same in Python and JavaScript.
fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() || c == '<' && text.contains("</") => format!("\\u{:04x}", c as u32),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

fn literal(text: &str) -> String {
    let digits = text.trim_start_matches('-');
    let has_leading_zero = digits.starts_with('0') && digits[1..].starts_with(|c: char| c.is_ascii_digit());
    let is_number = digits.starts_with(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok_and(f64::is_finite);
    if is_number && !has_leading_zero { text.into() } else { quoted(text) }
}

/// The keys of the problem, and those of the method, each with its value.
fn sections(setup: &Setup) -> [Vec<(&'static str, String)>; 2] {
    let given = |&key: &Key| Some((key.name(), literal(setup.text(key)?)));
    [Key::PROBLEM, Key::METHOD].map(|keys| keys.iter().filter_map(given).collect())
}

/// Then case counts in its names.
fn is_of_version_3(setup: &Setup) -> bool {
    setup.to_toml().starts_with("version = 3")
}

/// The parameters and the unknown constants, where it has any: the name of each table, and its pairs.
fn named_values(setup: &Setup) -> impl Iterator<Item = (&'static str, String)> {
    let pair = |own: &Parameter| format!("{}: {}", quoted(&own.name), literal(&own.value));
    let tables = [("parameters", setup.parameters()), ("unknowns", setup.unknowns())];
    let filled = tables.into_iter().filter(|(_, all)| !all.is_empty());
    filled.map(move |(table, all)| (table, all.iter().map(pair).collect::<Vec<_>>().join(", ")))
}

pub fn python(run: &Script) -> String {
    let (setup, flags) = (run.setup(), run.flags());
    let mut keys = sections(setup).concat();
    keys.retain(|(key, _)| flags.iter().all(|(flag, _)| flag != key));
    let mut keys: String = keys.iter().chain(&flags).map(|(key, value)| format!("    {key}={value},\n")).collect();
    keys += if is_of_version_3(setup) { "    version=3,\n" } else { "" };
    keys.extend(named_values(setup).map(|(table, pairs)| format!("    {table}={{{pairs}}},\n")));
    match run {
        Script::Value(_, at) => {
            let constants = if setup.unknowns().is_empty() { "" } else { "print(u.constants)\n" };
            format!("import layerlab\n\nu = layerlab.solve(\n{keys})\nprint(u({at}), u.error({at}))\n{constants}")
        }
        Script::Table(_) => format!("import layerlab\n\ntable = layerlab.study(\n{keys})\nprint(table)\n"),
    }
}

pub fn javascript(run: &Script) -> String {
    let setup = run.setup();
    let pairs = |keys: &[(&str, String)]| {
        keys.iter().map(|(key, value)| format!("{key}: {value}")).collect::<Vec<_>>().join(", ")
    };
    let mut tables = String::from(if is_of_version_3(setup) { "  version: 3,\n" } else { "" });
    for (name, keys) in ["problem", "method"].into_iter().zip(sections(setup)).filter(|(_, keys)| !keys.is_empty()) {
        tables += &format!("  {name}: {{ {} }},\n", pairs(&keys));
    }
    tables.extend(named_values(setup).map(|(table, pairs)| format!("  {table}: {{ {pairs} }},\n")));
    let (function, body) = match run {
        Script::Value(_, at) => {
            let constants = if setup.unknowns().is_empty() { "" } else { "\nconsole.log(u.constants);" };
            let printing = format!("console.log(u.value({at}), u.error({at}));{constants}");
            ("solve", format!("const u = await solve({{\n{tables}}});\n{printing}"))
        }
        Script::Table(_) => (
            "study",
            format!(
                "const table = await study({{\n{tables}}}, {{ {} }});\nconsole.log(table.latex);",
                pairs(&run.flags())
            ),
        ),
    };
    format!("import {{ {function} }} from \"layerlab\";\n\n{body}\n")
}

pub fn shell(run: &Script) -> String {
    let file = run.setup().to_toml();
    let mut end = String::from("END");
    while file.contains(&end) {
        end.push('_');
    }
    let command = match run {
        Script::Value(_, at) => format!("layerlab solve - --at={} --estimate", at.replace(' ', "")),
        Script::Table(record) => record.command("-"),
    };
    format!("{command} <<'{end}'\n{}\n{end}\n", file.trim_end())
}
