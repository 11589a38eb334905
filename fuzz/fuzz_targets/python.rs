#![no_main]

use demo_python::{Bump, parse, recover, source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (Ok(text), arena) = (source::decode(bytes), Bump::new()) else { return };
    let (module, faults) = recover(&arena, &text);
    assert_eq!(parse(&arena, &text).is_ok(), faults.is_empty());
    assert!(module.is_some() || !faults.is_empty());
    assert!(faults.iter().all(|fault| text.get(fault.span.clone()).is_some()));
});
