/** A scenario as plain data: mappings, lists and paths of keys, within the limits on size and depth. */
import { Fault } from "../error.js";
import { LIMITS } from "../limits.js";

export type Mapping = Record<string, unknown>;
export type KeyPath = readonly string[];

export function isMapping(value: unknown): value is Mapping {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** JavaScript lists the keys that look like integers first, and ascending. This holds the order in the text. */
const keyOrders = new WeakMap<Mapping, readonly string[]>();

export const looksLikeInteger = (key: string): boolean => /^\d+$/.test(key);

export function keepOrder(mapping: Mapping, keys: readonly string[]): void {
  if (keys.some(looksLikeInteger)) keyOrders.set(mapping, keys);
}

/** The keys of `mapping` in the order in which they were written. */
export function keysOf(mapping: Mapping): string[] {
  const written = keyOrders.get(mapping)?.filter((key) => Object.hasOwn(mapping, key));
  return written ? [...new Set([...written, ...Object.keys(mapping)])] : Object.keys(mapping);
}

export function valueAt(root: unknown, path: KeyPath): unknown {
  const has = (value: unknown, key: string): value is Mapping =>
    (isMapping(value) || (Array.isArray(value) && key !== "length")) && Object.hasOwn(value, key);
  return path.reduce((value, key) => (has(value, key) ? value[key] : undefined), root);
}

export function startsWith(path: KeyPath, start: KeyPath): boolean {
  return start.every((step, index) => step === path[index]);
}

export function tooDeep(): Fault {
  return new Fault(
    `the scenario is nested more than ${LIMITS.nesting} deep`,
    "Look for brackets that are never closed, or a part that contains itself.",
  );
}

export function tooLarge(): Fault {
  return new Fault("the scenario is larger than 8 MB, with aliases expanded", "Check that this is the right file.");
}

/** A copy of `input` that the reader may fill in: plain data within the limits, without undefined values. */
export function plainCopy(input: unknown, leaf = (value: unknown): unknown => value): unknown {
  let size = 0;
  const copy = (value: unknown, depth: number, most: number): unknown => {
    size += typeof value === "string" ? value.length + 1 : 2;
    if (size > LIMITS.size) throw tooLarge();
    if (typeof value !== "object" || value === null) return leaf(value);
    if (depth >= most) throw tooDeep();
    if (Array.isArray(value) || ArrayBuffer.isView(value)) {
      return Array.from(value as unknown[], (item) => copy(item, depth + 1, most));
    }
    const mapping: Mapping = {};
    for (const [key, item] of Object.entries(value)) {
      size += key.length;
      const isStep = key === "to" || key === "parallel";
      if (item !== undefined) mapping[safeKey(key)] = copy(item, depth + 1, isStep ? LIMITS.deepestNesting : most);
    }
    keepOrder(mapping, keyOrders.get(value as Mapping) ?? []);
    return mapping;
  };
  return copy(input, 0, LIMITS.nesting);
}

/** A copy that survives JSON, which would write `.inf` as null. */
export function withoutInfinity<Value>(input: Value): Value {
  return plainCopy(input, (value) => (value === Infinity ? "unlimited" : value)) as Value;
}

/** Refuses `__proto__`, which would set the prototype of an object instead of a key. */
export function safeKey(key: string): string {
  if (key === "__proto__") throw new Fault("__proto__ cannot be a key or a name", "Choose another name.");
  return key;
}
