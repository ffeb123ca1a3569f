//! Evenly spaced field lines that do not flicker.
//!
//! As in Jobard & Lefer (1997), a line starts only where there is room, and ends when it comes close to another.
//! There each is a yes or a no, so the least change of field can redraw the picture. Here each is a matter of degree:
//! a line thins away as it is crowded, and crowds later ones only as much as it is there itself.

use glam::Vec2;

use super::plane::{Plane, between, fade_in, scattered};

/// The usual gap between lines, as a fraction of the picture.
pub const SPACING: f32 = 1.0 / 24.0;
/// In spacings from a line: where another has no room and where it has all, to go on and to start.
const ROOM: [[f32; 2]; 2] = [[0.22, 0.55], [0.72, 0.9]];
const SEEDS: usize = 1500;
const STEP: f32 = 0.01;
/// Steps each way from the seed, and those of them over which a line that has not ended thins away.
const STEPS: usize = 170;
const LAST_STEPS: usize = 20;
/// A line crowds itself from this many steps away, so that it ends once it has closed.
const LAG: usize = 4;
/// The strengths at which a line begins to show, and at which it has its full width.
const SHOWN: [f32; 2] = [0.3, 0.8];
const CROWD_CELLS: usize = 128;
const RINGS: usize = 256;

/// A point and the line's strength there, from 0 to 1.
type Knot = (Vec2, f32);

/// How much of a cell's room is taken, for going on and for starting. Lines add up, but the knots of one do not.
#[derive(Clone, Copy, Default)]
struct Taken {
    by_earlier: Vec2,
    by_latest: Vec2,
    latest: u32,
}

struct Crowd {
    cells: Vec<Taken>,
    /// The number of the line that is being traced.
    line: u32,
    /// How much room a knot takes in rings of equal area round it.
    shares: Vec<Vec2>,
}

impl Crowd {
    fn new() -> Self {
        let radius = |ring: usize| ROOM[1][1] * ((ring as f32 + 0.5) / RINGS as f32).sqrt();
        let shares = (0..RINGS).map(|ring| 1.0 - Vec2::from(ROOM.map(|edges| fade_in(edges, radius(ring))))).collect();
        Self { cells: vec![Taken::default(); CROWD_CELLS * CROWD_CELLS], line: 0, shares }
    }

    fn room(&self, point: Vec2) -> Vec2 {
        1.0 - between(CROWD_CELLS, point, |cell| self.cells[cell].by_earlier + self.cells[cell].by_latest)
    }

    fn add(&mut self, &(point, strength): &Knot) {
        let (cells, reach) = (CROWD_CELLS as f32, ROOM[1][1] * SPACING);
        let span = |middle: f32| {
            ((middle - reach) * cells + 0.5) as usize..(((middle + reach) * cells + 0.5) as usize).min(CROWD_CELLS)
        };
        for row in span(point.y) {
            let down = (row as f32 + 0.5) / cells - point.y;
            for column in span(point.x) {
                let across = (column as f32 + 0.5) / cells - point.x;
                let Some(share) =
                    self.shares.get(((across * across + down * down) * RINGS as f32 / (reach * reach)) as usize)
                else {
                    continue;
                };
                let taken = &mut self.cells[row * CROWD_CELLS + column];
                if taken.latest != self.line {
                    *taken = Taken {
                        by_earlier: taken.by_earlier + taken.by_latest,
                        by_latest: Vec2::ZERO,
                        latest: self.line,
                    };
                }
                taken.by_latest = taken.by_latest.max(share * strength);
            }
        }
    }

    /// Half a line, without its seed. The knots nearest the seed are left for the caller to add.
    fn trace(&mut self, plane: &Plane, (seed, mut strength): Knot, step: f32) -> Vec<Knot> {
        let mut knots = Vec::new();
        for (index, (point, firmness)) in plane.follow(seed, step).take(STEPS).enumerate() {
            let left = (STEPS - 1 - index) as f32 / LAST_STEPS as f32;
            strength = strength.min(firmness).min(self.room(point).x).min(left);
            knots.push((point, strength));
            if strength <= SHOWN[0] {
                break;
            }
            if index >= 2 * LAG {
                self.add(&shown(knots[index - LAG]));
            }
        }
        knots.iter().skip(LAG).rev().take(LAG).for_each(|knot| self.add(&shown(*knot)));
        knots
    }
}

fn shown((point, strength): Knot) -> Knot {
    (point, fade_in(SHOWN, strength))
}

/// Each line's points, with its width at each from 0 to 1.
pub fn field_lines(plane: &Plane) -> Vec<Vec<[f32; 3]>> {
    let mut crowd = Crowd::new();
    let line = |point: Vec2| {
        let seed = (point, crowd.room(point).y.min(plane.direction(point)?.1));
        if seed.1 <= SHOWN[0] {
            return None;
        }
        crowd.line += 1;
        let [ahead, behind] = [STEP, -STEP].map(|step| crowd.trace(plane, seed, step));
        let middle = ahead.iter().take(LAG).chain(behind.iter().take(LAG)).chain([&seed]);
        middle.for_each(|knot| crowd.add(&shown(*knot)));
        let knots = behind.into_iter().rev().chain([seed]).chain(ahead).map(shown);
        Some(knots.map(|(point, width)| point.extend(width).into()).collect())
    };
    scattered().take(SEEDS).filter_map(line).collect()
}
