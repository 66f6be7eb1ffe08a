//! Every fact about one box of parameter values.

mod band;

use super::constants;
use super::facts::{Barrier, BestFound, End, Facts, Optimum};
use super::region::Region;
use super::witness::{GoodPair, Proof};
use crate::kernel::band::best::Exact;
use crate::kernel::band::judge::{Judgement, judge as judge_band};
use crate::kernel::band::setting::Setting as BandSetting;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::orientation::{Money, Orientation};
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::{Ruling, Status};
use crate::kernel::basis::verdicts::Verdicts;
use crate::kernel::control::all_policies::{self, AllPolicies, Unordered};
use crate::kernel::control::case::{self, Case};
use crate::kernel::control::forms::claims::Checked;
use crate::kernel::control::forms::functions::Rules;
use crate::kernel::control::optimum::decision::{Decision, Infimum, Minimiser};
use crate::kernel::control::optimum::judge::{
    judge, mean_holding_cost, unsettled, without_setting,
};
use crate::kernel::control::optimum::no_minimiser::without_witness;
use crate::kernel::control::optimum::setting::Setting;
use crate::kernel::control::optimum::witness::OptimumWitness;
use crate::kernel::control::policy::figures::{PolicyWitness, enclose};
use crate::kernel::control::policy::reflection;
use crate::kernel::control::policy::task::{Policy, Task};
use crate::kernel::control::problem::Problem;
use crate::kernel::control::reach::Reach;
use crate::kernel::control::tariff::Minorant;
use crate::kernel::control::{martingale, mirror, qvi};
use crate::kernel::diffusion::boundary::{Class, Feller};
use crate::number::{Big, Interval};
use crate::statement::{Ast, Band, Kind, Statement};

/// The facts about the problem that was solved on one box. For a harvest, that is its mirror image.
#[derive(Clone, Debug)]
pub struct Leaf {
    facts: Facts,
    minimiser: Option<Minimiser>,
    orientation: Orientation,
}

fn ends(integrals: [Feller; 2], options: &Options) -> [End; 2] {
    integrals.map(|feller| End {
        class: feller.class(),
        attracting: feller.scale,
        integrals: Some(feller),
        is_late: feller.class() == Class::Undecided && options.out_of_time(),
    })
}

impl Leaf {
    fn of_ends(problem: &Problem, integrals: [Feller; 2]) -> Self {
        let options = &problem.context.options;
        let facts = Facts::of_ends(ends(integrals, options), options.digits);
        Self { facts, minimiser: None, orientation: problem.orientation }
    }

    /// The two boundaries alone.
    pub fn classified(problem: &Problem) -> Self {
        Self::of_ends(problem, case::ends(problem))
    }

    /// Nothing, for a box on which a statement of this kind cannot be evaluated.
    pub fn unknown(kind: &Kind, options: &Options) -> Self {
        let open = Ruling::undecided(options.unshown(Clause::ModelIsReadable, Cause::Ranges));
        let mut facts = Facts::of_ends(ends([Feller::default(); 2], options), options.digits);
        match kind {
            Kind::Process => {}
            Kind::Band(_) => {
                band::state(&mut facts, &Judgement::Open(open.reason), Orientation::of(kind));
                return Self { facts, minimiser: None, orientation: Orientation::STATED };
            }
            Kind::Inventory(_) | Kind::Harvest(_) => {
                facts.verdicts = Verdicts::try_from_fn(|_| Some(open.clone()));
                facts.all_policies = Some(AllPolicies::without_cost(open));
            }
        }
        Self { facts, minimiser: None, orientation: Orientation::of(kind) }
    }

    /// For a band: the facts, from what `decide` makes of its setting.
    pub fn of_band(
        statement: &Statement,
        formulas: &Band,
        problem: &Problem,
        decide: impl FnOnce(&BandSetting) -> Judgement,
    ) -> Self {
        let integrals = case::ends(problem);
        let judgement = BandSetting::new(problem, formulas, integrals).map_or_else(
            Judgement::Open,
            |mut setting| {
                setting.claimed = constants::claimed_levels(statement, problem);
                decide(&setting)
            },
        );
        let mut leaf = Self::of_ends(problem, integrals);
        band::state(&mut leaf.facts, &judgement, Orientation::of(&statement.kind));
        let exact =
            if let Judgement::Best(best) = judgement { best.exact } else { Exact::default() };
        leaf.facts.claims.extend(constants::rulings(statement, problem, &leaf.facts, &exact));
        leaf
    }

    /// Where `all_policies` is open for an inventory or a harvest, has the theorem on bands decide it.
    /// Gives whether it did.
    pub fn settle_by_band(
        &mut self,
        statement: &Statement,
        part: &[Interval<Big>],
        options: &Options,
        decide: impl FnOnce(&BandSetting) -> Judgement,
    ) -> bool {
        let is_open = |facts: &Facts| {
            facts.all_policies.as_ref().is_some_and(|all| all.ruling.status() == Status::Undecided)
        };
        let formulas = band::undiscounted(statement).filter(|_| is_open(&self.facts));
        let Some(formulas) = formulas else { return false };
        let Ok(problem) = Problem::new(statement, part, options) else { return false };
        if let Ok(setting) = BandSetting::new(&problem, &formulas, case::ends(&problem)) {
            band::settle_all_policies(&mut self.facts, &decide(&setting), self.orientation);
        }
        !is_open(&self.facts)
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    pub fn minimiser(&self) -> Option<&Minimiser> {
        self.minimiser.as_ref()
    }

    /// The facts about the stated model.
    pub fn into_facts(self) -> Facts {
        self.facts.turned(self.orientation)
    }

    /// Adds the closed forms and the claims, given a proposed exact pair.
    pub fn add_claims(&mut self, checked: Checked, levels: Option<&[Ast; 2]>) {
        let existence = self.facts.verdicts.as_ref().map(|verdicts| verdicts.minimiser.status());
        self.facts.claims = checked.claims(existence, self.minimiser.as_ref(), levels);
        self.facts.closed_forms = checked.formulas;
    }

    /// Adds the rulings on rounded figures, after any other claims.
    pub fn add_figures(&mut self, statement: &Statement, problem: &Problem) {
        if !statement.tolerances.is_empty() {
            let stated = self.clone().into_facts();
            self.facts.claims.extend(constants::rulings(
                statement,
                problem,
                &stated,
                &Exact::default(),
            ));
        }
    }

    /// Adds the cost of one pair, if its witness encloses that.
    pub fn add_best_found(&mut self, case: &Case, pair: &GoodPair) {
        self.facts.best_found = priced(case, pair);
    }
}

fn priced(
    case: &Case,
    GoodPair { levels, witness }: &GoodPair,
) -> Option<BestFound<Interval<Big>>> {
    let [y, z] = levels.each_ref().map(|level| case.problem.scope.constant(level).ok());
    let (levels, context) = ([y?, z?], case.context());
    let [y, z] = levels.each_ref().map(|level| context.precisely(level));
    let task = Task::new(case, Policy::Standard(levels)).ok()?;
    Some(BestFound { y: y?, z: z?, money: Money::Cost(enclose(&task, witness)?.cost) })
}

/// A case, with all that is known of it before a witness for the infimum of F is judged.
pub struct Prepared<'a> {
    case: &'a Case<'a>,
    /// Conditions 2.1, 2.3(a) and 2.3(b).
    conditions: [Ruling; 3],
    setting: Option<Setting<'a>>,
    /// The decision, if it needs no witness.
    decided: Option<Decision>,
    unordered: Unordered,
}

impl<'a> Prepared<'a> {
    pub fn new(
        case: &'a Case<'a>,
        minorant: Option<&Minorant>,
        reflection: Option<&PolicyWitness>,
    ) -> Self {
        let (setting, decided) = match Setting::new(case, minorant) {
            Ok(setting) => {
                let decided = without_witness(&setting);
                (Some(setting), decided)
            }
            Err(ruling) => (None, Some(without_setting(ruling))),
        };
        let unordered =
            Unordered { reflected: reflection::never_ordering(case, reflection), mean: None };
        Self { case, conditions: case.conditions(), setting, decided, unordered }
    }

    /// Adds the mean holding cost without orders, if the witness encloses that.
    pub fn add_stationary(&mut self, witness: &OptimumWitness) {
        self.unordered.mean =
            self.setting.as_ref().and_then(|setting| mean_holding_cost(setting, witness));
    }

    /// The setting in which a witness is to be judged, or the decision if it needs none.
    pub fn open_setting(&self) -> Result<&Setting<'a>, Box<Decision>> {
        match (&self.decided, &self.setting) {
            (None, Some(setting)) => Ok(setting),
            (Some(decided), _) => Err(Box::new(decided.clone())),
            (None, None) => Err(Box::new(Decision::undecided(self.no_witness()))),
        }
    }

    fn no_witness(&self) -> Reason {
        self.case.context().unshown(Clause::Attained, Cause::NoWitness)
    }

    /// All the facts, given the decision that was reached in this setting.
    pub fn conclude(&self, decision: &Decision) -> Leaf {
        let (case, setting, best) = (self.case, self.setting.as_ref(), decision.minimiser());
        let solved = setting.zip(best);
        let without_minimiser = || match decision.ruling().status() {
            Status::Undecided => Ruling::undecided(Reason::fails(Clause::MinimiserIsKnown)),
            _ => Ruling::not_applicable(Reason::fails(Clause::MinimiserExists)),
        };
        let [diffusion, holding, ordering] = self.conditions.clone();
        let [monotone, qvi] = solved.map_or_else(
            || [without_minimiser(), without_minimiser()],
            |(setting, best)| qvi::rulings(setting, best),
        );
        let is_inventory = !case.problem.orientation.is_mirrored();
        let verdicts = Verdicts {
            minimiser: decision.ruling().clone(),
            unique: best.map_or_else(without_minimiser, |best| best.unique.clone()),
            monotone: if is_inventory { monotone } else { case::not_an_inventory() },
            diffusion,
            holding,
            ordering,
            qvi,
        };
        let mut leaf = Leaf::of_ends(case.problem, case.diffusion.ends);
        let facts = &mut leaf.facts;
        facts.optimum = best.map(|best| {
            let Minimiser { levels: [y, z], cost, cycle_length, .. } = best.clone();
            Optimum { y, z, money: Money::Cost(cost), cycle_length }
        });
        if let Infimum::Barrier { level, cost } = decision.infimum().clone() {
            facts.barrier = Some(Barrier { level, money: Money::Cost(cost) });
        }
        facts.all_policies = Some(all_policies::decide(case, setting, decision, &self.unordered));
        facts.reach = best.filter(|_| is_inventory).map(|best| Reach::new(case, best, &verdicts));
        facts.martingale = solved.and_then(|(setting, best)| martingale::hypotheses(setting, best));
        facts.reflection =
            reflection::compare(case, best.map(|best| &best.cost), &self.unordered.reflected);
        facts.verdicts = Some(verdicts);
        leaf.minimiser = best.cloned();
        leaf
    }
}

/// Replays the proof for one box.
pub fn replay(statement: &Statement, region: &Region, proof: &Proof, options: &Options) -> Leaf {
    match &statement.kind {
        Kind::Band(formulas) => {
            Problem::new(statement, &region.intervals(), options).map(|problem| {
                Leaf::of_band(statement, formulas, &problem, |setting| {
                    judge_band(setting, proof.band.as_ref())
                })
            })
        }
        Kind::Process | Kind::Inventory(_) | Kind::Harvest(_) => {
            mirror::to_solve(statement, &region.intervals(), options).map(|problem| {
                let mut leaf = replay_one_sided(statement, &problem, proof);
                if let Some(witness) = &proof.band {
                    leaf.settle_by_band(statement, &region.intervals(), options, |setting| {
                        judge_band(setting, Some(witness))
                    });
                }
                leaf
            })
        }
    }
    .unwrap_or_else(|_| Leaf::unknown(&statement.kind, options))
}

/// For an inventory, the mirror image of a harvest, or a process with no costs.
fn replay_one_sided(statement: &Statement, problem: &Problem, proof: &Proof) -> Leaf {
    let (mut leaf, rules) = match Case::new(problem) {
        Some(case) => {
            let mut prepared =
                Prepared::new(&case, proof.minorant.as_ref(), proof.reflection.as_ref());
            proof.stationary.iter().for_each(|witness| prepared.add_stationary(witness));
            let decision = match (prepared.open_setting(), &proof.optimum) {
                (Err(decision), _) => *decision,
                (Ok(setting), Some(witness)) => judge(setting, witness),
                (Ok(setting), None) => unsettled(setting, prepared.no_witness()),
            };
            let mut leaf = prepared.conclude(&decision);
            proof.best_found.iter().for_each(|pair| leaf.add_best_found(&case, pair));
            (leaf, Rules::of(&case))
        }
        None => (Leaf::classified(problem), Rules::new(problem)),
    };
    leaf.add_claims(Checked::new(statement, &rules, &proof.forms), proof.levels.as_ref());
    leaf.add_figures(statement, problem);
    leaf
}
