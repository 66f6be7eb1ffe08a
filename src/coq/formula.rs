//! Formulas in one variable, built and folded as `proofs/coq/Formula.v` builds them.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use rug::Rational;
use rug::ops::Pow;

#[derive(Clone, Debug)]
pub enum Unary<N> {
    Inv,
    Exp,
    Ln,
    Sin,
    Cos,
    Atan,
    Floor,
    Nat(u16),
    /// Zero where the base is not positive.
    Pow(N),
}

/// `expr` of the Coq library.
#[derive(Clone, Debug)]
pub enum Formula<N = Rational> {
    /// k + l x.
    Line(N, N),
    Add(Rc<[Self; 2]>),
    Mul(Rc<[Self; 2]>),
    Max(Rc<[Self; 2]>),
    Call(Unary<N>, Rc<Self>),
    /// The second formula where the first is negative, and otherwise the third.
    IfNeg(Rc<[Self; 3]>),
}

/// The exact value of a double. One that is not finite counts as zero, and fails a later check.
pub fn exact(value: f64) -> Rational {
    Rational::from_f64(value).unwrap_or_default()
}

impl Formula {
    pub fn number(value: impl Into<Rational>) -> Self {
        Self::Line(value.into(), Rational::new())
    }

    pub fn constant(&self) -> Option<&Rational> {
        match self {
            Self::Line(k, l) if *l == 0 => Some(k),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.constant().is_some_and(|k| *k == 0)
    }

    pub fn times(&self, factor: &Rational) -> Self {
        match self {
            Self::Line(k, l) => Self::Line((k * factor).into(), (l * factor).into()),
            _ if *factor == 0 => Self::number(0),
            _ => Self::Mul(Rc::new([Self::number(factor), self.clone()])),
        }
    }

    pub fn call(&self, function: Unary<Rational>) -> Self {
        match (self.constant(), &function) {
            (Some(k), Unary::Inv) if *k != 0 => Self::number(k.clone().recip()),
            (Some(k), Unary::Nat(n)) => Self::number(k.clone().pow(u32::from(*n))),
            _ => Self::Call(function, Rc::new(self.clone())),
        }
    }

    pub fn max(&self, other: &Self) -> Self {
        Self::Max(Rc::new([self.clone(), other.clone()]))
    }

    pub fn abs(&self) -> Self {
        self.max(&-self)
    }

    pub fn if_negative(&self, then: Self, otherwise: Self) -> Self {
        Self::IfNeg(Rc::new([self.clone(), then, otherwise]))
    }

    /// The formulas directly inside this one.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Line(..) => &[],
            Self::Add(f) | Self::Mul(f) | Self::Max(f) => &f[..],
            Self::Call(_, f) => std::slice::from_ref(f),
            Self::IfNeg(f) => &f[..],
        }
    }

    pub fn has_exponential(&self) -> bool {
        matches!(self, Self::Call(Unary::Exp, _)) || self.parts().iter().any(Self::has_exponential)
    }

    /// Right wherever no branch switches. Coq takes it only of a formula that has no branches.
    pub fn derivative(&self) -> Self {
        match self {
            Self::Line(_, l) => Self::number(l),
            Self::Add(f) => &f[0].derivative() + &f[1].derivative(),
            Self::Mul(f) => &(&f[0].derivative() * &f[1]) + &(&f[0] * &f[1].derivative()),
            Self::Call(function, f) => {
                let slope = match function {
                    Unary::Inv => -&self.call(Unary::Nat(2)),
                    Unary::Exp => self.clone(),
                    Unary::Ln => f.call(Unary::Inv),
                    Unary::Sin => f.call(Unary::Cos),
                    Unary::Cos => -&f.call(Unary::Sin),
                    Unary::Atan => (&Self::number(1) + &f.call(Unary::Nat(2))).call(Unary::Inv),
                    Unary::Floor => Self::number(0),
                    Unary::Nat(n) => f.call(Unary::Nat(n.saturating_sub(1))).times(&(*n).into()),
                    Unary::Pow(p) => f.call(Unary::Pow(p.clone() - 1)).times(p),
                };
                &f.derivative() * &slope
            }
            Self::Max(f) => (&f[0] - &f[1]).if_negative(f[1].derivative(), f[0].derivative()),
            Self::IfNeg(f) => f[0].if_negative(f[1].derivative(), f[2].derivative()),
        }
    }

    /// The value at `x`, where Coq's `exact` finds it.
    pub fn exactly(&self, x: &Rational) -> Option<Rational> {
        Some(match self {
            Self::Line(k, l) => k + Rational::from(l * x),
            Self::Add(f) => f[0].exactly(x)? + f[1].exactly(x)?,
            Self::Mul(f) => f[0].exactly(x)? * f[1].exactly(x)?,
            Self::Max(f) => f[0].exactly(x)?.max(f[1].exactly(x)?),
            Self::IfNeg(f) => f[if f[0].exactly(x)? < 0 { 1 } else { 2 }].exactly(x)?,
            Self::Call(function, f) => match (function, f.exactly(x)?) {
                (Unary::Inv, v) if v != 0 => v.recip(),
                (Unary::Nat(n), v) => v.pow(u32::from(*n)),
                (Unary::Pow(_), v) if v == 0 || v == 1 => v,
                (Unary::Exp, v) if v == 0 => 1.into(),
                (Unary::Ln, v) if v == 1 => 0.into(),
                _ => return None,
            },
        })
    }

    /// The formula in doubles, as a function of u for x = `origin` + `step` u. The substitution is
    /// exact, so levels very near an end lose no digits.
    pub fn local(&self, origin: &Rational, step: &Rational) -> Formula<f64> {
        let local = |f: &Self| f.local(origin, step);
        match self {
            Self::Line(k, l) => Formula::Line(
                (k + Rational::from(l * origin)).to_f64(),
                Rational::from(l * step).to_f64(),
            ),
            Self::Add(f) => Formula::Add(Rc::new(f.each_ref().map(local))),
            Self::Mul(f) => Formula::Mul(Rc::new(f.each_ref().map(local))),
            Self::Max(f) => Formula::Max(Rc::new(f.each_ref().map(local))),
            Self::IfNeg(f) => Formula::IfNeg(Rc::new(f.each_ref().map(local))),
            Self::Call(function, f) => {
                let function = match function {
                    Unary::Inv => Unary::Inv,
                    Unary::Exp => Unary::Exp,
                    Unary::Ln => Unary::Ln,
                    Unary::Sin => Unary::Sin,
                    Unary::Cos => Unary::Cos,
                    Unary::Atan => Unary::Atan,
                    Unary::Floor => Unary::Floor,
                    Unary::Nat(n) => Unary::Nat(*n),
                    Unary::Pow(p) => Unary::Pow(p.to_f64()),
                };
                Formula::Call(function, Rc::new(local(f)))
            }
        }
    }

    pub fn value(&self, x: &Rational) -> f64 {
        self.local(x, &Rational::new()).at(0.0)
    }
}

impl Formula<f64> {
    pub fn at(&self, u: f64) -> f64 {
        self.traced(u, &mut |_| ())
    }

    /// The branches taken at `u`. A kink or a jump lies between two points where they differ.
    pub fn branches(&self, u: f64) -> Vec<f64> {
        let mut taken = Vec::new();
        self.traced(u, &mut |branch| taken.push(branch));
        taken
    }

    fn traced(&self, u: f64, note: &mut impl FnMut(f64)) -> f64 {
        match self {
            Self::Line(k, l) => k + l * u,
            Self::Add(f) => f[0].traced(u, note) + f[1].traced(u, note),
            Self::Mul(f) => f[0].traced(u, note) * f[1].traced(u, note),
            Self::Max(f) => {
                let (first, second) = (f[0].traced(u, note), f[1].traced(u, note));
                note(f64::from(first < second));
                first.max(second)
            }
            Self::IfNeg(f) => {
                let negative = f[0].traced(u, note) < 0.0;
                note(f64::from(negative));
                f[if negative { 1 } else { 2 }].traced(u, note)
            }
            Self::Call(function, f) => {
                let v = f.traced(u, note);
                match function {
                    Unary::Inv => v.recip(),
                    Unary::Exp => v.exp(),
                    Unary::Ln => v.ln(),
                    Unary::Sin => v.sin(),
                    Unary::Cos => v.cos(),
                    Unary::Atan => v.atan(),
                    Unary::Floor => {
                        note(v.floor());
                        v.floor()
                    }
                    Unary::Nat(n) => v.powi((*n).into()),
                    Unary::Pow(_) if v <= 0.0 => 0.0,
                    Unary::Pow(p) => v.powf(*p),
                }
            }
        }
    }
}

impl Add for &Formula {
    type Output = Formula;

    fn add(self, other: Self) -> Formula {
        match (self, other) {
            (Formula::Line(k, l), Formula::Line(m, n)) => {
                Formula::Line((k + m).into(), (l + n).into())
            }
            _ if self.is_zero() => other.clone(),
            _ if other.is_zero() => self.clone(),
            _ => Formula::Add(Rc::new([self.clone(), other.clone()])),
        }
    }
}

impl Mul for &Formula {
    type Output = Formula;

    fn mul(self, other: Self) -> Formula {
        match (self.constant(), other.constant()) {
            (Some(k), _) => other.times(k),
            (_, Some(k)) => self.times(k),
            _ => Formula::Mul(Rc::new([self.clone(), other.clone()])),
        }
    }
}

impl Neg for &Formula {
    type Output = Formula;

    fn neg(self) -> Formula {
        self.times(&(-1).into())
    }
}

impl Sub for &Formula {
    type Output = Formula;

    fn sub(self, other: Self) -> Formula {
        self + &-other
    }
}

/// A rational as a term of Coq's type Q.
pub struct Q<'a>(pub &'a Rational);

impl fmt::Display for Q<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({} # {})", self.0.numer(), self.0.denom())
    }
}

/// The formula as a term of Coq's type `expr`.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(k, l) => write!(f, "(Line {} {})", Q(k), Q(l)),
            Self::Add(parts) => write!(f, "(Add {} {})", parts[0], parts[1]),
            Self::Mul(parts) => write!(f, "(Mul {} {})", parts[0], parts[1]),
            Self::Max(parts) => write!(f, "(Max {} {})", parts[0], parts[1]),
            Self::IfNeg(parts) => write!(f, "(IfNeg {} {} {})", parts[0], parts[1], parts[2]),
            Self::Call(Unary::Nat(n), part) => write!(f, "(Call (Nat {n}) {part})"),
            Self::Call(Unary::Pow(p), part) => write!(f, "(Call (Pow {}) {part})", Q(p)),
            Self::Call(function, part) => write!(f, "(Call {function:?} {part})"),
        }
    }
}
