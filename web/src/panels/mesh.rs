//! The mesh: its nodes, the widths of its cells, and the weight.

use super::card::{Card, Layout};
use super::panel::{Csv, Panel, between};
use crate::page::Page;
use crate::state::State;
use crate::state::words::Figure;
use crate::work::{Results, Task};
use layerlab_plot::{Paper, Scene};
use layerlab_study::Sheet;

struct MeshPanel(Card);

pub fn mount() -> Box<dyn Panel> {
    Box::new(MeshPanel(Card::mount(Layout::in_explorer(Figure::Mesh, "the mesh", "<h2>Mesh</h2>"))))
}

impl Panel for MeshPanel {
    fn card(&self) -> &Card {
        &self.0
    }

    fn collect(&mut self, _state: &State, results: &mut Results) -> bool {
        let moves = results.frame.value.as_ref().is_some_and(|frame| frame.slice.mesh().is_some());
        results.has_new_overview || (moves && results.has_new_slice)
    }

    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene> {
        Some(page.frame()?.mesh().relaxed(page.state.stretch.slack()).draw(paper))
    }

    fn summary(&self, page: &Page) -> Option<String> {
        let overview = &page.frame()?.overview;
        let widths = between(overview.mesh.extent());
        Some(format!("A mesh of {} cells of degree {}, with widths {widths}.", overview.cells, overview.degrees[0]))
    }

    fn numbers(&self, page: &Page) -> Option<Vec<Sheet>> {
        Some(vec![page.frame()?.mesh().table()])
    }

    fn csv(&self, _state: &State) -> Option<Csv> {
        Some(Csv::Computed(Task::MeshCsv))
    }

    fn paper(&self) -> Paper {
        Paper::strip()
    }
}
