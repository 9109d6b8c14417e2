import { Unsolved } from "./work-limit.js";

/** A root of `f` between two points where its signs differ, to the last bit. */
export function bisect(f: (x: number) => number, low: number, high: number): number {
  const atLow = f(low);
  const atHigh = f(high);
  if (atLow === 0) return low;
  if (atHigh === 0) return high;
  if (!(Math.sign(atLow) * Math.sign(atHigh) < 0)) throw new Unsolved(`no root lies between ${low} and ${high}`);
  for (;;) {
    const middle = low / 2 + high / 2;
    if (middle === low || middle === high) return middle;
    const value = f(middle);
    if (Number.isNaN(value)) throw new Unsolved(`a root search met an undefined value at ${middle}`);
    if (value === 0) return middle;
    if (value < 0 === atLow < 0) low = middle;
    else high = middle;
  }
}

/**
 * The share of the way from `a` to `b` at which to try next for a root between them (Chandrupatla 1997). `a` has just
 * replaced `c` as an end of the bracket. It interpolates if the inverse quadratic is monotone, and otherwise bisects.
 */
export function shareToRoot([a, b, c]: readonly number[], [atA, atB, atC]: readonly number[]): number {
  const [place, height] = [(a - b) / (c - b), (atA - atB) / (atC - atB)];
  if (!(height ** 2 < place && (1 - height) ** 2 < 1 - place)) return 0.5;
  return (atA / (atB - atA)) * (atC / (atB - atC)) + ((c - a) / (b - a)) * (atA / (atC - atA)) * (atB / (atC - atB));
}

/** A root of `f` above `low`, bracketed by steps that double from `step`. It stays below `limit`, which may be a pole. */
export function rootAbove(f: (x: number) => number, low: number, step = 1, limit = Infinity): number {
  const sign = Math.sign(f(low));
  for (let from = low; ; step *= 2) {
    const to = Math.min(from + step, from / 2 + limit / 2);
    if (!(to > from && to < limit)) throw new Unsolved(`no root lies between ${low} and ${limit}`);
    if (Math.sign(f(to)) !== sign) return bisect(f, from, to);
    from = to;
  }
}

/** The least non-negative integer from which on `holds` is true; Infinity if there is none up to `limit`. */
export function firstInteger(holds: (n: number) => boolean, limit = Number.MAX_SAFE_INTEGER): number {
  let fails = -1;
  let passes = 0;
  while (!holds(passes)) {
    if (passes >= limit) return Infinity;
    fails = passes;
    passes = Math.min(2 * passes + 1, limit);
  }
  while (passes - fails > 1) {
    const middle = fails + Math.floor((passes - fails) / 2);
    if (holds(middle)) passes = middle;
    else fails = middle;
  }
  return passes;
}
