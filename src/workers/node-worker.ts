/** Starts a thread in Node: through Piscina or, inside a program's own bundle, from the inlined script. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import type { Piscina } from "piscina";
import { type JobWorker, scriptWorker } from "./job-worker.js";

/** Gives the inlined script the part of a Web Worker's scope that it uses. */
const WEB_WORKER_SCOPE = `const { parentPort } = require("node:worker_threads");
globalThis.self = { postMessage: (message) => parentPort.postMessage(message) };
parentPort.on("message", (data) => self.onmessage({ data }));
`;

let spare: Piscina | undefined;

/** Lets the first thread start and load the simulator while a scenario is being read. Unused, it keeps no process alive. */
export function startThreadEarly(): void {
  spare ??= startPiscina();
  // Whatever fails here fails again in the first job, which reports it.
  spare?.run(undefined, { name: "loadSimulator" }).catch(() => {});
}

export function startWorker(): JobWorker {
  const piscina = spare ?? startPiscina();
  spare = undefined;
  return piscina ?? startInlined();
}

/** Undefined if a bundler has moved this code away from the file that a thread loads. */
function startPiscina(): Piscina | undefined {
  // A bundle in CommonJS has no such URL.
  const here: string | undefined = import.meta.url;
  if (!here?.startsWith("file:")) return undefined;
  const fromSource = here.endsWith(".ts");
  const file = new URL(fromSource ? "worker.ts" : "slotq-worker.js", here);
  if (!existsSync(file)) return undefined;
  const load = createRequire(here);
  const { Piscina } = load("piscina") as typeof import("piscina");
  const piscina = new Piscina({
    filename: file.href,
    // The caller's own flags, such as --input-type beside --eval, would stop a thread from starting.
    execArgv: fromSource ? ["--import", typeScriptLoader(load)] : [],
    minThreads: 1,
    maxThreads: 1,
    idleTimeout: Infinity,
    recordTiming: false,
  });
  // Piscina replaces a thread that fails between jobs; one that fails in a job rejects that job.
  return piscina.on("error", () => {});
}

function startInlined(): JobWorker {
  return scriptWorker(async (receive) => {
    const { Worker } = await import("node:worker_threads");
    const { workerScript } = await import("./worker-script.js");
    const worker = new Worker(WEB_WORKER_SCOPE + (await workerScript()), { eval: true, execArgv: [] });
    return worker.on("message", receive).on("error", (error) => receive({ error }));
  });
}

/** For the tests, which run the sources. On Node 20, `--import tsx` hooks `import()` in the main thread only. */
function typeScriptLoader(load: NodeJS.Require): string {
  const api = pathToFileURL(load.resolve("tsx/esm/api")).href.replace(/\.cjs$/, ".mjs");
  return `data:text/javascript,${encodeURIComponent(`import { register } from "${api}"; register();`)}`;
}
