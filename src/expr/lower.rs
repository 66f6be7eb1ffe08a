//! From formulas as typed to simplified ones, with the requirements that make them defined.

use std::collections::HashMap;
use std::fmt;

use rug::Rational;

use super::power::{POWER_BITS, bits};
use super::{Expr, Func, Node, Ranges, Var};
use crate::number::{Big, Interval, Signs, with_precision};
use crate::statement::{Ast, Function, Relation, Role};

/// The most nodes that a formula may have once its parameters are written out.
const SIZE_LIMIT: u32 = 1_000_000;
/// The largest constant exponent.
const EXPONENT_LIMIT: i32 = 1_000_000;

/// Why a constant or a formula cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(pub(crate) String);

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// A sign that part of a formula must have for the formula to be defined.
#[derive(Clone, Debug)]
pub struct Requirement {
    /// Equal to 1 wherever the part sits in a branch that does not apply.
    pub formula: Expr,
    pub allowed: Signs,
    /// What goes wrong otherwise.
    pub failure: &'static str,
    /// Whether a failure certainly leaves the formula undefined.
    pub necessary: bool,
}

/// A formula, which is defined wherever its requirements hold. Each requirement is itself
/// defined wherever the earlier ones hold.
#[derive(Clone, Debug)]
pub struct Formula {
    pub value: Expr,
    pub requirements: Vec<Requirement>,
}

/// What the names in formulas stand for.
#[derive(Clone, Debug)]
pub struct Scope {
    names: HashMap<String, Expr>,
    pub ranges: Ranges,
}

impl Default for Scope {
    fn default() -> Self {
        Self::new()
    }
}

impl Scope {
    /// The variables x, y and z, of any sign.
    pub fn new() -> Self {
        let mut scope = Self { names: HashMap::new(), ranges: Ranges::default() };
        scope.set_variables(false);
        scope
    }

    /// Says whether x, y and z stand for positive values only.
    pub fn set_variables(&mut self, positive: bool) {
        for (name, var) in [("x", Var::X), ("y", Var::Y), ("z", Var::Z)] {
            self.define(name, Expr::var(var, positive));
        }
    }

    pub fn define(&mut self, name: &str, value: Expr) {
        self.names.insert(name.to_owned(), value);
    }

    /// Gives `name` the value of a constant.
    pub fn bind(&mut self, name: &str, value: &Ast) -> Result<(), Fault> {
        let value = self.constant(value)?;
        self.define(name, value);
        Ok(())
    }

    /// Makes `name` a symbol for any value in `range`.
    pub fn bind_interval(&mut self, name: &str, range: Interval<Big>) {
        self.define(name, Expr::parameter(name, range.certainly_positive()));
        self.ranges = self.ranges.with(name, range);
    }

    /// Makes `name` a symbol for any value between two constants.
    pub fn bind_range(&mut self, name: &str, lo: &Ast, hi: &Ast) -> Result<(), Fault> {
        if self.constant(lo)? == self.constant(hi)? {
            return self.bind(name, lo);
        }
        self.check_order(lo, hi)?;
        let range = self.enclose(lo)?.hull(&self.enclose(hi)?);
        self.bind_interval(name, range);
        Ok(())
    }

    /// Whether `part` certainly holds a value between two constants, the first below the second.
    pub fn meets_range(&self, part: &Interval<Big>, lo: &Ast, hi: &Ast) -> Result<bool, Fault> {
        Ok(self.enclose(lo)?.hi() <= part.hi() && part.lo() <= self.enclose(hi)?.lo())
    }

    fn enclose(&self, constant: &Ast) -> Result<Interval<Big>, Fault> {
        let constant = self.constant(constant)?;
        let range =
            with_precision(128, || self.ranges.value(&constant)).filter(Interval::is_finite);
        range.ok_or_else(|| Fault("this constant is past the size limit".into()))
    }

    /// A constant that is certainly defined.
    pub fn constant(&self, constant: &Ast) -> Result<Expr, Fault> {
        let Formula { value, requirements } = self.formula(constant)?;
        for Requirement { formula, allowed, failure, .. } in &requirements {
            let signs = if formula.is_constant() { self.ranges.signs(formula) } else { Signs::ANY };
            if !signs.within(*allowed) {
                let verb = if signs.meets(*allowed) { "may be" } else { "is" };
                return Err(Fault(format!("this constant {verb} undefined: {failure}")));
            }
        }
        if value.is_constant() {
            Ok(value)
        } else {
            Err(Fault("a constant cannot use x, y or z".into()))
        }
    }

    pub fn check_constant(&self, constant: &Ast) -> Result<(), Fault> {
        self.constant(constant).map(drop)
    }

    pub fn check_formula(&self, formula: &Ast) -> Result<(), Fault> {
        self.formula(formula).map(drop)
    }

    /// Checks that one constant is certainly below another.
    pub fn check_order(&self, lo: &Ast, hi: &Ast) -> Result<(), Fault> {
        match self.ranges.signs(&(self.constant(hi)? - self.constant(lo)?)) {
            Signs::POSITIVE => Ok(()),
            signs if signs.meets(Signs::POSITIVE) => {
                Err(Fault("the first end may not be below the second".into()))
            }
            _ => Err(Fault("the first end must be below the second".into())),
        }
    }

    pub fn formula(&self, formula: &Ast) -> Result<Formula, Fault> {
        let mut requirements = Vec::new();
        let value = self.lower(formula, &mut requirements)?;
        Ok(Formula { value, requirements })
    }

    fn lower(&self, ast: &Ast, needs: &mut Vec<Requirement>) -> Result<Expr, Fault> {
        let mut all = |parts: &[Ast]| {
            parts.iter().map(|part| self.lower(part, needs)).collect::<Result<Vec<_>, _>>()
        };
        let value = match ast {
            Ast::Number(value) => Expr::rational(value.clone()),
            Ast::Name(name) => self
                .names
                .get(name)
                .cloned()
                .ok_or_else(|| Fault(format!("unknown name {name}")))?,
            Ast::Pi => Expr::pi(),
            Ast::E => Expr::e(),
            Ast::Infinity => return Err(Fault("an infinite branch is not supported".into())),
            Ast::Neg(inner) => -self.lower(inner, needs)?,
            Ast::Sum(terms) => Expr::sum(within_bits(all(terms)?, |n| {
                u64::from(n.denom().significant_bits()) - 1
            })?),
            Ast::Max(parts) => greatest(&all(parts)?),
            Ast::Min(parts) => -greatest(&all(parts)?.iter().map(|part| -part).collect::<Vec<_>>()),
            Ast::Product(factors) => {
                let mut parts = Vec::new();
                for (role, factor) in factors {
                    let factor = self.lower(factor, needs)?;
                    parts.push(if *role == Role::Divisor {
                        power(&factor, &Expr::int(-1), needs)?
                    } else {
                        factor
                    });
                }
                Expr::product(within_bits(parts, |n| bits(n) - 1)?)
            }
            Ast::Power(base, exponent) => {
                power(&self.lower(base, needs)?, &self.lower(exponent, needs)?, needs)?
            }
            Ast::Call(function, argument) => call(*function, &self.lower(argument, needs)?, needs)?,
            Ast::If(relation, parts) => {
                let [left, right, then, otherwise] = &**parts;
                let difference = self.lower(left, needs)? - self.lower(right, needs)?;
                let (condition, negative, elsewhere) = match relation {
                    Relation::Less => (difference, then, otherwise),
                    Relation::GreaterOrEqual => (difference, otherwise, then),
                    Relation::Greater => (-difference, then, otherwise),
                    Relation::LessOrEqual => (-difference, otherwise, then),
                };
                let start = needs.len();
                let negative = self.lower(negative, needs)?;
                let middle = needs.len();
                let elsewhere = self.lower(elsewhere, needs)?;
                for (index, need) in needs.iter_mut().enumerate().skip(start) {
                    let (own, one) = (need.formula.clone(), Expr::int(1));
                    let (a, b) = if index < middle { (own, one) } else { (one, own) };
                    need.formula = Expr::branch(&condition, a, b);
                }
                Expr::branch(&condition, negative, elsewhere)
            }
        };
        if value.size() > SIZE_LIMIT {
            return Err(Fault(format!("written out, this passes the limit of {SIZE_LIMIT} terms")));
        }
        Ok(value)
    }
}

fn too_many_bits() -> Fault {
    Fault(format!("an exact number here passes the size limit of {POWER_BITS} bits"))
}

/// Refuses parts whose rational factors together are too long to combine.
fn within_bits(parts: Vec<Expr>, length: impl Fn(&Rational) -> u64) -> Result<Vec<Expr>, Fault> {
    let longest =
        |part: &Expr| part.terms().iter().map(|(_, factor)| length(factor)).max().unwrap_or(0);
    if parts.iter().map(longest).sum::<u64>() > 4 * POWER_BITS {
        Err(too_many_bits())
    } else {
        Ok(parts)
    }
}

/// A balanced tree of maxima.
fn greatest(parts: &[Expr]) -> Expr {
    match parts {
        [] => Expr::int(0),
        [only] => only.clone(),
        _ => greatest(&parts[..parts.len() / 2]).greater(&greatest(&parts[parts.len() / 2..])),
    }
}

fn require(
    needs: &mut Vec<Requirement>,
    formula: &Expr,
    allowed: Signs,
    failure: &'static str,
    necessary: bool,
) {
    if !formula.signs().within(allowed) {
        needs.push(Requirement { formula: formula.clone(), allowed, failure, necessary });
    }
}

fn power(base: &Expr, exponent: &Expr, needs: &mut Vec<Requirement>) -> Result<Expr, Fault> {
    if matches!(base.node(), Node::E) {
        return Ok(exponent.exp());
    }
    let Some(number) = exponent.number() else {
        // Such an exponent may still be a whole number, which would allow a negative base.
        let positive = exponent.is_constant() && exponent.signs() == Signs::POSITIVE;
        let allowed = if positive { Signs::NON_NEGATIVE } else { Signs::POSITIVE };
        require(needs, base, allowed, "a power of a number that is not positive", false);
        return Ok(base.pow(exponent));
    };
    if number.clone().abs() > EXPONENT_LIMIT {
        return Err(Fault(format!("an exponent passes the limit of {EXPONENT_LIMIT}")));
    }
    if (bits(&base.factors().0) - 1) as f64 * number.to_f64().abs() > POWER_BITS as f64 / 2.0 {
        return Err(too_many_bits());
    }
    if !number.is_integer() {
        require(needs, base, Signs::NON_NEGATIVE, "a root of a negative number", true);
    }
    if number.is_negative() {
        require(needs, base, Signs::NON_ZERO, "a division by zero", true);
    }
    Ok(base.pow(exponent))
}

fn call(function: Function, u: &Expr, needs: &mut Vec<Requirement>) -> Result<Expr, Fault> {
    let one = Expr::int(1);
    Ok(match function {
        Function::Exp => u.exp(),
        Function::Log => {
            require(
                needs,
                u,
                Signs::POSITIVE,
                "the logarithm of a number that is not positive",
                true,
            );
            u.log()
        }
        Function::Sqrt => power(u, &Expr::half(), needs)?,
        Function::Abs => u.abs(),
        Function::Sin => Expr::call(Func::Sin, u),
        Function::Cos => Expr::call(Func::Cos, u),
        Function::Atan => Expr::call(Func::Atan, u),
        Function::Erfc => Expr::call(Func::Erfc, u),
        Function::Erf => one - Expr::call(Func::Erfc, u),
        Function::Floor | Function::Ceil => {
            return Err(Fault(format!("{} is not supported", function.name())));
        }
        Function::Sinh => (u.exp() - (-u).exp()) * Expr::half(),
        Function::Cosh => (u.exp() + (-u).exp()) * Expr::half(),
        Function::Tanh => &one - Expr::int(2) / ((u + u).exp() + &one),
    })
}
