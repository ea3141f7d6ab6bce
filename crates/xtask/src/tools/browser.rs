//! The browser of the tests, and its driver.

use super::version_of;
use crate::debian;
use anyhow::{Context, Result, ensure};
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

pub struct Browser {
    pub chrome: PathBuf,
    pub driver: PathBuf,
}

fn candidates(setting: &str, names: &[&str]) -> Vec<PathBuf> {
    match std::env::var_os(setting) {
        Some(chosen) => vec![chosen.into()],
        None => names.iter().filter_map(|name| which::which(name).ok()).collect(),
    }
}

/// Chrome on Windows does not tell its version, and opens a window when it is asked.
fn fit(chrome: &PathBuf, driver: &PathBuf) -> bool {
    let major = |program: &PathBuf| Some(version_of(program)?[0]);
    cfg!(windows) || major(driver).is_some_and(|own| Some(own) == major(chrome))
}

pub fn browser() -> Result<Browser> {
    let search = || Some((candidates("CHROME", &CHROMES), candidates("CHROMEDRIVER", &["chromedriver"]).pop()?));
    if search().is_none_or(|(chromes, _)| chromes.is_empty()) {
        debian::install("chromium chromium-driver fonts-dejavu-core", "Chrome or Chromium with its chromedriver")?;
    }
    let (chromes, driver) = search().context("no chromedriver was found: name it in CHROMEDRIVER")?;
    ensure!(!chromes.is_empty(), "no Chrome or Chromium was found: name it in CHROME");
    let chrome = chromes.into_iter().find(|chrome| fit(chrome, &driver));
    let chrome = chrome.with_context(|| {
        format!("no Chrome has the version of {}: name a pair in CHROME and CHROMEDRIVER", driver.display())
    })?;
    Ok(Browser { chrome, driver })
}
