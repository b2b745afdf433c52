// Highlighting for grammars.

import { StreamLanguage, type StringStream } from "@codemirror/language";

interface State {
  /** What will end the comment or string that has begun, and its style. */
  open: { end: string; style: "comment" | "string"; hasEscapes: boolean } | undefined;
}

const TOKENS: [RegExp, string][] = [
  [/^\/\/.*/, "comment"],
  [/^'(\\[^']*'?|[^\\])'/u, "string"],
  [/^#!?\[\w*/, "meta"],
  [/^(pub(\(\w+\))?\s+)?fn(?=\s+\w+\s*\()/, "keyword"],
  [/^(not|error|rust|effect|chars)(?=\s*\[)|^error at\b|^use(?=\s+("|std::))|^!/, "keyword"],
  [/^String\b|^[A-Z]+\d*/, "typeName"],
  [/^::|^<-|^->|^[:;,.]/, "punctuation"],
];

function token(stream: StringStream, state: State): string | null {
  state.open ??= opening(stream);
  if (state.open) {
    const { end, style, hasEscapes } = state.open;
    while (!stream.eol()) {
      if (stream.match(end)) {
        state.open = undefined;
        break;
      }
      if (stream.next() === "\\" && hasEscapes) {
        stream.next();
      }
    }
    return style;
  }
  const found = TOKENS.find(([pattern]) => stream.match(pattern));
  if (!found && !stream.match(/^[a-z0-9_]+/)) {
    stream.next();
  }
  return found?.[1] ?? null;
}

function opening(stream: StringStream): State["open"] {
  const raw = stream.match(/^r(#*)"/);
  if (Array.isArray(raw)) {
    return { end: `"${raw[1]}`, style: "string", hasEscapes: false };
  }
  if (stream.match('"')) {
    return { end: '"', style: "string", hasEscapes: true };
  }
  const end = stream.match("/*") ? "*/" : stream.match("{") ? "}" : undefined;
  return end ? { end, style: "comment", hasEscapes: false } : undefined;
}

export const grammarLanguage = StreamLanguage.define<State>({
  name: "wgram",
  startState: () => ({ open: undefined }),
  token,
  languageData: { commentTokens: { line: "//" } },
});
