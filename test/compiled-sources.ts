/**
 * Lets Node itself load src/, compiled file by file. Vitest would transform each file for each project and turn each
 * import into a getter, which takes seconds at the start and slows the kernels and solvers.
 */
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { normalizePath } from "vite";
import type { Plugin } from "vitest/config";
import { replaceFiles } from "../scripts/build.mjs";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const SOURCES = normalizePath(join(ROOT, "src/"));
const COMPILED = normalizePath(join(ROOT, "dist/modules/"));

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
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ["src/**/*.ts"],
    outdir: COMPILED,
    target: "node20",
    sourcemap: true,
    write: false,
  });
  const files = new Map(outputFiles.map(({ path, text }) => [path, text]));
  // `src/workers/node-worker.ts` looks for the code of a thread under this name.
  files.set(join(COMPILED, "workers/slotq-worker.js"), files.get(join(COMPILED, "workers/worker.js")));
  replaceFiles(files);
}
