//! Files with someone's own computed values. They stay in the tab, and are no part of a link.

use super::turn::Turn;
use super::view::Setting;
use super::words::Tab;
use layerlab_setup::{Lesson, Setup, SetupError};
use layerlab_study::ValuesFile;

/// A problem or a lesson opens as one, whatever its file is called.
pub fn are_in(name: &str, bytes: &[u8]) -> bool {
    let extension = name.rsplit('.').next().unwrap_or("").to_lowercase();
    let is_table = ["csv", "tsv", "dat"].contains(&extension.as_str()) || extension == "txt" && !bytes.contains(&b'=');
    (is_table || ValuesFile::is_in(bytes)) && Setup::from_bytes(bytes).is_err() && !Lesson::is_in(bytes)
}

/// Files of one name may be runs from different folders, so only the very same file is not added again.
pub fn open(turn: &mut Turn, name: &str, bytes: &[u8]) -> Result<(), SetupError> {
    let file = ValuesFile::new(name, bytes)?;
    if turn.state.values.iter().all(|known| known.clone().with_columns("") != file) {
        turn.state.values.push(file);
    }
    turn.set(Setting::Tab(Tab::Table));
    turn.refresh();
    Ok(())
}

pub fn set_columns(turn: &mut Turn, files: &[usize], columns: &str) {
    for (_, file) in turn.state.values.iter_mut().enumerate().filter(|(index, _)| files.contains(index)) {
        *file = file.clone().with_columns(columns);
    }
    turn.refresh();
}

pub fn forget(turn: &mut Turn) {
    turn.state.values.clear();
    turn.refresh();
}
