// Drives the HTML report in headless Chromium.
// LRBUILD is the command to test, CHROMIUM the browser, and SCREENSHOTS a folder for pictures.
// LARGE_GRAMMAR is tried in place of Lua's as the one that is too large to draw whole.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const lrbuild = process.env.LRBUILD ?? inRepository("target/debug/lrbuild-under-test");
const folder = mkdtempSync(join(tmpdir(), "report-"));
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

async function withReport(name, grammar, flags, work) {
  const file = join(folder, `${name}.html`);
  execFileSync(lrbuild, ["report", grammar, "-o", file, ...flags]);
  const page = await browser.newPage({ viewport: { width: 1500, height: 900 }, offline: true });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith("file:") || faults.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  const words = async (selector) => (await page.locator(selector).allTextContents()).join(" ");
  await work(page, words);
  if (process.env.SCREENSHOTS) {
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: name === "ambiguous" });
  }
  assert.deepEqual(faults, []);
}

test("stack, cell, state and tree follow `b a b`, forwards and back", () =>
  withReport("bb", saved("bb.bnf", "S -> B B\nB -> a B | b"), ["--algorithm", "lr0"], async (page, words) => {
    await page.fill("#input", "b a b");
    const expected = [
      ["0", "s4", "0", ""],
      ["0 b 4", "r3", "4", "b"],
      ["0 B 2", "s3", "2", "b B"],
      ["0 B 2 a 3", "s4", "3", "b B a"],
      ["0 B 2 a 3 b 4", "r3", "4", "b B a b"],
      ["0 B 2 a 3 B 6", "r2", "6", "b B a b B"],
      ["0 B 2 B 5", "r1", "5", "b B a b B B"],
      ["0 S 1", "acc", "1", "b B a b B B S"],
    ];
    const shown = () => Promise.all(["#stack > *", "#table td.now", ".state.now .number", "#tree text"].map(words));
    for (const [index, step] of expected.entries()) {
      if (index > 0) await page.click("#forward");
      assert.deepEqual(await shown(), step);
    }
    assert.ok(await page.isDisabled("#forward"));
    for (const step of expected.slice(0, -1).reverse()) {
      await page.click("#back");
      assert.deepEqual(await shown(), step);
    }
    await page.fill("#input", "b b b");
    await page.click("#last");
    assert.equal(await words("#action"), "error: expected $");
  }));

test("a state links to its items and its row", () =>
  withReport("expr", saved("expr.bnf", "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id"), ["--algorithm", "slr"], async (page, words) => {
    await page.click('[data-state="9"]');
    assert.equal(await words("#details td:first-child"), "E → E + T • T → T • * F");
    assert.equal(await words("#table tr.now th"), "9");
    await page.fill("#input", "id + id * ( id )");
    for (let step = 0; step < 15; step++) await page.press("#input", "Enter");
    assert.equal(await words("#stack .handle"), "( E )");
  }));

test("a conflict shows both of its trees", () =>
  withReport("ambiguous", saved("ambiguous.bnf", "E -> E + E | E * E | ( E ) | id"), [], async (page, words) => {
    assert.equal(await page.locator(".example").first().locator("svg").count(), 2);
    assert.equal(await words("td.conflict"), "s4/r1 s5/r1 s4/r2 s5/r2");
    await page.fill("#input", "id + id * id");
    await page.click("#last");
  }));

test("under `%glr` parses split, die and join, and precedence shows where it prevents a split", () => {
  const rules = `%glr; %expect_rr 1; %skip " "; %left "+";
    pub S -> A "x" "y" | B "x" "z" | A "x" | B "x" | E; A -> "a"; B -> "a"; E -> E "+" E | "n";`;
  return withReport("general", saved("general.lr", rules), [], async (page, words) => {
    const story = async (text) => {
      await page.fill("#input", text);
      const steps = [await words("#action, #others")];
      while (await page.isEnabled("#forward")) {
        await page.click("#forward");
        steps.push(await words("#action, #others"));
      }
      return steps.join("\n");
    };
    assert.match(await story("a x z"), /split: 2 ways[^]*0A\d+x\d+[^]*this parse dies[^]*accept$/);
    assert.match(await story("a x"), /join: a second reading of this S[^]*error: S has two readings/);
    assert.match(await story("a x x"), /error: expected \$ y z$/);
    assert.match(await story("n + n + n"), /no split: .*%left[^]*accept$/);
    await story("a x z");
    for (let step = 0; step < 5; step++) await page.click("#back");
  });
});

test("indentation makes its tokens, and bytes are read as bytes", async () => {
  const outcome = async (page, words, text) => {
    await page.fill("#input", text);
    await page.click("#last");
    return words("#action");
  };
  await withReport("blocks", inRepository("tests/grammars/blocks.lr"), [], async (page, words) => {
    assert.equal(await outcome(page, words, "if [a,\nb]: # c\n\n  if d:\n   # e\n    f\ng\nif h:\n\ti"), "accept");
    assert.match(await outcome(page, words, "if a:\n    b\n  c"), /level of any open block/);
    assert.match(await outcome(page, words, "if a:\n\tb\n        c"), /width of a tab/);
    assert.match(await outcome(page, words, "if a:\nb"), /expected INDENT/);
  });
  await withReport("bytes", saved("bytes.lr", '%bytes; pub S -> r"\\xC3" r"[\\x80-\\xBF]";'), [], async (page, words) => {
    assert.equal(await outcome(page, words, "é"), "accept");
    assert.equal(await words("#tree text"), "\\xc3 \\xa9 S");
  });
});

test("a grammar's text is never markup", () =>
  withReport("awkward", saved("awkward.lr", 'pub S -> "</script>" "<img/src=x>" "\\"" "<!--";'), [], async (page, words) => {
    await page.fill("#input", '</script><img/src=x>"<!--');
    await page.click("#last");
    assert.equal(await words("#tree text"), '</script> <img/src=x> " <!-- S');
    assert.equal(await page.locator("img").count(), 0);
  }));

test("Lua is lexed and parsed in the page", () =>
  withReport("lua", inRepository("grammars/lua.lr"), [], async (page, words) => {
    await page.fill("#input", "while n > 1 do n = n // 2 end -- halve");
    await page.click("#last");
    assert.equal(await words("#action"), "accept");
    for (let step = 0; step < 13; step++) await page.click("#back");
  }));

test("a large grammar has search and a state's neighbours", () =>
  withReport("large", process.env.LARGE_GRAMMAR ?? inRepository("grammars/lua.lr"), [], async (page, words) => {
    await page.fill("#search", ". )");
    await page.click("#matches a");
    assert.match(await words("#neighbours .now"), /• \)/);
    await page.click("#neighbours .column:first-child a");
    assert.match(await words("#table th"), /^row \d+$/);
  }));
