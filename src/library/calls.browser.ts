/** Hands each of the library's calls to a Web Worker, so that no study, however large, holds up the page. */
import type { Progress } from "../result.js";
import { ScenarioError } from "../scenario/error.js";
import { workerScript } from "../workers/worker-script.js";
import type * as Local from "./local-calls.js";
import { type CallName, errorOf, type Reply, type Request } from "./messages.js";
import type { LogOptions, Options } from "./options.js";

export const simulate: typeof Local.simulate = (scenario, options) => call("simulate", scenario, options);
export const solve: typeof Local.solve = (scenario, options) => call("solve", scenario, options);
export const find: typeof Local.find = (scenario, options) => call("find", scenario, options);
export const steps: typeof Local.steps = (scenario, options) => call("steps", scenario, options);
export const log: typeof Local.log = (scenario, options) => rows("log", scenario, options);
export const events: typeof Local.events = (scenario, options) => rows("events", scenario, options);

/** It is kept between calls, so that a small `solve` takes milliseconds. An idle worker costs only memory. */
let leader: Promise<Worker> | undefined;
const listeners = new Map<number, (reply: Reply) => void>();
let calls = 0;

async function startLeader(): Promise<Worker> {
  const script = new Blob([await workerScript()], { type: "text/javascript" });
  const worker = new Worker(URL.createObjectURL(script));
  worker.onmessage = ({ data }: MessageEvent<Reply>) => listeners.get(data.id)?.(data);
  worker.onerror = (event) => {
    event.preventDefault();
    worker.terminate();
    leader = undefined;
    const error = new Error(event.message || "the worker did not start; the page must allow workers from blob: URLs");
    for (const [id, listener] of listeners) listener({ id, failure: { error } });
  };
  worker.postMessage({ script } satisfies Request);
  return worker;
}

async function rows<Row>(name: CallName, scenario: object, options: LogOptions): Promise<IterableIterator<Row>> {
  return (await call<Row[]>(name, scenario, options)).values();
}

async function call<Value>(name: CallName, scenario: object, given: Options & LogOptions): Promise<Value> {
  const { signal, onProgress, onNotice: _, ...plain } = given;
  const discipline = given.discipline === undefined ? undefined : new URL(given.discipline, location.href).href;
  const options = { ...plain, discipline, redis: given.redis?.toString() };
  const id = calls++;
  const request = { id, name, scenario: copyOf(scenario), options, wantsProgress: onProgress !== undefined };
  leader ??= startLeader();
  const worker = await leader;
  const abort = (): void => worker.postMessage({ abort: id } satisfies Request);
  signal?.addEventListener("abort", abort);
  try {
    return await new Promise<Value>((resolve, reject) => {
      let progress = {} as Progress;
      listeners.set(id, (reply) => {
        if ("value" in reply) return resolve(reply.value as Value);
        if ("failure" in reply) return reject(errorOf(reply.failure));
        progress = { ...progress, ...reply.progress };
        onProgress?.(progress);
      });
      worker.postMessage({ ...request, isAborted: signal?.aborted === true } satisfies Request);
    });
  } finally {
    listeners.delete(id);
    signal?.removeEventListener("abort", abort);
  }
}

/** The caller may change its scenario while the worker starts. */
function copyOf(scenario: object): object {
  try {
    return structuredClone(scenario);
  } catch {
    const remedy = "Give plain data, without functions or the proxies of a view library.";
    throw new ScenarioError([{ cause: "the scenario cannot be sent to a worker", remedy }]);
  }
}
