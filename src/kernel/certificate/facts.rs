//! Everything established about one model, one box of parameters, or a whole family.
//!
//! Each part is stated once. `N` is the type of its figures: intervals, which can be joined, and then
//! the decimals that are shown. Serialised, these are a report without its commentary, and
//! `docs/report.md` gives the keys.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::region::Region;
use crate::kernel::basis::answer::{Answer, Best, BestBand};
use crate::kernel::basis::enclosure::Enclosure;
use crate::kernel::basis::orientation::{Money, Orientation};
use crate::kernel::basis::ruling::{Ruling, Status};
use crate::kernel::basis::verdicts::{Condition, Verdicts};
use crate::kernel::control::all_policies::AllPolicies;
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::martingale::Hypotheses;
use crate::kernel::control::policy::reflection::Reflection;
use crate::kernel::control::reach::Reach;
use crate::kernel::diffusion::boundary::{Class, Feller};
use crate::number::{Big, Interval};
use crate::statement::{Ast, Claim};

/// What is known of one end.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct End {
    pub class: Class,
    pub attracting: Option<bool>,
    /// The integrals behind the class. `None` where the boxes of a family have different classes.
    #[serde(skip)]
    pub integrals: Option<Feller>,
    /// Whether time had run out when the class was left undecided.
    #[serde(skip)]
    pub is_late: bool,
}

/// Enclosures that hold every minimiser of F.
#[derive(Clone, Debug, Serialize)]
pub struct Optimum<N> {
    pub y: N,
    pub z: N,
    #[serde(flatten)]
    pub money: Money<N>,
    pub cycle_length: N,
}

/// Where there is no fixed cost: the infimum of F, and the levels at which ever smaller orders
/// approach it.
#[derive(Clone, Debug, Serialize)]
pub struct Barrier<N> {
    pub level: N,
    #[serde(flatten)]
    pub money: Money<N>,
}

/// One policy with its cost. Nothing is said of other policies.
#[derive(Clone, Debug, Serialize)]
pub struct BestFound<N> {
    pub y: N,
    pub z: N,
    #[serde(flatten)]
    pub money: Money<N>,
}

/// One box of a family of models, with the answers that hold throughout it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Part {
    /// Each parameter that has a range, with its two ends in this box, rounded inward.
    pub parameters: Vec<(String, [String; 2])>,
    /// The classes of the left and the right end.
    pub classes: [Class; 2],
    /// Empty in a report from `classify`.
    #[serde(serialize_with = "without_conditions")]
    pub statuses: Vec<(Condition, Status)>,
    /// What is best among all policies, if one kind is throughout.
    pub best: Option<Best>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(bound = "N: Serialize")]
#[non_exhaustive]
pub struct Facts<N = Interval<Big>> {
    #[serde(rename = "boundaries", serialize_with = "left_and_right")]
    pub ends: [End; 2],
    /// `None` for the boundaries alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdicts: Option<Verdicts<Ruling>>,
    pub optimum: Option<Optimum<N>>,
    /// Given for every problem of a kind that has one.
    #[serde(flatten)]
    pub answer: Option<Answer<N>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub all_policies: Option<AllPolicies<N>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub barrier: Option<Barrier<N>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best_found: Option<BestFound<N>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reach: Option<Reach>,
    #[serde(rename = "lemma_3.15", skip_serializing_if = "Option::is_none")]
    pub martingale: Option<Hypotheses<Ruling>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reflection: Option<Reflection<N>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub claims: BTreeMap<Claim, Ruling>,
    /// The parts of a family, if their answers differ.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Part>,
    /// Boxes that cover a family's ranges, exactly, each with its answers.
    #[serde(skip)]
    pub cover: Vec<(Region, Part)>,
    /// The verified closed forms of a single model.
    #[serde(skip)]
    pub closed_forms: BTreeMap<Form, Ast>,
    /// The digits to which the enclosures are shown, and those of `reflection`.
    #[serde(skip)]
    pub digits: u32,
    #[serde(skip)]
    pub reflection_digits: u32,
}

fn left_and_right<S: Serializer>([left, right]: &[End; 2], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map([("left", left), ("right", right)])
}

fn without_conditions<S: Serializer>(
    all: &[(Condition, Status)],
    out: S,
) -> Result<S::Ok, S::Error> {
    out.collect_seq(all.iter().map(|(_, status)| status))
}

impl<N> Facts<N> {
    pub fn best_band(&self) -> Option<&BestBand<N>> {
        self.answer.as_ref()?.band()
    }

    /// The least cost, or the greatest reward, of all policies.
    pub fn best_amount(&self) -> Option<&N> {
        self.all_policies.as_ref()?.money.amount().as_ref()
    }
}

impl Facts {
    /// The two ends, and nothing more.
    pub(super) fn of_ends(ends: [End; 2], digits: u32) -> Self {
        Self {
            ends,
            verdicts: None,
            optimum: None,
            answer: None,
            all_policies: None,
            barrier: None,
            best_found: None,
            reach: None,
            martingale: None,
            reflection: None,
            claims: BTreeMap::new(),
            parts: Vec::new(),
            cover: Vec::new(),
            closed_forms: BTreeMap::new(),
            digits,
            reflection_digits: digits,
        }
    }

    /// The rulings on the conditions that are `wanted`.
    pub fn rulings(&self, wanted: impl Fn(Condition) -> bool) -> impl Iterator<Item = &Ruling> {
        let verdicts = self.verdicts.iter().flat_map(Verdicts::iter);
        verdicts.filter_map(move |(condition, ruling)| wanted(condition).then_some(ruling))
    }

    /// The answers of a box, without its bounds.
    pub(super) fn answers(&self) -> Part {
        let verdicts = self.verdicts.iter().flat_map(Verdicts::iter);
        Part {
            parameters: Vec::new(),
            classes: self.ends.map(|end| end.class),
            statuses: verdicts.map(|(condition, ruling)| (condition, ruling.status())).collect(),
            best: self.all_policies.as_ref().and_then(|all| all.best),
        }
    }

    /// The same facts, with each level, each amount of money and each other figure converted.
    fn converted<N>(
        self,
        level: impl Fn(&Interval<Big>) -> N,
        amount: impl Fn(&Interval<Big>) -> N,
        other: impl Fn(&Interval<Big>, u32) -> N,
    ) -> Facts<N> {
        let Self { digits, reflection_digits, .. } = self;
        let money = |money: Money<_>| money.map(&amount);
        let of_reflection = |range: Option<_>| range.map(|range| other(&range, reflection_digits));
        Facts {
            optimum: self.optimum.map(|optimum| Optimum {
                y: level(&optimum.y),
                z: level(&optimum.z),
                money: money(optimum.money),
                cycle_length: other(&optimum.cycle_length, digits),
            }),
            answer: self.answer.map(|answer| answer.map(&level)),
            all_policies: self.all_policies.map(|all| AllPolicies {
                money: all.money.map(|least| least.as_ref().map(&amount)),
                ruling: all.ruling,
                best: all.best,
                may_strand: all.may_strand,
            }),
            barrier: (self.barrier).map(|barrier| Barrier {
                level: level(&barrier.level),
                money: money(barrier.money),
            }),
            best_found: self.best_found.map(|pair| BestFound {
                y: level(&pair.y),
                z: level(&pair.z),
                money: money(pair.money),
            }),
            reflection: self.reflection.map(|reflection| Reflection {
                just_in_time_cost: of_reflection(reflection.just_in_time_cost),
                break_even: of_reflection(reflection.break_even),
                cheapest: reflection.cheapest,
                reason: reflection.reason,
            }),
            ends: self.ends,
            verdicts: self.verdicts,
            reach: self.reach,
            martingale: self.martingale,
            claims: self.claims,
            parts: self.parts,
            cover: self.cover,
            closed_forms: self.closed_forms,
            digits,
            reflection_digits,
        }
    }

    /// The facts about a model, from those about the problem that was solved for it.
    pub(super) fn turned(mut self, orientation: Orientation) -> Self {
        if orientation == Orientation::STATED {
            return self;
        }
        self.ends = orientation.ends(self.ends);
        self.verdicts = self.verdicts.and_then(|verdicts| {
            Verdicts::try_from_fn(|which| Some(verdicts.get(which).clone().turned(orientation)))
        });
        if let Some(all) = &mut self.all_policies {
            all.ruling = all.ruling.clone().turned(orientation);
            all.money = orientation.money(all.money.amount().clone());
            all.best = all.best.map(|best| match best {
                Best::Order if orientation.is_reward() => Best::Harvest,
                Best::NeverOrder if orientation.is_reward() => Best::NeverHarvest,
                best => best,
            });
        }
        let amounts = (self.optimum.iter_mut().map(|optimum| &mut optimum.money))
            .chain(self.barrier.iter_mut().map(|barrier| &mut barrier.money))
            .chain(self.best_found.iter_mut().map(|pair| &mut pair.money));
        amounts.for_each(|money| *money = orientation.money(money.amount().clone()));
        self.converted(
            |level| orientation.levels(level),
            |cost| orientation.amount(cost),
            |other, _| other.clone(),
        )
    }

    /// The same facts, with each figure rounded outward to decimals.
    pub fn shown(self) -> Facts<Enclosure> {
        let digits = self.digits;
        let show = |range: &Interval<Big>| Enclosure::showing(range, digits);
        self.converted(show, show, Enclosure::showing)
    }
}
