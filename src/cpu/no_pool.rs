//! Stands in for `pool.rs` in a page that cannot share memory between threads.

use crate::Error;

pub fn usable_threads(_wanted: usize) -> usize {
    1
}

pub enum Helpers {}

impl Helpers {
    pub fn start(_count: usize) -> Result<Self, Error> {
        Err(Error::Engine("this page is not cross-origin isolated, so it has no threads".into()))
    }

    pub fn share(&self, _jobs: usize, _run: &(dyn Fn(usize) + Sync)) {
        match *self {}
    }
}
