//! Any text, as a formula, is read or refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|formula: &str| {
    let text = format!(
        "[parameters]\nmu = 1\nk_1 = [1, 2]\n[process]\nvariance = 1\ndomain = R\n\
         drift = '''{formula}'''"
    );
    if let Err(error) = text.parse::<stockproof::Model>() {
        assert!(!error.underlined(false).contains('\u{1b}'));
    }
});
