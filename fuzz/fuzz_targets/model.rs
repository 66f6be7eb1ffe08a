//! Any bytes, as a model file, are read or refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = stockproof::Model::from_bytes(bytes, &[]) {
        assert!(!error.underlined(false).contains('\u{1b}'));
    }
});
