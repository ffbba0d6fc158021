//! Whatever the checker accepts runs under limits, and does the same with and without the optimiser.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((language, text)) = sct::invariants::split(bytes) {
        sct::invariants::runs_or_is_rejected(language, &text);
    }
});
