//! Boxes of ranged parameters, and the tree that cuts them. Lemma 1 of `proofs/families.md`.

use rug::Rational;

use super::witness::{Branch, Proof, Witness};
use crate::kernel::analysis::mesh::{MAX_LENGTH, Number};
use crate::kernel::basis::span::exact;
use crate::kernel::control::problem::bind;
use crate::number::{Big, Interval, decimal, with_precision};
use crate::statement::Statement;

/// The exact bounds of each ranged parameter, in the statement's order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region(pub Vec<[Rational; 2]>);

/// A cut's exact value: a double, or a decimal.
pub fn cut_value(at: &Number) -> Option<Rational> {
    match at {
        Number::Double(value) => Rational::from_f64(*value),
        Number::Text(text) => (text.len() <= MAX_LENGTH).then(|| decimal::parse_plain(text))?,
    }
}

impl Region {
    /// The names of the ranged parameters, and a box that holds their ranges. `None` if a
    /// parameter cannot be bound.
    pub fn whole(statement: &Statement) -> Option<(Vec<String>, Self)> {
        let (names, ranges): (Vec<_>, Vec<_>) = bind(statement, &[]).ok()?.1.into_iter().unzip();
        let bound = |end: &Big| exact(end)?.number().cloned();
        let bounds = ranges.iter().map(|range| Some([bound(range.lo())?, bound(range.hi())?]));
        Some((names, Self(bounds.collect::<Option<_>>()?)))
    }

    /// Intervals that hold the box.
    pub fn intervals(&self) -> Vec<Interval<Big>> {
        let enclose = |[lo, hi]: &[Rational; 2]| {
            Interval::from_rational(lo).hull(&Interval::from_rational(hi))
        };
        with_precision(128, || self.0.iter().map(enclose).collect())
    }

    /// The two boxes on either side of a cut, if it lies strictly inside.
    pub fn halves(&self, parameter: usize, at: &Number) -> Option<[Self; 2]> {
        let [lo, hi] = self.0.get(parameter)?;
        let at = cut_value(at).filter(|at| lo < at && at < hi)?;
        Some([[lo.clone(), at.clone()], [at, hi.clone()]].map(|bounds| {
            let mut half = self.clone();
            half.0[parameter] = bounds;
            half
        }))
    }

    /// Lemma 1: the boxes of a witness's leaves, which cover this one. `None` for a malformed tree.
    pub fn leaves<'a>(&self, witness: &'a Witness) -> Option<Vec<(Self, &'a Proof)>> {
        let (mut open, mut leaves) = (vec![self.clone()], Vec::new());
        for branch in &witness.0 {
            let region = open.pop()?;
            match branch {
                Branch::Split { parameter, at } => {
                    open.extend(region.halves(*parameter, at)?.into_iter().rev())
                }
                Branch::Leaf(proof) => leaves.push((region, &**proof)),
            }
        }
        open.is_empty().then_some(leaves)
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(&other.0)
            .all(|(outer, other)| outer[0] <= other[0] && other[1] <= outer[1])
    }

    /// Whether the two boxes share more than a part of their boundaries.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(&other.0)
            .all(|(bounds, other)| bounds[0] < other[1] && other[0] < bounds[1])
    }

    /// The union with the next box, if the two share a whole face.
    pub fn united(&self, next: &Self) -> Option<Self> {
        let mut differing = (0..self.0.len()).filter(|index| self.0[*index] != next.0[*index]);
        let (Some(index), None) = (differing.next(), differing.next()) else { return None };
        let mut union = (self.0[index][1] == next.0[index][0]).then(|| self.clone())?;
        union.0[index][1].clone_from(&next.0[index][1]);
        Some(union)
    }
}
