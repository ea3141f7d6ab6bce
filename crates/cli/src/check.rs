//! `layerlab check`: the errors of someone's own computed solutions.

use crate::io::{Input, TableFormat, remark};
use crate::output::{CommandOutput, Output, word_of};
use layerlab_setup::Progression::Geometric;
use layerlab_setup::{SetupError, number_list};
use layerlab_study::{Check, ValuesFile};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct CheckArguments {
    #[command(flatten)]
    input: Input,
    /// Tables with the columns x, t if there is time, and u; or matrices of u over x and t. Several give rates
    #[arg(required_unless_present = "text", value_name = "VALUES")]
    values: Vec<PathBuf>,
    /// The columns in their order, such as x,-,u, with - for one to skip; x,t... is a matrix with x down its first
    /// column. Give it once, or once for each file [default: auto, what the file tells]
    #[arg(long, allow_hyphen_values = true)]
    columns: Vec<String>,
    /// The ε of the values: one for all files, for each, or for each of equal groups in their order, such as
    /// 1e-2,1e-4 or 2^-2..2^-10 [default: auto, what the file states, or else the problem's]
    #[arg(long, allow_hyphen_values = true, value_parser = eps_list)]
    eps: Vec<EpsList>,
    /// [default: table, or what the name of --output says]
    #[arg(long, value_enum, ignore_case = true, overrides_with = "format")]
    format: Option<TableFormat>,
}

/// What one flag gave; `None` leaves ε to the file.
#[derive(Clone)]
struct EpsList(Vec<Option<f64>>);

fn eps_list(text: &str) -> Result<EpsList, SetupError> {
    Ok(EpsList(if text == "auto" {
        vec![None]
    } else {
        number_list(text, "ε", Geometric)?.into_iter().map(Some).collect()
    }))
}

impl CheckArguments {
    pub fn paths(&self) -> Vec<&Path> {
        self.input.paths().into_iter().chain(self.values.iter().map(PathBuf::as_path)).collect()
    }

    fn files(&self) -> Result<Vec<ValuesFile>, SetupError> {
        let count = self.values.len();
        let eps: Vec<Option<f64>> = self.eps.iter().flat_map(|list| list.0.clone()).collect();
        if !eps.is_empty() && !count.is_multiple_of(eps.len()) {
            let cause = format!("--eps has {} values for {count} files", eps.len());
            return Err(SetupError::new(format!("{cause}; give one for all, for each, or for each of equal groups")));
        }
        if self.columns.len() > 1 && self.columns.len() != count {
            let cause = format!("--columns is given {} times for {count} files", self.columns.len());
            return Err(SetupError::new(format!("{cause}; give it once, or once for each")));
        }
        let file = |(index, path): (usize, &PathBuf)| {
            let file =
                if path.as_os_str() == "-" { ValuesFile::read("-", std::io::stdin()) } else { ValuesFile::open(path) };
            let file = file.with_columns(self.columns.get(index).or(self.columns.first()).map_or("", String::as_str));
            match eps.get(index * eps.len() / count) {
                Some(&Some(eps)) => file.with_eps(eps),
                _ => file,
            }
        };
        Ok(self.values.iter().enumerate().map(file).collect())
    }
}

pub fn run(mut arguments: CheckArguments, output: &Output) -> Result<CommandOutput, SetupError> {
    arguments.values.splice(..0, arguments.input.take_argument());
    if arguments.values.is_empty() {
        return Err(SetupError::new("give at least one table of VALUES"));
    }
    let format = output.format(arguments.format);
    let setup = arguments.input.read_with_open_eps()?;
    let check = Check::each(&setup, &arguments.files()?)?;
    let mut failures: Vec<SetupError> =
        check.failures().iter().map(|failure| SetupError::new(failure.to_string())).collect();
    // With nothing measured there is no result, which must not replace an earlier one.
    if let Some(last) = failures.pop_if(|_| check.rows().is_empty()) {
        failures.iter().for_each(|failure| remark(&format!("error: {failure}")));
        return Err(last);
    }
    if !matches!(format, TableFormat::Table | TableFormat::Latex) {
        check.notes().iter().for_each(|note| remark(&format!("note: {note}")));
    }
    let text = format.write(check.csv(), &check.tables(), &[check.chart()], &check.origin(&word_of(&format)));
    Ok(CommandOutput { text, failures })
}
