//! All panels together: it lets them collect, marks their cards, and draws the outdated ones once in a frame.

use super::dimming::Dimming;
use super::draft::Draft;
use super::export::{self, Export};
use super::numbers::NumbersDialog;
use super::panel::{PagePanel, Reaction};
use crate::browser::canvas;
use crate::browser::dom::{self, Edit};
use crate::message::{ExportFormat, Message, post};
use crate::page::Page;
use crate::state::{Action, PageState, sentence};
use crate::work::PageResults;
use layerlab_plot::Paper;
use web_sys::{Element, Event};

struct Slot {
    panel: Box<dyn PagePanel>,
    is_outdated: bool,
    draft: Draft,
    dimming: Dimming,
}

pub struct Board {
    slots: Vec<Slot>,
    dialog: NumbersDialog,
    /// The slot whose numbers are in the dialog.
    inspected: usize,
    is_frame_requested: bool,
}

impl Board {
    pub(super) fn new(panels: Vec<Box<dyn PagePanel>>) -> Self {
        let slot = |panel| Slot { panel, is_outdated: false, draft: Draft::default(), dimming: Dimming::default() };
        let slots = panels.into_iter().map(slot).collect();
        Self { slots, dialog: NumbersDialog::mount(), inspected: 0, is_frame_requested: false }
    }

    fn index_of(&self, name: &str) -> usize {
        self.slots.iter().position(|slot| slot.panel.card().name == name).expect("a message names a mounted panel")
    }

    pub fn is_drawing(&self) -> bool {
        self.is_frame_requested || self.slots.iter().any(|slot| slot.draft.is_shown)
    }

    fn redraw(&mut self, index: usize, state: &PageState) {
        if !self.slots[index].panel.is_in_view(state) {
            return;
        }
        self.slots[index].is_outdated = true;
        if !self.is_frame_requested {
            self.is_frame_requested = true;
            dom::next_frame(|| post(Message::Draw));
        }
    }

    pub fn redraw_all(&mut self, state: &PageState) {
        for index in 0..self.slots.len() {
            self.redraw(index, state);
        }
    }

    pub fn collect(&mut self, state: &PageState, results: &mut PageResults) {
        for index in 0..self.slots.len() {
            let panel = &mut self.slots[index].panel;
            if panel.is_in_view(state) && panel.collect(state, results) {
                // One that keeps getting answers follows the slider, even if always a step behind.
                self.slots[index].dimming = Dimming::default();
                self.redraw(index, state);
            }
        }
    }

    pub fn show(&mut self, page: &Page) {
        for slot in &mut self.slots {
            slot.mark(page);
            slot.panel.show(page);
        }
    }

    pub fn draw_outdated(&mut self, page: &Page) {
        self.is_frame_requested = false;
        for slot in self.slots.iter().filter(|slot| slot.is_outdated) {
            slot.panel.fill_tables(page);
        }
        for slot in self.slots.iter_mut().filter(|slot| slot.is_outdated) {
            slot.is_outdated = false;
            slot.draw(page);
        }
    }

    /// Draws those panels whose size has changed, at once, so that no frame shows them stretched.
    pub fn fit(&mut self, page: &Page) {
        for slot in &mut self.slots {
            if slot.panel.is_in_view(&page.state) && !canvas::fits(&slot.panel.card().canvas) {
                slot.draw(page);
            }
        }
    }

    /// Replaces the draft that was drawn at `since`, unless another drawing has come first.
    pub fn sharpen(&mut self, name: &str, since: f64, state: &PageState) {
        let index = self.index_of(name);
        if self.slots[index].draft.last_drawn == since {
            self.slots[index].draft = Draft::default();
            self.redraw(index, state);
        }
    }

    /// Dims a panel that has been stale ever since `since`.
    pub fn dim(&mut self, name: &str, since: f64) {
        let index = self.index_of(name);
        let slot = &mut self.slots[index];
        slot.dimming.end_delay(since);
        slot.panel.card().root.flag("data-dimmed", slot.dimming.is_on);
    }

    pub fn react(&mut self, name: &str, event: &Event, page: &Page) -> Option<Action> {
        let index = self.index_of(name);
        match self.slots[index].panel.react(event, page) {
            Reaction::Nothing => {}
            Reaction::Redraw => self.redraw(index, &page.state),
            Reaction::Act(action) => return Some(action),
        }
        None
    }

    pub fn show_numbers(&mut self, name: &str, page: &Page) {
        self.inspected = self.index_of(name);
        self.dialog.open(self.slots[self.inspected].panel.as_ref(), page);
    }

    /// Exports the named panel, or else the one in the dialog, which then shows a refusal itself.
    pub fn export(&self, name: Option<&str>, format: ExportFormat, button: &Element, page: &Page) -> Export {
        let index = name.map_or(self.inspected, |name| self.index_of(name));
        match export::run(self.slots[index].panel.as_ref(), format, button, page) {
            Export::Refused(reason) if name.is_none() => {
                self.dialog.refuse(reason);
                Export::Done
            }
            outcome => outcome,
        }
    }
}

impl Slot {
    /// Sets the attributes by which the style sheets dim, hide, enlarge and point at a panel.
    fn mark(&mut self, page: &Page) {
        let state = &page.state;
        let card = self.panel.card();
        let condition = self.panel.condition(page);
        let error = condition.error.map_or(String::new(), |error| format!("Not computed: {}", sentence(error)));
        let [is_pointed_at, is_companion] =
            state.cited_figures().map_or([false; 2], |both| both.map(|own| Some(own) == card.figure));
        card.root.flag("data-stale", !condition.is_current).put("data-error", &error);
        self.dimming.note(card.name, condition.is_current);
        card.root.flag("data-dimmed", self.dimming.is_on).flag("data-pointed-at", is_pointed_at);
        if card.is_in_explorer {
            card.root.flag("data-companion", is_companion);
            card.root.flag("data-left-out", state.leaves_out(card.figure));
            card.root.flag("data-enlarged", card.figure.is_some() && card.figure == state.view.enlarge);
        }
    }

    fn draw(&mut self, page: &Page) {
        let card = self.panel.card();
        let size = card.canvas.get_bounding_client_rect();
        let magnification = card.magnification();
        let has_drafts = self.panel.has_drafts(&page.state);
        let mut paper = Paper::new(size.width() / magnification, size.height() / magnification);
        paper.density = dom::window().device_pixel_ratio() * magnification;
        paper.is_dark = page.is_dark();
        paper.is_draft = has_drafts && self.draft.is_due();

        let start = dom::now();
        let scene = if size.width() > 0.0 { self.panel.scene(page, paper) } else { None };
        let Some(scene) = scene else {
            card.canvas.put("aria-label", "Not computed yet");
            return canvas::clear(&card.canvas);
        };
        if let Some(summary) = self.panel.summary(page) {
            card.canvas.put("aria-label", &summary);
        }
        canvas::paint(&card.canvas, &scene, paper);
        if has_drafts {
            self.draft.note(card.name, start, paper.is_draft);
        }
    }
}
