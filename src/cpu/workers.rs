//! Spreads batches of clusters over threads. Batches have a fixed size and their results come
//! back in order, so the number of threads changes no result.

use std::sync::{Mutex, PoisonError};

use super::lanes::Lanes;
use super::pool::{self, usable_threads};
use crate::Error;

/// Particles in one batch.
const BATCH: usize = 256;

/// Clusters in one batch.
pub const fn batch_of<V: Lanes>() -> usize {
    BATCH / V::LEN
}

/// Fewer particles than this gain nothing from a second thread.
const FEWEST_SHARED: usize = 4 * BATCH;

type Work<'a, T, U> = &'a (dyn Fn(usize, &mut [T]) -> U + Sync);

/// The caller's own thread, and any that help it.
pub struct Workers(Option<pool::Helpers>);

impl Workers {
    /// `threads` of 0 asks for one thread a core.
    pub fn new(threads: usize, particles: usize) -> Result<Self, Error> {
        let threads = if particles <= FEWEST_SHARED { 1 } else { usable_threads(threads) };
        (threads > 1).then(|| pool::Helpers::start(threads - 1)).transpose().map(Self)
    }

    /// Calls `work` with each chunk of `items` and the chunk's number.
    pub fn map<T: Send, U: Send>(&self, items: &mut [T], chunk: usize, work: Work<T, U>) -> Vec<U> {
        let mut results: Vec<Option<U>> = items.chunks(chunk).map(|_| None).collect();
        let jobs: Vec<_> = items.chunks_mut(chunk).zip(&mut results).map(Mutex::new).collect();
        let run = |number: usize| {
            let (items, result) = &mut *jobs[number].lock().unwrap_or_else(PoisonError::into_inner);
            **result = Some(work(number, items));
        };
        match &self.0 {
            Some(helpers) if jobs.len() > 1 => helpers.share(jobs.len(), &run),
            _ => (0..jobs.len()).for_each(run),
        }
        results.into_iter().flatten().collect()
    }
}
