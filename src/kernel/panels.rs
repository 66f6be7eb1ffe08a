//! Enclosing solutions of w' = rho w - q from polynomial guesses. See `proofs/panels.md`.

use super::context::Context;
use super::witness::{Mesh, Number};
use crate::expr::{Expr, Form, Side, Tape};
use crate::number::{Float, Interval, Taylor};

/// The highest order of Taylor form that a mesh may ask for.
pub const MAX_ORDER: usize = 600;

/// Equations w' = rho w - q that share their rate, and further formulas wanted on the same panels.
#[derive(Debug)]
pub struct Equations<F> {
    /// The rate, the sources, then the further formulas.
    pub tape: Tape<F>,
    pub sources: usize,
    pub outputs: usize,
}

impl<F: Float> Equations<F> {
    pub fn new(context: &Context, rate: &Expr, sources: &[Expr], further: &[Expr]) -> Self {
        let all = [std::slice::from_ref(rate), sources, further].concat();
        Self { tape: Tape::new(&all, &context.ranges), sources: sources.len(), outputs: all.len() }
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
    /// The greatest factor on the entering error, anywhere and at the far edge.
    pub inside: F,
    pub across: F,
    /// The greatest factor on the defect.
    pub gain: F,
}

impl<F: Float> Spread<F> {
    /// `step` is dx/dt, and is negative when the panel is entered from the left.
    pub fn new(rate: &Form<F>, step: &Interval<F>) -> Self {
        let least = Interval::point(rate.range.mul(step).lo());
        let growth = least.times(-2.0).exp();
        let inside = growth.hi().greater(&F::of(1.0));
        let exact = Interval::one().sub(&growth).div(&least).map(|gain| gain.hi().clone());
        let crude = inside.add_directed(&inside, true);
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
            inside,
            across,
        }
    }

    /// A coefficient of the equation in x as one of the equation in t.
    pub fn oriented(form: &Taylor<F>, step: &Interval<F>) -> Taylor<F> {
        let scaled = form.scaled(step);
        if step.certainly_negative() { scaled.mirrored() } else { scaled }
    }

    /// A bound on the error that the defect of `guess` causes anywhere on the panel.
    pub fn defect(&self, guess: &Taylor<F>, source: &Taylor<F>) -> F {
        let defect =
            self.rate.mul(guess, 2 * MAX_ORDER).sub(source).sub(&guess.polynomial_derivative());
        defect.magnitude().mul_directed(&self.gain, true)
    }

    /// The enclosure on the panel, and the value at its far edge.
    fn cross(
        &self,
        guess: Taylor<F>,
        source: &Taylor<F>,
        entering: &Interval<F>,
    ) -> (Taylor<F>, Interval<F>) {
        let (defect, gap) =
            (self.defect(&guess, source), entering.sub(&guess.at_edge(true)).magnitude());
        let error = |factor: &F| gap.mul_directed(factor, true).add_directed(&defect, true);
        let leaving = guess.at_edge(false).add(&Interval::ball(&F::zero(), &error(&self.across)));
        (guess.widened(&error(&self.inside)), leaving)
    }
}

/// A mesh's edges, if they rise and bound its panels.
pub fn edges<F: Float>(mesh: &Mesh) -> Option<Vec<F>> {
    let edges: Vec<F> = mesh.edges.iter().map(Number::read).collect::<Option<_>>()?;
    let sound =
        edges.len() == mesh.panels.len() + 1 && edges.windows(2).all(|pair| pair[0] < pair[1]);
    (sound && !mesh.panels.is_empty() && mesh.order <= MAX_ORDER).then_some(edges)
}

/// Encloses the solutions that enter the mesh at its side `from` with values in `values`. Gives
/// the panels from left to right, and the values at the other side.
pub fn march<F: Float>(
    context: &Context,
    equations: &Equations<F>,
    mesh: &Mesh,
    from: Side,
    mut values: Vec<Interval<F>>,
) -> Option<(Vec<Panel<F>>, Vec<Interval<F>>)> {
    let edges = edges::<F>(mesh)?;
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
        let mut solutions = Vec::new();
        for ((guess, source), value) in guesses.iter().zip(&forms[1..]).zip(&mut values) {
            let guess =
                turned(Taylor::exact(guess.iter().map(Number::read).collect::<Option<_>>()?));
            let (solution, leaving) =
                spread.cross(guess, &Spread::oriented(&source.taylor, &step), value);
            solutions.push(turned(solution));
            *value = leaving;
        }
        panels.push(Panel { span, solutions, further: forms.split_off(1 + equations.sources) });
    }
    if from == Side::Right {
        panels.reverse();
    }
    Some((panels, values))
}
