//! Builds and installs what the chosen parts of the benchmark need, and hands them to bench/run.js.

use crate::shell::{Run, command, say, target};
use crate::{site, tools};
use Need::{Colnew, Contender, Package, Program, Python, Site, Timings};
use anyhow::{Result, bail};

#[derive(PartialEq)]
enum Need {
    Program,
    Contender,
    Timings,
    Package,
    Site,
    Python,
    Colnew,
}

/// With their arguments for cargo.
const NATIVE: [(Need, &str); 3] =
    [(Program, "--bin=layerlab"), (Contender, "--example=contender"), (Timings, "--example=timings")];

const PARTS: [(&str, &[Need]); 8] = [
    ("cash", &[Contender, Python, Colnew]),
    ("precision", &[Contender, Python, Colnew]),
    ("eps", &[Contender]),
    ("wasm", &[Contender, Package]),
    ("paper", &[Timings, Package, Python]),
    ("costs", &[Timings, Package]),
    ("page", &[Site]),
    ("program", &[Program]),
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
        node.env("CHROME", tools::browser()?.chrome);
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
    say("Benchmark");
    node.run()
}
