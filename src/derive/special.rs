//! Integrals in erfc and the incomplete gamma function, for the terms that no elementary rule fits.

use std::time::Instant;

use rug::Rational;

use super::factor::{Site, exponent_of_e, slope};
use super::propose::Engine;
use super::symbols::{GAMMA, Symbols};
use super::terms::{Terms, degree, powers, varies};
use crate::expr::{Expr, Func, Var};
use crate::number::Signs;

/// The most steps of a recurrence.
const STEPS: i32 = 24;

/// The engine that `derive` uses unless it is given another.
pub struct Special;

impl Engine for Special {
    fn antiderivative(
        &mut self,
        term: &Expr,
        site: &Site,
        _: Option<Instant>,
        symbols: &mut Symbols,
    ) -> Option<Expr> {
        let exponent = Some(exponent_of_e(term)).filter(varies)?;
        let rest = term / exponent.exp();
        gaussian(&rest, &exponent, site).or_else(|| gamma(&rest, &exponent, site, symbols))
    }
}

/// x^n e^(b x - a x^2), with a > 0.
fn gaussian(rest: &Expr, exponent: &Expr, site: &Site) -> Option<Expr> {
    let [c, b, bend] = &Terms::of(exponent).polynomial()?[..] else { return None };
    let (a, x) = (-bend, &site.x);
    (site.ranges.signs(&a) == Signs::POSITIVE).then_some(())?;
    let n = degree(rest)?.integer().filter(|n| (0..=STEPS).contains(n))?;
    let centre = b / (&a + &a);
    let height = (c + &a * centre.powi(2)).expand().exp();
    let tail = Expr::call(Func::Erfc, &(a.sqrt() * (x - &centre)).expand());
    // Each integral follows from the two before it, by parts.
    let mut last = [Expr::int(0), -(Expr::pi() / &a).sqrt() * height * tail * Expr::half()];
    for k in 0..n {
        let next = b * &last[1] + Expr::int(k) * &last[0] - x.powi(k) * exponent.exp();
        last = [last[1].clone(), Terms::of(&(next / (&a + &a))).sum()];
    }
    Some(rest / x.powi(n) * &last[1])
}

/// A multiple of u^(p - 1) e^-u u', where u is linear or a power of x.
fn gamma(rest: &Expr, exponent: &Expr, site: &Site, symbols: &mut Symbols) -> Option<Expr> {
    let varying: Vec<_> = powers(rest).into_iter().filter(|(base, _)| varies(base)).collect();
    let (base, power) = match &varying[..] {
        [] => (site.x.clone(), Expr::int(0)),
        [only] => only.clone(),
        _ => return None,
    };
    let (scale, pace) = match slope(exponent) {
        Some(rate) => (-rate / slope(&base)?, Expr::int(1)),
        None => {
            let terms = Terms::of(exponent).0.into_iter().collect::<Vec<_>>();
            let [(function, coefficient)] = &terms[..] else { return None };
            (-coefficient, degree(function).filter(|_| base == site.x)?)
        }
    };
    let u = &scale * base.pow(&pace);
    let is_positive = |value: &Expr| site.ranges.signs(value) == Signs::POSITIVE;
    let rises = is_positive(&(&pace * slope(&base)?));
    (rises && is_positive(&scale) && is_positive(&base.substitute(Var::X, &site.point)))
        .then_some(())?;
    let order = ((&power + Expr::int(1)) / &pace).expand();
    let shift = Terms::of(&(exponent + &u)).sum();
    let factor = rest / base.pow(&power) * shift.exp() / (slope(&base)? * pace * scale.pow(&order));
    (!varies(&factor)).then(|| -factor * upper(&order, &u, symbols))
}

/// Gamma(order, u), worked toward order 0, or toward erfc at order 1/2, so that neighbours cancel.
fn upper(order: &Expr, u: &Expr, symbols: &mut Symbols) -> Expr {
    let number = order.terms().into_iter().find(|(term, _)| term.is_literal_one());
    let whole = number.and_then(|(_, number): (_, Rational)| number.floor().numer().to_i32());
    let whole = whole.filter(|n| n.unsigned_abs() <= STEPS as u32).unwrap_or(0);
    let start = order - Expr::int(whole);
    let mut value = match start == Expr::half() {
        true => Expr::pi().sqrt() * Expr::call(Func::Erfc, &u.sqrt()),
        false => symbols.special(GAMMA, vec![start.clone(), u.clone()]),
    };
    // Gamma(p + 1, u) = p Gamma(p, u) + u^p e^-u.
    let edge = |p: &Expr| u.pow(p) * (-u).expand().exp();
    for p in (0..whole).map(|k| &start + Expr::int(k)) {
        value = &p * value + edge(&p);
    }
    for p in (whole..0).rev().map(|k| &start + Expr::int(k)) {
        value = (value - edge(&p)) / p;
    }
    value
}
