//! The long-run figures of one policy. See `proofs/policies.md`.

pub mod figures;
pub mod reflection;
pub mod task;
