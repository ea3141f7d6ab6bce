//! The controls of the setup. One with `data-key` holds a key's text; one with `data-slider` maps a number to it.

use super::App;
use super::dom::{self, Edit, by_id};
use layerlab_setup::{Error, Preset, Setup, number_text, rounded_text};
use layerlab_solver::{MeshKind, Method};
use std::sync::LazyLock;

const MOST_PERIODS: f64 = 64.0;

static PRESETS: LazyLock<Vec<(Preset, Setup)>> =
    LazyLock::new(|| Preset::ALL.iter().map(|&preset| (preset, preset.setup())).collect());

pub fn list_presets() {
    for (preset, setup) in PRESETS.iter() {
        by_id("preset").child("option", setup.get("title").unwrap_or(preset.name)).put("value", preset.name);
    }
}

/// Sliders for ε and N are logarithmic.
pub fn text_at(key: &str, position: f64) -> String {
    match key {
        "eps" => rounded_text(10_f64.powf(position), 2),
        "cells" => number_text(position.exp2().round()),
        _ => rounded_text(position, 12),
    }
}

/// The preset whose problem this is, whatever ε, δ and the parameters are.
fn preset_of(setup: &Setup) -> Option<Preset> {
    const KEYS: [&str; 11] =
        ["title", "domain", "end_time", "a", "b", "f", "history", "right", "initial", "layer_points", "exact"];
    PRESETS.iter().find(|(_, known)| KEYS.iter().all(|key| known.get(key) == setup.get(key))).map(|(preset, _)| *preset)
}

/// Sets a key. A preset whose problem is changed must no longer pass for what its title and source say.
pub fn edit(setup: &mut Setup, key: &str, text: &str) -> Result<(), Error> {
    let before = preset_of(setup);
    setup.set(key, text)?;
    if let Some(preset) = before.filter(|_| key != "title" && preset_of(setup).is_none()).map(Preset::setup) {
        for key in ["title", "note", "source"] {
            if setup.get(key) == preset.get(key) {
                setup.set(key, "")?;
            }
        }
    }
    Ok(())
}

impl App {
    pub(super) fn slide(&mut self, key: &str, position: f64) {
        self.motion = None;
        let text = text_at(key, position);
        match key {
            "t" => self.set_time(position * self.model.problem.end_time.unwrap_or(0.0)),
            // H would take the place of N, and leave the slider with no effect.
            "cells" => self.change(Some(key), |link| {
                link.setup = link.setup.with(&[(key, &text), ("duran_h", "")]).unwrap_or_default()
            }),
            _ => self.set_key(key, &text),
        }
    }

    pub(super) fn set_time(&mut self, t: f64) {
        let text = if Some(t) < self.model.problem.end_time { rounded_text(t, 6) } else { String::new() };
        self.change(None, |link| super::view::set(&mut link.view, "t", &text));
    }

    pub(super) fn show_controls(&self) {
        let (setup, problem) = (&self.link.setup, &self.model.problem);
        let method = setup.method().unwrap_or_else(|_| self.model.method.clone());
        let overview = self.results.frame.value.as_ref().map(|frame| &frame.overview);
        let cells = overview
            .filter(|_| method.mesh == MeshKind::Duran && method.duran_h.is_some())
            .map_or(method.cells, |overview| overview.cells);

        for control in dom::all("[data-key]") {
            let key = control.get_attribute("data-key").unwrap_or_default();
            match key.as_str() {
                "mesh" => control.put_property("value", method.mesh.word()),
                "weight" => control.put_property("value", method.weight.word()),
                "corner_grading" => control.put_property("checked", method.corner_grading),
                "as_published" => control.put_property("checked", method.as_published),
                _ if dom::has_focus(&control) && control.typed().trim().is_empty() => &control,
                _ => control.put_property("value", setup.get(&key).unwrap_or("")),
            };
        }
        let (r, mu) = method.grading_exponents();
        let defaults = [
            ("cells", cells as f64),
            ("k", method.k as f64),
            ("q", method.time_degree() as f64),
            ("shift", 1.0),
            ("time_grading", r),
            ("space_grading", mu),
        ];
        for (key, value) in defaults {
            dom::all(&format!("input[data-key={key}]"))
                .for_each(|control| _ = control.put("placeholder", &rounded_text(value, 7)));
        }

        for key in ["f", "history", "right", "initial"] {
            by_id(&format!("{key}-text"))
                .put("placeholder", if setup.get("exact").is_some() { "derived" } else { "0" });
        }

        let length = problem.domain[1] - problem.domain[0];
        let step = 10_f64.powf((length / 100.0).log10().floor());
        let least = (length / MOST_PERIODS / step).ceil() * step;
        by_id("shift")
            .put("min", &rounded_text(least, 6))
            .put("max", &number_text(length))
            .put("step", &rounded_text(step, 1));
        let (q, shift, end) =
            (method.time_degree() as f64, problem.shift.unwrap_or(1.0), problem.end_time.unwrap_or(1.0));
        let sliders = [
            ("eps", problem.eps.log10(), problem.eps),
            ("cells", (cells as f64).log2(), cells as f64),
            ("k", method.k as f64, method.k as f64),
            ("q", q, q),
            ("shift", shift, shift),
            ("t", self.time() / end, self.time()),
        ];
        for (id, position, value) in sliders {
            by_id(id).put_property("value", position.to_string()).put("aria-valuetext", &rounded_text(value, 7));
        }
        by_id("time-value").put_text(&rounded_text(self.time(), 3));
        by_id("follow-k").show(setup.get("q").is_some());
        dom::body().flag("data-stationary", problem.end_time.is_none()).flag("data-unshifted", problem.shift.is_none());
        by_id("q").flag("disabled", problem.end_time.is_none());

        let title = setup.get("title").unwrap_or("Your problem");
        let preset = preset_of(setup);
        by_id("own-problem").put_text(title).show(preset.is_none());
        by_id("preset").put_property("value", preset.map_or("", |preset| preset.name));
        by_id("problem-note").put_text(setup.get("note").unwrap_or(""));
        dom::document().set_title(&format!("Layerlab: {title}"));
        by_id("pin")
            .put("aria-pressed", &self.link.pinned.is_some().to_string())
            .put_text(if self.link.pinned.is_some() { "Unpin" } else { "Pin to compare" });
        by_id("pinned").put_text(&self.pinned_difference());
        self.show_parameters();
        self.show_motion();
        self.embed.iter().for_each(|_| _ = by_id("open-full").put("href", &self.url("")));
    }

    fn pinned_difference(&self) -> String {
        let Some(pinned) = &self.link.pinned else { return String::new() };
        let differs =
            |key: &&str| pinned.get(key) != self.link.setup.get(key) && !["title", "note", "source"].contains(key);
        let usual = Method::default();
        let text = |key: &str| match (pinned.get(key), key) {
            (Some(text), _) => format!("{key} = {text}"),
            (_, "mesh") => format!("mesh = {}", usual.mesh.word()),
            (_, "weight") => format!("weight = {}", usual.weight.word()),
            (_, "cells") => format!("cells = {}", usual.cells),
            (_, "k") => format!("k = {}", usual.k),
            _ => format!("{key} not set"),
        };
        let keys = Setup::keys().filter(differs).map(text);
        let parameters = pinned.parameters().iter().filter(|old| {
            !self.link.setup.parameters().iter().any(|new| (&new.name, &new.value) == (&old.name, &old.value))
        });
        let differences: Vec<String> =
            keys.chain(parameters.map(|old| format!("{} = {}", old.name, old.value))).collect();
        if differences.is_empty() {
            "Pinned. Now change anything.".into()
        } else {
            format!("Pinned: {}.", differences.join(", "))
        }
    }
}
