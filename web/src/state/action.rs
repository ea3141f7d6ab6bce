//! What goes into an update, and what comes out of it.

use super::gallery::Exhibit;
use super::method::Chosen;
use super::motion::{Animation, Motion};
use super::view::Setting;
use layerlab_plot::Camera;
use layerlab_setup::{Key, Setup};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Back,
    Forward,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// The browser is at an address with this fragment.
    ReadAddress(String),
    WriteAddress,

    /// All that the problem's field holds.
    SetText(String),
    /// That field is left, so the next change in it is another step of the Back button.
    EndText,
    /// A key of the setup, with any text.
    SetKey(Key, String),
    /// The decimal logarithm of ε.
    SlideEps(f64),
    SlideCells(f64),
    /// Lets q follow k again.
    ResetQ,
    GradeCorners,
    SetParameter {
        name: String,
        text: String,
        by_slider: bool,
    },
    /// As typed: `c = 2`.
    AddParameter(String),
    RemoveParameter(String),
    /// A value for each name that a formula lacks.
    AddNewNames(Vec<String>),
    /// Makes the solvable one of them an unknown constant.
    SolveForNewName,
    /// Where the search for an unknown constant starts.
    SetStart {
        name: String,
        text: String,
    },
    OpenExhibit(Exhibit),
    TogglePin,
    /// A problem file, a lesson, or values to check.
    OpenFile {
        name: String,
        bytes: Vec<u8>,
    },
    SaveFile,
    ForgetValues,
    /// Names the columns of the files of values with these indices.
    SetColumns {
        files: Vec<usize>,
        columns: String,
    },
    /// Sets the lists, the norm and the errors of the table that the field prints.
    ShowFieldsTable,

    Set(Setting),
    /// Sets it or, where it is set already, restores the default.
    Toggle(Setting),
    /// The time of the slice, as a share of the end time.
    SlideTime(f64),
    TurnCamera(Camera),
    ToggleTheme,
    TogglePresenting,
    /// Through the steps of a lesson or, without one, through the figures.
    TurnPage(Direction),

    StartLesson(String),
    /// After the last step, back to the list of lessons.
    NextStep,
    ReturnToStep,
    LeaveLesson,

    /// Starts or pauses it.
    Animate(Animation),
    /// The next frame of a motion, if that is still running.
    Advance(Motion),
    AdvanceStretch,
    Stop,
    Resume,

    Tell(String),
    Dismiss,
}

/// What an update needs to know of the world.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    /// In milliseconds.
    pub now: f64,
    pub prefers_dark: bool,
    pub prefers_reduced_motion: bool,
    /// The solution in view is not yet that of the state.
    pub is_solving: bool,
    /// What the sliders show while a tolerance chooses the method.
    pub chosen: Option<Chosen>,
}

#[derive(Debug, PartialEq)]
pub enum Effect {
    /// Find the tasks that the state needs, and run them even if the work was stopped.
    Compute,
    /// Start no study for a moment: more changes are likely, or a new tab is being laid out.
    HoldStudies,
    /// Should the present setup prove to have a fault, show this one in its place.
    Recall(Setup),
    StopWork,
    /// Draw every figure anew, from the results at hand.
    Redraw,
    /// Send the action after so many milliseconds.
    After(f64, Action),
    NextFrame(Action),
    /// Put this link after the `#`.
    WriteAddress {
        link: String,
        starts_entry: bool,
    },
    StoreLesson(Vec<u8>),
    SaveFile {
        name: String,
        text: String,
    },
    FullScreen(bool),
    /// The new parameter was accepted, so its field is free for the next.
    ClearNewParameter,
}
