//! The greatest of many straight lines, as a search tree over their breaks.
//! See "Many lines" in `proofs/arithmetic.md`.

use rug::Rational;

use super::{Expr, Node, Var};

/// The fewest lines for which the tree is worth having.
const MANY: usize = 6;

/// `slope x + offset`.
struct Line {
    slope: Rational,
    offset: Rational,
    formula: Expr,
}

impl Line {
    /// A line with rational coefficients. `x` is set to its variable.
    fn of(formula: &Expr, x: &mut Option<Expr>) -> Option<Self> {
        let (mut slope, mut offset) = (Rational::new(), Rational::new());
        for (term, factor) in formula.terms() {
            match term.node() {
                Node::Var(Var::X, _) if *x.get_or_insert_with(|| term.clone()) == term => {
                    slope += factor;
                }
                Node::Number(number) => offset += factor * number,
                _ => return None,
            }
        }
        Some(Self { slope, offset, formula: formula.clone() })
    }

    /// The level from which a `steeper` line is the greater.
    fn overtaken_by(&self, steeper: &Self) -> Rational {
        (self.offset.clone() - &steeper.offset) / (steeper.slope.clone() - &self.slope)
    }
}

/// Each line of `envelope` is the greatest from where it overtakes the one before it.
fn tree(envelope: &[Line], x: &Expr) -> Expr {
    match envelope.split_at(envelope.len() / 2) {
        (below @ [.., last], above @ [first, ..]) => {
            let level = Expr::rational(last.overtaken_by(first));
            Expr::branch(&(x - level), tree(below, x), tree(above, x))
        }
        _ => envelope[0].formula.clone(),
    }
}

/// The greatest of `parts`, if they are many lines in x.
pub fn of_lines(parts: &[Expr]) -> Option<Expr> {
    (parts.len() >= MANY).then_some(())?;
    let mut x = None;
    let mut lines: Vec<Line> =
        parts.iter().map(|part| Line::of(part, &mut x)).collect::<Option<_>>()?;
    // Of parallel lines only the highest counts.
    lines.sort_by(|a, b| a.slope.cmp(&b.slope).then(b.offset.cmp(&a.offset)));
    lines.dedup_by(|lower, higher| lower.slope == higher.slope);
    let mut envelope: Vec<Line> = Vec::new();
    for line in lines {
        while let [.., before, last] = envelope.as_slice()
            && last.overtaken_by(&line) <= before.overtaken_by(last)
        {
            envelope.pop();
        }
        envelope.push(line);
    }
    Some(tree(&envelope, &x?))
}
