//! `#[cfg]`, with the features that the command line names.

use crate::support::Folder;

#[test]
fn features_choose_declarations_and_leave_nothing_unused() {
    let folder = Folder::with(
        "g.lr",
        r#"%token N = r"[0-9]"; %left "+"; %soft "b"; pub S -> "a" | Extra | #[cfg(feature = "x")] S "+" Sum;
           Sum -> N; Extra -> #[cfg(all(feature = "x", feature = "y-z"))] "b";
           /// A doc comment.
           #[cfg(feature = "x")] #[cfg(not(feature = "y-z"))] %skip " ";"#,
    );
    let accepts = |features: &str, text: &str| {
        let output = folder.lrbuild(&["parse", "g.lr", "--features", features, "--text", text]);
        assert!(!output.err.contains("g.lr"), "{}", output.err);
        output.status == 0
    };
    let verdicts = |features: &str| ["a", "a+1", "a + 1", "b"].map(|text| accepts(features, text));
    assert_eq!(verdicts(""), [true, false, false, false]);
    assert_eq!(verdicts("x"), [true, true, true, false]);
    assert_eq!(verdicts("x,y-z"), [true, true, false, true]);
}
