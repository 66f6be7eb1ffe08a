//! Each hypothesis of a floor and of a ceiling, as Coq states and proves it.

use rug::Rational;

use super::function::Function;
use super::setting::{Action, Moves, Rule, Setting, Targets};
use super::wing::Bound;
use super::witness::{Ceiling, Floor};
use crate::coq::Refusal;
use crate::coq::domain::Side;
use crate::coq::formula::Q;
use crate::coq::phrases::{rewrites, stretches};
use crate::coq::problem::with_level;
use crate::coq::spelling::{Speller, number};
use crate::coq::sweep::Level;
use crate::statement::Statement;

/// A hypothesis, and the tactics that prove it.
pub type Clause = [String; 2];

/// The word for the moves away from a side.
pub fn way(side: Side) -> &'static str {
    if side == Side::Left { "up" } else { "down" }
}

fn bracketed(x: &Rational) -> String {
    if x.is_integer() && *x >= 0 { number(x) } else { format!("({})", number(x)) }
}

/// A function whose sign is claimed: `spline` and its two derivatives, each with a factor, and the rest.
struct Sum<'a> {
    spline: &'a str,
    degree: u32,
    range: [Level; 2],
    factors: [String; 4],
}

impl<'a> Sum<'a> {
    /// `factor` times the derivative of this `order`, plus `rest`.
    fn simple(spline: &'a str, range: &[Level; 2], order: usize, factor: &str, rest: &str) -> Self {
        let mut factors = ["0", "0", "0", rest].map(String::from);
        factors[order] = factor.into();
        Self { spline, degree: 5, range: range.clone(), factors }
    }

    /// The tactic for a goal about the level x, which X places inside the domain.
    fn proof(&self) -> String {
        let Self { spline, degree, range: [l, r], factors } = self;
        let factors = factors.each_ref().map(|factor| format!("(fun x : R => {factor})")).join(" ");
        format!("by_sum {spline} {degree}%nat {l} {r}\n        {factors} x X")
    }
}

pub struct Writer<'a> {
    pub statement: &'a Statement,
    pub setting: &'a Setting,
}

impl Writer<'_> {
    pub fn is_discounted(&self) -> bool {
        self.setting.start.is_some()
    }

    fn names(bound: Bound) -> [&'static str; 3] {
        if bound == Bound::Floor {
            ["phi", "the_phi", "lower"]
        } else {
            ["psi", "the_psi", "upper"]
        }
    }

    /// `value` is at most `other` for a floor, and at least that for a ceiling.
    fn compared(bound: Bound, value: &str, other: &str) -> String {
        if bound == Bound::Floor {
            format!("{value} <= {other}")
        } else {
            format!("{other} <= {value}")
        }
    }

    fn smoothness(bound: Bound) -> Clause {
        let [f, spline, _] = Self::names(bound);
        [
            format!("is_smooth {f} {f}' {f}''"),
            format!("refine (smooth_correct _ _ _ _ the_states {spline} _). run."),
        ]
    }

    /// The claim on the residual at x, and its proof.
    fn residual(&self, bound: Bound, range: &[Level; 2]) -> Clause {
        let [f, spline, level] = Self::names(bound);
        let (level, discount, paid) = match self.is_discounted() {
            true => ("0", "- Statement.discount_rate", String::new()),
            false => (level, "0", format!(" - Statement.{level}")),
        };
        let factors = [
            discount,
            "Statement.drift x",
            "Statement.variance x / 2",
            &format!("Statement.holding x{paid}"),
        ];
        let factors = factors
            .map(|term| if bound == Bound::Floor { term.into() } else { format!("- ({term})") });
        let sum = Sum { spline, degree: 11, range: range.clone(), factors };
        [Self::compared(bound, level, &format!("residual {f} {f}' {f}'' x")), sum.proof()]
    }

    /// Hypothesis 3 at an end, or its mirror image for a ceiling.
    fn at_end(&self, bound: Bound, function: &Function, side: Side) -> Vec<Clause> {
        let ([f, spline, level], end) = (Self::names(bound), &self.setting.ends[side as usize]);
        let (x, name) =
            (end.level.as_ref().map_or(String::new(), bracketed), ["a", "b"][side as usize]);
        let by_values = |value: &str, other: &str, verb: &str| {
            [
                format!("(* {name} {verb} *) {}", Self::compared(bound, value, other)),
                "by_values.".into(),
            ]
        };
        let clause = |rule: &Rule| match rule {
            Rule::Stops(_) => by_values(&format!("{f} {x}"), "ruin_cost", "stops the process"),
            Rule::Holds(_) => {
                let charge = if self.is_discounted() {
                    format!("discount_rate * {f} {x}")
                } else {
                    level.into()
                };
                by_values(&charge, &format!("holding {x}"), "holds the process")
            }
            Rule::Reflects(_) => {
                let near = function.wings[side as usize].reflecting.as_ref();
                let near = near.expect("a wing meets every rule of its end");
                let (order, range, sign, price) = match side {
                    Side::Left => {
                        ("x < l", [Level::Bottom, Level::At(near.clone())], "- ", "reflection")
                    }
                    Side::Right => ("l < x", [Level::At(near.clone()), Level::Top], "", "0"),
                };
                let claim = Self::compared(bound, &format!("{sign}{f}' x"), price);
                let rest = if side == Side::Left {
                    format!("{} * Statement.reflection", bound.sign())
                } else {
                    "0".into()
                };
                let sum = Sum::simple(
                    spline,
                    &range,
                    1,
                    &(-bound.sign() * side.direction()).to_string(),
                    &rest,
                );
                [
                    format!(
                        "(* {name} reflects *) (exists l, inside l /\\ forall x, inside x -> {order} -> {claim})"
                    ),
                    format!(
                        "exists (Q2R {}). split; [locate|]. intros x X L. {}.",
                        Q(near),
                        sum.proof()
                    ),
                ]
            }
        };
        end.rules.iter().map(clause).collect()
    }

    /// The proof that no move away from `side` gains against `spline`, for states Y and Z in the order L.
    fn no_gain(
        &self,
        side: Side,
        moves: &Moves,
        spline: &str,
        witness: &str,
    ) -> Result<String, Refusal> {
        let Targets::Free { split, .. } = &moves.targets else { return Err(Refusal::Floor) };
        let (constants, _) = Speller::new(&self.statement.parameters, "Statement.")?;
        let speller = with_level(&constants, &["z"], "x", false);
        let [setup, price] = [speller.spell(&split.setup)?.text, speller.spell(&split.price)?.text];
        let (names, spline, unfolding) = match side {
            Side::Left => ("y z Y Z L", spline.to_owned(), ""),
            Side::Right => {
                ("z y Z Y L", format!("(negated {spline})"), " rewrite !negated_value in Loss.")
            }
        };
        Ok(format!(
            "intros {names}. pose (K (x : R) := {setup}). pose (P (x : R) := {price}).\n      \
             assert (Loss : 0 <= K z + P z - P y + spline_value 0 {spline} z - spline_value 0 {spline} y).\n      \
             {{ refine (moves_correct _ _ _ _ the_states {spline}\n    {witness}\n        \
             _ _ K P _ _ _ y z Y Z L); [unfold K; reads|unfold P; reads|run]. }}\n      \
             {unfolding} subst K P. cbv beta in Loss. unfold_model.{}",
            rewrites(self.statement, split, false, "same_move")?
        ))
    }

    /// Hypothesis 2, and what Lemma 2 asks of these moves.
    fn moves(&self, floor: &Floor, side: Side, moves: &Moves) -> Result<Vec<Clause>, Refusal> {
        let cost = format!("move_{}", way(side));
        if let Targets::Only(target) = &moves.targets {
            let z = "restart";
            let rest =
                format!("Statement.{cost} x Statement.{z} + spline_value 0 the_phi Statement.{z}");
            let sum =
                Sum::simple("the_phi", &[Level::At(target.clone()), Level::Top], 0, "-1", &rest)
                    .proof();
            let ends = self.setting.ends.iter().flat_map(|end| &end.level);
            let cases = ends.fold("X".to_owned(), |rest, _| format!("[X|{rest}]"));
            let at_end = "unfold_model; injection X as ->; (exfalso; lra) || by_values";
            return Ok(vec![[
                format!("(forall y, state y -> {z} < y -> 0 <= {cost} y {z} + phi {z} - phi y)"),
                format!("intros x {cases} L; [{sum}|{at_end}..]."),
            ]]);
        }
        let pairs = format!(
            "forall y z, state y -> state z -> {} ->",
            if side == Side::Left { "y < z" } else { "z < y" }
        );
        let proof =
            self.no_gain(side, moves, "the_shape", &stretches(&floor.stretches[side as usize]))?;
        let mut clauses = vec![[
            format!("({pairs} 0 <= {cost} y z + phi z - phi y)"),
            proof + " unfold the_phi. rewrite !lifted_value. linear.",
        ]];
        if floor.payment.is_some() {
            let line = format!("(Last (Line 0 {}))", Q(&-self.setting.base.clone()));
            let proof = self.no_gain(side, moves, &line, "[(Rise (Line 0 0) 0, Top)]")?;
            let proof = proof
                + " cbn [spline_value nth_derivative Nat.iter nat_rect eval] in Loss. linear.";
            clauses.push([format!("({pairs} base_price * (z - y) <= {cost} y z)"), proof]);
        }
        Ok(clauses)
    }

    pub fn floor(&self, floor: &Floor) -> Result<Vec<Clause>, Refusal> {
        let everywhere = [Level::Bottom, Level::Top];
        let for_all = |[claim, proof]: Clause| {
            [format!("(forall x, inside x -> {claim})"), format!("intros x X. {proof}.")]
        };
        let [payment, rest] = if floor.payment.is_some() {
            [" + base_price * x", " - Statement.base_price * x"]
        } else {
            ["", ""]
        };
        let bounded =
            Sum::simple("the_phi", &everywhere, 0, "-1", &format!("Q2R {}{rest}", Q(&floor.top)));
        let mut clauses = vec![
            Self::smoothness(Bound::Floor),
            for_all([format!("phi x{payment} <= top"), bounded.proof()]),
            for_all(self.residual(Bound::Floor, &everywhere)),
        ];
        for (side, moves) in Side::BOTH.into_iter().zip(&self.setting.moves) {
            clauses.extend(
                moves
                    .as_ref()
                    .map(|moves| self.moves(floor, side, moves))
                    .transpose()?
                    .unwrap_or_default(),
            );
        }
        clauses.extend(
            Side::BOTH.into_iter().flat_map(|side| self.at_end(Bound::Floor, &floor.phi, side)),
        );
        if let Some(factor) = &floor.payment {
            let sides = |of: &str| {
                let paid = format!(
                    "Rabs ({of}base_price * x) + Rabs ({of}base_price * {of}drift x) + {of}base_price ^ 2 * {of}variance x"
                );
                [paid, format!("(1 + Rmax ({of}holding x) 0)")]
            };
            let ([paid, paying], [full_paid, full_paying]) = (sides(""), sides("Statement."));
            let rest = format!("{factor} * {full_paying} - ({full_paid})");
            let sum = Sum::simple("(Last (Line 0 0))", &everywhere, 0, "0", &rest).proof();
            clauses.push([
                format!("(exists k, forall x, inside x ->\n    {paid} <= k * {paying})"),
                format!("exists {factor}. intros x X. {sum}."),
            ]);
        }
        clauses.extend(self.is_discounted().then(|| {
            ["state start /\\ lower <= phi start".into(), "split; [locate|by_values].".into()]
        }));
        Ok(clauses)
    }

    /// What one side of the band does to a ceiling.
    fn action(ceiling: &Ceiling, side: Side, action: &Action) -> Vec<Clause> {
        let (way, other) = (way(side), way(side.opposite()));
        let (y, z, cost) = (format!("{way}_y"), format!("{way}_z"), format!("move_{way}"));
        let inward = if side == Side::Left { "<" } else { ">" };
        let first = if action.y == action.z {
            format!("inside {y} /\\ {y} = {z}")
        } else {
            format!("state {y} /\\ state {z} /\\ {y} {inward} {z}")
        };
        let short_of = ceiling.psi.actions[side.opposite() as usize]
            .as_ref()
            .map(|_| format!(" /\\ {z} {inward} {other}_y"));
        let order = [format!("({first}{})", short_of.unwrap_or_default()), "locate.".into()];
        if action.y != action.z {
            return vec![
                order,
                [format!("{cost} {y} {z} + psi {z} <= psi {y}"), "by_values.".into()],
            ];
        }
        let (sign, relation) = if side == Side::Left { (1, "<=") } else { (-1, ">=") };
        let pushes = [
            format!("(* a barrier *) (forall x, inside x -> {cost} x x = 0)"),
            "intros x X. linear.".into(),
        ];
        let price = [
            format!(
                "(exists slope : R, is_derive (fun y => {cost} y {z}) {y} slope /\\ psi' {y} {relation} slope)"
            ),
            format!(
                "edestruct (fun e => push_correct ({sign} # 1) the_psi e {} (fun y => Statement.{cost} y Statement.{z}) Statement.{y})\n        \
                 as (slope & Slope & Sign); [reads|linear|run|exists slope; split; [exact Slope|lra]].",
                Q(&action.y)
            ),
        ];
        vec![order, pushes, price]
    }

    pub fn ceiling(&self, ceiling: &Ceiling) -> Vec<Clause> {
        let psi = &ceiling.psi;
        let edge = |side: usize, end| {
            psi.actions[side].as_ref().map_or(end, |action| Level::At(action.y.clone()))
        };
        let (range, bottom) = (
            [edge(0, Level::Bottom), edge(1, Level::Top)],
            format!("- Q2R {}", Q(&ceiling.bottom)),
        );
        let [residual, by_residual] = self.residual(Bound::Ceiling, &range);
        let above = Sum::simple("the_psi", &range, 0, "1", &bottom).proof();
        let paying = Sum::simple(
            "(Last (Line 0 0))",
            &range,
            0,
            "0",
            &format!("Statement.holding x {bottom}"),
        )
        .proof();
        let unpack = if psi.actions.iter().any(Option::is_some) { "[X Between]" } else { "X" };
        let mut clauses = vec![
            Self::smoothness(Bound::Ceiling),
            [
                format!(
                    "(forall x, waits x -> bottom <= psi x /\\ bottom <= holding x /\\ {residual})"
                ),
                format!(
                    "intros x {unpack}. split; [{above}|]. split; [{paying}|].\n      {by_residual}."
                ),
            ],
        ];
        for (side, action) in Side::BOTH.into_iter().zip(&psi.actions) {
            clauses.extend(action.as_ref().map_or_else(
                || self.at_end(Bound::Ceiling, psi, side),
                |action| Self::action(ceiling, side, action),
            ));
        }
        clauses.extend(self.setting.start.as_ref().map(|start| {
            let claim = match psi.acting(start) {
                Some((side, _)) => {
                    let (way, beyond) = (way(side), if side == Side::Left { "<" } else { ">" });
                    format!("(state start /\\ start {beyond} {way}_y) /\\ move_{way} start {way}_z + psi {way}_z <= upper")
                }
                None => format!("(state start{}) /\\ psi start <= upper", between(psi, "start")),
            };
            [claim, "split; [locate|by_values].".into()]
        }));
        clauses
    }
}

/// That a level lies between the band's triggers.
pub fn between(psi: &Function, x: &str) -> String {
    let bounds = [format!(" /\\ up_y <= {x}"), format!(" /\\ {x} <= down_y")];
    bounds
        .into_iter()
        .zip(&psi.actions)
        .filter_map(|(bound, action)| action.as_ref().map(|_| bound))
        .collect()
}
