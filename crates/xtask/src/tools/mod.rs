//! Finds or installs the programs that the tasks call. Each function returns at once if its tool is there.

mod browser;
mod node;
mod prebuilt;
mod programs;
mod python;
mod scilab;

pub use browser::{browser, test_browser};
pub use node::{node, node_packages};
pub use programs::{Crate, TRUNK, WASM_BINDGEN, WASM_PACK, crate_program};
pub use python::{maturin, python};
pub use scilab::scilab;

use crate::shell::{Run, command};
use anyhow::Result;
use std::ffi::OsStr;
use std::fs;
use std::path::Path;

pub fn rust_linters() -> Result<()> {
    if ["fmt --version", "clippy --version"].iter().any(|words| command("cargo", words).answer().is_none()) {
        command("rustup", "component add rustfmt clippy").run()?;
    }
    Ok(())
}

/// The first number with dots in a text: "Python 3.11.2" gives 3, 11 and 2.
fn version_in(text: &str) -> Option<Vec<u32>> {
    let word =
        text.split(|c: char| !c.is_ascii_digit() && c != '.').find(|word| word.contains('.') && word.len() > 2)?;
    word.split('.').map(|part| part.parse().ok()).collect()
}

pub fn version_of(program: impl AsRef<OsStr>) -> Option<Vec<u32>> {
    version_in(&command(program, "--version").answer()?)
}

/// Calls `install` unless it has succeeded for the same `wanted`, of which `stamp` keeps a copy.
fn unless_current(wanted: &str, stamp: &Path, install: impl FnOnce() -> Result<()>) -> Result<()> {
    if fs::read_to_string(stamp).ok().as_deref() != Some(wanted) {
        install()?;
        fs::write(stamp, wanted)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_read_as_numbers() {
        assert_eq!(version_in("v18.20.4"), Some(vec![18, 20, 4]));
        assert!(version_in("Python 3.10.0") > version_in("Python 3.9.18"));
        assert_eq!(version_in("Chromium 156.0.8078.73 built on Debian 12.1").unwrap()[0], 156);
        assert_eq!(version_in("Command requires the chromium snap."), None);
    }
}
