//! `lrbuild fmt`.

use std::process::Command;

use lrbuild::internals::base::diagnostic::Diagnostics;
use lrbuild::internals::base::limits::Limits;
use lrbuild::internals::base::source::Source;
use lrbuild::internals::format;
use lrbuild::internals::format::pieces::{Part, Pieces, split};
use lrbuild::internals::workbench::rule_text;
use lrbuild_tests::{Random, Rounds, analyse, test_in_rounds};
use proc_macro2::{TokenStream, TokenTree};

use crate::support::{Folder, LRBUILD, all_files, files_in, run};

fn formatted(text: &str) -> Option<String> {
    format::format(
        &Source::decode("", text.as_bytes()),
        &Limits::default(),
        &mut Diagnostics::default(),
    )
}

fn pieces(source: &Source) -> Option<Pieces> {
    split(source, &Limits::default(), &mut Diagnostics::default())
}

/// By another lexer than ours. A doc comment is among them.
fn tokens(stream: TokenStream) -> Vec<String> {
    let spell = |tree| match tree {
        TokenTree::Group(group) => [
            vec![format!("{:?}", group.delimiter())],
            tokens(group.stream()),
            vec!["end".to_owned()],
        ]
        .concat(),
        other => vec![other.to_string()],
    };
    stream.into_iter().flat_map(spell).collect()
}

fn comments(text: &str) -> Vec<String> {
    let source = Source::decode("", text.as_bytes());
    let words = |span| source.slice(span).split_whitespace().collect::<Vec<_>>().join(" ");
    pieces(&source).unwrap().comments.into_iter().map(words).collect()
}

/// The rules, and every cell of the table.
fn automaton(text: &str) -> Option<(Vec<String>, String)> {
    let analysis = analyse("g.lr", text, None).ok()?;
    let rules = analysis.grammar.productions.ids().map(|id| rule_text(&analysis.grammar, id, None));
    Some((rules.collect(), format!("{:?}", analysis.table)))
}

/// With other blanks between its pieces, and new comments among them.
fn scrambled(random: &mut Random, source: &Source, pieces: &Pieces) -> String {
    let all = pieces.parts.iter().flat_map(|part| match part {
        Part::Open { pieces, .. } | Part::Declaration(pieces) => pieces.clone(),
        Part::Close { brace: piece, .. } | Part::Attribute(piece) => vec![*piece],
    });
    let (mut text, mut at, rarity) = (String::new(), 0, 2 + random.below(30));
    for piece in all {
        let gap = &source.text[at..piece.span.start];
        let blanks = [" ", "\n", "\t", "   ", "\n\n\n  "];
        text += if gap.trim().is_empty() && !gap.is_empty() {
            random.pick(&blanks).unwrap()
        } else {
            gap
        };
        while !piece.is_joined && random.below(rarity) == 0 {
            let added = [
                " /* a; */ ",
                " // b | }\n",
                "\n// c  \n",
                "\n\n/* d\n  /* e */ */\n",
                " /**/ ",
                "\n// é \"\n\n",
            ];
            text += random.pick(&added).unwrap();
        }
        text += source.slice(piece.span);
        at = piece.span.end;
    }
    text + &source.text[at..]
}

test_in_rounds!(it_is_idempotent_and_keeps_the_tokens_the_comments_and_the_automaton);

fn it_is_idempotent_and_keeps_the_tokens_the_comments_and_the_automaton(rounds: Rounds) {
    let (mut random, mut readable, mut built) = (Random(20), 0, 0);
    for (path, text) in all_files(&["lr"]) {
        let source = Source::decode("", text.as_bytes());
        let Some(pieces) = pieces(&source) else {
            assert_eq!(formatted(&text), None);
            continue;
        };
        let table = automaton(&text);
        (readable, built) = (readable + 1, built + usize::from(table.is_some()));
        for round in 0..rounds.choose(2, 6) {
            let before = if round == 0 {
                source.text.clone()
            } else {
                scrambled(&mut random, &source, &pieces)
            };
            let place = format!("{}:\n{before}", path.display());
            let after = formatted(&before).unwrap_or_else(|| panic!("{place}"));
            assert_eq!(formatted(&after).as_ref(), Some(&after), "{place}");
            assert_eq!(tokens(after.parse().unwrap()), tokens(before.parse().unwrap()), "{place}");
            assert_eq!(comments(&after), comments(&before), "{place}");
            assert!(round > 1 || automaton(&after) == table, "{place}");
        }
    }
    assert!(readable > 90 && built > 60, "{readable} are readable, and {built} build");
}

const UNTIDY: &str = "%skip   \" \" ; // é\npub Sum:i64->a:Sum \"+\"\n\"1\"=>{ a+1 }|\"1\"=>{1};Spare->\"x\"\n|\"y\";";
const TIDY: &str = r#"%skip " "; // é

pub Sum: i64
    -> a:Sum "+" "1" => { a+1 }
     | "1"           => {1}
     ;

Spare -> "x" | "y";
"#;

#[test]
fn a_file_keeps_its_line_ends_its_mark_and_its_encoding() {
    let ways: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for save in ways {
        let folder = Folder::with("g.lr", save(UNTIDY));
        let check = folder.lrbuild(&["fmt", "--check", "g.lr"]);
        assert!(
            check.status == 1 && check.err.contains("g.lr:1: this is not formatted"),
            "{check:?}"
        );
        assert_eq!(std::fs::read(folder.path("g.lr")).unwrap(), save(UNTIDY));
        folder.lrbuild(&["fmt", "g.lr"]).ok();
        assert_eq!(std::fs::read(folder.path("g.lr")).unwrap(), save(TIDY));
        folder.lrbuild(&["fmt", "--check", "g.lr"]).ok();
    }
    assert_eq!(run(Command::new(LRBUILD).arg("fmt"), UNTIDY.as_bytes()).ok(), TIDY);
}

#[test]
fn a_file_that_cannot_be_read_is_left_alone_and_stops_no_other() {
    let (faulty, folder) = ("pub S   -> (\"a\";", Folder::with("in/b.lr", UNTIDY));
    folder.write("in/a.lr", faulty);
    folder.write("c.y", "%%\ns:;");
    let output = folder.lrbuild(&["fmt", "c.y", "in", "absent.lr"]);
    assert_eq!(output.status, 1);
    for words in ["a.lr:1:12", "c.y is in another notation", "absent.lr"] {
        assert!(output.err.contains(words), "{}", output.err);
    }
    assert_eq!([folder.read("in/a.lr"), folder.read("in/b.lr")], [faulty, TIDY]);
    assert_eq!(std::fs::read_dir(folder.path("in")).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_a_file_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with("real.lr", UNTIDY);
    std::fs::set_permissions(folder.path("real.lr"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.lr", folder.path("link.lr")).unwrap();
    folder.lrbuild(&["fmt", "link.lr"]).ok();
    assert!(folder.path("link.lr").is_symlink());
    let mode = folder.path("real.lr").metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!((folder.read("real.lr").as_str(), mode), (TIDY, 0o640));
}

#[test]
fn import_prints_the_style() {
    let folders = ["peers/lalrpop", "cases/bison", "cases/textbook"];
    let paths = folders.into_iter().flat_map(|folder| files_in(folder, &["lalrpop", "y", "bnf"]));
    let imported = paths.map(|path| Folder::new().lrbuild(&["import", path.to_str().unwrap()]).out);
    let texts: Vec<String> = imported.filter(|text| !text.is_empty()).collect();
    assert!(texts.len() > 20);
    for text in texts {
        assert_eq!(formatted(&text).as_ref(), Some(&text));
    }
}
