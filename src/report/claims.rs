//! The claims and the closed forms in the report of `certify`.

use super::Report;
use super::layout::{Page, interval};

pub fn write(page: &mut Page, report: &Report) {
    let Report { findings, model, .. } = report;
    if !findings.claims.is_empty() {
        page.heading("Claims");
    }
    for (claim, verdict) in &findings.claims {
        let levels: Vec<String> = verdict.witness().iter().map(interval).collect();
        let witness = match levels.is_empty() {
            true => String::new(),
            false => format!(" (witness: {})", levels.join(", ")),
        };
        let text = format!("{}{witness}", verdict.reason());
        page.verdict(&format!("{:16}", claim.key()), verdict.status(), &text);
    }
    let forms = &report.closed_forms().formulas;
    if !forms.is_empty() {
        page.heading("Closed forms, verified (`derive` gives them in symbols)");
    }
    for (form, formula) in forms {
        page.row(&format!("{:8} = ", format!("{}(x)", form.symbol())), &model.shown(formula));
    }
}
