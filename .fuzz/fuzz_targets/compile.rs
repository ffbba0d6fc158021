//! Whatever the checker accepts compiles, with and without the optimiser.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((language, text)) = sct::invariants::split(bytes) {
        sct::invariants::compiles_or_is_rejected(language, &text, text.len() % 2 == 0);
    }
});
