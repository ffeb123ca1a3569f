//! Physical diffusion. It adds to the rates that `forces` has set, and to its kick.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::physics::diffusion::{
    Swirl, SwirlSums, add_swirl, conductance, diffusive_signal, levelling, ohmic_diffusion, shear_viscosity, shearing,
    swirl_of,
};
use crate::physics::drive::{accelerate, induce};
use crate::physics::{Method, Pair, Real, Scratch, Site, Vec3, record};

record! {
    DiffusionRates { dv: Vec3, db: Vec3, du, levelling, }
}

#[inline(always)]
fn swirl_in<R: Real>(&Scratch { lent: rotation, spread, div_v, .. }: &Scratch<R>) -> Swirl<R> {
    Swirl { rotation, spread, div_v }
}

#[inline(always)]
fn add_diffusion<R: Real>(method: &Method, rates: &mut DiffusionRates<R>, a: &Site<R>, b: &Site<R>, pair: &Pair<R>) {
    let (at_a, at_b, a, b) = (swirl_in(&a.scratch), swirl_in(&b.scratch), &a.fluid, &b.fluid);
    let (of_a, of_b) = (conductance(b, pair, pair.fa, &at_a), conductance(b, pair, pair.fb, &at_b));
    let ohmic = ohmic_diffusion(method, a, b, of_a, of_b);
    rates.db += ohmic.rate;
    rates.du += ohmic.heating;
    if method.constants.shear_viscosity > 0.0 {
        let (own, other) = (shearing(method, a.v - b.v, pair, &at_a), shearing(method, a.v - b.v, pair, &at_b));
        let viscous = shear_viscosity(method, a, b, own * of_a, other * of_b);
        rates.dv += viscous.rate;
        rates.du += viscous.heating;
    }
    rates.levelling += levelling(method, a, b, of_a, of_b);
}

#[inline(always)]
fn apply_diffusion<R: Real>(method: &Method, Site { particle, scratch, .. }: &mut Site<R>, rates: &DiffusionRates<R>) {
    let du = rates.du * particle.free * f64::from(method.has_heat());
    accelerate(particle, rates.dv, scratch.elapsed);
    induce(particle, rates.db, scratch.elapsed);
    particle.du += du;
    particle.u += du * (scratch.elapsed * 0.5);
    scratch.signal += diffusive_signal(method, rates.levelling, particle.h);
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn swirl(&mut self) {
        let method = &self.method;
        self.store.gather(
            method,
            #[inline(always)]
            |method, sums: &mut SwirlSums<V>, a, b, pair| add_swirl(method, sums, &a.fluid, &b.fluid, pair),
            #[inline(always)]
            |Site { scratch, .. }, sums| {
                let Swirl { rotation, spread, div_v } = swirl_of(method, sums);
                (scratch.lent, scratch.spread, scratch.div_v) = (rotation, spread, div_v);
            },
        );
    }

    pub(in crate::cpu) fn diffuse(&mut self) {
        let method = &self.method;
        self.store.gather(
            method,
            #[inline(always)]
            |method, rates, a, b, pair| add_diffusion(method, rates, a, b, pair),
            #[inline(always)]
            |site, rates| apply_diffusion(method, site, rates),
        );
    }
}
