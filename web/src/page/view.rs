//! The settings of the view, as they stand in links and lessons. A control with `data-view="KEY"` sets one.

use super::dom::{self, Edit};
use layerlab_plot::{Camera, Options};
use layerlab_setup::{Error, split_list};
use layerlab_solver::{MeshKind, Norm, Weight};
use layerlab_study::{Abscissa, Against, Plan, Refine};

/// What can be enlarged: nothing, or one of the explorer's views.
pub const ENLARGED: [&str; 5] = ["none", "field", "slice", "mesh", "chart"];
/// The settings with a fixed set of words; the first is the default. The body carries each as `data-KEY`, for the
/// style sheets.
const CHOICES: [(&str, &[&str]); 16] = [
    ("tab", &["explore", "table", "paper", "lessons"]),
    ("pane", &["method", "problem"]),
    ("axis", &["stretched", "linear"]),
    ("field", &["surface", "heat", "error"]),
    ("time_axis", &["linear", "log"]),
    ("chart", &["convergence", "layer-size"]),
    ("norm", &["triple", "l2", "sup_l2", "triple_q", "max"]),
    ("overlay", &["none", "k", "eps", "mesh", "weight"]),
    ("refine", &["both", "space", "time"]),
    ("against", &["auto", "n", "n-ln-n", "h", "tau"]),
    ("abscissa", &["size", "unknowns", "seconds"]),
    ("enlarge", &ENLARGED),
    ("part", &["table1", "table2", "table3", "figure2"]),
    ("present", &["false", "true"]),
    ("theme", &["auto", "light", "dark"]),
    ("answer", &["hidden", "shown"]),
];
/// The settings that are lists, with the name that an error gives them.
const CELLS: (&str, &str) = ("cells", "the values of N");
const EPS: (&str, &str) = ("eps", "the values of ε");
const DEGREES: (&str, &str) = ("k", "the values of k");
const DEFAULT_EPS: [f64; 4] = [1e-2, 1e-4, 1e-6, 1e-8];

fn words(key: &str) -> Option<&'static [&'static str]> {
    CHOICES.iter().find(|(known, _)| *known == key).map(|(_, words)| *words)
}

/// A default is not stored, which keeps links short.
pub fn set(view: &mut layerlab_setup::View, key: &str, text: &str) {
    if text.is_empty() || words(key).is_some_and(|words| words[0] == text) {
        view.remove(key);
    } else {
        view.insert(key.into(), text.into());
    }
}

#[derive(Clone, Copy)]
pub struct View<'a>(pub &'a layerlab_setup::View);

impl<'a> View<'a> {
    /// An unknown word counts as the default.
    pub fn get(self, key: &str) -> &'a str {
        let text = self.0.get(key).map_or("", String::as_str);
        words(key).filter(|words| !words.contains(&text)).map_or(text, |words| words[0])
    }

    pub fn number(self, key: &str) -> Option<f64> {
        self.get(key).parse().ok().filter(|number: &f64| number.is_finite())
    }

    fn choice<T: Copy>(self, key: &str, all: &[T], word: fn(T) -> &'static str) -> Option<T> {
        all.iter().copied().find(|&choice| word(choice) == self.get(key))
    }

    pub fn norm(self) -> Norm {
        self.choice("norm", Norm::ALL, Norm::word).unwrap_or(Norm::Triple)
    }

    pub fn abscissa(self) -> Abscissa {
        self.choice("abscissa", Abscissa::ALL, Abscissa::word).unwrap_or_default()
    }

    pub fn is_presenting(self) -> bool {
        self.get("present") == "true"
    }

    pub fn is_dark(self) -> bool {
        self.get("theme") == "dark" || (self.get("theme") == "auto" && dom::media("(prefers-color-scheme: dark)"))
    }

    pub fn options(self) -> Options {
        let mut options = Options::default();
        options.is_stretched = self.get("axis") == "stretched";
        options.has_log_time = self.get("time_axis") == "log" && self.get("field") == "error";
        options
    }

    pub fn camera(self) -> Camera {
        let start = Camera::default();
        let turn = |key: &str, from: f64| self.number(key).map_or(0.0, |angle| angle - from);
        start.turned(turn("azimuth", start.azimuth), turn("elevation", start.elevation))
    }

    fn list<T: std::str::FromStr + Clone>(self, (key, name): (&str, &str), default: &[T]) -> Result<Vec<T>, Error> {
        let items = split_list(self.get(key)).into_iter().flat_map(str::split_whitespace);
        let read = |item: &str| {
            item.replace('−', "-").parse().map_err(|_| Error::new(format!("`{item}` cannot be one of {name}")))
        };
        let list: Vec<T> = items.map(read).collect::<Result<_, _>>()?;
        Ok(if list.is_empty() { default.to_vec() } else { list })
    }

    /// The study of the present tab, or that of a pinned setup, which has no overlay.
    pub fn plan(self, with_overlay: bool) -> Result<Plan, Error> {
        let mut plan = Plan::default();
        plan.cells = self.list(CELLS, &[])?;
        plan.refine = self.choice("refine", Refine::ALL, Refine::word);
        plan.against = self.choice("against", Against::ALL, Against::word);
        match self.get("overlay") {
            _ if !with_overlay => {}
            _ if self.get("tab") == "table" => {
                (plan.eps, plan.k) = (self.list(EPS, &DEFAULT_EPS)?, self.list(DEGREES, &[])?)
            }
            "k" => plan.k = self.list(DEGREES, &[1, 2, 3, 4])?,
            "eps" => plan.eps = self.list(EPS, &DEFAULT_EPS)?,
            "mesh" => plan.meshes = MeshKind::ALL.to_vec(),
            "weight" => plan.weights = Weight::ALL.to_vec(),
            _ => {}
        }
        Ok(plan)
    }

    /// Sets the body's attributes and the view's controls.
    pub fn show(self) {
        for (key, _) in CHOICES {
            dom::body().put(&format!("data-{}", key.replace('_', "-")), self.get(key));
        }
        dom::document().document_element().iter().for_each(|root| _ = root.flag("data-dark", self.is_dark()));
        for control in dom::all("[data-view]") {
            let text = self.get(&control.get_attribute("data-view").unwrap_or_default());
            match control.property("type").as_string().as_deref() {
                Some("button") => control.put("aria-pressed", &(control.typed() == text).to_string()),
                Some("checkbox") => control.put_property("checked", control.typed() == text),
                _ => control.put_property("value", text),
            };
        }
    }
}
