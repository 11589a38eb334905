//! `%bytes` on the command line.

use crate::support::Folder;

#[test]
fn the_command_line_reads_and_samples_bytes() {
    let folder = Folder::with("high.lr", r#"%bytes; pub S -> r"[\x80-\x81]" "é";"#);
    folder.write("input", b"\x80\xC3\xA9");
    assert_eq!(folder.lrbuild(&["parse", "high.lr", "input"]).ok(), "accepted\n");
    assert!(
        folder.lrbuild(&["parse", "high.lr", "--text", "é"]).err.contains("found `\\xc3\\xa9`")
    );
    assert_eq!(folder.lrbuild(&["sample", "high.lr", "--count", "1"]).ok(), "\u{FFFD}é\n");
}
