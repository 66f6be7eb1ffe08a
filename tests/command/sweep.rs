use std::fs;
use std::process::Command;

use crate::{BINARY, BROWNIAN, Run, run, scratch};

const GRID: [&str; 4] = ["--vary", "k1=9:10:2", "--vary", "ch=1:2:4"];

fn sweep(flags: &[&str]) -> Run {
    run(&[&["sweep", BROWNIAN], &GRID[..], flags].concat())
}

fn rows(text: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect()
}

#[test]
fn rows_come_in_grid_order_at_exact_points() {
    let text = sweep(&["--threads", "3"]).exits(0).stdout;
    let header =
        "k1,ch,2.1,2.3a,2.3b,minimiser,unique,3.8,qvi,y_lo,y_hi,z_lo,z_hi,cost_lo,cost_hi,";
    assert!(text.starts_with(header), "{text}");
    let rows = rows(&text);
    let points: Vec<String> = rows.iter().map(|row| format!("{} {}", &row[0], &row[1])).collect();
    assert_eq!(points[..5], ["9 1", "9 1.3333333333333333", "9 1.6666666666666667", "9 2", "10 1"]);
    let exact: Vec<&str> = rows.iter().map(|row| &row[17]).collect();
    assert_eq!(exact, ["", "ch=4/3", "ch=5/3", ""].repeat(2));
    let alone = run(&["certify", BROWNIAN, "--set", "ch=4/3", "--json"]).json();
    assert_eq!(alone["optimum"]["cost"], serde_json::json!([&rows[5][13], &rows[5][14]]));
}

#[test]
fn a_bad_point_gives_a_row_and_the_rest_go_on() {
    let text = run(&["sweep", BROWNIAN, "--set", "k1=10/ch", "--vary", "ch=0:1:2"]).exits(3).stdout;
    let rows = rows(&text);
    assert_eq!((&rows[0][1], &rows[1][1]), ("undecided", "proved"));
    assert!(rows[0][14].contains("parameters.k1"), "{text}");
}

#[test]
fn an_interrupted_sweep_resumes_and_loses_nothing() {
    for format in [&[][..], &["--json"]] {
        let (_folder, path) = scratch("grid");
        let whole = sweep(format).stdout;
        let last_line = whole.trim_end().rfind('\n').unwrap() + 1;
        for length in [7, whole.len() / 2, last_line, whole.len() - 1, whole.len()] {
            fs::write(&path, &whole[..length]).unwrap();
            sweep(&[format, &["--out", &path]].concat()).exits(0);
            assert_eq!(fs::read_to_string(&path).unwrap(), whole);
        }
    }
}

#[test]
fn resuming_keeps_the_rows_that_are_there() {
    let (_folder, path) = scratch("grid.csv");
    let marked = sweep(&[]).stdout.replacen("proved", "refuted", 1);
    fs::write(&path, &marked[..marked.len() - 20]).unwrap();
    sweep(&["--out", &path]).exits(1);
    assert_eq!(fs::read_to_string(&path).unwrap(), marked);
}

#[test]
fn the_file_of_another_sweep_is_left_alone() {
    let (_folder, path) = scratch("grid.csv");
    sweep(&["--out", &path]).exits(0);
    let before = fs::read(&path).unwrap();
    for other in ["--set=mu=3", "--vary=cb=4:5:2", "--shard=1/2", "--digits=12", "--json"] {
        sweep(&["--out", &path, other]).is_refused("other than this sweep");
        assert_eq!(fs::read(&path).unwrap(), before);
    }
}

#[test]
fn shards_under_gnu_parallel_make_up_the_grid() {
    let (folder, pattern) = scratch("part{}.csv");
    let mut parallel = Command::new("parallel");
    parallel.env("PARALLEL_HOME", folder.path()).args(["--quote", BINARY, "sweep", BROWNIAN]);
    parallel.args(GRID).args(["--shard", "{}/3", "--out", &pattern, ":::", "1", "2", "3"]);
    Run::from(parallel.output().expect("this test needs GNU parallel")).exits(0);

    let part = |i: &str| rows(&fs::read_to_string(pattern.replace("{}", i)).unwrap());
    let parts = ["1", "2", "3"].map(part);
    assert_eq!(parts.each_ref().map(Vec::len), [3, 3, 2]);
    let dealt: Vec<_> = (0..8).map(|i| parts[i % 3][i / 3].clone()).collect();
    assert_eq!(dealt, rows(&sweep(&[]).stdout));
}

#[test]
fn a_malformed_grid_is_refused() {
    for (flag, cause) in [
        ("--vary=mu=1:2", "NAME=FROM:TO:COUNT"),
        ("--vary=mu=1:2:0", "COUNT"),
        ("--vary=mu=1:2:1", "one point"),
        ("--vary=mu=0,5:2:3", "comma"),
        ("--vary=mu=1:1/0:3", "decimal or a fraction"),
        ("--vary=mu=0:2:3:log", "same sign"),
        ("--vary=mu=1,,2", "empty value"),
        ("--vary=mu=1,000", "rest of a number"),
        ("--vary=mu=[1,3]", "write a list as"),
        ("--retry", "--out FILE"),
        ("--vary=mu=1:2:999999999999", "limit"),
        ("--vary=sigam=1:2:3", "did you mean `sigma`?"),
        ("--vary=k_1=1:2:3", "varied twice"),
        ("--shard=0/2", "from 1 to N"),
    ] {
        sweep(&[flag]).is_refused(cause);
    }
}

#[test]
fn claims_do_not_sway_a_sweep() {
    let model = fs::read_to_string(BROWNIAN).unwrap() + "\n[claims]\nzeta = 'x^2'\n";
    crate::run_on(&model, &["certify", "-"]).exits(1);
    crate::run_on(&model, &["sweep", "-", "--vary", "k1=9:10:2"]).exits(0);
}

#[test]
fn a_half_finished_file_with_fractions_is_converted_and_finished() {
    let (_folder, path) = scratch("grid.csv");
    let old = include_str!("files/half-finished-0.1.csv");
    fs::write(&path, format!("{old}9,2,pro")).unwrap();
    assert!(sweep(&["--out", &path]).exits(0).stderr.contains("resuming after 3 of 8"));
    let (new, fresh) = (rows(&fs::read_to_string(&path).unwrap()), rows(&sweep(&[]).stdout));
    assert_eq!(new[3..], fresh[3..]);
    for ((new, old), fresh) in new.iter().zip(rows(old)).zip(&fresh) {
        assert!(
            (2..17).all(|i| new[i] == old[i]) && [0, 1, 17].iter().all(|&i| new[i] == fresh[i])
        );
    }
}

#[test]
fn lists_and_logarithmic_grids_give_their_values() {
    for (values, expected) in [
        ("k1=5, 1e1,2.5,5", "5 10 2.5 5"),
        ("k1=7", "7"),
        ("k1=0.01:1000:6:log", "0.01 0.1 1 10 100 1000"),
        ("k1=8:2:5:log", "8 5.65685424949238 4 2.82842712474619 2"),
    ] {
        let (_folder, page) = scratch("grid.html");
        let text = run(&["sweep", BROWNIAN, "--vary", values, "--html", &page]).exits(0).stdout;
        assert!(text.lines().next().unwrap().ends_with("reason,sweep"), "{text}");
        let found: Vec<String> = rows(&text).iter().map(|row| row[0].to_owned()).collect();
        assert_eq!(found.join(" "), expected);
        let is_plotted = fs::read_to_string(page).unwrap().contains("<figure id=\"cost\">");
        let marks = found.iter().collect::<std::collections::BTreeSet<_>>().len();
        assert_eq!(is_plotted, marks >= 4, "{values}");
    }
}

#[test]
fn a_retry_does_the_undecided_rows_again_and_no_others() {
    for format in [&[][..], &["--json"]] {
        let (_folder, path) = scratch("grid");
        let again = |flags: &[&str]| sweep(&[format, &["--out", &path], flags].concat());
        let whole = sweep(format).stdout.replacen("proved", "refuted", 1);
        let late = sweep(&[format, &["--timeout=0"]].concat()).exits(3).stdout;
        let pairs = whole.split_inclusive('\n').zip(late.split_inclusive('\n')).enumerate();
        let mixed: String = pairs.map(|(i, (a, b))| if i % 3 == 2 { b } else { a }).collect();
        fs::write(&path, &mixed).unwrap();
        again(&[]).exits(1);
        assert_eq!(fs::read_to_string(&path).unwrap(), mixed);
        again(&["--retry"]).exits(1);
        assert_eq!(fs::read_to_string(&path).unwrap(), whole);

        // A retry that decides less loses nothing.
        let open = sweep(format).stdout.replacen("proved", "undecided", 1);
        fs::write(&path, &open).unwrap();
        again(&["--retry", "--timeout=0"]).exits(3);
        assert_eq!(fs::read_to_string(&path).unwrap(), open);
    }
}

#[test]
fn a_sweep_can_say_what_is_best_among_all_policies() {
    let (_folder, path) = scratch("grid.csv");
    let args = ["sweep", "models/reflected.toml", "--vary=k5=0,100", "--out", &path];
    // The second run reads its status back from the file.
    for _ in 0..2 {
        run(&[&args[..], &["--require=all_policies,unique"]].concat()).exits(0);
    }
    run(&[&args[..], &["--all-policies"]].concat()).exits(1);
    run(&args).is_refused("other than this sweep");
    let text = fs::read_to_string(&path).unwrap();
    assert!(text.contains("cost_hi,all_policies,best,best_lo,best_hi,reason"), "{text}");
    let rows = rows(&text);
    assert_eq!([&rows[0][15], &rows[1][15]], ["never_order", "order"]);
    // With free reflection the cost is the mean level, sigma^2 / (2 mu).
    let [lo, hi] = [16, 17].map(|column| rows[0][column].parse::<f64>().unwrap());
    assert!(lo <= 0.5625 && 0.5625 <= hi && hi - lo < 1e-9, "{text}");
}

#[test]
fn a_harvest_has_rewards_in_its_rows() {
    let model = "[parameters]\nK = 3\n[process]\ndrift = 2\ndiffusion = 1.5\ndomain = 'R'\n\
                 [harvest]\nreward = 'y - z - K'\nrunning = '-x^2'";
    let alone = &crate::run_on(model, &["certify", "-", "--json"]).json()["optimum"];
    let sweep =
        |flags: &[&str]| crate::run_on(model, &[&["sweep", "-", "--vary=K=3,4"], flags].concat());
    let text = sweep(&[]).exits(0).stdout;
    assert!(text.contains("z_hi,reward_lo,reward_hi,reason"), "{text}");
    assert_eq!(alone["reward"], serde_json::json!([&rows(&text)[0][12], &rows(&text)[0][13]]));
    assert_eq!(sweep(&["--json", "--shard=1/2"]).json()["optimum"], *alone);
    let (_folder, path) = scratch("grid.json");
    let page = || sweep(&["--json", "--out", &path, "--html=-"]).exits(0).stdout;
    let first = page();
    assert!(first.contains("reward per unit time") && first == page());
}
