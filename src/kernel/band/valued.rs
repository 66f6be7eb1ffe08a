//! The value function of any band, and its slope. Lemmas 1 and 2 of `proofs/given-bands.md`.

use super::candidate::{Act, Candidate, Domain, Level, Priced};
use super::family::from_edge;
use super::setting::Setting;
use super::witness::Meshes;
use crate::expr::{Expr, Side};
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::context::MAX_BITS;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::number::{Big, Float, Interval};

/// phi and its slope at one level. Each is `None` where it was not enclosed.
pub type Row = [Option<Interval<Big>>; 2];

/// What holds of every band whose levels lie in the boxes of its actions.
#[derive(Clone, Debug)]
pub struct Valued {
    /// L, without a discount.
    pub average: Option<Interval<Big>>,
    /// One for each level asked for. Without a discount, phi is zero at the first.
    pub rows: Vec<Row>,
}

fn level_in<F: Float>(level: &Level<Big>) -> Level<F> {
    match level {
        Level::End(side) => Level::End(*side),
        Level::Within(span) => Level::Within(span.convert()),
    }
}

fn act_in<F: Float>(act: &Act<Big>) -> Act<F> {
    match act {
        Act::Wait => Act::Wait,
        Act::Jump { trigger, target } => {
            Act::Jump { trigger: level_in(trigger), target: level_in(target) }
        }
        Act::Push(barrier) => Act::Push(level_in(barrier)),
    }
}

/// Encloses the cost of a band from some states.
pub fn enclose(
    setting: &Setting,
    acts: &[Act<Big>; 2],
    levels: &[Level<Big>],
    meshes: &Meshes,
) -> Result<Valued, Reason> {
    match meshes.bits {
        53 => in_floats::<f64>(setting, acts, levels, meshes),
        bits @ 54..=MAX_BITS => (setting.context.options)
            .with_bits(bits, || in_floats::<Big>(setting, acts, levels, meshes)),
        _ => Err(setting.unshown(BandClause::SolutionsAreEnclosed, Cause::BadWitness)),
    }
}

fn in_floats<F: Float>(
    setting: &Setting,
    acts: &[Act<Big>; 2],
    levels: &[Level<Big>],
    meshes: &Meshes,
) -> Result<Valued, Reason> {
    let acts = acts.each_ref().map(act_in::<F>);
    let triggered = acts.each_ref().map(|act| act.inner_trigger().is_some());
    let domain = Domain::<F>::new(setting, meshes, triggered)?;
    let candidate = Candidate::new(&domain, acts)?;
    let leaving = (setting.moves.each_ref())
        .map(|moves| moves.as_ref().map(|moves| Priced::new(setting, &moves.leaving)));
    let function = Function { candidate: &candidate, leaving };

    let origin = levels.first().and_then(|level| function.relative(&level_in(level)));
    let finite = |range: Option<Interval<F>>| Some(range?.convert()).filter(Interval::is_finite);
    let row = |level: &Level<Big>| {
        let level = level_in(level);
        let value = match setting.is_discounted() {
            _ if setting.context.options.out_of_time() => return [None, None],
            true => candidate.cost(&level),
            false => function.relative(&level).zip(origin.as_ref()).map(|(to, from)| to.sub(from)),
        };
        [value, function.slope(&level)].map(finite)
    };
    let anywhere = Level::Within(function.middle());
    let average = finite(candidate.cost(&anywhere).filter(|_| !setting.is_discounted()));
    Ok(Valued { average, rows: levels.iter().map(row).collect() })
}

/// phi: h between the triggers, and a constant less Q beyond each.
struct Function<'a, F> {
    candidate: &'a Candidate<'a, F>,
    /// Q on each side that has moves.
    leaving: [Option<Priced<'a, F>>; 2],
}

impl<F: Float> Function<'_, F> {
    fn middle(&self) -> Interval<F> {
        Interval::point(&self.candidate.domain.family.middle)
    }

    /// h on a part of the core, where it is zero at the middle.
    fn waiting(&self, x: &Interval<F>) -> Interval<F> {
        self.candidate.solution.slope.integral_between(&self.middle(), x)
    }

    /// h + Q at a trigger inside the domain, by the mean value theorem.
    fn at_trigger(&self, side: Side) -> Option<Interval<F>> {
        let (trigger, priced) =
            (self.candidate.act(side).inner_trigger()?, self.leaving[side as usize].as_ref()?);
        let centre = Interval::point(&trigger.mid());
        let change =
            self.candidate.slope_toward(Side::Right, priced, trigger).mul(&trigger.sub(&centre));
        Some(self.waiting(&centre).add(&priced.value(&centre)).add(&change))
    }

    /// The hull of one formula between the triggers and another beyond each, on the parts of `x`
    /// where they may apply.
    fn piecewise(
        &self,
        x: &Interval<F>,
        between: impl Fn(&Interval<F>) -> Interval<F>,
        beyond: impl Fn(Side, &Priced<F>, &Interval<F>) -> Option<Interval<F>>,
    ) -> Option<Interval<F>> {
        let (mut waiting, mut parts) = (Some(x.clone()), Vec::new());
        for side in Side::BOTH {
            let Some(trigger) = self.candidate.act(side).inner_trigger() else { continue };
            if let Some(part) = x.intersection(&from_edge(trigger, side)) {
                parts.push(beyond(side, self.leaving[side as usize].as_ref()?, &part)?);
            }
            waiting =
                waiting.and_then(|part| part.intersection(&from_edge(trigger, side.opposite())));
        }
        parts.extend(waiting.as_ref().map(between));
        parts.into_iter().reduce(|all, part| all.hull(&part))
    }

    /// phi at a state, less phi at the middle.
    fn relative(&self, level: &Level<F>) -> Option<Interval<F>> {
        let Candidate { domain, solution, .. } = self.candidate;
        match level {
            Level::Within(x) => self.piecewise(
                x,
                |part| self.waiting(part),
                |side, priced, part| Some(self.at_trigger(side)?.sub(&priced.value(part))),
            ),
            Level::End(side) => match domain.gap(*side) {
                Some(gap) => {
                    let rise = gap.rise(&domain.family, solution).at(&solution.constants);
                    Some(self.waiting(&Interval::point(&gap.edge)).add(&rise))
                }
                None => {
                    let leaving = &domain.setting.moves_from(*side)?.leaving;
                    let price = leaving.at_ends[*side as usize].as_ref()?;
                    Some(
                        self.at_trigger(*side)?.sub(&domain.setting.context.ranges.enclose(price)?),
                    )
                }
            },
        }
    }

    /// phi', with both of its values at a kink, and its limit at an end.
    fn slope(&self, level: &Level<F>) -> Option<Interval<F>> {
        let Candidate { domain, solution, .. } = self.candidate;
        match level {
            Level::Within(x) => self.piecewise(
                x,
                |part| solution.slope.range(part),
                |_, priced, part| Some(priced.slope(part).neg()),
            ),
            Level::End(side) => match domain.gap(*side) {
                Some(gap) => {
                    let flux = gap.flux(&domain.family, solution, &Expr::int(0))?;
                    let outward = flux.at(&solution.constants).div(&gap.density_ratio()?)?;
                    Some(outward.times(f64::from(side.direction())))
                }
                None => {
                    self.candidate.act(*side).inner_trigger()?;
                    let leaving = &domain.setting.moves_from(*side)?.leaving;
                    let limit = domain.setting.limit_at(-derivative(&leaving.formula), *side)?;
                    domain.setting.context.ranges.enclose(&limit)
                }
            },
        }
    }
}
