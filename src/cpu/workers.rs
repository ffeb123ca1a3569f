//! Spreads batches of clusters over threads. Batches have a fixed size and their results come
//! back in order, so the number of threads changes no result.

#[cfg(not(target_arch = "wasm32"))]
use std::sync::{Mutex, PoisonError};

use super::lanes::Lanes;
use crate::Error;

/// Particles in one batch.
const BATCH: usize = 256;

/// Clusters in one batch.
pub const fn batch_of<V: Lanes>() -> usize {
    BATCH / V::LEN
}

/// The threads that help the caller's own. The page has none.
pub struct Workers {
    #[cfg(not(target_arch = "wasm32"))]
    helpers: Option<rayon::ThreadPool>,
}

type Work<'a, T, U> = &'a (dyn Fn(usize, &mut [T]) -> U + Sync);

impl Workers {
    /// `threads` of 0 asks for one thread a core.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn new(threads: usize) -> Result<Self, Error> {
        let threads = if threads == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { threads };
        let helpers =
            (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads - 1).build()).transpose();
        Ok(Self {
            helpers: helpers.map_err(|cause| Error::Engine(format!("could not start {threads} threads: {cause}")))?,
        })
    }

    #[cfg(target_arch = "wasm32")]
    pub fn new(_threads: usize) -> Result<Self, Error> {
        Ok(Self {})
    }

    /// Calls `work` with each chunk of `items` and the chunk's number.
    pub fn map<T: Send, U: Send>(&self, items: &mut [T], chunk: usize, work: Work<T, U>) -> Vec<U> {
        #[cfg(not(target_arch = "wasm32"))]
        if let Some(helpers) = self.helpers.as_ref().filter(|_| items.len() > 4 * chunk) {
            return share(helpers, items, chunk, work);
        }
        items.chunks_mut(chunk).enumerate().map(|(number, items)| work(number, items)).collect()
    }
}

/// Each thread starts on the same stretch of particles in every pass, so they stay in its cache,
/// and then takes from the far end of the others' stretches.
#[cfg(not(target_arch = "wasm32"))]
fn share<T: Send, U: Send>(helpers: &rayon::ThreadPool, items: &mut [T], chunk: usize, work: Work<T, U>) -> Vec<U> {
    let mut results: Vec<Option<U>> = items.chunks(chunk).map(|_| None).collect();
    let mut jobs: Vec<_> = items.chunks_mut(chunk).enumerate().zip(&mut results).collect();
    let length = jobs.len().div_ceil(helpers.current_num_threads() + 1);
    let stretches: Vec<_> = jobs.chunks_mut(length).map(|stretch| Mutex::new(stretch.iter_mut())).collect();
    let drain = |own: usize| {
        for other in (own..stretches.len()).chain(0..own) {
            let take = || {
                let mut stretch = stretches[other].lock().unwrap_or_else(PoisonError::into_inner);
                if other == own { stretch.next() } else { stretch.next_back() }
            };
            while let Some(((number, items), result)) = take() {
                **result = Some(work(*number, items));
            }
        }
    };
    helpers.in_place_scope(|scope| {
        (1..stretches.len()).for_each(|own| scope.spawn(move |_| drain(own)));
        drain(0);
    });
    results.into_iter().flatten().collect()
}
