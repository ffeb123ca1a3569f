//! Volume-weighted PDFs. The box is cut into cells smaller than every h that reaches them, and the
//! fields are interpolated at each: a uniform grid would lose the dense tail.

use glam::{DVec3, IVec3};

use crate::case::Case;
use crate::physics::Method;
use crate::physics::kernel::{kernel_radius, kernel_shape};
use crate::snapshot::Snapshot;

/// Bins of equal width. A value beyond either end counts in the bin there.
#[derive(Clone, Copy)]
pub struct Bins {
    pub low: f64,
    pub width: f64,
    pub count: usize,
}

/// Of ln(ρ/ρ₀), where ρ₀ is the box's mean density, and of log₁₀ B².
pub const DENSITY_BINS: Bins = Bins { low: -16.125, width: 0.25, count: 161 };
pub const FIELD_BINS: Bins = Bins { low: -28.125, width: 0.25, count: 161 };
/// No cell is cut more often than this.
const DEEPEST: u32 = 60;

impl Bins {
    /// Those of the field. They move by whole steps to a field that is far from 1, as it may be in some units.
    pub fn for_field(snapshot: &Snapshot) -> Self {
        const DECADES_A_STEP: f64 = 8.0;
        let largest = snapshot.each().map(|particle| particle.b.length_squared()).fold(0.0, f64::max);
        let decade = libm::log10(largest);
        let is_held = largest == 0.0 || (-16.0..11.0).contains(&decade);
        let shift = if is_held { 0.0 } else { (decade / DECADES_A_STEP).round() * DECADES_A_STEP };
        Self { low: FIELD_BINS.low + shift, ..FIELD_BINS }
    }

    pub fn middle(&self, bin: usize) -> f64 {
        self.low + (bin as f64 + 0.5) * self.width
    }

    fn of(&self, value: f64) -> usize {
        (((value - self.low) / self.width) as usize).min(self.count - 1)
    }
}

struct Source {
    x: DVec3,
    h: f64,
    weight: f64,
    rho: f64,
    b: DVec3,
}

struct Sampler<'a> {
    method: &'a Method,
    sources: Vec<Source>,
    /// The sources that reach each of the cells being cut, outermost first.
    stack: Vec<u32>,
    mean_density: f64,
    field_bins: Bins,
    volumes: [Vec<f64>; 2],
}

impl Sampler<'_> {
    fn sample(&mut self, x: DVec3, volume: f64, first: usize) {
        let (mut total, mut rho, mut b) = (0.0, 0.0, DVec3::ZERO);
        for source in self.stack[first..].iter().map(|index| &self.sources[*index as usize]) {
            let w = source.weight * kernel_shape(self.method, x.distance(source.x) / source.h);
            (total, rho, b) = (total + w, rho + w * source.rho, b + w * source.b);
        }
        if total > 0.0 {
            self.count(rho / total, b / total, volume);
        }
    }

    fn count(&mut self, rho: f64, b: DVec3, volume: f64) {
        self.volumes[0][DENSITY_BINS.of(libm::log(rho / self.mean_density))] += volume;
        self.volumes[1][self.field_bins.of(libm::log10(b.length_squared()))] += volume;
    }

    /// `parent` is where the stack has the sources that reach the cell that this one was cut from.
    fn cut(&mut self, middle: DVec3, half: DVec3, parent: usize, depth: u32) {
        let (first, radius, mut smallest) = (self.stack.len(), kernel_radius(self.method), f64::MAX);
        for place in parent..first {
            let source = &self.sources[self.stack[place] as usize];
            if ((source.x - middle).abs() - half).max(DVec3::ZERO).length_squared() < (radius * source.h).powi(2) {
                smallest = if source.h < smallest { source.h } else { smallest };
                self.stack.push(self.stack[place]);
            }
        }
        if 2.0 * half.max_element() < smallest || depth == DEEPEST {
            self.sample(middle, libm::exp2(-f64::from(depth)), first);
        } else {
            let along = DVec3::AXES[half.max_position()] * half / 2.0;
            self.cut(middle - along, half - along, first, depth + 1);
            self.cut(middle + along, half - along, first, depth + 1);
        }
        self.stack.truncate(first);
    }
}

/// The PDFs of density and of field, over the part of the box that holds fluid.
pub fn pdfs(case: &Case, snapshot: &Snapshot) -> [Vec<f64>; 2] {
    let (method, weighting, [low, high]) = (&snapshot.method, case.values.weighting, case.bounds);
    let mut sources = Vec::new();
    for particle in &snapshot.particles {
        let (x, support_radius, weight) =
            (DVec3::from(particle.x), kernel_radius(method) * particle.h, weighting.of(method, particle));
        let [first, last] = snapshot.domain.images([x - support_radius, x + support_radius], case.bounds);
        let span = (last - first + 1).max(IVec3::ZERO);
        sources.extend((0..span.element_product()).map(|image| {
            let shift = first + IVec3::new(image % span.x, image / span.x % span.y, image / (span.x * span.y));
            Source {
                x: x + shift.as_dvec3() * snapshot.domain.period,
                h: particle.h,
                weight,
                rho: particle.rho,
                b: particle.b.into(),
            }
        }));
    }
    let volume: f64 = (high - low).to_array()[..method.dimensions].iter().product();
    let mut sampler = Sampler {
        method,
        stack: (0..sources.len() as u32).collect(),
        sources,
        mean_density: snapshot.each().map(|particle| particle.m).sum::<f64>() / volume,
        field_bins: Bins::for_field(snapshot),
        volumes: [vec![0.0; DENSITY_BINS.count], vec![0.0; FIELD_BINS.count]],
    };
    sampler.cut(low.midpoint(high), (high - low) / 2.0, 0, 0);
    // A grid has no sources, and its cells count as they are.
    snapshot.cells.iter().for_each(|cell| sampler.count(cell.rho, cell.b.into(), 1.0));
    let filled = sampler.volumes[0].iter().sum::<f64>().max(f64::MIN_POSITIVE);
    [(0, DENSITY_BINS), (1, FIELD_BINS)]
        .map(|(which, bins)| sampler.volumes[which].iter().map(|volume| volume / filled / bins.width).collect())
}
