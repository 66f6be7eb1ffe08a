//! Renders pages in Chromium and propositions with pdflatex. `make test-rendering` runs these.

mod browser;
mod tex;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use stockproof::{Model, Options, Report};

/// Text that would do harm, or break the output, if it were taken as anything but text.
const NAME: &str = "</title></script><script>document.body.remove()</script> <b>&amp; \
                    \\input{absent} \\end{document} 100% #1 $x_1^2$ ~ ]] {{ \"é” Łódź σ 库存";

const CASES: [&str; 13] = [
    "paper/gbm",
    "paper/reflected-bm",
    "claims/gbm-wrong",
    "general/large-units",
    "general/no-closed-form",
    "hard/concave-in-quantity",
    "ranges/bm",
    "reach/free-reflection",
    "tariff/largest-order",
    "tariff/trucks",
    "trap/far-well",
    "trap/jump-in-cost",
    "trap/noise-vanishes-inside",
];

fn case(name: &str) -> Report {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/cases/{name}.toml"));
    stockproof::certify(&Model::load(path).unwrap(), &Options::new()).unwrap()
}

/// A model with this name and holding cost, and a parameter with an awkward name.
fn custom(name: &str, holding: &str, digits: u32) -> Report {
    let model = format!(
        "name = {}\n[parameters]\n'coût_de_stockage' = 2\n\
         [process]\ndrift = '-1'\nvariance = '1'\ndomain = '(-inf, inf)'\n\
         [costs]\nholding = '{holding}'\nordering = 'coût_de_stockage'",
        serde_json::json!(name)
    );
    let options = Options::new().digits(digits).timeout(Duration::from_secs(20));
    stockproof::certify(&model.parse().unwrap(), &options).unwrap()
}

/// A family in which Condition 2.3(a) holds where a >= b.
fn two_ranges() -> Report {
    let model = "[parameters]\na = [1, 2]\nb = [1, 3]\n[process]\ndrift = -1\nvariance = 1\n\
                 domain = R\n[costs]\nholding = 'x^2 + a - b'\nordering = 1";
    let options = Options::new().timeout(Duration::from_secs(20));
    stockproof::certify(&model.parse().unwrap(), &options).unwrap()
}

/// Reports with control characters, and with names, formulas and numbers of great size.
fn oversized() -> [Report; 3] {
    let long = format!("x^2{}", " + 1/7".repeat(5_000));
    let deep = format!("x^2 + {}1{}", "1/(1 + ".repeat(50), ")".repeat(50));
    [
        custom(&"W".repeat(300_000), &long, 9),
        custom("a\0\u{1b}[31m\n\n\u{202e}b", &deep, 9),
        custom("", "x^2", 100),
    ]
}

/// What a tool prints. It must be installed, and must succeed.
fn output(command: &mut Command) -> String {
    let result = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let [out, errors] =
        [&result.stdout, &result.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(result.status.success(), "{command:?} failed:\n{out}{errors}");
    out.into_owned()
}
