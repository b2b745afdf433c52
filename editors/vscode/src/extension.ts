// Starts `wgram lsp` for `.wg` files. Highlighting needs no code: it is in `syntaxes`.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
/** Starts and stops wait for each other, so that there is never a second server. */
let lastChange: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("wgram.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("wgram.path")) void restart();
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return lastChange.then(stop);
}

function restart(): Promise<void> {
  lastChange = lastChange.then(stop).then(start);
  return lastChange;
}

async function start(): Promise<void> {
  const command = vscode.workspace.getConfiguration("wgram").get<string>("path") || "wgram";
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "wgram" }));
  client = new LanguageClient("wgram", "wgram", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(
      `Cannot start \`${command} lsp\`. Install the wgram command, or give its path in the setting wgram.path.`,
    );
  }
}

async function stop(): Promise<void> {
  // A client that never started refuses to stop, and there is then nothing to stop.
  await client?.dispose().catch(() => undefined);
  client = undefined;
}
