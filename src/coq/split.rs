//! Writes c1(y, z) as setup(z) + price(z) - price(y) + tariff(z - y). Coq checks the identity.

use rug::Rational;

use super::Refusal;
use super::spelling::Speller;
use crate::statement::{Ast, Function, Relation, Role};

/// The variable of the tariff: the size of an order. No parameter can have this name.
pub const SIZE: &str = "z - y";

fn uses(ast: &Ast, name: &str) -> bool {
    ast.names().any(|used| used == name)
}

fn is_constant(ast: &Ast) -> bool {
    !uses(ast, "y") && !uses(ast, "z")
}

fn scaled(factor: Rational, ast: Ast) -> Ast {
    Ast::Product(vec![(Role::Factor, Ast::Number(factor)), (Role::Factor, ast)])
}

/// The tree with each formula directly inside it changed.
fn map(ast: &Ast, mut change: impl FnMut(&Ast) -> Option<Ast>) -> Option<Ast> {
    ast.try_map(|part| change(part).ok_or(())).ok()
}

fn renamed(ast: &Ast) -> Option<Ast> {
    if *ast == Ast::Name("y".into()) { Some(Ast::Name("z".into())) } else { map(ast, renamed) }
}

/// Formulas with rational coefficients, no two alike.
#[derive(Default)]
struct Terms(Vec<(Rational, Ast)>);

impl Terms {
    fn push(&mut self, factor: Rational, term: Ast) {
        match self.0.iter_mut().find(|(_, known)| *known == term) {
            Some((total, _)) => *total += factor,
            None => self.0.push((factor, term)),
        }
    }

    /// Adds `factor` times `outer` times `ast`, spreading constants over sums.
    fn gather(&mut self, ast: &Ast, factor: Rational, outer: &[(Role, Ast)], speller: &Speller) {
        let whole = |inner: &[(Role, Ast)]| match &[outer, inner].concat()[..] {
            [(Role::Factor, only)] => only.clone(),
            operands => Ast::Product(operands.to_vec()),
        };
        if let Some(value) = speller.rational(ast) {
            return self.push(factor * value, whole(&[]));
        }
        match ast {
            Ast::Neg(inner) => self.gather(inner, -factor, outer, speller),
            Ast::Sum(terms) => {
                terms.iter().for_each(|term| self.gather(term, factor.clone(), outer, speller));
            }
            Ast::Product(operands) => {
                let (mut factor, mut constants, mut varying) = (factor, Vec::new(), Vec::new());
                for (role, operand) in operands {
                    match (role, speller.rational(operand)) {
                        (Role::Factor, Some(value)) => factor *= value,
                        (Role::Divisor, Some(value)) if value != 0 => factor /= value,
                        _ if is_constant(operand) => constants.push((*role, operand.clone())),
                        _ => varying.push((*role, operand.clone())),
                    }
                }
                match &varying[..] {
                    [(Role::Factor, only)] => {
                        self.gather(only, factor, &[outer, &constants].concat(), speller);
                    }
                    _ => self.push(factor, whole(&[constants, varying].concat())),
                }
            }
            _ => self.push(factor, whole(&[(Role::Factor, ast.clone())])),
        }
    }

    fn sum(self) -> Ast {
        let terms = self.0.into_iter().filter(|(factor, _)| *factor != 0);
        Ast::Sum(terms.map(|(factor, term)| scaled(factor, term)).collect())
    }
}

/// k, i and j, if the formula is k + i y + j z.
fn affine(ast: &Ast, speller: &Speller) -> Option<[Rational; 3]> {
    let (mut terms, mut found) = (Terms::default(), <[Rational; 3]>::default());
    terms.gather(ast, 1.into(), &[], speller);
    let basis = [Ast::Product(Vec::new()), Ast::Name("y".into()), Ast::Name("z".into())];
    for (factor, term) in terms.0 {
        found[basis.iter().position(|known| *known == term)?] = factor;
    }
    Some(found)
}

pub struct Split {
    /// In z.
    pub setup: Ast,
    /// In z.
    pub price: Ast,
    /// In [`SIZE`].
    pub tariff: Ast,
    /// Parts of c1, each with the way that the three parts write it.
    pub rewritten: Vec<[Ast; 2]>,
}

impl Split {
    /// With `mirrored`, c1 is minus the formula, and the size of an order is y - z.
    /// `speller` knows the parameters, and not the variables.
    pub fn of(formula: &Ast, mirrored: bool, speller: &Speller) -> Result<Self, Refusal> {
        let sign = Rational::from(if mirrored { -1 } else { 1 });
        let [mut terms, mut setup, mut price, mut tariff] = <[Terms; 4]>::default();
        let mut rewritten = Vec::new();
        let formula = without_ratios(formula, speller, &mut rewritten).ok_or(Refusal::Ordering)?;
        terms.gather(&formula, sign.clone(), &[], speller);
        for (factor, term) in terms.0.into_iter().filter(|(factor, _)| *factor != 0) {
            if !uses(&term, "y") {
                setup.push(factor, term);
            } else if !uses(&term, "z") {
                let term = renamed(&term).ok_or(Refusal::Ordering)?;
                price.push(-factor.clone(), term.clone());
                setup.push(factor, term);
            } else {
                let term = in_size(&term, &sign, speller, &mut rewritten);
                tariff.push(factor, term.ok_or(Refusal::Ordering)?);
            }
        }
        Ok(Self { setup: setup.sum(), price: price.sum(), tariff: tariff.sum(), rewritten })
    }
}

/// The formula with each logarithm of a ratio of levels as a difference.
fn without_ratios(ast: &Ast, speller: &Speller, seen: &mut Vec<[Ast; 2]>) -> Option<Ast> {
    if let Ast::Call(Function::Log, ratio) = ast
        && uses(ast, "y")
        && uses(ast, "z")
        && let Ast::Product(operands) = &**ratio
        && let [(Role::Factor, top), (Role::Divisor, bottom)] = &operands[..]
        && [top, bottom].iter().all(|level| !is_constant(level) && affine(level, speller).is_some())
    {
        let [top, bottom] =
            [top, bottom].map(|level| Ast::Call(Function::Log, level.clone().into()));
        let difference = Ast::Sum(vec![top, Ast::Neg(bottom.into())]);
        seen.push([ast.clone(), difference.clone()]);
        return Some(difference);
    }
    map(ast, |part| without_ratios(part, speller, seen))
}

/// The formula in terms of the size alone.
fn in_size(ast: &Ast, sign: &Rational, speller: &Speller, seen: &mut Vec<[Ast; 2]>) -> Option<Ast> {
    if is_constant(ast) {
        return Some(ast.clone());
    }
    // A negation is kept, since in a sum it is spelt as a subtraction.
    let Some([k, i, j]) = affine(ast, speller).filter(|_| !matches!(ast, Ast::Neg(_))) else {
        return map(ast, |part| in_size(part, sign, speller, seen));
    };
    if i != -j.clone() {
        return None;
    }
    let (size, slope) = (Ast::Name(SIZE.into()), j * sign);
    let line = if k == 0 && slope == 1 {
        size
    } else {
        Ast::Sum(vec![Ast::Number(k), scaled(slope, size)])
    };
    seen.push([ast.clone(), line.clone()]);
    Some(line)
}

/// A cost whose infinite branches forbid orders, taken apart.
pub struct Guarded {
    /// The cost of the orders that are allowed.
    pub finite: Ast,
    /// Each is zero on allowed orders, and `penalty` on some that are not.
    pub penalties: Vec<Ast>,
    /// A Coq proposition in y and z, unless every order is allowed.
    pub allowed: Option<String>,
}

fn conjunction(parts: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    parts.into_iter().flatten().reduce(|all, part| format!("{all} /\\ {part}"))
}

impl Guarded {
    /// `None` if every order is forbidden. `speller` knows y and z, and `constants` does not.
    pub fn of(
        ast: &Ast,
        penalty: &Ast,
        [speller, constants]: [&Speller; 2],
    ) -> Result<Option<Self>, Refusal> {
        let part = |ast: &Ast| Self::of(ast, penalty, [speller, constants]);
        Ok(match ast {
            _ if ast.nodes().all(|(node, _)| *node != Ast::Infinity) => {
                Some(Self { finite: ast.clone(), penalties: Vec::new(), allowed: None })
            }
            Ast::Infinity | Ast::Neg(_) => None,
            Ast::Sum(terms) => {
                let terms: Option<Vec<Self>> = terms.iter().map(part).collect::<Result<_, _>>()?;
                terms.map(|terms| Self {
                    allowed: conjunction(terms.iter().map(|term| term.allowed.clone())),
                    penalties: terms.iter().flat_map(|term| term.penalties.clone()).collect(),
                    finite: Ast::Sum(terms.into_iter().map(|term| term.finite).collect()),
                })
            }
            Ast::If(relation, parts) => {
                let [left, right, then, otherwise] = &**parts;
                affine(left, constants).and(affine(right, constants)).ok_or(Refusal::Forbidding)?;
                let choice = |[then, otherwise]: [Ast; 2]| {
                    Ast::If(*relation, Box::new([left.clone(), right.clone(), then, otherwise]))
                };
                let signs = match relation {
                    Relation::Less => ["<", ">="],
                    Relation::LessOrEqual => ["<=", ">"],
                    Relation::Greater => [">", "<="],
                    Relation::GreaterOrEqual => [">=", "<"],
                };
                let [left, right] = [speller.spell(left)?.text, speller.spell(right)?.text];
                let branches = [part(then)?, part(otherwise)?];
                let penalties = vec![choice(branches.each_ref().map(|branch| match branch {
                    Some(branch) => Ast::Sum(branch.penalties.clone()),
                    None => penalty.clone(),
                }))];
                let [then, otherwise] = [0, 1].map(|k| {
                    let (branch, test) =
                        (branches[k].as_ref()?, format!("{left} {} {right}", signs[k]));
                    Some((
                        branch.finite.clone(),
                        conjunction([Some(test), branch.allowed.clone()])?,
                    ))
                });
                let open = match (then, otherwise) {
                    (Some((f, p)), Some((g, q))) => {
                        Some((choice([f, g]), format!("({p} \\/ {q})")))
                    }
                    (one, other) => one.or(other),
                };
                open.map(|(finite, allowed)| Self { finite, penalties, allowed: Some(allowed) })
            }
            _ => return Err(Refusal::Forbidding),
        })
    }
}
