// Makes elements from the grammar's data. Text goes in as text nodes, and never as markup.
/* global actionOf, closure, viablePrefix */
/* exported drawDetails, drawNeighbours, drawRow, drawTable, drawTree, ruleText, stateCard */
"use strict";

/** @typedef {Node | string} Child */

const MOST_LOOKAHEADS = 14;
const MOST_CARDS = 80;

/** @type {(tag: string, attributes?: Record<string, string | number>, children?: Child[]) => Element} */
function make(tag, attributes = {}, children = []) {
  const isShape = ["svg", "path", "text"].includes(tag);
  const element = isShape ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}

/** @type {(state: number, text?: string) => Element} */
function stateLink(state, text = String(state)) {
  return make("a", { href: `#state-${state}` }, [text]);
}

/** @type {(grammar: Grammar, rule: number, dot?: number) => string} */
function ruleText(grammar, rule, dot) {
  const words = grammar.rules[rule].rhs.map((symbol) => grammar.names[symbol]);
  if (dot !== undefined) words.splice(dot, 0, "•");
  return `${grammar.names[grammar.rules[rule].lhs]} → ${words.join(" ") || "ε"}`;
}

/** @type {(grammar: Grammar, tokens: number[]) => string} */
function setText(grammar, tokens) {
  const names = tokens.slice(0, MOST_LOOKAHEADS).map((token) => grammar.names[token]);
  return names.join(" ") + (tokens.length > MOST_LOOKAHEADS ? ` … (${tokens.length})` : "");
}

/** @type {(grammar: Grammar) => number[]} */
function tokenColumns(grammar) {
  return Array.from({ length: grammar.tokenCount }, (_, index) => (index + 1) % grammar.tokenCount);
}

/** @type {(grammar: Grammar, state: number, symbol: number) => Element} */
function drawCell(grammar, state, symbol) {
  const { kind, to } = actionOf(grammar, state, symbol);
  const contest = grammar.states[state].contests.find((cell) => cell.token === symbol);
  const cell = make("td", { "data-cell": `${state}-${symbol}` });
  if (contest) {
    cell.classList.add(contest.isConflict ? "conflict" : "settled");
    cell.setAttribute("title", contest.note);
    cell.append(contest.text);
  } else if (kind === "shift") {
    cell.append(stateLink(to, symbol < grammar.tokenCount ? `s${to}` : String(to)));
  } else if (kind !== "error") {
    cell.append(kind === "accept" ? "acc" : `r${to + 1 - grammar.startCount}`);
  }
  return cell;
}

/** @type {(grammar: Grammar) => Element} */
function drawTable(grammar) {
  const columns = [...tokenColumns(grammar), ...grammar.gotoColumns];
  /** @type {(cells: Element[]) => Element[]} */
  const divided = (cells) => {
    cells[grammar.tokenCount].classList.add("divide");
    return cells;
  };
  const head = make("tr", {}, [make("th"), ...divided(columns.map((symbol) => make("th", {}, [grammar.names[symbol]])))]);
  const rows = grammar.states.map((_, state) => {
    const cells = divided(columns.map((symbol) => drawCell(grammar, state, symbol)));
    return make("tr", { "data-row": state }, [make("th", {}, [stateLink(state)]), ...cells]);
  });
  return make("table", {}, [head, ...rows]);
}

/**
 * One row of a large table, with the symbols that act alike on one line.
 * @type {(grammar: Grammar, state: number, lookahead: number | null) => Element}
 */
function drawRow(grammar, state, lookahead) {
  /** @type {Map<string, {cell: Element, symbols: number[]}>} */
  const lines = new Map();
  const gotos = grammar.states[state].gotos.map((target) => grammar.states[target].symbol ?? 0);
  for (const symbol of [...tokenColumns(grammar), ...gotos]) {
    const cell = drawCell(grammar, state, symbol);
    const key = cell.textContent + cell.className;
    if (cell.textContent) lines.set(key, lines.get(key) ?? { cell, symbols: [] });
    const line = lines.get(key);
    if (symbol === lookahead) line?.cell.setAttribute("data-cell", `${state}-${symbol}`);
    line?.symbols.push(symbol);
  }
  const rows = [...lines.values()].map(({ cell, symbols }) => make("tr", {}, [make("td", {}, [setText(grammar, symbols)]), cell]));
  return make("table", { class: "list" }, [make("tr", {}, [make("th", { colspan: 2 }, [`row ${state}`])]), ...rows]);
}

/** @type {(grammar: Grammar, state: number) => Child[]} */
function drawDetails(grammar, state) {
  const row = grammar.states[state];
  const rows = closure(grammar, state).map((item, index) => {
    const next = grammar.rules[item.rule].rhs[item.dot];
    const target = [...row.shifts, ...row.gotos].find((other) => grammar.states[other].symbol === next);
    return make("tr", { class: index < row.kernel.length ? "kernel" : "closure" }, [
      make("td", {}, [ruleText(grammar, item.rule, item.dot)]),
      make("td", {}, [item.set === null ? "" : `{ ${setText(grammar, grammar.sets[item.set])} }`]),
      make("th", {}, target === undefined ? [] : [stateLink(target, `goto ${target}`)]),
    ]);
  });
  const prefix = viablePrefix(grammar, state).map((symbol) => grammar.names[symbol]);
  return [
    make("h2", {}, [`State ${state}`, make("span", { class: "hint" }, [`reached by ${prefix.join(" ") || "ε"}${row.inadequate ? " · inadequate" : ""}`])]),
    make("div", { class: "scroll" }, [
      make("table", { class: "plain" }, rows),
      ...row.contests.map((contest) => make("p", { class: contest.isConflict ? "conflict" : "hint" }, [contest.note])),
    ]),
  ];
}

/** @type {(grammar: Grammar, state: number, before?: string) => Element} */
function stateCard(grammar, state, before = "") {
  const [first, ...others] = grammar.states[state].kernel;
  const text = ` ${ruleText(grammar, first.rule, first.dot)}${others.length > 0 ? ` (+${others.length})` : ""}`;
  return make("a", { class: "card", href: `#state-${state}`, title: text }, [make("b", {}, [`${before}${state}`]), text]);
}

/** @type {(grammar: Grammar, state: number) => Element[]} */
function drawNeighbours(grammar, state) {
  const row = grammar.states[state];
  const list = (row.symbol ?? 0) < grammar.tokenCount ? "shifts" : "gotos";
  const sources = grammar.states.flatMap((other, index) => (other[list].includes(state) ? [index] : []));
  /** @type {(title: string, states: number[], card: (state: number) => Element) => Element} */
  const column = (title, states, card) => {
    const more = states.length > MOST_CARDS ? [make("p", { class: "hint" }, [`and ${states.length - MOST_CARDS} more`])] : [];
    return make("div", { class: "column" }, [make("h3", {}, [title]), ...states.slice(0, MOST_CARDS).map(card), ...more]);
  };
  const items = closure(grammar, state).map((item, index) =>
    make("div", { class: index < row.kernel.length ? "" : "closure" }, [ruleText(grammar, item.rule, item.dot)]));
  return [
    column(row.symbol === null ? "A start state" : `From, on ${grammar.names[row.symbol]} →`, sources, (source) => stateCard(grammar, source)),
    column("This state", [state], () => make("div", { class: "card now" }, [make("b", {}, [String(state)]), ...items])),
    column("→ To", [...row.gotos, ...row.shifts], (target) => stateCard(grammar, target, `${grammar.names[grammar.states[target].symbol ?? 0]} → `)),
  ];
}

/**
 * A forest, with its leaves in a row at the bottom.
 * @type {(nodes: TreeNode[]) => Element}
 */
function drawTree(nodes) {
  const [CHARACTER, LEVEL, GAP] = [10.3, 38, 18];
  /** @typedef {{label: string, style: string, children: Spot[], x: number, level: number, left: number, first: number}} Spot */
  /** @type {Spot[]} */
  const spots = [];
  /** @type {Spot[]} */
  const roots = [];
  let [right, top] = [0, 0];
  /** @type {(label: string, style: string, children: Spot[]) => Spot} */
  const place = (label, style, children) => {
    const half = (label.length * CHARACTER + GAP) / 2;
    const { left, first } = children[0] ?? { left: right, first: spots.length };
    const middle = children.length > 0 ? (children[0].x + children[children.length - 1].x) / 2 : left + half;
    // A name that is wider than what is below it moves all that over.
    const shift = Math.max(0, left + half - middle);
    if (shift > 0) for (const spot of spots.slice(first)) spot.x += shift;
    const level = Math.max(-1, ...children.map((child) => child.level)) + 1;
    [right, top] = [Math.max(right + shift, middle + shift + half), Math.max(top, level)];
    return spots[spots.push({ label, style, children, x: middle + shift, level, left, first }) - 1];
  };
  for (const { label, children, marked } of nodes) {
    const below = children === 0 ? [place("ε", "node closure", [])] : roots.splice(roots.length - (children ?? 0));
    roots.push(place(label, `node${children === null ? "" : " rule"}${marked ? " marked" : ""}`, below));
  }
  const branches = spots.flatMap(({ x, level, children }) => children.map((child) => {
    const elbow = `L${child.x} ${-LEVEL * (level - 1) - 11}V${-LEVEL * child.level - 11}`;
    return make("path", { class: "branch", d: `M${x} ${-LEVEL * level + 11}${elbow}` });
  }));
  const labels = spots.map(({ label, style, x, level }) => make("text", { class: style, x, y: -LEVEL * level }, [label]));
  const height = LEVEL * top + 32;
  return make("svg", { width: right, height, viewBox: `0 ${16 - height} ${right} ${height}` }, [...branches, ...labels]);
}
