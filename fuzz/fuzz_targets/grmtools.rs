#![no_main]

// The grammar, a zero byte, and the lexer.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (grammar, lexer) = bytes.split_at(bytes.iter().position(|&byte| byte == 0).unwrap_or(0));
    lrbuild_tests::fuzz_targets::translation(grammar, Some(lexer.get(1..).unwrap_or_default()));
});
