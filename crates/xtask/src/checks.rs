//! Linters and tests. `suite.rs` says what must have been built before each.

use crate::shell::{Run, command, say, target};
use crate::toolchain::Wasm;
use crate::wasm_target::TARGET;
use crate::{site, tools};
use anyhow::Result;
use std::fs;

const C_DRIVER: &str = "bench/peers/colnew.c";
const C_STYLE: &str = "--style={BasedOnStyle: LLVM, ColumnLimit: 120}";
const C_WARNINGS: [&str; 6] = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Wstrict-prototypes"];

pub fn clippy() -> Result<()> {
    say("Rust: format, and clippy natively");
    command("cargo", "fmt --all --check").run()?;
    command("cargo", "fmt --check --manifest-path fuzz/Cargo.toml").run()?;
    command("cargo", "clippy --locked --workspace --all-targets -- -D warnings").run()?;
    command("cargo", "clippy --manifest-path fuzz/Cargo.toml --target-dir")
        .arg(target())
        .args(["--", "-D", "warnings"])
        // Clippy links nothing, so libFuzzer's C++ need not be compiled.
        .env("CUSTOM_LIBFUZZER_PATH", "/unused/libfuzzer.a")
        .run()
}

pub fn clippy_wasm() -> Result<()> {
    let words =
        format!("clippy --locked --target {TARGET} -p layerlab-web -p layerlab-js --all-targets -- -D warnings");
    let mut clippy = Wasm::without_node(&[])?.command("cargo", &words);
    say("Rust: clippy for wasm32");
    clippy.run()
}

/// The npm package's own files are checked against the types that its build writes.
pub fn linters() -> Result<()> {
    let python = tools::python()?;
    let wasm = Wasm::set_up(&[])?;
    say("JavaScript, CSS, HTML, Python, C and shell: linters and type checkers");
    wasm.command("npm", "run --silent lint").run()?;
    command(python.join("ruff"), "check").run()?;
    command(python.join("ruff"), "format --check").run()?;
    command(python.join("mypy"), "bench crates/python/package/layerlab tests/python/test_numpy.py").run()?;
    command(python.join("clang-format"), "--dry-run --Werror").args([C_STYLE, C_DRIVER]).run()?;
    // The driver uses POSIX's clock.
    if cfg!(unix) {
        command("cc", "-std=c11 -fsyntax-only -Werror").args(C_WARNINGS).arg(C_DRIVER).run()?;
    }
    command(python.join("shellcheck"), ".ci/run").run()
}

/// With the features of the native tests, which then share its build.
pub fn program() -> Result<()> {
    command("cargo", "test --locked --workspace --no-run --test program").run()
}

pub fn native() -> Result<()> {
    say("Native tests");
    command("cargo", "test --locked --workspace").run()
}

pub fn wasm() -> Result<()> {
    let mut node = Wasm::set_up(&[])?.command("node", "--test --test-reporter=spec tests/wasm/answers.test.js");
    say("Known answers in the npm package's wasm module");
    node.run()
}

pub fn browser() -> Result<()> {
    let chrome = tools::test_browser()?;
    say("Tests of the built site in Chromium, and of the npm package");
    // The package is also tried with the user's own Node.js, which may be older than the tests need.
    let own_node =
        which::which("node").ok().filter(|node| tools::version_of(node) >= Some(vec![18])).unwrap_or("node".into());
    Wasm::set_up(&[])?
        .command("npm", "test --silent")
        .env("CHROME", chrome)
        .env("OWN_NODE", own_node)
        .env("LAYERLAB", target().join("debug/layerlab"))
        .run()
}

pub fn python() -> Result<()> {
    let python = tools::python()?.join("python");
    say("Tests of the wheel");
    let installed = target().join("installed-wheel");
    fs::remove_dir_all(&installed).ok();
    command(&python, "-m pip install -q --disable-pip-version-check --no-deps --target")
        .arg(&installed)
        .arg(site::built_wheel()?)
        .run()?;
    command(&python, "-m pytest -q -p no:cacheprovider tests/python").env("PYTHONPATH", installed).run()
}

pub fn cash() -> Result<()> {
    command("cargo", "run --quiet --locked --release -p layerlab --example cash").run()
}
