//! What is stored for each particle.

use super::{MethodOf, Real, Record, Vec3, record};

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
        /// The rate of χ from ψ diffusion alone.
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
        /// A warm projection's last φ.
        phi,
        /// With matrix gradients: X/m − 1, where X is the particle's weight in the kernel's sum. See `volumes`.
        overweight,
        /// What `monopoles::owed` gave at the last step.
        owed,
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
        /// With matrix gradients: X/m, and m/X.
        weighting,
        inverse_weighting,
        owed,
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
        /// Projection: the search direction, its gradient, and the diagonal preconditioner.
        direction,
        correction: Vec3,
        inverse_diagonal,
        /// Physical diffusion: the particle's `diffusion::Swirl`.
        rotation: Vec3,
        spread,
        fitted_div_v,
        /// With matrix gradients: `freezing::slip_of` the particle.
        slip: Vec3,
        /// 1 for gas that is leaking through held particles.
        leaking,
        /// Where c_h follows the step: `gradients::stiffness_of` the particle, and c_h as last measured.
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

    #[inline(always)]
    pub fn is_held(&self) -> R::Mask {
        self.is_alive() & self.free.below(R::of(0.5))
    }
}

impl<R: Real> Fluid<R> {
    /// The fields that a particle has too, and zero for the rest.
    #[inline(always)]
    pub fn carried_from(particle: &Particle<R>) -> Self {
        let Particle { x, v, b, u, m, rho, chi, alpha, alpha_b, alpha_u, zeta, balsara, owed, .. } = *particle;
        Self { x, v, b, u, m, rho, chi, alpha, alpha_b, alpha_u, zeta, balsara, owed, ..Self::zeroed() }
    }
}

impl<R: Real> Site<R> {
    /// Whether the particle is at the end of its step, and so takes part in the sums.
    #[inline(always)]
    pub fn is_active(&self) -> R::Mask {
        self.particle.is_alive() & self.scratch.remaining.below(R::of(0.5))
    }
}

/// Zeroes what a method has no use for. The GPU stores none of it.
pub fn clear_unused<R: Real>(method: &MethodOf<R>, Site { particle, scratch, .. }: &mut Site<R>) {
    let zero = R::zero();
    if !method.is_individual() {
        (particle.rate, scratch.remaining) = (zero, zero);
    }
    if !method.gravity {
        (particle.zeta, particle.potential) = (zero, zero);
    }
    if !method.balsara {
        particle.balsara = zero;
    }
    if !method.splits_positions() {
        particle.remainder = Vec3::zeroed();
    }
    if !method.warm_start {
        particle.phi = zero;
    }
    if !method.has_matrix() {
        (particle.overweight, scratch.slip) = (zero, Vec3::zeroed());
    }
    if !method.hands_back_tension() {
        particle.owed = zero;
    }
    if !method.has_diffusion() {
        (scratch.rotation, scratch.spread, scratch.fitted_div_v) = (Vec3::zeroed(), zero, zero);
    }
    if !method.holds {
        scratch.leaking = zero;
    }
    if !method.cleans_by_step() {
        (scratch.stiffness, scratch.ch) = (zero, zero);
    }
}
