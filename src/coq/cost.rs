//! The text that states and proves the optimum's cost.

use rug::Rational;

use super::ceiling::Ceiling;
use super::floor::Floor;
use super::formula::Q;
use super::phrases::{Part, Values, fill, rewrites, strips};
use super::problem::{Problem, with_level, with_pair};
use super::rim::Rim;
use super::spelling::{Speller, number};
use super::split::SIZE;
use super::sweep::Level;
use super::tails::Far;
use super::verdict::Claim;
use super::{Found, Refusal};
use crate::statement::{Ast, Statement};

const BOX: &str = include_str!("text/box.v.in");
const LEMMA: &str = include_str!("text/lemma.v.in");
const SPLIT: &str = include_str!("text/split.v.in");
const WITNESS: &str = include_str!("text/witness.v.in");
const PROOF: &str = include_str!("text/proof.v.in");

/// How a file speaks of one kind of problem.
struct Phrasing {
    template: &'static str,
    library: &'static [&'static str],
    /// The statement's names for the running payment, and for that of an action.
    payments: [&'static str; 2],
    /// The problem that is checked, what that needs unfolded, and the claims from those of the checker.
    problem: &'static str,
    unfolded: &'static str,
    conclusion: &'static str,
}

const ORDERING: Phrasing = Phrasing {
    template: include_str!("text/ordering.v.in"),
    library: &["Bounds"],
    payments: ["holding", "ordering"],
    problem: "stated",
    unfolded: "",
    conclusion: "conj posed (conj every this)",
};

const HARVEST: Phrasing = Phrasing {
    template: include_str!("text/harvest.v.in"),
    library: &["Bounds", "Mirror"],
    payments: ["running", "reward"],
    problem: "mirror stated",
    unfolded: " mirror Rbar_opp",
    conclusion: "harvest_correct stated posed every this",
};

/// A witness for the cost.
pub struct Cost<'a> {
    pub statement: &'a Statement,
    pub found: Found,
    pub problem: Problem,
    pub far: Far,
    pub floor: Floor,
    pub ceiling: Ceiling,
}

impl Cost<'_> {
    /// A level or a cost in the model's own terms.
    fn oriented(&self, value: &Rational) -> String {
        number(&if self.problem.source.is_harvest { -value.clone() } else { value.clone() })
    }

    /// What Lemma 1 shows at the left end: each proposition, with its proof.
    fn at_a(&self) -> Vec<[String; 2]> {
        let absorbing = self.floor.near.absorbing.iter().map(|level| {
            let proof = format!("apply (absorbing_correct m _ reading {}); run", Q(level));
            ["near_a (fun x => lower <= holding x)".into(), proof]
        });
        let reflecting = self.floor.near.reflecting.iter().map(|level| {
            let rule = "eapply (reflecting_correct m the_witness _ reading)";
            let proof = format!("{rule} with (l := {}); [spell_out; read|run]", Q(level));
            ["near_a (fun x => 0 <= phi' x + reflection)".into(), proof]
        });
        absorbing.chain(reflecting).collect()
    }

    /// All that a file says and proves of the cost, and of the box if there is one.
    pub fn part(&self, rim: Option<&Rim>) -> Result<Part, Refusal> {
        let (source, is_harvest) = (&self.problem.source, self.problem.source.is_harvest);
        let kind = if is_harvest { HARVEST } else { ORDERING };
        let names = ["allowed", "lower", "upper", "z0", kind.payments[0]].into_iter();
        let names = names.chain(self.floor.top.as_ref().map(|_| "reflection"));
        let mut values = vec![
            (
                "NAMES",
                names.fold("$PROCESS$".into(), |all, name| format!("{all} Statement.{name}")),
            ),
            ("RATE", kind.payments[0].into()),
            ("ACTION", kind.payments[1].into()),
            ("PROBLEM", kind.problem.into()),
            ("IMPORT", kind.library.join(" ")),
            ("MIRROR", kind.unfolded.into()),
            ("CONCLUSION", kind.conclusion.into()),
            ("REWRITES", rewrites(self.statement, &source.split, is_harvest, "same_value")?),
            (
                "BOX",
                rim.map_or(String::new(), |rim| {
                    format!("Definition the_box := {}.\n", rim.witness)
                }),
            ),
        ];
        values.extend(self.parts());
        let [witness, steps] = [WITNESS, PROOF].map(|template| fill(template, &values));
        Ok(Part {
            template: kind.template,
            values: self.definitions()?,
            names: kind.payments.into_iter().chain(["allowed"]).map(String::from).collect(),
            base: self.ceiling.y.clone() * if is_harvest { -1 } else { 1 },
            library: kind.library,
            prelude: self.split()?,
            witness,
            steps: steps + if rim.is_some() { BOX } else { "" },
            claims: self.claims(),
        })
    }

    /// What the statement says of the costs and of the optimum.
    fn definitions(&self) -> Result<Values, Refusal> {
        let (problem, source) = (&self.problem, &self.problem.source);
        let (constants, _) = Speller::new(&self.statement.parameters, "")?;
        let speller = with_pair(&with_level(&constants, &["x"], "x", false), false);
        let text = |ast: &Ast| speller.spell(ast).map(|spelt| spelt.text);
        let restart = problem.target.as_ref().map(|z| format!("z = {}", self.oriented(z)));
        let allowed: Vec<String> = source.action.allowed.iter().cloned().chain(restart).collect();
        let names = if source.is_harvest { ["b", "a"] } else { ["a", "b"] };
        let ends = names.iter().zip(problem.closed).filter(|(_, closed)| *closed);
        let mut bounds = [&problem.lower, &problem.upper].map(|bound| self.oriented(bound));
        bounds.rotate_left(usize::from(source.is_harvest));
        let [lower, upper] = bounds;
        let at_a: Vec<String> = self.at_a().into_iter().map(|[claim, _]| claim).collect();
        let at_a = if at_a.is_empty() { "True".into() } else { at_a.join(" /\\ ") };
        let lemma = fill(LEMMA, &[("AT_A", at_a), ("REFLECTION", text(&source.reflection)?)]);
        Ok(vec![
            ("RATE", text(&source.rate)?),
            ("ACTION", text(&source.action.finite)?),
            ("ALLOWED", if allowed.is_empty() { "True".into() } else { allowed.join(" /\\ ") }),
            ("ENDS", ends.map(|(name, _)| format!(" \\/ Finite x = {name}")).collect()),
            ("LOWER", lower),
            ("UPPER", upper),
            ("Z", self.oriented(&self.ceiling.z)),
            ("LEMMA", if self.floor.top.is_some() { lemma } else { String::new() }),
        ])
    }

    fn parts(&self) -> Values {
        let (Self { problem, far, floor, ceiling, .. }, near) = (self, &self.floor.near);
        let left = floor.phi.continued_left(&near.floor.rise(&near.tail));
        let right = floor.phi.continued_right(&far.floor.rise(&far.tail));
        let psi_right = ceiling.psi.continued_right(&far.barrier.rise(&far.tail));
        vec![
            ("PHI", floor.phi.text([Some(&left), Some(&right)])),
            ("PSI", ceiling.psi.text([None, Some(&psi_right)])),
            ("BREAKS", problem.coefficients.to_string()),
            ("STRIPS", strips(&floor.strips)),
            ("PIVOT", Q(&ceiling.pivot).to_string()),
            ("FAR", Q(&far.tail.edge).to_string()),
            ("BARRIER", far.barrier.formula(&far.tail).to_string()),
            ("WEIGHT", Q(&far.weight).to_string()),
            ("FADE", format!("({}, {})", Q(&far.fade[0]), Q(&far.fade[1]))),
            ("DOMAIN", problem.domain.to_string()),
            ("CLOSED", format!("{} {}", problem.closed[0], problem.closed[1])),
            ("POLICY", format!("{} {}", Q(&ceiling.y), Q(&ceiling.z))),
            (
                "TARGETS",
                format!(
                    "{} {}",
                    floor.lowest_target,
                    problem.target.clone().map_or(Level::Top, Level::At)
                ),
            ),
        ]
    }

    /// The three parts of the ordering cost.
    fn split(&self) -> Result<String, Refusal> {
        let (split, mirrored) = (&self.problem.source.split, self.problem.source.is_harvest);
        let (constants, _) = Speller::new(&self.statement.parameters, "Statement.")?;
        let speller =
            with_level(&with_level(&constants, &["z"], "x", mirrored), &[SIZE], "x", false);
        let [setup, price, tariff] =
            [&split.setup, &split.price, &split.tariff].map(|ast| speller.spell(ast));
        Ok(fill(SPLIT, &[("SETUP", setup?.text), ("PRICE", price?.text), ("TARIFF", tariff?.text)]))
    }

    fn claims(&self) -> Vec<Claim> {
        let mut claims = vec![
            ("well_posed", "exact (proj1 bounds).".into()),
            ("every_pair", "exact (proj1 (proj2 bounds)).".into()),
            ("this_pair", "exact (proj2 (proj2 bounds)).".into()),
        ];
        if let Some(top) = &self.floor.top {
            let proofs: Vec<String> = self.at_a().into_iter().map(|[_, proof]| proof).collect();
            let at_a = match &proofs[..] {
                [] => "exact I".into(),
                [only] => only.clone(),
                both => format!("split; [{}]", both.join("\n    |")),
            };
            let rule = format!("verified_correct m _ _ reading checked {} Statement.at_a", Q(top));
            claims.push(("lemma_1", format!("apply ({rule}); [run|].\n    {at_a}.")));
        }
        claims.into_iter().map(|(name, proof)| Claim { name, holds: true, proof }).collect()
    }
}
