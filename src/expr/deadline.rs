//! When work must stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// A time, a flag that another thread may raise, both or neither.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    pub at: Option<Instant>,
    pub stop: Option<Arc<AtomicBool>>,
}

impl Deadline {
    pub fn passed(&self) -> bool {
        self.at.is_some_and(|at| Instant::now() >= at)
            || self.stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed))
    }
}

impl From<Option<Instant>> for Deadline {
    fn from(at: Option<Instant>) -> Self {
        Self { at, stop: None }
    }
}
