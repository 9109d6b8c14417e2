/** The bytes of a file, unpacked if need be. */
import { Fault } from "../../scenario/error.js";
import { LIMITS } from "../../scenario/limits.js";
import { chunksAt, gunzip } from "./disk.js";
import { type InputFile, Pipe } from "./input-file.js";

export interface Bytes {
  /** The first chunk, which shows the format. */
  readonly start: Uint8Array;
  /** All chunks, with that one among them. */
  readonly chunks: AsyncIterable<Uint8Array>;
  close(): Promise<unknown>;
}

/** A file that was handed in is read in slices of this size. */
const SLICE_BYTES = 2 ** 20;

const FAILURES: Readonly<Record<string, readonly [cause: string, remedy: string]>> = {
  ENOENT: ["there is no such file", "Check the path. One in a scenario is relative to that scenario."],
  EISDIR: ["this is a folder", "Name a file in it."],
  EACCES: ["the file may not be read", "Check its permissions."],
  Z_BUF_ERROR: ["the gzip file is cut short", "Copy or compress it again."],
  Z_DATA_ERROR: ["the gzip file is damaged", "Copy or compress it again."],
};

/** The contents of a file, unpacked if it is gzipped. Throws a `Fault`, and so do its chunks. */
export async function bytesOf(file: InputFile): Promise<Bytes> {
  const raw = await peek(chunksOf(file));
  if (raw.start[0] !== 0x1f || raw.start[1] !== 0x8b) return raw;
  if (file instanceof Pipe) return peek(gunzipped(raw.chunks));
  // Unpacking is far quicker than reading rows, so a file over the limit is refused before any row takes memory.
  for await (const _ of gunzipped(raw.chunks));
  return peek(gunzipped(chunksOf(file)));
}

async function* chunksOf(file: InputFile): AsyncGenerator<Uint8Array> {
  try {
    if (typeof file === "string") return yield* chunksAt(file);
    if (file instanceof Pipe) {
      if (file.isRead)
        throw new Fault("this is a pipe, and it would have to be read twice", "Save it to a file first.");
      file.isRead = true;
      return yield* chunksAt(file.name);
    }
    for (let at = 0; at < file.size; at += SLICE_BYTES)
      yield new Uint8Array(await file.slice(at, at + SLICE_BYTES).arrayBuffer());
  } catch (error) {
    throw explained(error);
  }
}

async function* gunzipped(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let [packed, size] = [0, 0];
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      packed += chunk.length;
      yield chunk;
    }
  }
  try {
    for await (const chunk of gunzip(counted())) {
      size += chunk.length;
      if (size > LIMITS.unpackedBytes && size > LIMITS.gzipRatio * packed) {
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
