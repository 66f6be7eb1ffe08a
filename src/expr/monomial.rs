//! Orders of growth as t tends to infinity. See `proofs/tails.md`.

use std::cmp::Ordering;

use super::{Expr, Ranges};
use crate::number::Signs;

/// `l_0^p_0 l_1^p_1 ... exp(c_1 m_1 + c_2 m_2 + ...)`, where l_0 = t and l_(k+1) = log l_k.
///
/// Each m_i is a monomial that tends to infinity and is none of l_1, l_2, ....
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Monomial {
    /// The constants p_k, with no zero at the end.
    pub(super) powers: Vec<Expr>,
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
        Self::default()
    }

    /// t to a whole power.
    pub fn power(exponent: i32) -> Self {
        Self::new(vec![Expr::int(exponent)], Vec::new())
    }

    /// l_k.
    pub(super) fn iterated_log(depth: usize) -> Self {
        Self::new((0..=depth).map(|k| Expr::int(i32::from(k == depth))).collect(), Vec::new())
    }

    fn new(mut powers: Vec<Expr>, mut exponential: Vec<(Self, Expr)>) -> Self {
        while powers.last().is_some_and(Expr::is_literal_zero) {
            powers.pop();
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
        Self { powers, exponential }
    }

    /// exp(factor * large), for a monomial that tends to infinity.
    pub(super) fn exp(large: &Self, factor: &Expr) -> Self {
        match large.powers.len().checked_sub(2) {
            Some(depth) if *large == Self::iterated_log(depth + 1) => {
                Self::iterated_log(depth).pow(factor)
            }
            _ => Self::new(Vec::new(), vec![(large.clone(), factor.clone())]),
        }
    }

    /// The power of t, unless it is a plain number.
    pub(super) fn ranged_power(&self) -> Option<&Expr> {
        self.powers.first().filter(|power| power.number().is_none())
    }

    /// The same monomial with another power of t.
    pub(super) fn with_power(&self, power: Expr) -> Self {
        let powers = std::iter::once(power).chain(self.powers.iter().skip(1).cloned());
        Self::new(powers.collect(), self.exponential.clone())
    }

    pub fn mul(&self, other: &Self) -> Self {
        let (long, short) =
            if self.powers.len() >= other.powers.len() { (self, other) } else { (other, self) };
        let mut powers = long.powers.clone();
        for (sum, power) in powers.iter_mut().zip(&short.powers) {
            *sum = &*sum + power;
        }
        Self::new(powers, [&self.exponential[..], &other.exponential[..]].concat())
    }

    pub fn div(&self, other: &Self) -> Self {
        self.mul(&other.pow(&Expr::int(-1)))
    }

    pub(super) fn pow(&self, exponent: &Expr) -> Self {
        let scale = |own: &Expr| (own * exponent).expand();
        let exponential =
            self.exponential.iter().map(|(large, factor)| (large.clone(), scale(factor)));
        Self::new(self.powers.iter().map(scale).collect(), exponential.collect())
    }

    /// The terms of the logarithm.
    pub(super) fn log_terms(&self) -> impl Iterator<Item = (Self, &Expr)> {
        let powers = self.powers.iter().enumerate().filter(|(_, power)| !power.is_literal_zero());
        let logs = powers.map(|(depth, power)| (Self::iterated_log(depth + 1), power));
        logs.chain(self.exponential.iter().map(|(large, factor)| (large.clone(), factor)))
    }

    /// `Less` where self/other tends to zero, `Greater` where it tends to infinity, and `Equal`
    /// where it is one.
    pub fn compare(&self, other: &Self, ranges: &Ranges) -> Option<Ordering> {
        if self.exponential == other.exponential {
            let zero = Expr::int(0);
            for depth in 0..self.powers.len().max(other.powers.len()) {
                let (a, b) = (
                    self.powers.get(depth).unwrap_or(&zero),
                    other.powers.get(depth).unwrap_or(&zero),
                );
                let order = match (a.number(), b.number()) {
                    (Some(a), Some(b)) => a.cmp(b),
                    _ => growth(ranges.signs(&(a - b)))?,
                };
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
