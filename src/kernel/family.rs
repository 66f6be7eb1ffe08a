//! Statements about every parameter value in a box. See `proofs/families.md`.

use std::collections::BTreeSet;

use rug::float::Round;

use super::case::{Case, Leaf, classify, printed};
use super::context::Options;
use super::extent::Extent;
use super::findings::{
    Boundaries, Boundary, Class, Enclosure, Findings, Part, Status, Verdict, Verdicts,
};
use super::forms::{Checked, Rules};
use super::problem::{Problem, bind};
use super::witness::{Branch, Number, Proof, Witness};
use crate::model::Model;
use crate::number::{Big, Float, Interval, decimal, with_precision};

/// The ranged parameters' intervals, in the model's order.
pub type Region = Vec<Interval<Big>>;

/// The names of the ranged parameters, and their whole box.
pub fn whole(model: &Model) -> (Vec<String>, Region) {
    bind(model, &[]).map(|(_, ranged)| ranged.into_iter().unzip()).unwrap_or_default()
}

/// The two boxes on either side of a cut, if it lies inside.
pub fn halves(region: &Region, parameter: usize, at: &Number) -> Option<[Region; 2]> {
    let (range, at) = (region.get(parameter)?, with_precision(128, || at.read::<Big>())?);
    (range.lo() < &at && &at < range.hi()).then_some(())?;
    Some(
        [Interval::new(range.lo().clone(), at.clone()), Interval::new(at, range.hi().clone())].map(
            |half| {
                let mut region = region.clone();
                region[parameter] = half;
                region
            },
        ),
    )
}

/// The boxes of a witness's leaves, which cover the whole box; `None` for a malformed tree.
pub fn leaves<'a>(whole: &Region, witness: &'a Witness) -> Option<Vec<(Region, &'a Proof)>> {
    let (mut open, mut leaves) = (vec![whole.clone()], Vec::new());
    for branch in &witness.0 {
        let region = open.pop()?;
        match branch {
            Branch::Split { parameter, at } => {
                open.extend(halves(&region, *parameter, at)?.into_iter().rev())
            }
            Branch::Leaf(proof) => leaves.push((region, &**proof)),
        }
    }
    open.is_empty().then_some(leaves)
}

/// Findings that say nothing.
pub fn unknown(reason: &str, with_verdicts: bool) -> Leaf {
    let boundary =
        || Boundary { class: Class::Undecided, attracting: None, reason: reason.to_owned() };
    let verdicts = with_verdicts.then(|| Verdicts::from_fn(|_| Verdict::undecided(reason)));
    let boundaries = Boundaries { left: boundary(), right: boundary() };
    Leaf {
        findings: Findings {
            boundaries,
            verdicts,
            optimum: None,
            extent: Extent::default(),
            claims: Default::default(),
            closed_forms: Default::default(),
            parts: Vec::new(),
        },
        optimum: None,
        minimiser: None,
    }
}

/// Replays the proof for one box.
pub fn replay(model: &Model, region: &Region, proof: &Proof, options: &Options) -> Leaf {
    match Problem::new(model, region, options) {
        Ok(problem) => {
            let (mut leaf, rules) = match Case::new(&problem) {
                Some(case) => (case.replay(proof), Rules::of(&case)),
                None => (classify(&problem), Rules::new(&problem)),
            };
            Checked::new(model, &rules, &proof.forms).attach(proof.levels.as_ref(), &mut leaf);
            leaf
        }
        Err(fault) => unknown(&fault.to_string(), model.statement().costs.is_some()),
    }
}

fn part(names: &[String], region: &Region, findings: &Findings) -> Part {
    let show = |value: &Big| decimal::text(&value.to_mpfr(), 15, Round::Nearest);
    let ranges = region.iter().map(|range| Enclosure(show(range.lo()), show(range.hi())));
    Part {
        parameters: names.iter().cloned().zip(ranges).collect(),
        classes: [findings.boundaries.left.class, findings.boundaries.right.class],
        statuses: findings.verdicts.iter().flat_map(Verdicts::all).map(Verdict::status).collect(),
    }
}

/// Joins neighbours in the tree's order that say the same and together form a box.
fn merged(parts: &[Part]) -> Vec<Part> {
    let mut done: Vec<Part> = Vec::new();
    for part in parts {
        let mut part = part.clone();
        while let Some(last) = done
            .last()
            .filter(|last| last.classes == part.classes && last.statuses == part.statuses)
        {
            let differing: Vec<usize> = (0..part.parameters.len())
                .filter(|i| last.parameters[*i] != part.parameters[*i])
                .collect();
            match differing[..] {
                [i] if last.parameters[i].1.1 == part.parameters[i].1.0 => {
                    part.parameters[i].1.0 = last.parameters[i].1.0.clone()
                }
                _ => break,
            }
            done.pop();
        }
        done.push(part);
    }
    done
}

fn describe(part: &Part) -> String {
    part.parameters
        .iter()
        .map(|(name, Enclosure(lo, hi))| format!("{name} in [{lo}, {hi}]"))
        .collect::<Vec<_>>()
        .join(", ")
}

/// "For every value": refuted by one box, and proved only by all.
pub(super) fn join_verdicts<'a>(
    parts: &[Part],
    verdicts: impl Iterator<Item = &'a Verdict> + Clone,
) -> Verdict {
    let first =
        |status| verdicts.clone().zip(parts).find(|(verdict, _)| verdict.status() == status);
    let Some((verdict, part)) =
        [Status::Refuted, Status::Undecided, Status::NotApplicable].into_iter().find_map(first)
    else {
        let mut reasons = verdicts.map(Verdict::reason);
        let common = reasons.next().filter(|first| reasons.all(|other| other == *first));
        let pieces = format!("proved on each of {} boxes that cover them", parts.len());
        return Verdict::proved(format!(
            "for all values in the ranges: {}",
            common.unwrap_or(&pieces)
        ));
    };
    verdict.reworded(format!("for {}: {}", describe(part), verdict.reason()))
}

fn join_boundaries<'a>(mut all: impl Iterator<Item = &'a Boundary>) -> Option<Boundary> {
    let first = all.next()?.clone();
    Some(all.fold(first, |joined, other| Boundary {
        attracting: joined.attracting.filter(|_| joined.attracting == other.attracting),
        ..match joined.class == other.class {
            true => joined,
            false => Boundary {
                class: Class::Undecided,
                attracting: None,
                reason: "no one class was shown for all values in the ranges".into(),
            },
        }
    }))
}

/// The leading digits that a range's ends share, and at least three.
fn telling_digits(range: &Interval<Big>) -> u32 {
    let shared =
        |digits: &u32| range.width() <= range.magnitude().mul(&decimal::tolerance(*digits));
    (4..=12).take_while(shared).last().unwrap_or(3)
}

/// The findings for the whole box, from those of boxes that cover it.
pub fn join(names: &[String], mut leaves: Vec<(Region, Leaf)>, digits: u32) -> Option<Findings> {
    if names.is_empty() {
        return leaves.pop().map(|(_, leaf)| leaf.findings);
    }
    let all = || leaves.iter().map(|(_, leaf)| &leaf.findings);
    let parts: Vec<Part> =
        leaves.iter().map(|(region, leaf)| part(names, region, &leaf.findings)).collect();
    let left = join_boundaries(all().map(|findings| &findings.boundaries.left))?;
    let right = join_boundaries(all().map(|findings| &findings.boundaries.right))?;
    let verdicts = all().map(|findings| findings.verdicts.as_ref()).collect::<Option<Vec<_>>>();
    let verdicts = verdicts.map(|each| {
        Verdicts::from_fn(|index| {
            join_verdicts(&parts, each.iter().map(|verdicts| verdicts.all()[index]))
        })
    });
    let optima = leaves.iter().map(|(_, leaf)| leaf.optimum.clone()).collect::<Option<Vec<_>>>();
    let hull = optima
        .into_iter()
        .flatten()
        .reduce(|a, b| [0, 1, 2, 3].map(|index| a[index].hull(&b[index])));
    let differ = parts
        .iter()
        .any(|part| part.classes != parts[0].classes || part.statuses != parts[0].statuses);
    let open = Verdict::undecided("the model could not be read for these values");
    let claims = all().flat_map(|findings| findings.claims.keys()).collect::<BTreeSet<_>>();
    let claims = claims.into_iter().map(|claim| {
        let each = all().map(|findings| findings.claims.get(claim).unwrap_or(&open));
        (*claim, join_verdicts(&parts, each))
    });
    Some(Findings {
        claims: claims.collect(),
        closed_forms: Default::default(),
        boundaries: Boundaries { left, right },
        verdicts,
        optimum: hull.map(|hull| printed(&hull, telling_digits(&hull[2]).min(digits))),
        extent: Extent::join(&parts, &all().map(|findings| &findings.extent).collect::<Vec<_>>()),
        parts: if differ { merged(&parts) } else { Vec::new() },
    })
}
