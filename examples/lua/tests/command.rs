use std::process::Command;

#[test]
fn an_error_is_drawn_as_the_manual_shows() {
    let folder = env!("CARGO_TARGET_TMPDIR");
    std::fs::write(format!("{folder}/sound.lua"), "#!/bin/lua\nprint('caf\u{E9}')").unwrap();
    std::fs::write(format!("{folder}/faulty.lua"), "print(1 + 2;\n").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_demo-lua"));
    let output = command.current_dir(folder).args(["sound.lua", "faulty.lua"]).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"sound.lua: ok\n"[..]));
    let errors = String::from_utf8(output.stderr).unwrap();
    let (drawing, _) = errors.split_once("\n\n").unwrap();
    assert!(include_str!("../../../docs/errors.md").contains(drawing), "{drawing}");
}
