//! What lies outside a cluster. Formulas are evaluated a particle at a time, in double precision.

use crate::cpu::lanes::Lanes;
use crate::cpu::loops::in_lanes;
use crate::engine::Domain;
use crate::engine::passes::{Globals, World};
use crate::formula::VectorFormula;
use crate::physics::stirring::{Mode, stirring_force};
use crate::physics::{Method, Record, Vec3};

pub struct Outside<'a, V> {
    pub method: &'a Method,
    pub globals: Globals<f64>,
    pub drive: &'a VectorFormula,
    pub domain: Domain,
    pub modes: &'a [Mode<V>],
}

impl<V: Lanes> World<V> for Outside<'_, V> {
    #[inline(always)]
    fn globals(&self) -> &Globals<f64> {
        &self.globals
    }

    #[inline(always)]
    fn drive_at(&self, x: Vec3<V>, time: f64) -> Vec3<V> {
        let place = |lane| self.domain.wrap(x.map(&mut |lanes| lanes.get(lane)).into());
        match self.drive.constant() {
            Some(value) => Vec3::of(value),
            None => in_lanes(|lane| Vec3::<f64>::of(self.drive.at(place(lane), time))),
        }
    }

    fn is_drive_steady(&self) -> bool {
        self.drive.is_steady()
    }

    #[inline(always)]
    fn stirring_at(&self, x: Vec3<V>) -> Vec3<V> {
        let mut acceleration = Vec3::zeroed();
        for mode in self.modes {
            acceleration += stirring_force(self.method, mode, x);
        }
        acceleration
    }
}
