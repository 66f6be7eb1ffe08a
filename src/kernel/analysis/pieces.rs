//! Cutting a span at the kinks of a formula. See "Pieces" in `proofs/signs.md`.

use super::chart::{Item, chart};
use crate::expr::{Expr, Func, Node, Tape, Var};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::{Span, Spot};
use crate::kernel::tactics::{budgets, cuts};
use crate::number::{Big, Interval, Signs, with_precision};

/// Pieces cover their span from left to right. They alternate, and begin and end with an open one.
#[derive(Clone, Debug)]
pub enum Piece {
    /// The formula on this span. It still has the switches that could not be located.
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

/// An enclosure of a formula on a spot, with every branch that may apply there.
pub struct OnSpot {
    pub range: Option<Interval<Big>>,
    pub may_switch: bool,
}

pub fn on_spot(context: &Context, formula: &Expr, spot: &Spot) -> OnSpot {
    let tape = Tape::new(std::slice::from_ref(formula), &context.ranges);
    let (mut values, may_switch) =
        with_precision(192, || tape.values_and_kinks(&[spot.range(&context.ranges)]));
    OnSpot { range: values.pop().flatten(), may_switch }
}

/// Calls `wanted` on the switches and floors that are evaluated at every point and have no kink in
/// their conditions, until it gives something.
fn find_outermost<T>(formula: &Expr, wanted: &mut impl FnMut(&Expr) -> Option<T>) -> Option<T> {
    let condition = match formula.node() {
        Node::Call(Func::Floor, argument) => Some(argument.clone()),
        _ => formula.switch().map(|(condition, ..)| condition),
    };
    match condition {
        Some(condition) if condition.is_kinked() => find_outermost(&condition, wanted),
        Some(condition) if condition.uses(Var::Y) || condition.uses(Var::Z) => None,
        Some(_) => wanted(formula),
        None => {
            let mut found = None;
            formula.node().for_each_child(|child| {
                if found.is_none() && child.is_kinked() {
                    found = find_outermost(child, wanted);
                }
            });
            found
        }
    }
}

/// `formula` where `condition` has the given signs.
pub fn resolve(formula: &Expr, condition: &Expr, signs: Signs) -> Expr {
    if !formula.is_kinked() {
        return formula.clone();
    }
    if let Some((test, negative, otherwise)) = formula.switch() {
        let own_signs = match () {
            () if test == *condition => signs,
            () if test == -condition => signs.negated(),
            () => Signs::ANY,
        };
        // At a tie the two sides of a `max` are equal.
        let is_max = matches!(formula.node(), Node::Max(..));
        if own_signs.within(Signs::NON_NEGATIVE) {
            return resolve(otherwise, condition, signs);
        } else if own_signs.within(if is_max { Signs::NON_POSITIVE } else { Signs::NEGATIVE }) {
            return resolve(negative, condition, signs);
        }
    }
    formula.map(|child| resolve(child, condition, signs))
}

/// `formula` with one step of a floor written out: the floor of u is n where n <= u < n + 1.
fn with_step(formula: &Expr, floor: &Expr, argument: &Expr, n: &Expr) -> Expr {
    if formula == floor {
        let above = Expr::branch(&(argument - n - Expr::int(1)), n.clone(), floor.clone());
        Expr::branch(&(argument - n), floor.clone(), above)
    } else if formula.may_jump() {
        formula.map(|child| with_step(child, floor, argument, n))
    } else {
        formula.clone()
    }
}

/// Cuts an open piece at the roots of one condition. `None` if that resolves nothing.
fn cut_at(context: &Context, span: &Span, formula: &Expr, condition: &Expr) -> Option<Vec<Piece>> {
    let items = chart(context, condition, span, Signs::ANY).ok()?;
    let resolved = |item: &Item| match item {
        Item::Open(_, signs) => resolve(formula, condition, *signs),
        Item::Root(_) | Item::Unsigned(_) => formula.clone(),
    };
    let parts: Vec<Expr> = items.iter().map(resolved).collect();
    parts.iter().any(|part| part != formula).then_some(())?;
    let piece = |(index, item): (usize, Item)| match item {
        Item::Open(span, _) => Piece::Open(span, parts[index].clone()),
        Item::Unsigned(spot) => Piece::Closed(spot, None),
        Item::Root(spot) => {
            let sides = [parts[index - 1].clone(), parts[index + 1].clone()];
            let tie = resolve(formula, condition, Signs::ZERO);
            Piece::Closed(spot, Some(Switch { condition: condition.clone(), sides, tie }))
        }
    };
    Some(items.into_iter().enumerate().map(piece).collect())
}

/// What need not be tried again on a piece or its parts.
#[derive(Clone, Default)]
struct Tried {
    /// The conditions that could not be signed.
    unsigned: Vec<Expr>,
    /// For each step of a floor that was written out, the argument less the step's value.
    steps: Vec<Expr>,
}

struct Cutter<'a> {
    context: &'a Context,
    /// The steps that may still be located of floors that have too many.
    steps_left: u32,
}

impl Cutter<'_> {
    /// A long sum with each term replaced by its branch, if it keeps to one on `span`. One cut at a
    /// time would rebuild the sum for every such term.
    fn settled(&self, span: &Span, formula: &Expr) -> Expr {
        let Node::Sum(terms) = formula.node() else { return formula.clone() };
        if terms.iter().filter(|(term, _)| term.is_kinked()).count() <= budgets::FEW_KINKED_TERMS {
            return formula.clone();
        }
        formula.map(|term| {
            let condition = find_outermost(term, &mut |switch| Some(switch.switch()?.0));
            let cut = condition.and_then(|condition| cut_at(self.context, span, term, &condition));
            match cut.as_deref() {
                Some([Piece::Open(_, branch)]) => branch.clone(),
                _ => term.clone(),
            }
        })
    }

    /// Cuts at the first condition that resolves something, and notes those that do not.
    fn cut(&self, span: &Span, formula: &Expr, unsigned: &mut Vec<Expr>) -> Option<Vec<Piece>> {
        find_outermost(formula, &mut |switch| {
            let (condition, ..) = switch.switch()?;
            (unsigned.len() < budgets::CONDITIONS && !unsigned.contains(&condition))
                .then_some(())?;
            let parts = cut_at(self.context, span, formula, &condition);
            let is_left = |part: &Piece| matches!(part, Piece::Open(_, piece) if piece == formula);
            if parts.as_ref().is_none_or(|parts| parts.iter().any(is_left)) {
                unsigned.push(condition);
            }
            parts
        })
    }

    /// Cuts at one step of a floor.
    fn cut_step(&mut self, span: &Span, formula: &Expr, tried: &mut Tried) -> Option<Vec<Piece>> {
        find_outermost(formula, &mut |floor| {
            let Node::Call(Func::Floor, argument) = floor.node() else { return None };
            let step = cuts::step(&self.context.ranges, argument, span)
                .filter(|floor| floor.value.number().is_some_and(|n| n.is_integer()))?;
            let condition =
                Some(argument - &step.value).filter(|edge| !tried.steps.contains(edge))?;
            if !step.is_among_few {
                self.steps_left = self.steps_left.checked_sub(1)?;
            }
            tried.steps.push(condition);
            self.cut(span, &with_step(formula, floor, argument, &step.value), &mut tried.unsigned)
        })
    }
}

/// Cuts `span`, on which `formula` is defined, into pieces. The formula may have y or z in it, as
/// constants: a switch whose condition has them is left as it is.
pub fn pieces(context: &Context, formula: &Expr, span: &Span) -> Vec<Piece> {
    let mut cutter = Cutter { context, steps_left: budgets::FIRST_STEPS };
    let budget = budgets::pieces(&context.options, formula);
    let whole = Piece::Open(span.clone(), formula.clone());
    let (mut done, mut todo) = (Vec::new(), vec![(whole, Tried::default())]);
    while let Some((mut piece, mut tried)) = todo.pop() {
        let is_affordable = done.len() + todo.len() < budget && !context.options.out_of_time();
        let parts = match &mut piece {
            Piece::Open(span, formula) if is_affordable && formula.is_kinked() => {
                *formula = cutter.settled(span, formula);
                let at_switch = cutter.cut(span, formula, &mut tried.unsigned);
                at_switch.or_else(|| cutter.cut_step(span, formula, &mut tried))
            }
            _ => None,
        };
        match parts {
            Some(parts) => todo.extend(parts.into_iter().rev().map(|part| (part, tried.clone()))),
            None => done.push(piece),
        }
    }
    done
}
