//! The tools that are written in Rust: prebuilt where that can be reached, and else built from source.

use super::prebuilt::{Pin, Prebuilt};
use super::{version_in, version_of};
use crate::shell::{Run, cache, command, say};
use anyhow::Result;
use std::path::PathBuf;

pub struct Crate {
    name: &'static str,
    program: &'static str,
    version: &'static str,
    flags: &'static str,
    prebuilt: Prebuilt,
}

/// Later releases need a Rust newer than ours.
pub const TRUNK: Crate = Crate {
    name: "trunk",
    program: "trunk",
    version: "0.21.14",
    flags: "--locked",
    prebuilt: Prebuilt {
        conda_forge: &[Pin {
            system: "linux x86_64",
            name: "trunk=0.21.14=hb23c6cf_0",
            sha256: "557ed80a05771df522f6b5aac9e5cc36c9d1f420508f4dc57a3a8783b8cd2787",
        }],
        releases: "https://github.com/trunk-rs/trunk/releases/download/v0.21.14/trunk-",
        archives: &[
            Pin {
                system: "linux x86_64",
                name: "x86_64-unknown-linux-gnu.tar.gz",
                sha256: "f2b4680cd239693a646a2795e4633c625328d7b2a044fbe749fa3a2fe9e7036b",
            },
            Pin {
                system: "linux aarch64",
                name: "aarch64-unknown-linux-gnu.tar.gz",
                sha256: "b1d8e60e454f7fc182d9a4d95d1506ffbae947d8ba90f8f6f02da93b60f980f9",
            },
            Pin {
                system: "macos aarch64",
                name: "aarch64-apple-darwin.tar.gz",
                sha256: "764e299dd50d89442a4e96a236349f57961984b701e74d3dbdb39cd1c9f5101e",
            },
            Pin {
                system: "macos x86_64",
                name: "x86_64-apple-darwin.tar.gz",
                sha256: "f1ba0e3bbe24e0ae219c6d22c33e24e2825c1608dd27c2556e323495110f1a95",
            },
        ],
    },
};

/// Must equal the `wasm-bindgen` of Cargo.toml. Its own lock file does not resolve.
pub const WASM_BINDGEN: Crate = Crate {
    name: "wasm-bindgen-cli",
    program: "wasm-bindgen",
    version: "0.2.130",
    // Only its test runner needs TLS, whose C code is the larger part of the build.
    flags: "--no-default-features --bin wasm-bindgen",
    prebuilt: Prebuilt {
        conda_forge: &[],
        releases: "https://github.com/wasm-bindgen/wasm-bindgen/releases/download/0.2.130/wasm-bindgen-0.2.130-",
        archives: &[
            Pin {
                system: "linux x86_64",
                name: "x86_64-unknown-linux-musl.tar.gz",
                sha256: "9687f3bb551b9f66f37ed32a40d7913a00f7962db653054e56857bc306c3227f",
            },
            Pin {
                system: "linux aarch64",
                name: "aarch64-unknown-linux-musl.tar.gz",
                sha256: "99ffc93ce80081b91632e2b539b782821a8f3439ab0fddc645287462b2f55d3d",
            },
            Pin {
                system: "macos aarch64",
                name: "aarch64-apple-darwin.tar.gz",
                sha256: "b90ddb9357f584b1af897d58ad77e4cce2b48fc17e2a967bc249a87f72809444",
            },
            Pin {
                system: "macos x86_64",
                name: "x86_64-apple-darwin.tar.gz",
                sha256: "eb209c115b7cb95832423c1aa3f4d06d6c53f63ef74fc4b6fb79ef0b2eea5f10",
            },
        ],
    },
};

pub const WASM_PACK: Crate = Crate {
    name: "wasm-pack",
    program: "wasm-pack",
    version: "0.14.0",
    flags: "--locked",
    prebuilt: Prebuilt {
        conda_forge: &[Pin {
            system: "linux x86_64",
            name: "wasm-pack=0.14.0=hb17b654_1",
            sha256: "54085923ed0b5890dc663fbea3c522b4764cc2fb95ffec36ce26a4532acd5362",
        }],
        releases: "",
        archives: &[],
    },
};

/// Trunk's lock file has a libdeflate whose AVX-512 code GCC 16 refuses. These leave that code out.
const WITHOUT_AVX_512: &str =
    "-DLIBDEFLATE_ASSEMBLER_DOES_NOT_SUPPORT_AVX512VNNI -DLIBDEFLATE_ASSEMBLER_DOES_NOT_SUPPORT_VPCLMULQDQ";

/// Gives the folder of the program.
pub fn crate_program(tool: &Crate) -> Result<PathBuf> {
    let Crate { name, program, version, flags, prebuilt } = tool;
    let built = cache()?.join("bin");
    let is_right = |folder: &PathBuf| version_of(folder.join(program)) == version_in(version);
    if let Some(folder) = Prebuilt::installed(program)?.into_iter().chain([built.clone()]).find(is_right) {
        return Ok(folder);
    }
    if let Some(folder) = prebuilt.install(program)?.filter(is_right) {
        return Ok(folder);
    }
    say(&format!("Building {name} {version} into {} (once; some minutes)", cache()?.display()));
    // Unoptimised builds are ready much sooner, and fast enough.
    command("cargo", &format!("install {name} --version {version} {flags} --debug --force --root"))
        .arg(cache()?)
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CFLAGS", format!("{} {WITHOUT_AVX_512}", std::env::var("CFLAGS").unwrap_or_default()))
        .env_remove("CARGO_TARGET_DIR")
        .run()?;
    Ok(built)
}
