/**
 * Lets Node itself load src/, compiled file by file. Vitest would transform each file for each project and turn each
 * import into a getter, which takes seconds at the start and slows the kernels and solvers several times.
 */
import { copyFileSync, existsSync, readdirSync, rmSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { normalizePath } from "vite";
import type { Plugin } from "vitest/config";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const SOURCES = normalizePath(join(ROOT, "src/"));
const COMPILED = normalizePath(join(ROOT, "dist/modules/"));
/** The name under which `src/workers/node-worker.ts` looks for the code of a thread. */
const THREAD = "slotq-worker.js";

let compiling: Promise<void> | undefined;

export function compiledSources(): Plugin {
  let watching = false;
  return {
    name: "compiled-sources",
    enforce: "pre",
    config: () => ({ test: { server: { deps: { external: [/\/dist\/.*\.js$/] } } } }),
    configureVitest({ vitest }) {
      // Vitest watches only the files that it transforms.
      watching = vitest.config.watch;
    },
    async resolveId(specifier, importer) {
      if (watching || importer === undefined || !specifier.startsWith(".")) return undefined;
      const path = posix.join(posix.dirname(importer), specifier);
      if (!path.startsWith(SOURCES)) return undefined;
      compiling ??= compile();
      await compiling;
      return COMPILED + path.slice(SOURCES.length);
    },
  };
}

async function compile(): Promise<void> {
  // A module whose source is gone must not be found.
  for (const path of existsSync(COMPILED) ? readdirSync(COMPILED, { recursive: true, encoding: "utf8" }) : []) {
    const isStale = path.endsWith(".js") && !existsSync(SOURCES + path.replace(/\.js$/, ".ts"));
    if (isStale && basename(path) !== THREAD) rmSync(COMPILED + path, { force: true });
  }
  await build({
    absWorkingDir: ROOT,
    entryPoints: ["src/**/*.ts"],
    outdir: COMPILED,
    target: "node20",
    sourcemap: true,
  });
  copyFileSync(`${COMPILED}workers/worker.js`, `${COMPILED}workers/${THREAD}`);
}
