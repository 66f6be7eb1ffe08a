//! Replacing parts of a tree.

use super::Ast;

/// `ast` with each part for which `change` has a value replaced.
pub fn rewrite(ast: &Ast, change: &dyn Fn(&Ast) -> Option<Ast>) -> Ast {
    let one = |part: &Ast| rewrite(part, change);
    let all = |parts: &[Ast]| parts.iter().map(one).collect();
    change(ast).unwrap_or_else(|| match ast {
        Ast::Number(_) | Ast::Name(_) | Ast::Pi | Ast::E | Ast::Infinity => ast.clone(),
        Ast::Neg(inner) => Ast::Neg(Box::new(one(inner))),
        Ast::Sum(terms) => Ast::Sum(all(terms)),
        Ast::Product(factors) => {
            Ast::Product(factors.iter().map(|(role, part)| (*role, one(part))).collect())
        }
        Ast::Power(base, exponent) => Ast::Power(Box::new(one(base)), Box::new(one(exponent))),
        Ast::Call(function, argument) => Ast::Call(*function, Box::new(one(argument))),
        Ast::Min(parts) => Ast::Min(all(parts)),
        Ast::Max(parts) => Ast::Max(all(parts)),
        Ast::If(relation, parts) => Ast::If(*relation, Box::new(parts.each_ref().map(one))),
    })
}
