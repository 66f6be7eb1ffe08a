//! The cost of one order, where its size may sit on a break of a tariff.

use crate::model::floats::{Values, constant};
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
    let ties = |a: f64, b: f64| (a - b).abs() <= TIE * blur.clamp(1.0, 1e4) * a.abs().max(b.abs());
    formula.rewritten(&|part| match part {
        Ast::If(relation, parts) => {
            let parts = parts.each_ref().map(inner);
            let is_strict = matches!(relation, Relation::Less | Relation::Greater);
            Some(match ties(constant(&parts[0], values), constant(&parts[1], values)) {
                true => parts[if is_strict { 3 } else { 2 }].clone(),
                false => Ast::If(*relation, Box::new(parts)),
            })
        }
        Ast::Call(function @ (Function::Floor | Function::Ceil), argument) => {
            let argument = inner(argument);
            let value = constant(&argument, values);
            Some(match ties(value, value.round()) {
                true => Ast::Number((value.round() as i64).into()),
                false => Ast::Call(*function, Box::new(argument)),
            })
        }
        _ => None,
    })
}
