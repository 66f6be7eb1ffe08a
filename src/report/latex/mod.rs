//! The report as a proposition for a paper: its [`setting`], its [`results`], and a proof.

mod results;
mod setting;

use super::findings::Status;
use super::tex::text::{escaped, listed, prose};
use super::{Report, summary};
use crate::model::printable;

/// How the text names the paper whose numbers it uses.
const PAPER: &str = r"\stockproofpaper{}";

/// After `\begin{document}`, LaTeX gives `\documentclass` and `\usepackage` one meaning.
const OPENING: &str = r"% Written by stockproof. Compile this file alone, or paste or \input it whole
% into the body of a paper that loads amsmath.
\ifx\documentclass\usepackage
  \def\stockproofend{}
\else
  \documentclass{article}
  \usepackage{amsmath}
  \def\stockproofend{\end{document}}
  \begin{document}
\fi
\ifcsname proposition\endcsname\else\newtheorem{proposition}{Proposition}\fi

% Define \stockproofpaper first, say as \cite{HSZ}, to cite the paper in your own way.
\providecommand{\stockproofpaper}{Helmes, Stockbridge and Zhu (2017)}

\begingroup
\emergencystretch=8em
";

const CLOSING: &str = "\\par\n\\endgroup\n\\stockproofend\n";

impl Report {
    /// The report as a LaTeX proposition, with the SHA-256 of [`Self::certificate`].
    ///
    /// The text compiles under pdflatex, alone or in the body of a paper that loads `amsmath`.
    pub fn to_latex(&self) -> String {
        crate::stack::with_room(|| {
            // The optional argument of a theorem is set in a box, where a long name cannot break.
            let name = self.model.name().filter(|name| !name.trim().is_empty());
            let title = name.map(|name| format!("\n\\textup{{(Model ``{}'')}}", escaped(name)));
            let note = |note: &String| format!("% Note: {}.\n", printable(note));
            let notes: String = self.model.notes().iter().map(note).collect();
            let results = results::items(self).into_iter().enumerate();
            let items: String = results
                .map(|(index, item)| format!("\\item[{}] {item}\n", numeral(index)))
                .collect();
            format!(
                "{OPENING}{notes}\\begin{{proposition}}{}\n{}\\begin{{enumerate}}\n{items}\
                 \\end{{enumerate}}\n\\end{{proposition}}\n\n{}{}{CLOSING}",
                title.unwrap_or_default(),
                setting::text(self),
                proof(self),
                remark(self)
            )
        })
    }
}

/// An upright label that is the same in every document class.
fn numeral(index: usize) -> String {
    const ROMAN: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    format!(r"\textup{{({}{})}}", "x".repeat((index + 1) / 10), ROMAN[(index + 1) % 10])
}

fn proof(report: &Report) -> String {
    let mut out = format!(
        "\\noindent\\textit{{Proof.}} The proof is by computer, in exact and interval arithmetic, with \
         \\texttt{{stockproof}} {}.\n",
        env!("CARGO_PKG_VERSION")
    );
    out.extend(results::failures(report));
    for (theorem, class) in results::citations(report) {
        out += &format!(
            "Optimality {} is {theorem} of {PAPER}, whose hypotheses were checked.\n",
            prose(class)
        );
    }
    if report.words().is_the_papers && report.findings.verdicts.is_some() {
        out += "Numbered conditions and equations are those of the preprint, arXiv:1510.06656.\n";
    }
    if let Some(hash) = summary::certificate_hash(report) {
        out += &format!(
            "The command \\texttt{{stockproof check}} replays the certificate, whose SHA-256 is\n\
             \\begin{{center}}\\footnotesize\\texttt{{{hash}}}\\end{{center}}\n"
        );
    }
    out
}

/// What the proposition is silent on, because it is undecided.
fn remark(report: &Report) -> String {
    let mut named = results::named_verdicts(report);
    let of_all = report.findings.all_policies.as_ref();
    named.extend(of_all.map(|all| ("which policy is best among all".to_owned(), &all.verdict)));
    let open = named.into_iter().filter(|(_, verdict)| verdict.status() == Status::Undecided);
    let open: Vec<String> = open.map(|(name, _)| name).collect();
    match open.is_empty() {
        true => String::new(),
        false => format!(
            "\n\\noindent\\textit{{Remark.}} The computation does not settle {}. Nothing is claimed of {}.\n",
            listed(&open, "or"),
            if open.len() == 1 { "that" } else { "these" }
        ),
    }
}
