//! Orders of growth as t tends to infinity. See `proofs/tails.md`.

use std::cmp::Ordering;

use super::{Expr, Ranges};
use crate::number::Signs;

/// `l_0^p_0 l_1^p_1 ... exp(c_1 m_1 + c_2 m_2 + ...)`, where l_0 = t and l_(k+1) = log l_k.
///
/// Each m_i is a monomial that tends to infinity and is none of l_1, l_2, ....
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Monomial {
    /// The constant p_0.
    power: Expr,
    /// The constants p_1, p_2, ..., with no zero at the end.
    log_powers: Vec<Expr>,
    /// The pairs (m_i, c_i), sorted by shape, with no c_i a literal zero.
    pub(super) exponential: Vec<(Monomial, Expr)>,
}

fn growth(signs: Signs) -> Option<Ordering> {
    [Ordering::Less, Ordering::Equal, Ordering::Greater]
        .into_iter()
        .find(|order| Signs::of(*order) == signs)
}

impl Monomial {
    pub fn one() -> Self {
        Self::power(0)
    }

    /// t to a whole power.
    pub fn power(exponent: i32) -> Self {
        Self { power: Expr::int(exponent), log_powers: Vec::new(), exponential: Vec::new() }
    }

    /// l_k.
    pub(super) fn iterated_log(depth: usize) -> Self {
        let power = |k: usize| Expr::int(i32::from(k == depth));
        Self::new(power(0), (1..=depth).map(power).collect(), Vec::new())
    }

    fn new(power: Expr, mut log_powers: Vec<Expr>, mut exponential: Vec<(Self, Expr)>) -> Self {
        while log_powers.last().is_some_and(Expr::is_literal_zero) {
            log_powers.pop();
        }
        exponential.sort_by(|a, b| a.0.cmp(&b.0));
        exponential.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = &kept.1 + &next.1;
            }
            same
        });
        exponential.retain(|(_, factor)| !factor.is_literal_zero());
        Self { power, log_powers, exponential }
    }

    /// p_0, p_1, ..., up to the last that is not a literal zero.
    pub(super) fn powers(&self) -> impl Iterator<Item = &Expr> {
        let has_any = !self.power.is_literal_zero() || !self.log_powers.is_empty();
        has_any.then_some(&self.power).into_iter().chain(&self.log_powers)
    }

    /// exp(factor * large), for a monomial that tends to infinity.
    pub(super) fn exp(large: &Self, factor: &Expr) -> Self {
        match large.log_powers.len().checked_sub(1) {
            Some(depth) if *large == Self::iterated_log(depth + 1) => {
                Self::iterated_log(depth).pow(factor)
            }
            _ => Self::new(Expr::int(0), Vec::new(), vec![(large.clone(), factor.clone())]),
        }
    }

    /// The power of t, unless it is a plain number.
    pub(super) fn ranged_power(&self) -> Option<&Expr> {
        Some(&self.power).filter(|power| power.number().is_none())
    }

    /// The same monomial with another power of t.
    pub(super) fn with_power(&self, power: Expr) -> Self {
        Self { power, ..self.clone() }
    }

    pub fn mul(&self, other: &Self) -> Self {
        let is_longer = self.log_powers.len() >= other.log_powers.len();
        let (long, short) = if is_longer { (self, other) } else { (other, self) };
        let mut log_powers = long.log_powers.clone();
        for (sum, power) in log_powers.iter_mut().zip(&short.log_powers) {
            *sum = &*sum + power;
        }
        let exponential = self.exponential.iter().chain(&other.exponential).cloned();
        Self::new(&self.power + &other.power, log_powers, exponential.collect())
    }

    pub fn div(&self, other: &Self) -> Self {
        self.mul(&other.pow(&Expr::int(-1)))
    }

    pub(super) fn pow(&self, exponent: &Expr) -> Self {
        let scale = |power: &Expr| (power * exponent).expand();
        let exponential =
            self.exponential.iter().map(|(large, factor)| (large.clone(), scale(factor)));
        let log_powers = self.log_powers.iter().map(scale);
        Self::new(scale(&self.power), log_powers.collect(), exponential.collect())
    }

    /// The terms of the logarithm.
    pub(super) fn log_terms(&self) -> impl Iterator<Item = (Self, &Expr)> {
        let powers = self.powers().enumerate().filter(|(_, power)| !power.is_literal_zero());
        let logs = powers.map(|(depth, power)| (Self::iterated_log(depth + 1), power));
        logs.chain(self.exponential.iter().map(|(large, factor)| (large.clone(), factor)))
    }

    /// `Less` where self/other tends to zero, `Greater` where it tends to infinity, and `Equal`
    /// where it is one.
    pub fn compare(&self, other: &Self, ranges: &Ranges) -> Option<Ordering> {
        if self.exponential == other.exponential {
            let of_powers = |a: &Expr, b: &Expr| match (a.integer(), b.integer()) {
                (Some(a), Some(b)) => Some(a.cmp(&b)),
                _ if let (Some(a), Some(b)) = (a.number(), b.number()) => Some(a.cmp(b)),
                _ => growth(ranges.signs(&(a - b))),
            };
            let (mut mine, mut others, zero) = (self.powers(), other.powers(), Expr::int(0));
            for _ in 0..=self.log_powers.len().max(other.log_powers.len()) {
                let order =
                    of_powers(mine.next().unwrap_or(&zero), others.next().unwrap_or(&zero))?;
                if order.is_ne() {
                    return Some(order);
                }
            }
            return Some(Ordering::Equal);
        }
        // The greatest term of the ratio's logarithm decides.
        let ratio = self.div(other);
        let mut leader: Option<(Self, Signs)> = None;
        for (large, factor) in ratio.log_terms() {
            let signs = ranges.signs(factor);
            let order = match &leader {
                _ if signs == Signs::ZERO => continue,
                Some((best, _)) => large.compare(best, ranges).filter(|order| order.is_ne())?,
                None => Ordering::Greater,
            };
            if order.is_gt() {
                leader = Some((large, signs));
            }
        }
        growth(leader.map_or(Signs::ZERO, |(_, signs)| signs))
    }
}
