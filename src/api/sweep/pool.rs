//! Runs numbered jobs on several threads and hands back their results in order.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::mpsc::{Sender, channel};

use crate::stack;

/// Jobs in hand for each thread. This bounds the memory, and how far the others can run ahead of
/// a slow job.
const WINDOW: usize = 64;

/// Gives `work(i)` to `deliver` for each `i` in turn, stopping at the first error.
pub fn in_order<T: Send, E>(
    jobs: impl Iterator<Item = u64>,
    threads: usize,
    work: impl Fn(u64) -> T + Sync,
    mut deliver: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let mut jobs = jobs.fuse();
    let (submit, queue) = channel::<(u64, Sender<T>)>();
    let queue = Mutex::new(queue);
    let next_job = || queue.lock().ok()?.recv().ok();
    let serve = || {
        while let Some((job, reply)) = next_job() {
            if reply.send(work(job)).is_err() {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        let submit = submit;
        let workers = (0..threads).filter_map(|_| stack::spawn(scope, serve)).count();
        if workers == 0 {
            return jobs.try_for_each(|job| deliver(work(job)));
        }
        let mut pending = VecDeque::new();
        loop {
            for job in jobs.by_ref().take(workers * WINDOW - pending.len()) {
                let (reply, result) = channel();
                pending.extend(submit.send((job, reply)).ok().map(|()| result));
            }
            // A job has no result only if its thread panicked, which the scope passes on.
            let Some(Ok(result)) = pending.pop_front().map(|result| result.recv()) else {
                return Ok(());
            };
            deliver(result)?;
        }
    })
}
