//! The second line of (3.35): that c1(y, z) + G(z) - G(y) >= 0 at every pair. Lemmas 2 to 5 of
//! `proofs/qvi.md`. It is decided here because it needs v on the mesh.

use super::decision::Position;
use super::setting::{Setting, Target};
use crate::expr::{Expr, Side, Tape, Var};
use crate::kernel::analysis::off_kinks::{derivative, tape};
use crate::kernel::analysis::profile::Profile;
use crate::kernel::analysis::regularity::smooth;
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::index::{Y, Z};
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::ruling::Check;
use crate::kernel::basis::span::{Span, Spot};
use crate::kernel::control::segment::Segment;
use crate::kernel::control::split::{Axis, formula_by_size, partial, size};
use crate::kernel::control::tariff::Face;
use crate::kernel::control::zones::by_target;
use crate::kernel::tactics::{budgets, levels};
use crate::number::{Big, Float, Interval, Signs};

/// The minimisers, with what the sieve knows about them.
pub struct Found<'f, 'a, F> {
    pub setting: &'f Setting<'a>,
    /// v, for L = F*.
    pub slope: &'f Profile<F>,
    pub faces: &'f [Face],
    /// The face of every minimiser, if they share one.
    pub face: Option<&'f Face>,
    pub levels: &'f [Interval<Big>; 2],
    pub positions: [Position; 2],
    /// The top of the levels that were sifted.
    pub top: F,
    /// The candidate above them. Without one, v~ is positive from `top` to the right end.
    pub above: Option<Above<F>>,
}

/// The levels of a candidate stretch, and what the passage to any of them adds to Phi.
pub struct Above<F> {
    pub levels: Interval<F>,
    pub net: Interval<F>,
}

/// Whether V and the forbidden orders depend on z alone, up to the right end if that is a state.
fn depends_on_target_alone(setting: &Setting) -> bool {
    let (split, is_closed) = (&setting.split, setting.case.ordering.is_closed[Z]);
    let parts = [split.coupled.clone(), split.forbidden_by_size(setting.process())];
    setting.zones().is_some_and(|zones| is_closed || !zones.has_end[Z])
        && parts.iter().all(|part| !by_target(part).uses(Var::Size))
}

/// The line for every minimiser, given that G is finite.
pub fn check<F: Float>(found: &Found<F>) -> Check {
    let setting = found.setting;
    // Lemma 2.
    if found.positions[Y] == Position::AtEnd
        || setting.split.is_separable()
        || depends_on_target_alone(setting)
        || !matches!(setting.target, Target::Free)
    {
        return Check::Holds;
    }
    if let Some(level) = found.level_with_better_target() {
        let place = Place::at(&setting.context.ranges, Var::Y, &Spot::point(level));
        return Check::Fails(Reason::fails(Clause::SecondLine).at(place));
    }
    if found.is_concave_up_to_the_end() {
        return Check::Holds;
    }
    let open = || Check::Open(setting.context.unshown(Clause::SecondLine, Cause::NoRule));
    Linear::new(found).and_then(|linear| linear.check()).unwrap_or_else(open)
}

impl<F: Float> Found<'_, '_, F> {
    /// Whether a level is certainly inside the domain and below y*.
    fn is_below_y(&self, level: &Interval<Big>) -> bool {
        let domain = self.setting.domain();
        let end = domain.end(Side::Left).map(|end| self.setting.context.ranges.value(end));
        let is_inside = end.is_none_or(|end| end.is_some_and(|end| end.certainly_below(level)));
        is_inside && level.certainly_below(&self.levels[Y])
    }

    /// The sizes that the faces of a floor leave out, if there are any, with 0 as a bound below on V.
    fn beyond_the_faces(&self) -> Option<Vec<Face>> {
        if !self.setting.tariff()?.has_endless_steps() {
            return Some(Vec::new());
        }
        let Some(Segment::Tier(last)) = &self.faces.last()?.sizes else { return None };
        let larger =
            Axis::of_sizes(self.setting.process()).span.with(Side::Left, last.end(Side::Right)?);
        let sizes = Some(Segment::Tier(larger));
        Some(vec![Face { sizes, is_attained: false, ..Face::whole(&Expr::int(0)) }])
    }

    /// Lemma 3: a level y < y* at which c1(y, z) + U(z) has a slope in z at z*, which is interior.
    fn level_with_better_target(&self) -> Option<Expr> {
        let (setting, [y, z]) = (self.setting, self.levels);
        (self.positions == [Position::Inside; 2]).then_some(())?;
        let (ranges, remainder) =
            (&setting.context.ranges, setting.remainder(&setting.split.coupled));
        let by_z = partial(&remainder, Side::Right);
        let forbidden = formula_by_size(&setting.split.forbidden, setting.process(), &size());
        let functions = [
            by_z.clone(),
            partial(&by_z, Side::Left),
            remainder.into(),
            setting.price(Side::Left),
            forbidden.into(),
        ];
        let tape = tape::<Big>(&functions, ranges);
        // E_z and E_zy for orders up to z*, where these are allowed and c1 has no kink.
        let slopes = |from: &Interval<Big>| {
            let (values, may_switch) =
                tape.values_and_kinks(&[z.clone(), from.clone(), z.clone(), z.sub(from)]);
            let values: Vec<_> =
                values.into_iter().collect::<Option<_>>().filter(|_| !may_switch)?;
            (values[4].signs() == Signs::ZERO).then(|| [values[0].clone(), values[1].clone()])
        };
        let v_at_target = self.slope.range(&z.convert()).convert::<Big>();
        let has_slope = |from: &Interval<Big>| {
            let [here, _] = slopes(from)?;
            // Where c1 is smooth at the minimiser, its own E_z cancels v.
            let differs = slopes(y).is_some_and(|[best, _]| here.sub(&best).signs().is_strict());
            let drifts = slopes(&from.hull(y)).is_some_and(|[_, mixed]| mixed.signs().is_strict());
            Some(differs || drifts || here.add(&v_at_target).signs().is_strict())
        };
        let tiers: Vec<Span> = setting
            .tariff()
            .iter()
            .flat_map(|tariff| tariff.tiers())
            .map(|(span, _)| span.clone())
            .collect();
        levels::order_points(ranges, setting.domain(), self.levels, &tiers).into_iter().find(
            |level| {
                ranges
                    .value(level)
                    .is_some_and(|from| self.is_below_y(&from) && has_slope(&from) == Some(true))
            },
        )
    }

    /// Lemma 5: z* = b, and V is a concave function of the size, with a positive fixed cost.
    fn is_concave_up_to_the_end(&self) -> bool {
        let (setting, sizes) = (self.setting, Axis::of_sizes(self.setting.process()));
        let is_concave = |coupled: Expr| {
            let bend = derivative(derivative(&coupled));
            smooth(setting.context, &coupled, &sizes.span, 1).holds()
                && prove_off_kinks(setting.context, bend, &sizes.span, Signs::NON_POSITIVE).holds()
        };
        self.positions[Z] == Position::AtEnd
            && setting.zones().is_none()
            && setting.case.ordering.continuous.holds()
            && sizes.formula(&setting.split.coupled, setting.process()).is_some_and(is_concave)
    }
}

/// The setting of Lemma 4: every minimiser lies in one tier, on which V is a line; and so does
/// every order from below y* up to z*. The excess n is V less that line.
struct Linear<'l, 'f, 'a, F> {
    found: &'l Found<'f, 'a, F>,
    /// Enclosures of the two ends of the tier. `None` where it holds the largest orders.
    start: Interval<F>,
    end: Option<Interval<F>>,
    /// The line's slope.
    price: Interval<F>,
    /// E, if V were the line for every size; and E without V.
    remainders: Tape<F>,
    /// n on each face but the tier.
    excesses: Vec<Excess<F>>,
    /// n on the tier, which is zero.
    on_tier: Excess<F>,
    y: Interval<F>,
    /// The levels from the left end up to y*.
    below: Interval<F>,
}

impl<'l, 'f, 'a, F: Float> Linear<'l, 'f, 'a, F> {
    fn new(found: &'l Found<'f, 'a, F>) -> Option<Self> {
        let (setting, face) = (found.setting, found.face?);
        let (ranges, line) = (&setting.context.ranges, &face.coupled);
        let Some(Segment::Tier(sizes)) = &face.sizes else { return None };
        let price = ranges.enclose(
            partial(line, Side::Right).without_kinks().filter(|slope| slope.is_constant())?,
        )?;
        (!line.uses(Var::Y) && !line.is_kinked()).then_some(())?;
        let y = found.levels[Y].convert::<F>();
        let below = Interval::new(setting.domain().outer::<F>(ranges).lo().clone(), y.hi().clone());
        let end = match sizes.end(Side::Right) {
            end if end == Axis::of_sizes(setting.process()).span.end(Side::Right) => None,
            end => Some(
                ranges
                    .enclose(end?)
                    .filter(|end| found.levels[Z].convert().sub(&below).certainly_below(end))?,
            ),
        };
        let beyond = found.beyond_the_faces()?;
        let others = found.faces.iter().chain(&beyond).filter(|other| !std::ptr::eq(*other, face));
        Some(Self {
            found,
            start: ranges.enclose(sizes.end(Side::Left)?)?,
            end,
            price,
            remainders: Tape::new(
                &[setting.remainder(line), setting.remainder(&Expr::int(0))],
                ranges,
            ),
            excesses: others
                .map(|other| Excess::new(setting, other, line))
                .collect::<Option<_>>()?,
            on_tier: Excess::new(setting, face, line)?,
            y,
            below,
        })
    }

    fn check(&self) -> Option<Check> {
        let parts = [self.up_to_y(), self.across_y(), self.beyond_mesh().then_some(Check::Holds)];
        let failure = parts.iter().flatten().find(|part| part.fails()).cloned();
        failure.or_else(|| parts.iter().all(Option::is_some).then_some(Check::Holds))
    }

    /// E with the line for V, at the level `z` and the size `size`.
    fn on_line(&self, z: &Interval<F>, size: Interval<F>) -> Option<Interval<F>> {
        self.remainders.value_on(0, &[Interval::zero(), self.y.clone(), z.clone(), size])
    }

    /// Whether `base` + n is positive for each of `sizes`. The tier itself may be left out.
    fn is_positive(&self, base: &Interval<F>, sizes: &Interval<F>, with_tier: bool) -> bool {
        let faces = self.excesses.iter().chain(with_tier.then_some(&self.on_tier));
        faces.filter_map(|face| face.on(sizes)).all(|excess| base.add(&excess).certainly_positive())
    }

    /// A failure at an allowed order from below y* up to `z`, where the line's value is `base` + n.
    fn failure(&self, z: &Interval<F>, base: &Interval<F>) -> Option<Check> {
        let from = self.excesses.iter().chain([&self.on_tier]).find_map(|excess| {
            let fails = |size: &&Interval<F>| {
                self.found.is_below_y(&z.sub(size).convert())
                    && excess.on(size).is_some_and(|excess| base.add(&excess).certainly_negative())
            };
            excess.true_sizes(&z.sub(&self.below)).iter().find(fails).map(|size| z.sub(size))
        })?;
        Some(Check::Fails(Reason::fails(Clause::SecondLine).at(Place::pairs(&[from, z.clone()]))))
    }

    /// Orders that end at or below y*, for which the line's value is E at the size zero, plus n.
    fn up_to_y(&self) -> Option<Check> {
        let sizes = self.below.sub(&self.below).non_negative_part();
        let base = self.on_line(&self.below, Interval::zero());
        if base.is_some_and(|base| self.is_positive(&base, &sizes, true)) {
            return Some(Check::Holds);
        }
        let z = Interval::point(self.y.lo());
        self.failure(&z, &self.on_line(&z, Interval::zero())?)
    }

    /// Phi(y*, z) with the line for V, for z in the mesh.
    fn base(&self, z: &Interval<F>) -> Option<Interval<F>> {
        Some(self.on_line(z, z.sub(&self.y))?.add(&self.found.slope.integral_between(&self.y, z)))
    }

    /// Whether the order from y* up to each level in `z` lies in the tier. Then `base` is the true
    /// Phi, which is not negative.
    fn is_in_tier(&self, z: &Interval<F>) -> bool {
        let sizes = z.sub(&self.y);
        self.start.hi() <= sizes.lo()
            && self.end.as_ref().is_none_or(|end| sizes.certainly_below(end))
    }

    /// Orders from below y* to a level z of the mesh above it, by bisection on z.
    fn across_y(&self) -> Option<Check> {
        let mut cells = vec![self.y.hull(&Interval::point(&self.found.top))];
        for _ in 0..budgets::SECOND_LINE_CELLS {
            let Some(z) = cells.pop() else { return Some(Check::Holds) };
            if self.is_positive(&self.base(&z)?, &z.sub(&self.below), !self.is_in_tier(&z)) {
                continue;
            }
            let middle = Interval::point(&z.mid());
            if self.y.certainly_below(&middle)
                && let Some(failure) = self.failure(&middle, &self.base(&middle)?)
            {
                return Some(failure);
            }
            cells.extend([z.hi(), z.lo()].map(|end| middle.hull(&Interval::point(end))));
        }
        None
    }

    /// Orders from below y* to a level above the mesh.
    fn beyond_mesh(&self) -> bool {
        let top = Interval::point(&self.found.top);
        let to_top = self.found.slope.integral_between(&self.y, &top);
        match &self.found.above {
            _ if self.end.is_none() && self.is_in_tier(&top) => true,
            Some(Above { levels, net }) => {
                self.on_line(levels, levels.sub(&self.y)).is_some_and(|on_line| {
                    self.is_positive(
                        &on_line.add(&to_top).add(net),
                        &levels.sub(&self.below),
                        !self.is_in_tier(levels),
                    )
                })
            }
            // Phi - V rises from the top on, and V is not negative.
            None => {
                self.remainders.value_on(1, &[top.clone(), top.clone(), top]).is_some_and(|fixed| {
                    let saving = self.price.mul(&self.y.sub(&self.below).non_negative_part());
                    fixed.add(&to_top).sub(&saving).certainly_positive()
                })
            }
        }
    }
}

/// V less the line, on one face.
struct Excess<F> {
    tape: Tape<F>,
    /// Holds the face's sizes.
    sizes: Interval<F>,
    /// Enclosures of the two ends of an attained tier, or twice that of an attained break.
    ends: Option<[Interval<F>; 2]>,
}

impl<F: Float> Excess<F> {
    fn new(setting: &Setting, face: &Face, line: &Expr) -> Option<Self> {
        let ranges = &setting.context.ranges;
        let ends = match face.sizes.as_ref().filter(|_| !face.coupled.uses(Var::Y))? {
            Segment::Break(size) => [ranges.enclose::<F>(size)?, ranges.enclose(size)?],
            Segment::Tier(span) => {
                let endless = || Some(Interval::new(F::of(f64::MAX), F::of(f64::INFINITY)));
                [
                    ranges.enclose(span.end(Side::Left)?)?,
                    span.end(Side::Right).map_or_else(endless, |end| ranges.enclose(end))?,
                ]
            }
        };
        let tape = Tape::new(&[&face.coupled - line], ranges);
        Some(Self { tape, sizes: ends[0].hull(&ends[1]), ends: face.is_attained.then_some(ends) })
    }

    /// Its values at those of `sizes` that lie on the face. `None` if there are none.
    fn on(&self, sizes: &Interval<F>) -> Option<Interval<F>> {
        let (sizes, none) = (sizes.intersection(&self.sizes)?, Interval::zero);
        Some(
            self.tape
                .value_on(0, &[none(), none(), none(), sizes])
                .unwrap_or_else(Interval::entire),
        )
    }

    /// Enclosures of some sizes near `wanted` that orders of this face really have.
    fn true_sizes(&self, wanted: &Interval<F>) -> Vec<Interval<F>> {
        let (Some([from, to]), Some(shared)) = (&self.ends, wanted.intersection(&self.sizes))
        else {
            return Vec::new();
        };
        if from == to {
            return vec![from.clone()];
        }
        let points = levels::spread_over(&shared).map(|point| Interval::point(&point));
        points
            .into_iter()
            .filter(|size| from.certainly_below(size) && size.certainly_below(to))
            .collect()
    }
}
