use crate::{BROWNIAN, Run, run};

const REFLECTED: &str = "models/reflected.toml";

fn simulate(model: &str, flags: &[&str]) -> Run {
    run(&[&["simulate", model, "--precision", "0.03"], flags].concat())
}

#[test]
#[ignore = "long: `make test-long`"]
fn each_kind_of_policy_is_estimated() {
    for (model, flag, cost) in [
        (BROWNIAN, &[][..], 6.896_458),
        (REFLECTED, &[], 7.887_055),
        (REFLECTED, &["--policy=1/2,3*mu"], 8.448_864),
        (REFLECTED, &["--policy=0.5,6", "--delayed"], 7.952_269),
        (REFLECTED, &["--just-in-time"], 4.5625),
    ] {
        let report = simulate(model, &[flag, &["--json"]].concat()).exits(0).json();
        let number = |key: &str| report["estimate"][key].as_f64().unwrap();
        assert!((number("cost") - cost).abs() < 4.0 * number("standard_error"), "{report}");
    }
}

#[test]
fn the_seed_alone_fixes_the_estimate() {
    let with = |seed, threads| {
        simulate(BROWNIAN, &["--policy", "-1,5", "--seed", seed, "--threads", threads]).exits(0)
    };
    let first = with("1", "1");
    assert!(first.stdout.contains("estimate (not a proof)") && first.stderr.is_empty());
    assert_eq!(first.stdout, with("1", "4").stdout);
    assert_ne!(first.stdout.replace("seed 1", "seed 2"), with("2", "1").stdout);
}

#[test]
fn a_policy_that_cannot_be_followed_is_refused() {
    for (model, flag, cause) in [
        (BROWNIAN, "--policy=5,1", "y < z"),
        (BROWNIAN, "--policy=0,5,6", "two levels"),
        (BROWNIAN, "--just-in-time", "reflecting left end"),
        (REFLECTED, "--policy=-1,5", "domain"),
        ("models/feller.toml", "--just-in-time", "reflecting left end"),
        ("models/feller.toml", "--policy=0,1", "infinite"),
        ("models/geometric.toml", "--policy=0,1", "reach the left end"),
        ("models/geometric.toml", "--set=k4=0", "--policy"),
        ("models/family.toml", "--policy=0,1", "--set sigma=VALUE"),
    ] {
        simulate(model, &[flag]).is_refused(cause);
    }
}

#[test]
fn an_endless_cycle_or_a_timeout_gives_no_estimate() {
    for (flag, cause) in [("--set=mu=-1", "did not end"), ("--timeout=0", "time ran out")] {
        let ended = simulate(BROWNIAN, &["--policy=0,5", flag]).exits(3);
        assert!(ended.stderr.contains(cause) && ended.stdout.is_empty(), "{}", ended.stderr);
    }
}
