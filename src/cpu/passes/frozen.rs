//! A step of the cleaning equations alone: all of a `frozen` run, or one sub-cycle.

use super::derivatives::store_chi;
use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::physics::cleaning::{cleaned_divergence, cleaning_speed, psi_diffusion, psi_gradient};
use crate::physics::eos::fastest_speed;
use crate::physics::individual_steps::turns_taken;
use crate::physics::{Method, Real, Scratch, Site, Vec3, record};

/// The page fetches these passes before its first frame, and has no bytes to spare for more copies.
const IS_HOT: bool = !cfg!(target_arch = "wasm32");

record! {
    Divergence { value, }
}

record! {
    CleaningRates { cleaning: Vec3, dchi, }
}

#[inline(always)]
fn cleaning_dt<R: Real>(method: &Method, scratch: &Scratch<R>, dt: f64) -> R {
    if method.is_individual() { scratch.elapsed } else { R::of(dt) }
}

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn turn(&mut self, turn: u32, turns: u32) {
        let (dt, is_over) = (self.clock.dt, turn == turns);
        self.store.update(
            #[inline(always)]
            |_, Site { particle, scratch, .. }| {
                let taken = if is_over { V::zero() } else { turns_taken(particle.rate * dt, turn, turns) };
                scratch.elapsed = taken * dt * V::indicator(particle.is_alive());
                scratch.remaining = V::indicator(taken.below(V::of(0.5)) & particle.is_alive()) * f64::from(!is_over);
            },
        );
        if is_over {
            self.clock.count_iteration();
        }
    }

    /// Half-kicks B, and advances χ with the divergence of that field.
    pub(in crate::cpu) fn clean_psi(&mut self) {
        let (method, dt) = (&self.method, self.clock.dt);
        let (largest_speed, finest_dt) = (V::of(self.clock.largest_speed), V::of(self.clock.finest_dt));
        self.store.update(
            #[inline(always)]
            |_, site| site.particle.b += site.scratch.cleaning * (cleaning_dt(method, &site.scratch, dt) * 0.5),
        );
        self.store.gather_as::<IS_HOT, _>(
            method,
            #[inline(always)]
            |method, sum: &mut Divergence<V>, a, b, pair| {
                sum.value += cleaned_divergence(method, &a.fluid, pair, a.particle.b, b.particle.b);
            },
            #[inline(always)]
            |site, divergence| {
                let own_speed = fastest_speed(site.fluid.sound_squared, site.particle.b, site.fluid.inverse_rho);
                let ch = cleaning_speed(method, site, own_speed, largest_speed, finest_dt);
                store_chi(method, site, ch, divergence.value, V::zero(), cleaning_dt(method, &site.scratch, dt));
            },
        );
    }

    /// Half-kicks B with the new ψ, and swaps the new cleaning term into dB/dt.
    pub(in crate::cpu) fn clean_field(&mut self) {
        let (method, dt) = (&self.method, self.clock.dt);
        self.store.gather_as::<IS_HOT, _>(
            method,
            #[inline(always)]
            |method, rates: &mut CleaningRates<V>, a, b, pair| {
                rates.cleaning -= psi_gradient(method, &a.fluid, &b.fluid, pair);
                if method.constants.alpha_psi > 0.0 {
                    rates.dchi += psi_diffusion(method, &a.fluid, &b.fluid, pair);
                }
            },
            #[inline(always)]
            |Site { particle, scratch, .. }, rates| {
                let cleaning = rates.cleaning * particle.free;
                particle.db = particle.db - scratch.cleaning + cleaning;
                particle.b += cleaning * (cleaning_dt(method, scratch, dt) * 0.5);
                particle.dchi = rates.dchi;
                scratch.cleaning = cleaning;
            },
        );
        if !method.is_individual() {
            self.clock.count_iteration();
        }
    }
}
