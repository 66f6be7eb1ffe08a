use std::fs;
use std::process::Command;

use crate::{CASES, NAME, case, custom, output, oversized};

/// The text of the PDF, without white space. Nothing may run into the margin.
fn typeset(source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paper.tex"), source).unwrap();
    let flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"];
    let log = output(Command::new("pdflatex").args(flags).current_dir(&folder));
    assert!(!log.contains("Overfull \\hbox"), "{log}");
    let text =
        output(Command::new("pdftotext").args(["-raw", "paper.pdf", "-"]).current_dir(&folder));
    text.split_whitespace().collect()
}

#[test]
fn each_proposition_compiles_alone() {
    for name in CASES {
        println!("{name}");
        let report = case(name);
        let text = typeset(&report.to_latex());
        assert!(text.starts_with("Proposition1") && text.contains("SHA-256"), "{text}");
        if let Some(optimum) = report.optimum() {
            assert!(text.contains(&optimum.cost.1), "{text}");
        }
    }
}

#[test]
fn propositions_paste_into_a_paper() {
    let [first, second] = ["paper/gbm", "trap/jump-in-cost"].map(|name| case(name).to_latex());
    for (preamble, numbers) in [
        (r"\documentclass{article}\usepackage{amsmath}", ["1", "2"]),
        (r"\documentclass{amsart}\newtheorem{proposition}{Proposition}[section]", ["1.1", "1.2"]),
    ] {
        let text = typeset(&format!(
            "{preamble}\\begin{{document}}\\section{{Results}}\n{first}{second}Afterword\\end{{document}}"
        ));
        assert!(
            numbers.iter().all(|number| text.contains(&format!("Proposition{number}"))),
            "{text}"
        );
        assert!(text.contains("Afterword"));
    }
}

#[test]
fn a_name_stays_text() {
    let text = typeset(&custom(NAME, "x^2", 9).to_latex());
    for piece in ["</script>", "&amp;", "\\input{absent}", "100%#1$x", "]]{{", "σ[U+5E93][U+5B58]"]
    {
        assert!(text.contains(piece), "no {piece} in {text}");
    }
}

#[test]
fn oversized_text_stays_on_the_page() {
    let texts = oversized().map(|report| typeset(&report.to_latex()));
    assert!(texts[0].contains("(298000morecharacters)"));
    assert!(texts.iter().all(|text| text.contains("SHA-256")));
}

#[test]
fn a_harvest_compiles() {
    let report = case("harvest/rotation");
    assert!(typeset(&report.to_latex()).contains(&report.optimum().unwrap().y.1));
}

#[test]
fn the_parts_of_a_family_are_listed() {
    let text = typeset(&crate::two_ranges().to_latex());
    assert!(text.contains("thenCondition2.3(a)fails"), "{text}");
}

#[test]
fn derived_formulas_stay_within_the_margins() {
    let models = fs::read_dir("models").unwrap().map(|entry| entry.unwrap().path());
    let cases = [
        "paper/reflected-bm",
        "paper/drifted-bm",
        "functions/table",
        "functions/sigmoid",
        "harvest/gompertz",
        "tariff/largest-order",
        "tariff/trucks",
    ];
    let cases = cases.map(|name| format!("tests/cases/{name}.toml").into());
    for path in models.chain(cases) {
        println!("{}", path.display());
        let mut derive = Command::new(env!("CARGO_BIN_EXE_stockproof"));
        let body = output(derive.args(["derive", "--format", "latex"]).arg(path));
        let preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}";
        let text = typeset(&format!("{preamble}\n{body}\\end{{document}}"));
        assert!(text.contains("F(y,z)=") || text.contains("wherethebandwaits"), "{text}");
    }
}

#[test]
fn the_proposition_of_a_band_compiles() {
    for name in ["band/capital-injections", "band/cash-floor", "discount/lost-sales"] {
        let model = stockproof::Model::load(format!("tests/cases/{name}.toml")).unwrap();
        let report = stockproof::certify(&model, &stockproof::Options::new()).unwrap();
        let text = typeset(&report.to_latex());
        assert!(text.contains("Thereisabandthatisoptimal"), "{text}");
    }
}
