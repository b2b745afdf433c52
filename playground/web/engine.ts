// The page's handle on a worker.

import type { Batch, Outcome, Project, Reply, Request, Task } from "./protocol.ts";

let compiled: Promise<WebAssembly.Module> | undefined;

/** The engine is compiled once, however many workers are started. */
function compile(): Promise<WebAssembly.Module> {
  // Not `compileStreaming`, which needs the host to know WebAssembly's media type.
  compiled ??= fetch(new URL("engine.wasm", import.meta.url))
    .then((response) => response.arrayBuffer())
    .then((bytes) => WebAssembly.compile(bytes));
  return compiled;
}

/** Does one task at a time. */
export class Engine {
  private worker: Worker | undefined;
  /** Ends the task in hand. */
  private settle: ((outcome: Outcome | undefined) => void) | undefined;

  /** Gives nothing if it is stopped, or another task takes its place. */
  ask(task: Task, project: Project, onOutput?: (batch: Batch) => void): Promise<Outcome | undefined> {
    if (this.settle) {
      this.stop();
    }
    const worker = (this.worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" }));
    return new Promise((resolve) => {
      const settle = (outcome: Outcome | undefined) => {
        if (this.settle !== settle) {
          return;
        }
        this.settle = undefined;
        if (outcome?.kind === "crashed") {
          this.stop();
        }
        resolve(outcome);
      };
      const crash = () => settle({ kind: "crashed", message: "the engine could not be loaded" });
      this.settle = settle;
      worker.onerror = crash;
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("outcome" in data) {
          settle(data.outcome);
        } else if (this.settle === settle) {
          onOutput?.(data);
        }
      };
      compile().then((engine) => worker.postMessage({ engine, task, project } satisfies Request), crash);
    });
  }

  /** Also gives back the worker's memory. */
  stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.settle?.(undefined);
  }
}
