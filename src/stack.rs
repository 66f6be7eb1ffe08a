//! Threads with room for the deepest formula that the limits allow.

use std::cell::Cell;
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// Address space only: pages are mapped as they are used.
const STACK_BYTES: usize = 64 << 20;

thread_local! {
    static HAS_ROOM: Cell<bool> = const { Cell::new(false) };
}

fn marked<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    || {
        HAS_ROOM.set(true);
        work()
    }
}

/// Starts a thread with a large stack, unless the system has no room for one.
pub fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, marked(work)).ok()
}

/// Starts a thread with a large stack, which no scope waits for.
pub fn spawn_detached(work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    Builder::new().stack_size(STACK_BYTES).spawn(marked(work)).map(drop)
}

/// Whether this thread has a large stack.
pub fn has_room() -> bool {
    HAS_ROOM.get()
}

/// Runs `work` on a large stack: this thread's, if it has one or no other can be had.
pub fn with_room<T: Send>(work: impl Fn() -> T + Sync) -> T {
    if HAS_ROOM.get() {
        return work();
    }
    std::thread::scope(|scope| match spawn(scope, &work) {
        Some(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        None => work(),
    })
}
