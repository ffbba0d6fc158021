//! No text breaks a front end.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((language, text)) = sct::invariants::split(bytes) {
        sct::invariants::front_end_copes(language, &text);
    }
});
