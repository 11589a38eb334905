//! JSON to a `serde_json::Value`.

use anyhow::{Result, ensure};
use lrbuild_tests::Random;
use serde_json::Value;

use crate::measure::{Target, race, row, time};

crate::generated!(ours = "json.rs", peer = "json_own.rs");

const SIZE: usize = 5_000_000;

fn array(item: impl Fn(&mut Random) -> String) -> String {
    let (mut random, mut text) = (Random(8), String::from("["));
    while text.len() < SIZE {
        text += &(item(&mut random) + ",\n");
    }
    text + "null]"
}

pub fn points(random: &mut Random) -> String {
    let mut coordinate = || random.below(360_000_000_000_000) as f64 / 1e12 - 180.0;
    format!("[{},{},{}]", coordinate(), coordinate(), random.below(100_000))
}

pub fn message(random: &mut Random) -> String {
    const WORDS: [&str; 10] = [
        "parser",
        "table",
        "the",
        "of",
        "grammar",
        "lookahead",
        "naïve",
        "状態",
        "reduce",
        "shift",
    ];
    let mut prose = |most: usize| {
        let words: Vec<&str> = (0..=random.below(most))
            .map(|_| {
                if random.below(60) == 0 {
                    r#"\"quoted\"\n\u00e9"#
                } else {
                    WORDS[random.below(10)]
                }
            })
            .collect();
        words.join(" ")
    };
    format!(
        "  {{\n    \"author\": \"{}\",\n    \"title\": \"{}\",\n    \"text\": \"{}\",\n    \"read\": true\n  }}",
        prose(2),
        prose(8),
        prose(50)
    )
}

/// serde_json refuses more than 128 levels.
fn nest(random: &mut Random) -> String {
    (0..20 + random.below(100)).fold("1".to_owned(), |inner, _| match random.below(3) {
        0 => format!("[{inner}]"),
        1 => format!("[true,{inner},[]]"),
        _ => format!("{{\"k\":{inner}}}"),
    })
}

pub fn run() -> Result<()> {
    for (shape, text) in
        [("numbers", array(points)), ("strings", array(message)), ("deeply nested", array(nest))]
    {
        let lalrpop = peer::JsonParser::new();
        let expected: Value = serde_json::from_str(&text)?;
        ensure!(
            ours::parse_json(&text)? == expected
                && lalrpop.parse(&text).is_ok_and(|value| value == expected),
            "the parsers disagree"
        );
        drop(expected);
        let [ours, serde, lalrpop] = race([
            &|| time(|| ours::parse_json(&text)),
            &|| time(|| serde_json::from_str::<Value>(&text)),
            &|| time(|| lalrpop.parse(&text)),
        ]);
        row(&format!("JSON, {shape}"), "lrbuild ÷ serde_json", ours / serde, Target::AtMost(1.0));
        row(&format!("JSON, {shape}"), "LALRPOP ÷ lrbuild", lalrpop / ours, Target::AtLeast(2.0));
    }
    Ok(())
}
