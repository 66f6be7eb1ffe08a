//! The integral of the fitted slope, with exact coefficients, so that its pieces meet exactly.

use std::fmt::Write;

use rug::Rational;

use super::formula::{Formula, Q, exact};
use super::panel::{Panel, horner, slope};

/// A polynomial in t, which runs from -1 at `l` to 1 at `r`.
pub struct Piece {
    pub l: Rational,
    pub r: Rational,
    /// The three lowest coefficients, which make the value and the slope match at both edges.
    lowest: [Rational; 3],
    /// All of them. Above the third they are exact.
    pub coefficients: Vec<f64>,
}

/// Pieces from left to right.
pub struct Spline(pub Vec<Piece>);

impl Piece {
    /// Zero at t = 0.
    fn integrating(panel: &Panel) -> Self {
        let half: Rational = Rational::from(&panel.r - &panel.l) / 2;
        let integral =
            panel.coefficients.iter().zip(1..).map(|(v, k)| half.to_f64() * v / f64::from(k));
        let mut coefficients: Vec<f64> = std::iter::once(0.0).chain(integral).collect();
        let [mut left, mut right] = panel.edges.clone().map(|v| v * &half);
        for (k, c) in coefficients.iter().enumerate().skip(3) {
            let part = exact(*c) * k;
            left -= if k % 2 == 0 { -part.clone() } else { part.clone() };
            right -= part;
        }
        let lowest = [0.into(), Rational::from(&right + &left) / 2, (right - left) / 4];
        coefficients.iter_mut().zip(&lowest).for_each(|(c, low): (_, &Rational)| *c = low.to_f64());
        Self { l: panel.l.clone(), r: panel.r.clone(), lowest, coefficients }
    }

    /// The exact value at t = 1 or t = -1.
    pub fn at_edge(&self, t: i32) -> Rational {
        let all =
            self.lowest.iter().cloned().chain(self.coefficients[3..].iter().map(|c| exact(*c)));
        all.rev().fold(Rational::new(), |rest, c| c + rest * t)
    }

    pub fn half(&self) -> Rational {
        Rational::from(&self.r - &self.l) / 2
    }

    fn polynomial(&self) -> String {
        let [c0, c1, c2] = self.lowest.each_ref().map(Q);
        let floats: Vec<String> = self.coefficients[3..].iter().map(|c| hexadecimal(*c)).collect();
        format!(
            "{} {} [{c0}; {c1}; {c2}]\n    [{}]%float",
            Q(&self.l),
            Q(&self.r),
            floats.join("; ")
        )
    }
}

/// A double, exactly.
fn hexadecimal(value: f64) -> String {
    let (exponent, fraction) =
        ((value.to_bits() >> 52 & 0x7ff) as i32, value.to_bits() & ((1 << 52) - 1));
    let (sign, lead) = (if value < 0.0 { "-" } else { "" }, i32::from(exponent > 0));
    if value == 0.0 {
        "0".into()
    } else {
        format!("{sign}0x{lead}.{fraction:013x}p{}", exponent.max(1) - 1023)
    }
}

impl Spline {
    /// The integral of the panels, which run from right to left. It is small near `anchor`.
    pub fn new(panels: &[Panel], anchor: &Rational) -> Self {
        let mut spline = Self(panels.iter().rev().map(Piece::integrating).collect());
        for k in 1..spline.0.len() {
            spline.0[k].lowest[0] = spline.0[k - 1].at_edge(1) - spline.0[k].at_edge(-1);
        }
        let base = spline.0[spline.locate(anchor).0].lowest[0].clone();
        for piece in &mut spline.0 {
            piece.lowest[0] -= &base;
            piece.coefficients[0] = piece.lowest[0].to_f64();
        }
        spline
    }

    pub fn negated(&self) -> Self {
        let negated = |piece: &Piece| Piece {
            l: piece.l.clone(),
            r: piece.r.clone(),
            lowest: piece.lowest.clone().map(|c| -c),
            coefficients: piece.coefficients.iter().map(|c| -c).collect(),
        };
        Self(self.0.iter().map(negated).collect())
    }

    /// The piece that holds `x`, or the nearest one, and t there.
    pub fn locate(&self, x: &Rational) -> (usize, f64) {
        let index = self.0.partition_point(|piece| piece.r < *x).min(self.0.len() - 1);
        let piece = &self.0[index];
        (index, (Rational::from(x - &piece.l) / piece.half()).to_f64().clamp(0.0, 2.0) - 1.0)
    }

    pub fn value(&self, x: &Rational) -> f64 {
        let (index, t) = self.locate(x);
        horner(&self.0[index].coefficients, t)
    }

    pub fn slope(&self, x: &Rational) -> f64 {
        let (index, t) = self.locate(x);
        slope(&self.0[index].coefficients, t) / self.0[index].half().to_f64()
    }

    /// `rise`, which is zero at the left edge, continued from the spline there.
    pub fn continued_left(&self, rise: &Formula) -> Formula {
        &Formula::number(self.0[0].at_edge(-1)) + rise
    }

    pub fn continued_right(&self, rise: &Formula) -> Formula {
        &Formula::number(self.0[self.0.len() - 1].at_edge(1)) + rise
    }

    /// A term of Coq's type `spline`. On a side with no formula, the outermost piece goes on for ever.
    pub fn text(&self, [left, right]: [Option<&Formula>; 2]) -> String {
        let mut text = String::from("chain [\n");
        if let Some(left) = left {
            let _ = writeln!(text, "  ({left}, {});", Q(&self.0[0].l));
        }
        let (inner, last) = self.0.split_at(self.0.len() - usize::from(right.is_none()));
        let panels: Vec<String> =
            inner.iter().map(|p| format!("  panel {}", p.polynomial())).collect();
        let last = last.iter().map(|p| format!("(polynomial {})", p.polynomial()));
        let right: String = last.chain(right.map(Formula::to_string)).collect();
        // With one piece and no right formula, the list would end in a semicolon.
        let text = if panels.is_empty() { text.trim_end_matches([';', '\n']) } else { &text };
        format!("{text}{}]\n  {right}", panels.join(";\n"))
    }
}
