//! Enclosing a policy's averages from a witness.

use rug::Rational;

use super::{Policy, Push, Task};
use crate::expr::{Expr, Side, Tape};
use crate::kernel::context::{MAX_BITS, exact};
use crate::kernel::findings::Verdict;
use crate::kernel::panels::{Equations, Panel, march};
use crate::kernel::profile::Profile;
use crate::kernel::stretch::{Marched, Stretch};
use crate::kernel::witness::{Mesh, PolicyWitness};
use crate::number::{Big, Float, Interval, decimal, with_precision};

/// Long-run averages. One that is `None` is infinite, undecided or was not asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figures {
    pub cost: Interval<Big>,
    /// The three parts of the cost.
    pub holding: Interval<Big>,
    pub ordering: Interval<Big>,
    pub reflecting: Interval<Big>,
    pub cycle_length: Option<Interval<Big>>,
    pub reflection_rate: Option<Interval<Big>>,
    pub mean: Option<Interval<Big>>,
    pub backorder_probability: Option<Interval<Big>>,
    /// The stationary density at some levels.
    pub density: Vec<(Rational, Interval<Big>)>,
}

impl Figures {
    /// The widest of the main figures, relative to its size.
    pub fn relative_width(&self) -> Big {
        let all = [
            Some(&self.cost),
            Some(&self.holding),
            self.cycle_length.as_ref(),
            self.reflection_rate.as_ref(),
        ];
        all.into_iter().flatten().fold(Big::zero(), |worst, range| {
            worst.greater(&range.width().div(&range.magnitude().add(&Big::tiny())))
        })
    }

    /// What holds on both of two boxes of parameters.
    pub(super) fn join(self, other: Self) -> Self {
        let hull = |a: Option<Interval<Big>>, b: Option<Interval<Big>>| Some(a?.hull(&b?));
        let density = self.density.into_iter().filter_map(|(level, own)| {
            let (_, theirs) = other.density.iter().find(|(at, _)| *at == level)?;
            Some((level, own.hull(theirs)))
        });
        Self {
            density: density.collect(),
            cost: self.cost.hull(&other.cost),
            holding: self.holding.hull(&other.holding),
            ordering: self.ordering.hull(&other.ordering),
            reflecting: self.reflecting.hull(&other.reflecting),
            cycle_length: hull(self.cycle_length, other.cycle_length),
            reflection_rate: hull(self.reflection_rate, other.reflection_rate),
            mean: hull(self.mean, other.mean),
            backorder_probability: hull(self.backorder_probability, other.backorder_probability),
        }
    }

    /// The statement that the enclosures hold.
    pub fn verdict(&self, digits: u32) -> Verdict {
        let wide = if self.relative_width() <= decimal::tolerance(digits) {
            ""
        } else {
            ", though some are wider than was asked"
        };
        Verdict::proved(format!("each figure lies in its enclosure{wide}"))
    }
}

/// What the stationary density and the delayed policy need beyond the main mesh.
#[derive(Clone, Debug, Default)]
pub struct Occupation {
    /// The solution of p' = 1 - rho p, from the main mesh's left edge rightward. It starts at
    /// S(a, l]/s(l) if the policy visits the left end, and at zero otherwise.
    pub mesh: Option<Mesh>,
    pub levels: Vec<Rational>,
}

fn profile<F: Float>(panels: &[Panel<F>], index: Option<usize>) -> Profile<F> {
    let form = |panel: &Panel<F>| {
        index.map_or_else(|| &panel.further[0].taylor, |index| &panel.solutions[index]).clone()
    };
    Profile::new(panels.iter().map(|panel| (panel.span.clone(), form(panel))).collect())
}

/// The integral between two enclosed levels.
fn between<F: Float>(profile: &Profile<F>, from: &Interval<F>, to: &Interval<F>) -> Interval<Big> {
    let slack =
        |level: &Interval<F>| profile.range(level).mul(&Interval::new(F::zero(), level.width()));
    profile.integral(from.lo(), to.lo()).add(&slack(to)).sub(&slack(from)).convert()
}

struct Solved<'a, F> {
    task: &'a Task<'a>,
    marched: Marched<'a, F>,
    left: Option<Stretch<'a>>,
    /// The mesh's left edge l.
    edge: Interval<F>,
    /// y and z, or the mesh's edge for one that is an end.
    levels: [Interval<F>; 2],
    rate: Profile<F>,
    reach: Option<Profile<F>>,
}

impl Task<'_> {
    pub fn figures(&self, witness: &PolicyWitness, occupation: &Occupation) -> Option<Figures> {
        match witness.bits {
            53 => Solved::<f64>::new(self, witness, occupation)?.figures(&occupation.levels),
            54..=MAX_BITS => with_precision(witness.bits, || {
                Solved::<Big>::new(self, witness, occupation)?.figures(&occupation.levels)
            }),
            _ => None,
        }
    }
}

impl<'a, F: Float> Solved<'a, F> {
    fn new(task: &'a Task<'a>, witness: &PolicyWitness, occupation: &Occupation) -> Option<Self> {
        let (problem, rho) = (task.case.problem, &task.case.problem.process.rate);
        let marched =
            Marched::<F>::new(problem, &task.loads, rho, &witness.mesh, Side::Right, witness.tails)
                .ok()?;
        let rate = profile(&marched.panels, None);
        let span = rate.span();
        let left = if task.visits_left() {
            Some(Stretch::new(problem, Side::Left, &exact(span.lo())?, witness.tails)?)
        } else {
            None
        };
        let level = |index: usize, edge: &F| match task.policy.levels() {
            Some(levels) if !task.at_end[index] => {
                problem.context.ranges.enclose(&levels[index]).filter(|level| span.contains(level))
            }
            _ => Some(Interval::point(edge)),
        };
        let levels = [level(0, span.lo())?, level(1, span.hi())?];
        let reach = occupation.mesh.as_ref().and_then(|mesh| {
            let start = left
                .as_ref()
                .map_or(Some(Interval::zero()), |left| left.tail.at_start(&left.reach()?))?;
            let equations =
                Equations::<F>::new(&problem.context.ranges, &-rho, &[Expr::int(-1)], &[]);
            let reach = profile(
                &march(&problem.context, &equations, mesh, Side::Left, vec![start.convert()])?.0,
                Some(0),
            );
            (reach.span().lo() == span.lo() && span.contains(&reach.span())).then_some(reach)
        });
        Some(Self { task, marched, left, edge: Interval::point(span.lo()), levels, rate, reach })
    }

    /// s(to) / s(from).
    fn growth(&self, from: &Interval<F>, to: &Interval<F>) -> Interval<Big> {
        between(&self.rate, from, to).exp()
    }

    /// p(level) s(level) / s(x): the scale measure from where p starts up to `level`, over s(x).
    fn scale_up_to(&self, level: &Interval<F>, x: &Interval<F>) -> Option<Interval<Big>> {
        Some(self.reach.as_ref()?.range(level).convert().mul(&self.growth(x, level)))
    }

    /// The time spent reflecting, as a multiple of 2 s(l) M(a, b): S(a, y] / s(l) in a delayed cycle.
    fn dwell(&self) -> Option<Interval<Big>> {
        match self.task.policy {
            Policy::JustInTime => Some(Interval::one()),
            Policy::Delayed(_) if !self.task.at_end[0] => {
                self.scale_up_to(&self.levels[0], &self.edge)
            }
            _ => Some(Interval::zero()),
        }
    }

    /// The expected integral of one load over a cycle.
    fn amount(&self, index: usize, dwell: &Interval<Big>) -> Option<Interval<Big>> {
        let (task, f, at_edge) =
            (self.task, &self.task.loads[index], self.marched.leaving[index].convert());
        let mut total = Interval::zero();
        if task.policy.levels().is_some() {
            total = between(
                &profile(&self.marched.panels, Some(index)),
                &self.levels[0],
                &self.levels[1],
            );
            if task.at_end[0] {
                total = total.add(&self.left.as_ref()?.carried(f, &at_edge, false)?);
            }
            if task.at_end[1] {
                total =
                    total.add(&self.marched.tail.stretch.total(&self.marched.tail.series[index])?);
            }
        }
        if *dwell != Interval::zero() {
            let left = self.left.as_ref()?;
            total = total.add(&at_edge.add(&left.tail.at_start(&left.mass(f, false)?)?).mul(dwell));
        }
        Some(total)
    }

    /// (3.2) at one level, and its like for the other policies.
    fn density(&self, level: &Rational, time: &Interval<Big>) -> Option<Interval<Big>> {
        let (problem, [y, z]) = (self.task.case.problem, &self.levels);
        let x =
            Some(Interval::<F>::from_rational(level)).filter(|x| self.rate.span().contains(x))?;
        let held = x.max(y).min(z);
        let weight = match self.task.policy {
            Policy::JustInTime => self.growth(&x, &self.edge),
            Policy::Standard(_) if !self.task.at_end[0] => {
                self.scale_up_to(&held, &x)?.sub(&self.scale_up_to(y, &x)?)
            }
            _ => self.scale_up_to(&held, &x)?,
        };
        let source =
            Tape::<Big>::new(&[problem.process.source(&Expr::int(1))], &problem.context.ranges);
        Some(source.value(0, &x.convert())?.mul(&weight).div(time)?.non_negative_part())
            .filter(Interval::is_finite)
    }

    fn figures(&self, levels: &[Rational]) -> Option<Figures> {
        let (task, ranges) = (self.task, &self.task.case.problem.context.ranges);
        let dwell = self.dwell()?;
        let time = Some(self.amount(0, &dwell)?).filter(Interval::certainly_positive)?;
        let average =
            |index: usize| self.amount(index, &dwell)?.div(&time).filter(Interval::is_finite);
        let reflection_rate = match task.push {
            Push::Nothing => Some(Interval::zero()),
            Push::Finite => Some(self.left.as_ref()?.swing(false)?.exp().mul(&dwell).div(&time)?),
            Push::Endless => None,
        };
        let price = task
            .case
            .costs
            .reflection
            .as_ref()
            .map_or(Some(Interval::zero()), |price| ranges.value(price))?;
        let reflecting =
            reflection_rate.as_ref().map_or_else(Interval::zero, |rate| rate.mul(&price));
        let (holding, ordering) = (average(1)?, ranges.value(&task.order_cost)?.div(&time)?);
        let backorders = task.extras[1].and_then(|index| match task.policy {
            _ if task.loads[index].is_literal_zero() => Some(Interval::zero()),
            Policy::Standard(_) if !self.levels[0].lo().is_negative() && !task.at_end[0] => {
                Some(Interval::zero())
            }
            _ => Some(average(index)?.refined(&Interval::between(0.0, 1.0))),
        });
        Some(Figures {
            cost: Some(holding.add(&ordering).add(&reflecting)).filter(Interval::is_finite)?,
            holding,
            ordering,
            reflecting,
            reflection_rate,
            mean: task.extras[0].and_then(average),
            backorder_probability: backorders,
            density: levels
                .iter()
                .filter_map(|level| Some((level.clone(), self.density(level, &time)?)))
                .collect(),
            cycle_length: task.policy.levels().map(|_| time),
        })
    }
}
