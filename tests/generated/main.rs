//! Seeded random models, held against truths that do not come from the engine.
//!
//! `MODELS=10000 cargo test --release --test generated -- --nocapture` is the long run, `FIRST`
//! moves its first seed, and `PATIENCE` gives each model a timeout in seconds.

mod families;
mod oracle;
mod term;

use std::sync::atomic::{AtomicU64, Ordering};

use std::time::Duration;

use families::{Drawn, FAMILIES, Units, draw};
use oracle::Oracle;
use rug::Float;
use stockproof::{Class, Condition, Enclosure, Options, Report, Status, certify, check};

/// The oracle's own error, with room to spare.
const SLACK: f64 = 2e-3;

fn ends(Enclosure(lo, hi): &Enclosure) -> [Float; 2] {
    [lo, hi].map(|text| Float::with_val(256, Float::parse(text).unwrap()))
}

fn decimal(value: f64) -> Float {
    Float::with_val(256, Float::parse(value.to_string()).unwrap())
}

/// y*, z*, F* and the cycle length, in the family's own units.
fn optimum(report: &Report, units: Units) -> Option<[[Float; 2]; 4]> {
    let (optimum, [shift, length, time, money]) =
        (report.optimum()?, [units.shift, units.length, units.time, units.money].map(decimal));
    Some([
        ends(&optimum.y).map(|y| (y - &shift) / &length),
        ends(&optimum.z).map(|z| (z - &shift) / &length),
        ends(&optimum.cost).map(|cost| cost / &money / &time),
        ends(&optimum.cycle_length).map(|cycle| cycle * &time),
    ])
}

fn status(report: &Report, condition: Condition) -> Status {
    report.verdict(condition).unwrap().status()
}

/// Every verdict and class is decided, and the enclosures are as narrow as promised.
fn is_decided(report: &Report) -> bool {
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

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

/// The classes of the closed-form densities, and Propositions 3.5 and 3.9.
fn theory(model: &Drawn, report: &Report) -> Result<(), String> {
    for (end, (class, attracts)) in
        [&report.boundaries().left, &report.boundaries().right].into_iter().zip(model.ends)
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

fn agree(a: (&Report, Units), b: (&Report, Units)) -> Result<(), String> {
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
fn no_minimiser(model: &Drawn) -> Result<(), String> {
    let oracle = Oracle::new(model, 0.0, 1.0);
    let inner = oracle.least(|from, to| from > 0 && to < 220);
    let outer = oracle.least(|from, to| from == 0 || to == 220).0;
    // A cycle may be too long for doubles before the grid ends.
    let idle = oracle.time(inner.1, inner.2) > 1e4;
    require(idle || outer <= inner.0 * (1.0 + SLACK), || format!("F seems least at {inner:?}"))
}

fn numerics(model: &Drawn, report: &Report) -> Result<(), String> {
    let Some(found) = optimum(report, Units::PLAIN) else {
        if status(report, Condition::Minimiser) == Status::Refuted {
            no_minimiser(model)?;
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
    let oracle = Oracle::new(model, y[0], z[1]);
    let least = oracle.least(|_, _| true);
    require(least.0 >= cost[0] * (1.0 - SLACK), || {
        format!("the sampled policy {least:?} beats F* = {cost:?}")
    })?;
    let own =
        oracle.cost(y[0], z[1]).filter(|_| status(report, Condition::Unique) == Status::Proved);
    require(own.is_none_or(|own| (own / cost[0] - 1.0).abs() < SLACK), || {
        format!("F is {own:?} at the optimum, not {cost:?}")
    })
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap())
}

/// Whether the model of a seed, in random units, is fully decided; or what is wrong.
fn examine(seed: u64) -> Result<bool, String> {
    let patience = setting("PATIENCE").map(Duration::from_secs);
    let (options, units) =
        (patience.into_iter().fold(Options::new(), Options::timeout), Units::random(seed));
    let run = |file: &str, options: &Options| certify(&file.parse().unwrap(), options).unwrap();
    let ((model, plain), (_, file)) = (draw(seed, Units::PLAIN), draw(seed, units));
    let (base, moved) = (run(&plain, &options), run(&file, &options));
    theory(&model, &base).and(theory(&model, &moved))?;
    agree((&base, Units::PLAIN), (&moved, units))?;
    numerics(&model, &base)?;
    if seed.is_multiple_of(23) {
        agree((&base, Units::PLAIN), (&run(&plain, &options.clone().digits(20)), Units::PLAIN))?;
    }
    check(&moved.certificate().unwrap(), &Options::new()).map_err(|error| error.to_string())?;
    Ok(is_decided(&base) && is_decided(&moved))
}

#[test]
fn generated_models_are_decided_and_never_wrong() {
    let (first, count) = (setting("FIRST").unwrap_or(0), setting("MODELS").unwrap_or(60));
    let next = AtomicU64::new(first);
    let show = |(seed, outcome): &(u64, Result<bool, String>)| {
        let (family, files) = (
            FAMILIES[*seed as usize % FAMILIES.len()],
            [Units::PLAIN, Units::random(*seed)].map(|units| draw(*seed, units).1),
        );
        println!(
            "# seed {seed}, {family}: {}\n{}",
            outcome.as_ref().err().map_or("undecided".into(), |fault| format!("WRONG: {fault}")),
            files.join("#\n")
        );
    };
    let work = || {
        let seeds = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|seed| *seed < first + count);
        seeds
            .map(|seed| (seed, examine(seed)))
            .filter(|(_, outcome)| *outcome != Ok(true))
            .inspect(show)
            .collect::<Vec<_>>()
    };
    let short = std::thread::scope(|scope| {
        [scope.spawn(work), scope.spawn(work)].map(|thread| thread.join().unwrap()).concat()
    });
    let wrong = short.iter().filter(|(_, outcome)| outcome.is_err()).count();
    println!(
        "{count} models: {} fully decided, {} not, {wrong} wrong",
        count as usize - short.len(),
        short.len() - wrong
    );
    assert_eq!(wrong, 0);
    assert!(100 * short.len() <= count as usize, "fewer than 99% were fully decided");
}
