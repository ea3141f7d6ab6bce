//! Charts of errors, on one or two logarithmic axes.

use super::legend::{Legend, tail};
use crate::frame::PlotArea;
use crate::numbers::{extent, share};
use crate::scene::{Align, Xy, between};
use crate::ticks::{self, Tick, number, widest_label};
use crate::{Paper, Scene};
use layerlab_study::{Chart, Series, Stroke};
use plotters::style::Color;

/// Draws a chart. Points that cannot be trusted are hollow, and the line to them is faint.
pub fn chart(chart: &Chart, paper: Paper) -> Scene {
    let mut scene = Scene::new(paper);
    let dots = || chart.series.iter().flat_map(|series| &series.dots);
    let x_level = |x: f64| if chart.has_linear_x { x } else { x.log10() };
    let range = |levels: Vec<f64>, margin: f64| {
        let [low, high] = extent(&levels);
        let margin = (margin * (high - low)).max(0.5 * (0.8 - (high - low))).max(0.05);
        [low - margin, high + margin]
    };
    let x_range = range(dots().map(|dot| dot.x).chain(chart.x_ticks.iter().copied()).map(x_level).collect(), 0.06);
    let y_range = range(dots().map(|dot| dot.y.log10()).collect(), 0.08);
    let legend = Legend::new(chart, paper);
    let room = paper.height - legend.height_below() - 50.0;
    let y_ticks = if dots().next().is_some() { ticks::logarithmic(y_range, room / 28.0) } else { Vec::new() };
    // Among several guides there is no room for labels, so each has just its slope, at its end.
    let is_crowded = chart.series.iter().filter(|series| series.stroke == Stroke::Guide).count() > 1;
    let frame = PlotArea::inside(
        &scene,
        [
            widest_label(&y_ticks).max(24.0) + 28.0,
            8.0,
            if is_crowded { 22.0 } else { 12.0 },
            40.0 + legend.height_below(),
        ],
    );
    let x_ticks = if chart.x_ticks.is_empty() {
        ticks::logarithmic(x_range, frame.width / 55.0)
    } else {
        let tick = |&x: &f64| Tick { position: share(x_range, x_level(x)), label: number(x, 7) };
        ticks::fitting(chart.x_ticks.iter().map(tick), frame.width)
    };
    frame.x_grid(&mut scene, &x_ticks);
    frame.y_grid(&mut scene, &y_ticks);
    frame.x_axis(&mut scene, &x_ticks);
    frame.y_axis(&mut scene, &y_ticks, tail(&chart.y_label, frame.height + 16.0));
    scene.text(&chart.x_label, [frame.at(0.5, 0.0)[0], frame.bottom() + 30.0], Align::Centre, scene.theme.ink);

    if dots().next().is_none() {
        scene.label("no error above zero", frame.at(0.5, 0.5), Align::Centre);
    }

    let places = |series: &Series| -> Vec<Xy> {
        series.dots.iter().map(|dot| frame.at(share(x_range, x_level(dot.x)), share(y_range, dot.y.log10()))).collect()
    };

    let mut labelled: Vec<Xy> = Vec::new();
    for series in &chart.series {
        let places = places(series);
        draw_series(&mut scene, series, &places);
        if series.stroke == Stroke::Guide
            && let [.., before, last] = &places[..]
        {
            let [x, y] = between(*before, *last, if is_crowded { 1.0 } else { 0.45 });
            if labelled.iter().all(|other| (other[1] - y).abs() > 11.0) {
                let colour = scene.theme.series(series.style);
                if is_crowded {
                    let slope = series.label.rsplit(' ').next().unwrap_or("");
                    scene.text(slope, [x + 6.0, y + 2.0], Align::Left, colour);
                } else {
                    scene.text(&series.label, [x - 4.0, (y + 9.0).min(frame.bottom() - 7.0)], Align::Right, colour);
                }
                labelled.push([x, y]);
            }
        }
    }
    let mut covered: Vec<Xy> = chart.series.iter().map(places).flat_map(|places| along(&places)).collect();
    covered.extend(labelled.iter().flat_map(|&[x, y]| [[x - 25.0, y + 9.0], [x - 50.0, y + 9.0]]));
    legend.draw(&mut scene, frame, &covered);
    scene
}

/// Points on a line, close enough to tell whether the legend would cover it.
fn along(places: &[Xy]) -> Vec<Xy> {
    places
        .windows(2)
        .flat_map(|pair| [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| between(pair[0], pair[1], share)))
        .collect()
}

fn draw_series(scene: &mut Scene, series: &Series, places: &[Xy]) {
    let colour = scene.theme.series(series.style);
    for (pair, dots) in places.windows(2).zip(series.dots.windows(2)) {
        let colour = colour.mix(if dots.iter().any(|dot| dot.is_marked) { 0.3 } else { 1.0 });
        match series.stroke {
            Stroke::Solid => scene.line(pair, colour, 1.8),
            Stroke::Dashed => scene.dashed(pair, colour, 1.8, 6.0),
            Stroke::Guide => scene.dashed(pair, colour, 1.1, 2.0),
            _ => {}
        }
    }
    for (&place, dot) in places.iter().zip(&series.dots) {
        draw_marker(scene, series, place, dot.is_marked);
    }
}

pub(super) fn draw_marker(scene: &mut Scene, series: &Series, place: Xy, is_marked: bool) {
    let colour = scene.theme.series(series.style);
    match series.stroke {
        Stroke::Guide => {}
        Stroke::Rings => scene.marker(place, 0, 6.0, colour, false),
        _ => {
            scene.marker(place, series.style, 3.3, scene.theme.background, true);
            scene.marker(place, series.style, 3.3, colour, !is_marked);
        }
    }
}
