// The lexer and the parser, run on the tables that the page carries. It touches no element.
/* exported actionOf, closure, run, viablePrefix */
"use strict";

/** @typedef {{rule: number, dot: number, set: number | null}} Item */
/** @typedef {{token: number, text: string, note: string, isConflict: boolean, isError: boolean, rule: number | null}} Contest */
/**
 * @typedef {object} State
 * @property {number | null} symbol
 * @property {number | null} previous
 * @property {Item[]} kernel
 * @property {number[]} shifts
 * @property {number[]} gotos
 * @property {(number | null)[]} predicted The lookahead of the items that each goto predicts.
 * @property {[number, number][]} reductions Each a rule and its lookahead.
 * @property {Contest[]} contests
 * @property {boolean} accepts
 * @property {boolean} inadequate
 */
/** @typedef {{token: number | null, soft: boolean, needsRust: boolean, pops: boolean, pushes: number | null}} Lexeme */
/** @typedef {{runs: [number, number][], starts: number[], states: {edges: [number, number][], matches: number[]}[], lexemes: Lexeme[]}} Lexer */
/** @typedef {{label: string, children: number | null, marked: boolean}} TreeNode Children come first. */
/**
 * @typedef {object} Grammar
 * @property {string[]} names Tokens first, and the end of input at 0.
 * @property {number} tokenCount
 * @property {number} startCount
 * @property {{lhs: number, rhs: number[]}[]} rules
 * @property {number[][]} rulesOf
 * @property {number[]} gotoColumns
 * @property {State[]} states
 * @property {number[][]} sets
 * @property {{state: number, token: number, ambiguous: boolean, trees: TreeNode[][]}[]} conflicts
 * @property {Lexer | null} lexer
 */
/** @typedef {{kind: "shift" | "reduce" | "accept" | "error", to: number}} Action `to` is a state or a rule. */
/** @typedef {{state: number, below: Stack | null}} Stack */
/** @typedef {{kind: number | null, text: string, fault: string}} Token */
/** @typedef {{stack: Stack, token: number, nodeCount: number, action: Action}} Step */
/** @typedef {{steps: Step[], tokens: Token[], nodes: TreeNode[], fault: string}} Run */

const MOST_STEPS = 20000;

/** @type {(grammar: Grammar, state: number, symbol: number) => Action} */
function actionOf(grammar, state, symbol) {
  const row = grammar.states[state];
  const contest = row.contests.find((cell) => cell.token === symbol);
  if (contest?.isError) return { kind: "error", to: 0 };
  if (contest && contest.rule !== null) return { kind: "reduce", to: contest.rule };
  if (row.accepts && symbol === 0) return { kind: "accept", to: 0 };
  const targets = symbol < grammar.tokenCount ? row.shifts : row.gotos;
  const target = targets.find((next) => grammar.states[next].symbol === symbol);
  if (target !== undefined) return { kind: "shift", to: target };
  const reduction = row.reductions.find(([, set]) => grammar.sets[set].includes(symbol));
  return reduction ? { kind: "reduce", to: reduction[0] } : { kind: "error", to: 0 };
}

/** @type {(grammar: Grammar, state: number) => Item[]} */
function closure(grammar, state) {
  const row = grammar.states[state];
  const items = [...row.kernel];
  const seen = new Set();
  for (const item of items) {
    const next = grammar.rules[item.rule].rhs[item.dot];
    if (next >= grammar.tokenCount && !seen.has(next)) {
      seen.add(next);
      const shared = row.predicted[row.gotos.findIndex((target) => grammar.states[target].symbol === next)];
      for (const rule of grammar.rulesOf[next - grammar.tokenCount]) items.push({ rule, dot: 0, set: shared });
    }
  }
  return items;
}

/** @type {(grammar: Grammar, state: number) => number[]} */
function viablePrefix(grammar, state) {
  const symbols = [];
  for (let row = grammar.states[state]; row.previous !== null && row.symbol !== null; row = grammar.states[row.previous]) {
    symbols.push(row.symbol);
  }
  return symbols.reverse();
}

/** @type {(grammar: Grammar, stack: Stack, rule: number) => Stack} */
function reduce(grammar, stack, rule) {
  const below = grammar.rules[rule].rhs.reduce((top) => top.below ?? top, stack);
  return { state: actionOf(grammar, below.state, grammar.rules[rule].lhs).to, below };
}

/** @type {(grammar: Grammar, stack: Stack, token: number) => boolean} */
function wouldTake(grammar, stack, token) {
  for (let count = 0; count < MOST_STEPS; count++) {
    const action = actionOf(grammar, stack.state, token);
    if (action.kind !== "reduce") return action.kind !== "error";
    stack = reduce(grammar, stack, action.to);
  }
  return false;
}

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

/**
 * Without a lexer, tokens go by their names.
 * @type {(grammar: Grammar, text: string) => (takes: (token: number) => boolean) => Token}
 */
function scanner(grammar, text) {
  /** @type {number[]} */
  const modes = [];
  /** @type {(kind: number | null, length: number, fault?: string) => Token} */
  const cut = (kind, length, fault = "") => {
    const token = { kind, text: text.slice(0, length), fault };
    text = kind === null ? "" : text.slice(length);
    return token;
  };
  const unmatched = () => cut(null, text.search(/(?<=.)\s|$/su), "no token matches this text");
  return (takes) => {
    while (grammar.lexer && text) {
      const all = matches(grammar.lexer, modes.at(-1) ?? 0, text);
      if (all.length === 0) return unmatched();
      const [lexeme, length] = all.find(([{ soft, token }]) => !soft || takes(token ?? 0)) ?? all[0];
      if (lexeme.needsRust) return cut(null, length, "only the grammar's own Rust can find this token's end");
      if (lexeme.pops) modes.pop();
      if (lexeme.pushes !== null) modes.push(lexeme.pushes);
      if (lexeme.token !== null) return cut(lexeme.token, length);
      text = text.slice(length);
    }
    text = text.trimStart();
    if (!text) return { kind: 0, text: "$", fault: "" };
    const names = grammar.names.slice(0, grammar.tokenCount).map((name, kind) => (kind > 0 && text.startsWith(name) ? name.length : 0));
    const longest = Math.max(...names);
    return longest > 0 ? cut(names.indexOf(longest), longest) : unmatched();
  };
}

/** @type {(grammar: Grammar, start: number, text: string) => Run} */
function run(grammar, start, text) {
  const next = scanner(grammar, text);
  /** @type {Stack} */
  let stack = { state: start, below: null };
  /** @type {Run} */
  const result = { steps: [], tokens: [], nodes: [], fault: `stopped after ${MOST_STEPS} steps` };
  const read = () => {
    result.tokens.push(next((kind) => wouldTake(grammar, stack, kind)));
    return stack;
  };
  let shifted = read();
  while (result.steps.length < MOST_STEPS) {
    const token = result.tokens[result.tokens.length - 1];
    const action = actionOf(grammar, stack.state, token.kind ?? -1);
    result.steps.push({ stack, token: result.tokens.length - 1, nodeCount: result.nodes.length, action });
    if (action.kind === "shift") {
      result.nodes.push({ label: token.text, children: null, marked: false });
      stack = { state: action.to, below: stack };
      shifted = read();
    } else if (action.kind === "reduce") {
      const rule = grammar.rules[action.to];
      result.nodes.push({ label: grammar.names[rule.lhs], children: rule.rhs.length, marked: false });
      stack = reduce(grammar, stack, action.to);
    } else {
      const expected = grammar.names.filter((_, kind) => kind < grammar.tokenCount && wouldTake(grammar, shifted, kind));
      const shown = expected.length > 12 ? [...expected.slice(0, 10), `and ${expected.length - 10} others`] : expected;
      result.fault = token.fault || `expected ${shown.join(" ")}`;
      break;
    }
  }
  while (result.tokens.length < MOST_STEPS && result.tokens.at(-1)?.kind !== 0) read();
  return result;
}
