//! Enclosing solutions of w' = rho w - q from polynomial guesses. See `proofs/panels.md`.

use super::mesh::{MAX_ORDER, Mesh, Number};
use super::off_kinks::{OffKinks, tape};
use crate::expr::{Expr, Form, Ranges, Side, Tape};
use crate::kernel::basis::context::Context;
use crate::number::{Float, Interval, Taylor};

/// Equations w' = rho w - q that share their rate, and further formulas wanted on the same panels.
#[derive(Debug)]
pub struct Equations<F> {
    /// The rate, the sources and the further formulas; then, in factored form, k and rho / k.
    pub tape: Tape<F>,
    pub sources: usize,
    pub outputs: usize,
    /// Whether the tape holds each q / k in place of q.
    factored: bool,
}

impl<F: Float> Equations<F> {
    pub fn new(ranges: &Ranges, rate: &Expr, sources: &[OffKinks], further: &[OffKinks]) -> Self {
        let all = [&[rate.into()], sources, further].concat();
        Self {
            tape: tape(&all, ranges),
            sources: sources.len(),
            outputs: all.len(),
            factored: false,
        }
    }

    /// The same equations as w' = k (w rho / k - q / k), for a `factor` k that does not vanish.
    /// A ranged parameter in k then scales the small bracket once, not its two large terms apart.
    pub fn factored(
        ranges: &Ranges,
        rate: &Expr,
        sources: &[OffKinks],
        further: &[OffKinks],
        factor: &Expr,
    ) -> Self {
        let sources: Vec<OffKinks> = sources.iter().map(|source| source / factor).collect();
        let further = [further, &[factor.into(), (rate / factor).into()]].concat();
        Self { factored: true, ..Self::new(ranges, rate, &sources, &further) }
    }
}

#[derive(Clone, Debug)]
pub struct Panel<F> {
    pub span: Interval<F>,
    /// Each solution, as a function of t in [-1, 1].
    pub solutions: Vec<Taylor<F>>,
    pub further: Vec<Form<F>>,
}

/// Half the length of a panel.
pub fn half_length<F: Float>(span: &Interval<F>) -> Interval<F> {
    Interval::point(span.hi()).sub(&Interval::point(span.lo())).over(2)
}

/// How errors spread across one panel, for the equation w' = a w - b on [-1, 1] entered at t = 1.
#[derive(Debug)]
pub struct Spread<F> {
    pub rate: Taylor<F>,
    /// The factor on the entering error at the far edge: if the rate were always least, and in truth.
    pub growth: F,
    pub across: F,
    /// The greatest factor on the defect.
    pub gain: F,
}

impl<F: Float> Spread<F> {
    /// `step` is dx/dt, and is negative when the panel is entered from the left.
    pub fn new(rate: &Form<F>, step: &Interval<F>) -> Self {
        let least = Interval::point(rate.range.mul(step).lo());
        let growth = least.times(-2.0).exp();

        let exact = Interval::one().sub(&growth).div(&least).map(|gain| gain.hi().clone());
        let crude = growth.max(&Interval::one()).times(2.0).hi().clone();
        let rate = Self::oriented(&rate.taylor, step);
        let across = rate
            .integral(&Interval::of(-1.0), &Interval::one())
            .neg()
            .exp()
            .hi()
            .lesser(growth.hi());
        Self {
            rate,
            gain: exact.map_or(crude.clone(), |exact| exact.lesser(&crude)),
            growth: growth.hi().clone(),
            across,
        }
    }

    /// A coefficient of the equation in x as one of the equation in t.
    pub fn oriented(form: &Taylor<F>, step: &Interval<F>) -> Taylor<F> {
        let scaled = form.scaled(step);
        if step.lo().is_negative() { scaled.mirrored() } else { scaled }
    }

    /// A bound on the error that the defect of `guess` causes anywhere on the panel, where `slope`
    /// holds the right-hand side of the equation at the guess.
    pub fn defect(&self, guess: &Taylor<F>, slope: &Taylor<F>) -> F {
        slope.sub(&guess.polynomial_derivative()).magnitude().mul_directed(&self.gain, true)
    }

    /// The enclosure on the panel, and the value at its far edge.
    pub fn cross(
        &self,
        guess: Taylor<F>,
        slope: &Taylor<F>,
        entering: &Interval<F>,
    ) -> (Taylor<F>, Interval<F>) {
        let (defect, gap) =
            (self.defect(&guess, slope), entering.sub(&guess.at_edge(true)).magnitude());
        let error = |factor: &F| gap.mul_directed(factor, true).add_directed(&defect, true);
        let leaving = guess.at_edge(false).add(&Interval::ball(&F::zero(), &error(&self.across)));
        (guess.widened(&error(&self.growth).greater(&gap)), leaving)
    }
}

/// a w - b.
pub fn affine<F: Float>(a: &Taylor<F>, w: &Taylor<F>, b: &Taylor<F>) -> Taylor<F> {
    a.mul(w, usize::MAX - 1).sub(b)
}

/// The solutions across a mesh.
pub struct Crossing<F> {
    /// From left to right.
    pub panels: Vec<Panel<F>>,
    /// The solutions at the side where the mesh was left.
    pub leaving: Vec<Interval<F>>,
}

/// Lemma 1 on each panel in turn.
///
/// Given that the solutions enter the mesh at its side `from` with values in `entering`, and that
/// the coefficients are defined on the mesh, encloses the solutions on every panel.
pub fn march<F: Float>(
    context: &Context,
    equations: &Equations<F>,
    mesh: &Mesh,
    from: Side,
    entering: Vec<Interval<F>>,
) -> Option<Crossing<F>> {
    let (edges, mut values) = (mesh.rising_edges::<F>()?, entering);
    let count = mesh.panels.len();
    let mut panels = Vec::with_capacity(count);
    for turn in 0..count {
        let index = if from == Side::Right { count - 1 - turn } else { turn };
        let (span, guesses) =
            (Interval::new(edges[index].clone(), edges[index + 1].clone()), &mesh.panels[index]);
        let fits = guesses.len() == equations.sources
            && guesses.iter().all(|guess| guess.len() <= MAX_ORDER + 1);
        if !fits || values.len() != equations.sources || context.options.out_of_time() {
            return None;
        }
        let mut forms = equations.tape.forms(0..equations.outputs, &span, mesh.order).0?;
        let step = half_length(&span).times(f64::from(from.direction()));
        let spread = Spread::new(&forms[0], &step);
        let turned = |form: Taylor<F>| if from == Side::Right { form } else { form.mirrored() };
        let factors = equations.factored.then(|| forms.split_off(equations.outputs - 2));
        let factors = factors
            .map(|both| [Spread::oriented(&both[0].taylor, &step), turned(both[1].taylor.clone())]);
        let mut solutions = Vec::new();
        for ((guess, source), value) in guesses.iter().zip(&forms[1..]).zip(&mut values) {
            (!context.options.out_of_time()).then_some(())?;
            let guess =
                turned(Taylor::exact(guess.iter().map(Number::read).collect::<Option<_>>()?));
            let slope = match &factors {
                Some([factor, rate]) => {
                    let bracket = affine(rate, &guess, &turned(source.taylor.clone()));
                    factor.mul(&bracket, usize::MAX - 1)
                }
                None => affine(&spread.rate, &guess, &Spread::oriented(&source.taylor, &step)),
            };
            let (solution, leaving) = spread.cross(guess, &slope, value);
            solutions.push(turned(solution));
            *value = leaving;
        }
        panels.push(Panel { span, solutions, further: forms.split_off(1 + equations.sources) });
    }
    if from == Side::Right {
        panels.reverse();
    }
    Some(Crossing { panels, leaving: values })
}
