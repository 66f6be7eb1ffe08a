//! Condition 2.3(b).

use super::split::{Split, in_one_variable, prove_on_pairs};
use super::{Clause, Diffusion};
use crate::expr::{Expr, Limit, Node, Side, Var};
use crate::kernel::context::{Context, Spot};
use crate::kernel::findings::Verdict;
use crate::kernel::problem::{Costs, Problem, Process};
use crate::kernel::sign::{Outcome, continuous, prove, prove_between_kinks};
use crate::number::{Big, Signs};

/// What is known of the ordering cost inside the domain.
#[derive(Clone, Debug)]
pub struct Ordering {
    /// c1 is defined for a < y <= z < b.
    pub defined: Clause,
    /// It is undefined at some pair with y < z, and so F is.
    pub spoils_cost: bool,
    /// It is defined, and continuous for a < y < z < b.
    pub continuous: Clause,
    pub split: Split,
    /// c1(x, x).
    diagonal: Expr,
    /// The fixed cost: the limit of c1(y, z) as both levels tend to x.
    pub fixed: Option<Expr>,
    /// c1 as typed has an `if` in it.
    pub branched: bool,
    /// c1 as typed is defined and continuous at each finite end as well.
    pub closed: [bool; 2],
}

fn on_diagonal(formula: &Expr, level: &Expr) -> Expr {
    formula.substitute(Var::Y, level).substitute(Var::Z, level)
}

fn about(context: &Context, found: Option<(Outcome, Var)>, claim: &str, failure: &str) -> Clause {
    match found {
        Some((Outcome::Holds, _)) => Clause::Holds,
        Some((Outcome::Fails(spot), var)) => {
            let place = context.locate(["x", "y", "z", "z - y"][var as usize], &spot);
            Clause::Fails(format!("{failure} at {place}"), vec![context.enclosure(&spot)])
        }
        Some((Outcome::Unknown(span), _)) => Clause::open_on(context, claim, &span),
        None => Clause::Open(format!(
            "could not show that {claim}: try writing it as a sum of terms in y, in z and in z - y"
        )),
    }
}

fn is_defined(context: &Context, costs: &Costs, process: &Process) -> Clause {
    costs.ordering.requirements.iter().fold(Clause::Holds, |clause, need| {
        let failure = format!("c1 is undefined ({})", need.failure);
        clause.then(|| {
            let diagonal = prove(
                context,
                &on_diagonal(&need.formula, &process.x),
                &process.domain,
                need.allowed,
            );
            let pairs = || prove_on_pairs(context, &need.formula, process, need.allowed, true);
            let clause = Clause::everywhere(
                context,
                diagonal,
                "c1(x, x) is defined",
                &failure.replacen("c1", "c1(x, x)", 1),
            );
            match clause.and(|| about(context, pairs(), "c1 is defined", &failure)) {
                Clause::Fails(..) if !need.necessary => about(context, None, "c1 is defined", ""),
                clause => clause,
            }
        })
    })
}

fn branch_conditions(formula: &Expr) -> Vec<Expr> {
    let mut conditions = Vec::new();
    formula.walk(&mut |part| {
        if let Node::If(condition, ..) = part.node() {
            conditions.push(condition.clone());
        }
    });
    conditions
}

fn is_continuous(context: &Context, ordering: &Expr, split: &Split, process: &Process) -> Clause {
    if branch_conditions(ordering).is_empty() {
        return Clause::Holds;
    }
    let clause = |found| about(context, found, "c1 is continuous", "c1 is not continuous");
    let part = |formula: &Expr, var| Some((continuous(context, formula, &process.domain), var));
    let coupled = match in_one_variable(&split.coupled, process) {
        _ if branch_conditions(&split.coupled).is_empty() => Some((Outcome::Holds, Var::Size)),
        Some((formula, span, var)) => Some((continuous(context, &formula, &span), var)),
        None => None,
    };
    let parts =
        [clause(part(&split.top, Var::Z)), clause(part(&split.bottom, Var::Y)), clause(coupled)];
    // A jump in the coupled part could cancel one elsewhere only if it lay along the same line.
    let independent = !split.coupled.uses(Var::Y) || branch_conditions(&split.coupled).is_empty();
    let inside = parts.into_iter().fold(Clause::Holds, |all, part| all.and(|| part));
    if independent || inside.holds() { inside } else { clause(None) }
}

/// The limit of c1 on the diagonal, for a cost that is continuous off it.
fn fixed_cost(context: &Context, split: &Split, process: &Process) -> Option<Expr> {
    let coupled = if split.is_separable() {
        Expr::int(0)
    } else {
        let (formula, span, _) =
            in_one_variable(&split.coupled, process).filter(|_| !split.coupled.uses(Var::Y))?;
        context.eventually(&span, Side::Left, |tail| {
            match tail.limit(&tail.expand(&formula)?)? {
                Limit::Exact(value) => Some(value),
                _ => None,
            }
        })?
    };
    Some(&split.top - &split.bottom + coupled)
}

/// Whether c1 as typed stays defined, and takes the same branches, when a level reaches `end`.
fn is_closed(context: &Context, costs: &Costs, process: &Process, end: &Expr) -> bool {
    let holds_at_end = |formula: &Expr, allowed: Signs| {
        // The end may be zero, so y is not marked positive here.
        let sized =
            formula.substitute(Var::Z, &(Expr::var(Var::Y, false) + Expr::var(Var::Size, false)));
        if !sized.uses(Var::Y) && formula.uses(Var::Y) {
            // A function of the size alone: only the longest order is new.
            let [Some(a), Some(b)] = &process.domain.0 else { return true };
            return context
                .ranges
                .signs(&context.ranges.at(&sized, Var::Size, &(b - a)))
                .within(allowed);
        }
        let value = context.ranges.at(&context.ranges.at(formula, Var::Y, end), Var::Z, end);
        !(formula.uses(Var::Y) && formula.uses(Var::Z))
            && context.ranges.signs(&value).within(allowed)
    };
    let typed = &costs.ordering_as_typed;
    typed.requirements.iter().all(|need| holds_at_end(&need.formula, need.allowed))
        && branch_conditions(&typed.value)
            .iter()
            .all(|condition| holds_at_end(condition, Signs::NON_ZERO))
}

/// A few levels inside the domain, in rising order.
fn sample_levels(context: &Context, process: &Process) -> Vec<Expr> {
    let parts = [(1, 64), (1, 8), (1, 4), (1, 2), (3, 4), (7, 8), (63, 64), (4095, 4096)];
    let level = |part: (i64, i64)| {
        let part = Expr::rational(part.into());
        let odds = &part / (Expr::int(1) - &part);
        match &process.domain.0 {
            [Some(a), Some(b)] => a + (b - a) * part,
            [Some(a), None] => a + odds,
            [None, Some(b)] => b - odds.powi(-1),
            [None, None] => &odds - odds.powi(-1),
        }
    };
    parts
        .into_iter()
        .chain([((1 << 60) - 1, 1 << 60)])
        .map(level)
        .filter(|level| process.domain.holds_point(context, level))
        .collect()
}

impl Ordering {
    pub fn new(Problem { context, process, .. }: &Problem, costs: &Costs) -> Self {
        let ordering = &costs.ordering.value;
        let (split, diagonal) = (Split::new(ordering, process), on_diagonal(ordering, &process.x));
        let defined = is_defined(context, costs, process);
        let spoils_cost = defined.fails()
            && costs.ordering.requirements.iter().any(|need| {
                let pairs = prove_on_pairs(context, &need.formula, process, need.allowed, true);
                need.necessary && matches!(pairs, Some((Outcome::Fails(_), _)))
            });
        let continuous = defined.clone().then(|| is_continuous(context, ordering, &split, process));
        let branched = !branch_conditions(&costs.ordering_as_typed.value).is_empty();
        let fixed = match branch_conditions(ordering).is_empty() {
            true => Some(diagonal.clone()),
            false => fixed_cost(context, &split, process),
        };
        let closed = process
            .domain
            .0
            .each_ref()
            .map(|end| end.as_ref().is_some_and(|end| is_closed(context, costs, process, end)));
        Self { defined, spoils_cost, continuous, split, diagonal, fixed, branched, closed }
    }

    pub(in crate::kernel) fn verdict(
        &self,
        problem: &Problem,
        costs: &Costs,
        diffusion: &Diffusion,
    ) -> Verdict {
        let clause = self.defined.clone().then(|| {
            let mut clause = self.continuous.clone().then(|| self.joins_diagonal(problem));
            clause = clause.and(|| self.positive(problem)).and(|| self.additive(problem, costs));
            if self.split.is_separable() && self.continuous.holds() {
                clause = clause.and(|| self.monotone(problem));
                for side in Side::BOTH {
                    clause = clause
                        .and(|| self.floor_at(problem, side))
                        .and(|| self.closed_at(problem, diffusion, side));
                }
            }
            clause
        });
        let fixed = self.diagonal.brief("c1(x, x)");
        clause.verdict(format!("c1 = P(z) - Q(y) is continuous, with Q non-decreasing and the fixed cost {fixed} bounded away from 0"))
    }

    fn joins_diagonal(&self, Problem { context, process, .. }: &Problem) -> Clause {
        let outcome = match &self.fixed {
            Some(fixed) => prove(context, &(fixed - &self.diagonal), &process.domain, Signs::ZERO),
            None => Outcome::Unknown(process.domain.clone()),
        };
        Clause::everywhere(
            context,
            outcome,
            "c1 is continuous on the diagonal",
            "c1 jumps as y and z both tend to x,",
        )
    }

    fn positive(&self, Problem { context, process, .. }: &Problem) -> Clause {
        let outcome = prove(context, &self.diagonal, &process.domain, Signs::POSITIVE);
        Clause::everywhere(
            context,
            outcome,
            "c1(x, x) is positive",
            "no k1 > 0 bounds c1 below: c1(x, x) is not positive",
        )
    }

    /// (2.6).
    fn additive(&self, Problem { context, process, .. }: &Problem, costs: &Costs) -> Clause {
        if self.split.is_separable() {
            return Clause::Holds;
        }
        let ranges = &context.ranges;
        let cost =
            |y: &Expr, z: &Expr| ranges.at(&ranges.at(&costs.ordering.value, Var::Y, y), Var::Z, z);
        let levels = sample_levels(context, process);
        let ends = (0..levels.len()).flat_map(|w| (w + 2..levels.len()).map(move |z| (w, z)));
        let mut quadruples = ends
            .flat_map(|(w, z)| [[w, w + 1, z - 1, z], [w, w + 1, w + 1, z]])
            .map(|indices| indices.map(|i| &levels[i]));
        let unequal = |[w, x, y, z]: &[&Expr; 4]| {
            let gap = cost(w, z) + cost(x, y) - cost(w, y) - cost(x, z);
            ranges.enclose::<Big>(&gap).is_some_and(|gap| gap.signs().is_strict())
        };
        match quadruples.find(unequal) {
            Some(levels) => Clause::Fails(
                format!(
                    "(2.6) fails at w, x, y, z = {}",
                    levels.map(|level| context.show(level)).join(", ")
                ),
                levels.map(|level| context.enclosure(&Spot::point(level.clone()))).to_vec(),
            ),
            None => Clause::Open("could not show (2.6): try writing c1 as P(z) - Q(y)".into()),
        }
    }

    /// (2.5), for a continuous separable cost.
    fn monotone(&self, Problem { context, process, .. }: &Problem) -> Clause {
        let outcome = prove_between_kinks(
            context,
            &self.split.bottom.derivative(Var::X),
            &process.domain,
            Signs::NON_NEGATIVE,
        );
        Clause::everywhere(
            context,
            outcome,
            "c1 does not rise with y",
            "(2.5) fails: c1(y, x) < c1(x, x) for y just below x,",
        )
    }

    /// That the fixed cost stays away from zero toward an end.
    fn floor_at(&self, Problem { context, process, .. }: &Problem, side: Side) -> Clause {
        let stays = context.eventually(&process.domain, side, |tail| {
            let signs = match tail.limit(&tail.expand(&self.diagonal)?)? {
                Limit::Exact(value) => context.ranges.signs(&value),
                Limit::Within(range) => range.signs(),
                Limit::Infinite(signs) => signs,
            };
            (signs == Signs::POSITIVE || !signs.meets(Signs::POSITIVE))
                .then_some(signs == Signs::POSITIVE)
        });
        let failure = format!(
            "no k1 > 0 bounds c1 below: c1(x, x) falls to 0 or less at the {} end",
            side.name()
        );
        Clause::known(
            stays,
            &format!("c1(x, x) stays away from 0 at the {} end", side.name()),
            &failure,
        )
    }

    /// That c1 is continuous at a finite end, if that end belongs to the state space.
    fn closed_at(
        &self,
        Problem { context, process, .. }: &Problem,
        diffusion: &Diffusion,
        side: Side,
    ) -> Clause {
        let is_state = diffusion.ends[side as usize].is_state(side);
        if self.closed[side as usize]
            || process.domain.end(side).is_none()
            || is_state == Some(false)
        {
            return Clause::Holds;
        }
        let is_unbounded = |part: &Expr| {
            let limit =
                context.eventually(&process.domain, side, |tail| tail.limit(&tail.expand(part)?));
            matches!(limit, Some(Limit::Infinite(_)))
        };
        match is_state {
            Some(true) if is_unbounded(&self.split.bottom) || is_unbounded(&self.split.top) => {
                Clause::Fails(
                    format!(
                        "c1 is unbounded at the {} end, which belongs to the state space",
                        side.name()
                    ),
                    Vec::new(),
                )
            }
            _ => Clause::Open(format!(
                "could not show that c1 is defined and continuous at the {} end, which may belong to the state space: try a formula with no singular part or branch there",
                side.name()
            )),
        }
    }
}
