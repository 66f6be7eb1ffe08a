//! Cutting a box of ranged parameters until each part is decided and the enclosures are tight.

use std::convert::Infallible;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::mesher::rounded;
use super::{ON_F, ON_G, STANDING};
use crate::kernel::analysis::mesh::Number;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::reason::Cause;
use crate::kernel::basis::ruling::Status;
use crate::kernel::basis::verdicts::Condition;
use crate::kernel::certificate::facts::Facts;
use crate::kernel::certificate::family::Cover;
use crate::kernel::certificate::leaf::Leaf;
use crate::kernel::certificate::region::Region;
use crate::kernel::certificate::witness::{Branch, Proof, Witness};
use crate::kernel::diffusion::boundary::Class;
use crate::number::{Big, Float, Interval, with_precision};
use crate::pool;
use crate::statement::Statement;

/// The most boxes tried, in all and for the sake of undecided verdicts.
const BOXES: usize = 4400;
const UNDECIDED_BOXES: usize = 3600;
/// A curve along which only Condition 3.8 or the QVI changes is traced for this many boxes. After that
/// it is traced only once nothing else is open, and until its strip is this share of the whole box.
/// Each digit beyond the usual asks for four times as much.
const CURVE_BOXES: usize = 400;
const CURVE_SHARE: f64 = 0.025;
/// The part of a box in that strip that one cut tends to decide.
const DECIDED_BY_A_CUT: f64 = 0.3;
/// The most boxes tried for the sake of a value that depends on the parameters only a little.
const CHEAP_BOXES: usize = 200;
/// A box is not cut below this part of a range, unless more digits are asked for.
const THINNEST: f64 = 1.0 / 4096.0;
/// How far an enclosure may reach past the values seen, as a part of their spread.
const OVERSHOOT: f64 = 0.35;

type Solver<'a> = &'a (dyn Fn(&[Interval<Big>]) -> (Leaf, Proof) + Sync);

struct Solved {
    bounds: Region,
    region: Vec<Interval<Big>>,
    facts: Facts,
    proof: Proof,
    /// Each parameter's share of the blur, as last measured on a larger box, and the cuts made since.
    blame: Option<(Vec<f64>, u32)>,
    /// Whether it was to be cut, and no cut was of use.
    was_left_whole: bool,
}

/// A parameter, where it is cut, and the two halves.
type Cut = (usize, Number, [Solved; 2]);

/// A leaf to be cut, and whether its enclosures are too wide.
struct Wanted {
    index: usize,
    is_wide: bool,
}

enum Tree {
    Leaf(Box<Solved>),
    /// The parameter, the cut, and the indices of the two halves.
    Split(usize, Number, [usize; 2]),
}

impl Solved {
    /// The open classes and claims, and the open ones among some verdicts.
    fn undecided(&self, among: &[Condition]) -> usize {
        let facts = &self.facts;
        let classes = facts.ends.iter().filter(|end| end.class == Class::Undecided);
        let rulings =
            facts.rulings(|condition| among.contains(&condition)).chain(facts.claims.values());
        // Smaller boxes may tell ordering from never ordering.
        let is_blurred =
            facts.all_policies.as_ref().filter(|_| among != STANDING).is_some_and(|all| {
                let reason = &all.ruling.reason;
                reason.clause == Clause::OneOfTwoIsBest
                    || matches!(reason.cause, Cause::Ranges | Cause::NoWitness)
            });
        classes.count()
            + rulings.filter(|ruling| ruling.status() == Status::Undecided).count()
            + usize::from(is_blurred)
    }

    fn status(&self, verdict: Condition) -> Option<Status> {
        Some(self.facts.verdicts.as_ref()?.get(verdict).status())
    }

    /// y*, z* and F*; or the first and the last level of another kind of policy, and its cost.
    fn enclosures(&self) -> Option<[Interval<f64>; 3]> {
        if let Some(answer) = &self.facts.answer {
            let [first, last] = answer.outer_levels()?;
            return Some([first, last, self.facts.best_amount()?].map(Interval::convert));
        }
        let optimum = self.facts.optimum.as_ref()?;
        Some([&optimum.y, &optimum.z, optimum.money.amount()].map(Interval::convert))
    }

    fn reaches_past(&self, bounds: Option<&[Interval<f64>; 3]>) -> bool {
        bounds.zip(self.enclosures()).is_some_and(|(bounds, found)| {
            bounds.iter().zip(&found).any(|(bound, found)| !bound.contains(found))
        })
    }

    fn blur(&self) -> Option<f64> {
        let [y, z, cost] = self.enclosures()?;
        Some((y.width() + z.width()) / y.hull(&z).width() + cost.width() / cost.magnitude())
    }
}

struct Cutter<'a> {
    options: &'a Options,
    solver: Solver<'a>,
    whole: Vec<Interval<Big>>,
    tried: AtomicUsize,
    /// The enclosures of y*, z* and F* once only a strip was left. A thinner strip is not worth
    /// wider ones.
    reached: OnceLock<[Interval<f64>; 3]>,
}

/// Solves a model on boxes that cover its ranges; on one box if it has none.
pub fn cover(statement: &Statement, options: &Options, solver: Solver) -> (Facts, Witness) {
    let (names, region) = Region::whole(statement).unwrap_or_default();
    let cutter = Cutter {
        options,
        solver,
        whole: region.intervals(),
        tried: AtomicUsize::new(0),
        reached: OnceLock::new(),
    };
    let root = cutter.solve(region);
    if names.is_empty() {
        return (root.facts, Witness(vec![Branch::Leaf(Box::new(root.proof))]));
    }
    let unjoined = root.facts.clone();
    let mut nodes = vec![Tree::Leaf(Box::new(root))];
    while !options.out_of_time() {
        let chosen = cutter.choose(&nodes);
        let before = nodes.len();
        for (index, (parameter, at, parts)) in cutter.split_all(&nodes, &chosen) {
            nodes[index] = Tree::Split(parameter, at, [nodes.len(), nodes.len() + 1]);
            nodes.extend(parts.map(|part| Tree::Leaf(Box::new(part))));
        }
        let mut has_changed = nodes.len() > before;
        for Wanted { index, .. } in chosen {
            if let Tree::Leaf(uncut) = &mut nodes[index] {
                has_changed |= !std::mem::replace(&mut uncut.was_left_whole, true);
            }
        }
        if !has_changed {
            break;
        }
    }
    let mut nodes: Vec<Option<Tree>> = nodes.into_iter().map(Some).collect();
    let (mut branches, mut leaves, mut todo) = (Vec::new(), Vec::new(), vec![0]);
    while let Some(node) = todo.pop().and_then(|index| nodes[index].take()) {
        match node {
            Tree::Split(parameter, at, [below, above]) => {
                branches.push(Branch::Split { parameter, at });
                todo.extend([above, below]);
            }
            Tree::Leaf(solved) => {
                branches.push(Branch::Leaf(Box::new(solved.proof)));
                leaves.push((solved.bounds, solved.facts));
            }
        }
    }
    (Cover { names: &names, boxes: &leaves }.join().unwrap_or(unjoined), Witness(branches))
}

impl Cutter<'_> {
    fn solve(&self, bounds: Region) -> Solved {
        let region = bounds.intervals();
        let (leaf, proof) = (self.solver)(&region);
        self.tried.fetch_add(1, Ordering::Relaxed);
        Solved {
            bounds,
            region,
            facts: leaf.into_facts(),
            proof,
            blame: None,
            was_left_whole: false,
        }
    }

    /// A box's width in one parameter, as a part of the whole range; on a logarithmic scale if
    /// the range allows one.
    fn share(&self, region: &[Interval<Big>], parameter: usize) -> f64 {
        let length = |range: &Interval<Big>| match self.whole[parameter].signs().is_strict() {
            true => range.width().div(range.abs().lo()).approx().ln_1p(),
            false => range.width().approx(),
        };
        length(&region[parameter]) / length(&self.whole[parameter])
    }

    /// The least share of a range that a box may have. More digits narrow a threshold in one parameter.
    fn thinnest(&self) -> f64 {
        let further = if self.whole.len() == 1 { self.options.digits.saturating_sub(9) } else { 0 };
        THINNEST * 0.1f64.powi(further.min(9) as i32)
    }

    /// How many times the usual work the digits ask for along a curve.
    fn curve_effort(&self) -> usize {
        1 << (2 * self.options.digits.saturating_sub(9).min(2))
    }

    /// How many boxes, whose `volumes` fall, must be cut to make a strip of this share thin enough.
    fn cuts_to_thin(&self, strip: f64, volumes: impl Iterator<Item = f64>) -> usize {
        let mut excess = strip - CURVE_SHARE / self.curve_effort() as f64;
        let is_needed = |volume: &f64| {
            let before = excess;
            excess -= DECIDED_BY_A_CUT * volume;
            before > 0.0
        };
        volumes.take_while(is_needed).count()
    }

    /// The leaves to cut next, largest first, within the budget.
    fn choose(&self, nodes: &[Tree]) -> Vec<Wanted> {
        let tried = self.tried.load(Ordering::Relaxed);
        let leaves = || {
            nodes.iter().enumerate().filter_map(|(index, node)| {
                if let Tree::Leaf(solved) = node { Some((index, &**solved)) } else { None }
            })
        };
        let volume = |solved: &Solved| {
            (0..self.whole.len())
                .map(|parameter| self.share(&solved.region, parameter))
                .product::<f64>()
        };
        let enclosures: Option<Vec<_>> = leaves().map(|(_, solved)| solved.enclosures()).collect();
        let allowed =
            self.reached.get().cloned().or_else(|| Some(self.allowed(enclosures.as_ref()?)));
        let is_wide = |solved: &Solved| solved.reaches_past(allowed.as_ref());
        let changes = |verdict: Condition| {
            let has = |status| leaves().any(|(_, solved)| solved.status(verdict) == Some(status));
            self.whole.len() > 1 && has(Status::Proved) && has(Status::Refuted)
        };
        let settled: Vec<Condition> =
            ON_G.iter().copied().filter(|verdict| changes(*verdict)).collect();
        let is_on_curve = |solved: &Solved| {
            let open = settled
                .iter()
                .filter(|verdict| solved.status(**verdict) == Some(Status::Undecided));
            open.count() == solved.undecided(Condition::ALL)
        };
        let mut chosen: Vec<_> = leaves()
            .filter(|(_, solved)| {
                let is_open = solved.undecided(Condition::ALL) > 0 && !solved.was_left_whole;
                is_open && tried < UNDECIDED_BOXES || is_wide(solved)
            })
            .collect();
        chosen.sort_by(|a, b| volume(b.1).total_cmp(&volume(a.1)));
        let is_strip = |solved: &Solved| !is_wide(solved) && is_on_curve(solved);
        let mut spare = (CURVE_BOXES * self.curve_effort()).saturating_sub(tried).div_ceil(3);
        if spare == 0 && chosen.iter().all(|(_, solved)| is_strip(solved)) {
            let open = leaves().filter(|(_, solved)| solved.undecided(Condition::ALL) > 0);
            let strip = open.map(|(_, solved)| volume(solved)).sum();
            spare = self.cuts_to_thin(strip, chosen.iter().map(|(_, solved)| volume(solved)));
            let hull = |a: [Interval<f64>; 3], b: [_; 3]| [0, 1, 2].map(|i| a[i].hull(&b[i]));
            if let Some(hull) = enclosures.into_iter().flatten().reduce(hull) {
                self.reached.get_or_init(|| hull);
            }
        }
        chosen.retain(|(_, solved)| {
            !is_strip(solved) || spare.checked_sub(1).map(|left| spare = left).is_some()
        });
        let affordable = (BOXES.saturating_sub(tried) / (2 * self.whole.len())).min(256);
        let cuttable = |solved: &Solved| {
            (0..self.whole.len())
                .any(|parameter| self.share(&solved.region, parameter) > self.thinnest())
        };
        chosen
            .into_iter()
            .filter(|(_, solved)| cuttable(solved))
            .take(affordable)
            .map(|(index, solved)| Wanted { index, is_wide: is_wide(solved) })
            .collect()
    }

    /// How far the enclosures of y*, z* and F* may reach, judged by their middles.
    fn allowed(&self, all: &[[Interval<f64>; 3]]) -> [Interval<f64>; 3] {
        let seen = [0, 1, 2].map(|index| {
            all.iter()
                .map(|enclosures| Interval::point(&enclosures[index].mid()))
                .reduce(|a, b| a.hull(&b))
                .unwrap_or_else(Interval::entire)
        });
        // A value that hardly depends on the parameters cannot be enclosed to a part of its spread.
        let narrowest = self
            .whole
            .iter()
            .map(|range| range.width().div(&range.magnitude()).approx())
            .fold(1.0, f64::min);
        let [y, z, cost] = &seen;
        let sizes = [y.hull(z).magnitude(), y.hull(z).magnitude(), cost.magnitude()];
        [0, 1, 2].map(|index| {
            let (wanted, floor) =
                (OVERSHOOT * seen[index].width(), 0.004 * narrowest * sizes[index]);
            let cheap = self.tried.load(Ordering::Relaxed) < CHEAP_BOXES && 16.0 * wanted > floor;
            let reach = if cheap { wanted } else { wanted.max(floor) };
            seen[index].add(&Interval::ball(&0.0, &reach))
        })
    }

    fn cut(&self, Solved { bounds, region, .. }: &Solved, parameter: usize) -> Option<Cut> {
        (self.share(region, parameter) > self.thinnest()).then_some(())?;
        let range = &region[parameter];
        let (near, far) = (range.abs().lo().approx(), range.magnitude().approx());
        let at = match near > 0.0 && far > 4.0 * near {
            true => Number::Double(rounded(
                &(near * far).sqrt().copysign(range.lo().approx()),
                &(near * far).sqrt(),
            )),
            false => with_precision(128, || {
                Number::of::<Big>(&rounded(&range.mid(), &range.width().times(0.25)))
            }),
        };
        let parts = bounds.halves(parameter, &at)?.map(|half| self.solve(half));
        Some((parameter, at, parts))
    }

    /// The cut that helps most, by trying each parameter. Gives each one's share of the blur too.
    fn best_cut(&self, solved: &Solved) -> Option<(Cut, Option<Vec<f64>>)> {
        let cuts: Vec<Option<Cut>> =
            (0..self.whole.len()).map(|parameter| self.cut(solved, parameter)).collect();
        let gain = |cut: &Option<Cut>| match cut {
            Some((_, _, [below, above])) => {
                Some(2.0 * solved.blur()? - below.blur()? - above.blur()?)
            }
            None => Some(0.0),
        };
        let blame = cuts
            .iter()
            .map(gain)
            .collect::<Option<Vec<f64>>>()
            .filter(|blame| blame.iter().any(|gain| *gain > 0.0));
        // Conditions on the model alone change across thin sets, which one parameter may isolate.
        let rank = |(parameter, _, [below, above]): &Cut| {
            let worth = blame
                .as_ref()
                .map_or(self.share(&solved.region, *parameter), |blame| blame[*parameter]);
            (below.undecided(STANDING) + above.undecided(STANDING), -worth)
        };
        let best = cuts
            .into_iter()
            .flatten()
            .min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal))?;
        Some((best, blame))
    }

    /// For a box on which only Condition 3.8 or the QVI is open: the first cut, longest side first,
    /// that decides more on one half; or else that of the longest side. No cut may lose the minimiser,
    /// as the search can on a half where it did not on the whole.
    fn deciding_cut(&self, solved: &Solved) -> Option<Cut> {
        let share = |parameter: &usize| self.share(&solved.region, *parameter);
        let mut sides: Vec<usize> = (0..self.whole.len()).collect();
        sides.sort_by(|a, b| share(b).total_cmp(&share(a)));
        let open = solved.undecided(Condition::ALL);
        let decides =
            |(.., halves): &Cut| halves.iter().any(|half| half.undecided(Condition::ALL) < open);
        let keeps = |(.., halves): &Cut| {
            halves
                .iter()
                .all(|half| half.undecided(ON_F) == 0 && !half.reaches_past(self.reached.get()))
        };
        let mut cuts = sides.into_iter().filter_map(|side| self.cut(solved, side)).filter(keeps);
        let first = cuts.next()?;
        Some(if decides(&first) { first } else { cuts.find(decides).unwrap_or(first) })
    }

    fn split(&self, solved: &Solved, is_wide: bool) -> Option<Cut> {
        if !is_wide && solved.facts.optimum.is_some() && solved.undecided(ON_F) == 0 {
            return self.deciding_cut(solved).filter(|_| !self.options.out_of_time());
        }
        let known = solved
            .blame
            .as_ref()
            .filter(|(_, age)| *age < 4 && solved.undecided(STANDING) == 0)
            .and_then(|(blame, age)| {
                let worst = (0..blame.len()).max_by(|a, b| blame[*a].total_cmp(&blame[*b]))?;
                Some((self.cut(solved, worst)?, Some((blame.clone(), age + 1))))
            });
        let fresh =
            || self.best_cut(solved).map(|(cut, blame)| (cut, blame.map(|blame| (blame, 0))));
        let (mut cut, mut blame) = known.or_else(fresh).filter(|_| !self.options.out_of_time())?;
        blame.iter_mut().for_each(|(blame, _)| blame[cut.0] /= 2.0);
        cut.2.iter_mut().for_each(|part| part.blame.clone_from(&blame));
        Some(cut)
    }

    fn split_all(&self, nodes: &[Tree], chosen: &[Wanted]) -> Vec<(usize, Cut)> {
        let split = |wanted: &Wanted| match &nodes[wanted.index] {
            Tree::Leaf(solved) => Some((wanted.index, self.split(solved, wanted.is_wide)?)),
            Tree::Split(..) => None,
        };
        let mut splits = Vec::new();
        let Ok(()) = pool::in_order(chosen.iter(), self.options.threads, split, |cut| {
            splits.extend(cut);
            Ok::<_, Infallible>(())
        });
        splits.sort_by_key(|(index, _)| *index);
        splits
    }
}
