//! Derivatives, and what follows from them before the forces: switches, pressure and χ.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::physics::cleaning::{advance_chi, cleaned_divergence, cleaning_speed};
use crate::physics::conductivity::conductivity_switch;
use crate::physics::derivatives::{difference_curl, difference_divergence, difference_gradient, laplacian};
use crate::physics::eos::{fastest_speed, pressure, sound_squared};
use crate::physics::euler_potential::field_from_potential;
use crate::physics::individual_steps::at_half_step;
use crate::physics::resistivity::{FieldDerivatives, resistivity_switch};
use crate::physics::viscosity::{balsara_limiter, viscosity_switch};
use crate::physics::water::cleaned_compression;
use crate::physics::{Conductivity, Matter, Method, Pair, Real, Resistivity, Site, Vec3, Viscosity, record};

record! {
    Derivatives {
        div_v,
        curl_v: Vec3,
        of_b: FieldDerivatives,
        gradient_u: Vec3,
        /// The divergence that drives ψ, taken at the half step.
        cleaned,
    }
}

record! {
    /// What the derivatives come to.
    Findings { div_v, cleaned, alpha_b, dalpha_b, alpha_u, balsara, }
}

#[inline(always)]
fn add_derivatives<R: Real>(
    method: &Method,
    sums: &mut Derivatives<R>,
    at_a: &Site<R>,
    at_b: &Site<R>,
    pair: &Pair<R>,
) {
    let (a, b) = (&at_a.fluid, &at_b.fluid);
    let (v_ab, b_ab) = (a.v - b.v, a.b - b.b);
    sums.div_v += difference_divergence(a, pair, v_ab);
    if method.balsara {
        sums.curl_v += difference_curl(a, pair, v_ab);
    }
    if matches!(method.resistivity, Resistivity::Gradient | Resistivity::Pm05) {
        sums.of_b.x += difference_gradient(a, pair, b_ab.x);
        sums.of_b.y += difference_gradient(a, pair, b_ab.y);
        sums.of_b.z += difference_gradient(a, pair, b_ab.z);
    }
    if method.resistivity == Resistivity::Laplacian {
        sums.of_b.laplacian += laplacian(a, pair, b_ab);
    }
    if method.conductivity == Conductivity::Gradient {
        sums.gradient_u += difference_gradient(a, pair, a.u - b.u);
    }
    if method.cleaning.has_waves() {
        let (own, other, dt) = (&at_a.particle, &at_b.particle, at_a.scratch.elapsed);
        sums.cleaned += match (method.matter, method.is_individual()) {
            (Matter::Gas, false) => cleaned_divergence(method, a, b, pair, own.b, other.b),
            (Matter::Gas, true) => cleaned_divergence(method, a, b, pair, own.b, at_half_step(b.b, other.db, dt)),
            (Matter::Water, false) => cleaned_compression(a, pair, own.v, other.v),
            (Matter::Water, true) => cleaned_compression(a, pair, own.v, at_half_step(b.v, other.dv, dt)),
        };
    }
}

#[inline(always)]
fn findings<R: Real>(method: &Method, Site { particle, fluid, .. }: &Site<R>, sums: Derivatives<R>) -> Findings<R> {
    let alpha_b = resistivity_switch(method, fluid, particle.h, &sums.of_b);
    Findings {
        div_v: sums.div_v,
        cleaned: sums.cleaned,
        alpha_b: alpha_b.value,
        dalpha_b: alpha_b.rate,
        alpha_u: conductivity_switch(method, particle.h, fluid.u, sums.gradient_u),
        balsara: if method.balsara { balsara_limiter(fluid, sums.div_v, sums.curl_v) } else { R::zero() },
    }
}

#[inline(always)]
fn apply_findings<R: Real>(method: &Method, site: &mut Site<R>, found: &Findings<R>, largest_speed: R) {
    let Site { particle, fluid, scratch } = site;
    particle.drho = -fluid.rho * found.div_v * particle.free;
    fluid.pressure = pressure(method, fluid.rho, fluid.u);
    fluid.sound_squared = sound_squared(method, fluid.rho, fluid.u);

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

    fluid.ch = cleaning_speed(method, fastest_speed(fluid.sound_squared, fluid.b, fluid.inverse_rho), largest_speed);
    let step = advance_chi(method, particle, fluid.ch, found.cleaned, found.div_v, scratch.elapsed);
    (particle.chi, fluid.chi) = (step.chi, step.chi);
    scratch.lost += step.lost;
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn derivatives(&mut self) {
        let (method, largest_speed) = (&self.method, V::of(self.clock.largest_speed));
        self.store.gather_then(
            method,
            #[inline(always)]
            |method, sums, a, b, pair| add_derivatives(method, sums, a, b, pair),
            #[inline(always)]
            |site, sums| findings(method, site, sums),
            #[inline(always)]
            |site, found| apply_findings(method, site, found, largest_speed),
        );
    }

    pub(in crate::cpu) fn euler_field(&mut self) {
        let method = &self.method;
        self.store.gather(
            method,
            #[inline(always)]
            |_, gradient: &mut Vec3<V>, a, b, pair| {
                *gradient += difference_gradient(&a.fluid, pair, a.particle.az - b.particle.az)
            },
            #[inline(always)]
            |site, gradient| {
                site.particle.b = field_from_potential(method, *gradient, site.particle.b.z);
                site.fluid.b = field_from_potential(method, *gradient, site.fluid.b.z);
            },
        );
    }
}
