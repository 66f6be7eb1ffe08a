//! Cutting a span at the kinks of a formula.

use super::chart::{Item, chart};
use crate::expr::{Expr, Node};
use crate::kernel::context::{Context, Span, Spot};
use crate::number::Signs;

/// The most kinked terms in a sum that are resolved one at a time.
const FEW: usize = 4;

/// Pieces alternate open and closed, and begin and end with an open one.
#[derive(Clone, Debug)]
pub enum Piece {
    /// The formula on this span. It still has kinks where they could not be located.
    Open(Span, Expr),
    /// A spot where branches may switch.
    Closed(Spot, Option<Switch>),
}

/// A condition that crosses zero exactly once in a spot.
#[derive(Clone, Debug)]
pub struct Switch {
    pub condition: Expr,
    /// The formula to the left and to the right of the crossing.
    pub sides: [Expr; 2],
    /// The formula at the crossing. It is neither side where two branches test opposite signs.
    pub tie: Expr,
}

/// The first condition that applies throughout and has no kink of its own.
fn first_condition(formula: &Expr) -> Option<Expr> {
    if let Some((condition, ..)) = formula.switch() {
        return first_condition(&condition)
            .or(Some(condition))
            .filter(|condition| !condition.is_kinked());
    }
    let mut found = None;
    formula.node().for_each_child(|child| {
        if found.is_none() && child.is_kinked() {
            found = first_condition(child);
        }
    });
    found
}

/// `formula` where `condition` has the given signs.
fn resolve(formula: &Expr, condition: &Expr, signs: Signs) -> Expr {
    if !formula.is_kinked() {
        return formula.clone();
    }
    if let Some((own, negative, otherwise)) = formula.switch() {
        let own_signs = match () {
            () if own == *condition => signs,
            () if own == -condition => signs.negated(),
            () => Signs::ANY,
        };
        let ties = if matches!(formula.node(), Node::Max(..)) {
            Signs::NON_POSITIVE
        } else {
            Signs::NEGATIVE
        };
        if own_signs.within(Signs::NON_NEGATIVE) {
            return resolve(otherwise, condition, signs);
        } else if own_signs.within(ties) {
            return resolve(negative, condition, signs);
        }
    }
    formula.map(|child| resolve(child, condition, signs))
}

/// Cuts one open piece at the roots of its first condition. Each new piece comes with whether it
/// can be cut further.
fn cut(context: &Context, span: &Span, formula: &Expr) -> Option<Vec<(Piece, bool)>> {
    let condition = first_condition(formula)?;
    let items = chart(context, &condition, span, Signs::ANY).ok()?;
    let resolved = |item: &Item| match item {
        Item::Open(_, signs) => resolve(formula, &condition, *signs),
        Item::Closed(..) => formula.clone(),
    };
    let parts: Vec<Expr> = items.iter().map(resolved).collect();
    let piece = |(index, item): (usize, Item)| match item {
        Item::Open(span, _) => (Piece::Open(span, parts[index].clone()), parts[index] != *formula),
        Item::Closed(spot, single) => {
            let switch = single.then(|| Switch {
                condition: condition.clone(),
                sides: [parts[index - 1].clone(), parts[index + 1].clone()],
                tie: resolve(formula, &condition, Signs::ZERO),
            });
            (Piece::Closed(spot, switch), false)
        }
    };
    Some(items.into_iter().enumerate().map(piece).collect())
}

/// A long sum with each term replaced by its branch, if it keeps to one on `span`. One cut at a time
/// would rebuild the sum for every such term.
fn settled(context: &Context, span: &Span, formula: &Expr) -> Expr {
    let Node::Sum(terms) = formula.node() else { return formula.clone() };
    if terms.iter().filter(|(term, _)| term.is_kinked()).count() <= FEW {
        return formula.clone();
    }
    formula.map(|term| match cut(context, span, term).as_deref() {
        Some([(Piece::Open(_, branch), _)]) => branch.clone(),
        _ => term.clone(),
    })
}

/// Cuts `span`, on which `formula` is defined, into pieces.
pub fn pieces(context: &Context, formula: &Expr, span: &Span) -> Vec<Piece> {
    let (mut done, mut todo) =
        (Vec::new(), vec![(Piece::Open(span.clone(), formula.clone()), true)]);
    while let Some((mut piece, open)) = todo.pop() {
        let affordable =
            done.len() + todo.len() < context.options.cells && !context.options.out_of_time();
        let parts = match &mut piece {
            Piece::Open(span, formula) if open && affordable => {
                *formula = settled(context, span, formula);
                cut(context, span, formula)
            }
            _ => None,
        };
        match parts {
            Some(parts) => todo.extend(parts.into_iter().rev()),
            None => done.push(piece),
        }
    }
    done
}
