//! The library's entry points.

mod builder;
mod derive;
mod evaluate;
pub(crate) mod host;
mod monitor;
mod policy;
pub(crate) mod report;
mod simulate;
pub(crate) mod sweep;
mod tabulate;
pub(crate) mod values;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::expr::Deadline;
use crate::model::{Error, Model, Work};
use crate::number::check_environment;
use crate::replay::{self, CheckError};
use crate::report::Report;
use crate::{kernel, limits, search, stack};

pub use crate::report::formula::{Formula, Standing};
pub use builder::ModelBuilder;
#[cfg(feature = "symbolica")]
pub(crate) use derive::derive_with_symbolica;
pub use derive::{Derivation, derive};
pub use evaluate::{Evaluation, evaluate};
pub use monitor::Monitor;
pub use policy::Policy;
pub(crate) use simulate::PRECISIONS;
pub use simulate::{Estimate, SimulateError, simulate};
pub use sweep::{DecimalMark, Points, PointsReader, Row, Sweep, sweep};
pub use tabulate::{Levels, Table, TableRow, tabulate};

/// How hard to work.
///
/// ```
/// use std::time::Duration;
///
/// let options = stockproof::Options::new().digits(30).timeout(Duration::from_secs(5));
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    digits: u32,
    timeout: Option<Duration>,
    threads: Option<usize>,
    seed: u64,
    precision: f64,
    monitor: Option<Monitor>,
}

impl Default for Options {
    fn default() -> Self {
        Self { digits: 9, timeout: None, threads: None, seed: 0, precision: 0.0025, monitor: None }
    }
}

impl Options {
    /// Nine digits, no time limit and every core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for enclosures no wider than 10^-`digits` of their value. From 1 to 1,000.
    #[must_use]
    pub fn digits(self, digits: u32) -> Self {
        Self { digits, ..self }
    }

    /// Leaves undecided whatever is still open after `timeout`.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// The threads to use on a model with a range of parameters, a sweep or a simulation.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads.max(1)), ..self }
    }

    /// Fixes a simulation's estimate, whatever the number of threads. 0 by default.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The standard error that a simulation aims for, as a share of the cost. From 0.0005 to 0.5,
    /// and 0.0025 by default.
    #[must_use]
    pub fn precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// Lets another thread follow the work, and stop it.
    #[must_use]
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Self { monitor: Some(monitor.clone()), ..self }
    }

    fn check(&self) -> Result<(), Error> {
        if !(1..=limits::DIGITS).contains(&self.digits) {
            return Err(Error::new(format!(
                "digits run from 1 to the limit of {}",
                limits::DIGITS
            )));
        }
        if !PRECISIONS.contains(&self.precision) {
            let (least, most) = PRECISIONS.into_inner();
            return Err(Error::new(format!(
                "the precision runs from the limit of {least} to {most}"
            )));
        }
        check_environment().map_err(Error::new)
    }

    fn is_stopped(&self) -> bool {
        self.monitor.as_ref().is_some_and(Monitor::is_stopped)
    }

    fn advance(&self, share: f64) {
        self.monitor.iter().for_each(|monitor| monitor.advance(share));
    }

    /// When work that starts now must end: at the timeout, or once the monitor is told to stop.
    pub(crate) fn deadline(&self) -> Deadline {
        let at = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Deadline { at, stop: self.monitor.as_ref().map(|monitor| monitor.stop.clone()) }
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    pub(crate) fn for_kernel(&self, model: &Model) -> kernel::basis::context::Options {
        // Counting the cores reads files, and one model has no use for them.
        let threads = if model.is_family() { self.thread_count() } else { 1 };
        let (digits, deadline) = (self.digits, self.deadline());
        kernel::basis::context::Options {
            digits,
            deadline,
            threads,
            ..kernel::basis::context::Options::default()
        }
    }
}

/// A result as the command prints it. The kernel's formulas cannot leave their thread, so it is
/// written out at once.
#[derive(Clone, Debug)]
pub(crate) struct Printed {
    pub json: String,
    /// Without and with colour.
    texts: [String; 2],
}

impl Printed {
    fn new(json: String, text: impl Fn(bool) -> String) -> Self {
        Self { json, texts: [false, true].map(text) }
    }

    pub fn text(&self, colour: bool) -> &str {
        &self.texts[usize::from(colour)]
    }
}

/// Classifies the boundaries, decides every condition and encloses the best (s,S) policy.
///
/// Without a timeout or claims, closed forms are sought only when the report first shows them. The
/// [monitor](Options::monitor) stops that search too, and the report then shows none.
///
/// # Errors
///
/// If the model has neither costs nor claims, or the digits asked for are past the limit. A condition that fails
/// or stays open is no error: see [`Report::status`].
pub fn certify(model: &Model, options: &Options) -> Result<Report, Error> {
    // A timeout covers the closed forms too.
    certify_with(
        model,
        options,
        if options.timeout.is_some() { Forms::Now } else { Forms::WhenShown },
    )
}

/// When to seek the closed forms, unless a claim needs them at once.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Forms {
    Now,
    WhenShown,
}

pub(crate) fn certify_with(
    model: &Model,
    options: &Options,
    forms: Forms,
) -> Result<Report, Error> {
    let has_claims = !model.statement().claims.is_empty();
    model.admit(Work::Certify)?;
    options.check()?;
    let options = options.for_kernel(model);
    let can_wait = forms == Forms::WhenShown && !has_claims && !model.is_family();
    let search = if can_wait { search::verdicts } else { search::certify };
    let (facts, witness) = stack::with_room(|| search(model, &options));
    let report = Report::new(model.clone(), facts.shown()).with_proof(options.digits, witness);
    Ok(if can_wait { report.with_forms_pending(options.deadline) } else { report })
}

/// Classifies the two boundaries alone. The model needs no costs.
///
/// ```
/// use stockproof::{Class, Model, Options};
///
/// let model: Model = "[process]\ndrift = '-x'\nvariance = 'x'\ndomain = '(0, inf)'".parse()?;
/// let report = stockproof::classify(&model, &Options::new());
/// assert_eq!(report.boundaries().left.class, Class::Exit);
/// # Ok::<(), stockproof::Error>(())
/// ```
pub fn classify(model: &Model, options: &Options) -> Report {
    let options = options.for_kernel(model);
    let (facts, _) = stack::with_room(|| search::classify(model, &options));
    Report::new(model.clone(), facts.shown())
}

/// Replays a certificate without any search, and gives the report that it proves.
///
/// Of the options, only the timeout applies.
///
/// # Errors
///
/// Unless the certificate proves all that its report says.
pub fn check(certificate: &str, options: &Options) -> Result<Report, CheckError> {
    if certificate.len() > limits::CERTIFICATE_BYTES {
        return Err(CheckError::too_large());
    }
    check_environment().map_err(CheckError::Arithmetic)?;
    let deadline = options.deadline();
    let here = || stack::with_room(|| replay::check(certificate, &deadline));
    let Some(due) = deadline.at else { return here() };
    // A stranger's certificate chooses the work, so it is not relied on to notice the time.
    let (text, shared) = (certificate.to_owned(), deadline.clone());
    let (sender, receiver) = mpsc::channel();
    match stack::spawn_detached(move || drop(sender.send(replay::check(&text, &shared)))) {
        Ok(()) => match receiver.recv_timeout(due.saturating_duration_since(Instant::now())) {
            Ok(outcome) => outcome,
            Err(RecvTimeoutError::Timeout) => Err(CheckError::OutOfTime),
            Err(RecvTimeoutError::Disconnected) => panic!("the replay panicked"),
        },
        Err(_) => here(),
    }
}
