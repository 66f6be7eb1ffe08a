//! Seeded random models, held against truths that do not come from the engine.
//!
//! `MODELS=20000 cargo test --release --test generated composed -- --nocapture` is a long run.
//! `FIRST` moves its first seed, `PATIENCE` gives each model a timeout in seconds, and `KEEP` names
//! a folder for the model files.

mod bands;
mod composed;
mod control;
mod draw;
mod families;
mod harvests;
mod oracle;
mod round;
mod term;
mod truths;
mod witnesses;

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use draw::Drawn;
use families::Units;
use serde_json::Value;
use stockproof::{Condition, Options, Report, Status, certify, check};
use truths::{agree, is_decided, numerics, status, theory};

/// What became of one model.
#[derive(Default)]
struct Outcome {
    /// Every class and each of the seven verdicts is decided, with narrow enclosures.
    is_decided: bool,
    /// Whether F is finite, and whether `all_policies` is decided.
    has_costs: bool,
    has_all_policies: bool,
    confirmed_witnesses: usize,
    seconds: f64,
    /// The codes of what stayed open.
    open: Vec<String>,
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap())
}

fn proved(file: &str, digits: u32) -> Report {
    let patience = setting("PATIENCE").map(Duration::from_secs);
    let options = patience.into_iter().fold(Options::new().digits(digits), Options::timeout);
    certify(&file.parse().unwrap(), &options).unwrap()
}

/// Proves a model, and holds the report against every truth that fits it.
fn examine((model, file): &(Drawn, String)) -> Result<(Outcome, Report), String> {
    let start = Instant::now();
    let report = proved(file, 9);
    let seconds = start.elapsed().as_secs_f64();
    let json: Value = serde_json::from_str(&report.to_json()).unwrap();
    theory(model, &report)?;
    let oracle = &truths::oracle(model, &report);
    numerics(model, oracle, &report)?;
    truths::all_policies(model, oracle, &report, &json)?;
    check(&report.certificate().unwrap(), &Options::new()).map_err(|error| error.to_string())?;
    let all = ("all_policies".to_owned(), json["all_policies"].clone());
    let verdicts = json["verdicts"].as_object().unwrap().clone().into_iter().chain([all]);
    let open = verdicts.filter(|(_, own)| own["status"] == "undecided");
    let outcome = Outcome {
        is_decided: is_decided(&report),
        has_costs: status(&report, Condition::Minimiser) != Status::NotApplicable,
        has_all_policies: json["all_policies"]["status"] != "undecided",
        confirmed_witnesses: witnesses::examine(model, oracle, &report, &json)?,
        seconds,
        open: open.map(|(key, own)| format!("{key}:{}", own["code"].as_str().unwrap())).collect(),
    };
    Ok((outcome, report))
}

/// The shares of the models that are fully decided, and of those with a finite F whose
/// `all_policies` is. Nothing may be wrong.
fn survey(
    count: u64,
    file: fn(u64) -> String,
    examine: fn(u64) -> Result<Outcome, String>,
) -> [f64; 2] {
    let (first, count) = (setting("FIRST").unwrap_or(0), setting("MODELS").unwrap_or(count));
    let next = AtomicU64::new(first);
    let one = |seed: u64| {
        if let Some(folder) = std::env::var_os("KEEP") {
            std::fs::write(Path::new(&folder).join(format!("{seed}.toml")), file(seed)).unwrap();
        }
        let outcome = examine(seed);
        match &outcome {
            Ok(own)
                if own.is_decided
                    && (own.has_all_policies || !own.has_costs)
                    && own.seconds < 0.5 => {}
            Ok(own) => {
                println!("# seed {seed}, {:.2} s: open {:?}\n{}", own.seconds, own.open, file(seed))
            }
            Err(fault) => println!("# seed {seed}: WRONG: {fault}\n{}", file(seed)),
        }
        outcome.ok()
    };
    let work = || {
        let seeds = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        seeds.take_while(|seed| *seed < first + count).map(one).collect::<Vec<_>>()
    };
    let all: Vec<Outcome> = std::thread::scope(|scope| {
        let threads = [scope.spawn(work), scope.spawn(work)];
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).flatten().collect()
    });
    let tally = |test: fn(&Outcome) -> bool| all.iter().filter(|own| test(own)).count();
    let (decided, with_costs) = (tally(|own| own.is_decided), tally(|own| own.has_costs));
    let (settled, wrong) =
        (tally(|own| own.has_costs && own.has_all_policies), count as usize - all.len());
    let mut times: Vec<f64> = all.iter().map(|own| 1e3 * own.seconds).collect();
    times.sort_by(f64::total_cmp);
    let [median, slow, slowest] = [50, 99, 100].map(|share| times[(times.len() - 1) * share / 100]);
    println!(
        "{count} models: {decided} fully decided, {wrong} wrong; all_policies for {settled} of the \
         {with_costs} with a finite F, and for {} others; {} witnesses confirmed; {median:.1} ms at \
         the median, {slow:.0} at 99%, {slowest:.0} at most",
        tally(|own| !own.has_costs && own.has_all_policies),
        all.iter().map(|own| own.confirmed_witnesses).sum::<usize>(),
    );
    assert_eq!(wrong, 0);
    [decided as f64 / count as f64, settled as f64 / with_costs as f64]
}

/// Each model is also solved in random units, and some with more digits.
#[test]
fn families_agree_with_their_closed_forms_in_any_units() {
    let in_other_units = |seed| {
        let (drawn, units) = (families::draw(seed, Units::PLAIN), Units::random(seed));
        let ((outcome, base), moved) =
            (examine(&drawn)?, proved(&families::draw(seed, units).1, 9));
        theory(&drawn.0, &moved)?;
        agree((&base, Units::PLAIN), (&moved, units))?;
        if seed.is_multiple_of(23) {
            agree((&base, Units::PLAIN), (&proved(&drawn.1, 20), Units::PLAIN))?;
        }
        check(&moved.certificate().unwrap(), &Options::new()).map_err(|error| error.to_string())?;
        Ok(Outcome { is_decided: outcome.is_decided && is_decided(&moved), ..outcome })
    };
    let files = |seed| {
        [Units::PLAIN, Units::random(seed)].map(|units| families::draw(seed, units).1).join("#\n")
    };
    let [decided, settled] = survey(5, files, in_other_units);
    assert!(decided >= 0.99 && settled >= 0.97);
}

#[test]
fn composed_models_are_decided_and_never_wrong() {
    let file = |seed| composed::draw(seed).1;
    let [decided, settled] = survey(4, file, |seed| Ok(examine(&composed::draw(seed))?.0));
    assert!(decided >= 0.98 && settled >= 0.97);
}

#[test]
fn harvests_are_decided_and_never_wrong() {
    let file = |seed| harvests::draw(seed).1;
    let [decided, settled] = survey(12, file, |seed| Ok(examine(&harvests::draw(seed))?.0));
    assert!(decided >= 0.97 && settled >= 0.97);
}

#[test]
fn bands_are_decided_and_never_wrong() {
    let [decided, _] = survey(12, bands::file, bands::examine);
    assert!(decided >= 0.98);
}

/// Here a model counts as decided if `minimiser` and `all_policies` are.
#[test]
fn round_models_are_decided_and_never_wrong() {
    let examine = |seed| {
        let ((model, file), start) = (round::draw(seed), Instant::now());
        let report = proved(&file, 9);
        let seconds = start.elapsed().as_secs_f64();
        let json: Value = serde_json::from_str(&report.to_json()).unwrap();
        let oracle = &truths::oracle(&model, &report);
        theory(&model, &report)?;
        round::examine(&model, oracle, truths::best_pair(&report), &json)?;
        truths::all_policies(&model, oracle, &report, &json)?;
        check(&report.certificate().unwrap(), &Options::new())
            .map_err(|error| error.to_string())?;
        let answers = [&json["verdicts"]["minimiser"], &json["all_policies"]];
        let open = answers.into_iter().filter(|own| own["status"] == "undecided");
        let open: Vec<String> = open.map(|own| own["code"].to_string()).collect();
        let has_all_policies = json["all_policies"]["status"] != "undecided";
        Ok(Outcome {
            is_decided: open.is_empty(),
            has_costs: true,
            has_all_policies,
            seconds,
            open,
            ..Outcome::default()
        })
    };
    let [decided, _] = survey(10, |seed| round::draw(seed).1, examine);
    assert!(decided >= 0.95);
}
