// A program that uses every public name of the first release's generated modules, with its exact
// type and its traits. Every later release must compile and pass it unchanged.
//
// Most of it is checked by compiling: a function is held to its signature by a coercion to a
// function pointer, and a type is held to its variance by a function that shortens its lifetimes.

#![allow(clippy::type_complexity, clippy::too_many_lines)]

use std::convert::Infallible;
use std::error::Error;
use std::fmt::{self, Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

macro_rules! modules {
    ($($name:ident = $file:literal),*) => { $(mod $name { include!($file); })* };
}
modules!(plain = "plain.rs", text = "text.rs", views = "views.rs", blocks = "blocks.rs");
modules!(pieces = "pieces.rs", tokens = "tokens.rs", own = "own.rs", doubts = "doubts.rs");
modules!(casts = "casts.rs");

type Span = Range<usize>;
type Items<T, E> = Vec<Result<(T, Span), E>>;
type Log<'a> = (String, &'a str);

/// The traits that the compiler implements by itself.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

/// Under `%indent`, a type that holds the lexer has only these.
trait Local: Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Unpin + UnwindSafe + RefUnwindSafe> Local for T {}

fn is_error<T: Auto + Error + 'static>() {}
fn is_debug<T: Auto + Debug>() {}
fn is_shown<T: Auto + Clone + Debug + Display>() {}
fn is_copy<T: Auto + Copy + Debug>() {}
fn is_value<T: Auto + Copy + Debug + Eq + Hash>() {}
fn is_parser<T: Auto + Default + Debug>() {}
fn is_general_parser<T: Send + Unpin + UnwindSafe + Default + Debug>() {}

fn all<T>(items: impl Auto + Clone + Iterator<Item = T>) -> Vec<T> {
    items.collect()
}

fn names(items: impl Auto + Clone + ExactSizeIterator<Item = &'static str>) -> Vec<&'static str> {
    items.collect()
}

fn numbered<T, E>(tokens: impl IntoIterator<Item = T>) -> Items<T, E> {
    (0..).zip(tokens).map(|(at, token)| Ok((token, at..at + 1))).collect()
}

fn rest_of_quote(opener: &[u8], rest: &[u8]) -> Option<usize> {
    Some(rest.iter().position(|&byte| byte == opener[0])? + 1)
}

/// Checks what `ParseError` and `ErrorKind` have in every module.
macro_rules! has_errors {
    ($($module:ident: $cause:ty),*) => {$({
        use $module::{ErrorKind, ParseError};
        is_error::<ParseError>();
        is_debug::<ErrorKind>();
        let _: fn(&ParseError) -> &ErrorKind = ParseError::kind;
        let _: fn(ParseError) -> ErrorKind = ParseError::into_kind;
        let _: fn(&ParseError) -> Span = ParseError::span;
        let _: fn(&ParseError) -> Option<Span> = ParseError::opener;
        let _: fn(&ParseError) -> &str = ParseError::message;
        let _: fn(&ParseError) -> Vec<&'static str> = |error| names(ParseError::expected(error));
        let _: fn($cause) -> ErrorKind = ErrorKind::Action;
        let kinds = [
            ErrorKind::UnexpectedToken,
            ErrorKind::UnexpectedEnd,
            ErrorKind::InvalidToken,
            ErrorKind::TooDeep,
            ErrorKind::Other,
        ];
        let shown = "[UnexpectedToken, UnexpectedEnd, InvalidToken, TooDeep, Other]";
        assert_eq!(format!("{kinds:?}"), shown);
    })*};
}

/// Checks what `ParseError` has with the built-in lexer.
macro_rules! has_lines {
    ($($module:ident),*) => {$(
        let _: fn(&$module::ParseError) -> usize = $module::ParseError::line;
        let _: fn(&$module::ParseError) -> usize = $module::ParseError::column;
    )*};
}

/// Checks what `ParseError` has with the caller's tokens.
macro_rules! locates {
    ($($module:ident),*) => {$({
        use $module::ParseError;
        let _: fn(&ParseError, &str) -> (usize, usize) = ParseError::locate;
        let _: fn(&[ParseError], &str) -> Vec<(usize, usize)> = ParseError::locate_all;
    })*};
}

/// Checks what `%recover` and `%tree` both add.
macro_rules! has_repairs {
    ($($module:ident),*) => {$({
        use $module::{ParseError, Repair};
        is_shown::<Repair>();
        let _: fn(&ParseError) -> &[Repair] = ParseError::repairs;
        let _: fn(&Repair) -> bool = Repair::is_insertion;
        let _: fn(&Repair) -> Span = Repair::span;
    })*};
}

/// Checks what `%tree` adds.
macro_rules! has_trees {
    ($($module:ident: $input:ty),*) => {$({
        use $module::{Kind, Node, Tree};
        fn check<'tree, 'input: 'tree>(_: &'tree &'input ()) {
            let _: for<'a> fn(&'a Tree<'input>) -> Node<'a, 'input> = Tree::root;
            let _: fn(Node<'tree, 'input>) -> Kind = Node::kind;
            let _: fn(Node<'tree, 'input>) -> Span = Node::span;
            let _: fn(Node<'tree, 'input>) -> &'input $input = Node::text;
            let _: fn(Node<'tree, 'input>) -> bool = Node::is_leaf;
            let _: [fn(Node<'tree, 'input>) -> Vec<Node<'tree, 'input>>; 2] =
                [|node| all(Node::children(node)), |node| all(Node::descendants(node))];
            let _: fn(Tree<'static>) -> Tree<'input> = |tree| tree;
            let _: fn(Node<'static, 'static>) -> Node<'tree, 'input> = |node| node;
            is_shown::<Tree<'input>>();
            is_copy::<Node<'tree, 'input>>();
        }
        check(&&());
        is_value::<Kind>();
        let _: fn(Kind) -> &'static str = Kind::name;
        assert_eq!([Kind::Error, Kind::Skipped].map(|kind| kind as usize), [0, 1]);
    })*};
}

/// Checks what `%ast` adds to a tree, and what each of the named views has.
macro_rules! has_views {
    ($module:ident: $input:ty, $lexer:ident, $($view:ident)*) => {{
        use $module::{Node, Tree, Visit, Walk, ast};
        fn is_walk<T, W: Auto + Clone + Debug + Iterator<Item = T>>() {}
        fn is_visit<T: Auto + Copy + Debug + Eq>() {}
        fn texts<'a>(all: impl $lexer + Iterator<Item = &'a $input> + 'a) -> Vec<&'a $input> {
            all.collect()
        }
        fn check<'tree, 'input: 'tree>(_: &'tree &'input ()) {
            let _: for<'a> fn(&'a Tree<'input>, usize) -> Option<Node<'a, 'input>> = Tree::token_at;
            let _: [fn(Node<'tree, 'input>) -> Option<Node<'tree, 'input>>; 3] =
                [Node::parent, Node::next_sibling, Node::previous_sibling];
            let _: fn(Node<'tree, 'input>) -> Walk<'tree, 'input> = Node::walk;
            // The iterator of comments outlives the tree.
            let _: fn(Node<'tree, 'input>) -> Vec<&'input $input> =
                |node| texts(Node::comments_before(node));
            let _: fn(&mut Walk<'tree, 'input>) = Walk::skip_children;
            let _: [fn(Node<'tree, 'input>) -> Visit<'tree, 'input>; 2] =
                [Visit::Enter, Visit::Leave];
            let _: fn(Visit<'static, 'static>) -> Node<'tree, 'input> =
                |(Visit::Enter(node) | Visit::Leave(node))| node;
            let _: fn(Visit<'static, 'static>) -> Visit<'tree, 'input> = |visit| visit;
            let _: fn(Walk<'static, 'static>) -> Walk<'tree, 'input> = |walk| walk;
            is_value::<Node<'tree, 'input>>();
            is_visit::<Visit<'tree, 'input>>();
            is_walk::<Visit<'tree, 'input>, Walk<'tree, 'input>>();
            $(
                let _: fn(Node<'tree, 'input>) -> Option<ast::$view<'tree, 'input>> =
                    ast::$view::cast;
                let _: fn(ast::$view<'tree, 'input>) -> Node<'tree, 'input> = ast::$view::node;
                let _: fn(ast::$view<'static, 'static>) -> ast::$view<'tree, 'input> = |view| view;
                is_value::<ast::$view<'tree, 'input>>();
            )*
        }
        check(&&());
    }};
}

fn shared_types() {
    has_errors!(plain: Infallible, text: std::num::ParseIntError, views: (), blocks: fmt::Error);
    has_errors!(pieces: Infallible, tokens: String, own: Infallible, doubts: Infallible);
    has_errors!(casts: fmt::Error);
    has_lines!(plain, text, views, blocks, pieces);
    locates!(tokens, own, doubts, casts);
    has_repairs!(text, views, blocks, tokens, doubts);
    has_trees!(text: str, views: str, blocks: [u8]);
    has_views!(views: str, Auto, File Item ItemLet ItemUse ItemFaulty ItemFail Sum SumPlus Call ListCall);
    has_views!(blocks: [u8], Local, Outline Entry EntryLine EntryBlock);
}

fn plain_text() {
    use plain::ParseError;

    let _: fn(&str) -> Result<&str, ParseError> = plain::parse_nested;
    let _: fn(&str) -> Result<(), ParseError> = plain::parse_bang;
    assert_eq!(plain::parse_nested("((a))").unwrap(), "a");
    // An error outlives its input.
    let error = plain::parse_nested(&String::from("((a)")).unwrap_err();
    assert_eq!((error.span(), error.opener()), (4..4, Some(0..1)));
}

fn text_with_context() {
    use text::{Kind, ParseError, Tree};

    let _: fn(&mut Log<'_>, &str) -> Result<u8, ParseError> = text::parse_http_sum::<String>;
    let _: for<'a> fn(&mut Log<'_>, &'a str) -> Result<Vec<&'a str>, ParseError> = text::parse_words;
    let _: fn(&mut Log<'_>, &str) -> (Option<u8>, Vec<ParseError>) =
        text::recover_http_sum::<String>;
    let _: for<'a> fn(&mut Log<'_>, &'a str) -> (Option<Vec<&'a str>>, Vec<ParseError>) =
        text::recover_words;
    let _: [fn(&str) -> (Tree<'_>, Vec<ParseError>); 2] = [text::tree_http_sum, text::tree_words];

    // Rules come first and then tokens, each in the order of the grammar.
    let kinds = [Kind::HTTPSum, Kind::Atom, Kind::Words, Kind::NUM, Kind::WORD, Kind::Plus];
    assert_eq!(kinds.map(|kind| kind as usize), [2, 3, 4, 5, 6, 7]);
    assert_eq!(format!("{kinds:?}"), "[HTTPSum, Atom, Words, NUM, WORD, Plus]");
}

fn accessors<'tree, 'input: 'tree>(_: &'tree &'input ()) {
    use views::Node;
    use views::ast::{
        Call, File, Item, ItemFail, ItemFaulty, ItemLet, ItemUse, ListCall, Sum, SumPlus,
    };

    let _: fn(ItemLet<'tree, 'input>) -> Node<'tree, 'input> = ItemLet::name;
    let _: fn(ItemLet<'tree, 'input>) -> Option<Node<'tree, 'input>> = ItemLet::equals;
    let _: fn(ItemLet<'tree, 'input>) -> Option<Sum<'tree, 'input>> = ItemLet::value;
    let _: fn(ItemUse<'tree, 'input>) -> ListCall<'tree, 'input> = ItemUse::r#type;
    let _: fn(ItemFaulty<'tree, 'input>) -> Node<'tree, 'input> = ItemFaulty::fault;
    let _: [fn(SumPlus<'tree, 'input>) -> Sum<'tree, 'input>; 2] = [SumPlus::left, SumPlus::right];
    let _: fn(Call<'tree, 'input>) -> Node<'tree, 'input> = Call::callee;
    let _: fn(Call<'tree, 'input>) -> Vec<Node<'tree, 'input>> = |it| all(Call::arguments(it));
    let _: fn(File<'tree, 'input>) -> Vec<Item<'tree, 'input>> = |it| all(File::items(it));
    let _: fn(ListCall<'tree, 'input>) -> Vec<Call<'tree, 'input>> = |it| all(ListCall::items(it));

    let _: fn(ItemLet<'tree, 'input>) -> Item<'tree, 'input> = Item::Let;
    let _: fn(ItemUse<'tree, 'input>) -> Item<'tree, 'input> = Item::Use;
    let _: fn(ItemFaulty<'tree, 'input>) -> Item<'tree, 'input> = Item::Faulty;
    let _: fn(ItemFail<'tree, 'input>) -> Item<'tree, 'input> = Item::Fail;
    let _: fn(SumPlus<'tree, 'input>) -> Sum<'tree, 'input> = Sum::Plus;
    let _: fn(Call<'tree, 'input>) -> Sum<'tree, 'input> = Sum::Call;
    // A `match` needs no `_` arm.
    let _ = |(Item::Let(_) | Item::Use(_) | Item::Faulty(_) | Item::Fail(_)): Item<'_, '_>| ();
    let _ = |(Sum::Plus(_) | Sum::Call(_)): Sum<'_, '_>| ();
}

fn typed_trees() {
    use views::{ErrorKind, Kind, ParseError, Tree, Visit, ast};

    let _: fn(&str) -> Result<usize, ParseError> = views::parse_file;
    let _: fn(&str) -> (Option<usize>, Vec<ParseError>) = views::recover_file;
    let _: fn(&str) -> (Tree<'_>, Vec<ParseError>) = views::tree_file;
    accessors(&&());

    let error = views::parse_file("let a f() + g() + h();").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Ambiguous) && error.span() == (6..21));
    let error = views::parse_file("fail").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Action(())) && error.message() == "()");
    let (count, errors) = views::recover_file("{ ; ; } let a;");
    assert_eq!((count, errors.len()), (Some(2), 1));

    let (tree, errors) = views::tree_file("let a; #note use f(x);");
    let items = all(ast::File::cast(tree.root()).unwrap().items());
    let [ast::Item::Let(first), ast::Item::Use(second)] = items[..] else { panic!("{items:?}") };
    assert!(errors.is_empty() && first.equals().is_none() && first.value().is_none());
    let outline = "Item::Let 0..6\n  \"let\" 0..3 \"let\"\n  name: NAME 4..5 \"a\"\n  \";\" 5..6 \";\"";
    assert_eq!(format!("{first:?}"), outline);
    assert_eq!(second.r#type().node().kind(), Kind::List);
    assert!(second.node().comments_before().eq(["#note"]));
    assert_eq!(tree.token_at(4), Some(first.name()));
    assert_eq!(first.name().parent(), Some(first.node()));
    assert_eq!(first.node().next_sibling(), second.node().previous_sibling());
    let mut walk = first.node().walk();
    assert_eq!(format!("{:?}", walk.next()), "Some(Enter(Item 0..6))");
    walk.skip_children();
    assert_eq!(all(walk), [Visit::Leave(first.node())]);
}

fn bytes_and_indentation<'a>(mark: &'a str) {
    use blocks::{ErrorKind, Kind, OutlineStream, ParseError, Tree};
    type Stream<'a> = OutlineStream<'a, String>;
    fn is_stream<T: Local + Default + Debug>() {}

    let _: fn(&mut Log<'_>, &[u8]) -> Result<usize, ParseError> = blocks::parse_outline::<String>;
    let _: fn(&mut Log<'_>, &[u8]) -> (Option<usize>, Vec<ParseError>) =
        blocks::recover_outline::<String>;
    let _: fn(&[u8]) -> (Tree<'_>, Vec<ParseError>) = blocks::tree_outline;
    let _: fn() -> Stream<'a> = OutlineStream::new;
    let _: fn(&mut Stream<'a>, usize) = OutlineStream::set_token_limit;
    let _: fn(&mut Stream<'a>, &mut Log<'a>, &[u8]) -> Result<(), ParseError> = OutlineStream::feed;
    let _: fn(Stream<'a>, &mut Log<'a>) -> Result<usize, ParseError> = OutlineStream::finish;
    is_stream::<Stream<'a>>();
    assert_eq!(format!("{:?}", ErrorKind::TooLong), "TooLong");

    let (input, log) = (b"a\n  ('\xFF'\n)\n()", &mut (String::new(), mark));
    assert_eq!(blocks::parse_outline(log, input).unwrap(), 2);
    let mut stream = OutlineStream::new();
    input.chunks(3).try_for_each(|piece| stream.feed(log, piece)).unwrap();
    assert_eq!((stream.finish(log).unwrap(), log.0.as_str()), (2, "++++"));

    let (tree, _) = blocks::tree_outline(input);
    let quoted = tree.token_at(6).unwrap();
    assert_eq!((quoted.kind(), quoted.text()), (Kind::QUOTED, b"'\xFF'".as_slice()));
    let layout = [Kind::NEWLINE, Kind::INDENT, Kind::DEDENT];
    assert_eq!(layout.map(Kind::name), ["NEWLINE", "INDENT", "DEDENT"]);
}

fn streams() {
    use pieces::{BangStream, ErrorKind, ParseError, WordsStream};

    let _: fn(&str) -> Result<Vec<String>, ParseError> = pieces::parse_words;
    let _: fn(&str) -> Result<(), ParseError> = pieces::parse_bang;
    let _: fn() -> WordsStream = WordsStream::new;
    let _: fn(&mut WordsStream, usize) = WordsStream::set_token_limit;
    let _: fn(&mut WordsStream, &[u8]) -> Result<(), ParseError> = WordsStream::feed;
    let _: fn(WordsStream) -> Result<Vec<String>, ParseError> = WordsStream::finish;
    let _: fn(BangStream) -> Result<(), ParseError> = BangStream::finish;
    is_parser::<WordsStream>();
    is_parser::<BangStream>();

    let mut stream = WordsStream::default();
    assert_eq!(format!("{stream:?}"), "WordsStream { .. }");
    "é ab".bytes().try_for_each(|byte| stream.feed(&[byte])).unwrap();
    assert_eq!(stream.finish().unwrap(), ["é", "ab"]);
    let mut stream = WordsStream::new();
    stream.set_token_limit(2);
    assert!(matches!(stream.feed(b"long ").unwrap_err().kind(), ErrorKind::TooLong));
}

/// Checks a parser that is fed one token at a time.
macro_rules! is_fed {
    ($module:ident, $parser:ty, $token:ty, $value:ty $(, $context:ty)?) => {{
        use $module::ParseError;
        let _: fn() -> $parser = <$parser>::new;
        let _: fn(&mut $parser, $(&mut $context,)? $token, Span) -> Result<(), ParseError> =
            <$parser>::push;
        let _: fn(&$parser, &$token) -> bool = <$parser>::accepts;
        let _: fn($parser $(, &mut $context)?) -> Result<$value, ParseError> = <$parser>::finish;
        // The iterator of names outlives the parser and its input.
        let _: fn(&$parser) -> Box<dyn Iterator<Item = &'static str>> =
            |parser| Box::new(<$parser>::expected(parser));
        let _: fn(&$parser) -> Vec<&'static str> = |parser| names(parser.expected());
    }};
}

fn tokens_with_values<'a>(name: &'a str) {
    use tokens::{NameParser, ParseError, SumParser, Tok};
    fn is_token<T: Auto + Clone + Debug>() {}

    let _: fn(&mut usize, Items<Tok<'a>, String>) -> Result<i64, ParseError> = tokens::parse_sum;
    let _: fn(&mut usize, Items<Tok<'a>, String>) -> Result<&'a str, ParseError> =
        tokens::parse_name;
    let _: fn(&mut usize, Items<Tok<'a>, String>) -> (Option<i64>, Vec<ParseError>) =
        tokens::recover_sum;
    let _: fn(&mut usize, Items<Tok<'a>, String>) -> (Option<&'a str>, Vec<ParseError>) =
        tokens::recover_name;
    is_fed!(tokens, SumParser<'a>, Tok<'a>, i64, usize);
    is_fed!(tokens, NameParser<'a>, Tok<'a>, &'a str, usize);
    is_parser::<SumParser<'a>>();
    is_parser::<NameParser<'a>>();
    let _: fn(i64) -> Tok<'a> = Tok::NUM;
    let _: fn(&'a str) -> Tok<'a> = Tok::Self_;
    let _: fn(Tok<'static>) -> Tok<'a> = |token| token;
    let _ = |(Tok::NUM(_) | Tok::Self_(_) | Tok::Plus | Tok::If): Tok<'_>| ();
    is_token::<Tok<'a>>();
    assert_eq!(format!("{:?}", [Tok::NUM(1), Tok::Self_(name), Tok::If]), "[a number, Self, `if`]");

    let faulty = [Tok::NUM(1), Tok::If, Tok::Plus, Tok::NUM(2), Tok::Plus, Tok::NUM(3), Tok::If];
    let (sum, errors) = tokens::recover_sum(&mut 0, numbered(faulty));
    assert_eq!((sum, ParseError::locate_all(&errors, "ab\ncdef")), (Some(6), vec![(1, 2), (2, 4)]));
}

fn tokens_without_values() {
    use doubts::{ErrorKind, ParseError, SumParser, Tok};

    let _: fn(Items<Tok, Infallible>) -> Result<u8, ParseError> = doubts::parse_sum;
    let _: fn(Items<Tok, Infallible>) -> (Option<u8>, Vec<ParseError>) = doubts::recover_sum;
    is_fed!(doubts, SumParser, Tok, u8);
    is_general_parser::<SumParser>();
    is_value::<Tok>();
    let _ = |(Tok::ONE | Tok::r#type | Tok::Plus | Tok::LeftParen | Tok::RightParen): Tok| ();
    let each = [Tok::ONE, Tok::r#type, Tok::Plus, Tok::LeftParen, Tok::RightParen];
    assert_eq!(each.map(|token| token as usize), [0, 1, 2, 3, 4]);
    assert_eq!(format!("{each:?}"), "[ONE, type, Plus, LeftParen, RightParen]");

    let sum = [Tok::ONE, Tok::Plus, Tok::ONE, Tok::Plus, Tok::ONE];
    assert!(matches!(doubts::parse_sum(numbered(sum)).unwrap_err().kind(), ErrorKind::Ambiguous));
    assert_eq!(doubts::recover_sum(numbered([Tok::LeftParen, Tok::ONE])).0, Some(1));
}

fn own_tokens<'a>(name: &'a str) {
    type Token<'a> = Result<&'a str, char>;
    type Parser<'a> = casts::ExprParser<'a, String>;

    let _: fn(Items<Option<u8>, Infallible>) -> Result<Vec<u8>, own::ParseError> = own::parse_bytes;
    is_fed!(own, own::BytesParser, Option<u8>, Vec<u8>);
    is_parser::<own::BytesParser>();
    let _: fn(&mut String, Items<Token<'a>, fmt::Error>) -> Result<&'a str, casts::ParseError> =
        casts::parse_expr::<String>;
    is_fed!(casts, Parser<'a>, Token<'a>, &'a str, String);
    is_general_parser::<Parser<'a>>();
    assert_eq!(format!("{:?}", casts::ErrorKind::Ambiguous), "Ambiguous");

    let (cast, log) = ([Err('('), Ok("int"), Err(')'), Ok(name)], &mut String::new());
    assert_eq!(casts::parse_expr(log, numbered(cast)).unwrap(), name);
    let mut parser = Parser::new();
    cast[..3].iter().try_for_each(|&token| parser.push(log, token, 0..0)).unwrap();
    assert_eq!(names(parser.expected()), ["`(`", "NAME", "end of input"]);
    assert!(parser.accepts(&Ok(name)) && !parser.accepts(&Err(')')));
    parser.push(log, Ok(name), 3..4).unwrap();
    assert_eq!((parser.finish(log).unwrap(), log.as_str()), (name, "intint"));
}

fn main() {
    shared_types();
    plain_text();
    text_with_context();
    typed_trees();
    bytes_and_indentation("+");
    streams();
    tokens_with_values("name");
    tokens_without_values();
    own_tokens("name");
    print!("passed");
}
