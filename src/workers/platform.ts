/** What the runners need of Node. `platform.browser.ts` takes its place in a browser. */
import { setMaxListeners } from "node:events";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { getHeapStatistics } from "node:v8";

export { availableCores as defaultWorkers } from "./cores.js";
export { startWorker } from "./node-worker.js";

/** Every running job and point adds a listener, and Node warns of a leak when there are more than ten. */
export function allowListeners(signal: AbortSignal | undefined): void {
  if (signal) setMaxListeners(0, signal);
}

/** Lets timers, signals and messages through. */
export function nextTurn(): Promise<void> {
  return setImmediate();
}

/** In bytes. */
export function spareHeap(): number {
  return getHeapStatistics().total_available_size;
}

export function moduleUrl(module: string | URL): string {
  return typeof module === "string" && !/^(file|data):/.test(module) ? pathToFileURL(module).href : String(module);
}

export function warn(message: string): void {
  process.emitWarning(message);
}
