//! The lessons. Reading one checks the setup of each step, so it waits until that lesson is needed.

use super::snapshot::PageSnapshot;
use super::view::{Setting, ViewSettings};
use layerlab_setup::{Lesson, SetupError};
use std::borrow::Cow;
use std::cell::OnceCell;

macro_rules! lessons {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../../www/lessons/", $name, ".toml")))),*] };
}

const BUILT_IN: &[(&str, &str)] = lessons!(
    "layers" "uniform-mesh" "three-meshes" "shift" "balanced-norm" "time-stepping" "corners" "wiggles" "turning-points"
    "small-shift" "shocks" "tolerance"
);
/// The name of the lesson that was opened from a file.
pub const OWN_LESSON: &str = "file";

struct LessonEntry {
    name: &'static str,
    file: Cow<'static, [u8]>,
    /// Holds `None` once the file has proved unreadable.
    lesson: OnceCell<Option<Lesson>>,
}

pub struct Lessons(Vec<LessonEntry>);

impl Lessons {
    /// The built-in lessons, and the user's own file if the browser has kept one.
    pub fn new(own_file: Option<Vec<u8>>) -> Self {
        let mut entries = Vec::new();
        for (name, file) in BUILT_IN {
            entries.push(LessonEntry { name, file: file.as_bytes().into(), lesson: OnceCell::new() });
        }
        if let Some(file) = own_file {
            entries.push(LessonEntry { name: OWN_LESSON, file: file.into(), lesson: OnceCell::new() });
        }
        Self(entries)
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|entry| entry.name)
    }

    pub fn named(&self, name: &str) -> Option<&Lesson> {
        let entry = self.0.iter().find(|entry| entry.name == name)?;
        entry.lesson.get_or_init(|| Lesson::from_bytes(&entry.file).ok()).as_ref()
    }

    /// Of the user's own file, by FNV-1a, since all such have one name. A built-in lesson has none.
    pub(super) fn checksum(&self, name: &str) -> String {
        let hash = |entry: &LessonEntry| {
            entry.file.iter().fold(0x811c_9dc5_u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
        };
        let own = self.0.iter().find(|entry| entry.name == name && name == OWN_LESSON);
        own.map_or(String::new(), |entry| format!("c{:08x}", hash(entry)))
    }

    /// Makes a file the user's own lesson, in place of the last.
    pub(super) fn open(&mut self, file: &[u8]) -> Result<(), SetupError> {
        let lesson = Lesson::from_bytes(file)?;
        self.0.retain(|entry| entry.name != OWN_LESSON);
        self.0.push(LessonEntry { name: OWN_LESSON, file: file.to_vec().into(), lesson: Some(lesson).into() });
        Ok(())
    }

    /// What a step shows. Presenting and the theme stay as in `present`, whatever the step says.
    pub(super) fn step(&self, name: &str, index: usize, present: &ViewSettings) -> Option<PageSnapshot> {
        let link = &self.named(name)?.steps.get(index)?.state;
        let mut view = ViewSettings::read_step(&link.view);
        view.set(Setting::Present(present.present));
        view.set(Setting::Theme(present.theme));
        view.set(Setting::Lesson(name.into()));
        view.set(Setting::Checksum(self.checksum(name)));
        view.set(Setting::Step(Some(index + 1)));
        Some(PageSnapshot { setup: link.setup.clone(), pinned: link.pinned.clone(), view })
    }

    #[cfg(test)]
    pub(super) fn count_read(&self) -> usize {
        self.0.iter().filter(|entry| entry.lesson.get().is_some()).count()
    }
}
