//! The exact motion of an incompressible elliptical drop under the force −ω²**r**. Its velocity
//! stays linear in position, and zero pressure on the edge leaves one equation for the rate of strain.

use glam::DVec2;

use crate::snapshot::Snapshot;

/// Runge–Kutta steps in the drop's shortest time scale.
const STEPS_PER_TIME_SCALE: f64 = 50.0;
const MAX_STEPS: f64 = 1e6;

/// A drop that starts round, with v = `rate`·(−x, y).
pub struct Drop {
    pub radius: f64,
    pub rate: f64,
    pub spring: f64,
}

impl Drop {
    /// The semi-axis along y over the radius. That along x is its inverse.
    pub fn stretch(&self, time: f64) -> f64 {
        let derivative = |state: DVec2| {
            let (stretch, rate) = (state.x, state.y);
            let fourth_power = stretch * stretch * stretch * stretch;
            DVec2::new(
                rate * stretch,
                (rate * rate + self.spring * self.spring) * (1.0 - fourth_power) / (1.0 + fourth_power),
            )
        };
        let steps = (time * self.rate.abs().max(self.spring.abs()) * STEPS_PER_TIME_SCALE).ceil().clamp(1.0, MAX_STEPS);
        let dt = time / steps;
        let mut state = DVec2::new(1.0, self.rate);
        for _ in 0..steps as u32 {
            let first = derivative(state);
            let second = derivative(state + first * (dt / 2.0));
            let third = derivative(state + second * (dt / 2.0));
            let fourth = derivative(state + third * dt);
            state += (first + 2.0 * (second + third) + fourth) * (dt / 6.0);
        }
        state.x
    }

    /// The same ratio for the particles: a uniform ellipse has ⟨y²⟩ = b²/4.
    pub fn measured_stretch(&self, snapshot: &Snapshot) -> f64 {
        let mean_square = snapshot.positions().map(|x| x.y * x.y).sum::<f64>() / snapshot.count() as f64;
        2.0 * mean_square.sqrt() / self.radius
    }
}
