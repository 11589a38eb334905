#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    lrbuild_tests::check_recovery!(demo_lua::parse_chunk, demo_lua::recover_chunk, text);
});
