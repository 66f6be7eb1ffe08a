//! How much each rule may spend before it leaves its question open.

use crate::expr::{Expr, Func, Node};
use crate::kernel::basis::context::Options;
use crate::number::Signs;

/// The exact terms kept of an expansion, in successive attempts.
pub const DEPTHS: [usize; 3] = [2, 6, 14];
/// The precisions at which a scan is repeated after doubles.
pub const SCAN_BITS: [u32; 2] = [160, 640];
/// The order of the Taylor forms in a scan.
pub const SCAN_ORDER: usize = 8;
/// The most exact zeros at which one chart is cut.
pub const SPLITS: u32 = 64;
/// The most conditions that are tried on a piece whose first ones cannot be signed.
pub const CONDITIONS: usize = 6;
/// The most kinked terms in a sum that are resolved one at a time.
pub const FEW_KINKED_TERMS: usize = 4;
/// The most steps of a floor that are all located.
pub const STEPS: f64 = 1000.0;
/// The steps that are located of a floor that has more.
pub const FIRST_STEPS: u32 = 4;
/// The most zones into which the levels of an order are cut.
pub const ZONES: usize = 400;
/// The cells in which the second line of (3.35) is checked.
pub const SECOND_LINE_CELLS: usize = 600;
/// The precision to which Newton's method is taken on closed forms, and its most steps.
pub const NEWTON_BITS: u32 = 2048;
pub const NEWTON_STEPS: usize = 16;

/// The exact zeros at which a chart may be cut. No number of them shows that a formula vanishes.
pub fn splits(allowed: Signs) -> u32 {
    if allowed == Signs::ZERO { 1 } else { SPLITS }
}

/// The limits for a first try at a sign without cutting at the kinks, if a wave may give it many.
pub fn before_cutting(options: &Options, formula: &Expr) -> Option<Options> {
    let mut has_wave = false;
    if formula.is_kinked() {
        formula.walk(&mut |part| {
            has_wave |= matches!(part.node(), Node::Call(Func::Sin | Func::Cos, _))
        });
    }
    has_wave.then(|| Options { cells: options.cells / 20, bits: 53, ..options.clone() })
}

/// The cells that one scan may visit at a precision.
pub fn scan_cells(options: &Options, bits: u32) -> usize {
    options.cells / if bits > 53 { 4 } else { 1 }
}

/// The boxes that one sieve may visit. With ranges, cutting the parameters is the cheaper cure.
pub fn sieve_boxes(options: &Options, has_ranges: bool) -> usize {
    if has_ranges { options.cells / 2 } else { options.cells * 4 }
}

/// The pieces into which a formula may be cut. A long table pays for its own.
pub fn pieces(options: &Options, formula: &Expr) -> usize {
    options.cells.max(formula.size() as usize / 2)
}
