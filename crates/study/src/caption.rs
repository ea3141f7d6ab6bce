//! The caption of a study's table. It names each setting that had an effect on that table, and no other.

use crate::case::Case;
use crate::job::Halving;
use crate::{Against, Measure, Row, Study};
use layerlab_setup::Key;
use layerlab_solver::{Norm, SchemeKind, Weight};

/// The most characters of a title that a caption repeats.
const LONGEST_TITLE: usize = 200;

const AT_CAP: &str = "graded at its cap";

/// The keys that no row shows, each with the words before its value.
const SETTINGS: [(Key, &str); 6] = [
    (Key::MeshEps, "made for ε ="),
    (Key::Sigma, "σ ="),
    (Key::Alpha, "α ="),
    (Key::TimeGrading, "steps graded by"),
    (Key::SpaceGrading, "cells graded by"),
    (Key::Cap, AT_CAP),
];

pub(crate) fn has_gamma(norm: Norm) -> bool {
    matches!(norm, Norm::Triple | Norm::TripleQ)
}

pub(crate) fn is_weighted(norm: Norm) -> bool {
    !matches!(norm, Norm::Max | Norm::Nodal)
}

/// Those of one series, in words.
pub(crate) fn settings(series: &[Case]) -> Vec<String> {
    let told = |&(key, lead): &(Key, &str)| {
        let value = series.iter().find(|case| case.uses(key))?.setup.text(key)?.trim();
        Some(if key == Key::Cap { lead.into() } else { format!("{lead} {value}") })
    };
    let mut settings: Vec<String> = SETTINGS.iter().filter_map(told).collect();
    settings.extend(series.iter().any(|case| case.uses(Key::AsPublished)).then(|| "as published".into()));
    settings
}

impl Study {
    /// `starts` are the first rows of the series in the table, which share their method.
    pub(crate) fn caption(&self, subject: &str, starts: &[usize], norms: &[Norm]) -> String {
        let row = &self.rows[starts[0]];
        let title = match self.setup().text(Key::Title) {
            Some(title) => title.chars().take(LONGEST_TITLE).collect::<String>() + ". ",
            None => String::new(),
        };
        let rates = match self.against {
            Against::Degree => "rates b in exp(−bk)".into(),
            against => format!("rates against {}", against.symbol()),
        };
        let [mesh, method, errors] = [self.mesh_words(starts), self.method_words(row, norms), self.error_words(row)];
        format!("{title}{subject}, {mesh}, {method}. {errors}, {rates}.")
    }

    fn mesh_words(&self, starts: &[usize]) -> String {
        let mut words = format!("{} mesh", self.rows[starts[0]].mesh.name());
        if starts.iter().any(|&start| self.rows[start..start + self.levels].iter().any(|row| row.is_graded)) {
            words += " with corner grading";
        }
        let settings = self.settings_of(starts);
        if settings.is_empty() { words } else { format!("{words} ({})", settings.join(", ")) }
    }

    /// Those that any of the series uses.
    fn settings_of(&self, starts: &[usize]) -> Vec<&str> {
        let mut settings: Vec<&str> = Vec::new();
        for setting in starts.iter().flat_map(|start| &self.settings[start / self.levels]) {
            if !settings.contains(&setting.as_str()) {
                settings.push(setting);
            }
        }
        settings
    }

    /// A footnote for each setting of the caption that some ε does not use. The cap names its own condition.
    pub(crate) fn exceptions(&self, starts: &[usize]) -> Vec<String> {
        let exception = |setting: &str| {
            let lacks = |start: &&usize| !self.settings[*start / self.levels].iter().any(|own| own == setting);
            let names: Vec<String> =
                starts.iter().filter(lacks).map(|&start| self.eps_label(self.rows[start].eps)).collect();
            (!names.is_empty()).then(|| format!("“{setting}” does not change the mesh for {}.", names.join(", ")))
        };
        self.settings_of(starts).into_iter().filter(|&setting| setting != AT_CAP).filter_map(exception).collect()
    }

    fn method_words(&self, row: &Row, norms: &[Norm]) -> String {
        let gamma = self.setup().text(Key::Gamma).filter(|_| norms.iter().any(|&norm| has_gamma(norm)));
        let gamma = gamma.map_or(String::new(), |gamma| format!(", γ = {}", gamma.trim()));
        if row.scheme.is_differences() {
            let in_time = row.q.map_or("", |q| if q == 0 { ", backward Euler" } else { ", Crank–Nicolson" });
            let is_balanced = row.weight == Weight::Balanced && norms.iter().any(|&norm| is_weighted(norm));
            let weight = if is_balanced { ", balanced norms" } else { "" };
            return format!("{} differences{in_time}{weight}{gamma}", row.scheme.name());
        }
        let q = row.q.map_or(String::new(), |q| format!(", q = {q}"));
        let degrees = match self.against {
            Against::Degree if self.setup().has(Key::Q) => q,
            Against::Degree => String::new(),
            _ => format!(", k = {}{q}", row.k),
        };
        if let Some(order) = self.order {
            return format!("collocation at {} in each cell{degrees}", self.gauss_points(row, order));
        }
        let goes_without_saying = row.scheme == SchemeKind::Galerkin && !self.varies(|row| row.scheme);
        let scheme = if goes_without_saying { String::new() } else { format!("{}, ", row.scheme.name()) };
        format!("{scheme}{} weight{degrees}{gamma}", row.weight.word())
    }

    /// The literature's k counts these, so a caption must tell them beside the degree.
    fn gauss_points(&self, row: &Row, order: usize) -> String {
        match (self.against, (row.k + 1).saturating_sub(order)) {
            (Against::Degree, _) if order == 1 => "k Gauss points".into(),
            (Against::Degree, _) => format!("k − {} Gauss points", order - 1),
            (_, 1) => "1 Gauss point".into(),
            (_, points) => format!("{points} Gauss points"),
        }
    }

    fn error_words(&self, row: &Row) -> String {
        let truth = if self.has_exact {
            "the exact solution"
        } else if self.as_published {
            "the paper's reference"
        } else {
            "a checked reference"
        };
        let halved = match self.halving {
            Halving::Both if row.steps.is_some() => "cell and step",
            Halving::Steps => "step",
            _ => "cell",
        };
        let halved = format!("the solution with each {halved} halved");
        match row.measure {
            _ if self.kinds > 1 => format!("True errors against {truth}, two-mesh errors against {halved}"),
            Measure::True => format!("Errors against {truth}"),
            Measure::TwoMesh => format!("Two-mesh errors, against {halved}"),
        }
    }
}
