//! The mesh: its nodes, the widths of its cells, and the weight.

use super::card::{Card, CardLayout};
use super::panel::{Csv, PagePanel, between, frame_origin};
use crate::page::Page;
use crate::state::PageState;
use crate::state::words::Figure;
use crate::work::{PageResults, Task};
use layerlab_plot::{Paper, Scene};
use layerlab_study::Sheet;

struct MeshPanel(Card);

pub fn mount() -> Box<dyn PagePanel> {
    Box::new(MeshPanel(Card::mount(CardLayout::in_explorer(Figure::Mesh, "the mesh", "<h2>Mesh</h2>"))))
}

impl PagePanel for MeshPanel {
    fn card(&self) -> &Card {
        &self.0
    }

    fn collect(&mut self, _state: &PageState, results: &mut PageResults) -> bool {
        let moves = results.frame.value.as_ref().is_some_and(|frame| frame.slice.mesh().is_some());
        results.has_new_overview || (moves && results.has_new_slice)
    }

    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene> {
        Some(page.frame()?.mesh().relaxed(page.state.stretch.slack()).draw(paper))
    }

    fn summary(&self, page: &Page) -> Option<String> {
        let frame = page.frame()?;
        let (mesh, k) = (frame.mesh(), frame.overview.degrees[0]);
        Some(format!("A mesh of {} cells of degree {k}, with widths {}.", mesh.cells(), between(mesh.extent())))
    }

    fn numbers(&self, page: &Page) -> Option<Vec<Sheet>> {
        Some(vec![page.frame()?.mesh().table()])
    }

    fn origin(&self, page: &Page, format: &str) -> String {
        frame_origin(page, "mesh", format)
    }

    fn csv(&self, page: &Page) -> Option<Csv> {
        Some(Csv::Computed(Task::MeshCsv(page.state.setup.clone(), page.state.time())))
    }

    fn paper(&self) -> Paper {
        Paper::strip()
    }
}
