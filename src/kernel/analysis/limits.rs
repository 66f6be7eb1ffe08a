//! What a formula does at the end of a span. See "Limits" in `proofs/tails.md`.

use super::off_kinks::OffKinks;
use crate::expr::{Expr, Limit, Side, Tail};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::span::Span;
use crate::kernel::tactics::budgets;
use crate::number::Signs;

/// Tries `rule` on the eventual tail at one end of `span`, with few terms and then more.
pub fn eventually<T>(
    context: &Context,
    span: &Span,
    side: Side,
    rule: impl Fn(&Tail) -> Option<T>,
) -> Option<T> {
    for depth in budgets::DEPTHS.into_iter().take_while(|_| !context.options.out_of_time()) {
        let tail = Tail::eventual(&context.ranges, side, span.end(side), depth);
        let tail = tail.until(&context.options.deadline);
        let found = rule(&tail);
        if found.is_some() || tail.is_torn() {
            return found;
        }
    }
    None
}

/// Whether a function is shown not to be negative near one end of a span.
pub fn ends_non_negative(context: &Context, function: &OffKinks, span: &Span, side: Side) -> bool {
    let rule =
        |tail: &Tail| tail.signs(&function.on(tail)?).within(Signs::NON_NEGATIVE).then_some(());
    eventually(context, span, side, rule).is_some()
}

/// The limit of a function at one end of a span, off its kinks.
pub fn limit(
    context: &Context,
    function: impl Into<OffKinks>,
    span: &Span,
    side: Side,
) -> Option<Limit> {
    let function = function.into();
    eventually(context, span, side, |tail| tail.limit(&function.on(tail)?))
}

/// The limit, if it exists: a constant or an infinity. More terms are tried while it is only bounded.
pub fn sharp_limit(
    context: &Context,
    function: impl Into<OffKinks>,
    span: &Span,
    side: Side,
) -> Option<Limit> {
    let function = function.into();
    eventually(context, span, side, |tail| {
        tail.limit(&function.on(tail)?).filter(|limit| !matches!(limit, Limit::Within(_)))
    })
}

/// The limit, if it is finite and exact.
pub fn finite_limit(
    context: &Context,
    function: impl Into<OffKinks>,
    span: &Span,
    side: Side,
) -> Option<Expr> {
    match sharp_limit(context, function, span, side)? {
        Limit::Exact(value) => Some(value),
        _ => None,
    }
}

/// The signs of the limit points.
pub fn signs_of(context: &Context, limit: &Limit) -> Signs {
    match limit {
        Limit::Exact(value) => context.ranges.signs(value),
        Limit::Within(range) => range.signs(),
        Limit::Infinite(signs) => *signs,
    }
}

/// Whether a function is shown to stay away from the infinity of one `sign` near an end.
pub fn avoids_infinity(
    context: &Context,
    function: impl Into<OffKinks>,
    span: &Span,
    side: Side,
    sign: Signs,
) -> bool {
    let function = function.into();
    let avoids = |tail: &Tail| {
        let series = function.on(tail)?;
        if !tail.signs(&series).meets(sign) {
            return Some(true);
        }
        Some(!matches!(tail.limit(&series)?, Limit::Infinite(found) if found == sign))
    };
    eventually(context, span, side, avoids) == Some(true)
}

/// Whether a function is shown bounded near an end.
pub fn is_bounded_at(
    context: &Context,
    function: impl Into<OffKinks>,
    span: &Span,
    side: Side,
) -> bool {
    matches!(limit(context, function, span, side), Some(Limit::Exact(_) | Limit::Within(_)))
}
