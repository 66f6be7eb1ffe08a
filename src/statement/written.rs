//! A statement as it stands in JSON, before it is validated.

use serde::{Deserialize, Serialize};

use super::{Ast, Claim, Kind, Noise, Parameter, Statement};

/// The fields of [`Statement`], with each name spelled as it is in a formula.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Written {
    parameters: Vec<(Ast, Parameter)>,
    drift: Ast,
    noise: Noise,
    domain: [Option<Ast>; 2],
    sticky: bool,
    /// Its `Keyed` must stay a plain struct, or serde would stop refusing unknown keys.
    #[serde(flatten)]
    kind: Kind,
    claims: Vec<(Claim, Ast)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tolerances: Vec<(Claim, Ast)>,
    cost_name: Ast,
}

impl From<Statement> for Written {
    fn from(statement: Statement) -> Self {
        let Statement { drift, noise, domain, sticky, kind, claims, tolerances, .. } = statement;
        let parameters = statement.parameters.into_iter();
        let parameters = parameters.map(|(name, value)| (Ast::Name(name), value)).collect();
        let cost_name = Ast::Name(statement.cost_name);
        Self { parameters, drift, noise, domain, sticky, kind, claims, tolerances, cost_name }
    }
}

impl TryFrom<Written> for Statement {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let Written { drift, noise, domain, sticky, kind, claims, tolerances, .. } = written;
        let mut parameters = Vec::new();
        for (spelled, value) in written.parameters {
            parameters.push((name(spelled)?, value));
        }
        let cost_name = name(written.cost_name)?;
        let statement =
            Self { parameters, drift, noise, domain, sticky, kind, claims, tolerances, cost_name };
        statement.validate()?;
        Ok(statement)
    }
}

fn name(spelled: Ast) -> Result<String, String> {
    match spelled {
        Ast::Name(name) => Ok(name),
        _ => Err("expected a name, such as `$mu`".to_owned()),
    }
}
