//! A Rust that builds for wasm32, with the tools on its `PATH`.

use crate::shell::{Run, cache, command, root, say, target};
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
    pub fn set_up() -> Result<Self> {
        let own = has_wasm("rustc") || (!has_wasm(debian::RUSTC) && add_with_rustup());
        let stand_in = if own { None } else { Some(debian::wasm_toolchain()?) };
        tools::crate_program(&tools::WASM_BINDGEN)?;
        tools::node_packages()?;

        let mut folders = Vec::new();
        if let Some(links) = &stand_in {
            folders.push(links.clone());
        }
        folders.extend([cache()?.join("bin"), root().join("node_modules/.bin")]);
        // Trunk's hook calls this very program.
        if let Some(own_folder) = std::env::current_exe()?.parent() {
            folders.push(own_folder.into());
        }
        folders.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()));
        let wasm = Self { path: std::env::join_paths(folders)?, stand_in };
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
