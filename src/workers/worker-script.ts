import { fromBase64 } from "../base64.js";

/**
 * The whole library as one script for a worker. It is inlined, since no bundler knows to copy a file that a thread
 * loads by its path. The build puts it here, gzipped and in base 64, from `library/worker.browser.ts`.
 */
declare const PACKED_WORKER_SCRIPT: string;

let script: Promise<string> | undefined;

export function workerScript(): Promise<string> {
  script ??= unpack(fromBase64(PACKED_WORKER_SCRIPT));
  return script;
}

function unpack(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}
