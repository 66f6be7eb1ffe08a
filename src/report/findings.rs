//! The kernel's facts with words added, in the types that the library gives out.

use std::collections::BTreeMap;

use serde::Serialize;

use super::reasons::{Wording, code};
use crate::expr::Var;
use crate::kernel::basis::answer;
pub use crate::kernel::basis::answer::Best;
use crate::kernel::basis::clause::Clause;
pub use crate::kernel::basis::enclosure::Enclosure;
use crate::kernel::basis::orientation::Money;
use crate::kernel::basis::reason::Place;
use crate::kernel::basis::ruling::Ruling;
pub use crate::kernel::basis::ruling::Status;
use crate::kernel::basis::verdicts;
pub use crate::kernel::certificate::facts::Part;
use crate::kernel::certificate::facts::{self, End, Facts};
use crate::kernel::control::martingale::Hypotheses;
pub use crate::kernel::control::policy::reflection::Cheapest;
pub use crate::kernel::diffusion::boundary::Class;
use crate::model::{Claim, Model};

/// An enclosed value, with its meaning and its symbol, which may be empty.
pub type Figure<'a> = (String, &'static str, &'a Enclosure);

impl Enclosure {
    /// The doubles nearest to its two ends.
    pub(crate) fn nearest(&self) -> [f64; 2] {
        [&self.0, &self.1].map(|end| end.parse().unwrap_or(f64::NAN))
    }
}

/// A status with its reason.
#[derive(Clone, Debug, Serialize)]
pub struct Verdict {
    status: Status,
    reason: String,
    code: String,
    /// The levels at which a refutation was checked: a point, a pair or four points.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    witness: Vec<Enclosure>,
    #[serde(skip)]
    pub(crate) clause: Clause,
    /// The variable of which the witness is a value, if it is a single one.
    #[serde(skip)]
    pub(crate) variable: Option<Var>,
}

impl Verdict {
    pub(crate) fn new(ruling: &Ruling, wording: &Wording) -> Self {
        Self {
            status: ruling.status(),
            reason: wording.ruling(ruling),
            code: code(&ruling.reason),
            witness: wording.witness(ruling),
            clause: ruling.reason.clause,
            variable: if let Place::At(var, _) = ruling.reason.place { Some(var) } else { None },
        }
    }

    /// How the statement stands.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why, in words that may change between versions.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// Why, as a code that does not change, such as `holding_non_negative.fails`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The levels at which a refutation was checked, if it has any.
    pub fn witness(&self) -> &[Enclosure] {
        &self.witness
    }
}

/// What is known of one end of the domain.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Boundary {
    /// Feller's class.
    pub class: Class,
    /// Whether the scale measure S is finite toward the end, if that was decided.
    pub attracting: Option<bool>,
    /// The integrals behind the class.
    pub reason: String,
    code: &'static str,
}

impl Boundary {
    fn new(end: &End) -> Self {
        let (code, advice) = match (end.class, end.integrals) {
            (Class::Undecided, _) if end.is_late => {
                ("class.out_of_time", "time ran out; try a longer --timeout")
            }
            (_, None) => ("class.ranges", "no one class was shown for all values in the ranges"),
            (Class::Undecided, _) => (
                "class.expansion",
                "no barrier fits the drift and variance near this end; check that they are defined there, or write them with powers, exponentials and logarithms",
            ),
            _ => ("class", ""),
        };
        let integrals = end.integrals.into_iter().flat_map(|finite| {
            [
                ("S", finite.scale),
                ("M", finite.speed),
                (if finite.scale == Some(true) { "Sigma" } else { "N" }, finite.mixed),
            ]
        });
        let fact = |(name, is_finite): (&str, Option<bool>)| {
            Some(format!("{name} {}", if is_finite? { "finite" } else { "infinite" }))
        };
        let facts: Vec<String> = integrals
            .filter_map(fact)
            .chain((!advice.is_empty()).then(|| advice.to_owned()))
            .collect();
        Self { class: end.class, attracting: end.attracting, reason: facts.join(", "), code }
    }
}

/// The two ends of the domain.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Boundaries {
    /// The end a.
    pub left: Boundary,
    /// The end b.
    pub right: Boundary,
}

pub type Verdicts = verdicts::Verdicts<Verdict>;

/// Enclosures that hold every best pair.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// y*, the level at which to order, or to harvest.
    pub y: Enclosure,
    /// z*, the level to order up to, or to cut down to.
    pub z: Enclosure,
    /// F*, the long-run cost per unit time. For a harvest it is minus the reward.
    pub cost: Enclosure,
    /// For a harvest, the long-run reward per unit time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reward: Option<Enclosure>,
    /// The mean time between orders, or between harvests.
    pub cycle_length: Enclosure,
}

impl Optimum {
    /// As the JSON report has it: that of a harvest has a reward and no cost.
    pub(crate) fn stated(&self) -> facts::Optimum<&Enclosure> {
        let money = self.reward.as_ref().map_or(Money::Cost(&self.cost), Money::Reward);
        facts::Optimum { y: &self.y, z: &self.z, money, cycle_length: &self.cycle_length }
    }

    /// The reward of a harvest, and otherwise the cost.
    pub(crate) fn money(&self) -> &Enclosure {
        self.reward.as_ref().unwrap_or(&self.cost)
    }
}

/// What a band does on one side: on reaching `y`, it moves the stock to `z`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Move {
    /// The trigger.
    pub y: Enclosure,
    /// The target.
    pub z: Enclosure,
    /// Whether the two are one level, at which the stock is pushed just enough.
    #[serde(skip)]
    pub is_barrier: bool,
}

/// The best policy of a model with a discount, with moves both ways or with ruin.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Band {
    /// `None` if it never moves the stock up.
    pub up: Option<Move>,
    /// `None` if it never moves the stock down.
    pub down: Option<Move>,
    /// Under a discount, the level from which its total is counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Enclosure>,
}

impl Band {
    fn new(answer::BestBand { up, down, start }: &answer::BestBand<Enclosure>) -> Self {
        let [up, down] = [up, down].map(|side| {
            side.clone().map(|answer::Move { y, z, is_barrier }| Move { y, z, is_barrier })
        });
        Self { up, down, start: start.clone() }
    }
}

/// What is known of all admissible policies, and not only of the (s,S) ones.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AllPolicies {
    /// Proved if the best cost or reward is enclosed, and refuted if it is unbounded.
    pub verdict: Verdict,
    /// `None` unless one kind of policy is shown to attain it.
    pub best: Option<Best>,
    /// The least cost: per unit time, or under a discount in all.
    pub cost: Option<Enclosure>,
    /// The greatest reward, for a harvest.
    pub reward: Option<Enclosure>,
    /// The best level for a barrier, where there is no fixed cost.
    pub barrier: Option<Enclosure>,
}

impl AllPolicies {
    /// Its key in the JSON report, and its name for [`Report::status_of`].
    pub const KEY: &str = "all_policies";

    /// The cost or the reward.
    pub fn value(&self) -> Option<&Enclosure> {
        self.cost.as_ref().or(self.reward.as_ref())
    }
}

/// The words for a model's facts.
#[derive(Clone, Debug)]
pub struct Findings {
    pub boundaries: Boundaries,
    /// `None` for `classify`.
    pub verdicts: Option<Verdicts>,
    pub optimum: Option<Optimum>,
    pub band: Option<Band>,
    pub all_policies: Option<AllPolicies>,
    pub martingale: Option<Hypotheses<Verdict>>,
    pub claims: BTreeMap<Claim, Verdict>,
}

impl Findings {
    pub fn new(facts: &Facts<Enclosure>, model: &Model) -> Self {
        let wording = Wording::new(model, facts.digits);
        let verdict = |ruling: &Ruling| Verdict::new(ruling, &wording);
        let [left, right] = facts.ends.each_ref().map(Boundary::new);
        Self {
            boundaries: Boundaries { left, right },
            verdicts: Verdicts::try_from_fn(|which| {
                Some(verdict(facts.verdicts.as_ref()?.get(which)))
            }),
            optimum: facts.optimum.as_ref().map(|best| Optimum {
                y: best.y.clone(),
                z: best.z.clone(),
                cost: best.money.reward().map_or(best.money.amount().clone(), Enclosure::negated),
                reward: best.money.reward().cloned(),
                cycle_length: best.cycle_length.clone(),
            }),
            band: facts.best_band().map(Band::new),
            all_policies: facts.all_policies.as_ref().map(|all| AllPolicies {
                verdict: verdict(&all.ruling),
                best: all.best,
                cost: all.money.cost().cloned().flatten(),
                reward: all.money.reward().cloned().flatten(),
                barrier: facts.barrier.as_ref().map(|barrier| barrier.level.clone()),
            }),
            martingale: facts.martingale.as_ref().map(|Hypotheses { a, b, c }| Hypotheses {
                a: verdict(a),
                b: verdict(b),
                c: verdict(c),
            }),
            claims: facts.claims.iter().map(|(claim, ruling)| (*claim, verdict(ruling))).collect(),
        }
    }
}
