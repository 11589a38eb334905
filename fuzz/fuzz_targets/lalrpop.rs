#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    lrbuild_tests::fuzz_targets::translation(bytes, None);
});
