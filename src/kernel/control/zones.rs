//! Ordering costs that jump, or forbid orders, by the level. See "Zones" in `proofs/tariffs.md`.

use super::case::Case;
use super::segment::{Common, Segment};
use super::split::{Rearranged, Split, size};
use super::tariff::{Face, Tariff, is_non_negative};
use crate::expr::{Expr, Limit, Ranges, Side, Tape, Var};
use crate::kernel::analysis::chart::{Item, chart};
use crate::kernel::analysis::limits::{finite_limit, is_bounded_at};
use crate::kernel::analysis::pieces::resolve;
use crate::kernel::analysis::seams::limit_of_piece;
use crate::kernel::analysis::sign::prove;
use crate::kernel::basis::context::Context;
use crate::kernel::basis::index::{LEFT, RIGHT, Y, Z};
use crate::kernel::basis::span::{Span, exact};
use crate::kernel::tactics::budgets;
use crate::number::{Big, Interval, Signs};

/// V, and the flag that is 1 where an order is forbidden.
type Costs = [Expr; 2];

/// The pairs with y in one segment and z in another. On them only the size switches a branch.
#[derive(Clone, Debug)]
struct Zone {
    levels: [Segment; 2],
    tariff: Tariff,
}

/// Zones that hold every order once, those from or to an end that is a state among them.
#[derive(Clone, Debug)]
pub struct Zones {
    zones: Vec<Zone>,
    domain: Span,
    /// Whether each end is a finite state, and so has zones of its own.
    pub has_end: [bool; 2],
    /// Faces that hold every allowed order. V may have a floor in it. One that is not attained also
    /// holds some forbidden sizes.
    outline: Vec<Face>,
}

/// The size, as the variable of a tariff.
fn x() -> Expr {
    Expr::var(Var::X, true)
}

/// A formula in y and the size, as one in z and the size.
pub fn by_target(formula: &Expr) -> Expr {
    formula.substitute(Var::Y, &(Expr::var(Var::Z, false) - size()))
}

/// The condition of some switch that depends on `level` alone, and is defined and smooth everywhere.
fn level_test(costs: &Costs, level: Var) -> Option<Expr> {
    let is_level_test = |test: &Expr| {
        test.uses(level)
            && !test.uses(Var::Size)
            && !test.is_kinked()
            && test.restricted_parts().is_empty()
    };
    let mut found = None;
    for formula in costs {
        formula.walk(&mut |part| {
            found = found.take().or_else(|| Some(part.switch()?.0).filter(is_level_test));
        });
    }
    found
}

/// Cuts `span` at each root of a test on `level`. On a tier the tests' branches are chosen.
fn cut(context: &Context, level: Var, span: &Span, costs: Costs) -> Option<Vec<(Segment, Costs)>> {
    let (mut done, mut todo) = (Vec::new(), vec![(span.clone(), costs)]);
    while let Some((span, costs)) = todo.pop() {
        (done.len() + todo.len() < budgets::ZONES && !context.options.out_of_time())
            .then_some(())?;
        let Some(test) = level_test(&costs, level) else {
            done.push((Segment::Tier(span), costs));
            continue;
        };
        let in_x = test.substitute(level, &Expr::var(Var::X, false));
        for item in chart(context, &in_x, &span, Signs::ANY).ok()? {
            match item {
                Item::Open(span, signs) if signs.is_strict() || signs == Signs::ZERO => {
                    todo.push((span, costs.each_ref().map(|part| resolve(part, &test, signs))));
                }
                Item::Root(spot) => {
                    done.push((Segment::Break(spot.as_point()?.clone()), costs.clone()));
                }
                Item::Open(..) | Item::Unsigned(_) => return None,
            }
        }
    }
    Some(done)
}

/// Builds the zones of one ordering cost.
struct Zoner<'z, 'a> {
    case: &'z Case<'a>,
    context: &'z Context,
    split: &'z Split<Rearranged>,
    domain: &'z Span,
}

impl Zoner<'_, '_> {
    /// The sizes of the orders that have this level on one side, and the other inside the domain.
    fn sizes_with(&self, side: Side, level: &Expr) -> Span {
        self.domain.with(side, level).distances()
    }

    /// A formula in y and the size at the orders that have this level on one side, in x for the size.
    fn along(&self, formula: &Expr, side: Side, level: &Expr) -> Expr {
        let ranges = &self.context.ranges;
        match side {
            Side::Left => ranges.at(formula, Var::Y, level),
            Side::Right => ranges.at(&by_target(formula), Var::Z, level),
        }
        .substitute(Var::Size, &x())
    }

    /// The zone with `level` on one side and `others` on the other, given its costs in x.
    fn line(&self, side: Side, level: &Expr, others: &Segment, costs: Costs) -> Option<Zone> {
        let mut levels = [others.clone(), others.clone()];
        levels[side as usize] = Segment::Break(level.clone());
        Some(Zone {
            levels,
            tariff: Tariff::of(self.context, self.sizes_with(side, level), costs)?,
        })
    }

    /// The zones with both levels inside the domain.
    fn inside(&self) -> Option<Vec<Zone>> {
        let (process, whole) = (self.case.process(), Segment::Tier(self.domain.clone()));
        let costs = [self.split.coupled.clone(), self.split.forbidden_by_size(process)];
        let line = |side: Side, level: &Expr, others: &Segment, costs: &Costs| {
            self.line(side, level, others, costs.each_ref().map(|f| self.along(f, side, level)))
        };
        if let Some(target) = &self.case.costs.target {
            return match self.domain.holds_point(&self.context.ranges, target) {
                true => Some(vec![line(Side::Right, target, &whole, &costs)?]),
                false => Some(Vec::new()),
            };
        }
        let (mut zones, z) = (Vec::new(), Expr::var(Var::Y, false) + size());
        for (from, costs) in cut(self.context, Var::Y, self.domain, costs)? {
            if let Segment::Break(level) = &from {
                zones.push(line(Side::Left, level, &whole, &costs)?);
                continue;
            }
            for (to, costs) in
                cut(self.context, Var::Z, self.domain, costs.each_ref().map(by_target))?
            {
                let costs = costs.map(|part| part.substitute(Var::Z, &z));
                zones.push(match &to {
                    Segment::Break(level) => line(Side::Right, level, &from, &costs)?,
                    Segment::Tier(_) => {
                        let costs = costs.map(|part| part.substitute(Var::Size, &x()));
                        let tariff = Tariff::of(self.context, self.domain.distances(), costs)?;
                        Zone { levels: [from.clone(), to], tariff }
                    }
                });
                (zones.len() < budgets::ZONES).then_some(())?;
            }
        }
        Some(zones)
    }

    /// Q at y, or P at z. At an end it is the limit.
    fn price_at(&self, side: Side, level: &Expr) -> Option<Expr> {
        let part = self.split.side(side);
        match self.domain.end(side) {
            Some(end) if end == level => finite_limit(self.context, part, self.domain, side),
            _ => Some(self.context.ranges.at(part, Var::X, level)),
        }
    }

    /// The costs of the orders from y up to z, from c1 as typed. Each level is a constant or a line
    /// in x. `None` unless each requirement of c1 is shown to have an allowed sign by `has_sign`.
    fn as_typed(
        &self,
        levels: &[Expr; 2],
        has_sign: impl Fn(&Expr, Signs) -> bool,
    ) -> Option<Costs> {
        let (ranges, typed) = (&self.context.ranges, &self.case.costs.ordering_as_typed);
        let at = |f: &Expr| ranges.at(&ranges.at(f, Var::Y, &levels[Y]), Var::Z, &levels[Z]);
        let needs = &typed.finite.requirements;
        needs.iter().all(|need| has_sign(&at(&need.formula), need.allowed)).then_some(())?;
        let prices =
            self.price_at(Side::Right, &levels[Z])? - self.price_at(Side::Left, &levels[Y])?;
        Some([at(&typed.finite.value) - prices, at(&typed.infinite)])
    }

    /// The zone with one level at an end, and the other inside the domain.
    fn at_end(&self, side: Side) -> Option<Zone> {
        let end = self.domain.end(side)?;
        let mut levels = [end - x(), end + x()];
        levels[side as usize] = end.clone();
        let sizes = self.sizes_with(side, end);
        let has_sign = |f: &Expr, allowed| prove(self.context, f, &sizes, allowed).holds();
        self.line(side, end, &Segment::Tier(self.domain.clone()), self.as_typed(&levels, has_sign)?)
    }

    /// The one order from the left end up to `target`.
    fn one_order(&self, target: &Expr) -> Option<Zone> {
        let levels = [self.domain.end(Side::Left)?.clone(), target.clone()];
        let has_sign = |f: &Expr, allowed| self.context.ranges.signs(f).within(allowed);
        let costs = self.as_typed(&levels, has_sign)?;
        let tariff = Tariff::single(self.context, &levels[Z] - &levels[Y], costs)?;
        Some(Zone { levels: levels.map(Segment::Break), tariff })
    }
}

/// The face of the pairs with these values of y, z and the size, each narrowed to those that occur.
fn face(
    ranges: &Ranges,
    [y, z, sizes]: [&Segment; 3],
    coupled: &Expr,
    is_attained: bool,
) -> Option<Common<Face>> {
    let (Common::Exactly(sizes), Common::Exactly(y), Common::Exactly(z)) = (
        sizes.meet(ranges, &z.plus(&y.negated()))?,
        y.meet(ranges, &z.plus(&sizes.negated()))?,
        z.meet(ranges, &y.plus(sizes))?,
    ) else {
        return Some(Common::Nothing);
    };
    let (levels, sizes) = ([Some(y), Some(z)], Some(sizes));
    let face = Face { levels, sizes, coupled: coupled.clone(), is_attained };
    Some(Common::Exactly(Face { coupled: face.restricted(coupled), ..face }))
}

/// The values of y, z and the size on a face that [`face`] has made.
fn segments(face: &Face) -> Option<[&Segment; 3]> {
    Some([face.levels[Y].as_ref()?, face.levels[Z].as_ref()?, face.sizes.as_ref()?])
}

impl Zone {
    /// A face for each allowed bracket of `tariff`, which is the zone's own or a part of it.
    fn faces(&self, ranges: &Ranges, tariff: &Tariff) -> Option<Vec<Face>> {
        let mut faces = Vec::new();
        for bracket in &tariff.brackets {
            let Some(cost) = &bracket.cost else { continue };
            let values = [&self.levels[Y], &self.levels[Z], &bracket.sizes];
            let coupled = cost.substitute(Var::X, &size());
            if let Common::Exactly(face) = face(ranges, values, &coupled, !bracket.has_gaps)? {
                faces.push(face);
            }
        }
        Some(faces)
    }
}

impl Zones {
    /// `None` unless every break has an exact place, and c1 is defined at each end that is a state.
    /// P and Q must be continuous, and a fixed target must be a state.
    pub fn new(case: &Case, context: &Context, split: &Split<Rearranged>) -> Option<Self> {
        let (domain, target) = (&case.process().domain, case.costs.target.as_ref());
        let [left, right] = Side::BOTH.map(|side| match domain.end(side) {
            Some(_) => case.diffusion.end(side).is_state(side),
            None => Some(false),
        });
        let (has_end, zoner) = ([left?, right?], Zoner { case, context, split, domain });
        let mut zones = zoner.inside()?;
        let target = target.filter(|target| domain.holds_point(&context.ranges, target));
        if has_end[LEFT] && case.costs.target.is_none() {
            zones.push(zoner.at_end(Side::Left)?);
        }
        if has_end[RIGHT] && target.is_none() {
            zones.push(zoner.at_end(Side::Right)?);
        }
        let top = target.or(domain.end(Side::Right).filter(|_| has_end[RIGHT]));
        if let Some(top) = top.filter(|_| has_end[LEFT]) {
            zones.push(zoner.one_order(top)?);
        }
        let faces = zones.iter().map(|zone| zone.faces(&context.ranges, &zone.tariff));
        let outline = faces.collect::<Option<Vec<_>>>()?.concat();
        Some(Self { zones, domain: domain.clone(), has_end, outline })
    }

    pub fn outline(&self) -> &[Face] {
        &self.outline
    }

    pub fn has_endless_steps(&self) -> bool {
        self.zones.iter().any(|zone| zone.tariff.has_endless_steps())
    }

    /// Whether V is non-negative for every allowed order. Its terms with a level in them are
    /// replaced by a bound below on the face.
    pub fn is_non_negative(&self, context: &Context) -> bool {
        let ranges = &context.ranges;
        let holds = |face: &Face, formula: Expr| {
            let [y, z, sizes] = segments(face)?;
            let has_level = |(term, _): &(Expr, _)| term.uses(Var::Y) || term.uses(Var::Z);
            let (by_level, rest): (Vec<_>, Vec<_>) =
                formula.terms().into_iter().partition(has_level);
            let by_level = Expr::combination(by_level);
            let values = [Interval::zero(), y.outer(ranges), z.outer(ranges), sizes.outer(ranges)];
            let least = Tape::<Big>::new(&[by_level], ranges).value_on(0, &values)?;
            let total = Expr::combination(rest).substitute(Var::Size, &x()) + exact(least.lo())?;
            Some(match sizes {
                Segment::Tier(span) => prove(context, &total, span, Signs::NON_NEGATIVE).holds(),
                Segment::Break(_) => is_non_negative(context, &total),
            })
        };
        self.outline.iter().all(|face| {
            let (cost, has_level) = (&face.coupled, face.coupled.uses(Var::Y));
            let others = || [by_target(cost), cost.expand(), by_target(cost).expand()];
            holds(face, cost.clone()) == Some(true)
                || has_level && others().into_iter().any(|cost| holds(face, cost) == Some(true))
        })
    }

    /// The lowest y, or the highest z, that an allowed order comes near, if that is inside the domain.
    pub fn limit(&self, ranges: &Ranges, side: Side) -> Option<&Expr> {
        let levels = self.outline.iter().map(|face| face.levels[side as usize].as_ref());
        let levels: Vec<&Segment> = levels.collect::<Option<_>>()?;
        let is_outermost = |one: &&&Segment| {
            levels.iter().all(|other| one.overhang(ranges, other, side).within(Signs::NON_NEGATIVE))
        };
        let limit = levels.iter().find(is_outermost)?.end(side);
        limit.filter(|limit| self.domain.holds_point(ranges, limit))
    }

    /// The attained faces on which V has the size alone in it, and one level comes near its end.
    fn near_end(&self, ranges: &Ranges, side: Side) -> impl Iterator<Item = &Face> {
        let whole = Segment::Tier(self.domain.clone());
        self.outline.iter().filter(move |face| {
            let reaches = |levels: &Segment| {
                levels.as_break().is_none() && levels.overhang(ranges, &whole, side) == Signs::ZERO
            };
            face.is_attained
                && !face.coupled.uses(Var::Y)
                && face.levels[side as usize].as_ref().is_some_and(reaches)
        })
    }

    /// Whether some orders stay allowed, with V bounded, as one level tends to its end and the other to
    /// a level inside the domain.
    pub fn stays_bounded(&self, context: &Context, side: Side) -> bool {
        let holds = |near: &Face| {
            let mut values = segments(near)?;
            let sizes = match values[2] {
                Segment::Tier(sizes) => sizes,
                Segment::Break(size) => {
                    let other = self.domain.end(side)? - size * Expr::int(side.direction());
                    return Some(self.domain.holds_point(&context.ranges, &other));
                }
            };
            let is_bounded = || {
                is_bounded_at(context, near.coupled.substitute(Var::Size, &x()), sizes, Side::Right)
            };
            Some(match self.domain.end(side) {
                None => sizes.end(Side::Right).is_none() && is_bounded(),
                Some(_) if values[side.opposite() as usize].as_break().is_some() => is_bounded(),
                // The sizes tend to one inside the tier.
                Some(end) => {
                    let end = Segment::Break(end.clone());
                    values[side as usize] = &end;
                    let at_end = face(&context.ranges, values, &near.coupled, false)?;
                    !near.coupled.may_jump() && matches!(at_end, Common::Exactly(_))
                }
            })
        };
        self.near_end(&context.ranges, side).any(|face| holds(face) == Some(true))
    }

    /// Whether the orders of some one size stay allowed, with one V, as they tend to minus infinity.
    pub fn slides_down(&self, ranges: &Ranges) -> bool {
        let is_endless = |levels: &Option<Segment>| {
            levels.as_ref().is_some_and(|levels| levels.end(Side::Left).is_none())
        };
        self.near_end(ranges, Side::Left).any(|face| face.levels.iter().all(is_endless))
    }

    /// Lemma 3: faces whose least formula at each pair is the lower envelope of V, for the sizes
    /// below `bound` at least.
    pub fn faces(&self, context: &Context, bound: &Expr) -> Option<Vec<Face>> {
        let of_zone =
            |zone: &Zone| zone.faces(&context.ranges, &zone.tariff.below(context, bound)?);
        let attained = self.zones.iter().map(of_zone).collect::<Option<Vec<_>>>()?.concat();
        self.with_edges(context, attained)
    }

    /// Attained faces, and then each of their edges on which no other face is as cheap.
    pub fn with_edges(&self, context: &Context, mut faces: Vec<Face>) -> Option<Vec<Face>> {
        for index in 0..faces.len() {
            (!context.options.out_of_time()).then_some(())?;
            for edge in self.edges(context, &faces[index])? {
                let is_as_cheap = |other: &Face| {
                    other.contains(&context.ranges, &edge)
                        && is_non_negative(
                            context,
                            &(&edge.coupled - edge.restricted(&other.coupled)),
                        )
                };
                if !faces.iter().any(is_as_cheap) {
                    faces.push(edge);
                }
            }
        }
        Some(faces)
    }

    /// A segment of levels, and each of its ends that is a state.
    fn with_ends(&self, ranges: &Ranges, levels: &Segment) -> Option<Vec<Segment>> {
        let mut all = vec![levels.clone()];
        for side in Side::BOTH.into_iter().filter(|_| levels.as_break().is_none()) {
            let Some(end) = levels.end(side) else { continue };
            match self.domain.room(ranges, end, side) {
                Signs::ZERO if !self.has_end[side as usize] => {}
                Signs::ZERO | Signs::POSITIVE => all.push(Segment::Break(end.clone())),
                _ => return None,
            }
        }
        Some(all)
    }

    /// The parts of a face's closure, off the diagonal, each with the limit of V where that is finite.
    /// The face itself is the first.
    fn edges(&self, context: &Context, of: &Face) -> Option<Vec<Face>> {
        let (ranges, [y, z, sizes], coupled) = (&context.ranges, segments(of)?, &of.coupled);
        let is_continuous_in_y = coupled.restricted_parts().iter().all(|part| !part.uses(Var::Y));
        (is_continuous_in_y && !coupled.may_jump()).then_some(())?;
        let mut by_size = vec![(sizes.clone(), coupled.clone())];
        for side in Side::BOTH {
            let (Segment::Tier(span), Some(end)) = (sizes, sizes.end(side)) else { continue };
            match ranges.signs(end) {
                Signs::ZERO => continue,
                signs => (signs == Signs::POSITIVE).then_some(())?,
            }
            match limit_of_piece(context, span, &coupled.substitute(Var::Size, &x()), side)? {
                Limit::Exact(limit) => by_size.push((Segment::Break(end.clone()), limit)),
                Limit::Infinite(Signs::POSITIVE) if !coupled.uses(Var::Y) => {}
                _ => return None,
            }
        }
        let (all_y, all_z, mut edges) =
            (self.with_ends(ranges, y)?, self.with_ends(ranges, z)?, Vec::new());
        for (sizes, coupled) in &by_size {
            for (y, z) in all_y.iter().flat_map(|y| all_z.iter().map(move |z| (y, z))) {
                if let Common::Exactly(edge) = face(ranges, [y, z, sizes], coupled, false)? {
                    edges.push(edge);
                }
            }
        }
        Some(edges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::analysis::tests::{Bench, LINE};

    #[test]
    fn an_edge_of_infinite_cost_is_left_out_only_if_the_cost_is_free_of_y() {
        let (Bench { context, span, .. }, one) = (Bench::on(LINE), Expr::int(1));
        let [levels, sizes] = [span.clone(), Span::between(&Expr::int(0), &one)].map(Segment::Tier);
        let zones = Zones { zones: vec![], domain: span, has_end: [false; 2], outline: vec![] };
        let has_edges = |coupled: Expr| {
            let (levels, sizes) = ([0, 1].map(|_| Some(levels.clone())), Some(sizes.clone()));
            zones.edges(&context, &Face { levels, sizes, coupled, is_attained: true }).is_some()
        };
        let steep = (one - size()).powi(-1);
        assert!(has_edges(steep.clone()) && !has_edges(steep + Expr::var(Var::Y, false)));
    }
}
