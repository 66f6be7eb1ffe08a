//! Conditions and lists of cases, written out as `if`s of one comparison each.

use super::{Ast, Relation};
use crate::limits;

const TOO_LARGE: &str = "written out as `if`s, these cases are past the limit on size";
const UNCOVERED: &str = "these cases do not plainly cover every value; add one for `otherwise`";

/// A tree of `if`s whose leaves are 1 where the condition holds and 0 elsewhere.
pub struct Condition(Ast);

impl Condition {
    pub fn always() -> Self {
        Self(1.into())
    }

    pub fn never() -> Self {
        Self(0.into())
    }

    /// Its truth, if it is `True` or `False` outright.
    pub fn settled(&self) -> Option<bool> {
        matches!(self.0, Ast::Number(_)).then(|| self.0 == 1.into())
    }

    pub fn comparison(relation: Relation, left: Ast, right: Ast) -> Self {
        Self(Ast::If(relation, Box::new([left, right, 1.into(), 0.into()])))
    }

    /// The condition of which `ast` is the indicator.
    pub fn indicated_by(ast: Ast) -> Option<Self> {
        is_indicator(&ast).then_some(Self(ast))
    }

    pub fn indicator(self) -> Ast {
        self.0
    }
}

pub fn is_indicator(ast: &Ast) -> bool {
    let branch = |ast: &Ast| *ast == 0.into() || *ast == 1.into() || is_indicator(ast);
    matches!(ast, Ast::If(_, parts) if parts[2..].iter().all(branch))
}

/// A set of the outcomes of comparing two formulas: one bit each for less, equal and greater.
type Outcomes = u8;
const ANY: Outcomes = 0b111;

fn outcomes(relation: Relation) -> Outcomes {
    match relation {
        Relation::Less => 0b100,
        Relation::LessOrEqual => 0b110,
        Relation::Greater => 0b001,
        Relation::GreaterOrEqual => 0b011,
    }
}

/// What the comparisons on the way to a branch have settled.
type Known<'a> = Vec<(&'a Ast, &'a Ast, Outcomes)>;

fn possible(known: &Known<'_>, left: &Ast, right: &Ast) -> Outcomes {
    known.iter().fold(ANY, |set, &(a, b, settled)| match (a, b) {
        pair if pair == (left, right) => set & settled,
        pair if pair == (right, left) => set & (settled.reverse_bits() >> 5),
        _ => set,
    })
}

/// Builds choices. A compound condition repeats its branches, so copies are counted.
pub struct Chooser {
    /// The nodes that may still be copied.
    pub room: usize,
}

type Chosen<T = Ast> = Result<T, &'static str>;

impl Chooser {
    fn spend(&mut self, nodes: usize) -> Chosen<()> {
        self.room = self.room.checked_sub(nodes).ok_or(TOO_LARGE)?;
        Ok(())
    }

    pub fn copy(&mut self, ast: &Ast) -> Chosen {
        self.spend(ast.nodes().map(|(node, _)| node.weight()).sum())?;
        Ok(ast.clone())
    }

    pub fn both(&mut self, first: Condition, second: Condition) -> Chosen<Condition> {
        self.first_of(vec![(first, second.0)], Some(0.into())).map(Condition)
    }

    pub fn either(&mut self, first: Condition, second: Condition) -> Chosen<Condition> {
        self.first_of(vec![(first, 1.into())], Some(second.0)).map(Condition)
    }

    pub fn not(&mut self, test: Condition) -> Chosen<Condition> {
        self.first_of(vec![(test, 0.into())], Some(1.into())).map(Condition)
    }

    /// That the two sides are equal, or that they are not.
    pub fn equality(&mut self, is_equal: bool, left: Ast, right: Ast) -> Chosen<Condition> {
        let below = Condition::comparison(Relation::Less, self.copy(&left)?, self.copy(&right)?);
        let differ = self.either(below, Condition::comparison(Relation::Greater, left, right))?;
        if is_equal { self.not(differ) } else { Ok(differ) }
    }

    /// The value of the first case that holds. With no `otherwise`, one always must.
    pub fn first_of(
        &mut self,
        mut cases: Vec<(Condition, Ast)>,
        mut otherwise: Option<Ast>,
    ) -> Chosen {
        if cases.len() > limits::NESTING {
            return Err(TOO_LARGE);
        }
        if let Some((_, last)) = cases.pop_if(|(test, _)| test.0 == 1.into()) {
            otherwise = Some(last);
        }
        // One comparison needs no copy.
        if let [(Condition(Ast::If(relation, test)), then)] = &mut cases[..]
            && test[2..] == [1.into(), 0.into()]
            && let Some(otherwise) = otherwise.take()
        {
            let take = |ast: &mut Ast| std::mem::replace(ast, Ast::E);
            let parts = [take(&mut test[0]), take(&mut test[1]), take(then), otherwise];
            return Ok(Ast::If(*relation, Box::new(parts)));
        }
        self.cases(&cases, otherwise.as_ref(), &mut Vec::new())
    }

    fn cases<'a>(
        &mut self,
        cases: &'a [(Condition, Ast)],
        otherwise: Option<&Ast>,
        known: &mut Known<'a>,
    ) -> Chosen {
        match cases.first() {
            Some((test, _)) => self.branch(&test.0, cases, otherwise, known),
            None => self.copy(otherwise.ok_or(UNCOVERED)?),
        }
    }

    /// Follows `test`, a part of the first case's condition, leaving out what is settled.
    fn branch<'a>(
        &mut self,
        test: &'a Ast,
        cases: &'a [(Condition, Ast)],
        otherwise: Option<&Ast>,
        known: &mut Known<'a>,
    ) -> Chosen {
        self.spend(1)?;
        let Ast::If(relation, parts) = test else {
            if *test == 1.into() {
                return self.copy(&cases[0].1);
            }
            return self.cases(&cases[1..], otherwise, known);
        };
        let [left, right, then, other] = &**parts;
        let sides = (self.copy(left)?, self.copy(right)?);
        if known.len() >= 4 * limits::NESTING {
            return Err(TOO_LARGE);
        }
        let (open, holds) = (possible(known, left, right), outcomes(*relation));
        let mut follow = |part, outcomes: Outcomes| {
            known.push((left, right, outcomes));
            let ast = self.branch(part, cases, otherwise, known);
            known.pop();
            ast
        };
        match (open & holds, open & !holds) {
            (yes, 0) => follow(then, yes),
            (0, no) => follow(other, no),
            (yes, no) => {
                let parts = [sides.0, sides.1, follow(then, yes)?, follow(other, no)?];
                Ok(Ast::If(*relation, Box::new(parts)))
            }
        }
    }
}
