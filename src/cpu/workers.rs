//! Spreads batches of clusters over threads. Batches have a fixed size and their results come
//! back in order, so the number of threads changes no result.

use crate::Error;

/// Clusters in one batch.
pub const BATCH: usize = 16;

#[cfg(not(target_arch = "wasm32"))]
pub struct Workers(Option<rayon::ThreadPool>);

#[cfg(target_arch = "wasm32")]
pub struct Workers;

#[cfg(not(target_arch = "wasm32"))]
impl Workers {
    /// `threads` of 0 asks for one thread a core.
    pub fn new(threads: usize) -> Result<Self, Error> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if threads == 0 { cores } else { threads };
        if threads == 1 {
            return Ok(Self(None));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map(|pool| Self(Some(pool)))
            .map_err(|cause| Error::Engine(format!("could not start {threads} threads: {cause}")))
    }

    /// Calls `work` with each chunk of `items` and the chunk's number.
    pub fn map<T: Send, U: Send>(
        &self,
        items: &mut [T],
        chunk: usize,
        work: &(dyn Fn(usize, &mut [T]) -> U + Sync),
    ) -> Vec<U> {
        use rayon::prelude::*;
        match &self.0 {
            Some(pool) if items.len() > chunk => pool.install(|| {
                items.par_chunks_mut(chunk).enumerate().map(|(number, items)| work(number, items)).collect()
            }),
            _ => in_turn(items, chunk, work),
        }
    }
}

#[cfg(target_arch = "wasm32")]
impl Workers {
    pub fn new(_threads: usize) -> Result<Self, Error> {
        Ok(Self)
    }

    pub fn map<T: Send, U: Send>(
        &self,
        items: &mut [T],
        chunk: usize,
        work: &(dyn Fn(usize, &mut [T]) -> U + Sync),
    ) -> Vec<U> {
        in_turn(items, chunk, work)
    }
}

fn in_turn<T, U>(items: &mut [T], chunk: usize, work: &(dyn Fn(usize, &mut [T]) -> U + Sync)) -> Vec<U> {
    items.chunks_mut(chunk).enumerate().map(|(number, items)| work(number, items)).collect()
}
