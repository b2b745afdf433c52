// The form that chooses an entry, and takes its arguments.

import { element } from "./dom.ts";
import type { Entry, Project, Report } from "./protocol.ts";

type Call = Omit<Project, "files">;

const MOST_ROWS = 10;

export class CallForm {
  call: Call = { entry: "", arguments: [], input: "" };
  private entries: Entry[] = [];
  private readsInput = false;

  constructor(
    private menu: HTMLSelectElement,
    private fields: HTMLElement,
    private onEdit: () => void,
  ) {
    menu.onchange = () => {
      this.call.entry = menu.value;
      this.draw();
      onEdit();
    };
  }

  open({ entry, arguments: given, input }: Project): void {
    this.call = { entry, arguments: [...given], input };
    this.entries = [];
    this.readsInput = false;
    this.draw();
  }

  /** While the grammar is too broken to have entries, the last ones stay. */
  update({ entries, readsInput }: Report): void {
    if (!entries || JSON.stringify([entries, readsInput]) === JSON.stringify([this.entries, this.readsInput])) {
      return;
    }
    this.entries = entries;
    this.readsInput = readsInput;
    if (!entries.some(({ name }) => name === this.call.entry)) {
      this.call.entry = entries[0]?.name ?? this.call.entry;
    }
    this.draw();
  }

  private draw(): void {
    const signature = ({ name, parameters }: Entry) => `${name}(${parameters.map((it) => it.name).join(", ")})`;
    this.menu.replaceChildren(...this.entries.map((entry) => new Option(signature(entry), entry.name)));
    this.menu.value = this.call.entry;
    this.menu.hidden = this.entries.length === 0;

    const parameters = this.entries.find(({ name }) => name === this.call.entry)?.parameters ?? [];
    const fields = parameters.map(({ name, isText }, index) =>
      this.field(isText ? name : `${name}, as marks`, this.call.arguments[index] ?? "", (text) => {
        while (this.call.arguments.length < index) {
          this.call.arguments.push("");
        }
        this.call.arguments[index] = text;
      }),
    );
    if (this.readsInput) {
      fields.push(this.field("standard input", this.call.input, (text) => (this.call.input = text)));
    }
    this.fields.replaceChildren(...fields);
  }

  private field(name: string, text: string, keep: (text: string) => void): HTMLElement {
    const area = element("textarea");
    const fit = () => (area.rows = Math.min(area.value.split("\n").length, MOST_ROWS));
    Object.assign(area, { value: text, spellcheck: false, wrap: "off", autocapitalize: "off" });
    area.oninput = () => {
      keep(area.value);
      fit();
      this.onEdit();
    };
    fit();
    const label = element("label", "", name);
    label.append(area);
    return label;
  }
}
