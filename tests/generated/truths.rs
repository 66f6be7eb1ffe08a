//! What a report must agree with: the theory, the oracle, and itself in other units.

use rug::Float;
use serde_json::Value;
use stockproof::{Class, Condition, Enclosure, Report, Status};

use crate::draw::Drawn;
use crate::families::Units;
use crate::oracle::Oracle;

/// The oracle's own error, with room to spare.
pub const SLACK: f64 = 2e-3;

fn ends(Enclosure(lo, hi): &Enclosure) -> [Float; 2] {
    [lo, hi].map(|text| Float::with_val(256, Float::parse(text).unwrap()))
}

fn decimal(value: f64) -> Float {
    Float::with_val(256, Float::parse(value.to_string()).unwrap())
}

/// y*, z*, F* and the cycle length, in the family's own units. For a harvest they are those
/// of its mirror image.
fn optimum(report: &Report, units: Units) -> Option<[[Float; 2]; 4]> {
    let (optimum, [shift, length, time, money]) =
        (report.optimum()?, [units.shift, units.length, units.time, units.money].map(decimal));
    let level = |own: &Enclosure| match ends(own).map(|level| (level - &shift) / &length) {
        [lo, hi] if optimum.reward.is_some() => [-hi, -lo],
        own => own,
    };
    Some([
        level(&optimum.y),
        level(&optimum.z),
        ends(&optimum.cost).map(|cost| cost / &money / &time),
        ends(&optimum.cycle_length).map(|cycle| cycle * &time),
    ])
}

pub fn status(report: &Report, condition: Condition) -> Status {
    report.verdict(condition).unwrap().status()
}

/// Every verdict and class is decided, and the enclosures are as narrow as promised.
pub fn is_decided(report: &Report) -> bool {
    let sides = [&report.boundaries().left, &report.boundaries().right];
    let narrow = optimum(report, Units::PLAIN).is_none_or(|all| {
        let size = |index: usize| all[index][0].to_f64().abs().max(all[index][1].to_f64().abs());
        (0..4).all(|index| {
            (all[index][1].clone() - &all[index][0]).to_f64()
                <= 1e-9 * if index < 2 { size(0).max(size(1)) } else { size(index) }
        })
    });
    narrow
        && sides.iter().all(|end| end.class != Class::Undecided)
        && Condition::ALL.iter().all(|condition| status(report, *condition) != Status::Undecided)
}

pub fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

/// The classes of the closed-form densities, and Propositions 3.5 and 3.9.
pub fn theory(model: &Drawn, report: &Report) -> Result<(), String> {
    for (end, (class, attracts)) in [&report.boundaries().left, &report.boundaries().right]
        .into_iter()
        .zip(model.ends.into_iter().flatten())
    {
        let agrees = (end.class == class || end.class == Class::Undecided)
            && end.attracting != Some(!attracts);
        require(agrees, || format!("{end:?} should be {class:?}"))?;
    }
    let proved = |all: &[Condition]| {
        all.iter().all(|condition| status(report, *condition) == Status::Proved)
    };
    let open = |condition| matches!(status(report, condition), Status::Proved | Status::Undecided);
    let standing = proved(&[Condition::Diffusion, Condition::Holding, Condition::Ordering]);
    require(!standing || open(Condition::Minimiser), || "against Proposition 3.5".into())?;
    require(!(standing && proved(&[Condition::Monotone])) || open(Condition::Qvi), || {
        "against Proposition 3.9".into()
    })
}

pub fn agree(a: (&Report, Units), b: (&Report, Units)) -> Result<(), String> {
    for condition in Condition::ALL {
        let both = [status(a.0, *condition), status(b.0, *condition)];
        require(both[0] == both[1] || both.contains(&Status::Undecided), || {
            format!("{condition:?} is {both:?}")
        })?;
    }
    let pairs = optimum(a.0, a.1)
        .zip(optimum(b.0, b.1))
        .into_iter()
        .flat_map(|(a, b)| a.into_iter().zip(b));
    pairs.into_iter().try_for_each(|(a, b)| {
        require(a[0] <= b[1].clone() + 1e-60 && b[0] <= a[1].clone() + 1e-60, || {
            format!("{a:.12?} misses {b:.12?}")
        })
    })
}

/// Where F has no minimiser, no sampled pair beats all those whose cycles are longest.
fn no_minimiser(oracle: &Oracle) -> Result<(), String> {
    let inner = oracle.least(|from, to| from > 0 && to < 220);
    let outer = oracle.least(|from, to| from == 0 || to == 220).0;
    // Far out, the grid is too coarse for a largest order.
    let outer =
        if outer.is_finite() { outer } else { oracle.never_ordering(false).unwrap_or(outer) };
    // A cycle may be too long for doubles before the grid ends.
    let idle = oracle.time(inner.1, inner.2) > 1e4;
    require(idle || outer <= inner.0 + SLACK * inner.0.abs(), || {
        format!("F seems least at {inner:?}")
    })
}

/// The oracle's error in a cost near that of a pair, whose two parts may nearly cancel.
fn slack(oracle: &Oracle, [y, z]: [f64; 2], cost: f64) -> f64 {
    SLACK * oracle.fall(y, z).map_or(0.0, |[holding, time]| (holding / time).abs()).max(cost.abs())
}

/// An oracle that is finest around the best pairs, if there are any.
pub fn oracle<'a>(model: &'a Drawn, report: &Report) -> Oracle<'a> {
    match optimum(report, Units::PLAIN) {
        Some([y, z, ..]) => Oracle::new(model, y[0].to_f64(), z[1].to_f64()),
        None => Oracle::around_one(model),
    }
}

/// y*, z* and F* of the inventory model, if there is one best pair.
pub fn best_pair(report: &Report) -> Option<[f64; 3]> {
    let [y, z, cost, _] = optimum(report, Units::PLAIN)?.map(|[lo, _]| lo.to_f64());
    (status(report, Condition::Unique) == Status::Proved).then_some([y, z, cost])
}

/// The least cost of all policies is no more than that of never ordering or of any sampled pair,
/// and is the cost of the policy that is named.
pub fn all_policies(
    model: &Drawn,
    oracle: &Oracle,
    report: &Report,
    json: &Value,
) -> Result<(), String> {
    let all = &json["all_policies"];
    let number = |key: &str| all[key][0].as_str().map(|text| text.parse::<f64>().unwrap());
    let Some(cost) = number("cost").or(number("reward").map(|reward| -reward)) else {
        return Ok(());
    };
    let pair = best_pair(report);
    let slack = pair.map_or(SLACK * cost.abs(), |[y, z, _]| slack(oracle, [y, z], cost)) + 1e-6;
    // A stock that dies out has no cycles to sample.
    if all["code"] == "ends_at_right_end" {
        let limit = model.holding.at(-1e-100, 0.0);
        return require((limit - cost).abs() < slack, || format!("c0 tends to {limit}"));
    }
    let least = oracle.least(|_, _| true);
    require(least.0 >= cost - slack, || format!("the pair {least:?} beats all policies"))?;
    let reflects = report.boundaries().left.class == Class::Regular;
    let never = oracle.never_ordering(reflects);
    let is_right = match (all["best"].as_str(), never) {
        (Some("never_order" | "never_harvest"), Some(never)) => (never - cost).abs() < slack,
        (Some("barrier"), _) => least.0 < cost + 10.0 * slack,
        (_, never) => never.is_none_or(|never| never > cost - slack),
    };
    require(is_right, || format!("never ordering costs {never:?}, and the best pair {least:?}"))
}

pub fn numerics(model: &Drawn, oracle: &Oracle, report: &Report) -> Result<(), String> {
    let Some(found) = optimum(report, Units::PLAIN) else {
        let code = report.verdict(Condition::Minimiser).unwrap().code();
        if code.starts_with("beats_") && code.ends_with(".fails") && model.target.is_none() {
            no_minimiser(oracle)?;
        }
        return require(model.optimum.is_none() || !is_decided(report), || "no optimum".into());
    };
    let [y, z, cost, _] = found.map(|ends| ends.map(|end| end.to_f64()));
    for (found, truth) in [y, z, cost].into_iter().zip(model.optimum.into_iter().flatten()) {
        let room = 1e-13 * (1.0 + truth.abs());
        require(found[0] - room <= truth && truth <= found[1] + room, || {
            format!("{found:?} misses the closed form {truth}")
        })?;
    }
    let (least, slack) = (oracle.least(|_, _| true), slack(oracle, [y[0], z[1]], cost[0]));
    require(least.0 >= cost[0] - slack, || {
        format!("the sampled policy {least:?} beats F* = {cost:?}")
    })?;
    let own =
        oracle.cost(y[0], z[1]).filter(|_| status(report, Condition::Unique) == Status::Proved);
    require(own.is_none_or(|own| (own - cost[0]).abs() < slack), || {
        format!("F is {own:?} at the optimum, not {cost:?}")
    })
}
