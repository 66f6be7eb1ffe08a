use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::{CASES, NAME, case, custom, output, oversized};

const PHONE: u32 = 375;

/// Lays `page` out at this width, asserts that `measure.js` finds no fault, and gives its result.
fn measure(page: &str, width: u32) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    // The page's own policy forbids scripts, this one included.
    let page = page.replacen("Content-Security-Policy", "none", 1);
    let page = format!("{page}<script>{}</script>", include_str!("measure.js"));
    // A window cannot be as narrow as a phone, but a frame can.
    let page = page.replace('&', "&amp;").replace('"', "&quot;");
    let frame = format!(r#"<iframe width="{width}" height="900" srcdoc="{page}"></iframe>"#);
    fs::write(&path, format!("<!DOCTYPE html><meta charset=utf-8><body>{frame}")).unwrap();

    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--dump-dom"]);
    browser.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    browser.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    browser.arg("--hide-scrollbars");
    if output(Command::new("id").arg("-u")).trim() == "0" {
        // Chromium will not start its sandbox as root.
        browser.arg("--no-sandbox");
    }
    let dom = output(browser.arg(format!("file://{}", path.display())));
    let bytes = dom.split_once("<body>measured:").expect("the page was not measured").1;
    let bytes = bytes.split(':').next().unwrap().split(',').map(|byte| byte.parse().unwrap());
    let result: Value = serde_json::from_slice(&bytes.collect::<Vec<u8>>()).unwrap();
    assert_eq!((&result["faults"], &result["width"]), (&json!([]), &json!(width)));
    result
}

#[test]
fn pages_lay_out_cleanly() {
    for name in CASES {
        println!("{name}");
        let result = measure(&case(name).to_html(), 1100);
        assert!(result["figures"].as_u64() >= Some(2) && result["formulas"].as_u64() >= Some(10));
    }
}

#[test]
fn a_name_stays_text_on_a_narrow_screen() {
    assert_eq!(measure(&custom(NAME, "x^2", 9).to_html(), PHONE)["heading"], NAME);
}

#[test]
fn two_ranges_get_a_map_that_fits_a_phone() {
    let page = crate::two_ranges().to_html();
    assert!(page.contains("<figure id=\"ranges-2.3a\">"));
    measure(&page, PHONE);
}

#[test]
fn a_harvest_fits_a_phone() {
    measure(&case("harvest/running-reward").to_html(), PHONE);
}

#[test]
fn long_formulas_fit_a_phone() {
    let sum = "3*abs(x) + 2*max(x - 1, 0) + 4*max(-x - 2, 0) + x^2/100 + x^4/1000 + exp(x/9)/7";
    let one_term = "max(-9*x - 20, -4*x, x, 2*x - 3, 3*x - 10, 4*x - 21, 5*x - 36, 6*x - 55)";
    for report in [custom("sum", sum, 9), custom("term", one_term, 9), case("claims/bm")] {
        measure(&report.to_html(), PHONE);
    }
}

#[test]
fn oversized_text_stays_on_the_page() {
    let headings = oversized().map(|report| measure(&report.to_html(), 1100)["heading"].clone());
    assert_eq!(headings[0], "W".repeat(300_000));
    assert_eq!(headings[1], "a\u{fffd}\u{fffd}[31m  \u{fffd}b");
}

#[test]
fn sweeps_lay_out_cleanly() {
    for (grid, figures) in [(&["k1=1:20:5"][..], 2), (&["k1=20:1:3", "ch=1e-3:2e-3:2"], 3)] {
        let folder = tempfile::tempdir().unwrap();
        let mut sweep = Command::new(env!("CARGO_BIN_EXE_stockproof"));
        sweep.args(["sweep", "models/brownian.toml", "--html", "-", "--out"]);
        sweep
            .arg(folder.path().join("grid.csv"))
            .args(grid.iter().flat_map(|axis| ["--vary", axis]));
        let page = output(&mut sweep);
        for width in [1100, PHONE] {
            assert_eq!(measure(&page, width)["figures"], figures);
        }
    }
}
