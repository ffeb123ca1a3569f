//! Sets the switches that need a pass of their own.

use super::{End, Globals, NeighbourSum};
use crate::physics::gradients::Gradients;
use crate::physics::sensing::{
    Signs, Switches, add_signs, sensed_switches, senses_conductivity, senses_resistivity, senses_viscosity,
};
use crate::physics::{MethodOf, Pair, Real, Record, Site};

pub struct Sense;

impl NeighbourSum for Sense {
    const NAME: &str = "sense";
    type Sums<R: Real> = Signs<R>;
    type Findings<R: Real> = Switches<R>;

    #[inline(always)]
    fn add<R: Real>(method: &MethodOf<R>, signs: &mut Signs<R>, a: End<R>, b: End<R>, pair: &Pair<R>) {
        add_signs(method, signs, (&a.fluid, a.gradients), (&b.fluid, b.gradients), pair, a.particle.dv - b.particle.dv);
    }

    #[inline(always)]
    fn conclude<R: Real>(method: &MethodOf<R>, own: End<R>, signs: Signs<R>) -> (Switches<R>, Gradients<R>) {
        (sensed_switches(method, &own.fluid, own.gradients, &signs, own.scratch.elapsed), Gradients::zeroed())
    }

    #[inline(always)]
    fn finish<R: Real>(
        method: &MethodOf<R>,
        Site { particle, fluid, .. }: &mut Site<R>,
        switches: &Switches<R>,
        _: &Globals<R::Coefficient>,
    ) {
        if senses_viscosity(method) {
            (particle.alpha, fluid.alpha) = (switches.alpha, switches.alpha);
        }
        if senses_resistivity(method) {
            (particle.alpha_b, fluid.alpha_b) = (switches.alpha_b, switches.alpha_b);
        }
        if senses_conductivity(method) {
            (particle.alpha_u, fluid.alpha_u) = (switches.alpha_u, switches.alpha_u);
        }
    }
}
