//! The text of the file: the statement, the library, the witness, and the proof that joins them.

use rug::Rational;

use super::ceiling::Ceiling;
use super::floor::Floor;
use super::formula::Q;
use super::problem::{Problem, with_level, with_pair};
use super::spelling::{Speller, number};
use super::split::SIZE;
use super::sweep::{Level, Stretch};
use super::tails::Far;
use super::{Found, Refusal};
use crate::statement::{Ast, Statement};

macro_rules! library {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../proofs/coq/", $name, ".v")))),*] };
}

/// Each file comes after those that it needs.
const LIBRARY: [(&str, &str); 9] = library!(
    "Calculus",
    "Diffusion",
    "Formula",
    "Reify",
    "Enclosure",
    "Range",
    "Spline",
    "Pairs",
    "Bounds"
);
const MIRROR: [(&str, &str); 1] = library!("Mirror");

const ORDERING: &str = include_str!("text/ordering.v.in");
const HARVEST: &str = include_str!("text/harvest.v.in");
const LEMMA: &str = include_str!("text/lemma.v.in");
const SPLIT: &str = include_str!("text/split.v.in");
const NO_LEMMA: &str =
    "(** The report speaks of all policies. No function was found to show that here. *)\n";
const PROOF: &str = include_str!("text/proof.v.in");

/// Functions that Coq lacks. The statement defines those that it uses.
const FUNCTIONS: [(&str, &str); 3] = [
    ("power", "Definition power x p := if Rlt_dec 0 x then Rpower x p else 0.\n"),
    ("floor", "Definition floor x := IZR (Int_part x).\n"),
    ("ceil", "Definition ceil x := - IZR (Int_part (- x)).\n"),
];

/// Replaces each `$NAME$`.
fn fill(template: &str, values: &[(&str, String)]) -> String {
    let parts = template.split('$').enumerate().map(|(index, part)| {
        let value = values.iter().find(|(name, _)| index % 2 == 1 && *name == part);
        value.map_or(part, |(_, value)| value)
    });
    parts.collect()
}

fn list(items: impl Iterator<Item = String>, separator: &str) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(separator))
}

/// The library as one text. Its files become modules, so that each sees the names that it imports.
fn library(with_mirror: bool) -> String {
    let files = LIBRARY.iter().chain(&MIRROR[..usize::from(with_mirror)]);
    let modules = files.map(|(name, text)| {
        format!(
            "Module {name}.\n{}End {name}.\n",
            text.replace("From Stockproof Require Import", "Import")
        )
    });
    modules.collect::<Vec<_>>().join("\n")
}

struct Parts<'a> {
    statement: &'a Statement,
    found: &'a Found,
    problem: &'a Problem,
    far: &'a Far,
    floor: &'a Floor,
    ceiling: &'a Ceiling,
}

impl Parts<'_> {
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

    /// The part that a person reads, and the names that it gives to parameters and functions.
    fn claims(&self) -> Result<(String, Vec<String>), Refusal> {
        let (problem, source) = (self.problem, &self.problem.source);
        let (constants, parameters) = Speller::new(&self.statement.parameters, "")?;
        let speller = with_pair(&with_level(&constants, &["x"], "x", false), false);
        let text = |ast: &Ast| speller.spell(ast).map(|spelt| spelt.text);
        let end = |k: usize, infinite: &str| match &self.statement.domain[k] {
            Some(end) => speller.spell(end).map(|end| format!("Finite {}", end.bracketed())),
            None => Ok(infinite.to_owned()),
        };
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
        let lemma = match (&self.floor.top, self.found.beats_all_policies) {
            (Some(_), _) => lemma,
            (None, true) => NO_LEMMA.into(),
            (None, false) => String::new(),
        };
        let mut values = vec![
            (
                "PARAMETERS",
                parameters.iter().map(|[n, v]| format!("Definition {n} := {v}.\n")).collect(),
            ),
            ("A", end(0, "m_infty")?),
            ("B", end(1, "p_infty")?),
            ("DRIFT", text(&self.statement.drift)?),
            ("VARIANCE", text(&source.variance)?),
            ("RATE", text(&source.rate)?),
            ("ACTION", text(&source.action.finite)?),
            ("ALLOWED", if allowed.is_empty() { "True".into() } else { allowed.join(" /\\ ") }),
            ("ENDS", ends.map(|(name, _)| format!(" \\/ Finite x = {name}")).collect()),
            ("LOWER", lower),
            ("UPPER", upper),
            ("Y", self.oriented(&self.ceiling.y)),
            ("Z", self.oriented(&self.ceiling.z)),
            ("LEMMA", lemma),
        ];
        let is_used = |(name, _): &&(&str, &str)| {
            values.iter().any(|(_, text)| text.split([' ', '(']).any(|word| word == *name))
        };
        let (functions, definitions): (Vec<&str>, String) =
            FUNCTIONS.iter().filter(is_used).copied().unzip();
        values.push(("FUNCTIONS", definitions));
        let names = parameters
            .into_iter()
            .map(|[name, _]| name)
            .chain(functions.into_iter().map(String::from));
        Ok((fill(if source.is_harvest { HARVEST } else { ORDERING }, &values), names.collect()))
    }

    fn strips(&self) -> String {
        let stretch = |(stretch, end): &(Stretch, Level)| match stretch {
            Stretch::Trough { peak, fall } => format!("(Trough {} {}, {end})", Q(peak), Q(fall)),
            Stretch::Rise(lift) => format!("(Rise {} {}, {end})", lift.formula, Q(&lift.bound)),
        };
        let strips = self.floor.strips.iter().map(|(top, lines)| {
            let lines = lines.iter().map(|line| {
                let stretches = list(line.stretches.iter().map(stretch), ";\n     ");
                format!(
                    "\n  Build_size_line {} {} {}\n    {stretches}",
                    Q(&line.alpha),
                    Q(&line.beta),
                    line.largest
                )
            });
            format!("({top}, {})", list(lines, ";"))
        });
        list(strips, ";\n  ")
    }

    fn witness(&self) -> Vec<(&'static str, String)> {
        let (Self { problem, far, floor, ceiling, .. }, near) = (self, &self.floor.near);
        let left = floor.phi.continued_left(&near.floor.rise(&near.tail));
        let right = floor.phi.continued_right(&far.floor.rise(&far.tail));
        let psi_right = ceiling.psi.continued_right(&far.barrier.rise(&far.tail));
        let end = |k: usize, infinite| {
            problem.domain.ends[k].clone().map_or(infinite, Level::At).to_string()
        };
        vec![
            ("PHI", floor.phi.text(Some(&left), &right)),
            ("PSI", ceiling.psi.text(None, &psi_right)),
            ("STRIPS", self.strips()),
            ("PIVOT", Q(&ceiling.pivot).to_string()),
            ("FAR", Q(&far.tail.edge).to_string()),
            ("BARRIER", far.barrier.formula(&far.tail).to_string()),
            ("WEIGHT", Q(&far.weight).to_string()),
            ("FADE", format!("({}, {})", Q(&far.fade[0]), Q(&far.fade[1]))),
            (
                "DOMAIN",
                format!(
                    "{} {} {}",
                    end(0, Level::Bottom),
                    end(1, Level::Top),
                    Q(&problem.domain.centre)
                ),
            ),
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

    /// The steps that bring the ordering cost to the form of its three parts.
    fn rewrites(&self) -> Result<String, Refusal> {
        let (split, mirrored) = (&self.problem.source.split, self.problem.source.is_harvest);
        let (constants, _) = Speller::new(&self.statement.parameters, "Statement.")?;
        let paired = with_level(&with_pair(&constants, mirrored), &[SIZE], "q", false);
        let mut steps = Vec::new();
        for [old, new] in &split.rewritten {
            steps.push([paired.spell(old)?.bracketed(), paired.spell(new)?.bracketed()]);
        }
        // A part must be replaced before any that lies inside it.
        steps.sort_by_key(|[old, _]| std::cmp::Reverse(old.len()));
        let steps = steps
            .iter()
            .map(|[old, new]| format!("\n    try replace {old} with {new} by same_value."));
        Ok(steps.collect())
    }

    fn proof(&self, names: &[String]) -> Result<String, Refusal> {
        let (is_harvest, has_lemma) = (self.problem.source.is_harvest, self.floor.top.is_some());
        let costs = if is_harvest { ["running", "reward"] } else { ["holding", "ordering"] };
        let shared =
            ["a", "b", "drift", "variance", "allowed", "lower", "upper", "y0", "z0", costs[0]];
        let names =
            names.iter().map(String::as_str).chain(shared).chain(has_lemma.then_some("reflection"));
        let names: Vec<String> = names.map(|name| format!("Statement.{name}")).collect();
        let conclusion = match &self.floor.top {
            _ if is_harvest => "exact (harvest_correct stated posed every this).".into(),
            None => "exact (conj posed (conj every this)).".into(),
            Some(top) => {
                let proofs: Vec<String> = self.at_a().into_iter().map(|[_, proof]| proof).collect();
                let at_a = match &proofs[..] {
                    [] => "exact I".into(),
                    [only] => only.clone(),
                    both => format!("split; [{}]", both.join("\n    |")),
                };
                format!(
                    "refine (conj posed (conj every (conj this _))).\n  \
                     apply (verified_correct m _ _ reading checked {} Statement.at_a); [run|].\n  {at_a}.",
                    Q(top)
                )
            }
        };
        let mut values = vec![
            ("NAMES", names.join(" ")),
            ("RATE", costs[0].into()),
            ("ACTION", costs[1].into()),
            ("PROBLEM", if is_harvest { "mirror stated" } else { "stated" }.into()),
            ("IMPORT", if is_harvest { " Mirror" } else { "" }.into()),
            ("MIRROR", if is_harvest { " mirror Rbar_opp" } else { "" }.into()),
            ("LEMMA", if has_lemma { " /\\ Statement.lemma_1" } else { "" }.into()),
            ("CONCLUSION", conclusion),
        ];
        values.extend(self.witness().into_iter().chain([("REWRITES", self.rewrites()?)]));
        Ok(fill(PROOF, &values))
    }
}

pub fn write(
    statement: &Statement,
    found: &Found,
    problem: &Problem,
    far: &Far,
    floor: &Floor,
    ceiling: &Ceiling,
) -> Result<String, Refusal> {
    let parts = Parts { statement, found, problem, far, floor, ceiling };
    let (claims, names) = parts.claims()?;
    Ok([claims, parts.split()?, library(problem.source.is_harvest), parts.proof(&names)?]
        .join("\n"))
}
