//! The trusted part: witness types and the rules that check them.
//!
//! Nothing here imports the search. Only this module can build a proved or refuted [`Verdict`].

pub mod findings;
