//! `sweep --points`, on spreadsheets as people save them.

use std::fs;

use crate::{BROWNIAN, Run, run, run_on, scratch};

fn sweep(points: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    run_on(points, &[&["sweep", BROWNIAN, "--points", "-"], flags].concat())
}

/// The cells before the verdicts, with `|` between rows.
#[track_caller]
fn inputs(points: impl AsRef<[u8]>, flags: &[&str]) -> String {
    let text = sweep(points, flags).exits(0).stdout;
    let lead = |line: &str| line.split(",proved").next()?.split(",2.1,").next().map(str::to_owned);
    text.lines().filter_map(lead).collect::<Vec<_>>().join("|")
}

#[test]
fn each_row_is_the_model_with_its_values() {
    let text = sweep("shop,mu,k1\nNorth,2.5,12\n", &[]).exits(0).stdout;
    let alone = run(&["certify", BROWNIAN, "--set=mu=2.5", "--set=k1=12", "--json"]).json();
    let cost = alone["optimum"]["cost"][0].as_str().unwrap();
    assert!(text.starts_with("shop,mu,k1,2.1,") && text.contains(cost), "{text}");
    let line = sweep("shop,mu\nNorth,5/2\n", &["--json"]).json();
    assert_eq!([&line["labels"]["shop"], &line["parameters"]["mu"]], ["North", "2.5"]);
}

#[test]
fn every_way_of_saving_gives_the_same_points() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        "shop,mu,k1\nNörth,2.5,1200\nSouth,0.125,10\n",
        "\u{feff}shop;mu;k1\r\nNörth;2,5;1200\r\n;;\r\n\r\nSouth;0,125;10\r\n;;\r\n",
        "sep=;\nshop;μ;k_1;;\nNörth;2,5;1.200;;\nSouth;12,5%;10 €;;",
        "Shops, 2024,,\r,,\r,shop,mu,k1\r,Nörth,\"2,5\",1 200\r,South,1/8,1E+01\r,Source: ours,,\r",
        "# by hand\nshop , mu , k1\n\"Nörth\", \"2.5\",\"1,200\"\nshop,mu,k1\nSouth, .125 ,+10\n",
    ];
    let others = [
        utf16("\u{feff}shop\tmu\tk1\r\nNörth\t2.5\t1200\r\nSouth\t0.125\t10\r\n"),
        b"shop|mu|k1\nN\xf6rth|2.5|1200\nSouth|0.125|10".to_vec(),
    ];
    for file in texts.map(Vec::from).into_iter().chain(others) {
        let expected = "shop,mu,k1|Nörth,2.5,1200|South,0.125,10";
        assert_eq!(inputs(&file, &[]), expected, "{}", String::from_utf8_lossy(&file));
    }
    assert_eq!(inputs("Mu,K1\n2,9\n", &[]), "mu,k1|2,9");
    assert_eq!(inputs("mu\n2,5\n3\n", &[]), "mu|2.5|3");
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    for (file, cause) in [
        ("mu;k1\n2;1.250\n", "line 2, column `k1`: `1.250` is ambiguous: 1.25 or 1250"),
        ("mu;k1\n2;1,250\n", "--decimal"),
        ("mu,k1\n2,\"1,250\"\n", "ambiguous"),
        ("mu;k1\n2,5;1.250\n2.5;1\n", "ambiguous"),
        ("mu,k1\n2,5,10\n", "line 2 has 3 cells, but the header has 2"),
        ("mu,k1,,\n2,5,10,5\n", "has 4 cells"),
        ("mu,k1\n2,10\n\n3,\n", "line 4 has no value for `k1`"),
        ("mu,k1\n01.05.2024,10\n", "`01.05.2024` is not a number"),
        ("mu,k1\n2,2024-01-05\n", "not a number"),
        ("mu,k1,k_1\n2,10,11\n", "two columns give `k1`"),
        ("mu,sigam\n2,1\n", "did you mean `sigma`?"),
        ("MU,mu\n2,1\n", "two columns give `mu`"),
        ("mu,k1 (EUR)\n2,1\n", "did you mean `k1`?"),
        ("2,10\n3,11\n", "no column is named after a parameter"),
        ("mu,shop\n2,\"North\n3,South\n", "quote is never closed"),
        ("k1,label,note\n5,12\" pipe,\"open\n6,x,a\n7,y,b\n", "line 2: a quote is never closed"),
        ("k1,label\n5,\"open\n6,x\n7,12\"\n", "line 2: a quoted cell runs on over lines"),
        ("k1,label\n5,\"open\n6,\"x\"\n", "line 2: a cell goes on after its closing quote"),
        ("k1\n\"1\"2\n", "line 2: a cell goes on after its closing quote"),
        ("mu,Sigma (daily)\n2,1\n", "did you mean `sigma`?"),
        ("mu,sigma_weekly\n2,3 units\n", "did you mean `sigma`?"),
        ("mu,sigam (daily)\n2,1\n", "did you mean `sigma`?"),
        ("mu,mu_2023\n2,1\n", "did you mean `mu`?"),
        ("mu,k1\n", "no points"),
        ("\n,,\n", "no column"),
        ("", "empty"),
        ("PK\u{3}\u{4}", "save the sheet as CSV"),
    ] {
        sweep(file, &[]).is_refused(cause);
    }
    sweep("mu\n2\n", &["--vary=mu=1,2"]).is_refused("varied twice");
    sweep("mu\n2.5\n", &["--decimal=comma"]).is_refused("decimal mark");
}

#[test]
fn an_option_settles_what_the_file_leaves_open() {
    assert_eq!(inputs("mu;k1\n2;1.250\n", &["--decimal=point"]), "mu,k1|2,1.25");
    assert_eq!(inputs("mu;k1\n2;1.250\n", &["--decimal=comma"]), "mu,k1|2,1250");
    assert_eq!(inputs("mu,k3\n2,7\n", &["--label=k3"]), "mu,k3|2,7");
    assert_eq!(inputs("mu,k1 (old)\n2,7\n", &["--label=k1 (old)"]), "mu,k1 (old)|2,7");
}

#[test]
fn labels_stay_text_and_keep_clear_of_the_results() {
    let expected = "label,mu,reason (column 3)|-1,2,'=1+1 x";
    assert_eq!(inputs(",mu,reason\n-1,2,\"=1+1\nx\"\n", &[]), expected);
}

#[test]
fn quotes_and_line_breaks_in_a_label_are_text() {
    let file = "shop,mu\n12\" pipe,2\n\"a \"\"b\"\"\nc\" ,3\n";
    assert_eq!(inputs(file, &[]), r#"shop,mu|"12"" pipe",2|"a ""b"" c",3"#);
}

#[test]
#[ignore = "long: `make test-long`"]
#[cfg(target_os = "linux")]
fn a_long_file_takes_little_memory() {
    let (_folder, path) = scratch("points.csv");
    let rows: String = (1..=300_000).map(|row| format!("shop {row},{row}\n")).collect();
    fs::write(&path, format!("shop,k1\n{rows}")).unwrap();
    // Of these 100 MB, the stacks take most.
    let script =
        "ulimit -d 100000; exec \"$0\" sweep \"$1\" --points \"$2\" --shard 34/200000 --threads 1";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, crate::BINARY, BROWNIAN, &path]);
    let text = Run::from(shell.output().unwrap()).exits(0).stdout;
    assert!(text.contains("\nshop 34,34,") && text.contains("\nshop 200034,200034,"), "{text}");
}

#[test]
fn points_combine_with_a_grid_and_a_sweep_reads_its_own_file() {
    let flags = ["--vary=k1=9,10"];
    let expected = "shop,mu,k1|a,2,9|a,2,10|b,3,9|b,3,10";
    assert_eq!(inputs("shop,mu\na,2\nb,3\n", &flags), expected);
    let text = sweep("shop,mu\na,2\nb,3\n", &flags).stdout;
    assert_eq!(inputs(&text, &[]), expected);
    assert_eq!(sweep(&text, &[]).stdout.lines().next(), text.lines().next());
}

#[test]
fn a_sweep_of_points_resumes_plots_and_spares_its_input() {
    let (folder, points) = scratch("points.csv");
    let out = folder.path().join("out.csv").to_str().unwrap().to_owned();
    fs::write(&points, "shop,mu,k1\n\"a, b\",2,9\nc,3,10\nd,4/3,20\n").unwrap();
    let into = |out: &str| run(&["sweep", BROWNIAN, "--points", &points, "--out", out, "--html=-"]);
    let page = into(&out).exits(0).stdout;
    assert!(page.contains("3 of 3 points") && !page.contains("<figure"));
    assert!(page.contains("<tr><td>c</td><td>3</td><td>10</td><td>-1."), "{page}");
    let whole = fs::read_to_string(&out).unwrap();
    fs::write(&out, &whole[..whole.len() - 30]).unwrap();
    assert_eq!(into(&out).exits(0).stdout, page);
    assert_eq!(fs::read_to_string(&out).unwrap(), whole);
    into(&points).is_refused("holds the points");
    fs::write(&points, "shop,mu,k1\n\"a, b\",2,9\nc,3,10\nd,4/3,21\n").unwrap();
    into(&out).is_refused("other than this sweep");
}

#[test]
fn a_spreadsheet_for_people_is_saved_as_its_points_were() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let latin = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let utf8 = |text: &str| Vec::from(text);
    type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let styles: [(&str, &str, &str, &str, Encode); 5] = [
        ("", ",", ".", "\n", &utf8),
        ("\u{feff}", ";", ",", "\r\n", &utf8),
        ("sep=;\n", ";", ".", "\n", &utf8),
        ("", ";", ",", "\r\n", &latin),
        ("\u{feff}", "\t", ",", "\r\n", &utf16),
    ];
    let (_folder, path) = scratch("people.csv");
    for (start, delimiter, mark, end, encode) in styles {
        let saved = |text: &str| {
            let text = text.replace('.', mark).replace('|', delimiter).replace('\n', end);
            encode(&format!("{start}{text}"))
        };
        let printed = sweep(saved("sigma|shop\n1.5|Nörth\n"), &["--spreadsheet", &path]).exits(0);
        let expected = "shop|sigma|order at|order up to|order size|cost per unit time|result\n\
                        Nörth|1.5|-1.70947|5.33396|7.04343|6.89646|best of all policies\n";
        assert_eq!((fs::read(&path).unwrap(), &*printed.stdout), (saved(expected), ""));
    }
}

#[test]
fn a_spreadsheet_for_people_shows_no_pair_that_another_policy_beats() {
    for format in [&[][..], &["--json"]] {
        let (_folder, out) = scratch("full");
        let args = [
            "sweep",
            "models/reflected.toml",
            "--vary=sigma=1.5,0",
            "--spreadsheet=-",
            "--out",
            &out,
        ];
        let text = run(&[&args, format].concat()).stdout;
        let [_, never, none] = text.lines().collect::<Vec<_>>()[..] else { panic!("{text}") };
        assert_eq!(never, "1.5,,,,4.5625,never ordering is best");
        assert!(none.starts_with("0,,,,,") && none.contains("variance"), "{none}");
        // The rows now come from the file.
        assert_eq!(run(&[&args, format].concat()).stdout, text);
    }
}

/// A shard forgets the rows that it has no point of, also where a grid gives each row several.
#[test]
fn a_shard_of_a_table_has_its_rows_of_the_whole_sweep() {
    let points: String = (1..=7).map(|row| format!("shop {row},{row}\n")).collect();
    let lines = |flags: &[&str]| {
        let text = sweep(format!("shop,k1\n{points}"), flags).exits(0).stdout;
        text.lines().skip(1).map(str::to_owned).collect::<Vec<_>>()
    };
    for grid in ["--vary=mu=2", "--vary=mu=2,3"] {
        let whole = lines(&[grid]);
        for (number, count) in [(1, 2), (2, 5), (9, 9)] {
            let share: Vec<_> = whole.iter().skip(number - 1).step_by(count).cloned().collect();
            assert_eq!(lines(&[grid, &format!("--shard={number}/{count}")]), share);
        }
    }
}
