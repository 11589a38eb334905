//! A user may open a generated parser, so it must speak of the grammar in the grammar's words.

use std::process::Command;

use crate::support::{Folder, run};

/// Generates a parser as one that is checked in.
fn generated(grammar: &str, backend: &str) -> String {
    Folder::with("g.lr", grammar).lrbuild(&["generate", "g.lr", "--backend", backend]).ok()
}

/// Compiles and runs `main`, whose module `g` is this parser, with every warning as an error.
fn run_beside(code: &str, main: &str) {
    let folder = Folder::with(
        "main.rs",
        format!("#![allow(dead_code, clippy::wildcard_imports)]\npub mod g;\n{main}"),
    );
    folder.write("g.rs", code);
    folder.clippy(&["-Dwarnings"]).ok();
    folder.run_main("").ok();
}

#[track_caller]
fn assert_holds(code: &str, pieces: &[&str]) {
    let code = code.split_whitespace().collect::<Vec<_>>().join(" ");
    for piece in pieces {
        assert!(code.contains(piece), "there is no `{piece}`");
    }
}

const CALLERS_TOKENS: &str = "use crate::{Expr, Oops}; use core::fmt::Display;
    %recover; %error Oops; %context<Token: Display + Clone> seen: Vec<Token>;
    %token LEAF: Box<Expr>; %token OTHER: Token;
    pub List: Vec<Expr> -> leaf:LEAF other:OTHER => { seen.push(other); vec![*leaf] };";
const EXPR_AND_OOPS: &str = "pub struct Expr(pub u8); #[derive(Debug)] pub struct Oops;";

#[test]
fn public_signatures_hold_the_types_as_the_grammar_writes_them() {
    let code = generated(CALLERS_TOKENS, "direct");
    assert_holds(
        &code,
        &[
            "pub fn parse_list<Token: Display + Clone>( context: &mut Vec<Token>, input: impl \
             IntoIterator<Item = Result<(Tok<Token>, Range<usize>), Oops>>, ) \
             -> Result<Vec<Expr>, ParseError> {",
            "-> (Option<Vec<Expr>>, ",
            "pub struct ListParser<Token: Display + Clone>(",
            "pub fn finish(self, context: &mut Vec<Token>) -> Result<Vec<Expr>, ParseError> {",
            "LEAF(Box<Expr>),",
            "type Lrbuild_Vec_Expr = Vec<Expr>;",
        ],
    );
    assert!(!code.split_once("mod lrbuild_api {").unwrap().1.contains("Lrbuild"));
    let main = "fn main() {
        let tokens = [g::Tok::LEAF(Box::new(Expr(7))), g::Tok::OTHER('x')].map(|one| Ok((one, 0..0)));
        let mut seen = Vec::new();
        assert_eq!((g::parse_list(&mut seen, tokens).unwrap()[0].0, seen), (7, vec!['x']));
    }";
    run_beside(&code, &format!("{EXPR_AND_OOPS} {main}"));

    let stream = "%stream; %context out: String; pub Doc: Option<u8> -> \"a\" => { None };";
    assert_holds(
        &generated(stream, "tables"),
        &["pub fn finish(self, context: &mut String) -> Result<Option<u8>, ParseError> {"],
    );
}

#[test]
fn a_context_that_is_a_trait_object_keeps_its_lifetime() {
    for (ty, shown) in [
        ("(dyn Fn(&u8) -> &u8)", "(dyn Fn(&u8) -> &u8 + 'static)"),
        ("dyn Send + '_", "(dyn Send + 'context)"),
    ] {
        let code = generated(&format!("%context cx: {ty}; pub S -> \"a\";"), "tables");
        assert_holds(&code, &[&format!("( context: &mut {shown}, input: &'input str, )")]);
        run_beside(&code, "fn main() {}");
    }
}

#[test]
fn rustdoc_shows_no_name_that_lrbuild_made_up_for_a_type() {
    let folder = Folder::with("lib.rs", format!("pub mod g; {EXPR_AND_OOPS}"));
    folder.write("g.rs", generated(CALLERS_TOKENS, "tables"));
    let mut rustdoc = Command::new("rustdoc");
    run(rustdoc.current_dir(folder.path("")).args(["lib.rs", "--edition=2024"]), b"").ok();
    for (page, shown) in [
        ("fn.parse_list", "Expr"),
        ("fn.recover_list", "Display"),
        ("struct.ListParser", "Expr"),
        ("enum.Tok", "Expr"),
        ("enum.ErrorKind", "Oops"),
    ] {
        let html = folder.read(&format!("doc/lib/g/{page}.html"));
        assert!(html.contains(&format!(">{shown}</a>")), "{page} does not show {shown}");
        assert!(!html.contains("Lrbuild") && !html.contains("Token_"), "{page} shows an alias");
    }
}

#[test]
fn a_type_in_a_signature_means_what_it_means_in_an_action() {
    let grammar = "use crate::own::*; use crate::own::{ParseError, Result, parse_all};
        %recover; %context out: dyn core::fmt::Write; %token A: Tok; %token B: self::Range;
        pub All: (Result, ParseError, AllParser, super::super::super::own::Option, number!())
            -> _a:A _b:B => { parse_all() };";
    let main = "
        #[allow(non_camel_case_types)]
        pub mod own {
            pub struct Tok; pub struct Range; pub struct Result; pub struct ParseError;
            pub struct AllParser; pub struct Option; pub struct input; pub struct span;
            macro_rules! number { () => { u8 } }
            pub(crate) use number;
            #[must_use]
            pub fn parse_all() -> (Result, ParseError, AllParser, Option, u8) {
                (Result, ParseError, AllParser, Option, 7)
            }
        }
        fn main() {
            let tokens = [g::Tok::A(own::Tok), g::Tok::B(own::Range)].map(|one| Ok((one, 0..0)));
            let (own::Result, own::ParseError, own::AllParser, own::Option, number) =
                g::parse_all(&mut String::new(), tokens).unwrap();
            assert_eq!(number, 7);
        }";
    for backend in ["direct", "tables"] {
        run_beside(&generated(grammar, backend), main);
    }
}

#[test]
fn comments_in_direct_code_name_tokens_productions_and_states() {
    let grammar = r#"%token NUM: u8 = r"[0-9]+|x[a-f]" => { 1 };
        pub E: u8 -> a:E "+" b:T => { a + b } | a:E "-" b:T => { a - b } | T;
        T: u8 -> NUM | "(" e:E ")" => { e } | "-" t:T => { 9 - t };"#;
    assert_holds(
        &generated(grammar, "direct"),
        &[
            "1 => { // NUM // Shift NUM.",
            r#"2..=3 => { // "+" or "-""#,
            "0 => { // end of input",
            "_ => { // any other token",
            r#"// Reduce E -> E "+" T // or E -> E "-" T values.routine_"#,
            r#"// Shift ")". // Reduce T -> "(" E ")""#,
            "// Reducing E -> T needs no code, and leads here.",
            "// Go to the state that follows T. match state {",
            r#"// State 1: E -> E • "+" T"#,
            r#"// State 4: T -> "(" • E ")""#,
            "state = 0; // E' -> • E",
            "97..=102 => { // 'a'..='f'",
            "return (1, at); // NUM",
        ],
    );
}

#[test]
fn no_spelling_of_a_token_can_change_the_code_around_its_comment() {
    let spellings = ["\n", "\r", "*/", "/*", "\u{202E}", "\u{2066}", "\u{2028}", "\u{85}", "\0"];
    let mut texts = Vec::new();
    let mut grammar = String::from("pub S: usize -> \"a\" => { 99 }");
    for (at, odd) in spellings.into_iter().enumerate() {
        let text = format!("{odd}panic!();{}", "long".repeat(at * 3));
        // A pattern is shown as it is written, with no escapes of its own.
        let pattern = regex_for(odd);
        grammar += &format!("| {text:?} r\"#{pattern}=\" => {{ {at} }}");
        texts.push(format!("{text}#{odd}="));
    }
    let code = generated(&(grammar + ";"), "direct");
    let is_odd = |c: char| c != '\n' && (c.is_control() || "\u{202E}\u{2066}\u{2028}".contains(c));
    assert!(!code.contains(is_odd));
    assert_holds(&code, &[r#"// Shift "\u{202e}panic!();"#, r##"// Shift r"#\n="."##]);
    let main = format!(
        "fn main() {{ for (at, text) in {texts:?}.into_iter().enumerate() {{
            assert_eq!(g::parse_s(text).unwrap(), at);
        }} }}"
    );
    run_beside(&code, &main);
}

/// A pattern for `text`, which holds it unescaped wherever a grammar's file can.
fn regex_for(text: &str) -> String {
    text.replace('*', "[*]").replace('\r', "\\r").replace('\0', "\\x00")
}
