//! The statements that some facts make, as the JSON of a report without its commentary.
//! `docs/report.md` gives the keys.

use serde_json::{Map, Value, json};

use super::evaluation::Evaluated;
use super::facts::{Answers, Facts, VERDICTS};
use super::region::Region;
use crate::kernel::basis::enclosure::Enclosure;
use crate::kernel::control::all_policies::Best;
use crate::number::{Big, Interval, decimal, with_precision};

/// The version of the reports' layout.
pub const FORMAT: u32 = 1;

/// How values are shown: to how many digits, and whether a cost is shown as a reward.
#[derive(Clone, Copy)]
pub struct Display {
    pub digits: u32,
    pub is_harvest: bool,
}

impl Display {
    pub fn of(facts: &Facts) -> Self {
        Self { digits: facts.digits, is_harvest: facts.is_harvest }
    }

    pub fn value(self, range: &Interval<Big>) -> Enclosure {
        Enclosure::showing(range, self.digits)
    }

    /// A cost, or the reward that is minus it.
    pub fn money(self, cost: &Interval<Big>) -> Enclosure {
        self.value(&if self.is_harvest { cost.neg() } else { cost.clone() })
    }

    /// The key of `inventory`, or that of `harvest`.
    fn key(self, inventory: &'static str, harvest: &'static str) -> &'static str {
        if self.is_harvest { harvest } else { inventory }
    }

    fn money_key(self) -> &'static str {
        self.key("cost", "reward")
    }

    pub fn best(self, best: Best) -> &'static str {
        match best {
            Best::Order => self.key("order", "harvest"),
            Best::NeverOrder => self.key("never_order", "never_harvest"),
            Best::Barrier => "barrier",
        }
    }
}

/// Each ranged parameter with its bounds in a box, rounded inward.
pub fn bounds(names: &[String], region: &Region) -> Vec<(String, Enclosure)> {
    let inward = region.0.iter().map(decimal::inward).map(|(lo, hi)| Enclosure(lo, hi));
    names.iter().cloned().zip(inward).collect()
}

/// What holds throughout a part, without its bounds.
pub fn answers(display: Display, Answers { classes, statuses, best }: &Answers) -> Value {
    json!({"classes": classes, "statuses": statuses, "best": best.map(|best| display.best(best))})
}

/// The parts of a family, if their answers differ.
pub fn differing_parts(facts: &Facts) -> &[(Region, Answers)] {
    let differ = facts.parts.iter().any(|(_, answers)| *answers != facts.parts[0].1);
    if differ { &facts.parts } else { &[] }
}

pub fn of_facts(facts: &Facts) -> Value {
    let show = Display::of(facts);
    let [left, right] =
        facts.ends.map(|end| json!({"class": end.class, "attracting": end.attracting}));
    let mut report = json!({"format": FORMAT, "boundaries": {"left": left, "right": right}});
    if let Some(verdicts) = &facts.verdicts {
        let keyed =
            VERDICTS.iter().zip(verdicts).map(|(key, ruling)| (key.to_string(), json!(ruling)));
        report["verdicts"] = keyed.collect::<Map<_, _>>().into();
    }
    report["optimum"] = optimum(facts);
    if let Some(all) = &facts.all_policies {
        report["all_policies"] = json!({
            "status": all.ruling.status(),
            "best": all.best.map(|best| show.best(best)),
            show.money_key(): all.cost.as_ref().map(|cost| show.money(cost)),
        });
    }
    if let Some(barrier) = &facts.barrier {
        report["barrier"] = json!({"level": show.value(&barrier.level), show.money_key(): show.money(&barrier.cost)});
    }
    if let Some(found) = &facts.best_found {
        let [y, z] = found.levels.each_ref().map(|level| show.value(level));
        report["best_found"] = json!({"y": y, "z": z, show.money_key(): show.money(&found.cost)});
    }
    if let Some(reach) = &facts.reach {
        report["reach"] = json!(reach);
    }
    if let Some([a, b, c]) = &facts.martingale {
        report["lemma_3.15"] = json!({"a": a, "b": b, "c": c});
    }
    if let Some(reflection) = &facts.reflection {
        let show = |own: &Option<Interval<Big>>| {
            own.as_ref().map(|own| Enclosure::showing(own, facts.reflection_digits))
        };
        report["reflection"] = json!({
            "cheapest": reflection.cheapest,
            "just_in_time_cost": show(&reflection.just_in_time_cost),
            "break_even": show(&reflection.break_even),
        });
    }
    if !facts.claims.is_empty() {
        report["claims"] = json!(facts.claims);
    }
    let part = |(region, own): &(Region, Answers)| {
        let mut part = json!({"parameters": bounds(&facts.ranged, region)});
        answers(show, own)
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| part[key] = value.clone());
        part
    };
    if !differing_parts(facts).is_empty() {
        report["parts"] = differing_parts(facts).iter().map(part).collect();
    }
    report
}

fn optimum(facts: &Facts) -> Value {
    let show = Display::of(facts);
    json!(facts.optimum.as_ref().map(|optimum| json!({
        "y": show.value(&optimum.levels[0]),
        "z": show.value(&optimum.levels[1]),
        show.money_key(): show.money(&optimum.cost),
        "cycle_length": show.value(&optimum.cycle_length),
    })))
}

/// The statements about one policy, beside the optimum of `facts`.
pub fn of_evaluation(evaluated: &Evaluated, facts: Option<&Facts>, show: Display) -> Value {
    with_precision(64 + 4 * show.digits, || {
        let figures = evaluated.figures.as_ref();
        let money = |cost: Option<Interval<Big>>| cost.map(|cost| show.money(&cost));
        let value = |range: Option<Interval<Big>>| range.map(|range| show.value(&range));
        let least = facts.and_then(|facts| facts.optimum.as_ref()).map(|optimum| &optimum.cost);
        let least_of_all = facts.and_then(|facts| facts.all_policies.as_ref()?.cost.as_ref());
        let cycle_length = figures.and_then(|own| own.cycle_length.clone());
        let frequency = figures.and_then(|own| {
            own.cycle_length.as_ref().map_or(Some(Interval::zero()), Interval::recip)
        });
        let density = figures.iter().flat_map(|own| &own.density);
        let points: Vec<Value> = density
            .map(|(x, own)| json!({"x": decimal::exact(x), "value": show.value(own)}))
            .collect();
        let policy = json!({
            "status": evaluated.ruling.status(),
            show.money_key(): money(figures.map(|own| own.cost.clone())),
            show.key("holding_cost", "running_reward"): money(figures.map(|own| own.holding.clone())),
            show.key("ordering_cost", "harvest_reward"): money(figures.map(|own| own.ordering.clone())),
            "reflection_cost": value(figures.map(|own| own.reflecting.clone())),
            "gap": value(figures.zip(least).map(|(own, least)| own.cost.sub(least))),
            "gap_to_best": value(figures.zip(least_of_all).map(|(own, least)| own.cost.sub(least))),
            "cycle_length": value(cycle_length),
            show.key("order_frequency", "harvest_frequency"): value(frequency),
            "reflection_rate": value(figures.and_then(|own| own.reflection_rate.clone())),
            "mean": value(figures.and_then(|own| own.mean.clone())),
            "backorder_probability": value(figures.and_then(|own| own.backorder_probability.clone())),
            "density": {"points": points},
        });
        json!({"format": FORMAT, "policy": policy, "optimum": facts.map(optimum)})
    })
}
