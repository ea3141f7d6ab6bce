//! The part of the state that a link holds.

use super::embed::Embed;
use super::gallery::OPENING;
use super::view::{Setting, ViewSettings};
use super::words::Tab;
use layerlab_setup::{Link, Preset, Setup, SetupError};

#[derive(Clone, Debug, PartialEq)]
pub struct PageSnapshot {
    pub setup: Setup,
    pub pinned: Option<Setup>,
    pub view: ViewSettings,
}

impl PageSnapshot {
    pub fn of_preset(preset: Preset) -> Self {
        Self { setup: preset.setup(), pinned: None, view: ViewSettings::default() }
    }

    fn opening() -> Self {
        let mut view = ViewSettings::default();
        view.set(Setting::Axis(OPENING.axis()));
        Self { setup: OPENING.setup(), pinned: None, view }
    }

    /// Reads what follows the `#` of an address: nothing, a preset's name, or a link. A frame in someone's page keeps
    /// showing what its author saw.
    pub fn of_fragment(fragment: &str, embed: Option<&Embed>) -> Result<Self, SetupError> {
        let text = fragment.trim_start_matches('#');
        if text.is_empty() {
            return Ok(if embed.is_some() { Self::of_preset(Preset::ALL[0]) } else { Self::opening() });
        }
        if let Ok(preset) = Preset::named(text) {
            return Ok(Self::of_preset(preset));
        }
        let link = Link::decode(text)?;
        let mut view = ViewSettings::read(&link.view);
        // The views that a frame's address names win over those that were in sight when its link was made.
        if embed.is_some_and(|embed| embed.names_figures) {
            view.set(Setting::Tab(Tab::Explore));
            if view.lesson.is_empty() {
                view.set(Setting::Enlarge(None));
            }
        }
        Ok(Self { view, setup: link.setup, pinned: link.pinned })
    }

    pub fn into_link(self) -> Link {
        let mut link = Link::new(self.setup);
        link.pinned = self.pinned;
        link.view = self.view.write();
        link
    }
}
