//! The figures of the page. Each is a [`panel::PagePanel`] in a file of its own; the [`Board`] draws and exports them all.

mod board;
mod card;
mod charts;
mod check;
mod convergence;
mod dimming;
mod draft;
mod export;
mod field;
mod mesh;
mod numbers;
mod panel;
mod paper_chart;
mod paper_field;
mod slice;
mod table;

use crate::browser::dom::{self, Edit};
pub use board::Board;
pub use export::Export;

/// Call it after the controls are mounted, since the paper's tab is one of them.
pub fn mount_all() -> Board {
    // The shell's blank panels have held the places.
    dom::by_id("explore").clear();
    // In the order of the document, which is also that in which their tasks start.
    let mut panels = vec![slice::mount(), mesh::mount(), field::mount(), convergence::mount(), table::mount()];
    panels.push(check::mount());
    panels.extend(paper_field::mount());
    panels.extend(paper_chart::mount());
    Board::new(panels)
}
