//! Debian's packages, and a wasm32 standard library built from them for machines where rustup cannot fetch one.

use crate::shell::{Run, cache, command, is_root, say};
use crate::wasm_target::{TARGET, has_wasm, wasm_libraries};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const RUST_PACKAGES: &str = "rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy rustfmt-web lld-22";
const RUST_PROGRAMS: [&str; 7] = ["rustc", "cargo", "rustdoc", "cargo-clippy", "clippy-driver", "rustfmt", "cargo-fmt"];
pub const RUSTC: &str = "/usr/bin/rustc";

fn as_root(words: &str) -> Command {
    if is_root() {
        return command("env", words);
    }
    // The reason is in the prompt, which reaches the terminal also where the output goes to a file.
    let mut sudo = command("sudo", "-p");
    sudo.arg(format!("`{words}` needs root. Your password: ")).arg("env").args(words.split_whitespace());
    sudo
}

/// Ubuntu has apt too, and other packages.
fn is_debian(os_release: &str) -> bool {
    os_release.lines().any(|line| line.replace('"', "") == "ID=debian")
}

/// Installs packages that only Debian has under these names, or says what to install by hand.
pub fn install(packages: &str, purpose: &str) -> Result<()> {
    let os_release = fs::read_to_string("/etc/os-release").unwrap_or_default();
    ensure!(is_debian(&os_release), "{purpose} is missing: install it and try again");
    install_with_apt(packages, purpose)
}

/// The same for packages that Debian's relatives have too.
pub fn install_with_apt(packages: &str, purpose: &str) -> Result<()> {
    ensure!(which::which("apt-get").is_ok(), "{purpose} is missing: install it and try again");
    say(&format!("Installing {purpose} with apt"));
    // Steps run side by side, and apt refuses a second caller.
    let turn = fs::File::create(cache()?.join("apt.lock"))?;
    turn.lock()?;
    as_root("apt-get update -qq").run()?;
    as_root(&format!("DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends {packages}")).run()
}

/// A folder of links to Debian's Rust tools, which can then build for wasm32.
pub fn wasm_toolchain() -> Result<PathBuf> {
    if !has_wasm(RUSTC) {
        install(RUST_PACKAGES, "a Rust for wasm32-unknown-unknown")?;
        build_standard_library()?;
    }
    let links = cache()?.join("debian-rust");
    fs::create_dir_all(&links)?;
    for program in RUST_PROGRAMS {
        command("ln", "-sf").arg(Path::new("/usr/bin").join(program)).arg(links.join(program)).run()?;
    }
    Ok(links)
}

fn build_standard_library() -> Result<()> {
    say("Building the wasm32 standard library (about a minute)");
    let folder = cache()?.join("standard-library");
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("src/lib.rs"), "")?;
    fs::write(folder.join("Cargo.toml"), "[package]\nname = \"empty\"\nedition = \"2021\"\n[workspace]\n")?;
    command("/usr/bin/cargo", &format!("build --release --target {TARGET} -Zbuild-std=std,panic_abort,test"))
        .current_dir(&folder)
        .env("RUSTC", RUSTC)
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTFLAGS", "-Cembed-bitcode=yes -Zforce-unstable-if-unmarked")
        .env("CARGO_TARGET_DIR", folder.join("target"))
        .run()?;

    let mut libraries = Vec::new();
    for entry in fs::read_dir(folder.join("target").join(TARGET).join("release/deps"))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if (name.ends_with(".rlib") || name.ends_with(".rmeta")) && !name.starts_with("libempty") {
            libraries.push(entry.path());
        }
    }
    let home = wasm_libraries(RUSTC).context("Debian's rustc does not answer")?;
    as_root("install -D -m 644 -t").arg(home).args(libraries).run()?;
    Ok(fs::remove_dir_all(folder)?)
}

#[cfg(test)]
mod tests {
    #[test]
    fn ubuntu_is_not_debian() {
        assert!(super::is_debian("NAME=\"Debian GNU/Linux\"\nID=debian\n"));
        assert!(!super::is_debian("ID=ubuntu\nID_LIKE=debian\n"));
    }
}
