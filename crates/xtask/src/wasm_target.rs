//! The wasm32 target, and whether a compiler has its standard library.

use crate::shell::{Run, command};
use std::path::PathBuf;

pub const TARGET: &str = "wasm32-unknown-unknown";

/// Where `rustc` looks for the target's libraries.
pub fn wasm_libraries(rustc: &str) -> Option<PathBuf> {
    command(rustc, &format!("--print target-libdir --target {TARGET}")).answer().map(PathBuf::from)
}

pub fn has_wasm(rustc: &str) -> bool {
    let Some(folder) = wasm_libraries(rustc) else { return false };
    let Ok(files) = folder.read_dir() else { return false };
    files.flatten().any(|file| file.file_name().to_string_lossy().starts_with("libstd"))
}
