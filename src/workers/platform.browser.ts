/** What the runners need of a browser. They run in a Web Worker, and start further workers from the same script. */
import { scriptWorker } from "./job-worker.js";
import type * as Node from "./platform.js";

let scriptUrl = "";

/** Each worker makes its own URL, since one made by a page on the disk has no origin that it could share. */
export function useScript(script: Blob): void {
  scriptUrl = URL.createObjectURL(script);
}

export const startWorker: typeof Node.startWorker = () =>
  scriptWorker(async (receive) => {
    const worker = new Worker(scriptUrl);
    worker.onmessage = ({ data }) => receive(data);
    worker.onerror = (event) => {
      event.preventDefault();
      receive({ error: new Error(event.message || "a worker failed") });
    };
    return worker;
  });

export const defaultWorkers: typeof Node.defaultWorkers = () => navigator.hardwareConcurrency || 1;

export const allowListeners: typeof Node.allowListeners = () => {};

/** A timer would wait 4 ms, or a whole second in a tab that is hidden. */
export const nextTurn: typeof Node.nextTurn = () =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });

/** A browser does not tell. */
export const spareHeap: typeof Node.spareHeap = () => Infinity;

export const moduleUrl: typeof Node.moduleUrl = String;

export const warn: typeof Node.warn = (message) => console.warn(message);
