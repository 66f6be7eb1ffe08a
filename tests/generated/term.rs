//! A formula as both text and a float function, so that the truth never passes through the engine.

use std::rc::Rc;

#[derive(Clone)]
pub struct Term {
    pub text: String,
    value: Rc<dyn Fn(f64, f64) -> f64>,
}

impl Term {
    pub fn new(text: String, value: impl Fn(f64, f64) -> f64 + 'static) -> Self {
        Self { text, value: Rc::new(value) }
    }

    /// The value at a level x, or at a pair (y, z).
    pub fn at(&self, first: f64, second: f64) -> f64 {
        (self.value)(first, second)
    }

    fn join(self, text: String, other: Self, operation: fn(f64, f64) -> f64) -> Self {
        Self::new(text, move |y, z| operation(self.at(y, z), other.at(y, z)))
    }

    pub fn pow(&self, exponent: f64) -> Self {
        self.clone().join(format!("({})^({exponent})", self.text), exponent.into(), f64::powf)
    }

    pub fn max(&self, other: impl Into<Self>) -> Self {
        let other = other.into();
        self.clone().join(format!("max({}, {})", self.text, other.text), other, f64::max)
    }

    pub fn min(&self, other: impl Into<Self>) -> Self {
        let other = other.into();
        self.clone().join(format!("min({}, {})", self.text, other.text), other, f64::min)
    }

    /// `then` where this term is below `level`, or on it if `closed`, and elsewhere `otherwise`.
    pub fn below(
        &self,
        level: f64,
        closed: bool,
        then: impl Into<Self>,
        otherwise: impl Into<Self>,
    ) -> Self {
        let (test, then, otherwise) = (self.clone(), then.into(), otherwise.into());
        let relation = if closed { "<=" } else { "<" };
        let text =
            format!("if({} {relation} {level}, {}, {})", test.text, then.text, otherwise.text);
        Self::new(text, move |y, z| match test.at(y, z) {
            value if value < level || closed && value == level => then.at(y, z),
            _ => otherwise.at(y, z),
        })
    }

    /// The variables x, y and z.
    pub fn levels() -> [Self; 3] {
        let named = |name: &str, pick: fn(f64, f64) -> f64| Self::new(name.to_owned(), pick);
        [named("x", |x, _| x), named("y", |y, _| y), named("z", |_, z| z)]
    }

    /// `sign` times this term at the negated levels. It has no text.
    pub fn mirrored(&self, sign: f64) -> Self {
        let inner = self.clone();
        Self::new(String::new(), move |y, z| sign * inner.at(-y, -z))
    }

    pub fn call(&self, name: &str) -> Self {
        let function = match name {
            "exp" => f64::exp,
            "log" => f64::ln,
            "sqrt" => f64::sqrt,
            "abs" => f64::abs,
            "sin" => f64::sin,
            "cos" => f64::cos,
            "tanh" => f64::tanh,
            "cosh" => f64::cosh,
            "ceil" => f64::ceil,
            "atan" => f64::atan,
            "erf" => |x| rug::Float::with_val(53, f64::clamp(x, -7.0, 7.0)).erf().to_f64(),
            _ => panic!("no function {name}"),
        };
        let inner = self.clone();
        Self::new(format!("{name}({})", self.text), move |y, z| function(inner.at(y, z)))
    }
}

impl Default for Term {
    fn default() -> Self {
        0.0.into()
    }
}

impl From<f64> for Term {
    fn from(value: f64) -> Self {
        Self::new(format!("({value})"), move |_, _| value)
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $symbol:tt) => {
        impl<T: Into<Term>> std::ops::$name<T> for Term {
            type Output = Term;
            fn $method(self, other: T) -> Term {
                let other = other.into();
                let text = format!("({} {} {})", self.text, stringify!($symbol), other.text);
                self.join(text, other, |a, b| a $symbol b)
            }
        }

        impl<T: Into<Term>> std::ops::$name<T> for &Term {
            type Output = Term;
            fn $method(self, other: T) -> Term {
                self.clone() $symbol other
            }
        }
    };
}

operator!(Add, add, +);
operator!(Sub, sub, -);
operator!(Mul, mul, *);
operator!(Div, div, /);
