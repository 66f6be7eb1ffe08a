//! Which work can be done on which kind of problem.

use super::{Error, Model};
use crate::statement::Kind;

/// Something that can be asked of a model. Every model can be classified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Certify,
    Sweep,
    Evaluate,
    Simulate,
    Tabulate,
    Derive,
    ExportToCoq,
    /// A page or a proposition.
    Publish,
    Plot,
}

impl Model {
    /// Refuses work that has no meaning, or no code, for this kind of model. The code behind this
    /// gate need know only the kinds that pass it.
    pub(crate) fn admit(&self, work: Work) -> Result<(), Error> {
        match (&self.statement.kind, work) {
            (Kind::Inventory(_) | Kind::Harvest(_) | Kind::Band(_), _)
            | (Kind::Process, Work::Derive) => Ok(()),
            (Kind::Process, Work::Certify | Work::Publish) if !self.statement.claims.is_empty() => {
                Ok(())
            }
            (Kind::Process, _) => Err(Error::new("the model has no [costs]")
                .help("give `holding` and `ordering`, or use `classify` for the boundaries alone")),
        }
    }
}
