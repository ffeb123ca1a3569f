//! The disordered particles that are timed.

use std::f64::consts::PI;

use glam::{DVec3, UVec3};

use crate::Error;
use crate::case::Case;
use crate::physics::{Particle, Vec3};
use crate::simulation::Run;
use crate::simulation::initial::solve_density;

pub struct State {
    case: Case,
    particles: Vec<Particle<f64>>,
    time: f64,
}

fn numbered(particles: impl Iterator<Item = Particle<f64>>) -> Vec<Particle<f64>> {
    particles.zip(0..).map(|(particle, id)| Particle { id: f64::from(id), ..particle }).collect()
}

impl State {
    /// The vortex at a time by which its shocks have disordered it, on the fastest engine at hand.
    pub async fn vortex(dimensions: usize, is_small: bool) -> Result<Self, Error> {
        let n = if dimensions == 2 { 128 } else { 68 };
        Self::vortex_of(dimensions, if is_small { n / 4 } else { n }).await
    }

    /// The same with about ten thousand particles.
    #[cfg(not(target_arch = "wasm32"))]
    pub async fn tile(dimensions: usize) -> Result<Self, Error> {
        Self::vortex_of(dimensions, if dimensions == 2 { 93 } else { 27 }).await
    }

    async fn vortex_of(dimensions: usize, n: u32) -> Result<Self, Error> {
        let (problem, time) = if dimensions == 2 { ("orszag-tang", 0.4) } else { ("orszag-tang-3d", 0.3) };
        Self::after(&format!("problem={problem}&n={n}&scheme=thesis"), time).await
    }

    async fn after(link: &str, time: f64) -> Result<Self, Error> {
        let case = Case::from_link(link)?;
        let mut run = Run::start(&case).await?;
        run.run_to(time).await?;
        Ok(Self { particles: run.snapshot().await?.particles, case, time })
    }

    fn in_box(&self, size: DVec3, is_periodic: bool) -> Result<Case, Error> {
        let dimensions = self.case.method.dimensions;
        let [min, max] = [DVec3::ZERO, size].map(|corner| format!("{:?}", &corner.to_array()[..dimensions]));
        let (name, periodic) = (self.case.name(), vec![is_periodic; dimensions]);
        Case::from_problem_file(&format!(
            "extends = '{name}'\ndefaults.scheme = 'thesis'\nbox = {{ min = {min}, max = {max}, periodic = {periodic:?} }}"
        ))
    }

    /// Copies of the vortex, side by side.
    pub fn tiled(&self, [columns, rows, layers]: [u32; 3]) -> Result<Self, Error> {
        let period = self.case.domain.period;
        let places =
            (0..columns * rows * layers).map(|tile| [tile % columns, tile / columns % rows, tile / (columns * rows)]);
        let copies = places.map(|place| Vec3::of(UVec3::from(place).as_dvec3() * period)).flat_map(|shift| {
            self.particles.iter().map(move |particle| Particle { x: particle.x + shift, ..*particle })
        });
        let case = self.in_box(UVec3::new(columns, rows, layers).as_dvec3() * period, true)?;
        Ok(Self { case, particles: numbered(copies), time: self.time })
    }

    /// Copies that hold about so many particles, in a box that is about a square or a cube.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn tiled_to(&self, particles: f64) -> Result<Self, Error> {
        let (copies, depth) = (particles / self.particles.len() as f64, self.case.domain.period.z);
        let side = if depth > 0.0 { libm::cbrt(copies * depth) } else { copies.sqrt() }.round().max(1.0);
        let layers = if depth > 0.0 { (copies / (side * side)).round().max(1.0) } else { 1.0 };
        self.tiled([side as u32, side as u32, layers as u32])
    }

    /// The flat vortex wrapped into a ring by the exponential map, which keeps every neighbourhood's
    /// shape and makes h grow thirtyfold from the inner edge to the outer. The gas is at rest, at its old pressure.
    pub async fn graded(&self) -> Result<Self, Error> {
        let strip = self.tiled([2, 2, 1])?.particles.into_iter().filter(|particle| PI * particle.x.x < libm::log(30.0));
        let mapped = strip.map(|particle| {
            let (radius, angle) = (libm::exp(PI * particle.x.x) / PI, PI * particle.x.y);
            let (x, scale) = (Vec3::of(DVec3::new(libm::cos(angle), libm::sin(angle), 0.0) * radius), PI * radius);
            Particle { x, v: Vec3::of(DVec3::ZERO), h: particle.h * scale, u: particle.u * scale * scale, ..particle }
        });
        let case = self.in_box(DVec3::ONE, false)?.with([("courant", "0.02")])?;
        Ok(Self { particles: solve_density(&case, case.domain, &numbered(mapped)).await?, case, time: self.time })
    }

    /// `settings` choose the engine, as in a link.
    pub async fn start(&self, settings: &str) -> Result<Run, Error> {
        let case = self.case.with(settings.split('&').filter_map(|pair| pair.split_once('=')))?;
        Run::from_particles(&case, self.particles.clone(), Vec::new(), self.time).await
    }
}

#[test]
fn copies_of_a_slab_make_a_near_cube_of_the_same_gas() {
    let heat_and_count = async |state: &State| {
        let particles = state.start("engine=cpu").await?.snapshot().await?.particles;
        Ok::<_, Error>((particles.iter().map(|own| own.rho * own.u).sum::<f64>(), particles.len() as f64))
    };
    let tile = pollster::block_on(State::after("problem=orszag-tang-3d&n=14", 0.02)).unwrap();
    let copies = tile.tiled_to(12.0 * tile.particles.len() as f64).unwrap();
    let [one, all] = [&tile, &copies].map(|state| pollster::block_on(heat_and_count(state)).unwrap());
    assert_eq!(all.1, 12.0 * one.1);
    assert!((all.0 / one.0 - 12.0).abs() < 0.01 && (copies.case.domain.period.z - 2.0).abs() < 0.2);
}
