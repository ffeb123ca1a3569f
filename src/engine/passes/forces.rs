//! The rates of v, B and u, and the second kick.

use super::{End, Globals, PairSum};
use crate::physics::cleaning::{psi_diffusion, psi_gradient};
use crate::physics::conductivity::{conduction, conductive_signal, evening};
use crate::physics::eos::fast_speed;
use crate::physics::freezing::{flux_kept, squeeze};
use crate::physics::gravity::softening_force;
use crate::physics::ideal_mhd::{
    compression, compressive_heating, fluxes, induction, pressure_force, spring_force, tension_force,
};
use crate::physics::leapfrog::kick;
use crate::physics::monopoles::{Spacing, add_spacing, handed_back, owed};
use crate::physics::pair::mean;
use crate::physics::resistivity::{resistive_signal, resistivity};
use crate::physics::shearing_box::{orbital_force, orbital_winding};
use crate::physics::slopes::{limited_jumps, whole_jumps};
use crate::physics::support::beside_walls;
use crate::physics::viscosity::{viscosity, viscous_signal};
use crate::physics::water::psi_force;
use crate::physics::{Field, Matter, MethodOf, Pair, Real, Resistivity, Site, Vec3, record};

record! {
    Rates { dv: Vec3, db: Vec3, du, cleaning: Vec3, dchi, signal, compression, monopoles, spacing: Spacing, }
}

pub struct Forces;

impl PairSum for Forces {
    const NAME: &str = "forces";
    const IS_HOT: bool = true;
    type Sums<R: Real> = Rates<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, rates: &mut Rates<R>, at_a: End<R>, at_b: End<R>, pair: &Pair<R>) {
        let (a, b) = (&at_a.fluid, &at_b.fluid);
        let whole = whole_jumps(a, b, pair);
        let jumps = limited_jumps(method, whole, (a, at_a.gradients), (b, at_b.gradients), pair);
        let fast = if method.slopes {
            mean(at_a.gradients.speed, at_b.gradients.speed)
        } else {
            mean(fast_speed(a, pair.e), fast_speed(b, pair.e))
        };
        let mut signal = viscous_signal(method, fast, whole.w);
        let viscous = viscosity(method, a, b, pair, fast, jumps.w);
        rates.dv += pressure_force(method, a, b, pair) + tension_force(method, a, b, pair) + viscous.rate;
        rates.db += induction(method, a, b, pair);
        if method.has_matrix() {
            let [flux_a, flux_b] = fluxes(a, b, pair);
            rates.monopoles += flux_a + flux_b;
            rates.compression += compression(a, b, pair);
        }
        if method.hands_back_tension() {
            add_spacing(&mut rates.spacing, a, b, pair);
            rates.dv += handed_back(b, pair);
        }
        // A held particle keeps its state, so heat that it took would be lost. It conducts none, and its share of what
        // dissipation makes stays in the gas.
        let (mut conductance, mut kept) = (R::of(1.0), R::of(1.0));
        if method.holds {
            (conductance, kept) = (at_b.particle.free, R::of(2.0) - at_b.particle.free);
        }
        if method.has_heat() {
            let signal = conductive_signal(method, a, b, pair, fast) * conductance;
            let heating = viscous.heating * kept;
            let heating = if method.has_matrix() { heating } else { compressive_heating(a, b, pair) + heating };
            rates.du += heating + conduction(a, b, pair, signal, evening(method, a, b, jumps.u));
        }
        if method.gravity {
            rates.dv += softening_force(a, b, pair);
        }
        if method.resistivity != Resistivity::None {
            let speed = resistive_signal(method, a, b, pair, fast);
            let resistive = resistivity(a, b, pair, speed, jumps.b);
            rates.db += resistive.rate;
            rates.du += resistive.heating * kept;
            // Where gas slides or parts faster than any wave, nothing else would keep this term stable.
            if method.resistivity == Resistivity::Relative {
                signal = signal.max(speed);
            }
        }
        rates.signal = rates.signal.max(R::select((pair.fa + pair.fb).below(R::zero()), signal, R::zero()));
        if method.cleaning.has_waves() {
            match method.matter {
                Matter::Gas => rates.cleaning -= psi_gradient(method, a, b, pair),
                Matter::Water => rates.dv += psi_force(method, a, b, pair),
            }
            if method.diffuses_psi() {
                rates.dchi += psi_diffusion(method, a, b, pair);
            }
        }
    }

    #[inline(always)]
    fn finish<R: Real>(method: &MethodOf<R>, site: &mut Site<R>, rates: &Rates<R>, globals: &Globals<R::Coefficient>) {
        let Site { particle, fluid, scratch } = site;
        scratch.cleaning = rates.cleaning * particle.free;
        scratch.signal = rates.signal;
        let (mut dv, mut db, mut du) = (rates.dv, rates.db, rates.du);
        if method.has_matrix() {
            let squeezed = squeeze(method, fluid, particle.drho * fluid.inverse_rho, rates.compression * fluid.rho);
            (db, du) =
                (db + squeezed.db + flux_kept(method, scratch.slip, rates.monopoles * fluid.rho), du + squeezed.du);
        }
        if method.hands_back_tension() {
            particle.owed = owed(method, fluid, rates.monopoles, &rates.spacing, particle.dv.length()) * particle.free;
        }
        if method.has_spring() {
            let spring = spring_force(method, particle.x);
            dv += beside_walls(
                method,
                spring,
                particle.x,
                particle.h,
                Vec3::splat(globals.low_walls),
                Vec3::splat(globals.high_walls),
            );
        }
        // Their passes have left their accelerations in `dv`.
        if method.gravity || method.has_stirring() {
            dv += particle.dv - Vec3::splat(globals.mean_stirring);
        }
        if method.has_orbit() {
            dv += orbital_force(method, fluid.v);
            db += orbital_winding(method, fluid.b);
        }
        particle.dv = dv * particle.free;
        particle.db = db * particle.free + scratch.cleaning;
        particle.du = if method.has_heat() { du * particle.free } else { R::zero() };
        particle.dchi = rates.dchi;
        if method.field == Field::Euler {
            (particle.db.x, particle.db.y) = (R::zero(), R::zero());
        }
        kick(method, particle, scratch.elapsed * 0.5);
    }
}
