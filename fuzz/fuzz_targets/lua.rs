#![no_main]

use demo_lua::{parse_chunk, recover_chunk};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _reached_end = lrbuild_tests::check_recovery!(parse_chunk, recover_chunk, text);
});
