//! Files with someone's own computed values. They stay in the tab, and are no part of a link.

use super::turn::Turn;
use super::view::Setting;
use super::words::Tab;
use layerlab_setup::{Error, Lesson, Setup};
use layerlab_study::ValuesFile;

/// A problem or a lesson opens as one, whatever its file is called.
pub fn are_in(name: &str, bytes: &[u8]) -> bool {
    let extension = name.rsplit('.').next().unwrap_or("").to_lowercase();
    let is_table = ["csv", "tsv", "dat"].contains(&extension.as_str()) || extension == "txt" && !bytes.contains(&b'=');
    is_table && Setup::from_bytes(bytes).is_err() && !Lesson::is_in(bytes)
}

/// It takes the place of a file with the same name.
pub fn open(turn: &mut Turn, name: &str, bytes: &[u8]) -> Result<(), Error> {
    let file = ValuesFile::new(name, bytes)?;
    turn.state.values.retain(|known| known.name() != name);
    turn.state.values.push(file);
    turn.set(Setting::Tab(Tab::Table));
    turn.refresh();
    Ok(())
}

pub fn forget(turn: &mut Turn) {
    turn.state.values.clear();
    turn.refresh();
}
