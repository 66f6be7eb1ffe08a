//! The certified figures of one policy.

use std::fmt;

use serde_json::Value;

use super::Printed;
use super::policy::{Kind, check_defined};
use crate::kernel::certificate::document::{self, Judged, Named};
use crate::kernel::certificate::evaluation::{Frequency, Payments, PolicyFigures};
use crate::kernel::certificate::given::BandFigures;
use crate::kernel::certificate::witness::Witness;
use crate::kernel::control::policy::task::Policy;
use crate::model::Work;
use crate::report::{evaluation, pretty};
use crate::statement::Ast;
use crate::{Enclosure, Error, Model, Options, Verdict, search, stack};

/// The figures of one policy. `Display` gives what the command prints.
///
/// A figure is `None` where it is infinite, has no meaning for the policy, or was not enclosed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// That each figure lies in its enclosure, or why there are none.
    pub verdict: Verdict,
    /// The cost per unit time, or under a discount the total from [`start`](Self::start).
    pub cost: Option<Enclosure>,
    /// The part of the cost that comes from holding stock.
    pub holding_cost: Option<Enclosure>,
    /// The part that comes from orders.
    pub ordering_cost: Option<Enclosure>,
    /// The part that comes from reflection.
    pub reflection_cost: Option<Enclosure>,
    /// For a harvest, the reward in the same sense. It then has no costs.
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
    /// Under a discount, the level from which the total is counted.
    pub start: Option<Enclosure>,
    /// For a band without a discount: its moves up per unit time. A barrier has none to count.
    pub up_frequency: Option<Enclosure>,
    /// The same for its moves down.
    pub down_frequency: Option<Enclosure>,
    /// For a band without a discount: the stock that it adds per unit time.
    pub up_rate: Option<Enclosure>,
    /// The stock that it takes away.
    pub down_rate: Option<Enclosure>,
    pub(crate) printed: Printed,
    proof: Unsealed,
}

/// Encloses the figures of one policy, for every value in the model's ranges.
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
    model.admit(Work::Evaluate)?;
    stack::with_room(|| {
        let (statement, options) = (model.statement(), options.for_kernel(model));
        let (named, judged, is_invalid, (facts, witness)) = match statement.band() {
            Some(band) => {
                let unnamed = || policy.fault("name its levels; `certify` encloses the best");
                let given = Box::new(policy.band(model, band)?.ok_or_else(unnamed)?);
                // The best band gives the gap, and may give the level to count from.
                let best = search::verdicts(model, &options);
                let (evaluated, witness) =
                    search::band::given::evaluate(statement, &given, &best.0, &options);
                let found = evaluated.shown(statement, &best.0, options.digits);
                let named =
                    document::Evaluation { policy: Named::Band { band: given.clone() }, witness };
                (named, Judged::Band(given, found.into()), evaluated.is_invalid, best)
            }
            None => {
                let policy = read(model, &policy.one_sided(model)?)?;
                let (evaluated, witness) = search::policy::evaluate(statement, &policy, &options);
                // The optimum gives the gap. Without figures, an empty proof stands for it.
                let best = match evaluated.figures {
                    Some(_) => search::certify(model, &options),
                    None => search::unproved(statement, &options),
                };
                let found = evaluated.shown(&best.0, model.orientation(), options.digits);
                let named = document::Evaluation { policy: Named::Pair(policy.clone()), witness };
                (named, Judged::Pair(policy, found.into()), evaluated.is_invalid, best)
            }
        };
        let digits = options.digits;
        let worded =
            evaluation::Evaluation { model, judged: &judged, digits, facts: &facts.shown() };
        if is_invalid {
            return Err(Error::new(worded.verdict().reason()));
        }
        let (model, report) = (model.clone(), worded.json());
        Ok(Evaluation::new(&worded, Unsealed { model, digits, report, witness, named }))
    })
}

/// A policy that moves one way, with its levels as formulas.
fn read(model: &Model, asked: &crate::Policy) -> Result<Policy<Ast>, Error> {
    if model.is_harvest() && asked.kind != Kind::Standard {
        return Err(Error::new("a harvest has no policy that waits for a reflection"));
    }
    match (asked.read(model)?, asked.kind) {
        (_, Kind::JustInTime) => Ok(Policy::JustInTime),
        (Some(levels), kind) => {
            check_defined(model, &levels).map_err(|fault| asked.fault(fault))?;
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
        let mut all = Self {
            verdict: worded.verdict(),
            cost: None,
            holding_cost: None,
            ordering_cost: None,
            reflection_cost: None,
            reward: None,
            running_reward: None,
            harvest_reward: None,
            harvest_frequency: None,
            gap: None,
            gap_to_best: None,
            cycle_length: None,
            order_frequency: None,
            reflection_rate: None,
            mean: None,
            backorder_probability: None,
            start: None,
            up_frequency: None,
            down_frequency: None,
            up_rate: None,
            down_rate: None,
            printed: Printed::new(pretty(&proof.report), |colour| worded.text(colour)),
            proof,
        };
        match worded.judged.clone() {
            Judged::Pair(_, found) => all.add_pair(found.policy),
            Judged::Band(_, found) => all.add_band(found.policy),
        }
        all
    }

    fn add_pair(&mut self, figures: PolicyFigures) {
        match figures.payments {
            Payments::Costs { cost, holding_cost, ordering_cost } => {
                (self.cost, self.holding_cost, self.ordering_cost) =
                    (cost, holding_cost, ordering_cost);
            }
            Payments::Rewards { reward, running_reward, harvest_reward } => {
                (self.reward, self.running_reward, self.harvest_reward) =
                    (reward, running_reward, harvest_reward);
            }
        }
        match figures.frequency {
            Frequency::Orders(frequency) => self.order_frequency = frequency,
            Frequency::Harvests(frequency) => self.harvest_frequency = frequency,
        }
        (self.gap, self.gap_to_best) = (figures.gap, figures.gap_to_best);
        (self.reflection_cost, self.reflection_rate) =
            (figures.reflection_cost, figures.reflection_rate);
        (self.cycle_length, self.mean) = (figures.cycle_length, figures.mean);
        self.backorder_probability = figures.backorder_probability;
    }

    fn add_band(&mut self, figures: BandFigures) {
        self.cost = figures.money.cost().cloned().flatten();
        self.reward = figures.money.reward().cloned().flatten();
        (self.start, self.gap_to_best) = (figures.start, figures.gap_to_best);
        (self.up_frequency, self.down_frequency) = (figures.up_frequency, figures.down_frequency);
        (self.up_rate, self.down_rate) = (figures.up_rate, figures.down_rate);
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
