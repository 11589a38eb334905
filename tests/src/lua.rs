//! Real Lua files, and seeded faults in them.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::Random;

/// Where Debian's `nmap-common` and `lua-penlight` put theirs.
pub const DEBIAN_FOLDERS: [&str; 2] = ["/usr/share/nmap", "/usr/share/lua/5.1/pl"];

const SPARE_TOKENS: &str = "and break do else elseif end false for function goto if in local nil not or repeat return \
    then true until while + - * / // % ^ # & ~ | << >> == ~= <= >= < > = ( ) { } [ ] :: ; : , . .. ... name 42 'text'";

pub fn files(folders: &[&str]) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    let mut pending: Vec<PathBuf> = folders.iter().map(PathBuf::from).collect();
    while let Some(folder) = pending.pop() {
        let hint = || {
            format!(
                "cannot read {}; install Debian's nmap-common and lua-penlight",
                folder.display()
            )
        };
        for entry in std::fs::read_dir(&folder).with_context(hint)? {
            let path = entry?.path();
            let is_lua = path.extension().is_some_and(|extension| {
                ["lua", "nse", "luadoc"].iter().any(|known| extension == *known)
            });
            if path.is_dir() { pending.push(path) } else { found.extend(is_lua.then_some(path)) }
        }
    }
    found.sort();
    ensure!(!found.is_empty(), "found no Lua file");
    Ok(found)
}

/// The tokens of a sound file. This scanner is independent of the generated one.
pub fn tokens(text: &str) -> Vec<Range<usize>> {
    let long_len = |rest: &str| {
        let level = rest.strip_prefix('[')?.bytes().take_while(|&byte| byte == b'=').count();
        rest[1 + level..].starts_with('[').then_some(())?;
        Some(rest.find(&format!("]{}]", "=".repeat(level)))? + level + 2)
    };
    let (mut all, mut at) = (Vec::new(), 0);
    while let Some(start) = text[at..].find(|c: char| !c.is_whitespace()).map(|blanks| at + blanks)
    {
        let rest = &text[start..];
        let bytes = rest.as_bytes();
        if let Some(comment) = rest.strip_prefix("--") {
            at = start
                + 2
                + long_len(comment).unwrap_or_else(|| comment.find('\n').unwrap_or(comment.len()));
            continue;
        }
        let is_number =
            rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit());
        let exponent: &[u8] =
            if rest.starts_with("0x") || rest.starts_with("0X") { b"pP" } else { b"eE" };
        let goes_on = |&at: &usize| {
            let in_number = bytes[at] == b'.'
                || at > 0 && b"+-".contains(&bytes[at]) && exponent.contains(&bytes[at - 1]);
            bytes[at].is_ascii_alphanumeric() || bytes[at] == b'_' || is_number && in_number
        };
        let mut len = (0..bytes.len()).take_while(goes_on).count();
        if matches!(bytes[0], b'"' | b'\'') {
            len = 1;
            while bytes[len] != bytes[0] {
                len += 1 + usize::from(bytes[len] == b'\\');
            }
            len += 1;
        } else if len == 0 {
            len = long_len(rest)
                .or_else(|| {
                    SPARE_TOKENS
                        .split(' ')
                        .filter(|sign| rest.starts_with(sign))
                        .map(str::len)
                        .max()
                })
                .unwrap_or(1);
        }
        at = start + len;
        all.push(start..at);
    }
    all
}

/// `text` with this many tokens deleted, inserted or replaced. `text` has some tokens.
pub fn mutate(random: &mut Random, text: &str, tokens: &[Range<usize>], edits: usize) -> String {
    let spares: Vec<&str> = SPARE_TOKENS.split(' ').collect();
    let mut places: Vec<usize> = (0..edits).map(|_| random.below(tokens.len())).collect();
    places.sort_unstable();
    places.dedup();
    let mut text = text.to_owned();
    for token in places.into_iter().rev().map(|place| tokens[place].clone()) {
        let spare = format!(" {} ", spares[random.below(spares.len())]);
        match random.below(3) {
            0 => text.replace_range(token, " "),
            1 => text.insert_str(token.start, &spare),
            _ => text.replace_range(token, &spare),
        }
    }
    text
}
