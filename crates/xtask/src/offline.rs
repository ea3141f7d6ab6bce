//! Writes the list of a build's files, with their hashes, into its service worker.

use crate::shell::root;
use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};
use std::fs;
use std::path::PathBuf;

const WORKER: &str = "offline.js";
const PLACE: &str = "const FILES = {};";
/// Set while `serve` runs, whose page must leave nothing on its port.
pub const SERVING: &str = "LAYERLAB_SERVING";

pub fn seal() -> Result<()> {
    let folder = PathBuf::from(std::env::var_os("TRUNK_STAGING_DIR").context("only Trunk calls `seal`")?);
    if std::env::var_os(SERVING).is_some() {
        fs::copy(root().join("www/retire.js"), folder.join(WORKER))?;
        return Ok(fs::write(folder.join("update.js"), "")?);
    }
    let mut entries = Vec::new();
    for entry in fs::read_dir(&folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        ensure!(path.is_file(), "the site must be one flat folder, but it holds {name}/");
        if name != WORKER {
            let hash = BASE64_STANDARD.encode(Sha256::digest(fs::read(&path)?));
            entries.push(format!("  {name:?}: \"sha256-{hash}\",\n"));
        }
    }
    entries.sort();
    let template = fs::read_to_string(folder.join(WORKER))?;
    ensure!(template.contains(PLACE), "{WORKER} has no line `{PLACE}`");
    Ok(fs::write(folder.join(WORKER), template.replace(PLACE, &format!("const FILES = {{\n{}}};", entries.concat())))?)
}
