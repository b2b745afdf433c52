// Puts the static files together in dist/, once the engine and its bindings have been built.

import { copyFileSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { examples } from "./examples.ts";

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: ["web/main.ts", "web/worker.ts", "web/style.css"],
  outdir: "dist",
  bundle: true,
  minify: true,
  format: "esm",
  define: { EXAMPLES: JSON.stringify(examples) },
});
copyFileSync("web/index.html", "dist/index.html");
copyFileSync("target/bindings/engine_bg.wasm", "dist/engine.wasm");
