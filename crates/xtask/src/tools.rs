//! Installs the programs that the tasks call. Each function returns at once if its tool is there.

use crate::debian;
use crate::shell::{Run, cache, command, root, say};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Crate {
    name: &'static str,
    program: &'static str,
    version: &'static str,
    flags: &'static str,
}

/// Later releases need a Rust newer than ours.
pub const TRUNK: Crate = Crate { name: "trunk", program: "trunk", version: "0.21.14", flags: "--locked" };
/// Must equal the `wasm-bindgen` of Cargo.toml. Its own lock file does not resolve.
pub const WASM_BINDGEN: Crate =
    Crate { name: "wasm-bindgen-cli", program: "wasm-bindgen", version: "0.2.130", flags: "" };
pub const WASM_PACK: Crate = Crate { name: "wasm-pack", program: "wasm-pack", version: "0.15.1", flags: "--locked" };

pub fn crate_program(tool: &Crate) -> Result<()> {
    let Crate { name, program, version, flags } = tool;
    let found = command(cache()?.join("bin").join(program), "--version").answer();
    if found.is_some_and(|answer| answer.ends_with(version)) {
        return Ok(());
    }
    say(&format!("Installing {name} {version} into {} (once; a few minutes)", cache()?.display()));
    // Unoptimised builds are ready much sooner, and fast enough.
    command("cargo", &format!("install {name} --version {version} {flags} --debug --force --root"))
        .arg(cache()?)
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env_remove("CARGO_TARGET_DIR")
        .run()
}

/// Calls `install` unless it has succeeded for the same `list` of packages, of which `stamp` keeps a copy.
fn unless_current(list: &str, stamp: &Path, install: impl FnOnce() -> Result<()>) -> Result<()> {
    let wanted = fs::read(root().join(list))?;
    if fs::read(stamp).ok().as_ref() != Some(&wanted) {
        install()?;
        fs::write(stamp, wanted)?;
    }
    Ok(())
}

/// wasm-opt, the browser driver and the linters of the page's files.
pub fn node_packages() -> Result<()> {
    if which::which("npm").is_err() {
        debian::install("nodejs npm", "Node.js")?;
    }
    unless_current("package-lock.json", &root().join("node_modules/.installed"), || {
        say("Installing the npm packages");
        command(which::which("npm")?, "ci --no-audit --no-fund").run()
    })
}

/// The folder of programs of a Python environment with SciPy and the linters.
pub fn python() -> Result<PathBuf> {
    let folder = cache()?.join("python");
    let programs = folder.join(if cfg!(windows) { "Scripts" } else { "bin" });
    unless_current("bench/requirements.txt", &folder.join(".installed"), || {
        if command("python3", "-c").arg("import ensurepip").answer().is_none() {
            debian::install("python3 python3-venv", "Python")?;
        }
        say("Installing SciPy and the Python linters");
        command("python3", "-m venv --clear").arg(&folder).run()?;
        command(programs.join("python"), "-m pip install -q --disable-pip-version-check -r bench/requirements.txt")
            .run()
    })?;
    Ok(programs)
}

pub struct Browser {
    pub chrome: PathBuf,
    pub driver: PathBuf,
}

pub fn browser() -> Result<Browser> {
    let find = |setting: &str, names: &[&str]| {
        std::env::var_os(setting).map(PathBuf::from).or_else(|| names.iter().find_map(|name| which::which(name).ok()))
    };
    let search = || {
        let chrome = find("CHROME", &["chromium", "chromium-browser", "google-chrome", "chrome"])?;
        Some(Browser { chrome, driver: find("CHROMEDRIVER", &["chromedriver"])? })
    };
    if search().is_none() {
        debian::install("chromium chromium-driver fonts-dejavu-core", "Chromium with its driver")?;
    }
    search().context("no Chromium with a driver was found: name them in CHROME and CHROMEDRIVER")
}
