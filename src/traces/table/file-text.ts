import { decodeText, utf16Order } from "../../scenario/text/encoding.js";
import type { Bytes } from "./file-bytes.js";

/** The text of a file, piece by piece, in any encoding that `decodeText` knows. */
export function textOf({ start, chunks }: Bytes): AsyncGenerator<string> {
  const wide = utf16Order(start);
  return wide ? decodeWide(chunks, wide) : decodeNarrow(chunks);
}

async function* decodeWide(chunks: AsyncIterable<Uint8Array>, encoding: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

/** Cuts after an ASCII byte, so that no character is split. */
async function* decodeNarrow(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let rest: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    const bytes = rest.length === 0 ? chunk : joined(rest, chunk);
    let cut = bytes.length;
    while (cut > 0 && bytes[cut - 1] >= 0x80) cut--;
    cut ||= bytes.length;
    rest = bytes.subarray(cut);
    yield decodeText(bytes.subarray(0, cut));
  }
  yield decodeText(rest);
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}
