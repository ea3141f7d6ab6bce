//! Where the program's output goes.

use std::fs;
use std::process::Command;

fn layerlab(folder: &tempfile::TempDir, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_layerlab"));
    command.args(words.split(' ')).current_dir(folder);
    command
}

#[test]
fn output_goes_to_a_file_which_a_failure_leaves_alone() {
    let folder = tempfile::tempdir().unwrap();
    assert!(layerlab(&folder, "presets two-parameters --output a.toml").output().unwrap().stdout.is_empty());
    let written = || fs::read_to_string(folder.path().join("a.toml")).unwrap();
    assert!(written().contains("μ² is above ε"));
    assert!(!layerlab(&folder, "solve a.toml --set eps=-1 -o a.toml").output().unwrap().status.success());
    assert!(written().starts_with("version = 2"));
    let refusal = layerlab(&folder, "presets paper -o missing/a.toml").output().unwrap().stderr;
    assert!(String::from_utf8(refusal).unwrap().starts_with("error: cannot write missing/a.toml"));
}

#[test]
fn a_closed_standard_error_changes_neither_result_nor_status() {
    let folder = tempfile::tempdir().unwrap();
    layerlab(&folder, "presets convection -o a.toml").status().unwrap();
    for (words, status, lines) in [("solve a.toml --at 0.5 --estimate --format csv", 0, 2), ("solve b.toml", 1, 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = layerlab(&folder, words).stderr(writer).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert_eq!((output.status.code(), printed.lines().count()), (Some(status), lines));
    }
}
