//! `demo-python` by itself, and beside CPython.

mod oracle;

use std::process::Command;

use demo_python::{Bump, parse, print, recover, source};

/// Each text, with words of its first fault if it has one.
fn cases() -> Vec<(String, Option<&'static str>)> {
    let mut cases: Vec<(String, _)> = Vec::new();
    for line in include_str!("cases.txt").lines().skip(1) {
        match (line.strip_prefix("- "), cases.last_mut()) {
            (None, Some(last)) if line != "+" => last.0.extend([line, "\n"]),
            (words, _) => cases.push((String::new(), words)),
        }
    }
    cases
}

fn tree(text: &str) -> Result<String, String> {
    parse(&Bump::new(), text).map(print::module).map_err(|fault| fault.message)
}

fn scratch(name: &str) -> std::path::PathBuf {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    drop(std::fs::remove_dir_all(&folder));
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

#[test]
fn each_case_is_taken_or_refused_with_any_line_ends() {
    for (text, words) in cases() {
        match (tree(&text), words) {
            (Ok(_), None) => {}
            (Err(message), Some(words)) if message.contains(words) => {}
            (outcome, _) => panic!("{text}{outcome:?}"),
        }
        assert_eq!(recover(&Bump::new(), &text).1.is_empty(), words.is_none(), "{text}");
        for other in
            [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.trim_end().to_owned()]
        {
            assert_eq!(tree(&other).ok(), tree(&text).ok(), "{other:?}");
        }
    }
}

#[test]
fn a_tree_has_the_nodes_of_cpython() {
    let name = |name: &str| format!("(Name {name} (Load ) ) ");
    let with = format!(
        "[ (With [ (withitem {}None ) (withitem {}None ) ] [ (Pass ) ] ) ] ",
        name("a"),
        name("b")
    );
    assert_eq!(tree("with (a, b): pass"), Ok(with));
    assert_eq!(
        tree("x = 'a' 'b'").unwrap(),
        "[ (Assign [ (Name x (Store ) ) ] (Constant \"ab\" ) ) ] "
    );
}

#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn no_prefix_of_a_case_and_no_depth_brings_it_down() {
    for (text, _) in cases() {
        for (end, _) in text.char_indices().step_by(7) {
            let faults = recover(&Bump::new(), &text[..end]).1;
            assert_eq!(faults.is_empty(), tree(&text[..end]).is_ok());
            assert!(faults.iter().all(|fault| text[..end].get(fault.span.clone()).is_some()));
        }
    }
    let deep = format!("{}a{} = 1", "[".repeat(200_000), "]".repeat(200_000));
    assert!(parse(&Bump::new(), &deep).is_ok());
}

#[test]
fn the_command_draws_every_error_and_reads_declared_encodings() {
    let folder = scratch("command");
    std::fs::write(folder.join("sound.py"), b"# -*- coding: latin-1 -*-\nx = '\xE9'\n").unwrap();
    std::fs::write(folder.join("marked.py"), b"\xEF\xBB\xBFx = 1").unwrap();
    std::fs::write(folder.join("faulty.py"), "x = (1,\nif a\n    f() = 2\n").unwrap();
    let run = |files: &[&str]| {
        Command::new(env!("CARGO_BIN_EXE_demo-python"))
            .current_dir(&folder)
            .args(files)
            .output()
            .unwrap()
    };
    assert_eq!(run(&["sound.py", "marked.py"]).status.code(), Some(0));
    let output = run(&["faulty.py", "sound.py"]);
    let drawn = String::from_utf8(output.stderr).unwrap();
    assert!(
        ["faulty.py:1:5", "faulty.py:2:5", "faulty.py:3:5", "errors: 3"]
            .iter()
            .all(|part| drawn.contains(part)),
        "{drawn}"
    );
    assert_eq!((output.status.code(), run(&["missing.py"]).status.code()), (Some(1), Some(1)));
}

fn compare_trees(folder: &str) -> usize {
    let all = oracle::trees(folder);
    let differs = |(path, theirs): &&(String, String)| {
        let ours = source::decode(&std::fs::read(path).unwrap()).and_then(|text| tree(&text));
        let is_alike = ours.as_deref().unwrap_or("refused") == theirs;
        let ours = ours.unwrap_or_else(|message| message);
        let at = ours
            .bytes()
            .zip(theirs.bytes())
            .take_while(|pair| pair.0 == pair.1)
            .count()
            .saturating_sub(60);
        if !is_alike {
            println!(
                "{path}\n  {:.160}\n  {:.160}",
                ours.get(at..).unwrap_or_default(),
                theirs.get(at..).unwrap_or_default()
            );
        }
        !is_alike
    };
    assert_eq!(all.iter().filter(differs).count(), 0);
    all.len()
}

#[test]
#[ignore = "it needs Python 3.13 as `PYTHON`, so `.ci/run` runs it"]
fn trees_are_those_of_cpython() {
    let folder = scratch("cases");
    for (index, (text, _)) in cases().iter().enumerate() {
        std::fs::write(folder.join(format!("{index}.py")), text).unwrap();
    }
    assert_eq!(compare_trees(folder.to_str().unwrap()), cases().len());
    let count = std::thread::Builder::new()
        .stack_size(256 << 20)
        .spawn(|| compare_trees(&oracle::folder()))
        .unwrap()
        .join()
        .unwrap();
    println!("{count} files have the same tree");
    assert!(count > 500);
}

#[test]
#[ignore = "it needs Python 3.13 as `PYTHON`, so `.ci/run` runs it"]
fn verdicts_on_changed_copies_are_those_of_cpython() {
    let copies = oracle::copies(&oracle::folder(), 10_000);
    let differs = |copy: &&oracle::Copy| {
        let fault = parse(&Bump::new(), &copy.text).err();
        let line = fault
            .as_ref()
            .map_or(copy.line, |fault| copy.text[..fault.span.start].split('\n').count());
        let differs = fault.is_some() != (copy.line > 0);
        if differs {
            println!("{fault:?}: {:?}", copy.text.lines().nth(line - 1));
        }
        differs
    };
    let (wrong, refused) =
        (copies.iter().filter(differs).count(), copies.iter().filter(|copy| copy.line > 0).count());
    println!("{wrong} of {} verdicts differ; CPython refuses {refused}", copies.len());
    assert!(copies.len() == 10_000 && refused > 5_000 && wrong <= 50);
}

#[test]
fn after_a_byte_order_mark_only_utf_8_may_be_declared() {
    let decode = |name: &str| source::decode(format!("\u{FEFF}# coding: {name}\n").as_bytes());
    assert!(["utf-8", "UTF_8", "utf-8-sig"].map(decode).iter().all(Result::is_ok));
    assert!(["utf8", "latin-1"].map(decode).iter().all(Result::is_err));
}
