// Runs the grammars that the manifest declares through VS Code's own engine, beside its grammar for Rust.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

type Language = "source.wgram" | "source.rust";
type Declared = { scopeName: string; path: string; injectTo?: string[] };
type Token = { text: string; scopes: string[] };

const declared: Declared[] = JSON.parse(readFileSync("package.json", "utf8")).contributes.grammars;
const rust: Declared = { scopeName: "source.rust", path: "node_modules/tm-grammars/grammars/rust.json" };

const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => oniguruma),
  loadGrammar: async (scope) => {
    const path = [...declared, rust].find((grammar) => grammar.scopeName === scope)?.path;
    return path ? textmate.parseRawGrammar(readFileSync(path, "utf8"), path) : null;
  },
  getInjections: (scope) => declared.filter((it) => it.injectTo?.includes(scope)).map((it) => it.scopeName),
});

async function tokens(language: Language, text: string): Promise<Token[]> {
  const grammar = await registry.loadGrammar(language);
  assert(grammar);
  let stack = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    return result.tokens.map((it) => ({ text: line.slice(it.startIndex, it.endIndex).trim(), scopes: it.scopes }));
  });
}

/** For each kind of scope, all the tokens whose innermost scope is of that kind. */
async function expect(text: string, kinds: Record<string, string[]>, language: Language = "source.wgram") {
  const all = await tokens(language, text);
  for (const [kind, expected] of Object.entries(kinds)) {
    const found = all.filter((token) => token.text && token.scopes.at(-1)?.startsWith(kind));
    assert.deepEqual(found.map((token) => token.text), expected, kind);
  }
}

const METANOTION = "entity.name.type.metanotion";
const HEAD = "entity.name.function.head";

test("heads differ from members", () =>
  expect('N1i stars:\n    N1 stars, "*\\n"; TAG₁ done.\nnone: .', {
    [HEAD]: ["i", "stars", "none"],
    [METANOTION]: ["N1", "N1", "TAG₁"],
    "constant.character.escape": ["\\n"],
    "punctuation.terminator": [".", "."],
  }));

test("a range or a quoted mark does not end a metarule", () =>
  expect("C :: a; ...; z; 0; . . .; 9; '.'; '\\''; '\"'; '{'; i^20.\nnext: .", {
    "keyword.operator.range": ["...", ". . ."],
    "constant.character": ["'.'", "'\\''", "'\"'", "'{'"],
    "constant.numeric": ["^20"],
    [HEAD]: ["next"],
  }));

test("comments nest, and hide what is in them", () =>
  expect("/// Doc.\n//// Plain.\n{ a { B } C. } /* D /* E */ F. */ head {G}: x. // H: .", {
    "comment.line.documentation": ["/// Doc."],
    [METANOTION]: [],
    [HEAD]: ["head"],
  }));

test("strings hide what is in them", () =>
  expect('a: "// {.", r#"A"."#, “B.”, "two\nC. lines". b: .', { [METANOTION]: [], comment: [], [HEAD]: ["a", "b"] }));

test("labels stand only before rules", () =>
  expect("G) N :: i.\n(h12) f (a1) b): (h1) x.\na): .", { "entity.name.label": ["G)", "(h12)"] }));

test("words are keywords only before their brackets", () =>
  expect('use it: not so, error at home, not [a], !, error ["x"], error at PLACE [b], rust belt.', {
    "keyword.control": ["not", "!", "error", "error at"],
    "keyword.other": [],
    [HEAD]: ["use", "it"],
  }));

test("entries and tests", () =>
  expect('#[typed] pub(crate) fn run(N, text) -> String: N x <- text.\n#[test] fn adds() -> "3.": sum <- "1".', {
    "entity.other.attribute-name": ["typed", "test"],
    "entity.name.function": ["run", "adds"],
    "variable.parameter": ["text", "text"],
    "keyword.operator.arrow": ["->", "<-", "->", "<-"],
    "support.type": ["String"],
    [METANOTION]: ["N", "N"],
  }));

test("files, the library, classes and Rust", () =>
  expect(
    `#![skip = r"[^]]"]
use "a.wg". use std::map [KEY = TEXT].
C :: chars ["[.]"]. R :: rust [Vec<[u8; 4]>].
root: rust [crate::Maths::root(R1) -> R], effect [tick()].`,
    {
      "keyword.control.import": ["use", "use"],
      "keyword.other": ["chars", "rust", "rust", "effect"],
      "entity.name.namespace": ["std::map", "crate", "Maths"],
      "support.function": ["root", "tick"],
      [METANOTION]: ["KEY", "TEXT", "C", "R", "R1", "R"],
      [HEAD]: ["root"],
    },
  ));

test("the inside of wgrammar! is a grammar, and what is around it is Rust", () =>
  expect(
    `// wgrammar! { mod no { NO: . } }
const TEXT: &str = "wgrammar! { mod no { NO: . } }";
wgram::wgrammar! {
    #[allow(dead_code)] pub(crate) mod one { N :: i. { a } N stars: '}', "}". unfinished: N }
    mod file = "file.wg";
    mod two
    { last: . }
}
fn after() {}`,
    {
      [METANOTION]: ["N", "N", "N"],
      [HEAD]: ["stars", "unfinished", "last"],
      "entity.name.module": ["one", "file", "two"],
      "entity.name.function.rust": ["after"],
    },
    "source.rust",
  ));

test("no example leaves a rule, a string or a comment open", async () => {
  const listed = execFileSync("find", ["../../examples", "-name", "*.wg", "-o", "-name", "main.rs"]);
  const paths = listed.toString().trim().split("\n");
  assert(paths.length > 10);
  for (const path of paths) {
    const language = path.endsWith(".rs") ? "source.rust" : "source.wgram";
    const all = await tokens(language, `${readFileSync(path, "utf8")}\n `);
    assert.deepEqual(all.at(-1)?.scopes, [language], path);
  }
});
