//! Names for the places in the kernel's pairs.

/// In a pair of levels.
pub const Y: usize = 0;
pub const Z: usize = 1;

/// In a pair of ends or of stretches.
pub const LEFT: usize = 0;
pub const RIGHT: usize = 1;

/// Among the solutions on a mesh: zeta' and g0'.
pub const ZETA: usize = 0;
pub const G0: usize = 1;
