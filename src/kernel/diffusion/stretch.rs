//! The functions w_f on a mesh, and between its edges and the ends of the domain.
//! See "Solutions on a stretch" in `proofs/ends.md`.

use serde::{Deserialize, Serialize};

use super::process::Process;
use crate::expr::{Expr, Series, Side, Tail, Var};
use crate::kernel::analysis::mesh::Mesh;
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::analysis::panels::{Crossing, Equations, Panel, march};
use crate::kernel::analysis::tail_integral::{Integral, integrate, majorant};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Context;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::span::{Span, exact};
use crate::number::{Big, Float, Interval};

/// The most exact terms that a witness may ask of a tail integral.
const MAX_TERMS: usize = 64;

/// How a witness asks for the stretches to be expanded.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tails {
    /// The exact terms taken of each integral.
    pub terms: usize,
    /// The level from which t counts at an infinite end. By default the other end, or else zero.
    pub origin: Option<f64>,
}

/// The levels from an edge inside the domain out to one end.
pub struct Stretch<'a> {
    process: &'a Process,
    pub tail: Tail<'a>,
    pub edge: Expr,
    terms: usize,
}

impl<'a> Stretch<'a> {
    pub fn new(
        context: &'a Context,
        process: &'a Process,
        side: Side,
        edge: &Expr,
        Tails { terms, origin }: Tails,
    ) -> Option<Self> {
        let domain = &process.domain;
        (terms <= MAX_TERMS && domain.holds_point(&context.ranges, edge)).then_some(())?;
        let default = || domain.0.iter().flatten().next().cloned().unwrap_or_else(|| Expr::int(0));
        let origin = origin.as_ref().and_then(exact).unwrap_or_else(default);
        let tail = Tail::eventual(&context.ranges, side, domain.end(side), terms + 2)
            .beyond(edge, &origin)?
            .until(&context.options.deadline);
        Some(Self { process, tail, edge: edge.clone(), terms })
    }

    /// Its levels, without the edge.
    pub fn span(&self) -> Span {
        self.process.domain.with(self.tail.side().opposite(), &self.edge)
    }

    fn integrate(&self, rate: &Expr, integrand: &Series) -> Option<Series> {
        integrate(&self.tail, rate, integrand, self.terms).and_then(Integral::finite)
    }

    /// q_f.
    fn source(&self, f: &OffKinks) -> Option<Series> {
        self.process.source(f).on(&self.tail)
    }

    /// 2 s(x) times the integral of f m from x to the end.
    pub fn mass(&self, f: &OffKinks) -> Option<Series> {
        self.integrate(&-&self.process.rate, &self.source(f)?)
    }

    /// An interval that holds 2 s(edge) times the integral of f m over any part of the stretch.
    pub fn mass_of_any_part(&self, f: &OffKinks) -> Option<Interval<Big>> {
        let size = majorant(&self.tail, &self.source(f)?)?;
        Some(self.tail.at_start(&self.integrate(&-&self.process.rate, &size)?)?.symmetric())
    }

    /// p(x): the scale measure from x to the end, over s(x).
    pub fn scale_to_end(&self) -> Option<Series> {
        self.integrate(&self.process.rate, &Series::constant(&Expr::int(1)))
    }

    /// The integral of a function over the stretch.
    pub fn integral(&self, function: &Series) -> Option<Interval<Big>> {
        self.tail.at_start(&self.integrate(&Expr::int(0), function)?)
    }

    /// An interval that holds the integral of a function over any part of the stretch.
    pub fn integral_over_any_part(&self, function: &Series) -> Option<Interval<Big>> {
        Some(self.integral(&majorant(&self.tail, function)?)?.symmetric())
    }

    /// w(l) p(l) plus the integral of `source` times p.
    fn by_lemma_1(&self, source: &Series, at_edge: &Interval<Big>) -> Option<Interval<Big>> {
        let p = self.scale_to_end()?;
        let inner = self.integral(&self.tail.mul(source, &p)?)?;
        Some(self.tail.at_start(&p)?.mul(at_edge).add(&inner))
    }

    /// Lemma 1, on the left: the integral over the stretch of the solution w of w' = rho w - q_f
    /// that has the value `at_edge`.
    pub fn solution_integral(
        &self,
        f: &OffKinks,
        at_edge: &Interval<Big>,
    ) -> Option<Interval<Big>> {
        self.by_lemma_1(&self.source(f)?, at_edge)
    }

    /// An interval that holds the integral of that solution over any part of the stretch.
    pub fn solution_integral_over_any_part(
        &self,
        f: &OffKinks,
        at_edge: &Interval<Big>,
    ) -> Option<Interval<Big>> {
        let size = majorant(&self.tail, &self.source(f)?)?;
        Some(self.by_lemma_1(&size, &at_edge.abs())?.symmetric())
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
    /// One solution for each f in `loads`.
    pub fn new(stretch: Stretch<'a>, loads: &[Expr]) -> Option<Self> {
        let is_right = stretch.tail.side() == Side::Right;
        let solution = |f: &Expr| {
            let mass = stretch.mass(&f.into())?;
            Some(if is_right { mass } else { mass.neg() })
        };
        let series: Vec<Series> = loads.iter().map(solution).collect::<Option<_>>()?;
        let values = series.iter().map(|sum| stretch.tail.at_start(sum)).collect::<Option<_>>()?;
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

/// What to enclose on a mesh: the solution for each f in `loads`, and one further function.
pub struct Wanted<'a> {
    pub loads: &'a [Expr],
    pub further: OffKinks,
}

impl<'a, F: Float> Marched<'a, F> {
    /// Encloses the solutions that vanish against s at the end `from`, on its stretch and then on
    /// the mesh. The coefficients must be defined on the domain, and bounded on compact sets.
    pub fn new(
        context: &'a Context,
        process: &'a Process,
        Wanted { loads, further }: Wanted,
        mesh: &Mesh,
        from: Side,
        tails: Tails,
    ) -> Result<Self, Reason> {
        let ranges = &context.ranges;
        let malformed = || context.unshown(Clause::MeshIsInside, Cause::BadWitness);
        let edges = mesh.rising_edges::<F>().ok_or_else(malformed)?;
        let inside = |edge: &F| exact(edge).filter(|edge| process.domain.holds_point(ranges, edge));
        let [first, last] = [&edges[0], &edges[edges.len() - 1]].map(inside);
        let outer_edges = [first.ok_or_else(malformed)?, last.ok_or_else(malformed)?];
        let edge = &outer_edges[from as usize];
        let stretch = Stretch::new(context, process, from, edge, tails);
        let tail = stretch.and_then(|stretch| Recessive::new(stretch, loads)).ok_or_else(|| {
            let beyond =
                Place::between(ranges, Var::X, &process.domain.with(from.opposite(), edge));
            context.unshown(Clause::SlopesAreEnclosed, Cause::Expansion).at(beyond)
        })?;
        let sources: Vec<OffKinks> = loads.iter().map(|f| process.source(f)).collect();
        let (rate, variance) = (&process.rate, &process.variance.value);
        let equations = match variance.has_parameters() {
            true => Equations::factored(ranges, rate, &sources, &[further], &variance.powi(-1)),
            false => Equations::new(ranges, rate, &sources, &[further]),
        };
        let entering = tail.values.iter().map(Interval::convert).collect();
        let Crossing { panels, leaving } = march(context, &equations, mesh, from, entering)
            .ok_or_else(|| context.unshown(Clause::SlopesAreEnclosed, Cause::BadWitness))?;
        Ok(Self { tail, panels, leaving })
    }
}
