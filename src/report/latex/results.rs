//! The assertions of the proposition. Each is proved; what is undecided is left out.

use super::PAPER;
use crate::kernel::basis::clause::Clause;
use crate::report::findings::{Best, Boundaries, Boundary, Cheapest, Class, Part, Status, Verdict};
use crate::report::kinds::{self, band};
use crate::report::layout::capitalised;
use crate::report::tex::letters::Letters;
use crate::report::tex::text::{displayed, formula, lies_in, listed, membership, prose};
use crate::report::{Condition, Report, conclusion, parts, summary, understood};
use crate::syntax::Ast;
use crate::words::Words;

/// Boxes listed for one outcome.
const BOXES: usize = 4;

pub fn items(report: &Report) -> Vec<String> {
    let (among_all, pairs) = (among_all(report), among_pairs(report));
    let best = report.findings.all_policies.as_ref().and_then(|all| all.best);
    let mut items: Vec<String> = match best {
        Some(Best::Order | Best::Harvest) => pairs.into_iter().chain(among_all).collect(),
        _ => among_all.into_iter().chain(pairs).collect(),
    };
    let optimal = |(_, class)| format!("Each best $(s,S)$ policy is optimal {}.", prose(class));
    items.extend(citations(report).into_iter().map(optimal));
    if let Some((formulas, status)) =
        report.model.statement().band().zip(throughout(report, Condition::Qvi))
    {
        items.extend(band::Notation::new(&Letters::new(&report.model), formulas).qvi(status));
    }
    items.extend(reflection(report));
    items.extend(ends(report));
    items.extend(conditions(report));
    items.extend(
        parts::groups(&report.facts.parts).iter().filter_map(|group| on_part(report, group)),
    );
    items.extend(claims(report));
    items.extend(closed_forms(report));
    if items.is_empty() {
        items.push("Nothing is asserted.".to_owned());
    }
    items
}

/// The paper's results that add something to what is proved.
pub fn citations(report: &Report) -> Vec<(String, &'static str)> {
    let of_all = report.findings.all_policies.as_ref().map(|all| all.verdict.status());
    if of_all == Some(Status::Proved) { Vec::new() } else { conclusion::cited(report) }
}

/// The status of a verdict, unless it differs among the parts of a family, which then state it.
fn throughout(report: &Report, condition: Condition) -> Option<Status> {
    let verdict = (condition, report.verdict(condition)?.status());
    let is_judged = (report.words().condition)(condition).is_some();
    let mut parts = report.facts.parts.iter();
    (is_judged && parts.all(|part| part.statuses.contains(&verdict))).then_some(verdict.1)
}

fn rules(words: &Words) -> String {
    words.rules.replace("(s,S)", "$(s,S)$")
}

fn among_pairs(report: &Report) -> Option<String> {
    let Words { optimiser, moves, .. } = report.words();
    let Some(best) = report.optimum() else {
        return match throughout(report, Condition::Minimiser)? {
            Status::Refuted => Some(format!("The function $F$ has no {optimiser}.")),
            Status::NotApplicable => Some("The function $F$ is not defined for all pairs.".into()),
            Status::Proved | Status::Undecided => report.facts.best_found.as_ref().map(|pair| {
                let money = membership("F(y,z)", pair.money.amount());
                let lines = [membership("y", &pair.y), membership("z", &pair.z), money];
                format!("Some pair has{}", displayed(&lines, "."))
            }),
        };
    };
    let lead = match report.is_proved(Condition::Unique) {
        true => format!("The function $F$ has exactly one {optimiser} $(y^*, z^*)$, and"),
        false => {
            format!("The function $F$ has a {optimiser}, and each {optimiser} $(y^*, z^*)$ has")
        }
    };
    let money = membership("F^* := F(y^*, z^*)", best.money());
    let lines = displayed(&[membership("y^*", &best.y), membership("z^*", &best.z), money], ".");
    Some(format!("{lead}{lines}The mean time between {moves} {}.", lies_in(&best.cycle_length)))
}

fn among_all(report: &Report) -> Option<String> {
    let (all, words) = (report.findings.all_policies.as_ref()?, report.words());
    let Words { money, bound, better, acting, moves, .. } = words;
    if all.verdict.status() == Status::Refuted {
        let scope = if report.model.is_family() { " for some values in the ranges" } else { "" };
        return Some(format!(
            "The {bound} of the {money} over all admissible policies is infinite{scope}."
        ));
    }
    if report.facts.answer.is_some() {
        return kinds::of(&report.model)?.answer_in_latex(report, &Letters::new(&report.model));
    }
    let value = lies_in(all.value()?);
    let of_all = format!("The {bound} of the {money} over all admissible policies {value}.");
    let text = match (all.best, &all.barrier) {
        (Some(Best::Order | Best::Harvest), _) => {
            format!("No admissible policy has a {better} {money} than $F^*$.")
        }
        (Some(Best::NeverOrder | Best::NeverHarvest), _) => {
            format!(
                "Never {acting} is optimal among all admissible policies, and its {money} {value}."
            )
        }
        (Some(Best::Barrier), Some(level)) => {
            format!(
                "{of_all}\nEver smaller {moves} approach it, at a level that {}.",
                lies_in(level)
            )
        }
        (None, _) if all.verdict.clause == Clause::InfimumIsLeast && !report.model.is_family() => {
            format!("{of_all}\nIt is approached by {}.", rules(words))
        }
        _ => of_all,
    };
    Some(match report.caveat() {
        Some(caveat) => format!("{text}\nHowever, {caveat}."),
        None => text,
    })
}

fn reflection(report: &Report) -> Option<String> {
    let reflection = report.facts.reflection.as_ref()?;
    let never = reflection
        .just_in_time_cost
        .as_ref()
        .filter(|_| reflection.cheapest != Cheapest::JustInTime);
    let sentences = [
        never.map(|cost| format!("The cost of never ordering {}.", lies_in(cost))),
        reflection.break_even.as_ref().map(|price| {
            format!(
                "Never ordering costs less than $F^*$ exactly when the unit cost of reflection is below a \
                 threshold, which {}.",
                lies_in(price)
            )
        }),
    ];
    sentences.into_iter().flatten().reduce(|first, second| format!("{first}\n{second}"))
}

/// As in "the left end is ...". `None` if that is undecided.
fn class(class: Class) -> Option<&'static str> {
    match class {
        Class::Exit => Some("an exit"),
        Class::Entrance => Some("an entrance"),
        Class::Regular | Class::Natural => Some(class.key()),
        Class::Undecided => None,
    }
}

fn ends(report: &Report) -> Option<String> {
    let clause = |(side, end): (&str, &Boundary)| {
        let attraction =
            end.attracting.map(|attracts| if attracts { "attracting" } else { "non-attracting" });
        let properties: Vec<String> =
            class(end.class).into_iter().chain(attraction).map(str::to_owned).collect();
        (!properties.is_empty()).then(|| format!("{side} end is {}", listed(&properties, "and")))
    };
    let Boundaries { left, right } = report.boundaries();
    let ends = match (left.class, left.attracting) == (right.class, right.attracting) {
        true => vec![("each", left)],
        false => vec![("the left", left), ("the right", right)],
    };
    let clauses =
        ends.into_iter().filter_map(clause).reduce(|left, right| format!("{left}, and {right}"))?;
    Some(format!("In Feller's classification, {clauses}."))
}

/// The paper's number for one of its conditions.
fn number(condition: Condition) -> Option<&'static str> {
    match condition {
        Condition::Diffusion | Condition::Monotone => Some(condition.key()),
        Condition::Holding => Some("2.3(a)"),
        Condition::Ordering => Some("2.3(b)"),
        Condition::Minimiser | Condition::Unique | Condition::Qvi => None,
    }
}

/// Why each of the paper's conditions fails, for a single model.
pub fn failures(report: &Report) -> impl Iterator<Item = String> {
    Condition::ALL.iter().filter(|_| !report.model.is_family()).filter_map(|&condition| {
        let verdict = report.verdict(condition).filter(|it| it.status() == Status::Refuted)?;
        Some(format!(
            "Condition~{} fails because {}.\n",
            number(condition)?,
            prose(verdict.reason())
        ))
    })
}

/// Each verdict and claim, under a noun for it.
pub fn named_verdicts(report: &Report) -> Vec<(String, &Verdict)> {
    let words = report.words();
    let name = |condition| match (number(condition), condition) {
        (Some(number), _) => format!("Condition~{number}"),
        (_, Condition::Minimiser) => format!("the existence of a {}", words.optimiser),
        (_, Condition::Unique) => "uniqueness".to_owned(),
        _ => "the quasi-variational inequality".to_owned(),
    };
    let verdicts = report.findings.verdicts.iter().flat_map(|verdicts| verdicts.iter());
    let verdicts = verdicts.filter(|(condition, _)| (words.condition)(*condition).is_some());
    let claims = summary::claims(report).into_iter();
    (verdicts.map(|(condition, verdict)| (name(condition), verdict)))
        .chain(
            claims.map(|(claim, verdict)| (format!("the formula for ${}$", claim.symbol), verdict)),
        )
        .collect()
}

/// As in "Conditions 2.1 and 3.8 hold", for those of the paper's that have this status.
fn numbered(statuses: &[(Condition, Status)], status: Status, source: &str) -> Option<String> {
    let with_status = statuses.iter().filter(|(_, found)| *found == status);
    let numbers: Vec<String> =
        with_status.filter_map(|(it, _)| Some(number(*it)?.to_owned())).collect();
    let verb = if status == Status::Proved { "hold" } else { "fail" };
    match numbers.len() {
        0 => None,
        1 => Some(format!("Condition~{}{source} {verb}s", numbers[0])),
        _ => Some(format!("Conditions~{}{source} {verb}", listed(&numbers, "and"))),
    }
}

fn conditions(report: &Report) -> Option<String> {
    // For a band, `qvi` is the only condition, and has an item of its own.
    report.model.statement().band().is_none().then_some(())?;
    let status = |&condition: &Condition| Some((condition, throughout(report, condition)?));
    let statuses: Vec<_> = Condition::ALL.iter().filter_map(status).collect();
    let mut sentences: Vec<String> = Vec::new();
    let source =
        |said: &[String]| if said.is_empty() { format!(" of {PAPER}") } else { String::new() };
    for status in [Status::Proved, Status::Refuted] {
        sentences.extend(numbered(&statuses, status, &source(&sentences)).map(|said| said + "."));
    }
    let (function, system) = match report.words().is_the_papers {
        true => (format!("The function $G$ in (3.33){}", source(&sentences)), " (3.35)"),
        false => (format!("The value function of the best {}", report.words().rule), ""),
    };
    let verb = match throughout(report, Condition::Qvi) {
        Some(Status::Proved) => Some("satisfies"),
        Some(Status::Refuted) => Some("does not satisfy"),
        _ => None,
    };
    sentences.extend(verb.map(|verb| {
        format!("{function} {verb} the quasi-variational inequality{system} inside the domain.")
    }));
    (!sentences.is_empty()).then(|| sentences.join("\n"))
}

/// What is decided on some boxes of a family, and is not so on all. `None` if nothing is.
fn on_part(report: &Report, group: &[Part]) -> Option<String> {
    let (all, part, words) = (&report.facts.parts, &group[0], report.words());
    let Words { acting, optimiser, .. } = words;
    let best = part.best.filter(|_| all.iter().any(|other| other.best != part.best));
    let best = best.map(|best| match best {
        Best::Order | Best::Harvest => format!("each {optimiser} of $F$"),
        Best::NeverOrder | Best::NeverHarvest => format!("never {acting}"),
        other => format!("a {}", other.key()),
    });
    let mut clauses: Vec<String> =
        best.map(|best| format!("{best} is optimal among all policies")).into_iter().collect();
    let classes = parts::differing_classes(part, all).into_iter();
    clauses.extend(
        classes.filter_map(|(side, found)| Some(format!("the {side} end is {}", class(found)?))),
    );
    let statuses = parts::differing_statuses(part, all);
    clauses.extend(
        [Status::Proved, Status::Refuted]
            .into_iter()
            .filter_map(|status| numbered(&statuses, status, "")),
    );
    let is_unique = statuses.contains(&(Condition::Unique, Status::Proved));
    clauses.extend(statuses.iter().filter_map(|verdict| match verdict {
        (Condition::Unique, Status::Proved) => Some(format!("$F$ has exactly one {optimiser}")),
        (Condition::Minimiser, Status::Proved) if !is_unique => {
            Some(format!("$F$ has a {optimiser}"))
        }
        (Condition::Minimiser, Status::Refuted) => Some(format!("$F$ has no {optimiser}")),
        (Condition::Qvi, Status::Proved) => Some("the quasi-variational inequality holds".into()),
        (Condition::Qvi, Status::Refuted) => Some("the quasi-variational inequality fails".into()),
        _ => None,
    }));
    let bounds = |part: &Part| {
        let symbol = |name: &str| Ast::Name(report.model.spelling().name(name)).latex();
        let ranges = part
            .parameters
            .iter()
            .map(|(name, ends)| membership(&symbol(name), &parts::range(ends)));
        listed(&ranges.collect::<Vec<_>>(), "with")
    };
    let mut boxes: Vec<String> = group.iter().take(BOXES).map(bounds).collect();
    if let left @ 1.. = group.len().saturating_sub(BOXES) {
        boxes.push(format!(
            "the parameters lie in one of {left} more boxes that the certificate lists"
        ));
    }
    let boxes = listed(&boxes, "or");
    (!clauses.is_empty()).then(|| format!("If {boxes}, then {}.", listed(&clauses, "and")))
}

/// The claims that are decided: the true ones, and then the false.
fn claims(report: &Report) -> Vec<String> {
    let (all, spelling) = (summary::claims(report), report.model.spelling());
    let legend =
        understood::legend(&report.model).map(|legend| prose(legend.trim_end_matches('.')) + ".");
    let notation = match report.model.statement().band() {
        Some(_) => r"With $y_\pm$ and $z_\pm$ the optimal triggers and targets of the moves up and down, and $V^*$ the optimal value above".to_owned(),
        None => format!("In the notation of {PAPER}"),
    };
    let item = |(status, lead): (Status, &str)| {
        let claims = all.iter().filter(|(_, verdict)| verdict.status() == status);
        let lines: Vec<String> = (claims.clone())
            .map(|(claim, _)| {
                let equation =
                    formula(&format!("{} = ", claim.symbol), &spelling.formula(claim.formula), "");
                if claim.role.is_empty() {
                    equation
                } else {
                    format!("{equation}\\quad\\mbox{{({})}}", claim.role)
                }
            })
            .collect();
        let legend =
            legend.as_deref().filter(|_| claims.clone().any(|(claim, _)| claim.symbol == "G(x)"));
        let item =
            format!("{notation},{lead}{}{}", displayed(&lines, "."), legend.unwrap_or_default());
        (!lines.is_empty()).then_some(item)
    };
    let refuted = match report.model.is_family() {
        true => " each of these is false for some values in the ranges:",
        false => " each of these is false:",
    };
    [(Status::Proved, ""), (Status::Refuted, refuted)].into_iter().filter_map(item).collect()
}

fn closed_forms(report: &Report) -> Option<String> {
    let (forms, spelling) = (summary::closed_forms(report), report.model.spelling());
    let line = |(role, symbol, form): &(&str, &str, Ast)| {
        format!(
            "{}\\quad\\mbox{{({role})}}",
            formula(&format!("{symbol} = "), &spelling.formula(form), "")
        )
    };
    let lines: Vec<String> = forms.iter().map(line).collect();
    (!lines.is_empty())
        .then(|| format!("{},{}", capitalised(summary::NORMALISATION), displayed(&lines, ".")))
}
