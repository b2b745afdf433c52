// The end of a run's output. All of it could be more than the page can hold, or draw in good time.

import type { Output } from "./protocol.ts";

export const MOST_CHARACTERS = 50_000;
const MOST_PIECES = 2_000;

export class Tail {
  pieces: Output[] = [];
  /** Whether earlier output has been let go. */
  isCut = false;
  private characters = 0;

  add({ text, isLog }: Output): void {
    const last = this.pieces.at(-1);
    if (last?.isLog === isLog) {
      last.text += text;
    } else {
      this.pieces.push({ text, isLog });
    }
    this.characters += text.length;
    while (this.characters > MOST_CHARACTERS || this.pieces.length > MOST_PIECES) {
      this.cut();
    }
  }

  private cut(): void {
    const first = this.pieces[0]!;
    const excess = this.characters - MOST_CHARACTERS;
    const length = excess > 0 ? Math.min(excess, first.text.length) : first.text.length;
    first.text = first.text.slice(length);
    if (first.text === "") {
      this.pieces.shift();
    }
    this.characters -= length;
    this.isCut = true;
  }
}
