//! Gravity in a periodic box, split in two after Ewald (1921). Each mass is also spread into a wide cloud. The pull of
//! all the clouds and their images is a short sum over the box's longest waves. That of a mass less its cloud ends at
//! the cloud's edge, and is left to the tree. Uniform gas pulls nowhere, as in Jeans's analysis.
//!
//! A cloud's density goes as (1 − r²/a²)⁶, so within it each power of 1/r becomes a polynomial in r².

use std::f64::consts::TAU;

use super::gravity::{Multipole, Pull, spread_along};
use super::stirring::cos_sin;
use super::{MethodOf, Real, Vec3, record, reduction};

/// How many waves are summed, the box's mean among them.
pub const WAVES: usize = 128;

record! {
    /// `turns` is k/2π, and the sums are Σ m cos(k·x) and Σ m sin(k·x). The potential is −`weight` times the density's wave.
    Wave { turns: Vec3, weight, cosine, sine, }
}

/// The offset to the nearest image, where gravity is periodic.
#[inline(always)]
pub fn nearest<R: Real>(method: &MethodOf<R>, offset: Vec3<R>) -> Vec3<R> {
    if !method.periodic_gravity {
        return offset;
    }
    let constants = &method.constants;
    let along = |part: R, period: R::Coefficient| part - (part * period.recip() + 0.5).floor() * period;
    Vec3::new(
        along(offset.x, constants.period_x),
        along(offset.y, constants.period_y),
        along(offset.z, constants.period_z),
    )
}

/// What stands for r^−`power`, which is 1, 3, 5 or 7: within the cloud, its Taylor series in r² about the edge.
#[inline(always)]
fn clouded<R: Real>(inverse: R, depth: R, power: u32) -> R {
    let (mut series, mut outside) = (R::of(1.0), inverse);
    for order in (1..=(15 - power) / 2).rev() {
        series = series * depth * (f64::from(power + 2 * order - 2) / f64::from(2 * order)) + 1.0;
    }
    for _ in 0..power / 2 {
        outside = outside * inverse.squared();
    }
    series * outside
}

/// 1/r, but no more than at a cloud's edge, and 1 − r²/a² within the cloud.
#[inline(always)]
fn place_in_cloud<R: Real>(method: &MethodOf<R>, offset: Vec3<R>) -> [R; 2] {
    let (radius, square) = (method.constants.cloud_radius, offset.length_squared());
    [square.sqrt().max(R::splat(radius)).recip(), (R::of(1.0) - square * radius.squared().recip()).at_least(0.0)]
}

/// Takes away the pull of a mass's cloud.
#[inline(always)]
pub fn remove_cloud<R: Real>(method: &MethodOf<R>, sum: &mut Pull<R>, offset: Vec3<R>, m: R) {
    if method.periodic_gravity {
        let [inverse, depth] = place_in_cloud(method, offset);
        sum.acceleration += offset * (m * clouded(inverse, depth, 3));
        sum.potential += m * clouded(inverse, depth, 1);
    }
}

/// The same for the monopole and quadrupole of far masses.
#[inline(always)]
pub fn remove_clouds<R: Real>(method: &MethodOf<R>, sum: &mut Pull<R>, x: Vec3<R>, of: &Multipole<R>) {
    if !method.periodic_gravity {
        return;
    }
    let (offset, Multipole { diagonal, m, .. }) = (x - of.centre, *of);
    remove_cloud(method, sum, offset, m);
    let [inverse, depth] = place_in_cloud(method, offset);
    let spread = spread_along(of, offset);
    let (along, trace) = (spread.dot(offset), diagonal.x + diagonal.y + diagonal.z);
    let (third, fifth, seventh) = (clouded(inverse, depth, 3), clouded(inverse, depth, 5), clouded(inverse, depth, 7));
    sum.acceleration -= spread * (fifth * 3.0) + offset * (trace * fifth * 1.5 - along * seventh * 7.5);
    sum.potential -= trace * third * 0.5 - along * fifth * 1.5;
}

reduction! {
    /// A wave's two sums.
    WaveSums { sums { cosine, sine, } }
}

/// One mass's share of them.
#[inline(always)]
pub fn wave_sums<R: Real>(turns: Vec3<R>, x: Vec3<R>, m: R) -> WaveSums<R> {
    let (cos, sin) = cos_sin(turns.dot(x));
    WaveSums { cosine: m * cos, sine: m * sin }
}

#[inline(always)]
pub fn wave_pull<R: Real>(wave: &Wave<R>, x: Vec3<R>) -> Pull<R> {
    let (cos, sin) = cos_sin(wave.turns.dot(x));
    Pull {
        acceleration: wave.turns * ((wave.sine * cos - wave.cosine * sin) * wave.weight * TAU),
        potential: -(wave.cosine * cos + wave.sine * sin) * wave.weight,
        softness: R::zero(),
    }
}
