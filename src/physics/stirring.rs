//! Stirring by the longest Fourier modes, whose amplitudes follow Ornstein–Uhlenbeck processes
//! (Eswaran & Pope 1988; Federrath et al. 2010).
//!
//! A pattern is a pure function of the seed and the time. Each process is run afresh over the
//! beats that it can remember, on hashed random numbers, so no engine or checkpoint holds any state.

use std::f64::consts::{PI, TAU};

use super::{Method, Real, Record, Vec3, record};

/// Whole wave vectors up to three waves a box, each ± pair once.
pub const MODES: usize = 61;
/// The pattern changes this many times in one correlation time.
pub const BEATS: f64 = 10.0;
/// What happened more beats ago than this has decayed below single precision.
pub const MEMORY: u32 = 170;

record! {
    /// Accelerates by `cosine`·cos(k·x) − `sine`·sin(k·x). `waves` is k in waves a box.
    Mode { waves: Vec3, cosine: Vec3, sine: Vec3, }
}

/// The PCG hash (Jarzynski & Olano 2020), which needs only the 32-bit integers that WGSL has.
fn hash(input: u32) -> u32 {
    let state = input.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
    let word = ((state >> ((state >> 28) + 4)) ^ state).wrapping_mul(277_803_737);
    (word >> 22) ^ word
}

/// The cosine and sine of a number of turns, to 10⁻⁷. A GPU's own are good only to 2⁻¹¹.
#[inline(always)]
pub fn cos_sin<R: Real>(turns: R) -> (R, R) {
    let half = (turns - (turns + 0.5).floor()) * PI;
    let square = half.squared();
    let (mut cos, mut sin) = (R::of(1.0), R::of(1.0));
    for term in [12.0, 10.0, 8.0, 6.0, 4.0, 2.0] {
        cos = R::of(1.0) - cos * square * (1.0 / (term * (term - 1.0)));
        sin = R::of(1.0) - sin * square * (1.0 / (term * (term + 1.0)));
    }
    sin = sin * half;
    (cos.squared() - sin.squared(), sin * cos * 2.0)
}

/// Two independent normal variates (Box & Muller 1958).
fn normals(key: u32) -> [f64; 2] {
    let [first, second] = [hash(key), hash(hash(key) ^ key)].map(|bits| (f64::from(bits >> 9) + 0.5) / 8_388_608.0);
    let (cos, sin) = cos_sin(second);
    [cos, sin].map(|part| part * (-2.0 * libm::log(first)).sqrt())
}

/// One component of a mode's two vectors, each of unit variance.
fn process(method: &Method, stream: u32, beat: u32) -> [f64; 2] {
    let seed = method.constants.seed_low as u32 | (method.constants.seed_high as u32) << 16;
    let (key, decay) = (hash(hash(seed).wrapping_add(stream)), libm::exp(-1.0 / BEATS));
    (0..MEMORY).rev().fold([0.0; 2], |values, age| {
        let kicks = normals(hash(beat.wrapping_sub(age)) ^ key);
        [0, 1].map(|part| decay * values[part] + (1.0 - decay * decay).sqrt() * kicks[part])
    })
}

/// The cells of a 7³ block, from just past its middle, that lie within three of the middle.
fn waves_of(index: usize) -> Vec3<f64> {
    let cells = (172..343).map(|cell| [cell % 7, cell / 7 % 7, cell / 49].map(|place| f64::from(place - 3)));
    let mut inside = cells.map(|[x, y, z]| Vec3::new(x, y, z)).filter(|waves| waves.length_squared() <= 9.0);
    inside.nth(index).unwrap_or_else(Vec3::zeroed)
}

/// A parabola over the band 6.28 ≤ |k|L ≤ 18.90.
fn band_weight(waves: Vec3<f64>) -> f64 {
    1.0 - ((waves.length() * TAU - 12.59) / 6.31).squared()
}

/// The share ζ of a vector across k, and 1 − ζ of it along k.
fn projected(method: &Method, direction: Vec3<f64>, vector: Vec3<f64>) -> Vec3<f64> {
    let (share, along) = (method.constants.solenoidal, direction * direction.dot(vector));
    (vector - along) * share + along * (1.0 - share)
}

pub fn beat_at(method: &Method, time: f64) -> u32 {
    (time / method.constants.stir_time * BEATS) as u32
}

/// Mode `index` at a beat, scaled so that all modes together give the wanted rms acceleration.
pub fn mode_at(method: &Method, index: usize, beat: u32) -> Mode<f64> {
    let (waves, share) = (waves_of(index), method.constants.solenoidal);
    let weights: f64 = (0..MODES).map(|other| band_weight(waves_of(other)).squared()).sum();
    let power = weights * (2.0 * share.squared() + (1.0 - share).squared());
    let amplitude = method.constants.stir_acceleration * band_weight(waves) / power.sqrt();
    let [x, y, z] = [0, 1, 2].map(|axis| process(method, 3 * index as u32 + axis, beat));
    let part = |part: usize| projected(method, waves * waves.length().recip(), Vec3::new(x[part], y[part], z[part]));
    Mode { waves, cosine: part(0) * amplitude, sine: part(1) * amplitude }
}

#[inline(always)]
pub fn stirring_force<R: Real>(method: &Method, mode: &Mode<R>, x: Vec3<R>) -> Vec3<R> {
    let (cos, sin) = cos_sin(mode.waves.dot(x) * method.constants.period_x.recip());
    mode.cosine * cos - mode.sine * sin
}
