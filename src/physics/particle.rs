//! What is stored for each particle. Fields are ordered so that WGSL, whose structs are written
//! from these, adds no padding.

use super::{Real, Record, Vec3, record};

record! {
    /// All that outlives a step: with the clock, this is the whole state of a run.
    Particle {
        x: Vec3,
        h,
        v: Vec3,
        u,
        b: Vec3,
        rho,
        dv: Vec3,
        du,
        db: Vec3,
        drho,
        alpha,
        alpha_b,
        dalpha,
        dalpha_b,
        /// Zero once a sink has taken the particle.
        m,
        omega,
        /// χ = ψ/c_h.
        chi,
        /// The rate of χ from ψ diffusion alone. A warm projection has no χ, and keeps its last φ here, as a field
        /// of its own would cost every other run memory.
        dchi,
        alpha_u,
        /// The Euler potential, less that of the uniform background field.
        az,
        /// 1, or 0 for a boundary particle, which coasts with its state held, or for an accreted one.
        free,
        /// The lasting particle number. `f32` holds it exactly up to the particle limit.
        id,
        // The GPU keeps the rest in another buffer, so that a million particles fit in one binding.
        /// Individual steps: 1/Δt as the particle or its neighbours demand it.
        rate,
        /// Gravity: how the softened potential changes with ρ, and that potential itself.
        zeta,
        potential,
        balsara,
        /// Where positions are split: what must be added to `x`, and is too small for single precision to add.
        remainder: Vec3,
        /// A passive tracer, which no step reads or changes.
        dye,
    }
}

record! {
    /// A particle as its neighbours see it: the state predicted for the end of the step. What a GPU's pass
    /// usually loads of a neighbour is one stretch from the start, and the more it loads the longer.
    Fluid {
        x: Vec3,
        m,
        v: Vec3,
        u,
        b: Vec3,
        inverse_h,
        rho,
        /// K = 1/(Ωρ²).
        k,
        /// The cleaning speed c_h.
        ch,
        chi,
        alpha,
        alpha_b,
        alpha_u,
        balsara,
        zeta,
        inverse_rho,
        pressure,
        sound_squared,
    }
}

record! {
    /// Results that one pass leaves for another within a step, or for output.
    Scratch {
        /// The cleaning term's share of dB/dt.
        cleaning: Vec3,
        /// Energy taken from ψ by damping in this step.
        lost,
        /// Individual steps: the time since the particle's step began, and the ticks until it ends.
        elapsed,
        remaining,
        /// |∇×B|
        current,
        div_b,
        div_b_symmetric,
        div_v,
        /// The largest signal speed to any neighbour.
        signal,
        /// Projection: the search direction.
        direction,
        /// Projection's gradient of that direction, or a swirl's rotation. No step needs both at once.
        lent: Vec3,
        /// Projection: the diagonal preconditioner.
        inverse_diagonal,
        /// With `lent` and `div_v`, the particle's `diffusion::Swirl`.
        spread,
        /// Where c_h follows the step: `survey::stiffness_of` the particle, and c_h as last measured.
        stiffness,
        ch,
    }
}

record! {
    /// Everything stored for one particle.
    Site {
        particle: Particle,
        fluid: Fluid,
        scratch: Scratch,
    }
}

impl<R: Real> Particle<R> {
    #[inline(always)]
    pub fn is_alive(&self) -> R::Mask {
        R::zero().below(self.m)
    }
}

impl<R: Real> Fluid<R> {
    /// The fields that a particle has too, and zero for the rest.
    #[inline(always)]
    pub fn carried_from(particle: &Particle<R>) -> Self {
        let Particle { x, v, b, u, m, rho, chi, alpha, alpha_b, alpha_u, zeta, balsara, .. } = *particle;
        Self { x, v, b, u, m, rho, chi, alpha, alpha_b, alpha_u, zeta, balsara, ..Self::zeroed() }
    }
}

impl<R: Real> Site<R> {
    /// Whether the particle is at the end of its step, and so takes part in the sums.
    #[inline(always)]
    pub fn is_awake(&self) -> R::Mask {
        self.particle.is_alive() & self.scratch.remaining.below(R::of(0.5))
    }
}

/// A particle's part in a reduction: four numbers to add up, and four, never negative, to take
/// the largest of.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally<R> {
    pub sum: [R; 4],
    pub max: [R; 4],
}

impl<R: Real> Tally<R> {
    #[inline(always)]
    pub fn nothing() -> Self {
        Self { sum: [R::zero(); 4], max: [R::zero(); 4] }
    }

    /// Sums of a vector and a number.
    #[inline(always)]
    pub fn of(vector: Vec3<R>, number: R) -> Self {
        Self { sum: [vector.x, vector.y, vector.z, number], max: [R::zero(); 4] }
    }

    #[inline(always)]
    pub fn vector(&self) -> Vec3<R> {
        Vec3::new(self.sum[0], self.sum[1], self.sum[2])
    }

    #[inline(always)]
    pub fn merge(mut self, other: Self) -> Self {
        for i in 0..4 {
            self.sum[i] += other.sum[i];
            self.max[i] = self.max[i].max(other.max[i]);
        }
        self
    }
}
