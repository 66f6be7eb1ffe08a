//! A statement as it stands in JSON, before it is validated.

use serde::{Deserialize, Serialize};

use super::{Ast, Band, Claim, Costs, Harvest, Kind, Noise, Parameter, Statement};

/// The fields of [`Statement`], with each name spelled as it is in a formula, and a field for each kind.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Written {
    parameters: Vec<(Ast, Parameter)>,
    drift: Ast,
    noise: Noise,
    domain: [Option<Ast>; 2],
    sticky: bool,
    costs: Option<Costs>,
    harvest: Option<Harvest>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    band: Option<Box<Band>>,
    claims: Vec<(Claim, Ast)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tolerances: Vec<(Claim, Ast)>,
    cost_name: Ast,
}

impl From<Statement> for Written {
    fn from(statement: Statement) -> Self {
        let Statement { drift, noise, domain, sticky, kind, claims, tolerances, .. } = statement;
        let (costs, harvest, band) = match kind {
            Kind::Process => (None, None, None),
            Kind::Inventory(costs) => (Some(costs), None, None),
            Kind::Harvest(harvest) => (None, Some(harvest), None),
            Kind::Band(band) => (None, None, Some(band)),
        };
        let parameters = statement.parameters.into_iter();
        let parameters = parameters.map(|(name, value)| (Ast::Name(name), value)).collect();
        let cost_name = Ast::Name(statement.cost_name);
        Self {
            parameters,
            drift,
            noise,
            domain,
            sticky,
            costs,
            harvest,
            band,
            claims,
            tolerances,
            cost_name,
        }
    }
}

impl TryFrom<Written> for Statement {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let Written {
            drift, noise, domain, sticky, costs, harvest, band, claims, tolerances, ..
        } = written;
        let mut parameters = Vec::new();
        for (spelled, value) in written.parameters {
            parameters.push((name(spelled)?, value));
        }
        let cost_name = name(written.cost_name)?;
        let kind = match (costs, harvest, band) {
            (None, None, None) => Kind::Process,
            (Some(costs), None, None) => Kind::Inventory(costs),
            (None, Some(harvest), None) => Kind::Harvest(harvest),
            (None, None, Some(band)) => Kind::Band(band),
            _ => return Err("one kind of problem cannot stand beside another".to_owned()),
        };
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
