//! The text that states and proves a floor and a ceiling.

use rug::Rational;

use super::clauses::{Clause, Writer, between, way};
use super::function::Function;
use super::setting::{Action, Rule, Setting};
use super::witness::{self, Ceiling, Floor};
use crate::Report;
use crate::coq::Refusal;
use crate::coq::domain::Side;
use crate::coq::formula::Q;
use crate::coq::phrases::{Part, Values, fill};
use crate::coq::problem::{with_level, with_pair};
use crate::coq::spelling::{Speller, number};
use crate::coq::verdict::Claim;
use crate::expr::Deadline;
use crate::statement::{Ast, Band, Ruin, Terms};

const STATEMENT: &str = include_str!("../text/band.v.in");
const WITNESS: &str = include_str!("../text/band-witness.v.in");

impl Writer<'_> {
    /// Each constant and cost beyond the coefficients: its name, its arguments and its body.
    fn definitions(
        &self,
        band: &Band,
        floor: &Floor,
        ceiling: &Ceiling,
    ) -> Result<Vec<[String; 3]>, Refusal> {
        let (setting, (constants, _)) =
            (self.setting, Speller::new(&self.statement.parameters, "")?);
        let speller = with_pair(&constants, false);
        let mut all = Vec::new();
        let mut add =
            |name: &str, head: &str, body: String| all.push([name.into(), head.into(), body]);
        for (side, moves) in Side::BOTH.into_iter().zip(&setting.moves) {
            if let Some(moves) = moves {
                add(&format!("move_{}", way(side)), "(y z : R)", speller.spell(&moves.cost)?.text);
            }
        }
        let reflects = setting.ends[0].rules.iter().any(|rule| matches!(rule, Rule::Reflects(_)));
        let stops = matches!(setting.ends[0].rules[..], [Rule::Stops(_)]);
        let ruin = match &band.ruin {
            Some(Ruin::Finite(payment)) if stops => Some(band.as_cost(payment)),
            _ => None,
        };
        let start =
            setting.start.clone().map(|start| band.start.clone().unwrap_or(Ast::Number(start)));
        for (name, constant) in [
            ("restart", band.restart.clone()),
            ("reflection", reflects.then(|| band.reflection.clone().unwrap_or(0.into()))),
            ("ruin_cost", ruin),
            ("discount_rate", band.discount_rate.clone().filter(|_| self.is_discounted())),
            ("start", start),
            ("base_price", floor.payment.as_ref().map(|_| Ast::Number(setting.base.clone()))),
        ] {
            if let Some(constant) = constant {
                add(name, ": R", speller.spell(&constant)?.text);
            }
        }
        add("lower", ": R", number(&setting.lower));
        add("upper", ": R", number(&setting.upper));
        for (side, action) in Side::BOTH.into_iter().zip(&ceiling.psi.actions) {
            if let Some(Action { y, z }) = action {
                let is_fixed = side == Side::Right && band.restart.is_some();
                add(&format!("{}_y", way(side)), ": R", number(y));
                add(
                    &format!("{}_z", way(side)),
                    ": R",
                    if is_fixed { "restart".into() } else { number(z) },
                );
            }
        }
        Ok(all)
    }
}

/// The conjunction of the clauses, and the claim that some spline and `bound` meet them. A clause that is
/// itself a conjunction comes last, or is in brackets.
fn conjunction(
    name: &'static str,
    spline: &str,
    bound: &Rational,
    clauses: &[Clause],
) -> (String, Claim) {
    let claims: Vec<&str> = clauses.iter().map(|[claim, _]| claim.as_str()).collect();
    let steps: Vec<String> = clauses.iter().map(|[_, proof]| format!("{{ {proof} }}")).collect();
    let (last, rest) = steps.split_last().map_or(("", &steps[..]), |(last, rest)| (last, rest));
    let steps: String = rest.iter().map(|step| format!("\n    split. {step}")).collect();
    let values = [0, 1, 2].map(|order| format!("(spline_value {order} {spline})")).join(", ");
    let proof = format!("exists {values}, (Q2R {}).{steps}\n    {last}", Q(bound));
    (claims.join(" /\\\n  "), Claim { name, holds: true, proof })
}

/// All that a file says and proves of the least cost.
pub fn part(report: &Report, band: &Band, deadline: &Deadline) -> Result<Part, Refusal> {
    let (statement, setting) = (report.model().statement(), &Setting::new(report, band, deadline)?);
    let (floor, ceiling) = (witness::floor(setting)?, witness::ceiling(setting)?);
    let writer = Writer { statement, setting };
    let (floor_text, every_policy) =
        conjunction("every_policy", "the_phi", &floor.top, &writer.floor(&floor)?);
    let (ceiling_text, this_band) =
        conjunction("this_band", "the_psi", &ceiling.bottom, &writer.ceiling(&ceiling));
    let proof = format!(
        "refine (posed_correct _ _ _ _ the_states {} _ _ _ _ _ _ _ _ _ _); [reads|reads|reads|run].",
        setting.coefficients
    );

    let (constants, _) = Speller::new(&statement.parameters, "")?;
    let holding = band.running.as_ref().map_or(0.into(), |rate| band.as_cost(rate));
    let definitions = writer.definitions(band, &floor, &ceiling)?;
    let states = ["a", "b"].into_iter().zip(&setting.ends).filter(|(_, end)| end.level.is_some());
    let choice = |test: bool, yes: &str, no: &str| if test { yes } else { no }.to_owned();
    let rewards = "\n    Rewards count as negative costs, so the greatest reward lies between - upper and - lower.";
    let values: Values = vec![
        (
            "CRITERION",
            choice(
                writer.is_discounted(),
                "discounted cost, from [start],",
                "long-run average cost",
            ),
        ),
        ("REWARDS", choice(band.terms == Terms::Rewards, rewards, "")),
        ("RATE", with_level(&constants, &["x"], "x", false).spell(&holding)?.text),
        (
            "DEFINITIONS",
            definitions
                .iter()
                .map(|[name, head, body]| format!("Definition {name} {head} := {body}.\n"))
                .collect(),
        ),
        ("ENDS", states.map(|(name, _)| format!(" \\/ Finite x = {name}")).collect()),
        ("ROLES", format!("a {};\n    b {}", setting.ends[0].role(), setting.ends[1].role())),
        ("DISCOUNT", choice(writer.is_discounted(), " - discount_rate * f x", "")),
        ("FLOOR_LEMMAS", choice(floor.payment.is_some(), "Lemmas 1 and 2", "Lemma 1")),
        ("FLOOR", floor_text),
        ("WAITS", between(&ceiling.psi, "x")),
        ("CEILING", ceiling_text),
    ];
    let spline = |function: &Function| {
        function
            .spline
            .text(Side::BOTH.map(|side| function.tail(side)).each_ref().map(Option::as_ref))
    };
    let witness = [
        ("DOMAIN", setting.domain.to_string()),
        ("CLOSED", setting.ends.each_ref().map(|end| end.level.is_some().to_string()).join(" ")),
        ("SHAPE", spline(&floor.phi)),
        ("HEIGHT", Q(&floor.phi.height).to_string()),
        ("PSI", format!("lifted {} ({})", Q(&ceiling.psi.height), spline(&ceiling.psi))),
    ];
    Ok(Part {
        template: STATEMENT,
        values,
        names: definitions.into_iter().map(|[name, ..]| name).chain(["holding".into()]).collect(),
        base: setting.domain.centre.clone(),
        library: &["Bands"],
        prelude: String::new(),
        witness: fill(WITNESS, &witness),
        steps: String::new(),
        claims: vec![Claim { name: "coefficients", holds: true, proof }, every_policy, this_band],
    })
}
