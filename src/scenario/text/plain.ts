/** A scenario as plain data: mappings, lists and paths of keys, within the limits on size and depth. */
import { Fault } from "../error.js";
import { LIMITS } from "../limits.js";

export type Mapping = Record<string, unknown>;
export type KeyPath = readonly string[];

export function isMapping(value: unknown): value is Mapping {
  return typeof value === "object" && value !== null && !Array.isArray(value);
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
export function plainCopy(input: unknown): unknown {
  let size = 0;
  const copy = (value: unknown, depth: number): unknown => {
    size += typeof value === "string" ? value.length + 1 : 2;
    if (size > LIMITS.size) throw tooLarge();
    if (typeof value !== "object" || value === null) return value;
    if (depth >= LIMITS.nesting) throw tooDeep();
    if (Array.isArray(value) || ArrayBuffer.isView(value)) {
      return Array.from(value as unknown[], (item) => copy(item, depth + 1));
    }
    const mapping: Mapping = {};
    for (const [key, item] of Object.entries(value)) {
      size += key.length;
      if (item !== undefined) mapping[safeKey(key)] = copy(item, depth + 1);
    }
    return mapping;
  };
  return copy(input, 0);
}

/** Refuses `__proto__`, which would set the prototype of an object instead of a key. */
export function safeKey(key: string): string {
  if (key === "__proto__") throw new Fault("__proto__ cannot be a key or a name", "Choose another name.");
  return key;
}
