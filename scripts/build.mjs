/**
 * Bundles src/ into dist/. Node takes longer to find and link some hundreds of small modules than slotq takes to solve
 * a small scenario, so our code and our libraries go into a few files, split at each `import()`. Only the package's
 * `dependencies` are loaded from node_modules, if and when they are asked for.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { browserOptions, explorerScript, packedWorkerScript } from "./build/browser.mjs";
import { restoreConstants } from "./build/constants.mjs";
import { licences } from "./build/licences.mjs";

/** The libraries written as CommonJS call `require` for Node's own modules. A user's bundle may have no URL. */
const REQUIRE =
  'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url ?? "/");';

export async function bundle(root) {
  const { dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const common = {
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    preserveSymlinks: true,
    logLevel: "warning",
    metafile: true,
    write: false,
  };
  const script = await packedWorkerScript(common);
  const define = {
    PACKED_WORKER_SCRIPT: JSON.stringify(script.packed),
    BUNDLED_FILES: JSON.stringify(JSON.stringify(bundledFiles(join(root, "scenarios")))),
  };
  const [explorer, ...builds] = await Promise.all([
    explorerScript({ ...common, define }),
    build({
      ...common,
      define,
      entryPoints: { cli: "src/cli/main.ts", index: "src/index.ts", "slotq-worker": "src/workers/worker.ts" },
      outdir: "dist",
      splitting: true,
      platform: "node",
      target: "node20",
      mainFields: ["module", "main"],
      external: Object.keys(dependencies),
      banner: { js: REQUIRE },
    }),
    build({
      ...browserOptions(common),
      define,
      entryPoints: ["src/index.ts"],
      outdir: "dist/browser",
      splitting: true,
    }),
  ]);
  const outputs = builds.flatMap(({ outputFiles }) => outputFiles);
  const files = new Map(outputs.map(({ path, text }) => [path, restoreConstants(root, text)]));
  const metafiles = [script, explorer, ...builds].map(({ metafile }) => metafile);
  files.set(join(root, "dist/explorer.js"), explorer.text);
  files.set(join(root, "dist/LICENSES.txt"), licences(root, metafiles));
  replaceFiles(files);
}

function bundledFiles(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => /\.(yaml|csv)$/.test(path));
  const read = (path) => readFileSync(join(folder, path), "utf8");
  return Object.fromEntries(paths.sort().map((path) => [path.replaceAll("\\", "/"), read(path)]));
}

/** Replaces each file at once and removes the old ones last, so that a command under way is not disturbed. */
export function replaceFiles(files) {
  const folders = new Set([...files.keys()].map(dirname));
  for (const folder of folders) mkdirSync(folder, { recursive: true });
  for (const [path, text] of files) {
    if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
    const draft = join(dirname(path), `.${basename(path)}.${process.pid}`);
    writeFileSync(draft, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
    renameSync(draft, path);
  }
  for (const folder of folders) {
    for (const path of readdirSync(folder).map((name) => join(folder, name))) {
      if (path.endsWith(".js") && !files.has(path)) rmSync(path, { force: true });
    }
  }
}
