//! The kernel's facts, worded and rounded for a reader.

use std::collections::BTreeMap;

use serde::Serialize;

use super::reasons::{Wording, code};
use crate::expr::Var;
use crate::kernel::basis::clause::Clause;
pub use crate::kernel::basis::enclosure::Enclosure;
use crate::kernel::basis::reason::Place;
use crate::kernel::basis::ruling::Ruling;
pub use crate::kernel::basis::ruling::Status;
use crate::kernel::certificate::facts::{self, End, Facts};
use crate::kernel::certificate::stated::{self, Display};
pub use crate::kernel::control::all_policies::Best;
pub use crate::kernel::control::policy::reflection::Cheapest;
use crate::kernel::control::reach::Reach;
pub use crate::kernel::diffusion::boundary::Class;
use crate::model::{Claim, Model};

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
        let integrals = end.integrals.into_iter().flat_map(|own| {
            [
                ("S", own.scale),
                ("M", own.speed),
                (if own.scale == Some(true) { "Sigma" } else { "N" }, own.mixed),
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

/// The paper's conditions, in the order of the report.
#[derive(Clone, Debug)]
pub struct Verdicts {
    pub diffusion: Verdict,
    pub holding: Verdict,
    pub ordering: Verdict,
    pub minimiser: Verdict,
    pub unique: Verdict,
    pub monotone: Verdict,
    pub qvi: Verdict,
}

impl Verdicts {
    /// The JSON keys, in the order of [`Self::all`].
    pub const KEYS: [&str; 7] = facts::VERDICTS;

    pub fn all(&self) -> [&Verdict; 7] {
        let Self { diffusion, holding, ordering, minimiser, unique, monotone, qvi } = self;
        [diffusion, holding, ordering, minimiser, unique, monotone, qvi]
    }
}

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
    /// The reward of a harvest, and otherwise the cost.
    pub(crate) fn money(&self) -> &Enclosure {
        self.reward.as_ref().unwrap_or(&self.cost)
    }
}

/// What is known of all admissible policies.
#[derive(Clone, Debug)]
pub struct AllPolicies {
    pub verdict: Verdict,
    pub best: Option<Best>,
    /// The least cost, or for a harvest the greatest reward.
    pub money: Option<Enclosure>,
}

/// The best barrier, where there is no fixed cost.
#[derive(Clone, Debug)]
pub struct Barrier {
    pub level: Enclosure,
    pub money: Enclosure,
}

/// One policy with its cost or reward, where the best is undecided.
#[derive(Clone, Debug)]
pub struct BestFound {
    pub levels: [Enclosure; 2],
    pub money: Enclosure,
}

/// Hypotheses (a) to (c) of Lemma 3.15.
#[derive(Clone, Debug)]
pub struct Martingale([Verdict; 3]);

impl Martingale {
    pub fn all(&self) -> [&Verdict; 3] {
        self.0.each_ref()
    }
}

/// The comparison with ordering just in time.
#[derive(Clone, Debug)]
pub struct Reflection {
    pub cheapest: Cheapest,
    pub just_in_time_cost: Option<Enclosure>,
    pub break_even: Option<Enclosure>,
    pub reason: String,
    pub code: String,
}

/// What the paper adds about other policies. None of it counts toward the exit code.
#[derive(Clone, Debug)]
pub struct Extent {
    pub reach: Option<Reach>,
    pub martingale: Option<Martingale>,
    pub reflection: Option<Reflection>,
}

/// One box of a family of models, with the answers that hold throughout it.
#[derive(Clone, Debug)]
pub struct Part {
    /// Each ranged parameter and its range in this part, rounded inward.
    pub parameters: Vec<(String, Enclosure)>,
    /// The left and right classes.
    pub classes: [Class; 2],
    /// In the order of [`Verdicts::KEYS`]; empty for `classify`.
    pub statuses: Vec<Status>,
    /// The key of what is best among all policies, such as `never_order`.
    pub best: Option<&'static str>,
}

/// Everything established about one model or family.
#[derive(Clone, Debug)]
pub struct Findings {
    pub boundaries: Boundaries,
    /// `None` for `classify`.
    pub verdicts: Option<Verdicts>,
    pub optimum: Option<Optimum>,
    pub all_policies: Option<AllPolicies>,
    pub barrier: Option<Barrier>,
    pub best_found: Option<BestFound>,
    pub extent: Extent,
    pub claims: BTreeMap<Claim, Verdict>,
    /// Where the answers differ across a family. Empty when they are the same throughout.
    pub parts: Vec<Part>,
}

impl Findings {
    pub fn new(facts: &Facts, model: &Model) -> Self {
        let (wording, show) = (Wording::new(model, facts.digits), Display::of(facts));
        let verdict = |ruling: &Ruling| Verdict::new(ruling, &wording);
        let [left, right] = facts.ends.each_ref().map(Boundary::new);
        let verdicts = facts.verdicts.as_ref().map(|all| {
            let [diffusion, holding, ordering, minimiser, unique, monotone, qvi] =
                all.each_ref().map(verdict);
            Verdicts { diffusion, holding, ordering, minimiser, unique, monotone, qvi }
        });
        let reflection = facts.reflection.as_ref().map(|own| {
            let show = |range: &Option<_>| {
                range.as_ref().map(|range| Enclosure::showing(range, facts.reflection_digits))
            };
            Reflection {
                cheapest: own.cheapest,
                just_in_time_cost: show(&own.just_in_time_cost),
                break_even: show(&own.break_even),
                reason: wording.reason(&own.reason),
                code: code(&own.reason),
            }
        });
        let parts = stated::differing_parts(facts).iter().map(|(region, answers)| Part {
            parameters: stated::bounds(&facts.ranged, region),
            classes: answers.classes,
            statuses: answers.statuses.clone(),
            best: answers.best.map(|best| show.best(best)),
        });
        Self {
            boundaries: Boundaries { left, right },
            verdicts,
            optimum: facts.optimum.as_ref().map(|own| Optimum {
                y: show.value(&own.levels[0]),
                z: show.value(&own.levels[1]),
                cost: show.value(&own.cost),
                reward: facts.is_harvest.then(|| show.money(&own.cost)),
                cycle_length: show.value(&own.cycle_length),
            }),
            all_policies: facts.all_policies.as_ref().map(|own| AllPolicies {
                verdict: verdict(&own.ruling),
                best: own.best,
                money: own.cost.as_ref().map(|cost| show.money(cost)),
            }),
            barrier: (facts.barrier.as_ref())
                .map(|own| Barrier { level: show.value(&own.level), money: show.money(&own.cost) }),
            best_found: facts.best_found.as_ref().map(|own| BestFound {
                levels: own.levels.each_ref().map(|level| show.value(level)),
                money: show.money(&own.cost),
            }),
            extent: Extent {
                reach: facts.reach.clone(),
                martingale: facts
                    .martingale
                    .as_ref()
                    .map(|all| Martingale(all.each_ref().map(verdict))),
                reflection,
            },
            claims: facts.claims.iter().map(|(claim, ruling)| (*claim, verdict(ruling))).collect(),
            parts: parts.collect(),
        }
    }
}
