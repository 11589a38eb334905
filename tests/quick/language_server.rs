//! `lrbuild lsp`, through its protocol.

use std::path::Path;

use lrbuild_tests::lsp::{Client, path_of, uri};
use lrbuild_tests::{Random, Rounds, random, test_in_rounds};
use serde_json::{Value, json};

use crate::support::{Folder, LRBUILD, all_files, files_in};

struct Editor {
    folder: Folder,
    client: Client,
}

impl Editor {
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = Folder::new();
        for (name, text) in files {
            folder.write(name, text);
        }
        Self { client: Client::start(Path::new(LRBUILD), &folder.path("")), folder }
    }

    fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.client.open(&self.folder.path(name), text)
    }

    fn replace(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.client.replace(&self.folder.path(name), text)
    }

    fn close(&mut self, name: &str) {
        let document = json!({ "textDocument": { "uri": uri(&self.folder.path(name)) } });
        self.client.tell("textDocument/didClose", &document);
    }

    fn until_count(&mut self, name: &str, count: usize) -> Vec<Value> {
        self.client
            .until(&self.folder.path(name), |news| items(&news["diagnostics"]).len() == count)
    }

    fn ask(&mut self, method: &str, name: &str, mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({ "uri": uri(&self.folder.path(name)) });
        self.client.ask(&format!("textDocument/{method}"), &parameters)
    }

    fn at(&mut self, method: &str, name: &str, position: Value) -> Value {
        self.ask(method, name, json!({ "position": position }))
    }

    fn fixes(&mut self, name: &str, diagnostic: &Value) -> Vec<Value> {
        items(&self.ask("codeAction", name, json!({ "range": diagnostic["range"] }))).to_vec()
    }

    fn edited(&self, name: &str, text: &str, edit: &Value) -> String {
        applied(text, &edit["changes"][uri(&self.folder.path(name))])
    }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("no list: {list}"))
}

fn words(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("no text: {value}"))
}

fn position(text: &str, offset: usize) -> Value {
    let lines: Vec<&str> = text[..offset].split('\n').collect();
    json!({ "line": lines.len() - 1, "character": lines[lines.len() - 1].encode_utf16().count() })
}

fn place_of(text: &str, part: &str) -> Value {
    position(text, text.find(part).unwrap())
}

fn bytes_of(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |end| {
        (0..=text.len())
            .find(|&at| text.is_char_boundary(at) && position(text, at) == range[end])
            .unwrap()
    };
    offset("start")..offset("end")
}

fn applied(text: &str, edits: &Value) -> String {
    let mut edited = text.to_owned();
    for edit in items(edits).iter().rev() {
        edited.replace_range(bytes_of(text, &edit["range"]), words(&edit["newText"]));
    }
    edited
}

/// Each as `file:line:character`.
fn places(locations: &Value) -> Vec<String> {
    let spell = |location: &Value| {
        let (path, start) = (path_of(words(&location["uri"])), &location["range"]["start"]);
        format!("{}:{}:{}", path.file_name().unwrap().display(), start["line"], start["character"])
    };
    items(locations).iter().map(spell).collect()
}

#[test]
fn a_conflict_comes_with_both_readings_and_goes_with_its_fix() {
    let (text, mut editor) =
        ("// 😀\r\npub Sum -> /* 😀 */ Sum \"+\" Sum | \"n\";\r\n", Editor::new(&[]));
    let first = editor.open("a b.lr", text).remove(0);
    let fixes = editor.fixes("a b.lr", &first);
    let message = words(&fixes[0]["diagnostics"][0]["message"]);
    for part in ["Sum \"+\" Sum • \"+\" Sum", "reading 1 reduces", "reading 2 shifts"] {
        assert!(message.contains(part), "{message}");
    }
    let fixed = editor.edited("a b.lr", text, &fixes[0]["edit"]);
    assert_eq!(fixed, text.replace("pub", "%left \"+\";\r\n\r\npub"));
    assert!(editor.replace("a b.lr", &fixed).is_empty());
    editor.client.stop();
}

#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn the_fixes_of_every_kind_of_conflict_take_it_away() {
    let (mut editor, mut count) = (Editor::new(&[]), 0);
    for path in files_in("cases/conflicts", &["lr"]) {
        let text = std::fs::read_to_string(&path).unwrap();
        let before = editor.open("g.lr", &text);
        let fixes: Vec<Value> = before.iter().flat_map(|one| editor.fixes("g.lr", one)).collect();
        for fix in fixes {
            let fixed = editor.edited("g.lr", &text, &fix["edit"]);
            let errors = |all: &[Value]| all.iter().filter(|one| one["severity"] == 1).count();
            assert!(
                errors(&editor.replace("g.lr", &fixed)) < errors(&before),
                "{}\n{fixed}",
                fix["title"]
            );
            count += 1;
        }
    }
    assert!(count >= 10, "{count}");
    editor.client.stop();
}

#[test]
fn a_misspelling_is_placed_in_utf16_and_mended() {
    let (text, mut editor) =
        ("pub S -> \"😀\" \"é\" Nmae;\r\nName -> \"n\";\r\n", Editor::new(&[]));
    let fault = editor.open("g.lr", text).into_iter().find(|one| one["severity"] == 1).unwrap();
    assert_eq!(
        fault["range"],
        json!({ "start": { "line": 0, "character": 18 }, "end": { "line": 0, "character": 22 } })
    );
    let fix = editor.fixes("g.lr", &fault).remove(0);
    assert_eq!(editor.edited("g.lr", text, &fix["edit"]), text.replace("Nmae", "Name"));
    let version = editor
        .client
        .change(&editor.folder.path("g.lr"), &json!({ "range": fault["range"], "text": "Name" }));
    assert!(
        editor
            .client
            .until(&editor.folder.path("g.lr"), |news| news["version"] == version)
            .is_empty()
    );
    editor.client.stop();
}

const MAIN: &str =
    "%include \"part.lr\";\npub List -> Item | List \",\" Item => { let Item = 1; };\n";
const PART: &str = "%token NUM = r\"[0-9]+\";\n/// One of a list.\nItem: u8 -> NUM => { 1 } | \"(\" List \")\" => { 2 };\n";

#[test]
fn names_are_followed_across_files_even_in_a_half_typed_one() {
    let mut editor = Editor::new(&[("main.lr", MAIN), ("part.lr", PART)]);
    editor.open("main.lr", MAIN);
    for text in [MAIN.to_owned(), format!("{MAIN}Other -> ( \"a\" => {{ \"")] {
        editor.replace("main.lr", &text);
        let item = place_of(MAIN, "Item");
        assert_eq!(places(&editor.at("definition", "main.lr", item.clone())), ["part.lr:2:0"]);
        assert_eq!(
            places(&editor.at("definition", "main.lr", place_of(MAIN, "part"))),
            ["part.lr:0:0"]
        );
        assert_eq!(
            places(&editor.at("references", "main.lr", item.clone())),
            ["main.lr:1:12", "main.lr:1:28", "part.lr:2:0"]
        );
        let hover = editor.at("hover", "main.lr", item.clone());
        for part in [
            "Item: u8",
            "One of a list.",
            "FIRST: ` NUM \"(\" `",
            "FOLLOW: ` \")\" \",\" $ `",
            "Shortest: ` NUM `",
        ] {
            assert!(words(&hover["contents"]["value"]).contains(part), "{part}: {hover}");
        }
        let offered = editor.at("completion", "main.lr", item.clone());
        for name in ["Item", "List", "NUM"] {
            assert!(items(&offered).iter().any(|one| one["label"] == name), "{offered}");
        }
        let rename =
            editor.ask("rename", "main.lr", json!({ "position": item, "newName": "Entry" }));
        assert_eq!(editor.edited("main.lr", &text, &rename), text.replacen("Item", "Entry", 2));
        assert_eq!(editor.edited("part.lr", PART, &rename), PART.replace("Item", "Entry"));
        for name in ["NUM", "pub", "a b"] {
            let refusal =
                editor.ask("rename", "main.lr", json!({ "position": item, "newName": name }));
            assert!(words(&refusal["message"]).contains(name), "{refusal}");
        }
        assert_eq!(editor.ask("documentSymbol", "main.lr", json!({}))[0]["name"], "List");
    }
    assert_eq!(editor.client.ask("workspace/symbol", &json!({ "query": "num" }))[0]["name"], "NUM");
    editor.client.stop();
}

/// In each grammar `§` marks the places of one name, which is given beside it.
const RENAMES: [(&str, &str); 14] = [
    (
        "Item",
        "pub Top: String\n -> a:§ => { format!(\"first\nand {a}\") }\n | \"(\" a:§ \")\" => { a.to_string() };\n§: u8 -> \"x\" => { 1 };",
    ),
    (
        "Item",
        "pub Top: u8 -> § => { br#\"\" }\"#[0] } | \"a\" § => { b'\"' } | \"b\" § => { 0 };\n§ -> \"x\";",
    ),
    (
        "Item",
        "pub Top: u8 -> § => { let\nf: fn() -> u8 = || 7\n%left(); f() } | \"a\" § => { 0 };\n§ -> \"x\";",
    ),
    (
        "Item",
        "pub Top -> \"one\ntwo\" § | L<L<§>>=>{} | § ** \"Item\" \"z\"; // Item\nL<T> -> \"(\" T;\n§ -> \"x\";",
    ),
    (
        "Item",
        "pub Top: Item -> Item:§ => { Item } | #[cfg(feature = \"x\")] § § => { Item };\n§: Item -> \"x\" => { Item };",
    ),
    ("Cafe\u{301}", "pub Top -> § | Cafe \"z\";\n§ -> \"x\";\nCafe -> \"y\";"),
    ("NUM", "%token §: i64;\n%message \"one NUM only\" = \"§ §\";\npub Value -> §;"),
    (
        "NUM",
        "%token §; %token NUMS;\n%message \"m\" = \"§+§\\n§\", \"NUMS\\t§\";\npub V -> § \"+\" § | NUMS;",
    ),
    (
        "NUM",
        "%token § = r\"[0-9]\"; %token W = r\"[A-Z]+\";\n%message \"m\" = \"NUM\";\npub V -> § W;",
    ),
    (
        "NUM",
        "%token § = \"1\"; %token Q = \"'\" %push M;\n%mode M { %token § %pop; }\n%left §; %soft §;\npub V -> § Q § %prec §;",
    ),
    ("T", "pub A -> L<\"n\">;\nL<§> -> §;\n%extend L<§> -> \"q\" §;"),
    (
        "T",
        "pub A -> L<\"n\"> M<\"m\">;\nL<§>: (§, a::T) -> § %if § == \"n\" => { f() };\nM<T> -> T;",
    ),
    (
        "M",
        "%skip \"(\" %push §;\n%mode § { %skip \"(\" %push §; %skip \")\" %pop; }\npub M -> \"m\";",
    ),
    ("NL", "%indent § IN OUT; %skip \" \";\npub Lines -> (\"a\" § (IN Lines OUT)?)+;"),
];

#[test]
fn a_rename_changes_every_use_and_nothing_else() {
    let mut editor = Editor::new(&[]);
    for (name, marked) in RENAMES {
        let [text, renamed] = [name, "Fresh"].map(|name| marked.replace('§', name));
        let is_sound = |faults: Vec<Value>| faults.iter().all(|fault| fault["severity"] != 1);
        assert!(is_sound(editor.open("g.lr", &text)), "{text}");
        for (at, _) in marked.match_indices('§') {
            let place = position(&text, marked[..at].replace('§', name).len());
            let edit =
                editor.ask("rename", "g.lr", json!({ "position": place, "newName": "Fresh" }));
            assert_eq!(editor.edited("g.lr", &text, &edit), renamed, "from {place}");
        }
        assert!(is_sound(editor.replace("g.lr", &renamed)), "{renamed}");
    }
    editor.client.stop();
}

#[test]
fn a_parameter_is_renamed_in_the_files_that_extend_its_rule() {
    let main = "%include \"part.lr\";\npub A -> L<\"n\">;\n%extend L<T> -> \"q\" T;\n";
    let part = "L<T> -> T;\n";
    let mut editor = Editor::new(&[("main.lr", main), ("part.lr", part)]);
    editor.open("part.lr", part);
    let wish = json!({ "position": place_of(part, "T"), "newName": "U" });
    let edit = editor.ask("rename", "part.lr", wish);
    for (name, text) in [("main.lr", main), ("part.lr", part)] {
        assert_eq!(editor.edited(name, text, &edit), text.replace('T', "U"));
    }
    editor.client.stop();
}

#[test]
fn a_rename_that_would_break_the_grammar_is_refused() {
    let text = "%skip \"(\" %push M;\n%mode M { %skip \")\" %pop; }\n\
                pub A -> L<\"n\">;\nL<T>: Vec<T> -> T+;\n";
    let mut editor = Editor::new(&[]);
    editor.open("g.lr", text);
    for (place, name, why) in [
        ("A ->", "B²", "cannot be a name"),
        ("A ->", "B//", "cannot be a name"),
        ("A ->", "T", "is taken"),
        ("M;", "Default", "is taken"),
        ("T+", "Vec", "is taken"),
    ] {
        let wish = json!({ "position": place_of(text, place), "newName": name });
        let refusal = editor.ask("rename", "g.lr", wish);
        assert_eq!(refusal["message"], format!("`{name}` {why}"));
    }
    editor.client.stop();
}

#[test]
fn each_slip_has_a_quick_fix_that_mends_it() {
    let cases = [
        ("g.lr", "pub S -> T§\nT -> \"t\";", "", ";"),
        ("g.lr", "%§ T = \"t\"; pub S -> T;", "tokn", "token"),
        ("g.lr", "pub S -> §<\"Lsit\">; List<T> -> T;", "Lsit", "List"),
        ("g.lr", "pub Sum -> \"s\"; %extend § -> \"t\";", "Sun", "Sum"),
        (
            "g.lr",
            "%skip \"(\" %push §; %mode posh { %skip \")\" %pop; } pub S -> \"s\";",
            "push",
            "posh",
        ),
        (
            "g.lr",
            "%token NUMBER; %message \"m\" = \"NUMBER §\"; pub S -> NUMBER;",
            "NUMBE",
            "NUMBER",
        ),
        ("g.y", "%§ 0\n%%\ns: 'a';", "expcet", "expect"),
        ("g.y", "%define § lalr\n%%\ns: 'a';", "lr.typ", "lr.type"),
        ("g.lalrpop", "grammar;\npub S: () = § => ();\nTerm: () = \"t\" => ();", "Trem", "Term"),
    ];
    let mut editor = Editor::new(&[]);
    for (name, marked, wrong, meant) in cases {
        let [text, mended] = [wrong, meant].map(|word| marked.replace('§', word));
        let faults = editor.open(name, &text);
        let fix = faults.iter().flat_map(|fault| editor.fixes(name, fault)).next();
        let fix = fix.unwrap_or_else(|| panic!("{text}\n{faults:?}"));
        assert_eq!(editor.edited(name, &text, &fix["edit"]), mended);
        assert!(words(&fix["title"]).contains(meant), "{fix}");
    }
    editor.client.stop();
}

#[test]
fn a_fix_goes_above_the_doc_comment_and_the_attributes_of_a_rule() {
    let text = "/** A sum\n of ones. */\n#[cfg(all())]\npub Sum -> Sum \"+\" Sum | \"1\";\n";
    let mut editor = Editor::new(&[]);
    let fault = editor.open("g.lr", text).remove(0);
    let fix = editor.fixes("g.lr", &fault).remove(0);
    assert_eq!(fix["title"], "for reading 1, declare precedence: %left \"+\";");
    assert_eq!(editor.edited("g.lr", text, &fix["edit"]), format!("%left \"+\";\n\n{text}"));
    editor.client.stop();
}

#[test]
fn an_unsaved_included_file_counts_until_it_is_closed() {
    let mut editor = Editor::new(&[("main.lr", MAIN), ("part.lr", PART)]);
    assert!(editor.open("part.lr", PART).is_empty());
    editor.replace("part.lr", &PART.replace("Item", "Thing"));
    let faults = editor.client.until(&editor.folder.path("main.lr"), |_| true);
    assert!(words(&faults[0]["message"]).contains("`Item` is not defined"), "{faults:?}");
    assert!(!editor.open("main.lr", MAIN).is_empty());
    editor.close("part.lr");
    editor.until_count("main.lr", 0);
    assert_eq!(editor.open("new.lr", "pub S -> T;").len(), 1);
    editor.close("new.lr");
    editor.until_count("new.lr", 0);
    editor.client.stop();
}

#[test]
fn a_text_is_formatted_and_coloured() {
    let (text, mut editor) = ("pub S->N  \"😀\";/*😀*/\r\n%token N=r\"n\";", Editor::new(&[]));
    editor.open("g.lr", text);
    let edits = editor.ask("formatting", "g.lr", json!({}));
    assert_eq!(applied(text, &edits), "pub S -> N \"😀\"; /*😀*/\r\n%token N = r\"n\";\r\n");
    let numbers = editor.ask("semanticTokens/full", "g.lr", json!({}))["data"].clone();
    let (keyword, rule, comment, token, literal) = (4, 5, 0, 6, 1);
    let first = [
        [0, 0, 3, keyword, 0],
        [0, 4, 1, rule, 1],
        [0, 3, 1, token, 0],
        [0, 3, 4, literal, 0],
        [0, 5, 6, comment, 0],
    ];
    assert_eq!(items(&numbers)[..25], first.concat());
    editor.replace("g.lr", "pub S -> (");
    assert_eq!(editor.ask("formatting", "g.lr", json!({})), Value::Null);
    editor.client.stop();
}

#[test]
fn yacc_and_lalrpop_files_get_diagnostics_and_navigation() {
    let mut editor = Editor::new(&[]);
    let yacc = "%token N\n%%\nsum: sum '+' term { term(); } | trem;\nterm: N;\n";
    let lalrpop = "grammar;\n\npub Sum: () = { Sum \"+\" term => term(), trem => () };\nterm: () = \"n\" => ();\n";
    for (name, text) in [("g.y", yacc), ("g.lalrpop", lalrpop)] {
        let fault = editor.open(name, text).into_iter().find(|one| one["severity"] == 1).unwrap();
        assert_eq!(&text[bytes_of(text, &fault["range"])], "trem");
        assert_eq!(
            places(&editor.at("definition", name, place_of(text, "term"))),
            [format!("{name}:3:0")]
        );
        assert_eq!(items(&editor.at("references", name, place_of(text, "term"))).len(), 2);
        assert!(editor.replace(name, &text.replace("trem", "term")).is_empty());
    }
    editor.client.stop();
}

#[test]
fn a_search_holds_up_no_answer_and_is_dropped_once_the_text_changes() {
    let operators = (0..60).map(|number| format!(" | E \"o{number}\" E | E \"p{number}\" E E"));
    let (text, mut editor) =
        (format!("pub E -> \"n\"{};", operators.collect::<String>()), Editor::new(&[]));
    let path = editor.folder.path("g.lr");
    editor.open("g.lr", "pub E -> \"n\";");
    editor.client.change(&path, &json!({ "text": text }));
    let range = json!({ "start": position(&text, 0), "end": position(&text, text.len()) });
    let parameters = json!({ "textDocument": { "uri": uri(&path) }, "range": range });
    let wish = json!({ "jsonrpc": "2.0", "id": "fixes", "method": "textDocument/codeAction", "params": parameters });
    editor.client.send(&wish.to_string());
    editor.client.until(&path, |news| news["diagnostics"] != json!([]));
    assert_eq!(places(&editor.at("definition", "g.lr", place_of(&text, "E \""))), ["g.lr:0:4"]);
    editor.client.change(&path, &json!({ "text": "pub E -> \"n\";" }));
    let answer =
        std::iter::repeat_with(|| editor.client.receive()).find(|one| one["id"] == "fixes");
    assert_eq!(answer.unwrap()["error"]["code"], -32801);
    // Searches run in turn, so this one shows that the first has given up.
    let fault = editor.replace("g.lr", "pub E -> E E | \"n\";").remove(0);
    assert!(!editor.fixes("g.lr", &fault).is_empty());
    assert!(editor.replace("g.lr", "pub E -> \"n\";").is_empty());
    editor.client.stop();
}

const REQUESTS: [&str; 10] = [
    "definition",
    "references",
    "prepareRename",
    "rename",
    "completion",
    "hover",
    "documentSymbol",
    "formatting",
    "semanticTokens/full",
    "codeAction",
];

test_in_rounds!(random_edits_never_bring_it_down);

fn random_edits_never_bring_it_down(rounds: Rounds) {
    let (mut editor, mut random) = (Editor::new(&[]), Random(20));
    let pieces = [
        "{",
        "}",
        "(",
        "<",
        "\"",
        "r#\"",
        "/*",
        ";",
        "|",
        "->",
        "%",
        "%%",
        "😀",
        "\r",
        "\u{FEFF}",
        "'",
        "%include \"g.lr\";",
        "#[",
    ];
    let all = all_files(&["lr", "y", "lalrpop", "bnf"]);
    assert!(all.len() > 150);
    for (path, whole) in all.into_iter().step_by(rounds.choose(5, 1)) {
        let name = format!("g.{}", path.extension().unwrap().display());
        let mut text: String = whole.chars().take(3000).collect();
        editor.open(&name, &text);
        for _ in 0..2 {
            text = random::damaged(&mut random, &text, &pieces);
            editor.replace(&name, &text);
            let mut place = || json!({ "line": random.below(text.lines().count() + 2), "character": random.below(40) });
            editor.client.change(
                &editor.folder.path(&name),
                &json!({ "range": { "start": place(), "end": place() }, "text": "é\r\n" }),
            );
            for method in REQUESTS {
                let parameters = json!({ "position": place(), "range": { "start": place(), "end": place() }, "newName": "Fresh" });
                let answer = editor.ask(method, &name, parameters);
                assert!(
                    answer["code"].is_null() || method == "rename" && answer["code"] != -32603,
                    "{answer}\n{text}"
                );
            }
        }
        editor.close(&name);
    }
    editor.client.stop();
}

#[test]
fn malformed_messages_never_bring_it_down() {
    let (mut editor, mut random) = (Editor::new(&[]), Random(20));
    editor.open("g.lr", PART);
    let (file, place) = (uri(&editor.folder.path("g.lr")), json!({ "line": 2, "character": 1 }));
    let parameters = json!({
        "textDocument": { "uri": file, "version": 0, "text": PART }, "position": place, "newName": "N",
        "range": { "start": place, "end": place }, "contentChanges": [{ "range": { "start": place, "end": place }, "text": "" }],
    });
    for round in 0..3000 {
        let method = random
            .pick(&[REQUESTS.as_slice(), &["didOpen", "didChange", "didSave"]].concat())
            .unwrap();
        let mut message = json!({ "jsonrpc": "2.0", "method": format!("textDocument/{method}"), "params": parameters });
        if !method.starts_with("did") {
            message["id"] = format!("r{round}").into();
        }
        let pieces = ["null", "-", "1e99", "[", "\"", "\\ud800", "99999999999999999999", "%", ".5"];
        editor.client.send(&random::damaged(&mut random, &message.to_string(), &pieces));
    }
    editor.client.send(&"[".repeat(100_000));
    editor.client.write(b"\xFF\x00 noise\r\n\r\nContent-Length: x\r\n\r\n{}Content-Length: 99999999999999\r\n\r\nContent-Length: 1\r\n\r\n\xFF");
    assert_eq!(editor.client.ask("no/such", &Value::Null)["code"], -32601);
    assert_eq!(editor.at("hover", "absent.lr", place)["code"], -32602);
    assert_eq!(editor.open("last.lr", "pub S -> T;").len(), 1);
    editor.client.stop();
}
