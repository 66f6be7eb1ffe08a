//! The solutions of A h - r h + c0 = L on a mesh, in two constants. Lemma 5 of `proofs/bands.md`.

use super::setting::Setting;
use super::sweep::{Coefficients, OnPanel, turned};
use super::tail::Majorant;
use crate::expr::Side;
use crate::kernel::analysis::mesh::{MAX_ORDER, Mesh, Number};
use crate::kernel::analysis::panels::Panel;
use crate::kernel::analysis::profile::Profile;
use crate::kernel::basis::clause::BandClause;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::span::exact;
use crate::number::{Float, Interval, Taylor};

/// A quantity that is affine in the two constants: its value where both vanish, and then its factor
/// on the left one and on the right one.
#[derive(Clone, Debug)]
pub struct Affine<F>(pub [Interval<F>; 3]);

impl<F: Float> Affine<F> {
    pub fn plus(mut self, constant: &Interval<F>) -> Self {
        self.0[0] = self.0[0].add(constant);
        self
    }

    pub fn add(&self, other: &Self) -> Self {
        Self([0, 1, 2].map(|part| self.0[part].add(&other.0[part])))
    }

    pub fn scaled(&self, factor: &Interval<F>) -> Self {
        Self(self.0.each_ref().map(|part| part.mul(factor)))
    }

    pub fn at(&self, [left, right]: &[Interval<F>; 2]) -> Interval<F> {
        self.0[0].add(&self.0[1].mul(left)).add(&self.0[2].mul(right))
    }

    /// The constant of one side itself.
    pub fn constant_of(side: Side) -> Self {
        Self([0, 1, 2].map(|part| Interval::of(f64::from(part == 1 + side as usize))))
    }

    /// The constants at which both quantities vanish, by Cramer's rule.
    pub fn common_root([Self([a, b, c]), Self([d, e, f])]: &[Self; 2]) -> Option<[Interval<F>; 2]> {
        let determinant = b.mul(f).sub(&c.mul(e));
        let numerators = [c.mul(d).sub(&a.mul(f)), a.mul(e).sub(&b.mul(d))];
        let [left, right] = numerators.map(|top| top.div(&determinant).filter(Interval::is_finite));
        Some([left?, right?])
    }
}

/// A panel of the core, after the sweep inward.
struct Swept<F> {
    span: Interval<F>,
    coefficients: OnPanel<F>,
    time: Taylor<F>,
    /// n, as an affine function of the constants.
    means: [Taylor<F>; 3],
    /// The guesses for u, in the same way.
    guesses: [Taylor<F>; 3],
}

/// One mesh after the sweep inward, with w and n at the shared edge.
struct Half<F> {
    /// From the outside in.
    core: Vec<Swept<F>>,
    time: Interval<F>,
    mean: Affine<F>,
}

/// A panel with its polynomials.
type Guessed<F> = (Interval<F>, Vec<Taylor<F>>);

/// The panels of a mesh, from the outside in.
fn panels<F: Float>(setting: &Setting, mesh: &Mesh, side: Side) -> Option<Vec<Guessed<F>>> {
    let edges = mesh.rising_edges::<F>()?;
    let outermost = exact(&edges[if side == Side::Left { 0 } else { edges.len() - 1 }])?;
    setting.process.domain.holds_point(&setting.context.ranges, &outermost).then_some(())?;
    let polynomial = |numbers: &Vec<Number>| {
        (numbers.len() <= MAX_ORDER + 1).then_some(())?;
        numbers.iter().map(Number::read).collect::<Option<_>>().map(Taylor::exact)
    };
    let panel = |(pair, guesses): (&[F], &Vec<Vec<Number>>)| {
        let guesses = guesses.iter().map(polynomial).collect::<Option<_>>()?;
        Some((Interval::new(pair[0].clone(), pair[1].clone()), guesses))
    };
    let mut all: Vec<_> = edges.windows(2).zip(&mesh.panels).map(panel).collect::<Option<_>>()?;
    if side == Side::Right {
        all.reverse();
    }
    Some(all)
}

/// The edge of an interval that faces `side`.
pub fn edge<F: Float>(span: &Interval<F>, side: Side) -> &F {
    if side == Side::Left { span.lo() } else { span.hi() }
}

/// An interval, and all that lies beyond it on one side.
pub fn from_edge<F: Float>(span: &Interval<F>, side: Side) -> Interval<F> {
    let (inner, endless) =
        (edge(span, side.opposite()), F::of(f64::INFINITY * f64::from(side.direction())));
    Interval::new(inner.lesser(&endless), inner.greater(&endless))
}

impl<F: Float> Half<F> {
    /// With a majorant, w and n are those of waiting, and the side's constant plays no part.
    /// Without one, they enter with the values of their guesses.
    fn sweep(
        setting: &Setting,
        coefficients: &Coefficients<F>,
        side: Side,
        mesh: &Mesh,
        majorant: Option<&Majorant>,
    ) -> Option<Self> {
        let mut panels = panels::<F>(setting, mesh, side)?.into_iter();
        let mut time = match majorant {
            Some(majorant) => Some(majorant.time(setting, coefficients, &panels.next()?.0)?),
            None => None,
        };
        let as_guessed = |guess: &Taylor<F>| Interval::point(&guess.at_edge(true).mid());
        let (mut mean, mut response, mut core) = (None, None, Vec::new());
        let zero = Taylor::exact(Vec::new());
        for (span, guesses) in panels {
            let is_in_turn = match guesses.len() {
                1 => majorant.is_some() && mean.is_none(),
                2 => majorant.is_some() && core.is_empty(),
                count => count == 6,
            };
            (is_in_turn && !setting.context.options.out_of_time()).then_some(())?;
            let on_panel = coefficients.on(side, &span, mesh.order)?;
            let mut guesses = guesses.into_iter();

            let guess = guesses.next()?;
            let entering =
                time.or_else(|| Some(as_guessed(&guess)).filter(Interval::certainly_positive))?;
            let crossed = on_panel.time(guess, &entering);
            time = Some(crossed.leaving);

            let Some(guess) = guesses.next() else { continue };
            let pace = on_panel.pace(&crossed.form)?;
            let entering = match (mean, majorant) {
                (Some(known), _) => known,
                (None, Some(majorant)) => majorant.mean(setting, edge(&span, side), &entering)?,
                (None, None) => as_guessed(&guess),
            };
            let loaded = on_panel.mean(&pace, &on_panel.holding, guess, &entering);
            mean = Some(loaded.leaving);

            let Some(guess) = guesses.next() else { continue };
            let entering = response.unwrap_or_else(|| as_guessed(&guess));
            let unloaded = on_panel.mean(&pace, &zero, guess, &entering);
            response = Some(unloaded.leaving);

            let mut means = [loaded.form, zero.clone(), zero.clone()];
            means[1 + side as usize] = unloaded.form;
            let guesses = [guesses.next()?, guesses.next()?, guesses.next()?];
            core.push(Swept { span, coefficients: on_panel, time: crossed.form, means, guesses });
        }
        let mean = Affine::constant_of(side).scaled(&response?).plus(&mean?);
        Some(Self { core, time: time?, mean })
    }

    /// The sweep outward, from u at the shared edge. Each panel gets the three parts of h', and
    /// then those of u.
    fn unfold(self, side: Side, mut annuity: Affine<F>) -> Vec<Panel<F>> {
        let unfolded = |Swept { span, coefficients, time, means, guesses }: Swept<F>| {
            let (mut slopes, mut annuities) = (Vec::new(), Vec::new());
            for ((mean, guess), value) in means.iter().zip(guesses).zip(&mut annuity.0) {
                let crossed = coefficients.annuity(&time, mean, guess, value);
                *value = crossed.leaving;
                slopes.push(coefficients.slope(side, &time, mean, &crossed.form));
                annuities.push(turned(side, crossed.form));
            }
            slopes.append(&mut annuities);
            Panel { span, solutions: slopes, further: Vec::new() }
        };
        self.core.into_iter().rev().map(unfolded).collect()
    }
}

/// h' and u = r h + L on the core, as affine functions of the constants.
pub struct Family<F> {
    panels: Vec<Panel<F>>,
    slopes: [Profile<F>; 3],
    annuities: [Profile<F>; 3],
    /// The edge that the two meshes share. There h is taken as zero.
    pub middle: F,
}

/// h' and u on the core, for all constants in a box.
pub struct Solution<F> {
    pub constants: [Interval<F>; 2],
    pub slope: Profile<F>,
    pub annuity: Profile<F>,
}

impl<F: Float> Family<F> {
    pub fn new(
        setting: &Setting,
        meshes: &[Mesh; 2],
        majorants: [Option<&Majorant>; 2],
    ) -> Result<Self, Reason> {
        let failure = || setting.unshown(BandClause::SolutionsAreEnclosed, Cause::BadWitness);
        Self::swept(setting, meshes, majorants).ok_or_else(failure)
    }

    fn swept(
        setting: &Setting,
        meshes: &[Mesh; 2],
        majorants: [Option<&Majorant>; 2],
    ) -> Option<Self> {
        let coefficients = Coefficients::<F>::new(setting)?;
        let half = |side: Side| {
            let (mesh, majorant) = (&meshes[side as usize], majorants[side as usize]);
            Half::sweep(setting, &coefficients, side, mesh, majorant)
        };
        let (left, right) = (half(Side::Left)?, half(Side::Right)?);
        let middle = left.core.last()?.span.hi().clone();
        (middle == *right.core.last()?.span.lo()).then_some(())?;
        // The two slopes agree at the shared edge.
        let share = |half: &Half<F>, other: &Half<F>| {
            Some(half.mean.scaled(&other.time.div(&half.time)?.add(&Interval::one()).recip()?))
        };
        let annuity = share(&left, &right)?.add(&share(&right, &left)?);
        let mut panels = left.unfold(Side::Left, annuity.clone());
        panels.reverse();
        panels.extend(right.unfold(Side::Right, annuity));
        let profile = |index: usize| Profile::of(&panels, |panel| panel.solutions[index].clone());
        Some(Self {
            slopes: [0, 1, 2].map(profile),
            annuities: [3, 4, 5].map(profile),
            panels,
            middle,
        })
    }

    pub fn core(&self) -> Interval<F> {
        self.slopes[0].span()
    }

    pub fn slope(&self, x: &F) -> Affine<F> {
        Affine(self.slopes.each_ref().map(|part| part.range(&Interval::point(x))))
    }

    pub fn annuity(&self, x: &F) -> Affine<F> {
        Affine(self.annuities.each_ref().map(|part| part.range(&Interval::point(x))))
    }

    /// h(to) - h(from).
    pub fn rise(&self, from: &F, to: &F) -> Affine<F> {
        Affine(self.slopes.each_ref().map(|part| part.integral(from, to)))
    }

    pub fn at(&self, constants: [Interval<F>; 2]) -> Solution<F> {
        let combined = |first: usize| {
            Profile::of(&self.panels, |panel| {
                let [base, left, right] = [0, 1, 2].map(|part| &panel.solutions[first + part]);
                base.add(&left.scaled(&constants[0])).plus(&right.scaled(&constants[1]))
            })
        };
        Solution { slope: combined(0), annuity: combined(3), constants }
    }
}
