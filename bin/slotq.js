#!/usr/bin/env node
/** The command. It is outside dist/, so that a copy which was installed without being built can say so. */
import { existsSync } from "node:fs";

const NOT_BUILT = `error: this copy of slotq was not built, and so has no dist/ folder
  That happens when a git URL is installed with --ignore-scripts. Build a package, and install that instead:
    git clone URL slotq
    cd slotq && npm run build && npm pack
  Then give the path of the .tgz file to npm install or pnpm add. It needs no scripts.`;

if (existsSync(new URL("../dist/cli.js", import.meta.url))) {
  await import("../dist/cli.js");
} else {
  console.error(NOT_BUILT);
  process.exitCode = 70;
}
