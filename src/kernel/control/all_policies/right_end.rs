//! Whether the floor can be cut off toward the right end. Theorem 2 and Lemma 3 of
//! `proofs/all-policies.md`.

use super::left_end::stays_above;
use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::limits::{avoids_infinity, sharp_limit};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::regularity::is_smooth_near;
use crate::kernel::analysis::sign::{prove, prove_off_kinks};
use crate::kernel::control::case::Case;
use crate::kernel::control::optimum::setting::{Setting, Target};
use crate::kernel::control::split::{Axis, Split, holds_on_pairs, size};
use crate::kernel::control::tariff::Tariff;
use crate::kernel::diffusion::boundary::Class;
use crate::number::{Big, Signs};

/// Whether c1(y, z) >= Q(z) - Q(y) for every allowed order, with the Q of `split`.
pub fn covers_its_price<Origin>(case: &Case, split: &Split<Origin>) -> bool {
    let (context, process) = (case.context(), case.process());
    let fixed_part = split.fixed_part();
    let by_tiers = |added: &Expr| {
        Tariff::new(context, process, split)
            .is_some_and(|tariff| tariff.is_non_negative_with(context, added))
    };
    match fixed_part.is_constant() {
        true if by_tiers(&fixed_part) => true,
        _ => {
            prove(context, &fixed_part, &process.domain, Signs::NON_NEGATIVE).holds()
                && (holds_on_pairs(context, &split.coupled, process, Signs::NON_NEGATIVE)
                    || by_tiers(&Expr::int(0)))
        }
    }
}

/// Whether c1 >= 0 for every allowed order.
fn orders_cost_something(setting: &Setting) -> bool {
    let (case, context, process) = (setting.case, setting.context, setting.process());
    let rises = |q: &Expr| {
        prove_off_kinks(context, derivative(q), &process.domain, Signs::NON_NEGATIVE).holds()
    };
    let stated = &case.ordering.split;
    let whole_in_size = || {
        let coupled =
            Axis::of_sizes(process).formula(&case.costs.ordering.finite.value, process)?;
        Some(stated.with_parts(Expr::int(0), Expr::int(0), coupled.substitute(Var::X, &size())))
    };
    // The setting has c1 >= Q(z) - Q(y) for its own Q.
    rises(&setting.split.bottom)
        || setting.zones().is_none()
            && (rises(&stated.bottom) && covers_its_price(case, stated)
                || whole_in_size().is_some_and(|split| covers_its_price(case, &split)))
}

/// Whether `function` is, near the right end, on one side of each L below `level`, but for one L.
fn settles_at_right_end(case: &Case, function: &OffKinks, level: &Big) -> bool {
    sharp_limit(case.context(), function, &case.process().domain, Side::Right).is_some()
        || stays_above(case, function, Side::Right, level)
}

/// Case 3 of Theorem 2, with Lemma 3.
fn can_trade_price(setting: &Setting, level: &Big) -> bool {
    let (context, domain, q) = (setting.context, setting.domain(), &setting.split.bottom);
    let u_plus_q_is_bounded_at_a = setting.split.is_separable()
        || avoids_infinity(context, q, domain, Side::Left, Signs::POSITIVE)
        || setting.end(Side::Left).is_recurrent() && setting.price_vanishes_against_s(Side::Left);
    u_plus_q_is_bounded_at_a
        && avoids_infinity(context, q, domain, Side::Right, Signs::NEGATIVE)
        && is_smooth_near(context, q, domain, Side::Right)
        && setting.process().vanishes_against_s(context, setting.price(Side::Left), Side::Right)
        && settles_at_right_end(setting.case, setting.r(Side::Left), level)
}

/// Whether one of the three cases of Theorem 2 on the right end holds, for every L below `level`.
pub fn right_end_allows_floor(setting: &Setting, level: &Big) -> bool {
    let case = setting.case;
    let u_is_bounded_above = match setting.end(Side::Right).class() {
        Class::Undecided => return false,
        Class::Regular => return setting.domain().end(Side::Right).is_some(),
        class => class == Class::Entrance && case.holding.g0_grows == Some(false),
    };
    let c0_settles = || settles_at_right_end(case, &(&case.costs.holding.value).into(), level);
    u_is_bounded_above
        || match setting.target {
            Target::Level(_) => c0_settles(),
            Target::RightEnd => false,
            Target::Free => {
                let highest = setting
                    .zones()
                    .and_then(|zones| zones.limit(&setting.context.ranges, Side::Right));
                (highest.is_some() || orders_cost_something(setting)) && c0_settles()
                    || can_trade_price(setting, level)
            }
        }
}
