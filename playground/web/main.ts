// Joins the parts of the page.

import { CallForm } from "./call.ts";
import { byId, element } from "./dom.ts";
import { Editor } from "./editor.ts";
import { Engine } from "./engine.ts";
import * as link from "./link.ts";
import type { Example, Problem, Project, Task } from "./protocol.ts";
import { ResultPane } from "./result.ts";

/** The build puts these in. */
declare const EXAMPLES: Example[];

/** How long typing must pause before the grammar is checked. */
const PAUSE_MS = 250;
const DRAFT = "wgram-playground-draft";

const menu = byId("examples", HTMLSelectElement);
const notice = byId("notice", HTMLElement);
const linkField = byId("link", HTMLInputElement);
const problems = byId("problems", HTMLElement);
const stopButton = byId("stop", HTMLButtonElement);
const wantsAll = byId("all", HTMLInputElement);

const editor = new Editor(byId("editor", HTMLElement), byId("files", HTMLElement), () => {
  noteEdit();
  checkSoon();
});
const form = new CallForm(byId("entry", HTMLSelectElement), byId("arguments", HTMLElement), noteEdit);
const result = new ResultPane(byId("result", HTMLElement), byId("heading", HTMLElement), byId("status", HTMLElement));
const checker = new Engine();
const runner = new Engine();

let isEdited = false;
/** These count up, so that a late answer to an earlier question can be told and dropped. */
let version = 0;
let runs = 0;

function project(): Project {
  return { files: editor.files, ...form.call };
}

function open(opened: Project): void {
  isEdited = false;
  runs += 1;
  runner.stop();
  stopButton.disabled = true;
  linkField.hidden = true;
  notice.textContent = "";
  editor.open(opened.files);
  form.open(opened);
  result.clear("Output", "");
  problems.textContent = "Checking…";
  checkSoon(0);
}

/** The link in the address bar no longer tells what is here, so a draft takes over. */
function noteEdit(): void {
  isEdited = true;
  linkField.hidden = true;
  notice.textContent = "";
  forgetLink();
  try {
    localStorage.setItem(DRAFT, JSON.stringify(project()));
  } catch {
    notice.textContent = "This browser will not keep your changes. Share them to keep them.";
  }
}

function forgetLink(): void {
  if (location.hash) {
    history.replaceState(null, "", location.pathname + location.search);
  }
}

function draft(): Project | undefined {
  try {
    return link.parse(localStorage.getItem(DRAFT) ?? "");
  } catch {
    return undefined;
  }
}

function checkSoon(delay = PAUSE_MS): void {
  const asked = (version += 1);
  problems.ariaBusy = "true";
  setTimeout(async () => {
    const outcome = asked === version ? await checker.ask("check", project()) : undefined;
    if (!outcome || asked !== version) {
      return;
    }
    if (outcome.kind === "checked") {
      editor.mark(outcome.report.problems);
      form.update(outcome.report);
      const listed = outcome.report.problems.map(problemButton);
      problems.replaceChildren(...(listed.length > 0 ? listed : ["No problems."]));
    } else if ("message" in outcome) {
      problems.replaceChildren(element("div", "error", outcome.message));
    }
    problems.ariaBusy = "false";
  }, delay);
}

function problemButton(problem: Problem): HTMLElement {
  const button = element("button", problem.severity, problem.rendered);
  button.onclick = () => editor.reveal(problem);
  return button;
}

async function run(task: Task): Promise<void> {
  const own = (runs += 1);
  const start = performance.now();
  result.clear(task === "derive" ? "Derivation" : "Output", "Running…");
  stopButton.disabled = false;
  const outcome = await runner.ask(task, project(), (batch) => result.add(batch));
  if (own === runs) {
    runner.stop();
    stopButton.disabled = true;
    result.end(outcome, (performance.now() - start) / 1000);
  }
}

function runEntry(): void {
  void run(wantsAll.checked ? "all" : "first");
}

async function share(): Promise<void> {
  history.replaceState(null, "", `#${await link.encode(project())}`);
  linkField.value = location.href;
  linkField.hidden = false;
  linkField.select();
  try {
    await navigator.clipboard.writeText(location.href);
    notice.textContent = "The link is copied. It holds the grammar and its input.";
  } catch {
    notice.textContent = "Copy this link. It holds the grammar and its input.";
  }
}

/** A link is only opened. Nothing runs until its reader asks. */
async function openLinkOrDraft(): Promise<void> {
  const hasLink = location.hash.length > 1;
  const linked = hasLink ? await link.decode(location.hash.slice(1)) : undefined;
  const kept = linked ? undefined : draft();
  open(linked ?? kept ?? EXAMPLES[0]!.project);
  isEdited = kept !== undefined;
  if (hasLink && !linked) {
    notice.textContent = "This link is damaged or too large, so it was not opened.";
  }
}

function chooseExample(): void {
  const example = EXAMPLES[menu.selectedIndex - 1];
  menu.selectedIndex = 0;
  if (example && (!isEdited || confirm("Replace your changes with this example?"))) {
    forgetLink();
    open(example.project);
  }
}

menu.append(...EXAMPLES.map(({ title }) => new Option(title)));
menu.onchange = chooseExample;
stopButton.onclick = () => runner.stop();
byId("run", HTMLButtonElement).onclick = runEntry;
byId("derive", HTMLButtonElement).onclick = () => run("derive");
byId("share", HTMLButtonElement).onclick = share;
addEventListener("hashchange", openLinkOrDraft);
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    runEntry();
  }
});
void openLinkOrDraft();
