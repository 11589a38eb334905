// The parser, run on the tables that the page carries. It touches no element.
/* exported actionOf, closure, nodesOf, run, viablePrefix */
/* global scanner */
"use strict";

/** @typedef {{rule: number, dot: number, set: number | null}} Item */
/** @typedef {{token: number, text: string, note: string, isConflict: boolean, isError: boolean, rule: number | null, alsoReduces: number[]}} Contest */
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
/** @typedef {{label: string, children: number | null, marked: boolean}} TreeNode Children come first. */
/**
 * @typedef {object} Grammar
 * @property {string[]} names Tokens first, and the end of input at 0.
 * @property {number} tokenCount
 * @property {number} startCount
 * @property {boolean} isGeneral
 * @property {{lhs: number, rhs: number[], ranks: number[][]}[]} rules
 * @property {number[][]} rulesOf
 * @property {number[]} gotoColumns
 * @property {State[]} states
 * @property {number[][]} sets
 * @property {{state: number, token: number, ambiguous: boolean, trees: TreeNode[][]}[]} conflicts
 * @property {Lexer | null} lexer
 */
/** @typedef {{kind: "shift" | "reduce" | "accept" | "error", to: number}} Action `to` is a state or a rule. */
/** @typedef {{rule: number, children: Stack[]}} Reading */
/** @typedef {{state: number, below: Stack | null, label: string, readings: Reading[]}} Stack The best reading is first. */
/** @typedef {{stack: Stack, kind: number, action: Action | null, grown: number}} Turn `grown` counts symbols since the last token. */
/** @typedef {{stack: Stack, others: Stack[], token: number, kind: number, action: Action, remark: string}} Step */
/** @typedef {{steps: Step[], tokens: Token[], fault: string}} Run */

const MOST_STEPS = 20000;
/** The page keeps each parse apart, where the real parser shares them. */
const MOST_PARSES = 200;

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

/** @type {(grammar: Grammar, state: number, token: number) => Action[]} */
function actionsOf(grammar, state, token) {
  const others = grammar.states[state].contests.find((cell) => cell.token === token)?.alsoReduces ?? [];
  return [actionOf(grammar, state, token), ...others.map((to) => /** @type {Action} */ ({ kind: "reduce", to }))];
}

/** @type {(grammar: Grammar, stack: Stack, rule: number) => Stack} */
function reduce(grammar, stack, rule) {
  const { lhs, rhs } = grammar.rules[rule];
  /** @type {Stack[]} */
  const children = [];
  let below = stack;
  for (; children.length < rhs.length; below = below.below ?? below) children.unshift(below);
  return { state: actionOf(grammar, below.state, lhs).to, below, label: grammar.names[lhs], readings: [{ rule, children }] };
}

/** @type {(grammar: Grammar, stacks: Stack[], token: number) => boolean} */
function wouldTake(grammar, stacks, token) {
  const pending = [...stacks];
  for (const stack of pending) {
    for (const action of actionsOf(grammar, stack.state, token)) {
      if (action.kind === "shift" || action.kind === "accept") return true;
      if (action.kind === "reduce" && pending.length < MOST_STEPS) pending.push(reduce(grammar, stack, action.to));
    }
  }
  return false;
}

/**
 * Whether the first has the higher `%dprec`, and both have one, where they part.
 * @type {(grammar: Grammar, one: Reading, other: Reading) => boolean}
 */
function beats(grammar, one, other) {
  const [ours, theirs] = [one, other].map(({ rule }) => grammar.rules[rule].ranks);
  const at = ours.findIndex((rank, index) => rank[1] !== theirs[index]?.[1]);
  return at >= 0 && ours[at][0] === theirs[at]?.[0] && ours[at][2] > theirs[at][2] && theirs[at][2] > 0;
}

/**
 * The trees of a stack's symbols, each by its best reading. A marked node has one that nothing rules out.
 * @type {(grammar: Grammar, stack: Stack) => TreeNode[]}
 */
function nodesOf(grammar, stack) {
  /** @type {Stack[]} */
  const pending = [];
  for (let top = stack; top.below; top = top.below) pending.push(top);
  pending.reverse();
  /** @type {TreeNode[]} */
  const nodes = [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [best, ...rivals] = next.readings;
    nodes.push({ label: next.label, children: best?.children.length ?? null, marked: rivals.some((rival) => !beats(grammar, best, rival)) });
    pending.push(...(best?.children ?? []));
  }
  return nodes.reverse();
}

/**
 * Moves all parses over the last token of `result`, and returns those that shift or accept it.
 * @type {(grammar: Grammar, stacks: Stack[], result: Run, mostGrown: number) => Stack[]}
 */
function advance(grammar, stacks, result, mostGrown) {
  const index = result.tokens.length - 1;
  const token = result.tokens[index];
  const kinds = token.twin === null ? [token.kind ?? -1] : [token.kind ?? -1, token.twin];
  /** @type {Turn[]} */
  const turns = stacks.flatMap((stack) => kinds.map((kind) => ({ stack, kind, action: null, grown: 0 })));
  /** @type {Stack[]} */
  const done = [];
  /** @type {{stack: Stack, kind: number}[]} */
  const made = [];
  for (let turn = turns.shift(); turn && result.steps.length < MOST_STEPS; turn = turns.shift()) {
    const { stack, kind, grown } = turn;
    const [action, ...rest] = turn.action ? [turn.action] : actionsOf(grammar, stack.state, kind);
    turns.unshift(...rest.map((other) => ({ stack, kind, action: other, grown })));
    const others = [...new Set([...turns.map((other) => other.stack), ...done])].filter((other) => other !== stack);
    const contest = grammar.states[stack.state].contests.find((cell) => cell.token === kind && !cell.isConflict);
    let remark = grammar.isGeneral && contest ? `no split: ${contest.note}` : "";
    if (kinds.length > 1 && stacks.includes(stack)) remark = `split: this parse reads the token as ${grammar.names[kind]}`;
    if (rest.length > 0) remark = `split: ${rest.length + 1} ways are tried`;
    if (action.kind === "accept") done.push(stack);
    if (action.kind === "shift") done.push({ state: action.to, below: stack, label: token.text, readings: [] });
    if (action.kind === "reduce") {
      const next = reduce(grammar, stack, action.to);
      const known = made.find((other) => other.kind === kind && other.stack.state === next.state && other.stack.below === next.below)?.stack;
      const height = grown + 1 - grammar.rules[action.to].rhs.length;
      if (known) {
        const wins = beats(grammar, next.readings[0], known.readings[0]);
        remark = `join: a second reading of this ${next.label}${wins || beats(grammar, known.readings[0], next.readings[0]) ? ", and %dprec chooses" : ""}`;
        known.readings.splice(wins ? 0 : known.readings.length, 0, next.readings[0]);
      } else if (height <= mostGrown) {
        if (grammar.isGeneral) made.push({ stack: next, kind });
        turns.push({ stack: next, kind, action: null, grown: height });
      }
    }
    result.steps.push({ stack, others, token: index, kind, action, remark });
  }
  return done;
}

/** @type {(grammar: Grammar, start: number, text: string) => Run} */
function run(grammar, start, text) {
  const next = scanner(grammar, text);
  /** @type {Stack[]} */
  let stacks = [{ state: start, below: null, label: "", readings: [] }];
  /** @type {Run} */
  const result = { steps: [], tokens: [], fault: `stopped after ${MOST_STEPS} steps` };
  const read = () => result.tokens.push(next((kind) => wouldTake(grammar, stacks, kind)));
  while (result.steps.length < MOST_STEPS) {
    read();
    const first = result.steps.length;
    // Hidden left recursion could stack up empty symbols for ever, but each needs a token to close it.
    const after = advance(grammar, stacks, result, grammar.isGeneral ? text.length + grammar.states.length : Infinity);
    const accepting = result.steps.slice(first).find((step) => step.action.kind === "accept");
    if (accepting) {
      const ambiguous = nodesOf(grammar, accepting.stack).find((node) => node.marked);
      result.fault = `${ambiguous?.label} has two readings, and no %dprec chooses`;
      if (ambiguous) result.steps.push({ ...accepting, others: [], action: { kind: "error", to: 0 }, remark: "" });
      else if (accepting !== result.steps.at(-1)) result.steps.push({ ...accepting, others: [], remark: "one parse is left" });
      break;
    }
    if (after.length > MOST_PARSES) {
      result.fault = `stopped at ${MOST_PARSES} parses; lrbuild parse follows any number`;
      break;
    }
    if (after.length === 0 && result.steps.length < MOST_STEPS) {
      const expected = grammar.names.filter((_, kind) => kind < grammar.tokenCount && wouldTake(grammar, stacks, kind));
      const shown = expected.length > 12 ? [...expected.slice(0, 10), `and ${expected.length - 10} others`] : expected;
      result.fault = result.tokens[result.tokens.length - 1].fault || `expected ${shown.join(" ")}`;
      break;
    }
    stacks = after;
  }
  while (result.tokens.length < MOST_STEPS && result.tokens.at(-1)?.kind !== 0) read();
  return result;
}
