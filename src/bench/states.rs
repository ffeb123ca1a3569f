//! The disordered particles that are timed.

use std::f64::consts::PI;

use glam::DVec3;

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
        let (problem, n, time) = if dimensions == 2 { ("orszag-tang", 128, 0.4) } else { ("orszag-tang-3d", 68, 0.3) };
        let case = Case::from_link(&format!("problem={problem}&n={}", if is_small { n / 4 } else { n }))?;
        let mut run = Run::start(&case).await?;
        run.run_to(time).await?;
        Ok(Self { particles: run.snapshot().await?.particles, case, time })
    }

    fn in_box(&self, size: [u32; 2], is_periodic: bool) -> Result<Case, Error> {
        let [x, y] = size;
        Case::from_problem_file(&format!(
            "extends = 'orszag-tang'\nbox = {{ min = [0, 0], max = [{x}, {y}], periodic = [{is_periodic}, {is_periodic}] }}"
        ))
    }

    /// Copies of the flat vortex, side by side.
    pub fn tiled(&self, [columns, rows]: [u32; 2]) -> Result<Self, Error> {
        let shifts = (0..columns * rows).map(|tile| Vec3::new((tile % columns).into(), (tile / columns).into(), 0.0));
        let copies = shifts.flat_map(|shift| {
            self.particles.iter().map(move |particle| Particle { x: particle.x + shift, ..*particle })
        });
        Ok(Self { case: self.in_box([columns, rows], true)?, particles: numbered(copies), time: self.time })
    }

    /// The flat vortex wrapped into a ring by the exponential map, which keeps every neighbourhood's
    /// shape and makes h grow thirtyfold from the inner edge to the outer. The gas is at rest, at its old pressure.
    pub async fn graded(&self) -> Result<Self, Error> {
        let strip = self.tiled([2, 2])?.particles.into_iter().filter(|particle| PI * particle.x.x < libm::log(30.0));
        let mapped = strip.map(|particle| {
            let (radius, angle) = (libm::exp(PI * particle.x.x) / PI, PI * particle.x.y);
            let (x, scale) = (Vec3::of(DVec3::new(libm::cos(angle), libm::sin(angle), 0.0) * radius), PI * radius);
            Particle { x, v: Vec3::of(DVec3::ZERO), h: particle.h * scale, u: particle.u * scale * scale, ..particle }
        });
        let case = self.in_box([1, 1], false)?.with([("courant", "0.02")])?;
        Ok(Self { particles: solve_density(&case, case.domain, &numbered(mapped)).await?, case, time: self.time })
    }

    /// `settings` choose the engine, as in a link.
    pub async fn start(&self, settings: &str) -> Result<Run, Error> {
        let case = self.case.with(settings.split('&').filter_map(|pair| pair.split_once('=')))?;
        Run::from_particles(&case, self.particles.clone(), Vec::new(), self.time).await
    }
}
