//! Settings in the user's words: one key with its value, and what sets two setups apart.

use super::presets::preset_of;
use layerlab_setup::{Key, Setup};
use layerlab_solver::Method;

/// A legend has room for so many differences, and so many characters of a formula.
const MOST_DIFFERENCES: usize = 3;
const LONGEST_TEXT: usize = 28;

/// The words before the value of a key.
fn lead(key: Key) -> &'static str {
    match key {
        Key::Eps => "ε =",
        Key::Shift => "δ =",
        Key::Cells => "N =",
        Key::EndTime => "T =",
        Key::DuranH => "Durán’s H =",
        Key::MeshEps => "mesh made for ε =",
        Key::GuessEps => "guess made for ε =",
        Key::Sigma => "reach σ =",
        Key::Alpha => "decay α =",
        Key::Gamma => "norm’s γ =",
        Key::TimeGrading => "steps graded by",
        Key::SpaceGrading => "cells graded by",
        Key::LayerPoints => "refined at",
        Key::Exact => "exact solution",
        Key::Steps => "time steps:",
        Key::History => "left value",
        Key::Right => "right value",
        Key::Initial => "initial value",
        Key::A => "a =",
        Key::B => "b =",
        Key::F => "f =",
        Key::K => "k =",
        Key::Q => "q =",
        Key::Equation | Key::Conditions => "",
        _ => key.name(),
    }
}

/// `text`, cut so that the character at `centre` stays in it.
fn excerpt(text: &str, centre: usize) -> String {
    let length = text.chars().count();
    let start = centre.saturating_sub(LONGEST_TEXT / 3).min(length.saturating_sub(LONGEST_TEXT));
    let part: String = text.chars().skip(start).take(LONGEST_TEXT).collect();
    format!("{}{part}{}", if start > 0 { "…" } else { "" }, if start + LONGEST_TEXT < length { "…" } else { "" })
}

pub fn shortened(text: &str) -> String {
    excerpt(text, 0)
}

fn method_of(setup: &Setup) -> Method {
    setup.method().unwrap_or_default()
}

/// A long value is shown where it first differs from that of `other`.
fn phrase_beside(setup: &Setup, key: Key, other: &Setup) -> String {
    let switch = |is_on: bool, name: &str| if is_on { name.into() } else { format!("not {name}") };
    let method = method_of(setup);
    match (key, setup.text(key)) {
        (Key::Mesh, _) if is_adaptive(setup) => "adaptive".into(),
        (Key::Mesh, _) => method.mesh.name().into(),
        (Key::Scheme, _) => method.scheme.name().into(),
        (Key::Weight, _) => format!("{} weight", method.weight.word()),
        (Key::CornerGrading, _) => switch(method.corner_grading, "graded in the corners"),
        (Key::Cap, _) => format!("{} at the cap", method.cap.word()),
        (Key::AsPublished, _) => switch(method.as_published, "as published"),
        (Key::Cells, None) => format!("N = {}", method.cells),
        (Key::K, None) => format!("k = {}", method.k),
        (Key::Q, None) => format!("q = {}", method.time_degree()),
        (Key::Mode, None) => "mode 1".into(),
        (Key::Conditions, None) => "default conditions".into(),
        (_, None) => format!("{} default", lead(key).trim_end_matches(" =")).trim().into(),
        (_, Some(text)) => {
            let same = text.chars().zip(other.text(key).unwrap_or("").chars()).take_while(|(a, b)| a == b).count();
            format!("{} {}", lead(key), excerpt(text, same)).trim().into()
        }
    }
}

pub fn phrase(setup: &Setup, key: Key) -> String {
    phrase_beside(setup, key, &Setup::default())
}

/// Whether a tolerance chooses the mesh. One that is mistyped counts, so that its field stays in view.
pub fn is_adaptive(setup: &Setup) -> bool {
    let is_by_hand = Key::BY_HAND.iter().any(|&key| setup.has(key));
    setup.has(Key::Tolerance) || (setup.has(Key::Equation) && !is_by_hand)
}

/// What `setup` has where `other` has something else.
fn own_phrases(setup: &Setup, other: &Setup) -> Vec<String> {
    let mut phrases = Vec::new();
    for key in Key::all().filter(|key| !Key::DESCRIPTION.contains(key)) {
        let is_chosen = is_adaptive(setup) && key != Key::Mesh && (Key::BY_HAND.contains(&key) || key == Key::Cap);
        let is_absent =
            !setup.has(key) && [Key::Tolerance, Key::GuessEps, Key::A, Key::B, Key::F, Key::Shift].contains(&key);
        let follows_k = key == Key::Q && setup.text(key).or(other.text(key)).is_none();
        // A drag of ε sets it, and it is still the same guess.
        let is_same_guess = key == Key::GuessEps && setup.text(key) == other.text(Key::Eps);
        let own = phrase_beside(setup, key, other);
        let is_by_hand_alone = is_adaptive(other) && Key::BY_HAND.contains(&key) && setup.has(key);
        if !(is_chosen || is_absent || follows_k || is_same_guess)
            && (is_by_hand_alone || own != phrase_beside(other, key, setup))
        {
            phrases.push(own);
        }
    }
    for own in setup.parameters() {
        if !other.parameters().iter().any(|theirs| theirs.name == own.name && theirs.value == own.value) {
            phrases.push(format!("{} = {}", shortened(&own.name), shortened(&own.value)));
        }
    }
    for own in setup.unknowns().iter().filter(|own| !other.unknowns().contains(own)) {
        phrases.push(format!("{} from {}", shortened(&own.name), shortened(&own.value)));
    }
    phrases
}

/// The names of the present setup and the pinned one in a legend.
pub fn contrast(present: &Setup, pinned: &Setup) -> [String; 2] {
    let are_two_presets = preset_of(present).zip(preset_of(pinned)).is_some_and(|(own, other)| own != other);
    // An equation and the keys a, b and f have nothing to compare.
    if are_two_presets || present.has(Key::Equation) != pinned.has(Key::Equation) {
        return [(present, "present"), (pinned, "pinned")].map(|(setup, otherwise)| {
            setup
                .text(Key::Title)
                .map(String::from)
                .or(setup.text(Key::Equation).map(shortened))
                .unwrap_or(otherwise.into())
        });
    }
    let name = |setup: &Setup, other: &Setup, otherwise: &str| match &own_phrases(setup, other)[..] {
        [] => otherwise.into(),
        few if few.len() <= MOST_DIFFERENCES => few.join(", "),
        many => format!("{}, …", many[..MOST_DIFFERENCES - 1].join(", ")),
    };
    [name(present, pinned, "present"), name(pinned, present, "pinned")]
}
