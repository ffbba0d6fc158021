//! No text breaks a front end.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((language, text)) = sct_fuzz::split(bytes) {
        sct_fuzz::invariants::front_end_copes(language, &text);
    }
});
