//! The program, as its users run it.

use std::path::Path;
use std::process::Command;

fn run(name: &str, text: &[u8], flags: &[&str]) -> (Vec<u8>, String) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(folder.join(name), text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_demo-lua-lint"));
    let output = command.current_dir(folder).args(flags).arg(name).output().unwrap();
    (output.stdout, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn unused_locals_are_found_by_luas_scopes_in_a_faulty_file_too() {
    let text = "local a, b, _c = 1\nlocal a = a\nb = f(a\nrepeat local d until d\nfor k, v in f() do print(v) end\n";
    assert_eq!(
        String::from_utf8(run("lint.lua", text.as_bytes(), &[]).0).unwrap(),
        "lint.lua:1:10: warning: `b` is never used\n\
         lint.lua:4:1: error: expected `,` or `)` to close `(` at 3:6, found `repeat`\n\
         lint.lua:5:5: warning: `k` is never used\n"
    );
}

#[test]
fn a_rename_keeps_every_other_byte() {
    let file = |name: &str| {
        [
            b"\xEF\xBB\xBF#!lua\r\nlocal ",
            name.as_bytes(),
            b" = x -- x \xFF\r\nprint(",
            name.as_bytes(),
            b", t.x, {x = 1}, '\xE9x'",
        ]
        .concat()
    };
    assert_eq!(run("bytes.lua", &file("x"), &["--rename", "3:7", "count"]).0, file("count"));
}

#[test]
fn a_rename_that_would_change_the_program_is_refused() {
    let text = b"local x, y = 1, 2; function t:m() return self, x, y, z end";
    let cases = [
        ("1:7", "y", "clash"),
        ("1:7", "z", "clash"),
        ("1:7", "self", "clash"),
        ("1:7", "end", "no name"),
        ("1:7", "a,b", "no name"),
        ("1:42", "me", "more than a name"),
        ("1:1", "a", "no local"),
        ("9:1", "a", "no place"),
    ];
    for (place, name, words) in cases {
        let (out, err) = run("refused.lua", text, &["--rename", place, name]);
        assert!(out.is_empty() && err.contains(words), "{name}: {err}");
    }
}
