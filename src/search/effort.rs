//! How hard each successive attempt works.

use crate::kernel::analysis::mesh::MAX_ORDER;
use crate::kernel::basis::context::Context;
use crate::number::{Float, decimal};

/// The bits of a double.
pub const DOUBLE: u32 = 53;
/// The spread of the ranges below which a box gets a second attempt.
const THIN: f64 = 0.004;
/// The digits of the first survey. One in MPFR that asks for no more gains only range.
const FIRST_COARSE: u32 = 5;

/// How hard one attempt works.
#[derive(Clone, Debug)]
pub struct Effort<F> {
    /// The relative tolerance and the order of the panels near the optimum, and of the survey.
    pub fine: F,
    pub order: usize,
    /// The part of a cycle's cost that may stay unknown at an end.
    pub negligible: F,
    pub coarse: F,
    pub coarse_order: usize,
    /// Whether the fine tolerance is kept all the way to the left.
    pub uniform: bool,
    /// The part of z - y by which the fine panels reach beyond the best pair.
    pub margin: f64,
    pub panels: usize,
    pub terms: usize,
    pub unit: f64,
}

/// An effort, in a form that does not depend on the float type.
#[derive(Clone, Copy, Debug)]
pub struct Stage {
    pub bits: u32,
    /// The decimal digits of the fine and the coarse tolerance.
    fine_digits: u32,
    coarse_digits: u32,
    retry: bool,
    unit: f64,
}

impl Stage {
    pub fn effort<F: Float>(self, context: &Context) -> Effort<F> {
        let tolerance = |digits: u32| F::from_mpfr(&decimal::tolerance(digits).to_mpfr(), true);
        let order = |digits: u32| {
            (if digits <= 14 { 4 + digits } else { 6 + digits * 4 / 5 } as usize).min(MAX_ORDER)
        };
        let (fine, coarse) = (self.fine_digits, self.coarse_digits);
        let is_point = context.ranges.is_empty();
        let is_roomy = is_point && (self.bits == DOUBLE || !self.retry);
        let wanted = context.options.digits + if self.retry { 5 } else { 2 };
        Effort {
            fine: tolerance(fine),
            order: order(fine),
            negligible: tolerance(fine.min(wanted)),
            coarse: tolerance(coarse),
            coarse_order: order(coarse),
            uniform: self.retry,
            margin: if is_point { 0.03 } else { 0.25 },
            panels: context.options.cells / if is_roomy { 2 } else { 10 },
            terms: (2 + fine as usize / 6).min(24),
            unit: self.unit,
        }
    }

    /// Whether it starts from another length scale.
    pub fn changes_units(self) -> bool {
        self.unit != 1.0
    }

    /// Whether it helps only where doubles were short of range or resolution.
    pub fn only_adds_range(self) -> bool {
        self.changes_units() || self.bits > DOUBLE && self.coarse_digits == FIRST_COARSE
    }

    /// The attempts to make, in order.
    pub fn all(context: &Context) -> Vec<Self> {
        Self::for_digits(context, context.options.digits)
    }

    pub fn for_digits(context: &Context, digits: u32) -> Vec<Self> {
        let double = |[fine_digits, coarse_digits]: [u32; 2], retry, unit| Stage {
            bits: DOUBLE,
            fine_digits,
            coarse_digits,
            retry,
            unit,
        };
        // MPFR is fastest when the last word has a bit to spare.
        let big = |fine: u32, coarse, retry| Stage {
            bits: (fine * 10 / 3 + 40).next_multiple_of(64)
                + if coarse == FIRST_COARSE { 64 } else { 0 }
                - 1,
            fine_digits: fine,
            coarse_digits: coarse,
            retry,
            unit: 1.0,
        };
        let mut stages = match digits {
            // The panels need only be well inside the blur that the ranges cause.
            _ if !context.ranges.is_empty() => {
                let spread = context.ranges.spread();
                let fine = (3.0 - spread.log10()).clamp(5.0, 12.0) as u32;
                let first = double([fine, (fine - 1).min(FIRST_COARSE)], false, 1.0);
                // In a thin box the mesh, and not the ranges, may be at fault.
                let second = (spread < THIN).then(|| double([(fine + 3).min(13), 7], true, 1.0));
                std::iter::once(first).chain(second).collect()
            }
            0..=10 => {
                let first = double([digits.max(6) + 3, FIRST_COARSE], false, 1.0);
                vec![
                    first,
                    double([14, 9], true, 1.0),
                    double([14, 9], true, 1e-5),
                    double([14, 9], true, 1e5),
                    big(13, FIRST_COARSE, false),
                    big(22, 12, true),
                    big(40, 24, true),
                ]
            }
            _ => {
                vec![
                    big(digits + 5, 6, false),
                    big(digits + 14, 12, true),
                    big(digits + 36, 24, true),
                ]
            }
        };
        stages.retain(|stage| stage.bits <= context.options.bits);
        stages
    }
}
