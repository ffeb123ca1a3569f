//! Sets the switches that need a pass of their own.

use crate::cpu::CpuEngine;
use crate::cpu::gather::End;
use crate::cpu::lanes::Lanes;
use crate::physics::sensing::{
    Signs, add_signs, sensed_switches, senses_conductivity, senses_resistivity, senses_viscosity,
};
use crate::physics::survey::Survey;
use crate::physics::{Record, Site};

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn sense(&mut self) {
        let method = &self.method;
        self.store.gather_fully::<false, Signs<V>, _>(
            method,
            false,
            #[inline(always)]
            |method, signs, a, b, pair| {
                let dv_ab = a.site.particle.dv - b.site.particle.dv;
                add_signs(method, signs, (&a.site.fluid, a.survey), (&b.site.fluid, b.survey), pair, dv_ab);
            },
            #[inline(always)]
            |method, End { site, survey }, signs| {
                (sensed_switches(method, &site.fluid, survey, &signs, site.scratch.elapsed), Survey::zeroed())
            },
            #[inline(always)]
            |Site { particle, fluid, .. }, switches| {
                if senses_viscosity(method) {
                    (particle.alpha, fluid.alpha) = (switches.x, switches.x);
                }
                if senses_resistivity(method) {
                    (particle.alpha_b, fluid.alpha_b) = (switches.y, switches.y);
                }
                if senses_conductivity(method) {
                    (particle.alpha_u, fluid.alpha_u) = (switches.z, switches.z);
                }
            },
        );
    }
}
