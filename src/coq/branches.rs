//! A rehearsal of `proofs/coq/Branches.v`: checks on open intervals, and between kinks.

use std::rc::Rc;

use rug::Rational;

use super::domain::{Domain, Side, Test, throughout};
use super::formula::Formula;

/// Fewer than Coq may find.
const MOST_KINKS: usize = 40;

/// Where the formula is a line, the level at which it vanishes.
fn root(formula: &Formula) -> Option<Rational> {
    match formula {
        Formula::Line(k, l) if *l != 0 => Some(-Rational::from(k / l)),
        _ => None,
    }
}

/// The levels at which a linear test in the formula changes sign.
pub fn switches(formula: &Formula) -> Vec<Rational> {
    let outermost = match formula {
        Formula::Max(f) => root(&(&f[0] - &f[1])),
        Formula::IfNeg(f) => root(&f[0]),
        _ => None,
    };
    outermost.into_iter().chain(formula.parts().iter().flat_map(switches)).collect()
}

fn roots(formula: &Formula) -> Vec<Rational> {
    root(formula).into_iter().chain(formula.parts().iter().flat_map(roots)).collect()
}

impl Domain {
    /// The open interval between `ends`, with the centre that Coq gives it.
    pub fn between(ends: [Option<Rational>; 2]) -> Self {
        let centre = match ends.clone() {
            [Some(a), Some(b)] => (a + b) / 2,
            [Some(a), None] => a + 1,
            [None, Some(b)] => b - 1,
            [None, None] => Rational::new(),
        };
        Self { ends, centre }
    }

    /// The parts below and above `level`.
    pub fn cut(&self, level: &Rational) -> [Self; 2] {
        let [a, b] = self.ends.clone();
        [[a, Some(level.clone())], [Some(level.clone()), b]].map(Self::between)
    }

    /// The edge of the first tail that Coq tries on this side.
    pub fn first_edge(&self, side: Side) -> Rational {
        match (&self.ends[side as usize], side) {
            (Some(_), _) => self.centre.clone(),
            (None, Side::Left) => self.centre.clone() - 1,
            (None, Side::Right) => self.centre.clone() + 1,
        }
    }

    pub fn everywhere(&self, test: &Test) -> bool {
        let [l, r] = Side::BOTH.map(|side| self.first_edge(side));
        let tail = |side, edge| self.tail(side, edge).is_some_and(|tail| tail.throughout(test));
        throughout(&l, &r, test) && tail(Side::Left, &l) && tail(Side::Right, &r)
    }

    pub fn is_regular(&self, formula: &Formula, smooth: bool) -> bool {
        self.everywhere(&|cell| cell.is_regular(formula, smooth))
    }

    pub fn is_nonnegative(&self, formula: &Formula) -> bool {
        self.everywhere(&|cell| cell.is_clearly_nonnegative(formula))
    }

    /// The levels at which the formula vanishes, if it is not negative between them.
    pub fn zeros_if_nonnegative(&self, formula: &Formula) -> Option<Vec<Rational>> {
        let mut zeros = [roots(formula), switches(formula)].concat();
        zeros.retain(|x| self.contains(x) && formula.exactly(x).is_some_and(|value| value == 0));
        zeros.sort();
        zeros.dedup();
        let mut rest = Self::between(self.ends.clone());
        for zero in &zeros {
            let [below, above] = rest.cut(zero);
            rest = below.is_nonnegative(formula).then_some(above)?;
        }
        rest.is_nonnegative(formula).then_some(zeros)
    }

    /// The formula without the branches that it does not take here.
    pub fn resolve(&self, formula: &Formula) -> Formula {
        let is_nonnegative = |f: &Formula| self.everywhere(&|cell| cell.size(f).lo >= 0.0);
        match formula {
            Formula::Line(..) => formula.clone(),
            Formula::Add(f) => &self.resolve(&f[0]) + &self.resolve(&f[1]),
            Formula::Mul(f) => &self.resolve(&f[0]) * &self.resolve(&f[1]),
            Formula::Max(f) => match f.each_ref().map(|part| self.resolve(part)) {
                [f, g] if is_nonnegative(&(&f - &g)) => f,
                [f, g] if is_nonnegative(&(&g - &f)) => g,
                [f, g] => f.max(&g),
            },
            Formula::Call(function, f) => Formula::Call(function.clone(), Rc::new(self.resolve(f))),
            Formula::IfNeg(f) => match self.resolve(&f[0]) {
                test if is_nonnegative(&test) => self.resolve(&f[2]),
                test if self.everywhere(&|cell| cell.size(&test).hi < 0.0) => self.resolve(&f[1]),
                test => test.if_negative(f[1].clone(), f[2].clone()),
            },
        }
    }

    /// The intervals between the kinks of a formula, each with the smooth formula that holds on it.
    pub fn pieces(&self, formula: &Formula) -> Option<Vec<(Self, Formula)>> {
        let (mut open, mut pieces) = (vec![Self::between(self.ends.clone())], Vec::new());
        while let Some(part) = open.pop() {
            let resolved = part.resolve(formula);
            match switches(&resolved).iter().find(|level| part.contains(level)) {
                _ if open.len() + pieces.len() > MOST_KINKS => return None,
                Some(kink) => open.extend(part.cut(kink)),
                None if part.is_regular(&resolved, true) => pieces.push((part, resolved)),
                None => return None,
            }
        }
        Some(pieces)
    }

    /// Whether a continuous formula is seen not to fall.
    pub fn is_rising(&self, formula: &Formula) -> bool {
        let rises = |(part, f): &(Self, Formula)| part.is_nonnegative(&f.derivative());
        self.pieces(formula).is_some_and(|pieces| pieces.iter().all(rises))
    }
}
