//! Pieces of English that messages share.

/// `a`, `a or b`, `a, b or c`.
pub fn list<S: AsRef<str>>(items: &[S], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => (*only).to_owned(),
        Some((last, others)) => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

/// As [`list`], but the items after the first `most` are only counted.
pub fn short_list(items: &[String], most: usize, conjunction: &str) -> String {
    if items.len() <= most + 1 {
        return list(items, conjunction);
    }
    format!("{} {conjunction} {} others", items[..most].join(", "), items.len() - most)
}

/// `1 rule`, `2 rules`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The start of `text`, on one line and in backquotes.
pub fn excerpt(text: &str) -> String {
    let mut shown = String::from("`");
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == 32 => return shown + "...`",
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown + "`"
}

/// The candidate that `word` is most likely a slip for.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let folded = |text: &str| text.to_lowercase().chars().take(64).collect::<Vec<char>>();
    let word = folded(word);
    let allowed = (word.len() + 1) / 3;
    let near = candidates.into_iter().filter_map(|candidate| {
        let other = folded(candidate);
        (other.len().abs_diff(word.len()) <= allowed).then(|| (distance(&word, &other), candidate))
    });
    near.filter(|&(distance, _)| distance <= allowed).min().map(|(_, candidate)| candidate)
}

/// Edits between two words, a swap of neighbours counting as one.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows: Vec<Vec<usize>> = vec![(0..=b.len()).collect()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let replace = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let mut best = replace.min(rows[i - 1][j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

/// Names a character that is invisible, or that passes for an ASCII one, and says what to write.
pub fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' | '”' | '„' | '«' | '»' | '″' => ("a curly quote", "write a straight `\"`"),
        '‘' | '’' | '‚' | '`' | '´' => {
            ("a curly quote or a backquote", "write a straight quote")
        }
        '\u{A0}' | '\u{202F}' | '\u{2007}' => ("a no-break space", "write an ordinary space"),
        '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}' => {
            ("an invisible character", "delete it")
        }
        '–' | '—' | '−' | '‐' | '‑' => ("a typographic dash", "write `-`"),
        '→' | '⟶' => ("an arrow character", "write `->`"),
        '⇒' => ("an arrow character", "write `=>`"),
        'ε' | 'ϵ' => ("an epsilon", "write `%empty`"),
        '\u{FF01}'..='\u{FF5E}' => ("a full-width character", "write its ASCII form"),
        _ if character.is_whitespace() => ("an unusual space", "write an ordinary space"),
        _ if character.is_control() => ("a control character", "delete it"),
        _ => return None,
    })
}
