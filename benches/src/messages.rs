//! The messages and the repairs for Lua files with one synthetic fault each, beside luac's and grmtools'.

use std::ops::Range;
use std::process::Command;

use anyhow::{Context, Result};
use lrbuild_tests::Random;
use lrbuild_tests::lua::{DEBIAN_FOLDERS, mutate, tokens};

use crate::grmtools::{Grmtools, kind_of};
use crate::lua::{ours, sources};
use crate::measure::{Target, row};

crate::generated!(with_rules = "lua_error_rules.rs");

const FAULTY_FILES: usize = 2000;

/// How many of how many.
#[derive(Clone, Copy, Default)]
struct Share(f64, f64);

impl Share {
    fn count(&mut self, holds: bool) {
        *self = Self(self.0 + f64::from(holds), self.1 + 1.0);
    }

    fn percent(self) -> f64 {
        100.0 * self.0 / self.1
    }
}

/// What luac says of a text: the token that it expected as we would write it, and the opener's line.
fn ask_luac(text: &str) -> Result<(Option<String>, Option<usize>)> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, text)?;
    let output = Command::new("luac5.4").arg("-p").arg(file.path()).output();
    let output = output.context("cannot run `luac5.4`; install Debian's lua5.4")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    let Some((before, after)) = complaint.split_once(" expected") else { return Ok((None, None)) };
    let token = match before.rsplit(' ').next().unwrap_or_default().trim_matches('\'') {
        "<name>" => Some("a name".to_owned()),
        "<eof>" => Some("end of input".to_owned()),
        "arguments" => None,
        literal => Some(format!("`{literal}`")),
    };
    let line = after.strip_prefix(" (to close").and_then(|rest| rest.split_once(" at line "));
    Ok((token, line.and_then(|(_, rest)| rest.split_once(')')?.0.parse().ok())))
}

fn kinds(text: &str) -> Vec<&str> {
    tokens(text).into_iter().map(|span| kind_of(&text[span])).collect()
}

/// The kinds of the tokens after our repairs.
fn repaired(text: &str, errors: &[ours::ParseError]) -> Vec<String> {
    let mut all: Vec<(Range<usize>, String)> =
        tokens(text).into_iter().map(|span| (span.clone(), kind_of(&text[span]).into())).collect();
    for repair in errors.iter().flat_map(ours::ParseError::repairs) {
        if repair.is_insertion() {
            let name = repair.to_string().replace("insert a name", "NAME").replace("insert ", "");
            let at = all.partition_point(|token| token.0.end <= repair.span().start);
            all.insert(at, (repair.span(), name.trim_matches('`').to_owned()));
        } else {
            all.retain(|token| token.0 != repair.span());
        }
    }
    all.into_iter().map(|token| token.1).collect()
}

pub fn run() -> Result<()> {
    let (grmtools, texts, mut random) = (Grmtools::new()?, sources(&DEBIAN_FOLDERS)?, Random(15));
    let [mut cut_short, mut shown, mut same_line, mut no_more] = [Share::default(); 4];
    let [mut one_error, mut restored] = [[Share::default(); 2]; 2];
    let mut error_counts = [0, 0];
    while cut_short.1 < FAULTY_FILES as f64 {
        let text = &texts[random.below(texts.len())];
        let spans = tokens(text);
        let faulty = (!spans.is_empty()).then(|| mutate(&mut random, text, &spans, 1));
        let Some(faulty) = faulty.filter(|text| ours::parse_chunk(text).is_err()) else { continue };
        let errors = ours::recover_chunk(&faulty).1;
        let (expected, _) = errors[0].message().split_once(", found ").unwrap_or_default();
        cut_short.count(expected.ends_with(" others"));
        let (token, line) = ask_luac(&faulty)?;
        if let Some(token) = token {
            shown.count(expected.split(" to close ").next().unwrap_or_default().contains(&token));
        }
        if let Some(line) = line {
            let opener = errors[0].opener().map(|span| faulty[..span.end].lines().count());
            same_line.count(opener == Some(line));
        }
        let theirs = grmtools.repair(&faulty).context("a fault broke a token")?;
        one_error[0].count(errors.len() == 1);
        one_error[1].count(theirs.errors == 1 && theirs.has_ended);
        restored[0].count(repaired(&faulty, &errors) == kinds(text));
        restored[1].count(theirs.kinds == kinds(text));
        let helped = with_rules::recover_chunk(&faulty).1.len();
        no_more.count(helped <= errors.len());
        error_counts = [error_counts[0] + errors.len(), error_counts[1] + helped];
    }
    let workload = &format!("{FAULTY_FILES} Lua files with one fault");
    row(workload, "messages cut short, %", cut_short.percent(), Target::AtMost(5.0));
    let measure = format!("shown, % of the {} tokens that luac names", shown.1);
    row(workload, &measure, shown.percent(), Target::AtLeast(90.0));
    let measure = format!("on its line, % of the {} openers that luac names", same_line.1);
    row(workload, &measure, same_line.percent(), Target::AtLeast(90.0));
    for (what, [ours, theirs]) in [("exactly one error", one_error), ("tokens restored", restored)]
    {
        row(workload, &format!("{what} from grmtools, %"), theirs.percent(), Target::None);
        row(workload, &format!("{what}, %"), ours.percent(), Target::AtLeast(theirs.percent()));
    }
    let [without, with] = error_counts.map(|count| count as f64);
    row(workload, "errors with `error` alternatives", with, Target::AtMost(without));
    row(workload, "files in which they add no error, %", no_more.percent(), Target::AtLeast(100.0));
    Ok(())
}
