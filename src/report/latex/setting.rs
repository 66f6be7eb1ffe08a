//! The hypotheses of the proposition: the equation, the ends, the payments and the criterion.

use crate::model::{Noise, Parameter};
use crate::report::findings::Class;
use crate::report::tex::letters::Letters;
use crate::report::tex::text::{displayed, listed};
use crate::report::{Report, kinds, summary};
use crate::syntax::{Ast, Function};

/// Parameters that are listed.
const PARAMETERS: usize = 100;
/// The most characters in a drift and a noise that are written into the equation itself.
const INLINE: usize = 56;

/// "Let the stock follow ... on (a, b)", and the coefficients that are too long to stand in that.
fn equation(letters: &Letters) -> (String, Vec<String>) {
    let statement = letters.model.statement();
    let level = letters.level();
    let [dt, dw] = [format!("d{}", letters.time), format!("dW_{{{}}}", letters.time)]
        .map(|d| d.replace(r"d\", r"d \"));
    let sigma = match &statement.noise {
        Noise::Diffusion(sigma) => sigma.clone(),
        Noise::Variance(variance) if *variance == Ast::from(1) => variance.clone(),
        Noise::Variance(variance) => Ast::Call(Function::Sqrt, Box::new(variance.clone())),
    };
    let both = [&statement.drift, &sigma];
    let is_short = both.iter().map(|ast| ast.to_string().len()).sum::<usize>() <= INLINE
        && !both.iter().flat_map(|ast| ast.nodes()).any(|(node, _)| matches!(node, Ast::If(..)));
    let (terms, definitions) = match is_short {
        true => ([letters.term(both[0], &dt), letters.term(both[1], &dw)], Vec::new()),
        false => {
            let [drift, noise] = [letters.free(&[r"\mu", "b"]), letters.free(&[r"\sigma", "v"])];
            let definitions = [(&drift, both[0]), (&noise, both[1])]
                .map(|(name, ast)| letters.formula(&format!("{name}(x) = "), ast, ""));
            (
                [format!(r"{drift}({level})\,{dt}"), format!(r"{noise}({level})\,{dw}")],
                definitions.into(),
            )
        }
    };
    let terms = &terms[usize::from(statement.drift == Ast::from(0))..];
    let end = |index: usize, [lead, infinite, tail]: [&str; 3]| match &statement.domain[index] {
        Some(end) => letters.formula(lead, end, tail),
        None => format!("${lead}{infinite}{tail}$"),
    };
    let text = format!(
        "Let the stock $X$ follow\n\\[ d{level} = {} \\]\non {} {}, where $W$ is a standard Brownian motion.\n",
        terms.join(" + ").replace("+ -", "- "),
        end(0, ["(", r"-\infty", ","]),
        end(1, ["", r"\infty", ")"]),
    );
    (text, definitions)
}

/// What happens at an end that the stock can reach.
fn behaviour(report: &Report) -> String {
    let statement = report.model.statement();
    let sentence = |(index, side): (usize, &str)| {
        let parts = report.facts.parts.iter().map(|part| part.classes[index]);
        let classes: Vec<Class> = parts.chain([report.facts.ends[index].class]).collect();
        let regular =
            if index == 0 && statement.sticky { "is sticky" } else { "reflects the stock" };
        let stops = index == 0 && statement.band().is_some_and(|band| band.ruin.is_some());
        let [regular, exit] = match stops {
            true => ["stops the process, which is ruin, unless the stock is moved at once"; 2],
            false => [regular, "absorbs the stock"],
        };
        let ways = [(Class::Regular, "regular", regular), (Class::Exit, "an exit", exit)];
        let ways = ways
            .into_iter()
            .filter(|(class, ..)| classes.contains(class) && statement.domain[index].is_some());
        let way = |(class, name, way): (Class, &str, &str)| match report.facts.ends[index].class
            == class
        {
            true => format!("The {side} end {way}.\n"),
            false => format!("Where the {side} end is {name}, it {way}.\n"),
        };
        ways.map(way).collect::<String>()
    };
    match [(0, "left"), (1, "right")].map(sentence) {
        both if both.iter().all(|said| said.starts_with("The") && said.contains("reflects")) => {
            "Both ends reflect the stock.\n".to_owned()
        }
        both => both.concat(),
    }
}

/// Each parameter with its value or its range.
fn parameters(letters: &Letters) -> Vec<String> {
    let all = &letters.model.statement().parameters;
    let setting = |named @ (_, parameter): &(String, Parameter)| {
        let symbol = summary::parameter(named, letters.model.spelling()).symbol;
        match parameter {
            Parameter::Value(value) => letters.formula(&format!("{symbol} = "), value, ""),
            Parameter::Range(low, high) => {
                let low = letters.formula(&format!(r"{symbol} \in ["), low, ",");
                format!("{low} {}", letters.formula("", high, "]"))
            }
        }
    };
    let mut settings: Vec<String> = all.iter().take(PARAMETERS).map(setting).collect();
    if let left @ 1.. = all.len().saturating_sub(PARAMETERS) {
        settings.push(format!("{left} more as in the model file"));
    }
    settings
}

pub fn text(report: &Report) -> String {
    let letters = Letters::new(&report.model);
    let (mut text, coefficients) = equation(&letters);
    if !coefficients.is_empty() {
        text += &format!("Its coefficients are{}", displayed(&coefficients, "."));
    }
    text += &behaviour(report);
    let account = kinds::of(&report.model).filter(|_| report.findings.verdicts.is_some());
    let criterion = account.map(|account| account.criterion(report, &letters));
    if let Some(kinds::Criterion { payments, definitions, .. }) = &criterion {
        text += &format!("{payments}, where{}", displayed(definitions, "."));
    }
    let settings = parameters(&letters);
    if !settings.is_empty() {
        text += &format!("Here {}.\n", listed(&settings, "and"));
    }
    text.extend(criterion.map(|criterion| criterion.comparison));
    text + match report.model.is_family() {
        true => {
            "Then the following hold for all values of the parameters in these ranges, unless stated otherwise.\n"
        }
        false => "Then the following hold.\n",
    }
}
