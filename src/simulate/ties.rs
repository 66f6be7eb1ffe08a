//! The cost of one order, where its size may sit on a break of a tariff.

use super::formula::{Values, constant};
use crate::syntax::{Ast, Function, Relation};

/// Two sides that differ by less than this share of the levels are taken to be equal. A certified
/// level is known no better, and rounding alone must not decide which tier applies.
const TIE: f64 = 1e-9;

/// c1(y, z), with the parameters at `values`.
pub fn order_cost(ordering: &Ast, values: &Values, y: f64, z: f64) -> f64 {
    let mut values = values.clone();
    values.extend([("y".to_owned(), y), ("z".to_owned(), z)]);
    constant(&settled(ordering, &values, y.abs().max(z.abs()) / (z - y).abs()), &values)
}

/// A formula with each near tie made exact. `blur` is how much a difference of levels magnifies
/// their errors.
fn settled(formula: &Ast, values: &Values, blur: f64) -> Ast {
    let inner = |part: &Ast| settled(part, values, blur);
    let all = |parts: &[Ast]| parts.iter().map(inner).collect();
    let ties = |a: f64, b: f64| (a - b).abs() <= TIE * blur.clamp(1.0, 1e4) * a.abs().max(b.abs());
    match formula {
        Ast::If(relation, parts) => {
            let parts = parts.each_ref().map(inner);
            let is_strict = matches!(relation, Relation::Less | Relation::Greater);
            match ties(constant(&parts[0], values), constant(&parts[1], values)) {
                true => parts[if is_strict { 3 } else { 2 }].clone(),
                false => Ast::If(*relation, Box::new(parts)),
            }
        }
        Ast::Call(function, argument) => {
            let argument = inner(argument);
            let value = constant(&argument, values);
            match matches!(function, Function::Floor | Function::Ceil) && ties(value, value.round())
            {
                true => Ast::Number((value.round() as i64).into()),
                false => Ast::Call(*function, Box::new(argument)),
            }
        }
        Ast::Neg(part) => Ast::Neg(Box::new(inner(part))),
        Ast::Sum(terms) => Ast::Sum(all(terms)),
        Ast::Product(factors) => {
            Ast::Product(factors.iter().map(|(role, part)| (*role, inner(part))).collect())
        }
        Ast::Power(base, exponent) => Ast::Power(Box::new(inner(base)), Box::new(inner(exponent))),
        Ast::Min(parts) => Ast::Min(all(parts)),
        Ast::Max(parts) => Ast::Max(all(parts)),
        Ast::Number(_) | Ast::Name(_) | Ast::Pi | Ast::E | Ast::Infinity => formula.clone(),
    }
}
