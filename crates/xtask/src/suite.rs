//! The parts of `cargo xtask test`, and the steps that they consist of.

use crate::shell::say;
use crate::steps::{self, Step};
use crate::toolchain::Wasm;
use crate::{checks, site, tools};
use anyhow::{Context, Result};

/// With the steps that they end in.
const PARTS: [(&str, &[&str]); 5] = [
    ("lint", &["clippy", "clippy-wasm", "linters"]),
    ("native", &["native"]),
    ("wasm", &["wasm"]),
    ("browser", &["browser"]),
    ("python", &["python"]),
];

const fn urgent(name: &'static str, needs: &'static [&'static str], run: fn() -> Result<()>) -> Step {
    Step { name, needs, is_urgent: true, run }
}

const fn in_turn(name: &'static str, needs: &'static [&'static str], run: fn() -> Result<()>) -> Step {
    Step { name, needs, is_urgent: false, run }
}

/// The way to the browser's tests is the longest, and they must not be starved, so those steps are urgent. Of the others
/// the wheel comes first, since much of its build can use only one core. Each tool is installed by one step only.
const STEPS: [Step; 15] = [
    urgent("wasm-tools", &[], || Wasm::set_up(&[&tools::TRUNK, &tools::WASM_PACK]).map(drop)),
    urgent("python-tools", &[], || tools::maturin().and_then(|_| tools::python()).map(drop)),
    urgent("chrome", &[], || tools::test_browser().map(drop)),
    urgent("program", &[], checks::program),
    urgent("site", &["wasm-tools"], site::dist),
    urgent("package", &["wasm-tools"], site::package),
    urgent("browser", &["chrome", "program", "site", "package"], checks::browser),
    in_turn("wheel", &["python-tools"], site::wheel),
    in_turn("rust-tools", &["wasm-tools"], tools::rust_linters),
    in_turn("clippy-wasm", &["rust-tools"], checks::clippy_wasm),
    in_turn("clippy", &["rust-tools"], checks::clippy),
    in_turn("native", &["program"], checks::native),
    in_turn("linters", &["python-tools", "package"], checks::linters),
    in_turn("wasm", &["package"], checks::wasm),
    in_turn("python", &["wheel"], checks::python),
];

/// Runs the named parts, or all.
pub fn run(names: &[&str]) -> Result<()> {
    let known = PARTS.map(|(name, _)| name);
    let mut last_steps = Vec::new();
    for name in if names.is_empty() { &known[..] } else { names } {
        let part = PARTS.iter().find(|(own, _)| own == name);
        let (_, steps) =
            part.with_context(|| format!("`{name}` is no part of the tests; they are {}", known.join(", ")))?;
        last_steps.extend(*steps);
    }
    steps::run(&STEPS, &last_steps)?;
    say("All checks passed");
    Ok(())
}

/// Runs one step, without those that it needs.
pub fn step(name: &str) -> Result<()> {
    let known = STEPS.map(|step| step.name).join(", ");
    let step = STEPS.iter().find(|step| step.name == name);
    (step.with_context(|| format!("`{name}` is no step of the tests; they are {known}"))?.run)()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A misspelt name would leave a step out in silence.
    #[test]
    fn each_step_is_reached_from_a_part_and_follows_its_needs() {
        let mut wanted: Vec<&str> = PARTS.iter().flat_map(|(_, steps)| *steps).copied().collect();
        for step in STEPS.iter().rev() {
            assert!(wanted.contains(&step.name), "{}", step.name);
            wanted.retain(|name| *name != step.name);
            wanted.extend(step.needs);
        }
        assert_eq!(wanted, [""; 0]);
    }
}
