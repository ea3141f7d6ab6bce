//! Python environments in the cache.

use super::{unless_current, version_of};
use crate::debian;
use crate::shell::{Run, cache, command, root, say};
use anyhow::{Context, Result};
use std::fs;
use std::path::PathBuf;

const OLDEST: [u32; 2] = [3, 9];
const MATURIN: &str = "maturin==1.16.0\nziglang==0.17.1; sys_platform == 'linux'";

/// The first Python that is new enough, with its version.
fn interpreter() -> Result<(&'static str, Vec<u32>)> {
    let usable = |name: &'static str| Some((name, version_of(name).filter(|version| version[..] >= OLDEST[..])?));
    let search = || ["python3", "python"].into_iter().find_map(usable);
    if search().is_none_or(|(name, _)| command(name, "-c").arg("import ensurepip").answer().is_none()) {
        debian::install_with_apt("python3 python3-venv", "Python with its module venv")?;
    }
    search().context("Python 3.9 or a later one is needed: install it and try again")
}

/// Gives its folder of programs. It is made anew when the requirements or the Python change.
fn environment(name: &str, requirements: &str, purpose: &str) -> Result<PathBuf> {
    let (python, version) = interpreter()?;
    let folder = cache()?.join(name);
    let programs = folder.join(if cfg!(windows) { "Scripts" } else { "bin" });
    unless_current(&format!("{version:?}\n{requirements}"), &folder.join(".installed"), || {
        say(&format!("Installing {purpose}"));
        command(python, "-m venv --clear").arg(&folder).run()?;
        fs::write(folder.join("requirements.txt"), requirements)?;
        // Few of the modules are ever imported, and compiling them all would take half of the time.
        let words = "-m pip install -q --disable-pip-version-check --no-compile --only-binary :all: -r";
        command(programs.join("python"), words).arg(folder.join("requirements.txt")).run()
    })?;
    Ok(programs)
}

/// With SciPy, the linters, and what the wheel's tests need.
pub fn python() -> Result<PathBuf> {
    environment("python", &fs::read_to_string(root().join("requirements.txt"))?, "SciPy, pytest and the Python linters")
}

/// On Linux with Zig, which links against an older glibc than the system's.
pub fn maturin() -> Result<PathBuf> {
    environment("maturin", MATURIN, "maturin")
}
