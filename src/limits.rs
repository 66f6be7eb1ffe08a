//! Limits on input, set well above real use. Each refusal says "limit".

/// Bytes in a model file, or in one `--set` value.
pub const MODEL_BYTES: usize = 1 << 20;
/// Bytes in a certificate.
pub const CERTIFICATE_BYTES: usize = 64 << 20;
/// Brackets, calls, signs and powers inside one another in a formula.
pub const NESTING: usize = 128;
/// The depth of a formula's tree. Some dialects nest the tree without nesting the text.
pub const TREE_DEPTH: usize = 4 * NESTING;
/// Digits in one number.
pub const NUMBER_DIGITS: usize = 10_000;
/// The size of `n` in a number written `1en`.
pub const DECIMAL_EXPONENT: u32 = 2_000;
/// Digits above or below the line of a number written as a fraction: enough for any decimal.
pub const INTEGER_DIGITS: usize = NUMBER_DIGITS + DECIMAL_EXPONENT as usize + 1;
/// Characters in a name.
pub const NAME_LENGTH: usize = 64;
/// Parameters in a model.
pub const PARAMETERS: usize = 1_000;
/// Nodes in a formula once every parameter is replaced by its definition. A long number counts
/// once for each 64 bits.
pub const EXPANDED_NODES: usize = 1_000_000;
/// The depth of a formula once every parameter is replaced by its definition.
pub const EXPANDED_DEPTH: usize = 2_500;
/// Nodes that writing compound conditions out as `if`s may add to a formula, beyond twice its size.
pub const COPIED_NODES: usize = 20_000;
/// The same for a constant, of which a model may have many.
pub const CONSTANT_COPIED_NODES: usize = 200;
/// The largest value of `--digits`.
pub const DIGITS: u32 = 1_000;
/// Points in the grid of a sweep.
pub const GRID_POINTS: u64 = 1_000_000_000_000;
