/** Digests and lossless JSON, for resume files and for jobs sent through Redis. Saved files depend on both. */
import { createHash } from "node:crypto";

/** Bytes hashed in one call; Node refuses 2 GB. */
const PIECE = 2 ** 28;
const NUMBER = "__proto__";

/** Digests of arrays are cached: those of a trace are long, shared by all points, and never changed. */
const known = new WeakMap<ArrayBufferView, string>();

/** The SHA-256 of plain data, which may hold typed arrays and numbers that JSON lacks. The order of keys counts. */
export function digest(value: unknown): string {
  if (ArrayBuffer.isView(value)) return digestOfArray(value);
  return createHash("sha256").update(JSON.stringify(value, abridged)).digest("hex");
}

/** JSON that keeps Infinity, NaN and -0. No scenario can have the key that marks them. */
export function exactJson(value: unknown): string {
  return JSON.stringify(value, spelledOut);
}

export function parseExactJson(text: string): unknown {
  if (!text.includes(NUMBER)) return JSON.parse(text);
  return JSON.parse(text, (_key, value) => (value && Object.hasOwn(value, NUMBER) ? Number(value[NUMBER]) : value));
}

function abridged(key: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return digestOfArray(value);
  return value instanceof Map ? [...value] : spelledOut(key, value);
}

function spelledOut(_key: string, value: unknown): unknown {
  if (Object.is(value, -0)) return { [NUMBER]: "-0" };
  return typeof value === "number" && !Number.isFinite(value) ? { [NUMBER]: String(value) } : value;
}

function digestOfArray(array: ArrayBufferView): string {
  if (!known.has(array)) {
    const bytes = bytesOf(array);
    const hash = createHash("sha256");
    for (let at = 0; at < bytes.length; at += PIECE) hash.update(bytes.subarray(at, at + PIECE));
    known.set(array, hash.digest("hex"));
  }
  return known.get(array) as string;
}

/** The same memory, not a copy. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}
