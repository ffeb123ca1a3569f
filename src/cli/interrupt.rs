//! Ctrl-C, a batch system's SIGTERM and a closed terminal each ask a run to save itself and stop.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::INTERRUPTED;
use crate::Error;

/// `timeout` and GNU parallel each send one request several times, within this long.
const ONE_REQUEST: Duration = Duration::from_secs(1);

static ASKED_AT: OnceLock<Instant> = OnceLock::new();
static HAS_WORK_TO_SAVE: AtomicBool = AtomicBool::new(false);

fn on_request() {
    // A second request does not wait for the checkpoint.
    if ASKED_AT.get_or_init(Instant::now).elapsed() > ONE_REQUEST || !HAS_WORK_TO_SAVE.load(Ordering::Relaxed) {
        std::process::exit(INTERRUPTED.into());
    }
}

/// From now on a request ends the process at once, until [`defer`] is called.
pub fn watch() -> Result<(), Error> {
    // SAFETY: ignoring a signal runs no code.
    #[cfg(unix)]
    let ignore_hangup = || unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    #[cfg(unix)]
    let is_under_nohup = ignore_hangup() == libc::SIG_IGN;
    ctrlc::set_handler(on_request).map_err(|cause| Error::Engine(format!("could not watch for Ctrl-C: {cause}")))?;
    #[cfg(unix)]
    if is_under_nohup {
        ignore_hangup();
    }
    Ok(())
}

/// From now on a request waits for [`is_asked`] to be looked at.
pub fn defer() {
    HAS_WORK_TO_SAVE.store(true, Ordering::Relaxed);
}

pub fn is_asked() -> bool {
    ASKED_AT.get().is_some()
}
