//! U over space and time as a shaded surface, in parallel projection.

use crate::frame::PlotArea;
use crate::numbers::{extent, share};
use crate::raster::{Raster, Vertex};
use crate::sample::RowVariable;
use crate::scene::{Align, Xy, text_width};
use crate::theme::Palette;
use crate::ticks::{self, Tick, widest_label};
use crate::{Paper, SampledField, Scene};
use plotters::style::{Color, RGBColor};

/// The sides of the box, along x, t and u.
const BOX: [f64; 3] = [2.5, 1.6, 1.0];
const MAX_PIXELS: f64 = 400e3;
/// The box may be stretched by this much to fill its frame.
const MAX_DISTORTION: f64 = 1.3;
/// Seen from the viewer: to the right, upwards, and towards the viewer.
const LIGHT: [f64; 3] = [-0.35, 0.62, 0.7];

/// A time that misses a row by no more than rounding is on it, and so before the jump there.
const SAME_ROW: f64 = 1e-9;
/// Slopes are taken over at least this length, so that a jump too low to be seen is lit like its surroundings.
const SHORTEST_RUN: f64 = 4e-3;
/// Settles the side of an axis's labels where neither side faces away from the box.
const TIE_BREAK: f64 = 1e-6;
/// An axis that is seen end-on has no length to divide by.
const SHORTEST_AXIS: f64 = 1e-9;

type Xyz = [f64; 3];

/// Where the viewer stands, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The turn about the u axis; at 0, x runs to the right and t away from the viewer.
    pub azimuth: f64,
    /// The height above the floor, from 0 to 89.
    pub elevation: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self { azimuth: -18.0, elevation: 24.0 }
    }
}

impl Camera {
    /// The camera moved by these angles. It goes all the way round, but neither below the floor nor over the top.
    #[must_use]
    pub fn turned(self, azimuth: f64, elevation: f64) -> Self {
        Self {
            azimuth: (self.azimuth + azimuth + 180.0).rem_euclid(360.0) - 180.0,
            elevation: (self.elevation + elevation).clamp(0.0, 89.0),
        }
    }
}

fn dot(a: Xyz, b: Xyz) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// From the unit cube to the paper.
struct Projection {
    /// To the right, upwards, and towards the viewer.
    axes: [Xyz; 3],
    centre: Xy,
    /// Across, and upwards.
    scale: Xy,
}

impl Projection {
    fn fitting(camera: Camera, frame: PlotArea) -> Self {
        let (sin, cos) = camera.azimuth.to_radians().sin_cos();
        let (up, out) = camera.elevation.to_radians().sin_cos();
        let axes = [[cos, sin, 0.0], [-sin * up, cos * up, out], [sin * out, -cos * out, up]];
        let size = |axis: Xyz| dot(axis.map(f64::abs), BOX);
        let room = [frame.width / size(axes[0]), frame.height / size(axes[1])];
        Self {
            scale: room.map(|scale| scale.min(MAX_DISTORTION * room[0].min(room[1]))),
            centre: frame.at(0.5, 0.5),
            axes,
        }
    }

    /// The place on the paper, and the nearness to the viewer.
    fn apply(&self, point: Xyz) -> Xyz {
        let [right, up, near] = self.axes.map(|axis| dot(axis, [0, 1, 2].map(|i| (point[i] - 0.5) * BOX[i])));
        [self.centre[0] + self.scale[0] * right, self.centre[1] - self.scale[1] * up, near]
    }

    fn place(&self, point: Xyz) -> Xy {
        let [x, y, _] = self.apply(point);
        [x, y]
    }

    /// The side of the cube, 0 or 1, that is nearer to the viewer along x and along t.
    fn near_sides(&self) -> [f64; 2] {
        [0, 1].map(|i| f64::from(self.axes[2][i] > 0.0))
    }
}

impl SampledField {
    /// Draws U as a shaded surface over x and t. A line on it marks the time `t`, or that ε.
    pub fn surface(&self, paper: Paper, camera: Camera, t: Option<f64>) -> Scene {
        let mut scene = Scene::new(paper);
        let u_ticks = ticks::linear(self.range, paper.height / 75.0);
        let labels = widest_label(&u_ticks).max(18.0);
        let frame = PlotArea::inside(&scene, [labels + 30.0, 8.0, labels + 42.0, 34.0]);
        let projection = Projection::fitting(camera, frame);
        self.draw_box(&mut scene, &projection, &u_ticks);

        // Twice the pixels of an ordinary screen smooth the outline.
        let full = paper.density.max(2.0).min((MAX_PIXELS / (frame.width * frame.height)).sqrt());
        let density = if paper.is_draft { 0.5 * full } else { full };
        let size = [frame.width, frame.height].map(|length| (length * density).ceil() as usize);
        let mut raster = Raster::new(size[0], size[1], Palette::values());
        let vertex = |point: Xyz, brightness: f64| -> Vertex {
            let [x, y, near] = projection.apply(point);
            [(x - frame.left) * density, (y - frame.top) * density, near, point[2], brightness].map(|part| part as f32)
        };
        let thinned = paper.is_draft.then(|| self.thinned());
        thinned.as_ref().unwrap_or(self).shade(&mut raster, &projection, vertex);
        let marked = t.and_then(|t| self.depth.share_of(t)).map_or(Vec::new(), |share| self.cut(share));
        let pieces: Vec<_> = marked.split(|&point| !raster.shows(&vertex(point, 0.0))).collect();
        let covered = PlotArea { width: size[0] as f64 / density, height: size[1] as f64 / density, ..frame };
        covered.image(&mut scene, size, raster.pixels);
        for piece in pieces.into_iter().filter(|piece| piece.len() > 1) {
            scene.line(
                piece.iter().map(|&point| projection.place(point)).collect::<Vec<_>>(),
                RGBColor(232, 98, 20).to_rgba(),
                1.8,
            );
        }
        let bar = PlotArea {
            left: paper.width - labels - 22.0,
            top: 0.22 * paper.height,
            width: 9.0,
            height: 0.5 * paper.height,
        };
        bar.colour_bar(&mut scene, &Palette::values(), &u_ticks, &self.unknown);
        scene
    }

    fn point(&self, row: usize, column: usize) -> Xyz {
        [self.columns[column], self.rows[row], share(self.range, self.values[row * self.columns.len() + column])]
    }

    /// The curve of the surface at a share of the time axis.
    fn cut(&self, y: f64) -> Vec<Xyz> {
        let row = self.rows.partition_point(|&other| other < y - SAME_ROW).clamp(1, self.rows.len() - 1);
        let up = share([self.rows[row - 1], self.rows[row]], y).clamp(0.0, 1.0);
        let point = |column: usize| {
            [self.columns[column], y, (1.0 - up) * self.point(row - 1, column)[2] + up * self.point(row, column)[2]]
        };
        (0..self.columns.len()).map(point).collect()
    }

    /// Strip by strip, since the slope in t jumps from one step to the next.
    fn shade(&self, raster: &mut Raster, projection: &Projection, vertex: impl Fn(Xyz, f64) -> Vertex) {
        let light: Xyz = [0, 1, 2].map(|i| dot(LIGHT, projection.axes.map(|axis| axis[i])));
        let last = self.columns.len() - 1;
        let mut strip: Vec<[Vertex; 2]> = Vec::new();
        for row in 0..self.rows.len() - 1 {
            let edge = |column: usize| {
                let ends = [self.point(row, column), self.point(row + 1, column)];
                let before = self.point(row + 1, column.saturating_sub(1));
                let after = self.point(row + 1, last.min(column + 1));
                let slope = |from: Xyz, to: Xyz, i: usize| {
                    (to[2] - from[2]) * BOX[2] / ((to[i] - from[i]) * BOX[i]).max(SHORTEST_RUN)
                };
                let normal = [-slope(before, after, 0), -slope(ends[0], ends[1], 1), 1.0];
                let lit = dot(normal, light).abs() / dot(normal, normal).sqrt();
                ends.map(|point| vertex(point, 0.62 + 0.46 * lit))
            };
            strip.clear();
            strip.extend((0..=last).map(edge));
            for pair in strip.windows(2) {
                raster.triangle([&pair[0][0], &pair[1][0], &pair[1][1]]);
                raster.triangle([&pair[0][0], &pair[1][1], &pair[0][1]]);
            }
        }
    }

    /// The floor, the two far walls, and the axes along the near edges.
    fn draw_box(&self, scene: &mut Scene, projection: &Projection, u_ticks: &[Tick]) {
        let [near_x, near_t] = projection.near_sides();
        let far_x = 1.0 - near_x;
        let far_t = 1.0 - near_t;
        let grid = scene.theme.grid;
        let length = |i: usize| {
            BOX[i] * (projection.scale[0] * projection.axes[0][i]).hypot(projection.scale[1] * projection.axes[1][i])
        };
        let x_ticks = self.axis.ticks(0.8 * length(0));
        let t_ticks = self.depth.ticks((length(1) / 45.0).max(2.0));
        let mut rule = |points: [Xyz; 3]| scene.line(points.map(|point| projection.place(point)), grid, 1.0);
        let with_ends = |ticks: &[Tick]| ticks.iter().map(|tick| tick.position).chain([0.0, 1.0]).collect::<Vec<_>>();
        for x in with_ends(&x_ticks) {
            rule([[x, near_t, 0.0], [x, far_t, 0.0], [x, far_t, 1.0]]);
        }
        for t in with_ends(&t_ticks) {
            rule([[near_x, t, 0.0], [far_x, t, 0.0], [far_x, t, 1.0]]);
        }
        for u in with_ends(u_ticks) {
            rule([[near_x, far_t, u], [far_x, far_t, u], [far_x, near_t, u]]);
        }

        // The u axis stands in whichever side corner is further left.
        let across = |x: f64, t: f64| projection.place([x, t, 0.0])[0];
        let [x, t] = if across(far_x, near_t) < across(near_x, far_t) { [far_x, near_t] } else { [near_x, far_t] };
        let outward =
            |i: usize, side: f64| [projection.axes[0][i], -projection.axes[1][i]].map(|part| part * (2.0 * side - 1.0));
        let mut labels = Labels { scene, taken: Vec::new() };
        labels.axis(|x| projection.place([x, near_t, 0.0]), outward(1, near_t), &x_ticks, &self.axis.title());
        labels.axis(|u| projection.place([x, t, u]), [-1.0, 0.0], u_ticks, "");
        if self.depth != RowVariable::Nothing {
            labels.axis(|t| projection.place([near_x, t, 0.0]), outward(0, near_x), &t_ticks, self.depth_name());
        }
    }
}

/// Places labels, and leaves out those that would cover another.
struct Labels<'a> {
    scene: &'a mut Scene,
    /// The centre and the width of each label so far.
    taken: Vec<(Xy, f64)>,
}

impl Labels<'_> {
    fn axis(&mut self, place: impl Fn(f64) -> Xy, outward: Xy, ticks: &[Tick], name: &str) {
        let from = place(0.0);
        let to = place(1.0);
        let muted = self.scene.theme.muted;
        self.scene.line([from, to], muted, 1.0);
        // At a right angle to the axis, on the side that faces away from the box.
        let across = [from[1] - to[1], to[0] - from[0]];
        let side = (across[0] * outward[0] + across[1] * outward[1] + TIE_BREAK * across[1]).signum();
        let direction = across.map(|part| side * part / across[0].hypot(across[1]).max(SHORTEST_AXIS));
        let beside =
            |[x, y]: Xy, gap: f64, width: f64| [x + direction[0] * (gap + 0.5 * width), y + direction[1] * (gap + 6.0)];
        for Tick { position, label } in ticks {
            let foot = place(*position);
            let width = text_width(label);
            let at = beside(foot, 6.0, width);
            let is_clear = |(other, its_width): &(Xy, f64)| {
                (at[0] - other[0]).abs() > 0.5 * (width + its_width) + 2.0 || (at[1] - other[1]).abs() > 12.0
            };
            if self.taken.iter().all(is_clear) {
                self.scene.line([foot, [foot[0] + 3.0 * direction[0], foot[1] + 3.0 * direction[1]]], muted, 1.0);
                self.scene.label(label, at, Align::Centre);
                self.taken.push((at, width));
            }
        }
        let reach = extent(&[12.0, direction[0].abs() * widest_label(ticks)])[1];
        self.scene.text(
            name,
            beside(place(0.5), reach + 12.0, 1.4 * text_width(name)),
            Align::Centre,
            self.scene.theme.ink,
        );
    }
}
