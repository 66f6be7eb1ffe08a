//! The report as one page that needs no script and no other file.

mod canvas;
mod plots;
mod ranges;
pub mod sweep;
mod text;

use super::layout::{approximately, interval, status_word};
use super::{Report, summary, understood};
use crate::expr::Var;
use crate::model::Model;
use crate::report::findings::{Enclosure, Figure, Status, Verdict};
use text::{escaped, math, prose};

impl Report {
    /// The report as a self-contained HTML page, with typeset formulas and plots.
    pub fn to_html(&self) -> String {
        crate::stack::with_room(|| {
            let sections = [
                notes(&self.model),
                policy(self),
                verdicts("Conditions", &summary::conditions(self)),
                claims(self),
                ranges::section(self),
                text::model(&self.model, &[]),
                plots::section(self),
                closed_forms(self),
                boundaries(self),
                verdicts("Hypotheses of Lemma 3.15", &summary::martingale(self)),
            ];
            let certificate = summary::certificate_hash(self).map(|hash| {
                format!("<p>The SHA-256 of the certificate is <code>{hash}</code>.</p>\n")
            });
            document(&self.model, &sections.concat(), &certificate.unwrap_or_default())
        })
    }
}

fn document(model: &Model, body: &str, footer: &str) -> String {
    let words = model.words();
    let numbering = match words.is_the_papers {
        true => format!(" Numbers of conditions and equations are those of {}.", summary::PAPER),
        false => String::new(),
    };
    let title = escaped(model.name().unwrap_or(words.model));
    // The quotation marks keep a name from passing for a result.
    let heading = if model.name().is_some() { format!("<q>{title}</q>") } else { title.clone() };
    let (style, version) = (include_str!("style.css"), env!("CARGO_PKG_VERSION"));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main>
<h1>{heading}</h1>
{body}<footer>
{footer}<p>Written by stockproof {version}.{numbering}</p>
</footer>
</main>
</body>
</html>
"#
    )
}

/// A page as one element, whose style leaves the page around it alone.
pub fn fragment(page: &str) -> String {
    let between = |open: &str, close: &str| {
        page.split_once(open).and_then(|(_, rest)| rest.split_once(close)).unwrap_or_default().0
    };
    let style = between("<style>", "</style>").replace("\nbody {", "\n& {")
            // A notebook's theme colours and aligns every table.
            + "table { color: inherit; font: inherit; }\ntr { background: none !important; }\n"
+ "th, td { text-align: left !important; vertical-align: baseline !important; }\n";
    let body = between("<body>", "</body>");
    // The two classes keep a notebook from typesetting the user's dollar signs.
    format!(
        "<div class=\"stockproof tex2jax_ignore mathjax_ignore\">\n\
             <style>.stockproof {{{style}}}</style>{body}</div>\n"
    )
}

/// The model as it was understood, as one element.
pub fn model_fragment(model: &Model) -> String {
    // The footer speaks of numbered conditions, and there are none here.
    let page = document(model, &(notes(model) + text::model(model, &[]).as_str()), "");
    fragment(&page.replacen("<footer>", "<footer hidden>", 1))
}

/// Groups of equations in LaTeX, each with a note in words, as one element.
pub fn equations_fragment(
    model: &Model,
    groups: &[(&str, Vec<[String; 2]>)],
    footer: &str,
) -> String {
    /// The bytes of LaTeX that are typeset. Browsers limit the nesting of elements.
    const LONGEST: usize = 20_000;
    let row = |[latex, note]: &[String; 2]| {
        let equation = if latex.len() <= LONGEST {
            math(latex)
        } else {
            format!("<code>{}</code>", escaped(latex))
        };
        format!(
            "<div class=\"formula\">{equation} <span class=\"note\">{}</span></div>\n",
            escaped(note)
        )
    };
    let group = |(title, rows): &(&str, Vec<[String; 2]>)| {
        format!("<h2>{}</h2>\n{}", escaped(title), rows.iter().map(row).collect::<String>())
    };
    let footer = format!("<p>{}</p>\n", escaped(footer));
    fragment(&document(model, &groups.iter().map(group).collect::<String>(), &footer))
}

fn notes(model: &Model) -> String {
    let note = |note: &String| format!("<p class=\"warning\">Note: {}.</p>\n", escaped(note));
    model.notes().iter().map(note).collect()
}

fn badge(status: Status) -> String {
    format!("<span class=\"status {}\">{}</span>", status.key(), status_word(status))
}

/// A value with its meaning: rounded, if the enclosure fixes seven digits, and then enclosed.
fn card(meaning: &str, symbol: &str, value: &Enclosure) -> String {
    let Enclosure(low, high) = value;
    let ends = format!("<span>[{},</span> <span>{}]</span>", escaped(low), escaped(high));
    let (headline, enclosure, [upper, lower]) = match approximately(value) {
        _ if low == high => {
            (format!("= {}", escaped(low)), "exactly".into(), ["value", "enclosure"])
        }
        Some(short) => (format!("≈ {}", short.replace('-', "−")), ends, ["value", "enclosure"]),
        None => ("lies in".to_owned(), ends, ["", "value range"]),
    };
    let symbol = if symbol.is_empty() { String::new() } else { math(symbol) };
    format!(
        "<div>{meaning} {symbol}<div class=\"{upper}\">{headline}</div><div class=\"{lower}\">{enclosure}</div></div>\n"
    )
}

fn cards(figures: &[Figure]) -> String {
    let cards = figures.iter().map(|(meaning, symbol, value)| card(meaning, symbol, value));
    format!("<div class=\"values\">\n{}</div>\n", cards.collect::<String>())
}

/// What is best among all policies, then the other policies and the conclusion.
fn policy(report: &Report) -> String {
    let Some((headline, all)) = report.headline().zip(report.findings.all_policies.as_ref()) else {
        return String::new();
    };
    let paragraphs = |sentences: Vec<String>| -> String {
        sentences.iter().map(|sentence| format!("<p>{}</p>\n", escaped(sentence))).collect()
    };
    let mut out = format!(
        "<h2>{}</h2>\n{}<p class=\"lead\">{} {}</p>\n{}",
        escaped(&headline),
        cards(&summary::leader(report)),
        badge(all.verdict.status()),
        escaped(all.verdict.reason()),
        paragraphs(
            report.remarks().into_iter().chain(report.standing().map(str::to_owned)).collect()
        )
    );
    for (title, figures) in summary::others(report) {
        out += &format!("<h2>{title}</h2>\n{}", cards(&figures));
    }
    out += &format!(
        "<div class=\"conclusion\">\n{}</div>\n",
        paragraphs(super::conclusion::sentences(report))
    );
    if let Some(reflection) = &report.facts.reflection {
        let cards = summary::reflection(report).into_iter().map(|(label, v)| card(label, "", v));
        out += &format!(
            "<h2>Ordering just in time</h2>\n<div class=\"values\">\n{}</div>\n<p class=\"note\">{}</p>\n",
            cards.collect::<String>(),
            escaped(&report.wording().reason(&reflection.reason))
        );
    }
    out
}

fn table(title: &str, rows: &str) -> String {
    if rows.is_empty() {
        String::new()
    } else {
        format!("<h2>{title}</h2>\n<table>\n{rows}</table>\n")
    }
}

/// A row with a statement, its status, and then `lead` and the reason. Both texts are HTML.
fn verdict_row(statement: &str, lead: &str, verdict: &Verdict) -> String {
    let mut reason = escaped(verdict.reason());
    if !verdict.witness().is_empty() {
        let levels: Vec<String> = verdict.witness().iter().map(interval).collect();
        let what = if verdict.variable == Some(Var::Size) { "an order of the size " } else { "" };
        let levels = escaped(&levels.join(", "));
        reason += &format!("<div class=\"enclosure\">witness: {what}{levels}</div>");
    }
    let badge = badge(verdict.status());
    format!(
        "<tr><th>{statement}</th><td class=\"standing\">{badge}</td><td>{lead}{reason}</td></tr>\n"
    )
}

fn verdicts(title: &str, verdicts: &[(&str, &Verdict)]) -> String {
    let rows =
        verdicts.iter().map(|(statement, verdict)| verdict_row(&prose(statement), "", verdict));
    table(title, &rows.collect::<String>())
}

fn claims(report: &Report) -> String {
    let spelling = report.model.spelling();
    let rows = summary::claims(report).into_iter().map(|(claim, verdict)| {
        let equation =
            format!("<div class=\"formula\">{}</div>", text::definition(&claim, spelling));
        verdict_row(&format!("{} {}", math(&claim.symbol), claim.role), &equation, verdict)
    });
    let legend = understood::legend(&report.model)
        .map(|text| format!("<p class=\"note\">{}</p>\n", escaped(&text)));
    table("Claims", &rows.collect::<String>()) + legend.unwrap_or_default().as_str()
}

fn closed_forms(report: &Report) -> String {
    let spelling = report.model.spelling();
    let rows = summary::closed_forms(report).into_iter().map(|(role, symbol, formula)| {
        text::row(role, &text::interleaved(&[&format!("{symbol} =")], &[&formula], spelling))
    });
    match table("Closed forms, verified", &rows.collect::<String>()) {
        none if none.is_empty() => none,
        table => {
            format!("{table}<p class=\"note\">These hold {}.</p>\n", prose(summary::NORMALISATION))
        }
    }
}

fn boundaries(report: &Report) -> String {
    let ends = [("left", &report.boundaries().left), ("right", &report.boundaries().right)];
    let rows = ends.map(|(side, end)| {
        let text = format!("{}{}: {}", end.class.key(), summary::attraction(end), end.reason);
        format!(
            "<tr><th>{side} end</th><td>{}</td></tr>\n",
            escaped(text.trim_end_matches([':', ' ']))
        )
    });
    table("Boundaries", &rows.concat())
}
