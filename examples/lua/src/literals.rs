//! The parts of Lua's tokens that a pattern cannot say.

/// How much of `rest` belongs to the long string or comment that `opener` starts.
pub fn long_bracket(opener: &str, rest: &str) -> Option<usize> {
    let level = opener.bytes().filter(|&byte| byte == b'=').count();
    rest.match_indices(']').map(|(at, _)| at + 1).find_map(|after| {
        let signs = rest[after..].bytes().take_while(|&byte| byte == b'=').count();
        (signs == level && rest[after + signs..].starts_with(']')).then_some(after + signs + 1)
    })
}

/// Refuses a quoted string whose escapes, though well formed, are too large.
pub fn check_escapes(text: &str) -> Result<&str, &'static str> {
    let mut rest = text;
    while let Some((_, escape)) = rest.split_once('\\') {
        let digits = escape.bytes().take(3).take_while(u8::is_ascii_digit).count();
        if digits > 0 && escape[..digits].parse::<u8>().is_err() {
            return Err("a decimal escape is at most 255");
        }
        let code = escape.strip_prefix("u{").and_then(|code| code.split_once('}'));
        if code.is_some_and(|(code, _)| i32::from_str_radix(code, 16).is_err()) {
            return Err("a `\\u` escape is less than 2^31");
        }
        rest = escape.get(1..).unwrap_or_default();
    }
    Ok(text)
}
