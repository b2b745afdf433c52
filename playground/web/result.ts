// The pane that shows a run's output, or its derivation.

import { element } from "./dom.ts";
import type { Batch, Outcome } from "./protocol.ts";
import { MOST_CHARACTERS, Tail } from "./tail.ts";
import { drawTree } from "./tree.ts";

export class ResultPane {
  private output = new Tail();
  private frame: number | undefined;

  constructor(
    private pane: HTMLElement,
    private heading: HTMLElement,
    private status: HTMLElement,
  ) {}

  clear(heading: string, status: string): void {
    this.output = new Tail();
    this.heading.textContent = heading;
    this.status.textContent = status;
    this.draw();
  }

  add({ output, isCut }: Batch): void {
    if (isCut) {
      this.output = Object.assign(new Tail(), { isCut });
    }
    output.forEach((piece) => this.output.add(piece));
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  /** With no outcome, the run was stopped. */
  end(outcome: Outcome | undefined, seconds: number): void {
    this.draw();
    const hasFailed = outcome?.kind === "failed" || outcome?.kind === "crashed";
    if (hasFailed) {
      this.pane.append(element("span", "error", outcome.message.slice(0, MOST_CHARACTERS)));
      this.pane.scrollTop = this.pane.scrollHeight;
    } else if (outcome?.kind === "derived") {
      this.pane.replaceChildren(drawTree(outcome.tree));
    }
    const verb = !outcome ? "Stopped" : hasFailed ? "Failed" : "Done";
    this.status.textContent = `${verb} after ${seconds.toFixed(2)} s`;
  }

  private draw(): void {
    cancelAnimationFrame(this.frame ?? 0);
    this.frame = undefined;
    const pieces = this.output.pieces.map(({ text, isLog }) => element("span", isLog ? "log" : "", text));
    const cut = this.output.isCut ? [element("div", "elided", "(Earlier output is not shown.)")] : [];
    this.pane.replaceChildren(...cut, ...pieces);
    this.pane.scrollTop = this.pane.scrollHeight;
  }
}
