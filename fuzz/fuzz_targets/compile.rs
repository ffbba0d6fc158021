//! Whatever the checker accepts compiles, with and without the optimiser.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((language, text)) = sct_fuzz::split(bytes) {
        sct_fuzz::invariants::compiles_or_is_rejected(language, &text, text.len() % 2 == 0);
    }
});
