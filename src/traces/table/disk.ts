/** The only part of the readers that uses Node's APIs. `disk.browser.ts` takes its place in a browser. */
import { createReadStream, existsSync, statSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";

const CHUNK_BYTES = 2 ** 16;

/** `file` is relative to `folder`. One that was typed as an override may also be relative to the working folder. */
export function pathOf(file: string, folder: string, isTyped: boolean): string {
  return isAbsolute(file) || (isTyped && existsSync(file)) ? file : join(folder, file);
}

export function chunksAt(path: string): AsyncIterable<Uint8Array> {
  return createReadStream(path, { highWaterMark: CHUNK_BYTES });
}

export function isPipe(path: string): boolean {
  return existsSync(path) && !statSync(path).isFile();
}

export function gunzip(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  // A failure reaches the reader through the last stream.
  return pipeline(Readable.from(chunks, { highWaterMark: 1 }), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}
