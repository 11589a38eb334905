// Keeps the stack, the table, the automaton and the tree in step with the user.
/* global drawDetails, drawNeighbours, drawRow, drawTable, drawTree, make, nodesOf, ruleText, run, stateCard, stateLink */
"use strict";

/** A larger table is shown one row at a time. */
const MOST_CELLS = 4000;
const MOST_SHOWN = 24;
const MOST_OTHERS = 6;

/** @type {(id: string) => HTMLElement} */
function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** @type {Grammar} */
const grammar = JSON.parse(byId("data").textContent ?? "");
const input = /** @type {HTMLTextAreaElement} */ (byId("input"));
const startChoice = /** @type {HTMLSelectElement} */ (byId("start"));
const search = /** @type {HTMLInputElement} */ (byId("search"));
const hasWholeTable = grammar.states.length * grammar.names.length <= MOST_CELLS;
let parse = run(grammar, 0, "");
let stepIndex = 0;

/** @type {(style: string, scope: string, selectors: string[]) => void} */
function mark(style, scope, selectors) {
  for (const element of document.querySelectorAll(`${scope} .${style}`)) element.classList.remove(style);
  for (const selector of selectors) document.querySelector(`${scope} ${selector}`)?.classList.add(style);
}

/**
 * Scrolls its box, and not the page, to the marked element.
 * @type {(box: HTMLElement) => void}
 */
function revealMarked(box) {
  const place = (box.querySelector("td.now") ?? box.querySelector(".now"))?.getBoundingClientRect();
  const frame = box.getBoundingClientRect();
  if (place && (place.top < frame.top + 30 || place.bottom > frame.bottom)) box.scrollTop += place.top - frame.top - frame.height / 2;
  if (place && (place.left < frame.left || place.right > frame.right)) box.scrollLeft += place.left - frame.left - frame.width / 2;
}

/** @type {(state: number, lookahead: number | null) => void} */
function showState(state, lookahead) {
  byId("details").replaceChildren(...drawDetails(grammar, state));
  document.getElementById("neighbours")?.replaceChildren(...drawNeighbours(grammar, state));
  if (!hasWholeTable) byId("table").replaceChildren(drawRow(grammar, state, lookahead));
  mark("now", "#automaton svg", [`[data-state="${state}"]`]);
  mark("now", "#table", [`[data-row="${state}"]`, `[data-cell="${state}-${lookahead}"]`]);
  revealMarked(byId("table"));
}

/** @type {(stack: Stack) => number[]} The topmost first. */
function statesOf(stack) {
  const states = [];
  for (let top = /** @type {Stack | null} */ (stack); top; top = top.below) states.push(top.state);
  return states;
}

/** @type {(states: number[], handle: number) => (string | Element)[]} */
function drawStack(states, handle) {
  const entries = states.slice(0, MOST_SHOWN).map((state, depth) => {
    const symbol = grammar.states[state].symbol;
    const name = symbol === null ? [] : [make("span", { class: depth < handle ? "handle" : "" }, [grammar.names[symbol]])];
    return [...name, stateLink(state)];
  });
  return [states.length > MOST_SHOWN ? "…" : "", ...entries.reverse().flat()];
}

/** @type {(action: Action) => string} */
function describe({ kind, to }) {
  if (kind === "reduce") return `reduce ${to + 1 - grammar.startCount}: ${ruleText(grammar, to)}`;
  if (kind === "shift") return `shift, and go to state ${to}`;
  return kind === "accept" ? "accept" : `error: ${parse.fault}`;
}

/** @type {(index: number) => void} */
function showStep(index) {
  const lastIndex = parse.steps.length - 1;
  stepIndex = Math.max(0, Math.min(index, lastIndex));
  const { stack, others, token, kind, action, remark } = parse.steps[stepIndex];
  const states = statesOf(stack);
  byId("stack").replaceChildren(...drawStack(states, action.kind === "reduce" ? grammar.rules[action.to].rhs.length : 0));
  const rivals = others.slice(0, MOST_OTHERS).map((other) => make("div", {}, drawStack(statesOf(other), 0)));
  byId("others").replaceChildren(...rivals, others.length > MOST_OTHERS ? `and ${others.length - MOST_OTHERS} more` : "");
  byId("rivals").hidden = others.length === 0;
  const rest = parse.tokens.slice(token, token + MOST_SHOWN).map(({ text }, at) => make("span", { class: at === 0 ? "now" : "" }, [text]));
  byId("rest").replaceChildren(...rest, parse.tokens.length > token + MOST_SHOWN ? "…" : "");
  const isCutShort = stepIndex === lastIndex && ["shift", "reduce"].includes(action.kind);
  const isDeath = action.kind === "error" && stepIndex < lastIndex;
  const words = isDeath ? "this parse dies" : [describe(action), ...(remark ? [`(${remark})`] : [])].join(" ");
  byId("action").textContent = isCutShort ? parse.fault : words;
  byId("action").className = action.kind;
  byId("position").textContent = `${stepIndex + 1} of ${lastIndex + 1}`;
  for (const id of ["first", "back"]) byId(id).toggleAttribute("disabled", stepIndex === 0);
  for (const id of ["forward", "last"]) byId(id).toggleAttribute("disabled", stepIndex === lastIndex);

  const nodes = nodesOf(grammar, stack).map((node, at, all) => ({ ...node, marked: at === all.length - 1 }));
  byId("tree").replaceChildren(nodes.length > 0 ? drawTree(nodes) : make("p", { class: "hint" }, ["Type some input, and step through it."]));
  byId("tree").scrollLeft = byId("tree").scrollWidth;
  const path = [...new Set(states.flatMap((state, depth) => [`[data-state="${state}"]`, `[data-edge="${states[depth + 1]}-${state}"]`]))];
  mark("stacked", "#automaton", path);
  mark("now", "#rules", action.kind === "reduce" ? [`[data-rule="${action.to}"]`] : []);
  revealMarked(byId("rules").parentElement ?? byId("rules"));
  showState(stack.state, kind);
}

/** @type {() => void} */
function restart() {
  parse = run(grammar, Math.max(startChoice.selectedIndex, 0), input.value);
  showStep(0);
}

/** @type {(link: string) => boolean} */
function follow(link) {
  const state = Number(/^#state-(\d+)$/.exec(link)?.[1]);
  if (state < grammar.states.length) showState(state, null);
  return state < grammar.states.length;
}

/** @type {() => void} */
function showMatches() {
  const wanted = search.value.trim().replace("->", "→").replace(/(^|\s)\.(?=\s|$)/, "$1•");
  /** @type {(state: number) => boolean} */
  const fits = (state) => String(state) === wanted || grammar.states[state].kernel.some((item) => ruleText(grammar, item.rule, item.dot).includes(wanted));
  const found = wanted ? [...grammar.states.keys()].filter(fits) : [];
  found.sort((a, b) => Number(String(b) === wanted) - Number(String(a) === wanted));
  const total = wanted ? [make("p", { class: "hint" }, [`${found.length} found`])] : [];
  byId("matches").replaceChildren(...total, ...found.slice(0, 50).map((state) => stateCard(grammar, state)));
}

/** @type {() => void} */
function showConflicts() {
  for (const { state, token, ambiguous, trees } of grammar.conflicts) {
    document.querySelector(`[data-state="${state}"]`)?.classList.add("conflict");
    const verdict = ambiguous ? "one sentence with two derivations" : "two ways to go on";
    const title = make("p", {}, [stateLink(state, `State ${state}`), ` on ${grammar.names[token]}${trees.length > 0 ? `: ${verdict}` : ""}`]);
    byId("examples").append(make("div", { class: "example" }, [title, ...trees.map(drawTree)]));
  }
}

/** @type {Record<string, () => number>} */
const moves = { first: () => 0, back: () => stepIndex - 1, forward: () => stepIndex + 1, last: () => Infinity };
for (const [id, target] of Object.entries(moves)) byId(id).addEventListener("click", () => showStep(target()));
document.addEventListener("keydown", (event) => {
  const isTyping = event.target === input || event.target === search || event.target === startChoice;
  const steps = event.key === "ArrowRight" || (event.key === "Enter" && event.target === input && !event.shiftKey);
  if ((isTyping && event.key !== "Enter") || event.altKey || !(steps || event.key === "ArrowLeft")) return;
  event.preventDefault();
  showStep(stepIndex + (steps ? 1 : -1));
});
document.addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  if (!follow(link?.getAttribute("href") ?? "")) return;
  event.preventDefault();
  if (link?.closest("#conflicts")) window.scrollTo(0, 0);
});
window.addEventListener("hashchange", () => follow(location.hash));
input.addEventListener("input", restart);
startChoice.addEventListener("change", restart);
search.addEventListener("input", showMatches);

startChoice.append(...grammar.rules.slice(0, grammar.startCount).map((rule) => make("option", {}, [grammar.names[rule.rhs[0]]])));
startChoice.hidden = grammar.startCount === 1;
input.placeholder = grammar.lexer ? "Text to parse" : `Tokens, such as ${grammar.names.slice(1, Math.min(grammar.tokenCount, 6)).join(" ")}`;
if (hasWholeTable) byId("table").append(drawTable(grammar));
showConflicts();
restart();
follow(location.hash);
