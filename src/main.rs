fn main() -> std::process::ExitCode {
    stockproof::cli::main()
}
