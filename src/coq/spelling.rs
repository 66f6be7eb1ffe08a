//! A model's formulas as Coq text, and as the [`Formula`]s that Coq reads from that text.

use std::collections::BTreeMap;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Refusal;
use super::formula::{Formula, Unary};
use crate::statement::{Ast, Function, Parameter, Relation, Role};

/// Coq writes a whole exponent in unary.
const LARGEST_EXPONENT: u16 = 200;

/// Words that the statement or Coq needs, so that a parameter with such a name gets a prime.
const TAKEN: &str = "_ a b s m x y z y0 z0 F R S O I drift variance holding ordering reflection reward \
    running restart allowed lower upper power floor ceil inside state order harvest near_a near_b \
    accrues extends well_posed every_pair this_pair lemma_1 at_a exp ln sqrt sin cos tanh sinh cosh atan PI \
    toward_a toward_b finite finite_S finite_M finite_Sigma finite_N left_end right_end natural in_E \
    closed_pair condition_2_1 condition_2_3a condition_2_3b condition_3_8 qvi y_low y_high z_low z_high \
    stepwise at_left at_right coefficients discount_rate start move_up move_down up_y up_z down_y down_z ruin_cost is_smooth \
    residual waits base_price every_policy this_band \
    solutions priced minimises minimiser G_of generator at_every_minimiser Derive ex_derive continuity_2d_pt \
    Rabs Rmax Rmin Rpower Rlt_dec Rle_dec IZR Int_part RInt Rbar Rbar_lt Finite p_infty m_infty True \
    False In list filterlim locally within continuous is_derive as at cofix else end exists exists2 \
    fix for forall fun if IF in let match mod return then using where with by is of Prop SProp Set \
    Type Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Theorem Variable Admitted";

/// Coq's levels of precedence.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Atom,
    Call,
    Power,
    Negation,
    Product,
    Sum,
    Choice,
}

/// A formula in both shapes.
#[derive(Clone)]
pub struct Spelt {
    pub text: String,
    pub formula: Formula,
    level: Level,
}

/// An exact number: a decimal with no exponent if there is one, and otherwise a fraction.
pub fn number(value: &Rational) -> String {
    let (odd, twos) = value.denom().clone().remove_factor(&2.into());
    let (rest, fives) = odd.remove_factor(&5.into());
    let places = twos.max(fives);
    if rest != 1 || places == 0 {
        return value.to_string().replace('/', " / ");
    }
    let digits = (Integer::from(10).pow(places) * value.numer() / value.denom()).abs();
    let digits = format!("{:0>1$}", digits.to_string(), places as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    format!("{}{whole}.{fraction}", if *value < 0 { "-" } else { "" })
}

impl Spelt {
    /// `text` is a name, or is in brackets.
    pub fn atom(text: &str, formula: Formula) -> Self {
        Self { text: text.to_owned(), formula, level: Level::Atom }
    }

    fn within(&self, level: Level) -> String {
        if self.level <= level { self.text.clone() } else { self.bracketed() }
    }

    pub fn bracketed(&self) -> String {
        format!("({})", self.text)
    }

    fn call(name: &str, arguments: &[&Self], formula: Formula) -> Self {
        let arguments: Vec<String> =
            arguments.iter().map(|part| part.within(Level::Atom)).collect();
        Self { text: format!("{name} {}", arguments.join(" ")), formula, level: Level::Call }
    }

    /// An operator that associates to the left. `operand` is the loosest level on its right.
    fn infix(
        &self,
        sign: char,
        other: &Self,
        [level, operand]: [Level; 2],
        formula: Formula,
    ) -> Self {
        Self {
            text: format!("{} {sign} {}", self.within(level), other.within(operand)),
            formula,
            level,
        }
    }
}

/// What each name stands for.
#[derive(Clone, Default)]
pub struct Speller {
    names: BTreeMap<String, Spelt>,
    /// Comes before each of the statement's own names.
    module: &'static str,
}

impl Speller {
    /// A speller that knows the parameters, with each one's Coq name and definition.
    pub fn new(
        parameters: &[(String, Parameter)],
        module: &'static str,
    ) -> Result<(Self, Vec<[String; 2]>), Refusal> {
        let (mut speller, mut definitions) = (Self { module, ..Self::default() }, Vec::new());
        for (index, (name, parameter)) in parameters.iter().enumerate() {
            let Parameter::Value(value) = parameter else {
                return Err(Refusal::Range(name.clone()));
            };
            let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            let word = match (is_plain, TAKEN.split_whitespace().any(|taken| taken == name)) {
                (false, _) => format!("parameter'{}", index + 1),
                (_, true) => format!("{name}'"),
                _ => name.clone(),
            };
            let value = speller.spell(value)?;
            speller = speller.with(name, Spelt::atom(&format!("{module}{word}"), value.formula));
            definitions.push([word, value.text]);
        }
        Ok((speller, definitions))
    }

    pub fn with(mut self, name: &str, meaning: Spelt) -> Self {
        self.names.insert(name.to_owned(), meaning);
        self
    }

    /// The value of a formula that Coq folds to a rational.
    pub fn rational(&self, ast: &Ast) -> Option<Rational> {
        self.spell(ast).ok()?.formula.constant().cloned()
    }

    /// A level that the model may leave out. `what` names it, should it not be rational.
    pub fn level(
        &self,
        ast: Option<&Ast>,
        what: &'static str,
    ) -> Result<Option<Rational>, Refusal> {
        ast.map(|ast| self.rational(ast).ok_or(Refusal::Irrational(what))).transpose()
    }

    pub fn ends(&self, domain: &[Option<Ast>; 2]) -> Result<[Option<Rational>; 2], Refusal> {
        let [a, b] = domain.each_ref().map(|end| self.level(end.as_ref(), "an end of the domain"));
        Ok([a?, b?])
    }

    pub fn spell(&self, ast: &Ast) -> Result<Spelt, Refusal> {
        let one = || Spelt::atom("1", Formula::number(1));
        Ok(match ast {
            Ast::Number(value) => {
                let text = number(value);
                let level = match (text.contains('/'), *value < 0) {
                    (true, _) => Level::Product,
                    (_, true) => Level::Negation,
                    _ => Level::Atom,
                };
                Spelt { text, formula: Formula::number(value), level }
            }
            Ast::Name(name) => self.names.get(name).cloned().ok_or(Refusal::Ordering)?,
            Ast::Pi => Spelt::atom("PI", one().formula.call(Unary::Atan).times(&4.into())),
            Ast::E => self.function(Function::Exp, &one())?,
            Ast::Infinity => return Err(Refusal::Forbidding),
            Ast::Neg(inner) => {
                let inner = self.spell(inner)?;
                let text = format!("- {}", inner.within(Level::Power));
                Spelt { text, formula: -&inner.formula, level: Level::Negation }
            }
            Ast::Sum(terms) => {
                let Some((first, rest)) = terms.split_first() else { return self.spell(&0.into()) };
                let levels = [Level::Sum, Level::Product];
                rest.iter().try_fold(self.spell(first)?, |sum, term| match term {
                    Ast::Neg(term) => self
                        .spell(term)
                        .map(|term| sum.infix('-', &term, levels, &sum.formula - &term.formula)),
                    _ => self
                        .spell(term)
                        .map(|term| sum.infix('+', &term, levels, &sum.formula + &term.formula)),
                })?
            }
            Ast::Product(operands) => {
                let (first, rest) = match &operands[..] {
                    [(Role::Factor, first), rest @ ..] => (self.spell(first)?, rest),
                    rest => (one(), rest),
                };
                rest.iter().try_fold(first, |product, (role, operand)| {
                    let operand = self.spell(operand)?;
                    let (sign, factor) = match role {
                        Role::Factor => ('*', operand.formula.clone()),
                        Role::Divisor => ('/', operand.formula.call(Unary::Inv)),
                    };
                    let levels = [Level::Product, Level::Power];
                    Ok(product.infix(sign, &operand, levels, &product.formula * &factor))
                })?
            }
            Ast::Power(base, exponent) if **base == Ast::E => {
                self.function(Function::Exp, &self.spell(exponent)?)?
            }
            Ast::Power(base, exponent) => self.power(&self.spell(base)?, &self.spell(exponent)?)?,
            Ast::Call(function, argument) => self.function(*function, &self.spell(argument)?)?,
            Ast::Min(parts) | Ast::Max(parts) => {
                let parts: Vec<Spelt> =
                    parts.iter().map(|p| self.spell(p)).collect::<Result<_, _>>()?;
                let pick = |f: Spelt, g: Spelt| match ast {
                    Ast::Max(_) => Spelt::call("Rmax", &[&f, &g], f.formula.max(&g.formula)),
                    _ => Spelt::call("Rmin", &[&f, &g], -&(-&f.formula).max(&-&g.formula)),
                };
                parts.into_iter().reduce(pick).unwrap_or_else(one)
            }
            Ast::If(relation, parts) => {
                let [left, right, then, otherwise] = parts.each_ref().map(|part| self.spell(part));
                let (then, otherwise) = (then?, otherwise?);
                let (less, more) = match relation {
                    Relation::Less | Relation::LessOrEqual => (left?, right?),
                    Relation::Greater | Relation::GreaterOrEqual => (right?, left?),
                };
                let (f, g) = (then.formula.clone(), otherwise.formula.clone());
                let test = if matches!(relation, Relation::Less | Relation::Greater) {
                    let formula = (&less.formula - &more.formula).if_negative(f, g);
                    Spelt::call("Rlt_dec", &[&less, &more], formula)
                } else {
                    let formula = (&more.formula - &less.formula).if_negative(g, f);
                    Spelt::call("Rle_dec", &[&less, &more], formula)
                };
                let then = then.within(Level::Sum);
                let text = format!("if {} then {then} else {}", test.text, otherwise.text);
                Spelt { text, formula: test.formula, level: Level::Choice }
            }
        })
    }

    fn power(&self, base: &Spelt, exponent: &Spelt) -> Result<Spelt, Refusal> {
        let f = &base.formula;
        let formula = match exponent.formula.constant() {
            Some(p) if p.is_integer() => {
                let n = p.numer().as_abs().to_u16().filter(|n| *n <= LARGEST_EXPONENT);
                let n = n.ok_or(Refusal::Exponent(LARGEST_EXPONENT))?;
                let (text, formula) =
                    (format!("{} ^ {n}", base.within(Level::Atom)), f.call(Unary::Nat(n)));
                return Ok(if *p < 0 {
                    let formula = formula.call(Unary::Inv);
                    Spelt { text: format!("/ {text}"), formula, level: Level::Negation }
                } else {
                    Spelt { text, formula, level: Level::Power }
                });
            }
            Some(p) => f.call(Unary::Pow(p.clone())),
            None => {
                let power = (&exponent.formula * &f.call(Unary::Ln)).call(Unary::Exp);
                (-f).if_negative(power, Formula::number(0))
            }
        };
        Ok(Spelt::call(&format!("{}power", self.module), &[base, exponent], formula))
    }

    fn function(&self, function: Function, argument: &Spelt) -> Result<Spelt, Refusal> {
        let (f, one, half) = (&argument.formula, Formula::number(1), Rational::from((1, 2)));
        let [rising, falling] = [f.call(Unary::Exp), (-f).call(Unary::Exp)];
        let (name, formula) = match function {
            Function::Exp => ("exp", rising),
            Function::Log => ("ln", f.call(Unary::Ln)),
            Function::Sqrt => ("sqrt", f.call(Unary::Pow(half))),
            Function::Abs => ("Rabs", f.abs()),
            Function::Sin => ("sin", f.call(Unary::Sin)),
            Function::Cos => ("cos", f.call(Unary::Cos)),
            Function::Atan => ("atan", f.call(Unary::Atan)),
            Function::Sinh => ("sinh", (&rising - &falling).times(&half)),
            Function::Cosh => ("cosh", (&rising + &falling).times(&half)),
            Function::Tanh => {
                let fraction = (&one + &(f + f).call(Unary::Exp)).call(Unary::Inv);
                ("tanh", &one - &fraction.times(&2.into()))
            }
            Function::Floor => ("floor", f.call(Unary::Floor)),
            Function::Ceil => ("ceil", -&(-f).call(Unary::Floor)),
            Function::Erf | Function::Erfc | Function::Gamma | Function::Quantile => {
                return Err(Refusal::SpecialFunction);
            }
        };
        let is_own = matches!(function, Function::Floor | Function::Ceil);
        let module = if is_own { self.module } else { "" };
        Ok(Spelt::call(&format!("{module}{name}"), &[argument], formula))
    }
}
