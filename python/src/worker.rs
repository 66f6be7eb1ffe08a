//! Runs work off the interpreter's thread, so that other threads go on and Ctrl-C is heard.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use stockproof::{Monitor, Options};

use crate::InputError;

/// How often a waiting call looks for signals and reports its progress.
const PULSE: Duration = Duration::from_millis(50);

type Job = Box<dyn FnOnce() + Send>;

/// Threads that wait for a job, each with the process that started it. They are kept because a
/// new one, with its large stack, costs a good part of a proof.
fn idle() -> MutexGuard<'static, Vec<(u32, Sender<Job>)>> {
    static IDLE: Mutex<Vec<(u32, Sender<Job>)>> = Mutex::new(Vec::new());
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn worker(process: u32) -> std::io::Result<Sender<Job>> {
    while let Some((owner, worker)) = idle().pop() {
        if owner == process {
            return Ok(worker);
        }
        // A fork copies no threads, and may have copied this channel in any state.
        std::mem::forget(worker);
    }
    let (worker, jobs) = channel::<Job>();
    stockproof::host::spawn_detached(move || jobs.into_iter().for_each(|job| job()))?;
    Ok(worker)
}

/// Waits for `work` without the GIL. `pulse` runs with it, and its error gives the work up.
fn wait<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
    pulse: impl Fn() -> PyResult<()>,
) -> PyResult<T> {
    let failed = || PyRuntimeError::new_err("internal error: please report this model");
    let process = std::process::id();
    let (worker, (reply, mut result)) = (worker(process)?, channel());
    worker.send(Box::new(move || drop(reply.send(work())))).map_err(|_| failed())?;
    loop {
        let result = &mut result;
        match py.detach(move || result.recv_timeout(PULSE)) {
            Ok(value) => {
                idle().push((process, worker));
                return Ok(value);
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| pulse())?,
            Err(RecvTimeoutError::Disconnected) => return Err(failed()),
        }
    }
}

/// Runs work that has no options.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    wait(py, work, || Ok(()))
}

/// `stockproof._progress.Effort`.
#[derive(FromPyObject)]
pub struct Effort<'py> {
    digits: i64,
    timeout: Option<f64>,
    threads: Option<i64>,
    pulse: Bound<'py, PyAny>,
}

impl Effort<'_> {
    /// Runs `work` with these options, and stops it if the wait ends in an exception.
    pub fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(Options) -> T + Send + 'static,
    ) -> PyResult<T> {
        let monitor = Monitor::new();
        let mut options = Options::new().digits(self.digits.try_into().unwrap_or(0));
        if let Some(seconds) = self.timeout {
            if seconds.is_nan() || seconds < 0.0 {
                return Err(InputError::new_err("the timeout is a number of seconds, such as 2.5"));
            }
            options =
                options.timeout(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        match self.threads {
            Some(threads @ 1..=1024) => options = options.threads(threads as usize),
            Some(_) => return Err(InputError::new_err("threads run from 1 to the limit of 1024")),
            None => {}
        }
        let options = options.monitor(&monitor);
        let pulse = || self.pulse.call1((monitor.progress(),)).map(drop);
        wait(self.pulse.py(), move || work(options), pulse).inspect_err(|_| monitor.stop())
    }
}
