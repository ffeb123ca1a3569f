//! Changes on the way. Each edits a copy of the particles, from which the engine starts afresh.

use glam::DVec3;

use super::step::{Iteration, PROJECTION_CAP};
use super::{Run, State};
use crate::Error;
use crate::case::Case;
use crate::case::events::{Action, Brush};
use crate::engine::{Convergence, Domain, Pass};
use crate::physics::cleaning::psi_inertia;
use crate::physics::{Particle, Record, Vec3};

/// The mean divergence errors that count as round-off in single and double precision.
const ROUND_OFF: [f64; 2] = [2e-7, 1e-14];

/// Adds one dab of a brush. All but dye fade smoothly to nothing at `radius`.
fn dab(particles: &mut [Particle<f64>], domain: &Domain, brush: Brush, centre: DVec3, radius: f64, push: DVec3) {
    let around_centre = Domain { origin: centre - domain.period / 2.0, ..*domain };
    for particle in particles.iter_mut().filter(|particle| particle.free == 1.0) {
        let offset = (around_centre.wrap(particle.x.into()) - centre) / radius;
        let inside = (1.0 - offset.length_squared()).max(0.0);
        let weight = inside * inside;
        match brush {
            // A radial field has no curl, so it is all divergence and cleaning can remove it whole.
            Brush::Inject => particle.b += Vec3::of(offset * (weight * push.x)),
            Brush::Stir => particle.v += Vec3::of(push * weight),
            Brush::Heat => particle.u += weight * push.x.abs(),
            // A hard edge, as nothing will ever sharpen a soft one.
            Brush::Dye if inside > 0.0 => particle.dye = push.x,
            Brush::Dye => {}
        }
    }
}

impl State {
    /// Counts ψ's energy as lost, and removes ψ.
    fn discard_psi(&mut self, case: &Case) {
        for particle in &mut self.particles {
            self.clock.lost += 0.5 * psi_inertia(&case.method, particle.m, particle.rho) * particle.chi * particle.chi;
            particle.chi = 0.0;
        }
    }

    /// Clears all that the next evaluation derives, so that none of it outlives a change of method.
    fn discard_rates(&mut self) {
        for particle in &mut self.particles {
            let Particle { x, h, v, u, b, rho, alpha, alpha_b, m, omega, chi, az, free, id, dye, .. } = *particle;
            let blank = Particle::zeroed();
            *particle = Particle { x, h, v, u, b, rho, alpha, alpha_b, m, omega, chi, az, free, id, dye, ..blank };
        }
    }
}

impl Run {
    /// Carries out the next event of the case, where the run stands.
    pub(super) async fn apply_next_event(&mut self) -> Result<(), Error> {
        let action = self.case.events[self.events_done].action.clone();
        if action == Action::Clean {
            self.engine.run(Pass::Aim(self.clock.time));
            // Gas may have gone into a sink since the last survey.
            self.engine.run(Pass::Survey);
            let time = self.clock.time;
            let convergence =
                Convergence { tolerance: ROUND_OFF[usize::from(self.backend.is_double())], cap: PROJECTION_CAP };
            let report = Iteration::projection(convergence).run(&mut *self.engine, 64).await?;
            self.absorb(report);
            self.clock.time = time;
        }
        let mut state = self.state_here().await?;
        let mut in_force = self.in_force.clone();
        match &action {
            Action::Clean => state.discard_psi(&in_force),
            Action::Stroke { brush, centre, radius, push } => {
                dab(&mut state.particles, &in_force.domain, *brush, *centre, *radius, *push)
            }
            Action::Set(changes) => in_force = in_force.adjusted(changes)?,
        }
        if !in_force.method.cleaning.has_waves() {
            state.discard_psi(&in_force);
        }
        state.discard_rates();
        let (engine, report) = super::start::evaluate(&in_force, &self.backend, state, &[Pass::Refresh])
            .await
            .map_err(|error| match error {
                Error::Input(reason) => {
                    Error::Unstable { time: self.clock.time, reason: format!("after a change on the way, {reason}") }
                }
                error => error,
            })?;
        (self.engine, self.in_force, self.landed) = (engine, in_force, None);
        self.events_done += 1;
        // A GPU's clock is a little coarser than the time that an event names.
        let time = self.clock.time;
        self.absorb(report);
        self.clock.time = time;
        Ok(())
    }
}
