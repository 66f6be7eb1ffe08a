use crate::model::floats::{Formula, Values};
use crate::syntax::{Names, parse};

/// The formula has the wanted value, or neither is finite.
#[track_caller]
fn assert_agrees(text: &str, x: f64, wanted: f64) {
    let ast = parse(text, &Names::default(), &["x"]).unwrap_or_else(|e| panic!("{text}: {e}"));
    let got = Formula::new(&ast, &Values::new()).at(x);
    let agrees = wanted.is_finite() && (got - wanted).abs() <= 1e-12 * wanted.abs().max(1e-2);
    assert!(agrees || !got.is_finite() && !wanted.is_finite(), "{text} at {x}: {got}, {wanted}");
}

#[test]
fn each_definition_has_the_values_and_the_domain_of_its_function() {
    type Reference = fn(f64) -> f64;
    let table: &[(&str, Reference)] = &[
        (r"\tan x", f64::tan),
        ("cot(x) + sec(x) + Csc[x]", |x| 1.0 / x.tan() + 1.0 / x.cos() + 1.0 / x.sin()),
        ("np.arcsin(x)", f64::asin),
        (r"\arccos(x)", f64::acos),
        ("ArcCot[x]", |x| x.recip().atan()),
        ("asec(x)", |x| x.recip().acos()),
        ("acsc(x)", |x| x.recip().asin()),
        ("atan2(x, 2) + atan2(x, -2)/3", |x| x.atan2(2.0) + x.atan2(-2.0) / 3.0),
        ("atan2(x, 0) + atan2(0, x)/3", |x| x.atan2(0.0) + 0_f64.atan2(x) / 3.0),
        ("coth(x) + sech(x) + csch(x)", |x| 1.0 / x.tanh() + 1.0 / x.cosh() + 1.0 / x.sinh()),
        ("asinh(x)", f64::asinh),
        ("acosh(x)", f64::acosh),
        ("atanh(x)", f64::atanh),
        ("acoth(x)", |x| x.recip().atanh()),
        ("asech(x)", |x| x.recip().acosh()),
        ("acsch(x)", |x| x.recip().asinh()),
        (r"\operatorname{sgn}(x)", |x| if x == 0.0 { 0.0 } else { x.signum() }),
        (r"\left\lceil x \right\rceil + 2⌊x⌋", |x| x.ceil() + 2.0 * x.floor()),
        ("fix(x)", f64::trunc),
        ("-x % 2 + (1 - 3*x % 4*5)", |x| {
            (-x).rem_euclid(2.0) + 1.0 - (3.0 * x).rem_euclid(4.0) * 5.0
        }),
        ("x % (-2) + 7%4", |x| 3.0 - (-x).rem_euclid(2.0)),
        ("CEILING(x, 2) + Ceiling[x]", |x| 2.0 * (x / 2.0).ceil() + x.ceil()),
        ("ROUNDUP(x, 0)", |x| x.abs().ceil() * x.signum()),
        ("ROUNDUP(x, -1)", |x| 10.0 * f64::from(x != 0.0) * x.signum()),
        ("mod(x, 2)", |x| x.rem_euclid(2.0)),
        ("CubeRoot[x]", f64::cbrt),
        (r"\sqrt[3]{x}", f64::cbrt),
        (r"\sqrt[5]{x^5} + \sqrt[3]{-8}", |x| x - 2.0),
        (r"\sqrt[4]{x}", |x| x.sqrt().sqrt()),
        (r"\sqrt[\sqrt{9}]{x}", f64::cbrt),
        (r"\sqrt[\sqrt{4}]{x}", f64::sqrt),
        ("hypot(x, 2) + exp2(x)", |x| x.hypot(2.0) + x.exp2()),
        ("softplus(x)", |x| x.exp().ln_1p()),
        ("scipy.special.expit(x)", |x| (1.0 + (x / 2.0).tanh()) / 2.0),
        ("logit(x)", |x| 2.0 * (2.0 * x - 1.0).atanh()),
        ("Function[x, 2 x]", |x| 2.0 * x),
        ("function(x, t) { return(x) }", |x| x),
        ("lambda t, x: 3*np.ones_like(x) + np.full_like(x, 2)", |_| 5.0),
    ];
    for (text, reference) in table {
        for x in [-7.5, -1.0, -0.3, 0.0, 0.3, 1.0, 2.5] {
            assert_agrees(text, x, reference(x));
        }
    }
}

#[test]
fn the_normal_law_is_one_in_every_dialect() {
    // The tabulated values, one standard deviation above the mean.
    let (density, below) = (0.241_970_724_519_143_35, 0.841_344_746_068_542_9);
    let (half, above, decile) = (density / 2.0, 1.0 - below, 1.281_551_565_544_600_5);
    for (spellings, wanted) in [
        ("dnorm(x, 3, 2); dnorm(x, sd = 2, mean = 3); stats.norm.pdf(x, loc=3, scale=2)", half),
        ("PDF[NormalDistribution[3, 2], x]; normpdf(x, 3, 2); norm(3, 2).pdf(x)", half),
        ("exp(dnorm(x, 4, log = TRUE)); PDF[NormalDistribution[], x - 4]", density),
        ("pnorm(x, 3, 2); scipy.stats.norm.cdf(x, 3, scale=2); ndtr(x - 4)", below),
        ("CDF[NormalDistribution[3, 2], x]; cdf(Normal(3, 2), x)", below),
        ("pnorm(x, sd = 2, 3, TRUE); pnorm(x, sd = x)", below),
        ("norm.sf(x, 3, 2); pnorm(x, 3, 2, lower.tail = F); normcdf(x, 3, 2, 'upper')", above),
        ("SurvivalFunction[NormalDistribution[3, 2], x]; norm(loc=4).sf(x)", above),
        ("pnorm(x, 3, 2, log.p = TRUE)", f64::ln(below)),
        ("=NORM.DIST(x, 3, 2, TRUE); NORM.S.DIST(x - 4, 1)", below),
        ("=NORM.DIST(x,3,2,FALSE); NORM.S.DIST(x - 4, 0)/2", half),
        ("qnorm(0.9); NORM.S.INV(0.9); NORMSINV(0.9); -ndtri(0.1); norm.isf(0.1)", decile),
        ("qnorm(0.1, lower.tail = FALSE); qnorm(log(0.9), log.p = TRUE)", decile),
        (
            "stats.norm.ppf(0.9, loc=3, scale=2); norminv(0.9, 3, 2); =NORM.INV(0.9, 3, 2)",
            3.0 + 2.0 * decile,
        ),
        ("norm(3, 2).isf(0.9); qnorm(0.1, sd = 2, mean = 3)", 3.0 - 2.0 * decile),
        ("pnorm(x, 0, 1 - x)", f64::NAN),
    ] {
        spellings.split("; ").for_each(|text| assert_agrees(text, 5.0, wanted));
    }
}

#[test]
fn gamma_is_exact_at_halves() {
    assert_agrees("gamma(1 + 1/2)", 0.0, 0.886_226_925_452_758);
    assert_agrees(r"\Gamma\left(3.5\right)", 0.0, 3.323_350_970_447_842_6);
    assert_agrees("Gamma[5] + factorial(0)", 0.0, 25.0);
}

#[test]
fn a_table_does_what_its_language_does_beyond_the_ends() {
    let (lists, nan) = ("[-1, 2, 5], [1, -2, 4]", f64::NAN);
    for (text, [below, above]) in [
        ("np.interp(x, @)", [1.0, 4.0]),
        ("np.interp(x, np.array([-1, 2, 5]), fp=[1, -2, sqrt(16)], right=9)", [1.0, 9.0]),
        ("interp1(@, x)", [nan, nan]),
        ("interp1(@, x, 'linear', 'extrap')", [2.0, 6.0]),
        ("interp1(@, x, 'linear', 7)", [7.0, 7.0]),
    ] {
        let inside = [(-1, 1.0), (0, 0.0), (2, -2.0), (4, 2.0), (5, 4.0)];
        for (x, wanted) in inside.into_iter().chain([(-2, below), (6, above)]) {
            assert_agrees(&text.replace('@', lists), f64::from(x), wanted);
        }
    }
}

#[test]
fn a_call_that_would_be_misread_is_refused() {
    let doubling = "asin(".repeat(30) + "x" + ")".repeat(30).as_str();
    for text in [
        "pnorm(x, 1, sd = 1, sd = 2)",
        "dnorm(x, lower.tail = FALSE)",
        "pnorm(x, 0, 1, 2)",
        "pnorm(x, 0, 1, (x < 1))",
        "max(x, sd = 1)",
        "norm(x)",
        "qnorm(x)",
        "NORM.DIST(x, 0, 1)",
        "ROUNDUP(x, 0.5)",
        "PDF[GammaDistribution[1, 2], x]",
        "np.interp(x, [0, 1], [0, 1, 2])",
        "np.interp(x, [0, x], [0, 1])",
        "arccot(x)",
        r"\gamma(2)",
        "gamma(x)",
        "gamma(1, 2)",
        &doubling,
    ] {
        assert!(parse(text, &Names::default(), &["x"]).is_err(), "{text}");
    }
}

#[test]
fn a_parameter_or_a_product_keeps_its_meaning() {
    let mut names = Names::default();
    for name in ["tan", "gamma", "inf", "s", "e", "c", "pi"] {
        names.insert(name);
    }
    for (typed, meant) in [
        ("tan(y) + gamma(1 + 1) + inf", "tan*y + gamma*(1 + 1) + inf"),
        ("sec*y + math.sec(y)", "s*e*c*y + 1/cos(y)"),
        ("np.tan(y)", "sin(y)/cos(y)"),
        ("Gamma[1/2]", "sqrt(4*atan(1))"),
    ] {
        assert_eq!(parse(typed, &names, &["y", "z"]).unwrap().to_string(), meant);
    }
    for name in ["f", "i"] {
        names.insert(name);
    }
    for (typed, product) in [("sec(x)", "s*e*c"), (r"\sec x", "s*e*c"), ("fix(x)", "f*i*x")] {
        let error = parse(typed, &names, &["x"]).unwrap_err();
        assert!(error.message.ends_with(&format!("the function, or {product}")), "{error}");
    }
}

#[test]
fn a_long_table_is_a_shallow_tree() {
    let column = |of: fn(i32) -> i32| format!("{:?}", (-1000..1000).map(of).collect::<Vec<_>>());
    let text = format!("np.interp(x - 1, {}, {})", column(|i| i), column(|i| i * i));
    let ast = parse(&text, &Names::default(), &["x"]).unwrap();
    assert!(ast.depth() < 25);
    let table = Formula::new(&ast, &Values::new());
    for i in (-1000..999).map(f64::from) {
        assert_eq!([table.at(i + 1.0), table.at(i + 1.5)], [i * i, i * i + i + 0.5]);
    }
    assert_eq!([table.at(-5e3), table.at(5e3)], [1e6, 998_001.0]);
}
