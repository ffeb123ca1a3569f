//! Lends rayon the page's helper workers, which share this module's memory.
//!
//! `wasm-bindgen-rayon` starts workers of its own, and a trap in one of those would leave the
//! solver waiting for ever. The page's helpers report theirs, so that it can recover.

use std::sync::{Condvar, Mutex, PoisonError};

use rayon::{ThreadBuilder, ThreadPoolBuilder};
use wasm_bindgen::prelude::*;

use crate::Error;

static UNCLAIMED: Mutex<Vec<ThreadBuilder>> = Mutex::new(Vec::new());
static OFFERED: Condvar = Condvar::new();

/// Each helper worker calls this, and never returns.
#[wasm_bindgen(js_name = helpOut)]
pub fn help_out() {
    let unclaimed = UNCLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
    let thread =
        OFFERED.wait_while(unclaimed, |threads| threads.is_empty()).unwrap_or_else(PoisonError::into_inner).pop();
    if let Some(thread) = thread {
        thread.run();
    }
}

/// Waits for `count` helpers to call `helpOut`.
#[wasm_bindgen(js_name = awaitHelpers)]
pub fn await_helpers(count: usize) -> Result<(), Error> {
    let offer = |thread| {
        UNCLAIMED.lock().unwrap_or_else(PoisonError::into_inner).push(thread);
        OFFERED.notify_one();
        Ok(())
    };
    let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(offer).build_global();
    pool.map_err(|cause| Error::Engine(format!("could not start {count} threads: {cause}")))
}
