//! The band in closed form, for Brownian and geometric motion with powers of x as their cost.

use crate::derive::Motion;
use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::pieces::{Piece, pieces};
use crate::kernel::band::best::Best;
use crate::kernel::band::setting::{End, Setting};
use crate::kernel::band::witness::ClosedForm;
use crate::number::{Big, Interval, decimal};
use crate::statement::Statement;

/// The level in `span` that is a simple fraction of the way from `origin` to `value`, or a multiple.
fn multiple_in(
    setting: &Setting,
    span: &Interval<Big>,
    origin: &Expr,
    value: &Expr,
) -> Option<Expr> {
    let (ranges, step) = (&setting.context.ranges, value - origin);
    let unit = ranges.value(&step).filter(|unit| unit.signs().is_strict())?;
    let ratio = decimal::simplest(&span.sub(&ranges.value(origin)?).div(&unit)?)?;
    (*ratio.denom() <= 20 && ratio.numer().significant_bits() <= 6)
        .then(|| origin + step.scaled(&ratio))
}

/// For each free level, a constant in its enclosure: a claimed one, a multiple, or a simple number.
fn exact_levels(
    setting: &Setting,
    statement: &Statement,
    best: &Best,
) -> Option<[[Option<Expr>; 2]; 2]> {
    let exact = statement.claims.iter().filter(|(claim, _)| statement.tolerance(*claim).is_none());
    let claimed: Vec<_> = exact
        .filter_map(|(claim, formula)| Some((*claim, setting.scope.constant(formula).ok()?)))
        .collect();
    (!claimed.is_empty()).then_some(())?;
    let ranges = &setting.context.ranges;
    let pinned = best.exact.sides.iter().flatten().flatten().cloned();
    let origins: Vec<Expr> = pinned.chain([Expr::int(0)]).collect();
    let level = |side: usize, which: usize| {
        let span: &Interval<Big> = &best.sides[side].as_ref()?[which];
        let names_it = |claim| {
            let named = statement.band().and_then(|band| band.level_of(claim));
            named.is_some_and(|at| at == [side, which] || at[0] == side && best.barriers[side])
        };
        let named =
            claimed.iter().filter(|(claim, _)| names_it(*claim)).map(|(_, value)| value.clone());
        let multiples = claimed.iter().flat_map(|(_, value)| {
            origins.iter().filter_map(move |origin| multiple_in(setting, span, origin, value))
        });
        let fits =
            |value: &Expr| ranges.value(value).is_some_and(|it| it.intersection(span).is_some());
        let guess = || {
            named
                .chain(multiples)
                .find(fits)
                .or_else(|| decimal::simplest(span).map(Expr::rational))
        };
        best.exact.sides[side][which].clone().or_else(guess)
    };
    Some([0, 1].map(|side| [0, 1].map(|which| level(side, which))))
}

/// The closed form that has the claimed levels, if the model claims any exact figure.
pub fn propose(setting: &Setting, statement: &Statement, best: &Best) -> Option<ClosedForm> {
    let (levels, motion) = (
        exact_levels(setting, statement, best)?,
        Motion::of(setting.process, &setting.context.ranges, &setting.discount)?,
    );
    let Setting { context, process, discount, .. } = setting;
    let free = |side: usize, which: usize| {
        levels[side][which].as_ref().filter(|_| best.exact.sides[side][which].is_none())
    };
    let origin =
        [(1, 0), (0, 0), (0, 1), (1, 1)].into_iter().find_map(|(side, which)| free(side, which));
    let origin = origin.cloned().unwrap_or_else(|| Expr::int(i32::from(motion.is_geometric)));
    let holds_origin = |piece: Piece| match piece {
        Piece::Open(span, part) if span.holds_point(&context.ranges, &origin) => Some(part),
        _ => None,
    };
    let holding =
        pieces(context, &setting.holding, &process.domain).into_iter().find_map(holds_origin);
    let family = motion.family(holding.as_ref().unwrap_or(&setting.holding), &origin)?;
    // A condition is a derivative of h, plus one of a price, at a level.
    let condition = |order: usize, price: &Expr, level: &Expr| {
        let at = |formula: &Expr| {
            (0..order)
                .fold(formula.clone(), |next, _| next.derivative(Var::X))
                .substitute(Var::X, level)
        };
        [at(&(&family[0][0] + price)), at(&family[1][0]), at(&family[2][0])]
    };
    let mut conditions: Vec<[Expr; 3]> = Vec::new();
    for side in [Side::Right, Side::Left] {
        let at = side as usize;
        if let (Some(moves), [Some(y), Some(z)]) = (setting.moves_from(side), &levels[at]) {
            let (leaving, arriving) = (&moves.leaving.formula, &moves.arriving.formula);
            conditions.extend(
                (best.barriers[at] || free(at, 0).is_some()).then(|| condition(1, leaving, y)),
            );
            conditions.extend(free(at, 1).map(|_| {
                if best.barriers[at] { condition(2, leaving, y) } else { condition(1, arriving, z) }
            }));
            let [from, to] = [condition(0, leaving, y), condition(0, arriving, z)];
            conditions.extend(
                (!best.barriers[at]).then(|| [0, 1, 2].map(|part| &to[part] - &from[part])),
            );
            continue;
        }
        let (x, end) = (&process.x, process.domain.end(side));
        let wanting = if setting.is_discounted() { 1 + at } else { 1 };
        let unreached = [0, 1, 2].map(|part| Expr::int(i32::from(part == wanting)));
        match setting.end(side) {
            End::Reflects(price) => {
                conditions.push(condition(1, &(x * price * Expr::int(-side.direction())), end?))
            }
            End::Absorbs(rate) => conditions.push(condition(
                0,
                &(-(rate.as_ref()?) / Some(discount).filter(|_| setting.is_discounted())?),
                end?,
            )),
            _ => conditions.insert(0, unreached),
        }
    }
    let [a, b, c] = conditions.first()?;
    let solved = conditions[1..].iter().find_map(|[d, e, f]| {
        let determinant =
            Some(b * f - c * e).filter(|value| context.ranges.signs(value).is_strict())?;
        Some([(c * d - a * f) / &determinant, (a * e - b * d) / determinant])
    })?;
    let [solution, average] = [0, 1].map(|part| {
        &family[0][part] + &solved[0] * &family[1][part] + &solved[1] * &family[2][part]
    });
    let levels = levels.map(|side| side.map(|level| level.map(|level| level.to_ast())));
    Some(ClosedForm { solution: solution.to_ast(), average: average.to_ast(), levels })
}
