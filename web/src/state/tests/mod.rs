//! The page as a user drives it, without a browser.

mod equations;
mod families;
mod first_view;
mod links;
mod order;
mod sequences;
mod setups;
mod teaching;

use super::words::{AnswerVisibility, Axis, FieldKind, Figure, Overlay, Pane, Tab, ThemeChoice};
use super::*;
use layerlab_plot::Camera;
use layerlab_setup::{Key, Link, Preset};
use layerlab_solver::{MeshKind, Norm};

struct User {
    state: PageState,
    facts: Facts,
}

impl User {
    fn at(fragment: &str) -> Self {
        let mut user = Self { state: PageState::new(None, Lessons::new(None)), facts: Facts::default() };
        user.act(Action::ReadAddress(fragment.into()));
        user
    }

    fn with_view(view: &[(&str, &str)]) -> Self {
        Self::at(&link_with(view).encode())
    }

    fn act(&mut self, action: Action) -> Vec<Effect> {
        update(&mut self.state, action, self.facts)
    }

    fn type_in(&mut self, key: &'static str, text: &str) -> Vec<Effect> {
        self.act(Action::SetKey(Key::named(key).unwrap(), text.into()))
    }

    fn open(&mut self, file: &str) -> Vec<Effect> {
        self.act(Action::OpenFile { name: "mine.toml".into(), bytes: file.into() })
    }

    /// The link that the waiting write gives, and whether it is a new step of the Back button.
    fn written(&mut self) -> (Link, bool) {
        match &self.act(Action::WriteAddress)[..] {
            [Effect::WriteAddress { link, starts_entry }] => (Link::decode(link).unwrap(), *starts_entry),
            [Effect::After(delay, Action::WriteAddress)] => {
                self.facts.now += delay;
                self.written()
            }
            effects => panic!("no write, but {effects:?}"),
        }
    }

    /// Lets time pass, and runs the frame that `effects` asked for.
    fn next_frame(&mut self, effects: Vec<Effect>, milliseconds: f64) -> Vec<Effect> {
        self.facts.now += milliseconds;
        for effect in effects {
            if let Effect::NextFrame(action) = effect {
                return self.act(action);
            }
        }
        panic!("no frame was asked for");
    }
}

fn link_with(view: &[(&str, &str)]) -> Link {
    let mut link = Link::new(Preset::ALL[0].setup());
    link.view = view.iter().map(|&(key, text)| (key.into(), text.into())).collect();
    link
}
