//! Any text, as a certificate, is accepted or declined in time.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let options = stockproof::Options::new().timeout(std::time::Duration::from_secs(1));
    if let Ok(report) = stockproof::check(text, &options) {
        assert!(!report.to_string().contains('\u{1b}'));
    }
});
