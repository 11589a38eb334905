//! Runs the manual's examples. The words after a block's opening fence say what it is:
//!
//! - `lr NAME`, `text NAME`: a grammar, which is saved under that name for the rest of the page;
//! - `rust main.rs`: a program, which is compiled with the page's grammars and must succeed;
//! - `rust from=PATH`, `lr from=PATH`: lines that stand in that file of the repository;
//! - `console`: `lrbuild` commands, each with its output.

use std::path::Path;

use crate::support::{Folder, files_in, here, matches_snapshot};

fn arguments(command: &str) -> Vec<&str> {
    let parts = command.split('"').enumerate();
    parts
        .flat_map(
            |(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() },
        )
        .collect()
}

/// Returns the block as it should be.
fn run_block(folder: &Folder, info: &str, body: &str, unused: &mut Vec<String>) -> String {
    match info.split_once(' ').unwrap_or((info, "")) {
        ("console", _) => {
            let commands = body.lines().filter_map(|line| line.strip_prefix("$ lrbuild "));
            let transcript = commands.map(|command| {
                unused.retain(|name| !arguments(command).contains(&name.as_str()));
                let output = folder.lrbuild(&arguments(command));
                format!("$ lrbuild {command}\n{}{}", output.err, output.out).trim_end().to_owned()
                    + "\n"
            });
            return transcript.collect::<Vec<_>>().join("\n");
        }
        (_, origin) if origin.starts_with("from=") => assert!(
            std::fs::read_to_string(here("..").join(&origin[5..]))
                .unwrap()
                .contains(body.trim_end()),
            "{body}"
        ),
        ("rust", "main.rs") => {
            for rest in body.split("\"OUT_DIR\"), \"/").skip(1) {
                let name = format!("{}.lr", rest.split_once(".rs").unwrap().0);
                unused.retain(|other| *other != name);
                lrbuild::Config::new()
                    .out_dir(folder.path(""))
                    .compile(folder.path(&name))
                    .unwrap();
            }
            folder.write("main.rs", body);
            folder.clippy(&["-Dwarnings", "-Aclippy::pedantic"]).ok();
            folder.run_main("").ok();
        }
        ("lr" | "text", name) if !name.is_empty() => {
            folder.write(name, body);
            unused.retain(|other| !body.contains(&format!("%include \"{other}\"")));
            unused.push(name.to_owned());
        }
        (language, _) => assert!(
            ["text", "sh", "toml", "json"].contains(&language),
            "an example that is not run:\n{body}"
        ),
    }
    body.to_owned()
}

fn check_page(path: &Path) -> bool {
    let (text, folder, mut unused) =
        (std::fs::read_to_string(path).unwrap(), Folder::new(), Vec::new());
    let mut parts: Vec<String> = text.split("\n```").map(String::from).collect();
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap();
        *block = format!(
            "{info}\n{}",
            run_block(&folder, info, &format!("{body}\n"), &mut unused).trim_end_matches('\n')
        );
    }
    assert!(unused.is_empty(), "{} never uses {unused:?}", path.display());
    for link in text
        .split("](")
        .skip(1)
        .filter_map(|rest| rest.split([')', '#']).next())
        .filter(|link| !link.starts_with("http") && link.contains(char::is_alphabetic))
    {
        assert!(path.with_file_name(link).exists(), "{} links to {link}", path.display());
    }
    matches_snapshot(path, &parts.join("\n```"))
}

#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn the_examples_work_and_show_real_output() {
    let pages = files_in("../docs", &["md"]).into_iter().chain([here("../README.md")]);
    assert_eq!(pages.filter(|page| !check_page(page)).count(), 0);
}
