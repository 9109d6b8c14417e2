/** The only part of the table reader that uses Node's APIs. */
import { createReadStream, statSync } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { Fault } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";

export interface Bytes {
  /** The first chunk, which shows the format. */
  readonly start: Uint8Array;
  /** All chunks, with that one among them. */
  readonly chunks: AsyncIterable<Uint8Array>;
  close(): Promise<unknown>;
}

const CHUNK_BYTES = 2 ** 16;

const FAILURES: Readonly<Record<string, readonly [cause: string, remedy: string]>> = {
  ENOENT: ["there is no such file", "Check the path. One in a scenario is relative to that scenario."],
  EISDIR: ["this is a folder", "Name a file in it."],
  EACCES: ["the file may not be read", "Check its permissions."],
  Z_BUF_ERROR: ["the gzip file is cut short", "Copy or compress it again."],
  Z_DATA_ERROR: ["the gzip file is damaged", "Copy or compress it again."],
};

/** The contents of a file, unpacked if it is gzipped. Throws a `Fault`, and so do its chunks. */
export async function bytesOf(path: string): Promise<Bytes> {
  const raw = await peek(chunksOf(path));
  if (raw.start[0] !== 0x1f || raw.start[1] !== 0x8b) return raw;
  if (!canReadAgain(path)) return peek(gunzipped(raw.chunks));
  // Unpacking is far quicker than reading rows, so a file over the limit is refused before any row takes memory.
  for await (const _ of gunzipped(raw.chunks));
  return peek(gunzipped(chunksOf(path)));
}

/** A pipe gives its contents only once. */
export function canReadAgain(path: string): boolean {
  return statSync(path).isFile();
}

async function* chunksOf(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    throw explained(error);
  }
}

async function* gunzipped(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  let size = 0;
  try {
    // A failure reaches the reader through the last stream.
    for await (const chunk of pipeline(Readable.from(chunks), gunzip, () => {})) {
      size += chunk.length;
      if (size > LIMITS.unpackedBytes && size > LIMITS.gzipRatio * gunzip.bytesWritten) {
        throw new Fault(
          `the gzip file unpacks to over ${LIMITS.unpackedBytes / 1e6} MB and over ${LIMITS.gzipRatio} times its size, which is the limit`,
          "If it is the right file, unpack it first.",
        );
      }
      yield chunk;
    }
  } catch (error) {
    throw explained(error);
  }
}

function explained(error: unknown): unknown {
  if (!(error instanceof Error && "code" in error)) return error;
  const [cause, remedy] = FAILURES[String(error.code)] ?? [`the file cannot be read: ${error.message}`];
  return new Fault(cause, remedy);
}

async function peek(source: AsyncGenerator<Uint8Array>): Promise<Bytes> {
  const first = await source.next();
  async function* all(): AsyncGenerator<Uint8Array> {
    if (!first.done) yield first.value;
    yield* source;
  }
  return { start: first.value ?? new Uint8Array(), chunks: all(), close: () => source.return(undefined) };
}
