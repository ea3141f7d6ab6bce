//! What the compact view, `?embed&views=…&controls=…`, shows.

use super::words::{Figure, ViewValue};

const DEFAULT_FIGURES: [Figure; 2] = [Figure::Field, Figure::Slice];
const DEFAULT_CONTROLS: &str = "eps,mesh,cells,k,q";

#[derive(Clone, Debug)]
pub struct Embed {
    pub figures: Vec<Figure>,
    /// Whether `figures` are named in the address, and not the default.
    pub names_figures: bool,
    /// Their names, as in the attribute `data-control`.
    pub controls: Vec<String>,
}

fn names(list: &str) -> Vec<String> {
    list.split(',').map(|name| name.trim().to_lowercase()).collect()
}

impl Embed {
    /// From the two parameters of the address.
    pub fn read(views: Option<&str>, controls: Option<&str>) -> Self {
        let mut figures: Vec<Figure> =
            names(views.unwrap_or("")).iter().filter_map(|name| Option::<Figure>::read(name)).collect();
        let names_figures = !figures.is_empty();
        if !names_figures {
            figures = DEFAULT_FIGURES.to_vec();
        }
        Self { figures, names_figures, controls: names(controls.unwrap_or(DEFAULT_CONTROLS)) }
    }
}
