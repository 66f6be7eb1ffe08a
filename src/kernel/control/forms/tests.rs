//! For each rule, formulas that it accepts and forgeries that it must not.

use super::form::Form;
use super::functions::Rules;
use super::verified::Verified;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::ruling::Status::{self, NotApplicable, Proved, Refuted, Undecided};
use crate::kernel::certificate::leaf::replay;
use crate::kernel::certificate::region::Region;
use crate::kernel::certificate::witness::Proof;
use crate::kernel::control::problem::Problem;
use crate::model::Model;
use crate::number::Float;
use crate::search;
use crate::syntax::parse_plain;

/// A drift, a variance, a domain, c0 and c1.
type Shape = [&'static str; 5];

const LINE: &str = "(-inf, inf)";
const BROWNIAN: Shape = ["-1", "2", LINE, "abs(x)", "1 + z - y"];
const GEOMETRIC: Shape = ["-x", "2*x^2", "(0, inf)", "x + 1/x", "1 + z - y"];
/// y* = 0, z* = sqrt(2 k) and F* = sqrt(2 k) + 2.
const REFLECTED: Shape = ["-1", "2", "(0, inf)", "x", "k + z - y"];
/// g0' = (x + 1)^2 + 1, so y* = -2, z* = 0 and F* = 2.
const QUADRATIC: Shape = ["-1", "2", LINE, "x^2", "4/3"];
const FELLER: Shape = ["-x", "2*x", "(0, inf)", "x + 1/x", "1 + z - y"];
const TWO_SPEEDS: Shape = ["if(x < 0, -1, -2)", "2", LINE, "x^2", "1"];

const BROWNIAN_G0: &str = "if(x < 0, -x^2/2 - x + 2*(exp(x) - 1), x^2/2 + x)";

fn model(k: &str, [drift, variance, domain, holding, ordering]: Shape, claims: &str) -> Model {
    let text = format!(
        "[parameters]\nk = {k}\n[process]\ndrift = '{drift}'\nvariance = '{variance}'\n\
         domain = '{domain}'\n[costs]\nholding = '{holding}'\nordering = '{ordering}'\n\
         [claims]\n{claims}"
    );
    text.parse().unwrap()
}

/// The first claim's status, which a replay of the witness must give too.
fn judged(model: &Model) -> Status {
    let options = Options::default();
    let (findings, witness) = search::certify(model, &options);
    let status = findings.claims.values().next().unwrap().status();
    if let [(region, proof)] =
        &Region::whole(model.statement()).unwrap().1.leaves(&witness).unwrap()[..]
    {
        let replayed = replay(model.statement(), region, proof, &options).into_facts();
        assert_eq!(replayed.claims.values().next().unwrap().status(), status);
    }
    status
}

#[track_caller]
fn expect(k: &str, rows: &[(Shape, &str, &str, Status)]) {
    let wrong: Vec<_> = (rows.iter())
        .map(|(shape, key, formula, status)| {
            (key, formula, *status, judged(&model(k, *shape, &format!("{key} = '{formula}'"))))
        })
        .filter(|(.., expected, found)| expected != found)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn densities() {
    let beta = ["1/3 - x", "x*(1 - x)", "(0, 1)", "x", "1"];
    let bell = ["-exp(-x^2)", "1", LINE, "x^2", "1"];
    expect(
        "1",
        &[
            (GEOMETRIC, "scale_density", "7*x", Proved),
            (GEOMETRIC, "speed_density", "1/x^3", Proved),
            (beta, "scale_density", "x^(-2/3)*(2 - 2*x)^(-4/3)", Proved),
            (bell, "scale_density", "exp(sqrt(pi)*erf(x))", Proved),
            (TWO_SPEEDS, "scale_density", "exp(max(x, 2*x))", Proved),
            (TWO_SPEEDS, "speed_density", "if(x <= 0, exp(-x), exp(-2*x))", Proved),
            (GEOMETRIC, "scale_density", "-x", Refuted),
            (GEOMETRIC, "scale_density", "0", Refuted),
            (GEOMETRIC, "scale_density", "x^(1 + 1e-40)", Refuted),
            (GEOMETRIC, "scale_density", "x*(x - 3)/(x - 3)", Refuted),
            (GEOMETRIC, "speed_density", "1/x", Refuted),
            (TWO_SPEEDS, "scale_density", "if(x < 0, exp(x), 2*exp(2*x))", Refuted),
        ],
    );
}

#[test]
fn potentials() {
    let kinked = ["-1", "2", LINE, "max(x - sqrt(2), 0)", "1"];
    let bounded = ["-(1 - x)", "(1 - x)", "(0, 1)", "x", "1"];
    // zeta' = 1/(1 + x^2) whatever the noise, by the choice of drift.
    let planted = ["-(1 + x^2) + (2 + sin(x))*x/(1 + x^2)", "2 + sin(x)", LINE, "x^2", "1"];
    expect(
        "1",
        &[
            (BROWNIAN, "zeta", "x - 3", Proved),
            (BROWNIAN, "g0", BROWNIAN_G0, Proved),
            (BROWNIAN, "g0", "x*abs(x)/2 + abs(x) + 2*exp(min(x, 0))", Proved),
            (
                kinked,
                "g0",
                "if(x^2 < 2, exp(x - sqrt(2)), if(x < 0, exp(x - sqrt(2)), (x - sqrt(2))^2/2 + x - sqrt(2) + 1))",
                Proved,
            ),
            (planted, "zeta", "atan(x)", Proved),
            (TWO_SPEEDS, "zeta", "if(x < 0, x - (exp(x) - 1)/2, x/2)", Proved),
            (BROWNIAN, "zeta", "x + 1e-300*exp(x)", Refuted),
            (BROWNIAN, "zeta", "x*(1 + 1e-300)", Refuted),
            (BROWNIAN, "zeta", "if(x < 1e30, x, 2*x - 1e30)", Refuted),
            (BROWNIAN, "zeta", "if(x < -1e30, x + 1e-30, x)", Refuted),
            (BROWNIAN, "zeta", "if(x < 5, x, if(x > 5, x, 0))", Refuted),
            (BROWNIAN, "zeta", "x + 1e-50*exp(-(x - 1000)^2)", Refuted),
            (BROWNIAN, "zeta", "x + 0*log(x)", Refuted),
            // Each piece solves the equation, but the slope jumps.
            (BROWNIAN, "g0", "if(x < 0, -x^2/2 - x, x^2/2 + x)", Refuted),
            (bounded, "zeta", "x", Refuted),
            (["1", "2", LINE, "x^2", "1"], "zeta", "-x", Refuted),
            // It is true, but the normal form does not know this identity.
            (BROWNIAN, "zeta", "x*(sin(x)^2 + cos(x)^2)", Undecided),
            (["-1", "x^2", LINE, "x^2", "1"], "zeta", "x", NotApplicable),
        ],
    );
}

#[test]
fn proportional_bases() {
    // With u = x + 2, g0 = 2 sqrt(u)/3 for c0 = sqrt(u)/2.
    let shifted = ["-(x + 2)", "2*(x + 2)^2", "(-2, inf)", "sqrt(x + 2)/2", "1"];
    expect(
        "1",
        &[
            (shifted, "g0", "2*sqrt(2)*sqrt(1 + x/2)/3", Proved),
            (shifted, "g0", "sqrt(4*x + 8)/3", Proved),
            (shifted, "g0", "2*sqrt(1 + x/2)/3", Refuted),
            (shifted, "g0", "sqrt(4*x + 8 + 1e-30)/3", Refuted),
            (shifted, "g0", "sqrt(-4*x - 8)/3", Refuted),
        ],
    );
}

#[test]
fn levels_from_a_quadratic_in_the_logarithm() {
    // In u = log x this is QUADRATIC with the fixed cost k, so u* = -1 -+ (3 k/4)^(1/3).
    let logarithmic = ["0", "2*x^2", "(0, inf)", "log(x)^2", "k"];
    expect(
        "2",
        &[
            (logarithmic, "z", "exp((3*k/4)^(1/3) - 1)", Proved),
            (logarithmic, "cost", "1 + (3*k/4)^(2/3)", Proved),
            (logarithmic, "cost", "1 + (3*k/4)^(2/3) + 1e-40", Refuted),
        ],
    );
}

#[test]
fn the_optimum() {
    expect(
        "3",
        &[
            (REFLECTED, "y", "0", Proved),
            (REFLECTED, "z", "sqrt(2*k)", Proved),
            (REFLECTED, "cost", "2 + 6/sqrt(6)", Proved),
            (QUADRATIC, "y", "-2", Proved),
            (QUADRATIC, "z", "0", Proved),
            (QUADRATIC, "cost", "2", Proved),
            (REFLECTED, "y", "1e-400", Refuted),
            (REFLECTED, "z", "-sqrt(6)", Refuted),
            (REFLECTED, "z", "sqrt(6) + 1e-30", Refuted),
            (REFLECTED, "cost", "4.449489742783178098197284074705891391965947480656670", Refuted),
            (QUADRATIC, "y", "-2 + 1e-100", Refuted),
            (QUADRATIC, "cost", "2 - 1e-100", Refuted),
            (FELLER, "cost", "1", Refuted),
            (["-x", "x^2", "(0, inf)", "x", "1"], "z", "1", NotApplicable),
        ],
    );
}

#[test]
#[ignore = "long: `make test-long`"]
fn digits_alone_prove_nothing() {
    let options = Options { digits: 30, ..Options::default() };
    for (shape, status) in [(FELLER, Undecided), (GEOMETRIC, Refuted)] {
        let optimum = search::certify(&model("1", shape, ""), &options).0.optimum.unwrap();
        let digits = optimum.money.amount().mid().to_mpfr().to_string_radix(10, Some(33));
        assert_eq!(judged(&model("1", shape, &format!("cost = '{digits}'"))), status);
    }
}

#[test]
fn the_value_function() {
    let running = "x - 1/(3*x) - cost*log(x)/2";
    let paper = format!("if(x <= y, 1 + z - x + {}, {running})", running.replace('x', "z"));
    let from_y = format!("if(x < y, y - x + {}, {running})", running.replace('x', "y"));
    let shifted = paper.replace("1 + z - x", "1 + 1e-30 + z - x");
    let inverted = paper.replace("/2", "*2");
    let sloped = paper.replace("1 + z - x", "1 + z - 2*x + y");
    let explicit = "if(x < -2, -2/3, (x + 1)^3/3 - x - 7/3)";
    expect(
        "3",
        &[
            (GEOMETRIC, "G", &paper, Proved),
            (GEOMETRIC, "G", &from_y, Proved),
            (REFLECTED, "G", "x^2/2 + x - cost*x + 5", Proved),
            (REFLECTED, "G", "x^2/2 - x - sqrt(6)*x", Proved),
            (QUADRATIC, "G", explicit, Proved),
            (GEOMETRIC, "G", running, Refuted),
            (GEOMETRIC, "G", &shifted, Refuted),
            (GEOMETRIC, "G", &inverted, Refuted),
            (GEOMETRIC, "G", &sloped, Refuted),
            (REFLECTED, "G", "x^2/2 + x - cost*x + 1e-30*exp(x)", Refuted),
        ],
    );
}

#[test]
#[ignore = "long: `make test-long`"]
fn ranges() {
    let scaled = ["-k*x", "x^2", "(0, inf)", "x + 1/x", "1"];
    expect(
        "[1, 2]",
        &[
            (scaled, "scale_density", "x^(2*k)", Proved),
            (scaled, "zeta", "2*log(x)/(2*k + 1)", Proved),
            (REFLECTED, "z", "sqrt(2*k)", Proved),
            (REFLECTED, "cost", "sqrt(2*k) + 2", Proved),
            // True at k = 3/2 alone.
            (scaled, "zeta", "log(x)/2", Refuted),
            (REFLECTED, "cost", "sqrt(2*k) + 2 + 1e-30", Refuted),
        ],
    );
}

fn admits(shape: Shape, proposals: &[(Form, &str)], gammas: &[[&str; 3]]) -> bool {
    let problem =
        Problem::new(model("1", shape, "").statement(), &[], &Options::default()).unwrap();
    let (rules, mut verified) = (Rules::new(&problem), Verified::default());
    let read = |text: &str| parse_plain(text).unwrap();
    let ((form, last), earlier) = proposals.split_last().unwrap();
    for (form, text) in earlier {
        assert!(verified.admit(&rules, *form, &read(text)).holds());
    }
    let gammas: Vec<_> = gammas.iter().map(|term| term.map(read)).collect();
    verified.admit_with_gammas(&rules, *form, &read(last), &gammas).holds()
}

#[test]
fn closed_forms_share_one_normalisation() {
    let s = (Form::ScaleDensity, "exp(x)");
    let m = (Form::SpeedDensity, "exp(-x)/2");
    assert!(admits(BROWNIAN, &[s, m, (Form::Speed, "1 - exp(-x)/2")], &[]));
    assert!(admits(BROWNIAN, &[s, (Form::Scale, "exp(x)")], &[]));
    assert!(!admits(BROWNIAN, &[m], &[]));
    assert!(!admits(BROWNIAN, &[s, (Form::SpeedDensity, "exp(-x)")], &[]));
    assert!(!admits(BROWNIAN, &[s, (Form::Scale, "2*exp(x)")], &[]));
    assert!(!admits(BROWNIAN, &[s, (Form::Scale, "exp(x) + if(x < 1, 0, 1)")], &[]));
}

#[test]
fn slopes() {
    let slope =
        |shape, text, gammas: &[[&str; 3]]| admits(shape, &[(Form::ZetaDerivative, text)], gammas);
    let reverting = ["-x", "1", LINE, "x^2", "1"];
    assert!(slope(reverting, "sqrt(pi)*exp(x^2)*erfc(x)", &[]));
    assert!(!slope(reverting, "-sqrt(pi)*exp(x^2)*erf(x)", &[]));
    assert!(!slope(BROWNIAN, "if(x < 0, 1 + exp(x), 1)", &[]));
    // zeta' = e^x E1(x).
    assert!(slope(FELLER, "0", &[["exp(x)", "0", "x"]]));
    assert!(slope(FELLER, "1/x", &[["-exp(x)", "-1", "x"]]));
    assert!(!slope(FELLER, "1e-30*exp(x)", &[["exp(x)", "0", "x"]]));
    assert!(!slope(FELLER, "0", &[["exp(x)", "1e-30", "x"]]));
    assert!(!slope(FELLER, "0", &[["exp(x)", "0", "2*x"]]));
    assert!(!slope(FELLER, "0", &[["exp(x)", "0", "x"], ["exp(x)", "1", "1"]]));
    assert!(!slope(FELLER, "0", &[["exp(x)", "0", "x"], ["exp(x)", "x", "x"]]));
    assert!(!slope(FELLER, "0", &[["x*exp(2*x)", "1", "2*x"]]));
    let densities = [(Form::ScaleDensity, "exp(x)"), (Form::SpeedDensity, "exp(-x)/(2*x)")];
    let speed = |factor| {
        admits(FELLER, &[&densities[..], &[(Form::Speed, "0")]].concat(), &[[factor, "0", "x"]])
    };
    assert!(speed("-1/2"));
    assert!(!speed("1/2"));
}

/// The first claim's status when the honest witness is altered.
fn forged(shape: Shape, claim: &str, forge: impl Fn(&mut Proof)) -> Status {
    let (model, options) = (model("3", shape, claim), Options::default());
    let witness = search::certify(&model, &options).1;
    let (region, proof) = Region::default().leaves(&witness).unwrap().remove(0);
    let mut proof = proof.clone();
    forge(&mut proof);
    replay(model.statement(), &region, &proof, &options)
        .facts()
        .claims
        .values()
        .next()
        .unwrap()
        .status()
}

#[test]
fn forged_levels_prove_nothing() {
    let levels = |y: &'static str, z: &'static str| {
        move |proof: &mut Proof| {
            proof.levels = Some([y, z].map(|level| parse_plain(level).unwrap()))
        }
    };
    // Near the solution; another solution of the same equations; the diagonal; not a constant.
    assert_eq!(forged(QUADRATIC, "z = '1e-40'", levels("-2", "1e-40")), Refuted);
    assert_eq!(forged(REFLECTED, "z = '-sqrt(6)'", levels("0", "-sqrt(6)")), Refuted);
    assert_eq!(forged(QUADRATIC, "z = '0'", levels("-1", "-1")), Undecided);
    assert_eq!(forged(QUADRATIC, "z = '0'", levels("-2", "x")), Undecided);
    // Two wells of different depths: the shallow one's pair is stationary, but is not the best.
    let wells = ["-1", "2", LINE, "if(x < 0, x^2, if(x < 50, x^2, (x - 100)^2 + 0))", "4/3"];
    assert_ne!(forged(wells, "z = '100'", levels("98", "100")), Proved);
}

#[test]
fn forged_forms_prove_nothing() {
    // With this g0 the claimed level would solve the first-order condition.
    let forge = |proof: &mut Proof| {
        proof.forms.insert(Form::G0, parse_plain("x^2/2*6/(sqrt(6) + 1e-20)^2 + x").unwrap());
        proof.levels = Some(["0", "sqrt(6) + 1e-20"].map(|level| parse_plain(level).unwrap()));
    };
    assert_eq!(forged(REFLECTED, "z = 'sqrt(6) + 1e-20'", forge), Undecided);
    assert_eq!(forged(REFLECTED, "z = 'sqrt(6)'", |proof| proof.forms.clear()), Undecided);
    assert_eq!(forged(REFLECTED, "y = '0'", |proof| proof.optimum = None), Undecided);
}
