//! Node.js, and with it wasm-opt, Playwright and the linters of the page's files.

use super::prebuilt::{Pin, Prebuilt};
use super::{unless_current, version_of};
use crate::shell::{Run, command, path_with, root, say};
use anyhow::{Context, Result};
use std::fs;
use std::path::PathBuf;

const NODE: Prebuilt = Prebuilt {
    conda_forge: &[Pin {
        system: "linux x86_64",
        name: "nodejs=22.22.3=h273caaf_0",
        sha256: "9516dbc3101c01d319286f4d8c51623b9ff7484614aafa66edcb35eccfef0b85",
    }],
    releases: "https://nodejs.org/dist/v22.23.5/node-v22.23.5-",
    archives: &[
        Pin {
            system: "linux x86_64",
            name: "linux-x64.tar.gz",
            sha256: "c54118104acc524633b5abe106bbf44a53126ec8b4e5fa105cb92b5d7de8a1a1",
        },
        Pin {
            system: "macos aarch64",
            name: "darwin-arm64.tar.gz",
            sha256: "e7131995759b61a0170b646010d2ad35a5d37b4cb0d471f3e8317eac6f742f3d",
        },
        Pin {
            system: "macos x86_64",
            name: "darwin-x64.tar.gz",
            sha256: "c53383238206b9ae4db23c5d8a63645e2e753bec8ab51a49cc81939aa64e9422",
        },
    ],
};

/// What Vite asks for, which is a little more than Playwright does.
fn is_new_enough(version: &[u32]) -> bool {
    matches!((version[0], version[1]), (20, 19..) | (22, 12..) | (23.., _))
}

/// The folder of a Node.js that is new enough, unless the one on the `PATH` is.
pub fn node() -> Result<Option<PathBuf>> {
    if version_of("node").is_some_and(|version| is_new_enough(&version)) && which::which("npm").is_ok() {
        return Ok(None);
    }
    let folder = match Prebuilt::installed("node")? {
        Some(folder) => Some(folder),
        None => NODE.install("node")?,
    };
    folder.context("Node.js 20.19 or 22.12, or a later one, is needed with its npm: install it and try again").map(Some)
}

pub fn node_packages() -> Result<()> {
    let path = path_with(node()?)?;
    unless_current(
        &fs::read_to_string(root().join("package-lock.json"))?,
        &root().join("node_modules/.installed"),
        || {
            say("Installing the npm packages");
            command(which::which_in("npm", Some(&path), root())?, "ci --no-audit --no-fund").env("PATH", &path).run()
        },
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn debians_node_is_too_old() {
        let versions = [[18, 20, 4], [20, 18, 0], [20, 20, 2], [22, 11, 0], [24, 0, 0]];
        assert_eq!(versions.map(|version| super::is_new_enough(&version)), [false, false, true, false, true]);
    }
}
