//! Runs jobs on several threads and hands back their results in order.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::mpsc::{Sender, channel};

use crate::stack;

/// Jobs in hand for each thread. This bounds the memory, and how far the others can run ahead of
/// a slow job.
const WINDOW: usize = 64;

/// Gives `work(job)` to `deliver` for each job in turn, stopping at the first error.
pub fn in_order<J: Send, T: Send, E>(
    jobs: impl Iterator<Item = J>,
    threads: usize,
    work: impl Fn(J) -> T + Sync,
    mut deliver: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let threads = match threads.min(jobs.size_hint().1.unwrap_or(usize::MAX)) {
        1 if stack::has_room() => 0,
        threads => threads,
    };
    let mut jobs = jobs.fuse();
    let (submit, queue) = channel::<(J, Sender<T>)>();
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
