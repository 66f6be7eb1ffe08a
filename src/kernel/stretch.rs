//! The functions w_f between the edge of a mesh and an end of the domain. See `proofs/ends.md`.

use super::context::exact;
use super::integral::{Integral, integrate, majorant};
use super::panels::{Equations, Panel, edges, march};
use super::problem::Problem;
use super::witness::{Mesh, Tails};
use crate::expr::{Expr, Series, Side, Tail};
use crate::number::{Big, Float, Interval};

/// The most exact terms that a witness may ask of a tail integral.
const MAX_TERMS: usize = 64;

pub struct Stretch<'a> {
    pub problem: &'a Problem,
    pub tail: Tail<'a>,
    pub edge: Expr,
    terms: usize,
}

impl<'a> Stretch<'a> {
    /// The stretch from `edge`, which must lie inside the domain, to the end on `side`.
    pub fn new(
        problem: &'a Problem,
        side: Side,
        edge: &Expr,
        Tails { terms, origin }: Tails,
    ) -> Option<Self> {
        let (context, domain) = (&problem.context, &problem.process.domain);
        (terms <= MAX_TERMS && domain.holds_point(context, edge)).then_some(())?;
        let default = || domain.0.iter().flatten().next().cloned().unwrap_or_else(|| Expr::int(0));
        let origin = origin.as_ref().and_then(exact).unwrap_or_else(default);
        let tail = Tail::eventual(&context.ranges, side, domain.end(side), terms + 2)
            .beyond(edge, &origin)?
            .until(context.options.deadline);
        Some(Self { problem, tail, edge: edge.clone(), terms })
    }

    fn integrate(&self, rate: &Expr, integrand: &Series) -> Option<Series> {
        integrate(&self.tail, rate, integrand, self.terms).and_then(Integral::finite)
    }

    /// A formula on the stretch or, with `bound`, a function that is at least its size.
    fn expand(&self, formula: &Expr, bound: bool) -> Option<Series> {
        let series = self.tail.expand(formula)?;
        if bound { majorant(&self.tail, &series) } else { Some(series) }
    }

    /// 2 s(x) times the integral of f m from x to the end, or with `bound` of |f| m.
    pub fn mass(&self, f: &Expr, bound: bool) -> Option<Series> {
        let process = &self.problem.process;
        self.integrate(&-&process.rate, &self.expand(&process.source(f), bound)?)
    }

    /// The scale measure from x to the end, over s(x).
    pub fn reach(&self) -> Option<Series> {
        self.integrate(&self.problem.process.rate, &Series::constant(&Expr::int(1)))
    }

    /// The integral of a function over the stretch.
    pub fn total(&self, function: &Series) -> Option<Interval<Big>> {
        self.tail.at_start(&self.integrate(&Expr::int(0), function)?)
    }

    /// The integral of rho over the stretch, or with `bound` an interval that holds it over any part.
    pub fn swing(&self, bound: bool) -> Option<Interval<Big>> {
        let total = self.total(&self.expand(&self.problem.process.rate, bound)?)?;
        Some(if bound { total.symmetric() } else { total })
    }

    /// On the left: the integral over the stretch of the solution with source f and the given value
    /// at the edge, or with `bound` an interval that holds it over any part.
    pub fn carried(&self, f: &Expr, value: &Interval<Big>, bound: bool) -> Option<Interval<Big>> {
        let (reach, source) = (self.reach()?, self.expand(&self.problem.process.source(f), bound)?);
        let inner = self.total(&self.tail.mul(&source, &reach)?)?;
        let total = self
            .tail
            .at_start(&reach)?
            .mul(&if bound { value.abs() } else { value.clone() })
            .add(&inner);
        Some(if bound { total.symmetric() } else { total })
    }
}

/// The solutions on a stretch that vanish against s at its end. On the right they are the w_f.
pub struct Recessive<'a> {
    pub stretch: Stretch<'a>,
    pub series: Vec<Series>,
    /// At the edge.
    pub values: Vec<Interval<Big>>,
}

impl<'a> Recessive<'a> {
    pub fn new(stretch: Stretch<'a>, loads: &[Expr]) -> Option<Self> {
        let signed =
            |series: Series| if stretch.tail.side() == Side::Right { series } else { series.neg() };
        let series: Vec<Series> =
            loads.iter().map(|f| stretch.mass(f, false).map(signed)).collect::<Option<_>>()?;
        let values =
            series.iter().map(|series| stretch.tail.at_start(series)).collect::<Option<_>>()?;
        Some(Self { stretch, series, values })
    }
}

/// The solutions on a mesh that was entered from one end's stretch.
pub struct Marched<'a, F> {
    pub tail: Recessive<'a>,
    pub panels: Vec<Panel<F>>,
    /// The solutions at the other side of the mesh.
    pub leaving: Vec<Interval<F>>,
}

impl<'a, F: Float> Marched<'a, F> {
    /// Encloses the solution for each f in `loads`, and one further formula, on a mesh inside the domain.
    pub fn new(
        problem: &'a Problem,
        loads: &[Expr],
        further: &Expr,
        mesh: &Mesh,
        from: Side,
        tails: Tails,
    ) -> Result<Self, String> {
        let Problem { context, process, .. } = problem;
        let malformed = || "the witness's mesh is malformed, or leaves the domain".to_owned();
        let edges = edges::<F>(mesh).ok_or_else(malformed)?;
        let inside = |edge: &F| {
            exact(edge)
                .filter(|edge| process.domain.holds_point(context, edge))
                .ok_or_else(malformed)
        };
        let ends = [inside(&edges[0])?, inside(&edges[edges.len() - 1])?];
        let edge = &ends[from as usize];
        let tail = Stretch::new(problem, from, edge, tails)
            .and_then(|stretch| Recessive::new(stretch, loads));
        let tail = tail.ok_or_else(|| {
            format!("could not enclose zeta' and g0' beyond x = {}", context.show(edge))
        })?;
        let (sources, further): (Vec<Expr>, _) =
            (loads.iter().map(|f| process.source(f)).collect(), std::slice::from_ref(further));
        let equations = match process.variance.value.has_parameters() {
            true => Equations::factored(
                &context.ranges,
                &process.rate,
                &sources,
                further,
                &process.variance.value.powi(-1),
            ),
            false => Equations::new(&context.ranges, &process.rate, &sources, further),
        };
        let marched = march(
            context,
            &equations,
            mesh,
            from,
            tail.values.iter().map(Interval::convert).collect(),
        );
        let (panels, leaving) =
            marched.ok_or("could not enclose zeta' and g0' on the witness's mesh")?;
        Ok(Self { tail, panels, leaving })
    }
}
