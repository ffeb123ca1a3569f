//! Stirring by the longest Fourier modes, whose amplitudes follow Ornstein–Uhlenbeck processes
//! (Eswaran & Pope 1988; Federrath et al. 2010).
//!
//! A pattern is a pure function of the seed and the time. Each process is run afresh over the
//! beats that it can remember, on hashed random numbers, so no engine or checkpoint holds any state.
//! Those take integers, so `shaders/stirring.wgsl` has the processes too.

use std::f64::consts::{PI, TAU};

use super::{Coefficient, Method, MethodOf, Real, Vec3, record, reduction};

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
pub fn wave_vectors() -> impl Iterator<Item = Vec3<f64>> {
    let cells = (172..343).map(|cell| [cell % 7, cell / 7 % 7, cell / 49].map(|place| f64::from(place - 3)));
    cells.map(|[x, y, z]| Vec3::new(x, y, z)).filter(|waves| waves.length_squared() <= 9.0)
}

/// A parabola over the band 6.28 ≤ |k|L ≤ 18.90.
fn band_weight<R: Real>(waves: Vec3<R>) -> R {
    R::of(1.0) - ((waves.length() * TAU - 12.59) / 6.31).squared()
}

/// The share ζ of a vector across k, and 1 − ζ of it along k.
fn projected<C: Coefficient>(method: &Method<C>, direction: Vec3<C>, vector: Vec3<C>) -> Vec3<C> {
    let (share, along) = (method.constants.solenoidal, direction * direction.dot(vector));
    (vector - along) * share + along * (C::of(1.0) - share)
}

/// The beats that have passed, and the part of one.
pub fn beats_at<C: Coefficient>(method: &Method<C>, time: C) -> C {
    time / method.constants.stir_time * BEATS
}

/// A mode of unit variance, scaled so that all modes together give the wanted rms acceleration.
pub fn shaped<C: Coefficient>(method: &Method<C>, &Mode { waves, cosine, sine }: &Mode<C>) -> Mode<C> {
    let (weights, share) =
        (wave_vectors().map(|other| band_weight(other).squared()).sum::<f64>(), method.constants.solenoidal);
    let power = (share.squared() * 2.0 + (C::of(1.0) - share).squared()) * weights;
    let amplitude = method.constants.stir_acceleration * band_weight(waves) / power.sqrt();
    let [cosine, sine] = [cosine, sine].map(|part| projected(method, waves * waves.length().recip(), part) * amplitude);
    Mode { waves, cosine, sine }
}

/// All the modes at a beat.
pub fn pattern_at(method: &Method, beat: u32) -> Vec<Mode<f64>> {
    let mode = |(waves, index): (Vec3<f64>, u32)| {
        let [x, y, z] = [0, 1, 2].map(|axis| process(method, 3 * index + axis, beat));
        let [cosine, sine] = [0, 1].map(|part| Vec3::new(x[part], y[part], z[part]));
        shaped(method, &Mode { waves, cosine, sine })
    };
    wave_vectors().zip(0..).map(mode).collect()
}

reduction! {
    /// The stirring's mean is taken away, so that it gives the gas no momentum.
    Stirring { sums { force: Vec3, mass, } }
}

pub fn mean_stirring<R: Real>(total: &Stirring<R>) -> Vec3<R> {
    total.force * total.mass.at_least(R::TINY).recip()
}

#[inline(always)]
pub fn stirring_force<R: Real>(method: &MethodOf<R>, mode: &Mode<R>, x: Vec3<R>) -> Vec3<R> {
    let (cos, sin) = cos_sin(mode.waves.dot(x) * method.constants.period_x.recip());
    mode.cosine * cos - mode.sine * sin
}
