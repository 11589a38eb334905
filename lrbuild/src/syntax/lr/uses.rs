//! What a `use` line imports.

/// Each path in the line that has these `words`, with its `as`: `a::b`, `a::c as d`, `a::e::*`.
pub fn imports<'a>(words: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let (mut all, mut path, mut prefixes) = (Vec::new(), String::new(), Vec::new());
    for word in words.into_iter().skip(1).chain([";"]) {
        match word {
            "{" => prefixes.push(path.len()),
            "," | "}" | ";" => {
                let prefix = prefixes.last().copied().unwrap_or(0);
                all.extend((path.len() > prefix).then(|| path.clone()));
                prefixes.pop_if(|_| word == "}");
                path.truncate(prefixes.last().copied().unwrap_or(0));
            }
            // The prefix stays in place for the next path.
            "self" if path.ends_with("::") => path += "\0",
            "as" => path += " as ",
            _ => path += word,
        }
    }
    all.into_iter().map(|path| path.replace("::\0", "")).collect()
}

#[test]
fn groups_are_flattened() {
    let line = "use a :: { self , b :: { c as d , * , } , e } ;";
    assert_eq!(imports(line.split(' ')), ["a", "a::b::c as d", "a::b::*", "a::e"]);
}
