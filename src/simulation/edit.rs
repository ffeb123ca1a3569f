//! Changes on the way. Each edits a copy of the particles, from which the engine starts afresh.

use glam::DVec3;

use super::{Run, State};
use crate::Error;
use crate::case::Case;
use crate::case::events::{Action, Brush};
use crate::engine::{Domain, Pass};
use crate::physics::cleaning::psi_inertia;
use crate::physics::sensing::senses_conductivity;
use crate::physics::{Particle, Record, Vec3};

/// Adds one dab of a brush. All but dye fade smoothly to nothing at `radius`.
fn dab(particle: &mut Particle<f64>, domain: &Domain, brush: Brush, centre: DVec3, radius: f64, push: DVec3) {
    let around_centre = Domain { origin: centre - domain.period / 2.0, ..*domain };
    if particle.free == 1.0 {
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
        let mut lost = self.clock.lost;
        self.edit(case, |particle| {
            lost += 0.5 * psi_inertia(&case.method, particle.m, particle.rho) * particle.chi * particle.chi;
            particle.chi = 0.0;
        });
        self.clock.lost = lost;
    }

    /// Clears all that the next evaluation derives, so that none of it outlives a change of method.
    fn discard_rates(&mut self, case: &Case) {
        for particle in &mut self.particles {
            let Particle { x, h, v, u, b, rho, alpha, alpha_b, m, omega, chi, az, free, id, dye, .. } = *particle;
            let alpha_u = if senses_conductivity(&case.method) { particle.alpha_u } else { 0.0 };
            let blank = Particle {
                alpha_u,
                remainder: particle.remainder,
                overweight: particle.overweight,
                ..Particle::zeroed()
            };
            *particle = Particle { x, h, v, u, b, rho, alpha, alpha_b, m, omega, chi, az, free, id, dye, ..blank };
        }
    }
}

impl Run {
    /// Carries out the event that is due, where the run stands.
    pub(super) async fn apply_next_event(&mut self) -> Result<(), Error> {
        self.bring_due_event_forward()?;
        let action = self.case.action_of(self.events_done);
        let mut state = if action == Action::Clean { self.cleaned().await? } else { self.state_here().await? };
        let mut in_force = self.in_force.clone();
        match &action {
            Action::Clean => state.discard_psi(&in_force),
            Action::Stroke { brush, centre, radius, push } => {
                state.edit(&in_force, |particle| dab(particle, &in_force.domain, *brush, *centre, *radius, *push))
            }
            Action::Set(changes) => in_force = in_force.adjusted(changes)?,
        }
        if !in_force.method.cleaning.has_waves() {
            state.discard_psi(&in_force);
        }
        state.discard_rates(&in_force);
        let (engine, report) = super::start::evaluate(&in_force, &self.backend, state, &[Pass::Refresh])
            .await
            .map_err(|error| match error {
                Error::Input(reason) => Error::Unstable {
                    time: self.case.written().time(self.clock.time),
                    reason: format!("after a change on the way, {reason}"),
                },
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
