//! What a user's crate costs to build, and how large it comes out.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::measure::{Target, race_for, row, run as run_command, time_command};

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");
const JSON: &str = "serde_json = \"1\"\n";
/// Cargo compiles a path dependency incrementally, which is slower the first time. It does not do
/// so for a published crate, such as LALRPOP.
pub const AS_FROM_A_REGISTRY: &str = "[profile.dev.package.lrbuild]\nincremental = false";

/// A crate in a folder of its own, with the versions that the benchmarks have locked.
struct Crate(PathBuf);

impl Crate {
    /// `grammar` is given from the benchmarks' folder, and its extension chooses the generator.
    fn new(folder: PathBuf, grammar: &str, dependencies: &str, main: &str) -> Result<Self> {
        let (runtime, generator, script, name) =
            match Path::new(grammar).extension().and_then(|extension| extension.to_str()) {
                None => ("", String::new(), "", ""),
                Some("lr") => (
                    "",
                    format!(
                        "lrbuild = {{ path = {:?} }}\n{AS_FROM_A_REGISTRY}",
                        Path::new(BENCHES).join("../lrbuild")
                    ),
                    "lrbuild::compile(\"src/parser.lr\").unwrap();",
                    "parser.lr",
                ),
                Some(_) => (
                    "lalrpop-util = \"0.23\"",
                    "lalrpop = \"0.23\"".to_owned(),
                    "lalrpop::process_src().unwrap();",
                    "parser.lalrpop",
                ),
            };
        fs::create_dir_all(folder.join("src"))?;
        let manifest = format!(
            "[workspace]\n[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n{dependencies}{runtime}\n\
             [build-dependencies]\n{generator}\n[profile.release]\nstrip = true\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(Path::new(BENCHES).join("Cargo.lock"), folder.join("Cargo.lock"))?;
        fs::write(folder.join("build.rs"), format!("fn main() {{ {script} }}"))?;
        let module = if name.is_empty() {
            ""
        } else {
            "mod parser { include!(concat!(env!(\"OUT_DIR\"), \"/parser.rs\")); }"
        };
        let main = format!(
            "#![allow(warnings)]\n{module}\n{main}\nfn main() {{ let text = std::io::read_to_string(std::io::stdin()).unwrap(); println!(\"{{}}\", accepts(&text)); }}"
        );
        fs::write(folder.join("src/main.rs"), main)?;
        if !name.is_empty() {
            fs::copy(Path::new(BENCHES).join(grammar), folder.join("src").join(name))?;
        }
        let made = Self(folder);
        run_command(&mut made.cargo(&["fetch"]))?;
        Ok(made)
    }

    fn cargo(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command.current_dir(&self.0).env("CARGO_TARGET_DIR", self.0.join("target")).args(arguments);
        command
    }

    fn first_build(&self) -> f64 {
        time_command(&mut self.cargo(&["clean"]));
        time_command(&mut self.cargo(&["build"]))
    }

    /// Adds an alternative to a rule, so that the tables change.
    fn rebuild(&self, file: &str, after: &str, alternative: &str) -> f64 {
        let path = self.0.join("src").join(file);
        let (text, edited) =
            (fs::read_to_string(&path).expect("it was copied"), format!("{after}{alternative}"));
        assert!(text.contains(after), "{file} has changed");
        fs::write(
            &path,
            if text.contains(&edited) {
                text.replace(&edited, after)
            } else {
                text.replace(after, &edited)
            },
        )
        .expect("it was written before");
        time_command(&mut self.cargo(&["build"]))
    }

    fn stripped_size(&self) -> Result<f64> {
        run_command(&mut self.cargo(&["build", "--release"]))?;
        Ok(fs::metadata(self.0.join("target/release/user"))?.len() as f64 / 1024.0)
    }
}

pub fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let make = |name: &str, grammar: &str, dependencies: &str, main: &str| {
        Crate::new(scratch.path().join(name), grammar, dependencies, main)
    };
    let module = |name: &str, path: &str| {
        format!("#[path = {:?}] mod {name};\n", Path::new(BENCHES).join(path))
    };
    let accepts = |call: &str| {
        format!("fn accepts(text: &str) -> bool {{ std::hint::black_box({call}).is_ok() }}")
    };

    let actions = format!(
        "mod json_actions {{ include!({:?}); }}",
        concat!(env!("OUT_DIR"), "/json_actions.rs")
    );
    let ours = make("json", "../grammars/json.lr", JSON, &accepts("parser::parse_json(text)"))?;
    let theirs = make(
        "json_peer",
        "peers/json_own.lalrpop",
        JSON,
        &(actions + &accepts("parser::JsonParser::new().parse(text)")),
    )?;
    let checked_in = make(
        "checked_in",
        "",
        JSON,
        &format!("mod parser; {}", accepts("parser::parse_json(text)")),
    )?;
    let mut generate = Command::new(crate::generator::lrbuild("release", "release")?);
    run_command(
        generate
            .arg("generate")
            .arg(ours.0.join("src/parser.lr"))
            .arg("-o")
            .arg(checked_in.0.join("src/parser.rs")),
    )?;
    let [our_time, their_time, bare_time] = race_for(
        3,
        [&|| ours.first_build(), &|| theirs.first_build(), &|| checked_in.first_build()],
    );
    row(
        "First debug build of a JSON crate",
        "lrbuild ÷ LALRPOP",
        our_time / their_time,
        Target::AtMost(1.27),
    );
    row("First debug build of a JSON crate", "seconds", our_time, Target::None);
    row(
        "First debug build of a JSON crate",
        "seconds with the parser checked in",
        bare_time,
        Target::None,
    );
    let empty = make("empty", "", "", &accepts("Ok::<&str, ()>(text)"))?;
    row(
        "A stripped JSON program",
        "KiB over an empty one",
        ours.stripped_size()? - empty.stripped_size()?,
        Target::AtMost(71.3),
    );

    let shared = module("ast", "../examples/lua/src/ast.rs")
        + &module("literals", "../examples/lua/src/literals.rs");
    let ours = make(
        "lua",
        "../grammars/lua.lr",
        "",
        &(shared.clone() + &accepts("parser::parse_chunk(text)")),
    )?;
    let peer_main = shared
        + &module("lua_lexer", "src/lua_lexer.rs")
        + &accepts("parser::ChunkParser::new().parse(lua_lexer::tokens(text))");
    let theirs = make("lua_peer", "peers/lua_logos.lalrpop", "logos = \"0.16\"\n", &peer_main)?;
    [&ours, &theirs]
        .into_iter()
        .try_for_each(|user| run_command(&mut user.cargo(&["build"])).map(drop))?;
    let [our_time, their_time] = race_for(
        7,
        [
            &|| {
                ours.rebuild(
                    "parser.lr",
                    "{ Statement::Break }",
                    " | \"goto\" \"end\" => { Statement::Break }",
                )
            },
            &|| {
                theirs.rebuild(
                    "parser.lalrpop",
                    "Statement::Goto(<>),",
                    " \"goto\" \"end\" => Statement::Break,",
                )
            },
        ],
    );
    row(
        "Debug rebuild after editing the Lua grammar",
        "lrbuild ÷ LALRPOP",
        our_time / their_time,
        Target::AtMost(0.5),
    );
    row("Debug rebuild after editing the Lua grammar", "seconds", our_time, Target::None);
    Ok(())
}
