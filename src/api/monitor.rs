//! Watching and stopping work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// A handle on work in progress, given to it by [`Options::monitor`](crate::Options::monitor).
/// Its clones all speak of the same work.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    pub(super) stop: Arc<AtomicBool>,
    /// The bits of a non-negative double, which are ordered as its values are.
    done: Arc<AtomicU64>,
}

impl Monitor {
    /// A handle for work that has not started.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the work end soon, as if its time had run out.
    pub fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    /// The share that is done, from 0 to 1. Only sweeps and simulations can tell.
    pub fn progress(&self) -> Option<f64> {
        Some(f64::from_bits(self.done.load(Relaxed))).filter(|share| *share > 0.0)
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.load(Relaxed)
    }

    pub(super) fn advance(&self, share: f64) {
        if share > 0.0 {
            self.done.fetch_max(share.min(1.0).to_bits(), Relaxed);
        }
    }
}
