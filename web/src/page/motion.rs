//! The two animations: time playing, and ε sweeping down. With reduced motion both go in a few jumps.

use super::controls::text_at;
use super::dom::{self, Edit, by_id};
use super::{App, with_app};

const PLAY_SECONDS: f64 = 4.0;
const SWEEP_SECONDS: f64 = 9.0;
/// The sweep ends at ε = 10^−this.
const SWEEP_DECADES: f64 = 6.0;
const JUMPS: f64 = 6.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Play,
    Sweep,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Motion {
    kind: Kind,
    /// When it would have begun, had it run from its start.
    origin: f64,
}

impl Kind {
    fn milliseconds(self) -> f64 {
        1000.0 * if self == Self::Play { PLAY_SECONDS } else { SWEEP_SECONDS }
    }
}

impl App {
    pub(super) fn toggle_motion(&mut self, kind: Kind) {
        let played =
            self.model.problem.end_time.map(|end| self.time() / end).filter(|&share| kind == Kind::Play && share < 1.0);
        let motion = Motion { kind, origin: dom::now() - played.unwrap_or(0.0) * kind.milliseconds() };
        self.motion = self.motion.is_none_or(|running| running.kind != kind).then_some(motion);
        self.advance(motion);
    }

    fn advance(&mut self, motion: Motion) {
        if self.motion == Some(motion) {
            let share = ((dom::now() - motion.origin) / motion.kind.milliseconds()).min(1.0);
            let shown =
                if dom::media("(prefers-reduced-motion: reduce)") { (share * JUMPS).floor() / JUMPS } else { share };
            self.motion = self.motion.filter(|_| share < 1.0);
            // A new setup waits for the last, or a slow solve would be ended again and again.
            match motion.kind {
                _ if self.results.wanted_frame.is_some() && share < 1.0 => {}
                Kind::Play => self.set_time(shown * self.model.problem.end_time.unwrap_or(0.0)),
                Kind::Sweep => self.set_key("eps", &text_at("eps", -SWEEP_DECADES * shown)),
            }
            dom::next_frame(move || with_app(|app| app.advance(motion)));
        }
        self.show_motion();
    }

    pub(super) fn show_motion(&self) {
        for (id, kind, label) in [("play", Kind::Play, "Play"), ("sweep", Kind::Sweep, "Sweep")] {
            by_id(id).put_text(if self.motion.is_some_and(|motion| motion.kind == kind) { "Pause" } else { label });
        }
    }
}
