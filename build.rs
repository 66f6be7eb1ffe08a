//! Has the linker put the functions that most proofs call side by side. See `docs/benchmarks.md`.

use std::env;
use std::path::Path;
use std::process::Command;

const SCRIPT: &str = "scripts/hot-text.ld";

fn main() {
    println!("cargo::rerun-if-changed={SCRIPT}");
    let is = |name: &str, value: &str| env::var(name).is_ok_and(|own| own == value);
    if is("PROFILE", "release")
        && is("CARGO_CFG_TARGET_OS", "linux")
        && is("CARGO_FEATURE_CLI", "1")
        && let Some(argument) = accepted_argument()
    {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

/// The argument that names the script, if an empty program links with it. Some linkers refuse it.
fn accepted_argument() -> Option<String> {
    let var = |name: &str| env::var(name).ok();
    let argument = format!("-T{}/{SCRIPT}", var("CARGO_MANIFEST_DIR")?);
    let source = Path::new(&var("OUT_DIR")?).join("probe.rs");
    std::fs::write(&source, "fn main() {}").ok()?;
    let mut rustc = Command::new(var("RUSTC")?);
    rustc.arg(&source).arg("-o").arg(source.with_extension(""));
    rustc.args(["--target", &var("TARGET")?, &format!("-Clink-arg={argument}")]);
    rustc.args(var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(var("CARGO_ENCODED_RUSTFLAGS")?.split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.output().ok()?.status.success().then_some(argument)
}
