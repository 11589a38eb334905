// Runs the TextMate grammar as VS Code does, with VS Code's grammar for Rust.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const { INITIAL, Registry } = require("vscode-textmate");

const grammars = { "source.lr": "./lr.tmLanguage.json", "source.rust": "tm-grammars/grammars/rust.json" };
const loaded = new Registry({
  onigLib: oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => oniguruma),
  loadGrammar: async (scope) => require(grammars[scope]),
}).loadGrammar("source.lr");

async function tokenize(text) {
  const [grammar, tokens] = [await loaded, []];
  let stack = INITIAL;
  for (const line of text.split("\n")) {
    const result = grammar.tokenizeLine(line, stack);
    tokens.push(...result.tokens.map((token) => ({ text: line.slice(token.startIndex, token.endIndex).trim(), scopes: token.scopes })));
    stack = result.ruleStack;
  }
  return { tokens, depth: stack.depth };
}

test("each part of a grammar has its scope", async () => {
  const { tokens } = await tokenize(String.raw`grammar! {
use crate::{Tree, Node};
/* a /* nested */ comment */
%mode Quoted { %skip r#"[^"{;]"# %pop; }
%token NUM "a number": [u8; 2] = digits:r"\d" => { let byte = 1; [byte; 2] };
/// The start.
pub Sum<Of>: Vec<(fn() -> u8, &'input str)> -> left:Term "\n;" at:@span %prec NUM => Label { todo!() } | error;
}`);
  const expected = {
    "grammar!": "keyword.other.wrapper.lr",
    Node: "entity.name.namespace.lr",
    comment: "comment.block.lr",
    Quoted: "entity.name.namespace.lr",
    '[^"{;]': "string.regexp.lr",
    "%pop": "keyword.control.directive.lr",
    NUM: "variable.other.constant.lr",
    digits: "variable.parameter.lr",
    let: "storage.type.rust",
    "/// The start.": "comment.line.documentation.lr",
    pub: "storage.modifier.lr",
    Sum: "entity.name.function.lr",
    Of: "entity.name.type.parameter.lr",
    str: "entity.name.type.lr",
    left: "variable.parameter.lr",
    Term: "entity.name.function.lr",
    "\\n": "constant.character.escape.lr",
    "@span": "keyword.control.directive.lr",
    "todo!": "entity.name.function.macro.rust",
    error: "keyword.other.lr",
  };
  const actual = Object.keys(expected).map((text) => [text, tokens.find((token) => token.text === text)?.scopes.at(-1)]);
  assert.deepEqual(Object.fromEntries(actual), expected);
});

test("an action ends at its own brace", async () => {
  const actions = ['"}"', "'}'", "'{'", 'r#"}"#', "/* } */", "// }\n", "f({ (1) })", "fn f() {} f()", "macro_rules! m { () => {} }", 'format!("{{ {a}")', "use a::{b, c};", "mod m {}", "let a: &'a u8;"];
  for (const action of actions) {
    const { tokens, depth } = await tokenize(`A -> B => { ${action} inside } | After;`);
    assert.ok(tokens.find((token) => token.text === "inside").scopes.includes("meta.embedded.block.rust"), action);
    assert.deepEqual([tokens.find((token) => token.text === "After").scopes, depth], [["source.lr", "entity.name.function.lr"], 1], action);
  }
});

test("in our own grammars, no alternative is taken for Rust and nothing stays open", async () => {
  for (const folder of ["grammars", "tests/grammars", "examples/python/grammar", "benches/grammars"]) {
    const names = fs.readdirSync(path.join(__dirname, "../..", folder)).filter((name) => name.endsWith(".lr"));
    assert.ok(names.length > 0, folder);
    for (const name of names) {
      const text = fs.readFileSync(path.join(__dirname, "../..", folder, name), "utf8");
      // The formatter puts the bar before an alternative in this column, and no Rust.
      const { tokens, depth } = await tokenize(text.replaceAll(/^ {5}\| /gm, "| Marker "));
      const markers = tokens.filter((token) => token.text.includes("Marker"));
      assert.deepEqual([depth, markers.filter((token) => token.scopes.at(-1) !== "entity.name.function.lr")], [1, []], name);
    }
  }
});
