//! Feller's four integrals at each end, and Condition 2.1. The levels are the model's own.

use rug::Rational;

use super::domain::{Domain, Side};
use super::formula::{Formula, Unary};
use super::limits::{Comparison, Integral};
use super::problem::with_level;
use super::spelling::Speller;
use super::verdict::agreeing;
use super::{Refusal, require_short_formulas};
use crate::expr::Deadline;
use crate::kernel::diffusion::boundary::Feller;
use crate::statement::Statement;

/// One of Feller's integrals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    S,
    M,
    Sigma,
    N,
}

const MEASURES: [Measure; 4] = [Measure::S, Measure::M, Measure::Sigma, Measure::N];

impl Measure {
    /// Whether the kernel finds it finite.
    fn is_finite(self, feller: Feller) -> Option<bool> {
        let (first, other) = match self {
            Self::S => return feller.scale,
            Self::M => return feller.speed,
            Self::Sigma => (feller.scale?, feller.speed),
            Self::N => (feller.speed?, feller.scale),
        };
        if first && !other? { feller.mixed } else { Some(first) }
    }

    /// The name of the hypothesis that says whether it is finite.
    pub fn fact(self, side: Side) -> String {
        format!("{self:?}_at_{}", end_name(side))
    }
}

fn end_name(side: Side) -> char {
    if side == Side::Left { 'a' } else { 'b' }
}

/// A diffusion with continuous coefficients, as Coq's checker sees it.
pub struct Diffusion {
    /// Knows the parameters, and x.
    pub speller: Speller,
    pub domain: Domain,
    drift: Formula,
    variance: Formula,
    /// Whether each integral that the report decides is finite, with the witness.
    integrals: Vec<(Side, Measure, bool, Result<Comparison, Refusal>)>,
    pub deadline: Deadline,
}

impl Diffusion {
    pub fn new(
        statement: &Statement,
        ends: [Option<Feller>; 2],
        deadline: &Deadline,
    ) -> Result<Self, Refusal> {
        require_short_formulas(statement)?;
        let (constants, _) = Speller::new(&statement.parameters, "")?;
        let domain = Domain::between(constants.ends(&statement.domain)?);
        let speller = with_level(&constants, &["x"], "x", false);
        let drift = speller.spell(&statement.drift)?.formula;
        let variance = speller.spell(&statement.noise.variance())?.formula;
        for (name, formula) in [("drift", &drift), ("variance", &variance)] {
            domain.is_regular(formula, false).then_some(()).ok_or(Refusal::Discontinuous(name))?;
        }
        if !domain.everywhere(&|cell| cell.is_positive(&variance)) {
            return Err(Refusal::Discontinuous("variance's reciprocal"));
        }
        let (integrals, deadline) = (Vec::new(), deadline.clone());
        let mut diffusion = Self { speller, domain, drift, variance, integrals, deadline };
        for (side, feller) in Side::BOTH.into_iter().zip(ends) {
            for measure in MEASURES {
                let Some(is_finite) = feller.and_then(|f| measure.is_finite(f)) else { continue };
                let find =
                    |is_finite| diffusion.witness(side, measure, &Formula::number(1), is_finite);
                let witness = agreeing(
                    is_finite,
                    find,
                    "no power of the level settles one of Feller's integrals",
                );
                diffusion.integrals.push((side, measure, is_finite, witness));
            }
        }
        Ok(diffusion)
    }

    /// A witness on one of Feller's integrals, with `weight` as a factor of its outer integrand.
    pub fn witness(
        &self,
        side: Side,
        measure: Measure,
        weight: &Formula,
        is_finite: bool,
    ) -> Option<Comparison> {
        let (one, precision) = (Formula::number(1), self.variance.call(Unary::Inv));
        let rho = &self.drift.times(&2.into()) * &precision;
        let (rho, outer, inner) = match measure {
            Measure::S | Measure::Sigma => (-&rho, one, precision),
            Measure::M | Measure::N => (rho, precision, one),
        };
        let is_double = matches!(measure, Measure::Sigma | Measure::N);
        let inner = if is_double { inner } else { Formula::number(0) };
        let integral = Integral { side, rho, outer: weight * &outer, inner };
        integral.witness(&self.domain, is_finite, &self.deadline)
    }

    /// Whether an integral is finite, where the file proves which.
    pub fn is_finite(&self, side: Side, measure: Measure) -> Result<bool, Refusal> {
        let found = self.integrals.iter().find(|(s, m, ..)| (*s, *m) == (side, measure));
        let (.., is_finite, witness) = found.ok_or(Refusal::Unshown("an end is undecided"))?;
        witness.as_ref().map(|_| *is_finite).map_err(Refusal::clone)
    }

    /// The proposition on one integral. Its names start with `module`.
    fn proposition(side: Side, measure: Measure, is_finite: bool, module: &str) -> String {
        let not = if is_finite { "" } else { "~ " };
        format!("{not}{module}finite_{measure:?} {module}toward_{}", end_name(side))
    }

    /// What the statement says of an end, and its proof.
    pub fn end(&self, side: Side) -> Result<[String; 2], Refusal> {
        let claim =
            |measure| Ok(Self::proposition(side, measure, self.is_finite(side, measure)?, ""));
        let claims: Vec<String> =
            MEASURES.into_iter().map(claim).collect::<Result<_, Refusal>>()?;
        let [s, m, sigma, n] = MEASURES.map(|measure| measure.fact(side));
        Ok([claims.join(" /\\ "), format!("exact (conj {s} (conj {m} (conj {sigma} {n}))).")])
    }

    /// The steps that prove each integral that has a witness.
    pub fn facts(&self) -> String {
        let steps = self.integrals.iter().filter_map(|(side, measure, is_finite, witness)| {
            Some(format!(
                "  assert ({} : {}).\n  {{ refine (Conditions.feller_correct D _ _ _ _ _ process {} \
                 Conditions.Feller{measure:?} {is_finite}\n      {} _); run. }}\n",
                measure.fact(*side),
                Self::proposition(*side, *measure, *is_finite, "Statement."),
                *side == Side::Right,
                comparison(witness.as_ref().ok()?)
            ))
        });
        steps.collect()
    }

    pub fn end_level(&self, side: Side) -> Option<&Rational> {
        self.domain.ends[side as usize].as_ref()
    }

    pub fn condition_2_1(&self, holds: bool) -> Result<String, Refusal> {
        // Each integral that a clause speaks of: whether it must be finite, and how the clause says so.
        let mut needs = vec![
            (Side::Left, Measure::S, true, "attracts".to_owned()),
            (Side::Right, Measure::S, false, "repels".to_owned()),
        ];
        let natural = Side::BOTH.map(|side| {
            if self.end_level(side).is_some() {
                return "discriminate".to_owned();
            }
            let clause = |k| format!("(proj{k} (natural_{} eq_refl))", end_name(side));
            needs.push((side, Measure::Sigma, false, clause(1)));
            needs.push((side, Measure::N, false, clause(2)));
            format!("exact (fun _ => conj {} {})", Measure::Sigma.fact(side), Measure::N.fact(side))
        });
        let broken = needs
            .iter()
            .find(|(side, measure, must, _)| self.is_finite(*side, *measure) == Ok(!must));
        match (holds, broken) {
            (true, Some(_)) => Err(Refusal::Opposite),
            (false, Some((side, measure, must, clause))) => {
                let fact = measure.fact(*side);
                let [negation, proof] = if *must { [&fact, clause] } else { [clause, &fact] };
                Ok(format!(
                    "intros (_ & attracts & repels & natural_a & natural_b). exact ({negation} {proof})."
                ))
            }
            (_, None) => {
                needs.iter().try_for_each(|(side, measure, ..)| {
                    self.is_finite(*side, *measure).map(drop)
                })?;
                let proof = format!(
                    "refine (conj (proj2 (Conditions.diffusion_correct D _ _ _ _ _ process)) \
                     (conj S_at_a (conj S_at_b (conj _ _))));\n    [{}].",
                    natural.join("|")
                );
                holds.then_some(proof).ok_or(Refusal::Opposite)
            }
        }
    }
}

/// A term of Coq's type `comparison`.
pub fn comparison(witness: &Comparison) -> String {
    format!("(Conditions.Build_comparison {})", witness.parts(" "))
}
