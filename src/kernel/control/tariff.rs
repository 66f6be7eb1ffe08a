//! Ordering costs in pieces: the sizes of an order, cut into tiers at exact breaks.
//! See `proofs/tariffs.md`.

use serde::{Deserialize, Serialize};

use super::segment::Segment;
use super::split::{Axis, Split, size};
use crate::expr::{Expr, Limit, Node, Ranges, Side, Var};
use crate::kernel::analysis::limits::is_bounded_at;
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::analysis::pieces::{Piece, pieces, resolve};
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
    /// Asks for the terms of P and Q that have a kink to be moved into V first.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub takes_kinks: bool,
}

/// Some sizes, with V on them, in y and in x for the size. `None` where they are forbidden.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub sizes: Segment,
    pub cost: Option<Expr>,
    /// Whether a floor forbids some of these sizes, in too many steps to be written out.
    pub has_gaps: bool,
}

/// A set of pairs on which the ordering cost has one continuous formula.
#[derive(Clone, Debug)]
pub struct Face {
    /// `None` for every size.
    pub sizes: Option<Segment>,
    /// y and z. `None` for every level, an end among them.
    pub levels: [Option<Segment>; 2],
    /// V, in y and the size.
    pub coupled: Expr,
    /// Whether that is what these orders cost. Otherwise it is a limit of what others cost.
    pub is_attained: bool,
}

impl Bracket {
    /// The face of these orders at their own cost, if they are allowed.
    pub fn attained_face(&self) -> Option<Face> {
        let coupled = self.cost.as_ref().filter(|_| !self.has_gaps)?.substitute(Var::X, &size());
        Some(Face { sizes: Some(self.sizes.clone()), ..Face::whole(&coupled) })
    }

    fn new(sizes: Segment, cost: Option<Expr>) -> Self {
        Self { sizes, cost, has_gaps: false }
    }
}

impl Face {
    /// All pairs, for a continuous V.
    pub fn whole(coupled: &Expr) -> Self {
        Self { sizes: None, levels: [None, None], coupled: coupled.clone(), is_attained: true }
    }

    /// The one value of y, or of z, if the face has only one.
    pub fn pinned(&self, side: Side) -> Option<&Expr> {
        self.levels[side as usize].as_ref()?.as_break()
    }

    /// A formula in y and the size, with what is fixed on this face put in.
    pub fn restricted(&self, formula: &Expr) -> Expr {
        let formula = match Side::BOTH.map(|side| self.pinned(side)) {
            [Some(y), _] => formula.substitute(Var::Y, y),
            [_, Some(z)] => formula.substitute(Var::Y, &(z - size())),
            _ => formula.clone(),
        };
        match &self.sizes {
            Some(Segment::Break(size)) => formula.substitute(Var::Size, size),
            _ => formula,
        }
    }

    /// Whether `holds` is true of this face's y, z and sizes, each beside those of `other`.
    fn each(&self, other: &Self, holds: impl Fn(&Segment, &Segment) -> bool) -> bool {
        let both = self.levels.iter().zip(&other.levels).chain([(&self.sizes, &other.sizes)]);
        both.into_iter().all(|(this, other)| {
            this.as_ref().is_none_or(|this| other.as_ref().is_some_and(|other| holds(this, other)))
        })
    }

    /// Whether every pair of `other` is shown to be one of this face.
    pub fn contains(&self, ranges: &Ranges, other: &Self) -> bool {
        self.each(other, |this, other| this.contains(ranges, other))
    }

    /// Whether `other` lies in the closure of this face, and this face's formula gives V on it.
    pub fn extends_to(&self, ranges: &Ranges, other: &Self) -> bool {
        self.each(other, |this, other| this.encloses(ranges, other))
            && other.restricted(&(&self.coupled - &other.coupled)).is_identically_zero()
    }
}

/// A formula that equals `cost` wherever `flag` is zero, with the branches chosen that this settles.
fn where_allowed(cost: &Expr, flag: &Expr) -> Expr {
    match flag.node() {
        Node::If(test, one, rest) if one.is_literal_one() => {
            where_allowed(&resolve(cost, test, Signs::NON_NEGATIVE), rest)
        }
        Node::If(test, rest, one) if one.is_literal_one() => {
            where_allowed(&resolve(cost, test, Signs::NEGATIVE), rest)
        }
        Node::Max(first, second)
            if [first, second].iter().all(|flag| flag.signs().within(Signs::NON_NEGATIVE)) =>
        {
            where_allowed(&where_allowed(cost, first), second)
        }
        _ => cost.clone(),
    }
}

/// How V behaves for the largest orders, where sizes are unbounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LargeOrders {
    Bounded,
    /// V over the size is bounded.
    Linear,
    /// All of them are, or some may be.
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

/// Whether two brackets are both forbidden, or have the same cost at the size `at`.
fn agree(a: &Option<Expr>, b: &Option<Expr>, at: &Expr) -> bool {
    match (a, b) {
        (None, None) => true,
        (Some(a), Some(b)) if !a.is_kinked() && !b.is_kinked() => {
            (a - b).substitute(Var::X, at).is_identically_zero()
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
        Self::of(context, axis.span, [coupled, forbidden])
    }

    /// The tariff on some `sizes`, given V and the flag in x for the size. V may have y in it too.
    pub fn of(context: &Context, sizes: Span, [coupled, forbidden]: [Expr; 2]) -> Option<Self> {
        (!forbidden.uses(Var::Y)).then_some(())?;
        Self { brackets: Vec::new(), sizes, coupled, forbidden }.cut(context)
    }

    /// The tariff of one order, given V and the flag as constants. It has that one break and no tier.
    pub fn single(context: &Context, size: Expr, [coupled, forbidden]: [Expr; 2]) -> Option<Self> {
        let mut tariff =
            Self { brackets: Vec::new(), sizes: Span::between(&size, &size), coupled, forbidden };
        tariff.brackets.push(tariff.at_break(context, &size)?);
        Some(tariff)
    }

    /// Whether a tier still has a floor in it.
    pub fn has_endless_steps(&self) -> bool {
        self.brackets
            .iter()
            .any(|bracket| bracket.has_gaps || bracket.cost.as_ref().is_some_and(Expr::may_jump))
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
                    self.push(Bracket::new(Segment::Tier(span), None));
                }
                Piece::Open(span, flag) if flag.is_literal_zero() => {
                    for piece in pieces(context, &self.coupled.clone(), &span) {
                        self.push(match piece {
                            Piece::Open(span, cost) => {
                                Bracket::new(Segment::Tier(span), Some(cost))
                            }
                            Piece::Closed(spot, _) => self.at_break(context, spot.as_point()?)?,
                        });
                    }
                }
                Piece::Open(span, flag) => {
                    let cost = Some(self.allowed_cost(context, &span, &flag));
                    self.push(Bracket { sizes: Segment::Tier(span), cost, has_gaps: true });
                }
                Piece::Closed(spot, _) => self.push(self.at_break(context, spot.as_point()?)?),
            }
        }
        Some(self)
    }

    /// V at the allowed sizes of `span`, on which the flag is `flag`.
    fn allowed_cost(&self, context: &Context, span: &Span, flag: &Expr) -> Expr {
        let cost = where_allowed(&where_allowed(&self.coupled, &self.forbidden), flag);
        match pieces(context, &cost, span).as_slice() {
            [Piece::Open(_, cost)] => cost.clone(),
            _ => cost,
        }
    }

    fn at_break(&self, context: &Context, size: &Expr) -> Option<Bracket> {
        let at = |formula: &Expr| context.ranges.at(formula, Var::X, size);
        let cost = match at(&self.forbidden).integer()? {
            0 => Some(at(&self.coupled)),
            _ => None,
        };
        Some(Bracket::new(Segment::Break(size.clone()), cost))
    }

    /// Adds a bracket. A break across which nothing changes is no break.
    fn push(&mut self, bracket: Bracket) {
        if let [
            ..,
            Bracket { sizes: Segment::Tier(below), cost, has_gaps: false },
            Bracket { sizes: Segment::Break(size), cost: on_break, .. },
        ] = self.brackets.as_mut_slice()
            && let Segment::Tier(above) = &bracket.sizes
            && !bracket.has_gaps
            && *cost == bracket.cost
            && agree(cost, on_break, size)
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
            Segment::Tier(span) => Some((span, bracket.cost.as_ref())),
            Segment::Break(_) => None,
        })
    }

    pub fn allows_some_tier(&self) -> bool {
        self.brackets
            .iter()
            .any(|bracket| bracket.sizes.as_break().is_none() && bracket.attained_face().is_some())
    }

    pub fn allows_some_size(&self) -> bool {
        self.brackets.iter().any(|bracket| bracket.attained_face().is_some())
    }

    /// Whether V + `added` is non-negative for every allowed order. `added` is in x for the size.
    pub fn is_non_negative_with(&self, context: &Context, added: &Expr) -> bool {
        self.brackets.iter().all(|Bracket { sizes, cost, .. }| {
            let Some(cost) = cost else { return true };
            let total = match sizes {
                Segment::Tier(_) => cost + added,
                Segment::Break(size) => cost + added.substitute(Var::X, size),
            };
            shape_signs(&(&total).into()).within(Signs::NON_NEGATIVE)
                || match sizes {
                    _ if total.uses(Var::Y) => false,
                    Segment::Tier(span) => {
                        prove(context, &total, span, Signs::NON_NEGATIVE).holds()
                    }
                    Segment::Break(_) => context.ranges.signs(&total).within(Signs::NON_NEGATIVE),
                }
        })
    }

    pub fn large_orders(&self, context: &Context) -> LargeOrders {
        let Some((span, cost)) = self.tiers().next_back() else { return LargeOrders::Unknown };
        let is_bounded = |formula: &Expr| is_bounded_at(context, formula, span, Side::Right);
        match cost {
            None => LargeOrders::Forbidden,
            _ if self.brackets.last().is_some_and(|last| last.has_gaps) => LargeOrders::Forbidden,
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
        for (index, bracket @ Bracket { sizes, cost, .. }) in self.brackets.iter().enumerate() {
            faces.extend(bracket.attained_face());
            let Segment::Break(_) = sizes else { continue };
            for (neighbour, side) in [(index - 1, Side::Right), (index + 1, Side::Left)] {
                let Bracket { sizes: Segment::Tier(span), cost: Some(beside), .. } =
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
                        is_attained: false,
                        ..Face::whole(&limit)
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
pub fn is_non_negative(context: &Context, formula: &Expr) -> bool {
    let signs = match formula.is_constant() {
        true => context.ranges.signs(formula),
        false => shape_signs(&formula.into()),
    };
    signs.within(Signs::NON_NEGATIVE)
}
