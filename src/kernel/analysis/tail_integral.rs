//! Integrals over a tail, by repeated integration by parts. See `proofs/tail-integrals.md`.

use std::cmp::Ordering;

use crate::expr::{Coefficient, Expr, Func, Monomial, Node, Series, Tail, Var};
use crate::number::{Big, Interval, Signs};

#[derive(Clone, Debug)]
pub enum Integral {
    /// It converges absolutely, to this function of its lower limit.
    Finite(Series),
    /// It diverges, with an integrand that is eventually of one sign.
    Infinite,
}

impl Integral {
    pub fn finite(self) -> Option<Series> {
        if let Self::Finite(series) = self { Some(series) } else { None }
    }

    pub fn is_finite(&self) -> bool {
        matches!(self, Self::Finite(_))
    }
}

/// A rate per unit of x as a rate per unit of t.
fn rate_in_t(tail: &Tail, rate: &Expr) -> Option<Series> {
    Some(tail.expand(&(rate * Expr::int(tail.side().direction())))?.shifted(&tail.jacobian()))
}

/// A formula whose derivative takes the plain waves out of `rate`.
fn wave_primitive(rate: &Expr) -> Expr {
    Expr::sum(rate.expand().terms().into_iter().filter_map(|(term, factor)| {
        let (waves, _): (Vec<_>, Vec<_>) =
            term.factors().1.into_iter().partition(|(base, power)| !base.pow(power).is_constant());
        let [(wave, power)] = waves.as_slice() else { return None };
        let Node::Call(Func::Sin | Func::Cos, angle) = wave.node() else { return None };
        let pace = angle.derivative(Var::X);
        let plain = power.is_literal_one()
            && pace.is_constant()
            && pace.signs().is_strict()
            && !angle.is_kinked();
        plain.then(|| -(term.derivative(Var::X) / pace.powi(2)).scaled(&factor))
    }))
}

/// The integral of `integrand(u) exp(int_x^u rate) |du|` from x to the end of the tail, as a
/// function of x. `steps` leading terms come out exactly. Lemmas 1 to 3; and Lemma 4 where the rate
/// changes sign for ever.
pub fn integrate(tail: &Tail, rate: &Expr, integrand: &Series, steps: usize) -> Option<Integral> {
    let integrand = integrand.shifted(&tail.jacobian());
    by_parts(tail, &rate_in_t(tail, rate)?, integrand.clone(), steps).or_else(|| {
        let gauge = Some(wave_primitive(rate)).filter(|gauge| !gauge.is_literal_zero())?;
        let calm = rate_in_t(tail, &(rate - gauge.derivative(Var::X)).expand())?;
        match by_parts(tail, &calm, tail.mul(&integrand, &tail.expand(&gauge.exp())?)?, steps)? {
            Integral::Finite(series) => {
                tail.mul(&series, &tail.expand(&(-gauge).exp())?).map(Integral::Finite)
            }
            Integral::Infinite => Some(Integral::Infinite),
        }
    })
}

/// A monomial W for which `-(W' + rate W)` is of the order of `scale`, with that function and the
/// strict sign of its leader. The integral of `scale / W` diverges.
///
/// On the page, `scale` is G, `weight` is W, `drop` is D, `pace` is n, and a `leader` is a leading factor.
fn barrier(tail: &Tail, rate: &Series, scale: &Monomial) -> Option<(Monomial, Series, Signs)> {
    let growth = tail.add(rate, &tail.log_derivative(scale)?)?;
    let steep = match growth.leader() {
        Some((pace, _)) if tail.compare(pace, &Monomial::power(-1))?.is_gt() => {
            Some(scale.div(pace))
        }
        _ => None,
    };
    let mut weight = scale.clone();
    for depth in 0..4 {
        weight = match &steep {
            Some(weight) => weight.clone(),
            None => weight.mul(&tail.iterated_log(depth)?),
        };
        let drop = tail.add(rate, &tail.log_derivative(&weight)?)?.neg().shifted(&weight);
        let Some((order, leader)) = drop.leader() else { continue };
        if tail.compare(order, scale)? == Ordering::Equal {
            let signs = tail.coefficient_signs(leader);
            return signs.is_strict().then_some((weight, drop, signs));
        }
    }
    None
}

/// J[`integrand`]: Lemma 2 for `steps` leading terms, and Lemma 1 for what is left; or Lemma 3.
fn by_parts(tail: &Tail, rate: &Series, integrand: Series, steps: usize) -> Option<Integral> {
    let (mut sum, mut left_over) = (Series::default(), integrand);
    let mut exact_terms = 0;
    for round in 0..steps + tail.depth() + 2 {
        let Some((scale, leader)) = left_over.leader().cloned() else {
            return Some(Integral::Finite(sum));
        };
        let leader_signs = tail.coefficient_signs(&leader);
        let (weight, drop, drop_signs) = barrier(tail, rate, &scale)?;
        // That sign is strict, so past this test it is positive.
        if drop_signs == Signs::NEGATIVE {
            return (round == 0 && diverges(tail, rate, &left_over)).then_some(Integral::Infinite);
        }
        // A ranged leader that may vanish would hide the terms below it, so it is never the last.
        let may_vanish = leader_signs != Signs::ANY && !leader_signs.is_strict();
        let term = match (leader, &drop.leader()?.1) {
            // Lemma 2.
            (Coefficient::Exact(top), Coefficient::Exact(bottom))
                if exact_terms < steps || may_vanish && round < steps + tail.depth() =>
            {
                exact_terms += 1;
                let factor = Series::constant(&(top / bottom));
                left_over = tail.sub(&left_over, &tail.mul(&factor, &drop)?)?;
                factor.shifted(&weight)
            }
            // Lemma 1.
            _ => {
                let bottom =
                    Some(tail.ratio(&drop, &scale)?).filter(Interval::<Big>::certainly_positive)?;
                let range = tail.ratio(&std::mem::take(&mut left_over), &scale)?.div(&bottom)?;
                Series::bounded(weight, range)?
            }
        };
        sum = tail.add(&sum, &term)?;
    }
    None
}

/// Lemma 3 for the first term whose factor has a strict sign, if those before it cannot oppose it.
fn diverges(tail: &Tail, rate: &Series, integrand: &Series) -> bool {
    let mut signs = Signs::ZERO;
    for (scale, factor) in integrand.terms() {
        let of_term = tail.coefficient_signs(factor);
        signs = signs.plus(of_term);
        if of_term.is_strict() {
            let rises = matches!(barrier(tail, rate, scale), Some((.., Signs::NEGATIVE)));
            return rises && signs == of_term;
        }
    }
    false
}

/// Whether `function(x) exp(int^x rate)` tends to zero at the end of the tail. `Some(false)` means
/// that it stays away from zero. Lemma 5.
pub fn decays(tail: &Tail, rate: &Expr, function: &Series) -> Option<bool> {
    let Some((scale, leader)) = function.leader() else { return Some(true) };
    let calm = if tail.is_finite() {
        rate.clone()
    } else {
        (rate - wave_primitive(rate).derivative(Var::X)).expand()
    };
    let growth = tail.add(&rate_in_t(tail, &calm)?, &tail.log_derivative(scale)?)?;
    let falls = match by_parts(tail, &Series::default(), growth.clone(), 0)? {
        Integral::Finite(_) => false,
        Integral::Infinite => {
            Some(tail.signs(&growth)).filter(|signs| signs.is_strict())? == Signs::NEGATIVE
        }
    };
    (falls || tail.coefficient_signs(leader).is_strict()).then_some(falls)
}

/// A function that is at least the absolute value of `series`.
pub fn majorant(tail: &Tail, series: &Series) -> Option<Series> {
    let Some((scale, _)) = series.leader() else { return Some(Series::default()) };
    Series::bounded(scale.clone(), Interval::point(&tail.ratio(series, scale)?.magnitude()))
}
