//! The hypotheses of the proposition: the equation, the ends, the payments and the criterion.

use super::band;
use super::letters::Letters;
use super::text::{displayed, listed};
use crate::model::{Noise, Parameter};
use crate::report::findings::Class;
use crate::report::{Report, summary};
use crate::statement::Kind;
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

/// What is paid or earned, in words and as definitions, and then how policies are compared.
fn criterion(report: &Report, letters: &Letters) -> (String, Vec<String>, String) {
    let time = &letters.time;
    let (horizon, level) = (letters.free(&["T", "H"]), letters.level());
    let average = |limit: &str, rate: Option<&str>, moves: &str, further: &str| {
        let running = rate.map(|rate| format!(r"\int_0^{{{horizon}}} {rate}({level})\,d{time} + "));
        format!(
            "\n\\[ \\{limit}_{{{horizon} \\to \\infty}} \\frac{{1}}{{{horizon}}}\\,\\mathrm{{E}}\\Bigl[ {}\\sum_{{{time} \\le {horizon}}} \
             {moves}(X_{{{time}-}}, {level}){further} \\Bigr], \\]\n",
            running.unwrap_or_default()
        )
    };
    match &letters.model.statement().kind {
        Kind::Process => Default::default(),
        Kind::Band(formulas) => band::Notation::new(letters, formulas).criterion(report),
        Kind::Inventory(costs) => {
            let mut words = "Holding the level $x$ costs $c_0(x)$ per unit time, and an order from $y$ up to $z$ costs $c_1(y,z)$".to_owned();
            let mut definitions = vec![
                letters.formula("c_0(x) = ", &costs.holding, ""),
                letters.formula("c_1(y,z) = ", &costs.ordering, ""),
            ];
            let (mut further, mut legend) = (String::new(), String::new());
            if let Some(price) = &costs.reflection {
                let (mut unit, total) =
                    (letters.free(&["c_{2}", r"\kappa"]), letters.free(&["L", "R"]));
                match price {
                    Ast::Name(_) | Ast::Number(_) if price.to_string().len() <= INLINE / 4 => {
                        unit = letters.model.spelling().formula(price).latex();
                    }
                    _ => definitions.push(letters.formula(&format!("{unit} = "), price, "")),
                }
                words = format!(
                    "Each unit that reflection at the left end adds costs ${unit}$.\n{words}"
                );
                further = format!(r" + {unit}\,{total}_{{{horizon}}}");
                legend = format!(
                    " and ${total}_{{{horizon}}}$ is all that reflection has added by then"
                );
            }
            let average = average("limsup", Some("c_0"), "c_1", &further);
            let criterion = format!(
                "The cost of a policy is the long-run average{average}where the sum is over the times of its orders{legend}.\n\
                 Let $F(y,z)$ be the cost of the $(s,S)$ policy that orders up to $z$ whenever the stock falls to $y$.\n"
            );
            (words, definitions, criterion)
        }
        Kind::Harvest(harvest) => {
            let (reward, running) = (letters.free(&["R", r"\Pi"]), letters.free(&["u", "f"]));
            let mut words = format!("A harvest from $y$ down to $z$ earns ${reward}(y,z)$");
            let mut definitions =
                vec![letters.formula(&format!("{reward}(y,z) = "), &harvest.reward, "")];
            if let Some(rate) = &harvest.running {
                words += &format!(", and the level $x$ earns ${running}(x)$ per unit time");
                definitions.push(letters.formula(&format!("{running}(x) = "), rate, ""));
            }
            let restart = harvest
                .restart
                .as_ref()
                .map(|z| format!("Every harvest ends at {}.\n", letters.formula("z = ", z, "")));
            let average =
                average("liminf", harvest.running.as_ref().map(|_| running.as_str()), &reward, "");
            let criterion = format!(
                "{}The reward of a policy is the long-run average{average}where the sum is over the times of its harvests.\n\
                 Let $F(y,z)$ be the reward of the rule that cuts the stock down to $z$ whenever it rises to $y$.\n",
                restart.unwrap_or_default()
            );
            (words, definitions, criterion)
        }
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
    let (payments, definitions, criterion) = criterion(report, &letters);
    let is_controlled = report.findings.verdicts.is_some();
    if is_controlled {
        text += &format!("{payments}, where{}", displayed(&definitions, "."));
    }
    let settings = parameters(&letters);
    if !settings.is_empty() {
        text += &format!("Here {}.\n", listed(&settings, "and"));
    }
    if is_controlled {
        text += &criterion;
    }
    text + match report.model.is_family() {
        true => {
            "Then the following hold for all values of the parameters in these ranges, unless stated otherwise.\n"
        }
        false => "Then the following hold.\n",
    }
}
