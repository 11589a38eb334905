// A program written against the first release. Every later one must compile and pass it unchanged.

use std::convert::Infallible;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::ParseIntError;
use std::ops::Range;

// Names of the program's own may stand beside the generated ones.
mod text {
    include!("text.rs");
    pub struct Token;
    pub struct Tok;
    pub struct Parser;
}

mod tokens {
    include!("tokens.rs");
    pub struct Tree;
    pub struct Kind;
    pub struct Node;
}

mod own {
    include!("own.rs");
    pub struct Repair;
    pub struct Tok;
}

fn is_error<E: Error + Send + Sync + Unpin + 'static>() {}
fn is_value<T: Copy + Debug + Eq + Hash + Send + Sync>() {}
fn is_shown<T: Clone + Debug + Display + Send + Sync>() {}
fn is_parser<T: Default + Debug + Send + Sync>() {}

fn errors() {
    use text::ErrorKind::{Action, InvalidToken, TooDeep, UnexpectedEnd, UnexpectedToken};
    type Parse<'a> = fn(&mut (String, &'a str), &'a str) -> Result<u8, text::ParseError>;

    is_error::<text::ParseError>();
    let (parse, log): (Parse, _) = (text::parse_http_sum::<String>, &mut (String::new(), "+"));
    assert_eq!((parse(log, "1 + (2 + 3)").unwrap(), log.0.as_str()), (6, "++"));
    let words: Vec<&str> = text::parse_words(log, "type a b").unwrap();
    assert_eq!(words, ["a", "b"]);

    let error = parse(log, "1 + +").unwrap_err();
    let place: (Range<usize>, usize, usize) = (error.span(), error.line(), error.column());
    assert_eq!(place, (4..5, 1, 5));
    assert_eq!(error.message(), "expected a number or `(`, found `+`");
    assert_eq!(error.to_string(), "1:5: expected a number or `(`, found `+`");
    assert_eq!(error.expected().len(), 2);
    let expected: Vec<&'static str> = error.expected().clone().collect();
    assert_eq!(expected, ["a number", "`(`"]);
    assert!(error.repairs().is_empty() && error.source().is_none());

    let kinds = ["+", "(", "?", &"(".repeat(30), "256"].map(|input| {
        let error = parse(log, input).unwrap_err();
        let shown = format!("{:?}", error.kind());
        let (kind, cause): (_, Option<ParseIntError>) = match error.into_kind() {
            UnexpectedToken => ("UnexpectedToken", None),
            UnexpectedEnd => ("UnexpectedEnd", None),
            InvalidToken => ("InvalidToken", None),
            TooDeep => ("TooDeep", None),
            Action(cause) => ("Action", Some(cause)),
            _ => ("", None),
        };
        assert!(shown.starts_with(kind) && cause.is_some() == (kind == "Action"));
        kind
    });
    assert_eq!(kinds, ["UnexpectedToken", "UnexpectedEnd", "InvalidToken", "TooDeep", "Action"]);
}

fn repairs() {
    is_shown::<text::Repair>();
    let log = &mut (String::new(), "");
    let (value, errors): (Option<u8>, Vec<text::ParseError>) = text::recover_http_sum(log, "(1 + 2");
    let repairs: &[text::Repair] = errors[0].repairs();
    assert_eq!((value, repairs[0].span(), repairs[0].is_insertion()), (Some(3), 6..6, true));
    assert_eq!(repairs[0].to_string(), "insert `)`");
    assert_eq!(text::recover_words(log, "type a ? b").0.unwrap(), ["a", "b"]);
}

fn trees() {
    use text::{Kind, Node, Tree};

    fn shorter<'a, 'b: 'a>(node: Node<'b, 'b>) -> Node<'a, 'a> {
        node
    }

    is_value::<Kind>();
    is_shown::<Tree<'static>>();
    let (tree, errors): (Tree<'_>, Vec<text::ParseError>) = text::tree_http_sum("1 ?+2");
    let root: Node<'_, '_> = shorter(tree.root());
    assert_eq!((root.kind(), root.span(), root.is_leaf()), (Kind::HTTPSum, 0..5, false));
    assert_eq!((format!("{root:?}").as_str(), errors.len()), ("HTTPSum 0..5", 1));
    let children: Vec<Kind> = root.children().clone().map(Node::kind).collect();
    assert_eq!(children, [Kind::HTTPSum, Kind::Skipped, Kind::Error, Kind::Plus, Kind::Atom]);
    assert_eq!(root.descendants().clone().count(), 9);

    // A node's text outlives its tree.
    let last: &'static str = text::tree_words("type a").0.root().children().last().unwrap().text();
    assert_eq!(last, "a");
    let outline = "Words 0..4\n  \"type\" 0..4 \"type\"\n";
    assert_eq!(text::tree_words("type").0.to_string(), outline);

    let is_token = |kind: Kind| match kind {
        Kind::Error | Kind::Skipped | Kind::HTTPSum | Kind::Atom | Kind::Words => false,
        Kind::NUM | Kind::WORD | Kind::Plus | Kind::LeftParen | Kind::RightParen | Kind::Type => true,
    };
    assert!(is_token(Kind::Plus));
    let names: [&'static str; 4] = [Kind::Error, Kind::Skipped, Kind::NUM, Kind::Plus].map(Kind::name);
    assert_eq!(names, ["error", "skipped", "NUM", "\"+\""]);
}

fn supplied_tokens() {
    use tokens::{ErrorKind, NameParser, ParseError, SumParser, Tok};

    is_error::<ParseError>();
    is_parser::<SumParser<'static>>();
    let items = |all: Vec<Tok<'static>>| (0..).zip(all).map(|(at, token)| Ok((token, at..at + 1)));
    let pushed = &mut 0;
    let sum = tokens::parse_sum(pushed, items(vec![Tok::NUM(1), Tok::Plus, Tok::NUM(2)]));
    assert_eq!((sum.unwrap(), *pushed), (3, 1));
    assert_eq!(tokens::parse_name(pushed, items(vec![Tok::If, Tok::Self_("a")])).unwrap(), "a");
    assert_eq!(format!("{:?}", Tok::NUM(1).clone()), "a number");

    let error = tokens::parse_sum(pushed, items(vec![Tok::NUM(1), Tok::If])).unwrap_err();
    assert_eq!(error.to_string(), "at 1: expected `+` or end of input, found `if`");
    assert_eq!((error.span(), error.locate("\nx")), (1..2, (2, 1)));
    let failed = tokens::parse_sum(pushed, [Err("no token".to_owned())]).unwrap_err();
    assert!(matches!(failed.into_kind(), ErrorKind::Action(cause) if cause == "no token"));
    let (sum, errors) = tokens::recover_sum(pushed, items(vec![Tok::NUM(1), Tok::If]));
    let repair: &tokens::Repair = &errors[0].repairs()[0];
    assert_eq!((sum, repair.to_string().as_str()), (Some(1), "delete `if`"));
    assert!(tokens::recover_name(pushed, items(Vec::new())).0.is_none());

    let mut parser = SumParser::new();
    assert_eq!(format!("{parser:?}"), "SumParser { .. }");
    parser.push(pushed, Tok::NUM(4), 0..1).unwrap();
    // The list does not borrow the parser.
    let expected = parser.expected();
    assert!(parser.push(pushed, Tok::If, 1..2).is_err());
    assert_eq!((expected.len(), expected.clone().last()), (2, Some("end of input")));
    assert!(parser.accepts(&Tok::Plus) && !parser.accepts(&Tok::If));
    assert_eq!(parser.finish(pushed).unwrap(), 4);
    assert!(NameParser::default().finish(pushed).is_err());
}

fn own_tokens() {
    is_parser::<own::BytesParser>();
    let tokens = [Some(1), None, Some(2)].map(|token| Ok::<_, Infallible>((token, 0..0)));
    assert_eq!(own::parse_bytes(tokens).unwrap(), [1, 2]);
    let mut parser = own::BytesParser::new();
    let refusal: own::ParseError = parser.push(None, 0..1).unwrap_err();
    if let own::ErrorKind::Action(never) = refusal.kind() {
        let _: &Infallible = never;
    }
    parser.push(Some(7), 0..1).unwrap();
    assert_eq!(parser.finish().unwrap(), [7]);
}

fn main() {
    let _ = (text::Token, text::Tok, text::Parser, own::Repair, own::Tok);
    let _ = (tokens::Tree, tokens::Kind, tokens::Node);
    errors();
    repairs();
    trees();
    supplied_tokens();
    own_tokens();
    print!("passed");
}
