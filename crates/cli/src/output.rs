//! Where a result goes: to standard output, or to a file that is written whole or not at all.

use crate::io::remark;
use clap::ValueEnum;
use layerlab_setup::SetupError;
use same_file::Handle;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};
use tempfile::NamedTempFile;

/// Each extension with the formats that it stands for; the first is the default.
const EXTENSIONS: [(&str, &[&str]); 3] = [("csv", &["csv"]), ("tex", &["latex", "pgfplots"]), ("svg", &["svg"])];
/// These promise no format.
const PLAIN_EXTENSIONS: [&str; 5] = ["", "txt", "out", "log", "dat"];

/// What a command gives. Its failures leave the rest of the text good.
pub struct CommandOutput {
    pub text: String,
    pub failures: Vec<SetupError>,
}

impl From<String> for CommandOutput {
    fn from(text: String) -> Self {
        Self { text, failures: Vec::new() }
    }
}

pub struct Output {
    /// `None` for standard output.
    file: Option<PathBuf>,
}

impl Output {
    /// Refuses, before any work, a file that cannot be written or that is one of the `inputs`.
    pub fn new(file: Option<PathBuf>, inputs: &[&Path]) -> Result<Self, SetupError> {
        let Some(file) = file.filter(|file| file.as_os_str() != "-") else { return Ok(Self { file: None }) };
        if file.is_file() && inputs.iter().any(|input| is_same_file(input, &file)) {
            return Err(cannot_write(&file, "it is an input; choose another name"));
        }
        if file.is_dir() || file.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(cannot_write(&file, "it is a folder"));
        }
        if !is_device(&file) {
            stand_in(&resolved(&file)).map_err(|error| cannot_write(&file, error))?;
        }
        Ok(Self { file: Some(file) })
    }

    /// The format that was asked for, or else the one that the file's name stands for.
    pub fn format<F: ValueEnum + Default>(&self, asked: Option<F>) -> F {
        let extension = self.file.as_deref().and_then(Path::extension).unwrap_or_default();
        let extension = extension.to_string_lossy().to_lowercase();
        let named = EXTENSIONS.iter().find(|(own, _)| *own == extension).map_or(&[][..], |(_, formats)| formats);
        let format = asked.or_else(|| F::from_str(named.first()?, true).ok()).unwrap_or_default();
        let word = word_of(&format);
        if !named.contains(&word.as_str()) && !PLAIN_EXTENSIONS.contains(&extension.as_str()) {
            remark(&format!("note: The file's name ends in .{extension}, but its format is {word}. See --format."));
        }
        format
    }

    pub fn write(&self, text: &str) -> Result<(), SetupError> {
        match &self.file {
            Some(file) if is_device(file) => fs::write(file, text).map_err(|error| cannot_write(file, error)),
            Some(file) => replace(&resolved(file), text).map_err(|error| cannot_write(file, error)),
            None => match io::stdout().write_all(text.as_bytes()) {
                // A reader such as `head` has seen enough.
                Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                    Err(SetupError::new(format!("cannot write the output: {error}")))
                }
                _ => Ok(()),
            },
        }
    }
}

/// What the command line calls it.
pub fn word_of(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map_or(String::new(), |value| value.get_name().into())
}

fn cannot_write(file: &Path, cause: impl std::fmt::Display) -> SetupError {
    SetupError::new(format!("cannot write {}: {cause}", file.display()))
}

/// By any name or link. Standard input may be redirected from it too.
fn is_same_file(input: &Path, file: &Path) -> bool {
    let input = match input {
        _ if input.as_os_str() == "-" => Handle::stdin(),
        // Opening a pipe would wait for its writer.
        _ if !input.is_file() => return false,
        _ => Handle::from_path(input),
    };
    input.is_ok_and(|input| Handle::from_path(file).is_ok_and(|file| file == input))
}

/// Such as a pipe or `/dev/stdout`, which another file cannot replace.
fn is_device(file: &Path) -> bool {
    let is_open_stream = ["/dev/std", "/dev/fd/", "/proc/"].iter().any(|own| file.to_string_lossy().starts_with(own));
    is_open_stream || fs::metadata(file).is_ok_and(|own| !own.is_file())
}

/// A symbolic link stays, and the file behind it is replaced.
fn resolved(file: &Path) -> PathBuf {
    file.canonicalize().unwrap_or_else(|_| file.into())
}

/// An empty file in the same folder, with the permissions that `file` has or would get.
fn stand_in(file: &Path) -> io::Result<NamedTempFile> {
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    let old = fs::metadata(file).ok().map(|old| old.permissions());
    if old.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::other("it is read-only"));
    }
    let new = tempfile::Builder::new().prefix(".layerlab").make_in(folder, |path| fs::File::create_new(path))?;
    old.map_or(Ok(()), |old| new.as_file().set_permissions(old))?;
    Ok(new)
}

fn replace(file: &Path, text: &str) -> io::Result<()> {
    let new = stand_in(file)?;
    new.as_file().write_all(text.as_bytes())?;
    new.as_file().sync_all()?;
    new.persist(file)?;
    Ok(())
}
