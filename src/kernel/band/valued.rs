//! The value function of any band, and its slope. Lemmas 1 and 2 of `proofs/given-bands.md`.

use super::candidate::{Act, Candidate, Domain, Level};
use super::setting::Setting;
use super::witness::Meshes;
use crate::expr::Expr;
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::context::in_floats;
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
    let refusal = || Err(setting.unshown(BandClause::SolutionsAreEnclosed, Cause::BadWitness));
    let options = &setting.context.options;
    in_floats!(options, meshes.bits, |F| enclose_in::<F>(setting, acts, levels, meshes),
        else refusal())
}

fn enclose_in<F: Float>(
    setting: &Setting,
    acts: &[Act<Big>; 2],
    levels: &[Level<Big>],
    meshes: &Meshes,
) -> Result<Valued, Reason> {
    let acts = acts.each_ref().map(act_in::<F>);
    let triggered = acts.each_ref().map(|act| act.inner_trigger().is_some());
    let domain = Domain::<F>::new(setting, meshes, triggered)?;
    let candidate = Candidate::new(&domain, acts)?;
    let origin = levels.first().and_then(|level| candidate.relative(&level_in(level)));
    let finite = |range: Option<Interval<F>>| Some(range?.convert()).filter(Interval::is_finite);
    let row = |level: &Level<Big>| {
        let level = level_in(level);
        let value = match setting.is_discounted() {
            _ if setting.context.options.out_of_time() => return [None, None],
            true => candidate.cost(&level),
            false => candidate.relative(&level).zip(origin.as_ref()).map(|(to, from)| to.sub(from)),
        };
        [value, candidate.slope(&level)].map(finite)
    };
    let anywhere = Level::Within(candidate.middle());
    let average = finite(candidate.cost(&anywhere).filter(|_| !setting.is_discounted()));
    Ok(Valued { average, rows: levels.iter().map(row).collect() })
}

/// phi is h between the triggers, and a constant less Q beyond each.
impl<F: Float> Candidate<'_, F> {
    fn middle(&self) -> Interval<F> {
        Interval::point(&self.domain.family.middle)
    }

    /// h on a part of the core, where it is zero at the middle.
    fn waiting(&self, x: &Interval<F>) -> Interval<F> {
        self.solution.slope.integral_between(&self.middle(), x)
    }

    /// phi at a state, less phi at the middle.
    fn relative(&self, level: &Level<F>) -> Option<Interval<F>> {
        let Self { domain, solution, .. } = self;
        let at_trigger =
            |side| self.at_trigger(side).map(|[centre, rest]| self.waiting(&centre).add(&rest));
        match level {
            Level::Within(x) => self.piecewise(
                x,
                |part| self.waiting(part),
                |side, priced, part| Some(at_trigger(side)?.sub(&priced.value(part))),
            ),
            Level::End(side) => match domain.gap(*side) {
                Some(gap) => {
                    let rise = gap.rise(&domain.family, solution).at(&solution.constants);
                    Some(self.waiting(&Interval::point(&gap.edge)).add(&rise))
                }
                None => Some(at_trigger(*side)?.sub(&self.leaving_price_at(*side)?)),
            },
        }
    }

    /// phi', with both of its values at a kink, and its limit at an end.
    fn slope(&self, level: &Level<F>) -> Option<Interval<F>> {
        let Self { domain, solution, .. } = self;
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
                    self.act(*side).inner_trigger()?;
                    let leaving = &domain.setting.moves_from(*side)?.leaving;
                    let limit = domain.setting.limit_at(-derivative(&leaving.formula), *side)?;
                    domain.setting.context.ranges.enclose(&limit)
                }
            },
        }
    }
}
