/** Probability generating functions (pgfs) of a backlog of work, jointly with the state of the availability chain. */
import { type Complex, div, mul, ONE, scale, sub } from "../../../numerics/complex.js";
import type { ComplexArray } from "./factors.js";
import type { SessionQueue } from "./queue.js";
import { WorkSeries } from "./series.js";

/** A pgf that is prepared for evaluation on the circle of one radius. */
export interface BacklogPgf {
  /** The number of earlier times at which it is also given. The powers of z go down to -`lead`. */
  readonly lead: number;
  /** Its error apart from rounding, relative to its largest value. */
  readonly error: number;
  /** One value for each availability state; then, for each earlier time, the sum over the states. */
  at(z: Complex): ComplexArray;
  /** The operations that `at` takes. */
  cost(z: Complex): number;
}

/**
 * `work` is all the unfinished work at a slot boundary. The others are the work in front of an arbitrary packet at the
 * end of its arrival slot, plus its own first slot (`wait`) or its own service time (`delay`).
 */
export type BacklogKind = "work" | "wait" | "delay";

export function backlogPgf(kind: BacklogKind, queue: SessionQueue, tilt: number): BacklogPgf {
  const series = new WorkSeries(queue, tilt);
  const cost = (z: Complex): number => {
    const { once, each } = series.moveTo(z);
    return once + each;
  };
  const at = (z: Complex): ComplexArray => {
    queue.limit.spend(cost(z), "the sessions' generating function");
    const { perPacket, width } = series;
    series.prepare(z);
    series.sum(perPacket);
    const sum = series.sums.slice(width, 2 * width);
    const factor = sub(ONE, div(ONE, z));
    if (kind === "work") return scaleRow(sum, factor);
    // The pgf after a slot's arrivals less that before them, over `perPacket` - 1, counts each arrival at its position.
    const before = new Float64Array(width);
    series.step(sum, 0, before, 0);
    for (const [state, share] of queue.empty().unused.entries()) before[2 * state] += share;
    const arrivals = sum.map((after, i) => after - before[i]);
    const own = kind === "delay" ? perPacket : z;
    return scaleRow(arrivals, scale(div(mul(factor, own), sub(perPacket, ONE)), 1 / queue.packetRate));
  };
  return { lead: 0, error: 0, cost, at };
}

/** Multiplies in place. */
function scaleRow(values: ComplexArray, { re, im }: Complex): ComplexArray {
  for (let at = 0; at < values.length; at += 2) {
    const next = values[at] * re - values[at + 1] * im;
    values[at + 1] = values[at] * im + values[at + 1] * re;
    values[at] = next;
  }
  return values;
}
