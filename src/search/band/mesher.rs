//! The two meshes for a band: panels from the outside in for w and n, and then back out for u.

use super::panel::{Carried, Fitted, Fitter, halved};
use super::plan::outward;
use super::sampler::Sampler;
use super::tail::Zones;
use crate::expr::Side;
use crate::kernel::analysis::mesh::Mesh;
use crate::kernel::band::family::edge;
use crate::kernel::band::sweep::{Coefficients, OnPanel};
use crate::kernel::band::tail::Majorant;
use crate::number::{Float, Interval, Signs, Taylor};
use crate::search::mesher::{rounded, written};

/// The most panels in one mesh.
const PANELS: usize = 6000;

/// Where one side's mesh begins.
pub struct Border<F> {
    /// The outer edge of the core.
    pub edge: F,
    pub tail: Option<Zones>,
    /// The response to the side's constant matters until it has shrunk by this factor.
    pub decay: f64,
}

struct Panel<F> {
    span: Interval<F>,
    coefficients: Option<OnPanel<F>>,
    guesses: Vec<Taylor<F>>,
}

pub struct Mesher<'a, F> {
    pub sampler: &'a Sampler<'a>,
    pub coefficients: &'a Coefficients<F>,
    /// The same over the whole ranges of the parameters, across which a kink may move.
    pub switches: &'a Coefficients<F>,
    pub order: usize,
    pub tolerance: F,
    /// A length on which the band lives.
    pub width: f64,
}

/// One side's sweep inward.
struct Inward<'a, F> {
    mesher: &'a Mesher<'a, F>,
    side: Side,
    edge: F,
    step: F,
    /// w, n and the response of n, as far as they have begun.
    carried: Vec<Carried<F>>,
    panels: Vec<Panel<F>>,
    /// What rounding in the coefficients has been seen to allow.
    tolerance: F,
}

struct Trial<F> {
    end: F,
    coefficients: OnPanel<F>,
    fitted: Vec<Fitted<F>>,
    score: f64,
}

impl<F: Float> Inward<'_, F> {
    fn ahead(&self, distance: &F) -> F {
        self.edge.sub(&distance.times(outward(self.side)))
    }

    fn distance_to(&self, level: &F) -> F {
        self.edge.sub(level).times(outward(self.side))
    }

    fn span_to(&self, end: &F) -> Interval<F> {
        Interval::point(&self.edge).hull(&Interval::point(end))
    }

    /// The near and the far edge of a thin panel around the first kink before `end`.
    fn first_kink(&self, end: &F) -> Option<[F; 2]> {
        let tape = &self.mesher.switches.tape;
        let (length, open) = (self.distance_to(end), tape.forms(0..3, &self.span_to(end), 2).1);
        let scale = length.lesser(&F::of(self.mesher.width));
        let margin = scale
            .mul(&self.mesher.tolerance)
            .times(0.01)
            .greater(&self.edge.abs().greater(&end.abs()).mul(&F::unit()).times(8.0));
        let located = |condition: &usize| {
            let signs = |distance: &F| {
                tape.condition_signs(*condition, &Interval::point(&self.ahead(distance)))
            };
            // The two sides of the first distance beyond `from` at which the signs pass a test.
            let first_where = |from: F, test: &dyn Fn(Signs) -> bool| {
                let parts = (1..=8).map(|part| length.times(f64::from(part) / 8.0));
                let mut far = parts
                    .filter(|distance| *distance > from)
                    .find(|distance| test(signs(distance)))?;
                let mut near = from;
                for _ in 0..F::bits() {
                    if far.sub(&near) <= margin {
                        break;
                    }
                    let between = near.add(&far).times(0.5);
                    if test(signs(&between)) { far = between } else { near = between }
                }
                Some([near, far])
            };
            let here = signs(&F::zero());
            let [near, far] = match here.is_strict() {
                true => first_where(F::zero(), &|signs| signs != here)?,
                false => [F::zero(), F::zero()],
            };
            let far = match signs(&far.add(&margin)).is_strict() {
                true => far,
                false => {
                    first_where(far, &Signs::is_strict).map_or(length.clone(), |[_, past]| past)
                }
            };
            Some([near.sub(&margin), far.add(&margin)])
        };
        let first =
            open.iter().take(8).filter_map(located).reduce(|a, b| if a[0] < b[0] { a } else { b });
        first.map(|distances| distances.map(|distance| self.ahead(&distance)))
    }

    fn attempt(&self, end: F) -> Option<Trial<F>> {
        let coefficients =
            self.mesher.coefficients.on(self.side, &self.span_to(&end), self.mesher.order)?;
        let fitter = Fitter { panel: &coefficients, tolerance: &self.tolerance };
        let mut fitted = vec![fitter.time(&self.carried[0])];
        if self.carried.len() > 1 && fitted[0].score < 1e3 {
            let pace = coefficients.pace(&fitted[0].guess)?;
            let loads = [&coefficients.holding, &Taylor::exact(Vec::new())];
            fitted.extend(
                loads
                    .into_iter()
                    .zip(&self.carried[1..])
                    .map(|(load, entering)| fitter.mean(&pace, load, entering)),
            );
        }
        let score = fitted.iter().map(|one| one.score).fold(0.0, f64::max);
        Some(Trial { end, coefficients, fitted, score })
    }

    fn accept(&mut self, Trial { end, coefficients, fitted, .. }: Trial<F>) -> Option<()> {
        (fitted.len() == self.carried.len() && self.panels.len() < PANELS).then_some(())?;
        let guesses;
        (guesses, self.carried) = fitted.into_iter().map(|one| (one.guess, one.leaving)).unzip();
        self.panels.push(Panel {
            span: self.span_to(&end),
            coefficients: Some(coefficients),
            guesses,
        });
        (self.edge, self.carried[0].least_size) = (end, F::zero());
        self.carried.iter().all(|one| one.value.is_finite()).then_some(())
    }

    /// Adds one panel on the way to `stop`.
    fn advance(&mut self, stop: &F, middle: &F) -> Option<()> {
        let exponent = -1.0 / (self.mesher.order + 1) as f64;
        let longest = self.distance_to(middle).times(0.75).greater(&F::of(self.mesher.width));
        let mut step = self.step.lesser(&longest);
        let mut earlier: Option<Trial<F>> = None;
        for _ in 0..60 + F::bits() {
            (!self.mesher.sampler.setting.context.options.out_of_time()).then_some(())?;
            let reaches = self.distance_to(stop) <= step.times(1.15);
            let mut end = if reaches { stop.clone() } else { rounded(&self.ahead(&step), &step) };
            let mut is_cut = reaches;
            if let Some([near, far]) = self.first_kink(&end) {
                if self.distance_to(&near) <= near.sub(&far).abs().times(2.0) {
                    let far = if self.distance_to(&far) < self.distance_to(stop) {
                        far
                    } else {
                        stop.clone()
                    };
                    return self.attempt(far).and_then(|trial| self.accept(trial));
                }
                (end, is_cut) = (near, true);
            }
            let length = Some(self.distance_to(&end)).filter(F::is_positive)?;
            let Some(trial) = self.attempt(end) else {
                step = length.times(0.25);
                continue;
            };
            let score = trial.score;
            if score <= 1.0 || length <= self.edge.abs().mul(&F::unit()).times(64.0) {
                let grown = length.times(
                    (0.9 * score.powf(exponent)).clamp(0.9, 2.0)
                        * if score < 0.3 { 1.5 } else { 1.0 },
                );
                self.step = if is_cut { step.greater(&grown) } else { grown };
                self.tolerance = self.tolerance.times(0.7).greater(&self.mesher.tolerance);
                return self.accept(trial);
            }
            // An error that a much shorter panel does not cure is rounding.
            let is_small = self.tolerance.times(score) < F::unit().times(1e8);
            match earlier.take().filter(|_| is_small) {
                Some(long) if self.distance_to(&long.end) < length.times(3.0) => {
                    earlier = Some(long)
                }
                Some(long) if long.score < 10.0 * score => {
                    self.tolerance = self
                        .tolerance
                        .times(2.0 * long.score)
                        .add(&F::unit().times(100.0 * long.score));
                    step = self.distance_to(&long.end);
                    continue;
                }
                _ => earlier = Some(trial),
            }
            step = length.times((0.85 * score.powf(exponent)).clamp(0.125, 0.7));
        }
        None
    }

    fn go_to(&mut self, stop: &F, middle: &F) -> Option<()> {
        while self.distance_to(stop).is_positive() {
            self.advance(stop, middle)?;
        }
        Some(())
    }
}

impl<F: Float> Mesher<'_, F> {
    /// About the w of a side that reflects at `x`, a little way in.
    fn first_time(&self, x: f64, side: Side, is_tail: bool) -> Option<F> {
        let sample = self.sampler.near(x)?;
        let (source, rate) = (2.0 / sample.variance, outward(side) * sample.rate());
        let pull = rate.hypot(2.0 * (self.sampler.discount * source).sqrt());
        if is_tail && rate < 0.0 && self.sampler.discount > 0.0 {
            return Some(F::of((pull - rate) / (2.0 * self.sampler.discount)));
        }
        // Where the noise dies out at an end, the distance to it is the only length.
        let inner =
            self.sampler.at(x - outward(side) * self.sampler.room(x, side).min(0.1 * self.width));
        let is_singular =
            inner.is_some_and(|inner| (inner.variance / sample.variance).ln().abs() > 0.1);
        let length =
            if is_singular { self.sampler.room(x, side).min(self.width) } else { self.width };
        let length =
            if is_tail { self.sampler.room(x, side).min(x.abs() + self.width) } else { length };
        Some(F::of(2.0 * source / (rate.abs() + pull + 2.0 / length)))
    }

    fn inward(&self, side: Side, border: &Border<F>, middle: &F) -> Option<Inward<'_, F>> {
        let setting = self.sampler.setting;
        let edge = border.tail.as_ref().map_or(border.edge.clone(), |zones| F::of(zones.first[1]));
        let time = self.first_time(edge.approx(), side, border.tail.is_some())?;
        let step = F::of(self.width / 2.0).greater(&edge.sub(middle).abs().times(0.5));
        let (carried, panels, tolerance) = (Vec::new(), Vec::new(), self.tolerance.clone());
        let mut sweep = Inward { mesher: self, side, edge, step, carried, panels, tolerance };
        let holding = |x: &F| Some(F::of(self.sampler.near(x.approx())?.holding));
        if let Some(zones) = &border.tail {
            let majorant = Majorant::proposed(setting, side, &zones.majorant)?;
            let span = sweep.span_to(&F::of(zones.first[0]));
            let error = majorant.time(setting, self.coefficients, &span)?.width();
            sweep.panels.push(Panel { span, coefficients: None, guesses: Vec::new() });
            sweep.carried.push(match zones.is_from_zero {
                true => {
                    Carried { least_size: time.times(1e-6), ..Carried::new(F::zero(), F::zero()) }
                }
                false => Carried::new(time, error),
            });
            sweep.go_to(&F::of(zones.mean), middle)?;
            let range = majorant.mean_if_it_holds(
                setting,
                &sweep.edge,
                &Interval::point(&sweep.carried[0].value),
            )?;
            let value = holding(&sweep.edge)?.greater(range.lo()).lesser(range.hi());
            sweep.carried.push(Carried::new(value, range.width()));
            sweep.go_to(&border.edge, middle)?;
            sweep.carried.push(Carried::new(F::zero(), F::zero()));
        } else {
            let response =
                Carried { least_size: F::of(border.decay), ..Carried::new(F::of(1.0), F::zero()) };
            sweep.carried =
                vec![Carried::free(time), Carried::free(holding(&border.edge)?), response];
        }
        // Near a zero of c0, n need not be accurate against its own size.
        let sizes = [-0.5, 0.5].map(|part| {
            self.sampler.at(middle.approx() + part * self.width).map_or(0.0, |at| at.holding.abs())
        });
        let size = F::of(
            1e-2 * sizes[0]
                .max(sizes[1])
                .min(1e3 * sizes[0].min(sizes[1]).max(1e-3 * (sizes[0] + sizes[1]))),
        );
        sweep.carried[1].least_size = size.greater(&sweep.carried[1].least_size);
        sweep.go_to(middle, middle)?;
        Some(sweep)
    }

    /// Adds u to the panels of the core, halving those on which it needs that. The panels come from
    /// the outside in, and are returned from the inside out.
    fn outward(&self, sweep: Inward<'_, F>, mut carried: [Carried<F>; 3]) -> Option<Vec<Panel<F>>> {
        let (side, tolerance) = (sweep.side, sweep.tolerance.times(2.0));
        let (mut done, mut todo): (_, Vec<_>) =
            (Vec::new(), sweep.panels.into_iter().map(|panel| (panel, f64::INFINITY)).collect());
        while let Some((mut panel, before)) = todo.pop() {
            let (Some(coefficients), [time, mean, response]) =
                (&panel.coefficients, &panel.guesses[..])
            else {
                done.push(panel);
                continue;
            };
            let (fitter, zero) =
                (Fitter { panel: coefficients, tolerance: &tolerance }, Taylor::exact(Vec::new()));
            let mut means = [mean, &zero, &zero];
            means[1 + side as usize] = response;
            let fitted = [0, 1, 2].map(|part| fitter.annuity(time, means[part], &carried[part]));
            let score = fitted.iter().map(|one| one.score).fold(0.0, f64::max);
            let is_rounding = score < 1e3 && before < 3.0 * score;
            let is_thin = panel.span.width() <= panel.span.magnitude().mul(&F::unit()).times(64.0);
            if score <= 2.0 || is_rounding || is_thin {
                carried = fitted.each_ref().map(|one| one.leaving.clone());
                panel.guesses.extend(fitted.map(|one| one.guess));
                done.push(panel);
                continue;
            }
            (done.len() + todo.len() < PANELS
                && !self.sampler.setting.context.options.out_of_time())
            .then_some(())?;
            for way in [side, side.opposite()] {
                let span = Interval::point(&panel.span.mid())
                    .hull(&Interval::point(edge(&panel.span, way)));
                let guesses =
                    panel.guesses.iter().map(|guess| halved(guess, way == side)).collect();
                let coefficients = Some(self.coefficients.on(side, &span, self.order)?);
                todo.push((Panel { span, coefficients, guesses }, score));
            }
        }
        Some(done)
    }

    pub fn meshes(&self, borders: &[Border<F>; 2], middle: &F) -> Option<[Mesh; 2]> {
        let left = self.inward(Side::Left, &borders[0], middle)?;
        let right = self.inward(Side::Right, &borders[1], middle)?;
        let total = left.carried[0].value.add(&right.carried[0].value);
        let share = |sweep: &Inward<'_, F>, part: usize| {
            let (weight, mean) = (sweep.carried[0].value.div(&total), &sweep.carried[part]);
            Carried {
                value: mean.value.mul(&weight),
                error: mean.error.mul(&weight),
                ..mean.clone()
            }
        };
        let [first, second] = [share(&left, 1), share(&right, 1)];
        let loaded = Carried {
            value: first.value.add(&second.value),
            error: first.error.add(&second.error),
            ..first
        };
        let annuities = [loaded, share(&left, 2), share(&right, 2)];
        let mesh = |sweep: Inward<'_, F>| {
            let (from, panels) = (sweep.side.opposite(), self.outward(sweep, annuities.clone())?);
            Some(written(
                self.order,
                from,
                panels.iter().map(|panel| (&panel.span, &panel.guesses[..])),
            ))
        };
        Some([mesh(left)?, mesh(right)?])
    }
}
