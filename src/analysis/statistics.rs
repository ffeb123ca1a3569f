//! All that is measured of a flow at one time, and its average over times.

use std::f64::consts::PI;

use serde::Serialize;

use super::grid::Grid;
use super::pdf::{Bins, DENSITY_BINS, FIELD_BINS, pdfs};
use super::spectrum;
use crate::Error;
use crate::case::Case;
use crate::case::units::{Measure, Written};
use crate::physics::eos::sound_squared;
use crate::physics::time_step::own_speed;
use crate::physics::{Particle, Resistivity, Viscosity};
use crate::snapshot::Snapshot;

/// The rms Mach and Alfvénic Mach numbers, the effective Re, Rm and Pm, and the rms Alfvén speed.
pub const NUMBERS: [&str; 6] = ["mach", "alfven_mach", "reynolds", "magnetic_reynolds", "prandtl", "alfven_speed"];

/// Spectra, PDFs and Mach and Reynolds numbers.
#[derive(Clone, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Statistics {
    /// One for each of `NUMBERS`, or NaN where it has no meaning.
    pub numbers: Vec<f64>,
    /// The kinetic energy in each shell of k, from 0 waves a box.
    pub kinetic: Vec<f64>,
    /// The magnetic energy in each shell.
    pub magnetic: Vec<f64>,
    /// Points of the PDF of ln(ρ/ρ₀).
    pub density_pdf: Vec<[f64; 2]>,
    /// Points of the PDF of log₁₀ B².
    pub field_pdf: Vec<[f64; 2]>,
}

fn ratio(above: f64, below: f64) -> f64 {
    if below > 0.0 { above / below } else { f64::NAN }
}

/// The viscosity and resistivity that the artificial terms amount to in compression (Meru & Bate
/// 2012; Tricco's thesis, appendix C).
fn diffusivities(snapshot: &Snapshot, particle: &Particle<f64>, div_v: f64) -> [f64; 2] {
    let (method, h) = (&snapshot.method, particle.h);
    let speed = own_speed(method, particle);
    let quadratic = 9.0 / (35.0 * PI) * method.constants.beta * div_v.abs() * h * h;
    [62.0 / 525.0 * particle.alpha * h * speed + quadratic, 0.5 * particle.alpha_b * h * speed]
}

/// Each particle's artificial viscosity and resistivity, as if it were being compressed.
pub fn artificial_diffusivities(snapshot: &Snapshot) -> Vec<[f64; 2]> {
    let each = snapshot.particles.iter().zip(&snapshot.scratch);
    each.map(|(particle, scratch)| diffusivities(snapshot, particle, scratch.div_v)).collect()
}

/// Mach numbers and the Alfvén speed are the rms, by mass, of their local values. The others have the rms speed, and half the box as the driving scale. A
/// diffusivity is the physical one if that is set, and else the artificial one's mean over converging particles.
fn numbers(case: &Case, snapshot: &Snapshot) -> Vec<f64> {
    let method = &snapshot.method;
    let sum = |term: &dyn Fn(&Particle<f64>) -> f64| {
        snapshot.each().map(|particle| particle.m * term(&particle)).sum::<f64>()
    };
    let (mass, motion) = (sum(&|_| 1.0), sum(&|particle| particle.v.length_squared()));
    let mach = sum(&|particle| ratio(particle.v.length_squared(), sound_squared(method, particle.rho, particle.u)));
    let alfven = sum(&|particle| particle.b.length_squared() / particle.rho);
    let alfven_mach = sum(&|particle| ratio(particle.rho * particle.v.length_squared(), particle.b.length_squared()));
    let converging = snapshot.particles.iter().zip(&snapshot.scratch).filter(|(_, scratch)| scratch.div_v < 0.0);
    let [count, viscosity, resistivity] = converging.fold([0.0; 3], |sums, (particle, scratch)| {
        let [viscosity, resistivity] = diffusivities(snapshot, particle, scratch.div_v);
        [sums[0] + 1.0, sums[1] + viscosity, sums[2] + resistivity]
    });
    let viscosity = if method.viscosity == Viscosity::None { f64::NAN } else { viscosity };
    // These have no α_B.
    let resistivity = if matches!(method.resistivity, Resistivity::Shear | Resistivity::Relative | Resistivity::None) {
        f64::NAN
    } else {
        resistivity
    };
    let chosen = |physical: f64, artificial: f64| if physical > 0.0 { physical } else { ratio(artificial, count) };
    let viscosity = chosen(method.constants.shear_viscosity, viscosity);
    let resistivity = chosen(method.constants.ohmic, resistivity);
    let stirring = ratio(motion, mass).sqrt() * 0.5 * (case.bounds[1] - case.bounds[0]).max_element();
    vec![
        ratio(mach, mass).sqrt(),
        ratio(alfven_mach, mass).sqrt(),
        ratio(stirring, viscosity),
        ratio(stirring, resistivity),
        ratio(viscosity, resistivity),
        ratio(alfven, mass).sqrt(),
    ]
}

impl Statistics {
    /// In the units that files have.
    pub(crate) fn of(case: &Case, snapshot: &Snapshot) -> Result<Self, Error> {
        let (grid, [density, field]) = (Grid::of(case, snapshot)?, pdfs(case, snapshot));
        let field_bins = Bins::for_field(snapshot);
        let measured = Self {
            numbers: numbers(case, snapshot),
            kinetic: spectrum::kinetic(&grid),
            magnetic: spectrum::magnetic(&grid),
            density_pdf: density
                .into_iter()
                .enumerate()
                .map(|(bin, value)| [DENSITY_BINS.middle(bin), value])
                .collect(),
            field_pdf: field.into_iter().enumerate().map(|(bin, value)| [field_bins.middle(bin), value]).collect(),
        };
        Ok(measured.converted(Written::CODE, case.written()))
    }

    pub(crate) fn converted(mut self, from: Written, to: Written) -> Self {
        let [speed, field] =
            [Measure::Speed, Measure::Field].map(|measure| to.measure(measure) / from.measure(measure));
        let energy = to.energy().factor / from.energy().factor;
        self.numbers
            .iter_mut()
            .zip(NUMBERS)
            .filter(|(_, name)| *name == "alfven_speed")
            .for_each(|(own, _)| *own *= speed);
        self.kinetic.iter_mut().chain(&mut self.magnetic).for_each(|shell| *shell *= energy);
        self.field_pdf.iter_mut().for_each(|[decade, _]| *decade += 2.0 * libm::log10(field));
        self
    }

    /// Moves the field's PDF onto the bins that another has.
    fn take_bins_of(&mut self, other: &Self) {
        let Some([first, _]) = other.field_pdf.first() else { return };
        let mut moved: Vec<_> = other.field_pdf.iter().map(|[decade, _]| [*decade, 0.0]).collect();
        for [decade, value] in &self.field_pdf {
            let bin = ((decade - first) / FIELD_BINS.width).round() as usize;
            moved[bin.min(other.field_pdf.len() - 1)][1] += value;
        }
        self.field_pdf = moved;
    }

    fn values(&mut self) -> [Vec<&mut f64>; 5] {
        let [density, field] =
            [&mut self.density_pdf, &mut self.field_pdf].map(|pdf| pdf.iter_mut().map(|[_, value]| value).collect());
        [
            self.numbers.iter_mut().collect(),
            self.kinetic.iter_mut().collect(),
            self.magnetic.iter_mut().collect(),
            density,
            field,
        ]
    }
}

/// A time average by the trapezoid rule, since samples need not be evenly spaced.
#[derive(Clone, Default)]
pub struct Average {
    /// The average so far.
    pub mean: Statistics,
    /// The first and the latest time.
    pub span: Option<[f64; 2]>,
    latest: Statistics,
}

impl Average {
    /// Takes in a sample. One from before the latest starts the average afresh.
    pub fn add(&mut self, time: f64, sample: &Statistics) {
        let mut before = std::mem::replace(&mut self.latest, sample.clone());
        let Some([first, last]) = self.span.filter(|[_, last]| time >= *last) else {
            return (self.mean, self.span) = (sample.clone(), Some([time; 2]));
        };
        [&mut self.mean, &mut before].into_iter().for_each(|earlier| earlier.take_bins_of(sample));
        let share = if time > first { (time - last) / (time - first) } else { 1.0 };
        for ((means, olds), news) in self.mean.values().into_iter().zip(before.values()).zip(self.latest.values()) {
            for ((mean, old), new) in means.into_iter().zip(olds).zip(news) {
                // A number that had no meaning at first, as in a gas at rest, starts when it gets one.
                let middle = if old.is_nan() { *new } else { old.midpoint(*new) };
                *mean = if mean.is_nan() { middle } else { *mean + share * (middle - *mean) };
            }
        }
        self.span = Some([first, time]);
    }
}
