//! The certified figures of one policy.

use std::fmt;

use serde_json::Value;

use super::Printed;
use super::policy::Kind;
use crate::kernel::basis::orientation::Orientation;
use crate::kernel::certificate::document;
use crate::kernel::certificate::evaluation::{Frequency, Payments};
use crate::kernel::certificate::witness::Witness;
use crate::kernel::control::policy::task::Policy;
use crate::kernel::control::problem::bind;
use crate::model::Work;
use crate::report::evaluation::Judged;
use crate::report::{evaluation, pretty};
use crate::statement::Ast;
use crate::{Enclosure, Error, Model, Options, Verdict, search, stack};

/// The long-run figures of one policy. `Display` gives what the command prints.
///
/// A figure is `None` where it is infinite, has no meaning for the policy, or was not enclosed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// That each figure lies in its enclosure, or why there are none.
    pub verdict: Verdict,
    /// The cost per unit time.
    pub cost: Option<Enclosure>,
    /// The part of the cost that comes from holding stock.
    pub holding_cost: Option<Enclosure>,
    /// The part that comes from orders.
    pub ordering_cost: Option<Enclosure>,
    /// The part that comes from reflection.
    pub reflection_cost: Option<Enclosure>,
    /// For a harvest, the reward per unit time. It then has no costs.
    pub reward: Option<Enclosure>,
    /// The part of the reward that comes from the standing stock.
    pub running_reward: Option<Enclosure>,
    /// The part that comes from harvests.
    pub harvest_reward: Option<Enclosure>,
    /// Harvests per unit time.
    pub harvest_frequency: Option<Enclosure>,
    /// How far it falls behind the best pair of levels: the cost less F*, or that pair's reward less
    /// this one.
    pub gap: Option<Enclosure>,
    /// How far it falls behind the best of all policies, which may be never to order or harvest.
    pub gap_to_best: Option<Enclosure>,
    /// The mean time between orders.
    pub cycle_length: Option<Enclosure>,
    /// Orders per unit time.
    pub order_frequency: Option<Enclosure>,
    /// The stock added at the left end per unit time.
    pub reflection_rate: Option<Enclosure>,
    /// The mean level.
    pub mean: Option<Enclosure>,
    /// The chance that the level is below zero.
    pub backorder_probability: Option<Enclosure>,
    pub(crate) printed: Printed,
    proof: Unsealed,
}

/// Encloses the long-run figures of one policy, for every value in the model's ranges.
///
/// ```
/// use stockproof::{Model, Options, Policy};
///
/// let model = Model::load("models/brownian.toml")?;
/// let figures = stockproof::evaluate(&model, &Policy::levels(-1, 5), &Options::new())?;
/// let time = figures.cycle_length.unwrap();
/// assert!(time.lo() <= 3.0 && 3.0 <= time.hi());
/// # Ok::<(), stockproof::Error>(())
/// ```
///
/// # Errors
///
/// If the model has no costs, or the process cannot follow the policy.
pub fn evaluate(
    model: &Model,
    policy: &crate::Policy,
    options: &Options,
) -> Result<Evaluation, Error> {
    options.check()?;
    stack::with_room(|| {
        let (policy, options) = (read(model, policy)?, options.for_kernel(model));
        let (evaluated, figures) = search::policy::evaluate(model.statement(), &policy, &options);
        // The optimum gives the gap. Without figures, an empty proof stands for it.
        let (facts, witness) = match evaluated.figures {
            Some(_) => search::certify(model, &options),
            None => search::unproved(model.statement(), &options),
        };
        let orientation = Orientation::of(&model.statement().kind);
        let found = evaluated.shown(&facts, orientation, options.digits);
        let judged = Judged { policy, found, digits: options.digits };
        let worded = evaluation::Evaluation { model, judged: &judged, facts: &facts.shown() };
        if evaluated.is_invalid {
            return Err(Error::new(worded.verdict().reason()));
        }
        let named = document::Evaluation { policy: judged.policy.clone(), witness: figures };
        let (model, digits, report) = (model.clone(), options.digits, worded.json());
        Ok(Evaluation::new(&worded, Unsealed { model, digits, report, witness, named }))
    })
}

/// The policy with its levels as formulas. For a single model they are known to be defined.
fn read(model: &Model, asked: &crate::Policy) -> Result<Policy<Ast>, Error> {
    model.admit(Work::Evaluate)?;
    if model.is_harvest() && asked.kind != Kind::Standard {
        return Err(Error::new("a harvest has no policy that waits for a reflection"));
    }
    let (scope, _) = bind(model.statement(), &[]).map_err(|fault| Error::new(fault.to_string()))?;
    match (asked.read(model)?, asked.kind) {
        (_, Kind::JustInTime) => Ok(Policy::JustInTime),
        (Some(levels), kind) => {
            for level in &levels {
                let defined = if model.is_family() {
                    scope.check_formula(level)
                } else {
                    scope.check_constant(level)
                };
                defined.map_err(|fault| asked.fault(fault))?;
            }
            Ok(if kind == Kind::Delayed {
                Policy::Delayed(levels)
            } else {
                Policy::Standard(levels)
            })
        }
        (None, _) => Err(asked.fault("name its two levels; `certify` encloses the best")),
    }
}

/// What a certificate is written from.
#[derive(Clone, Debug)]
struct Unsealed {
    model: Model,
    digits: u32,
    report: Value,
    witness: Witness,
    named: document::Evaluation,
}

impl Evaluation {
    fn new(worded: &evaluation::Evaluation, proof: Unsealed) -> Self {
        let figures = worded.judged.found.policy.clone();
        let ([cost, holding_cost, ordering_cost], [reward, running_reward, harvest_reward]) =
            match figures.payments {
                Payments::Costs { cost, holding_cost, ordering_cost } => {
                    ([cost, holding_cost, ordering_cost], Default::default())
                }
                Payments::Rewards { reward, running_reward, harvest_reward } => {
                    (Default::default(), [reward, running_reward, harvest_reward])
                }
            };
        let (order_frequency, harvest_frequency) = match figures.frequency {
            Frequency::Orders(frequency) => (frequency, None),
            Frequency::Harvests(frequency) => (None, frequency),
        };
        Self {
            verdict: worded.verdict(),
            cost,
            holding_cost,
            ordering_cost,
            reflection_cost: figures.reflection_cost,
            reward,
            running_reward,
            harvest_reward,
            harvest_frequency,
            gap: figures.gap,
            gap_to_best: figures.gap_to_best,
            cycle_length: figures.cycle_length,
            order_frequency,
            reflection_rate: figures.reflection_rate,
            mean: figures.mean,
            backorder_probability: figures.backorder_probability,
            printed: Printed::new(pretty(&proof.report), |colour| worded.text(colour)),
            proof,
        }
    }

    /// The proof of these figures, for [`check`](crate::check).
    pub fn certificate(&self) -> String {
        let Unsealed { model, digits, report, witness, named } = self.proof.clone();
        stack::with_room(|| {
            crate::certificate::write(
                &model,
                digits,
                report.clone(),
                witness.clone(),
                Some(named.clone()),
            )
        })
    }

    /// The result as `--json` prints it.
    pub fn to_json(&self) -> String {
        self.printed.json.clone()
    }
}

impl fmt::Display for Evaluation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.printed.text(false))
    }
}
