//! The name of every function, in each dialect. `docs/model-file.md` lists them all.

use super::Function;
use super::calls::Builtin::{self, Defined, Plain};
use super::special::Part;

/// A parameter with one of these names may not stand right before a bracket.
pub const RESERVED: [&str; 16] = [
    "exp", "log", "ln", "sqrt", "abs", "min", "max", "sin", "cos", "tanh", "sinh", "cosh", "atan",
    "erf", "erfc", "if",
];

/// What `mod` and `%` mean.
pub const REMAINDER: &str = "u - v*floor(u/v)";

/// The spellings of a function, in lower case with the usual one first, and what they mean.
type Entry = (&'static str, Builtin);

/// These win over a product of names: `exp` is never e times x times p.
const PRIMARY: &[Entry] = &[
    ("exp", Plain(Function::Exp)),
    ("log ln log_e", Plain(Function::Log)),
    ("log10 log_10", Builtin::LogBase(10)),
    ("log2 log_2", Builtin::LogBase(2)),
    ("log1p", Builtin::Log1p),
    ("expm1", Builtin::Expm1),
    ("sqrt", Plain(Function::Sqrt)),
    ("square", Builtin::Square),
    ("pow power", Builtin::Power),
    ("rational fraction", Builtin::Ratio),
    ("abs fabs absolute realabs", Plain(Function::Abs)),
    ("min minimum fmin pmin", Builtin::Min),
    ("max maximum fmax pmax", Builtin::Max),
    ("clip clamp", Builtin::Clip),
    ("ramp", Builtin::Ramp),
    ("if where ifelse if_else", Builtin::If),
    ("piecewise which", Builtin::Piecewise),
    ("select", Builtin::Select),
    ("boole", Builtin::Indicator),
    ("heaviside", Builtin::Heaviside),
    ("heavisidetheta", Builtin::HeavisideTheta),
    ("unitstep", Builtin::UnitStep),
    ("and logical_and", Builtin::All),
    ("or logical_or", Builtin::Any),
    ("erf", Plain(Function::Erf)),
    ("erfc", Plain(Function::Erfc)),
    ("sin", Plain(Function::Sin)),
    ("cos", Plain(Function::Cos)),
    ("atan arctan", Plain(Function::Atan)),
    ("sinh", Plain(Function::Sinh)),
    ("cosh", Plain(Function::Cosh)),
    ("tanh", Plain(Function::Tanh)),
    ("float float64 mpf", Builtin::Identity),
    ("integer", Builtin::Integer),
];

/// These apply only to a word that is no parameter and no product of names, so a new entry
/// gives no stored model another meaning. Each definition has the function's own domain.
const SECONDARY: &[Entry] = &[
    ("tan", Defined("sin(u)/cos(u)")),
    ("cot", Defined("cos(u)/sin(u)")),
    ("sec", Defined("1/cos(u)")),
    ("csc cosec", Defined("1/sin(u)")),
    ("asin arcsin", Defined("2*atan(u/(1 + sqrt(1 - u^2)))")),
    ("acos arccos", Defined("pi/2 - asin(u)")),
    ("acot arccot", Builtin::Arccotangent),
    ("asec arcsec", Defined("acos(1/u)")),
    ("acsc arccsc", Defined("asin(1/u)")),
    (
        "atan2 arctan2",
        Defined(
            "if(v > 0, atan(u/v), if(u > 0, pi/2 - atan(v/u), \
             if(u < 0, -pi/2 - atan(v/u), if(v < 0, pi, 0))))",
        ),
    ),
    ("coth", Defined("cosh(u)/sinh(u)")),
    ("sech", Defined("1/cosh(u)")),
    ("csch cosech", Defined("1/sinh(u)")),
    ("asinh arcsinh arsinh", Defined("log(u + sqrt(u^2 + 1))")),
    ("acosh arccosh arcosh", Defined("log(u + sqrt(u^2 - 1))")),
    ("atanh arctanh artanh", Defined("(log(1 + u) - log(1 - u))/2")),
    ("acoth arccoth arcoth", Defined("log((u + 1)/(u - 1))/2")),
    ("asech arcsech arsech", Defined("acosh(1/u)")),
    ("acsch arccsch arcsch", Defined("asinh(1/u)")),
    ("sign sgn signum realsign", Defined("if(u < 0, -1, if(u > 0, 1, 0))")),
    ("floor", Plain(Function::Floor)),
    ("ceil", Plain(Function::Ceil)),
    ("ceiling", Builtin::Ceiling),
    ("roundup", Builtin::RoundUp),
    ("eq", Builtin::Equal(true)),
    ("ne", Builtin::Equal(false)),
    ("not", Builtin::Not),
    ("ite", Builtin::Ite),
    ("trunc fix integerpart", Defined("if(u < 0, ceil(u), floor(u))")),
    ("mod", Defined(REMAINDER)),
    ("cbrt cuberoot", Defined("if(u < 0, -(-u)^(1/3), u^(1/3))")),
    ("hypot", Defined("sqrt(u^2 + v^2)")),
    ("exp2", Defined("2^u")),
    ("relu", Builtin::Ramp),
    ("softplus log1pexp", Defined("log(1 + exp(u))")),
    ("sigmoid logistic expit plogis logisticsigmoid", Defined("1/(1 + exp(-u))")),
    ("logit qlogis", Defined("log(u) - log(1 - u)")),
    ("erfcx", Defined("exp(u^2)*erfc(u)")),
    ("normpdf dnorm npdf norm.pdf", Builtin::Normal(Part::Density)),
    ("normcdf pnorm ncdf ndtr norm.cdf", Builtin::Normal(Part::Below)),
    ("norm.sf", Builtin::Normal(Part::Above)),
    ("qnorm norminv ndtri norm.ppf norm.inv norm.s.inv normsinv", Builtin::Normal(Part::Quantile)),
    ("norm.isf", Builtin::Normal(Part::UpperQuantile)),
    ("norm.dist norm.s.dist", Builtin::NormalOrDensity),
    ("ppf", Builtin::OfDistribution(Part::Quantile)),
    ("isf", Builtin::OfDistribution(Part::UpperQuantile)),
    ("normaldistribution normal norm", Builtin::Distribution),
    ("pdf", Builtin::OfDistribution(Part::Density)),
    ("cdf", Builtin::OfDistribution(Part::Below)),
    ("survivalfunction ccdf sf", Builtin::OfDistribution(Part::Above)),
    ("gamma", Builtin::Gamma),
    ("factorial", Builtin::Factorial),
    ("interp", Builtin::Interp),
    ("interp1", Builtin::Interp1),
    ("expression quote return evaluate simplify sympify double array asarray", Builtin::Identity),
    ("ones_like", Defined("1")),
    ("zeros_like", Defined("0")),
    ("full_like", Defined("v")),
];

/// Well-known functions that formulas cannot use, with what to do instead.
const UNSUPPORTED: [(&str, &str); 4] = [
    ("round rint", "languages round a half differently; write floor(u + 1/2)"),
    ("sinc", "languages define it differently; write sin(u)/u or sin(pi*u)/(pi*u)"),
    ("erfinv erfcinv inverseerf", "write the normal quantile of a constant as qnorm(p)"),
    (
        "rand randn rnorm runif random normrnd norm.rvs",
        "a formula holds no random draw; the noise is `diffusion` under [process]",
    ),
];

fn find<T: Copy>(entries: &[(&str, T)], name: &str) -> Option<T> {
    let spells = |all: &str| all.split(' ').any(|known| known.eq_ignore_ascii_case(name));
    entries.iter().find(|(all, _)| spells(all)).map(|(_, meaning)| *meaning)
}

pub fn primary(name: &str) -> Option<Builtin> {
    find(PRIMARY, name)
}

pub fn secondary(name: &str) -> Option<Builtin> {
    find(SECONDARY, name)
}

pub fn is_function(name: &str) -> bool {
    primary(name).or_else(|| secondary(name)).is_some()
}

pub fn is_infinity(word: &str) -> bool {
    ["inf", "infty", "infinity", "oo"].iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// The advice for a well-known function that formulas cannot use.
pub fn unsupported(name: &str) -> Option<&'static str> {
    find(&UNSUPPORTED, name)
}

/// The usual name of each function.
pub fn usual_names() -> impl Iterator<Item = &'static str> {
    PRIMARY.iter().chain(SECONDARY).filter_map(|(all, _)| all.split(' ').next())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_every_spelling_and_definition() {
        let manual = include_str!("../../docs/model-file.md");
        let section = manual.split("\n## ").find(|part| part.starts_with("Functions")).unwrap();
        let lower = section.to_lowercase();
        let lower = lower.replace("np.", "");
        let words: Vec<&str> = lower.split([' ', '`', '(', '[']).collect();
        for (all, meaning) in PRIMARY.iter().chain(SECONDARY) {
            all.split(' ').for_each(|name| assert!(words.contains(&name), "{name}"));
            if let Defined(definition) = meaning {
                assert!(section.contains(&format!("`{definition}`")), "{definition}");
            }
        }
    }
}
