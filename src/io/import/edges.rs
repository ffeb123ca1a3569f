//! Finds the box that a file's particles were in, by trying which gives the densities that the file has.

use super::recipe::Recipe;
use super::solve;
use crate::Error;
use crate::case::link::Pairs;
use crate::case::schema::format_number;
use crate::io::dataset::Dataset;
use crate::io::headings::AXES;
use crate::physics::Particle;

/// A file's h counts as ours if it is this close.
pub const SAME_H: f64 = 0.02;
/// A box fits if it gives this share of the particles their own density.
const GOOD_FIT: f64 = 0.99;
/// With more particles than this, many lie too deep inside for any edge to matter.
const MANY: usize = 1000;

/// The number in `low..=high` that has the fewest digits.
pub fn simplest_between(low: f64, high: f64) -> f64 {
    let middle = low.midpoint(high);
    let rounded = (0..17).map(|digits| format!("{middle:.digits$e}").parse().unwrap_or(middle));
    [0.0].into_iter().chain(rounded).find(|value| (low..=high).contains(value)).unwrap_or(middle)
}

/// The mean distance between particles.
pub fn spacing(dataset: &Dataset) -> f64 {
    let dimensions = dataset.dimensions();
    let volume: f64 = (0..dimensions).map(|axis| dataset.extent(axis)).map(|[low, high]| high - low).product();
    libm::pow(volume / dataset.len() as f64, 1.0 / dimensions as f64)
}

/// The simplest box around the particles.
pub fn simplest_box(dataset: &Dataset) -> Vec<[f64; 2]> {
    let reach = 0.7 * spacing(dataset);
    let around = |[low, high]: [f64; 2]| [simplest_between(low - reach, low), simplest_between(high, high + reach)];
    (0..dataset.dimensions()).map(|axis| around(dataset.extent(axis))).collect()
}

/// The spacing of a lattice with as many particles, which fills a box half a spacing wider on each side.
fn cell_size(dataset: &Dataset) -> f64 {
    let dimensions = dataset.dimensions();
    let sides: Vec<_> = (0..dimensions).map(|axis| dataset.extent(axis)).map(|[low, high]| high - low).collect();
    let better = |cell: f64, _| {
        libm::pow(sides.iter().map(|side| side + cell).product::<f64>() / dataset.len() as f64, 1.0 / dimensions as f64)
    };
    (0..30).fold(0.0, better)
}

/// The box that the gas would fill evenly, from the mean and the spread of its volume. Its ends need not be round.
pub fn filled_box(dataset: &Dataset) -> Vec<[f64; 2]> {
    let (dimensions, rows) = (dataset.dimensions(), || 0..dataset.len());
    let volume = |row: usize| match ["m", "rho", "h"].map(|name| dataset.value(name, row)) {
        [Some(m), Some(rho), _] => m / rho,
        [.., h] => h.unwrap_or(1.0).powi(dimensions as i32),
    };
    let mean = |value: &dyn Fn(usize) -> f64| {
        rows().map(|row| volume(row) * value(row)).sum::<f64>() / rows().map(volume).sum::<f64>()
    };
    let cell = cell_size(dataset);
    let rounded = |end: f64| {
        let [rough, fine] = [0.1, 0.01].map(|share| simplest_between(end - share * cell, end + share * cell));
        if format!("{rough:.0e}").parse() == Ok(rough) { rough } else { fine }
    };
    let ends = |axis: usize| {
        let (x, [low, high]) = (&dataset.columns[AXES[axis]], dataset.extent(axis));
        let middle = mean(&|row| x[row]);
        // Each particle stands for a cell, which adds its own spread.
        let half = 0.5 * (12.0 * mean(&|row| (x[row] - middle).powi(2)) + cell * cell).sqrt();
        // A particle at the very end would be wrapped to the other.
        let beyond =
            [simplest_between(low - 0.03 * cell, low), simplest_between(high + 0.01 * cell, high + 0.03 * cell)];
        let [first, last] = [rounded(middle - half), rounded(middle + half)];
        [if first <= low { first } else { beyond[0] }, if last > high { last } else { beyond[1] }]
    };
    (0..dimensions).map(ends).collect()
}

/// Whether a particle has the density, or else the h, that the file gives it. Codes differ in what they call h.
fn fits(dataset: &Dataset, particle: &Particle<f64>) -> bool {
    match ["rho", "h"].map(|name| dataset.value(name, particle.id as usize)) {
        [Some(rho), _] => (rho / particle.rho - 1.0).abs() < SAME_H * dataset.dimensions() as f64,
        [None, h] => h.is_some_and(|h| (h / particle.h - 1.0).abs() < SAME_H),
    }
}

/// One box, with the particles as it makes them.
pub struct Trial<'a> {
    pub recipe: Recipe<'a>,
    pub solved: Result<Vec<Particle<f64>>, Error>,
    fit: f64,
}

pub struct Search<'a> {
    pub dataset: &'a Dataset,
    pub guesses: &'a [Particle<f64>],
    /// Only those that change no result.
    pub settings: Pairs,
    /// `simplest_box` and `filled_box`, in the file's units.
    pub boxes: [Vec<[f64; 2]>; 2],
}

impl Search<'_> {
    async fn trial<'a>(&self, recipe: Recipe<'a>) -> Result<Trial<'a>, Error> {
        let solved = solve(&recipe.case(&self.settings)?, self.guesses).await;
        let fitting = solved.iter().flatten().filter(|particle| fits(self.dataset, particle)).count();
        Ok(Trial { recipe, solved, fit: fitting as f64 / self.guesses.len() as f64 })
    }

    /// With free edges, the particles at the ends of a periodic axis lack neighbours, and so have the wrong density.
    fn seems_periodic(&self, free: &[Particle<f64>], axis: usize) -> bool {
        let extents: Vec<_> = (0..self.dataset.dimensions()).map(|axis| self.dataset.extent(axis)).collect();
        let depth = |guess: &Particle<f64>, axis: usize| {
            let x = glam::DVec3::from(guess.x)[axis];
            (x - extents[axis][0]).min(extents[axis][1] - x) / guess.h
        };
        let is_on_face = |guess: &Particle<f64>| {
            (0..extents.len()).all(|own| if own == axis { depth(guess, own) < 0.5 } else { depth(guess, own) > 1.5 })
        };
        let on_face = || free.iter().zip(self.guesses).filter(|(_, guess)| is_on_face(guess));
        2 * on_face().filter(|(particle, _)| fits(self.dataset, particle)).count() <= on_face().count()
    }

    async fn find_box<'a>(&self, free: Trial<'a>) -> Result<(Trial<'a>, Option<String>), Error> {
        let note = "The file names no box, so its edges are free; periodic_x=1 xmin=… xmax=… and the like set one.";
        let solved = match &free.solved {
            _ if free.fit > GOOD_FIT => return Ok((free, None)),
            Ok(solved)
                if free.fit > 0.05 || (solved.len() < MANY && (self.dataset.has("h") || self.dataset.has("rho"))) =>
            {
                solved
            }
            _ => return Ok((free, Some(note.into()))),
        };
        let dimensions = self.dataset.dimensions();
        let some = [0, 1, 2].map(|axis| axis < dimensions && self.seems_periodic(solved, axis));
        let mut choices = vec![some, [0, 1, 2].map(|axis| axis < dimensions)];
        choices.dedup();
        let mut best: Option<Trial> = None;
        for (periodic, corners) in
            choices.iter().flat_map(|axes| self.boxes.iter().map(move |corners| (*axes, corners)))
        {
            if periodic.contains(&true) && best.as_ref().is_none_or(|best| best.fit <= GOOD_FIT) {
                let trial = self.trial(Recipe { periodic, corners: corners.clone(), ..free.recipe.clone() }).await?;
                best = best.filter(|best| best.fit >= trial.fit).or(Some(trial));
            }
        }
        // A box whose ends are a little off still mends most of what free edges spoil.
        let Some(best) = best.filter(|best| best.fit > GOOD_FIT || 1.0 - best.fit < (1.0 - free.fit) / 5.0) else {
            return Ok((free, Some(note.into())));
        };
        let side = |axis: usize| {
            let [low, high] = best.recipe.corners[axis].map(format_number);
            format!("{} from {low} to {high}", AXES[axis])
        };
        let sides: Vec<_> = (0..dimensions).filter(|axis| best.recipe.periodic[*axis]).map(side).collect();
        let note = format!(
            "The file names no box, but its densities fit one that is periodic in {}; xmin=… and the like correct it.",
            sides.join(", ")
        );
        Ok((best, Some(note)))
    }

    async fn doubt_box<'a>(&self, stated: Trial<'a>) -> Result<(Trial<'a>, Option<String>), Error> {
        let dataset = self.dataset;
        let is_outside = |axis: usize| {
            let [first, last] = dataset.extent(axis);
            dataset.periodic[axis].is_some_and(|[low, high]| (low - first).max(last - high) > 0.01 * (high - low))
        };
        let overflows = (0..dataset.dimensions()).any(is_outside);
        if dataset.is_dump && (stated.fit < 0.9 || dataset.may_have_idle_box) {
            let free = Recipe { periodic: [false; 3], corners: self.boxes[0].clone(), ..stated.recipe.clone() };
            let free = self.trial(free).await?;
            let margin = if dataset.may_have_idle_box { 0.0 } else { 0.05 };
            if (overflows && stated.fit < 0.9) || free.fit >= stated.fit + margin {
                let why = if overflows { "particles lie outside it" } else { "the densities show no sign of it" };
                let note = format!(
                    "The header gives a box, but {why}, so the edges are free. Phantom up to 1.3 wrote one for every run. periodic_x=1 xmin=… xmax=… and the like set one."
                );
                return Ok((free, Some(note)));
            }
        }
        let is_free = |axis: &usize| !stated.recipe.periodic[*axis] && !stated.recipe.walls[*axis];
        let free: Vec<_> = (0..dataset.dimensions()).filter(is_free).map(|axis| AXES[axis]).collect();
        let note = match (overflows, &free[..]) {
            (true, _) => Some("Particles that lie outside the periodic box were wrapped into it.".into()),
            (false, []) => None,
            (false, free) => {
                Some(format!("The file gives no box along {}, so the edges there are free.", free.join(" and ")))
            }
        };
        Ok((stated, note))
    }

    /// The box that suits the file best, and a note if that is not plainly the one that it names.
    pub async fn best<'a>(&self, recipe: Recipe<'a>) -> Result<(Trial<'a>, Option<String>), Error> {
        let first = self.trial(recipe).await?;
        match (first.recipe.periodic.contains(&true), first.recipe.walls.contains(&true) || self.dataset.knows_box) {
            (true, _) => self.doubt_box(first).await,
            (false, true) => Ok((first, None)),
            (false, false) => self.find_box(first).await,
        }
    }
}
