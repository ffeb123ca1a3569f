//! The threads that help with a pass: a pool of the engine's own, or in a page the one that its worker started.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::Error;

/// Waking a thread can take as long as a short pass, so the caller watches for its helpers this
/// many times before it sleeps.
const PATIENCE: usize = 200_000;

/// `wanted` of 0 asks for one thread a core.
pub fn usable_threads(wanted: usize) -> usize {
    match (cfg!(target_arch = "wasm32"), wanted) {
        (true, 0) => rayon::current_num_threads() + 1,
        (true, _) => wanted.min(rayon::current_num_threads() + 1),
        (false, 0) => std::thread::available_parallelism().map_or(1, usize::from),
        (false, _) => wanted,
    }
}

pub struct Helpers {
    count: usize,
    own_pool: Option<rayon::ThreadPool>,
}

impl Helpers {
    pub fn start(count: usize) -> Result<Self, Error> {
        let pool =
            cfg!(not(target_arch = "wasm32")).then(|| rayon::ThreadPoolBuilder::new().num_threads(count).build());
        let failed = |cause| Error::Engine(format!("could not start {} threads: {cause}", count + 1));
        Ok(Self { count, own_pool: pool.transpose().map_err(failed)? })
    }

    /// Each thread starts on the same stretch of jobs in every pass, so their particles stay in its
    /// cache, and then takes from the far end of the others' stretches.
    pub fn share(&self, jobs: usize, run: &(dyn Fn(usize) + Sync)) {
        let length = jobs.div_ceil(self.count + 1);
        let stretches: Vec<_> =
            (0..jobs).step_by(length).map(|first| Mutex::new(first..jobs.min(first + length))).collect();
        let busy = AtomicUsize::new(stretches.len());
        let drain = |own: usize| {
            for other in (own..stretches.len()).chain(0..own) {
                let take = || {
                    let mut stretch = stretches[other].lock().unwrap_or_else(PoisonError::into_inner);
                    if other == own { stretch.next() } else { stretch.next_back() }
                };
                std::iter::from_fn(take).for_each(run);
            }
            busy.fetch_sub(1, Ordering::Relaxed);
        };
        self.in_scope(|scope| {
            (1..stretches.len()).for_each(|own| scope.spawn(move |_| drain(own)));
            drain(0);
            (0..PATIENCE).find(|_| busy.load(Ordering::Relaxed) == 0);
        });
    }

    fn in_scope<'scope>(&self, work: impl FnOnce(&rayon::Scope<'scope>)) {
        match &self.own_pool {
            Some(pool) => pool.in_place_scope(work),
            None => rayon::in_place_scope(work),
        }
    }
}
