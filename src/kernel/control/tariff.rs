//! Ordering costs in pieces: the sizes of an order, cut into tiers at exact breaks.
//! See `proofs/tariffs.md`.

use serde::{Deserialize, Serialize};

use super::split::{Axis, Split, size};
use crate::expr::{Expr, Limit, Side, Var};
use crate::kernel::analysis::limits::is_bounded_at;
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::analysis::pieces::{Piece, pieces};
use crate::kernel::analysis::seams::limit_of_piece;
use crate::kernel::analysis::sign::{prove, shape_signs};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::Span;
use crate::kernel::diffusion::process::Process;
use crate::number::Signs;
use crate::statement::Ast;

/// A witness's line `fixed + price (z - y)`, which is to lie below V. Any constants may be given.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Minorant {
    pub price: Ast,
    pub fixed: Ast,
}

/// The sizes between two breaks, or one break.
#[derive(Clone, Debug)]
pub enum Sizes {
    Tier(Span),
    Break(Expr),
}

/// Some sizes, with V on them, in y and in x for the size. `None` where they are forbidden.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub sizes: Sizes,
    pub cost: Option<Expr>,
}

/// A set of pairs on which the ordering cost has one continuous formula.
#[derive(Clone, Debug)]
pub struct Face {
    /// `None` for every size.
    pub sizes: Option<Sizes>,
    /// V, in y and the size.
    pub coupled: Expr,
    /// Whether that is what these orders cost. Otherwise it is a limit of what others cost.
    pub is_attained: bool,
}

impl Bracket {
    /// The face of these orders at their own cost, if they are allowed.
    pub fn attained_face(&self) -> Option<Face> {
        let coupled = self.cost.as_ref()?.substitute(Var::X, &size());
        Some(Face { sizes: Some(self.sizes.clone()), coupled, is_attained: true })
    }
}

impl Face {
    /// All pairs, for a continuous V.
    pub fn whole(coupled: &Expr) -> Self {
        Self { sizes: None, coupled: coupled.clone(), is_attained: true }
    }
}

/// How V behaves for the largest orders, where sizes are unbounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LargeOrders {
    Bounded,
    /// V over the size is bounded.
    Linear,
    Forbidden,
    Unknown,
}

/// The brackets cover the sizes in rising order. They alternate, and begin and end with a tier. A tier
/// may still have a floor in it, if that has too many steps to be written out.
#[derive(Clone, Debug)]
pub struct Tariff {
    pub brackets: Vec<Bracket>,
    sizes: Span,
    coupled: Expr,
    forbidden: Expr,
}

/// Whether two brackets are both forbidden, or have the same cost at `at` or throughout.
fn agree(a: &Option<Expr>, b: &Option<Expr>, at: Option<&Expr>) -> bool {
    match (a, b) {
        (None, None) => true,
        (Some(a), Some(b)) if !a.is_kinked() && !b.is_kinked() => {
            at.map_or(a - b, |at| (a - b).substitute(Var::X, at)).is_identically_zero()
        }
        _ => false,
    }
}

impl Tariff {
    /// `None` unless orders are forbidden by their size alone, and every break has an exact place.
    pub fn new<Origin>(
        context: &Context,
        process: &Process,
        split: &Split<Origin>,
    ) -> Option<Self> {
        let axis = Axis::of_sizes(process);
        let coupled = split.coupled.substitute(Var::Size, &axis.x);
        let forbidden = axis.formula(&split.forbidden, process)?;
        Self { brackets: Vec::new(), sizes: axis.span, coupled, forbidden }.cut(context)
    }

    /// Whether a tier still has a floor in it.
    pub fn has_endless_steps(&self) -> bool {
        self.brackets.iter().any(|bracket| bracket.cost.as_ref().is_some_and(Expr::may_jump))
    }

    /// The same tariff with every step of its floors written out. If that is needed and the sizes go
    /// beyond `bound`, it covers only those below.
    pub fn below(&self, context: &Context, bound: &Expr) -> Option<Self> {
        let tariff =
            match self.has_endless_steps() && self.sizes.holds_point(&context.ranges, bound) {
                true => {
                    let sizes = self.sizes.with(Side::Right, bound);
                    Self { brackets: Vec::new(), sizes, ..self.clone() }.cut(context)?
                }
                false => self.clone(),
            };
        (!tariff.has_endless_steps()).then_some(tariff)
    }

    fn cut(mut self, context: &Context) -> Option<Self> {
        for piece in pieces(context, &self.forbidden.clone(), &self.sizes.clone()) {
            match piece {
                Piece::Open(span, flag) if flag.is_literal_one() => {
                    self.push(Bracket { sizes: Sizes::Tier(span), cost: None });
                }
                Piece::Open(span, flag) if flag.is_literal_zero() => {
                    for piece in pieces(context, &self.coupled.clone(), &span) {
                        self.push(match piece {
                            Piece::Open(span, cost) => {
                                Bracket { sizes: Sizes::Tier(span), cost: Some(cost) }
                            }
                            Piece::Closed(spot, _) => self.at_break(context, spot.as_point()?)?,
                        });
                    }
                }
                Piece::Open(..) => return None,
                Piece::Closed(spot, _) => self.push(self.at_break(context, spot.as_point()?)?),
            }
        }
        Some(self)
    }

    fn at_break(&self, context: &Context, size: &Expr) -> Option<Bracket> {
        let at = |formula: &Expr| context.ranges.at(formula, Var::X, size);
        let cost = match at(&self.forbidden).integer()? {
            0 => Some(at(&self.coupled)),
            _ => None,
        };
        Some(Bracket { sizes: Sizes::Break(size.clone()), cost })
    }

    /// Adds a bracket. A break across which nothing changes is no break.
    fn push(&mut self, bracket: Bracket) {
        if let [
            ..,
            Bracket { sizes: Sizes::Tier(below), cost },
            Bracket { sizes: Sizes::Break(size), cost: on_break },
        ] = self.brackets.as_mut_slice()
            && let Sizes::Tier(above) = &bracket.sizes
            && *cost == bracket.cost
            && agree(cost, on_break, Some(size))
            && cost.as_ref().is_none_or(is_polynomial)
        {
            below.0[1].clone_from(&above.0[1]);
            self.brackets.pop();
        } else {
            self.brackets.push(bracket);
        }
    }

    /// The tiers, each with its cost.
    pub fn tiers(&self) -> impl DoubleEndedIterator<Item = (&Span, Option<&Expr>)> {
        self.brackets.iter().filter_map(|bracket| match &bracket.sizes {
            Sizes::Tier(span) => Some((span, bracket.cost.as_ref())),
            Sizes::Break(_) => None,
        })
    }

    pub fn allows_some_tier(&self) -> bool {
        self.tiers().any(|(_, cost)| cost.is_some())
    }

    /// Whether V + `added` is non-negative for every allowed order. `added` is in x for the size.
    pub fn is_non_negative_with(&self, context: &Context, added: &Expr) -> bool {
        self.brackets.iter().all(|Bracket { sizes, cost }| {
            let Some(cost) = cost else { return true };
            let total = match sizes {
                Sizes::Tier(_) => cost + added,
                Sizes::Break(size) => cost + added.substitute(Var::X, size),
            };
            shape_signs(&(&total).into()).within(Signs::NON_NEGATIVE)
                || match sizes {
                    _ if total.uses(Var::Y) => false,
                    Sizes::Tier(span) => prove(context, &total, span, Signs::NON_NEGATIVE).holds(),
                    Sizes::Break(_) => context.ranges.signs(&total).within(Signs::NON_NEGATIVE),
                }
        })
    }

    pub fn large_orders(&self, context: &Context) -> LargeOrders {
        let Some((span, cost)) = self.tiers().next_back() else { return LargeOrders::Unknown };
        let is_bounded = |formula: &Expr| is_bounded_at(context, formula, span, Side::Right);
        match cost {
            None => LargeOrders::Forbidden,
            Some(cost) if cost.uses(Var::Y) => LargeOrders::Unknown,
            Some(cost) if is_bounded(cost) => LargeOrders::Bounded,
            Some(cost) if is_bounded(&(cost / Expr::var(Var::X, true))) => LargeOrders::Linear,
            Some(_) => LargeOrders::Unknown,
        }
    }

    /// Lemma 1: faces whose least formula at each pair is the lower envelope of V.
    ///
    /// No tier may have a floor left in it. `None` unless each allowed tier has a limit, finite or
    /// plus infinity, at the breaks beside it.
    pub fn faces(&self, context: &Context) -> Option<Vec<Face>> {
        let mut faces = Vec::new();
        for (index, bracket @ Bracket { sizes, cost }) in self.brackets.iter().enumerate() {
            faces.extend(bracket.attained_face());
            let Sizes::Break(_) = sizes else { continue };
            for (neighbour, side) in [(index - 1, Side::Right), (index + 1, Side::Left)] {
                let Bracket { sizes: Sizes::Tier(span), cost: Some(beside) } =
                    self.brackets.get(neighbour)?
                else {
                    continue;
                };
                let limit = match limit_of_piece(context, span, beside, side)? {
                    Limit::Exact(limit) => limit,
                    Limit::Infinite(Signs::POSITIVE) => continue,
                    _ => return None,
                };
                if !cost.as_ref().is_some_and(|cost| is_non_negative(context, &(&limit - cost))) {
                    faces.push(Face {
                        sizes: Some(sizes.clone()),
                        coupled: limit,
                        is_attained: false,
                    });
                }
            }
        }
        Some(faces)
    }
}

/// Whether a formula is a polynomial of degree at most two in the size, and so is defined at a break.
fn is_polynomial(formula: &Expr) -> bool {
    !derivative(derivative(formula)).uses(Var::X) && !formula.is_kinked()
}

/// Whether a constant, or a formula in y, is shown non-negative.
fn is_non_negative(context: &Context, formula: &Expr) -> bool {
    let signs = match formula.is_constant() {
        true => context.ranges.signs(formula),
        false => shape_signs(&formula.into()),
    };
    signs.within(Signs::NON_NEGATIVE)
}
