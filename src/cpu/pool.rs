//! The threads that help with a pass: a pool of the engine's own, or in a page the one that its worker started.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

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

type Task<'a> = &'a (dyn Fn(usize) + Sync);

/// Lends a task to other threads. Dropping it waits for those that are at work, and turns the rest away.
struct Loan(Arc<RwLock<Option<Task<'static>>>>);

impl Drop for Loan {
    fn drop(&mut self) {
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = None;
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
    pub fn share(&self, jobs: usize, run: Task) {
        let length = jobs.div_ceil(self.count + 1);
        let stretches: Vec<_> =
            (0..jobs).step_by(length).map(|first| Mutex::new(first..jobs.min(first + length))).collect();
        self.with_any_who_come(stretches.len(), &|own| {
            for other in (own..stretches.len()).chain(0..own) {
                let take = || {
                    let mut stretch = stretches[other].lock().unwrap_or_else(PoisonError::into_inner);
                    if other == own { stretch.next() } else { stretch.next_back() }
                };
                std::iter::from_fn(take).for_each(run);
            }
        });
    }

    /// Calls `task(0)`, and offers the numbers up to `threads` to helpers until that returns. A rayon scope would wait
    /// for every helper to come, and on a busy machine that takes many times as long as a pass.
    fn with_any_who_come(&self, threads: usize, task: Task) {
        let (busy, panic) = (AtomicUsize::new(0), Mutex::new(None));
        let help = |own: usize| {
            busy.fetch_add(1, Ordering::Relaxed);
            if let Err(cause) = catch_unwind(AssertUnwindSafe(|| task(own))) {
                *panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(cause);
            }
            busy.fetch_sub(1, Ordering::Relaxed);
        };
        // SAFETY: a helper uses the reference only while it holds the read lock. `loan` takes it back under the write
        // lock before `help` goes out of scope, even if this thread unwinds.
        let loan = Loan(Arc::new(RwLock::new(Some(unsafe { std::mem::transmute::<Task, Task<'static>>(&help) }))));
        for own in 1..threads {
            let lent = Arc::clone(&loan.0);
            self.spawn(move || {
                let held = lent.read().unwrap_or_else(PoisonError::into_inner);
                held.inspect(|help| help(own));
            });
        }
        task(0);
        (0..PATIENCE).find(|_| busy.load(Ordering::Relaxed) == 0);
        drop(loan);
        if let Some(cause) = panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
            resume_unwind(cause);
        }
    }

    fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        match &self.own_pool {
            Some(pool) => pool.spawn(work),
            None => rayon::spawn(work),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::mpsc::channel;
    use std::thread::sleep;
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_pass_does_not_wait_for_a_helper_that_has_not_come() {
        let (helpers, done) = (Helpers::start(1).unwrap(), Mutex::new(Vec::new()));
        let ((release, released), (report, reported)) = (channel(), channel());
        helpers.spawn(move || report.send(released.recv_timeout(Duration::from_secs(60))).unwrap());
        helpers.share(4, &|job| done.lock().unwrap().push(job));
        _ = release.send(());
        assert_eq!((reported.recv().unwrap(), done.into_inner().unwrap()), (Ok(()), vec![0, 1, 3, 2]));
    }

    #[test]
    fn a_pass_waits_for_a_helper_at_work_and_passes_on_its_panic() {
        let (helpers, both) = (Helpers::start(1).unwrap(), Barrier::new(2));
        let job = |number| {
            both.wait();
            if number == 1 {
                sleep(Duration::from_millis(50));
                panic!("the helper's");
            }
        };
        let cause = catch_unwind(AssertUnwindSafe(|| helpers.share(2, &job))).unwrap_err();
        assert_eq!(cause.downcast_ref(), Some(&"the helper's"));
    }
}
