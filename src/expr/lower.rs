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
/// The bound on the argument of the gamma function.
const GAMMA_LIMIT: i32 = 1_000;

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
    pub hazard: Hazard,
}

/// A way for a formula to be undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    Division,
    Root,
    Logarithm,
    /// A power whose exponent is not a rational number.
    Power,
}

impl Hazard {
    /// Whether meeting it certainly leaves the formula undefined. The exponent of a power may yet be
    /// a whole number, which would allow a negative base.
    pub fn is_fatal(self) -> bool {
        self != Self::Power
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Division => "a division by zero",
            Self::Root => "a root of a negative number",
            Self::Logarithm => "the logarithm of a number that is not positive",
            Self::Power => "a power of a number that is not positive",
        }
    }
}

/// A formula, which is defined wherever its requirements hold. Each requirement is itself
/// defined wherever the earlier ones hold.
#[derive(Clone, Debug)]
pub struct Formula {
    pub value: Expr,
    pub requirements: Vec<Requirement>,
}

/// A formula that may be plus infinity.
#[derive(Clone, Debug)]
pub struct Extended {
    /// Its value where that is finite. Elsewhere the value means nothing.
    pub finite: Formula,
    /// 1 where it is infinite, and 0 elsewhere.
    pub infinite: Expr,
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

    /// Checks that `part` holds a value between two constants, the first below the second.
    pub fn check_meets(&self, part: &Interval<Big>, lo: &Ast, hi: &Ast) -> Result<(), Fault> {
        let meets = self.enclose(lo)?.hi() <= part.hi() && part.lo() <= self.enclose(hi)?.lo();
        meets.then_some(()).ok_or_else(|| Fault("this box may lie outside the ranges".into()))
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
        for Requirement { formula, allowed, hazard } in &requirements {
            let signs = if formula.is_constant() { self.ranges.signs(formula) } else { Signs::ANY };
            if !signs.within(*allowed) {
                let verb = if signs.meets(*allowed) { "may be" } else { "is" };
                return Err(Fault(format!("this constant {verb} undefined: {}", hazard.name())));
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
        let needs = &mut Vec::new();
        self.signed(formula, 1, needs).or_else(|_| self.signed(formula, -1, needs)).map(drop)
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

    /// Checks that a function of constants has one, inside its limits for all parameter values.
    fn check_argument(&self, function: Function, argument: &Expr) -> Result<(), Fault> {
        let (top, words) = match function {
            Function::Gamma => (GAMMA_LIMIT, "the limit of "),
            Function::Quantile => (1, ""),
            _ => return Ok(()),
        };
        let is_positive = |constant: &Expr| self.ranges.signs(constant) == Signs::POSITIVE;
        let room = Expr::int(top) - argument;
        if argument.is_constant() && is_positive(argument) && is_positive(&room) {
            return Ok(());
        }
        Err(Fault(format!("{} takes a constant between 0 and {words}{top}", function.name())))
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
            Ast::Infinity => return Err(misplaced_infinity()),
            Ast::Neg(inner) => -self.lower(inner, needs)?,
            Ast::Sum(terms) => Expr::sum(within_bits(all(terms)?, |n| {
                u64::from(n.denom().significant_bits()) - 1
            })?),
            Ast::Max(parts) => greatest(&all(parts)?),
            Ast::Min(parts) => least(&all(parts)?),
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
            Ast::Call(function, argument) => {
                let argument = self.lower(argument, needs)?;
                self.check_argument(*function, &argument)?;
                call(*function, &argument, needs)?
            }
            Ast::If(relation, parts) => {
                let (condition, [negative, elsewhere]) =
                    self.branches(*relation, parts, needs, |part, needs| self.lower(part, needs))?;
                Expr::branch(&condition, negative, elsewhere)
            }
        };
        within_size(value)
    }

    /// The condition of an `if`, with the branch where it is negative and the branch elsewhere.
    /// Each branch's requirements are confined to where it applies.
    fn branches<T>(
        &self,
        relation: Relation,
        [left, right, then, otherwise]: &[Ast; 4],
        needs: &mut Vec<Requirement>,
        lower: impl Fn(&Ast, &mut Vec<Requirement>) -> Result<T, Fault>,
    ) -> Result<(Expr, [T; 2]), Fault> {
        let difference = self.lower(left, needs)? - self.lower(right, needs)?;
        let (condition, negative, elsewhere) = match relation {
            Relation::Less => (difference, then, otherwise),
            Relation::GreaterOrEqual => (difference, otherwise, then),
            Relation::Greater => (-difference, then, otherwise),
            Relation::LessOrEqual => (-difference, otherwise, then),
        };
        let start = needs.len();
        let negative = lower(negative, needs)?;
        let middle = needs.len();
        let elsewhere = lower(elsewhere, needs)?;
        for (index, need) in needs.iter_mut().enumerate().skip(start) {
            let (required, one) = (need.formula.clone(), Expr::int(1));
            let (a, b) = if index < middle { (required, one) } else { (one, required) };
            need.formula = Expr::branch(&condition, a, b);
        }
        Ok((condition, [negative, elsewhere]))
    }

    /// A formula that may be plus infinity.
    pub fn extended(&self, formula: &Ast) -> Result<Extended, Fault> {
        let mut requirements = Vec::new();
        let Parts { value, infinite } = self.signed(formula, 1, &mut requirements)?;
        Ok(Extended { finite: Formula { value, requirements }, infinite })
    }

    /// `sign` times a formula, where that product may be plus infinity.
    fn signed(&self, ast: &Ast, sign: i32, needs: &mut Vec<Requirement>) -> Result<Parts, Fault> {
        let mut all = |parts: &[Ast]| {
            parts.iter().map(|part| self.signed(part, sign, needs)).collect::<Result<Vec<_>, _>>()
        };
        let may_be_infinite = ast.nodes().any(|(node, _)| *node == Ast::Infinity);
        let Parts { value, infinite } = match (ast, sign) {
            _ if !may_be_infinite => {
                Parts { value: self.lower(ast, needs)? * Expr::int(sign), infinite: Expr::int(0) }
            }
            (Ast::Infinity, 1) => Parts { value: Expr::int(0), infinite: Expr::int(1) },
            (Ast::Neg(inner), _) => self.signed(inner, -sign, needs)?,
            (Ast::Sum(terms), _) => {
                Parts::joined(&all(terms)?, |values| Expr::sum(values.to_vec()))
            }
            (Ast::Max(parts), 1) | (Ast::Min(parts), -1) => Parts::joined(&all(parts)?, greatest),
            (Ast::Min(parts) | Ast::Max(parts), _) => Parts::least(&all(parts)?),
            (Ast::If(relation, parts), _) => {
                let lower = |part: &Ast, needs: &mut _| self.signed(part, sign, needs);
                let known = needs.len();
                let (condition, [a, b]) = self.branches(*relation, parts, needs, lower)?;
                // A limit on one level leaves the value whole, if that is defined beyond it.
                let is_limit =
                    condition.uses(Var::Y) != condition.uses(Var::Z) && needs.len() == known;
                let value = match [&a, &b].map(|part| is_limit && part.infinite.is_literal_one()) {
                    [true, _] => b.value,
                    [_, true] => a.value,
                    _ => Expr::branch(&condition, a.value, b.value),
                };
                Parts { value, infinite: Expr::branch(&condition, a.infinite, b.infinite) }
            }
            _ => return Err(misplaced_infinity()),
        };
        Ok(Parts { value: within_size(value)?, infinite: within_size(infinite)? })
    }
}

/// An [`Extended`] without its requirements.
struct Parts {
    value: Expr,
    infinite: Expr,
}

impl Parts {
    /// A combination that is infinite where any of its parts is.
    fn joined(parts: &[Self], combine: impl Fn(&[Expr]) -> Expr) -> Self {
        let (values, flags): (Vec<_>, Vec<_>) =
            parts.iter().map(|part| (part.value.clone(), part.infinite.clone())).unzip();
        Self { value: combine(&values), infinite: greatest(&flags) }
    }

    /// The least part. One that is infinite yields to the greatest of the values.
    fn least(parts: &[Self]) -> Self {
        let top = Self::joined(parts, greatest).value;
        let value = |part: &Self| Expr::branch(&-&part.infinite, top.clone(), part.value.clone());
        let (values, flags): (Vec<_>, Vec<_>) =
            parts.iter().map(|part| (value(part), part.infinite.clone())).unzip();
        Self { value: least(&values), infinite: least(&flags) }
    }
}

fn misplaced_infinity() -> Fault {
    Fault("inf may only be a whole branch of the cost of an order".into())
}

fn within_size(value: Expr) -> Result<Expr, Fault> {
    if value.size() > SIZE_LIMIT {
        return Err(Fault(format!("written out, this passes the limit of {SIZE_LIMIT} terms")));
    }
    Ok(value)
}

fn least(parts: &[Expr]) -> Expr {
    -greatest(&parts.iter().map(|part| -part).collect::<Vec<_>>())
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
        _ if let Some(tree) = super::envelope::of_lines(parts) => tree,
        _ => greatest(&parts[..parts.len() / 2]).greater(&greatest(&parts[parts.len() / 2..])),
    }
}

fn require(needs: &mut Vec<Requirement>, formula: &Expr, allowed: Signs, hazard: Hazard) {
    if !formula.signs().within(allowed) {
        needs.push(Requirement { formula: formula.clone(), allowed, hazard });
    }
}

fn power(base: &Expr, exponent: &Expr, needs: &mut Vec<Requirement>) -> Result<Expr, Fault> {
    if matches!(base.node(), Node::E) {
        return Ok(exponent.exp());
    }
    let Some(number) = exponent.number() else {
        let positive = exponent.is_constant() && exponent.signs() == Signs::POSITIVE;
        let allowed = if positive { Signs::NON_NEGATIVE } else { Signs::POSITIVE };
        require(needs, base, allowed, Hazard::Power);
        return Ok(base.pow(exponent));
    };
    if number.clone().abs() > EXPONENT_LIMIT {
        return Err(Fault(format!("an exponent passes the limit of {EXPONENT_LIMIT}")));
    }
    if (bits(&base.factors().0) - 1) as f64 * number.to_f64().abs() > POWER_BITS as f64 / 2.0 {
        return Err(too_many_bits());
    }
    if !number.is_integer() {
        require(needs, base, Signs::NON_NEGATIVE, Hazard::Root);
    }
    if number.is_negative() {
        require(needs, base, Signs::NON_ZERO, Hazard::Division);
    }
    Ok(base.pow(exponent))
}

fn call(function: Function, u: &Expr, needs: &mut Vec<Requirement>) -> Result<Expr, Fault> {
    let one = Expr::int(1);
    Ok(match function {
        Function::Exp => u.exp(),
        Function::Log => {
            require(needs, u, Signs::POSITIVE, Hazard::Logarithm);
            u.log()
        }
        Function::Sqrt => power(u, &Expr::half(), needs)?,
        Function::Abs => u.abs(),
        Function::Sin => Expr::call(Func::Sin, u),
        Function::Cos => Expr::call(Func::Cos, u),
        Function::Atan => Expr::call(Func::Atan, u),
        Function::Erfc => Expr::call(Func::Erfc, u),
        Function::Erf => one - Expr::call(Func::Erfc, u),
        Function::Gamma => Expr::call(Func::Gamma, u),
        Function::Quantile => Expr::call(Func::Quantile, u),
        Function::Floor => Expr::call(Func::Floor, u),
        Function::Ceil => -Expr::call(Func::Floor, &-u),
        Function::Sinh => (u.exp() - (-u).exp()) * Expr::half(),
        Function::Cosh => (u.exp() + (-u).exp()) * Expr::half(),
        Function::Tanh => &one - Expr::int(2) / ((u + u).exp() + &one),
    })
}
