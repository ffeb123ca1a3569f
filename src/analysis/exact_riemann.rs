//! The exact solution of a shock tube with no field (Toro 2009, chapter 4).

use libm::pow;

use crate::case::lattice::Primitive;

pub struct ExactRiemann {
    gamma: f64,
    left: Primitive,
    right: Primitive,
    /// The pressure between the outer waves, which is zero if they leave a vacuum.
    pressure: f64,
}

fn mirrored(state: Primitive) -> Primitive {
    Primitive { v: state.v.with_x(-state.v.x), ..state }
}

impl ExactRiemann {
    pub fn new(gamma: f64, left: Primitive, right: Primitive) -> Self {
        let mut tube = Self { gamma, left, right, pressure: 0.0 };
        let gap =
            |tube: &Self, p: f64| tube.velocity_drop(&left, p) + tube.velocity_drop(&right, p) + right.v.x - left.v.x;
        let (mut low, mut high) = (0.0, left.p.max(right.p));
        while gap(&tube, high) < 0.0 && high < f64::MAX {
            high *= 2.0;
        }
        for _ in 0..200 {
            tube.pressure = (low + high) / 2.0;
            *(if gap(&tube, tube.pressure) < 0.0 { &mut low } else { &mut high }) = tube.pressure;
        }
        tube
    }

    fn sound_speed(&self, state: &Primitive) -> f64 {
        (self.gamma * state.p / state.rho).sqrt()
    }

    /// How much a left-going wave that brings `ahead` to pressure `p` lowers its velocity.
    fn velocity_drop(&self, ahead: &Primitive, p: f64) -> f64 {
        let gamma = self.gamma;
        if p > ahead.p {
            (p - ahead.p) * (2.0 / (ahead.rho * ((gamma + 1.0) * p + (gamma - 1.0) * ahead.p))).sqrt()
        } else {
            2.0 * self.sound_speed(ahead) / (gamma - 1.0) * (pow(p / ahead.p, (gamma - 1.0) / (2.0 * gamma)) - 1.0)
        }
    }

    /// The state at x/t = `speed`.
    pub fn at(&self, speed: f64) -> Primitive {
        if speed < self.left.v.x - self.velocity_drop(&self.left, self.pressure) {
            self.left_of_contact(self.left, speed)
        } else {
            mirrored(self.left_of_contact(mirrored(self.right), -speed))
        }
    }

    fn left_of_contact(&self, ahead: Primitive, speed: f64) -> Primitive {
        let (gamma, sound, ratio) = (self.gamma, self.sound_speed(&ahead), self.pressure / ahead.p);
        let behind = ahead.v.x - self.velocity_drop(&ahead, self.pressure);
        if ratio > 1.0 {
            let shock = ahead.v.x - sound * (((gamma + 1.0) * ratio + gamma - 1.0) / (2.0 * gamma)).sqrt();
            let rho = ahead.rho * (ahead.v.x - shock) / (behind - shock);
            return if speed < shock {
                ahead
            } else {
                Primitive { rho, p: self.pressure, v: ahead.v.with_x(behind), ..ahead }
            };
        }
        // Through a rarefaction, v + 2c/(γ − 1) is constant and v − c = x/t.
        let in_fan = ((2.0 * sound + (gamma - 1.0) * (ahead.v.x - speed)) / ((gamma + 1.0) * sound)).min(1.0);
        let sound_ratio = in_fan.max(pow(ratio, (gamma - 1.0) / (2.0 * gamma)));
        Primitive {
            rho: ahead.rho * pow(sound_ratio, 2.0 / (gamma - 1.0)),
            p: ahead.p * pow(sound_ratio, 2.0 * gamma / (gamma - 1.0)),
            v: ahead.v.with_x(ahead.v.x + 2.0 * sound * (1.0 - sound_ratio) / (gamma - 1.0)),
            ..ahead
        }
    }
}
