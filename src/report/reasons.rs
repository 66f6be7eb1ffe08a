//! The kernel's reasons, in words and as stable codes.

use rug::Rational;

use super::advice;
use crate::expr::{Expr, Var};
use crate::kernel::basis::clause::{Clause, Equation, Subject};
use crate::kernel::basis::enclosure::Enclosure;
use crate::kernel::basis::reason::{Cause, Place, Quote, Reason};
use crate::kernel::basis::ruling::{Ruling, Status, Values};
use crate::model::{Claim, Model};
use crate::number::{Big, Float, Interval, decimal};
use crate::words::{Words, clauses};

/// The longest formula that is quoted, and the longest that is given for a level.
const QUOTE_LENGTH: usize = 70;
const LEVEL_LENGTH: usize = 24;

impl std::fmt::Display for Expr {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.to_ast().fmt(out)
    }
}

/// The clause, and unless it holds, the cause.
pub fn code(reason: &Reason) -> String {
    let cause = match reason.cause {
        Cause::Holds => "",
        Cause::Fails => ".fails",
        Cause::OutOfTime => ".out_of_time",
        Cause::Sign => ".sign",
        Cause::Ranges => ".ranges",
        Cause::Expansion => ".expansion",
        Cause::Precision => ".precision",
        Cause::NoRule => ".no_rule",
        Cause::NoWitness => ".no_witness",
        Cause::BadWitness => ".bad_witness",
    };
    format!("{}{cause}", clauses::text(reason.clause).code)
}

fn subject(subject: Subject, words: &Words) -> &'static str {
    match subject {
        Subject::Drift => "the drift",
        Subject::Variance => "the variance",
        Subject::Holding => words.holding,
        Subject::Ordering => words.ordering,
        Subject::Diagonal => words.diagonal,
        Subject::Formula => "the formula",
        Subject::VarianceTimesFormula => "the variance times the formula",
    }
}

fn equation(equation: Equation) -> &'static str {
    match equation {
        Equation::ScaleDensity => "(log s)' = -2 mu/sigma^2",
        Equation::SpeedDensity => "sigma^2 s m = 1",
        Equation::Integral => "derivative = density",
        Equation::Zeta => "A zeta = -1",
        Equation::G0 => "A g0 = -c0",
        Equation::Slope => "sigma^2 w'/2 + mu w + f = 0",
        Equation::GammaFactor => "the equation of a gamma function's factor",
        Equation::GAbove => "AG + c0 = F* above y*",
        Equation::GBelow => "G(x) = c1(x, z*) + G(z*) up to y*",
    }
}

/// `text` with each stretch from `open` to `close` replaced by what `choose` makes of its inside.
fn rewritten(text: &str, [open, close]: [&str; 2], choose: impl Fn(&str) -> &str) -> String {
    let (mut done, mut left) = (String::new(), text);
    while let Some((before, (inside, after))) =
        left.split_once(open).and_then(|(before, rest)| Some((before, rest.split_once(close)?)))
    {
        done.extend([before, choose(inside)]);
        left = after;
    }
    done + left
}

/// The fewest digits, from `least` on, at which the two ends of a range differ.
fn telling_digits(range: &Interval<Big>, least: usize) -> usize {
    let shared = range.magnitude().div(&range.width()).approx().log10();
    if shared.is_finite() { least.max(shared.min(40.0) as usize + 2) } else { least }
}

/// Words reasons for one model.
pub struct Wording<'a> {
    words: &'static Words,
    digits: u32,
    model: &'a Model,
}

impl<'a> Wording<'a> {
    pub fn new(model: &'a Model, digits: u32) -> Self {
        Self { words: model.words(), digits, model }
    }

    fn exactly(&self, quote: &Quote, length: usize) -> Option<String> {
        let formula = || Some(self.model.spelling().formula(quote.formula.as_ref()?).to_string());
        quote
            .number
            .as_ref()
            .map(decimal::exact)
            .or_else(formula)
            .filter(|text| text.len() <= length)
    }

    fn level(&self, quote: &Quote, digits: usize) -> String {
        let about = |range: &Interval<Big>| match range.is_finite() {
            true => format!(
                "about {}",
                decimal::text(&range.mid().to_mpfr(), digits, rug::float::Round::Nearest)
            ),
            false => "a level out of range".to_owned(),
        };
        self.exactly(quote, LEVEL_LENGTH)
            .or_else(|| quote.range.as_ref().map(about))
            .unwrap_or_default()
    }

    fn quote(&self, quote: &Quote) -> Option<String> {
        let within = |range: &Interval<Big>| format!("in {}", bracketed(range, 6));
        match (&quote.formula, &quote.range) {
            (None, Some(range)) if quote.number.is_none() => Some(within(range)),
            (_, Some(_)) => Some(self.level(quote, 6)),
            (_, None) => self.exactly(quote, QUOTE_LENGTH),
        }
    }

    fn variable(&self, var: Var) -> &'static str {
        match var {
            Var::X => "x",
            Var::Y => "y",
            Var::Z => "z",
            Var::Size => self.words.size,
        }
    }

    /// Where, as the end of a sentence.
    fn place(&self, place: &Place) -> String {
        match place {
            Place::Unplaced | Place::Value(_) => String::new(),
            Place::End(side) => format!(" at the {} end", side.name()),
            Place::At(var, ends) if ends[0] == ends[1] => {
                format!(" at {} = {}", self.variable(*var), self.level(&ends[0], 6))
            }
            Place::At(var, ends) => {
                format!(" at some {} in {}", self.variable(*var), bracketed(&hull(&ends[..]), 7))
            }
            Place::Between(var, ends) => {
                let finite: Vec<Quote> = ends.iter().flatten().cloned().collect();
                let digits = if finite.len() == 2 { telling_digits(&hull(&finite), 6) } else { 6 };
                let end = |index: usize, infinite: &str| {
                    ends[index]
                        .as_ref()
                        .map_or_else(|| infinite.to_owned(), |end| self.level(end, digits))
                };
                match [end(0, "-inf"), end(1, "inf")] {
                    [from, to] if from == to => format!(
                        " for {} near {}",
                        self.variable(*var),
                        from.trim_start_matches("about ")
                    ),
                    [from, to] => format!(" for {} in ({from}, {to})", self.variable(*var)),
                }
            }
            Place::Levels(levels) if let [from, to] = &levels[..] => {
                format!(" between {} and {}", self.level(from, 6), self.level(to, 6))
            }
            Place::Levels(levels) => {
                let levels: Vec<String> = levels.iter().map(|level| self.level(level, 6)).collect();
                format!(" at w, x, y, z = {}", levels.join(", "))
            }
            Place::Pairs(levels) => {
                format!(
                    " with y in {} and z in {}",
                    bracketed(&levels[0], 7),
                    bracketed(&levels[1], 7)
                )
            }
        }
    }

    /// A clause's text with its placeholders filled, and its place added unless it names the end.
    fn filled(&self, text: &str, reason: &Reason) -> String {
        let quote = reason.quote.as_ref().and_then(|quote| self.quote(quote));
        let end = if let Place::End(side) = reason.place { Some(side.name()) } else { None };
        let is_placed = text.contains("{end}") && end.is_some() || reason.cause == Cause::Holds;
        let mut text = rewritten(text, ["[[", "]]"], |inside| {
            let (wanted, otherwise) = inside.split_once("//").unwrap_or((inside, ""));
            let is_known = if wanted.contains("{end}") { end.is_some() } else { quote.is_some() };
            if is_known { wanted } else { otherwise }
        });
        text = match reason.clause {
            Clause::Defined(which, hazard) => text
                .replace("{subject}", subject(which, self.words))
                .replace("{hazard}", hazard.name()),
            Clause::Continuous(which) => text.replace("{subject}", subject(which, self.words)),
            Clause::Identity(which) | Clause::IsFunction(which) => {
                text.replace("{equation}", equation(which))
            }
            Clause::IsOptimal(claim) | Clause::IsEnd(claim) => text.replace(
                "{claim}",
                match claim {
                    Claim::Y => "y*",
                    Claim::Z => "z*",
                    _ => "F*",
                },
            ),
            _ => text,
        };
        if text.contains('{') {
            text = text.replace("{end}", end.unwrap_or("nearer"));
            text = text.replace("{quote}", &quote.unwrap_or_default());
        }
        if is_placed { text } else { text + self.place(&reason.place).as_str() }
    }

    pub fn reason(&self, reason: &Reason) -> String {
        let words = (self.words.clause)(reason.clause, clauses::text(reason.clause));
        match reason.cause {
            Cause::Holds => self.filled(words.claim, reason),
            Cause::Fails => self.filled(words.failure, reason),
            _ => {
                let text = format!(
                    "could not show that {}: {}",
                    self.filled(words.claim, reason),
                    advice::on_open(reason, &words, self.model, self.digits)
                );
                text.trim_end_matches([':', ' ']).to_owned()
            }
        }
    }

    /// A ruling's reason, with the values of the parameters that it speaks of.
    pub fn ruling(&self, ruling: &Ruling) -> String {
        let Ruling { reason, values, .. } = ruling;
        let lead = match (ruling.status(), reason.cause, reason.clause) {
            (Status::NotApplicable, _, Clause::Defined(..) | Clause::VariancePositive) => {
                "the model breaks down inside its domain: ".to_owned()
            }
            (Status::NotApplicable, _, Clause::ZetaFinite | Clause::G0Finite) => {
                format!("{} is undefined: ", self.words.rate)
            }
            (Status::Undecided, Cause::Fails, clause) if clause != Clause::MinimiserIsKnown => {
                "not examined further, as ".to_owned()
            }
            _ => String::new(),
        };
        let text = lead + self.reason(reason).as_str();
        match values {
            Values::Given => text,
            Values::All => format!("for all values in the ranges: {text}"),
            Values::EachBox(count) => {
                format!(
                    "for all values in the ranges: proved on each of {count} boxes that cover them"
                )
            }
            Values::OneBox(bounds) => format!("for {}: {text}", self.bounds(bounds)),
        }
    }

    fn bounds(&self, bounds: &[(String, [Rational; 2])]) -> String {
        let range = |(name, bounds): &(String, [Rational; 2])| {
            let (lo, hi) = decimal::inward(bounds);
            format!("{} in [{lo}, {hi}]", self.model.spelling().name(name))
        };
        bounds.iter().map(range).collect::<Vec<_>>().join(", ")
    }

    /// The levels at which a refutation was checked.
    pub fn witness(&self, ruling: &Ruling) -> Vec<Enclosure> {
        match &ruling.reason.place {
            _ if ruling.status() != Status::Refuted => Vec::new(),
            Place::At(_, ends) if ends[0] == ends[1] => vec![point(&ends[0])],
            Place::At(_, ends) => vec![Enclosure::of(&hull(&ends[..]), 15)],
            Place::Levels(levels) => levels.iter().map(point).collect(),
            Place::Pairs(levels) => levels.iter().map(|level| Enclosure::of(level, 15)).collect(),
            Place::Value(truth) => vec![Enclosure::showing(truth, self.digits)],
            Place::Unplaced | Place::End(_) | Place::Between(..) => Vec::new(),
        }
    }
}

fn hull(quotes: &[Quote]) -> Interval<Big> {
    let ranges = quotes.iter().map(|quote| quote.range.clone().unwrap_or_else(Interval::entire));
    ranges.reduce(|a, b| a.hull(&b)).unwrap_or_else(Interval::entire)
}

fn bracketed(range: &Interval<Big>, digits: usize) -> String {
    let Enclosure(lo, hi) = Enclosure::of(range, digits);
    format!("[{lo}, {hi}]")
}

/// A level, exactly where it is a short decimal.
fn point(level: &Quote) -> Enclosure {
    match level.number.as_ref().map(decimal::exact).filter(|text| !text.contains('/')) {
        Some(text) => Enclosure(text.clone(), text),
        None => Enclosure::of(&hull(std::slice::from_ref(level)), 15),
    }
}
