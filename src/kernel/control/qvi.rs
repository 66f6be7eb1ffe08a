//! Condition 3.8 and the system (3.35). See `proofs/qvi.md`.

use super::optimum::decision::{Minimiser, Position};
use super::optimum::setting::{Pieces, Setting};
use super::split::{Axis, holds_on_pairs};
use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative, tape};
use crate::kernel::analysis::outcome::Outcome;
use crate::kernel::analysis::pieces::{Piece, pieces};
use crate::kernel::analysis::regularity::{
    continuous, fractional_bases, has_convex_kinks, locally_bounded, non_increasing_off_kinks,
    smooth, steps_down,
};
use crate::kernel::analysis::sign::{prove, prove_off_kinks};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Context;
use crate::kernel::basis::index::{Y, Z};
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::{Check, Ruling};
use crate::kernel::basis::span::{Span, Spot, exact};
use crate::kernel::tactics::levels::just_below;
use crate::number::{Big, Float, Signs};

/// G and AG + c0 below y*, for every minimiser at once.
///
/// y* is only enclosed. So a statement about the levels below it is proved on `maybe_below`, and
/// refuted only on `surely_below`.
pub struct BelowY<'a> {
    setting: &'a Setting<'a>,
    best: &'a Minimiser,
    /// With z* as a symbol, where c1 is not separable.
    pub context: Context,
    /// G = c1(x, z*), up to a constant.
    pub value: Expr,
    /// 1 where the order from x up to z* is forbidden, and 0 elsewhere.
    forbidden: Expr,
    /// r = AG + c0.
    r: OffKinks,
    pub surely_below: Option<Span>,
    pub maybe_below: Span,
}

/// The exact place of the kink of Q at which y* lies, if there is one.
fn kink_at_y(setting: &Setting, best: &Minimiser) -> Option<Expr> {
    let span = Span::exactly(best.kink_at_y.as_ref()?)?;
    match pieces(setting.context, &setting.split.bottom, &span).as_slice() {
        [_, Piece::Closed(spot, _), _] => spot.as_point().cloned(),
        _ => None,
    }
}

impl<'a> BelowY<'a> {
    /// `None` where y* = a, or where the enclosures are too wide to order y* and z*.
    pub fn new(setting: &'a Setting<'a>, best: &'a Minimiser) -> Option<Self> {
        let (process, split, [y, z]) = (setting.process(), &setting.split, &best.levels);
        let (mut context, mut value, mut forbidden) =
            (setting.context.clone(), -&split.bottom, Expr::int(0));
        if !split.is_separable() {
            // V need not give the cost of an order up to an end at which c1 jumps.
            let may_jump = setting.zones().is_some()
                && !setting.case.ordering.is_closed[Z]
                && best.positions[Z] != Position::Inside;
            (y.certainly_below(z) && !may_jump).then_some(())?;
            let target;
            (context, target) = context.with("z*", z.clone());
            value = value + split.coupled_toward(&target, &process.x);
            forbidden = split.forbidden.substitute(Var::Y, &process.x).substitute(Var::Z, &target);
        }
        let up_to = |level: Option<Expr>| {
            let level = level.filter(|level| process.domain.holds_point(&context.ranges, level))?;
            Some(process.domain.with(Side::Right, &level))
        };
        let surely_below = up_to(exact(y.lo())).filter(|_| best.positions[Y] == Position::Inside);
        let top = match setting.pieces {
            // y* may be the very top of its enclosure, and G may jump there. Rounding up keeps the
            // span's end strictly above it.
            Pieces::Tariff(_) | Pieces::Zones(_) => {
                exact(&y.hi().add_directed(&z.hi().sub(y.lo()).times(1e-25), true))
            }
            Pieces::Whole => kink_at_y(setting, best).or_else(|| exact(y.hi())),
        };
        let maybe_below = up_to(top).filter(|_| best.positions[Y] != Position::AtEnd)?;
        let r = process.generator(&value) + &setting.case.costs.holding.value;
        Some(Self { setting, best, context, value, forbidden, r, surely_below, maybe_below })
    }

    /// A statement about every level below y*, which `rule` decides on a span.
    fn throughout(&self, clause: Clause, rule: impl Fn(&Span) -> Outcome) -> Check {
        let is_surely_below = |spot: &Spot| {
            self.surely_below
                .as_ref()
                .is_some_and(|span| span.holds_point(&self.context.ranges, &spot.to))
        };
        let open = match rule(&self.maybe_below) {
            Outcome::Fails(spot) if !is_surely_below(&spot) => {
                Span([Some(spot.from), self.maybe_below.0[1].clone()])
            }
            outcome => return outcome.check(&self.context, clause),
        };
        match self.surely_below.as_ref().map(rule) {
            Some(failure @ Outcome::Fails(_)) => failure,
            _ => Outcome::Unknown(open),
        }
        .check(&self.context, clause)
    }

    /// Whether V has no kink, and no base of a fractional power that can vanish for y < z.
    fn coupled_is_analytic(&self) -> bool {
        let (setting, coupled) = (self.setting, &self.setting.split.coupled);
        let is_positive =
            |base: &Expr| holds_on_pairs(setting.context, base, setting.process(), Signs::POSITIVE);
        setting.split.allows_every_order()
            && !coupled.is_kinked()
            && fractional_bases(coupled).iter().all(is_positive)
    }

    /// Whether the slope of G is bounded on each compact range below y*.
    pub fn is_lipschitz(&self) -> bool {
        let (setting, domain) = (self.setting, self.setting.domain());
        self.coupled_is_analytic()
            && smooth(&self.context, &setting.split.bottom, domain, 0).holds()
            && locally_bounded(&self.context, setting.price(Side::Left), domain)
    }

    /// That V has `order` continuous derivatives at the orders whose size is in `sizes`.
    fn coupled_is_smooth(&self, sizes: &Span, order: usize) -> Check {
        let (process, context) = (self.setting.process(), &self.context);
        match Axis::of_sizes(process).formula(&self.setting.split.coupled, process) {
            _ if self.coupled_is_analytic() => Check::Holds,
            Some(coupled) => smooth(context, &coupled, sizes, order).check_in(
                context,
                Clause::SmoothInY,
                Var::Size,
            ),
            None => Check::Open(context.unshown(Clause::SmoothInY, Cause::NoRule)),
        }
    }

    /// That c1 is C1 on the open region. The kinks of V, Q and P lie along different lines, so none
    /// cancels another.
    fn cost_is_c1(&self) -> Check {
        let (setting, context) = (self.setting, &self.context);
        let of_level = |side: Side, clause: Clause| {
            smooth(context, setting.split.side(side), setting.domain(), 1).check(context, clause)
        };
        setting.case.ordering.continuous.clone().then(|| {
            self.coupled_is_smooth(&Axis::of_sizes(setting.process()).span, 1).then(|| {
                of_level(Side::Left, Clause::SmoothInY)
                    .and(|| of_level(Side::Right, Clause::SmoothInZ))
            })
        })
    }

    /// That c1(., z*) is C2 below z*. Along that line a kink of V can cancel one of Q. So the parts
    /// prove it, up to the top of z*'s enclosure, and only their sum refutes it, below the bottom.
    fn cost_to_target_is_c2(&self) -> Check {
        let (setting, context, z) = (self.setting, &self.context, &self.best.levels[Z]);
        let domain = setting.domain();
        let up_to = |level: &Big| {
            let level = exact(level).filter(|level| domain.holds_point(&context.ranges, level))?;
            Some(domain.with(Side::Right, &level))
        };
        let maybe_below = up_to(z.hi()).unwrap_or_else(|| domain.clone());
        let by_parts = self.coupled_is_smooth(&maybe_below.distances(), 2).then(|| {
            smooth(context, &setting.split.bottom, &maybe_below, 2)
                .check(context, Clause::SmoothInY)
        });
        let Err(reason) = by_parts.required() else { return Check::Holds };
        let surely_below = match self.best.position(Side::Right) {
            Position::AtEnd => Some(domain.clone()),
            Position::Inside | Position::Either => up_to(z.lo()),
        };
        match surely_below.map(|span| smooth(context, &self.value, &span, 2)) {
            Some(failure @ Outcome::Fails(_)) => failure.check(context, Clause::SmoothInY),
            _ if by_parts.fails() => {
                Check::Open(context.unshown(Clause::SmoothInY, Cause::Precision).at(reason.place))
            }
            _ => by_parts,
        }
    }

    /// What Condition 3.8 asks of c1.
    fn cost_is_smooth(&self) -> Check {
        let c1 = self.cost_is_c1();
        let is_continuous = self.setting.case.ordering.continuous.holds();
        match if is_continuous { c1.and(|| self.cost_to_target_is_c2()) } else { c1 } {
            // The condition asks nothing of c1 if y* = a.
            Check::Fails(_) if self.surely_below.is_none() => {
                Check::Open(self.context.unshown(Clause::YIsInside, Cause::Precision))
            }
            check => check,
        }
    }

    /// Whether AG + c0 lies between its one-sided limits at each jump of a coefficient or of c0.
    fn r_steps_down(&self, span: &Span) -> Outcome {
        let (process, c0) = (self.setting.process(), &self.setting.case.costs.holding.value);
        let (slope, bend) = (derivative(&self.value), derivative(derivative(&self.value)));
        let is_continuous = |formula: &Expr| continuous(&self.context, formula, span).holds();
        let outcome = match slope.without_kinks().zip(bend.without_kinks()) {
            _ if is_continuous(&process.drift.value) && is_continuous(&process.variance.value) => {
                steps_down(&self.context, c0, span)
            }
            Some((slope, bend)) => {
                let r = c0
                    + &process.variance.value * bend * Expr::half()
                    + &process.drift.value * slope;
                steps_down(&self.context, &r, span)
            }
            None => Outcome::Unknown(span.clone()),
        };
        if let Outcome::Fails(spot) = outcome { Outcome::unknown_at(&spot) } else { outcome }
    }

    /// Condition 3.8.
    fn condition(&self) -> Check {
        let does_not_rise =
            |span: &Span| match non_increasing_off_kinks(&self.context, &self.r, span) {
                Outcome::Holds => self.r_steps_down(span),
                outcome => outcome,
            };
        match self.setting.split.allows_every_order() {
            true => {
                self.cost_is_smooth().and(|| self.throughout(Clause::RDoesNotRise, does_not_rise))
            }
            false => self.cost_is_smooth(),
        }
    }

    /// That G is finite and continuous below y*, without which AG means nothing.
    fn is_finite_and_continuous(&self) -> Check {
        self.throughout(Clause::GIsFinite, |span| {
            prove(&self.context, &self.forbidden, span, Signs::ZERO)
        })
        .then(|| {
            self.throughout(Clause::GIsContinuous, |span| {
                continuous(&self.context, &self.value, span)
            })
        })
    }

    /// The first line of (3.35) below y*: r >= F* off the kinks of G, and each kink is convex.
    fn first_line(&self) -> Check {
        let excess = |cost: &Big| exact(cost).map(|cost| &self.r - cost);
        let Some((least, most)) = excess(self.best.cost.hi()).zip(excess(self.best.cost.lo()))
        else {
            return Check::Open(self.context.unshown(Clause::FirstLine, Cause::Precision));
        };
        let is_non_negative = |excess: &OffKinks, span: &Span| {
            prove_off_kinks(&self.context, excess, span, Signs::NON_NEGATIVE)
        };
        let off_kinks = match is_non_negative(&least, &self.maybe_below) {
            Outcome::Holds => Outcome::Holds,
            _ => match self.surely_below.as_ref().map(|span| is_non_negative(&most, span)) {
                Some(failure @ Outcome::Fails(_)) => failure,
                _ if self.falls_into_optimum(&least) => Outcome::Holds,
                _ => Outcome::Unknown(self.maybe_below.clone()),
            },
        };
        off_kinks.check(&self.context, Clause::FirstLine).and(|| {
            self.throughout(Clause::KinksAreConvex, |span| {
                has_convex_kinks(&self.context, &self.value, span)
            })
        })
    }

    /// Lemma 1: whether `excess` is non-negative up to a level a little below y*, and from a level
    /// below that one G is C1 and r does not rise.
    fn falls_into_optimum(&self, excess: &OffKinks) -> bool {
        let (context, ranges) = (&self.context, &self.context.ranges);
        let holds_from = |[from, to]: [Big; 2]| {
            let to = exact(&to).filter(|to| self.maybe_below.holds_point(ranges, to))?;
            let lower = self.maybe_below.with(Side::Right, &to);
            let from = exact(&from).filter(|from| lower.holds_point(ranges, from))?;
            let upper = self.maybe_below.with(Side::Left, &from);
            Some(
                non_increasing_off_kinks(context, &self.r, &upper).holds()
                    && smooth(context, &self.value, &upper, 1).holds()
                    && prove_off_kinks(context, excess, &lower, Signs::NON_NEGATIVE).holds(),
            )
        };
        self.is_stationary_at_y()
            && just_below(&self.best.levels).any(|levels| holds_from(levels) == Some(true))
    }

    /// Whether G' is continuous at y*, because c1(y, z*) has no kink or break in y there.
    fn is_stationary_at_y(&self) -> bool {
        let functions = [derivative(&self.value), (&self.value).into(), (&self.forbidden).into()];
        let y = std::slice::from_ref(&self.best.levels[Y]);
        let (values, may_switch) = tape(&functions, &self.context.ranges).values_and_kinks(y);
        values[0].is_some() && !may_switch
    }
}

/// The verdicts `3.8` and `qvi`. Lines 3 and 4 of (3.35) hold by the definition of G.
pub fn rulings(setting: &Setting, best: &Minimiser) -> [Ruling; 2] {
    match BelowY::new(setting, best) {
        _ if best.positions[Y] == Position::AtEnd => [Clause::NothingBelowY, Clause::QviAtEnd]
            .map(|clause| Ruling::proved(Reason::holds(clause))),
        None => [(); 2].map(|()| {
            Ruling::undecided(setting.context.unshown(Clause::YIsInside, Cause::Precision))
        }),
        Some(below) => {
            let condition = below.condition();
            // Lemma 1: Condition 3.8 gives the first line.
            let first_line = || if condition.holds() { Check::Holds } else { below.first_line() };
            let qvi = match below.is_finite_and_continuous() {
                Check::Holds => first_line().and(|| best.second_line.clone()),
                // A failure of the second line shows that G is infinite or that the line fails.
                open => open.and(|| best.second_line.clone()),
            };
            let r =
                Reason::holds(Clause::ConditionOnG).quoting(below.r.quote(&below.context.ranges));
            [condition.ruling(r), qvi.ruling(Reason::holds(Clause::Qvi))]
        }
    }
}
