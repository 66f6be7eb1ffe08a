//! Runs the real Symbolica, one instance at a time: `make test-symbolica`.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

const REVERTING: &str = "[parameters]\nkappa = 1\ntheta = 0.1\nsigma = 0.9\n\
    [costs]\nholding = 'x^2'\nordering = '1'\n[process]\ndrift = 'kappa*(theta - x)'\n";

fn derive(model: &str, more: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stockproof"));
    command.args(["derive", "-", "--engine", "symbolica", "--json"]).args(more);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(model.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

/// The report, in which zeta' and g0' are verified and hold `function`.
fn slopes_in(model: &str, function: &str) -> Value {
    let output = derive(model, &[]);
    let notice = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && notice.contains("symbolica.io/license"), "{notice}");
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    for key in ["zeta_derivative", "g0_derivative"] {
        let formula = report["closed_forms"][key].as_str().unwrap_or_default();
        assert!(formula.contains(function), "{}", report["formulas"][key]);
    }
    report
}

#[test]
fn ornstein_uhlenbeck_is_in_erfc() {
    let model = format!("{REVERTING}diffusion = 'sigma'\ndomain = '(-inf, inf)'");
    let report = slopes_in(&model, "erfc(");
    // S needs erfi, for which the kernel has no rule.
    assert_eq!(report["formulas"]["scale"]["status"], "unverified");
    assert_eq!(report["closed_forms"]["scale"], Value::Null);
}

#[test]
fn feller_branching_is_in_the_exponential_integral() {
    let report = slopes_in(include_str!("../models/feller.toml"), "E1(");
    let slope = "2/sigma^2*exp(2*decay*x/sigma^2)*E1(2*decay/sigma^2*x)";
    assert_eq!(report["closed_forms"]["zeta_derivative"], slope);
}

#[test]
fn cox_ingersoll_ross_is_in_the_gamma_function() {
    slopes_in(&format!("{REVERTING}variance = 'sigma^2*x'\ndomain = '(0, inf)'"), "Gamma(");
}
