//! Statements about every parameter value in a box. See "Joining" in `proofs/families.md`.

use std::collections::BTreeSet;

use super::facts::{Barrier, End, Facts, Optimum, Part};
use super::region::Region;
use crate::kernel::basis::answer::Answer;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::orientation::Money;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::{Ruling, Status, Values};
use crate::kernel::basis::verdicts::Verdicts;
use crate::kernel::control::all_policies::AllPolicies;
use crate::kernel::control::martingale::Hypotheses;
use crate::kernel::control::policy::reflection::Reflection;
use crate::kernel::control::reach::Reach;
use crate::kernel::diffusion::boundary::Class;
use crate::number::{Big, Float, Interval, decimal};

/// Boxes that cover the ranges of the parameters `names`, each with what holds on it.
pub struct Cover<'a, T> {
    pub names: &'a [String],
    pub boxes: &'a [(Region, T)],
}

impl<'a, T> Cover<'a, T> {
    /// A value for every box, if each has one.
    pub fn everywhere<V>(&self, value: impl Fn(&'a T) -> Option<V>) -> Option<Vec<V>> {
        self.boxes.iter().map(|(_, found)| value(found)).collect()
    }

    /// The hull of an enclosure that every box has.
    fn hull(&self, range: impl Fn(&'a T) -> Option<&'a Interval<Big>>) -> Option<Interval<Big>> {
        self.everywhere(range)?.into_iter().cloned().reduce(|a, b| a.hull(&b))
    }

    /// The same for an amount of money, which has one name on every box.
    fn money(
        &self,
        money: impl Fn(&'a T) -> Option<&'a Money<Interval<Big>>>,
    ) -> Option<Money<Interval<Big>>> {
        let hull = self.hull(|facts| Some(money(facts)?.amount()))?;
        Some(money(&self.boxes.first()?.1)?.map(|_| hull))
    }

    /// "For every value": refuted by one box, and proved only by all. `None` unless each box has a ruling.
    pub fn ruling(&self, ruling: impl Fn(&'a T) -> Option<Ruling>) -> Option<Ruling> {
        let all = self.everywhere(ruling)?;
        let first_with = |status| all.iter().position(|ruling| ruling.status() == status);
        let worst = [Status::Refuted, Status::Undecided, Status::NotApplicable]
            .into_iter()
            .find_map(first_with);
        let mut joined = all.get(worst.unwrap_or(0))?.clone();
        joined.values = match worst {
            _ if self.names.is_empty() => Values::Given,
            Some(index) if joined.reason.clause != Clause::IsInventory => Values::OneBox(
                self.names.iter().cloned().zip(self.boxes[index].0.0.clone()).collect(),
            ),
            Some(_) => Values::Given,
            None if all.iter().all(|ruling| ruling.reason == joined.reason) => Values::All,
            None => Values::EachBox(all.len()),
        };
        Some(joined)
    }
}

fn joined_ends(a: End, b: End) -> End {
    let attracting = a.attracting.filter(|_| a.attracting == b.attracting);
    let is_late = a.is_late || b.is_late;
    match a.class == b.class {
        true => End { attracting, is_late, ..a },
        false => End { class: Class::Undecided, attracting, integrals: None, is_late },
    }
}

/// Joins neighbours in the tree's order that say the same and together form a box.
fn merged(parts: impl Iterator<Item = (Region, Part)>) -> Vec<(Region, Part)> {
    let mut done: Vec<(Region, Part)> = Vec::new();
    for (mut region, answers) in parts {
        while let Some(union) =
            done.last().filter(|last| last.1 == answers).and_then(|last| last.0.united(&region))
        {
            region = union;
            done.pop();
        }
        done.push((region, answers));
    }
    done
}

/// The leading digits that a range's ends share, and at least three.
fn telling_digits(range: &Interval<Big>) -> u32 {
    let are_shared =
        |digits: &u32| range.width() <= range.magnitude().mul(&decimal::tolerance(*digits));
    (4..=12).take_while(are_shared).last().unwrap_or(3)
}

impl Cover<'_, Facts> {
    fn all_policies(&self) -> Option<AllPolicies> {
        let mut ruling = self.ruling(|facts| Some(facts.all_policies.as_ref()?.ruling.clone()))?;
        let bests = self.everywhere(|facts| facts.all_policies.as_ref()?.best);
        let best = bests.and_then(|all| all.iter().all(|best| *best == all[0]).then_some(all[0]));
        if ruling.is_proved() && matches!(ruling.values, Values::EachBox(_)) && best.is_none() {
            (ruling.reason, ruling.values) = (Reason::holds(Clause::OneOfTwoIsBest), Values::All);
        }
        let hull = self.hull(Facts::best_amount);
        let money = self.boxes.first()?.1.all_policies.as_ref()?.money.map(|_| hull);
        let may_strand = self.everywhere(|facts| Some(facts.all_policies.as_ref()?.may_strand))?;
        let mut all = AllPolicies::new(ruling, money, best, may_strand.contains(&true));
        // What one box shows of fewer policies, the family does too.
        let clauses =
            self.everywhere(|facts| Some(facts.all_policies.as_ref()?.ruling.reason.clause))?;
        if all.ruling.is_proved() && clauses.contains(&Clause::BestOfSteadyPayers) {
            all.ruling.reason = Reason::holds(Clause::BestOfSteadyPayers);
            if let Values::EachBox(_) = all.ruling.values {
                all.ruling.values = Values::All;
            }
        }
        Some(all)
    }

    fn optimum(&self) -> Option<Optimum<Interval<Big>>> {
        Some(Optimum {
            y: self.hull(|facts| Some(&facts.optimum.as_ref()?.y))?,
            z: self.hull(|facts| Some(&facts.optimum.as_ref()?.z))?,
            money: self.money(|facts| Some(&facts.optimum.as_ref()?.money))?,
            cycle_length: self.hull(|facts| Some(&facts.optimum.as_ref()?.cycle_length))?,
        })
    }

    fn barrier(&self) -> Option<Barrier<Interval<Big>>> {
        let level = self.hull(|facts| Some(&facts.barrier.as_ref()?.level))?;
        Some(Barrier { level, money: self.money(|facts| Some(&facts.barrier.as_ref()?.money))? })
    }

    fn reflection(&self) -> Option<Reflection> {
        match self.everywhere(|facts| facts.reflection.clone()) {
            Some(each) => each.into_iter().reduce(Reflection::join),
            None => self
                .boxes
                .iter()
                .any(|(_, facts)| facts.reflection.is_some())
                .then(Reflection::varying),
        }
    }

    fn martingale(&self) -> Option<Hypotheses<Ruling>> {
        Some(Hypotheses {
            a: self.ruling(|facts| Some(facts.martingale.as_ref()?.a.clone()))?,
            b: self.ruling(|facts| Some(facts.martingale.as_ref()?.b.clone()))?,
            c: self.ruling(|facts| Some(facts.martingale.as_ref()?.c.clone()))?,
        })
    }

    /// The boxes, with neighbours that say the same joined. The bounds of a part round inward.
    fn parts(&self) -> Vec<(Region, Part)> {
        let mut parts =
            merged(self.boxes.iter().map(|(region, facts)| (region.clone(), facts.answers())));
        for (region, part) in &mut parts {
            let bounds = region.0.iter().map(|bounds| decimal::inward(bounds).into());
            part.parameters = self.names.iter().cloned().zip(bounds).collect();
        }
        parts
    }

    /// The facts for the whole box. `None` if there are no boxes.
    pub fn join(&self) -> Option<Facts> {
        let (_, first) = self.boxes.first()?;
        if self.names.is_empty() {
            return Some(first.clone());
        }
        let all = || self.boxes.iter().map(|(_, facts)| facts);
        let end = |index: usize| all().map(|facts| facts.ends[index]).reduce(joined_ends);
        let mut facts = Facts::of_ends([end(0)?, end(1)?], first.digits);
        facts.verdicts = Verdicts::try_from_fn(|condition| {
            self.ruling(|facts| Some(facts.verdicts.as_ref()?.get(condition).clone()))
        });
        facts.martingale = self.martingale();
        facts.optimum = self.optimum();
        let joined = |first| all().map(|facts| facts.answer.as_ref()).fold(first, Answer::hull);
        facts.answer = first.answer.clone().map(joined);
        facts.all_policies = self.all_policies();
        facts.barrier = self.barrier();
        facts.reach = self
            .everywhere(|facts| facts.reach.clone())
            .and_then(|each| each.into_iter().reduce(Reach::join));
        facts.reflection = self.reflection();
        let unread = Ruling::undecided(Reason {
            cause: Cause::Ranges,
            ..Reason::holds(Clause::ModelIsReadable)
        });
        for claim in all().flat_map(|facts| facts.claims.keys()).collect::<BTreeSet<_>>() {
            let ruling =
                self.ruling(|facts| Some(facts.claims.get(claim).unwrap_or(&unread).clone()))?;
            facts.claims.insert(*claim, ruling);
        }
        facts.cover = self.parts();
        if all().any(|facts| facts.answers() != first.answers()) {
            facts.parts = facts.cover.iter().map(|(_, part)| part.clone()).collect();
        }
        let money =
            facts.optimum.as_ref().map(|optimum| optimum.money.amount()).or(facts.best_amount());
        facts.digits = money.map_or(3, telling_digits).min(first.digits);
        facts.reflection_digits = if self.boxes.len() > 1 { 3 } else { first.digits };
        Some(facts)
    }
}
