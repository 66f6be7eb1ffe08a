//! Enclosing a policy's averages from a witness. See `proofs/policies.md`.

use rug::Rational;
use serde::{Deserialize, Serialize};

use super::task::{Policy, Push, Task};
use crate::expr::{Expr, Side};
use crate::kernel::analysis::mesh::{MAX_LENGTH, Mesh};
use crate::kernel::analysis::off_kinks::tape;
use crate::kernel::analysis::panels::{Equations, march};
use crate::kernel::analysis::profile::Profile;
use crate::kernel::basis::context::in_floats;
use crate::kernel::basis::index::{Y, Z};
use crate::kernel::basis::span::exact;
use crate::kernel::diffusion::stretch::{Marched, Stretch, Tails, Wanted};
use crate::number::{Big, Float, Interval, decimal};

/// The most levels at which a witness may ask for the density.
const MAX_LEVELS: usize = 256;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PolicyWitness {
    pub bits: u32,
    pub tails: Tails,
    /// w_f for each function f to be averaged.
    pub mesh: Mesh,
    /// The solution of p' = 1 - rho p, from the main mesh's left edge rightward. It starts at
    /// S(a, l]/s(l) if the policy visits the left end, and at zero otherwise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scale: Option<Mesh>,
    /// Decimals: the levels at which the stationary density is wanted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<String>,
}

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
    pub(in crate::kernel) fn join(self, other: Self) -> Self {
        let hull = |a: Option<Interval<Big>>, b: Option<Interval<Big>>| Some(a?.hull(&b?));
        let density = self.density.into_iter().filter_map(|(level, ours)| {
            let (_, theirs) = other.density.iter().find(|(at, _)| *at == level)?;
            Some((level, ours.hull(theirs)))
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
}

struct Solved<'a, F> {
    task: &'a Task<'a>,
    marched: Marched<'a, F>,
    left: Option<Stretch<'a>>,
    /// The mesh's left edge l.
    edge: Interval<F>,
    /// y and z, or the mesh's edge for one that is an end.
    levels: [Interval<F>; 2],
    /// rho, and p.
    rate: Profile<F>,
    scale: Option<Profile<F>>,
}

/// The figures of a task, if the witness's meshes hold its levels.
pub fn enclose(task: &Task, witness: &PolicyWitness) -> Option<Figures> {
    let read = |text: &String| (text.len() <= MAX_LENGTH).then(|| decimal::parse(text))?;
    let levels: Vec<Rational> = witness.levels.iter().take(MAX_LEVELS).filter_map(read).collect();
    let options = &task.case.context().options;
    in_floats!(options, witness.bits, |F| Solved::<F>::new(task, witness)?.figures(&levels),
        else None)
}

impl<'a, F: Float> Solved<'a, F> {
    fn new(task: &'a Task<'a>, witness: &PolicyWitness) -> Option<Self> {
        let (context, process) = (task.case.context(), task.case.process());
        let wanted = Wanted { loads: &task.loads, further: (&process.rate).into() };
        let marched =
            Marched::<F>::new(context, process, wanted, &witness.mesh, Side::Right, witness.tails)
                .ok()?;
        let rate = Profile::of(&marched.panels, |panel| panel.further[0].taylor.clone());
        let span = rate.span();
        let left = match task.visits_left() {
            true => {
                Some(Stretch::new(context, process, Side::Left, &exact(span.lo())?, witness.tails)?)
            }
            false => None,
        };
        let level = |index: usize, edge: &F| match task.policy.levels() {
            Some(levels) if !task.at_end[index] => {
                context.ranges.enclose(&levels[index]).filter(|level| span.contains(level))
            }
            _ => Some(Interval::point(edge)),
        };
        let levels = [level(0, span.lo())?, level(1, span.hi())?];
        let scale = witness.scale.as_ref().and_then(|mesh| {
            let start = match &left {
                Some(left) => left.tail.at_start(&left.scale_to_end()?)?,
                None => Interval::zero(),
            };
            let equations =
                Equations::<F>::new(&context.ranges, &-&process.rate, &[Expr::int(-1).into()], &[]);
            let panels =
                march(context, &equations, mesh, Side::Left, vec![start.convert()])?.panels;
            let scale = Profile::of(&panels, |panel| panel.solutions[0].clone());
            (scale.span().lo() == span.lo() && span.contains(&scale.span())).then_some(scale)
        });
        Some(Self { task, marched, left, edge: Interval::point(span.lo()), levels, rate, scale })
    }

    /// s(to) / s(from).
    fn growth(&self, from: &Interval<F>, to: &Interval<F>) -> Interval<Big> {
        self.rate.integral_between(from, to).convert::<Big>().exp()
    }

    /// p(level) s(level) / s(x): the scale measure from where p starts up to `level`, over s(x).
    fn scale_up_to(&self, level: &Interval<F>, x: &Interval<F>) -> Option<Interval<Big>> {
        Some(self.scale.as_ref()?.range(level).convert().mul(&self.growth(x, level)))
    }

    /// The time spent reflecting, as a multiple of 2 s(l) M(a, b): S(a, y] / s(l) in a delayed cycle.
    fn dwell(&self) -> Option<Interval<Big>> {
        match self.task.policy {
            Policy::JustInTime => Some(Interval::one()),
            Policy::Delayed(_) if !self.task.at_end[Y] => {
                self.scale_up_to(&self.levels[Y], &self.edge)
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
            let solution =
                Profile::of(&self.marched.panels, |panel| panel.solutions[index].clone());
            total = solution.integral_between(&self.levels[Y], &self.levels[Z]).convert();
            if task.at_end[Y] {
                total = total.add(&self.left.as_ref()?.solution_integral(&f.into(), &at_edge)?);
            }
            if task.at_end[Z] {
                total = total
                    .add(&self.marched.tail.stretch.integral(&self.marched.tail.series[index])?);
            }
        }
        if *dwell != Interval::zero() {
            let left = self.left.as_ref()?;
            total =
                total.add(&at_edge.add(&left.tail.at_start(&left.mass(&f.into())?)?).mul(dwell));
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
            Policy::Standard(_) if !self.task.at_end[Y] => {
                self.scale_up_to(&held, &x)?.sub(&self.scale_up_to(y, &x)?)
            }
            _ => self.scale_up_to(&held, &x)?,
        };
        let source = tape::<Big>(&[problem.process.source(Expr::int(1))], &problem.context.ranges);
        Some(source.value(0, &x.convert())?.mul(&weight).div(time)?.non_negative_part())
            .filter(Interval::is_finite)
    }

    fn figures(&self, levels: &[Rational]) -> Option<Figures> {
        let (task, ranges) = (self.task, &self.task.case.problem.context.ranges);
        let dwell = self.dwell()?;
        let time = Some(self.amount(0, &dwell)?).filter(Interval::certainly_positive)?;
        let average = |index: usize| match &task.loads[index] {
            load if load.is_constant() => ranges.value(load),
            _ => self.amount(index, &dwell)?.div(&time).filter(Interval::is_finite),
        };
        let reflection_rate = match task.push {
            Push::Nothing => Some(Interval::zero()),
            Push::Finite => {
                // h = s(l)/s(a).
                let left = self.left.as_ref()?;
                let h = left.integral(&left.tail.expand(&task.case.process().rate)?)?.exp();
                Some(h.mul(&dwell).div(&time)?)
            }
            Push::Endless => None,
        };
        let price = ranges.value(&task.case.costs.reflection_price())?;
        let reflecting =
            reflection_rate.as_ref().map_or_else(Interval::zero, |rate| rate.mul(&price));
        let (holding, ordering) = (average(1)?, ranges.value(&task.order_cost)?.div(&time)?);
        let backorders = task.backorders.and_then(|index| match task.policy {
            Policy::Standard(_) if !self.levels[Y].lo().is_negative() && !task.at_end[Y] => {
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
            mean: task.mean.and_then(average),
            backorder_probability: backorders,
            density: levels
                .iter()
                .filter_map(|level| Some((level.clone(), self.density(level, &time)?)))
                .collect(),
            cycle_length: task.policy.levels().map(|_| time),
        })
    }
}
