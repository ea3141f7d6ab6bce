//! Moving through the steps of a lesson and, for a presenter without one, through the figures.

use super::action::Direction;
use super::history::Gesture;
use super::turn::Turn;
use super::view::Setting;
use super::words::{AnswerVisibility, Figure, Tab};

/// Does nothing where there is no such step.
pub fn go_to(turn: &mut Turn, lesson: &str, index: usize) {
    if let Some(step) = turn.state.lessons.step(lesson, index, &turn.state.view) {
        turn.commit(Some(Gesture::LessonStep(index)), step);
    }
}

/// With 0, back to the state of the present step.
pub fn move_by(turn: &mut Turn, steps: isize) {
    let Some((_, index)) = turn.state.lesson() else { return };
    if let Some(index) = index.checked_add_signed(steps) {
        let lesson = turn.state.view.lesson.clone();
        go_to(turn, &lesson, index);
    }
}

pub fn next_or_finish(turn: &mut Turn) {
    match turn.state.lesson() {
        Some((lesson, index)) if index + 1 == lesson.steps.len() => leave(turn, Tab::Lessons),
        _ => move_by(turn, 1),
    }
}

pub fn leave(turn: &mut Turn, tab: Tab) {
    let mut next = turn.state.snapshot();
    next.pinned = turn.state.own_pin();
    next.view.set(Setting::Lesson(String::new()));
    next.view.set(Setting::Checksum(String::new()));
    next.view.set(Setting::Step(None));
    next.view.set(Setting::Answer(AnswerVisibility::Hidden));
    next.view.set(Setting::Tab(tab));
    turn.commit(Some(Gesture::LeaveLesson), next);
}

pub fn turn_page(turn: &mut Turn, direction: Direction) {
    match (turn.state.lesson(), direction) {
        (Some(_), Direction::Forward) => move_by(turn, 1),
        (Some(_), Direction::Back) => move_by(turn, -1),
        (None, _) => turn.set(Setting::Enlarge(neighbour(turn.state.view.enlarge, direction))),
    }
}

/// The figures form a ring, with the view of them all between the last and the first.
fn neighbour(enlarged: Option<Figure>, direction: Direction) -> Option<Figure> {
    let mut figures = Figure::ALL.to_vec();
    if direction == Direction::Back {
        figures.reverse();
    }
    let next = match figures.iter().position(|&figure| Some(figure) == enlarged) {
        Some(index) => index + 1,
        None => 0,
    };
    figures.get(next).copied()
}
