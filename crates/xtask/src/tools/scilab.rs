//! Scilab, whose libraries hold the COLNEW of the benchmark.

use crate::debian;
use anyhow::{Context, Result};
use std::path::PathBuf;

const PROGRAM: &str = "scilab-cli-bin";

/// Gives the program that is linked against those libraries.
pub fn scilab() -> Result<PathBuf> {
    if which::which(PROGRAM).is_err() {
        debian::install_with_apt("scilab-cli", "Scilab for Linux (the package scilab-cli, for COLNEW)")?;
    }
    which::which(PROGRAM).with_context(|| format!("Scilab's {PROGRAM} is not on the PATH"))
}
