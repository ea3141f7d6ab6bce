//! Which preset a setup is, and when it stops being one.

use layerlab_setup::{Key, Preset, Setup};
use layerlab_solver::Cap;
use std::sync::LazyLock;

/// The keys that make a preset's problem; ε, δ and the parameters may vary.
const DEFINING_KEYS: [Key; 14] = [
    Key::Title,
    Key::Equation,
    Key::Conditions,
    Key::Domain,
    Key::EndTime,
    Key::A,
    Key::B,
    Key::F,
    Key::History,
    Key::Right,
    Key::Initial,
    Key::LayerPoints,
    Key::Exact,
    Key::Guess,
];

/// All presets with their setups, which are read once.
pub fn presets() -> &'static [(Preset, Setup)] {
    static PRESETS: LazyLock<Vec<(Preset, Setup)>> =
        LazyLock::new(|| Preset::ALL.iter().map(|&preset| (preset, preset.setup())).collect());
    &PRESETS
}

/// The preset whose problem this is.
pub fn preset_of(setup: &Setup) -> Option<Preset> {
    let is_same_problem = |known: &Setup| DEFINING_KEYS.iter().all(|&key| known.text(key) == setup.text(key));
    presets().iter().find(|(_, known)| is_same_problem(known)).map(|(preset, _)| *preset)
}

/// As the gallery's entries and newly typed problems have it. Files and links keep their own.
pub fn with_graded_cap(mut setup: Setup) -> Setup {
    setup.put(Key::Cap, Cap::Graded.word());
    setup
}

/// Sets a key. A preset whose problem is changed must no longer pass for what its title and source say.
pub fn edit(setup: &mut Setup, key: Key, text: &str) {
    let before = setup.clone();
    setup.put(key, text);
    if key != Key::Title {
        leave(setup, &before);
    }
}

/// Drops the title, note and source that came with the preset `before`, if `setup` has another problem.
pub fn leave(setup: &mut Setup, before: &Setup) {
    let Some(preset) = preset_of(before).filter(|_| preset_of(setup).is_none()) else { return };
    let original = preset.setup();
    for &key in Key::DESCRIPTION {
        if setup.text(key) == original.text(key) {
            setup.put(key, "");
        }
    }
}
