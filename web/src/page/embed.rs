//! The compact view, `?embed&views=…&controls=…`, and the dialog that writes its iframe.

use super::App;
use super::dom::{self, Edit, by_id};
use web_sys::UrlSearchParams;

const VIEWS: &[&str] = super::view::ENLARGED.split_at(1).1;
const DEFAULT_VIEWS: &str = "field,slice";
const DEFAULT_CONTROLS: &str = "eps,mesh,cells,k,q";

pub struct Embed {
    pub views: Vec<String>,
    controls: Vec<String>,
}

impl Embed {
    pub fn from_address() -> Option<Self> {
        let query = UrlSearchParams::new_with_str(&dom::window().location().search().ok()?)
            .ok()
            .filter(|query| query.has("embed"))?;
        let list = |text: &str| text.split(',').map(|word| word.trim().to_lowercase()).collect::<Vec<_>>();
        let views = query
            .get("views")
            .map(|text| list(&text))
            .filter(|views| views.iter().any(|view| VIEWS.contains(&view.as_str())));
        Some(Self {
            views: views.unwrap_or_else(|| list(DEFAULT_VIEWS)),
            controls: list(query.get("controls").as_deref().unwrap_or(DEFAULT_CONTROLS)),
        })
    }

    pub fn apply(&self) {
        dom::body().flag("data-embed", true);
        let is_in = |list: &[String], name: &str| list.iter().any(|other| other == name);
        VIEWS
            .iter()
            .for_each(|view| _ = by_id(&format!("{view}-panel")).flag("data-left-out", !is_in(&self.views, view)));
        for control in dom::all("[data-control]") {
            control.flag(
                "data-left-out",
                !is_in(&self.controls, &control.get_attribute("data-control").unwrap_or_default()),
            );
        }
    }
}

impl App {
    pub(super) fn show_sharing(&self) {
        let ticked = |name: &str| {
            dom::all(&format!("#share input[name={name}]:checked")).map(|tick| tick.typed()).collect::<Vec<_>>()
        };
        let (views, controls) = (ticked("views"), ticked("controls"));
        let source = self
            .url(&format!("?embed&views={}&controls={}", views.join(","), controls.join(",")))
            .replace('&', "&amp;")
            .replace('"', "%22");
        let height = if views.len() > 2 { 860 } else { 560 };
        by_id("share-link").put_property("value", self.url(""));
        by_id("share-code").put_property("value", format!(r#"<iframe src="{source}" title="Layerlab" width="100%" height="{height}" style="border: 0" loading="lazy"></iframe>"#));
    }
}
