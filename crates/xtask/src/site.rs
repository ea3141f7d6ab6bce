//! What is shipped: the static site and the npm package.

use crate::shell::{Run, root, say, target};
use crate::toolchain::Wasm;
use crate::tools;
use anyhow::{Context, Result};
use std::fs;
use std::process::Command;

fn trunk(words: &str) -> Result<Command> {
    let wasm = Wasm::set_up()?;
    tools::crate_program(&tools::TRUNK)?;
    let mut trunk = wasm.command("trunk", &format!("--offline --skip-version-check {words} --release"));
    // Trunk reads this as a flag, and refuses the usual value 1.
    trunk.env_remove("NO_COLOR");
    Ok(trunk)
}

pub fn dist() -> Result<()> {
    let mut trunk = trunk("build")?;
    say("Building the site into dist/");
    trunk.run()
}

pub fn serve(port: &str) -> Result<()> {
    let port: u16 = port.parse().with_context(|| format!("`{port}` is no port number"))?;
    let mut trunk = trunk(&format!("serve --address 127.0.0.1 --port {port} --no-autoreload"))?;
    say(&format!("Building the page. It will be at http://127.0.0.1:{port}/ until you press Ctrl+C"));
    trunk.arg("--dist").arg(target().join("serve")).run()
}

pub fn package() -> Result<()> {
    let wasm = Wasm::set_up()?;
    tools::crate_program(&tools::WASM_PACK)?;
    say("Building the npm package into target/npm/");
    let folder = root().join("target/npm");
    wasm.command("wasm-pack", "build crates/js --mode no-install --target web --no-pack --out-name layerlab --out-dir")
        .arg(&folder)
        .run()?;
    // npm would honour it, and pack nothing.
    fs::remove_file(folder.join(".gitignore"))?;
    let mut sources = vec![root().join("LICENSE-MIT"), root().join("LICENSE-APACHE")];
    for entry in fs::read_dir(root().join("crates/js/package"))? {
        sources.push(entry?.path());
    }
    for source in sources {
        fs::copy(&source, folder.join(source.file_name().context("a file has no name")?))?;
    }
    Ok(())
}
