//! Makes two parsers of each grammar: its own tool's, and lrbuild's of the imported text.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, bail};
use lrbuild::internals::base::diagnostic::{Diagnostics, Severity};
use lrbuild::internals::base::limits::Limits;
use lrbuild::internals::base::render::render_all;
use lrbuild::internals::base::source::Source;
use lrbuild::internals::import::{grmtools, lalrpop as from_lalrpop};

fn main() -> Result<()> {
    let out_dir = PathBuf::from(std::env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=lalrpop\ncargo::rerun-if-changed=grmtools");
    let mut lalrpop = lalrpop::Configuration::new();
    lalrpop.set_in_dir("lalrpop").set_out_dir(out_dir.join("theirs")).force_build(true);
    lalrpop.process().map_err(|error| anyhow!("{error}"))?;
    for entry in fs::read_dir("lalrpop")?.chain(fs::read_dir("grmtools")?) {
        let path = entry?.path();
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("lalrpop") => import(&path, None, &out_dir)?,
            Some("y") => {
                let (lexer, stem) = (
                    path.with_extension("l"),
                    out_dir.join("theirs").join(path.file_stem().unwrap_or_default()),
                );
                lrlex::CTLexerBuilder::new()
                    .lrpar_config(|parser| {
                        parser
                            .grammar_path(&path)
                            .output_path(stem.with_extension("y.rs"))
                            .mod_name("parser")
                    })
                    .lexer_path(&lexer)
                    .output_path(stem.with_extension("l.rs"))
                    .mod_name("lexer")
                    .allow_missing_tokens_in_parser(true)
                    .build()
                    .map_err(|error| anyhow!("{error}"))?;
                import(&path, Some(&lexer), &out_dir)?;
            }
            _ => {}
        }
    }
    import(&lalrpops_own_grammar()?, None, &out_dir)
}

/// Its actions need the inside of its crate, so it is generated and not compiled.
fn lalrpops_own_grammar() -> Result<PathBuf> {
    let cargo = Command::new(std::env::var("CARGO")?)
        .args(["metadata", "--format-version=1", "--locked"])
        .output()?;
    let metadata: serde_json::Value = serde_json::from_slice(&cargo.stdout)?;
    let package =
        metadata["packages"].as_array().into_iter().flatten().find(|one| one["name"] == "lalrpop");
    let manifest = package
        .and_then(|one| one["manifest_path"].as_str())
        .context("Cargo has not fetched LALRPOP")?;
    Ok(Path::new(manifest).with_file_name("src/parser/lrgrammar.lalrpop"))
}

fn import(path: &Path, lexer: Option<&Path>, out_dir: &Path) -> Result<()> {
    let read =
        |path: &Path| fs::read(path).map(|bytes| Source::decode(&path.to_string_lossy(), &bytes));
    let (mut source, mut diagnostics) = (read(path)?, Diagnostics::default());
    if let Some(lexer) = lexer {
        source.append(read(lexer)?);
    }
    let translate = if lexer.is_some() { grmtools::translate } else { from_lalrpop::translate };
    let translation = translate(&source, None, &Limits::default(), &mut diagnostics);
    let Some(translation) = translation.filter(|translation| !translation.differs) else {
        bail!(
            "{}",
            [Severity::Warning, Severity::Error]
                .map(|kind| render_all(&source, &diagnostics, kind))
                .concat()
        );
    };
    let imported = out_dir.join(path.file_name().unwrap_or_default()).with_extension("lr");
    // Cargo watches the file, so it is written only if it changes.
    if fs::read_to_string(&imported).ok().as_ref() != Some(&translation.source.text) {
        fs::write(&imported, translation.source.text)?;
    }
    lrbuild::Config::new().out_dir(out_dir.join("ours")).compile(imported)
}
