use super::{Derived, Format, Notation, Standing};
use crate::expr::{Expr, Scope, Var};
use crate::kernel::basis::context::Options;
use crate::kernel::control::problem::bind;
use crate::model::Model;
use crate::syntax::parse_plain;

fn model(parameters: &str, [drift, variance, domain, holding]: [&str; 4]) -> Model {
    let text = format!(
        "[parameters]\n{}\n[process]\ndrift = '{drift}'\nvariance = '{variance}'\n\
         domain = '{domain}'\n[costs]\nholding = '{holding}'\nordering = '1 + z - y'",
        parameters.replace(", ", "\n")
    );
    text.parse().unwrap()
}

fn example(name: &str) -> Model {
    Model::load(format!("{}/models/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

struct Worked(Model, Derived);

impl Worked {
    fn of(model: Model) -> Self {
        let derived = Derived::new(&model, &Options::default(), None).unwrap();
        Self(model, derived)
    }

    fn entry(&self, key: &str) -> &super::Entry {
        self.1.entries.iter().find(|entry| entry.subject.key() == key).unwrap()
    }

    fn shown(&self, key: &str, format: Format) -> String {
        let entry = self.entry(key);
        let notation = Notation::new(format, &self.0, &self.1.symbols);
        notation.formula(entry.formula.as_ref().unwrap(), entry.subject.is_at_optimum())
    }

    #[track_caller]
    fn verified(&self, key: &str) -> String {
        assert_eq!(self.entry(key).standing, Standing::Verified, "{key}");
        self.shown(key, Format::Text)
    }

    fn assumptions(&self) -> Vec<String> {
        let notation = Notation::new(Format::Text, &self.0, &self.1.symbols);
        self.1.assumptions.iter().map(|assumption| notation.assumption(assumption)).collect()
    }
}

/// A formula at the file's values, as a function of x.
fn function(scope: &Scope, text: &str) -> impl Fn(f64) -> f64 + use<> {
    let formula = scope.formula(&parse_plain(text).unwrap()).unwrap().value;
    let tape = crate::expr::Tape::<f64>::new(&[formula], &scope.ranges);
    move |x| tape.value(0, &crate::number::Interval::of(x)).unwrap().mid()
}

#[test]
fn the_brownian_model_is_the_papers() {
    let derived = Worked::of(example("brownian"));
    for (key, formula) in [
        // (4.1)
        ("scale_measure", "sigma^2/(2*mu)*(exp(2*mu*z/sigma^2) - exp(2*mu*y/sigma^2))"),
        ("speed_measure", "(exp(-2*mu*y/sigma^2) - exp(-2*mu*z/sigma^2))/(2*mu)"),
        ("zeta", "x/mu"),
        // (4.2)
        (
            "g0",
            "if(x < 0, -cb/(2*mu)*x^2 - cb*sigma^2/(2*mu^2)*x + sigma^4*(cb + ch)/(4*mu^3)*\
             (exp(2*mu*x/sigma^2) - 1), ch/(2*mu)*x^2 + ch*sigma^2/(2*mu^2)*x)",
        ),
        // (4.5)
        (
            "G",
            "if(x <= y, k1 + k2*(z - x) + g0(z) - cost*z/mu, if(x < 0, -cb/(2*mu)*x^2 - \
             cb*sigma^2/(2*mu^2)*x + sigma^4*(cb + ch)/(4*mu^3)*(exp(2*mu*x/sigma^2) - 1) - \
             cost*x/mu, ch/(2*mu)*x^2 + ch*sigma^2/(2*mu^2)*x - cost*x/mu))",
        ),
        ("AG_plus_c0", "if(x < 0, k2*mu - cb*x, ch*x + k2*mu)"),
    ] {
        assert_eq!(derived.verified(key), formula);
    }
}

#[test]
fn the_geometric_model_is_the_papers() {
    let derived = Worked::of(example("geometric"));
    assert_eq!(derived.verified("zeta"), "2/(2*mu + sigma^2)*log(x)");
    assert_eq!(
        derived.verified("g0"),
        "k3/mu*(x - 1) + 2*k4/(beta*(2*mu + sigma^2 - beta*sigma^2))*(x^beta - 1)"
    );
    let mut scope = Scope::new();
    scope.set_variables(true);
    for (name, _) in &derived.0.statement().parameters {
        scope.define(name, Expr::parameter(name, name != "beta"));
    }
    let value = |text: &str| {
        let text = text.replace("RHO", "(sigma^2/2*beta^2 - (mu + sigma^2/2)*beta)");
        scope.formula(&parse_plain(&text).unwrap()).unwrap().value
    };
    for (key, printed) in [
        ("g0", "k3/mu*(x - 1) - k4/RHO*(x^beta - 1)"),
        // (4.11)
        (
            "F",
            "(k1 + k2*(z^eta - y^eta) + k3/mu*(z - y) - k4/RHO*(z^beta - y^beta))\
             /(2/(2*mu + sigma^2)*(log(z) - log(y)))",
        ),
        // Lemmas 4.10 and 4.11
        ("first_order_y", "(mu + sigma^2/2)*(k3/mu*y + k2*eta*y^eta - k4*beta/RHO*y^beta)"),
        ("first_order_z", "(mu + sigma^2/2)*(k3/mu*z + k2*eta*z^eta - k4*beta/RHO*z^beta)"),
        ("AG_plus_c0", "k3*x + k2*(mu*eta + sigma^2*eta*(1 - eta)/2)*x^eta + k4*x^beta"),
    ] {
        assert!((value(&derived.verified(key)) - value(printed)).is_identically_zero(), "{key}");
    }
}

/// The integral of g0' from `from` to 0.9, by a Runge-Kutta march down from zero at `start`. The
/// error of that start dies away.
fn marched(rate: impl Fn(f64) -> f64, source: impl Fn(f64) -> f64, start: f64, from: f64) -> f64 {
    let slope = |x: f64, w: f64| rate(x) * w - source(x);
    let (mut w, mut total) = (0.0, 0.0);
    for (upper, lower, counts) in [(start, 0.9, false), (0.9, from, true)] {
        let steps = 4000;
        let h = (lower - upper) / f64::from(steps);
        for x in (0..steps).map(|step| upper + h * f64::from(step)) {
            let a = slope(x, w);
            let b = slope(x + h / 2.0, w + h * a / 2.0);
            let c = slope(x + h / 2.0, w + h * b / 2.0);
            let next = w + h * (a + 2.0 * (b + c) + slope(x + h, w + h * c)) / 6.0;
            total -= if counts { h * (w + next) / 2.0 } else { 0.0 };
            w = next;
        }
    }
    total
}

#[test]
#[ignore = "long: `make test-long`"]
fn closed_forms_agree_with_a_numerical_solution() {
    let (line, half) = ("(-inf, inf)", "(0, inf)");
    for (parameters, shape, start) in [
        ("a = 4, K = 0.5, L = -1", ["-a", "1", line, "max(x - K, 0) + 3*max(L - x, 0)"], 6.0),
        ("a = 4, b = 0.5", ["-a", "1", line, "exp(b*x) + x^3*exp(-x)"], 6.0),
        ("a = 4, w = 2", ["-a", "1", line, "x*sin(w*x) + x^2"], 6.0),
        ("a = 6, p = 1.5", ["-a*x", "x^2", half, "x^p*log(x)^2 + abs(x - 0.6)"], 9.0),
        ("a = 9, b = 2", ["-a*(1 + b*x)", "(1 + b*x)^2", half, "x^2"], 12.0),
        ("a = 5, k = 1.2", ["-a*x*(k - x)", "(k*x - x^2)^2", "(0, k)", "(x - 1/2)^2"], 1.19),
        ("a = 3, b = 5", ["-max(a, b)", "1", line, "max(x^2, 1/2)"], 6.0),
        ("a = 9, b = 1.5, h = 5", ["-a*x", "x^2", half, "max(h*x, x^-b)"], 9.0),
        ("a = 0.5, b = 1, h = 0.5", ["-4", "1", line, "max(h*exp(a*x), exp(-b*x))"], 6.0),
        ("a = 9, b = 1.5, c = 2", ["-a*(x + c)", "(x + c)^2", "(-c, inf)", "(1 + x/c)^-b"], 12.0),
        ("a = 9, c = 2", ["-a*(c - x)", "(c - x)^2", "(0, c)", "-log(1 - x/c)"], 1.99),
        ("a = 4", ["-a", "1", half, "x^(3/2)"], 6.0),
        ("a = 4", ["-a", "1", line, "x*exp(-x^2)"], 6.0),
        ("a = 2", ["-a*(1 + x^2)*x", "1 + x^2", half, "x + x^3"], 4.0),
    ] {
        let derived = Worked::of(model(parameters, shape));
        let entry = derived.entry("g0");
        assert!(entry.standing == Standing::Verified && !entry.pinned, "{shape:?}");
        let scope = bind(derived.0.statement(), &[]).unwrap().0;
        let [drift, variance, _, holding] = shape;
        let rate = function(&scope, &format!("-2*({drift})/({variance})"));
        let source = function(&scope, &format!("2*({holding})/({variance})"));
        let g0 = function(&scope, &derived.verified("g0"));
        let (exact, numerical) = (g0(0.9) - g0(0.2), marched(rate, source, start, 0.2));
        assert!((exact / numerical - 1.0).abs() < 1e-5, "{shape:?}: {exact} against {numerical}");
    }
}

#[test]
fn rational_coefficients_give_a_scale_density() {
    for (drift, variance, density) in [
        ("a*(1 - x) - b*x", "x - x^2", "x^(-2*a)*(1 - x)^(-2*b)"),
        ("-a", "x^2", "exp(-2*a/x)"),
        ("-a*x", "(x + 1)*(x + 2)", "(x + 1)^(-2*a)*(x + 2)^(4*a)"),
        ("-a*x", "x^2 + 3*x + 2", "(x + 1)^(-2*a)*(x + 2)^(4*a)"),
        ("-a", "x^3 + 3*x^2 + 2*x", "x^a*(x + 1)^(-2*a)*(x + 2)^a"),
        ("-a*x - 1", "1 + x^2", "(x^2 + 1)^a*exp(2*atan(x))"),
        ("-a*tanh(x)", "1", "(exp(2*x) + 1)^(2*a)*exp(-2*a*x)"),
    ] {
        let derived = Worked::of(model("a = 0.3, b = 0.7", [drift, variance, "(0, 1)", "x"]));
        assert_eq!(derived.verified("scale_density"), density);
        assert_eq!(derived.entry("speed_density").standing, Standing::Verified);
    }
}

#[test]
fn assumptions_are_stated() {
    let line = "(-inf, inf)";
    let growth = Worked::of(model("a = 1, b = 0.5", ["-a", "1", line, "exp(b*x)"]));
    assert_eq!(growth.assumptions(), ["a > 0", "b > 0", "b < 2*a"]);
    let kinks = ["-1", "1", line, "max(x - K, 0) + max(L - x, 0)"];
    assert_eq!(Worked::of(model("K = 2, L = 1", kinks)).assumptions(), ["K > 0", "L > 0", "L < K"]);
    let power = Worked::of(model("g = 0.7", ["-x", "x^(2*g)", "(0, inf)", "x"]));
    // For g > 1 the factor exp(-x^(2 - 2*g)/(1 - g)) no longer vanishes, and g0 is not x.
    assert_eq!(power.assumptions(), ["g > 0", "g < 1"]);
    let ceiling = Worked::of(model("a = 2, b = 10", ["-a", "1", "(0, b)", "x"]));
    assert_eq!(ceiling.assumptions(), ["a > 0", "b > 0"]);
    let logistic = ["-a*x*(k - x)", "(k*x - x^2)^2", "(0, k)", "x"];
    let logistic = Worked::of(model("a = 5, k = 3", logistic));
    assert_eq!(logistic.assumptions(), ["a > 0", "k > 0", "2*a > k"]);
}

#[test]
fn forms_are_short() {
    let line = "(-inf, inf)";
    for (shape, key, formula) in [
        (["-2*(2*x + 1)", "(2*x + 1)^2", "(0, inf)", "log(2*x + 1)"], "g0", {
            "log(2*x + 1)/18 + log(2*x + 1)^2/12"
        }),
        (["-5*(2 - x)", "(2 - x)^2", "(0, 2)", "log(2 - x)"], "g0_derivative", {
            "2*log(2 - x)/(9*(2 - x)) - 2/(81*(2 - x))"
        }),
        (["-1", "2", line, "2^-x"], "g0_derivative", "2^-x/(log(2) + 1)"),
        (["a*x", "x^2", "(-inf, 0)", "x^2"], "speed", "-(-x)^(2*a)/((1 - 2*a)*x)"),
    ] {
        assert_eq!(Worked::of(model("a = 2", shape)).verified(key), formula);
    }
}

#[test]
fn slopes_in_special_functions_are_verified() {
    let half = "(0, inf)";
    for (shape, slope) in [
        (["-a*x", "1", "(-inf, inf)", "x^2"], "sqrt(pi/a)*exp(a*x^2)*erfc(sqrt(a)*x)"),
        (["-a*x", "2*x", half, "x"], "exp(a*x)*E1(a*x)"),
        (["a - x", "2*x", half, "x"], "x^-a*exp(x)*Gamma(a, x)"),
        (["-(2 + x)/(1 + x)", "2", half, "x^2"], "(x + 1)*exp(x + 1)*E1(x + 1)"),
    ] {
        let derived = Worked::of(model("a = 0.3", shape));
        assert_eq!(derived.verified("zeta_derivative"), slope);
        assert_eq!(derived.entry("g0_derivative").standing, Standing::Verified);
    }
    // A gamma function does not vanish at a finite end.
    let capped = Worked::of(model("a = 0.3", ["a - x", "2*x", "(0, 4)", "x"]));
    assert_eq!(capped.entry("zeta_derivative").standing, Standing::Integral);
}

#[test]
fn a_resonant_parameter_is_pinned() {
    let derived = Worked::of(model("a = 1, b = 0", ["-a*x", "x^2", "(0, inf)", "x^b"]));
    assert_eq!(derived.verified("g0"), "2/(2*a + 1)*log(x)");
    assert!(derived.entry("g0").pinned && !derived.entry("zeta").pinned);
    assert_eq!(derived.1.pins, [("b".to_owned(), 0.into())]);
}

#[test]
fn what_has_no_closed_form_is_an_integral() {
    let cubic = Worked::of(model("a = 1", ["-a - x^2", "1", "(0, inf)", "x"]));
    assert_eq!(
        cubic.shown("zeta_derivative", Format::Text),
        "2*exp(2*x^3/3 + 2*a*x)*integral(exp(-2*u^3/3 - 2*a*u), u = x .. inf)"
    );
    let derived = Worked::of(example("feller"));
    assert_eq!(derived.entry("zeta").standing, Standing::Integral);
    assert_eq!(derived.shown("zeta", Format::Latex), r"\int_{1}^{x} \zeta'(v) \, dv");
    assert_eq!(derived.shown("zeta", Format::Sympy), "Integral(zeta_derivative(v), (v, 1, x))");
    let rising = Worked::of(model("a = 1", ["a", "1", "(-inf, inf)", "x^2"]));
    assert!(matches!(rising.entry("zeta").standing, Standing::Undefined(_)));
}

#[test]
fn sympy_gets_exact_numbers_and_legal_names() {
    let derived = Worked::of(model("lambda = 1, lambda_ = 2", ["-lambda", "1", "(0, inf)", "x"]));
    let notation = Notation::new(Format::Sympy, &derived.0, &derived.1.symbols);
    for (text, python) in [
        ("2/5*x^(-3/2)", "Rational(2, 5)*x**-Rational(3, 2)"),
        (
            "0.1 + 2^-1 + (1 + 2)/3",
            "Rational(1, 10) + Integer(2)**-Integer(1) + (Integer(1) + Integer(2))/3",
        ),
        ("lambda*abs(x) + e", "lambda__*Abs(x) + E"),
        ("if(x < 0, max(x, 1), 2)", "Piecewise((Max(x, 1), x < 0), (2, True))"),
    ] {
        assert_eq!(notation.formula(&parse_plain(text).unwrap(), false), python);
    }
}

#[test]
fn tidying_keeps_the_value() {
    let mut scope = Scope::new();
    scope.set_variables(true);
    ["a", "b"].into_iter().for_each(|name| scope.define(name, Expr::parameter(name, true)));
    for (text, tidied) in [
        ("2/b^2/(1 + 2*a/b^2)*log(x)", "2/(2*a + b^2)*log(x)"),
        ("(a^2 - b^2)/(a + b)^2*x + x*2*b/(a + b)", "x"),
        ("sqrt(2)*sqrt(a)/sqrt(b)", "sqrt(2*a/b)"),
        ("a^b/2^b*x", "(a/2)^b*x"),
        ("(x + 1)^2 - 1", "x^2 + 2*x"),
    ] {
        let value = scope.formula(&parse_plain(text).unwrap()).unwrap().value;
        let printed = super::tidy::tidy(&value);
        assert_eq!(printed.to_string(), tidied);
        let gap = scope.formula(&printed).unwrap().value - value;
        assert!(gap.substitute(Var::X, &Expr::int(3)).is_identically_zero());
    }
}

fn harvest(process: &str, harvest: &str) -> Worked {
    let text = format!("[parameters]\nr = 1\nv = 0.25\n[process]\n{process}\n[harvest]\n{harvest}");
    Worked::of(text.parse().unwrap())
}

/// The certified optimum comes from quadrature, and owes nothing to a closed form.
#[test]
fn a_harvests_formulas_give_its_certified_reward() {
    let derived = harvest(
        "drift = 'r*x'\nvariance = 'v*x^2'\ndomain = '(0, inf)'",
        "reward = '3*(y - z) - 1/10'\nrunning = '-x^2'",
    );
    let report = crate::certify(&derived.0, &crate::Options::new()).unwrap();
    let best = report.optimum().unwrap();
    let mut scope = bind(derived.0.statement(), &[]).unwrap().0;
    for (name, value) in [("y", &best.y), ("z", &best.z), ("Fstar", best.money())] {
        scope.bind(name, &parse_plain(&value.0).unwrap()).unwrap();
    }
    let [y, reward] = [&best.y, best.money()].map(|value| value.0.parse::<f64>().unwrap());
    let at = |key: &str, x: f64| function(&scope, &derived.verified(key))(x);
    for key in ["F", "first_order_y", "first_order_z"] {
        assert!((at(key, 1.0) / reward - 1.0).abs() < 1e-8, "{key}");
    }
    assert!((at("G", y - 1e-9) - at("G", y + 1e-9)).abs() < 1e-7);
    assert!(at("AG_plus_c0", y + 1.0) < reward);
    assert_eq!(derived.verified("zeta"), "2/(2*r - v)*log(x)");
    assert!(derived.assumptions().contains(&"2*r > v".to_owned()));
}

#[test]
fn a_harvest_keeps_its_kinks_its_special_functions_and_its_fixed_level() {
    let process = "drift = 'r'\nvariance = 'v'\ndomain = 'R'";
    let kinked = harvest(process, "reward = 'y - z - 1'\nrunning = 'max(x - 1, 0)'\nrestart = 0");
    assert!(kinked.verified("g0_derivative").starts_with("if(x < 1, 0, "));
    assert!(kinked.1.entries.iter().all(|entry| entry.subject.key() != "first_order_z"));
    let normal = harvest("drift = '-r*x'\nvariance = 'v'\ndomain = 'R'", "reward = 'y - z - 1'");
    // At the mean, 2 s times half the mass of m is sqrt(pi/(r v)).
    let scope = bind(normal.0.statement(), &[]).unwrap().0;
    let pace = function(&scope, &normal.verified("zeta_derivative"));
    assert!(
        (pace(0.0) - (4.0 * std::f64::consts::PI).sqrt()).abs() < 1e-12 && pace(1.0) > pace(0.0)
    );
}

#[test]
fn a_tariff_has_the_slopes_of_the_orders_that_it_allows() {
    let derived = |ordering: &str| {
        let text = format!(
            "[process]\ndrift = -2\nvariance = 1\ndomain = R\n\
             [costs]\nholding = 'x^2'\nordering = '{ordering}'"
        );
        Worked::of(text.parse().unwrap())
    };
    let capped = derived("5 + if(z - y <= 3, z - y, inf)");
    assert!(capped.1.has_breaks && capped.verified("F").contains("inf"));
    assert_eq!(capped.verified("AG_plus_c0"), "x^2 + 2");
    let discount = derived("5 + if(8 > z - y, 3, 2)*(z - y)").verified("AG_plus_c0");
    assert!(discount.contains("if(z - x < 8, 3, 2)"), "{discount}");
    let either = derived("min(if(z - y <= 3, z - y, inf), 9)");
    assert!(either.1.entries.iter().all(|entry| entry.subject.key() != "AG_plus_c0"));
    assert!(!derived("5 + z - y").1.has_breaks);
}
