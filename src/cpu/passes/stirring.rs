//! The stirring's acceleration, and its mean, which `forces` takes away.

use crate::cpu::CpuEngine;
use crate::cpu::lanes::Lanes;
use crate::physics::stirring::{MODES, Mode, beat_at, mode_at, stirring_force};
use crate::physics::{Record, Tally, Vec3};

impl<V: Lanes> CpuEngine<V> {
    pub(in crate::cpu) fn stir(&mut self) {
        let (method, beat) = (&self.method, beat_at(&self.method, self.clock.now(&self.method)));
        self.pattern.take_if(|(made_for, _)| *made_for != beat);
        let (_, pattern) =
            self.pattern.get_or_insert_with(|| (beat, (0..MODES).map(|index| mode_at(method, index, beat)).collect()));
        let modes: Vec<Mode<V>> = pattern.iter().map(|mode| mode.map(&mut |value| V::of(*value))).collect();
        let total = self.store.tally(
            #[inline(always)]
            |site| {
                let mut acceleration = Vec3::zeroed();
                for mode in &modes {
                    acceleration += stirring_force(method, mode, site.particle.x);
                }
                let awake = V::indicator(site.is_awake());
                let kept = if method.gravity { V::of(1.0) } else { V::of(1.0) - awake };
                site.particle.dv = site.particle.dv * kept + acceleration * awake;
                Tally::of(acceleration * site.particle.m, site.particle.m)
            },
        );
        self.mean_stirring = total.vector() * total.sum[3].recip();
    }
}
