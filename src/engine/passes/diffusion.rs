//! Physical diffusion. It adds to the rates that `forces` has set, and to its kick.

use super::{End, Globals, PairSum};
use crate::physics::diffusion::{
    Swirl, SwirlSums, add_swirl, conductance, diffusive_signal, levelling, ohmic_diffusion, shear_viscosity, shearing,
    swirl_of,
};
use crate::physics::drive::{accelerate, induce};
use crate::physics::{MethodOf, Pair, Real, Scratch, Site, Vec3, record};

record! {
    DiffusionRates { dv: Vec3, db: Vec3, du, levelling, }
}

#[inline(always)]
fn swirl_in<R: Real>(&Scratch { rotation, spread, fitted_div_v: div_v, .. }: &Scratch<R>) -> Swirl<R> {
    Swirl { rotation, spread, div_v }
}

pub struct FitSwirl;

impl PairSum for FitSwirl {
    const NAME: &str = "swirl";
    type Sums<R: Real> = SwirlSums<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, sums: &mut SwirlSums<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        add_swirl(method, sums, &a.fluid, &b.fluid, pair);
    }

    #[inline(always)]
    fn finish<R: Real>(
        method: &MethodOf<R>,
        Site { scratch, .. }: &mut Site<R>,
        sums: &SwirlSums<R>,
        _: &Globals<R::Coefficient>,
    ) {
        let Swirl { rotation, spread, div_v } = swirl_of(method, sums);
        (scratch.rotation, scratch.spread, scratch.fitted_div_v) = (rotation, spread, div_v);
    }
}

pub struct Diffuse;

impl PairSum for Diffuse {
    const NAME: &str = "diffuse";
    type Sums<R: Real> = DiffusionRates<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, rates: &mut DiffusionRates<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        let (at_a, at_b, a, b) = (swirl_in(&a.scratch), swirl_in(&b.scratch), &a.fluid, &b.fluid);
        let (of_a, of_b) = (conductance(b, pair, pair.fa, &at_a), conductance(b, pair, pair.fb, &at_b));
        let ohmic = ohmic_diffusion(method, a, b, of_a, of_b);
        rates.db += ohmic.rate;
        rates.du += ohmic.heating;
        if method.has_shear_viscosity() {
            let (own, other) = (shearing(method, a.v - b.v, pair, &at_a), shearing(method, a.v - b.v, pair, &at_b));
            let viscous = shear_viscosity(method, a, b, own * of_a, other * of_b);
            rates.dv += viscous.rate;
            rates.du += viscous.heating;
        }
        rates.levelling += levelling(method, a, b, of_a, of_b);
    }

    #[inline(always)]
    fn finish<R: Real>(
        method: &MethodOf<R>,
        Site { particle, scratch, .. }: &mut Site<R>,
        rates: &DiffusionRates<R>,
        _: &Globals<R::Coefficient>,
    ) {
        let du = rates.du * particle.free * f64::from(method.has_heat());
        accelerate(particle, rates.dv, scratch.elapsed);
        induce(particle, rates.db, scratch.elapsed);
        particle.du += du;
        particle.u += du * (scratch.elapsed * 0.5);
        scratch.signal += diffusive_signal(method, rates.levelling, particle.h);
    }
}
