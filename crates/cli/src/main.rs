//! The `layerlab` program.

#![deny(clippy::print_stderr, clippy::print_stdout)]

mod at;
mod check;
mod io;
mod output;
mod paper;
mod parallel;
mod solve;
mod study;
mod value;

use clap::{Parser, Subcommand};
use layerlab_setup::{Key, Preset, SetupError};
use output::{CommandOutput, Output};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// With the system's, a small solve spends a fifth of its time on allocations and fresh pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Solves second-order equations with layers and shifts on layer-adapted meshes, and studies the error.
#[derive(Parser)]
#[command(
    name = "layerlab",
    version,
    after_help = "Start with:\n  layerlab presets paper > paper.toml\n  layerlab study paper.toml --cells 16,32,64"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Write the result to this file, as UTF-8. A name that ends in .csv, .tex or .svg chooses the format
    #[arg(long, short, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a problem file or a typed problem, and print values or export the solution
    Solve(solve::SolveArguments),
    /// Print errors and rates as the mesh is refined
    Study(study::StudyArguments),
    /// Measure your own computed solutions against Layerlab's
    Check(check::CheckArguments),
    /// Compute the paper's tables and plots, beside the published values
    Paper(paper::PaperArguments),
    /// List the presets, or print one as a problem file
    Presets { name: Option<String> },
}

fn presets(name: Option<&str>) -> Result<String, SetupError> {
    if let Some(name) = name {
        return Ok(Preset::named(name)?.file.into());
    }
    let mut list = String::new();
    for preset in Preset::ALL {
        let setup = preset.setup();
        let lines: Vec<&str> = Key::DESCRIPTION.iter().filter_map(|&key| setup.text(key)).collect();
        list += &format!("{:21}{}\n", preset.name, lines.join(&format!("\n{:21}", "")));
    }
    Ok(list)
}

impl Command {
    fn inputs(&self) -> Vec<&Path> {
        match self {
            Self::Solve(arguments) => arguments.input.paths(),
            Self::Study(arguments) => arguments.input.paths(),
            Self::Check(arguments) => arguments.paths(),
            Self::Paper(_) | Self::Presets { .. } => Vec::new(),
        }
    }
}

/// Gives the failures that did not stop it.
fn run(Arguments { command, output }: Arguments) -> Result<Vec<SetupError>, SetupError> {
    let output = Output::new(output, &command.inputs())?;
    let report: CommandOutput = match command {
        Command::Solve(arguments) => solve::run(&arguments, &output)?,
        Command::Study(arguments) => study::run(&arguments, &output)?,
        Command::Check(arguments) => check::run(arguments, &output)?,
        Command::Paper(arguments) => paper::run(&arguments, &output)?.into(),
        Command::Presets { name } => presets(name.as_deref())?.into(),
    };
    output.write(&report.text)?;
    Ok(report.failures)
}

fn main() -> ExitCode {
    let errors = run(Arguments::parse()).unwrap_or_else(|error| vec![error]);
    for error in &errors {
        io::remark(&format!("error: {}", error.message.replace(char::is_control, " ")));
    }
    if errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
