//! Formulas that come from a cost in pieces.

use super::tidy::tidy;
use super::tree::{name, negated_termwise, sum};
use crate::expr::{Expr, Scope, Var};
use crate::syntax::{Ast, Relation};

/// Whether a formula is infinite for every action.
fn is_forbidden(formula: &Ast) -> bool {
    match formula {
        Ast::Infinity => true,
        Ast::Neg(inner) => **inner == Ast::Infinity,
        Ast::If(_, parts) => parts[2..].iter().all(is_forbidden),
        _ => false,
    }
}

/// A formula with no infinity in it. If `formula` [`is_plain`], the two agree where that is finite.
pub fn where_allowed(formula: &Ast) -> Ast {
    formula.rewritten(&|part| match part {
        _ if is_forbidden(part) => Some(0.into()),
        Ast::If(_, parts) if is_forbidden(&parts[2]) => Some(where_allowed(&parts[3])),
        Ast::If(_, parts) if is_forbidden(&parts[3]) => Some(where_allowed(&parts[2])),
        _ => None,
    })
}

/// Whether no `min` or `max` could pass over an infinity, which would then forbid nothing.
pub fn is_plain(formula: &Ast) -> bool {
    let mut extrema = formula.nodes().filter(|(node, _)| matches!(node, Ast::Min(_) | Ast::Max(_)));
    extrema.all(|(extremum, _)| extremum.nodes().all(|(node, _)| *node != Ast::Infinity))
}

/// `formula` with each comparison on the size `high - low` written as `high - low < size`.
pub fn by_size(formula: &Ast, scope: &Scope, [high, low]: [&str; 2]) -> Ast {
    let value = |ast: &Ast| Some(scope.formula(ast).ok()?.value);
    let size = sum([name(high), negated_termwise(name(low))]);
    formula.rewritten(&|part| {
        let Ast::If(relation, parts) = part else { return None };
        let gap = value(&parts[0])? - value(&parts[1])?;
        let slope = gap.derivative(Var::Z) * Expr::int(if high == "z" { 1 } else { -1 });
        let rises = slope.number().filter(|slope| !slope.is_zero())?.is_positive();
        let limit = Some((value(&size)? - gap / slope).expand()).filter(Expr::is_constant)?;
        let relation = match (relation, rises) {
            (_, true) => *relation,
            (Relation::Less, _) => Relation::Greater,
            (Relation::LessOrEqual, _) => Relation::GreaterOrEqual,
            (Relation::Greater, _) => Relation::Less,
            (Relation::GreaterOrEqual, _) => Relation::LessOrEqual,
        };
        let [then, otherwise] = [2, 3].map(|branch| by_size(&parts[branch], scope, [high, low]));
        Some(Ast::If(relation, Box::new([size.clone(), tidy(&limit), then, otherwise])))
    })
}
