//! The settings of the view: typed fields, read from and written to the table `[view]` of a link or a lesson.

use super::words::{
    AnswerVisibility, Axis, ChartKind, ErrorChoice, FieldKind, Figure, Overlay, Pane, PaperPart, Tab, ThemeChoice,
    TimeAxis, Unknown, ViewValue,
};
use layerlab_plot::{Camera, Options};
use layerlab_setup::View as Texts;
use layerlab_solver::Norm;
use layerlab_study::{Abscissa, Against, Refine};

/// From one line for each key, declares its field of [`ViewSettings`] and its variant of [`Setting`].
macro_rules! settings {
    ($($(#[$doc:meta])* $key:ident: $value:ty => $variant:ident,)*) => {
        /// Each field is named as its key in a link. Change one by [`ViewSettings::set`].
        #[derive(Clone, Debug, PartialEq)]
        pub struct ViewSettings {
            $($(#[$doc])* pub $key: $value,)*
            /// What the link held, and the fields would not write back: above all the keys and words of a newer page.
            carried: Texts,
        }

        /// One key of the view with a value.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Setting {
            $($variant($value),)*
        }

        impl Default for ViewSettings {
            fn default() -> Self {
                Self { $($key: ViewValue::read(""),)* carried: Texts::new() }
            }
        }

        impl ViewSettings {
            pub fn set(&mut self, setting: Setting) {
                self.carried.remove(setting.key());
                match setting {
                    $(Setting::$variant(value) => self.$key = value,)*
                }
            }

            pub fn settings(&self) -> Vec<Setting> {
                vec![$(Setting::$variant(self.$key.clone()),)*]
            }
        }

        impl Setting {
            /// `None` for an unknown key. An unknown word gives the default.
            pub fn read(key: &str, text: &str) -> Option<Self> {
                match key {
                    $(stringify!($key) => Some(Self::$variant(ViewValue::read(text))),)*
                    _ => None,
                }
            }

            pub fn key(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => stringify!($key),)*
                }
            }

            pub fn text(&self) -> String {
                match self {
                    $(Self::$variant(value) => value.text(),)*
                }
            }

            pub fn is_word(&self) -> bool {
                match self {
                    $(Self::$variant(_) => <$value>::IS_WORD,)*
                }
            }
        }
    };
}

settings! {
    tab: Tab => Tab,
    pane: Pane => Pane,
    axis: Axis => Axis,
    field: FieldKind => Field,
    /// The unknown of a system that the surface shows.
    unknown: Unknown => Unknown,
    time_axis: TimeAxis => TimeAxis,
    /// The time of the slice; `None` for the end time.
    t: Option<f64> => Time,
    azimuth: Option<f64> => Azimuth,
    elevation: Option<f64> => Elevation,
    chart: ChartKind => Chart,
    norm: Norm => Norm,
    errors: ErrorChoice => Errors,
    overlay: Overlay => Overlay,
    /// This list of a study and the next two stay as they were typed, so that a mistake is kept and reported.
    cells: String => CellsList,
    eps: String => EpsList,
    k: String => DegreesList,
    refine: Refine => Refine,
    against: Option<Against> => Against,
    abscissa: Abscissa => Abscissa,
    enlarge: Option<Figure> => Enlarge,
    part: PaperPart => Part,
    /// The name of the open lesson.
    lesson: String => Lesson,
    /// The checksum of that lesson, if it is the user's own file.
    checksum: String => Checksum,
    /// Counted from 1.
    step: Option<usize> => Step,
    answer: AnswerVisibility => Answer,
    present: bool => Present,
    theme: ThemeChoice => Theme,
    /// The problem as it was typed. Without it the field shows that of the setup.
    text: String => Text,
}

impl Setting {
    /// The same key with its default.
    pub fn reset(&self) -> Self {
        Self::read(self.key(), "").expect("a setting has a known key")
    }

    pub fn is_default(&self) -> bool {
        *self == self.reset()
    }
}

impl ViewSettings {
    /// [`Self::write`] gives the same texts back.
    pub fn read(texts: &Texts) -> Self {
        let mut view = Self::default();
        for (key, text) in texts {
            let mut is_written_back = false;
            if let Some(setting) = Setting::read(key, text) {
                is_written_back = !setting.is_default() && setting.text() == *text;
                view.set(setting);
            }
            if !is_written_back {
                view.carried.insert(key.clone(), text.clone());
            }
        }
        view
    }

    /// The view of a lesson's step, which names a default or `""` to undo the step before. Neither is kept.
    pub fn read_step(texts: &Texts) -> Self {
        let mut view = Self::read(texts);
        for (key, text) in texts {
            let names_default = Setting::read(key, "").is_some_and(|default| default.text() == *text);
            if text.is_empty() || names_default {
                view.carried.remove(key);
            }
        }
        view
    }

    /// Defaults are left out, which keeps links short.
    pub fn write(&self) -> Texts {
        let mut texts = self.carried.clone();
        for setting in self.settings() {
            if !setting.is_default() && !texts.contains_key(setting.key()) {
                texts.insert(setting.key().into(), setting.text());
            }
        }
        texts
    }

    /// The default view, in the same room: presenting and the theme belong to no problem and no lesson.
    pub fn cleared(&self) -> Self {
        Self { present: self.present, theme: self.theme, ..Self::default() }
    }

    pub fn is_dark(&self, prefers_dark: bool) -> bool {
        match self.theme {
            ThemeChoice::Auto => prefers_dark,
            ThemeChoice::Light => false,
            ThemeChoice::Dark => true,
        }
    }

    /// How a solution is sampled for this view.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.is_stretched = self.axis == Axis::Stretched;
        options.has_log_time = self.time_axis == TimeAxis::Log && self.field == FieldKind::Error;
        options.unknown = self.unknown.0;
        options
    }

    /// Turned from the default, which brings a link's angles into their ranges.
    pub fn camera(&self) -> Camera {
        let start = Camera::default();
        let sideways = self.azimuth.map_or(0.0, |angle| angle - start.azimuth);
        let upwards = self.elevation.map_or(0.0, |angle| angle - start.elevation);
        start.turned(sideways, upwards)
    }
}
