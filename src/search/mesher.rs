//! Choosing panels and their polynomials, one after another.

use super::fit::fit;
use super::{G0, ZETA};
use crate::expr::{Expr, Form, Ranges, Side, Tape};
use crate::kernel::analysis::mesh::{Mesh, Number};
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::analysis::panels::{Equations, Spread, affine, half_length};
use crate::number::{Big, Float, Interval, Taylor};

/// The most open conditions for which a trial panel is not simply shortened.
const MANY_KINKS: usize = 8;
/// The places on the equations' tape of rho, and of the first solution's source.
pub const RATE: usize = 0;
const FIRST_SOURCE: usize = 1;
/// The two edges of the panel around a kink, in the order in which they are met.
const NEAR: usize = 0;
const FAR: usize = 1;

/// A panel with the guesses on it, and the polynomials of the further formulas.
#[derive(Clone, Debug)]
pub struct Fitted<F> {
    pub span: Interval<F>,
    pub guesses: Vec<Taylor<F>>,
    pub further: Vec<Taylor<F>>,
}

/// How accurate one panel must be.
#[derive(Clone, Debug)]
pub struct Tolerance<F> {
    /// As a part of each solution's size on the panel.
    pub relative: F,
    /// For each solution, an error that is small enough whatever its size, within reason.
    pub absolute: Vec<F>,
}

impl<F: Float> Tolerance<F> {
    pub fn relative(relative: &F) -> Self {
        Self { relative: relative.clone(), absolute: Vec::new() }
    }

    fn allowed(&self, index: usize, size: &F) -> F {
        let loose = self
            .absolute
            .get(index)
            .map_or_else(F::zero, |absolute| absolute.lesser(&size.times(1e-5)));
        self.relative.mul(size).greater(&loose).add(&F::tiny().times(1e6))
    }
}

struct Trial<F> {
    fitted: Fitted<F>,
    values: Vec<F>,
    errors: Vec<F>,
    /// The worst error over what is allowed.
    score: f64,
}

/// Equations as the search sees them: with each ranged parameter at its middle, except that
/// kinks are located for the whole range.
pub struct Nominal<F> {
    pub equations: Equations<F>,
    switches: Option<Tape<F>>,
}

impl<F: Float> Nominal<F> {
    pub fn new(ranges: &Ranges, rate: &Expr, sources: &[OffKinks], further: &[OffKinks]) -> Self {
        let moves = |formula: &Expr| formula.is_kinked() && formula.has_parameters();
        let kinks_move =
            sources.iter().chain(further).map(OffKinks::as_guess).chain([rate]).any(moves);
        let switches = kinks_move.then(|| Equations::new(ranges, rate, sources, further).tape);
        Self { equations: Equations::new(&ranges.centres(), rate, sources, further), switches }
    }
}

pub struct Mesher<'a, F> {
    equations: &'a Equations<F>,
    switches: Option<&'a Tape<F>>,
    /// The longest panel allowed.
    pub longest: F,
    order: usize,
    /// The side from which the mesh is entered.
    from: Side,
    /// The end of the domain that the mesh runs toward, if it is finite.
    end: Option<F>,
    pub edge: F,
    /// The solutions at the edge, and estimates of their errors.
    pub values: Vec<F>,
    pub errors: Vec<F>,
    /// In the order made.
    pub panels: Vec<Fitted<F>>,
    /// How many of them end at the far side of a kink.
    pub kinks_passed: usize,
    step: F,
    /// The two edges of a thin panel around the next kink.
    kink: Option<[F; 2]>,
    /// The least length of a panel at that kink. A jump at zero would be approached for ever.
    thinnest: F,
}

/// A number with few bits within a thirtieth of `scale` from `value`. Panels between such
/// numbers have exact centres.
pub fn rounded<F: Float>(value: &F, scale: &F) -> F {
    let exponent = scale.with_mpfr(rug::Float::get_exp).unwrap_or(0);
    let grid = Big::power_of_two(exponent - 5).with_mpfr(|grid| F::from_mpfr(grid, true));
    value.div(&grid).add(&F::of(0.5)).floor().mul(&grid)
}

impl<'a, F: Float> Mesher<'a, F> {
    pub fn new(
        nominal: &'a Nominal<F>,
        order: usize,
        from: Side,
        end: Option<F>,
        edge: &F,
        start: &[Interval<F>],
        step: F,
    ) -> Self {
        let (values, errors) = start.iter().map(Interval::to_ball).unzip();
        Self {
            equations: &nominal.equations,
            switches: nominal.switches.as_ref(),
            longest: F::of(f64::INFINITY),
            order,
            from,
            end,
            edge: edge.clone(),
            values,
            errors,
            panels: Vec::new(),
            kinks_passed: 0,
            step,
            kink: None,
            thinnest: F::zero(),
        }
    }

    /// The level at a distance ahead.
    fn ahead(&self, from: &F, distance: &F) -> F {
        from.sub(&distance.times(f64::from(self.from.direction())))
    }

    /// The distance ahead to a level; negative if it has been passed.
    pub fn distance_to(&self, level: &F) -> F {
        self.edge.sub(level).times(f64::from(self.from.direction()))
    }

    /// The next edge to try: a round number about a step ahead, or a stop that comes first.
    fn target(&self, step: &F, stop: Option<&F>) -> F {
        let step = self
            .end
            .as_ref()
            .map_or(step.clone(), |end| step.lesser(&self.distance_to(end).times(0.875)));
        let round = rounded(&self.ahead(&self.edge, &step), &step);
        let stops = stop.into_iter().chain(self.kink.iter().flatten());
        let near = stops.filter(|stop| {
            self.distance_to(stop).is_positive() && self.distance_to(stop) <= step.times(1.125)
        });
        near.fold(None, |best: Option<&F>, stop| {
            best.filter(|best| self.distance_to(best) < self.distance_to(stop)).or(Some(stop))
        })
        .cloned()
        .unwrap_or(round)
    }

    /// A thin panel around the first switch of `condition` before `target`.
    fn locate_kink(&self, condition: usize, target: &F, relative: &F) -> Option<[F; 2]> {
        let tape = self.switches.unwrap_or(&self.equations.tape);
        let signs = |x: &F| tape.condition_signs(condition, &Interval::point(x));
        let (length, here) = (self.distance_to(target), signs(&self.edge));
        let margin = length
            .mul(&relative.lesser(&F::of(1e-7)))
            .times(0.02)
            .greater(&self.edge.abs().greater(&target.abs()).mul(&F::unit()).times(16.0));
        let mut samples =
            (1..=8).map(|part| self.ahead(&self.edge, &length.times(f64::from(part) / 8.0)));
        let beyond = samples.find(|x| signs(x) != here).filter(|_| here.is_strict())?;
        let bisect = |mut near: F, mut far: F, is_near: &dyn Fn(&F) -> bool| {
            for _ in 0..2 * F::bits() {
                if far.sub(&near).abs() <= margin {
                    break;
                }
                let middle = near.add(&far).times(0.5);
                if is_near(&middle) { near = middle } else { far = middle }
            }
            (near, far)
        };
        let (near, mut far) = bisect(self.edge.clone(), beyond.clone(), &|x| signs(x) == here);
        // With ranged parameters the switch is spread over a range.
        if signs(&beyond).is_strict() && !signs(&far).is_strict() {
            far = bisect(far, beyond, &|x| !signs(x).is_strict()).1;
        }
        Some([self.ahead(&near, &margin.neg()), self.ahead(&far, &margin)])
    }

    fn attempt(&self, span: Interval<F>, forms: &[Form<F>], tolerance: &Tolerance<F>) -> Trial<F> {
        let step = half_length(&span).times(f64::from(self.from.direction()));
        let spread = Spread::new(&forms[RATE], &step);
        let rate = spread.rate.coefficients();
        // What the formulas' own uncertainty causes, however short the panel.
        let blur = std::cell::LazyCell::new(|| {
            let widths = self.equations.tape.values(&[Interval::point(&span.mid())]).into_iter();
            widths
                .map(|value| value.map_or_else(F::zero, |value| value.width()))
                .collect::<Vec<F>>()
        });
        let (mut guesses, mut values, mut errors, mut score) =
            (Vec::new(), Vec::new(), Vec::new(), 0f64);
        let mut largest = F::zero();
        for (index, (value, error)) in self.values.iter().zip(&self.errors).enumerate() {
            let source = Spread::oriented(&forms[FIRST_SOURCE + index].taylor, &step);
            let judge = |start: Option<&F>| {
                let guess = fit(rate, source.coefficients(), self.order, start);
                let [entering, middle, leaving] =
                    [1.0, 0.0, -1.0].map(|t| guess.value_at(&F::of(t)));
                let size = entering
                    .abs()
                    .lesser(&middle.abs())
                    .lesser(&leaving.abs())
                    .greater(&guess.magnitude().times(0.03));
                let (defect, gap) = (
                    spread.defect(&guess, &affine(&spread.rate, &guess, &source)),
                    entering.sub(value).abs(),
                );
                let rounding =
                    guess.magnitude().mul(&F::unit()).times(24.0 + 2.0 * self.order as f64);
                let mut allowed = tolerance.allowed(index, &size).add(&rounding);
                if defect > allowed {
                    let noise = blur[RATE]
                        .mul(&guess.magnitude())
                        .add(&blur[FIRST_SOURCE + index])
                        .mul(&step.magnitude())
                        .mul(&spread.gain);
                    allowed = allowed.add(&noise.times(2.0));
                }
                let score = defect
                    .div(&allowed)
                    .greater(&gap.div(&allowed.add(&error.times(2.0))))
                    .approx();
                let carried = error.add(&gap).mul(&spread.across).add(&defect);
                (if score.is_nan() { f64::INFINITY } else { score }, guess, leaving, carried)
            };
            let free = (rate[0] > F::of(2.0 + self.order as f64 / 8.0)).then(|| judge(None));
            let (worst, guess, leaving, carried) = match free {
                Some(free) if free.0 <= 1.0 => free,
                _ => free.into_iter().fold(judge(Some(value)), |tied, free| {
                    if free.0 < tied.0 { free } else { tied }
                }),
            };
            score = score.max(worst);
            largest = guess.magnitude();
            guesses.push(if self.from == Side::Right { guess } else { guess.mirrored() });
            values.push(leaving);
            errors.push(carried);
        }
        let first = FIRST_SOURCE + self.equations.sources;
        let on_kink = self.kink.as_ref().is_some_and(|kink| {
            Interval::point(&kink[NEAR]).hull(&Interval::point(&kink[FAR])).contains(&span)
        });
        for (index, form) in forms.iter().enumerate().skip(first).filter(|_| !on_kink) {
            let allowed =
                tolerance.allowed(guesses.len() - 1, &largest.add(&form.range.magnitude()));
            if *form.taylor.radius() > allowed {
                score = score
                    .max(form.taylor.radius().div(&allowed.add(&blur[index].times(2.0))).approx());
            }
        }
        if on_kink && self.switches.is_some() && score.is_finite() {
            score = 0.0;
        }
        let further = forms[first..].iter().map(|form| form.taylor.clone()).collect();
        Trial { fitted: Fitted { span, guesses, further }, values, errors, score }
    }

    /// Adds one panel, which ends at `stop` if that is within reach. `tolerance` is asked for the
    /// panel's far edge. `None` where no panel can be made.
    pub fn advance(
        &mut self,
        stop: Option<&F>,
        tolerance: impl Fn(&F) -> Tolerance<F>,
    ) -> Option<()> {
        let exponent = -1.0 / (self.order + 1) as f64;
        let mut step = self.step.lesser(&self.longest);
        // A panel carries its entering error throughout, so a crude start is shed in short ones.
        let crude = self
            .values
            .iter()
            .zip(&self.errors)
            .map(|(value, error)| error.div(&value.abs()).approx())
            .fold(0.0, f64::max);
        if crude > 0.01
            && self.panels.len() < 12
            && let Some(rate) = self.equations.tape.value(RATE, &Interval::point(&self.edge))
        {
            step = step.lesser(
                &F::of((0.15 / crude).max(0.25)).div(&rate.magnitude()).greater(&step.times(1e-6)),
            );
        }
        for round in 0..60 + F::bits() {
            (!F::is_overdue()).then_some(())?;
            let target = self.target(&step, stop);
            let length = Some(self.distance_to(&target))
                .filter(|length| length.is_positive() && length.is_finite())?;
            let span = Interval::point(&self.edge).hull(&Interval::point(&target));
            let (forms, open) =
                self.equations.tape.forms(0..self.equations.outputs, &span, self.order);
            let open = self
                .switches
                .map_or(open, |tape| tape.forms(0..self.equations.outputs, &span, 4).1);
            // Only the first kink is wanted, and each that is open would be located.
            if open.len() > MANY_KINKS && self.switches.is_none() && round < 8 {
                step = length.times(0.25);
                continue;
            }
            let tolerance = tolerance(&target);
            let is_ahead = |kink: &[F; 2]| self.distance_to(&kink[FAR]).is_positive();
            if !open.is_empty()
                && !self
                    .kink
                    .as_ref()
                    .is_some_and(|kink| self.distance_to(&kink[FAR]) <= length && is_ahead(kink))
            {
                let kinks = open.iter().filter_map(|condition| {
                    self.locate_kink(*condition, &target, &tolerance.relative)
                });
                let first = kinks.reduce(|a, b| {
                    if self.distance_to(&a[NEAR]) < self.distance_to(&b[NEAR]) { a } else { b }
                });
                if let Some(kink) = first.filter(|kink| {
                    self.distance_to(&kink[NEAR]).is_positive()
                        && self.distance_to(&kink[NEAR]) < length
                }) {
                    if !self.kink.as_ref().is_some_and(is_ahead) {
                        self.thinnest = kink[NEAR].sub(&kink[FAR]).abs().times(1e-6);
                    }
                    self.kink = Some(kink);
                    continue;
                }
            }
            let trial = forms.map(|forms| self.attempt(span, &forms, &tolerance));
            let score = trial.as_ref().map_or(f64::INFINITY, |trial| trial.score);
            let least = self.edge.abs().mul(&F::unit()).times(64.0);
            let shortest = length <= least
                || self.kink.as_ref().is_some_and(is_ahead) && length <= self.thinnest;
            if let Some(trial) = trial.filter(|_| score <= 1.0 || shortest && score.is_finite()) {
                let stopped =
                    stop == Some(&target) || self.kink.iter().flatten().any(|edge| *edge == target);
                let grown = length.times(
                    (0.9 * score.powf(exponent)).clamp(0.9, 2.0)
                        * if score < 0.3 { self.stride(&trial) } else { 1.0 },
                );
                self.step = if stopped { step.greater(&grown) } else { grown };
                self.kinks_passed +=
                    usize::from(self.kink.as_ref().is_some_and(|kink| kink[FAR] == target));
                (self.edge, self.values, self.errors) = (target, trial.values, trial.errors);
                self.panels.push(trial.fitted);
                return self.values.iter().all(F::is_finite).then_some(());
            }
            step = length.times((0.85 * score.powf(exponent)).clamp(0.125, 0.7));
        }
        None
    }

    /// Adds the panel `span`, which begins at the edge, however accurate it comes out.
    pub fn cross(&mut self, span: &Interval<F>, tolerance: &Tolerance<F>) -> Option<()> {
        let forms = self.equations.tape.forms(0..self.equations.outputs, span, self.order).0?;
        let trial = self.attempt(span.clone(), &forms, tolerance);
        let edge = if self.from == Side::Right { span.lo() } else { span.hi() };
        (self.edge, self.values, self.errors) = (edge.clone(), trial.values, trial.errors);
        self.panels.push(trial.fitted);
        Some(())
    }

    /// Extra growth for a panel whose error is rounding rather than truncation.
    fn stride(&self, trial: &Trial<F>) -> f64 {
        let resolved = |guess: &Taylor<F>| {
            let top = guess
                .coefficients()
                .iter()
                .skip(self.order - 1)
                .fold(F::zero(), |sum, a| sum.add(&a.abs()));
            top <= guess.magnitude().mul(&F::unit()).times(0.01)
        };
        if trial.fitted.guesses.iter().all(resolved) { 2.5 } else { 1.0 }
    }

    /// Takes `shift` times the first solution off the second, and drops the digits beyond
    /// `tolerance`, which would only lengthen the certificate.
    pub fn lower(&mut self, shift: f64, tolerance: f64) {
        for panel in &mut self.panels {
            panel.guesses[G0] =
                panel.guesses[G0].sub(&panel.guesses[ZETA].scaled(&Interval::of(shift)));
            for guess in &mut panel.guesses {
                let places = (2.0 - (guess.magnitude().approx() * tolerance).log10())
                    .clamp(0.0, 22.0) as i32;
                let (scale, small) = (F::of(10f64.powi(places)), guess.magnitude().approx() < 1e-9);
                let short = |a: &F| {
                    if small {
                        a.clone()
                    } else {
                        a.mul(&scale).add(&F::of(0.5)).floor().div(&scale)
                    }
                };
                *guess = Taylor::exact(guess.coefficients().iter().map(short).collect());
            }
        }
    }

    /// The mesh made so far.
    pub fn mesh(&self) -> Mesh {
        written(
            self.order,
            self.from,
            self.panels.iter().map(|panel| (&panel.span, &panel.guesses[..])),
        )
    }
}

/// Panels with their polynomials, in the order of a march `from` one side, as a witness has them.
pub fn written<'p, F: Float + 'p>(
    order: usize,
    from: Side,
    panels: impl Iterator<Item = (&'p Interval<F>, &'p [Taylor<F>])>,
) -> Mesh {
    let mut panels: Vec<_> = panels.collect();
    if from == Side::Right {
        panels.reverse();
    }
    let edges =
        panels.iter().map(|(span, _)| span.lo()).chain(panels.last().map(|(span, _)| span.hi()));
    let numbers = |guess: &Taylor<F>| guess.coefficients().iter().map(Number::of).collect();
    let guesses = panels.iter().map(|(_, guesses)| guesses.iter().map(numbers).collect());
    Mesh { order, edges: edges.map(Number::of).collect(), panels: guesses.collect() }
}
