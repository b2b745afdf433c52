// The built playground in headless Chromium, served from this machine.

import assert from "node:assert/strict";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { deflateSync } from "node:zlib";
import { type BuildContext, context } from "esbuild";
import { type Browser, type Page, chromium } from "playwright-core";
import { examples } from "../scripts/examples.ts";
import type { Project } from "../web/protocol.ts";

/** Markup that would leave a trace if the page ever took it for that. */
const HOSTILE = "</script></span><img src=x onerror=document.title='broken'><b id=planted>";

let server: BuildContext;
let browser: Browser;
let origin: string;
let page: Page;
/** Whatever must never happen: an exception, a complaint from the browser, or a request to another origin. */
let faults: string[];

before(async () => {
  server = await context({ logLevel: "silent" });
  const { port } = await server.serve({ servedir: "dist", host: "127.0.0.1", port: 0 });
  origin = `http://127.0.0.1:${port}`;
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-quic"] });
});

after(async () => {
  await browser?.close();
  await server?.dispose();
});

beforeEach(async () => {
  faults = [];
  page = await newPage();
});

afterEach(async () => {
  assert.equal(await page.title(), "wgram playground");
  assert.equal(await page.locator("#planted, img:not(.cm-widgetBuffer)").count(), 0);
  await Promise.all(browser.contexts().map((each) => each.close()));
  assert.deepEqual(faults, []);
});

/** A page with storage of its own, as another person's would be. */
async function newPage(): Promise<Page> {
  const made = await browser.newPage();
  made.setDefaultTimeout(120_000);
  made.on("pageerror", (error) => faults.push(error.message));
  made.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await made.context().route(
    (url) => url.origin !== origin,
    (route) => {
      faults.push(`a request for ${route.request().url()}`);
      return route.abort();
    },
  );
  return made;
}

async function checked(): Promise<string> {
  return await page.locator("#problems[aria-busy=false]").innerText();
}

async function visit(fragment = ""): Promise<void> {
  await page.goto("about:blank");
  await page.goto(`${origin}/${fragment}`);
  await checked();
}

function fragmentOf(value: unknown): string {
  return `#${deflateSync(JSON.stringify(value)).toString("base64url")}`;
}

function project(text: string, ...given: string[]): Project {
  return { files: [{ name: "test.wg", text }], entry: "", arguments: given, input: "" };
}

async function choose(title: string): Promise<void> {
  await page.selectOption("#examples", { label: title });
  await checked();
}

async function type(text: string): Promise<void> {
  await page.locator(".cm-content").press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

async function press(button: string): Promise<string> {
  await page.click(button);
  await page.locator("#status", { hasText: / after / }).waitFor();
  return await page.locator("#result").innerText();
}

test("an edit shows its problem, and the mend puts it right", async () => {
  await visit();
  await type('// é🦀\nN :: EMPTY; N i.\nstars: .\nN i stars: N stras, "*".\npub fn draw(N) -> String: N stars.');
  assert.match(await checked(), /blind_alleys[^]*:4:12/);
  assert.equal((await page.locator(".cm-lintRange-error").allInnerTexts()).join(""), "N stras");
  assert.equal(await page.locator(".cm-content .tok-string").innerText(), '"*"');
  assert.match(await press("#run"), /blind_alleys/);

  await page.locator(".cm-lintRange-error").last().hover();
  await page.locator(".cm-diagnosticAction").first().click();
  assert.equal(await checked(), "No problems.");
  await page.getByLabel("N, as marks").fill("3");
  assert.equal(await press("#run"), "***");
});

test("edits outlast a reload", async () => {
  await visit();
  await type('pub fn greet() -> String: "hello".');
  await page.reload();
  await checked();
  assert.equal(await press("#run"), "hello");
});

test("a Lox program runs, and its errors are shown", async () => {
  await visit();
  await choose("Lox");
  assert.equal(await press("#run"), "3\n6\n9\nHello, Lox!\n");
  await page.getByLabel("source").fill("print clock() > 0;\nprint -nil;");
  assert.match(await press("#run"), /^true\n[^]*Operand must be a number/);
});

test("every example is sound, and runs", async () => {
  await visit();
  for (const { title } of examples) {
    await choose(title);
    assert.equal(await checked(), "No problems.", title);
    const output = await press("#run");
    assert.match(await page.innerText("#status"), /^Done/, `${title}: ${output}`);
    assert.notEqual(output.trim(), "", title);
  }
});

test("every result can be asked for", async () => {
  await visit();
  await choose("Every way to pay");
  await page.getByLabel("N, as marks").fill("9");
  await page.check("#all");
  assert.equal(await press("#run"), "5 2 2 \n2 5 2 \n2 2 5 \n");
});

test("an endless run can be stopped, whether or not it writes", async () => {
  for (const member of ["", '"more\\n", ']) {
    await visit(fragmentOf(project(`pub fn f() -> String: "begun", on. on: ${member}on.`)));
    await page.click("#run");
    await page.locator("#result", { hasText: member ? "Earlier output is not shown" : "begun" }).waitFor();
    await type('pub fn f() -> String: "again".');
    assert.equal(await checked(), "No problems.");
    await press("#stop");
    assert.match(await page.innerText("#status"), /^Stopped/);
    assert.equal(await press("#run"), "again");
  }
});

test("the derivation is a tree that folds", async () => {
  await visit();
  assert.match(await press("#derive"), /iii of each\s+iii times a/);
  const terminals = page.locator("#result .terminal:visible");
  assert.equal(await terminals.count(), 9);
  await page.locator("summary", { hasText: "iii times b" }).click();
  assert.equal(await terminals.count(), 6);

  await page.getByLabel("text", { exact: true }).fill("aab");
  assert.match(await press("#derive"), /line 1, column 4: expected "b"/);
});

test("a shared link carries the grammar and its input", async () => {
  await visit();
  await type('N :: EMPTY; N i. pub fn other(): . pub fn f(text) -> N: N crabs <- text. crabs: . N i crabs: N crabs, "🦀".');
  await checked();
  await page.selectOption("#entry", "f");
  await page.getByLabel("text", { exact: true }).fill("🦀🦀");
  await page.click("#share");
  await page.locator("#link:visible").waitFor();
  const link = await page.inputValue("#link");

  page = await newPage();
  await page.goto(link);
  await checked();
  assert.equal(await page.innerText("#status"), "");
  assert.equal(await press("#run"), "ii\n");
});

test("hostile text stays text: in a link, a grammar, its problems, its output and its tree", async () => {
  const text = `// ${HOSTILE}\npub fn f(text) -> String: "${HOSTILE}" <- text, "${HOSTILE}".\nspare: "${HOSTILE}".`;
  const files = [{ name: `${HOSTILE}.wg`, text }];
  await visit(fragmentOf({ files, entry: HOSTILE, arguments: [HOSTILE], input: HOSTILE }));
  assert.ok((await checked()).includes(HOSTILE));
  assert.equal(await press("#run"), HOSTILE);
  assert.ok((await press("#derive")).includes(HOSTILE));
  await page.getByLabel("text", { exact: true }).fill("<img src=x><b id=planted>");
  assert.ok((await press("#run")).includes("<b id=planted>"));
});

test("a damaged or oversized link is refused", async () => {
  const sound = project("pub fn f(): .");
  const fragments = [
    `#${encodeURIComponent(HOSTILE)}`,
    fragmentOf(sound).slice(0, -9),
    fragmentOf(null),
    fragmentOf({ ...sound, files: [] }),
    fragmentOf({ ...sound, files: [null] }),
    fragmentOf({ ...sound, arguments: [1] }),
    fragmentOf(project(" ".repeat(20 << 20))),
  ];
  for (const fragment of fragments) {
    await visit(fragment);
    assert.match(await page.innerText("#notice"), /damaged or too large/);
    assert.equal(await checked(), "No problems.");
  }
});

test("a grammar reaches no file but the page's own", async () => {
  await visit(fragmentOf(project('use "../index.html". pub fn f(): .')));
  assert.match(await checked(), /error/);
});

test("a phone does not have to scroll sideways", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await visit();
  await choose("Lox");
  await press("#run");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});
