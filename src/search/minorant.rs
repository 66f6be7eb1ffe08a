//! Choosing the line below a tariff. The steeper it is, the less of the cost is left in V, and the
//! shorter the mesh that fences the optimum in.

use rug::Rational;

use crate::expr::{Expr, Side, Tape, Var};
use crate::kernel::analysis::limits::finite_limit;
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::analysis::regularity::locally_bounded;
use crate::kernel::basis::clause::Clause;
use crate::kernel::control::case::Case;
use crate::kernel::control::optimum::setting::{
    FixedCost, Setting, first_split, needs_zones, target,
};
use crate::kernel::control::segment::Segment;
use crate::kernel::control::tariff::{Bracket, Minorant, Tariff};
use crate::kernel::control::zones::Zones;
use crate::kernel::tactics::levels::samples;
use crate::number::{Big, Interval, decimal};

/// The most lines that are put to the kernel.
const TRIES: usize = 6;

/// Some allowed orders: their sizes, V in y and in x for the size, and their values of y on a zone.
struct Orders {
    sizes: Segment,
    cost: Expr,
    levels: Option<Segment>,
    is_any_target: bool,
}

/// All the allowed orders.
fn allowed(case: &Case, takes_kinks: bool) -> Option<Vec<Orders>> {
    if takes_kinks || needs_zones(case) {
        target(case).ok()?;
        let zones = Zones::new(case, case.context(), &first_split(case, takes_kinks))?;
        let orders = zones.outline().iter().map(|face| {
            let cost = face.coupled.substitute(Var::Size, &Expr::var(Var::X, true));
            Some(Orders {
                sizes: face.sizes.clone()?,
                cost,
                levels: face.levels[0].clone(),
                is_any_target: zones.outline().len() == 1,
            })
        });
        return orders.collect();
    }
    let brackets = Tariff::new(case.context(), case.process(), &case.ordering.split)?.brackets;
    Some(
        brackets
            .into_iter()
            .filter_map(|Bracket { sizes, cost, .. }| {
                Some(Orders { sizes, cost: cost?, levels: None, is_any_target: true })
            })
            .collect(),
    )
}

/// V at some allowed sizes: each size, with the least value that V may have there.
fn sampled(case: &Case, allowed: &[Orders]) -> Vec<(f64, f64)> {
    let ranges = &case.context().ranges;
    let y = samples(&case.process().domain).next().and_then(|level| ranges.enclose::<f64>(&level));
    let mut points = Vec::new();
    for Orders { sizes, cost, levels, is_any_target } in allowed {
        // Where V has a level in it, it is as a rule least on an edge.
        let all_y: Vec<Interval<f64>> = match levels.as_ref().filter(|_| cost.uses(Var::Y)) {
            Some(levels) => {
                let levels = levels.outer::<f64>(ranges);
                [*levels.lo(), *levels.hi()]
                    .into_iter()
                    .filter(|end| end.is_finite())
                    .map(Interval::of)
                    .collect()
            }
            None => y.iter().cloned().collect(),
        };
        // Such a y and such a size need not make a pair of the face, unless z is free.
        if cost.uses(Var::Y) && levels.is_some() && !is_any_target {
            continue;
        }
        let tape = Tape::<f64>::new(std::slice::from_ref(cost), ranges);
        let sizes: Vec<f64> = match sizes {
            Segment::Break(size) => ranges
                .enclose::<f64>(size)
                .iter()
                .flat_map(|size| [*size.lo(), *size.hi()])
                .collect(),
            Segment::Tier(span) => {
                let span = span.outer::<f64>(ranges);
                let (from, to) = (*span.lo(), span.hi().min(1e6 * span.lo().max(1e9)));
                let near_ends = (1..100)
                    .map(|power| (to - from) * 0.5f64.powi(power))
                    .filter(|gap| *gap > from * 1e-9);
                near_ends
                    .flat_map(|gap| [from + gap, to - gap])
                    .filter(|size| from < *size && *size < to)
                    .collect()
            }
        };
        for y in &all_y {
            let value = |size: &f64| {
                tape.value_on(0, &[Interval::of(*size), y.clone()]).map(|cost| (*size, *cost.lo()))
            };
            points.extend(sizes.iter().filter_map(value));
        }
    }
    points
}

/// The least value of P - Q at a few levels.
fn fixed_part(case: &Case, takes_kinks: bool) -> f64 {
    let (ranges, fixed) = (&case.context().ranges, first_split(case, takes_kinks).fixed_part());
    let levels: Vec<Expr> = match &case.costs.target {
        Some(level) => vec![level.clone()],
        None => samples(&case.process().domain).chain([Expr::int(0)]).collect(),
    };
    let values =
        levels.iter().filter_map(|level| ranges.enclose::<f64>(&ranges.at(&fixed, Var::X, level)));
    values.map(|value| *value.lo()).fold(f64::INFINITY, f64::min)
}

/// The prices worth trying, highest first, each with the greatest value that it may have.
fn prices(case: &Case, allowed: &[Orders]) -> Vec<(Expr, f64)> {
    let (context, x) = (case.context(), Expr::var(Var::X, true));
    let value = |price: Expr| Some((price.clone(), *context.ranges.enclose::<f64>(&price)?.hi()));
    let slopes = allowed.iter().filter_map(|Orders { sizes, cost, .. }| {
        let Segment::Tier(span) = sizes else { return None };
        match (cost.derivative(Var::X), span.end(Side::Right)) {
            (_, None) => finite_limit(context, cost / &x, span, Side::Right),
            (slope, _) => Some(slope).filter(|slope| slope.is_constant() && !slope.is_kinked()),
        }
    });
    let mut prices: Vec<(Expr, f64)> = slopes.filter_map(value).collect();
    let shares = [(15, 16), (1, 2)].map(|share| Expr::rational(Rational::from(share)));
    let lesser = prices.iter().flat_map(|(price, _)| shares.iter().map(move |share| price * share));
    let lesser: Vec<_> = lesser.filter_map(value).collect();
    let negative = (-60..60).map(|power| Expr::rational(Rational::from(-1) << power));
    prices.extend(
        lesser.into_iter().chain([Expr::int(0)].into_iter().chain(negative).filter_map(value)),
    );
    prices.sort_by(|a, b| b.1.total_cmp(&a.1));
    prices.dedup_by(|a, b| a.0 == b.0);
    prices
}

/// A line below V, where the cost has pieces or is otherwise beyond the plain setting.
pub fn propose(case: &Case) -> Option<Minorant> {
    // A mesh cannot carry Q' across a cusp.
    let (q, domain) = (&case.ordering.split.bottom, &case.process().domain);
    let has_cusp = q.is_kinked()
        && case.ordering.defined.holds()
        && !q.restricted_parts().is_empty()
        && !locally_bounded(case.context(), derivative(q), domain);
    let is_accepted = |line: &Minorant| Setting::new(case, Some(line)).is_ok();
    let by_zones = || line_below(case, true).filter(is_accepted);
    // The limit of V at a break needs its kinks by level to be cut out.
    let split = &case.ordering.split;
    let mut has_level_kink = false;
    split.coupled.walk(&mut |part| {
        has_level_kink |= part.switch().is_some_and(|(test, ..)| test.uses(Var::Y))
    });
    if (has_cusp || has_level_kink && !case.ordering.continuous.holds())
        && let Some(line) = by_zones()
    {
        return Some(line);
    }
    let line = line_below(case, false);
    // Zones also bound a V that has a level in it.
    let is_lost = || split.coupled.uses(Var::Y) && Setting::new(case, line.as_ref()).is_err();
    is_lost().then(by_zones).flatten().or(line)
}

fn line_below(case: &Case, takes_kinks: bool) -> Option<Minorant> {
    let (ordering, split) = (&case.ordering, &case.ordering.split);
    let has_pieces = split.coupled.is_kinked() || !split.allows_every_order();
    let lacks_floor = || {
        Setting::new(case, None)
            .is_err_and(|ruling| ruling.reason.clause == Clause::OrderingHasFloor)
    };
    let is_zoned = takes_kinks || needs_zones(case);
    (ordering.defined.holds()
        && (is_zoned || !split.is_separable() && (has_pieces || lacks_floor())))
    .then_some(())?;
    let allowed = allowed(case, takes_kinks)?;
    let (points, fixed) = (sampled(case, &allowed), fixed_part(case, takes_kinks));
    let smallest_order = fixed + points.iter().min_by(|a, b| a.0.total_cmp(&b.0))?.1;
    let lines = prices(case, &allowed).into_iter().filter_map(|(price, slope)| {
        let intercept = points
            .iter()
            .map(|(size, cost)| cost - slope * size * (1.0 - 1e-13 * slope.signum()))
            .fold(f64::INFINITY, f64::min);
        let floor = Some(fixed + intercept).filter(|floor| *floor > 0.05 * smallest_order.abs())?;
        let short = decimal::simplest(&Interval::<Big>::between(
            intercept - 0.125 * floor,
            intercept - 0.0625 * floor,
        ))?;
        Some(Minorant { price: price.to_ast(), fixed: Expr::rational(short).to_ast(), takes_kinks })
    });
    let is_floor = |line: &Minorant| {
        Setting::new(case, Some(line))
            .is_ok_and(|setting| matches!(setting.fixed_cost, FixedCost::AtLeast(_)))
    };
    // A cost that jumps has no plain setting. With any line, the kernel says what is lacking.
    let any = || {
        (is_zoned || !ordering.continuous.holds()).then(|| Minorant {
            price: 0.into(),
            fixed: 0.into(),
            takes_kinks,
        })
    };
    lines.take(TRIES).find(is_floor).or_else(any)
}
