//! The signs of a formula from some level out to the end of a span. Part of Lemma 1 of
//! `proofs/signs.md`.

use rug::Rational;

use super::limits::eventually;
use super::scan::settles;
use crate::expr::{Expr, Side, Tail, Tape};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::Span;
use crate::kernel::tactics::cuts;
use crate::number::{Interval, Signs};

/// The formula has one of `signs` at `edge`, and at every level from there to the end.
pub struct Margin {
    pub edge: Rational,
    pub signs: Signs,
}

impl Margin {
    /// A margin at one end. Its signs settle whether the formula is `allowed` there, or are unknown.
    pub fn at(
        context: &Context,
        formula: &Expr,
        span: &Span,
        side: Side,
        allowed: Signs,
    ) -> Option<Self> {
        let unknown = || {
            let edge = cuts::unknown_tail_edge(&context.ranges, span, side)?;
            Some(Self { edge, signs: Signs::ANY })
        };
        Self::from_the_end(context, formula, span, side)
            .or_else(|| Self::from_a_tail(context, formula, span, side, allowed))
            .or_else(unknown)
    }

    /// The formula has a strict sign on an enclosure of a finite end.
    fn from_the_end(context: &Context, formula: &Expr, span: &Span, side: Side) -> Option<Self> {
        let end = context.ranges.enclose::<f64>(span.end(side)?)?;
        let edge = span.inner_bound(&context.ranges, side)?;
        let tape = Tape::new(std::slice::from_ref(formula), &context.ranges);
        let signs = tape.value(0, &end.hull(&Interval::from_rational(&edge)))?.signs();
        signs.is_strict().then_some(Self { edge, signs })
    }

    /// A series gives the signs on a whole tail.
    fn from_a_tail(
        context: &Context,
        formula: &Expr,
        span: &Span,
        side: Side,
        allowed: Signs,
    ) -> Option<Self> {
        let is_decisive = |signs: &Signs| settles(*signs, allowed) || !signs.meets(allowed);
        let signs_on = |tail: &Tail| Some(tail.signs(&tail.expand(formula)?)).filter(is_decisive);
        eventually(context, span, side, |eventual| {
            signs_on(eventual)?;
            let origin = cuts::centre(&context.ranges, formula)
                .filter(|_| span.end(side).is_none())
                .unwrap_or_default();
            let moved = Span(
                span.0.each_ref().map(|end| Some(end.as_ref()? - Expr::rational(origin.clone()))),
            );
            let edges = cuts::tail_edges(&context.ranges, &moved, side).map(|edge| edge + &origin);
            edges.take_while(|_| !context.options.out_of_time()).find_map(|edge| {
                let tail = eventual
                    .beyond(&Expr::rational(edge.clone()), &Expr::rational(origin.clone()))?;
                Some(Self { signs: signs_on(&tail)?, edge })
            })
        })
    }
}
