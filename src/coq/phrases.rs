//! Pieces of Coq's text that several parts of a file share.

use rug::Rational;

use super::Refusal;
use super::floor::Strips;
use super::formula::Q;
use super::problem::{with_level, with_pair};
use super::spelling::Speller;
use super::split::{SIZE, Split};
use super::sweep::{Level, Stretch};
use super::verdict::Claim;
use crate::statement::Statement;

/// What to put for each name of a template.
pub type Values = Vec<(&'static str, String)>;

/// What a file says and proves beside the verdicts.
#[derive(Default)]
pub struct Part {
    /// Of the statement, with what it needs beyond the process.
    pub template: &'static str,
    pub values: Values,
    /// The statement's definitions that a proof may unfold, beyond the process and the parameters.
    pub names: Vec<String>,
    /// The level y0 of the statement.
    pub base: Rational,
    /// The files of the library that it needs, beyond those of the checker.
    pub library: &'static [&'static str],
    /// Definitions before the library, and after it. `$PROCESS$` stands for the other names.
    pub prelude: String,
    pub witness: String,
    /// The steps that its claims share.
    pub steps: String,
    pub claims: Vec<Claim>,
}

/// Replaces each `$NAME$`.
pub fn fill(template: &str, values: &[(&str, String)]) -> String {
    let parts = template.split('$').enumerate().map(|(index, part)| {
        let value = values.iter().find(|(name, _)| index % 2 == 1 && *name == part);
        value.map_or(part, |(_, value)| value)
    });
    parts.collect()
}

pub fn list(items: impl Iterator<Item = String>, separator: &str) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(separator))
}

/// A list of Coq's type `stretch * level`.
pub fn stretches(stretches: &[(Stretch, Level)]) -> String {
    let stretch = |(stretch, end): &(Stretch, Level)| match stretch {
        Stretch::Trough { peak, fall } => format!("(Trough {} {}, {end})", Q(peak), Q(fall)),
        Stretch::Rise(lift) => format!("(Rise {} {}, {end})", lift.formula, Q(&lift.bound)),
    };
    list(stretches.iter().map(stretch), ";\n     ")
}

/// A list of Coq's type `level * list size_line`.
pub fn strips(strips: &Strips) -> String {
    let strips = strips.iter().map(|(top, lines)| {
        let lines = lines.iter().map(|line| {
            let stretches = stretches(&line.stretches);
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

/// The steps that bring the ordering cost to the form of its three parts, each by `tactic`.
pub fn rewrites(
    statement: &Statement,
    split: &Split,
    mirrored: bool,
    tactic: &str,
) -> Result<String, Refusal> {
    let (constants, _) = Speller::new(&statement.parameters, "Statement.")?;
    let paired = with_level(&with_pair(&constants, mirrored), &[SIZE], "q", false);
    let mut steps = Vec::new();
    for [old, new] in &split.rewritten {
        steps.push([paired.spell(old)?.bracketed(), paired.spell(new)?.bracketed()]);
    }
    // A part must be replaced before any that lies inside it.
    steps.sort_by_key(|[old, _]| std::cmp::Reverse(old.len()));
    let steps =
        steps.iter().map(|[old, new]| format!("\n    try replace {old} with {new} by {tactic}."));
    Ok(steps.collect())
}
