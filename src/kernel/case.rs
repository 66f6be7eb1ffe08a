//! Every verdict for one box of parameter values.

use super::boundary::Feller;
use super::conditions::{Diffusion, Holding, Ordering};
use super::extent::Extent;
use super::findings::{Boundaries, Enclosure, Findings, Optimum, Status, Verdict, Verdicts};
use super::optimum::{Decision, Minimiser, Setting};
use super::problem::{Costs, Problem};
use super::qvi;
use super::witness::{PolicyWitness, Proof};
use crate::expr::Side;
use crate::number::{Big, Interval};

/// The findings for one box, before they are joined with those of others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Leaf {
    pub findings: Findings,
    /// y*, z*, F* and the cycle length.
    pub optimum: Option<[Interval<Big>; 4]>,
    pub minimiser: Option<Minimiser>,
}

pub(super) fn printed([y, z, cost, cycle_length]: &[Interval<Big>; 4], digits: u32) -> Optimum {
    let print = |range| Enclosure::of(range, digits as usize + 3);
    Optimum { y: print(y), z: print(z), cost: print(cost), cycle_length: print(cycle_length) }
}

fn ends(problem: &Problem) -> [Feller; 2] {
    Side::BOTH.map(|side| Feller::at(&problem.context, &problem.process, side))
}

fn boundaries([left, right]: [Feller; 2]) -> Findings {
    let boundaries = Boundaries { left: left.boundary(), right: right.boundary() };
    Findings {
        boundaries,
        verdicts: None,
        optimum: None,
        extent: Extent::default(),
        claims: Default::default(),
        closed_forms: Default::default(),
        parts: Vec::new(),
    }
}

/// The two boundaries alone.
pub fn classify(problem: &Problem) -> Leaf {
    Leaf { findings: boundaries(ends(problem)), optimum: None, minimiser: None }
}

/// A problem with costs, and what is known of it before F is minimised.
#[derive(Debug)]
#[non_exhaustive]
pub struct Case<'a> {
    pub problem: &'a Problem,
    pub costs: &'a Costs,
    pub diffusion: Diffusion,
    pub holding: Holding,
    pub ordering: Ordering,
    /// Conditions 2.1, 2.3(a) and 2.3(b).
    standing: [Verdict; 3],
}

impl<'a> Case<'a> {
    /// `None` for a model without costs.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let costs = problem.costs.as_ref()?;
        let diffusion = Diffusion::new(problem, ends(problem));
        let (holding, ordering) =
            (Holding::new(problem, costs, &diffusion), Ordering::new(problem, costs));
        let standing = [
            diffusion.verdict(problem),
            holding.verdict(problem, costs, &diffusion),
            ordering.verdict(problem, costs, &diffusion),
        ];
        Some(Self { problem, costs, diffusion, holding, ordering, standing })
    }

    /// The setting in which witnesses are judged, or the decision if it needs none.
    pub fn setting(&self) -> Result<Setting<'_>, Decision> {
        Setting::new(self.problem, self.costs, &self.diffusion, &self.holding, &self.ordering)
    }

    /// Replays a proof.
    pub fn replay(&self, proof: &Proof) -> Leaf {
        let setting = self.setting();
        let decision = match (&setting, &proof.optimum) {
            (Err(decision), _) => decision.clone(),
            (Ok(setting), Some(witness)) => setting.judge(witness),
            (Ok(_), None) => {
                Decision::undecided("the certificate has no witness for the minimum of F")
            }
        };
        self.conclude(setting.as_ref().ok(), &decision, proof.reflection.as_ref())
    }

    /// All the findings, given the decision that this case's setting reached.
    pub fn conclude(
        &self,
        setting: Option<&Setting>,
        decision: &Decision,
        reflection: Option<&PolicyWitness>,
    ) -> Leaf {
        let best = decision.minimiser();
        let [unique, monotone, qvi] = match setting.zip(best) {
            Some((setting, best)) => {
                let [monotone, qvi] = qvi::verdicts(setting, best);
                [best.unique.clone(), monotone, qvi]
            }
            None if matches!(
                decision.verdict.status(),
                Status::Refuted | Status::NotApplicable
            ) =>
            {
                [(); 3].map(|()| Verdict::not_applicable("there is no minimiser"))
            }
            None => [(); 3].map(|()| Verdict::undecided("the minimiser is undecided")),
        };
        let [diffusion, holding, ordering] = self.standing.clone();
        let verdicts = Verdicts {
            diffusion,
            holding,
            ordering,
            minimiser: decision.verdict.clone(),
            unique,
            monotone,
            qvi,
        };
        let optimum = best.map(|Minimiser { levels: [y, z], cost, cycle_length, .. }| {
            [y, z, cost, cycle_length].map(Interval::clone)
        });
        let printed =
            optimum.as_ref().map(|optimum| printed(optimum, self.problem.context.options.digits));
        Leaf {
            findings: Findings {
                extent: Extent::new(self, setting.zip(best), &verdicts, reflection),
                verdicts: Some(verdicts),
                optimum: printed,
                ..boundaries(self.diffusion.ends)
            },
            optimum,
            minimiser: best.cloned(),
        }
    }
}
