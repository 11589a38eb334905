//! Rust's keywords. A rule or a token may have such a name, but a variable must be written raw.

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn \
    for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";
/// These words cannot be variables, even as raw identifiers.
pub const UNUSABLE: [&str; 5] = ["_", "crate", "self", "Self", "super"];

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}
