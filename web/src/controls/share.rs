//! The dialog with the link, the setup as a program, and the code of an iframe for the compact view.

use super::control::{Control, INPUT_EVENTS};
use crate::browser::dom::{self, Edit};
use crate::browser::{address, files};
use crate::message::with_page;
use crate::page::Page;
use crate::state::OWN_LESSON;
use crate::state::snippets::{self, Script};
use crate::state::words::Tab;
use layerlab_setup::{number_text, rounded_text};
use web_sys::Element;

/// The iframe's height in pixels, for one row of two panels and for two rows.
const ONE_ROW: u32 = 560;
const TWO_ROWS: u32 = 860;

const MARKUP: &str = r#"<dialog id="share" aria-labelledby="share-heading">
  <form method="dialog">
    <h2 id="share-heading">Share</h2>
    <button type="submit" class="icon" aria-label="Close">✕</button>
  </form>
  <label for="share-link">This link holds the problem, the method and the view.
    <span id="share-own-lesson" hidden>It does not hold your lesson’s words: send the file too.</span></label>
  <div class="row">
    <input type="text" id="share-link" readonly>
    <button type="button" data-action="copy" value="share-link">Copy link</button>
  </div>
  <h3 id="share-task">Solve it in a script</h3>
  <div class="row">
    <select id="share-language" aria-label="Language">
      <option value="python">Python</option>
      <option value="javascript">JavaScript</option>
      <option value="shell">Command line</option>
    </select>
    <button type="button" data-action="copy" value="share-script">Copy script</button>
  </div>
  <textarea id="share-script" aria-label="The script" rows="7" placeholder="The script comes with the table." readonly></textarea>
  <h3 id="share-embed">Embed in your own page</h3>
  <fieldset>
    <legend>Views</legend>
    <label><input type="checkbox" name="views" value="field" checked> surface</label>
    <label><input type="checkbox" name="views" value="slice" checked> solution</label>
    <label><input type="checkbox" name="views" value="mesh"> mesh</label>
    <label><input type="checkbox" name="views" value="chart"> convergence</label>
  </fieldset>
  <fieldset>
    <legend>Controls</legend>
    <label class="with-eps"><input type="checkbox" name="controls" value="eps" checked> ε</label>
    <label><input type="checkbox" name="controls" value="shift"> δ</label>
    <label><input type="checkbox" name="controls" value="parameters"> parameters</label>
    <label><input type="checkbox" name="controls" value="mesh" checked> mesh</label>
    <label><input type="checkbox" name="controls" value="scheme"> scheme</label>
    <label><input type="checkbox" name="controls" value="cells" checked> N</label>
    <label><input type="checkbox" name="controls" value="k" checked> k</label>
    <label><input type="checkbox" name="controls" value="q"> q</label>
    <label><input type="checkbox" name="controls" value="weight"> weight</label>
    <label><input type="checkbox" name="controls" value="preset"> gallery</label>
  </fieldset>
  <div class="row">
    <input type="text" id="share-code" aria-label="The iframe code" readonly>
    <button type="button" data-action="copy" value="share-code">Copy iframe code</button>
  </div>
</dialog>"#;

pub fn mount(body: &Element) -> Control {
    let dialog = body.add(MARKUP);
    dom::listen(&body.find("[data-action=share]"), &["click"], |_| {
        refresh();
        dom::open_dialog(&dom::by_id("share"));
    });
    dom::listen(&dialog, INPUT_EVENTS, |_| refresh());
    for button in dialog.find_all("[data-action=copy]") {
        let field = dom::by_id(&button.typed());
        let pressed = button.clone();
        dom::listen(&button, &["click"], move |_| files::copy(&field.typed(), &pressed));
    }
    // The record of a run may arrive while the dialog is open.
    Box::new(move |page| {
        if dialog.has_attribute("open") {
            fill(&dialog, page);
        }
    })
}

fn refresh() {
    with_page(|page| {
        fill(&dom::by_id("share"), page);
        None
    });
}

fn fill(dialog: &Element, page: &Page) {
    let ticked = |selector: &str| dialog.find_all(selector).iter().map(Edit::typed).collect::<Vec<_>>();
    let views = ticked("[name=views]:checked");
    let controls = ticked("[name=controls]:checked");

    let query = format!("?embed&views={}&controls={}", views.join(","), controls.join(","));
    let source = address::url(&query, &page.state.embedded_link()).replace('&', "&amp;").replace('"', "%22");
    let height = if views.len() > 2 { TWO_ROWS } else { ONE_ROW };
    let look = format!(r#"width="100%" height="{height}" style="border: 0""#);
    let code = format!(r#"<iframe src="{source}" title="Layerlab" {look} loading="lazy"></iframe>"#);
    dialog.find("#share-link").put_property("value", address::url("", &page.state.shared_link()));
    let write = match dialog.find("#share-language").typed().as_str() {
        "javascript" => snippets::javascript,
        "shell" => snippets::shell,
        _ => snippets::python,
    };
    let [task, embed] = match page.state.view.tab {
        Tab::Explore => ["Solve it in a script", "Embed in your own page"],
        Tab::Table => ["Make this table in a script", "Embed the views of Explore"],
        _ => ["Solve the problem of Explore in a script", "Embed the views of Explore"],
    };
    dialog.find("#share-task").put_text(task);
    dialog.find("#share-embed").put_text(embed);
    dialog.find("#share-own-lesson").show(page.state.view.lesson == OWN_LESSON);
    dialog.find("#share-script").put_property("value", run(page).as_ref().map_or(String::new(), write));
    dialog.find("#share-code").put_property("value", code);
}

/// That of the table or of the slice, whichever is in view.
fn run(page: &Page) -> Option<Script<'_>> {
    let state = &page.state;
    if state.view.tab == Tab::Table {
        let studies = &page.results.studies;
        return studies
            .value
            .as_ref()
            .filter(|_| studies.is_current)
            .map(|studies| Script::Table(studies.own.record()));
    }
    let used = page.frame().filter(|_| page.results.frame.is_current).and_then(|frame| frame.overview.used.as_ref());
    let [left, right] = state.model.problem.domain;
    let mut at = match page.frame().map(|frame| frame.overview.window) {
        _ if (right - left).is_finite() && state.takes_a_mesh() => number_text(left.midpoint(right)),
        // An end is infinite or unknown.
        window => window.map(|[left, right]| rounded_text(left.midpoint(right), 2))?,
    };
    if state.model.problem.end_time.is_some_and(|end| state.time() < end) {
        at += &format!(", {}", number_text(state.time()));
    }
    Some(Script::Value(used.unwrap_or(&state.setup), at))
}
