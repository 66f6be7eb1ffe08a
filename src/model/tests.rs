use rand::{RngExt, SeedableRng, seq::IndexedRandom};

use super::*;

const CLEAN: &str = r#"[parameters]
mu = 0.5
k1 = "4*mu"

[process]
drift = "-mu*x"
diffusion = "0.4*x"
domain = [0, "inf"]

[costs]
holding = "x + 1/x"
ordering = "k1 + z - y"
"#;

/// All that a model means, without the text that it came from.
fn meaning(model: Result<Model, Error>) -> String {
    format!("{:?}", Model { text: String::new(), settings: Vec::new(), ..model.unwrap() })
}

fn edited(from: &str, to: &str) -> Result<Model, Error> {
    assert!(CLEAN.contains(from), "{from}");
    CLEAN.replace(from, to).parse()
}

fn reference_files() -> Vec<(String, Vec<u8>)> {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut files = Vec::new();
    for group in ["boundary", "claims", "general", "hard", "paper", "ranges", "trap", "typed"] {
        for file in cases.join(group).read_dir().unwrap() {
            let path = file.unwrap().path();
            files.push((path.display().to_string(), std::fs::read(path).unwrap()));
        }
    }
    files.sort();
    files
}

#[test]
fn every_clean_reference_case_is_read() {
    for (path, bytes) in reference_files() {
        let read = Model::from_bytes(&bytes, &[]);
        assert!(read.is_ok(), "{path}: {}", read.unwrap_err());
    }
}

#[test]
fn other_spellings_mean_the_same() {
    let drift = r#""-mu*x""#;
    let domain = r#"[0, "inf"]"#;
    for (from, to) in [
        (drift, "“-mu*x”"),
        (drift, "‘-mu*x’ # demand"),
        (drift, "-mu*x # demand"),
        (drift, r#""-\mu x""#),
        (drift, r#""-\\mu\\cdot x""#),
        (drift, r#""-\u03bc\times x""#),
        (drift, "\"\"\"\n-mu \\\n  * x\n\"\"\""),
        (drift, r#""-\tmu*\nx""#),
        (domain, "[0 Inf]"),
        (domain, "c(0, Inf)"),
        (domain, "'Interval.open(0, oo)'"),
        (domain, r"'\mathbb{R}_+'"),
        (domain, "(0, ∞)"),
        (domain, "[0, inf)"),
        (domain, "[\n  0, # empty\n  +Inf,\n]"),
        (domain, "[0, float('inf')]"),
        (domain, "\"]0; np.inf[\""),
        (domain, r"'$\left(0,\,+\infty\right)$'"),
        (domain, r#""{0, \[Infinity]}""#),
        ("mu = 0.5", "μ\u{a0}=\u{a0}.5;"),
        ("mu = 0.5", r"'\mu' = 5e-1"),
        ("diffusion", "Diﬀusion"),
        ("[costs]", "[ COSTS ]"),
        ("[parameters]\nmu = 0.5\nk1 = \"4*mu\"", "parameters = { k1 = \"4*mu\", mu = 0.5 }"),
        ("[parameters]\nmu = 0.5\nk1", "parameters.mu = 0.5\nparameters.k1"),
        ("\n", "\r"),
    ] {
        assert_eq!(meaning(edited(from, to)), meaning(CLEAN.parse()), "{to}");
    }
}

#[test]
fn latex_keeps_its_backslashes_in_double_quotes() {
    for typed in [
        r"\begin{cases} {\rm e} & x < 1 \\ x & \text{otherwise} \end{cases}",
        r"\\begin{cases} e & x < 1 \\\\ x & \\text{otherwise} \\end{cases}",
    ] {
        assert_eq!(meaning(edited("x + 1/x", typed)), meaning(edited("x + 1/x", "if(x<1, e, x)")));
    }
}

#[test]
fn other_encodings_mean_the_same() {
    let text = CLEAN.replace("-mu*x", "–µ×x");
    let marked = format!("\u{feff}{text}");
    let files: [Vec<u8>; 5] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        encoding_rs::WINDOWS_1252.encode(&text).0.into(),
    ];
    for bytes in files {
        assert_eq!(meaning(Model::from_bytes(&bytes, &[])), meaning(CLEAN.parse()));
    }
}

#[test]
fn a_refusal_names_its_key_and_cause() {
    for (from, to, message) in [
        ("0.5", "0,5", "parameters.mu: a comma inside a number"),
        ("0.5", "nan", "parameters.mu: `nan` is not a finite number"),
        ("0.5", "2024-01-02", "date"),
        ("0.5", "1–3", "write a range as [low, high]"),
        ("0.5", "[1, 2, 3]", "two ends"),
        ("0.5", "[1, 2)", "write a range as [low, high]"),
        ("0.5", "x", "must be a constant"),
        ("0.5", "k1", "circular: mu -> k1 -> mu"),
        ("0.5", "1\n'μ' = 2", "parameters.mu is given twice"),
        ("0.5", "[1, 2]\nb = [k1, 9]", "parameters.b: the ends of a range cannot use another"),
        ("mu =", "y =", "cannot name a parameter"),
        ("drift", "DRIFT = 1\ndrift", "process.drift is given twice"),
        ("diffusion", "volatility", "did you mean `diffusion`?"),
        ("[costs]", "", "it belongs under [costs]"),
        ("[costs]", "[cost]", "did you mean `costs`?"),
        ("[costs]", "left = 'bouncing'\n[costs]", "process.left"),
        ("[0, \"inf\"]", "[inf, 0]", "process.domain: the first end must be below"),
        ("[0, \"inf\"]", "[2, k1]", "process.domain: the first end must be below"),
        ("0.5", "log(0)", "parameters.mu: this constant is undefined"),
        ("ordering", "# ordering", "[costs] needs `ordering`"),
        ("k1 + z - y", "k1 + x", "costs.ordering: `x` cannot be used here"),
        ("1/x\"", "1/x", "never closed"),
    ] {
        let error = edited(from, to).unwrap_err().to_string();
        assert!(error.contains(message), "{to}: {error}");
    }
}

#[test]
fn an_error_underlines_its_place() {
    let error = edited("-mu*x", r"-\u03bc*muu").unwrap_err();
    assert_eq!(error.position(), Some((6, 18)));
    let text = error.underlined(false);
    let column = |mark: &str| text.lines().skip(1).find_map(|line| line.find(mark));
    assert_eq!(column("muu").unwrap(), column("^^^").unwrap(), "{text}");
    assert!(text.contains("6 | drift"), "{text}");
}

#[test]
fn a_setting_replaces_a_parameter() {
    let model: Model = CLEAN.parse().unwrap();
    assert_eq!(meaning(model.with("μ", "1/4")), meaning(edited("0.5", "1/4")));
    assert_eq!(meaning(model.with("k_1", "[1,3]")), meaning(edited("\"4*mu\"", "[1, 3]")));
    assert!(model.with("nu", "1").unwrap_err().to_string().contains("did you mean `mu`?"));
}

#[test]
fn parameters_cannot_blow_up() {
    let chain = |count: usize, link: fn(usize) -> String| {
        let lines: String = (1..count).map(|i| format!("p{i} = {}\n", link(i - 1))).collect();
        edited("mu =", &format!("p0 = 1\n{lines}mu ="))
    };
    assert!(chain(500, |i| format!("p{i} + 1")).is_ok());
    for refused in [
        chain(5_000, |_| "1".into()),
        chain(100, |i| format!("p{i}*p{i}")),
        chain(900, |i| format!("sin(sin(sin(p{i})))")),
        edited("[costs]", &"#".repeat(limits::MODEL_BYTES)),
    ] {
        assert!(refused.unwrap_err().to_string().contains("limit"));
    }
}

#[test]
fn a_damaged_file_is_read_or_refused() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let files = reference_files();
    let pieces: Vec<&str> =
        "\" ' [ ] { } ( ) \\ , . = # \n “ ² μ \0 \u{1b} - ^ 9".split(' ').collect();
    let mut read = 0;
    for _ in 0..3_000 {
        let mut bytes = files.choose(&mut random).unwrap().1.clone();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..bytes.len());
            let end = bytes.len().min(at + random.random_range(0..3));
            bytes.splice(at..end, pieces.choose(&mut random).unwrap().bytes());
        }
        match Model::from_bytes(&bytes, &[]) {
            Ok(_) => read += 1,
            Err(error) => assert!(!error.underlined(false).contains(['\u{1b}', '\0'])),
        }
    }
    assert!((30..2_000).contains(&read), "{read} of the damaged files were read");
}

/// The model that comes back from the canonical form of `model`.
fn through_canonical_form(model: &Model) -> Model {
    let written = serde_json::to_string(model.statement()).unwrap();
    assert!(written.is_ascii());
    Model::from_statement(serde_json::from_str(&written).unwrap(), model.name.clone()).unwrap()
}

#[test]
#[ignore = "long: `make test-long`"]
fn every_model_that_is_read_comes_back_from_its_canonical_form() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(2);
    let texts = reference_files().into_iter().map(|(_, bytes)| decode(&bytes).unwrap().to_string());
    let longest = format!(".{}1e-2000", "0".repeat(limits::NUMBER_DIGITS - 1));
    let odd = ["pi", "e", "inf", "cost", "coût", "\u{3164}"].map(|name| CLEAN.replace("k1", name));
    let pieces = ["-", "2", "x", "/3", "^2", "π", "e", " ", "*", "|x|", "(x<1)", "é", "_"];
    let mut read = 0;
    for text in texts.chain(odd).chain([CLEAN.replace("0.5", &longest)]) {
        let mutants = (0..16).map(|_| {
            let at = text.floor_char_boundary(random.random_range(0..text.len()));
            [&text[..at], pieces.choose(&mut random).unwrap(), &text[at..]].concat().parse()
        });
        for model in mutants.flatten().chain([text.parse::<Model>().unwrap()]) {
            assert_eq!(through_canonical_form(&model).statement(), model.statement());
            read += 1;
        }
    }
    assert!(read > 300, "{read}");
}

#[test]
fn a_model_with_no_text_takes_settings_and_is_checked() {
    let typed = edited("[0, \"inf\"]", "[0, \"k1\"]").unwrap();
    let stated = through_canonical_form(&typed);
    for (name, value) in [("μ", "[1, 2]"), ("k_1", "mu/3")] {
        let [a, b] = [&typed, &stated].map(|model| model.with(name, value).unwrap());
        assert_eq!(a.statement(), b.statement());
    }
    for (name, value, cause) in
        [("mu", "k1", "circular"), ("mu", "-1", "below"), ("k1", "1/0", "zero"), ("q", "1", "`q`")]
    {
        assert!(stated.with(name, value).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn a_wrong_turn_is_told_what_was_meant() {
    let ordering = "ordering = \"k1 + z - y\"";
    for (from, to, advice) in [
        ("z - y", "mu*(S - s)", "its size is z - y"),
        ("z - y", "muq", "its size is z - y"),
        ("z - y", "x", "its size is z - y"),
        ("-mu*x", "-mu*X_t", "the stock level is x"),
        ("-mu*x", "-mu*x(t)", "depend on time"),
        ("-mu*x", "lambda x, t: -t*x", "depend on time"),
        ("0.4*x", "0.4*x*dW", "coefficients of dt and dW"),
        ("-mu*x", "-gamma*x", "define it under [parameters]"),
        ("-mu*x", "-gamma(1 - x)", "takes a constant"),
        ("-mu*x", "-dnorm(x, 0, -mu)", "must be positive"),
        ("4*mu", "pnorm(1, sd = 1 - 4*mu)", "must be positive"),
        ("1/x", "np.interp(x, [0, k1, mu], [1, 2, 3])", "must increase"),
        ("1/x", "foo(x)", "log1p, expm1"),
        ("1/x", "if(x < 1, inf, 0)", "may be infinite"),
        ("k1 + z - y", "2*if(z < 9, 1, float('inf'))", "whole branch"),
        (ordering, "lead_time = 2", "one lead time later"),
        (ordering, "yield = 0.9", "(z - y)/p"),
        (ordering, "[jumps]", "jumps are out of scope"),
        (ordering, "disposal_cost = 1", "is `disposal`"),
        (ordering, "ordering = 1\n[harvest]\nreward = 1", "both [harvest] and [costs]"),
        (ordering, "ordering: 1", "TOML, not YAML"),
        ("[parameters]", "{\n\"parameters\": {", "TOML, not JSON"),
        ("[parameters]", "---", "TOML, not YAML"),
        ("k1 + z", "k1\n + z", "triple quotes"),
        (ordering, "ordering = k1\n + 0.5*(z - y)", "triple quotes"),
        (ordering, "ordering = k1\n + if(z <= 1, 1, 2)", "triple quotes"),
        (ordering, "ordering = \"k1\" +\n \"z - y\"", "triple quotes"),
    ] {
        let error = edited(from, to).unwrap_err().to_string();
        assert!(error.contains(advice), "{to}: {error}");
    }
    let timed = CLEAN.replace("k1", "t").replace("-mu*x", "@(t, x) -t*x");
    assert!(timed.parse::<Model>().unwrap_err().to_string().contains("`t` is the time"));
}

#[test]
fn a_likely_slip_gets_one_note_and_a_sound_model_none() {
    let notes = |edits: &[(&str, &str)]| {
        let text = edits.iter().fold(CLEAN.to_owned(), |text, (from, to)| text.replace(from, to));
        text.parse::<Model>().unwrap().notes()
    };
    for (edits, note) in [
        (&[("k1 + z", "2 + z")][..], "`k1`, so it has no effect"),
        (&[("k1 + z", "2 + z"), ("k1", "Lead_Time")], "one lead time later"),
        (&[("z - y", "if(z >= y, z - y, 3*(y - z))")], "z < y"),
        (&[("z - y", "abs(y - z)")], "z < y"),
        (&[("z - y", "2*max(z - y, 0) + max(0, y - z)")], "z < y"),
        (&[("k1 + z - y", "1 + 2*q"), ("k1", "q")], "z - y"),
        (&[("k1 + z", "k1(1 + mu) + z"), ("k1", "gamma")], "read as a product"),
        (&[("-mu*x", "-fmax(sqrt(x - 3), 1)")], "`sqrt(x - 3)` is undefined at x = 1"),
        (&[("z - y", "min(2, 1 + log(z - y - 3))")], "MATLAB's min skip"),
        (&[("-mu*x", "mu*x")], "minus sign"),
        (&[("mu = 0.5", "mu = -0.5")], "minus sign"),
    ] {
        assert!(matches!(&notes(edits)[..], [only] if only.contains(note)), "{edits:?}");
    }
    for edits in [
        &[("-mu*x", "x*(1000 - x)")][..],
        &[("z - y", "max(z - y, 0) + if(z > y, 1, 0) + if(z - y < 2, 1, 3)")],
        &[("-mu*x", "if(x > 3, -max(sqrt(x - 3), 1), -1) - min(exp(x)/exp(x), 1)")],
        &[("z - y", "ROUNDUP((z - y)/3, 0)")],
        &[("-mu*x", "-sqrt(max(x^3, 1) - 2)")],
        &[("k1 + z", r"\gamma(1 + mu) + z"), ("k1", "gamma")],
    ] {
        assert_eq!(notes(edits), [""; 0], "{edits:?}");
    }
}
