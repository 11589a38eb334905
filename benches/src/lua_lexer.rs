//! Lua's tokens for the peers, by logos, with the patterns and the checks of `lua.lr`.

use logos::{FilterResult, Lexer, Logos};

use crate::literals::{check_escapes, long_bracket};

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \t\n\r\x0B\x0C]+")]
pub enum Token<'input> {
    #[token("and")] And,
    #[token("break")] Break,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("elseif")] Elseif,
    #[token("end")] End,
    #[token("false")] False,
    #[token("for")] For,
    #[token("function")] Function,
    #[token("goto")] Goto,
    #[token("if")] If,
    #[token("in")] In,
    #[token("local")] Local,
    #[token("nil")] Nil,
    #[token("not")] Not,
    #[token("or")] Or,
    #[token("repeat")] Repeat,
    #[token("return")] Return,
    #[token("then")] Then,
    #[token("true")] True,
    #[token("until")] Until,
    #[token("while")] While,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("//")] Slashes,
    #[token("%")] Percent,
    #[token("^")] Caret,
    #[token("#")] Hash,
    #[token("&")] Amp,
    #[token("~")] Tilde,
    #[token("|")] Bar,
    #[token("<<")] ShiftLeft,
    #[token(">>")] ShiftRight,
    #[token("==")] Equals,
    #[token("~=")] Differs,
    #[token("<=")] AtMost,
    #[token(">=")] AtLeast,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("=")] Assign,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("::")] Colons,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token("..")] Dots,
    #[token("...")] Ellipsis,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'input str),
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([[:xdigit:]]+\.?[[:xdigit:]]*|\.[[:xdigit:]]+)([pP][+-]?[0-9]+)?")]
    Number(&'input str),
    #[regex(r#""([^"\\\n\r]|\\([abfnrtv\\"'0-9]|\n\r?|\r\n?|z[[:space:]]*|x[[:xdigit:]]{2}|u\{[[:xdigit:]]+\}))*""#, quoted)]
    #[regex(r#"'([^'\\\n\r]|\\([abfnrtv\\"'0-9]|\n\r?|\r\n?|z[[:space:]]*|x[[:xdigit:]]{2}|u\{[[:xdigit:]]+\}))*'"#, quoted)]
    #[regex(r"\[=*\[", long)]
    String(&'input str),
    #[regex(r"--([^\[\n\r][^\n\r]*|\[=*([^=\[\n\r][^\n\r]*)?)?", logos::skip, allow_greedy = true)]
    #[regex(r"--\[=*\[", long_comment)]
    Comment,
}

fn quoted<'input>(lexer: &mut Lexer<'input, Token<'input>>) -> Option<&'input str> {
    check_escapes(lexer.slice()).ok()
}

fn long<'input>(lexer: &mut Lexer<'input, Token<'input>>) -> Option<&'input str> {
    lexer.bump(long_bracket(lexer.slice(), lexer.remainder())?);
    Some(lexer.slice())
}

fn long_comment<'input>(lexer: &mut Lexer<'input, Token<'input>>) -> FilterResult<(), ()> {
    if long(lexer).is_some() { FilterResult::Skip } else { FilterResult::Error(()) }
}

/// As LALRPOP takes them.
pub fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), ()>> {
    Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}
