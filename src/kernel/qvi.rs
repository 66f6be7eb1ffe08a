//! Condition 3.8 and the system (3.35). See `proofs/qvi.md`.

use super::conditions::{Clause, Split, in_one_variable, prove_on_pairs};
use super::context::{Context, Span, Spot, exact};
use super::findings::Verdict;
use super::optimum::{Minimiser, Position, Setting};
use super::sign::{
    Outcome, continuous, locally_bounded, non_increasing, prove, prove_between_kinks, smooth,
};
use crate::expr::{Expr, Node, Side, Tape, Var};
use crate::number::{Big, Float, Interval, Signs, decimal};

/// G and its generator below y*, for every minimiser at once.
pub struct Obstacle<'a> {
    setting: &'a Setting<'a>,
    best: &'a Minimiser,
    /// With z* as a symbol, where c1 is not separable.
    pub context: Context,
    /// G below y*, up to a constant.
    pub value: Expr,
    /// r = AG + c0 below y*.
    pub rest: Expr,
    /// The levels certainly below y*, and those possibly below it.
    pub below: Option<Span>,
    pub within: Span,
}

impl<'a> Obstacle<'a> {
    /// `None` where y* = a, or where the enclosures are too wide to order y* and z*.
    pub fn new(setting: &'a Setting<'a>, best: &'a Minimiser) -> Option<Self> {
        let (process, split, [y, z]) = (setting.process(), setting.split(), &best.levels);
        let (mut context, mut value) = (setting.context().clone(), -&split.bottom);
        if !split.is_separable() {
            y.certainly_below(z).then_some(())?;
            let top;
            (context, top) = context.with("z*", z.clone());
            value = value + split.coupled_toward(&top, &process.x);
        }
        let up_to = |level: &Big| {
            let level = exact(level).filter(|level| process.domain.holds_point(&context, level))?;
            Some(process.domain.with(Side::Right, &level))
        };
        let below = up_to(y.lo()).filter(|_| best.positions[0] == Position::Inside);
        let within = up_to(y.hi()).filter(|_| best.positions[0] != Position::AtEnd)?;
        let rest = &setting.costs.holding.value + process.generator(&value);
        Some(Self { setting, best, context, value, rest, below, within })
    }

    /// A statement about every level below y*: it must hold wherever y* may be, and fail where y* is not.
    fn below_optimum(&self, rule: impl Fn(&Span) -> Outcome) -> Outcome {
        let is_below = |spot: &Spot| {
            self.below.as_ref().is_some_and(|below| below.holds_point(&self.context, &spot.to))
        };
        match rule(&self.within) {
            Outcome::Fails(spot) if !is_below(&spot) => match self.below.as_ref().map(rule) {
                Some(Outcome::Fails(spot)) => Outcome::Fails(spot),
                _ => Outcome::Unknown(Span([Some(spot.from), self.within.0[1].clone()])),
            },
            outcome => outcome,
        }
    }

    /// Whether N has no kink, and no base of a fractional power that can vanish for y < z.
    fn coupled_is_analytic(&self) -> bool {
        let (coupled, mut analytic) = (&self.setting.split().coupled, true);
        coupled.walk(&mut |part| {
            let Node::Product(factors) = part.node() else { return };
            for (base, _) in factors
                .iter()
                .filter(|(base, exponent)| !base.is_constant() && exponent.integer().is_none())
            {
                let positive = prove_on_pairs(
                    self.setting.context(),
                    base,
                    self.setting.process(),
                    Signs::POSITIVE,
                    true,
                );
                analytic &= positive.is_some_and(|(outcome, _)| outcome.holds());
            }
        });
        analytic && !coupled.is_kinked()
    }

    /// Whether the slope of G is bounded on each compact range below y*.
    pub fn is_lipschitz(&self) -> bool {
        let (setting, domain) = (self.setting, &self.setting.process().domain);
        self.coupled_is_analytic()
            && smooth(&self.context, &setting.split().bottom, domain, 0).holds()
            && locally_bounded(&self.context, &setting.slope(Side::Left), domain)
    }

    fn smoothness(&self) -> Clause {
        let (split, domain) = (self.setting.split(), &self.setting.process().domain);
        if !self.coupled_is_analytic() {
            if let Some((coupled, sizes, Var::Size)) =
                in_one_variable(&split.coupled, self.setting.process())
                && let Outcome::Fails(spot) = smooth(&self.context, &coupled, &sizes, 1)
                && self.below.is_some()
            {
                let reason = format!(
                    "c1 is not C1: it has a kink at {}",
                    self.context.locate("z - y", &spot)
                );
                return Clause::Fails(reason, Vec::new());
            }
            return Clause::Open(
                "could not show that c1 is smooth: try a cost with no kink in z - y".into(),
            );
        }
        let check = |side: Side, order: usize, claim: &str, failure: &str| match smooth(
            &self.context,
            split.side(side),
            domain,
            order,
        ) {
            Outcome::Fails(_) if self.below.is_none() => {
                Clause::open_on(&self.context, "y* is above the left end", &self.within)
            }
            outcome => Clause::everywhere(&self.context, outcome, claim, failure),
        };
        check(Side::Left, 2, "c1 is C2 in y", "c1 is not C2 in y")
            .and(|| check(Side::Right, 1, "c1 is C1 in z", "c1 is not C1 in z"))
    }

    fn monotone(&self) -> Clause {
        self.smoothness().and(|| {
            let outcome =
                self.below_optimum(|span| non_increasing(&self.context, &self.rest, span));
            Clause::everywhere(
                &self.context,
                outcome,
                "AG + c0 does not rise",
                "AG + c0 rises below y*,",
            )
        })
    }

    /// The first line of (3.35), without Condition 3.8.
    fn first_line(&self) -> Option<Clause> {
        let excess = |level: &Big| Some(&self.rest - exact(level)?);
        let (least, most) = (excess(self.best.cost.hi())?, excess(self.best.cost.lo())?);
        let mut outcome = prove(&self.context, &least, &self.within, Signs::NON_NEGATIVE);
        if !outcome.holds() {
            let failure = self
                .below
                .as_ref()
                .map(|below| prove_between_kinks(&self.context, &most, below, Signs::NON_NEGATIVE));
            outcome = match failure {
                Some(Outcome::Fails(spot)) => Outcome::Fails(spot),
                _ if self.falls_into_optimum(&least) == Some(true) => Outcome::Holds,
                _ => Outcome::Unknown(self.within.clone()),
            };
        }
        let twice = || {
            match smooth(&self.context, &self.value, &self.within, 2) {
            Outcome::Holds => Clause::Holds,
            _ => Clause::Open("G may have a kink at or below y*, where AG is undefined: try an ordering cost that is smooth in y".into()),
        }
        };
        Some(
            Clause::everywhere(
                &self.context,
                outcome,
                "AG + c0 >= F*",
                "the first line fails: AG + c0 < F*",
            )
            .and(twice),
        )
    }

    /// Whether `excess` is non-negative up to a level a little below y*, and r falls from there on.
    fn falls_into_optimum(&self, excess: &Expr) -> Option<bool> {
        let [y, z] = &self.best.levels;
        // The lemma needs the slope of G to be continuous at y* itself.
        let slope = Tape::new(&[self.value.derivative(Var::X)], &self.context.ranges);
        let (slopes, kinked) = slope.values_and_kinks(std::slice::from_ref(y));
        slopes[0].as_ref().filter(|_| !kinked)?;
        let holds = |part: f64| {
            let gap = z.hi().sub(y.lo()).times(part);
            let [from, to] = [2.0, 1.0].map(|count| exact(&y.lo().sub(&gap.times(count))));
            let to = to.filter(|to| self.within.holds_point(&self.context, to))?;
            let lower = self.within.with(Side::Right, &to);
            let from = from.filter(|from| lower.holds_point(&self.context, from))?;
            let falls =
                non_increasing(&self.context, &self.rest, &self.within.with(Side::Left, &from))
                    .holds();
            Some(falls && prove(&self.context, excess, &lower, Signs::NON_NEGATIVE).holds())
        };
        Some([0.1, 1e-3, 1e-6].into_iter().any(|part| holds(part) == Some(true)))
    }

    /// The second line of (3.35).
    fn second_line(&self) -> Clause {
        if self.setting.split().is_separable() {
            return Clause::Holds;
        }
        match self.drifting_target() {
            Some(level) => Clause::Fails(
                format!("the second line fails: from y = {}, some level near z* is a cheaper target than z*", self.context.show(&level)),
                vec![self.context.enclosure(&Spot::point(level))],
            ),
            None => Clause::Open("could not settle the second line for a cost that is not separable: try c1 = P(z) - Q(y)".into()),
        }
    }

    /// A level below y* from which z* is not a stationary target.
    fn drifting_target(&self) -> Option<Expr> {
        let ([y, z], split) = (&self.best.levels, self.setting.split());
        let below = self.below.as_ref().filter(|_| self.best.positions[1] == Position::Inside)?;
        let by_z = Split::partial(&split.coupled, Side::Right);
        let mixed = Split::partial(&by_z, Side::Left);
        let formulas = [by_z, mixed, self.setting.slope(Side::Right)];
        let tape = Tape::<Big>::new(&formulas, &self.context.ranges);
        // N_z and N_zy, for orders up to z*.
        let slopes = |from: &Interval<Big>| match tape.values_and_kinks(&[
            z.clone(),
            from.clone(),
            z.clone(),
            z.sub(from),
        ]) {
            (values, false) => values.into_iter().collect::<Option<Vec<_>>>(),
            _ => None,
        };
        let room = below
            .end(Side::Left)
            .and_then(|end| self.context.ranges.value(end))
            .map(|end| y.lo().sub(end.hi()).times(0.9));
        let length = room.iter().fold(z.hi().sub(y.lo()), |length, room| length.lesser(room));
        [1.0, 0.1, 1e-3, 30.0].into_iter().find_map(|part| {
            let window = Interval::new(
                y.lo().sub(&length.times(part)),
                y.lo().sub(&length.times(part * 0.5)),
            );
            let level = Expr::rational(decimal::simplest(&window)?);
            let from = self.context.ranges.value(&level)?;
            let differs = slopes(&from)?[0].sub(&slopes(y)?[0]).signs().is_strict()
                || slopes(&from.hull(y))?[1].signs().is_strict();
            (differs && below.holds_point(&self.context, &level)).then_some(level)
        })
    }
}

/// The third line of (3.35), which needs G to be twice differentiable above y*.
fn third_line(setting: &Setting, best: &Minimiser) -> Clause {
    let (context, process) = (setting.context(), setting.process());
    let start =
        exact(best.levels[0].lo()).filter(|start| process.domain.holds_point(context, start));
    let above = start
        .map_or_else(|| process.domain.clone(), |start| process.domain.with(Side::Left, &start));
    let formulas = [&process.drift, &process.variance, &setting.costs.holding];
    if formulas.iter().all(|formula| continuous(context, &formula.value, &above).holds()) {
        return Clause::Holds;
    }
    Clause::Open("a coefficient or c0 may jump above y*, where G then has no second derivative: try continuous formulas".into())
}

/// The verdicts `3.8` and `qvi`.
pub fn verdicts(setting: &Setting, best: &Minimiser) -> [Verdict; 2] {
    let third = third_line(setting, best);
    if best.positions[0] == Position::AtEnd {
        let qvi = third
            .verdict("y* = a, so G = g0 - F* zeta throughout, and F >= F* gives the second line");
        return [Verdict::proved("y* = a, so the condition asks nothing"), qvi];
    }
    let Some(obstacle) = Obstacle::new(setting, best) else {
        return [(); 2].map(|()| {
            Verdict::undecided("the enclosures of y* and z* are too wide; try more --digits")
        });
    };
    let (monotone, rest) = (obstacle.monotone(), obstacle.rest.brief("r"));
    let (first, proof) = match monotone {
        Clause::Holds => (Clause::Holds, "AG + c0 falls to no less than F* at y*"),
        _ => (
            obstacle.first_line().unwrap_or_else(|| Clause::Open("F* is out of range".into())),
            "AG + c0 >= F* below y*",
        ),
    };
    let qvi = first.and(|| obstacle.second_line()).and(|| third);
    [
        monotone.verdict(format!("c1 is smooth, and AG + c0 = {rest} does not rise below y*")),
        qvi.verdict(format!(
            "{proof}; F >= F* gives the second line, and the last two hold by construction"
        )),
    ]
}
