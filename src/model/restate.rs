//! Models that have a statement and no text, as those read from a certificate do.

use super::parameters::Parameters;
use super::{Error, Model};
use crate::stack;
use crate::statement::Statement;

impl Model {
    /// The model of a statement, if its constants are defined and its ends are in order.
    pub(crate) fn from_statement(
        statement: Statement,
        name: Option<String>,
    ) -> Result<Self, Error> {
        let (text, settings, shadowed, spelling) = Default::default();
        Self { text, settings, name, statement, shadowed, spelling }.restated(None)
    }

    /// This model, checked anew, after `setting` has replaced a parameter's definition.
    pub(super) fn restated(&self, setting: Option<(&str, &str)>) -> Result<Self, Error> {
        stack::with_room(|| {
            let mut model = self.clone();
            let statement = &mut model.statement;
            statement.validate().map_err(Error::new)?;
            let parameters = Parameters::restate(&statement.parameters, setting)?;
            for (key, formula, slot) in statement.formulas() {
                let at = |fault| Error::new(format!("{key}: {fault}"));
                parameters.check(formula, slot).map_err(at)?;
            }
            if let [Some(left), Some(right)] = &statement.domain {
                let at = |fault| Error::new(format!("domain: {fault}"));
                parameters.scope.check_order(left, right).map_err(at)?;
            }
            statement.parameters = parameters.ordered;
            Ok(model)
        })
    }
}
