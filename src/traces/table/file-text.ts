import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { ScenarioError } from "../../scenario/error.js";
import { decodeText, utf16Order } from "../../scenario/text/encoding.js";

const CHUNK_BYTES = 2 ** 16;

const FAILURES: Readonly<Record<string, readonly [cause: string, remedy: string]>> = {
  ENOENT: ["there is no such file", "Check the path. One in a scenario is relative to that scenario."],
  EISDIR: ["this is a folder", "Name a file in it."],
  EACCES: ["the file may not be read", "Check its permissions."],
  Z_BUF_ERROR: ["the gzip file is cut short", "Copy or compress it again."],
  Z_DATA_ERROR: ["the gzip file is damaged", "Copy or compress it again."],
};

/** The text of a file, piece by piece, whether gzipped or not and in any encoding that `decodeText` knows. */
export async function* textOf(path: string): AsyncGenerator<string> {
  try {
    const [head, raw] = await peek(createReadStream(path, { highWaterMark: CHUNK_BYTES }));
    const [start, bytes] = head[0] === 0x1f && head[1] === 0x8b ? await peek(gunzipped(raw)) : [head, raw];
    const wide = utf16Order(start);
    if (isBinary(start, wide !== undefined)) {
      throw new ScenarioError([{ file: path, cause: "this is not a text file", remedy: "Save or export it as CSV." }]);
    }
    yield* wide ? decodeWide(bytes, wide) : decodeNarrow(bytes);
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    const [cause, remedy] = FAILURES[String(error.code)] ?? [`the file cannot be read: ${error.message}`];
    throw new ScenarioError([{ file: path, cause, remedy }]);
  }
}

/** Recognises Excel workbooks (.xlsx and .xls), Parquet, and anything with a zero byte that is not UTF-16. */
function isBinary(start: Buffer, wide: boolean): boolean {
  const signature = start.toString("latin1", 0, 4);
  return ["PK\x03\x04", "\xd0\xcf\x11\xe0", "PAR1"].includes(signature) || (!wide && start.includes(0));
}

/** The first chunk, and all chunks with that one among them. */
async function peek(chunks: AsyncIterable<Buffer>): Promise<[Buffer, AsyncIterable<Buffer>]> {
  const iterator = chunks[Symbol.asyncIterator]();
  const first = await iterator.next();
  async function* all(): AsyncGenerator<Buffer> {
    try {
      for (let next = first; !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return [first.done ? Buffer.alloc(0) : first.value, all()];
}

function gunzipped(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  // A failure reaches the reader through the last stream.
  return pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}

async function* decodeWide(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

/** Cuts after an ASCII byte, so that no character is split. */
async function* decodeNarrow(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    let cut = bytes.length;
    while (cut > 0 && bytes[cut - 1] >= 0x80) cut--;
    cut ||= bytes.length;
    rest = bytes.subarray(cut);
    yield decodeText(bytes.subarray(0, cut));
  }
  yield decodeText(rest);
}
