//! Formulas for the two tails. Each slope is a constant, plus a multiple of a power of t or of an
//! exponential.

use rug::Rational;

use super::domain::{Side, Tail, rounded, short};
use super::formula::{Formula, Unary, exact};
use super::problem::{MARGIN, Problem};
use super::{Attempt, Refusal};

/// The slope `base` + `factor` t^`order`. With a `rate`, exp(`rate` (x - edge)) stands for the power,
/// whose order is then zero.
#[derive(Clone)]
pub struct Slope {
    pub base: Rational,
    pub factor: Rational,
    pub order: Rational,
    pub rate: Option<Rational>,
}

impl Slope {
    pub fn power(factor: f64, order: Rational) -> Self {
        Self { base: Rational::new(), factor: short(factor), order, rate: None }
    }

    /// The integral from the tail's edge.
    pub fn rise(&self, tail: &Tail) -> Formula {
        let line = Formula::Line(-Rational::from(&self.base * &tail.edge), self.base.clone());
        let shape = match &self.rate {
            Some(rate) => {
                (&exponential(tail, rate) - &Formula::number(1)).times(&rate.clone().recip())
            }
            None => tail.primitive(&self.order),
        };
        &line + &shape.times(&self.factor)
    }

    /// The slope as Coq derives it.
    pub fn formula(&self, tail: &Tail) -> Formula {
        self.rise(tail).derivative()
    }

    /// Whether phi has a limit where the end is a state, and is bounded above if Lemma 1 needs that.
    fn is_tame(&self, problem: &Problem, tail: &Tail, with_lemma: bool) -> bool {
        let falls_outward =
            if tail.side == Side::Left { self.factor >= 0 } else { self.factor <= 0 };
        let needs_limit = problem.closed[tail.side as usize] || (with_lemma && !falls_outward);
        !needs_limit || tail.is_integrable(&self.order)
    }
}

/// exp(`rate` (x - edge)).
fn exponential(tail: &Tail, rate: &Rational) -> Formula {
    Formula::Line(-Rational::from(rate * &tail.edge), rate.clone()).call(Unary::Exp)
}

/// A small function which, added to phi + price + beta x, makes it rise on a tail.
#[derive(Clone)]
pub struct Lift {
    pub formula: Formula,
    /// At least its size.
    pub bound: Rational,
}

impl Lift {
    pub fn none() -> Self {
        Self { formula: Formula::number(0), bound: Rational::new() }
    }

    fn beside(problem: &Problem, tail: &Tail, v: &Formula, beta: f64) -> Option<Self> {
        let rest = &problem.price_slope(tail) + &Formula::number(exact(beta));
        Self::find(tail, v, &rest, problem.budget / 64.0)
    }

    /// For a function whose slope is `v` + `rest`. Its size is below `largest`.
    pub fn find(tail: &Tail, v: &Formula, rest: &Formula, largest: f64) -> Option<Self> {
        let slope = v + rest;
        if slope.constant().is_some_and(|slope| *slope >= 0) {
            return Some(Self::none());
        }
        if slope.value(&tail.edge) > 1e-6 * v.value(&tail.edge).abs() && tail.is_nonnegative(&slope)
        {
            return Some(Self::none());
        }
        let sign = Rational::from(if tail.side == Side::Left { 1 } else { -1 });
        [1, 2, 4, 8, 32].into_iter().find_map(|root| {
            let shape = tail.monomial(&(1, root).into()).times(&sign);
            let size = 2.0 * greatest_ratio(tail, &-&slope, &shape.derivative())?;
            let formula = shape.times(&short(size));
            let is_small = size > 0.0 && size < largest;
            (is_small && tail.is_nonnegative(&(&slope + &formula.derivative())))
                .then(|| Self { formula, bound: short(1.125 * size) })
        })
    }
}

/// The greatest sampled f/g, provided that g is positive.
fn greatest_ratio(tail: &Tail, f: &Formula, g: &Formula) -> Option<f64> {
    let mut ratios = tail.samples(f).zip(tail.samples(g));
    let greatest = ratios.try_fold(f64::MIN, |most, (f, g)| (g > 0.0).then(|| most.max(f / g)))?;
    greatest.is_finite().then_some(greatest)
}

/// The power of t that a formula follows far out.
pub fn order(tail: &Tail, formula: &Formula) -> Rational {
    let order = tail.shrunk(60).cell().enclose(formula, true).order;
    let is_whole = |d: &u32| ((order * f64::from(*d)).round() - order * f64::from(*d)).abs() < 1e-7;
    let denominator = (1..100_000).find(is_whole).unwrap_or(1 << 20);
    exact((order * f64::from(denominator)).round()) / denominator
}

/// Orders for a solution of A f + `source` = 0: those at which the drift or the noise balances the
/// source, and some that grow faster. The tamest comes first.
fn orders(problem: &Problem, tail: &Tail, source: &Formula) -> Vec<Rational> {
    let over = |f: &Formula| order(tail, &(source * &f.call(Unary::Inv)));
    let by_noise = over(&problem.coefficients.variance) + if tail.is_finite { 1 } else { -1 };
    let by_price = order(tail, &problem.price_slope(tail));
    let extras = [(0, 1), (1, 64), (1, 16), (1, 4), (1, 1)].map(Rational::from);
    let bases = [over(&problem.coefficients.drift), by_noise, by_price];
    let mut all: Vec<Rational> =
        bases.iter().flat_map(|base| extras.iter().map(move |e| (base - e).into())).collect();
    all.sort_by(|p, q| q.cmp(p));
    all.dedup();
    all
}

/// -A f, for a function f with the slope t^`order`.
fn pull(problem: &Problem, tail: &Tail, order: &Rational) -> Formula {
    -&problem.generator(&tail.monomial(order), &Formula::number(0))
}

/// Slopes that may be barriers for `source` on the right tail. The tamest comes first.
fn barriers(problem: &Problem, tail: &Tail, source: &Formula) -> impl Iterator<Item = Slope> {
    let powers = orders(problem, tail, source).into_iter().filter_map(move |order| {
        let most = greatest_ratio(tail, source, &pull(problem, tail, &order))?;
        Some(Slope::power(3.0 * most, order))
    });
    let growth = tail.cell().distance().rate(source);
    let factors = [(1, 1), (65, 64), (9, 8)].into_iter().map(Rational::from);
    let rates =
        factors.map(move |factor| factor * &growth).filter(|rate| !tail.is_finite && *rate > 0);
    powers.chain(rates.filter_map(move |rate| {
        let pull = -&problem.generator(&exponential(tail, &rate), &Formula::number(0));
        // Far out, both overflow.
        let pairs = tail.samples(source).zip(tail.samples(&pull));
        let mut pairs = pairs.take_while(|(f, g)| f.is_finite() && g.is_finite());
        let most = pairs.try_fold(0.0f64, |most, (f, g)| (g > 0.0).then(|| most.max(f / g)))?;
        (most > 0.0).then(|| Slope { rate: Some(rate), ..Slope::power(3.0 * most, 0.into()) })
    }))
}

/// All that concerns the right tail.
pub struct Far {
    pub tail: Tail,
    /// A barrier for |c0| + `weight`, and the ceiling's slope.
    pub barrier: Slope,
    pub weight: Rational,
    pub floor: Slope,
    /// Serves every line that has a slope of at least `beta`.
    pub lift: Lift,
    pub beta: f64,
    /// The floor's slope is at most the barrier, times a factor, times a power of the distance to b.
    pub fade: [Rational; 2],
    /// Rising levels, each with the factor by which a residual below it may exceed the usual one.
    latitudes: Vec<(Rational, f64)>,
}

impl Far {
    pub fn latitude(&self, x: &Rational) -> f64 {
        let index = self.latitudes.partition_point(|(level, _)| level < x);
        self.latitudes.get(index).map_or(1.0, |(_, latitude)| *latitude)
    }

    /// Slopes that the floor might have beside this barrier.
    fn floors(problem: &Problem, tail: &Tail, barrier: &Slope, beta: f64) -> Vec<Slope> {
        let excess = problem.excess();
        let against_price = -&(&problem.price_slope(tail) + &Formula::number(exact(beta)));
        // Barely positive, because Coq cannot show that a rounded zero is not negative.
        let faint = (barrier.order.clone() + 1u32).max(if tail.is_finite { 1 } else { 2 }.into());
        let faint = greatest_ratio(tail, &pull(problem, tail, &faint), &excess).map(|most| {
            Slope::power((0.1 / most.max(0.0)).min(barrier.factor.to_f64() / 16.0), faint)
        });
        let priced = order(tail, &against_price);
        let priced = greatest_ratio(tail, &against_price, &tail.monomial(&priced))
            .filter(|most| *most > 0.0)
            .map(|most| Slope::power(1.01 * most, priced));
        let negative = orders(problem, tail, &Formula::number(1)).into_iter().filter_map(|order| {
            let most = greatest_ratio(tail, &-&excess, &pull(problem, tail, &order))?;
            (most > 0.0).then(|| Slope::power(-1.25 * most, order))
        });
        faint.into_iter().chain(priced).chain(negative).collect()
    }

    /// Slopes for both bounds that are at most `largest` at the edge.
    fn at(
        problem: &Problem,
        tail: &Tail,
        largest: f64,
        beta: f64,
        with_lemma: bool,
    ) -> Option<Self> {
        let weight = short(1.5 * problem.scale);
        let source = &problem.coefficients.holding.abs() + &Formula::number(&weight);
        barriers(problem, tail, &source).filter(|w| w.factor.to_f64() <= largest).find_map(
            |barrier| {
                if !tail.is_nonnegative(&-&problem.generator(&barrier.formula(tail), &source)) {
                    return None;
                }
                Self::floors(problem, tail, &barrier, beta).into_iter().find_map(|floor| {
                    let (v, gap) =
                        (floor.formula(tail), Rational::from(&floor.order - &barrier.order));
                    let fits = floor.factor.to_f64().abs() <= largest
                        && (floor.factor <= 0 || gap > 0)
                        && floor.is_tame(problem, tail, with_lemma)
                        && tail.is_nonnegative(&problem.generator(&v, &problem.excess()));
                    let lift = match (fits, &problem.target) {
                        (false, _) => return None,
                        (_, Some(_)) => Lift::none(),
                        (_, None) => Lift::beside(problem, tail, &v, beta)?,
                    };
                    let length = tail.length().to_f64();
                    let distance = if tail.is_finite { length } else { length.recip() };
                    let factor = 2.0 * (floor.factor.clone() / &barrier.factor).to_f64()
                        / distance.powf(gap.to_f64());
                    let fade =
                        if floor.factor <= 0 { [0.into(), 1.into()] } else { [short(factor), gap] };
                    let (tail, barrier, weight) = (tail.clone(), barrier.clone(), weight.clone());
                    Some(Self {
                        tail,
                        barrier,
                        weight,
                        floor,
                        lift,
                        beta,
                        fade,
                        latitudes: Vec::new(),
                    })
                })
            },
        )
    }
}

/// Moves right from z* until crude slopes there no longer matter.
///
/// An error e in the slope at x changes F by at most e s(z*) / (s(x) zeta'(z*)).
pub fn far_side(problem: &Problem, beta: f64, attempt: Attempt) -> Result<Far, Refusal> {
    let (domain, mut x) = (&problem.domain, problem.z.clone());
    if problem.is_at_end(Side::Right) {
        x = domain.ends[1].clone().unwrap_or(x) - short(1e-10 * problem.size());
    }
    let start = x.clone();
    // `fading` is s(z*)/s(x), and `time` is the part of zeta'(z*) so far.
    let (mut fading, mut time, mut stride) = (1.0f64, 0.0, problem.size() / 16.0);
    let (mut next_try, mut latitudes) = (0.0, Vec::new());
    for _ in 0..4000 {
        let rate = (2.0 * problem.coefficients.drift.value(&x)
            / problem.coefficients.variance.value(&x))
        .abs();
        let limit = if fading > 1e-30 { 2.0 / rate } else { f64::MAX };
        let step = stride.min(limit).min(domain.room(Side::Right, &x) / 4.0);
        if !(1e-100..1e100).contains(&step) || problem.deadline.passed() {
            break;
        }
        let next = rounded(&x + exact(step), step / 8.0);
        let (step, middle) = (Rational::from(&next - &x).to_f64(), Rational::from(&next + &x) / 2);
        let weight = 2.0 / problem.coefficients.variance.value(&middle);
        let decay = (problem.coefficients.drift.value(&middle) * weight * step / 2.0).exp();
        time += weight * fading * decay * step;
        (fading, x, stride) = (fading * decay * decay, next, step * 1.5);
        let (passed, room) = (Rational::from(&x - &start).to_f64(), domain.room(Side::Right, &x));
        // Where little of F comes from, on a long tail, the panels may be coarse.
        let terms = 1.0 + problem.coefficients.holding.value(&x).abs() / problem.scale;
        let share = terms * weight * fading * passed.min(room) / time;
        let remoteness =
            (passed / problem.size()).max(domain.room(Side::Right, &start).min(1e100) / room);
        let latitude = (0.1 / share.sqrt()).min(remoteness.sqrt() / 8.0);
        latitudes.push((x.clone(), latitude.clamp(1.0, 1e4)));
        let largest = MARGIN / 16.0 * problem.scale * time / fading;
        // Slopes are seldom much below F* zeta', so most levels are not worth a try.
        let reach = passed / room.min(1e100);
        // A box round z* must fit on the panels.
        let is_past =
            passed > attempt.reach.max(1.0 / 64.0) * problem.size() || room < 1e-3 * passed;
        if is_past && (fading < 1e-4 || reach > 1e3) && reach > next_try {
            next_try = 1.2 * reach;
            let tail = domain.tail(Side::Right, &x);
            if let Some(far) =
                tail.and_then(|tail| Far::at(problem, &tail, largest, beta, attempt.with_lemma))
            {
                return Ok(Far { latitudes, ..far });
            }
        }
    }
    Err(Refusal::Tail(problem.end_name(Side::Right)))
}

/// All that concerns the left tail.
pub struct Near {
    pub tail: Tail,
    pub floor: Slope,
    pub lift: Lift,
    /// Levels below which c0 >= lower, and below which phi' + k5 >= 0.
    pub absorbing: Option<Rational>,
    pub reflecting: Option<Rational>,
}

impl Near {
    /// A slope that starts from `value` at the edge, and serves every line from `beta` up.
    pub fn at(
        problem: &Problem,
        tail: &Tail,
        value: f64,
        beta: f64,
        with_lemma: bool,
    ) -> Option<Self> {
        let orders = [
            (0, 1),
            (1, 1),
            (2, 1),
            (8, 1),
            (-1, 4),
            (-1, 2),
            (-3, 4),
            (-7, 8),
            (-31, 32),
            (-1, 1),
            (-2, 1),
        ];
        let powers =
            orders.map(|order| Slope { factor: exact(value), ..Slope::power(0.0, order.into()) });
        let lines = (-6..2).step_by(2).filter(|_| tail.is_finite).map(|decade| {
            let factor = short(value.abs() * 10f64.powi(decade));
            Slope { base: exact(value) - &factor, factor, order: 1.into(), rate: None }
        });
        let eventually = |formula: &Formula| {
            let mut parts = [1, 4, 16, 40].into_iter().map(|halvings| tail.shrunk(halvings));
            parts
                .find(|part| with_lemma && tail.is_finite && part.is_nonnegative(formula))
                .map(|part| part.edge)
        };
        powers.into_iter().chain(lines).find_map(|floor| {
            let v = floor.formula(tail);
            let fits = floor.is_tame(problem, tail, with_lemma)
                && tail.is_nonnegative(&problem.generator(&v, &problem.excess()));
            let lift = fits.then(|| Lift::beside(problem, tail, &v, beta))??;
            let [absorbing, reflecting] =
                [problem.excess(), &v + &problem.reflection].map(|f| eventually(&f));
            let is_short = (problem.absorbs && absorbing.is_none())
                || (problem.reflects && reflecting.is_none());
            (!(with_lemma && is_short)).then(|| Self {
                tail: tail.clone(),
                floor,
                lift,
                absorbing,
                reflecting,
            })
        })
    }
}
