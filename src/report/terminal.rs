//! The report for a reader: the answer, each condition, and the model as it was understood.

use super::findings::{Boundary, Class, Figure, Status, Verdict};
use super::layout::{Page, approximately, capitalised, interval};
use super::{Condition, Report, conclusion, parts, summary, understood};
use crate::kernel::basis::clause::{BandClause, Clause};

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub is_coloured: bool,
    /// Whether to give every reason and witness, and all that the theory adds.
    pub is_verbose: bool,
    /// Whether the exit code already speaks of something other than all the conditions.
    pub has_chosen_exit: bool,
}

/// Each value exact, to seven digits beside its enclosure, or as its enclosure alone.
fn write_figures(page: &mut Page, figures: &[Figure]) {
    let label = |(meaning, symbol, _): &Figure| format!("{meaning:20} {}", symbol.replace('^', ""));
    let width = figures.iter().map(|figure| label(figure).trim_end().len()).fold(23, usize::max);
    for figure @ (.., value) in figures {
        let text = match approximately(value) {
            _ if value.0 == value.1 => format!("= {}", value.0),
            Some(short) => format!("~ {short:12} in {}", interval(value)),
            None => format!("in {}", interval(value)),
        };
        page.row(&format!("{:width$} ", label(figure).trim_end()), &text);
    }
}

/// A reason, with the levels at which a refutation was checked.
fn with_witness(verdict: &Verdict) -> String {
    let levels: Vec<String> = verdict.witness().iter().map(interval).collect();
    match levels.is_empty() {
        true => verdict.reason().to_owned(),
        false => format!("{} (witness: {})", verdict.reason(), levels.join(", ")),
    }
}

fn meaning(end: &Boundary) -> &str {
    match end.class {
        Class::Regular => "the stock can reach it and leave it",
        Class::Exit => "the stock can reach it, and cannot leave it by itself",
        Class::Entrance => "the stock can start there, and never reaches it",
        Class::Natural => "the stock is never there",
        Class::Undecided => &end.reason,
    }
}

impl Report {
    pub(crate) fn text(&self, style: Style) -> String {
        if let Some(evaluation) = self.evaluation() {
            return evaluation.text(style.is_coloured);
        }
        let mut page = Page::new(self.model.name(), style.is_coloured);
        self.write_answer(&mut page, style);
        self.write_conditions(&mut page, style);
        if style.is_verbose || self.findings.verdicts.is_none() {
            self.write_boundaries(&mut page, style);
        }
        self.write_claims(&mut page, style);
        parts::write(&mut page, &self.facts.parts, style.is_verbose);
        if style.is_verbose {
            self.write_theory(&mut page);
        }
        understood::write(&mut page, &self.model);
        page.finish()
    }

    /// What is best among all policies, and then among pairs if that is something else.
    fn write_answer(&self, page: &mut Page, style: Style) {
        let (Some(headline), Some(all)) = (self.headline(), &self.findings.all_policies) else {
            return;
        };
        let (verdict, (initial, rest)) = (&all.verdict, headline.split_at(1));
        page.heading(&match verdict.status() {
            Status::Proved | Status::Refuted => format!("Proved: {}{rest}", initial.to_lowercase()),
            Status::Undecided | Status::NotApplicable => headline.clone(),
        });
        write_figures(page, &summary::leader(self));
        let repeats_heading = verdict.status() == Status::Proved
            && all.best.is_some()
            && matches!(
                verdict.clause,
                Clause::OrderingIsBest
                    | Clause::NeverOrderingIsBest
                    | Clause::Band(BandClause::BandIsBest | BandClause::NeverMovingIsBest)
            );
        let minimiser = self.verdict(Condition::Minimiser);
        let is_given_below = verdict.clause == Clause::MinimiserIsKnown
            || minimiser.is_some_and(|minimiser| minimiser.clause == verdict.clause);
        if style.is_verbose || !repeats_heading && !is_given_below {
            page.paragraph(&format!("{}.", capitalised(verdict.reason())));
        }
        self.remarks().iter().for_each(|remark| page.paragraph(remark));
        for (title, figures) in summary::others(self) {
            page.heading(&title);
            write_figures(page, &figures);
        }
        if let Some(reflection) = &self.facts.reflection {
            let never = reflection.just_in_time_cost.as_ref();
            let rows = [
                ("never ordering costs", never.filter(|cost| Some(*cost) != all.value())),
                ("break-even reflection", reflection.break_even.as_ref()),
            ];
            let rows =
                rows.into_iter().filter_map(|(label, value)| Some((label.into(), "", value?)));
            write_figures(page, &rows.collect::<Vec<_>>());
            if style.is_verbose {
                page.paragraph(&self.wording().reason(&reflection.reason));
            }
        }
        if verdict.status() != Status::Proved && !style.is_verbose {
            conclusion::citations(self).iter().for_each(|sentence| page.paragraph(sentence));
        }
    }

    fn write_conditions(&self, page: &mut Page, style: Style) {
        let (Some(verdicts), words) = (&self.findings.verdicts, self.words()) else { return };
        page.heading(match words.is_the_papers {
            true => "Conditions, as numbered by Helmes, Stockbridge and Zhu (arXiv:1510.06656)",
            false => "Conditions",
        });
        let mut above: Option<&Verdict> = None;
        for (condition, verdict) in
            verdicts.iter().filter(|(it, _)| (words.condition)(*it).is_some())
        {
            let text = match verdict.status() {
                _ if style.is_verbose => with_witness(verdict),
                Status::Proved => self.in_plain_words(condition, verdict),
                _ if above.is_some_and(|above| above.reason() == verdict.reason()) => {
                    "likewise".into()
                }
                _ => verdict.reason().to_owned(),
            };
            page.verdict(&format!("{:11}", condition.key()), verdict.status(), &text);
            above = Some(verdict);
        }
        if let Some(standing) = self.standing() {
            page.paragraph(standing);
            if self.status() != Status::Proved && !style.has_chosen_exit {
                page.paragraph("For exit code 0, add --require all_policies.");
            }
        }
    }

    fn in_plain_words(&self, condition: Condition, proved: &Verdict) -> String {
        let plain = (self.words().plain)(condition);
        match proved.clause {
            Clause::NothingBelowY if !self.model.is_family() => proved.reason().to_owned(),
            Clause::AttainedWidely => format!("{plain}; the enclosures are wider than was asked"),
            _ => plain.to_owned(),
        }
    }

    fn write_boundaries(&self, page: &mut Page, style: Style) {
        page.heading("Boundaries");
        for (side, end) in [("left", &self.boundaries().left), ("right", &self.boundaries().right)]
        {
            let why = if style.is_verbose { &end.reason } else { meaning(end) };
            let text = format!("{}{}: {why}", end.class.key(), summary::attraction(end));
            page.row(&format!("{side:7}"), text.trim_end_matches([':', ' ']));
        }
    }

    fn write_claims(&self, page: &mut Page, style: Style) {
        if !self.findings.claims.is_empty() {
            page.heading("Claims");
        }
        for (claim, verdict) in &self.findings.claims {
            let is_plain = verdict.status() == Status::Proved && !style.is_verbose;
            let text = if is_plain { String::new() } else { with_witness(verdict) };
            page.verdict(&format!("{:15}", claim.key()), verdict.status(), &text);
        }
    }

    /// Lemma 3.15, the closed forms and the conclusion.
    fn write_theory(&self, page: &mut Page) {
        if let Some(all) = &self.findings.martingale {
            page.heading("Hypotheses of Lemma 3.15");
            for (label, verdict) in [("(a)  ", &all.a), ("(b)  ", &all.b), ("(c)  ", &all.c)] {
                page.verdict(label, verdict.status(), verdict.reason());
            }
        }
        let forms = &self.closed_forms().formulas;
        if !forms.is_empty() {
            page.heading("Closed forms, verified (`derive` gives them in symbols)");
        }
        for (form, formula) in forms {
            let label = format!("{}(x)", form.symbol());
            page.row(&format!("{label:8} = "), &self.model.shown(formula));
        }
        let sentences = conclusion::sentences(self);
        if !sentences.is_empty() {
            page.heading("Conclusion");
        }
        sentences.iter().for_each(|sentence| page.paragraph(sentence));
    }
}
