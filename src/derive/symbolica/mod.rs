//! Symbolica as a source of antiderivatives. It runs in a child process, so that an abort or a
//! hang is an ordinary error and its notice reaches standard error.

mod session;
mod translate;
mod worker;

use std::path::PathBuf;

pub use session::Session;
pub use worker::serve;

/// The hidden subcommand that starts the child.
pub const SUBCOMMAND: &str = "symbolica-worker";
/// What starts each of the child's answers.
const ANSWER: &str = "stockproof-answer:";

/// The file whose lock keeps a user to one instance at a time.
fn lock_path() -> PathBuf {
    let user = ["USER", "USERNAME", "LOGNAME"].into_iter().find_map(|key| std::env::var(key).ok());
    let user: String = user.unwrap_or_default().chars().filter(|c| c.is_alphanumeric()).collect();
    std::env::temp_dir().join(format!("stockproof-symbolica-{user}.lock"))
}
