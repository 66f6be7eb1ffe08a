//! Everything established about one model, one box of parameters, or a whole family.

use std::collections::BTreeMap;

use super::region::Region;
use crate::expr::{Side, Var};
use crate::kernel::basis::reason::{Place, Quote, Reason};
use crate::kernel::basis::ruling::{Ruling, Status};
use crate::kernel::control::all_policies::{AllPolicies, Best};
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::policy::reflection::Reflection;
use crate::kernel::control::reach::Reach;
use crate::kernel::diffusion::boundary::{Class, Feller};
use crate::number::{Big, Interval};
use crate::statement::{Ast, Claim};

/// The JSON keys of the seven verdicts, in the order of [`Facts::verdicts`].
pub const VERDICTS: [&str; 7] = ["2.1", "2.3a", "2.3b", "minimiser", "unique", "3.8", "qvi"];

/// What is known of one end.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub class: Class,
    pub attracting: Option<bool>,
    /// The integrals behind the class. `None` where the boxes of a family have different classes.
    pub integrals: Option<Feller>,
    /// Whether time had run out when the class was left undecided.
    pub is_late: bool,
}

/// Enclosures that hold every minimiser of F.
#[derive(Clone, Debug)]
pub struct Optimum {
    pub levels: [Interval<Big>; 2],
    pub cost: Interval<Big>,
    pub cycle_length: Interval<Big>,
}

/// Where there is no fixed cost: the infimum of F, and the levels at which ever smaller orders
/// approach it.
#[derive(Clone, Debug)]
pub struct Barrier {
    pub level: Interval<Big>,
    pub cost: Interval<Big>,
}

/// One policy with its cost. Nothing is said of other policies.
#[derive(Clone, Debug)]
pub struct BestFound {
    pub levels: [Interval<Big>; 2],
    pub cost: Interval<Big>,
}

/// What holds throughout one box of a family.
#[derive(Clone, Debug, PartialEq)]
pub struct Answers {
    pub classes: [Class; 2],
    /// In the order of [`VERDICTS`]; empty for the boundaries alone.
    pub statuses: Vec<Status>,
    pub best: Option<Best>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Facts {
    pub ends: [End; 2],
    /// `None` for the boundaries alone.
    pub verdicts: Option<[Ruling; 7]>,
    pub optimum: Option<Optimum>,
    pub all_policies: Option<AllPolicies>,
    pub barrier: Option<Barrier>,
    pub best_found: Option<BestFound>,
    pub reach: Option<Reach>,
    /// Hypotheses (a) to (c) of Lemma 3.15.
    pub martingale: Option<[Ruling; 3]>,
    pub reflection: Option<Reflection>,
    pub claims: BTreeMap<Claim, Ruling>,
    /// The verified closed forms of a single model.
    pub closed_forms: BTreeMap<Form, Ast>,
    /// For a family: the ranged parameters, and boxes that cover their ranges.
    pub ranged: Vec<String>,
    pub parts: Vec<(Region, Answers)>,
    /// Whether the model is a harvest. Its levels are its own, and each cost is minus a reward.
    pub is_harvest: bool,
    /// The digits to which the enclosures are shown, and those of `reflection`.
    pub digits: u32,
    pub reflection_digits: u32,
}

impl Facts {
    /// The two ends, and nothing more.
    pub(super) fn of_ends(ends: [End; 2], digits: u32) -> Self {
        Self {
            ends,
            verdicts: None,
            optimum: None,
            all_policies: None,
            barrier: None,
            best_found: None,
            reach: None,
            martingale: None,
            reflection: None,
            claims: BTreeMap::new(),
            closed_forms: BTreeMap::new(),
            ranged: Vec::new(),
            parts: Vec::new(),
            is_harvest: false,
            digits,
            reflection_digits: digits,
        }
    }

    pub fn answers(&self) -> Answers {
        Answers {
            classes: self.ends.map(|end| end.class),
            statuses: self.verdicts.iter().flatten().map(Ruling::status).collect(),
            best: self.all_policies.as_ref().and_then(|all| all.best),
        }
    }

    /// The facts about a harvest, from those about its mirror image. Lemma 1 of `proofs/mirror.md`.
    pub(super) fn mirrored(mut self) -> Self {
        self.ends.reverse();
        let levels = (self.optimum.iter_mut().flat_map(|optimum| &mut optimum.levels))
            .chain(self.best_found.iter_mut().flat_map(|found| &mut found.levels))
            .chain(self.barrier.iter_mut().map(|barrier| &mut barrier.level));
        levels.for_each(|level| *level = level.neg());
        let rulings = self
            .verdicts
            .iter_mut()
            .flatten()
            .chain(self.all_policies.iter_mut().map(|all| &mut all.ruling));
        rulings.for_each(|ruling| mirror(&mut ruling.reason));
        Self { is_harvest: true, ..self }
    }
}

/// Moves a reason about a mirror image to the harvest's own levels. What it quotes is a cost, and
/// becomes a reward.
pub(super) fn mirror(reason: &mut Reason) {
    reason.quote = reason.quote.as_ref().map(|quote| Box::new(quote.negated()));
    match &mut reason.place {
        Place::At(Var::Size, _)
        | Place::Between(Var::Size, _)
        | Place::Unplaced
        | Place::Value(_) => {}
        Place::End(side) => *side = Side::opposite(*side),
        Place::At(_, ends) => **ends = [ends[1].negated(), ends[0].negated()],
        Place::Between(_, ends) => {
            **ends = [&ends[1], &ends[0]].map(|end| end.as_ref().map(Quote::negated))
        }
        Place::Levels(levels) => levels.iter_mut().for_each(|level| *level = level.negated()),
        Place::Pairs(levels) => levels.iter_mut().for_each(|level| *level = level.neg()),
    }
}
