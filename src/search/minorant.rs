//! Choosing the line below a tariff. The steeper it is, the less of the cost is left in V, and the
//! shorter the mesh that fences the optimum in.

use rug::Rational;

use crate::expr::{Expr, Side, Tape, Var};
use crate::kernel::analysis::limits::finite_limit;
use crate::kernel::basis::clause::Clause;
use crate::kernel::control::case::Case;
use crate::kernel::control::optimum::setting::{FixedCost, Setting};
use crate::kernel::control::tariff::{Minorant, Sizes, Tariff};
use crate::kernel::tactics::levels::samples;
use crate::number::{Big, Interval, decimal};

/// The most lines that are put to the kernel.
const TRIES: usize = 6;

/// V at some allowed sizes: each size, with the least value that V may have there.
fn sampled(case: &Case, tariff: &Tariff) -> Vec<(f64, f64)> {
    let ranges = &case.context().ranges;
    let y = samples(&case.process().domain).next().and_then(|level| ranges.enclose::<f64>(&level));
    let mut points = Vec::new();
    for (sizes, cost) in
        tariff.brackets.iter().filter_map(|bracket| Some((&bracket.sizes, bracket.cost.as_ref()?)))
    {
        let tape = Tape::<f64>::new(std::slice::from_ref(cost), ranges);
        let sizes: Vec<f64> = match sizes {
            Sizes::Break(size) => ranges
                .enclose::<f64>(size)
                .iter()
                .flat_map(|size| [*size.lo(), *size.hi()])
                .collect(),
            Sizes::Tier(span) => {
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
        let value = |size: f64| {
            tape.value_on(0, &[Interval::of(size), y.clone()?]).map(|cost| (size, *cost.lo()))
        };
        points.extend(sizes.into_iter().filter_map(value));
    }
    points
}

/// The least value of P - Q at a few levels.
fn fixed_part(case: &Case) -> f64 {
    let (ranges, fixed) = (&case.context().ranges, case.ordering.split.fixed_part());
    let levels: Vec<Expr> = match &case.costs.target {
        Some(level) => vec![level.clone()],
        None => samples(&case.process().domain).chain([Expr::int(0)]).collect(),
    };
    let values =
        levels.iter().filter_map(|level| ranges.enclose::<f64>(&ranges.at(&fixed, Var::X, level)));
    values.map(|value| *value.lo()).fold(f64::INFINITY, f64::min)
}

/// The prices worth trying, highest first, each with the greatest value that it may have.
fn prices(case: &Case, tariff: &Tariff) -> Vec<(Expr, f64)> {
    let (context, x) = (case.context(), Expr::var(Var::X, true));
    let value = |price: Expr| Some((price.clone(), *context.ranges.enclose::<f64>(&price)?.hi()));
    let slopes = tariff.tiers().filter_map(|(span, cost)| {
        match (cost?.derivative(Var::X), span.end(Side::Right)) {
            (_, None) => finite_limit(context, cost? / &x, span, Side::Right),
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
    let (ordering, split) = (&case.ordering, &case.ordering.split);
    let has_pieces = split.coupled.is_kinked() || !split.allows_every_order();
    let lacks_floor = || {
        Setting::new(case, None)
            .is_err_and(|ruling| ruling.reason.clause == Clause::OrderingHasFloor)
    };
    (ordering.defined.holds() && !split.is_separable() && (has_pieces || lacks_floor()))
        .then_some(())?;
    let tariff = Tariff::new(case.context(), case.process(), split)?;
    let (points, fixed) = (sampled(case, &tariff), fixed_part(case));
    let smallest_order = fixed + points.iter().min_by(|a, b| a.0.total_cmp(&b.0))?.1;
    let lines = prices(case, &tariff).into_iter().filter_map(|(price, slope)| {
        let intercept = points
            .iter()
            .map(|(size, cost)| cost - slope * size * (1.0 - 1e-13 * slope.signum()))
            .fold(f64::INFINITY, f64::min);
        let floor = Some(fixed + intercept).filter(|floor| *floor > 0.05 * smallest_order.abs())?;
        let short = decimal::simplest(&Interval::<Big>::between(
            intercept - 0.125 * floor,
            intercept - 0.0625 * floor,
        ))?;
        Some(Minorant { price: price.to_ast(), fixed: Expr::rational(short).to_ast() })
    });
    let is_floor = |line: &Minorant| {
        Setting::new(case, Some(line))
            .is_ok_and(|setting| matches!(setting.fixed_cost, FixedCost::AtLeast(_)))
    };
    // A cost that jumps has no plain setting. With any line, the kernel says what is lacking.
    let any =
        || (!ordering.continuous.holds()).then(|| Minorant { price: 0.into(), fixed: 0.into() });
    lines.take(TRIES).find(is_floor).or_else(any)
}
