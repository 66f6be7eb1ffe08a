use quickcheck::{Arbitrary, Gen, QuickCheck};

use super::*;

fn read(text: &str) -> Result<Ast, SyntaxError> {
    let mut names = Names::default();
    for name in ["mu", "sigma", "k", "k1", "k_3", "c_h", "a", "b", "ab", "Delta", "phi", "lambda"] {
        names.insert(name);
    }
    parse(text, &names, &["x", "y", "z"])
}

#[track_caller]
fn understood(table: &[(&str, &str)]) {
    for (typed, meant) in table {
        assert_eq!(read(typed).map(|ast| ast.to_string()).as_deref(), Ok(*meant), "{typed}");
    }
}

#[track_caller]
fn refused(cause: &str, texts: &[&str]) {
    for text in texts {
        let outcome = read(text).map(|ast| ast.to_string()).map_err(|error| error.to_string());
        assert!(outcome.as_ref().is_err_and(|e| e.contains(cause)), "{text:.40}: {outcome:?}");
    }
}

#[test]
fn operators_bind_as_in_print() {
    let x = || Ast::Name("x".into());
    let square = |base| Ast::Power(Box::new(base), Box::new(2.into()));
    assert_eq!(read("-x^2"), Ok(Ast::Neg(Box::new(square(x())))));
    understood(&[
        ("2^3^2", "2^(3^2)"),
        ("(-x)^2", "(-x)^2"),
        ("x^-1.5*a", "x^-1.5*a"),
        ("a - (b - x)", "a - (b - x)"),
        ("a/(b*x)", "a/(b*x)"),
        ("((a))*-b", "a*(-b)"),
        ("log(x)^2", "log(x)^2"),
    ]);
}

#[test]
fn numbers_are_exact() {
    assert_eq!(read("0.1"), Ok(Ast::Number((1, 10).into())));
    understood(&[
        (".50", "0.5"),
        ("5.", "5"),
        ("1_000", "1000"),
        ("1E3", "1000"),
        ("1e-400", "1e-400"),
        ("2.5*^-3", "0.0025"),
        ("2.5e20", "2.5e20"),
        ("2e - 3", "2*e - 3"),
        ("0.1000000000000000000000001", "0.1000000000000000000000001"),
    ]);
}

#[test]
fn python() {
    understood(&[
        ("np.maximum(-a*x, b*x)", "max(-a*x, b*x)"),
        ("np.where(x < 0, -x, x**2)", "if(x < 0, -x, x^2)"),
        ("-x if x < 0 else x if (x <= 1) else 1", "if(x < 0, -x, if(x <= 1, x, 1))"),
        ("lambda x: sp.Rational(1,2)*pow(x, 3)", "1/2*x^3"),
        ("scipy.special.erf(x) + math.pi*np.e", "erf(x) + pi*e"),
        ("math.log(x, 2) + np.log1p(x)", "log(x)/log(2) + log(1 + x)"),
        ("max([x, 0]) + np.clip(x, 0, 1)", "max(x, 0) + min(max(x, 0), 1)"),
        ("Piecewise((-x, x < 0), (x, True))", "if(x < 0, -x, x)"),
        ("x**(S(1)/2)", "x^(1/2)"),
        ("max(0,5*x)", "max(0, 5*x)"),
    ]);
}

#[test]
fn mathematica_and_matlab() {
    understood(&[
        (r"-\[Mu] x + E^x Pi", "-mu*x + e^x*pi"),
        (r"If[x >= 0, Abs[x], ArcTan[\[CapitalDelta]]]", "if(x >= 0, abs(x), atan(Delta))"),
        ("Log[2, x]", "log(x)/log(2)"),
        ("Piecewise[{{-x, x < 0}}, x]", "if(x < 0, -x, x)"),
        ("@(x) 2.*x.^2./a;", "2*x^2/a"),
        ("(x<0).*a", "if(x < 0, 1, 0)*a"),
    ]);
}

#[test]
fn latex() {
    understood(&[
        (r"$\frac{\sigma^2}{2}\,x^{-3/2}$", "sigma^2/2*x^(-3/2)"),
        (r"\frac12 k_{1}\cdot\left(z-y\right)", "1/2*k1*(z - y)"),
        (r"\max\{-c_\text{h}x, c_{\mathrm{h}} x\}", "max(-c_h*x, c_h*x)"),
        (r"xe^{-\lambda x} + \mathrm{e}^x", "x*e^(-lambda*x) + e^x"),
        (r"\left|x\right| + \lvert y\rvert + \sqrt[4]{z}", "abs(x) + abs(y) + z^(1/4)"),
        (r"\ln x + \sin^2 x + \log_{10}(x)", "log(x) + sin(x)^2 + log(x)/log(10)"),
        (r"k_3x + \varphi\sigma\sqrt{x}", "k_3*x + phi*sigma*sqrt(x)"),
        (r"a x^- + b x^{+}", "a*max(-x, 0) + b*max(x, 0)"),
        (r"\operatorname{erf}(x)", "erf(x)"),
    ]);
}

#[test]
fn text_from_a_pdf() {
    understood(&[
        ("−µ𝑥\u{a0}+ 𝜎²×x⁻¹", "-mu*x + sigma^2*x^-1"),
        ("k₁ + ½σ²x²", "k1 + 1/2*sigma^2*x^2"),
        ("2πx – √z", "2*pi*x - sqrt(z)"),
        ("(x − 1)⁺", "max(x - 1, 0)"),
        ("if(x ≤ 0, 1, 2)", "if(x <= 0, 1, 2)"),
    ]);
}

#[test]
fn products_and_bars_without_operators() {
    understood(&[
        ("2x(1 - x)(2 - x)", "2*x*(1 - x)*(2 - x)"),
        ("kx + ab", "k*x + ab"),
        ("2|x| + ||x| - 1| + |x||y|", "2*abs(x) + abs(abs(x) - 1) + abs(x)*abs(y)"),
        ("2 if(x < 0, 1, 2)", "2*if(x < 0, 1, 2)"),
    ]);
}

#[test]
fn what_has_two_readings_is_refused() {
    refused("ambiguous", &["1/2x", "a/b(x)", "1/kx", "e^2x", "x^-kz", "x 2", "1 000", "1½"]);
    refused("ambiguous", &["log 2x", "ln x/2", "√2x", "x.^2.^3", "sin^-1(x)", "abx", "2e−x"]);
    refused("ambiguous", &["|2|x + 1| - 1|"]);
    refused("comma", &["0,5*x", "(1,5)", "max(-0,5*x, x)", "log(1,5)", "if(x < 0,5, 1, 2)"]);
}

#[test]
fn what_languages_read_differently_is_refused_with_both_readings() {
    let towers = ["@(x) x^2^3", "a.*x^2^3", "x.^(2).^(3)", "@(x) 2^-x^2", "x^2^3./a"];
    refused("(a^b)^c as they read it, or a^(b^c)", &towers);
    let logarithms = ["log(b, 2 + x^2)", "x -> log(x, 2)", "log(2, 8)", "log(a, 10)", "log(x, y)"];
    refused("first in Julia, and last in Python", &logarithms);
    refused("keep a value, or cut off", &["sp.Integer(7/2)", "Integer(2.5)", "Integer(a)"]);
    let steps = ["HeavisideTheta[x, 1]", "HeavisideTheta(x, y)", "Heaviside[x, y, z]"];
    refused("another step in Mathematica, and the value at zero", &steps);
    let lists = ["max([x -1, 0])", "min([0, a x])", "max([x (1 - x), 0])", "@(x) max([x +1], 0)"];
    refused("for two items, and", &lists);
    let extras = ["np.piecewise(x, [x < 0], [a], b)", "np.piecewise(x, [x < 0, x > 1], [a], [b])"];
    refused("does not take it as the default", &extras);
    understood(&[
        ("@(x) x^(2^3) + (x^2)^3 + x.^-(a^2)", "x^(2^3) + (x^2)^3 + x^(-a^2)"),
        ("log(x, b) + log(8, 2)", "log(x)/log(b) + log(8)/log(2)"),
        ("math.log(a, x)", "log(a)/log(x)"),
        ("Integer(-7)/2", "(-7)/2"),
        ("@(x) max([x - 1, -x, (x -1)])", "max(x - 1, -x, x - 1)"),
        ("Max[a x -1, 0] + 2[x -1]", "max(a*x - 1, 0) + 2*(x - 1)"),
        ("np.max([x -1, 0])", "max(x - 1, 0)"),
    ]);
}

#[test]
fn choices_read_alike_in_every_dialect() {
    for typed in [
        "if (x < 0) -a*x else x",
        "function(x) if (x < 0) {-a*x} else {x}",
        "if x < 0 then -a x else x",
        "x -> x < 0 ? -a*x : x",
        "(x < 0) ? -a*x : x",
        "Which[x < 0, -a x, True, x]",
        "Piecewise[{{-a x, x < 0}, {x, x >= 0}}]",
        "Piecewise((-a*x, x < 0), (x, 0 <= x),)",
        "np.select([x < 0, x >= 0], [-a*x, x])",
        "np.piecewise(x, [x < 0], [lambda x: -a*x, lambda x: x])",
        "piecewise(x < 0, -a*x, x)",
        "piecewise(x < 0, -a*x, x >= 0, x)",
        r"\begin{cases} - a x & \text{for}\: x < 0 \\x & \text{otherwise} \end{cases}",
        r"\begin{cases} -ax, & \text{if } x < 0, \\[2pt] x, & \mbox{if $x \ge 0$.} \\ \end{cases}",
        r"\left\{\begin{array}{ll} -ax & x<0 \\ x & \text{else} \end{array}\right.",
    ] {
        understood(&[(typed, "if(x < 0, -a*x, x)")]);
    }
    understood(&[
        ("Piecewise[{{x, x > 0}}]", "if(x > 0, x, 0)"),
        ("Boole[x < 0] + UnitStep[x] + Ramp[x]", "if(x < 0, 1, 0) + if(x >= 0, 1, 0) + max(x, 0)"),
        ("np.piecewise(x, [x < 1, x < 0], [a, b])", "if(x < 0, b, if(x < 1, a, 0))"),
        (r"x\mathbb{1}_{x > 0} + a 1_{\{x < 0\}}", "x*if(x > 0, 1, 0) + a*if(x < 0, 1, 0)"),
        ("Heaviside(x)", "if(x < 0, 0, if(x > 0, 1, 1/2))"),
        ("np.heaviside(x, 1)", "if(x < 0, 0, if(x > 0, 1, 1))"),
        ("pmax(x, 0) + Clip[x, {0, 1}]", "max(x, 0) + min(max(x, 0), 1)"),
    ]);
    refused("cover", &["Piecewise((a, x < 0), (b, x > 0))", "piecewise(x < 0, a, y >= 0, b)"]);
    refused("one value and one", &[r"\begin{cases} a & x < 0 \ b & \text{else} \end{cases}"]);
}

#[test]
fn conditions_can_be_joined() {
    for typed in [
        "np.where((0 < x) & (x < 1), a, b)",
        "a if 0 < x < 1 else b",
        "a if 0 < x and x < 1 else b",
        "If[0 < x && x < 1, a, b]",
        "If[0 < x < 1, a, b]",
        "Piecewise((a, And(0 < x, x < 1)), (b, True))",
    ] {
        understood(&[(typed, "if(0 < x, if(x < 1, a, b), b)")]);
    }
    understood(&[
        ("if(x < 0 or x > 1 and x < 2, a, b)", "if(x < 0, a, if(x > 1, if(x < 2, a, b), b))"),
        (
            r"\begin{cases} a & x < 0 \\ b & 0 \le x < 1 \\ k & x \ge 1 \end{cases}",
            "if(x < 0, a, if(x < 1, b, k))",
        ),
    ]);
    refused("comparison", &["a & b", "(0 < x < 1).*a"]);
    let doubling: String = (0..40).map(|i| format!("1 if x > {i} and y < {i} else ")).collect();
    refused("limit", &[&(doubling + "0")]);
}

#[test]
fn equality_and_the_rest_of_sympys_logic_are_written_out() {
    for typed in ["x == 1", "Eq(x, 1)", "Not(x != 1)", "Not(Ne(x, 1))", "Not((x < 1) | (x > 1))"] {
        understood(&[(&format!("if({typed}, a, b)"), "if(x < 1, b, if(x > 1, b, a))")]);
    }
    understood(&[
        ("Piecewise((a, Eq(x, 1)), (b, Ne(x, 1)))", "if(x < 1, b, if(x > 1, b, a))"),
        (
            "=IF(x<>1, b, a) + IF(mu=1, a, b)",
            "if(x < 1, b, if(x > 1, b, a)) + if(mu < 1, b, if(mu > 1, b, a))",
        ),
        ("if(mu == 1, a, b)", "if(mu < 1, b, if(mu > 1, b, a))"),
        ("if(ITE(x < 0, y < 1, False), a, b)", "if(x < 0, if(y < 1, a, b), b)"),
        (
            "((x < 0) | Ne(y, 1) | (z > 2))",
            "if(x < 0, 1, if(y < 1, 1, if(y > 1, 1, if(z > 2, 1, 0))))",
        ),
        ("(x < 0)|x|", "if(x < 0, 1, 0)*abs(x)"),
    ]);
    refused("comparison", &["if(x == y == z, a, b)", "if(x < y == 1, a, b)", "Not(x)", "x == 1"]);
    refused("right-hand side", &["if(x = 1, a, b)"]);
}

#[test]
fn what_excel_reads_in_its_own_way_is_refused() {
    understood(&[
        ("= PI()*LN(x) - x^2 + LOG(a, b)", "pi*log(x) - x^2 + log(a)/log(b)"),
        ("=CEILING((z-y)/2,5)", "5*ceil((z - y)/2/5)"),
    ]);
    refused(
        "as Excel reads it",
        &["=-x^2", "=EXP(-(x-1)^2)", "PI()*-x^2", "=LOG(MAX(x, 1))", "=ACOT(x)"],
    );
    refused("ambiguous", &["=x^2^3", "=ATAN2(x, 1)", "=x%2", "=5%*x"]);
    refused("percentage", &["5%", "5% x", "20%(z - y)", "a% - x", "@(x) x % k"]);
    refused("ambiguous", &["x % 2k"]);
}

#[test]
fn a_functions_one_variable_is_the_level() {
    for typed in
        ["@(s) a*s", "lambda n: a*n", "function(stock) a*stock", "k -> a k", "Function[y, a y]"]
    {
        understood(&[(typed, "a*x")]);
    }
    understood(&[
        ("σ -> 2kσ", "2*k*x"),
        ("lambda s: np.piecewise(s, [s < 0], [lambda k: -k, k*s])", "if(x < 0, -x, k*x)"),
    ]);
    refused("unknown in a function of `s`", &["@(s) s + x", "@(s) kx"]);
    refused("time", &["lambda t: 2 + sin(t)"]);
    let error = parse("lambda q: 1 + q", &Names::default(), &["y", "z"]).unwrap_err();
    assert!(error.message.contains("ambiguous"), "{error}");
}

#[test]
fn what_copying_has_damaged_is_refused() {
    refused("ambiguous", &["0·5x", "1.5×10−3", "e−2x", "e−(x − 1)", "x½", "a ³√x"]);
    refused("ambiguous", &[r"\sqrt[3]x", "log(2, x)", "log[10](x)", "k[0] + x", "k(2)", "x^2.^3"]);
    refused("ambiguous", &[r"\sigma^2_1", r"\sigma^{2}_a", "k_+ x", "x^+ a", "x^- (a)"]);
    refused("subscript", &["k_{3+1}", r"(k_{a<x})", "(x - 1)_+"]);
    refused("ambiguous", &[r"\mathbb{1}_{x > 0}(x)"]);
    refused("soft hyphen", &["\u{ad}0.5*x"]);
    understood(&[
        ("2·10^3 + 2·0.5 + k1·2 + 1/(e−1)", "2*10^3 + 2*0.5 + k1*2 + 1/(e - 1)"),
        ("x⁻¹·⁵ + x³ᐟ²,", "x^-1.5 + x^(3/2)"),
        ("log(8, 2) + lambda_*x + S.Half", "log(8)/log(2) + lambda*x + 0.5"),
        (r"Subscript[k, 3] x + \\sigma", "k_3*x + sigma"),
    ]);
}

#[test]
fn greek_letters_join_subscripts_but_not_other_letters() {
    let mut names = Names::default();
    for name in ["b", "eta", "zeta", "eta_1", "b_max"] {
        names.insert(name);
    }
    assert_eq!(parse(r"\eta _1 b_{\max}", &names, &[]).unwrap().to_string(), "eta_1*b_max");
    assert_eq!(parse(r"b\eta", &names, &[]).unwrap().to_string(), "b*eta");
    assert!(parse("zη", &names, &["z"]).unwrap_err().message.contains("ambiguous"));
}

#[test]
fn mistakes_are_named() {
    refused("did you mean `sigma`", &["sigam*x", "Sigma"]);
    refused("did you mean `x^2`", &["x2"]);
    refused("unknown function", &["besselj(0, x)", "erfi(x)", "np.round(x)", "erfinv(0.9)"]);
    refused("unknown name", &["ka", "xx"]);
    refused("never closed", &["(x", "(x]", "|x", "k_{1"]);
    refused("comparison", &["x < 1", "if(0 < x < 1, 1, 2)", "if(x, 1, 2)"]);
    refused("no arguments", &["ln - x", "float x"]);
    refused("right-hand side", &["c(x) = x"]);
    assert_eq!(read("μ + sigam").unwrap_err().span, 5..10);
}

#[test]
fn a_parameter_wins_over_a_constant_or_function() {
    let mut names = Names::default();
    for name in ["e", "pi", "min"] {
        names.insert(name);
    }
    let ast = parse("e*pi*min + np.e", &names, &[]).unwrap();
    assert_eq!(ast.names().collect::<Vec<_>>(), ["e", "pi", "min"]);
    assert_eq!(ast.to_string(), "e*pi*min + exp(1)");
}

#[test]
fn limits_are_named() {
    for piece in ["(", "-", "x^", "√", "|", "exp(", "\\frac ", "1 if x < 0 else ", "max([", "ln "]
    {
        refused("limit", &[&(piece.repeat(5_000) + "x")]);
    }
    refused("limit", &["1e99999999999", &"9".repeat(50_000), &"k".repeat(5_000)]);
    refused(
        "limit",
        &[&"+1e2000".repeat(100_000), &["k_{", "}"].map(|part| part.repeat(5_000)).concat()],
    );
    assert_eq!(read(&"+x".repeat(20_000)).unwrap().depth(), 2);
}

/// A tree in the shape that the parser gives.
#[derive(Clone, Debug)]
struct Tree(Ast);

fn tree(g: &mut Gen, depth: u32) -> Ast {
    let kind = u32::arbitrary(g) % if depth == 0 { 4 } else { 12 };
    let flag = bool::arbitrary(g);
    let decimal = format!("{}e{}", u16::arbitrary(g), i8::arbitrary(g) / 8);
    let mut inner = || tree(g, depth - 1);
    match kind {
        0 => parse_plain(&decimal).unwrap(),
        1 => Ast::Name(if flag { "x" } else { "k_3" }.into()),
        2 => Ast::E,
        3 => Ast::Pi,
        4 => Ast::Neg(Box::new(inner())),
        5 => Ast::Sum(vec![inner(), inner(), inner()]),
        6 | 7 => {
            let mut factors = match inner() {
                Ast::Product(factors) => factors,
                first => vec![(Role::Factor, first)],
            };
            factors.push((if flag { Role::Divisor } else { Role::Factor }, inner()));
            Ast::Product(factors)
        }
        8 => Ast::Power(Box::new(inner()), Box::new(inner())),
        9 => Ast::Call(Function::Erfc, Box::new(inner())),
        10 => Ast::Max(vec![inner(), inner(), inner()]),
        _ => Ast::If(Relation::LessOrEqual, Box::new([inner(), inner(), inner(), inner()])),
    }
}

impl Arbitrary for Tree {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(tree(g, 4))
    }
}

fn properties() -> QuickCheck {
    QuickCheck::new().rng(Gen::from_size_and_seed(12, 1)).tests(5_000).max_tests(5_000)
}

#[test]
fn a_printed_tree_reads_back_unchanged() {
    fn property(Tree(ast): Tree) -> bool {
        let text = ast.to_string();
        read(&text).as_ref() == Ok(&ast) && parse_plain(&text) == Ok(ast)
    }
    properties().quickcheck(property as fn(Tree) -> bool);
}

#[test]
fn any_text_is_read_or_refused_at_a_place_in_it() {
    fn property(picks: Vec<u8>, noise: String) -> bool {
        let pieces = r"x 2 .5 e k_{ } { ( ) [ ] | + - * / ^ , < if else max log \frac \left \ √ ² ₁ μ & ? : \\ \begin{cases} \end{cases}";
        let pieces: Vec<&str> = pieces.split(' ').chain([" ", &noise]).collect();
        let text: String = picks.iter().map(|&i| pieces[usize::from(i) % pieces.len()]).collect();
        match read(&text) {
            Ok(ast) => read(&ast.to_string()).is_ok_and(|b| b.to_string() == ast.to_string()),
            Err(error) => text.get(error.span).is_some(),
        }
    }
    properties().quickcheck(property as fn(Vec<u8>, String) -> bool);
}
