//! What a run may spend, and the parameter values that its statements cover.

use super::clause::Clause;
use super::reason::{Cause, Place, Reason};
use super::ruling::Check;
use crate::expr::{Deadline, Expr, Ranges, Side};
use crate::number::{Big, Interval, until, with_precision};

/// The most bits that a witness may ask for.
pub const MAX_BITS: u32 = 8192;

/// The limits of a run. Running out gives "undecided", never a wrong answer.
#[derive(Clone, Debug)]
pub struct Options {
    /// Enclosures should be no wider than 10^-digits of their values.
    pub digits: u32,
    pub deadline: Deadline,
    /// The threads that a family of models may use.
    pub threads: usize,
    /// The most cells in one subdivision.
    pub cells: usize,
    /// The most bits that the search may use.
    pub bits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { digits: 9, deadline: Deadline::default(), threads: 1, cells: 4000, bits: MAX_BITS }
    }
}

impl Options {
    pub fn out_of_time(&self) -> bool {
        self.deadline.passed()
    }

    /// Runs `work` in MPFR floats of this precision, and cuts it short when time runs out.
    pub fn with_bits<T>(&self, bits: u32, work: impl FnOnce() -> T) -> T {
        until(self.deadline.at, || with_precision(bits, work))
    }

    /// Why `clause` was not shown. Once time has run out, nothing else is blamed.
    pub fn unshown(&self, clause: Clause, cause: Cause) -> Reason {
        let cause = if self.out_of_time() { Cause::OutOfTime } else { cause };
        Reason { clause, place: Place::Unplaced, cause, quote: None }
    }
}

/// Does some work with `F` as the floats of so many bits: doubles, or else MPFR's. Where the number
/// comes from a witness, `else` says what to give if it is out of range.
macro_rules! in_floats {
    ($options:expr, $bits:expr, |$F:ident| $work:expr $(, else $refusal:expr)?) => {
        match $bits {
            $(bits if !(53..=$crate::kernel::basis::context::MAX_BITS).contains(&bits) => $refusal,)?
            53 => {
                type $F = f64;
                $work
            }
            bits => {
                type $F = $crate::number::Big;
                $options.with_bits(bits, || $work)
            }
        }
    };
}
pub(crate) use in_floats;

/// A statement made in a context holds for every value in its ranges.
#[derive(Clone, Debug)]
pub struct Context {
    pub ranges: Ranges,
    pub options: Options,
}

impl Context {
    /// The same context with one more symbol.
    pub fn with(&self, name: &str, range: Interval<Big>) -> (Self, Expr) {
        let symbol = Expr::parameter(name, range.certainly_positive());
        (Self { ranges: self.ranges.with(name, range), options: self.options.clone() }, symbol)
    }

    /// A constant, to the digits that were asked for.
    pub fn precisely(&self, constant: &Expr) -> Option<Interval<Big>> {
        with_precision(64 + 4 * self.options.digits, || self.ranges.value(constant))
    }

    /// Why `clause` was not shown.
    pub fn unshown(&self, clause: Clause, cause: Cause) -> Reason {
        let is_blurred = matches!(cause, Cause::Sign | Cause::Precision) && !self.ranges.is_empty();
        self.options.unshown(clause, if is_blurred { Cause::Ranges } else { cause })
    }

    /// A clause about one end, which its expansion showed true, showed false or left open.
    pub fn at_end(&self, side: Side, clause: Clause, truth: Option<bool>) -> Check {
        match truth {
            Some(true) => Check::Holds,
            Some(false) => Check::Fails(Reason::fails(clause).at(Place::End(side))),
            None => Check::Open(self.unshown(clause, Cause::Expansion).at(Place::End(side))),
        }
    }
}
