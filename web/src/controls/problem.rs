//! The fields of the pane "Problem data": one for each key of a problem file.

use super::control::Control;
use super::fields::{self, Blank, TextField};
use crate::browser::dom::Edit;
use crate::state::PageState;
use layerlab_setup::Key;
use web_sys::Element;

const ZERO_OR_DERIVED: Blank = Blank::Depends(zero_or_derived);

const DATA: &[TextField] = &[
    TextField::wide(Key::A, "", "Factor of <var>u</var>", Blank::Nothing),
    TextField::wide(Key::B, "", "Factor of the shifted <var>u</var>", Blank::Is("0")),
    TextField::wide(Key::F, "", "Right-hand side", ZERO_OR_DERIVED),
    TextField::wide(Key::History, "", "Value at the left end, and before it", ZERO_OR_DERIVED),
    TextField::wide(Key::Right, "", "Value at the right end, and beyond", ZERO_OR_DERIVED),
    TextField::wide(Key::Initial, "", "Value at the start", ZERO_OR_DERIVED),
    TextField::wide(Key::Guess, "", "Guess", Blank::Is("a straight line"))
        .with_hint("Where Newton’s method starts, and so which solution it finds."),
    TextField::short(Key::GuessEps, "", "Guess made for <var>ε</var>", Blank::Is("ε")),
    TextField::short(Key::Domain, "", "Domain", Blank::Depends(default_domain)),
    TextField::short(Key::EndTime, "", "End time", Blank::Is("stationary")),
    TextField::wide(Key::LayerPoints, "", "Layer points", Blank::Is("none"))
        .with_hint("More places to refine at, such as a jump in f."),
    TextField::wide(Key::Exact, "", "Exact solution", Blank::Is("unknown"))
        .with_hint("With it, data that are left blank are derived."),
];

const DESCRIPTION: &[TextField] = &[
    TextField::wide(Key::Title, "", "Title", Blank::Nothing),
    TextField::wide(Key::Note, "", "What to look for", Blank::Nothing),
    TextField::wide(Key::Source, "", "Source", Blank::Nothing),
];

const HINT: &str = r#"<p class="hint">Type formulas in <var>x</var>, <var>t</var> and <code>eps</code> as in plain text,
  MATLAB, Python or LaTeX: <code>2x^2</code>, <code>np.exp(-x/eps)</code>,
  <code>if(x &lt; 1, 0, sin(pi t))</code>. The field above the figures takes a whole problem, as its paper writes it.
  Here a system has commas between the data of its unknowns.</p>"#;

fn zero_or_derived(state: &PageState) -> String {
    if state.setup.has(Key::Exact) { "derived".into() } else { "0".into() }
}

fn default_domain(state: &PageState) -> String {
    match (state.setup.text(Key::Equation), state.setup.text(Key::Conditions)) {
        (None, _) => "0, 2".into(),
        (Some(_), None) => "0, 1".into(),
        (Some(_), Some(_)) => "as named".into(),
    }
}

pub fn mount_data(place: &Element) -> Control {
    fields::mount(place, DATA)
}

pub fn mount_description(place: &Element) -> Control {
    let fields = fields::mount(place, DESCRIPTION);
    place.add(HINT);
    fields
}
