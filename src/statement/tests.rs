use quickcheck::{Arbitrary, Gen, QuickCheck};
use serde_json::{Value, json};

use super::*;
use crate::limits;

fn read(text: &str) -> Result<Ast, String> {
    Ast::from_canonical(text)
}

/// Any tree at all, of whatever shape.
#[derive(Clone, Debug)]
struct Tree(Ast);

fn tree(g: &mut Gen, depth: u32) -> Ast {
    let kind = u32::arbitrary(g) % if depth == 0 { 3 } else { 11 };
    let count = usize::arbitrary(g) % 3 + 1;
    let several = |g: &mut Gen, n| (0..n).map(|_| tree(g, depth - 1)).collect::<Vec<_>>();
    let names = ["x", "z", "pi", "e", "inf", "over", "min", "k_1", "_", "coût", "\u{3164}"];
    match kind {
        0 => Ast::Number((i16::arbitrary(g), u8::arbitrary(g).max(1)).into()),
        1 => Ast::Name((*g.choose(&names).unwrap()).to_owned()),
        2 => g.choose(&[Ast::Pi, Ast::E, Ast::Infinity]).unwrap().clone(),
        3 => Ast::Neg(Box::new(tree(g, depth - 1))),
        4 => Ast::Sum(several(g, count)),
        5 => {
            let parts = several(g, count).into_iter();
            let mut role = || *g.choose(&[Role::Factor, Role::Divisor]).unwrap();
            Ast::Product(parts.map(|part| (role(), part)).collect())
        }
        6 => Ast::Power(Box::new(tree(g, depth - 1)), Box::new(tree(g, depth - 1))),
        7 => Ast::Call(*g.choose(&Function::ALL).unwrap(), Box::new(tree(g, depth - 1))),
        8 => Ast::Min(several(g, count + 1)),
        9 => Ast::Max(several(g, count + 1)),
        _ => Ast::If(*g.choose(&Relation::ALL).unwrap(), several(g, 4).try_into().unwrap()),
    }
}

impl Arbitrary for Tree {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(tree(g, 4))
    }
}

#[test]
fn every_tree_reads_back_from_plain_ascii() {
    fn property(Tree(ast): Tree) -> bool {
        let text = ast.canonical();
        text.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()) && read(&text) == Ok(ast)
    }
    let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(12, 1)).tests(3_000);
    check.quickcheck(property as fn(Tree) -> bool);
}

#[test]
fn operands_keep_their_order_and_their_roles() {
    let [x, k] = ["x", "k"].map(|name| Ast::Name(name.to_owned()));
    let quotient = vec![(Role::Factor, k.clone()), (Role::Divisor, x.clone())];
    assert_eq!(read("(/ $k x)"), Ok(Ast::Product(quotient.clone())));
    let longer = [quotient, vec![(Role::Factor, Ast::Pi)]].concat();
    assert_eq!(read("(* $k (over x) pi)"), Ok(Ast::Product(longer)));
    assert_eq!(read("(^ x $k)"), Ok(Ast::Power(Box::new(x.clone()), Box::new(k.clone()))));
    let parts = Box::new([x, k, Ast::Number((-3, 2).into()), Ast::Name("é".to_owned())]);
    assert_eq!(read("(if<= x $k -3/2 ${E9})"), Ok(Ast::If(Relation::LessOrEqual, parts)));
}

#[test]
fn a_second_spelling_or_a_wrong_count_is_refused() {
    let texts = "| x|x |x y|(+  x 1)|(+ x 1 )|(+ x 1))|(+ x 1|()|(+)|(*)|(min x)|(- x 1)|(/ x)|\
        (^ x)|(exp x 1)|(if< x 1 2)|(if= x 1 2 3)|(tan x)|(over x)|(+ x (over x))|(* x (over x))|\
        (* x 2 (over x x))|01|+1|-0|2/4|2/1|1/0|1/-2|1/2/3|0.5|1e3|1_0|k|$x|$|$1k|$é|${e9}|${0E9}|\
        ${61}|${20}|${202E}|${D800}|${E9|$a-b|Pi";
    for text in texts.split('|') {
        assert!(read(text).is_err(), "{text}");
    }
}

#[test]
fn the_limits_bound_a_formula() {
    let nested = |depth: usize| "(- ".repeat(depth - 1) + "x" + ")".repeat(depth - 1).as_str();
    assert_eq!(read(&nested(limits::TREE_DEPTH)).unwrap().depth(), limits::TREE_DEPTH);
    for text in [
        nested(limits::TREE_DEPTH + 1),
        "(* (over ".repeat(1_000_000),
        format!("(+{})", " e".repeat(limits::EXPANDED_NODES)),
        "9".repeat(limits::INTEGER_DIGITS + 1),
        format!("${}", "k".repeat(limits::NAME_LENGTH + 1)),
    ] {
        assert!(read(&text).unwrap_err().contains("limit"), "{text:.20}");
    }
}

/// The example in the specification.
fn example() -> Value {
    let page = include_str!("../../docs/statement.md");
    serde_json::from_str(page.split("```").nth(1).unwrap().strip_prefix("json").unwrap()).unwrap()
}

fn edited(edits: Value) -> Result<Statement, String> {
    let mut written = example();
    written.as_object_mut().unwrap().extend(edits.as_object().unwrap().clone());
    serde_json::from_str(&written.to_string()).map_err(|error| error.to_string())
}

#[test]
fn the_specified_example_is_written_back_unchanged() {
    assert_eq!(json!(edited(json!({})).unwrap()), example());
    for (claim, key) in Claim::ALL {
        assert_eq!(json!(claim), key);
    }
    for start in [r#"{"sticky":true,"#, r#"{"costs":null,"#] {
        let twice = example().to_string().replacen('{', start, 1);
        let error = serde_json::from_str::<Statement>(&twice).unwrap_err();
        assert!(error.to_string().contains("duplicate field"), "{error}");
    }
}

#[test]
fn an_invalid_statement_is_refused_for_its_cause() {
    let value = |name: &str, formula: &str| json!([name, {"value": formula}]);
    let range = |name: &str, end: &str| json!([name, {"range": ["0", end]}]);
    let chain = |count: usize, step: &str| {
        let link = |i| value(&format!("$k{i}"), &step.replace('@', &format!("$k{}", i - 1)));
        [value("$k0", "1")].into_iter().chain((1..count).map(link)).collect::<Vec<_>>()
    };
    for (edits, cause) in [
        (json!({"discount": "1"}), "unknown field"),
        (json!({"costs": {"holding": "x", "ordering": "1", "fixed": "1"}}), "unknown field"),
        (json!({"drift": "y"}), "`y` cannot be used"),
        (json!({"drift": "$cost"}), "`cost` cannot be used"),
        (json!({"domain": ["x", null]}), "`x` cannot be used"),
        (json!({"domain": ["0", "inf"]}), "whole branch"),
        (json!({"claims": [["y", "z"]]}), "`z` cannot be used"),
        (json!({"claims": [["y", "1"], ["y", "2"]]}), "repeated"),
        (json!({"harvest": {"reward": "y"}}), "beside"),
        (json!({"harvest": {"reward": "y"}, "costs": null}), "the best harvest has"),
        (json!({"cost_name": "$mu"}), "taken"),
        (json!({"cost_name": "x"}), "taken"),
        (json!({"parameters": [value("x", "1")]}), "taken"),
        (json!({"parameters": [value("pi", "1")]}), "expected a name"),
        (json!({"parameters": [value("$a", "1"), value("$a", "1")]}), "taken"),
        (json!({"parameters": [value("$a", "$b"), value("$b", "1")]}), "`b` cannot be used"),
        (json!({"parameters": [range("$a", "1"), value("$b", "$a"), range("$c", "$b")]}), "range"),
        (json!({"parameters": chain(30, "(+ @ @)")}), "terms"),
        (json!({"parameters": chain(900, "(- (- @))")}), "levels"),
        (json!({"parameters": chain(limits::PARAMETERS + 1, "1")}), "1000 parameters"),
    ] {
        let error = edited(edits).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn infinity_stands_only_where_it_forbids_an_action() {
    let admits = |text: &str, slot| Declarations::default().admit(&read(text).unwrap(), slot);
    for (shape, valid) in [
        ("(if< y z 1 @)", true),
        ("(+ 5 (max 1 (min 2 (if< y z (if> y 0 @ 1) 2))))", true),
        ("@", false),
        ("(+ 1 @)", false),
        ("(min 1 @)", false),
        ("(if< y z 1 (+ 1 @))", false),
        ("(if< y @ 1 2)", false),
        ("(if< y (if< y z 1 @) 1 2)", false),
        ("(- (if< y z 1 @))", false),
        ("(* 2 (if< y z 1 @))", false),
    ] {
        let [up, down] = ["inf", "(- inf)"].map(|infinity| shape.replace('@', infinity));
        assert_eq!(admits(&up, Slot::OrderingCost).is_ok(), valid, "{up}");
        assert_eq!(admits(&down, Slot::HarvestReward).is_ok(), valid, "{down}");
        assert!(admits(&down, Slot::OrderingCost).is_err(), "{down}");
        assert!(admits(&up, Slot::HarvestReward).is_err(), "{up}");
    }
    assert!(admits("(if< x 0 1 inf)", Slot::OfLevel).is_err());
}
