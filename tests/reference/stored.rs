//! The certificates that ship with the source, and the wording of reports.

use stockproof::{Model, Options, certify, check, classify};

use crate::run;

/// These files stand for those that users hold, so they are never written again.
#[test]
fn the_stored_certificates_replay_and_cover_the_paper() {
    for entry in std::fs::read_dir("tests/cases/paper").unwrap() {
        let name = entry.unwrap().path().with_extension("json");
        assert!(
            std::path::Path::new("proofs/certificates").join(name.file_name().unwrap()).exists(),
            "{name:?}"
        );
    }
    for entry in std::fs::read_dir("proofs/certificates").unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let stored: serde_json::Value = serde_json::from_str(&text).unwrap();
        let replayed: serde_json::Value =
            serde_json::from_str(&check(&text, &Options::new()).unwrap().to_json()).unwrap();
        let stated = &stored["report"];
        if stated["policy"].is_object() {
            assert_eq!(replayed["policy"]["status"], "proved", "{path:?}");
        } else {
            let [replayed, stated] =
                [&replayed, stated].map(|own| crate::letters(&own["verdicts"]));
            assert_eq!(replayed, stated, "{path:?}");
        }
        if stated["band"].is_object() {
            assert_eq!(replayed["all_policies"]["status"], "proved", "{path:?}");
        }
        assert!(text.len() < 100_000, "{path:?}");
    }
}

#[test]
#[ignore = "long: `make test-long`"]
fn every_single_model_replays() {
    let folder = tempfile::tempdir().unwrap();
    let proof = folder.path().join("proof.json");
    for group in
        ["paper", "general", "trap", "hard", "claims", "reach", "tariff", "harvest", "band"]
    {
        for entry in std::fs::read_dir(format!("tests/cases/{group}")).unwrap() {
            let path = entry.unwrap().path();
            let (_, report) =
                run("certify", path.to_str().unwrap(), &["--certificate", proof.to_str().unwrap()]);
            let (code, replayed) = run("check", proof.to_str().unwrap(), &[]);
            assert_eq!(
                (code, &replayed["verdicts"], &replayed["optimum"], &replayed["band"]),
                (0, &report["verdicts"], &report["optimum"], &report["band"]),
                "{path:?}"
            );
        }
    }
}

#[test]
fn reports_keep_their_wording() {
    let load = |name: &str| Model::load(format!("tests/cases/{name}.toml")).unwrap();
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        for name in [
            "paper/drifted-bm",
            "paper/reflected-bm",
            "paper/gbm",
            "paper/gbm-k4-zero",
            "general/two-wells-qvi-fails",
            "general/upward-drift",
            "hard/concave-in-quantity",
            "hard/never-order-is-best",
            "trap/jump-in-cost",
            "reach/free-reflection",
            "tariff/trucks",
            "tariff/break-not-attained",
            "harvest/rotation",
            "band/cash",
            "band/money-pump",
            "band/waiting-wins-far-out",
            "discount/dividend-barrier",
        ] {
            insta::assert_snapshot!(name.replace('/', "-"), certify(&load(name), &Options::new()).unwrap());
        }
        insta::assert_snapshot!("paper-gbm-verbose", certify(&load("paper/gbm"), &Options::new()).unwrap().to_verbose());
        insta::assert_snapshot!("boundary-wright-fisher", classify(&load("boundary/wright-fisher"), &Options::new()));
    });
}

/// Users keep this text, so its snapshot changes only where a result was wrong or undecided.
#[test]
#[ignore = "long: `make test-long`"]
fn brief_reports_never_change() {
    let names = [
        "paper/gbm",
        "paper/reflected-bm",
        "claims/gbm-wrong",
        "hard/no-fixed-cost",
        "harvest/rotation",
        "ranges/bm",
    ];
    let brief = |name| {
        let model = Model::load(format!("tests/cases/{name}.toml")).unwrap();
        format!("# {name}\n{}", certify(&model, &Options::new()).unwrap().to_brief())
    };
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("brief", names.map(brief).join("\n"));
    });
}

/// Programs rely on the codes, so this list may only grow.
#[test]
fn clauses_keep_their_codes() {
    let files = ["src/words/clauses.rs", "src/words/clauses/band.rs"];
    let source = files.map(|file| std::fs::read_to_string(file).unwrap()).concat();
    let arms = source.split("Clause::").skip(1).filter(|arm| !arm.starts_with("Band("));
    let mut codes: Vec<&str> = arms.map(|arm| arm.split('"').nth(1).unwrap()).collect();
    codes.sort_unstable();
    assert!(codes.windows(2).all(|pair| pair[0] != pair[1]));
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("codes", codes.join("\n"));
    });
}
