//! Exponential growth, taken out of a formula as `proofs/coq/Rates.v` takes it out.

use std::rc::Rc;

use rug::Rational;

use super::formula::{Formula, Unary};

/// The distance `direction` (x - `origin`), in which growth is measured.
pub struct Distance {
    pub origin: Rational,
    /// 1 or -1.
    pub direction: i32,
}

impl Distance {
    /// A guess at the k for which the formula grows like exp(k distance).
    pub fn rate(&self, formula: &Formula) -> Rational {
        match formula {
            Formula::Add(f) | Formula::Max(f) => self.rate(&f[0]).max(self.rate(&f[1])),
            Formula::IfNeg(f) => self.rate(&f[1]).max(self.rate(&f[2])),
            Formula::Mul(f) => self.rate(&f[0]) + self.rate(&f[1]),
            Formula::Call(function, f) => match (function, &**f) {
                (Unary::Exp, Formula::Line(_, slope)) => slope.clone() * self.direction,
                (Unary::Inv, f) => -self.rate(f),
                (Unary::Nat(n), f) => self.rate(f) * *n,
                (Unary::Pow(p), f) => self.rate(f) * p,
                _ => Rational::new(),
            },
            Formula::Line(..) => Rational::new(),
        }
    }

    /// -`rate` times the distance.
    fn fall(&self, rate: &Rational) -> Formula {
        let slope = rate.clone() * self.direction;
        Formula::Line(slope.clone() * &self.origin, -slope)
    }

    /// exp(-`rate` distance) times the formula.
    pub fn weighted(&self, rate: &Rational, formula: Formula) -> Formula {
        if *rate == 0 {
            return formula;
        }
        Formula::Mul(Rc::new([self.fall(rate).call(Unary::Exp), formula]))
    }

    /// The same, with the factor taken into each exponential.
    fn damped(&self, rate: &Rational, formula: &Formula) -> Formula {
        let damped = |part: &Formula| self.damped(rate, part);
        match formula {
            Formula::Add(f) => Formula::Add(Rc::new(f.each_ref().map(damped))),
            Formula::Max(f) => Formula::Max(Rc::new(f.each_ref().map(damped))),
            Formula::IfNeg(f) => f[0].if_negative(damped(&f[1]), damped(&f[2])),
            Formula::Mul(f) => {
                let rest = self.damped(&(rate - self.rate(&f[0])), &f[1]);
                Formula::Mul(Rc::new([self.without_growth(&f[0]), rest]))
            }
            Formula::Call(Unary::Exp, f) => (&**f + &self.fall(rate)).call(Unary::Exp),
            Formula::Call(power @ (Unary::Inv | Unary::Nat(_) | Unary::Pow(_)), f) => {
                let power = Formula::Call(power.clone(), Rc::new(self.without_growth(f)));
                self.weighted(&(rate - self.rate(formula)), power)
            }
            _ => self.weighted(rate, formula.clone()),
        }
    }

    /// A formula with the same sign, in which exponentials of equal rates can be compared.
    pub fn without_growth(&self, formula: &Formula) -> Formula {
        self.damped(&self.rate(formula), formula)
    }
}
