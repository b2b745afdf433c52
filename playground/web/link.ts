// A project as the fragment of a link, which no server sees: JSON, deflated, in base64url.

import type { Project, SourceFile } from "./protocol.ts";

/** A short link can inflate a thousandfold, so that stops here. */
const MOST_BYTES = 4 << 20;
const MOST_FILES = 200;

export async function encode(project: Project): Promise<string> {
  const deflated = new Blob([JSON.stringify(project)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Gives nothing if the fragment is damaged or too large. */
export async function decode(fragment: string): Promise<Project | undefined> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      return size > MOST_BYTES ? controller.error() : controller.enqueue(chunk);
    },
  });
  try {
    const binary = atob(fragment.replaceAll("-", "+").replaceAll("_", "/"));
    const deflated = new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))]).stream();
    const inflated = deflated.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    return parse(await new Response(inflated).text());
  } catch {
    return undefined;
  }
}

/** Takes only what a project has, and only if all of that is there. */
export function parse(json: string): Project | undefined {
  try {
    const { files, entry, arguments: given, input } = JSON.parse(json) as Record<string, unknown>;
    if (!isListOf(files, isFile) || !isListOf(given, isText) || !isText(entry) || !isText(input)) {
      return undefined;
    }
    const hasDistinctNames = new Set(files.map(({ name }) => name)).size === files.length;
    if (files.length === 0 || files.length > MOST_FILES || !hasDistinctNames) {
      return undefined;
    }
    return { files: files.map(({ name, text }) => ({ name, text })), entry, arguments: given, input };
  } catch {
    return undefined;
  }
}

function isText(value: unknown): value is string {
  return typeof value === "string";
}

function isFile(value: unknown): value is SourceFile {
  const file = value as Partial<SourceFile> | null;
  return isText(file?.name) && isText(file.text);
}

function isListOf<Item>(value: unknown, isItem: (item: unknown) => item is Item): value is Item[] {
  return Array.isArray(value) && value.every(isItem);
}
