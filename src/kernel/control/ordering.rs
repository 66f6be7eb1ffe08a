//! What is known of the ordering cost, and Condition 2.3(b). See `proofs/conditions.md`.

use super::problem::{Costs, Problem};
use super::split::{Axis, OnPairs, Split, Stated, prove_on_pairs, size};
use crate::expr::{Expr, Limit, Node, Requirement, Side, Var};
use crate::kernel::analysis::limits::{finite_limit, limit, signs_of};
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::analysis::outcome::Outcome;
use crate::kernel::analysis::regularity::continuous;
use crate::kernel::analysis::sign::{prove, prove_off_kinks};
use crate::kernel::basis::clause::{Clause, Subject};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::reason::{Cause, Place, Quote, Reason};
use crate::kernel::basis::ruling::{Check, Ruling};
use crate::kernel::diffusion::condition::Diffusion;
use crate::kernel::tactics::levels::quadruples;
use crate::number::{Big, Interval, Signs};

#[derive(Clone, Debug)]
pub struct Ordering {
    /// c1 is defined for a < y < z < b.
    pub defined_on_pairs: Check,
    /// It is defined for y = z as well.
    pub defined: Check,
    /// P and Q are continuous.
    pub levels_continuous: Check,
    /// c1 is defined, finite and continuous for a < y < z < b.
    pub continuous: Check,
    pub split: Split<Stated>,
    /// c1(x, x), as typed.
    diagonal: Expr,
    /// The fixed cost: the limit of c1(y, z) as both levels tend to x, where small orders are allowed.
    pub fixed_cost: Option<Expr>,
    /// c1 as typed has an `if` or a floor in it.
    pub may_jump: bool,
    /// At each finite end: c1 as typed is defined there, and equals its limit from inside.
    pub is_closed: [bool; 2],
}

fn on_diagonal(formula: &Expr, level: &Expr) -> Expr {
    formula.substitute(Var::Y, level).substitute(Var::Z, level)
}

/// An outcome about all pairs as that of `clause`. Without one, no rule fits the formula.
fn about_pairs(context: &Context, found: Option<OnPairs>, clause: Clause) -> Check {
    match found {
        Some(OnPairs { outcome, var }) => outcome.check_in(context, clause, var),
        None => Check::Open(context.unshown(clause, Cause::NoRule)),
    }
}

/// That each requirement passes `test`. Each is defined only where those before it hold.
fn meets_requirements(
    context: &Context,
    costs: &Costs,
    test: impl Fn(&Requirement) -> Check,
) -> Check {
    costs.ordering.finite.requirements.iter().fold(Check::Holds, |so_far, need| {
        so_far.then(|| match test(need) {
            Check::Fails(reason) if !need.hazard.is_fatal() => {
                Check::Open(context.unshown(reason.clause, Cause::NoRule))
            }
            check => check,
        })
    })
}

/// An order that is forbidden, among a few that are tried.
fn forbidden_pair(
    Problem { context, process, .. }: &Problem,
    split: &Split<Stated>,
) -> Option<[Interval<Big>; 2]> {
    let ranges = &context.ranges;
    let is_forbidden = |[y, z]: &[Expr; 2]| {
        [y, z].into_iter().all(|level| process.domain.holds_point(ranges, level))
            && ranges.signs(&(z - y)) == Signs::POSITIVE
            && ranges.at(&ranges.at(&split.forbidden, Var::Y, y), Var::Z, z).is_literal_one()
    };
    let mut pairs =
        quadruples(&process.domain).into_iter().flat_map(|[w, x, _, z]| [[w.clone(), x], [w, z]]);
    let [y, z] = pairs.find(is_forbidden)?.map(|level| ranges.value(&level));
    Some([y?, z?])
}

/// For each `if` and each floor, a formula that is zero wherever it may jump.
fn jump_tests(formula: &Expr) -> Vec<Expr> {
    let mut tests = Vec::new();
    if formula.may_jump() {
        formula.walk(&mut |part| {
            tests.extend(part.kink_test().filter(|_| !matches!(part.node(), Node::Max(..))));
        });
    }
    tests
}

/// That V is continuous. A jump refutes the continuity of c1 only if V has the size alone in it.
fn coupled_is_continuous(
    Problem { context, process, .. }: &Problem,
    split: &Split<Stated>,
) -> Check {
    if !split.coupled.may_jump() {
        return Check::Holds;
    }
    let sizes = Axis::of_sizes(process);
    let found = sizes.formula(&split.coupled, process).map(|formula| OnPairs {
        outcome: continuous(context, &formula, &sizes.span),
        var: Var::Size,
    });
    about_pairs(context, found, Clause::Continuous(Subject::Ordering))
}

/// The limit of c1 on the diagonal, if V has the size alone in it and small orders are allowed.
fn fixed_cost(Problem { context, process, .. }: &Problem, split: &Split<Stated>) -> Option<Expr> {
    let sizes = Axis::of_sizes(process);
    let for_small_orders = |formula: &Expr| {
        finite_limit(context, sizes.formula(formula, process)?, &sizes.span, Side::Left)
    };
    for_small_orders(&split.forbidden).filter(Expr::is_literal_zero)?;
    Some(split.fixed_part() + for_small_orders(&split.coupled)?)
}

/// Whether V and the forbidden sizes are continuous at the longest order, from a to b.
fn joins_at_longest_order(
    Problem { context, process, .. }: &Problem,
    split: &Split<Stated>,
) -> bool {
    let sizes = Axis::of_sizes(process);
    let joins = |formula: &Expr| {
        let formula = sizes.formula(formula, process)?;
        let value = context.ranges.at(&formula, Var::X, sizes.span.end(Side::Right)?);
        let limit = finite_limit(context, formula, &sizes.span, Side::Right)?;
        Some(context.ranges.signs(&(value - limit)))
    };
    [&split.coupled, &split.forbidden].into_iter().all(|part| joins(part) == Some(Signs::ZERO))
}

/// Whether c1 as typed stays defined, and does not jump, when a level reaches `end`.
fn is_closed(problem: &Problem, costs: &Costs, split: &Split<Stated>, end: &Expr) -> bool {
    let (ranges, typed) = (&problem.context.ranges, &costs.ordering_as_typed);
    // The end may be zero, so y is not marked positive here.
    let in_size = |formula: &Expr| {
        let by_size = formula.substitute(Var::Z, &(Expr::var(Var::Y, false) + size()));
        (formula.uses(Var::Y) && !by_size.uses(Var::Y)).then_some(by_size)
    };
    let holds_at_end =
        |formula: &Expr, allowed: Signs| match (in_size(formula), &problem.process.domain.0) {
            // Of the sizes, only that of the longest order is new.
            (Some(by_size), [Some(a), Some(b)]) => {
                ranges.signs(&ranges.at(&by_size, Var::Size, &(b - a))).within(allowed)
            }
            (Some(_), _) => true,
            (None, _) if formula.uses(Var::Y) && formula.uses(Var::Z) => false,
            (None, _) => ranges
                .signs(&ranges.at(&ranges.at(formula, Var::Y, end), Var::Z, end))
                .within(allowed),
        };
    let keeps_its_branch = |test: &Expr| {
        holds_at_end(test, Signs::NON_ZERO)
            || in_size(test).is_some() && joins_at_longest_order(problem, split)
    };
    typed.finite.requirements.iter().all(|need| holds_at_end(&need.formula, need.allowed))
        && [&typed.finite.value, &typed.infinite]
            .into_iter()
            .flat_map(jump_tests)
            .all(|test| keeps_its_branch(&test))
}

impl Ordering {
    pub fn new(problem: &Problem, costs: &Costs) -> Self {
        let Problem { context, process, .. } = problem;
        let (c1, typed) = (&costs.ordering.finite.value, &costs.ordering_as_typed);
        let mut split = Split::new(&costs.ordering, process);
        let defined_on_pairs = meets_requirements(context, costs, |need| {
            let found = prove_on_pairs(context, &need.formula, process, need.allowed);
            about_pairs(context, found, Clause::Defined(Subject::Ordering, need.hazard))
        });
        let defined = defined_on_pairs.clone().and(|| {
            meets_requirements(context, costs, |need| {
                let formula = on_diagonal(&need.formula, &process.x);
                let outcome = prove(context, &formula, &process.domain, need.allowed);
                outcome.check(context, Clause::Defined(Subject::Diagonal, need.hazard))
            })
        });
        let finite = defined.clone().then(|| {
            let found = prove_on_pairs(context, &split.forbidden, process, Signs::ZERO);
            match found.is_none().then(|| forbidden_pair(problem, &split)).flatten() {
                Some(pair) => {
                    Check::Fails(Reason::fails(Clause::OrderingFinite).at(Place::pairs(&pair)))
                }
                None => about_pairs(context, found, Clause::OrderingFinite),
            }
        });
        // The order from a to b may be forbidden though no other is.
        let is_closed = (process.domain.0.each_ref())
            .map(|end| end.as_ref().is_some_and(|end| is_closed(problem, costs, &split, end)));
        if finite.holds() {
            split.forbidden = Expr::int(0);
        }
        let part_is_continuous = |formula: &Expr, var| {
            let outcome = continuous(context, formula, &process.domain);
            outcome.check_in(context, Clause::Continuous(Subject::Ordering), var)
        };
        let levels_continuous = defined.clone().then(|| {
            part_is_continuous(&split.top, Var::Z).and(|| part_is_continuous(&split.bottom, Var::Y))
        });
        // A jump in V could cancel one in P or Q only if it lay along the same line.
        let continuous =
            finite.then(|| match split.coupled.may_jump() && split.coupled.uses(Var::Y) {
                true => coupled_is_continuous(problem, &split),
                false => levels_continuous.clone().and(|| coupled_is_continuous(problem, &split)),
            });
        let diagonal = on_diagonal(c1, &process.x);
        let fixed_cost = match c1.may_jump() || !split.allows_every_order() {
            true => fixed_cost(problem, &split),
            false => Some(diagonal.clone()),
        };
        let may_jump = typed.finite.value.may_jump() || typed.infinite.may_jump();
        Self {
            defined_on_pairs,
            defined,
            levels_continuous,
            continuous,
            split,
            diagonal,
            fixed_cost,
            may_jump,
            is_closed,
        }
    }

    /// Condition 2.3(b), by Lemma 2.
    pub(in crate::kernel) fn condition(
        &self,
        problem: &Problem,
        costs: &Costs,
        diffusion: &Diffusion,
    ) -> Ruling {
        let check = self.defined.clone().then(|| {
            let mut check = self.continuous.clone().then(|| self.joins_diagonal(problem, costs));
            // Where an order is forbidden, the formula's value means nothing.
            if costs.ordering.infinite.is_literal_zero() || check.holds() {
                check = (check.and(|| self.fixed_cost_is_positive(problem)))
                    .and(|| self.is_separable(problem, costs));
            }
            if self.split.is_separable() && self.continuous.holds() {
                check = check.and(|| self.does_not_rise_with_y(problem));
                for side in Side::BOTH {
                    check = (check.and(|| self.fixed_cost_stays_positive(problem, side)))
                        .and(|| self.is_continuous_at(problem, diffusion, side));
                }
            }
            check
        });
        let fixed_cost = Quote::of(&problem.context.ranges, &self.diagonal);
        check.ruling(Reason::holds(Clause::ConditionOnOrdering).quoting(fixed_cost))
    }

    fn joins_diagonal(&self, Problem { context, process, .. }: &Problem, costs: &Costs) -> Check {
        let is_zero = |formula: &Expr| prove(context, formula, &process.domain, Signs::ZERO);
        let forbidden = on_diagonal(&costs.ordering.infinite, &process.x);
        let outcome = match (is_zero(&forbidden), &self.fixed_cost) {
            (Outcome::Holds, Some(fixed_cost)) => is_zero(&(fixed_cost - &self.diagonal)),
            (Outcome::Holds, None) => Outcome::Unknown(process.domain.clone()),
            (outcome, _) => outcome,
        };
        outcome.check(context, Clause::Continuous(Subject::Diagonal))
    }

    fn fixed_cost_is_positive(&self, Problem { context, process, .. }: &Problem) -> Check {
        let outcome = prove(context, &self.diagonal, &process.domain, Signs::POSITIVE);
        outcome.check(context, Clause::FixedCostPositive)
    }

    /// (2.6). It is refuted at four levels w < x <= y < z.
    fn is_separable(&self, Problem { context, process, .. }: &Problem, costs: &Costs) -> Check {
        if self.split.is_separable() {
            return Check::Holds;
        }
        let (ranges, c1) = (&context.ranges, &costs.ordering.finite.value);
        let cost = |y: &Expr, z: &Expr| ranges.at(&ranges.at(c1, Var::Y, y), Var::Z, z);
        let is_witness = |levels @ [w, x, y, z]: &[Expr; 4]| {
            let rises =
                |from: &Expr, to: &Expr| ranges.signs(&(to - from)).within(Signs::NON_NEGATIVE);
            let gap =
                || ranges.enclose::<Big>(&(cost(w, z) + cost(x, y) - cost(w, y) - cost(x, z)));
            levels.iter().all(|level| process.domain.holds_point(ranges, level))
                && rises(w, x)
                && rises(x, y)
                && rises(y, z)
                && gap().is_some_and(|gap| gap.signs().is_strict())
        };
        match quadruples(&process.domain).into_iter().find(is_witness) {
            Some(levels) => {
                let levels = levels.iter().map(|level| Quote::of(ranges, level)).collect();
                Check::Fails(Reason::fails(Clause::Separable).at(Place::Levels(levels)))
            }
            None => Check::Open(context.unshown(Clause::Separable, Cause::NoRule)),
        }
    }

    /// (2.5), for a continuous separable cost: Q' >= 0 off its kinks.
    fn does_not_rise_with_y(&self, Problem { context, process, .. }: &Problem) -> Check {
        let slope = derivative(&self.split.bottom);
        let outcome = prove_off_kinks(context, slope, &process.domain, Signs::NON_NEGATIVE);
        outcome.check(context, Clause::OrderingMonotone)
    }

    fn fixed_cost_stays_positive(
        &self,
        Problem { context, process, .. }: &Problem,
        side: Side,
    ) -> Check {
        let signs = limit(context, &self.diagonal, &process.domain, side)
            .map(|at_end| signs_of(context, &at_end));
        let stays = match signs {
            Some(Signs::POSITIVE) => Some(true),
            Some(signs) if !signs.meets(Signs::POSITIVE) => Some(false),
            _ => None,
        };
        context.at_end(side, Clause::FixedCostStaysPositive, stays)
    }

    /// That c1 is continuous at a finite end, if that end belongs to the paper's state space.
    fn is_continuous_at(&self, problem: &Problem, diffusion: &Diffusion, side: Side) -> Check {
        let Problem { context, process, .. } = problem;
        let is_state = diffusion.end(side).is_in_papers_state_space(side);
        if self.is_closed[side as usize]
            || process.domain.end(side).is_none()
            || is_state == Some(false)
        {
            return Check::Holds;
        }
        let is_unbounded = |part: &Expr| {
            matches!(limit(context, part, &process.domain, side), Some(Limit::Infinite(_)))
        };
        match is_state == Some(true)
            && [&self.split.bottom, &self.split.top].into_iter().any(is_unbounded)
        {
            true => Check::Fails(Reason::fails(Clause::OrderingClosed).at(Place::End(side))),
            false => Check::Open(
                context.unshown(Clause::OrderingClosed, Cause::NoRule).at(Place::End(side)),
            ),
        }
    }
}
