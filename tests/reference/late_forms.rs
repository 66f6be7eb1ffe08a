//! Closed forms that are sought only when they are shown.

use std::time::Duration;

use stockproof::{Form, Model, Options, Report, certify, check};

/// A report whose closed forms wait, and one whose closed forms came first.
fn both(case: &str) -> [Report; 2] {
    let model = Model::load(format!("tests/cases/{case}.toml")).unwrap();
    [Options::new(), Options::new().timeout(Duration::from_secs(3600))]
        .map(|options| certify(&model, &options).unwrap())
}

#[test]
#[ignore = "long: `make test-long`"]
fn each_output_is_the_same_whenever_the_forms_were_found() {
    let outputs: [fn(&Report) -> String; 5] =
        [Report::to_verbose, Report::to_json, Report::to_html, Report::to_latex, |report| {
            report.certificate().unwrap()
        }];
    for case in ["paper/drifted-bm", "paper/gbm", "general/no-closed-form"] {
        for output in outputs {
            let [late, early] = both(case);
            assert_eq!(output(&late), output(&early), "{case}");
        }
    }
}

#[test]
fn a_late_form_is_right_and_is_replayed_from_the_certificate() {
    // Demand of 2 takes the stock down by x in the mean time x/2.
    let [late, _] = both("paper/drifted-bm");
    let replayed = check(&late.certificate().unwrap(), &Options::new()).unwrap();
    assert_eq!([&late, &replayed].map(|own| own.closed_form(Form::Zeta)), [Some("x/2"); 2]);
}

#[test]
fn a_report_that_was_stopped_starts_no_search() {
    let monitor = stockproof::Monitor::new();
    monitor.stop();
    let model = Model::load("tests/cases/paper/drifted-bm.toml").unwrap();
    let report = certify(&model, &Options::new().monitor(&monitor)).unwrap();
    assert_eq!(report.closed_form(Form::Zeta), None);
}

#[test]
fn the_monitor_of_a_run_stops_its_late_search_and_spoils_no_later_one() {
    let monitor = stockproof::Monitor::new();
    let model = Model::load("tests/cases/paper/drifted-bm.toml").unwrap();
    let report = certify(&model, &Options::new().monitor(&monitor)).unwrap();
    monitor.stop();
    assert!(!report.to_json().contains("closed_forms") && report.optimum().is_some());
    stockproof::host::find_closed_forms(&report, &Options::new());
    assert_eq!(report.closed_form(Form::Zeta), Some("x/2"));
}
