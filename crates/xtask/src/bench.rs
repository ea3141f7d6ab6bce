//! Builds and installs what the chosen parts of the benchmark need, and hands them to bench/run.js.

use crate::shell::{Run, command, root, say, target};
use crate::{site, tools};
use Need::{Colnew, Contender, Package, Program, Python, Reading, Site, Timings};
use anyhow::{Result, bail};
use std::path::PathBuf;

const LAST_RELEASE: &str = "a4ee9f3";

#[derive(PartialEq)]
enum Need {
    Program,
    Contender,
    Timings,
    Reading,
    Package,
    Site,
    Python,
    Colnew,
}

/// With their arguments for cargo.
const NATIVE: [(Need, &str); 4] = [
    (Program, "--bin=layerlab"),
    (Contender, "--example=contender"),
    (Timings, "--example=timings"),
    (Reading, "--example=reading"),
];

const PARTS: [(&str, &[Need]); 10] = [
    ("cash", &[Contender, Python, Colnew]),
    ("precision", &[Contender, Python, Colnew]),
    ("eps", &[Contender]),
    ("order", &[Contender, Timings, Python]),
    ("wasm", &[Contender, Package]),
    ("paper", &[Timings, Package, Python]),
    ("costs", &[Timings, Package]),
    ("page", &[Site]),
    ("program", &[Program]),
    ("reading", &[Reading]),
];

/// Runs the named parts, or all.
pub fn run(names: &[&str]) -> Result<()> {
    let known = PARTS.map(|(name, _)| name);
    if let Some(unknown) = names.iter().find(|name| !known.contains(name)) {
        bail!("`{unknown}` is no part of the benchmark; they are {}", known.join(", "));
    }
    let names = if names.is_empty() { &known[..] } else { names };
    let is_needed = |need: &Need| PARTS.iter().any(|(name, needs)| names.contains(name) && needs.contains(need));

    tools::node_packages()?;
    let mut node = command(tools::node()?.unwrap_or_default().join("node"), "bench/run.js");
    node.args(names).env("RELEASE", target().join("release"));
    // Whatever may be missing comes before the long builds.
    if is_needed(&Colnew) {
        node.env("SCILAB", tools::scilab()?);
    }
    if is_needed(&Python) {
        node.env("PYTHON", tools::python()?.join("python"));
    }
    if is_needed(&Package) || is_needed(&Site) {
        node.env("CHROME", tools::browser()?);
    }
    if is_needed(&Package) {
        site::package()?;
    }
    if is_needed(&Site) {
        site::dist()?;
    }
    let native: Vec<&str> = NATIVE.iter().filter(|(need, _)| is_needed(need)).map(|(_, argument)| *argument).collect();
    if !native.is_empty() {
        command("cargo", "build --locked --release -p layerlab").args(native).run()?;
    }
    if is_needed(&Reading) {
        node.env("LAST_RELEASE", last_release()?);
    }
    say("Benchmark");
    node.run()
}

/// Builds today's timing of the reader against the last release, and gives the folder of that build.
fn last_release() -> Result<PathBuf> {
    const EXAMPLE: &str = "crates/cli/examples/reading.rs";
    let folder = target().join(LAST_RELEASE);
    if !folder.exists() {
        command("git", "clone --quiet --shared --no-checkout .").arg(&folder).run()?;
    }
    command("git", &format!("checkout --quiet {LAST_RELEASE}")).current_dir(&folder).run()?;
    std::fs::copy(root().join(EXAMPLE), folder.join(EXAMPLE))?;
    command("cargo", "build --locked --release --example=reading --target-dir target").current_dir(&folder).run()?;
    Ok(folder.join("target/release"))
}
