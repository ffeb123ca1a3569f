//! The CPU engine: one body of code for every dimension, precision and instruction set.

mod gather;
mod grid;
pub mod lanes;
mod list;
mod loops;
mod masses;
mod mirrors;
pub mod order;
mod particles;
#[cfg_attr(all(target_arch = "wasm32", not(target_feature = "atomics")), path = "no_pool.rs")]
pub mod pool;
mod store;
mod tree;
mod workers;

use fearless_simd::{Simd, f32x4, f64x4};

use self::grid::GridEngine;
use self::lanes::{Baseline, Lanes, Vector, Wide, token};
use self::particles::ParticleEngine;
use self::workers::Workers;
use crate::Error;
use crate::engine::{Engine, Framed, Start};

#[derive(Clone, Copy)]
pub struct Options {
    pub double_precision: bool,
    /// 0 asks for one thread a core.
    pub threads: usize,
}

pub fn build(start: &Start, options: Options) -> Result<Box<dyn Engine>, Error> {
    let frame = if options.double_precision { start.frame.for_double_precision() } else { start.frame };
    Ok(Box::new(Framed::new(&Start { frame, ..*start }, |start| build_widest(start, options))?))
}

/// For the widest instruction set that this processor has.
fn build_widest(start: &Start, options: Options) -> Result<Box<dyn Engine>, Error> {
    #[cfg(all(target_arch = "x86_64", avx512_engine))]
    if let Some(avx512) = fearless_simd::Level::new().as_avx512() {
        return build_for::<_, fearless_simd::f32x16<_>, fearless_simd::f64x8<_>>(avx512, start, options);
    }
    #[cfg(all(target_arch = "x86_64", avx2_engine))]
    if let Some(avx2) = fearless_simd::Level::new().as_avx2() {
        return build_for::<_, fearless_simd::f32x8<_>, f64x4<_>>(avx2, start, options);
    }
    if cfg!(baseline_engine) {
        return build_for::<_, f32x4<_>, f64x4<_>>(token::<Baseline>(), start, options);
    }
    Err(Error::Engine(
        "this build for testing is for another kind of processor: build it again here, or with --release".into(),
    ))
}

/// Engines with as many lanes as wasm has, and as AVX-512 has, whatever this processor's own width.
/// Lanes are handled alike in either precision, and an engine takes long to compile, so these have only single.
#[cfg(test)]
pub fn of_other_widths(start: &Start) -> [Box<dyn Engine>; 2] {
    use fearless_simd::f32x16;
    let workers = || Workers::new(1, 0).unwrap();
    // The narrower the vectors that make up its 16 lanes, the longer this one takes to compile: minutes, with SSE2's.
    let widest = || {
        #[cfg(all(target_arch = "x86_64", avx512_engine))]
        if fearless_simd::Level::new().as_avx512().is_some() {
            return build_with::<Wide<fearless_simd::Avx512, f32x16<_>>>(start, workers());
        }
        #[cfg(all(target_arch = "x86_64", avx2_engine))]
        if fearless_simd::Level::new().as_avx2().is_some() {
            return build_with::<Wide<fearless_simd::Avx2, f32x16<_>>>(start, workers());
        }
        if cfg!(baseline_engine) {
            return build_with::<Wide<Baseline, f32x16<_>>>(start, workers());
        }
        panic!("this build for testing is for another kind of processor")
    };
    [build_with::<lanes::Narrow>(start, workers()), widest()]
}

fn build_for<S: Simd, Single: Vector<S>, Double: Vector<S>>(
    _proof: S,
    start: &Start,
    options: Options,
) -> Result<Box<dyn Engine>, Error> {
    let workers = Workers::new(options.threads, start.particles.len() + start.cells.len())?;
    let build = if options.double_precision { build_with::<Wide<S, Double>> } else { build_with::<Wide<S, Single>> };
    Ok(build(start, workers))
}

fn build_with<V: Lanes>(start: &Start, workers: Workers) -> Box<dyn Engine> {
    match start.domain.mesh {
        None => Box::new(ParticleEngine::<V>::new(start, workers)),
        Some(mesh) => Box::new(GridEngine::<V>::new(start, mesh, workers)),
    }
}
