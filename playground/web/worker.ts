// Runs the engine away from the page, which can end it at any moment.

import init, { serve } from "../target/bindings/engine.js";
import type { Outcome, Reply, Request } from "./protocol.ts";
import { Tail } from "./tail.ts";

/** So much output is sent as it comes. Any more waits a little, or it could flood the page. */
const PROMPT_PIECES = 1000;
const PROMPT_CHARACTERS = 100_000;
const WAIT_MS = 250;

function reply(message: Reply): void {
  self.postMessage(message);
}

/** What the engine calls while it works. */
class Host {
  private waiting = new Tail();
  private pieces = 0;
  private characters = 0;
  private lastSent = 0;
  fault = "";

  write(text: string, isLog: boolean): void {
    this.waiting.add({ text, isLog });
    this.pieces += 1;
    this.characters += text.length;
    const isPrompt = this.pieces <= PROMPT_PIECES && this.characters <= PROMPT_CHARACTERS;
    if (isPrompt || performance.now() - this.lastSent > WAIT_MS) {
      this.flush();
    }
  }

  flush(): void {
    reply({ output: this.waiting.pieces, isCut: this.waiting.isCut });
    this.waiting = new Tail();
    this.lastSent = performance.now();
  }

  panicked(message: string): void {
    this.fault = message;
  }
}

self.onmessage = async ({ data: { engine, task, project } }: MessageEvent<Request>) => {
  const host = new Host();
  Object.assign(self, { host });
  let outcome: Outcome;
  try {
    await init({ module_or_path: engine });
    outcome = JSON.parse(serve(JSON.stringify({ task, project }))) as Outcome;
  } catch (error) {
    outcome = { kind: "crashed", message: `the engine broke down, perhaps for want of memory: ${host.fault || error}` };
  }
  host.flush();
  reply({ outcome });
};
