//! Derivatives, and what follows from them before the forces: switches, pressure and χ.

use super::{End, Globals, NeighbourSum, PairSum};
use crate::physics::cleaning::{advance_chi, cleaned_divergence, cleaning_speed};
use crate::physics::conductivity::conductivity_switch;
use crate::physics::derivatives::{
    difference_curl, difference_gradient, difference_weight, laplacian, summed_expansion,
};
use crate::physics::eos::{fastest_speed, pressure, sound_squared};
use crate::physics::euler_potential::field_from_potential;
use crate::physics::freezing::{Shuffling, add_shuffling, slip_of};
use crate::physics::gradients::{Gradients, Sums, add_sums, corrected_sums, gradients_of, stiffness_of};
use crate::physics::individual_steps::at_half_step;
use crate::physics::matrix::{Gradient, add_gradient, curl_of, divergence_of, times_gradient, trace};
use crate::physics::matrix_gradients::corrected;
use crate::physics::resistivity::resistivity_switch;
use crate::physics::viscosity::{balsara_limiter, viscosity_switch};
use crate::physics::water::cleaned_compression;
use crate::physics::{
    Coefficient, Matter, Method, MethodOf, Pair, Real, Record, Resistivity, Site, Vec3, Viscosity, record,
};

record! {
    Derivatives {
        weighted: Sums,
        expansion,
        curl_v: Vec3,
        laplacian: Vec3,
        /// The divergence that drives ψ, taken at the half step.
        cleaned,
        /// The gradient that it comes from, where it must wait for the particle's matrix.
        of_half_step: Gradient,
        shuffling: Shuffling,
    }
}

record! {
    /// What the derivatives come to.
    Findings { expansion, div_v, cleaned, alpha_b, dalpha_b, alpha_u, balsara, stiffness, slip: Vec3, }
}

record! {
    Stiffness { value, }
}

pub struct Differentiate;

impl NeighbourSum for Differentiate {
    const NAME: &str = "derivatives";
    const IS_HOT: bool = true;
    type Sums<R: Real> = Derivatives<R>;
    type Findings<R: Real> = Findings<R>;

    fn keeps_gradients<C: Coefficient>(method: &Method<C>) -> bool {
        method.needs_gradients() && !method.needs_gradients_first()
    }

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, sums: &mut Derivatives<R>, at_a: End<R>, at_b: End<R>, pair: &Pair<R>) {
        let (a, b) = (&at_a.fluid, &at_b.fluid);
        add_sums(method, &mut sums.weighted, a, b, pair);
        sums.expansion += summed_expansion(a, pair, a.v - b.v);
        if method.has_matrix() {
            add_shuffling(method, &mut sums.shuffling, a, b, pair);
        }
        if method.balsara && !method.has_matrix() {
            sums.curl_v += difference_curl(a, pair, a.v - b.v);
        }
        if method.resistivity == Resistivity::Laplacian {
            sums.laplacian += laplacian(a, pair, a.b - b.b);
        }
        if !method.cleaning.has_waves() {
            return;
        }
        let (own, other, dt) = (&at_a.particle, &at_b.particle, at_a.scratch.elapsed);
        if method.matter == Matter::Water {
            let v_b = if method.is_individual() { at_half_step(b.v, other.dv, dt) } else { other.v };
            sums.cleaned += cleaned_compression(a, pair, own.v, v_b);
            return;
        }
        let b_b = if method.is_individual() { at_half_step(b.b, other.db, dt) } else { other.b };
        if method.has_matrix() && !method.needs_gradients_first() {
            add_gradient(method, &mut sums.of_half_step, difference_weight(a, pair), own.b - b_b);
        } else {
            let pair = corrected(method, pair, &at_a.gradients.inverse, &at_b.gradients.inverse);
            sums.cleaned += cleaned_divergence(method, a, &pair, own.b, b_b);
        }
    }

    #[inline(always)]
    fn conclude<R: Real>(method: &MethodOf<R>, own: End<R>, sums: Derivatives<R>) -> (Findings<R>, Gradients<R>) {
        let Site { particle, fluid, .. } = own.site;
        let exact = corrected_sums(method, sums.weighted);
        let (mut div_v, mut curl_v, mut cleaned) = (sums.expansion, sums.curl_v, sums.cleaned);
        let mut slip = Vec3::zeroed();
        if method.has_matrix() {
            slip = slip_of(method, &sums.shuffling, &exact.of_v, trace(&sums.weighted.moment));
            (div_v, curl_v) = (divergence_of(&exact.of_v), curl_of(&exact.of_v));
            cleaned += divergence_of(&times_gradient(method, &exact.moment, &sums.of_half_step));
        }
        let alpha_b = resistivity_switch(method, fluid, particle.h, &exact.of_b, sums.laplacian);
        let found = Findings {
            expansion: sums.expansion,
            div_v,
            cleaned,
            slip,
            alpha_b: alpha_b.value,
            dalpha_b: alpha_b.rate,
            alpha_u: if method.has_heat() {
                conductivity_switch(method, particle.h, fluid, exact.of_u)
            } else {
                R::zero()
            },
            balsara: if method.balsara { balsara_limiter(fluid, div_v, curl_v) } else { R::zero() },
            stiffness: if method.cleans_by_step() { stiffness_of(&exact) } else { R::zero() },
        };
        (found, if method.needs_gradients() { gradients_of(method, fluid, &exact) } else { Gradients::zeroed() })
    }

    #[inline(always)]
    fn finish<R: Real>(
        method: &MethodOf<R>,
        site: &mut Site<R>,
        found: &Findings<R>,
        globals: &Globals<R::Coefficient>,
    ) {
        (site.scratch.stiffness, site.scratch.slip) = (found.stiffness, found.slip);
        let Site { particle, fluid, .. } = site;
        particle.drho = -fluid.rho * found.expansion * particle.free;
        fluid.pressure = pressure(method, fluid.rho, fluid.u);
        // Matrix gradients have read it of each neighbour, as the density's pass left it.
        if !method.has_matrix() {
            fluid.sound_squared = sound_squared(method, fluid.rho, fluid.u);
        }

        // A switch that is set at once, not evolved, replaces the stored value as well as the predicted one.
        let alpha = viscosity_switch(method, fluid, found.div_v);
        if method.viscosity == Viscosity::Compression {
            particle.alpha += alpha.value - fluid.alpha;
        }
        (fluid.alpha, particle.dalpha) = (alpha.value, alpha.rate);
        if method.resistivity != Resistivity::Pm05 {
            particle.alpha_b = found.alpha_b;
        }
        (fluid.alpha_b, particle.dalpha_b) = (found.alpha_b, found.dalpha_b);
        (fluid.alpha_u, particle.alpha_u) = (found.alpha_u, found.alpha_u);
        (fluid.balsara, particle.balsara) = (found.balsara, found.balsara);

        let speed = fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho);
        let ch = cleaning_speed(method, site, speed, R::splat(globals.largest_speed), R::splat(globals.finest_dt));
        store_chi(method, site, ch, found.cleaned, found.expansion, site.scratch.elapsed);
    }
}

#[inline(always)]
pub fn store_chi<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, ch: R, divergence: R, div_v: R, dt: R) {
    let step = advance_chi(method, &site.particle, ch, divergence, div_v, dt);
    (site.fluid.ch, site.fluid.chi, site.particle.chi) = (ch, step.chi, step.chi);
    site.scratch.lost += step.lost;
}

/// The gradients by themselves, for passes that need them ahead of the derivatives.
pub struct FindGradients;

impl NeighbourSum for FindGradients {
    const NAME: &str = "gradients";
    type Sums<R: Real> = Sums<R>;
    type Findings<R: Real> = Stiffness<R>;

    fn keeps_gradients<C: Coefficient>(_: &Method<C>) -> bool {
        true
    }

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, sums: &mut Sums<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        add_sums(method, sums, &a.fluid, &b.fluid, pair);
    }

    #[inline(always)]
    fn conclude<R: Real>(method: &MethodOf<R>, own: End<R>, sums: Sums<R>) -> (Stiffness<R>, Gradients<R>) {
        let sums = corrected_sums(method, sums);
        (Stiffness { value: stiffness_of(&sums) }, gradients_of(method, &own.fluid, &sums))
    }

    #[inline(always)]
    fn finish<R: Real>(
        method: &MethodOf<R>,
        site: &mut Site<R>,
        stiffness: &Stiffness<R>,
        globals: &Globals<R::Coefficient>,
    ) {
        if method.cleans_by_step() {
            site.scratch.stiffness = stiffness.value;
            site.fluid.ch = cleaning_speed(method, site, R::zero(), R::zero(), R::splat(globals.finest_dt));
        }
    }
}

/// The field in the plane, from the Euler potential.
pub struct EulerField;

impl PairSum for EulerField {
    const NAME: &str = "euler_field";
    type Sums<R: Real> = Vec3<R>;

    #[inline(always)]
    fn add<R: Real>(_: &MethodOf<R>, gradient: &mut Vec3<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        *gradient += difference_gradient(&a.fluid, pair, a.particle.az - b.particle.az);
    }

    #[inline(always)]
    fn finish<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, gradient: &Vec3<R>, _: &Globals<R::Coefficient>) {
        site.particle.b = field_from_potential(method, *gradient, site.particle.b.z);
        site.fluid.b = field_from_potential(method, *gradient, site.fluid.b.z);
    }
}
