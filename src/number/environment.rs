//! What the bounds on doubles assume of the thread that computes them.

use std::hint::black_box;

/// Checks that this thread rounds to nearest and underflows gradually, as `proofs/arithmetic.md`
/// assumes. Other code in the process can change either. The error says which, for a user to read.
pub fn check_environment() -> Result<(), &'static str> {
    // `black_box` leaves each operation to the processor. Bits are compared, because a processor
    // that reads subnormal numbers as zero does so in comparisons too.
    let least = f64::from_bits(1);
    let writes_subnormals = (black_box(f64::MIN_POSITIVE) * black_box(0.5)).to_bits() != 0;
    let reads_subnormals = (black_box(least) * black_box(1e300)).to_bits() != 0;
    if !(writes_subnormals && reads_subnormals) {
        return Err("nothing can be proved while this thread flushes tiny numbers to zero; \
            loading a library that was built with -ffast-math does that");
    }
    let one_plus = |ulps: f64| black_box(1.0) + black_box(ulps * f64::EPSILON);
    if one_plus(0.25) != 1.0 || one_plus(0.75) != 1.0 + f64::EPSILON {
        return Err("nothing can be proved while this thread does not round to nearest; \
            other code in this process has changed the rounding mode");
    }
    Ok(())
}
