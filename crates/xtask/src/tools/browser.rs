//! The browser of the tests and of the benchmark.

use crate::debian;
use anyhow::{Context, Result};
use std::path::PathBuf;

/// Names on the `PATH`, and then the usual places on macOS and Windows.
const CHROMES: [&str; 8] = [
    "google-chrome",
    "chromium",
    "chromium-browser",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Google\Chrome\Application\chrome.exe",
];
/// The same engine with no windows around it, which takes a third less work for a test.
const SHELLS: [&str; 2] = ["chromium-headless-shell", "chrome-headless-shell"];

/// The one that `CHROME` names, or the first of `names` that runs, or else that of Debian's `package`.
fn find_or_install(names: &[&str], package: &str) -> Result<PathBuf> {
    if let Some(chosen) = std::env::var_os("CHROME") {
        return Ok(chosen.into());
    }
    // Ubuntu may have only a stub. Chrome on Windows does not tell its version, and opens a window when it is asked.
    let runs = |chrome: &PathBuf| cfg!(windows) || super::version_of(chrome).is_some();
    let search = || names.iter().filter_map(|name| which::which(name).ok()).find(runs);
    if search().is_none() {
        debian::install(&format!("{package} fonts-dejavu-core"), "Chrome or Chromium")?;
    }
    search().context("no Chrome or Chromium was found: name it in CHROME")
}

/// A whole browser, as users have it.
pub fn browser() -> Result<PathBuf> {
    find_or_install(&CHROMES, "chromium")
}

pub fn test_browser() -> Result<PathBuf> {
    find_or_install(&[&SHELLS[..], &CHROMES].concat(), SHELLS[0])
}
