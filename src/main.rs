use std::process::ExitCode;

fn main() -> ExitCode {
    // Nothing may come before this, since any other code may use the missing instructions.
    if let Some(reason) = stockproof::host::unsupported() {
        refuse(reason);
    }
    stockproof::cli::main()
}

#[cold]
fn refuse(reason: &str) -> ! {
    use std::io::Write;
    let _ = std::io::stderr().write(reason.as_bytes());
    std::process::exit(2)
}
