//! Conditions 2.3(a) and 2.3(b), proved or refuted as `proofs/coq/Conditions.v` does it.

use rug::Rational;

use super::Refusal;
use super::branches::switches;
use super::domain::{Domain, Side};
use super::ends::{Diffusion, Measure, comparison};
use super::formula::{Formula, Q};
use super::phrases::{list, rewrites};
use super::problem::with_level;
use super::size::Cell;
use super::spelling::{Speller, Spelt, number};
use super::split::{Guarded, Split};
use super::verdict::agreeing;
use crate::statement::{Ast, Statement};

/// Ranges of levels, of many widths and places, in which a counterexample is sought.
fn windows(domain: &Domain) -> impl Iterator<Item = [Rational; 2]> {
    let exponents = (0..24).flat_map(|k| [k, -1 - k]);
    let windows = exponents.flat_map(|exponent: i32| {
        let (width, centre) = (Rational::from(3) << exponent, &domain.centre);
        let [a, b] = domain.ends.clone();
        let starts = [
            Some(centre - width.clone() / 2),
            Some(centre + width.clone() / 2),
            Some(centre - width.clone() * 2),
            a.map(|a| a + width.clone() / 16),
            b.map(|b| b - width.clone() * 17 / 16),
        ];
        starts.into_iter().flatten().map(move |start: Rational| [start.clone(), start + &width])
    });
    windows.filter(|window| window.iter().all(|level| domain.contains(level)))
}

/// Applies a theorem on the holding cost. Coq reads the cost, and then runs the check.
fn on_holding(theorem: &str, arguments: &str) -> String {
    format!(
        "eassert (cost : denotes _ Statement.holding) by (unfold_model; read).\n    \
         refine (Conditions.{theorem} D _ _ _ _ _ process _ _ cost {arguments} _); run."
    )
}

fn holding_proof(diffusion: &Diffusion, c0: &Formula) -> Option<String> {
    let domain = &diffusion.domain;
    let [left, right] =
        Side::BOTH.map(|side| domain.tails(side).find(|tail| tail.cell().escapes(true, c0)));
    let (left, right) = left.zip(right).filter(|_| domain.is_regular(c0, false))?;
    let zeros = list(domain.zeros_if_nonnegative(c0)?.iter().map(|zero| Q(zero).to_string()), "; ");
    let single = comparison(&diffusion.witness(Side::Right, Measure::M, c0, true)?);
    let double = comparison(&diffusion.witness(Side::Right, Measure::N, c0, false)?);
    let edges = format!("{} {}", Q(&left.edge), Q(&right.edge));
    Some(on_holding("holding_correct", &format!("{zeros} {edges}\n      {single}\n      {double}")))
}

/// A range that starts or ends where c0 jumps, and whether it starts there.
fn jump(domain: &Domain, c0: &Formula) -> Option<String> {
    switches(c0).into_iter().filter(|level| domain.contains(level)).find_map(|level| {
        let (width, point) = (Rational::from(1) >> 40, Cell::point(&level));
        let below = [level.clone() - &width, level.clone()];
        [below, [level.clone(), level.clone() + width]].into_iter().find_map(|[l, r]| {
            let branch = Domain::between([Some(l.clone()), Some(r.clone())]).resolve(c0);
            let gap = point.size(&(&branch - c0));
            (point.is_regular(&branch, false) && (gap.lo > 0.0 || gap.hi < 0.0))
                .then(|| format!("{} {} {}", Q(&l), Q(&r), l == level))
        })
    })
}

fn holding_refutation(diffusion: &Diffusion, c0: &Formula) -> Option<String> {
    let mut tails = Side::BOTH.into_iter().flat_map(|s| diffusion.domain.tails(s));
    if let Some(tail) = tails.find(|tail| tail.cell().is_bounded_below(&-c0)) {
        let arguments = format!("{} {}", tail.side == Side::Right, Q(&tail.edge));
        return Some(on_holding("holding_bounded", &arguments));
    }
    if let Some(arguments) = jump(&diffusion.domain, c0) {
        return Some(on_holding("holding_jumps", &arguments));
    }
    let mut levels = diffusion.domain.samples();
    if let Some(level) = levels.find(|x| Cell::point(x).size(c0).hi < 0.0) {
        return Some(on_holding("holding_negative", &Q(&level).to_string()));
    }
    let rules =
        [("holding_not_integrable", Measure::M, false), ("holding_too_light", Measure::N, true)];
    rules.into_iter().find_map(|(theorem, measure, is_finite)| {
        let witness = diffusion.witness(Side::Right, measure, c0, is_finite)?;
        Some(on_holding(theorem, &comparison(&witness)))
    })
}

pub fn condition_2_3a(
    diffusion: &Diffusion,
    holding: &Ast,
    holds: bool,
) -> Result<String, Refusal> {
    let c0 = diffusion.speller.spell(holding)?.formula;
    let find = |holds| {
        if holds { holding_proof(diffusion, &c0) } else { holding_refutation(diffusion, &c0) }
    };
    agreeing(holds, find, "the holding cost's sign, limits or integrals were not settled")
}

/// The ordering cost, with its forbidden orders taken apart.
pub struct Ordering<'a> {
    pub statement: &'a Statement,
    pub diffusion: &'a Diffusion,
    pub cost: &'a Guarded,
}

impl Ordering<'_> {
    /// For an end at which the cost is not checked, the proof that it is not a state.
    fn is_no_state(&self, side: Side) -> Option<String> {
        let is = |measure, value| self.diffusion.is_finite(side, measure) == Ok(value);
        Some(match side {
            Side::Left if is(Measure::Sigma, false) => "Sigma_at_a".into(),
            Side::Right if is(Measure::N, false) => {
                "(fun entrance => N_at_b (proj1 entrance))".into()
            }
            Side::Right if is(Measure::S, true) => "(fun entrance => proj2 entrance S_at_b)".into(),
            _ => return None,
        })
    }

    fn proof(&self) -> Option<String> {
        let (constants, _) = Speller::new(&self.statement.parameters, "Statement.").ok()?;
        let split = Split::of(&self.cost.finite, false, &constants).ok()?;
        let speller = with_level(&constants, &["z"], "x", false);
        let (setup, price) = (speller.spell(&split.setup).ok()?, speller.spell(&split.price).ok()?);
        let (domain, parts) = (&self.diffusion.domain, [&setup.formula, &price.formula]);
        let excess = &setup.formula - &Formula::number(Rational::from(1) >> 199);
        let passes = self.cost.allowed.is_none()
            && constants.rational(&split.tariff).is_some_and(|tariff| tariff == 0)
            && parts.iter().all(|part| domain.is_regular(part, false))
            && domain.is_nonnegative(&excess)
            && domain.is_rising(&price.formula);
        passes.then_some(())?;
        let [left, right] = Side::BOTH.map(|side| {
            let cell = self.diffusion.end_level(side).map(Cell::point);
            let is_checked = cell.is_none_or(|cell| {
                parts.iter().all(|part| cell.is_regular(part, false)) && cell.is_positive(&excess)
            });
            Some((is_checked, if is_checked { "Logic.I".into() } else { self.is_no_state(side)? }))
        });
        let ((at_a, not_a), (at_b, not_b)) = (left?, right?);
        Some(format!(
            "eassert (fixed : denotes _ (fun x : R => {})) by (unfold_model; read).\n    \
             eassert (by_level : denotes _ (fun x : R => {})) by (unfold_model; read).\n    \
             refine (Conditions.ordering_correct D _ _ _ _ _ process Statement.ordering Statement.allowed\n      \
             {at_a} {at_b} _ _ _ _ fixed by_level (fun _ _ => Logic.I) {not_a} {not_b} _ _); [|run].\n    \
             intros y z from ordered to. simpl in from, to. remember (z - y) as q eqn:size. \
             unfold Statement.ordering.{}\n    subst q. linear.",
            setup.text,
            price.text,
            rewrites(self.statement, &split, false, "same_cost").ok()?,
        ))
    }

    /// A formula in y and z, at one pair.
    fn at(&self, ast: &Ast, y: &Rational, z: &Rational) -> Option<Formula> {
        let level = |x: &Rational| Spelt::atom("", Formula::number(x));
        let speller = self.diffusion.speller.clone().with("y", level(y)).with("z", level(z));
        speller.spell(ast).ok().map(|spelt| spelt.formula)
    }

    /// Tactics that contradict what the condition says of four rising levels.
    fn counterexample(&self, levels: [&Rational; 4]) -> Option<String> {
        let ([w, x, y, z], point) = (levels, Cell::point(&0.into()));
        let penalties = self.at(&Ast::Sum(self.cost.penalties.clone()), w, z)?;
        if point.is_positive(&penalties) {
            return Some("linear.".into());
        }
        let cost = |y, z| self.at(&self.cost.finite, y, z);
        let text = |y, z| format!("Statement.ordering ({}) ({})", number(y), number(z));
        let (whole, top) = (cost(w, z)?, cost(z, z)?);
        let (nested, crossed) = (&whole + &cost(x, y)?, &cost(w, y)? + &cost(x, z)?);
        let [nested_text, crossed_text] = [[(w, z), (x, y)], [(w, y), (x, z)]]
            .map(|[(i, j), (k, l)]| format!("({} + {})", text(i, j), text(k, l)));
        let gaps = [
            (&top - &whole, format!("{} - {}", text(z, z), text(w, z))),
            (&nested - &crossed, format!("{nested_text} - {crossed_text}")),
            (&crossed - &nested, format!("{crossed_text} - {nested_text}")),
        ];
        let (claim, rule) = match gaps.into_iter().find(|(gap, _)| point.is_positive(gap)) {
            Some((_, gap)) => (format!("0 < {gap}"), "positive"),
            None if point.is_clearly_nonnegative(&-&whole) => {
                (format!("0 <= - {}", text(w, z)), "nonneg")
            }
            None => return None,
        };
        Some(format!(
            "assert ({claim})\n      by (eapply Conditions.{rule}_number_correct; [unfold_model; read|run]).\n    lra."
        ))
    }

    fn refutation(&self) -> Option<String> {
        let windows =
            windows(&self.diffusion.domain).take_while(|_| !self.diffusion.deadline.passed());
        let mut quadruples = windows.flat_map(|[w, z]| {
            let third = Rational::from(&z - &w) / 3;
            [
                [w.clone(), w.clone() + &third, z.clone() - &third, z.clone()],
                [(); 4].map(|()| z.clone()),
            ]
        });
        quadruples.find_map(|levels| {
            let contradiction = self.counterexample(levels.each_ref())?;
            Some(format!(
                "intros claim. destruct (Conditions.ordering_at Statement.a Statement.b Statement.drift \
                 Statement.variance\n      Statement.y0 Statement.ordering Statement.allowed ({}) claim)\n      \
                 as (is_allowed & is_positive & is_monotone & is_modular); [split; simpl; exact Logic.I || linear..|linear|].\n    \
                 {contradiction}",
                levels.each_ref().map(number).join(") (")
            ))
        })
    }

    pub fn condition_2_3b(&self, holds: bool) -> Result<String, Refusal> {
        let find = |holds| if holds { self.proof() } else { self.refutation() };
        agreeing(
            holds,
            find,
            "the ordering cost was neither shown to meet it, nor seen to fail at four levels",
        )
    }
}
