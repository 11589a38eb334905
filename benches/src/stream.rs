//! A gigabyte of JSON lines, in pieces and whole.

use anyhow::{Result, ensure};
use lrbuild_tests::Random;

use crate::json::{message, points};
use crate::measure::{Target, race_for, row, time};
use crate::memory::peak_bytes;

crate::generated!(lines = "json_lines.rs");

fn in_pieces(text: &str) -> Result<usize, lines::ParseError> {
    let mut stream = lines::LinesStream::new();
    text.as_bytes().chunks(64 << 10).try_for_each(|piece| stream.feed(piece))?;
    stream.finish()
}

pub fn run() -> Result<()> {
    let (mut random, mut block) = (Random(19), String::new());
    while block.len() < 10_000_000 {
        let record =
            format!("{{\"place\": {}, \"note\": {}}}", points(&mut random), message(&mut random));
        block += &(record.replace("\n  ", "") + "\n");
    }
    let text = block.repeat(100);
    let (count, peak) = peak_bytes(|| in_pieces(&text));
    ensure!([count?, lines::parse_lines(&text)?] == [text.lines().count(); 2], "a record is lost");
    let checking = || time(|| str::from_utf8(text.as_bytes()));
    let [pieces, whole, check] = race_for(
        3,
        [&|| time(|| in_pieces(&text)), &|| time(|| lines::parse_lines(&text)), &checking],
    );
    let workload = "1 GB of JSON lines, in pieces of 64 KiB";
    row(workload, "time ÷ that of the whole text", pieces / whole, Target::AtMost(1.3));
    row(
        workload,
        "the same, if the whole is first checked as UTF-8",
        pieces / (whole + check),
        Target::None,
    );
    row(workload, "peak of the heap, MB", peak as f64 / 1e6, Target::AtMost(16.0));
    Ok(())
}
