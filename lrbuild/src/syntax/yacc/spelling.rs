//! The values of C's character and string literals.

/// The text between the quotes. An escape that C lacks stands for its own letter.
pub fn unquote(quoted: &str) -> String {
    let mut value = String::new();
    let mut rest = &quoted[1..quoted.len() - 1];
    while let Some((before, after)) = rest.split_once('\\') {
        let (character, len) = escape(after);
        value += before;
        value.push(character);
        rest = &after[len..];
    }
    value + rest
}

fn escape(text: &str) -> (char, usize) {
    let letter = text.chars().next().unwrap_or('\\');
    let number = |skip: usize, radix: u32, most: usize| {
        let len = text[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[skip..skip + len], radix).ok()?;
        Some((char::from_u32(code)?, skip + len))
    };
    let known = match letter {
        '0'..='7' => number(0, 8, 3),
        'x' => number(1, 16, usize::MAX),
        'u' => number(1, 16, 4),
        'U' => number(1, 16, 8),
        _ => "abtnvfr".find(letter).map(|at| (char::from(7 + at as u8), 1)),
    };
    known.unwrap_or((letter, letter.len_utf8().min(text.len())))
}

#[test]
fn escapes_are_those_of_c() {
    assert_eq!(unquote(r#""\n\t\\\'\"\101\x41\0\q""#), "\n\t\\'\"AA\0q");
}
