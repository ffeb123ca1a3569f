//! A browser may never answer, and wgpu passes on its reasons with a stack trace, or only logs them.

use std::cell::RefCell;

use wasm_bindgen::prelude::*;

use crate::error::{Error, GpuTrouble};

pub const NO_ADAPTER: &str = "this browser offers no WebGPU adapter here";
const PATIENCE_SECONDS: u32 = 10;

thread_local! {
    /// After one request has gone unanswered, the next is not waited for.
    static SILENCE: RefCell<Option<String>> = const { RefCell::new(None) };
    static LAST_LOGGED: RefCell<Option<String>> = const { RefCell::new(None) };
}

#[wasm_bindgen(raw_module = "/www/worker/webgpu.ts")]
extern "C" {
    #[wasm_bindgen(js_name = noteGpuUse)]
    fn note_gpu_use(is_used: bool);
}

pub async fn answer<T>(what: &str, request: impl Future<Output = T>) -> Result<T, String> {
    if let Some(silence) = SILENCE.with_borrow(Clone::clone) {
        return Err(silence);
    }
    let deadline = async {
        gloo_timers::future::TimeoutFuture::new(1000 * PATIENCE_SECONDS).await;
        let silence = format!("no {what} came within {PATIENCE_SECONDS} s");
        SILENCE.set(Some(silence.clone()));
        Err(silence)
    };
    note_gpu_use(true);
    let answer = futures_lite::future::or(async { Ok(request.await) }, deadline).await;
    note_gpu_use(false);
    answer
}

/// The exception's own words, from `… JsValue(Name: words⏎stack)`.
pub fn reason(refusal: impl ToString) -> String {
    let text = refusal.to_string();
    let thrown = text.split_once("JsValue(").map_or(&*text, |(_, thrown)| thrown);
    thrown.lines().next().unwrap_or_default().into()
}

pub fn note_device() {
    note_gpu_use(true);
    if log::set_logger(&ErrorLog).is_ok() {
        log::set_max_level(log::LevelFilter::Error);
    }
}

struct ErrorLog;

impl log::Log for ErrorLog {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        LAST_LOGGED.set(Some(reason(record.args())));
    }

    fn flush(&self) {}
}

impl super::Gpu {
    /// Whatever a canvas throws, wgpu reports as a lost surface. Its log has the cause.
    pub fn with_logged_cause(error: Error) -> Error {
        match (&error, LAST_LOGGED.take()) {
            (Error::Gpu { trouble: GpuTrouble::Failed, .. }, Some(logged)) => GpuTrouble::Failed.because(logged),
            _ => error,
        }
    }
}
