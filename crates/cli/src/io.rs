//! Files, words on the command line, and the two output streams.

use clap::ValueEnum;
use clap::builder::{PossibleValue, TypedValueParser};
use layerlab_plot::{Paper, Scene};
use layerlab_setup::{Error, MAX_BYTES, Model, Note, Preset, Setup, choose};
use layerlab_solver::Discretisation;
use layerlab_study::{Chart, Sheet, latex_tables, pgfplots};
use std::ffi::OsStr;
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

const CHART_WIDTH: f64 = 560.0;
const CHART_HEIGHT: f64 = 400.0;

#[derive(clap::Args)]
pub struct Input {
    /// A problem file, or - for standard input
    file: PathBuf,
    /// Change a key or a parameter of the file, such as --set eps=1e-8
    #[arg(long = "set", value_name = "KEY=VALUE")]
    changes: Vec<String>,
}

impl Input {
    pub fn read(&self) -> Result<Setup, Error> {
        let name = self.file.display();
        let bytes = read_at_most(&self.file, MAX_BYTES).map_err(|error| {
            let is_preset = Preset::named(&name.to_string()).is_ok();
            let hint = if is_preset {
                format!(". For the preset, run: layerlab presets {name} > {name}.toml")
            } else {
                String::new()
            };
            Error::new(format!("cannot read {name}: {error}{hint}"))
        })?;
        let mut setup = Setup::from_bytes(&bytes).map_err(|error| Error::new(format!("{name}: {error}")))?;
        for change in &self.changes {
            let (key, value) =
                change.split_once('=').ok_or_else(|| Error::new(format!("--set needs KEY=VALUE, not `{change}`")))?;
            match setup.parameters().iter().find(|parameter| parameter.name == key.trim()).cloned() {
                Some(mut parameter) => {
                    parameter.value = value.into();
                    setup.set_parameter(parameter);
                }
                None => setup.set(key, value)?,
            }
        }
        Ok(setup)
    }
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
pub enum Format {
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

impl Format {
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
    let draw = |chart: &Chart| layerlab_plot::chart(chart, Paper::new(CHART_WIDTH, CHART_HEIGHT));
    let mut whole = draw(charts.first()?);
    for (index, chart) in charts.iter().enumerate().skip(1) {
        let column = (index % 2) as f64;
        let row = (index / 2) as f64;
        whole.add(draw(chart), [column * CHART_WIDTH, row * CHART_HEIGHT]);
    }
    Some(whole)
}

/// Tells how a typed equation was read.
pub fn print_reading(model: &Model, discretisation: &Discretisation) {
    let equations = model.equations();
    if !equations.is_empty() {
        remark(&format!("read as: {}", equations.join(",  ")));
        remark(&format!("         {}", model.reading(discretisation)));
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

pub fn deliver(text: &str, file: Option<&Path>) -> Result<(), Error> {
    if let Some(file) = file.filter(|file| file.as_os_str() != "-") {
        return std::fs::write(file, text)
            .map_err(|error| Error::new(format!("cannot write {}: {error}", file.display())));
    }
    match std::io::stdout().write_all(text.as_bytes()) {
        // A reader such as `head` has seen enough.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}
