import type { Result } from "../result.js";
import type { Study } from "../study/sweep/point.js";

/**
 * For a sweep, whose points are all kept until the end and are mostly alike: each result shares with the one before
 * whatever is equal in the two. The library does without, since its callers may change what they are given.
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
