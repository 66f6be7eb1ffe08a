//! Functions given by one formula between each two exact kinks.

use crate::expr::{Expr, Side};
use crate::kernel::analysis::pieces::{Piece, pieces};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::Span;
use crate::syntax::{Ast, Relation};

use super::tidy::tidy;
use super::tree::name;

/// More pieces than this would nest past what a formula may.
const PIECES: usize = 40;

/// Adjacent spans from left to right, each with a formula that has no kink.
#[derive(Clone, Debug)]
pub struct Piecewise(pub Vec<(Span, Expr)>);

impl Piecewise {
    /// `None` if a kink has no exact place.
    pub fn of(context: &Context, formula: &Expr, span: &Span) -> Option<Self> {
        let mut parts = Vec::new();
        for piece in pieces(context, formula, span) {
            match piece {
                Piece::Open(span, part) if !part.is_kinked() => parts.push((span, part)),
                Piece::Closed(spot, _) if spot.as_point().is_some() => {}
                _ => return None,
            }
        }
        (parts.len() <= PIECES).then_some(Self(parts))
    }

    /// `join` of this function and `formula`, cut at the kinks of both.
    pub fn with(
        &self,
        context: &Context,
        formula: &Expr,
        join: impl Fn(&Expr, &Expr) -> Expr,
    ) -> Option<Self> {
        let mut parts = Vec::new();
        for (span, part) in &self.0 {
            let finer = Self::of(context, formula, span)?.0.into_iter();
            parts.extend(finer.map(|(span, other)| (span, join(part, &other))));
        }
        (parts.len() <= PIECES).then_some(Self(parts))
    }

    pub fn map(&self, mut change: impl FnMut(&Span, &Expr) -> Expr) -> Self {
        Self(self.0.iter().map(|(span, part)| (span.clone(), change(span, part))).collect())
    }

    pub fn kinks(&self) -> impl Iterator<Item = &Expr> {
        self.0.iter().skip(1).filter_map(|(span, _)| span.end(Side::Left))
    }

    /// The function as one formula with branches.
    pub fn expr(&self, x: &Expr) -> Expr {
        let Some(((_, last), earlier)) = self.0.split_last() else { return Expr::int(0) };
        earlier.iter().rev().fold(last.clone(), |rest, (span, part)| match span.end(Side::Right) {
            Some(kink) => Expr::branch(&(x - kink), part.clone(), rest),
            None => part.clone(),
        })
    }

    /// A chain of `if`s, from `print` of each piece's index and formula.
    pub fn ast(&self, mut print: impl FnMut(usize, &Expr) -> Ast) -> Ast {
        let mut chain: Option<(Ast, &Expr)> = None;
        for (index, (span, part)) in self.0.iter().enumerate().rev() {
            chain = Some(match (chain, span.end(Side::Right)) {
                (Some((rest, next)), _) if next == part => (rest, next),
                (Some((rest, _)), Some(kink)) => {
                    let parts = [name("x"), tidy(kink), print(index, part), rest];
                    (Ast::If(Relation::Less, Box::new(parts)), part)
                }
                _ => (print(index, part), part),
            });
        }
        chain.map_or_else(|| 0.into(), |(ast, _)| ast)
    }
}
