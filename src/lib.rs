//! Proves things about diffusion inventory models.
//!
//! Stock follows dX = mu(X) dt + sigma(X) dW. Holding it costs c0(x) per unit time, and an order
//! from y up to z costs c1(y, z). [`certify`] decides the conditions under which an (s,S) policy
//! is optimal, encloses the best one, and gives a certificate that [`check`] replays.
//!
//! ```
//! use stockproof::{Condition, Model, Options, Status};
//!
//! let model: Model = r#"
//!     [process]
//!     drift = "-2"
//!     diffusion = "1.5"
//!     domain = ["-inf", "inf"]
//!
//!     [costs]
//!     holding = "max(-5*x, x)"
//!     ordering = "10 + (z - y)/2"
//! "#.parse()?;
//!
//! let report = stockproof::certify(&model, &Options::new())?;
//! assert_eq!(report.verdict(Condition::Qvi).unwrap().status(), Status::Proved);
//! assert!(report.optimum().unwrap().cost.0.starts_with("6.896458"));
//!
//! let certificate = report.certificate().unwrap();
//! let replayed = stockproof::check(&certificate, &Options::new())?;
//! assert_eq!(replayed.status(), Status::Proved);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For a snapshot test take [`Report::to_brief`], which later releases do not reword:
//!
//! ```no_run
//! # use stockproof::{Model, Options};
//! let model = Model::load("models/geometric.toml")?;
//! let report = stockproof::certify(&model, &Options::new())?;
//! insta::assert_snapshot!("geometric", report.to_brief());
//! # Ok::<(), stockproof::Error>(())
//! ```

#![forbid(unsafe_code)]
// Some of the reports serve only the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod certificate;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod coq;
mod derive;
mod expr;
mod kernel;
#[cfg(test)]
mod known_answers;
mod limits;
mod model;
mod number;
mod pool;
mod processor;
mod replay;
mod report;
mod search;
mod simulate;
mod stack;
mod statement;
mod syntax;
mod words;

pub use api::{
    DecimalMark, Derivation, Estimate, Evaluation, Formula, Levels, ModelBuilder, Monitor, Options,
    Points, PointsReader, Policy, Row, SimulateError, Standing, Sweep, Table, TableRow, certify,
    check, classify, derive, evaluate, simulate, sweep, tabulate,
};
pub use derive::Format;
pub use kernel::control::forms::form::Form;
pub use model::{Claim, Error, Model};
pub use replay::CheckError;
pub use report::findings::{
    AllPolicies, Band, Best, Boundaries, Boundary, Class, Enclosure, Move, Optimum, Part, Status,
    Verdict,
};
pub use report::{Condition, Report};

/// For the command and the Python module. No promise covers it.
#[doc(hidden)]
pub mod host {
    pub use crate::api::host::*;
    pub use crate::processor::unsupported;
    pub use crate::stack::spawn_detached;
}
