//! Keywords leave the DFA for hash tables of several forms. This tries each on words that are
//! keywords, and on words that just fail to be.

use std::collections::BTreeSet;

use lrbuild::{Backend, Config};
use lrbuild_tests::{Random, Rounds, test_in_rounds};

use crate::support::Folder;

const MAIN: &str = r#"
mod direct { include!("direct/words.rs"); }
mod tables { include!("tables/words.rs"); }

fn main() {
    for line in std::io::read_to_string(std::io::stdin()).unwrap().lines() {
        println!("{} {}", direct::parse_word(line).unwrap(), tables::parse_word(line).unwrap());
    }
}
"#;

/// Short alphabets make words that share their first eight bytes, and their length too.
fn random_word(random: &mut Random, longest: usize) -> String {
    (0..=random.below(longest))
        .map(|_| ['a', 'a', 'a', 'z', '_', '@', '['][random.below(7)])
        .collect()
}

fn a_word_is_a_keyword_just_if_it_is_spelled_as_one(rounds: Rounds) {
    let sizes = [(6, 8, false), (40, 18, true), (300, 18, false), (300, 18, true)];
    for (count, longest, no_case) in sizes.into_iter().take(rounds.choose(2, sizes.len())) {
        let mut random = Random(count as u64);
        let mut distinct = BTreeSet::new();
        while distinct.len() < count {
            distinct.insert(random_word(&mut random, longest));
        }
        let keywords: Vec<String> = distinct.into_iter().collect();
        // Every third is soft, and cannot come after a `.`.
        let mut grammar = String::from("%skip \" \"; %token NAME = r\"[@-{\\x00é]+\";\n");
        let mut rule = String::from("pub Word: usize -> NAME => { 0 } | \".\" NAME => { 0 }");
        for (index, keyword) in keywords.iter().enumerate() {
            let after_dot = if index % 3 == 0 { "" } else { "\".\"?" };
            rule += &format!("\n | {after_dot} {keyword:?} => {{ {} }}", index + 1);
            grammar.extend((index % 3 == 0).then(|| format!("%soft {keyword:?};\n")));
            grammar.extend(no_case.then(|| format!("%nocase {keyword:?};\n")));
        }
        let folder = Folder::with("main.rs", MAIN);
        let path = folder
            .write("words.lr", format!("{grammar}{rule};").replace("NAME =>", "_name:NAME =>"));
        for (name, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
            Config::new().backend(backend).out_dir(folder.path(name)).compile(&path).unwrap();
        }
        let code = folder.read("tables/words.rs");
        assert!(code.contains(&format!("no_case: {no_case},\n    has_long: {}", longest > 8)));
        assert_eq!(code.contains("displacements: &[],"), count < 100);
        folder.clippy(&["-Dwarnings"]).ok();

        let (mut requests, mut expected) = (String::new(), String::new());
        for keyword in &keywords {
            // `` ` `` and `{` are to `@` and `[` as small letters are to capitals.
            let shifted = keyword.replace('@', "`").replace('[', "{");
            let near = [keyword.to_uppercase(), shifted, keyword.replacen('a', "é", 1)];
            let longer = ["", "a", "\0"].map(|more| format!("{keyword}{more}"));
            for word in near.into_iter().chain(longer).chain([random_word(&mut random, longest)]) {
                let folded = if no_case { word.to_ascii_lowercase() } else { word.clone() };
                let index = keywords.iter().position(|keyword| *keyword == folded);
                // Near the end of the input, there is no whole word to read.
                for (before, after) in [("", ""), (".", ""), ("", "         "), (".", "         ")]
                {
                    let taken = index.filter(|index| before.is_empty() || index % 3 != 0);
                    requests += &format!("{before}{word}{after}\n");
                    expected += &format!("{0} {0}\n", taken.map_or(0, |index| index + 1));
                }
            }
        }
        let output = folder.run_main(&requests).ok();
        assert_eq!(output.lines().count(), expected.lines().count());
        for ((actual, expected), request) in
            output.lines().zip(expected.lines()).zip(requests.lines())
        {
            assert_eq!(actual, expected, "{request:?}, among {count} keywords");
        }
    }
}
test_in_rounds!(a_word_is_a_keyword_just_if_it_is_spelled_as_one);
