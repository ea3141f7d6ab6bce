//! The markup of the settings that the convergence plot and the ε × N table share. Their options are whatever the
//! study offers: one that has no label here goes by its word.

use super::control::{Control, Memory};
use super::settings::{list, select};
use crate::browser::dom::Edit;
use crate::state::words::ErrorChoice;
use crate::state::{Setting, default_degrees, default_eps};
use layerlab_solver::Norm;
use layerlab_study::{Abscissa, Against, Refine, norm_name};
use web_sys::Element;

pub fn norm() -> String {
    let mut choices = Vec::new();
    for &norm in Norm::OFFERED {
        let label = if norm == Norm::SupL2 { "sup of L²".into() } else { format!("{} norm", norm_name(norm)) };
        let setting = Setting::Norm(norm);
        let place = if setting.is_default() { 0 } else { choices.len() };
        choices.insert(place, (setting, label));
    }
    format!("<label>Norm {}</label>", select(None, &choices))
}

pub fn errors() -> String {
    let choices = ErrorChoice::ALL.iter().map(|&errors| (Setting::Errors(errors), errors.word().into()));
    format!("<label>Errors {}</label>", select(None, &choices.collect::<Vec<_>>()))
}

pub fn refine() -> String {
    let mut choices = Vec::new();
    for &refine in Refine::ALL {
        let label = if refine == Refine::Both { "space and time".into() } else { format!("{} only", refine.word()) };
        choices.push((Setting::Refine(refine), label));
    }
    format!("<label>Refine {}</label>", select(None, &choices))
}

pub fn against() -> String {
    let mut choices = vec![(Setting::Against(None), "N, or τ if N is fixed".into())];
    for &against in Against::ALL {
        let mesh = match against {
            Against::NOverLnN => " (Shishkin)",
            Against::H => " (Durán)",
            _ => "",
        };
        choices.push((Setting::Against(Some(against)), format!("{}{mesh}", against.symbol())));
    }
    format!("<label>Rates against {}</label>", select(None, &choices))
}

pub fn abscissa() -> String {
    let mut choices = Vec::new();
    for &abscissa in Abscissa::ALL {
        let label = match abscissa {
            Abscissa::Size => "cells or steps",
            Abscissa::Seconds => "time spent",
            _ => abscissa.word(),
        };
        choices.push((Setting::Abscissa(abscissa), label.into()));
    }
    format!("<label>Plot against {}</label>", select(None, &choices))
}

pub fn cells() -> String {
    list(Setting::CellsList, "Values of <var>N</var>", "five doublings")
}

pub fn eps(label: &str) -> String {
    list(Setting::EpsList, label, "")
}

/// Keeps the blank lists of ε and k saying what they stand for.
pub fn mount(body: &Element) -> Control {
    let body = body.clone();
    let mut shown = Memory::new();
    Box::new(move |page| {
        let values = default_eps(&page.state);
        let degrees = default_degrees(&page.state);
        if shown.is_new(&(values.clone(), degrees.clone())) {
            let list = values.iter().map(|eps| format!("{eps:e}")).collect::<Vec<_>>().join(", ");
            for field in body.find_all("[data-view=eps]") {
                field.put("placeholder", &list);
            }
            let list = degrees.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
            body.find("#study-options [data-view=k]").put("placeholder", &list);
        }
    })
}
