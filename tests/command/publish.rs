//! `--html` and `--latex`, as far as they can be tested without a browser or TeX.

use std::fs;

use sha2::{Digest, Sha256};

use crate::{BROWNIAN, run, run_on, scratch};

fn page(model: &str) -> String {
    run(&["certify", &format!("tests/cases/{model}.toml"), "--html", "-"]).stdout
}

/// The ids of the figures, with `!` after each one that marks a witness.
fn figures(page: &str) -> String {
    let name = |figure: &str| {
        let figure = figure.split("</figure>").next().unwrap();
        let mark = if figure.contains("class=\"witness\"") { "!" } else { "" };
        format!("{}{mark}", figure.split('"').next().unwrap())
    };
    page.split("<figure id=\"").skip(1).map(name).collect::<Vec<_>>().join(" ")
}

#[test]
#[ignore = "long: `make test-long`"]
fn each_model_gets_the_figures_that_make_sense_with_its_witnesses_on_them() {
    for (model, expected) in [
        ("paper/gbm", "holding value generator density cost"),
        ("paper/reflected-bm", "holding value generator density cost"),
        ("general/large-units", "holding value generator density cost"),
        ("general/two-wells-qvi-fails", "holding value generator! density cost"),
        ("trap/far-well", "holding value generator generator-1! generator-2! density cost"),
        ("trap/jump-in-cost", "holding! value generator density cost"),
        ("hard/concave-in-quantity", "holding value! generator density cost ordering!"),
        // Its witnesses against 2.3b and 3.8 are a size, which belongs on no plot of levels.
        ("tariff/all-units-on-the-break", "holding value! generator density cost tariff!"),
        ("tariff/break-not-attained", "holding cost coefficients tariff!"),
        ("hard/no-fixed-cost", "holding cost coefficients ordering!"),
        ("general/upward-drift", "holding coefficients"),
        ("trap/noise-vanishes-inside", "holding coefficients!"),
        ("trap/undefined-term-times-zero", "holding! coefficients"),
    ] {
        let page = page(model);
        assert_eq!(figures(&page), expected, "{model}");
        assert!(page.contains("floating-point illustrations, and prove nothing"), "{model}");
        for alien in ["NaN", "<script", "src=", "href=", "url(", "<merror", "<code>\\"] {
            assert!(!page.contains(alien), "{alien} in {model}");
        }
    }
}

#[test]
fn a_family_is_plotted_at_its_middle_and_says_so() {
    let page = run(&["certify", BROWNIAN, "--set", "k1=[9,11]", "--html", "-"]).exits(0).stdout;
    assert_eq!(figures(&page), "holding value generator density cost");
    assert!(page.contains("at the middle of every range") && page.contains("proved enclosures"));
    // Every plot shows the enclosures, and a single model's are too narrow to show.
    assert!(page.split("<figure").skip(1).all(|figure| figure.contains("class=\"certified\"")));
    assert!(!self::page("paper/drifted-bm").contains("class=\"certified\""));
}

#[test]
fn numbers_beyond_floating_point_cost_the_plots_and_nothing_else() {
    for (domain, holding) in
        [("[0, '1e-400']", "x"), ("['1e400', 'inf']", "x"), ("[0, 'inf']", "1e400*x")]
    {
        let model = format!(
            "[process]\ndrift = '-1'\nvariance = '1'\ndomain = {domain}\n\
             [costs]\nholding = '{holding}'\nordering = '1'"
        );
        let page = run_on(model, &["certify", "-", "--html", "-", "--timeout", "2"]).stdout;
        assert!(page.contains("Floating point") && page.contains("Condition 2.1"), "{page}");
        assert!(!page.contains("NaN") && !figures(&page).contains("value"), "{page}");
    }
}

#[test]
fn both_forms_repeat_the_enclosures_and_the_hash_of_the_certificate_file() {
    let (_folder, stem) = scratch("result");
    let [html, latex, proof] = ["html", "tex", "json"].map(|ending| format!("{stem}.{ending}"));
    let flags = ["--json", "--html", &html, "--latex", &latex, "--certificate", &proof];
    let report = run(&[&["certify", BROWNIAN], &flags[..]].concat()).exits(0).json();
    let digest = Sha256::digest(fs::read(&proof).unwrap());
    let hash: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
    for (flag, path) in [("--html", html), ("--latex", latex)] {
        let text = fs::read_to_string(path).unwrap();
        assert!(text.contains(&hash));
        let optimum = report["optimum"].as_object().unwrap();
        let mut ends = optimum.values().flat_map(|value| value.as_array().unwrap());
        assert!(ends.all(|end| text.contains(end.as_str().unwrap())));
        assert_eq!(run(&["certify", BROWNIAN, flag, "-"]).stdout, text);
    }
}

#[test]
fn nothing_is_claimed_that_is_not_proved() {
    let starved = |flag| run(&["certify", BROWNIAN, "--timeout", "0", flag, "-"]).exits(3).stdout;
    let (page, latex) = (starved("--html"), starved("--latex"));
    assert!(!page.contains("Best (s,S)") && !page.contains("Proved:") && !page.contains("Cited:"));
    assert!(latex.contains("Nothing is claimed of these") && !latex.contains("y^*"));

    let latex = run(&["certify", "tests/cases/trap/far-well.toml", "--latex", "-"]).exits(1).stdout;
    assert!(latex.contains("Condition~3.8 fails.") && latex.contains("does not satisfy the quasi"));
    assert!(!latex.contains("3.8 of") && !latex.contains("Theorem"), "{latex}");
}

#[test]
fn claims_closed_forms_and_the_reflection_are_shown() {
    let latex =
        |model| run(&["certify", &format!("tests/cases/{model}.toml"), "--latex", "-"]).stdout;
    let wrong = latex("claims/gbm-wrong");
    assert!(
        wrong.split_once("each of these is false").unwrap().1.contains(r"$\zeta(x) = \frac{2 \mu")
    );
    assert!(wrong.contains(r"$s(x) = x^{25/4}$"), "{wrong}");
    let wrong = page("claims/gbm-wrong");
    let claims = wrong.split("<h2>").find(|part| part.starts_with("Claims")).unwrap();
    assert_eq!(claims.matches("status refuted").count(), 2);
    assert!(wrong.contains("Closed forms, verified") && wrong.contains("Lemma 3.15"));
    let (page, latex) = (page("paper/reflected-bm"), latex("paper/reflected-bm"));
    assert!(page.contains("policy is optimal among all policies") && page.contains("4.562"));
    assert!(latex.contains("Never ordering is optimal") && latex.contains("4.562"));
}

#[test]
fn outputs_do_not_overwrite_the_model_or_one_another() {
    let (_folder, path) = scratch("model.toml");
    fs::copy(BROWNIAN, &path).unwrap();
    let other = format!("{path}.out");
    run(&["certify", &path, "--html", &path]).is_refused("is the model file");
    run(&["certify", &path, "--html", &other, "--latex", &other]).is_refused("two outputs");
    run(&["certify", &path, "--html", "-", "--certificate", "-"]).is_refused("standard output");
    run(&["certify", &path, "--latex", &format!("{other}/absent")]).is_refused("cannot write");
    let sweep = ["sweep", &path, "--vary", "k1=1:2:2"];
    run(&[&sweep[..], &["--out", &other, "--html", &other]].concat()).is_refused("two outputs");
    assert_eq!(fs::read(&path).unwrap(), fs::read(BROWNIAN).unwrap());
}

#[test]
fn a_resumed_sweep_gives_the_same_page() {
    let line = ["--vary", "k1=9:10:4"];
    let plane = ["--vary", "k1=9:10:2", "--vary", "ch=1:2:2", "--json"];
    for (grid, expected) in [(&line[..], "policy cost"), (&plane, "y z cost")] {
        let (_folder, out) = scratch("grid");
        let args = [&["sweep", BROWNIAN, "--out", &out, "--html", "-"], grid].concat();
        let whole = run(&args).exits(0).stdout;
        assert_eq!(figures(&whole), expected);
        assert!(whole.contains("4 of 4 points"));
        let rows = fs::read_to_string(&out).unwrap();
        fs::write(&out, &rows[..rows.len() * 2 / 3]).unwrap();
        assert_eq!(run(&args).exits(0).stdout, whole);
        assert_eq!(run(&args).exits(0).stdout, whole);
    }
}

#[test]
fn verdicts_are_plotted_where_they_differ() {
    let (_folder, out) = scratch("grid");
    let page = run(&["sweep", BROWNIAN, "--vary=sigma=0:2:5", "--out", &out, "--html=-"]).stdout;
    assert_eq!(figures(&page), "policy cost verdicts");
}

#[test]
fn a_grid_too_fine_for_floating_point_is_counted_but_not_plotted() {
    let (_folder, path) = scratch("grid.html");
    run(&["sweep", BROWNIAN, "--vary", "k1=10:10+1e-30:2", "--html", &path]).exits(0);
    let page = fs::read_to_string(path).unwrap();
    assert!(
        page.contains("2 of 2 points") && page.contains("no plot") && figures(&page).is_empty()
    );
}

#[test]
fn the_page_of_a_shard_counts_its_own_points() {
    let (_folder, path) = scratch("part.html");
    run(&["sweep", BROWNIAN, "--vary", "k1=9:10:5", "--shard", "2/2", "--html", &path]).exits(0);
    assert!(fs::read_to_string(path).unwrap().contains("2 of 5 points"));
}

#[test]
#[ignore = "long: `make test-long`"]
fn a_threshold_is_in_every_format_and_no_symbol_has_two_meanings() {
    let model = "[parameters]\nmu = 2\na = [-1, 1]\n[process]\ndrift = '-mu'\nvariance = 1\n\
                 domain = R\n[costs]\nholding = 'x^2 + a'\nordering = 1";
    let folder = tempfile::tempdir().unwrap();
    let paths = ["result.tex", "page.html"].map(|name| folder.path().join(name));
    let [latex, page] = paths.each_ref().map(|path| path.to_str().unwrap());
    let arguments = ["certify", "-", "--json", "--latex", latex, "--html", page];
    let report = crate::run_on(model, &arguments).json();
    let [latex, page] = paths.map(|path| std::fs::read_to_string(path).unwrap());
    let parts = report["parts"].as_array().unwrap();
    for part in [&parts[0], &parts[parts.len() - 1]] {
        let low = part["parameters"][0][1][0].as_str().unwrap();
        assert!(latex.contains(&format!("$a \\in [{low},")), "{latex}");
        assert!(page.contains(&format!("a in [{low},")));
    }
    assert!(latex.contains("Condition~2.3(a) holds") && latex.contains("Condition~2.3(a) fails"));
    assert!(!latex.contains("$a = ") && !latex.contains(r"\mu(x)"), "{latex}");
}

#[test]
#[ignore = "long: `make test-long`"]
fn the_best_of_all_policies_leads_and_a_harvest_speaks_of_rewards() {
    for (case, headline) in [
        ("reach/free-reflection", "No policy does better than never ordering"),
        ("tariff/trucks", "No policy does better than this (s,S) policy"),
        ("harvest/running-reward", "No policy does better than this harvest rule"),
    ] {
        let path = format!("tests/cases/{case}.toml");
        let all = run(&["certify", &path, "--json"]).json()["all_policies"].take();
        let money = all.get("cost").or(all.get("reward")).unwrap()[0].as_str().unwrap();
        let [page, latex] =
            ["--html", "--latex"].map(|flag| run(&["certify", &path, flag, "-"]).stdout);
        let first = page.split("<h2>").nth(1).unwrap();
        assert!(first.starts_with(headline) && first.contains(money), "{first}");
        assert!(latex.split(r"\item[").nth(1).unwrap().contains(money), "{latex}");
        if case.starts_with("harvest") {
            assert!(first.contains("cut down to") && first.contains("reward per unit time"));
            for word in ["cost", "order ", "ordering", "(s,S)", "Condition"] {
                let both = [&page, &latex]
                    .map(|text| text.replace("border", "").replace(">Conditions<", ""));
                assert!(!both.concat().contains(word), "{word} in {both:?}");
            }
        }
    }
}

#[test]
fn the_proposition_states_its_equation_and_its_criterion_in_free_letters() {
    let latex = |model: &str| crate::run_on(model, &["certify", "-", "--latex", "-"]).stdout;
    let geometric = latex(&fs::read_to_string("models/geometric.toml").unwrap());
    let pieces =
        [r"dX_{t} = -\mu \,X_{t}\,dt + \sigma \,X_{t}\,dW_{t}", r"\limsup_{T", "Let $F(y,z)$ be"];
    assert!(pieces.iter().all(|piece| geometric.contains(piece)), "{geometric}");
    assert!(["qvi", "Proved:", "Cited:", "Annals"].iter().all(|word| !geometric.contains(word)));
    let crowded = latex(
        "parameters = { X = 1, W = 2, T = 3 }\nprocess = { drift = '-X', diffusion = 'W', domain = [0, 9] }\n\
         costs = { holding = 'x', ordering = 'T' }",
    );
    let pieces = [
        r"dX_{t} = -\mathtt{X}\,dt + \mathtt{W}\,dW_{t}",
        r"\limsup_{H",
        "Both ends reflect the stock",
    ];
    assert!(pieces.iter().all(|piece| crowded.contains(piece)), "{crowded}");
}
