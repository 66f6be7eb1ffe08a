//! How far a mesh must go on a side where the band waits, and a majorant W from there on.

use super::growth::{Coordinate, Growth, far_samples, growth_of};
use super::plan::outward;
use super::sampler::{Sampler, compiled};
use crate::expr::{Expr, Side};
use crate::kernel::analysis::limits::finite_limit;
use crate::kernel::analysis::pieces::{Piece, pieces};
use crate::statement::Ast;

/// The steps outward that count as few, and the most.
const FEW_STEPS: usize = 70;
const STEPS: usize = 2500;

/// The levels at which the zones of a tail's mesh begin.
#[derive(Clone, Debug)]
pub struct Zones {
    /// V and W.
    pub majorant: [Ast; 2],
    /// Whether w is to follow the least solution, which starts from zero.
    pub is_from_zero: bool,
    /// The two edges of the outermost panel, which bounds w at its inner one.
    pub first: [f64; 2],
    /// Where n begins.
    pub mean: f64,
}

/// One side's tail.
struct Tail<'a> {
    sampler: &'a Sampler<'a>,
    coordinate: Coordinate,
    /// The edge of the core, and its width.
    edge: f64,
    width: f64,
    /// The size of c0 on the core.
    size: f64,
    attempt: usize,
}

/// A formula V near the cost of waiting, with A V - r V + c0.
struct Estimate {
    formula: Expr,
    defect: Box<dyn Fn(f64) -> f64>,
}

/// One step outward, along the solution psi that rises toward the end.
struct Step {
    x: f64,
    length: f64,
    /// The e-folds by which an error in n, and one in w, shrink on their way from here to the core.
    shrunk: [f64; 2],
    /// The logarithm of the kernel's first bound on w, over w.
    crudeness: f64,
}

impl Tail<'_> {
    fn plain(&self) -> Estimate {
        let setting = self.sampler.setting;
        Estimate {
            formula: Expr::int(0),
            defect: Box::new(compiled(setting, (&setting.holding).into())),
        }
    }

    /// Takes out each term of c0 of which A is a multiple, and then the limit of what is left.
    fn fitted(&self) -> Option<Estimate> {
        let (setting, side) = (self.sampler.setting, self.coordinate.side);
        let mut all = pieces(setting.context, &setting.holding, &setting.process.domain);
        let outermost = if side == Side::Left { all.into_iter().next() } else { all.pop() };
        let Piece::Open(_, holding) = outermost.filter(|_| setting.is_discounted())? else {
            return None;
        };
        let (mut formula, mut rest) = (Expr::int(0), Expr::int(0));
        for (term, factor) in holding.expand().terms() {
            let multiple = (setting.process.generator(&term).as_guess() / &term).expand();
            let (term, decay) = (term.scaled(&factor), &setting.discount - multiple);
            match decay.is_constant() && setting.context.ranges.signs(&decay).is_strict() {
                true => formula = formula + term / decay,
                false => rest = rest + term,
            }
        }
        let limit = finite_limit(setting.context, &rest, &setting.process.domain, side);
        let limit = limit.unwrap_or_else(|| Expr::int(0));
        Some(Estimate {
            formula: formula + &limit / &setting.discount,
            defect: Box::new(compiled(setting, (rest - limit).into())),
        })
    }

    /// A multiple of t^k or exp(k t) that seems to be a majorant from `edge` on, with the logarithm
    /// of the bound on n that it gives.
    fn majorant(&self, estimate: &Estimate, edge: f64) -> Option<(Ast, f64)> {
        let (Self { sampler, coordinate, attempt, .. }, side) = (self, self.coordinate.side);
        let (setting, samples) = (sampler.setting, far_samples(sampler, coordinate, edge));
        let prices = setting
            .moves_from(side)
            .map(|moves| &moves.leaving)
            .into_iter()
            .chain(setting.price_toward(side));
        let outgrown = prices
            .map(|price| &price.formula)
            .chain([&estimate.formula])
            .filter(|formula| !formula.is_constant());
        let of_formula = |formula: &Expr| {
            let value = compiled(setting, formula.into());
            Some(growth_of(coordinate, &samples, |sample| value(sample.x)))
                .filter(|growth| !matches!(growth, Growth::Power(..=0.0)))
        };
        let least = (!setting.is_discounted()).then_some(Growth::Power(0.0));
        let of_defect = growth_of(coordinate, &samples, |sample| (estimate.defect)(sample.x));
        let all: Vec<Growth> =
            outgrown.filter_map(of_formula).chain(least).chain([of_defect]).collect();
        let greatest =
            |pick: fn(&Growth) -> Option<f64>| all.iter().filter_map(pick).reduce(f64::max);
        let rate =
            greatest(|growth| if let Growth::Exponential(k) = growth { Some(*k) } else { None });
        let power = greatest(|growth| if let Growth::Power(k) = growth { Some(*k) } else { None })
            .unwrap_or(0.0);
        let candidates: Vec<Growth> = match rate {
            Some(rate) => [1.25, 1.02, 2.0]
                .map(|factor| Growth::Exponential(f64::from((rate * factor) as f32)))
                .into(),
            None => {
                let falling =
                    [power, power / 4.0, power / 32.0].into_iter().filter(|power| *power < 0.0);
                let rising = [0.25, 1.0, 1.0 / 16.0, 2.0, 1.0 / 128.0, 0.0, 3.0, 5.0]
                    .map(|more| power.max(0.0) + more);
                let level = (power < 0.0).then_some(0.0);
                falling.chain(level).chain(rising).map(Growth::Power).collect()
            }
        };
        let least_load = if setting.is_discounted() { 0.0 } else { 1.0 };
        let with_factor = |growth: Growth| {
            let mut needs = Vec::new();
            for sample in &samples {
                let margin = Some(sampler.discount - coordinate.generator(sample, growth))
                    .filter(|margin| *margin > 0.0)?;
                let load = (estimate.defect)(sample.x).abs().max(least_load).ln() - margin.ln();
                needs.push(load.max(-2e3) - growth.logarithm(coordinate.of(sample.x)));
            }
            let is_nil =
                samples.iter().all(|sample| (estimate.defect)(sample.x).abs() + least_load == 0.0);
            let (last, earlier) = needs.split_last()?;
            let most = earlier
                .iter()
                .copied()
                .reduce(f64::max)
                .filter(|most| is_nil || *last <= most + 0.3)?;
            let at_edge = growth.logarithm(coordinate.of(edge));
            let most = if is_nil {
                self.size.ln() - 200.0 - 100.0 * *attempt as f64 - at_edge
            } else {
                most.max(*last)
            };
            let twos = ((most / std::f64::consts::LN_2).ceil() as i32)
                .checked_add(2 + 6 * *attempt as i32)?;
            let factor = Expr::int(2).powi(Some(twos).filter(|twos| twos.abs() < 1000)?);
            Some((
                (factor * growth.formula(&coordinate.formula(&setting.process.x))).to_ast(),
                most + at_edge,
            ))
        };
        candidates.into_iter().filter_map(with_factor).take(attempt + 1).last()
    }

    /// Implicit steps of the Riccati equation for psi'/psi, which is scaled by a local length.
    fn steps(&self) -> impl Iterator<Item = Step> {
        let (&Self { sampler, edge, width, .. }, side) = (self, self.coordinate.side);
        let (mut x, mut slope, mut shrunk) = (edge, 0.0, [0.0; 2]);
        std::iter::from_fn(move || {
            let room = sampler.room(x, side);
            let length = ((x - edge).abs() + width).min(room);
            let (step, turn) = (0.3 * length, if length == room { -1.0 } else { 1.0 });
            x += outward(side) * step;
            let sample = sampler.at(x)?;
            let (length, part) = (length + turn * step, (1.0 + 0.3 * turn).ln().abs());
            let source = 2.0 * sampler.discount * length * (length / sample.variance);
            let pull = turn + outward(side) * sample.rate() * length;
            let linear = 1.0 / part - pull;
            let constant =
                source + if slope == 0.0 && sampler.discount == 0.0 { 1.0 } else { slope } / part;
            let root = linear.hypot(2.0 * constant.sqrt());
            slope =
                if linear > 0.0 { 2.0 * constant / (linear + root) } else { (root - linear) / 2.0 };
            shrunk = [shrunk[0] + slope * part, shrunk[1] + (2.0 * slope - pull).max(slope) * part];
            let first_bound = (sample.rate().abs() * length + 4.0) * slope / source;
            let crudeness = if first_bound.is_finite() { (1.0 + first_bound).ln() } else { 16.0 };
            Some(Step {
                x,
                length,
                shrunk,
                crudeness: crudeness + if pull < 0.0 { (1.0 - pull / slope).ln() } else { 0.0 },
            })
        })
    }

    /// The zones within so many steps. With `is_from_zero`, w contracts at its own faster rate.
    fn zones(
        &self,
        estimate: &Estimate,
        e_folds: f64,
        most_steps: usize,
        is_from_zero: bool,
    ) -> Option<Zones> {
        let of_time = |step: &Step| step.shrunk[usize::from(is_from_zero)];
        let (mut mean, mut needed, mut wait, mut lead) = (None, f64::INFINITY, 0, 0.0);
        for (count, step) in self.steps().take(most_steps).enumerate() {
            // The error with which w enters a panel stays in n on all of it, so w must be one panel ahead.
            lead = if count < 5 { of_time(&step).min(e_folds) } else { lead };
            if let Some((start, bound)) = &mean {
                if of_time(&step) > needed {
                    let outer = step.x + outward(self.coordinate.side) * 0.25 * step.length;
                    let majorant = [estimate.formula.to_ast(), Ast::clone(bound)];
                    return Some(Zones {
                        majorant,
                        is_from_zero,
                        first: [outer, step.x],
                        mean: *start,
                    });
                }
                continue;
            }
            let load = (estimate.defect)(step.x).abs().max(if self.sampler.discount > 0.0 {
                0.0
            } else {
                self.size
            });
            let crudeness = (load / self.size).ln()
                + ((step.x - self.edge).abs() / self.width + 1.0).ln().min(step.shrunk[0] / 2.0);
            if step.shrunk[0] < e_folds + 6.0 + crudeness {
                continue;
            } else if wait == 0 {
                let found = self.majorant(estimate, step.x);
                let is_enough = |(_, bound): &(Ast, f64)| {
                    self.sampler.discount == 0.0
                        || step.shrunk[0]
                            > e_folds + bound + (self.sampler.discount / self.size).ln()
                };
                mean = found.filter(is_enough).map(|(formula, _)| (step.x, formula));
                // An error in w spoils n in proportion to c0 there.
                let spoiled =
                    self.sampler.at(step.x).map_or(0.0, |at| (at.holding.abs() / self.size).ln());
                let for_mean =
                    (e_folds + spoiled - step.shrunk[0]).clamp(0.0, e_folds + spoiled.max(0.0));
                needed = (of_time(&step) + for_mean).max(e_folds)
                    + lead
                    + 6.0
                    + step.crudeness * if is_from_zero { 2.0 } else { 1.0 };
                needed *= if is_from_zero { 1.2 } else { 1.0 } + 0.6 * self.attempt as f64;
            }
            wait = (wait + 1) % 4;
        }
        None
    }
}

/// The zones beyond the core on one side, such that errors from far out shrink by `e_folds` on their
/// way in. The simplest means that keep the mesh short are taken.
pub fn zones(
    sampler: &Sampler,
    side: Side,
    core: [f64; 2],
    e_folds: f64,
    attempt: usize,
) -> Option<Zones> {
    let (edge, width) = (core[side as usize], core[1] - core[0]);
    let coordinate = Coordinate::new(sampler, side, core[1 - side as usize]);
    let samples = [0.0, 0.4, 1.0].into_iter().filter_map(|part| sampler.at(core[0] + part * width));
    let size = samples.map(|at| at.holding.abs()).fold(0.0, f64::max);
    let tail = Tail {
        sampler,
        coordinate,
        edge,
        width,
        size: if size > 0.0 { size } else { 1e-9 },
        attempt,
    };
    let plain = tail.plain();
    tail.zones(&plain, e_folds, FEW_STEPS, false).or_else(|| {
        let estimate = tail.fitted().unwrap_or(plain);
        let zones = |most, is_from_zero| tail.zones(&estimate, e_folds, most, is_from_zero);
        zones(FEW_STEPS, false).or_else(|| zones(STEPS, sampler.discount > 0.0))
    })
}
