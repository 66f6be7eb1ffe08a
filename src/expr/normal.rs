//! The normal form, which decides identities. See `proofs/normal-form.md`.

use std::collections::BTreeMap;

use rug::Integer;

use super::{Expr, Node};

/// A product is multiplied out only while that takes at most this many products of terms.
const TERMS: usize = 4096;
/// A sum is raised to a power only up to this exponent.
const EXPONENT: u32 = 64;
/// Formulas above this size are left as they are.
const SIZE: u32 = 200_000;

fn is_long_sum(expr: &Expr) -> bool {
    matches!(expr.node(), Node::Sum(terms) if terms.len() > 1)
}

/// Whether some term is a product with a sum among its bases.
fn has_power_of_a_sum(expr: &Expr) -> bool {
    match expr.node() {
        Node::Sum(terms) => terms.iter().any(|(term, _)| has_power_of_a_sum(term)),
        Node::Product(factors) => factors.iter().any(|(base, _)| is_long_sum(base)),
        _ => false,
    }
}

/// The product of two expanded formulas, term by term.
fn distribute(a: &Expr, b: &Expr) -> Option<Expr> {
    let (left, right) = (a.terms(), b.terms());
    let small = left.len() * right.len() <= TERMS && a.size().saturating_add(b.size()) < SIZE;
    let pairs =
        left.iter().flat_map(|(x, p)| right.iter().map(move |(y, q)| (x * y, p.clone() * q)));
    small.then(|| Expr::combination(pairs))
}

/// Multiplies out the whole positive powers of sums in one term, whose parts are expanded.
fn multiply_out(term: &Expr) -> Option<Expr> {
    let Node::Product(factors) = term.node() else { return None };
    let count = |base: &Expr, exponent: &Expr| {
        is_long_sum(base)
            .then(|| exponent.whole_part().to_u32())?
            .filter(|count| (1..=EXPONENT).contains(count))
    };
    factors.iter().find_map(|(base, exponent)| count(base, exponent))?;
    let (mut sums, mut rest) = (Expr::int(1), Vec::new());
    for (base, exponent) in factors {
        let count = count(base, exponent).unwrap_or(0);
        for _ in 0..count {
            sums = distribute(&sums, base)?;
        }
        rest.push(base.pow(&(exponent - Expr::int(count as i32))));
    }
    distribute(&sums, &Expr::product(rest))
}

impl Expr {
    /// The same function as a sum of products, at every level. Parts past the limits stay as they are.
    pub fn expand(&self) -> Self {
        if self.size() == 1 || self.size() > SIZE {
            return self.clone();
        }
        let mut result = self.map(Self::expand);
        if matches!(self.node(), Node::Product(_)) {
            // Merging powers can bring back a whole power of a sum, hence a few rounds.
            for _ in 0..3 {
                if !has_power_of_a_sum(&result) {
                    break;
                }
                let terms = result.terms().into_iter();
                let next = Self::combination(
                    terms.map(|(term, factor)| (multiply_out(&term).unwrap_or(term), factor)),
                );
                if next == result {
                    break;
                }
                result = next;
            }
        }
        result
    }

    /// An expanded formula that has the same zeros, with sums cleared from the denominators.
    pub fn numerator(&self) -> Self {
        let mut current = self.expand();
        for _ in 0..4 {
            let terms = current.terms();
            let mut lowest: BTreeMap<Self, Integer> = BTreeMap::new();
            for (base, exponent) in terms.iter().flat_map(|(term, _)| term.factors().1) {
                let whole = exponent.whole_part();
                // Only a base that is certainly in a denominator is known not to vanish.
                let divides = exponent.signs().is_strict() || base.signs().is_strict();
                if is_long_sum(&base) && whole.is_negative() && divides {
                    let least = lowest.entry(base).or_default();
                    *least = whole.min(least.clone());
                }
            }
            if lowest.is_empty() {
                break;
            }
            let clear = |term: &Self| {
                let powers =
                    lowest.iter().map(|(base, least)| base.pow(&-Self::rational(least.into())));
                Self::product(powers.chain([term.clone()]))
            };
            current =
                Self::combination(terms.iter().map(|(term, factor)| (clear(term), factor.clone())))
                    .expand();
        }
        current
    }

    /// Whether the normal form shows that this is zero wherever it is defined.
    pub fn is_identically_zero(&self) -> bool {
        self.signs().meets(crate::number::Signs::ZERO) && self.numerator().cancels()
    }

    /// Whether a numerator is the literal zero, if need be with its exponents written alike.
    pub fn cancels(&self) -> bool {
        self.is_literal_zero()
            || self.with_like_exponents().is_some_and(|alike| alike.numerator().is_literal_zero())
    }
}
