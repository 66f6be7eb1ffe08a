//! Proposes s, m, S, M, zeta and g0, piece by piece.

use std::time::Instant;

use super::factor::Site;
use super::integrate::Integrator;
use super::piecewise::Piecewise;
use super::quotient::Quotient;
use super::symbols::{GAMMA, Symbols};
use super::terms::{Terms, contains, has_special, is_long_sum, powers, replace, value_at, varies};
use super::tidy::{anchored, compact};
use crate::expr::{Expr, Func, Node, Side};
use crate::kernel::analysis::limits::finite_limit;
use crate::kernel::basis::span::Span;
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::problem::Problem;
use crate::number::Signs;
use crate::syntax::Ast;

/// No formula larger than this is worked on or proposed.
const SIZE: u32 = 5000;

/// Another source of antiderivatives, for the terms that the built-in rules leave.
pub trait Engine {
    fn antiderivative(
        &mut self,
        term: &Expr,
        site: &Site,
        deadline: Option<Instant>,
        symbols: &mut Symbols,
    ) -> Option<Expr>;
}

#[derive(Clone, Debug)]
pub struct Proposal {
    pub pieces: Piecewise,
    /// For zeta and g0: the level at which they are zero, and the index of a piece that it touches.
    pub anchor: Option<(Expr, usize)>,
}

impl Proposal {
    fn plain(pieces: Piecewise) -> Self {
        Self { pieces, anchor: None }
    }

    pub fn has_special(&self) -> bool {
        self.pieces.0.iter().any(|(_, part)| has_special(part))
    }

    pub fn ast(&self) -> Ast {
        self.pieces.ast(|index, part| {
            let span = &self.pieces.0[index].0;
            let point = self.anchor.as_ref().and_then(|(level, home)| match index.cmp(home) {
                std::cmp::Ordering::Less => span.end(Side::Right),
                std::cmp::Ordering::Equal => Some(level),
                std::cmp::Ordering::Greater => span.end(Side::Left),
            });
            point.map_or_else(|| compact(part), |point| anchored(part, point))
        })
    }
}

pub struct Proposer<'a> {
    problem: &'a Problem,
    engine: Option<&'a mut dyn Engine>,
    pub symbols: Symbols,
    /// What has been tried, by [`Form`].
    known: [Option<Option<Proposal>>; 8],
}

impl<'a> Proposer<'a> {
    /// For a problem whose formulas are defined on its domain.
    pub fn new(problem: &'a Problem, engine: Option<&'a mut dyn Engine>, symbols: Symbols) -> Self {
        Self { problem, engine, symbols, known: Default::default() }
    }

    pub fn propose(&mut self, form: Form) -> Option<Proposal> {
        if self.known[form as usize].is_none() {
            let is_small =
                |proposal: &Proposal| proposal.pieces.0.iter().all(|(_, part)| part.size() < SIZE);
            self.known[form as usize] = Some(self.find(form).filter(is_small));
        }
        self.known[form as usize].clone().flatten()
    }

    fn pieces(&mut self, form: Form) -> Option<Piecewise> {
        Some(self.propose(form)?.pieces)
    }

    fn find(&mut self, form: Form) -> Option<Proposal> {
        let Problem { context, process, costs, .. } = self.problem;
        let size = process.rate.size().max(process.variance.value.size());
        (size < SIZE && !context.options.out_of_time()).then_some(())?;
        let pieces = match form {
            Form::ScaleDensity => {
                let rate = Piecewise::of(context, &process.rate, &process.domain)?;
                let exponent =
                    self.integral(&rate).filter(|all| !has_special(&all.expr(&process.x)));
                exponent?.map(|_, part| exponential(part))
            }
            Form::SpeedDensity => {
                let s = self.pieces(Form::ScaleDensity)?;
                let m = s.with(context, &process.variance.value, |s, v| s.powi(-1) * v.powi(-1))?;
                m.map(|span, part| Site::new(self.problem, span).factored(part))
            }
            Form::Scale => self.pieces(Form::ScaleDensity).and_then(|s| self.integral(&s))?,
            Form::Speed => self.pieces(Form::SpeedDensity).and_then(|m| self.integral(&m))?,
            Form::ZetaDerivative => self.slope(&Expr::int(1))?,
            Form::G0Derivative => self.slope(&costs.as_ref()?.holding.value)?,
            Form::Zeta => return self.potential(Form::ZetaDerivative),
            Form::G0 => return self.potential(Form::G0Derivative),
        };
        Some(Proposal::plain(pieces))
    }

    fn antiderivative(&mut self, span: &Span, integrand: &Expr) -> Option<Expr> {
        let options = &self.problem.context.options;
        let (mut found, stuck) = Integrator::new(Site::new(self.problem, span), options)
            .partly(integrand, self.engine.is_none())?;
        for (term, coefficient) in &stuck.0 {
            let is_erfc = |part: &Expr| matches!(part.node(), Node::Call(Func::Erfc, _));
            (!has_special(term) && !contains(term, is_erfc)).then_some(())?;
            let (site, engine) = (Site::new(self.problem, span), self.engine.as_mut()?);
            found.add(
                &engine.antiderivative(term, &site, options.deadline.at, &mut self.symbols)?,
                coefficient,
            );
        }
        Some(found.without_constant().sum())
    }

    /// The value or the limit of a piece's formula at a kink.
    fn at_kink(&mut self, span: &Span, part: &Expr, side: Side) -> Option<Expr> {
        let point = span.end(side)?;
        let part = self.symbols.inside_at(part, point);
        value_at(&part, point).or_else(|| finite_limit(&self.problem.context, &part, span, side))
    }

    /// The limit at b, where a gamma function vanishes if its argument grows without bound.
    fn at_right_end(&self, span: &Span, part: &Expr) -> Option<Expr> {
        let grows = |u: &Expr| {
            finite_limit(&self.problem.context, u.powi(-1), span, Side::Right)
                .is_some_and(|value| value.is_literal_zero())
        };
        let is_gamma =
            |part: &Expr| matches!(self.symbols.call(part), Some((GAMMA, [_, u])) if grows(u));
        let rest = match has_special(part) {
            true => replace(part, &mut |part| is_gamma(part).then(|| Expr::int(0))),
            false => part.clone(),
        };
        (!has_special(&rest)).then_some(())?;
        let value = span.end(Side::Right).and_then(|end| value_at(&rest, end));
        value.or_else(|| finite_limit(&self.problem.context, &rest, span, Side::Right))
    }

    /// A continuous integral, with no constant term on the last piece.
    fn integral(&mut self, integrand: &Piecewise) -> Option<Piecewise> {
        let mut parts: Vec<(Span, Expr)> = Vec::new();
        for (span, part) in integrand.0.iter().rev() {
            let mut primitive = self.antiderivative(span, part)?;
            if let Some((next_span, next)) = parts.last() {
                let joint = self.at_kink(next_span, next, Side::Left)?;
                primitive = &primitive + joint - self.at_kink(span, &primitive, Side::Right)?;
            }
            parts.push((span.clone(), primitive));
        }
        parts.reverse();
        Some(Piecewise(parts))
    }

    /// w_f.
    fn slope(&mut self, f: &Expr) -> Option<Piecewise> {
        let Problem { context, process, .. } = self.problem;
        let mass = match f.is_literal_one() {
            true => self.pieces(Form::Speed)?,
            false => {
                let density = self.pieces(Form::SpeedDensity)?.with(context, f, cancelled)?;
                let density =
                    density.map(|span, part| Site::new(self.problem, span).with_plain_bases(part));
                self.integral(&density)?
            }
        };
        let (span, last) = mass.0.last()?;
        let total = self.at_right_end(span, last)?;
        let s = self.pieces(Form::ScaleDensity)?.expr(&process.x);
        let slope = mass.with(context, &s, |mass, s| {
            let terms = (&total - mass).terms().into_iter();
            Expr::combination(terms.map(|(term, n)| (term * s, n * 2)))
        })?;
        Some(slope.map(|span, part| {
            let integrator = Integrator::new(Site::new(self.problem, span), &context.options);
            integrator.reduced(Terms::of(part)).sum()
        }))
    }

    /// The integral of a slope from 0 or from the first kink, whichever is shorter, or else from 1.
    fn potential(&mut self, slope: Form) -> Option<Proposal> {
        let slope = self.pieces(slope)?;
        let pieces = self.integral(&slope)?;
        let ranges = &self.problem.context.ranges;
        let touches = |span: &Span, level: &Expr| {
            Side::BOTH
                .iter()
                .all(|side| span.room(ranges, level, *side).within(Signs::NON_NEGATIVE))
        };
        let from = |level: Expr| {
            let home = pieces.0.iter().position(|(span, _)| touches(span, &level))?;
            let part = Some(&pieces.0[home].1).filter(|part| !has_special(part))?;
            let value = value_at(part, &level)?;
            let pieces = pieces.map(|_, part| part - &value);
            Some(Proposal { pieces, anchor: Some((level, home)) })
        };
        let kink = pieces.kinks().next().filter(|kink| !kink.is_literal_zero());
        let natural = match (from(Expr::int(0)), kink.cloned().and_then(from)) {
            (Some(a), Some(b)) => {
                [a, b].into_iter().min_by_key(|proposal| proposal.ast().nodes().count())
            }
            (a, b) => a.or(b),
        };
        // Between ends that move with the parameters, 1 need not stay in the domain.
        let moves = self.problem.process.domain.0.iter().flatten().any(Expr::has_parameters);
        let anchored = natural.or_else(|| (!moves).then(|| from(Expr::int(1)))?);
        Some(anchored.unwrap_or_else(|| Proposal::plain(pieces)))
    }
}

/// The product, less any sum that divides the first and is a factor of the second.
fn cancelled(m: &Expr, f: &Expr) -> Expr {
    let has_bracket = powers(m).iter().any(|(base, _)| is_long_sum(base) && varies(base));
    if has_bracket && is_long_sum(f) { m * Quotient::of(f).expr() } else { m * f }
}

/// e to a power, with each multiple of a logarithm turned into a power.
fn exponential(exponent: &Expr) -> Expr {
    Expr::product(Terms::of(exponent).0.iter().map(
        |(function, coefficient)| match function.node() {
            Node::Call(Func::Log, base) => base.pow(&coefficient.expand()),
            _ => (function * coefficient).expand().exp(),
        },
    ))
}
