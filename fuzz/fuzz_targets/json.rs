#![no_main]

mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _reached_end = lrbuild_tests::check_recovery!(json::parse_json, json::recover_json, text);
    match serde_json::from_str(text) {
        Err(error) if error.to_string().starts_with("recursion limit") => {}
        theirs => assert_eq!(json::parse_json(text).ok(), theirs.ok()),
    }
});
