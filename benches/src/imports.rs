//! Two published crates, each moved from LALRPOP by `lrbuild import`, with no edit to the result.
//!
//! Each is copied twice into `target/imports`: `kept` stays as it is, and `moved` gets the imported
//! grammar. Their lexers, trees and actions are the same.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use lrbuild::Backend;
use lrbuild::internals::base::source::Source;
use lrbuild::internals::grammar::Recipe;
use lrbuild_tests::analyse;

use crate::builds::AS_FROM_A_REGISTRY;
use crate::generator::lrbuild;
use crate::measure::{Target, race_for, row, run as run_command, time_command};

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");

struct Project {
    /// The stem of its grammar.
    language: &'static str,
    package: &'static str,
    version: &'static str,
    features: &'static str,
    /// The text in `build.rs` before which lrbuild is called, and that in `lib.rs` that takes in the parser.
    hooks: [&'static str; 2],
    /// A token that the grammar's edit doubles.
    edited: &'static str,
    files: fn(&Path) -> Result<Vec<PathBuf>>,
}

const PROJECTS: [Project; 2] = [
    Project {
        language: "python",
        package: "rustpython-parser",
        version: "0.4.0",
        features: "\"all-nodes-with-ranges\"",
        hooks: ["const SOURCE", "\"python.rs\""],
        edited: "\"pass\"",
        files: standard_library,
    },
    Project {
        language: "solidity",
        package: "solang-parser",
        version: "0.3.5",
        features: "",
        hooks: ["lalrpop::Configuration", "concat!(env!(\"OUT_DIR\"), \"/solidity.rs\")"],
        edited: "\"continue\"",
        files: open_zeppelin,
    },
];

pub fn run() -> Result<()> {
    let program = lrbuild("release", "release")?;
    for project in PROJECTS {
        let folder = Path::new(BENCHES).join("target/imports").join(project.language);
        project.set_up(&folder, &program)?;
        project.race(&folder)?;
        project.rebuild(&folder)?;
    }
    Ok(())
}

fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", folder.with_file_name("target"))
        .env("RUSTFLAGS", "--cap-lints=allow")
        .args(arguments.split(' '));
    command
}

fn edit(path: &Path, old: &str, new: &str) -> Result<()> {
    let text = fs::read_to_string(path)?;
    ensure!(text.contains(old), "{} has no {old}", path.display());
    Ok(fs::write(path, text.replacen(old, new, 1))?)
}

fn files_below(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        match entry?.path() {
            path if path.is_dir() && !path.ends_with("site-packages") => {
                found.extend(files_below(&path, extension)?)
            }
            path => {
                found.extend(path.extension().is_some_and(|own| own == extension).then_some(path))
            }
        }
    }
    found.sort();
    Ok(found)
}

fn standard_library(_: &Path) -> Result<Vec<PathBuf>> {
    let folder = run_command(
        Command::new("python3")
            .args(["-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"]),
    )?;
    files_below(Path::new(folder.trim()), "py")
}

fn open_zeppelin(folder: &Path) -> Result<Vec<PathBuf>> {
    let install = ["install", "--prefix", ".", "--ignore-scripts", "@openzeppelin/contracts@5"];
    run_command(Command::new("npm").current_dir(folder).args(install))?;
    files_below(&folder.join("node_modules"), "sol")
}

impl Project {
    fn set_up(&self, folder: &Path, program: &Path) -> Result<()> {
        let Self { language, package, version, features, hooks, .. } = self;
        let peer = |name: &str| Path::new(BENCHES).join("peers/imports").join(name);
        fs::create_dir_all(folder.join("src"))?;
        fs::copy(peer("race.rs"), folder.join("src/main.rs"))?;
        fs::copy(peer(&format!("{language}_rivals.rs")), folder.join("src/rivals.rs"))?;
        let head = format!(
            "[workspace]\n{AS_FROM_A_REGISTRY}\n[package]\nname = \"race\"\nedition = \"2024\"\n[dependencies]\n"
        );
        for copy in
            ["kept", "moved"].map(|copy| folder.join(copy)).iter().filter(|copy| copy.exists())
        {
            fs::remove_dir_all(copy)?;
        }
        fs::write(folder.join("Cargo.toml"), format!("{head}{package} = \"={version}\"\n"))?;
        let metadata: serde_json::Value =
            serde_json::from_str(&run_command(&mut cargo(folder, "metadata --format-version=1"))?)?;
        let published = metadata["packages"]
            .as_array()
            .into_iter()
            .flatten()
            .find(|one| one["name"] == *package);
        let manifest = published
            .and_then(|one| one["manifest_path"].as_str())
            .context("Cargo has not fetched it")?;
        for copy in ["kept", "moved"] {
            run_command(
                Command::new("cp")
                    .arg("-r")
                    .arg(Path::new(manifest).with_file_name(""))
                    .arg(folder.join(copy)),
            )?;
            let manifest = folder.join(copy).join("Cargo.toml");
            edit(
                &manifest,
                &format!("name = \"{}\"", package.replace('-', "_")),
                &format!("name = \"{copy}\""),
            )?;
            edit(&manifest, &format!("name = \"{package}\""), &format!("name = \"{copy}\""))?;
        }
        let copies = format!(
            "kept = {{ path = \"kept\", features = [{features}] }}\nmoved = {{ path = \"moved\", features = [\"recogniser\", {features}] }}\n"
        );
        fs::write(folder.join("Cargo.toml"), head + &copies)?;

        let file = |name: &str| folder.join("moved").join(name);
        let grammar = run_command(
            Command::new(program).arg("import").arg(file(&format!("src/{language}.lalrpop"))),
        )?;
        fs::write(file(&format!("src/{language}.lr")), &grammar)?;
        let dependency = format!(
            "[build-dependencies.lrbuild]\npath = {:?}\n[features]\nrecogniser = []",
            Path::new(BENCHES).join("../lrbuild")
        );
        edit(&file("Cargo.toml"), "[features]", &dependency)?;
        let done = if *language == "python" { "Ok(())" } else { "" };
        let call = format!(
            "lrbuild::compile(\"src/{language}.lr\").unwrap();\nif true {{ return {done}; }}\n{}",
            hooks[0]
        );
        edit(&file("build.rs"), hooks[0], &call)?;
        edit(
            &file("src/lib.rs"),
            hooks[1],
            &format!("{:?}", peer(&format!("{language}_shim.rs"))),
        )?;
        fs::write(file("src/recogniser.rs"), recogniser(&grammar)?)?;
        let library = fs::read_to_string(file("src/lib.rs"))?;
        Ok(fs::write(
            file("src/lib.rs"),
            library + "#[cfg(feature = \"recogniser\")]\n#[allow(warnings)]\npub mod recogniser;\n",
        )?)
    }

    fn race(&self, folder: &Path) -> Result<()> {
        let paths: Vec<String> =
            (self.files)(folder)?.iter().map(|path| format!("{}\n", path.display())).collect();
        fs::write(folder.join("files"), paths.concat())?;
        let printed = run_command(&mut cargo(folder, "run --quiet --release -- files"))?;
        let figures: Vec<f64> =
            printed.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        let [files, shifted, offsets, copies, refused, theirs, ours, recogniser, lexer] =
            figures[..]
        else {
            anyhow::bail!("the race printed {printed}");
        };
        let workload = &format!("{}, imported", self.package);
        row(workload, "real files with the same tree", files, Target::None);
        row(workload, "of those, with a span that leaves out blanks", shifted, Target::None);
        row(workload, "offsets that differ so", offsets, Target::None);
        row(workload, "damaged copies with the same verdict", copies, Target::None);
        row(workload, "of those, refused", refused, Target::None);
        row(workload, "LALRPOP ÷ lrbuild", theirs / ours, Target::AtLeast(1.5));
        row(workload, "the lexer's share of lrbuild's time, %", 100.0 * lexer / ours, Target::None);
        row(
            workload,
            "the actions' and their values' share, %",
            100.0 * (ours - recogniser) / ours,
            Target::None,
        );
        row(
            workload,
            "LALRPOP ÷ lrbuild, both without the lexer",
            (theirs - lexer) / (ours - lexer),
            Target::None,
        );
        Ok(())
    }

    fn rebuild(&self, folder: &Path) -> Result<()> {
        // rustpython-parser is published with its parser, and runs LALRPOP only on request.
        let theirs = if self.language == "python" {
            "build -p kept --features kept/lalrpop"
        } else {
            "build -p kept"
        };
        let rivals = [("moved", "lr", "build -p moved"), ("kept", "lalrpop", theirs)];
        rivals.iter().try_for_each(|rival| run_command(&mut cargo(folder, rival.2)).map(drop))?;
        let [ours, theirs] = rivals.map(|(copy, extension, build)| {
            let path = folder.join(copy).join("src").join(self.language).with_extension(extension);
            move || {
                edit(&path, self.edited, &format!("{0} {0}", self.edited))
                    .expect("the grammar has this token");
                time_command(&mut cargo(folder, build))
            }
        });
        let [ours, theirs] = race_for(2, [&ours, &theirs]);
        let workload = &format!("Debug rebuild of {} after a grammar edit", self.package);
        row(workload, "lrbuild ÷ LALRPOP", ours / theirs, Target::AtMost(0.5));
        row(workload, "seconds", ours, Target::None);
        Ok(())
    }
}

/// The same parser with no values, which tells the actions' time from the parser's own.
fn recogniser(text: &str) -> Result<String> {
    let mut analysis = analyse("imported.lr", text, None)?;
    let grammar = &mut analysis.grammar;
    grammar.productions.iter_mut().for_each(|production| production.recipe = Recipe::default());
    grammar.nonterminals.iter_mut().for_each(|rule| rule.ty = None);
    grammar.tokens.iter_mut().for_each(|token| (token.ty, token.action) = (None, None));
    (grammar.actions, grammar.rust.context) = Default::default();
    Ok(analysis.generate(&Source::decode("imported.lr", text.as_bytes()), Backend::Auto, &[]))
}
