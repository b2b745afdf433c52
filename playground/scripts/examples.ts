// The examples on the page's menu. Most are the repository's own, read as they stand.

import { readFileSync } from "node:fs";
import { posix } from "node:path";
import type { Example, SourceFile } from "../web/protocol.ts";

/** All paths are from the root of the repository. */
function read(path: string): string {
  return readFileSync(posix.join("..", path), "utf8").replaceAll("\r\n", "\n");
}

/** A grammar's file, and all that it uses. */
function filesOf(first: string): SourceFile[] {
  const paths = new Set([first]);
  for (const path of paths) {
    for (const [, used] of read(path).matchAll(/^use "([^"]+)"/gm)) {
      paths.add(posix.join(posix.dirname(path), used!));
    }
  }
  return Array.from(paths, (path) => ({ name: posix.relative(posix.dirname(first), path), text: read(path) }));
}

function example(title: string, grammar: string, entry: string, ...given: string[]): Example {
  return { title, project: { files: filesOf(grammar), entry, arguments: given, input: "" } };
}

function language(title: string, name: string, sample: string, ...data: string[]): Example {
  return example(title, `examples/${name}/${name}.wg`, "run", read(`examples/${name}/samples/${sample}`), ...data);
}

export const examples: Example[] = [
  example("As many of each: a, b and c", "playground/examples/counting.wg", "count", "aaa bbb ccc"),
  example("Every way to pay", "playground/examples/coins.wg", "pay", "12"),
  example("Lox", "examples/lox/lox.wg", "run", read("playground/examples/closures.lox")),
  language("ABC", "abc", "factorials.abc"),
  language("Blocks and procedures", "blocks", "hanoi.pas"),
  language("Goto", "goto", "twice.goto", "3 14 0"),
  language("Turingol", "turingol", "paper.tur", "one zero one one [blank]"),
  language("Wren", "wren", "gcd.wren", "84 36"),
];
