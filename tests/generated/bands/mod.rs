//! Discounted and two-sided models, held against policy iteration over all policies.

mod model;
mod solver;

use std::time::Instant;

use model::{Left, Model};
use serde_json::Value;
use stockproof::{Options, check};

use crate::{Outcome, proved};

pub fn file(seed: u64) -> String {
    model::draw(seed).file()
}

fn bounds(enclosure: &Value) -> Option<[f64; 2]> {
    let [lo, hi] = [0, 1].map(|end| enclosure[end].as_str()?.parse().ok());
    Some([lo?, hi?])
}

/// Whether the model has no floor, by what its generator knows of it.
fn has_no_floor(model: &Model) -> bool {
    let ends = model.ends.map(|end| end.clamp(-1e30, 1e30));
    let low = model.restart.unwrap_or(ends[0]);
    let [up, down] = model.moves.each_ref().map(|tariff| {
        tariff
            .as_ref()
            .map(|tariff| (tariff.fixed, tariff.price.at(ends[1], 0.0) - tariff.price.at(low, 0.0)))
    });
    let round_trip = up.zip(down).is_some_and(|(up, down)| up.0 + up.1 + down.0 < down.1);
    let pump = match (model.left, &model.moves[1]) {
        (Left::Reflects(price), Some(down)) if down.fixed == 0.0 && model.restart.is_none() => {
            down.price.at(ends[0] + model.unit, 0.0) - down.price.at(ends[0], 0.0) > price
        }
        _ => false,
    };
    round_trip || pump || model.is_harvest && model.growth > model.discount
}

/// That the grids' least costs tend to `cost`. Their errors fall at least as fast as their spacing.
fn agrees(model: &Model, start: f64, cost: f64) -> Result<(), String> {
    // The stock dies out for certain, perhaps too late for the grids' slight discount to notice.
    if model.discount == 0.0 && model.left == Left::Holds && model.moves[0].is_none() {
        let last = model.holding.at(0.0, 0.0);
        let is_last = (last - cost).abs() <= 1e-8 * (1.0 + last.abs());
        return is_last.then_some(()).ok_or_else(|| format!("the cost is {cost}, and not {last}"));
    }
    let on_grids = |count| {
        let least = solver::least_costs(model, start, count);
        let [.., coarse, fine, finest] = least[..] else { unreachable!() };
        let blur = (finest - fine).abs().max((fine - coarse).abs() / 2.0);
        let is_near = (finest - cost).abs() <= 3.0 * blur + 2e-3 * cost.abs() + 1e-4;
        is_near.then_some(()).ok_or_else(|| format!("the cost is {cost}, and grids give {least:?}"))
    };
    // Six grids can all be too coarse for a thin boundary layer.
    on_grids(6).or_else(|_| on_grids(9))
}

pub fn examine(seed: u64) -> Result<Outcome, String> {
    let (model, began) = (model::draw(seed), Instant::now());
    let report = proved(&model.file(), 9);
    let seconds = began.elapsed().as_secs_f64();
    check(&report.certificate().unwrap(), &Options::new()).map_err(|error| error.to_string())?;
    let json: Value = serde_json::from_str(&report.to_json()).unwrap();
    let (all, band) = (&json["all_policies"], &json["band"]);
    let cost = bounds(&all["cost"]).or_else(|| bounds(&all["reward"]).map(|[lo, hi]| [-hi, -lo]));
    let is_decided = match cost {
        Some([lo, hi]) => {
            agrees(
                &model,
                bounds(&band["start"]).map_or(model.centre + model.unit, |start| start[0]),
                lo,
            )?;
            let levels: Vec<[f64; 2]> = ["up", "down"]
                .iter()
                .flat_map(|side| ["y", "z"].map(|level| bounds(&band[side][level])))
                .flatten()
                .collect();
            let largest = levels.iter().flatten().fold(0.0, |size, level| level.abs().max(size));
            hi - lo <= 1e-9 * lo.abs().max(1e-6)
                && levels.iter().all(|[lo, hi]| hi - lo <= 1e-9 * largest)
        }
        None if all["status"] == "refuted" && !has_no_floor(&model) => {
            return Err("it has a floor".into());
        }
        None => all["status"] == "refuted",
    };
    let open = if is_decided { Vec::new() } else { vec![all["code"].to_string()] };
    Ok(Outcome {
        is_decided,
        has_costs: true,
        has_all_policies: all["status"] != "undecided",
        seconds,
        open,
        ..Outcome::default()
    })
}
