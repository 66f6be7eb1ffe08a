//! Formulas in the form in which a paper would print them.

use std::collections::BTreeMap;

use rug::Rational;

use super::factor::exponent_of_e;
use super::quotient::Quotient;
use super::terms::{Terms, degree, is_long_sum, is_special, powers, value_at, varies};
use super::tree::{call, negated_termwise, product, sum};
use crate::expr::{Expr, Func, Node};
use crate::number::Signs;
use crate::syntax::{Ast, Function, Relation, Role};

/// The factors above and below a fraction's bar.
#[derive(Default)]
struct Fraction([Vec<Ast>; 2]);

impl Fraction {
    fn add(&mut self, base: &Expr, exponent: &Expr) {
        let below = exponent
            .number()
            .is_some_and(|n| *n < 0 && *n.denom() <= 2 && (n.is_integer() || *n.numer() == -1));
        let exponent = if below { -exponent } else { exponent.clone() };
        self.0[usize::from(below)].push(match base.node() {
            Node::E => natural_power(&exponent),
            _ if exponent.is_literal_one() => single(base),
            _ if exponent == Expr::half() => call(Function::Sqrt, inner(base)),
            _ => Ast::Power(Box::new(single(base)), Box::new(power(&exponent))),
        });
    }

    /// Adds factors in a fixed order, with the square roots of positive constants under one sign.
    fn extend(&mut self, factors: Vec<(Expr, Expr)>) {
        let is_root = |(base, exponent): &(Expr, Expr)| {
            base.signs() == Signs::POSITIVE
                && !varies(base)
                && !matches!(base.node(), Node::E)
                && exponent.number().is_some_and(|n| n.clone().abs() == Rational::from((1, 2)))
        };
        let (roots, mut factors): (Vec<_>, Vec<_>) = factors.into_iter().partition(is_root);
        match roots.len() {
            0 | 1 => factors.extend(roots),
            _ => {
                let squares = roots.iter().map(|(base, exponent)| base.pow(&(exponent + exponent)));
                self.0[0].push(call(Function::Sqrt, inner(&Expr::product(squares))));
            }
        }
        if factors.len() > 1 {
            factors.sort_by_cached_key(|(base, exponent)| {
                let rank = match base.node() {
                    _ if is_special(base) => 4,
                    Node::Call(..) => 3,
                    Node::E => 2,
                    _ => u8::from(is_long_sum(base)),
                };
                (varies(base) || varies(exponent), rank, base.to_string())
            });
        }
        factors.iter().for_each(|(base, exponent)| self.add(base, exponent));
    }

    /// With `beside` after the fraction, or on top of it if nothing else is there.
    fn finish(self, negative: bool, beside: Vec<Ast>) -> Ast {
        let [mut above, below] = self.0;
        let mut beside = beside;
        if above.is_empty() {
            above = std::mem::take(&mut beside);
        }
        let mut factors: Vec<_> = above.into_iter().map(|part| (Role::Factor, part)).collect();
        if factors.is_empty() {
            factors.push((Role::Factor, 1.into()));
        }
        factors.extend((!below.is_empty()).then(|| (Role::Divisor, product(below))));
        factors.extend(beside.into_iter().map(|part| (Role::Factor, part)));
        let whole = if factors.len() == 1 { factors.remove(0).1 } else { Ast::Product(factors) };
        if negative { Ast::Neg(Box::new(whole)) } else { whole }
    }

    fn of(quotient: &Quotient) -> Self {
        let mut fraction = Self::default();
        let (above, below) = quotient.number.clone().abs().into_numer_denom();
        for (side, number) in fraction.0.iter_mut().zip([above, below]) {
            side.extend((number != 1).then(|| Ast::Number(number.into())));
        }
        let mut merged: BTreeMap<Expr, Expr> = BTreeMap::new();
        for (atom, n) in &quotient.factors {
            for (base, exponent) in powers(atom) {
                let sum = merged.entry(base).or_insert_with(|| Expr::int(0));
                *sum = &*sum + exponent * Expr::int(*n);
            }
        }
        let shared = take_shared_power(&mut merged);
        fraction.extend(merged.into_iter().filter(|(_, power)| !power.is_literal_zero()).collect());
        fraction.0[0].extend(shared);
        fraction
    }
}

/// e to a power, or c^u if that power is u log(c) for a constant c.
fn natural_power(exponent: &Expr) -> Ast {
    let as_typed = powers(exponent).into_iter().find_map(|(factor, power)| match factor.node() {
        Node::Call(Func::Log, base) if power.is_literal_one() && !varies(base) => {
            Some(Ast::Power(Box::new(single(base)), Box::new(inner(&(exponent / &factor)))))
        }
        _ => None,
    });
    as_typed.unwrap_or_else(|| call(Function::Exp, inner(exponent)))
}

/// Takes out positive constants raised to multiples of one symbolic exponent, as a single power.
fn take_shared_power(factors: &mut BTreeMap<Expr, Expr>) -> Option<Ast> {
    let symbolic = factors.iter().filter(|(base, power)| {
        power.number().is_none()
            && base.signs() == Signs::POSITIVE
            && !varies(base)
            && !matches!(base.node(), Node::E)
    });
    let parts: Vec<(Expr, Expr, Rational)> = symbolic
        .filter_map(|(base, power)| {
            let mut terms = power.terms().into_iter().filter(|(term, _)| !term.is_literal_one());
            let (term, multiple) = terms.next().filter(|_| terms.next().is_none())?;
            Some((base.clone(), term, multiple))
        })
        .collect();
    let (_, term, least) = parts
        .iter()
        .min_by_key(|(base, _, multiple)| (multiple.clone().abs(), base.number().is_some()))?;
    let group: Vec<_> = parts.iter().filter(|(_, other, _)| other == term).collect();
    (group.len() > 1).then_some(())?;
    let bases = group.iter().map(|(base, _, multiple)| {
        factors.entry(base.clone()).and_modify(|power| *power = &*power - term.scaled(multiple));
        base.pow(&Expr::rational(multiple.clone() / least))
    });
    Some(Ast::Power(Box::new(inner(&Expr::product(bases))), Box::new(power(&term.scaled(least)))))
}

/// A coefficient times a function. If `inline`, the function stands above the bar.
fn term(coefficient: &Expr, function: &Expr, inline: bool) -> Ast {
    let (mut quotient, mut function) = (Quotient::of(coefficient), function.clone());
    let has_e = |expr: &Expr| !exponent_of_e(expr).is_literal_zero();
    if has_e(&function) {
        for (constant, n) in quotient.factors.extract_if(.., |atom, _| has_e(atom)) {
            function = function * constant.powi(n);
        }
    }
    let (mut fraction, mut of_function) = (Fraction::of(&quotient), Fraction::default());
    of_function.extend(powers(&function));
    let [mut beside, below] = of_function.0;
    if inline || !below.is_empty() {
        fraction.0[0].append(&mut beside);
    }
    fraction.0[1].extend(below);
    fraction.finish(quotient.number.is_negative(), beside)
}

/// A coefficient times a bracket.
fn scaled(coefficient: &Expr, bracket: Ast) -> Ast {
    let quotient = Quotient::of(coefficient);
    Fraction::of(&quotient).finish(quotient.number.is_negative(), vec![bracket])
}

/// A sum term by term, with what is added before what is taken away.
fn flat(expr: &Expr, number_first: bool) -> Ast {
    let mut terms: Vec<(bool, bool, Ast)> = (expr.terms().iter())
        .map(|(part, number)| {
            let ast = term(&part.scaled(number), &Expr::int(1), true);
            (number.is_negative(), part.is_literal_one() != number_first, ast)
        })
        .collect();
    terms.sort_by_cached_key(|(negative, late, ast)| {
        let text = ast.to_string();
        (*negative, *late, text.trim_start_matches(|c: char| !c.is_alphabetic()).to_owned())
    });
    sum(terms.into_iter().map(|(.., ast)| ast))
}

fn has_no_bracket(sum: &Expr) -> bool {
    !sum.terms().iter().flat_map(|(term, _)| powers(term)).any(|(base, _)| is_long_sum(&base))
}

fn power(exponent: &Expr) -> Ast {
    let expanded = exponent.expand();
    if has_no_bracket(&expanded) {
        return flat(&expanded, true);
    }
    // The number stays apart, so that neighbouring powers are seen to be so.
    let (number, rest): (Vec<_>, Vec<_>) =
        expanded.terms().into_iter().partition(|(term, _)| term.is_literal_one());
    sum([inner(&Expr::combination(rest)), inner(&Expr::combination(number))])
}

/// One factor.
fn single(expr: &Expr) -> Ast {
    match expr.node() {
        Node::Sum(_) if !varies(expr) => flat(expr, false),
        Node::Sum(_) | Node::Product(_) => inner(expr),
        Node::E => call(Function::Exp, 1.into()),
        Node::Call(function, argument) => {
            let function = match function {
                Func::Log => Function::Log,
                Func::Sin => Function::Sin,
                Func::Cos => Function::Cos,
                Func::Atan => Function::Atan,
                Func::Erfc => Function::Erfc,
                Func::Floor => Function::Floor,
                Func::Gamma => Function::Gamma,
                Func::Quantile => Function::Quantile,
            };
            call(function, inner(argument))
        }
        Node::Max(a, b) if (a + b).is_literal_zero() => match inner(a) {
            Ast::Neg(_) => call(Function::Abs, inner(b)),
            argument => call(Function::Abs, argument),
        },
        Node::Max(a, b) => Ast::Max(vec![inner(a), inner(b)]),
        Node::If(condition, a, b) => {
            Ast::If(Relation::Less, Box::new([inner(condition), 0.into(), tidy(a), tidy(b)]))
        }
        _ => expr.to_ast(),
    }
}

/// Falling powers of x, then other functions, then the constant.
fn sorted(terms: &Terms) -> Vec<(&Expr, &Expr)> {
    let mut terms: Vec<_> = terms.0.iter().collect();
    if terms.len() > 1 {
        terms.sort_by_cached_key(|(function, _)| match degree(function) {
            _ if function.is_literal_one() => (3, Rational::new(), String::new()),
            Some(power) if power.number().is_some() => {
                (0, -power.number().cloned().unwrap_or_default(), String::new())
            }
            other => (1 + u8::from(other.is_none()), Rational::new(), function.to_string()),
        });
    }
    terms
}

fn collected(expr: &Expr, inline: bool) -> Ast {
    let terms = Terms::of(expr);
    let mut parts: Vec<Ast> = (sorted(&terms).into_iter())
        .map(|(function, coefficient)| match function.is_literal_one() {
            true => constant(coefficient),
            // A sum that was too long to multiply out.
            false if is_long_sum(function) => scaled(coefficient, function.to_ast()),
            false => term(coefficient, function, inline),
        })
        .collect();
    if let [Ast::Neg(_), second] = &parts[..]
        && !matches!(second, Ast::Neg(_))
    {
        parts.swap(0, 1);
    }
    sum(parts)
}

fn shorter(a: Ast, b: Ast) -> Ast {
    if b.nodes().count() < a.nodes().count() { b } else { a }
}

/// A constant as one fraction, or as a sum if that is shorter.
fn constant(expr: &Expr) -> Ast {
    let whole = term(expr, &Expr::int(1), true);
    let expanded = expr.expand();
    if is_long_sum(&expanded) && has_no_bracket(&expanded) {
        return shorter(flat(&expanded, false), whole);
    }
    whole
}

/// A formula inside a function or a bracket.
fn inner(expr: &Expr) -> Ast {
    collected(expr, true)
}

/// A formula as a sum of coefficients times functions.
pub fn tidy(expr: &Expr) -> Ast {
    collected(expr, false)
}

/// As [`tidy`], or in factors if that is much shorter.
pub fn compact(expr: &Expr) -> Ast {
    let spread = tidy(expr);
    if !matches!(spread, Ast::Sum(_)) {
        return spread;
    }
    let whole = if is_long_sum(expr) { Terms::of(expr).sum() } else { expr.clone() };
    let factored = term(&whole, &Expr::int(1), true);
    if 4 * factored.nodes().count() < 3 * spread.nodes().count() { factored } else { spread }
}

/// The sum, over the terms c f(x) of `expr` that are not constant, of c times the bracket that
/// `bracket` makes of f.
pub fn bracketed(expr: &Expr, mut bracket: impl FnMut(&Expr) -> Option<Ast>) -> Ast {
    let terms = Terms::of(expr).without_constant();
    sum(sorted(&terms).into_iter().map(|(function, coefficient)| match bracket(function) {
        Some(bracket) => scaled(coefficient, bracket),
        None => term(coefficient, function, false),
    }))
}

/// As [`tidy`], with each function f(x) written f(x) - f(point), as in the paper's (4.2), unless
/// that is the longer form at a point other than 0 and 1.
pub fn anchored(expr: &Expr, point: &Expr) -> Ast {
    let differences = differences(expr, point);
    match point.integer() {
        Some(0 | 1) => differences,
        _ => shorter(differences, tidy(expr)),
    }
}

fn differences(expr: &Expr, point: &Expr) -> Ast {
    let terms = Terms::of(expr);
    let mut rest = terms.0.get(&Expr::int(1)).cloned().unwrap_or_else(|| Expr::int(0));
    let varying = bracketed(expr, |function| {
        // A product such as x^2 log(x + 1) reads better without its value beside it.
        (powers(function).len() == 1).then_some(())?;
        let value = value_at(function, point).filter(|value| !varies(value))?.expand();
        rest = &rest + terms.0.get(function)? * &value;
        (!value.is_literal_zero()).then(|| sum([inner(function), negated_termwise(inner(&value))]))
    });
    if rest.is_identically_zero() { varying } else { sum([varying, constant(&rest)]) }
}
