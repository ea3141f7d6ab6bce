//! What is shipped: the static site, the npm package and the wheel.

use crate::shell::{Run, command, path_with, root, say, target};
use crate::toolchain::Wasm;
use crate::{offline, tools};
use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

const WHEELS: &str = "target/wheels";

fn trunk(wasm: &Wasm, words: &str) -> Command {
    let mut trunk = wasm.command("trunk", &format!("--offline --skip-version-check {words}"));
    // Trunk reads this as a flag, and refuses the usual value 1.
    trunk.env_remove("NO_COLOR");
    trunk
}

pub fn dist() -> Result<()> {
    let mut trunk = trunk(&Wasm::set_up(&[&tools::TRUNK])?, "build --release");
    say("Building the site into dist/");
    trunk.run()
}

pub fn serve(port: &str) -> Result<()> {
    let port: u16 = port.parse().with_context(|| format!("`{port}` is no port number"))?;
    std::net::TcpListener::bind(("127.0.0.1", port))
        .with_context(|| format!("port {port} is taken; choose another with --port"))?;
    // Optimised by cargo, and not by wasm-opt, which would need Node.js and only makes it smaller.
    let words = format!("serve --address 127.0.0.1 --port {port} --no-autoreload --no-spa");
    let mut trunk = trunk(&Wasm::without_node(&[&tools::TRUNK])?, &words);
    trunk.env(offline::SERVING, "1");
    say(&format!("Building the page. It will be at http://127.0.0.1:{port}/ until you press Ctrl+C"));
    trunk.arg("--dist").arg(target().join("serve")).run()
}

pub fn package() -> Result<()> {
    let wasm = Wasm::set_up(&[&tools::WASM_PACK])?;
    say("Building the npm package into target/npm/");
    let folder = root().join("target/npm");
    wasm.command("wasm-pack", "build crates/js --mode no-install --target web --no-pack --out-name layerlab --out-dir")
        .arg(&folder)
        .run()?;
    // npm would honour it, and pack nothing.
    fs::remove_file(folder.join(".gitignore"))?;
    let encoded = BASE64_STANDARD.encode(fs::read(folder.join("layerlab_bg.wasm"))?);
    fs::write(folder.join("embedded.js"), format!("export default \"{encoded}\";\n"))?;
    fs::write(folder.join("embedded.d.ts"), "declare const base64: string;\nexport default base64;\n")?;
    let mut sources = vec![root().join("LICENSE-MIT"), root().join("LICENSE-APACHE")];
    for entry in fs::read_dir(root().join("crates/js/package"))? {
        sources.push(entry?.path());
    }
    for source in sources {
        fs::copy(&source, folder.join(source.file_name().context("a file has no name")?))?;
    }
    Ok(())
}

pub fn wheel() -> Result<()> {
    let programs = tools::maturin()?;
    let folder = root().join(WHEELS);
    say("Building the wheel into target/wheels/");
    fs::remove_dir_all(&folder).ok();
    let mut maturin = command(programs.join("maturin"), "build --release --interpreter");
    maturin.arg(programs.join("python")).arg("--out").arg(&folder);
    if cfg!(all(target_os = "linux", target_env = "gnu")) {
        // maturin fails if the wheel needs a later glibc. It looks for Zig in the Python on the PATH.
        maturin.args(["--zig", "--compatibility", "manylinux_2_28"]).env("PATH", path_with([programs])?);
    }
    maturin.run()
}

/// The file that [`wheel`] has written.
pub fn built_wheel() -> Result<PathBuf> {
    Ok(fs::read_dir(root().join(WHEELS))
        .context("no wheel has been built")?
        .next()
        .context("maturin has left no wheel")??
        .path())
}
