//! The built-in integrator. Its results are proposals, which the kernel checks.

use rug::Integer;

use super::factor::{Site, exponent_of_e, slope};
use super::terms::{Terms, contains, degree, has_special, is_long_sum, powers, replace, varies};
use crate::expr::{Expr, Func, Node, Var};
use crate::kernel::basis::context::Options;
use crate::number::Signs;

/// The most rules applied for one integral.
const STEPS: usize = 400;
/// Larger integrands are not tried.
const SIZE: u32 = 4000;
/// The largest power that is worked down step by step.
const POWER: i32 = 24;

/// The integral of a term is `done` plus the integral of `rest`.
struct Step {
    done: Expr,
    rest: Expr,
}

fn done(done: Expr) -> Option<Step> {
    Some(Step { done, rest: Expr::int(0) })
}

fn rewritten(rest: Expr) -> Option<Step> {
    Some(Step { done: Expr::int(0), rest })
}

/// Integration by parts of u times the derivative of v.
fn by_parts(u: &Expr, v: &Expr) -> Option<Step> {
    Some(Step { done: u * v, rest: -(u.derivative(Var::X) * v) })
}

fn small(exponent: &Expr) -> Option<i32> {
    exponent.integer().filter(|n| n.unsigned_abs() <= POWER as u32)
}

/// A power of a linear formula, with that formula's slope.
struct Linear {
    base: Expr,
    slope: Expr,
    power: Expr,
}

pub struct Integrator<'a> {
    site: Site<'a>,
    options: &'a Options,
    steps: usize,
}

impl<'a> Integrator<'a> {
    pub fn new(site: Site<'a>, options: &'a Options) -> Self {
        Self { site, options, steps: 0 }
    }

    /// An antiderivative of part of `integrand`, and the terms that no rule fits. If `whole`, it
    /// gives up at the first of those.
    pub fn partly(&mut self, integrand: &Expr, whole: bool) -> Option<(Terms, Terms)> {
        let (mut found, mut stuck) = (Terms::default(), Terms::default());
        (integrand.size() < SIZE).then_some(())?;
        let mut pending = Terms::of(&self.site.factored(integrand));
        while !pending.0.is_empty() {
            for (function, coefficient) in std::mem::take(&mut pending).0 {
                self.steps += 1;
                if self.steps > STEPS || coefficient.size() > SIZE || self.options.out_of_time() {
                    return None;
                }
                match self.step(&function).or_else(|| self.rebased(&function)) {
                    Some(Step { done, rest }) => {
                        found.add(&done, &coefficient);
                        pending.add(&self.site.factored(&rest), &coefficient);
                    }
                    None if whole => return None,
                    None => stuck.add(&function, &coefficient),
                }
            }
        }
        Some((found.without_constant(), stuck))
    }

    /// `terms` in partial fractions, if that leaves fewer. A bracket that was multiplied out then
    /// cancels against the same one below the bar.
    pub fn reduced(&self, terms: Terms) -> Terms {
        let mut split = Terms::default();
        for (function, coefficient) in &terms.0 {
            let is_call = |(base, _): &(Expr, Expr)| matches!(base.node(), Node::Call(..));
            let calls = powers(function).into_iter().filter(is_call);
            let calls = Expr::product(calls.map(|(base, power)| base.pow(&power)));
            match self.linear(&(function / &calls)).filter(|step| step.done.is_literal_zero()) {
                Some(Step { rest, .. }) => split.add(&(rest * calls), coefficient),
                None => split.add(function, coefficient),
            }
        }
        if split.0.len() < terms.0.len() { split } else { terms }
    }

    fn wholly(&mut self, integrand: &Expr) -> Option<Expr> {
        Some(self.partly(integrand, true)?.0.sum())
    }

    fn step(&mut self, term: &Expr) -> Option<Step> {
        if !varies(term) {
            return done(term * &self.site.x);
        }
        if has_special(term) || term.is_kinked() || is_long_sum(term) {
            return None;
        }
        (self.exponential(term))
            .or_else(|| self.chain(term))
            .or_else(|| self.logarithm(term))
            .or_else(|| self.wave(term))
            .or_else(|| self.linear(term))
            .or_else(|| self.quadratic(term))
            .or_else(|| self.in_exponential(term))
    }

    /// A term whose linear bases differ by constant factors.
    fn rebased(&self, term: &Expr) -> Option<Step> {
        Some(self.site.with_plain_bases(term)).filter(|plain| plain != term).and_then(rewritten)
    }

    /// u' u^p.
    fn chain(&self, term: &Expr) -> Option<Step> {
        powers(term).iter().filter(|(base, _)| varies(base)).find_map(|(base, power)| {
            // The number is kept apart, as it would be multiplied into a bracket.
            let pace = base.derivative(Var::X);
            let number = Expr::rational(Some(pace.factors().0).filter(|n| !n.is_zero())?);
            let factor = term / base.pow(power) / (pace / &number) / number;
            let raised = (power + Expr::int(1)).expand();
            match () {
                () if varies(&factor) => None,
                () if raised.is_literal_zero() => done(factor * self.site.oriented(base).log()),
                () => done(factor * base.pow(&raised) / raised),
            }
        })
    }

    /// A whole power of log, atan or erfc, times a term whose integral has none of them.
    fn logarithm(&mut self, term: &Expr) -> Option<Step> {
        let is_log = |part: &Expr| {
            matches!(part.node(), Node::Call(Func::Log | Func::Atan | Func::Erfc, _))
                && varies(part)
        };
        let (base, power) = powers(term).into_iter().find(|(base, _)| is_log(base))?;
        let u = base.powi(small(&power).filter(|n| *n > 0)?);
        by_parts(&u, &self.wholly(&(term / &u)).filter(|v| !contains(v, is_log))?)
    }

    /// q' e^q times a whole power of q's varying part, for a linear q or a power of x.
    fn exponential(&self, term: &Expr) -> Option<Step> {
        let exponent = Some(exponent_of_e(term)).filter(varies)?;
        let (pace, power) = (exponent.derivative(Var::X), exponent.exp());
        let pace = if is_long_sum(&pace) { Terms::of(&pace).sum() } else { pace };
        let u = term / &power / &pace;
        if !varies(&u) {
            return done(u * power);
        }
        let count = (degree(&u)? / (degree(&pace)? + Expr::int(1))).expand();
        small(&count).filter(|n| *n > 0).and_then(|_| by_parts(&u, &power))
    }

    /// x^n e^(a x) times the sine or the cosine of a linear formula.
    fn wave(&self, term: &Expr) -> Option<Step> {
        let (wave, angle) = powers(term).into_iter().find_map(|(base, _)| match base.node() {
            Node::Call(Func::Sin | Func::Cos, angle) => Some((base.clone(), angle.clone())),
            _ => None,
        })?;
        let exponent = exponent_of_e(term);
        let (rate, pace) =
            (Some(exponent.derivative(Var::X)).filter(|a| !varies(a))?, slope(&angle)?);
        let u = term / &wave / exponent.exp();
        small(&degree(&u)?).filter(|n| *n >= 0)?;
        let v = (&rate * &wave - wave.derivative(Var::X)) / (rate.powi(2) + pace.powi(2));
        by_parts(&u, &(v * exponent.exp()))
    }

    /// A product of powers of linear formulas. Beside an exponential it is only split up.
    fn linear(&self, term: &Expr) -> Option<Step> {
        let exponent = exponent_of_e(term);
        let parts = powers(&(term / exponent.exp())).into_iter().filter(|(base, _)| varies(base));
        let parts = parts.map(|(base, power)| Some(Linear { slope: slope(&base)?, base, power }));
        let mut parts = parts.collect::<Option<Vec<_>>>()?;
        // Positive whole powers, then negative ones, then the rest.
        parts.sort_by_key(|part| part.power.integer().map_or(2, |n| u8::from(n < 0)));
        let (first, other) = match &parts[..] {
            [first, .., last] if first.power.integer().is_some_and(|n| n > 0) => (first, last),
            [first, second, ..] => (first, second),
            _ => return None,
        };
        // The first base is `ratio` times the other, plus `gap`.
        let ratio = &first.slope / &other.slope;
        let gap = Terms::of(&(&first.base - &ratio * &other.base)).sum();
        let rest = term / first.base.pow(&first.power);
        let alone = parts.len() == 2 && !varies(&exponent);
        match (small(&first.power), small(&(&first.power + &other.power).expand())) {
            _ if varies(&gap) => None,
            // The normal form would take (-x)^n straight back to x^n.
            (Some(_), _) if gap.is_identically_zero() && other.base == -&self.site.x => {
                let raised = (&first.power + &other.power + Expr::int(1)).expand();
                alone.then(|| done(term * &self.site.x / raised))?
            }
            (Some(n), _) if gap.is_identically_zero() => {
                rewritten(rest * other.base.powi(n) * ratio.powi(n))
            }
            (Some(n @ 1..), _) => rewritten(Expr::sum((0..=n).map(|k| {
                let ways = Expr::rational(Integer::from(n).binomial(k as u32).into());
                &rest * other.base.powi(k) * ratio.powi(k) * gap.powi(n - k) * ways
            }))),
            (None, Some(-2)) if alone => {
                let scale = -(&first.power + Expr::int(1)) * &other.slope * gap;
                done(Expr::product([term.clone(), first.base.clone(), other.base.clone()]) / scale)
            }
            (n, Some(..=-2))
                if (n.is_some() || !varies(&exponent)) && !gap.is_identically_zero() =>
            {
                rewritten(term * &first.base / &gap - term * &other.base * ratio / &gap)
            }
            _ => None,
        }
    }

    /// x^n over a quadratic with no real root.
    fn quadratic(&self, term: &Expr) -> Option<Step> {
        let (base, _) = (powers(term).into_iter()).find(|(base, power)| {
            is_long_sum(base) && varies(base) && power.integer() == Some(-1)
        })?;
        let [c, b, a] = &Terms::of(&base).polynomial()?[..] else { return None };
        let (x, top) = (&self.site.x, term * &base);
        let spread = (Expr::int(4) * a * c - b.powi(2)).expand();
        (self.site.ranges.signs(&spread) == Signs::POSITIVE).then_some(())?;
        match small(&degree(&top)?)? {
            0 => {
                let angle =
                    Expr::call(Func::Atan, &(base.derivative(Var::X) / spread.sqrt()).expand());
                done(Expr::int(2) * top * angle / spread.sqrt())
            }
            1 => {
                let half = top / x / (a + a);
                Some(Step { done: &half * self.site.oriented(&base).log(), rest: -half * b / base })
            }
            2.. => rewritten(&top / x.powi(2) / a - term / x * b / a - term / x.powi(2) * c / a),
            _ => rewritten(top / c - term * x * b / c - term * x.powi(2) * a / c),
        }
    }

    /// A function of one exponential t, as an integral over t.
    fn in_exponential(&mut self, term: &Expr) -> Option<Step> {
        let sums = powers(term).into_iter().filter(|(base, _)| is_long_sum(base));
        let mut inside = sums.flat_map(|(base, _)| base.terms());
        let rate = inside.find_map(|(part, _)| slope(&exponent_of_e(&part)))?;
        let t = Expr::var(Var::Size, true);
        let changed = in_powers_of(term, &t, &rate);
        (!changed.uses(Var::X)).then_some(())?;
        let (x, back) = (Expr::var(Var::X, true), (&rate * &self.site.x).exp());
        let mut inner =
            Self { site: self.site.in_terms_of(&back), options: self.options, steps: self.steps };
        let found = inner.wholly(&(changed.substitute(Var::Size, &x) / (rate * x)));
        self.steps = inner.steps;
        done(found?.substitute(Var::X, &back))
    }
}

/// `expr` with each exponential of a linear formula written as a power of t = e^(rate x).
fn in_powers_of(expr: &Expr, t: &Expr, rate: &Expr) -> Expr {
    replace(expr, &mut |part| {
        let exponent = matches!(part.node(), Node::Product(_)).then(|| exponent_of_e(part))?;
        let power = t.pow(&(slope(&exponent)? / rate).expand());
        let fixed = exponent.substitute(Var::X, &Expr::int(0)).exp();
        Some(in_powers_of(&(part / exponent.exp()), t, rate) * power * fixed)
    })
}
