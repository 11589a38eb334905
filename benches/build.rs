//! Generates the parsers that the benchmarks compare.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};
use lrbuild::{Backend, Config};

fn main() -> Result<()> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    for path in ["grammars", "../grammars/expr.lr", "../grammars/json.lr"] {
        lrbuild::compile(path)?;
    }
    Config::new()
        .backend(Backend::Tables)
        .out_dir(out.join("tables"))
        .compile("../grammars/lua.lr")?;
    let lua = std::fs::read_to_string("../grammars/lua.lr")?;
    for (name, text) in [
        ("lua_plain.lr", lua.replace("%recover;", "")),
        ("lua_tokens.lr", token_counter(&lua)?),
        ("lua_soft.lr", lua.replace("%recover;", "%soft \"goto\" \"local\" \"in\";")),
        ("lua_tree.lr", lua.replace("%recover;", "%tree;")),
        ("lua_general.lr", with_lambdas(&lua)?),
        ("lua_extern.lr", from_logos(&lua, &std::fs::read_to_string("src/lua_lexer.rs")?)?),
        ("lua_error_rules.lr", with_error_rules(&lua)?),
        ("json_lines.lr", json_lines(&std::fs::read_to_string("../grammars/json.lr")?)?),
        ("lua.lr", lua),
    ] {
        // Cargo watches what is compiled, so a file that is already right is left alone.
        if std::fs::read_to_string(out.join(name)).ok().as_ref() != Some(&text) {
            std::fs::write(out.join(name), text)?;
        }
        lrbuild::compile(out.join(name))?;
    }

    std::fs::write(
        out.join("json_actions.rs"),
        json_actions(&std::fs::read_to_string("../grammars/json.lr")?)?,
    )?;
    println!("cargo::rerun-if-changed=peers");
    lalrpop::Configuration::new()
        .set_out_dir(&out)
        .process_dir("peers")
        .map_err(|error| anyhow!("{error}"))?;
    for name in ["expr", "declarations"] {
        let (grammar, code) = (format!("peers/{name}.y"), out.join(format!("{name}.c")));
        let bison = Command::new("bison").arg(grammar).arg("-o").arg(&code).status();
        ensure!(bison.context("the benchmarks need Bison")?.success(), "Bison failed");
        cc::Build::new().file(code).opt_level(2).warnings(false).compile(&format!("bison_{name}"));
    }
    Ok(())
}

/// A value to a line. Each is built and then dropped, and they are counted.
fn json_lines(json: &str) -> Result<String> {
    let (skip, start) = (r#"r"[ \t\n\r]+""#, "/// One JSON text.\npub Json");
    ensure!(json.contains(skip) && json.contains(start), "json.lr has changed");
    let lines = r#"pub Lines: usize -> => { 0 } | count:Lines it:Json "\n" => { std::hint::black_box(it); count + 1 }; Json"#;
    Ok(json.replace(skip, r#"r"[ \t\r]+""#).replace(start, lines).replace("%recover;", "%stream;"))
}

/// Lua with `(x) => body`, which splits the parse wherever a name stands alone in brackets.
fn with_lambdas(lua: &str) -> Result<String> {
    let before = "| \"true\"";
    ensure!(lua.contains(before) && !lua.contains("%expect_rr"), "lua.lr has changed");
    let lambda = "| \"(\" NAME \")\" \"=>\" Block \"end\" => { Expr::Nil }";
    Ok(lua
        .replacen(before, &format!("{lambda} {before}"), 1)
        .replace("%recover;", "%glr; %expect 1;"))
}

/// Lua as a user of Yacc would write it, with `error` for a declaration and an expression.
fn with_error_rules(lua: &str) -> Result<String> {
    let mut text = lua.to_owned();
    for (before, alternative) in [
        ("| \"break\"", "| \"local\" error => { Statement::Break }"),
        ("| \"true\"", "| error => { Expr::Nil }"),
    ] {
        ensure!(text.contains(before), "lua.lr has changed");
        text = text.replacen(before, &format!("{alternative} {before}"), 1);
    }
    Ok(text)
}

/// Lua's own lexer, under a parser that only counts names, keywords and other tokens.
fn token_counter(lua: &str) -> Result<String> {
    let (declarations, _) = lua.split_once("%placeholder").context("lua.lr has changed")?;
    let lexer = declarations
        .split_once("use crate::literals")
        .context("lua.lr has changed")?
        .1
        .replace("%recover;", "");
    let quoted = |words: &str| {
        words.split_whitespace().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(" | ")
    };
    let keywords = quoted(
        "and break do else elseif end false for function goto if in local nil not or repeat return then true until while",
    );
    let signs =
        quoted("+ - * / // % ^ # & ~ | << >> == ~= <= >= < > = ( ) { } [ ] :: ; : , . .. ...");
    Ok(format!(
        "grammar! {{ use crate::literals{lexer}
         pub Count: u64 -> => {{ 0 }}
             | sum:Count NAME => {{ sum + 1 }}
             | sum:Count ({keywords}) => {{ sum + (1 << 20) }}
             | sum:Count ({signs}) => {{ sum + (1 << 40) }}
             | sum:Count (NUMBER | STRING | LONG_STRING) => {{ sum + (1 << 40) }};\n}}"
    ))
}

/// Lua's rules over the tokens that `lexer` declares for logos.
fn from_logos(lua: &str, lexer: &str) -> Result<String> {
    let (head, _) = lua.split_once("use crate::literals").context("lua.lr has changed")?;
    let (_, rules) =
        lua.split_once("%placeholder NAME => { \"_\" };").context("lua.lr has changed")?;
    let mut tokens = String::new();
    for line in lexer.lines().filter_map(|line| line.trim().strip_prefix("#[token(")) {
        let (literal, variant) = line.rsplit_once(")] ").context("lua_lexer.rs has changed")?;
        tokens += &format!("%token {literal} = Token::{};\n", variant.trim_end_matches(','));
    }
    for (name, variant) in [("NAME", "Name"), ("NUMBER", "Number"), ("STRING", "String")] {
        tokens += &format!("%token {name}: &'input str = Token::{variant}(text) => {{ text }};\n");
    }
    Ok(format!(
        "{head} use crate::lua_lexer::Token; %extern Token<'input>; %error &'static str; {tokens} {}",
        rules.replace("(STRING | LONG_STRING)", "STRING")
    ))
}

/// The token actions of `json.lr` as functions, so that LALRPOP's parser runs the very same ones.
fn json_actions(json: &str) -> Result<String> {
    let mut code = String::from("use serde_json::Number;\n");
    for (token, function, ty) in [("NUMBER", "number", "Number"), ("ESCAPED", "string", "String")] {
        let declaration =
            json.split_once(&format!("%token {token}")).context("json.lr has changed")?.1;
        let body = declaration
            .split_once("=> {")
            .and_then(|(_, rest)| rest.split_once("\n};"))
            .context("json.lr has changed")?
            .0;
        code += &format!(
            "pub fn {function}(text: &str) -> Result<{ty}, &'static str> {{ let value = {{ {body} }}; Ok(value) }}\n"
        );
    }
    Ok(code)
}
