//! Files, words on the command line, and the two output streams.

use clap::ValueEnum;
use clap::builder::{PossibleValue, TypedValueParser};
use layerlab_plot::{Paper, Scene};
use layerlab_setup::{Key, MAX_BYTES, Note, Parameter, Preset, Reading, ResolvedSetup, Setup, SetupError, choose};
use layerlab_study::{Chart, Sheet, latex_tables, pgfplots};
use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

const CHART_WIDTH: f64 = 560.0;
const CHART_HEIGHT: f64 = 400.0;

#[derive(clap::Args)]
pub struct Input {
    /// A problem file, or - for standard input
    #[arg(required_unless_present = "text")]
    file: Option<PathBuf>,
    /// The problem as its paper writes it, in place of a file; - for standard input
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// Change a key, a parameter or the start of an unknown constant, or give what the text leaves open, such as --set eps=1e-8
    #[arg(long = "set", value_name = "KEY=VALUE")]
    changes: Vec<String>,
}

impl Input {
    /// Beside `--text`, what stands in the place of the file is the next argument.
    pub fn take_argument(&mut self) -> Option<PathBuf> {
        self.file.take_if(|_| self.text.is_some())
    }

    /// The files that it reads.
    pub fn paths(&self) -> Vec<&Path> {
        self.file
            .as_deref()
            .into_iter()
            .chain(self.text.as_deref().filter(|&text| text == "-").map(Path::new))
            .collect()
    }

    /// A typed problem has `cap` without being asked, so nobody need be told that it has no effect.
    pub fn assumes_cap(&self) -> bool {
        self.text.is_some() && !self.changes.iter().any(|change| change.trim_start().starts_with(Key::Cap.name()))
    }

    pub fn read(&self) -> Result<Setup, SetupError> {
        self.read_without(&[])
    }

    /// A text may leave ε open, and the setup then has none.
    pub fn read_with_open_eps(&mut self) -> Result<Setup, SetupError> {
        if self.text.as_deref() == Some("-") {
            self.text = Some(text_from_stdin()?);
        }
        self.read().or_else(|error| {
            if self.text.is_some() {
                Ok(self.read_without(&[Key::Eps])?.replacing(&[(Key::Eps, "")]))
            } else {
                Err(error)
            }
        })
    }

    /// A text may leave the keys `accepted` open.
    pub fn read_without(&self, accepted: &[Key]) -> Result<Setup, SetupError> {
        let mut changes = Vec::new();
        for change in &self.changes {
            let (key, value) = change
                .split_once('=')
                .ok_or_else(|| SetupError::new(format!("--set needs KEY=VALUE, not `{change}`")))?;
            changes.push((key.trim(), value));
        }
        match (&self.file, &self.text) {
            (Some(file), None) => from_file(file, &changes),
            (None, Some(text)) if text == "-" => from_text(&text_from_stdin()?, &changes, accepted),
            (None, Some(text)) => from_text(text, &changes, accepted),
            _ => Err(SetupError::new("give a problem file or --text, not both")),
        }
    }
}

fn text_from_stdin() -> Result<String, SetupError> {
    let bytes = read_at_most(Path::new("-"), MAX_BYTES);
    layerlab_setup::decoded(&bytes.map_err(|error| SetupError::new(format!("cannot read the text: {error}")))?)
}

fn from_file(file: &Path, changes: &[(&str, &str)]) -> Result<Setup, SetupError> {
    let name = file.display();
    let bytes = read_at_most(file, MAX_BYTES).map_err(|error| {
        let hint = match name.to_string() {
            name if Preset::named(&name).is_ok() => {
                format!(". For the preset, run: layerlab presets {name} > {name}.toml")
            }
            name if name.contains('=') => ". For a typed problem, put --text before it".into(),
            _ => String::new(),
        };
        SetupError::new(format!("cannot read {name}: {error}{hint}"))
    })?;
    let mut setup = Setup::from_bytes(&bytes).map_err(|error| SetupError::new(format!("{name}: {error}")))?;
    for &(key, value) in changes {
        match setup.parameters().iter().find(|parameter| parameter.is_named(key)).cloned() {
            Some(mut parameter) => {
                parameter.value = value.into();
                parameter.name = key.into();
                setup.set_parameter(parameter);
            }
            None if setup.has_unknown(key) => setup.set_unknown(Parameter::new(key, value)),
            None => setup.set(key, value)?,
        }
    }
    Ok(setup)
}

/// A name that the text uses is a parameter or an unknown constant, even if a key has that name too.
fn from_text(text: &str, changes: &[(&str, &str)], accepted: &[Key]) -> Result<Setup, SetupError> {
    let reading = Reading::new(text, changes, &[]);
    let mut given = Setup::default();
    for &(name, value) in changes {
        let is_key = |reading: &Reading| !reading.uses(name) && !reading.setup().has_unknown(name);
        if ["T", "ε", "epsilon"].contains(&name) || !reading.as_ref().is_ok_and(is_key) {
            given.set_parameter(Parameter::new(name, value));
        } else {
            given.set(name, value)?;
        }
    }
    let (setup, notes) = given.with_text(text, accepted)?;
    for note in notes {
        remark(&format!("note: {note}"));
    }
    // The equation and the conditions are told later.
    let untold: Vec<_> = [Key::Equation, Key::Conditions].iter().chain(accepted).map(|&key| (key, "")).collect();
    let data: Vec<String> = setup.replacing(&untold).to_text().lines().map(String::from).collect();
    if !data.is_empty() {
        remark(&format!("given:   {}", data.join(", ")));
    }
    Ok(setup)
}

/// One byte beyond the limit is enough to refuse a file, and an endless one is not waited for.
pub fn read_at_most(path: &Path, limit: usize) -> std::io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path.as_os_str() == "-" { Box::new(std::io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads one of the words of `all`.
pub fn word<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    word: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    Words { all, word }
}

/// Reads a word as a problem file does, and lists the words for `--help`.
#[derive(Clone, Copy)]
struct Words<T: 'static> {
    all: &'static [T],
    word: fn(T) -> &'static str,
}

impl<T: Copy + Send + Sync> TypedValueParser for Words<T> {
    type Value = T;

    fn parse_ref(&self, command: &clap::Command, flag: Option<&clap::Arg>, text: &OsStr) -> Result<T, clap::Error> {
        let Self { all, word } = *self;
        let read = move |text: &str| choose(text, all, word);
        read.parse_ref(command, flag, text)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.all.iter().map(|&choice| PossibleValue::new((self.word)(choice)))))
    }
}

/// The formats of a study and of the paper.
#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TableFormat {
    /// Tables for people
    #[default]
    Table,
    /// Full precision, and nothing else on standard output
    Csv,
    /// Tables in the style of booktabs, as a document for pdflatex
    Latex,
    /// The convergence plot, as a document for pdflatex
    Pgfplots,
    /// The convergence plot
    Svg,
}

impl TableFormat {
    pub fn is_plot(self) -> bool {
        matches!(self, Self::Pgfplots | Self::Svg)
    }

    pub fn write(self, csv: String, sheets: &[Sheet], charts: &[Chart], origin: &str) -> String {
        match self {
            Self::Table => sheets.iter().map(Sheet::to_string).collect::<Vec<_>>().join("\n"),
            Self::Csv => csv,
            Self::Latex => latex_tables(sheets, origin),
            Self::Pgfplots => pgfplots(charts, origin),
            Self::Svg => in_two_columns(charts).map_or(String::new(), |scene| scene.svg(origin)),
        }
    }
}

fn in_two_columns(charts: &[Chart]) -> Option<Scene> {
    let paper = layerlab_plot::with_room_for_legend(charts.first()?, Paper::new(CHART_WIDTH, CHART_HEIGHT));
    let mut whole = layerlab_plot::chart(&charts[0], paper);
    for (index, chart) in charts.iter().enumerate().skip(1) {
        let column = (index % 2) as f64;
        let row = (index / 2) as f64;
        whole.add(layerlab_plot::chart(chart, paper), [column * paper.width, row * paper.height]);
    }
    Some(whole)
}

/// Tells how a typed equation was read.
pub fn print_reading(model: &ResolvedSetup, reading: &str) {
    let equations = model.equations();
    if !equations.is_empty() {
        remark(&format!("read as: {}", equations.join(",  ")));
        remark(&format!("         {reading}"));
    }
}

pub fn print_notes(notes: &[Note]) {
    for note in notes {
        remark(&format!("note: {}", note.text));
    }
}

/// A line on standard error. Where nobody reads that, the result must still come.
pub fn remark(line: &str) {
    writeln!(std::io::stderr(), "{line}").ok();
}
