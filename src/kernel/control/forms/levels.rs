//! Exact values and finer enclosures of y*, z* and F*, from closed forms of zeta and g0. Lemmas 2 to 4
//! of `proofs/claims.md`.

use super::form::Form;
use super::verified::Verified;
use crate::expr::{Expr, Side, Tape, Var};
use crate::kernel::analysis::limits::finite_limit;
use crate::kernel::analysis::off_kinks::{OffKinks, derivative, derivative_in, tape};
use crate::kernel::basis::index::{Y, Z};
use crate::kernel::control::optimum::decision::{Minimiser, Position};
use crate::kernel::control::problem::Problem;
use crate::kernel::tactics::budgets::{NEWTON_BITS, NEWTON_STEPS};
use crate::number::{Big, Interval, Signs, with_precision};

const VARS: [Var; 2] = [Var::Y, Var::Z];

/// What is known of y*, z* and F*, for every minimiser.
#[derive(Clone, Debug)]
pub(super) struct Optimum {
    pub ranges: [Interval<Big>; 3],
    pub exact: [Option<Expr>; 3],
    pub positions: [Position; 2],
}

/// The first-order conditions for the levels that lie inside the domain.
pub struct Conditions<'a> {
    problem: &'a Problem,
    /// zeta and g0.
    potentials: [&'a Expr; 2],
    /// The levels that are an end of the domain.
    ends: [Option<Expr>; 2],
    /// c1, with those ends put in.
    ordering: Expr,
}

fn ends(problem: &Problem, positions: [Position; 2]) -> [Option<Expr>; 2] {
    Side::BOTH.map(|side| {
        let pinned = positions[side as usize] == Position::AtEnd;
        problem.process.domain.end(side).filter(|_| pinned).cloned()
    })
}

impl<'a> Conditions<'a> {
    /// `None` without both closed forms, or if a level may be at an end or inside.
    pub fn new(problem: &'a Problem, forms: &'a Verified, best: &Minimiser) -> Option<Self> {
        let ends = ends(problem, best.positions);
        let typed = &problem.costs.as_ref()?.ordering_as_typed;
        // The smallest or the largest order may be best without being stationary.
        let mut ordering = typed.infinite.is_literal_zero().then(|| typed.finite.value.clone())?;
        for index in 0..2 {
            match &ends[index] {
                Some(end) => ordering = problem.context.ranges.at(&ordering, VARS[index], end),
                None => (best.positions[index] == Position::Inside).then_some(())?,
            }
        }
        let potentials = [forms.get(Form::Zeta)?, forms.get(Form::G0)?];
        Some(Self { problem, potentials, ends, ordering })
    }

    /// F, and its two partial derivatives times the square of its denominator, at `levels`. The
    /// equation is zero for a level at an end, and what is given for that level is ignored.
    ///
    /// The levels are the variables y and z, or constants inside the domain near which c1 is smooth.
    pub fn at(&self, levels: &[Expr; 2]) -> Option<(OffKinks, [OffKinks; 2])> {
        let Problem { context, process, .. } = self.problem;
        // zeta and g0 are C1, so at a kink their values and slopes are limits from one side.
        let value = |f: OffKinks, side: Side| match &levels[side as usize] {
            _ if self.ends[side as usize].is_some() => {
                finite_limit(context, f, &process.domain, side).map(OffKinks::from)
            }
            level if level.is_constant() && f.without_kinks().is_none() => {
                finite_limit(context, f, &process.domain.with(side, level), side)
                    .map(OffKinks::from)
            }
            level => f.at(&context.ranges, Var::X, level),
        };
        let at_pair = |f: OffKinks| {
            f.at(&context.ranges, Var::Y, &levels[Y])?.at(&context.ranges, Var::Z, &levels[Z])
        };
        let [time, cost] = self
            .potentials
            .map(|f| Some(value(f.into(), Side::Right)? - value(f.into(), Side::Left)?));
        let (time, cost) = (time?, cost? + at_pair((&self.ordering).into())?);
        let [left, right] = Side::BOTH.map(|side| {
            if self.ends[side as usize].is_some() {
                return Some(Expr::int(0).into());
            }
            let [pace, slope] = self.potentials.map(|f| value(derivative(f), side));
            let margin = at_pair(derivative_in(&self.ordering, VARS[side as usize]))?;
            let sign = Expr::int(side.direction());
            Some((margin + slope? * &sign) * &time - pace? * sign * &cost)
        });
        Some((cost / time, [left?, right?]))
    }

    /// The variables y and z, marked positive where the levels inside the domain are.
    pub fn variables(&self) -> [Expr; 2] {
        VARS.map(|var| Expr::var(var, self.problem.process.x.signs() == Signs::POSITIVE))
    }
}

/// The conditions, compiled at the precision in use.
struct System {
    /// c1 and its two partial derivatives.
    ordering: Tape<Big>,
    /// The two equations and F.
    values: Tape<Big>,
    jacobian: Tape<Big>,
}

type Pair = [Interval<Big>; 2];

impl System {
    fn new(conditions: &Conditions) -> Option<Self> {
        let (cost, [left, right]) = conditions.at(&conditions.variables())?;
        let entry = |row: usize, column: usize| match conditions.ends[row] {
            Some(_) => Expr::int(i32::from(row == column)).into(),
            None => derivative_in([&left, &right][row], VARS[column]),
        };
        let tape = |functions: &[OffKinks]| tape(functions, &conditions.problem.context.ranges);
        let c1 = &conditions.ordering;
        Some(Self {
            ordering: tape(&[c1.into(), derivative_in(c1, Var::Y), derivative_in(c1, Var::Z)]),
            jacobian: tape(&[entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1)]),
            values: tape(&[left, right, cost]),
        })
    }

    fn run(tape: &Tape<Big>, [y, z]: &Pair) -> Option<(Vec<Interval<Big>>, bool)> {
        let (values, kinked) = tape.values_and_kinks(&[Interval::zero(), y.clone(), z.clone()]);
        let finite = values.into_iter().map(|value| value.filter(Interval::is_finite));
        Some((finite.collect::<Option<_>>()?, kinked))
    }

    /// The Jacobian on a box and its determinant, if c1 is smooth there and that is not zero.
    fn regular(&self, pair: &Pair) -> Option<(Vec<Interval<Big>>, Interval<Big>)> {
        Self::run(&self.ordering, pair).filter(|(_, kinked)| !kinked)?;
        let j = Self::run(&self.jacobian, pair)?.0;
        let determinant = j[0].mul(&j[3]).sub(&j[1].mul(&j[2]));
        determinant.signs().is_strict().then_some((j, determinant))
    }

    /// A box that holds every minimiser that `pair` holds. A level at an end is left as it is.
    fn newton(&self, pair: &Pair, free: [bool; 2]) -> Option<Pair> {
        let (j, determinant) = self.regular(pair)?;
        let centre = pair.each_ref().map(|range| Interval::point(&range.mid()));
        let e = Self::run(&self.values, &centre)?.0;
        let steps = [j[3].mul(&e[0]).sub(&j[1].mul(&e[1])), j[0].mul(&e[1]).sub(&j[2].mul(&e[0]))];
        let [y, z] = [0, 1].map(|index| match free[index] {
            true => centre[index].sub(&steps[index].div(&determinant)?).intersection(&pair[index]),
            false => Some(pair[index].clone()),
        });
        Some([y?, z?])
    }
}

impl Optimum {
    /// What follows from the certified enclosures, the closed forms and a proposed exact pair.
    pub fn new(
        problem: &Problem,
        forms: &Verified,
        best: &Minimiser,
        proposal: Option<[Expr; 2]>,
    ) -> Self {
        let ([y, z], [left, right]) = (best.levels.clone(), ends(problem, best.positions));
        let (ranges, exact) = ([y, z, best.cost.clone()], [left, right, None]);
        let mut optimum = Self { ranges, exact, positions: best.positions };
        if let Some(conditions) = Conditions::new(problem, forms, best) {
            match proposal.and_then(|pair| optimum.identify(&conditions, pair)) {
                Some(exact) => optimum.exact = exact.map(Some),
                None if problem.context.ranges.is_empty() => {
                    with_precision(NEWTON_BITS, || optimum.refine(&conditions));
                }
                None => {}
            }
        }
        optimum
    }

    /// The pair and its cost, if it is the one solution of the conditions in a box that holds
    /// every minimiser.
    fn identify(&self, conditions: &Conditions, pair: [Expr; 2]) -> Option<[Expr; 3]> {
        let Problem { context, process, .. } = conditions.problem;
        let [y, z] = [0, 1].map(|index| match &conditions.ends[index] {
            Some(end) => Some(end.clone()),
            None => Some(pair[index].clone())
                .filter(|at| process.domain.holds_point(&context.ranges, at)),
        });
        let pair = [y?, z?];
        let [y, z] = [0, 1].map(|i| Some(self.ranges[i].hull(&context.ranges.value(&pair[i])?)));
        System::new(conditions)?.regular(&[y?, z?])?;
        let (cost, equations) = conditions.at(&pair)?;
        let solved = equations.iter().all(OffKinks::is_identically_zero);
        let [y, z] = pair;
        solved.then_some([y, z, cost.constant()?.clone()])
    }

    fn refine(&mut self, conditions: &Conditions) -> Option<()> {
        let system = System::new(conditions)?;
        let free = conditions.ends.each_ref().map(Option::is_none);
        let options = &conditions.problem.context.options;
        for _ in (0..NEWTON_STEPS).take_while(|_| !options.out_of_time()) {
            let pair = system.newton(&[self.ranges[0].clone(), self.ranges[1].clone()], free)?;
            let cost = System::run(&system.values, &pair)?.0.pop()?.refined(&self.ranges[2]);
            let [y, z] = pair;
            self.ranges = [y, z, cost];
        }
        Some(())
    }
}
