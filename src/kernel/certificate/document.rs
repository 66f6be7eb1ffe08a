//! A certificate, and its replay. `docs/certificate.md` specifies the format.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::entailment::{Overreach, entails};
use super::evaluation::{Evaluated, PolicyFacts};
use super::facts::Facts;
use super::family::Cover;
use super::given::{BandFacts, EvaluatedBand};
use super::leaf::replay;
use super::region::Region;
use super::witness::{Proof, Witness};
use crate::expr::Deadline;
use crate::kernel::band::given::{Given, Task};
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::enclosure::Enclosure;
use crate::kernel::basis::orientation::Orientation;
use crate::kernel::basis::reason::Cause;
use crate::kernel::control::policy::figures::enclose;
use crate::kernel::control::policy::task::Policy;
use crate::limits;
use crate::statement::{Ast, Statement};

/// The version of the reports' layout.
pub const REPORT_FORMAT: u32 = 1;

/// The most splits and leaves in a witness.
pub const MAX_BRANCHES: usize = 1 << 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub format: u32,
    /// The model that the report is about.
    pub statement: Statement,
    /// For a report on one policy: that policy, and the witnesses for its figures.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evaluation: Option<Evaluation>,
    /// Commentary: the text that was typed, the settings on top of it, and a digest.
    pub model: String,
    pub settings: Vec<(String, String)>,
    pub digits: u32,
    pub sha256: String,
    pub report: Value,
    pub witness: Witness,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Evaluation {
    pub policy: Named,
    pub witness: Witness,
}

/// The policy that a report is about.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub enum Named {
    Pair(Policy<Ast>),
    Band { band: Box<Given> },
}

/// That policy, with what is stated of it.
#[derive(Clone, Debug)]
pub enum Judged {
    Pair(Policy<Ast>, Box<PolicyFacts>),
    Band(Box<Given>, Box<BandFacts>),
}

/// Why a certificate does not prove what its report says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// A parameter of its statement cannot be evaluated.
    BadParameter,
    TooManyBranches,
    /// Its boxes do not cover the ranges.
    BadTree,
    Overreach {
        path: String,
        stated: Box<Value>,
        found: Box<Value>,
    },
    OutOfTime,
}

/// What a replay established.
pub struct Replayed {
    pub facts: Facts<Enclosure>,
    pub evaluated: Option<Judged>,
}

/// Solves each leaf of a witness's tree.
fn on_leaves<T>(
    whole: &Region,
    witness: &Witness,
    options: &Options,
    solve: impl Fn(&Region, &Proof) -> T,
) -> Result<Vec<(Region, T)>, Rejection> {
    if witness.0.len() > MAX_BRANCHES {
        return Err(Rejection::TooManyBranches);
    }
    let solved = |(region, proof): (Region, &Proof)| match options.out_of_time() {
        true => Err(Rejection::OutOfTime),
        false => Ok((region.clone(), solve(&region, proof))),
    };
    whole.leaves(witness).ok_or(Rejection::BadTree)?.into_iter().map(solved).collect()
}

/// Replays a certificate, and checks that its report says no more than the replay found.
pub fn verify(certificate: &Certificate, deadline: &Deadline) -> Result<Replayed, Rejection> {
    let Certificate { statement, evaluation, digits, report, witness, .. } = certificate;
    let options = &Options {
        digits: (*digits).min(limits::DIGITS),
        deadline: deadline.clone(),
        ..Options::default()
    };
    let (names, whole) = &Region::whole(statement).ok_or(Rejection::BadParameter)?;
    let boxes = &on_leaves(whole, witness, options, |region, proof| {
        replay(statement, region, proof, options).into_facts()
    })?;
    let facts = Cover { names, boxes }.join().ok_or(Rejection::BadTree)?;
    let evaluated = match evaluation {
        None => None,
        Some(Evaluation { policy: Named::Band { band }, witness }) => {
            let boxes = &on_leaves(whole, witness, options, |region, proof| {
                let mut witness = proof.given.clone().unwrap_or_default();
                let propose = |task: &Task, purpose| {
                    let lacking =
                        || task.setting.unshown(BandClause::SolutionsAreEnclosed, Cause::NoWitness);
                    witness.meshes(purpose).take().ok_or_else(lacking)
                };
                EvaluatedBand::on_box(
                    statement,
                    band,
                    &facts,
                    &region.intervals(),
                    options,
                    propose,
                )
            })?;
            let joined = EvaluatedBand::joined(&Cover { names, boxes }, options.digits);
            let found = joined.ok_or(Rejection::BadTree)?.shown(statement, &facts, options.digits);
            Some(Judged::Band(band.clone(), found.into()))
        }
        Some(Evaluation { policy: Named::Pair(policy), witness }) => {
            let boxes = &on_leaves(whole, witness, options, |region, proof| {
                <Evaluated>::on_box(statement, policy, &region.intervals(), options, |task| {
                    enclose(task, proof.policy.as_ref()?)
                })
            })?;
            let joined = Evaluated::joined(&Cover { names, boxes }, options.digits);
            let orientation = Orientation::of(&statement.kind);
            let found =
                joined.ok_or(Rejection::BadTree)?.shown(&facts, orientation, options.digits);
            Some(Judged::Pair(policy.clone(), found.into()))
        }
    };
    let facts = facts.shown();
    let mut found = match &evaluated {
        None => json!(facts),
        Some(Judged::Pair(_, found)) => json!(found),
        Some(Judged::Band(_, found)) => json!(found),
    };
    found["format"] = json!(REPORT_FORMAT);
    match entails(report, &found, &facts.cover, options).map_err(|overreach| *overreach) {
        Ok(()) => Ok(Replayed { facts, evaluated }),
        Err(_) if options.out_of_time() => Err(Rejection::OutOfTime),
        Err(Overreach { path, stated, found }) => {
            Err(Rejection::Overreach { path, stated: stated.into(), found: found.into() })
        }
    }
}
