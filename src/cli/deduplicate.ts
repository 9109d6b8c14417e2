import type { Result } from "../result.js";
import type { Study } from "../study/sweep/point.js";

/**
 * Saves memory in a sweep, whose points are mostly alike and are all kept until the end: each result reuses the objects
 * of the previous one where the two are equal. The library does not do this, since its callers may change a result.
 */
export function deduplicating(study: Study): Study {
  let previous: Result | undefined;
  return async (model, options) => {
    previous = deduplicated(await study(model, options), previous) as Result;
    return previous;
  };
}

/** `other` if it is equal to `value`, keys in the same order; else `value`, with its equal parts replaced. */
function deduplicated(value: unknown, other: unknown): unknown {
  if (!isCompound(value) || !isCompound(other)) return Object.is(value, other) ? other : value;
  const [keys, otherKeys] = [Object.keys(value), Object.keys(other)];
  let equal = keys.length === otherKeys.length && Array.isArray(value) === Array.isArray(other);
  for (const [index, key] of keys.entries()) {
    value[key] = deduplicated(value[key], other[key]);
    equal &&= key === otherKeys[index] && Object.is(value[key], other[key]);
  }
  return equal ? other : value;
}

function isCompound(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
