//! Lets the user name the columns of values that can be read in two ways. Files with the same choice share a line.

use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::Action;
use layerlab_study::{CheckFailure, ValuesFile};
use web_sys::{Element, Event};

/// The files that one choice is for.
struct Choice<'a> {
    files: Vec<usize>,
    readings: &'a [String],
    chosen: &'a str,
}

pub fn mount(place: &Element) {
    for (kind, tag) in [("click", "BUTTON"), ("change", "INPUT")] {
        dom::listen(place, &[kind], move |event| {
            if let Some(action) = action(&event, tag) {
                send(action);
            }
        });
    }
}

fn action(event: &Event, tag: &str) -> Option<Action> {
    let control = dom::target(event).filter(|control| control.tag_name() == tag)?;
    let files = control.get_attribute("data-files")?.split(' ').filter_map(|index| index.parse().ok()).collect();
    Some(Action::SetColumns { files, columns: control.typed() })
}

/// A line stays once its columns are named, so that they can be changed.
pub fn fill(place: &Element, files: &[ValuesFile], failures: &[CheckFailure]) {
    let mut choices: Vec<Choice> = Vec::new();
    let mut source = String::new();
    for (index, file) in files.iter().enumerate() {
        let readings = failures.iter().find(|failure| failure.file == index).and_then(|own| own.readings.as_deref());
        if readings.is_none() && file.columns().is_none() {
            continue;
        }
        let (readings, chosen) = (readings.unwrap_or_default(), file.columns().unwrap_or(""));
        source += &format!("{index} {} {chosen} {}\n", file.name(), readings.join(" "));
        match choices.iter_mut().find(|choice| choice.readings == readings && choice.chosen == chosen) {
            Some(choice) => choice.files.push(index),
            None => choices.push(Choice { files: vec![index], readings, chosen }),
        }
    }
    if place.renew(&source) {
        choices.iter().for_each(|choice| add_line(place, choice, files));
    }
}

fn add_line(place: &Element, choice: &Choice, files: &[ValuesFile]) {
    let names: Vec<&str> = choice.files.iter().map(|&index| files[index].name()).collect();
    let indices = choice.files.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
    let title = format!("The columns of {}", names.join(", "));
    let line = place.child("div", "");
    line.put("class", "row").put("role", "group").put("aria-label", &title).child("span", &format!("{title}:"));
    for reading in choice.readings {
        line.child("button", reading).put("type", "button").put("value", reading).put("data-files", &indices);
    }
    let field = line.add(r#"<input type="text" spellcheck="false" placeholder="in order; - skips one">"#);
    field.put("aria-label", &title).put("data-files", &indices).put("value", choice.chosen);
}
