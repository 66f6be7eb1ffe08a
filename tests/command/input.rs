//! Models as people type them, and models that must be refused.

use serde_json::Value;

use crate::{BROWNIAN, run, run_on};

/// The file and the expectations of each reference case in `group`.
fn cases(group: &str) -> Vec<(String, Value)> {
    let all: Vec<Value> = serde_json::from_str(include_str!("../cases/expected.json")).unwrap();
    let chosen = all.into_iter().filter(|case| case["name"].as_str().unwrap().starts_with(group));
    let cases: Vec<_> = chosen
        .map(|case| (format!("tests/cases/{}", case["file"].as_str().unwrap()), case))
        .collect();
    assert!(!cases.is_empty());
    cases
}

#[test]
fn typed_models_give_the_reference_results() {
    let number = |text: &Value| text.as_str().unwrap().parse::<f64>().unwrap();
    for (file, case) in [cases("typed/"), cases("functions/")].concat() {
        let report = run(&[case["args"][0].as_str().unwrap(), &file, "--json"]).json();
        for (path, wanted) in case["expect"].as_object().unwrap() {
            let got = report.pointer(&format!("/{path}")).unwrap_or(&Value::Null);
            let right = match (wanted.get("encloses"), wanted.as_array()) {
                (Some(value), _) => (number(&got[0])..=number(&got[1])).contains(&number(value)),
                (None, Some(choices)) => choices.contains(got),
                (None, None) => got == wanted,
            };
            assert!(right, "{file}: {path} is {got}, not {wanted}");
        }
    }
}

#[test]
fn invalid_models_are_refused_with_the_cause() {
    for (file, case) in cases("invalid/") {
        let refusal = run_on(std::fs::read(file).unwrap(), &["certify", "-", "--json"]);
        for word in case["error"].as_array().unwrap() {
            refusal.is_refused(word.as_str().unwrap());
        }
    }
}

#[test]
fn a_formula_is_read_as_its_language_reads_it_or_refused() {
    for file in std::fs::read_dir("tests/cases/misread").unwrap() {
        let path = file.unwrap().path();
        let outcome = run(&["certify", path.to_str().unwrap(), "--json"]);
        if path.ends_with("odd-root.toml") {
            let cost = outcome.json()["optimum"]["cost"].take();
            let [lo, hi] = [0, 1].map(|end| cost[end].as_str().unwrap().parse::<f64>().unwrap());
            assert!((lo..=hi).contains(&1.509_614_462_219_502_5) && hi - lo < 1e-8);
        } else {
            outcome.is_refused("ambiguous");
        }
    }
}

#[test]
fn a_normal_quantile_is_a_constant_like_any_other() {
    let model = |level: &str| {
        format!(
            "[parameters]\np = {level}\n[process]\ndrift = -1\nvariance = 1\ndomain = R\n\
             [costs]\nholding = '(x - qnorm(p))^2'\nordering = 1"
        )
    };
    let best = |level| {
        let proof = run_on(model(level), &["certify", "-", "--certificate=-"]).exits(0).stdout;
        let report = run_on(proof, &["check", "-", "--json"]).exits(0).json();
        report["optimum"]["y"][0].as_str().unwrap().parse::<f64>().unwrap()
    };
    assert!((best("0.975") - best("0.5") - 1.959_963_984_540_054).abs() < 1e-9);
    for level in ["0", "1", "95", "[0.9, 1]"] {
        run_on(model(level), &["certify", "-"])
            .is_refused("qnorm takes a constant between 0 and 1");
    }
}

#[test]
fn a_slip_is_refused_or_noted_for_what_it_is() {
    for (file, case) in cases("slips/") {
        let outcome = run_on(std::fs::read(&file).unwrap(), &["certify", "-"]);
        let (words, text) = match case["error"].as_array() {
            Some(words) => (words, outcome.exits(2).stderr),
            None => {
                let notes = outcome.stdout.split_once("Notes on the model").unwrap().1;
                (case["note"].as_array().unwrap(), notes.split("\n\n").next().unwrap().to_owned())
            }
        };
        assert!(!text.contains("define it under"), "{file}: {text}");
        for word in words {
            assert!(text.to_lowercase().contains(word.as_str().unwrap()), "{file}: {text}");
        }
    }
}

#[test]
fn a_piecewise_cost_has_one_optimum_in_every_notation() {
    let optimum = |holding: &str| {
        let model = include_str!("../cases/typed/bare-numbers.toml");
        let model = model.replace("if(x < 0, -5*x, x)", holding);
        run_on(model, &["certify", "-", "--json"]).exits(0).json()["optimum"].take()
    };
    let clean = optimum("if(x < 0, -5*x, x)");
    for holding in [
        r"\begin{cases} -5x, & x \le 0, \\ x, & x > 0. \end{cases}",
        "Piecewise[{{-5 x, x < 0}, {x, x >= 0}}]",
        "function(x) if (x < 0) -5*x else x",
        "x*Heaviside(x) - 5*x*Heaviside(-x)",
    ] {
        assert_eq!(optimum(holding), clean, "{holding}");
    }
}

#[test]
fn a_refusal_shows_the_place() {
    let refusal = run(&["certify", "tests/cases/invalid/unknown-name.toml"]);
    refusal.is_refused("unknown-name.toml:6:14");
    refusal.is_refused(" 6 | diffusion = \"sigam*x\"");
    refusal.is_refused("   :              ^^^^^\n");
}

#[test]
fn settings_are_applied_and_checked() {
    let report = run(&["classify", BROWNIAN, "--json", "--set", "μ=1/3", "--set=k1=[1,3]"]).json();
    assert_eq!(report["model"]["parameters"]["mu"], "1/3");
    assert_eq!(report["model"]["parameters"]["k1"], serde_json::json!(["1", "3"]));
    for (setting, cause) in [
        ("sigam=1", "did you mean `sigma`?"),
        ("mu", "expected `=`"),
        ("mu=", "empty"),
        ("mu=1/0", "parameters.mu"),
        ("k1=[3,1]", "parameters.k1"),
        ("mu=9^9^9^9", "limit"),
    ] {
        run(&["certify", BROWNIAN, "--set", setting]).is_refused(cause);
    }
}

#[test]
fn a_guessed_code_page_is_noted() {
    let model = b"name = 'Lagerh\xf6he'\n[process]\ndrift = -1\nvariance = 1\ndomain = R";
    let read = run_on(model, &["classify", "-"]).exits(0);
    assert!(
        read.stdout.starts_with("Model name: Lagerhöhe")
            && read.stderr.contains("line 1 is not UTF-8")
    );
}

#[test]
fn input_past_a_limit_is_refused() {
    run_on(vec![b'#'; 2 << 20], &["certify", "-"]).is_refused("limit");
    run_on(vec![b' '; 65 << 20], &["check", "-"]).is_refused("limit");
    run(&["certify", BROWNIAN, "--digits", "1001"]).is_refused("limit");
}

#[test]
fn what_is_not_a_model_is_refused() {
    run(&["certify", "no-such-file.toml"]).is_refused("cannot read no-such-file.toml");
    run(&["certify", "models"]).is_refused("cannot read");
    run_on(b"PK\x03\x04\x14\0\0\0", &["certify", "-"]).is_refused("not a text file");
    run(&["certify", "tests/cases/boundary/bessel-2.toml"]).is_refused("[costs]");
}

#[test]
fn the_mean_of_a_weibull_demand_is_enclosed() {
    let model = "[parameters]\nk = 3\n[process]\ndrift = '-gamma(1 + 1/k)'\nvariance = 1\n\
                 domain = R\n[costs]\nholding = 'x^2'\nordering = 1";
    let with = |setting: &str, command: &[&str]| {
        run_on(model, &[command, &["-", "--json", "--set", setting]].concat())
    };
    // A fall of 1 takes the mean time 1/Gamma(4/3).
    let report = with("k=3", &["evaluate", "--policy=0,1"]).exits(0).json();
    let end = |i: usize| report["policy"]["cycle_length"][i].as_str().unwrap().parse::<f64>();
    assert!((end(0).unwrap()..=end(1).unwrap()).contains(&(1.0 / 0.892_979_511_569_249_2)));
    with("k=3", &["certify"]).exits(0);
    assert_eq!(with("k=3", &["derive"]).json()["closed_forms"]["zeta"], "x/gamma(1/k + 1)");
    with("k=-1", &["certify"]).is_refused("gamma takes a constant between 0");
}

#[test]
#[cfg(unix)]
fn a_deep_formula_needs_little_of_the_stack_that_the_command_starts_on() {
    let chain: String = (1..1000).map(|n| format!("p{n} = 'atan(p{})'\n", n - 1)).collect();
    let process = "[process]\ndrift = '-1'\nvariance = '1 + p999'\ndomain = '(0, inf)'";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("deep.toml");
    std::fs::write(&path, format!("[parameters]\np0 = 1\n{chain}{process}")).unwrap();
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", "ulimit -s 256; exec \"$0\" classify \"$1\" --json", crate::BINARY])
        .arg(path);
    let report = crate::Run::from(shell.output().unwrap()).exits(0).json();
    assert_eq!(report["boundaries"]["left"]["class"], "regular");
}
