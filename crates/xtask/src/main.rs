//! `cargo xtask`: builds, serves, tests and measures Layerlab, and first installs whatever that takes.

mod bench;
mod checks;
mod debian;
mod offline;
mod shell;
mod site;
mod steps;
mod suite;
mod toolchain;
mod tools;
mod wasm_target;

use anyhow::{Result, bail};
use std::process::ExitCode;

const USAGE: &str = "\
Usage: cargo xtask TASK

  serve [--port PORT]  build the page, optimised, and serve it on http://127.0.0.1:8080
  test [PART...]       run every check, or some of: lint native wasm browser python
  step NAME            run one step of the tests again, without those that it needs
  dist                 write the static site to dist/
  package              write the npm package to target/npm/
  wheel                write the Python package to target/wheels/
  bench [PART...]      time the solver and the page against COLNEW, SciPy and LAPACK, in all parts or some of:
                       cash precision eps wasm paper costs page program reading
  cash                 solve Cash and Mazzia's test set, and print each run's error, estimate and cost

Tools go into your cache folder, or into LAYERLAB_CACHE. CHROME names the test browser.";

fn run(arguments: &[&str]) -> Result<()> {
    match arguments {
        ["serve"] => site::serve("8080"),
        ["serve", "--port", port] => site::serve(port),
        ["test", parts @ ..] => suite::run(parts),
        ["step", name] => suite::step(name),
        ["dist"] => site::dist(),
        ["package"] => site::package(),
        ["wheel"] => site::wheel(),
        ["bench", parts @ ..] => bench::run(parts),
        ["cash"] => checks::cash(),
        // Trunk calls this after each build: see Trunk.toml.
        ["seal"] => offline::seal(),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("`{}` is no task.\n\n{USAGE}", arguments.join(" ")),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
