//! Real Lua files to a syntax tree, and their tokens alone.

use anyhow::{Result, ensure};
use logos::Logos;
use lrbuild_tests::lua::{DEBIAN_FOLDERS, files};

use crate::lua_lexer::{Token, tokens};
use crate::measure::{Target, race, race_for, row, time};

crate::generated!(
    ours = "lua.rs",
    plain = "lua_plain.rs",
    tables = "tables/lua.rs",
    counter = "lua_tokens.rs",
    peer = "lua_logos.rs"
);

/// The sound files in these folders.
pub fn sources(folders: &[&str]) -> Result<Vec<String>> {
    let mut texts = files(folders)?
        .iter()
        .map(|path| Ok(demo_lua::source_text(&std::fs::read(path)?)))
        .collect::<Result<Vec<String>>>()?;
    texts.retain(|text| ours::parse_chunk(text).is_ok());
    Ok(texts)
}

/// Each tree is dropped before the next file, as a tool would do, but outside the timing.
pub fn time_all<'a, T>(texts: &'a [String], parse: impl Fn(&'a str) -> T) -> f64 {
    texts.iter().map(|text| time(|| parse(text))).sum()
}

fn count_with_logos(text: &str) -> Option<u64> {
    use Token::*;
    Token::lexer(text).try_fold(0, |sum, token| {
        Some(
            sum + match token.ok()? {
                Name(_) => 1,
                And | Break | Do | Else | Elseif | End | False | For | Function | Goto | If
                | In | Local | Nil | Not | Or | Repeat | Return | Then | True | Until | While => {
                    1 << 20
                }
                _ => 1 << 40,
            },
        )
    })
}

pub fn lalrpop(text: &str) -> Option<crate::ast::Block<'_>> {
    peer::ChunkParser::new().parse(tokens(text)).ok()
}

pub fn run() -> Result<()> {
    for (name, folder) in ["nmap", "Penlight"].into_iter().zip(DEBIAN_FOLDERS) {
        let texts = sources(&[folder])?;
        for text in &texts {
            ensure!(ours::parse_chunk(text).ok() == lalrpop(text), "the trees differ");
            ensure!(tables::parse_chunk(text).ok() == lalrpop(text), "the trees of tables differ");
            ensure!(counter::parse_count(text).ok() == count_with_logos(text), "the tokens differ");
        }
        let workload = format!("Lua, {} files of {name}", texts.len());
        let [ours, lalrpop, plain, tables, recovering] = race([
            &|| time_all(&texts, ours::parse_chunk),
            &|| time_all(&texts, lalrpop),
            &|| time_all(&texts, plain::parse_chunk),
            &|| time_all(&texts, tables::parse_chunk),
            &|| time_all(&texts, ours::recover_chunk),
        ]);
        let [ours_again, full_moon] = race_for(
            3,
            [&|| time_all(&texts, ours::parse_chunk), &|| time_all(&texts, full_moon::parse)],
        );
        let [lexer, logos] = race([&|| time_all(&texts, counter::parse_count), &|| {
            time_all(&texts, count_with_logos)
        }]);
        row(&workload, "LALRPOP with logos ÷ lrbuild", lalrpop / ours, Target::AtLeast(2.0));
        row(
            &workload,
            "full_moon, with its own lossless tree, ÷ lrbuild",
            full_moon / ours_again,
            Target::None,
        );
        row(&workload, "lexer alone: lrbuild ÷ logos", lexer / logos, Target::AtMost(1.0));
        row(&workload, "packed tables ÷ direct code", tables / ours, Target::AtMost(1.5));
        row(&workload, "`recover_*` ÷ packed `parse_*`", recovering / tables, Target::AtMost(1.25));
        row(&workload, "`parse_*` with `%recover` ÷ without", ours / plain, Target::None);
    }
    Ok(())
}
