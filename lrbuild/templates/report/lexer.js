// The lexer, run on the automaton that the page carries.
/* exported scanner */
"use strict";

/** @typedef {{newline: number, indent: number, dedent: number, brackets: [number, number][]}} Layout */
/** @typedef {[number, number]} Width With a tab to the next eighth column, and with a tab as one. */
/** @typedef {{token: number | null, soft: boolean, needsRust: boolean, pops: boolean, pushes: number | null}} Lexeme */
/** @typedef {{runs: [number, number][], starts: number[], states: {edges: [number, number][], matches: number[]}[], lexemes: Lexeme[], readsBytes: boolean, layout: Layout | null}} Lexer */
/** @typedef {{kind: number | null, twin: number | null, text: string, fault: string}} Token */

/**
 * Every match at the start of `text`, with its length, the best first.
 * @type {(lexer: Lexer, mode: number, text: string) => [Lexeme, number][]}
 */
function matches(lexer, mode, text) {
  /** @type {[Lexeme, number][]} */
  const found = [];
  let state = lexer.starts[mode];
  let length = 0;
  for (const character of text) {
    const run = lexer.runs.findLast(([first]) => first <= (character.codePointAt(0) ?? 0));
    const edge = lexer.states[state].edges.find(([kind]) => kind === run?.[1]);
    if (!edge) break;
    state = edge[1];
    length += character.length;
    for (const lexeme of lexer.states[state].matches.toReversed()) found.push([lexer.lexemes[lexeme], length]);
  }
  return found.reverse();
}

/** @type {(blanks: string) => Width} */
function widthOf(blanks) {
  const counted = [...blanks.slice(blanks.lastIndexOf("\f") + 1)];
  return [counted.reduce((width, blank) => (blank === "\t" ? width | 7 : width) + 1, 0), counted.length];
}

/**
 * The tokens before a line of this width. It moves `levels` there.
 * @type {(layout: Layout, levels: Width[], width: Width) => Token[]}
 */
function indentation(layout, levels, width) {
  /** @type {Token[]} */
  const made = [];
  /** @type {(kind: number | null, text: string, fault?: string) => Token} */
  const token = (kind, text, fault = "") => ({ kind, twin: null, text, fault });
  const top = () => levels[levels.length - 1];
  for (; width[0] < top()[0]; levels.pop()) made.push(token(layout.dedent, "⇤"));
  const steps = [0, 1].map((way) => Math.sign(width[way] - top()[way]));
  if (steps[0] > 0 && made.length > 0) return [token(null, "⇤", "this line is not indented to the level of any open block")];
  if (steps[0] !== steps[1]) return [token(null, "⇥", "the meaning of this indentation depends on the width of a tab")];
  if (steps[0] > 0) levels.push(width);
  return steps[0] > 0 ? [token(layout.indent, "⇥")] : made;
}

/**
 * Without a lexer, tokens go by their names.
 * @type {(grammar: Grammar, text: string) => (takes: (token: number) => boolean) => Token}
 */
function scanner(grammar, text) {
  /** @type {number[]} */
  const modes = [];
  const { layout, readsBytes } = grammar.lexer ?? {};
  if (readsBytes) text = [...new TextEncoder().encode(text)].map((byte) => String.fromCharCode(byte)).join("");
  /** @type {(bytes: string) => string} */
  const escaped = (bytes) => bytes.replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
  /** @type {Width[]} */
  const levels = [[0, 0]];
  /** @type {Token[]} */
  let owed = [];
  let openBrackets = 0;
  /** The text from the start of a line that has had no token yet. @type {string | null} */
  let line = text;
  /** @type {(kind: number | null, length: number, fault?: string) => Token} */
  const cut = (kind, length, fault = "") => {
    const token = { kind, twin: null, text: readsBytes ? escaped(text.slice(0, length)) : text.slice(0, length), fault };
    text = kind === null ? "" : text.slice(length);
    return token;
  };
  const unmatched = () => cut(null, text.search(/(?<=.)\s|$/su), "no token matches this text");
  /** @type {(tokens: Token[]) => Token | undefined} */
  const owe = (tokens) => {
    owed = tokens;
    if (owed[0]?.kind === null) text = "";
    return owed.shift();
  };
  return (takes) => {
    if (owed.length > 0) return /** @type {Token} */ (owed.shift());
    while (grammar.lexer && text) {
      if (layout && line === text) text = text.replace(/^[ \t\f]+/, "");
      if (!text) break;
      const all = matches(grammar.lexer, modes.at(-1) ?? 0, text);
      if (all.length === 0) return unmatched();
      const [lexeme, length] = all.find(([{ soft, token }]) => !soft || takes(token ?? 0)) ?? all[0];
      if (layout && lexeme.token === layout.newline) {
        const [token, counts] = [cut(layout.newline, length), line === null && openBrackets === 0];
        if (openBrackets === 0) line = text;
        if (counts) return { ...token, text: "↵" };
        continue;
      }
      if (layout && lexeme.token !== null) {
        const first = line === null ? undefined : owe(indentation(layout, levels, widthOf(line.slice(0, line.search(/[^ \t\f]/)))));
        line = null;
        if (first) return first;
        const side = layout.brackets.flat().indexOf(lexeme.token);
        if (side >= 0) openBrackets = Math.max(0, openBrackets + (side % 2 === 0 ? 1 : -1));
      }
      if (lexeme.needsRust) return cut(null, length, "only the grammar's own Rust can find this token's end");
      if (lexeme.pops) modes.pop();
      if (lexeme.pushes !== null) modes.push(lexeme.pushes);
      const [hard, hardLength] = all.find(([{ soft }]) => !soft) ?? all[0];
      const isPlain = [lexeme, hard].every(({ pops, pushes, needsRust }) => !pops && pushes === null && !needsRust);
      const hasTwin = grammar.isGeneral && lexeme.soft && !hard.soft && hardLength === length && isPlain && takes(hard.token ?? -1);
      if (lexeme.token !== null) return { ...cut(lexeme.token, length), twin: hasTwin ? hard.token : null };
      // After a continued line that starts in the first column, the indentation is still to come.
      if (line === text && /[\r\n]/.test(text[length - 1])) line = text.slice(length);
      text = text.slice(length);
    }
    if (layout) {
      const ending = line === null ? [{ ...cut(layout.newline, 0), text: "↵" }] : [];
      line = "";
      const first = owe([...ending, ...indentation(layout, levels, [0, 0])]);
      if (first) return first;
    }
    text = text.trimStart();
    if (!text) return { kind: 0, twin: null, text: "$", fault: "" };
    const names = grammar.names.slice(0, grammar.tokenCount).map((name, kind) => (kind > 0 && text.startsWith(name) ? name.length : 0));
    const longest = Math.max(...names);
    return longest > 0 ? cut(names.indexOf(longest), longest) : unmatched();
  };
}
