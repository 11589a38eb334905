#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    lrbuild_tests::fuzz_targets::lua(text);
});
