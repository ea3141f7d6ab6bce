//! A Rust that builds for wasm32, with the tools on its `PATH`.

use crate::shell::{Run, cache, command, path_with, root, say, target};
use crate::tools::Crate;
use crate::wasm_target::{TARGET, has_wasm};
use crate::{debian, tools};
use anyhow::Result;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;

fn add_with_rustup() -> bool {
    say("Adding the wasm32 target with rustup");
    command("rustup", &format!("target add {TARGET}")).run().is_ok() && has_wasm("rustc")
}

pub struct Wasm {
    path: OsString,
    /// Links to Debian's Rust, where that stands in for the user's own.
    stand_in: Option<PathBuf>,
}

impl Wasm {
    /// With Node.js and its packages.
    pub fn set_up(programs: &[&Crate]) -> Result<Self> {
        tools::node_packages()?;
        Self::with(programs, tools::node()?.into_iter().chain([root().join("node_modules/.bin")]).collect())
    }

    pub fn without_node(programs: &[&Crate]) -> Result<Self> {
        Self::with(programs, Vec::new())
    }

    fn with(programs: &[&Crate], mut folders: Vec<PathBuf>) -> Result<Self> {
        let own = has_wasm("rustc") || (!has_wasm(debian::RUSTC) && add_with_rustup());
        let stand_in = if own { None } else { Some(debian::wasm_toolchain()?) };
        folders.extend(stand_in.clone());
        for program in [&tools::WASM_BINDGEN].iter().chain(programs) {
            // The folder of built tools may hold other versions of the prebuilt ones, so it must not hide those.
            let folder = tools::crate_program(program)?;
            folders.insert(if folder == cache()?.join("bin") { folders.len() } else { 0 }, folder);
        }
        // Trunk's hook calls this very program.
        if let Some(own_folder) = std::env::current_exe()?.parent() {
            folders.push(own_folder.into());
        }
        let wasm = Self { path: path_with(folders)?, stand_in };
        // Trunk runs offline, so that it takes its tools from the PATH, and then cargo is offline too.
        wasm.command("cargo", "fetch --locked").run()?;
        Ok(wasm)
    }

    pub fn command(&self, program: &str, words: &str) -> Command {
        let found = which::which_in(program, Some(&self.path), root()).unwrap_or_else(|_| program.into());
        let mut command = command(found, words);
        // Two compilers in one target folder would rebuild each other's work.
        command.env("PATH", &self.path).env("CARGO_TARGET_DIR", target().join("wasm"));
        if let Some(links) = &self.stand_in {
            command.env("CARGO", links.join("cargo")).env("RUSTC", links.join("rustc"));
            command.env_remove("RUSTUP_TOOLCHAIN").env_remove("LD_LIBRARY_PATH");
        }
        command
    }
}
