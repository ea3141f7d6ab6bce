//! The values of the view's settings, and how each is written in a link or a lesson.

use layerlab_setup::number_text;
use layerlab_solver::Norm;
use layerlab_study::{Abscissa, Against, Refine};

pub trait ViewValue {
    /// Whether it is one of a fixed set of words.
    const IS_WORD: bool = true;
    /// A text that means nothing, such as the empty one, gives the default.
    fn read(text: &str) -> Self;
    fn text(&self) -> String;
}

/// The spelling must be exact: a link with any other word has always opened with the default.
fn find<T: Copy>(text: &str, all: &[T], word: fn(T) -> &'static str) -> Option<T> {
    all.iter().copied().find(|&choice| word(choice) == text)
}

/// Declares enums with a word for each variant. The first is the default.
macro_rules! words {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident = $word:literal),+ })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum $name { $($variant),+ }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn word(self) -> &'static str {
                match self { $(Self::$variant => $word),+ }
            }
        }

        impl ViewValue for $name {
            fn read(text: &str) -> Self {
                find(text, Self::ALL, Self::word).unwrap_or(Self::ALL[0])
            }

            fn text(&self) -> String {
                self.word().into()
            }
        }
    )*};
}

words! {
    Tab { Explore = "explore", Table = "table", Paper = "paper", Lessons = "lessons", Gallery = "gallery" }
    /// The further controls that are open: none, those of the problem, or those of the method.
    Pane { Method = "method", Problem = "problem", More = "more" }
    Axis { Stretched = "stretched", Linear = "linear" }
    /// How the solution is shown over space and time.
    FieldKind { Surface = "surface", Heat = "heat", Error = "error" }
    TimeAxis { Linear = "linear", Log = "log" }
    ChartKind { Convergence = "convergence", LayerSize = "layer-size" }
    /// What differs between the series of the convergence plot.
    Overlay { None = "none", K = "k", Eps = "eps", Mesh = "mesh", Weight = "weight", Scheme = "scheme" }
    /// The kinds of error that a study shows.
    ErrorChoice { True = "true", TwoMesh = "two-mesh", Both = "both" }
    /// The panels that a link can enlarge or embed.
    Figure { Field = "field", Slice = "slice", Mesh = "mesh", Chart = "chart" }
    /// A part of the paper.
    PaperPart { Table1 = "table1", Table2 = "table2", Table3 = "table3", Figure2 = "figure2" }
    ThemeChoice { Auto = "auto", Light = "light", Dark = "dark" }
    /// The answer to a lesson's question.
    AnswerVisibility { Hidden = "hidden", Shown = "shown" }
}

impl ViewValue for Option<Figure> {
    fn read(text: &str) -> Self {
        find(text, Figure::ALL, Figure::word)
    }

    fn text(&self) -> String {
        self.map_or("none", Figure::word).into()
    }
}

impl ViewValue for Option<Against> {
    fn read(text: &str) -> Self {
        find(text, Against::ALL, Against::word)
    }

    fn text(&self) -> String {
        self.map_or("auto", Against::word).into()
    }
}

impl ViewValue for Norm {
    fn read(text: &str) -> Self {
        find(text, Self::OFFERED, Self::word).unwrap_or(Self::Triple)
    }

    fn text(&self) -> String {
        self.word().into()
    }
}

impl ViewValue for Refine {
    fn read(text: &str) -> Self {
        find(text, Self::ALL, Self::word).unwrap_or_default()
    }

    fn text(&self) -> String {
        self.word().into()
    }
}

impl ViewValue for Abscissa {
    fn read(text: &str) -> Self {
        find(text, Self::ALL, Self::word).unwrap_or_default()
    }

    fn text(&self) -> String {
        self.word().into()
    }
}

impl ViewValue for bool {
    fn read(text: &str) -> Self {
        text == "true"
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl ViewValue for Option<f64> {
    const IS_WORD: bool = false;

    fn read(text: &str) -> Self {
        text.parse().ok().filter(|number: &f64| number.is_finite())
    }

    fn text(&self) -> String {
        self.map(number_text).unwrap_or_default()
    }
}

impl ViewValue for Option<usize> {
    const IS_WORD: bool = false;

    fn read(text: &str) -> Self {
        Option::<f64>::read(text).map(|number| number as usize)
    }

    fn text(&self) -> String {
        self.map(|count| count.to_string()).unwrap_or_default()
    }
}

/// The index of an unknown. A link counts from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unknown(pub usize);

impl ViewValue for Unknown {
    const IS_WORD: bool = false;

    fn read(text: &str) -> Self {
        Self(text.parse::<u8>().map_or(0, |number| number.saturating_sub(1).into()))
    }

    fn text(&self) -> String {
        (self.0 + 1).to_string()
    }
}

impl ViewValue for String {
    const IS_WORD: bool = false;

    fn read(text: &str) -> Self {
        text.into()
    }

    fn text(&self) -> String {
        self.clone()
    }
}
