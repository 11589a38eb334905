//! Direct code passes runs of bytes by arithmetic on words, which can go wrong for one byte in one
//! place. So this tries every character in every place, for random classes.

use lrbuild::{Backend, Config};
use lrbuild_tests::Random;

use crate::support::Folder;

const CLASS_COUNT: usize = 48;
const WIDE: [char; 3] = ['\u{80}', '→', '\u{10FFFF}'];

const MAIN: &str = r#"
mod runs { include!("runs.rs"); }

fn main() {
    let all = std::io::read_to_string(std::io::stdin()).unwrap();
    for input in all.split_terminator('§') {
        println!("{}", runs::parse_run(input).map_or_else(|error| error.span().start, |()| input.len()));
    }
}
"#;

struct Class {
    /// An ASCII character is a member if it is at or above an odd number of these.
    bounds: Vec<usize>,
    has_wide: bool,
}

impl Class {
    fn new(random: &mut Random) -> Self {
        let mut bound = || [0, 1, 127, random.below(128)][random.below(12).min(3)];
        let mut bounds: Vec<usize> = (0..16).map(|_| bound()).collect();
        bounds.truncate(1 + random.below(16));
        bounds.sort_unstable();
        bounds.dedup();
        Self { bounds, has_wide: random.below(2) == 0 }
    }

    fn has(&self, character: char) -> bool {
        let passed = self.bounds.iter().filter(|&&bound| bound <= character as usize).count();
        if character.is_ascii() { passed % 2 == 1 } else { self.has_wide }
    }

    fn members(&self) -> Vec<char> {
        characters().filter(|&character| self.has(character)).collect()
    }

    fn pattern(&self) -> String {
        let ascii = self.members().into_iter().filter(char::is_ascii);
        let ascii: String = ascii.map(|member| format!(r"\x{:02X}", member as usize)).collect();
        format!("[{ascii}{}]", if self.has_wide { r"\x{80}-\x{10FFFF}" } else { "" })
    }
}

fn characters() -> impl Iterator<Item = char> {
    ('\0'..='\x7F').chain(WIDE)
}

#[test]
fn a_run_ends_at_the_first_character_outside_its_class() {
    let mut random = Random(1);
    let (mut tokens, mut expectations) = (Vec::new(), Vec::new());
    for number in 0..CLASS_COUNT {
        let class = Class::new(&mut random);
        tokens.push(format!("r\"{number:02}{}*\"", class.pattern()));
        let members = class.members();
        for (character, place) in characters().flat_map(|c| (0..10).map(move |place| (c, place))) {
            let mut run = |most: usize| -> String {
                (0..most).map(|_| members[random.below(members.len())]).collect()
            };
            let before = format!("{number:02}{}", run(place));
            let input = format!("{before}{character}{}", run(8));
            let end = if class.has(character) { input.len() } else { before.len() };
            expectations.push((input, end));
            // Near the end of the input, there is no whole word to read.
            let input = format!("{before}{character}");
            expectations.push((input.clone(), end.min(input.len())));
        }
    }
    let grammar = format!("pub Run -> {};", tokens.join("\n | "));
    let folder = Folder::with("runs.lr", &grammar);
    let path = folder.path("runs.lr");
    Config::new().backend(Backend::Direct).out_dir(folder.path("")).compile(path).unwrap();
    let code = folder.read("runs.rs");
    for mark in ["inside ^= low", "stops |= ", "BYTE_SET_0"] {
        assert!(code.contains(mark), "`{mark}` was never tried");
    }

    folder.write("main.rs", MAIN);
    folder.clippy(&["-Dwarnings"]).ok();
    let requests: String = expectations.iter().map(|(input, _)| format!("{input}§")).collect();
    let output = folder.run_main(&requests).ok();
    assert_eq!(output.lines().count(), expectations.len());
    for (actual, (input, end)) in output.lines().zip(&expectations) {
        assert_eq!(actual, end.to_string(), "{input:?} in\n{grammar}");
    }
}
